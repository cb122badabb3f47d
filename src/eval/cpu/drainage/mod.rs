//! Erosion by rivers, as a function of position.
//!
//! Each level is solved in overlapping patches that are fixed to the plane, from the level above it. Patches are made
//! as they are needed, and fade into one another, so a sample does not depend on the window that asks for it.

mod floor;
mod inherit;
mod wear;

use std::sync::{Arc, OnceLock};

use super::{Machine, fields, neighbours};
use crate::eval::kernel::dissection::{Dissection, FINEST_LEVEL, Support, Surface};
use crate::eval::kernel::math::within;
use crate::eval::kernel::octaves::{Bands, Fold, Octaves};
use crate::eval::tape::StageId;
use crate::eval::tiles::NOISE_CELLS_PER_CYCLE;
use crate::grid::sample::smoothstep;
use crate::grid::{Key, Raster, Window};
use crate::support::recent::Recent;
use inherit::Inherited;
use wear::Patch;

/// Cells over which neighbouring patches fade into one another, and cells beyond those that are solved and not used.
const OVERLAP: i64 = 3;
const HALO: i64 = 4;
const WIDEST_PATCH: i64 = 160;
/// Inputs are held within this, so that sums along a river stay finite.
const HIGHEST: f32 = 1e9;
/// How far, in its own cells, each level is pushed about as the next is made from it, to bend its straight reaches.
const BEND_CELLS: [f32; FINEST_LEVEL as usize] = [0.42, 0.37, 0.32, 0.28, 0.25];
const FARTHEST_BEND_CELLS: f32 = 0.95;

/// The patches that were solved lately.
pub(super) type Patches = Recent<Key, Arc<OnceLock<Patch>>>;

/// Where a level's patches lie along either axis. As few as possible cover the home frame.
#[derive(Clone, Copy)]
struct Tiling {
    start: i64,
    stride: i64,
}

impl Tiling {
    fn of(dissection: &Dissection, level: i32) -> Self {
        // Room around the frame for the halos of the finer levels.
        let margin = [3, 8, 10, 11, 12, 12][(FINEST_LEVEL - level) as usize];
        let needed = (1.0 / dissection.cell_at(level)).ceil() as u64 + 2 * margin + OVERLAP as u64;
        let stride = needed.div_ceil(needed.div_ceil(WIDEST_PATCH as u64)) as i64;
        Self { start: -(margin as i64), stride }
    }

    /// The patches that have a share in `count` cells from `first`.
    fn reaching(self, first: i64, count: usize) -> std::ops::RangeInclusive<i64> {
        let last = first + count as i64 - 1;
        (first - self.start).div_euclid(self.stride)
            ..=(last - self.start + OVERLAP).div_euclid(self.stride)
    }

    /// The first cell in which a patch has a share.
    fn first(self, patch: i64) -> i64 {
        self.start + patch * self.stride - OVERLAP
    }

    /// A patch's share in each of its cells from the [`first`](Self::first).
    fn shares(self) -> Vec<f32> {
        let rising = |cell: i64| smoothstep(-1.0, OVERLAP as f32, cell as f32);
        (0..self.stride + OVERLAP).map(|cell| rising(cell) - rising(cell - self.stride)).collect()
    }
}

impl Machine {
    pub(super) fn dissected(
        &self,
        source: StageId,
        dissection: &Dissection,
        surface: Surface,
        window: &Window,
        out: &mut [f32],
    ) {
        let support = dissection.support(surface, window);
        let values = self.supporting(source, dissection, surface, &support);
        neighbours::resample(
            values.cells(),
            &support.lattice,
            [support.spline; 2],
            1.0,
            window,
            out,
        );
    }

    /// A surface's samples on a support's lattice.
    pub(in crate::eval) fn supporting(
        &self,
        source: StageId,
        dissection: &Dissection,
        surface: Surface,
        &Support { level, ref lattice, .. }: &Support,
    ) -> Raster {
        match surface {
            _ if level < 0 => self.held(source, lattice),
            Surface::Ground => {
                self.blended(source, dissection, level, lattice, |patch| &patch.shown)
            }
            Surface::Floor => {
                self.blended(source, dissection, level, lattice, |patch| &patch.floor)
            }
        }
    }

