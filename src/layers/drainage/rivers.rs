//! Drawn rivers: from a line to a winding course that falls all the way, joins other water, and may fork.
//!
//! Every station answers to one place on the drawn line, so an edit beside one stretch leaves the others as they were.

use std::f64::consts::TAU;

use super::grading;
use crate::grid::Key;
use crate::grid::noise::Wobble;
use crate::grid::plane::line::{self, direction_at};
use crate::grid::plane::{Bounds, Buckets, Point, Xy, distance, moved};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::Sheet;
use crate::layers::erosion::Sites;
use crate::layers::relief::Relief;
use crate::layers::water::{Basin, Mouth, RiverCourse, RiverPoint, levels, route};
use crate::world::River;

const MAX_STATIONS: f64 = 3000.0;
/// The width of the pool in which a river ends where the sea is shallower than `SILTED_M`.
const POOL_M: f32 = 20.0;
const SILTED_M: f32 = 0.6;
/// A meander's wavelength and its swing to one side, in channel widths.
const MEANDER_WIDTHS: [f64; 2] = [12.0, 1.7];
/// A line that leaves a river and is back within this many widths has not forked.
const GAP_WIDTHS: f64 = 14.0;

/// The drawn rivers so far.
pub(super) struct Rivers<'a> {
    pub courses: Vec<RiverCourse>,
    /// Each drawn line, with the courses that it gave.
    drawn: Vec<(Vec<Point>, std::ops::Range<usize>)>,
    stations: Vec<(usize, usize)>,
    station_index: Buckets,
    lakes: &'a [Basin],
    relief: &'a dyn Relief,
    sites: &'a Sites,
    ground_m: &'a Sheet,
    size_m: [f64; 2],
}

impl<'a> Rivers<'a> {
    pub fn new(
        relief: &'a dyn Relief,
        sites: &'a Sites,
        ground_m: &'a Sheet,
        lakes: &'a [Basin],
        size_m: [f64; 2],
    ) -> Self {
        let station_index = Buckets::new(2.0 * ground_m.cell_m.max(32.0));
        Self {
            courses: Vec::new(),
            drawn: Vec::new(),
            stations: Vec::new(),
            station_index,
            lakes,
            relief,
            sites,
            ground_m,
            size_m,
        }
    }

    fn confined(&self, at: Point) -> Point {
        [0, 1].map(|axis| at[axis].clamp(0.0, self.size_m[axis]))
    }

    fn is_on_edge(&self, at: Point) -> bool {
        (0..2).any(|axis| at[axis].min(self.size_m[axis] - at[axis]) < 1e-3)
    }

    /// The water, if any, that a river of this width would run into here.
    fn water_at(&self, at: Point, width_m: f32) -> Option<Mouth> {
        let near = self.station_index.sorted(Bounds::around(at.into(), width_m.into()));
        let mut rivers =
            near.into_iter().map(|index| self.stations[index]).filter(|&(river, station)| {
                let point = &self.courses[river].points[station];
                distance(point.at, at) < f64::from(0.7 * (point.width_m + width_m)) + 4.0
            });
        let lake = || self.lakes.iter().position(|lake| lake.inside_m(at) > 0.0);
        (self.ground_m.at(at) < 0.0)
            .then_some(Mouth::Sea)
            .or_else(|| lake().map(Mouth::Lake))
            .or_else(|| rivers.next().map(|(river, _)| Mouth::River(river)))
    }

