//! Cutting and filling the land for roads and buildings.
//!
//! Each work allows a band of heights that widens with distance, and the land is clamped to where
//! all the bands agree. Close to a work its own height then takes over, so that works at different
//! heights meet without a step. Works are always taken in one order, so a sample's height does not
//! depend on the window that it is part of.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::grid::plane::{Bounds, Buckets, Rectangle, Segment, Xy};
use crate::grid::sample::smoothstep;
use crate::grid::{Raster, Window};
use crate::layers::roads::RoadLine;

/// Level ground on either side of a carriageway.
const SHOULDER_M: f64 = 1.5;
/// Level ground round a building.
const APRON_M: f64 = 0.8;
/// The steepness of cuttings and embankments, as rise over run.
const BANK_SLOPE: f64 = 0.7;
/// The distance over which a bank rounds off from level.
const ROUNDING_M: f64 = 2.0;
/// The ground lies this far under a deck, so that a model of the road shows above it.
const PAVING_M: f64 = 0.06;
/// A work's own height fades into the banks over this distance from its edge.
const BLEND_M: f64 = 2.5;
/// How far past its ends a piece of road follows the grade of the next: a little more than one piece.
const RUN_ON_M: f64 = 7.0;
/// The cosine of the sharpest turn by which a road goes on from a joint.
const STRAIGHT_ON: f64 = 0.7;
/// Fill stops at a river's edge, and fades in over this distance from it.
const RIVER_FADE_M: f32 = 3.0;
/// A river is kept open for this many samples to each side at least, so that it drains on any grid.
const OPEN_SAMPLES: f64 = 0.72;
/// Rows that one thread works on at a time.
const BAND_ROWS: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Shape {
    /// A piece of road. Under a bridge, land is only ever taken away.
    Roadbed {
        line: Segment,
        ahead: Xy,
        deck_m: [f64; 2],
        /// The road's rise per metre past each end; level where it does not go on.
        onward: [f64; 2],
        half_width_m: f64,
        bridge: bool,
    },
    Pad {
        area: Rectangle,
        floor_m: f64,
    },
    /// A piece of river, which is left as it is.
    Channel {
        line: Segment,
        half_width_m: f64,
    },
}

/// Every change that building makes to the land.
#[derive(Clone, Debug, Default)]
pub(crate) struct Earthworks {
    /// Each shape, with the distance past its level ground at which it stops mattering.
    works: Vec<(Shape, f64)>,
    index: Buckets,
}

/// What the works ask of one sample.
#[derive(Clone, Copy)]
struct Constraints {
    lowest_m: f64,
    highest_m: f64,
    road: WeightedLevel,
    bridge: WeightedLevel,
    pad: WeightedLevel,
    from_river_m: f64,
}

/// The height that the nearest works of one kind ask for, by inverse distance weighting.
#[derive(Clone, Copy)]
struct WeightedLevel {
    /// From the edge of the nearest; negative within it.
    outside_m: f64,
    weighted_m: f64,
    weights: f64,
}

impl Earthworks {
    /// The beds of roads. `natural` gives the height of the untouched land.
    pub fn of_roads(roads: &[RoadLine], natural: impl Fn(Xy) -> f64) -> Self {
        // The direction and the grade of each piece that leaves each joint.
        let mut joints: HashMap<[u64; 2], Vec<(Xy, f64)>> = HashMap::new();
        let name = |joint: Xy| joint.to_array().map(f64::to_bits);
        for (line, deck_m) in roads.iter().flat_map(RoadLine::pieces) {
            let grade = (deck_m[1] - deck_m[0]) / line.length().max(1e-6);
            joints.entry(name(line.0)).or_default().push((line.direction(), grade));
            joints.entry(name(line.1)).or_default().push((-line.direction(), -grade));
        }
        let onward_grade = |joint: Xy, ahead: Xy| {
            let onward =
                joints[&name(joint)].iter().filter(|(way, _)| way.dot(ahead) > STRAIGHT_ON);
            onward.max_by(|a, b| a.0.dot(ahead).total_cmp(&b.0.dot(ahead))).map_or(0.0, |it| it.1)
        };
        let mut works = Self::default();
        roads.iter().for_each(|road| works.add_road(road, onward_grade, &natural));
        works
    }

