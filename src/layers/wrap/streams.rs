//! Leads the streams that the seams cut off down the joined ground, with valleys where they must pass a rise.

use super::kept::{KeptWater, Source};
use super::torus::Torus;
use crate::grid::Raster;
use crate::grid::drainage::mark_edge;
use crate::grid::plane::{Point, Xy, line};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::search::Routes;
use crate::grid::sheet::Sheet;
use crate::layers::water::{Basin, Mouth, RiverCourse, RiverPoint, levels};

/// The width of a stream that drains a square kilometre of usual land.
const WIDTH_AT_KM2_M: f32 = 3.4;
/// A spring that the joined ground leaves high and dry moves down until this much land feeds it.
const SPRING_M2: f32 = 5e4;
/// From the ground down to a stream's surface.
const INCISION_M: f32 = 0.9;
/// Stations from one cell to the next.
const STATIONS: usize = 4;

pub(super) struct Rerouted {
    /// They may wander past the seams.
    pub rivers: Vec<RiverCourse>,
    pub basins: Vec<Basin>,
    pub valleys_m: Raster,
}

/// The water in a cell.
#[derive(Clone, Copy)]
struct Wet {
    mouth: Mouth,
    at: Xy,
    level_m: f32,
    /// Whether a stream that comes lower than it still ends here.
    is_final: bool,
}

struct Tracer<'a> {
    torus: Torus,
    ground_m: &'a Raster,
    routes: Routes,
    /// For each cell, the one that brings it most water; itself if none does.
    donors: Vec<usize>,
    drained_m2: Vec<f32>,
    wet: Vec<Option<Wet>>,
    found: Rerouted,
}

pub(super) fn reroute(kept: KeptWater, torus: Torus, ground_m: &Raster) -> Rerouted {
    let KeptWater { inner, rivers, is_settled, basins, mut sources, .. } = kept;
    let sea = |(cell, &height_m): (usize, &f32)| {
        (height_m < -0.3).then(|| Wet {
            mouth: Mouth::Sea,
            at: torus.place(cell),
            level_m: 0.0,
            is_final: true,
        })
    };
    let mut wet: Vec<Option<Wet>> = ground_m.cells().iter().enumerate().map(sea).collect();
    for (index, river) in rivers.iter().enumerate() {
        river
            .points
            .iter()
            .for_each(|point| mark(&mut wet, torus, point, index, is_settled[index]));
    }
    basins
        .iter()
        .enumerate()
        .for_each(|(index, basin)| flood(&mut wet, torus, ground_m, basin, index));
    let outlets = (0..wet.len()).filter(|&cell| wet[cell].is_some_and(|wet| wet.is_final));
    let routes = torus.route(ground_m, outlets.collect());

    let cell_m2 = torus.cell_m.element_product() as f32;
    let mut drained_m2: Vec<f32> = (0..wet.len())
        .map(|cell| if inner.holds(torus.place(cell)) { 0.0 } else { cell_m2 })
        .collect();
    for source in sources.iter().filter(|source| !is_spring(source)) {
        let brought_m2 = 1e6 * (source.point.width_m / WIDTH_AT_KM2_M).powi(2);
        drained_m2[torus.cell_at(source.point.at.into())] += brought_m2;
    }
    for &cell in routes.order.iter().rev().filter(|&&cell| routes.receivers[cell] != cell) {
        drained_m2[routes.receivers[cell]] += drained_m2[cell];
    }
    let mut donors: Vec<usize> = (0..wet.len()).collect();
    for (cell, &below) in routes.receivers.iter().enumerate().filter(|(cell, below)| cell != *below)
    {
        if donors[below] == below || drained_m2[cell] > drained_m2[donors[below]] {
            donors[below] = cell;
        }
    }
    let found = Rerouted { rivers, basins, valleys_m: Raster::filled(torus.size, 0.0) };
    let mut tracer = Tracer { torus, ground_m, routes, donors, drained_m2, wet, found };
    sources.sort_by(|a, b| b.point.width_m.total_cmp(&a.point.width_m));
    sources.iter().for_each(|source| tracer.trace(source));
    tracer.found
}

/// Whether it is a brook's beginning. Those that came in over an edge must not all rise on the seam.
fn is_spring(source: &Source) -> bool {
    source.from.is_none() && source.point.width_m < 2.0 * WIDTH_AT_KM2_M
}

