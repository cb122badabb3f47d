//! Lakes: drawn ones, measured ones, and those that gather in hollows.

use std::collections::BTreeSet;

use super::LakeBody;
use crate::grid::drainage::neighbour_offsets;
use crate::grid::plane::{Bounds, Xy, contours, enclosed, polygon, signed_distances, vectors};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::search::Frontier;
use crate::grid::sheet::{Sheet, broadly_blurred, combine, spread};
use crate::grid::{Raster, Window};
use crate::world::{Lake, Point};

/// How far a lake falls from spring to summer, unless that is more than a tenth of its depth.
const SUMMER_DROP_M: f32 = 0.5;
/// Cells across the distance field of a drawn lake.
const FIELD_CELLS: f64 = 160.0;
/// The height of the bank that holds a drawn lake in.
const BANK_M: f32 = 1.0;

/// A lake, with the ground that it may cover.
#[derive(Clone)]
pub(crate) struct Basin {
    pub body: LakeBody,
    origin: Point,
    /// Metres within the lake's bounds; negative outside them.
    inside_m: Sheet,
    /// From the highest surface to the deepest place.
    pub depth_m: f32,
    /// How far from a drawn shore the land is reshaped, and how far out the bed is deepest.
    margin_m: f32,
    shelf_m: f32,
    /// Its level is a survey's, and so is its bed.
    pub is_measured: bool,
}