    fn add_road(
        &mut self,
        road: &RoadLine,
        onward_grade: impl Fn(Xy, Xy) -> f64,
        natural: impl Fn(Xy) -> f64,
    ) {
        let (half_width_m, bridge) = (road.half_width_m(), road.bridge);
        for (line, deck_m) in road.pieces() {
            let out = line.direction().perp() * (half_width_m + 6.0);
            let probes = [-out, Xy::ZERO, out].map(|offset| natural(line.at(0.5) + offset));
            let reach_m = reach_m(&probes, (deck_m[0] + deck_m[1]) / 2.0);
            self.index.push(line.bounds().grown(half_width_m + SHOULDER_M + reach_m));
            let ahead = line.direction();
            let onward = [onward_grade(line.0, -ahead), onward_grade(line.1, ahead)];
            self.works.push((
                Shape::Roadbed { line, ahead, deck_m, onward, half_width_m, bridge },
                reach_m,
            ));
        }
    }

    /// Adds level ground under part of a building.
    pub fn add_pad(&mut self, area: Rectangle, floor_m: f64, natural: impl Fn(Xy) -> f64) {
        let reach_m = reach_m(&area.corners().map(natural), floor_m);
        self.index.push(Bounds::of(&area.corners()).grown(APRON_M + reach_m));
        self.works.push((Shape::Pad { area, floor_m }, reach_m));
    }

    /// Keeps a piece of river open, if any work added so far comes near it.
    pub fn spare_river(&mut self, line: Segment, half_width_m: f64) {
        let bounds = line.bounds().grown(half_width_m + f64::from(RIVER_FADE_M));
        if self.index.near(bounds).any(|i| !matches!(self.works[i].0, Shape::Channel { .. })) {
            self.index.push(bounds);
            self.works.push((Shape::Channel { line, half_width_m }, 0.0));
        }
    }

    /// The finished height of one place.
    pub fn height_at(&self, place: Xy, natural_m: f64) -> f64 {
        let mut constraints = Constraints::NONE;
        for work in self.index.near(Bounds::around(place, 0.0)) {
            constraints.add(self.works[work], place, 0.0);
        }
        constraints.settle(natural_m)
    }

    /// Cuts and fills a window of heights.
    pub fn stamp(&self, window: &Window, heights: &mut Raster) {
        let width = heights.width();
        let mut bands = vec![Vec::new(); heights.height().div_ceil(BAND_ROWS)];
        for work in self.index.sorted(Bounds::of_window(window).grown(window.spacing())) {
            let [columns, rows] =
                self.index.bounds(work).grown(window.spacing() / 2.0).samples(window);
            if !columns.is_empty() && !rows.is_empty() {
                for band in &mut bands[rows.start / BAND_ROWS..=(rows.end - 1) / BAND_ROWS] {
                    band.push((work, columns.clone(), rows.clone()));
                }
            }
        }
        if bands.iter().all(Vec::is_empty) {
            return;
        }
        let chunks = heights.cells_mut().par_chunks_mut(width * BAND_ROWS);
        chunks.zip(&bands).enumerate().for_each(|(band, (cells, works))| {
            let Some(west) = works.iter().map(|(_, columns, _)| columns.start).min() else {
                return;
            };
            let span =
                works.iter().map(|(_, columns, _)| columns.end).fold(west, usize::max) - west;
            let (north, count) = (band * BAND_ROWS, cells.len() / width);
            let mut constraints = vec![Constraints::NONE; span * count];
            for (work, columns, rows) in works {
                for row in rows.start.max(north)..rows.end.min(north + count) {
                    for column in columns.clone() {
                        let place = Xy::new(window.x(column), window.y(row));
                        constraints[(row - north) * span + column - west].add(
                            self.works[*work],
                            place,
                            window.spacing(),
                        );
                    }
                }
            }
            for (row, asked) in cells.chunks_mut(width).zip(constraints.chunks(span)) {
                for (height, constraints) in row[west..].iter_mut().zip(asked) {
                    *height = constraints.settle(f64::from(*height)) as f32;
                }
            }
        });
    }
}

