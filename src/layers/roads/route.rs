//! Finding a road's least-cost path: A* on a grid, with 32 directions and a cost for turning.
//!
//! Climbing faster than the grade limit costs far more than going round, so steep ground gets
//! switchbacks without any rule for them.

use super::{LandSampler, Network};
use crate::grid::plane::{Bounds, Xy, bearing, line};
use crate::grid::search::Search;
use crate::grid::slope::clamped_slope;
use crate::grid::{Raster, Window};
use crate::{Progress, Result};

/// Costs are in metres of easy road. This is the cost of one metre of rise beyond the limit.
const EXCESS_RISE_COST: f32 = 260.0;
/// For a turn of one radian; it grows with the square of the angle.
const TURN_COST: f32 = 22.0;
/// For each metre across a lake or the sea.
const STILL_WATER_TOLL: f32 = 80.0;
/// For each metre along a shore.
const SHORE_TOLL: f32 = 14.0;
/// For each metre of bridge over the narrowest river, and over the widest.
const BRIDGE_TOLL: [f32; 2] = [4.0, 14.0];
/// For each metre across a slope of one in one, and the most for any slope.
const HILLSIDE_TOLL: [f32; 2] = [3.0, 4.0];
/// For each metre that climbs at the limit.
const CLIMBING_TOLL: f32 = 0.8;
/// For each metre of cutting or fill within a step.
const BUMP_COST: f32 = 2.0;
/// The whole cost of a metre along a road that is already there.
const OLD_ROAD_TOLL: f32 = 0.6;
/// Straying this far from the drawn line doubles the cost of a metre.
const STRAY_M: f64 = 110.0;
/// The search aims under the grade limit, because rounding the corners shortens the road.
const GRADE_MARGIN: f32 = 0.82;
const MIN_CELL_M: f64 = 11.0;
const MAX_CELLS: f64 = 40_000.0;

/// What a search is asked for.
pub(super) struct RouteRequest<'a> {
    /// The line to stay near, from start to goal.
    pub line: &'a [Xy],
    /// Whether the designer drew the line. If not, only its ends matter, and existing roads attract.
    pub drawn: bool,
    pub max_grade: f32,
}

/// One step on the grid.
struct Move {
    by: [isize; 2],
    length_cells: f32,
    radians: f32,
    /// The cells passed over, the last included.
    over: Vec<[isize; 2]>,
}

/// The land as the search sees it.
pub(super) struct CostSurface {
    window: Window,
    heights_m: Raster,
    /// The cost of a metre of level road in each cell.
    toll: Raster,
    still_water: Raster<bool>,
}

/// A way that was found.
pub(super) struct Route {
    pub corners: Vec<Xy>,
    /// The rise that could not be kept within the limit.
    pub excess_m: f32,
    pub crosses_still_water: bool,
}

impl CostSurface {
    /// The costs within `margin_m` of a request.
    pub fn around(
        ground: &LandSampler,
        network: &Network,
        request: &RouteRequest,
        margin_m: f64,
    ) -> CostSurface {
        let bounds = Bounds::of(request.line).grown(margin_m).within(ground.map);
        let extent = bounds.max - bounds.min;
        let cell_m = (extent.element_product() / MAX_CELLS).sqrt().max(MIN_CELL_M);
        let size = (extent / cell_m + 1.0).to_array().map(|count| count as usize);
        let window = Window::new(bounds.min.into(), cell_m, size);
        let place = |column: usize, row: usize| Xy::new(window.x(column), window.y(row));
        let (mut heights_m, water_m) =
            (ground.nature.heights(&window), ground.nature.water(&window));
        let mut still_water = water_m.map(|level| !level.is_nan());
        let mut river_toll = Raster::filled(size, 0.0f32);
        for reach in ground.reaches(bounds) {
            let near = reach.line.bounds().grown(reach.half_width_m + 2.0 * cell_m);
            for [column, row] in near.cells(&window) {
                let cells_away =
                    (reach.line.distance(place(column, row)) - reach.half_width_m) / cell_m;
                let bridging =
                    (BRIDGE_TOLL[0] + reach.half_width_m as f32 / 2.0).min(BRIDGE_TOLL[1]);
                let toll = if cells_away < 0.75 {
                    bridging
                } else if cells_away < 1.6 {
                    1.0
                } else {
                    continue;
                };
                still_water[[column, row]] &= cells_away > 1.0;
                river_toll[[column, row]] = river_toll[[column, row]].max(toll);
            }
        }
        for (height, level) in heights_m.cells_mut().iter_mut().zip(water_m.cells()) {
            *height = height.max(*level);
        }
        let heights_m = heights_m.blurred(0.7);
        let shore = still_water.map(|&wet| f32::from(wet)).blurred(1.2);
        let guide = line::resampled(request.line, (line::length(request.line) / 32.0).max(1.0));
        let mut toll = Raster::par_from_fn(window.size(), |column, row| {
            let cell = [column, row];
            let slope = clamped_slope(&heights_m, cell_m as f32, cell);
            let away_m =
                if request.drawn { line::distance(&guide, place(column, row)) } else { 0.0 };
            let stray = (away_m / STRAY_M) as f32;
            let water = if still_water[cell] { STILL_WATER_TOLL } else { SHORE_TOLL * shore[cell] };
            1.0 + (HILLSIDE_TOLL[0] * slope * slope).min(HILLSIDE_TOLL[1])
                + (stray * stray).min(1.2 + 0.2 * stray)
                + water
                + river_toll[cell]
        });
        for cell in (0..toll.cells().len()).filter(|_| !ground.closed.is_empty()) {
            if ground.is_closed(place(cell % toll.width(), cell / toll.width())) {
                toll.cells_mut()[cell] += STILL_WATER_TOLL;
            }
        }
        for link in network.links_in(bounds).into_iter().filter(|_| !request.drawn) {
            let in_cells = (network.line(link).0 - bounds.min) / cell_m;
            let cell = (in_cells + 0.5).to_array().map(|at| at as usize);
            if cell[0] < toll.width() && cell[1] < toll.height() {
                toll[cell] = OLD_ROAD_TOLL;
            }
        }
        CostSurface { window, heights_m, toll, still_water }
    }