impl Basin {
    /// A drawn lake within a shore that ends where it began, level with the lower part of that shore; or why
    /// there can be none. The land is reshaped for `margin_m` around it.
    pub(crate) fn within(
        shore: Vec<Point>,
        margin_m: f64,
        lake: &Lake,
        ground_m: &Sheet,
    ) -> Result<Self, &'static str> {
        let mut rim_m: Vec<f32> = shore.iter().map(|&at| ground_m.at(at)).collect();
        rim_m.sort_by(f32::total_cmp);
        let high_m = (rim_m[rim_m.len() / 6] - 0.5 * BANK_M).max(0.0);
        let basin = Self::at_level(shore, margin_m, lake.depth_m, high_m, Some(lake.id))?;
        if rim_m[0] < 0.0 { Err("it reaches into the sea. Move it inland") } else { Ok(basin) }
    }

    /// As [`within`](Self::within), at a given level.
    pub(crate) fn at_level(
        mut shore: Vec<Point>,
        margin_m: f64,
        depth_m: f32,
        high_m: f32,
        drawn: Option<u32>,
    ) -> Result<Self, &'static str> {
        let Bounds { min, max } = Bounds::of(&shore).grown(margin_m * 1.1);
        let (origin, cell_m) = (min.into(), (max - min).max_element() / FIELD_CELLS);
        let size = ((max - min) / cell_m).to_array().map(|cells| cells as usize + 2);
        let window = Window::new(origin, cell_m, size);
        let inside_m = signed_distances(&window, &shore);
        let shelf_m = inside_m.range()[1];
        if shelf_m < 1.0 {
            return Err("its outline encloses almost nothing inside the world. Draw it larger");
        }
        shore.pop();
        let body = LakeBody { outline: shore, islands: Vec::new(), high_m, low_m: high_m, drawn };
        let mut basin = Self {
            body,
            origin,
            inside_m: Sheet::new(&window, inside_m),
            depth_m,
            margin_m: margin_m as f32,
            shelf_m,
            is_measured: false,
        };
        basin.lower_to(high_m);
        Ok(basin)
    }

    /// The same lake without the creases that distance from the shore leaves in its bed.
    pub(crate) fn with_smooth_bed(mut self) -> Self {
        let (smooth_m, near_m) = (broadly_blurred(&self.inside_m.cells, 5.0), 0.25 * self.shelf_m);
        combine(&mut self.inside_m.cells, &smooth_m, |inside_m, smooth_m| {
            lerp(inside_m, smooth_m.max(0.5 * inside_m), smoothstep(0.0, near_m, inside_m))
        });
        self.shelf_m = self.inside_m.cells.range()[1];
        self
    }

    /// Fills a hollow from its bottom, lowest shore first, until the lake is `max_area_m2` or spills; also tells whether it spilled.
    ///
    /// `blocked` cells are other water or the edge, which the lake spills into.
    pub(crate) fn gathered(
        ground_m: &Sheet,
        bottom: usize,
        max_area_m2: f32,
        blocked: &mut Raster<bool>,
    ) -> Option<(Self, bool)> {
        const MIN_CELLS: usize = 12;
        const FREEBOARD_M: f32 = 0.15;
        let (heights, width) = (ground_m.cells.cells(), ground_m.cells.width());
        let priority = |cell: usize| heights[cell].max(0.0).to_bits();
        let mut shore = Frontier::new([(priority(bottom), bottom)]);
        let mut seen = BTreeSet::from([bottom]);
        // Each flooded cell, with the level that it took to reach it.
        let mut flooded: Vec<(usize, f32)> = Vec::new();
        let (mut level_m, mut spills) = (heights[bottom], false);
        while let Some((_, cell)) = shore.pop() {
            let area_m2 = flooded.len() as f32 * (ground_m.cell_m * ground_m.cell_m) as f32;
            if heights[cell] > level_m && area_m2 >= max_area_m2 {
                break;
            }
            level_m = level_m.max(heights[cell]);
            spills = blocked.cells()[cell];
            if spills {
                break;
            }
            flooded.push((cell, level_m));
            let around = neighbour_offsets(width).map(|offset| cell.wrapping_add_signed(offset));
            for next in around.into_iter().filter(|&next| seen.insert(next)) {
                shore.push(priority(next), next);
            }
        }
        level_m -= FREEBOARD_M;
        flooded.retain(|&(_, needed_m)| needed_m < level_m);
        if flooded.len() < MIN_CELLS || level_m <= 0.0 {
            return None;
        }
        flooded.iter().for_each(|&(cell, _)| blocked.cells_mut()[cell] = true);
        let places: Vec<Point> = flooded.iter().map(|&(cell, _)| ground_m.place_of(cell)).collect();
        Some((Self::over(&places, level_m, ground_m, None), spills))
    }

    /// A lake whose level and bed a survey gives: it covers the lower ground within its outline.
    pub(crate) fn measured(
        lake: &Lake,
        level_m: f32,
        ground_m: &Sheet,
    ) -> Result<Self, &'static str> {
        let (_, window) = Bounds::of(&lake.outline).part_of(&ground_m.lattice());
        let within = enclosed(&window, &lake.outline);
        let [width, height] = window.size();
        let cells = (0..height).flat_map(|row| (0..width).map(move |column| [column, row]));
        let places = cells
            .filter(|&cell| within[cell])
            .map(|[column, row]| [window.x(column), window.y(row)]);
        let places: Vec<Point> = places.filter(|&at| ground_m.at(at) < level_m).collect();
        if places.is_empty() {
            return Err(
                "no ground within its outline is below its `level_m`. Raise that, or remove it",
            );
        }
        Ok(Self::over(&places, level_m, ground_m, Some(lake.id)))
    }

    /// A lake over these samples of the planning grid, which leaves their ground as it is.
    fn over(places: &[Point], level_m: f32, ground_m: &Sheet, drawn: Option<u32>) -> Self {
        let Bounds { min, max } = Bounds::of(places).grown(3.0 * ground_m.cell_m);
        let (origin, cell_m) = (min.into(), ground_m.cell_m);
        let cells_to = |at: Xy| ((at - min) / cell_m).to_array().map(|it| it.round() as usize);
        let window = Window::new(origin, cell_m, cells_to(max).map(|last| last + 1));
        let mut outside_m = Raster::filled(window.size(), f32::INFINITY);
        places.iter().for_each(|&at| outside_m[cells_to(at.into())] = 0.0);
        spread(&mut outside_m, |_, _, cells| cells * cell_m as f32);
        let depths_m = Raster::from_fn(window.size(), |column, row| {
            let depth_m = level_m - ground_m.at([window.x(column), window.y(row)]);
            if outside_m[[column, row]] == 0.0 { depth_m.max(1e-3) } else { depth_m.min(-1e-3) }
        });
        let mut islands = contours(&depths_m, &window);
        let outline = islands.remove(0);
        // A measured lake may be in pieces on this grid, and those are no islands.
        let winding = |ring: &[Point]| polygon::area(&vectors(ring)) > 0.0;
        islands.retain(|ring| drawn.is_none() || winding(ring) != winding(&outline));
        let body = LakeBody { outline, islands, high_m: level_m, low_m: level_m, drawn };
        let inside_m = Sheet::new(&window, outside_m.map(|out_m| 1.3 * cell_m as f32 - out_m));
        let mut basin = Self {
            body,
            origin,
            inside_m,
            depth_m: depths_m.range()[1],
            margin_m: 0.0,
            shelf_m: 0.0,
            is_measured: drawn.is_some(),
        };
        basin.lower_to(level_m);
        basin
    }

    /// The same lake somewhere else.
    pub(crate) fn moved(mut self, by: Xy) -> Self {
        let rings = self.body.islands.iter_mut().chain([&mut self.body.outline]).flatten();
        rings.chain([&mut self.origin]).for_each(|at| *at = (Xy::from(*at) + by).into());
        self
    }

    pub(crate) fn lower_to(&mut self, level_m: f32) {
        self.body.high_m = self.body.high_m.min(level_m);
        let drop_m = if self.is_measured { 0.0 } else { SUMMER_DROP_M.min(0.1 * self.depth_m) };
        self.body.low_m = (self.body.high_m - drop_m).max(0.0);
    }

    /// Whether two lakes come so near that they must share a level.
    pub(crate) fn touches(&self, other: &Self) -> bool {
        let meet = |a: &Self, b: &Self| a.body.outline.iter().any(|&at| b.inside_m(at) > -25.0);
        self.bounds().meets(other.bounds()) && (meet(self, other) || meet(other, self))
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of_window(&self.inside_m.lattice().mapped(self.origin, 1.0))
    }

    /// The place furthest from the shore.
    pub(crate) fn middle(&self) -> Point {
        let cells = self.inside_m.cells.cells();
        let furthest = (0..cells.len()).max_by(|&a, &b| cells[a].total_cmp(&cells[b]));
        let at = self.inside_m.place_of(furthest.unwrap_or(0));
        [at[0] + self.origin[0], at[1] + self.origin[1]]
    }

    pub(crate) fn inside_m(&self, at: Point) -> f32 {
        if !self.bounds().holds(at.into()) {
            return f32::NEG_INFINITY;
        }
        self.inside_m.at([at[0] - self.origin[0], at[1] - self.origin[1]])
    }

    /// Calls `visit(cell, inside_m)` for the samples of a window in and around the lake.
    pub(crate) fn around(&self, window: &Window, mut visit: impl FnMut(usize, f32)) {
        let ([left, top], part) = self.bounds().part_of(window);
        if part.size().contains(&0) {
            return;
        }
        let inside_m = self.inside_m.cubic_within(&part.mapped(self.origin.map(|at| -at), 1.0));
        for row in 0..inside_m.height() {
            let cells = (top + row) * window.size()[0] + left..;
            cells.zip(inside_m.row(row)).for_each(|(cell, &inside_m)| visit(cell, inside_m));
        }
    }

    /// The ground as a drawn lake needs it: a bed inside, and a bank outside that fades into the land.
    ///
    /// The planning grid takes the `whole` margin; a window only needs the shore made exact.
    pub(crate) fn shaped(&self, height_m: f32, inside_m: f32, whole: bool) -> f32 {
        let level_m = self.body.high_m;
        if self.is_measured && !whole && inside_m <= 0.0 {
            // Where the ground goes on lower, as at an outlet, a sill holds the water in.
            let out = -inside_m / self.inside_m.cell_m as f32;
            return lerp(height_m.max(level_m), height_m, smoothstep(0.7, 1.6, out));
        }
        let reach_m = if whole { self.margin_m } else { self.margin_m.min(24.0) };
        if self.margin_m == 0.0 || inside_m <= -reach_m {
            return height_m;
        }
        if inside_m > 0.0 {
            let rest = 1.0 - (inside_m / self.shelf_m).min(1.0);
            return level_m
                - self.depth_m
                    * (1.0 - rest * rest * lerp(2.0, 1.0, rest)).max(0.4 * (1.0 - rest));
        }
        let out_m = -inside_m;
        let lowest_m = level_m + BANK_M * (out_m / 10.0).min(1.0) - 0.22 * (out_m - 22.0).max(0.0);
        let highest_m = level_m + out_m * (0.12 + out_m / 400.0);
        let floor_m = if height_m < 0.0 { height_m } else { lowest_m };
        let bank_m = height_m.max(floor_m).min(highest_m);
        lerp(bank_m, height_m, smoothstep(0.5 * reach_m, reach_m, out_m))
    }
}