/// How far a bank needs to meet land that lies at these heights.
fn reach_m(natural_m: &[f64], level_m: f64) -> f64 {
    let depth_m = natural_m.iter().map(|height| (height - level_m).abs()).fold(0.0, f64::max);
    (5.0 + 2.2 * depth_m / BANK_SLOPE).min(150.0)
}

impl WeightedLevel {
    const NONE: WeightedLevel =
        WeightedLevel { outside_m: f64::INFINITY, weighted_m: 0.0, weights: 0.0 };

    fn add(&mut self, outside_m: f64, level_m: f64, nearness: f64) {
        if outside_m < BLEND_M {
            let weight = nearness * (1.0 - outside_m.max(0.0) / BLEND_M);
            self.outside_m = self.outside_m.min(outside_m);
            self.weighted_m += weight * level_m;
            self.weights += weight;
        }
    }

    /// Its height, and its weight against the banks' 1: without bound at the edge, and none past the blend.
    fn level_and_weight(&self) -> (f64, f64) {
        if self.weights <= 0.0 {
            return (0.0, 0.0);
        }
        (self.weighted_m / self.weights, (BLEND_M / self.outside_m.max(1e-6) - 1.0).powi(2))
    }
}

impl Constraints {
    const NONE: Constraints = Constraints {
        lowest_m: f64::NEG_INFINITY,
        highest_m: f64::INFINITY,
        road: WeightedLevel::NONE,
        bridge: WeightedLevel::NONE,
        pad: WeightedLevel::NONE,
        from_river_m: f64::INFINITY,
    };

    fn add(&mut self, (shape, reach_m): (Shape, f64), place: Xy, spacing_m: f64) {
        let (beyond_m, level_m, fills) = match shape {
            Shape::Channel { line, half_width_m } => {
                let open_m = half_width_m.max(OPEN_SAMPLES * spacing_m);
                self.from_river_m = self.from_river_m.min(line.distance(place) - open_m);
                return;
            }
            Shape::Roadbed { line, ahead, deck_m, onward, half_width_m, bridge } => {
                let along = line.nearest(place);
                let offset = place - line.at(along);
                // Past its end a piece follows the road on. Held level, it would pull a step into the next.
                let past_m = offset.dot(ahead);
                let run_on_m = onward[usize::from(past_m > 0.0)] * past_m.abs().min(RUN_ON_M);
                let distance_m = offset.length();
                let level_m = deck_m[0] + (deck_m[1] - deck_m[0]) * along + run_on_m - PAVING_M;
                let level = if bridge { &mut self.bridge } else { &mut self.road };
                // So steep a fall-off that each centre line keeps its own height, even in a junction.
                level.add(
                    distance_m - half_width_m,
                    level_m,
                    (distance_m * distance_m + 1.0).powi(-3),
                );
                (distance_m - half_width_m - SHOULDER_M, level_m, !bridge)
            }
            Shape::Pad { area, floor_m } => {
                let offset = place - area.centre;
                let local = Xy::new(offset.dot(area.across), offset.dot(area.across.perp()));
                let outside_m = (local.abs() - area.size / 2.0).max(Xy::ZERO).length();
                self.pad.add(outside_m, floor_m, (outside_m + 0.01).powi(-3));
                (outside_m - APRON_M, floor_m, true)
            }
        };
        if beyond_m >= reach_m {
            return;
        }
        let out_m = beyond_m.max(0.0);
        let spent = out_m / reach_m;
        // The band opens without limit toward the reach, so that no step is left there.
        let opening = 1.0 - (spent * spent) * (spent * spent);
        let play_m = BANK_SLOPE * out_m * out_m / ((out_m + ROUNDING_M) * opening);
        self.highest_m = self.highest_m.min(level_m + play_m);
        if fills {
            self.lowest_m = self.lowest_m.max(level_m - play_m);
        }
    }

