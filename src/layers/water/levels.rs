//! Water levels that only ever fall on the way to the sea.

use super::lake::Basin;
use super::{Mouth, RiverCourse, RiverPoint};
use crate::layers::earth::line::distance;
use crate::world::Point;

/// The share of its depth that a river loses from spring to summer.
const EBB_SHARE: f32 = 0.5;
/// The least water over the middle of a bed in summer.
const SHALLOWEST_M: f32 = 0.15;

pub(super) fn station(at: Point, high_m: f32, width_m: f32) -> RiverPoint {
    RiverPoint { at, high_m, low_m: high_m, width_m, depth_m: (0.45 + 0.05 * width_m).min(8.0) }
}

/// The index of the station nearest to a place.
pub(super) fn nearest_station(river: &RiverCourse, at: Point) -> usize {
    let apart = |&index: &usize| distance(river.points[index].at, at);
    (0..river.points.len()).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(0)
}

/// Makes the surface fall all the way, and no lower than `floor_m`.
pub(super) fn make_falling(points: &mut [RiverPoint], floor_m: f32) {
    let mut lowest_m = f32::INFINITY;
    for point in points {
        lowest_m = lowest_m.min(point.high_m).max(floor_m);
        point.high_m = lowest_m;
    }
}

/// Brings the surface down to `level_m` at one station, with rapids above it; tells whether it was higher.
pub(super) fn lower(points: &mut [RiverPoint], station: usize, level_m: f32) -> bool {
    let was_higher = points[station].high_m > level_m;
    points[station..].iter_mut().for_each(|point| point.high_m = point.high_m.min(level_m));
    let mut back_m = 0.0;
    for index in (0..station).rev() {
        back_m += distance(points[index].at, points[index + 1].at) as f32;
        // The first stretch is level with what the river joins, so that their waters meet without a step.
        let free_m = (back_m - 0.5 * points[index].width_m).max(0.0);
        points[index].high_m = points[index].high_m.min(level_m + free_m * (0.03 + free_m / 120.0));
    }
    was_higher
}

/// The highest and lowest level of what a river ends in, or `None` at the edge of the world.
pub(super) fn at_mouth(mouth: Mouth, at: Point, rivers: &[RiverCourse], lakes: &[Basin]) -> Option<[f32; 2]> {
    match mouth {
        Mouth::Sea => Some([0.0; 2]),
        Mouth::Edge => None,
        Mouth::Lake(lake) => Some([lakes[lake].body.high_m, lakes[lake].body.low_m]),
        Mouth::River(river) => {
            let point = rivers[river].points[nearest_station(&rivers[river], at)];
            Some([point.high_m, point.low_m])
        }
    }
}

/// Sets the summer surface, which also only falls and stays above `floor_m`, and keeps the bed under it.
pub(super) fn set_low_water(points: &mut [RiverPoint], floor_m: f32) {
    let mut lowest_m = f32::INFINITY;
    for point in points {
        lowest_m = lowest_m.min(point.high_m - EBB_SHARE * point.depth_m).max(floor_m).min(point.high_m);
        point.low_m = lowest_m;
        point.depth_m = point.depth_m.max(point.high_m - point.low_m + SHALLOWEST_M);
    }
}