    fn place(&self, cell: usize) -> Xy {
        Xy::new(self.window.x(cell % self.toll.width()), self.window.y(cell / self.toll.width()))
    }

    /// The cell nearest to a place, on land if there is any.
    fn nearest_dry_cell(&self, place: Xy) -> usize {
        let rank = |cell: &usize| {
            (self.still_water.cells()[*cell], self.place(*cell).distance_squared(place).to_bits())
        };
        (0..self.toll.cells().len()).min_by_key(rank).unwrap_or(0)
    }

    /// The cheapest way. Each cell remembers the best arrival from each of `sectors` directions:
    /// one is quick, and more let the legs of a switchback find their full length.
    pub fn search(
        &self,
        request: &RouteRequest,
        sectors: usize,
        progress: &Progress,
    ) -> Result<Route> {
        let (moves, [width, height]) = (moves(), self.toll.size());
        let turn_cost = |from: &Move, to: &Move| {
            let angle = (from.radians - to.radians).abs();
            TURN_COST * angle.min(std::f32::consts::TAU - angle).powi(2)
        };
        let (cell_m, grade) = (self.window.spacing() as f32, request.max_grade * GRADE_MARGIN);
        let [start, goal] = [request.line[0], request.line[request.line.len() - 1]]
            .map(|end| self.nearest_dry_cell(end));
        let (heights_m, goal_place) = (self.heights_m.cells(), self.place(goal));
        // A state is a cell and a sector. `arrivals` has the move by which each was reached.
        let mut arrivals = vec![0_u8; width * height * sectors];
        let mut search = Search::new(arrivals.len(), [(start * sectors, 0.0_f32)]);
        let mut last = start * sectors;
        while let Some((state, cost)) = search.settle() {
            last = state;
            let (cell, arrival) = (state / sectors, &moves[usize::from(arrivals[state])]);
            if cell == goal {
                break;
            }
            progress.check()?;
            let [column, row] = [cell % width, cell / width];
            let at = |[dx, dy]: [isize; 2]| cell.wrapping_add_signed(dy * width as isize + dx);
            for (number, step) in moves.iter().enumerate() {
                let [dx, dy] = step.by;
                if column.wrapping_add_signed(dx) >= width || row.wrapping_add_signed(dy) >= height
                {
                    continue;
                }
                let (next, length_m) = (at(step.by), step.length_cells * cell_m);
                let next_state = next * sectors + number * sectors / moves.len();
                let turning = if cell == start { 0.0 } else { turn_cost(arrival, step) };
                if !search.improves(next_state, cost + turning) {
                    continue;
                }
                let rise_m = heights_m[next] - heights_m[cell];
                let share = 1.0 / step.over.len() as f32;
                let (mut toll, mut bump_m) = (0.0, 0.0f32);
                for (i, &over) in step.over.iter().enumerate() {
                    toll += self.toll.cells()[at(over)] * share;
                    let ramp_m = rise_m * (i + 1) as f32 * share;
                    bump_m = bump_m.max((heights_m[at(over)] - heights_m[cell] - ramp_m).abs());
                }
                let effort = (rise_m / (length_m * grade)).powi(2).min(1.0);
                let excess_m = (rise_m.abs() - grade * length_m).max(0.0);
                let total = cost
                    + turning
                    + length_m * (toll + CLIMBING_TOLL * effort)
                    + EXCESS_RISE_COST * excess_m
                    + BUMP_COST * bump_m;
                if search.improves(next_state, total) {
                    arrivals[next_state] = number as u8;
                    let still_to_go = (self.place(next).distance(goal_place) as f32)
                        .max((heights_m[goal] - heights_m[next]).abs() / grade.max(0.05));
                    search.record(next_state, total, total + still_to_go);
                }
            }
        }
        let cells: Vec<usize> = search.path_to(last).map(|state| state / sectors).collect();
        let excess_m = |pair: &[usize]| {
            let length_m = self.place(pair[0]).distance(self.place(pair[1])) as f32;
            ((heights_m[pair[1]] - heights_m[pair[0]]).abs() - request.max_grade * length_m)
                .max(0.0)
        };
        Ok(Route {
            excess_m: cells.windows(2).map(excess_m).sum(),
            crosses_still_water: cells.iter().any(|&cell| self.still_water.cells()[cell]),
            corners: cells.into_iter().map(|cell| self.place(cell)).collect(),
        })
    }
}

/// Every step of up to three cells that is not a multiple of a shorter one, in order of direction.
fn moves() -> Vec<Move> {
    let steps = (-3..=3isize).flat_map(|dx| (-3..=3isize).map(move |dy| [dx, dy]));
    let mut moves = Vec::new();
    for by in steps.filter(|[dx, dy]| [2, 3].iter().all(|n| dx % n != 0 || dy % n != 0)) {
        let (vector, count) = (Xy::new(by[0] as f64, by[1] as f64), by[0].abs().max(by[1].abs()));
        let over = (1..=count).map(|i| (vector * i as f64 / count as f64).round());
        let over = over.map(|cell| cell.to_array().map(|at| at as isize)).collect();
        let (length_cells, radians) = (vector.length() as f32, bearing(vector) as f32);
        moves.push(Move { by, length_cells, radians, over });
    }
    moves.sort_by(|a, b| a.radians.total_cmp(&b.radians));
    moves
}