    fn settle(&self, natural_m: f64) -> f64 {
        /// Between a house and its street, the street has most of the ground.
        const ROAD_PRECEDENCE: f64 = 12.0;
        if self.highest_m == f64::INFINITY || self.from_river_m <= 0.0 {
            return natural_m;
        }
        let banked_m = if self.lowest_m <= self.highest_m {
            natural_m.clamp(self.lowest_m, self.highest_m)
        } else {
            (self.lowest_m + self.highest_m) / 2.0
        };
        let share = f64::from(smoothstep(0.0, RIVER_FADE_M, self.from_river_m as f32));
        let banked_m = banked_m.min(natural_m + (banked_m - natural_m) * share);
        let ((road_m, road_weight), (pad_m, pad_weight)) =
            (self.road.level_and_weight(), self.pad.level_and_weight());
        let (road_weight, pad_weight) = (ROAD_PRECEDENCE * road_weight * share, pad_weight * share);
        let height_m = (banked_m + road_weight * road_m + pad_weight * pad_m)
            / (1.0 + road_weight + pad_weight);
        let under_bridge = self.bridge.outside_m < self.road.outside_m.min(0.0);
        if under_bridge { height_m.min(self.bridge.level_and_weight().0) } else { height_m }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layers::roads::RoadClass;

    /// A road that climbs one in ten along `course`, split in two as at a junction.
    fn climbing(course: impl Fn(f64) -> Xy) -> [RoadLine; 2] {
        [0..=12, 12..=24].map(|joints| RoadLine {
            points: joints
                .map(|joint| 5.0 * f64::from(joint))
                .map(|run_m| course(run_m).extend(0.1 * run_m).into())
                .collect(),
            class: RoadClass::Primary,
            width_m: 8.0,
            bridge: false,
            max_grade: 0.12,
            paved: true,
            colour: [0; 3],
            town: None,
            bed_m: Vec::new(),
            pier_water_m: None,
            trims_m: [0.0; 2],
        })
    }

    #[test]
    fn an_even_climb_has_no_ripple_on_its_carriageway_shoulders_or_banks() {
        // Straight, and round a bend of 150 m. `place` takes the distance along the road and to its side.
        type Course = fn(f64, f64) -> Xy;
        let bend: Course = |run_m, side_m| Xy::from_angle(run_m / 150.0) * (150.0 + side_m);
        // A bank keeps the corners of the road's own polygon, so only a straight one can be quite even.
        let courses: [(Course, &[f64], f32); 2] = [
            (Xy::new, &[0.0, 2.0, -3.9, 5.0, -7.0, 12.0], 0.001),
            (bend, &[0.0, 2.0, -3.9], 0.004),
        ];
        for (place, sides_m, allowed_m) in courses {
            for natural_m in [-30.0, 40.0] {
                let works =
                    Earthworks::of_roads(&climbing(|run_m| place(run_m, 0.0)), |_| natural_m);
                for &side_m in sides_m {
                    let off_m = Raster::from_fn([160, 1], |step, _| {
                        let run_m = 40.0 + 0.25 * step as f64;
                        (works.height_at(place(run_m, side_m), natural_m) - 0.1 * run_m) as f32
                    });
                    let steps_m =
                        off_m.cells().windows(11).map(|it| (it[0] + it[10] - 2.0 * it[5]).abs());
                    let ripple_m = steps_m.fold(0.0, f32::max);
                    assert!(ripple_m < allowed_m, "{ripple_m} m at {side_m} m from the middle");
                }
            }
        }
    }
}
