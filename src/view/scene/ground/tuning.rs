//! Height, roughness and water, changed in flight.
//!
//! Land that the camera has been near keeps the tuning that it had then. All other land takes the
//! newest, and the two blend over one cell, so a change leaves no seam and the way back is the same.

use std::collections::BTreeMap;

use super::HeightSource;
use crate::grid::sample::{lerp, smoothstep, split};
use crate::grid::{Raster, Window};
use crate::layers::Surface;
use crate::world::Point;

/// The side of the cells that remember their tuning, as a share of the view distance.
const CELL_SHARE: f64 = 1.0 / 24.0;
/// The camera claims the corners up to this many cells from the nearest one.
const CLAIM_CELLS: i64 = 2;
/// Past this many remembered corners, some 250,000 km of flight, new land is no longer remembered.
const MAX_CLAIMS: usize = 1_000_000;
/// Roughness scales what is finer than this share of a cell.
const SMOOTH_SHARE: f64 = 1.0 / 5.0;

/// How new land differs from the subject's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tuning {
    /// Multiplies the relief.
    pub height: f32,
    /// Multiplies the small forms.
    pub roughness: f32,
    /// Sinks the land into the sea by this share of its relief; negative lifts it out.
    pub water: f32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { height: 1.0, roughness: 1.0, water: 0.0 }
    }
}

impl Tuning {
    fn toward(self, other: Self, share: f32) -> Self {
        Self {
            height: lerp(self.height, other.height, share),
            roughness: lerp(self.roughness, other.roughness, share),
            water: lerp(self.water, other.water, share),
        }
    }
}

/// The tuning of every place.
#[derive(Clone, Debug, Default)]
pub(in crate::view::scene) struct TuningMap {
    claimed: BTreeMap<[i64; 2], Tuning>,
    pub newest: Tuning,
}

impl TuningMap {
    /// Fixes the tuning of the land around a place, where it is not fixed already.
    pub(in crate::view::scene) fn claim(&mut self, ground: &HeightSource, at: Point) {
        if self.claimed.len() >= MAX_CLAIMS {
            return;
        }
        let [column, row] = at.map(|along| (along / cell_m(ground)).round() as i64);
        for row in row - CLAIM_CELLS..=row + CLAIM_CELLS {
            for column in column - CLAIM_CELLS..=column + CLAIM_CELLS {
                self.claimed.entry([column, row]).or_insert(self.newest);
            }
        }
    }

    /// A world itself is never tuned, only the land past its edges.
    fn at_corner(&self, ground: &HeightSource, corner: [i64; 2]) -> Tuning {
        let [min, max] =
            [-1, 1].map(|step| corner.map(|index| (index + step) as f64 * cell_m(ground)));
        if ground.touches_world(min, max) {
            Tuning::default()
        } else {
            self.claimed.get(&corner).copied().unwrap_or(self.newest)
        }
    }

    pub(super) fn apply(&self, ground: &HeightSource, window: &Window, surface: &mut Surface) {
        if self.newest == Tuning::default() && self.claimed.is_empty() {
            return;
        }
        let cell_m = cell_m(ground);
        let [first, last] =
            window.bounds().map(|corner| corner.map(|along| split(along / cell_m).0));
        let corners = Raster::from_fn(
            [0, 1].map(|axis| (last[axis] - first[axis]) as usize + 2),
            |column, row| self.at_corner(ground, [first[0] + column as i64, first[1] + row as i64]),
        );
        if corners.cells().iter().all(|&tuning| tuning == Tuning::default()) {
            return;
        }
        let smooth = Smooth::under(ground, window);
        let [low_m, high_m] = ground.range_m;
        let (base_m, relief_m) = (low_m.max(0.0), high_m - low_m);
        let [width, height] = window.size();
        for (column, row) in (0..width * height).map(|index| (index % width, index / width)) {
            let at = [window.x(column), window.y(row)];
            let [(left, across), (top, down)] = at.map(|along| split(along / cell_m));
            let [left, top] = [(left - first[0]) as usize, (top - first[1]) as usize];
            let line = |row: usize| {
                corners[[left, row]].toward(corners[[left + 1, row]], smoothstep(0.0, 1.0, across))
            };
            let tuning = line(top).toward(line(top + 1), smoothstep(0.0, 1.0, down));
            if tuning == Tuning::default() {
                continue;
            }
            let plain_m = surface.heights_m[[column, row]];
            let rough_m = plain_m + (tuning.roughness - 1.0) * (plain_m - smooth.at(at));
            let height_m = base_m + (rough_m - base_m) * tuning.height
                - tuning.water * (base_m + relief_m * tuning.height);
            surface.heights_m[[column, row]] = height_m;
            surface.water_m[[column, row]] = if height_m < 0.0 { 0.0 } else { f32::NAN };
        }
    }
}

fn cell_m(ground: &HeightSource) -> f64 {
    ground.view_distance_m() * CELL_SHARE
}

/// The land without its small forms, on a lattice that is the same for every window.
struct Smooth {
    lattice: Window,
    heights_m: Raster,
}

impl Smooth {
    fn under(ground: &HeightSource, window: &Window) -> Self {
        let spacing_m = cell_m(ground) * SMOOTH_SHARE;
        let [first, last] =
            window.bounds().map(|corner| corner.map(|along| split(along / spacing_m).0));
        let size = [0, 1].map(|axis| (last[axis] - first[axis]) as usize + 1);
        let lattice = Window::new([0.0; 2], spacing_m, [1, 1]).crop(first, size).grown(2);
        Self { heights_m: ground.plain_heights(&lattice), lattice }
    }

    fn at(&self, at: Point) -> f32 {
        let [column, row] = [0, 1]
            .map(|axis| at[axis] / self.lattice.spacing() - self.lattice.first()[axis] as f64);
        self.heights_m.bicubic(column, row)
    }
}
