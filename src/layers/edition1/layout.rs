//! From drawn lines to rivers that join, end in water and fall all the way.

use super::stroke::{evenly, spline};
use super::works::{DrawnWaters, FREEBOARD_M};
use crate::grid::Key;
use crate::grid::noise::Wobble;
use crate::grid::plane::line::{direction_at, length, smooth, smooth_values};
use crate::grid::plane::{Bounds, Buckets, distance, moved};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{Sheet, lattice};
use crate::layers::water::{Basin, Mouth, RiverCourse, levels, route};
use crate::world::{Point, River};

/// The most stations along one drawn line.
const MAX_STATIONS: f64 = 3000.0;
/// A river flows against the way it was drawn if its end is this much higher than its start.
const REVERSING_RISE_M: f32 = 4.0;

/// Lays drawn lines out one after another; each stops at the water that is already there.
pub(super) struct Layout<'a> {
    pub works: DrawnWaters,
    ground_m: &'a Sheet,
    /// The ground on the coarsest grid, for finding the way out.
    coarse_m: Sheet,
    size_m: [f64; 2],
    /// The lake that each river flows out of.
    sources: Vec<Option<usize>>,
    stations: Vec<(usize, usize)>,
    station_index: Buckets,
}

impl<'a> Layout<'a> {
    pub(super) fn new(ground_m: &'a Sheet, size_m: [f64; 2]) -> Self {
        let coarse = lattice(size_m, 128);
        Self {
            works: DrawnWaters::default(),
            ground_m,
            coarse_m: Sheet::new(&coarse, ground_m.linear(&coarse)),
            size_m,
            sources: Vec::new(),
            stations: Vec::new(),
            station_index: Buckets::new(2.0 * coarse.spacing()),
        }
    }

    fn is_within(&self, at: Point) -> bool {
        Bounds::of(&[[0.0; 2], self.size_m]).grown(1e-6).holds(at.into())
    }

    fn confined(&self, at: Point) -> Point {
        [0, 1].map(|axis| at[axis].clamp(0.0, self.size_m[axis]))
    }

    /// The water, if any, that a river of this width would run into here.
    fn water_at(&self, at: Point, width_m: f32) -> Option<Mouth> {
        let touching = self
            .station_index
            .sorted(Bounds::around(at.into(), f64::from(width_m)))
            .into_iter()
            .map(|index| self.stations[index]);
        let mut rivers = touching.filter(|&(river, station)| {
            let point = &self.works.rivers[river].points[station];
            distance(point.at, at) < f64::from(0.9 * (point.width_m + width_m)) + 4.0
        });
        (self.ground_m.at(at) < 0.0)
            .then_some(Mouth::Sea)
            .or_else(|| {
                self.works.lakes.iter().position(|lake| lake.inside_m(at) > 0.0).map(Mouth::Lake)
            })
            .or_else(|| rivers.next().map(|(river, _)| Mouth::River(river)))
    }

    pub(super) fn add(&mut self, river: &River, key: Key) {
        let width_m = f64::from(river.width_m);
        let step_m = (width_m / 3.0).clamp(3.0, 20.0).max(length(&river.points) / MAX_STATIONS);
        let mut line = spline(&river.points, false, step_m);
        let height_at = |at: Option<&Point>| at.map_or(0.0, |&at| self.ground_m.at(at));
        if height_at(line.last()) > height_at(line.first()) + REVERSING_RISE_M {
            line.reverse();
        }
        // A station outside is kept at each end of a stretch, so that the stretch reaches the edge.
        let near_world = |index: usize| {
            line[index.saturating_sub(1)..(index + 2).min(line.len())]
                .iter()
                .any(|&at| self.is_within(at))
        };
        let marked: Vec<Option<Point>> = (0..line.len())
            .map(|index| near_world(index).then(|| self.confined(line[index])))
            .collect();
        for stretch in marked.split(Option::is_none).filter(|stretch| stretch.len() > 2) {
            let stretch: Vec<Point> = stretch.iter().flatten().copied().collect();
            let reach_m = (4.0 * width_m)
                .max(2.5 * self.coarse_m.cell_m)
                .min(0.2 * length(&stretch))
                .max(step_m);
            let mut path = route::follow_valley(
                &evenly(&stretch, route::valley_step_m(reach_m)),
                self.ground_m,
                reach_m,
            );
            let end = path[path.len() - 1];
            let at_edge =
                (0..2).any(|axis| end[axis] <= 1e-6 || end[axis] >= self.size_m[axis] - 1e-6);
            if !at_edge && self.water_at(end, river.width_m).is_none() {
                let way = evenly(&route::way_out(&path, &self.coarse_m, key), step_m);
                let wet = way.iter().position(|&at| self.water_at(at, river.width_m).is_some());
                path.extend(&way[..wet.map_or(way.len(), |wet| wet + 1)]);
            }
            let path = self.wound(&path, river.width_m, step_m, key);
            self.add_dry_runs(&path, river, key);
        }
    }

