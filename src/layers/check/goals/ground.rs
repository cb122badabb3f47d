//! The finished ground as goals are judged on it: samples of its height, and of what stops a traveller.

use crate::grid::plane::{Bounds, Point, Xy};
use crate::grid::search::Search;
use crate::grid::slope::clamped_slope;
use crate::grid::{Raster, Window};
use crate::layers::Landscape;
use crate::layers::earth::Sculpts;
use crate::layers::merge::Patch;

/// Deeper water cannot be forded.
const FORDABLE_M: f32 = 0.8;

#[derive(Clone)]
pub(crate) struct Ground {
    pub window: Window,
    pub heights_m: Raster,
    /// Of the water; 0 on dry ground.
    pub depths_m: Raster,
    /// The samples that lie on bridges, with the height of the deck.
    decks_m: Vec<([usize; 2], f32)>,
}

impl Ground {
    /// An area of the map, at `finest_m` unless that takes over `max_cells` along a side.
    pub(crate) fn of(landscape: &Landscape, area: Bounds, finest_m: f64, max_cells: f64) -> Self {
        let Bounds { min, max } = area.within(Bounds::of(&[[0.0; 2], landscape.world().size_m]));
        let extent = (max - min).max(Xy::ZERO);
        let spacing_m = finest_m.max(extent.max_element() / max_cells);
        let size = (extent / spacing_m).to_array().map(|cells| (cells as usize + 1).max(3));
        let window = Window::new([0.0; 2], spacing_m, size)
            .crop((min / spacing_m).floor().to_array().map(|cell| cell as i64), size);
        let surface = landscape.surface(&window);
        let depths_m = Raster::from_fn(size, |x, y| {
            (surface.water_m[[x, y]] - surface.heights_m[[x, y]]).max(0.0)
        });
        let mut decks_m = Vec::new();
        for bridge in landscape.built().roads.iter().filter(|road| road.bridge) {
            for (line, [from_m, to_m]) in bridge.pieces() {
                let deck = Patch::Strip(line, bridge.half_width_m().max(1.5 * spacing_m));
                deck.scan(&window, 0.0, |cell, place, _| {
                    decks_m.push((cell, (from_m + (to_m - from_m) * line.nearest(place)) as f32));
                });
            }
        }
        Self { window, heights_m: surface.heights_m, depths_m, decks_m }
    }

    /// About what it would be after some more strokes.
    pub(crate) fn sculpted(&self, strokes: &Sculpts) -> Self {
        let mut ground = self.clone();
        strokes.stamp(&self.window, &mut ground.heights_m);
        let changes = ground.heights_m.cells().iter().zip(self.heights_m.cells());
        for (depth_m, (now_m, before_m)) in ground.depths_m.cells_mut().iter_mut().zip(changes) {
            *depth_m = if now_m == before_m { *depth_m } else { (-now_m).max(0.0) };
        }
        ground
    }

    pub(crate) fn place(&self, [column, row]: [usize; 2]) -> Point {
        [self.window.x(column), self.window.y(row)]
    }

    fn in_cells(&self, at: Point) -> Xy {
        (Xy::from(at) - Xy::from(self.place([0, 0]))) / self.window.spacing()
    }

    pub(crate) fn cell_at(&self, at: Point) -> [usize; 2] {
        [0, 1].map(|axis| {
            (self.in_cells(at)[axis].round() as usize).min(self.window.size()[axis] - 1)
        })
    }

    pub(crate) fn height_at(&self, at: Point) -> f32 {
        let Xy { x, y } = self.in_cells(at);
        self.heights_m.bilinear(x, y)
    }

    /// Rise over run, by central differences.
    pub(crate) fn slope(&self, cell: [usize; 2]) -> f32 {
        clamped_slope(&self.heights_m, self.window.spacing() as f32, cell)
    }

    pub(crate) fn is_deep(&self, cell: [usize; 2]) -> bool {
        self.depths_m[cell] > FORDABLE_M
    }

    /// The shortest way between two places in steps to any of eight neighbours, none steeper than `grade`, and on no
    /// ground steeper than `slope_limit`. If there is none, the way to the nearest place that can be reached, and false.
    pub(crate) fn way(&self, ends: [Point; 2], grade: f32, slope_limit: f32) -> (Vec<Point>, bool) {
        let ([width, height], spacing_m) = (self.window.size(), self.window.spacing() as f32);
        let (mut surface_m, mut is_open) =
            (self.heights_m.clone(), self.depths_m.map(|&depth_m| depth_m <= FORDABLE_M));
        for &(cell, deck_m) in &self.decks_m {
            (surface_m[cell], is_open[cell]) = (deck_m, true);
        }
        let [start, goal] = ends.map(|at| self.cell_at(at));
        // Lengths are whole tenths of a cell, so that sums are exact and equal ways tie.
        let left = |[x, y]: [usize; 2]| {
            let (across, down) = (x.abs_diff(goal[0]) as u32, y.abs_diff(goal[1]) as u32);
            10 * across.max(down) + 4 * across.min(down)
        };
        // Numbered by columns, so that ties go to the west first.
        let node = |[column, row]: [usize; 2]| column * height + row;
        let cell_of = |node: usize| [node / height, node % height];
        let (mut search, mut nearest) = (Search::new(width * height, [(node(start), 0.0)]), start);
        while nearest != goal
            && let Some((settled, so_far)) = search.settle()
        {
            let cell @ [column, row] = cell_of(settled);
            nearest = if left(cell) < left(nearest) { cell } else { nearest };
            for x in column.saturating_sub(1)..width.min(column + 2) {
                for next in (row.saturating_sub(1)..height.min(row + 2)).map(|y| [x, y]) {
                    let tenths = if x == column || next[1] == row { 10.0 } else { 14.0 };
                    let (length, max_rise_m) = (so_far + tenths, grade * 0.1 * tenths * spacing_m);
                    if search.improves(node(next), length)
                        && is_open[next]
                        && (surface_m[next] - surface_m[cell]).abs() <= max_rise_m
                        && (slope_limit.is_infinite()
                            || clamped_slope(&surface_m, spacing_m, next) <= slope_limit)
                    {
                        search.record(node(next), length, length + left(next) as f32);
                    }
                }
            }
        }
        let way = search.path_to(node(nearest)).map(|node| self.place(cell_of(node)));
        (way.collect(), nearest == goal)
    }
}
