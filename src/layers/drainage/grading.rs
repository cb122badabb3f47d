//! How high a drawn river runs, and the valley that takes the land down to it.
//!
//! Levels come from the ecotopes' base level and not from their hills, so a dab of paint does not move them.

use crate::grid::plane::{Point, distance, line};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::Sheet;
use crate::layers::erosion::{Dissection, Sites, Valley};
use crate::layers::relief::Relief;
use crate::layers::water::{RiverCourse, RiverPoint};
use crate::world::River;

/// From the highest water up to the flood plain.
pub(super) const FREEBOARD_M: f32 = 0.8;
/// Even across a plain the surface keeps this fall.
const MIN_SLOPE: f32 = 4e-4;
/// The least fall from a spring in high ground down to the base level.
const HEADWATER_SLOPE: f32 = 0.025;

/// The highest surface at each station. `source` is the level of the water that it leaves, and the stations in that.
pub(super) fn surface_m(
    relief: &dyn Relief,
    ground_m: &Sheet,
    run: &[Point],
    source: Option<(f32, usize)>,
    springs: bool,
    step_m: f32,
) -> Vec<f32> {
    let ground_m: Vec<f32> = run.iter().map(|&at| ground_m.at(at) - 2.0 * FREEBOARD_M).collect();
    let graded_m = match relief.post_m() {
        Some(_) => vec![f32::NEG_INFINITY; run.len()],
        None => falling_medians(run.iter().map(|&at| relief.river_level_m(at) - 2.0 * FREEBOARD_M)),
    };
    let min_slope = if relief.post_m().is_some() { MIN_SLOPE } else { HEADWATER_SLOPE };
    let mut headwater_m =
        if springs || relief.post_m().is_some() { f32::INFINITY } else { f32::NEG_INFINITY };
    let mut surface_m: Vec<f64> = (0..run.len())
        .map(|station| {
            headwater_m = (headwater_m - min_slope * step_m).min(ground_m[station]);
            let fallen_m =
                (MIN_SLOPE * step_m * station as f32).min(0.5 * graded_m[station].max(0.0));
            f64::from(headwater_m.max(graded_m[station] - fallen_m))
        })
        .collect();
    line::smooth_values(&mut surface_m, 60);
    let level = |(station, surface_m): (usize, f64)| match source {
        Some((source_m, within)) => {
            let out_m = station.saturating_sub(within) as f32 * step_m;
            (surface_m as f32).min(source_m - MIN_SLOPE * out_m).max(source_m - 0.05 * out_m)
        }
        None => surface_m as f32,
    };
    surface_m.into_iter().enumerate().map(level).collect()
}

/// Lowers a river's last kilometres to a gentle slope, so that it does not tumble into the sea from a coastal plain.
/// One that `is_fed` by other water falls evenly from the level of that.
pub(super) fn grade_to_sea(run: &[Point], surface_m: &mut [f32], river: &River, is_fed: bool) {
    const DEEPEST_CUT_M: f32 = 30.0;
    let (mouth, width_m) = (run[run.len() - 1], river.width_m);
    let [first, last] = [river.points[0], river.points[river.points.len() - 1]];
    let drawn_end = if distance(first, mouth) < distance(last, mouth) { first } else { last };
    // Far upstream it goes by the line's end, which paint on the shore does not move.
    let inland_m = |at: Point| {
        let [near_m, far_m] = [mouth, drawn_end].map(|end| distance(at, end) as f32);
        (lerp(near_m, far_m, smoothstep(200.0, 900.0, near_m)) - 4.0 * width_m).max(0.0)
    };
    let mut slope = 0.1 / width_m.max(8.0);
    if is_fed {
        // It keeps its source's level until it is clear of that water.
        slope = slope.max((surface_m[0] - 0.3) / (inland_m(run[0]) - 4.0 * width_m).max(1.0));
    }
    for (surface_m, &at) in surface_m.iter_mut().zip(run) {
        *surface_m -= (*surface_m - 0.3 - slope * inland_m(at)).clamp(0.0, DEEPEST_CUT_M);
    }
}

/// The falling sequence nearest to some values in absolute error, which a short rise or dip does not move:
/// isotonic regression by pooling adjacent violators.
fn falling_medians(values: impl Iterator<Item = f32>) -> Vec<f32> {
    // Quarter metres, so that a level does not follow every slight change in the values.
    let mut pools: Vec<Vec<f32>> = Vec::new();
    for value in values.map(|value| (4.0 * value).round() / 4.0) {
        let mut pool = vec![value];
        while let Some(mut before) =
            pools.pop_if(|before| before[before.len() / 2] < pool[pool.len() / 2])
        {
            before.append(&mut pool);
            before.sort_by(f32::total_cmp);
            pool = before;
        }
        pools.push(pool);
    }
    pools.iter().flat_map(|pool| std::iter::repeat_n(pool[pool.len() / 2], pool.len())).collect()
}

/// The valley of a drawn river: a flood plain that narrows where the land is high, between slopes.
pub(super) fn valleys(course: &RiverCourse, sites: &Sites) -> Vec<Valley> {
    let (points, spacing_m) = (&course.points, sites.spacing_m());
    let step_m = (course.width_m() / 3.0).clamp(3.0, 20.0);
    let stride =
        1 << ((spacing_m.min(2.0 * course.width_m().max(10.0)) / step_m) as usize).max(1).ilog2();
    let mut stations: Vec<&RiverPoint> = points.iter().step_by(stride).collect();
    stations.extend(points.last().filter(|_| !(points.len() - 1).is_multiple_of(stride)));
    let valley = |ends: &[&RiverPoint]| {
        let node = sites.nearest(ends[0].at);
        let (rock, ends) = (sites.rocks[node], [ends[0], ends[1]]);
        let depth_m =
            (sites.ground_m[node] + Dissection::depth_m(sites, node) - ends[0].high_m).max(0.0);
        let side_slope = (0.05 + 1.1 * rock.ruggedness + 0.5 * sites.slopes[node])
            .max(depth_m / (5.0 * spacing_m))
            .min(1.4);
        let openness = smoothstep(0.5, 0.05, side_slope);
        let half_widths_m = ends.map(|end| {
            3.0 + end.width_m
                * (0.65 + 2.2 * rock.sediment * openness * smoothstep(0.0, 0.6, end.high_m))
        });
        let half_widths_m = course.valley_m.map_or(half_widths_m, |valley_m| {
            ends.map(|end| (0.5 * valley_m).max(3.0 + 0.65 * end.width_m))
        });
        let radius_m =
            (2.0 * depth_m / side_slope).min(9.0 * spacing_m) + half_widths_m[0] + spacing_m;
        // At the sea it is drowned, or it would bar the mouth.
        let floors_m = ends.map(|end| {
            end.high_m
                + if end.high_m > 0.0 { FREEBOARD_M.min(0.3 + end.high_m) } else { -FREEBOARD_M }
        });
        Valley {
            flow: 1.0,
            ..Valley::wet(ends.map(|end| end.at), floors_m, half_widths_m, side_slope, radius_m)
        }
    };
    stations.windows(2).map(valley).collect()
}