    /// The path with its meanders, and without loops.
    fn wound(&self, path: &[Point], width_m: f32, step_m: f64, key: Key) -> Vec<Point> {
        let gap_m = 1.4 * f64::from(width_m) + step_m;
        let mut path = evenly(&route::without_loops(&evenly(path, step_m), gap_m), step_m);
        smooth(&mut path, 30);
        let path =
            route::meander(&path, &vec![width_m; path.len()], &self.flatness(&path, width_m), key);
        let mut path = route::without_loops(&evenly(&path, step_m), gap_m);
        smooth(&mut path, 3);
        evenly(&path, step_m).into_iter().map(|at| self.confined(at)).collect()
    }

    fn flatness(&self, path: &[Point], width_m: f32) -> Vec<f64> {
        let reach_m = (3.0 * f64::from(width_m)).max(self.ground_m.cell_m);
        let mut flatness: Vec<f64> = (0..path.len())
            .map(|station| route::flatness(path, station, self.ground_m, reach_m).into())
            .collect();
        smooth_values(&mut flatness, 60);
        flatness
    }

    /// Makes a river of each stretch of `path` between other waters.
    fn add_dry_runs(&mut self, path: &[Point], river: &River, key: Key) {
        let waters: Vec<Option<Mouth>> =
            path.iter().map(|&at| self.water_at(at, river.width_m)).collect();
        let mut start = 0;
        for chunk in waters.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let range = start..start + chunk.len();
            start = range.end;
            if chunk[0].is_some() {
                continue;
            }
            let mut source = range.start.checked_sub(1).and_then(|before| waters[before]);
            let mut mouth = waters.get(range.end).copied().flatten();
            let mut run =
                path[range.start.saturating_sub(1)..(range.end + 1).min(path.len())].to_vec();
            let climbs = self.ground_m.at(run[run.len() - 1]) > self.ground_m.at(run[0]);
            if source == Some(Mouth::Sea)
                || (source.is_some() && climbs && mouth != Some(Mouth::Sea))
            {
                run.reverse();
                (source, mouth) = (mouth, source);
            }
            if let Some(Mouth::River(_)) = source {
                // Rivers do not fork: what was drawn beyond a crossing rises anew, a little way off.
                let clear = run
                    .iter()
                    .position(|&at| distance(at, run[0]) > 3.0 * f64::from(river.width_m) + 30.0);
                run.drain(..clear.unwrap_or(run.len()));
            }
            if run.len() > 3 && length(&run) > 2.0 * f64::from(river.width_m) {
                self.push(run, source, mouth, river, key);
            }
        }
    }

    fn push(
        &mut self,
        mut run: Vec<Point>,
        source: Option<Mouth>,
        mouth: Option<Mouth>,
        river: &River,
        key: Key,
    ) {
        let (end, width_m) = (run[run.len() - 1], f64::from(river.width_m));
        let on_edge =
            |at: Point| (0..2).any(|axis| at[axis].min(self.size_m[axis] - at[axis]) < 1e-3);
        // A way out that ends at a sea cell may stop just short of the interpolated shore.
        let mouth = mouth.unwrap_or(if on_edge(end) { Mouth::Edge } else { Mouth::Sea });
        let step_m = distance(run[0], run[1]).max(1.0);
        match mouth {
            Mouth::River(other) => {
                let other = &self.works.rivers[other];
                run.extend(
                    &evenly(&[end, other.points[levels::nearest_station(other, end)].at], step_m)
                        [1..],
                );
            }
            Mouth::Edge => {}
            _ => {
                let reach_m = if mouth == Mouth::Sea {
                    width_m + self.coarse_m.cell_m
                } else {
                    1.2 * width_m
                };
                run.extend(
                    &evenly(
                        &[
                            end,
                            self.confined(moved(end, direction_at(&run, run.len() - 1), reach_m)),
                        ],
                        step_m,
                    )[1..],
                );
            }
        }
        if let Some(Mouth::Lake(_)) = source {
            // The channel starts out in the lake, where it is deep enough to feed it in summer.
            let way = evenly(
                &[self.confined(moved(run[0], direction_at(&run, 0), -1.2 * width_m)), run[0]],
                step_m,
            );
            run.splice(..1, way);
        }
        run.dedup();
        let flatness = self.flatness(&run, river.width_m);
        let wobble = Wobble::new(key.named("width"));
        let growing_widths = (0.4 * length(&run) / width_m).clamp(1.0, 14.0) as f32;
        let springs = !on_edge(run[0]) && !matches!(source, Some(Mouth::Lake(_) | Mouth::Sea));
        let source = if let Some(Mouth::Lake(lake)) = source { Some(lake) } else { None };
        let mut surface_m: Vec<f64> = (0..run.len())
            .scan(f32::INFINITY, |lowest_m, station| {
                let across = direction_at(&run, station).perp();
                let ground_m = [-1.0, 0.0, 1.0]
                    .map(|side| self.ground_m.at(moved(run[station], across, side * width_m)));
                let outflow_m = source.map_or(0.0, |lake| {
                    self.works.lakes[lake].body.high_m
                        - 0.08 * (station as f64 * step_m - 2.5 * width_m).max(0.0) as f32
                });
                // Even through a plateau the surface keeps a slight fall.
                *lowest_m = (*lowest_m - 4e-4 * step_m as f32).min(
                    (ground_m.into_iter().fold(f32::INFINITY, f32::min) - FREEBOARD_M)
                        .max(outflow_m),
                );
                Some(f64::from(*lowest_m))
            })
            .collect();
        smooth_values(&mut surface_m, 40);
        let mut points: Vec<_> = (0..run.len())
            .map(|station| {
                let widths = station as f64 * step_m / width_m;
                let grown = if springs {
                    lerp(0.2, 1.0, smoothstep(0.0, growing_widths, widths as f32))
                } else {
                    1.0
                };
                let spread = 0.8 + 0.28 * flatness[station] + 0.2 * wobble.along(0, widths / 9.0);
                levels::station(
                    run[station],
                    surface_m[station] as f32,
                    (river.width_m * grown * spread as f32).max(1.0),
                )
            })
            .collect();
        levels::make_falling(&mut points, 0.0);
        for (station, point) in points.iter().enumerate() {
            self.stations.push((self.works.rivers.len(), station));
            self.station_index
                .push(Bounds::around(point.at.into(), f64::from(point.width_m) + 4.0));
        }
        self.works.rivers.push(RiverCourse::new(points, mouth, Some(river.id)));
        self.works.valleys.push((flatness, 0.0));
        self.sources.push(source);
    }

    /// Lowers waters until all that meet agree. Nothing ever rises, so this ends.
    pub(super) fn settle(&mut self) {
        let DrawnWaters { rivers, lakes, valleys, .. } = &mut self.works;
        let meet = |a: &Basin, b: &Basin| a.body.outline.iter().any(|&at| b.inside_m(at) > -25.0);
        let touching: Vec<(usize, usize)> = (0..lakes.len())
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .filter(|&(a, b)| {
                lakes[a].bounds().meets(lakes[b].bounds())
                    && (meet(&lakes[a], &lakes[b]) || meet(&lakes[b], &lakes[a]))
            })
            .collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(a, b) in &touching {
                let [first_m, second_m] = [a, b].map(|lake| lakes[lake].body.high_m);
                changed |= first_m != second_m;
                lakes[a].lower_to(second_m);
                lakes[b].lower_to(first_m);
            }
            for index in 0..rivers.len() {
                if let Some(lake) = self.sources[index] {
                    changed |=
                        levels::lower(&mut rivers[index].points, 0, lakes[lake].body.high_m, 0.0);
                }
                let (last, mouth) = (rivers[index].points.len() - 1, rivers[index].mouth);
                let end = rivers[index].points[last];
                let Some(met) = levels::at_mouth(mouth, end.at, rivers, lakes) else { continue };
                changed |= end.high_m != met.high_m;
                levels::lower(&mut rivers[index].points, last, met.high_m, met.reach_m);
                match mouth {
                    Mouth::Lake(lake) => lakes[lake].lower_to(end.high_m),
                    Mouth::River(other) => {
                        let junction = levels::nearest_station(&rivers[other], end.at);
                        levels::lower(&mut rivers[other].points, junction, end.high_m, 0.0);
                    }
                    Mouth::Sea | Mouth::Edge | Mouth::Sink => {}
                }
            }
        }
        for index in 0..rivers.len() {
            let end = rivers[index].points[rivers[index].points.len() - 1];
            let met = levels::at_mouth(rivers[index].mouth, end.at, rivers, lakes);
            levels::set_low_water(&mut rivers[index].points, met);
            let deepest_m = rivers[index]
                .points
                .iter()
                .map(|point| self.ground_m.at(point.at) - point.high_m)
                .fold(0.0, f32::max);
            valleys[index].1 = f64::from(160.0 + 5.0 * rivers[index].width_m() + 2.5 * deepest_m)
                .min(20.0 * self.coarse_m.cell_m);
        }
    }
}
