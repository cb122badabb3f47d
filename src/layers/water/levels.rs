//! Water levels that only ever fall on the way to the sea.

use super::lake::Basin;
use super::stamp::bank_m;
use super::{Mouth, RiverCourse, RiverPoint};
use crate::grid::plane::distance;
use crate::world::Point;

/// The share of its depth that a river loses from spring to summer.
const EBB_SHARE: f32 = 0.5;
/// The least water over the middle of a bed in summer.
const SHALLOWEST_M: f32 = 0.15;

pub(crate) fn station(at: Point, high_m: f32, width_m: f32) -> RiverPoint {
    RiverPoint { at, high_m, low_m: high_m, width_m, depth_m: usual_river_depth_m(width_m) }
}

pub(crate) fn usual_river_depth_m(width_m: f32) -> f32 {
    (0.45 + 0.05 * width_m).min(8.0)
}

/// The index of the station nearest to a place.
pub(crate) fn nearest_station(river: &RiverCourse, at: Point) -> usize {
    let apart = |&index: &usize| distance(river.points[index].at, at);
    (0..river.points.len()).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(0)
}

/// Makes the surface fall all the way, and no lower than `floor_m`.
pub(crate) fn make_falling(points: &mut [RiverPoint], floor_m: f32) {
    let mut lowest_m = f32::INFINITY;
    for point in points {
        lowest_m = lowest_m.min(point.high_m).max(floor_m);
        point.high_m = lowest_m;
    }
}

/// Brings the surface down to `level_m` at one station, with rapids above it; tells whether it was higher.
///
/// The last `level_for_m` are level, so that a river meets the water that it joins without a step.
pub(crate) fn lower(
    points: &mut [RiverPoint],
    station: usize,
    level_m: f32,
    level_for_m: f32,
) -> bool {
    let was_higher = points[station].high_m > level_m;
    points[station..].iter_mut().for_each(|point| point.high_m = point.high_m.min(level_m));
    let mut back_m = 0.0;
    for index in (0..station).rev() {
        back_m += distance(points[index].at, points[index + 1].at) as f32;

        let free_m = (back_m - level_for_m - 0.5 * points[index].width_m).max(0.0);
        points[index].high_m = points[index].high_m.min(level_m + free_m * (0.03 + free_m / 120.0));
    }
    was_higher
}

/// The water that a river ends in.
#[derive(Clone, Copy, Default)]
pub(crate) struct BaseLevel {
    pub high_m: f32,
    pub low_m: f32,
    /// How far back from the mouth that water and its banks reach.
    pub reach_m: f32,
}

/// What a river meets at its mouth, or `None` at the edge of the world.
pub(crate) fn at_mouth(
    mouth: Mouth,
    at: Point,
    rivers: &[RiverCourse],
    lakes: &[Basin],
) -> Option<BaseLevel> {
    match mouth {
        Mouth::Sea => Some(BaseLevel::default()),
        Mouth::Edge | Mouth::Sink => None,
        Mouth::Lake(lake) => Some(BaseLevel {
            high_m: lakes[lake].body.high_m,
            low_m: lakes[lake].body.low_m,
            reach_m: 8.0,
        }),
        Mouth::River(river) => {
            let point = rivers[river].points[nearest_station(&rivers[river], at)];
            Some(BaseLevel {
                high_m: point.high_m,
                low_m: point.low_m,
                reach_m: 0.5 * point.width_m + bank_m(point.width_m),
            })
        }
    }
}

/// Sets the summer surface, which also only falls to the water met, and keeps the bed under it.
pub(crate) fn set_low_water(points: &mut [RiverPoint], met: Option<BaseLevel>) {
    let (mut lowest_m, mouth) = (f32::INFINITY, points[points.len() - 1].at);
    for point in points {
        let free_m = |met: BaseLevel| (distance(point.at, mouth) as f32 - met.reach_m).max(0.0);
        let drawn_down_m = met.map_or(f32::INFINITY, |met| {
            met.low_m + (point.high_m - met.high_m) + 0.03 * free_m(met)
        });
        lowest_m = lowest_m
            .min(point.high_m - EBB_SHARE * point.depth_m)
            .min(drawn_down_m)
            .max(met.unwrap_or_default().low_m)
            .min(point.high_m);
        point.low_m = lowest_m;
        point.depth_m = point.depth_m.max(point.high_m - point.low_m + SHALLOWEST_M);
    }
}

/// Makes a stream fall all the way to the water that it ends in, and meet that with no step.
pub(crate) fn fall_to_mouth(
    points: &mut [RiverPoint],
    mouth: Mouth,
    rivers: &[RiverCourse],
    lakes: &[Basin],
) {
    let end = points.len() - 1;
    let below = at_mouth(mouth, points[end].at, rivers, lakes);
    make_falling(points, below.unwrap_or_default().high_m);
    if let Some(met) = below {
        lower(points, end, met.high_m, met.reach_m);
    }
    set_low_water(points, below);
}