    fn held(&self, source: StageId, lattice: &Window) -> Raster {
        let values = self.stage(source, lattice);
        Raster::from_cells(
            lattice.size(),
            values.iter().map(|&value| within(value, HIGHEST)).collect(),
        )
    }

    fn blended(
        &self,
        source: StageId,
        dissection: &Dissection,
        level: i32,
        lattice: &Window,
        field: fn(&Patch) -> &Raster,
    ) -> Raster {
        let tiling = Tiling::of(dissection, level);
        let (shares, first, size) = (tiling.shares(), lattice.first(), lattice.size());
        let mut sums = Raster::filled(size, 0.0);
        for patch_row in tiling.reaching(first[1], size[1]) {
            for patch_column in tiling.reaching(first[0], size[0]) {
                let place = [patch_column, patch_row];
                let key = dissection.digest.with(level as u64).at(patch_column, patch_row);
                let slot =
                    self.patches.get_or_insert_sized(key, Arc::default(), shares.len().pow(2));
                let values =
                    field(slot.get_or_init(|| self.patch(source, dissection, level, place)));
                // Along each axis, the first shared cell in the patch and in the lattice, and how many there are.
                let [(from, to, count), rows] = [0, 1].map(|axis| {
                    let offset = tiling.first(place[axis]) - first[axis];
                    let (from, to) = ((-offset).max(0) as usize, offset.max(0) as usize);
                    (from, to, (shares.len() - from).min(size[axis] - to))
                });
                for row in 0..rows.2 {
                    let values = &values.row(rows.0 + row + HALO as usize)[from + HALO as usize..];
                    let sums = &mut sums.row_mut(rows.1 + row)[to..to + count];
                    for ((sum, value), share) in sums.iter_mut().zip(values).zip(&shares[from..]) {
                        *sum += share * shares[rows.0 + row] * value;
                    }
                }
            }
        }
        sums
    }

    fn patch(
        &self,
        source: StageId,
        dissection: &Dissection,
        level: i32,
        place: [i64; 2],
    ) -> Patch {
        let (tiling, cell) = (Tiling::of(dissection, level), dissection.cell_at(level));
        let side = (tiling.stride + OVERLAP + 2 * HALO) as usize;
        let lattice = Window::new([0.0; 2], cell, [0; 2])
            .crop(place.map(|patch| tiling.first(patch) - HALO), [side; 2]);
        let key = dissection.key.with(level as u64);
        let inherited = (level > 0).then(|| {
            let coarse = Window::new([0.0; 2], 2.0 * cell, [0; 2])
                .crop(lattice.first().map(|first| first.div_euclid(2) - 1), [side / 2 + 4; 2]);
            let deviation = BEND_CELLS[level as usize - 1];
            let bends = [0, 1].map(|axis| {
                noise(key.with(axis), 16.0, &lattice)
                    .map(|bend| within(deviation * bend, FARTHEST_BEND_CELLS))
            });
            let above = |field| self.blended(source, dissection, level - 1, &coarse, field);
            let origin =
                [0, 1].map(|axis| 0.5 * (lattice.first()[axis] - 2 * coarse.first()[axis]) as f32);
            Inherited::new(
                &[
                    above(|patch| &patch.ground),
                    above(|patch| &patch.rivers),
                    above(|patch| &patch.flats),
                ],
                origin,
                &bends,
            )
        });
        let grain = noise(key.named("grain"), 4.5, &lattice);
        let rock = noise(dissection.key.named("rock"), 4.0 * f64::from(1 << level), &lattice);
        wear::solve(
            dissection,
            level,
            &lattice,
            &self.held(source, &lattice),
            [grain, rock],
            inherited,
        )
    }
}

/// Noise of deviation 1 and this wavelength.
fn noise(key: Key, wavelength_cells: f64, lattice: &Window) -> Raster {
    let cycles = (1.0 / (wavelength_cells * lattice.spacing())) as f32;
    let octaves =
        Octaves { count: 1, fades: false, ..Octaves::new(key, cycles, NOISE_CELLS_PER_CYCLE) };
    let mut values = Raster::filled(lattice.size(), 0.0);
    fields::bands(
        &Bands { octaves, fold: Fold::Plain, mean: 0.0, tile: None },
        lattice,
        values.cells_mut(),
    );
    values
}