    /// Lays out one river, and tells whether any of it could be built.
    pub fn add(&mut self, river: &River, key: Key) -> bool {
        let (before, width_m) = (self.courses.len(), f64::from(river.width_m));
        let mut drawn = line::spline(&river.points, false);
        let length_m = line::length(&drawn);
        let step_m = (width_m / 3.0).clamp(3.0, 20.0).max(length_m / MAX_STATIONS);
        drawn = line::resampled(&drawn, step_m);
        if self.climbs(&drawn) {
            drawn.reverse();
        }
        // A station outside is kept at each end of a stretch, so that the stretch reaches the edge.
        let is_near = |index: usize| {
            drawn[index.saturating_sub(1)..(index + 2).min(drawn.len())]
                .iter()
                .any(|&at| self.confined(at) == at)
        };
        let marked: Vec<Option<Point>> = (0..drawn.len())
            .map(|index| is_near(index).then(|| self.confined(drawn[index])))
            .collect();
        for stretch in marked.split(Option::is_none).filter(|stretch| stretch.len() > 2) {
            let mut path =
                self.in_valley(stretch.iter().flatten().copied().collect(), river, step_m);
            let end = path[path.len() - 1];
            if !self.is_on_edge(end) && self.water_at(end, river.width_m).is_none() {
                let mut way = vec![end];
                way.extend(route::way_out(&path, self.ground_m, key));
                let way = line::resampled(&way, step_m);
                let wet = way.iter().position(|&at| self.water_at(at, river.width_m).is_some());
                path.extend(&way[1..wet.map_or(way.len(), |wet| wet + 1).max(1)]);
            }
            let path = self.wound(path, river, step_m, key);
            self.add_runs(&path, river, step_m, key);
        }
        self.drawn.push((drawn, before..self.courses.len()));
        self.courses.len() > before
    }

    /// Whether a line's last third stands clearly higher than its first. Medians, so that no one hill decides.
    fn climbs(&self, line: &[Point]) -> bool {
        let median_m =
            |part: &[Point]| median(part.iter().map(|&at| self.ground_m.at(at)).collect());
        let third = line.len().div_ceil(3);
        let (first_m, last_m) = (median_m(&line[..third]), median_m(&line[line.len() - third..]));
        let [from_sea, to_sea] =
            [line[0], line[line.len() - 1]].map(|end| self.ground_m.at(end) < 0.0);
        if from_sea != to_sea {
            from_sea
        } else {
            last_m
                > first_m
                    + 4.0
                    + 0.25 * first_m.abs().min(60.0)
                    + 0.7 * self.relief.hills_m(line[0])
        }
    }

    /// The line moved into the lowest ground near it, with any end that was drawn on another river moved onto that.
    fn in_valley(&self, mut path: Vec<Point>, river: &River, step_m: f64) -> Vec<Point> {
        let (length_m, width_m) = (line::length(&path), f64::from(river.width_m));
        let reach_m = (4.0 * width_m)
            .max(2.5 * self.sites.lattice.spacing())
            .min(0.12 * length_m)
            .max(step_m);
        let stations = line::resampled(&path, route::valley_step_m(reach_m));
        let lowest = route::follow_valley(&stations, self.ground_m, reach_m);
        let mut shifts: Vec<Point> = lowest
            .iter()
            .zip(&stations)
            .map(|(to, from)| [to[0] - from[0], to[1] - from[1]])
            .collect();
        line::smooth(&mut shifts, 6);
        let ends = [path[0], path[path.len() - 1]].map(|end| {
            self.junction(end, width_m).map_or(Xy::ZERO, |at| Xy::from(at) - Xy::from(end))
        });
        let last = (path.len() - 1) as f64;
        for (station, at) in path.iter_mut().enumerate() {
            let along = station as f64 / last * (shifts.len() - 1) as f64;
            let before = (along as usize).min(shifts.len() - 2);
            let shift =
                Xy::from(shifts[before]).lerp(shifts[before + 1].into(), along - before as f64);
            let pull = |stations: f64| {
                f64::from(smoothstep(
                    1.0,
                    0.0,
                    (stations * step_m / (4.0 * reach_m).min(length_m)) as f32,
                ))
            };
            *at = self.confined(
                (Xy::from(*at)
                    + shift * f64::from(1.0 - river.follows)
                    + ends[0] * pull(station as f64)
                    + ends[1] * pull(last - station as f64))
                .into(),
            );
        }
        line::smooth(&mut path, 8);
        path
    }

    /// Where an earlier river now runs, if a place was drawn on its line.
    fn junction(&self, at: Point, width_m: f64) -> Option<Point> {
        let near =
            self.drawn.iter().filter(|(drawn, _)| line::distance(drawn, at) < width_m + 20.0);
        let courses = near.flat_map(|(_, courses)| &self.courses[courses.clone()]);
        let places = courses.map(|course| course.points[levels::nearest_station(course, at)].at);
        places.min_by(|a, b| distance(*a, at).total_cmp(&distance(*b, at)))
    }