/// Marks a station's cell and those beside it, so that no stream slips through on a diagonal.
fn mark(wet: &mut [Option<Wet>], torus: Torus, point: &RiverPoint, river: usize, is_final: bool) {
    let (at, level_m) = (Xy::from(point.at), point.high_m);
    for step in [[0, 0], [1, 0]] {
        let cell = torus.beside(torus.cell_at(at), step);
        wet[cell].get_or_insert(Wet { mouth: Mouth::River(river), at, level_m, is_final });
    }
}

fn flood(wet: &mut [Option<Wet>], torus: Torus, ground_m: &Raster, basin: &Basin, lake: usize) {
    let (middle, level_m) = (Xy::from(basin.middle()), basin.body.high_m);
    for (cell, wet) in wet.iter_mut().enumerate() {
        let at = torus.nearest_copy(torus.place(cell), middle);
        if basin.inside_m(at.into()) > 0.0
            && (basin.body.drawn.is_some() || ground_m.cells()[cell] < level_m)
        {
            *wet = Some(Wet { mouth: Mouth::Lake(lake), at, level_m, is_final: true });
        }
    }
}

impl Tracer<'_> {
    fn trace(&mut self, source: &Source) {
        let mut start = self.torus.cell_at(source.point.at.into());
        let may_rise = |cell: usize| self.drained_m2[cell] >= SPRING_M2 && self.wet[cell].is_none();
        while is_spring(source) && self.donors[start] != start && may_rise(self.donors[start]) {
            start = self.donors[start];
        }
        while source.from.is_none()
            && self.drained_m2[start] < SPRING_M2
            && self.routes.receivers[start] != start
        {
            start = self.routes.receivers[start];
        }
        let Some((cells, end)) = self.descend(start, source) else { return };
        if source.from.is_none() && cells.len() < 3 {
            return;
        }
        let mut places =
            vec![source.from.map_or(self.torus.place(start), |_| source.point.at.into())];
        for at in cells[1..].iter().map(|&(cell, _)| self.torus.place(cell)).chain([end.at]) {
            places.push(self.torus.nearest_copy(at, places[places.len() - 1]));
        }
        let width_m = |cell: usize| {
            (WIDTH_AT_KM2_M * (1e-6 * self.drained_m2[cell]).sqrt()).clamp(0.6, 2000.0)
        };
        let mut knots: Vec<(f32, f32)> = cells
            .iter()
            .map(|&(cell, level_m)| (level_m.max(end.level_m), width_m(cell)))
            .collect();
        knots.push((end.level_m, knots[knots.len() - 1].1));
        let mut points = stations(&places, &knots);
        let mouth_at = points[points.len() - 1].at;
        let (rivers, basins) = (&self.found.rivers, &self.found.basins);
        // The river that it joins may lie on another tile.
        let met_at = if matches!(end.mouth, Mouth::River(_)) { end.at.into() } else { mouth_at };
        let met = levels::at_mouth(end.mouth, met_at, rivers, basins);
        levels::set_low_water(&mut points, met);

        let index = self.found.rivers.len();
        for (&(cell, _), &(level_m, width_m)) in cells.iter().zip(&knots) {
            self.dig(cell, self.ground_m.cells()[cell] - level_m - INCISION_M, width_m);
        }
        points.iter().for_each(|point| mark(&mut self.wet, self.torus, point, index, true));
        source
            .from
            .into_iter()
            .for_each(|from| self.found.rivers[from].mouth = Mouth::River(index));
        let course = RiverCourse::new(points, end.mouth, None);
        self.found.rivers.push(RiverCourse { dries_in_summer: source.dries_in_summer, ..course });
    }

    /// The cells that a stream passes, each with its level, and the water that it ends in; none if it starts in water.
    fn descend(&mut self, start: usize, source: &Source) -> Option<(Vec<(usize, f32)>, Wet)> {
        let mut level_m = source.from.map_or(f32::INFINITY, |_| source.point.high_m);
        let (mut cells, mut cell) = (Vec::new(), start);
        loop {
            // Levels only fall, so a stream never joins one that feeds it.
            let is_own =
                |wet: &Wet| source.from.is_some_and(|from| wet.mouth == Mouth::River(from));
            if let Some(wet) =
                self.wet[cell].filter(|wet| !is_own(wet) && (wet.is_final || wet.level_m < level_m))
            {
                return (!cells.is_empty()).then_some((cells, wet));
            }
            if source.from.is_none() || !cells.is_empty() {
                level_m = level_m.min(self.ground_m.cells()[cell] - INCISION_M).max(0.0);
            }
            cells.push((cell, level_m));
            if self.routes.receivers[cell] == cell {
                if self.fill_hollow(cell) {
                    return self.descend(start, source);
                }
                let sink =
                    Wet { mouth: Mouth::Sink, at: self.torus.place(cell), level_m, is_final: true };
                cells.pop();
                return (!cells.is_empty()).then_some((cells, sink));
            }
            cell = self.routes.receivers[cell];
        }
    }

    /// Puts a lake in the hollow where a stream ends; false if there is no room for one.
    fn fill_hollow(&mut self, bottom: usize) -> bool {
        const REACH_CELLS: usize = 48;
        let (cell_m, side) = (self.torus.cell_m.min_element(), 2 * REACH_CELLS + 1);
        let corner = self.torus.place(bottom) - REACH_CELLS as f64 * cell_m;
        let around = Raster::from_fn([side; 2], |column, row| {
            self.torus.cell_at(corner + Xy::new(column as f64, row as f64) * cell_m)
        });
        let ground_m = Sheet { cells: around.map(|&cell| self.ground_m.cells()[cell]), cell_m };
        let mut blocked = around
            .map(|&cell| self.wet[cell].is_some_and(|wet| !matches!(wet.mouth, Mouth::River(_))));
        mark_edge(&mut blocked);
        let largest_m2 = (0.04 * self.drained_m2[bottom]).max(20.0 * (cell_m * cell_m) as f32);
        let Some((basin, _)) =
            Basin::gathered(&ground_m, side * side / 2, largest_m2, &mut blocked)
        else {
            return false;
        };
        let basin = basin.moved(corner);
        flood(&mut self.wet, self.torus, self.ground_m, &basin, self.found.basins.len());
        self.found.basins.push(basin);
        self.wet[bottom].is_some_and(|wet| matches!(wet.mouth, Mouth::Lake(_)))
    }

    /// Lowers the ground round a cell by up to `depth_m`, or raises it if that is negative.
    fn dig(&mut self, cell: usize, depth_m: f32, width_m: f32) {
        let cell_m = self.torus.cell_m.as_vec2();
        let floor_m = cell_m.max_element() + 0.5 * width_m;
        let reach_m = floor_m + 20.0 + 5.0 * depth_m.abs();
        let reach = (reach_m / cell_m.min_element()).min(40.0) as i64;
        for step in
            (-reach..=reach).flat_map(|south| (-reach..=reach).map(move |east| [east, south]))
        {
            let away_m = (glam::Vec2::new(step[0] as f32, step[1] as f32) * cell_m).length();
            let wanted_m = depth_m * smoothstep(reach_m, 0.5 * floor_m, away_m);
            let dug_m = &mut self.found.valleys_m.cells_mut()[self.torus.beside(cell, step)];
            *dug_m = if wanted_m.abs() > dug_m.abs() { wanted_m } else { *dug_m };
        }
    }
}

/// A smooth course through places, with a level and a width at each.
fn stations(places: &[Xy], knots: &[(f32, f32)]) -> Vec<RiverPoint> {
    let station = |index: usize| {
        let leg = (index / STATIONS).min(places.len() - 2);
        let share = (index - leg * STATIONS) as f32 / STATIONS as f32;
        let ((from_m, from_width_m), (to_m, to_width_m)) = (knots[leg], knots[leg + 1]);
        levels::station(
            places[leg].lerp(places[leg + 1], share.into()).into(),
            lerp(from_m, to_m, share),
            lerp(from_width_m, to_width_m, share),
        )
    };
    let mut points: Vec<RiverPoint> = (0..=STATIONS * (places.len() - 1)).map(station).collect();
    let mut course: Vec<Point> = points.iter().map(|point| point.at).collect();
    line::smooth(&mut course, 14);
    points.iter_mut().zip(course).for_each(|(point, at)| point.at = at);
    levels::make_falling(&mut points, knots[knots.len() - 1].0);
    points
}