    /// The path with its meanders, which it keeps through high ground too, as an incised river does.
    fn wound(&self, path: Vec<Point>, river: &River, step_m: f64, key: Key) -> Vec<Point> {
        let width_m = f64::from(river.width_m);
        let (wobble, mut calm) = (Wobble::new(key), path.clone());
        line::smooth(&mut calm, 40);
        let [wavelength_m, swing_m] = MEANDER_WIDTHS.map(|widths| widths * width_m.max(9.0));
        let mut phase = key.unit() * TAU;
        let swung = |station: usize| {
            let cycles = station as f64 * step_m / wavelength_m;
            phase +=
                TAU * step_m / wavelength_m * (1.0 + 0.9 * wobble.along(0, 0.6 * cycles)).max(0.3);
            let from_end = station.min(path.len() - 1 - station) as f64 * step_m / wavelength_m;
            let swing_m = swing_m
                * f64::from(river.winding)
                * f64::from(smoothstep(0.0, 0.7, from_end as f32))
                * (0.7 + 1.1 * wobble.along(1, 0.4 * cycles)).clamp(0.15, 1.3);
            let ahead = direction_at(&calm, station);
            // Lagging at the crossings rounds a sine wave into loops.
            let across = moved(path[station], ahead.perp(), swing_m * libm::sin(phase));
            self.confined(moved(across, ahead, -0.25 * swing_m * libm::sin(2.0 * phase)))
        };
        let wound: Vec<Point> = (0..path.len()).map(swung).collect();
        let mut wound = route::without_loops(&wound, 1.4 * width_m + step_m);
        line::smooth(&mut wound, 2);
        wound.dedup();
        wound
    }

    /// Makes a course of each stretch of a path that lies between other waters.
    fn add_runs(&mut self, path: &[Point], river: &River, step_m: f64, key: Key) {
        let mut waters: Vec<Option<Mouth>> =
            path.iter().map(|&at| self.water_at(at, river.width_m)).collect();
        join_short_gaps(&mut waters, (GAP_WIDTHS * f64::from(river.width_m) / step_m) as usize);
        let mut start = 0;
        for chunk in waters.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let range = start..start + chunk.len();
            start = range.end;
            let mut run =
                path[range.start.saturating_sub(1)..(range.end + 1).min(path.len())].to_vec();
            let mut ends = [
                range.start.checked_sub(1).and_then(|before| waters[before]),
                waters.get(range.end).copied().flatten(),
            ];
            if chunk[0].is_some()
                || run.len() <= 3
                || line::length(&run) <= 2.0 * f64::from(river.width_m)
            {
                continue;
            }
            let [source_m, mouth_m] =
                [(ends[0], run[0]), (ends[1], run[run.len() - 1])].map(|(water, at)| {
                    water
                        .and_then(|water| levels::at_mouth(water, at, &self.courses, self.lakes))
                        .map(|met| met.high_m)
                });
            if ends[0] == Some(Mouth::Sea)
                || source_m.zip(mouth_m).is_some_and(|(from_m, to_m)| from_m < to_m)
            {
                run.reverse();
                ends.reverse();
            }
            let course = self.course(run, ends, river, step_m, key);
            for (station, point) in course.points.iter().enumerate() {
                self.stations.push((self.courses.len(), station));
                self.station_index
                    .push(Bounds::around(point.at.into(), f64::from(point.width_m) + 4.0));
            }
            self.courses.push(course);
        }
    }

    /// The stations that carry the end of a run on into the water there.
    fn onward(&self, run: &[Point], water: Option<Mouth>, width_m: f64, step_m: f64) -> Vec<Point> {
        let end = run[run.len() - 1];
        let ahead =
            |reach_m: f64| self.confined(moved(end, direction_at(run, run.len() - 1), reach_m));
        let to = match water {
            Some(Mouth::River(other)) => {
                self.courses[other].points[levels::nearest_station(&self.courses[other], end)].at
            }
            Some(Mouth::Lake(_)) => ahead(1.2 * width_m),
            Some(Mouth::Sea) => ahead(2.5 * width_m + self.ground_m.cell_m),
            _ => return Vec::new(),
        };
        line::resampled(&[end, to], step_m).split_off(1)
    }

    fn course(
        &self,
        mut run: Vec<Point>,
        [source, mouth]: [Option<Mouth>; 2],
        river: &River,
        step_m: f64,
        key: Key,
    ) -> RiverCourse {
        let width_m = f64::from(river.width_m);
        // A way out that ends at a sea cell may stop just short of the interpolated shore.
        let mouth = mouth.unwrap_or(if self.is_on_edge(run[run.len() - 1]) {
            Mouth::Edge
        } else {
            Mouth::Sea
        });
        let mut level_stations = 0;
        for water in [Some(mouth), source] {
            let onward = self.onward(&run, water, width_m, step_m);
            level_stations = onward.len() + 2;
            run.extend(onward);
            run.reverse();
        }
        run.dedup();
        let met = |water: Mouth, at: Point| levels::at_mouth(water, at, &self.courses, self.lakes);
        let (above, below) =
            (source.and_then(|source| met(source, run[0])), met(mouth, run[run.len() - 1]));
        let springs = source.is_none() && !self.is_on_edge(run[0]);
        let head = above.map(|met| (met.high_m, level_stations));
        let mut surface_m =
            grading::surface_m(self.relief, self.ground_m, &run, head, springs, step_m as f32);
        if mouth == Mouth::Sea && self.relief.post_m().is_none() {
            grading::grade_to_sea(&run, &mut surface_m, river, above.is_some());
        }
        let wobble = Wobble::new(key.named("width"));
        let growing_widths = (0.4 * line::length(&run) / width_m).clamp(1.0, 14.0) as f32;
        // Silt may close a sea that is hardly below 0 m, so there a narrow river opens a pool of its own.
        let (end, pool_m) = (run[run.len() - 1], f64::from(POOL_M));
        let is_open = |offset: [f64; 2]| {
            self.ground_m.at([end[0] + offset[0], end[1] + offset[1]]) < -SILTED_M
        };
        let around = [[0.0, 0.0], [pool_m, 0.0], [-pool_m, 0.0], [0.0, pool_m], [0.0, -pool_m]];
        let pools = mouth == Mouth::Sea
            && self.ground_m.at(end) < SILTED_M
            && !around.into_iter().any(is_open);
        let min_width_m = |at: Point| match pools {
            true => (POOL_M * smoothstep(2.0, 0.5, distance(at, end) as f32 / POOL_M)).max(1.0),
            false => 1.0,
        };
        let mut points: Vec<RiverPoint> = (0..run.len())
            .map(|station| {
                let widths = (station as f64 * step_m / width_m) as f32;
                let grown = if springs {
                    lerp(0.1, 1.0, smoothstep(0.0, growing_widths, widths))
                } else {
                    1.0
                };
                let spread =
                    0.98 + 0.25 * wobble.at(run[station].map(|at| at / (9.0 * width_m))) as f32;
                let point = levels::station(
                    run[station],
                    surface_m[station],
                    (river.width_m * grown * spread).max(min_width_m(run[station])),
                );
                RiverPoint {
                    width_m: point.width_m * (1.0 + 2.0 * river.flood_m / river.width_m),
                    depth_m: river
                        .depth_m
                        .map_or(point.depth_m, |depth_m| (depth_m * grown).max(0.2)),
                    ..point
                }
            })
            .collect();
        super::streams::fall_over_ledges(&mut points, self.sites, 7.0, level_stations);
        levels::make_falling(&mut points, below.unwrap_or_default().high_m);
        if let Some(met) = below {
            let last = points.len() - 1;
            levels::lower(&mut points, last, met.high_m, met.reach_m);
        }
        levels::set_low_water(&mut points, below);
        RiverCourse {
            dries_in_summer: river.dries_in_summer,
            channel_share: river.width_m / (river.width_m + 2.0 * river.flood_m),
            valley_m: river.valley_m,
            ..RiverCourse::new(points, mouth, Some(river.id))
        }
    }
}

/// Counts a few dry stations as part of the water that lies at both their ends.
fn join_short_gaps(waters: &mut [Option<Mouth>], max_stations: usize) {
    let wet: Vec<usize> = (0..waters.len()).filter(|&station| waters[station].is_some()).collect();
    for ends in wet.windows(2).filter(|ends| ends[1] - ends[0] <= max_stations) {
        let water = waters[ends[0]];
        if matches!(water, Some(Mouth::River(_))) && water == waters[ends[1]] {
            waters[ends[0]..ends[1]].fill(water);
        }
    }
}

fn median(mut values: Vec<f32>) -> f32 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f32::total_cmp).1
}
