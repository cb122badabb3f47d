//! Lines as the designer draws them, in plain points: smoothing, spacing, and the distance to them.

use glam::DVec2;

use super::line::length;
use crate::grid::sample::catmull_rom;

use crate::world::Point;

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    DVec2::from(a).distance(b.into())
}

/// `from` moved `by` times `direction`.
pub(crate) fn moved(from: Point, direction: DVec2, by: f64) -> Point {
    (DVec2::from(from) + direction * by).into()
}

/// The unit direction of the line at one of its points.
pub(crate) fn heading(points: &[Point], index: usize) -> DVec2 {
    let (before, after) =
        (points[index.saturating_sub(1)], points[(index + 1).min(points.len() - 1)]);
    (DVec2::from(after) - DVec2::from(before)).normalize_or(DVec2::X)
}

/// The north-west and south-east corners of a box round the points, `margin_m` clear of them.
pub(crate) fn bounds(points: impl IntoIterator<Item = Point>, margin_m: f64) -> [Point; 2] {
    let widest = [DVec2::INFINITY, DVec2::NEG_INFINITY];
    let [low, high] = points
        .into_iter()
        .fold(widest, |[low, high], at| [low.min(at.into()), high.max(at.into())]);
    [(low - margin_m).into(), (high + margin_m).into()]
}

/// Whether two boxes come within `margin_m` of each other.
pub(crate) fn overlap(a: &[Point; 2], b: &[Point; 2], margin_m: f64) -> bool {
    (0..2).all(|axis| a[0][axis] - margin_m <= b[1][axis] && b[0][axis] <= a[1][axis] + margin_m)
}

/// The same line with equal steps of about `step_m`, ends kept.
pub(crate) fn evenly(points: &[Point], step_m: f64) -> Vec<Point> {
    let (Some(&first), Some(&last)) = (points.first(), points.last()) else { return Vec::new() };
    let total_m = length(points);
    let steps = (total_m / step_m).ceil().max(1.0) as usize;
    let mut spaced = vec![first];
    let mut passed_m = 0.0;
    for pair in points.windows(2) {
        let leg_m = distance(pair[0], pair[1]);
        while spaced.len() < steps && leg_m > 0.0 {
            let share = (total_m * spaced.len() as f64 / steps as f64 - passed_m) / leg_m;
            if share > 1.0 {
                break;
            }
            spaced.push(DVec2::from(pair[0]).lerp(pair[1].into(), share).into());
        }
        passed_m += leg_m;
    }
    spaced.push(last);
    spaced
}

/// A Catmull-Rom spline through the points, in steps of about `step_m`. A closed one ends where it began.
pub(crate) fn spline(points: &[Point], closed: bool, step_m: f64) -> Vec<Point> {
    const PIECES: usize = 8;
    let count = points.len() as isize;
    if count < 2 {
        return evenly(points, step_m);
    }
    let at = |index: isize| {
        DVec2::from(
            points
                [if closed { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize],
        )
    };
    let legs = if closed { count } else { count - 1 };
    let mut curve = Vec::new();
    for leg in 0..legs {
        let (from, to) = (at(leg), at(leg + 1));
        // Far neighbours are drawn in, or a short leg beside a long one would loop.
        let near = |end: DVec2, other: DVec2| {
            end + (other - end).clamp_length_max(1.5 * from.distance(to))
        };
        let taps = [near(from, at(leg - 1)), from, to, near(to, at(leg + 2))];
        for piece in 0..PIECES {
            let weights = catmull_rom(piece as f32 / PIECES as f32);
            let offset: DVec2 =
                (0..4).map(|tap| (taps[tap] - from) * f64::from(weights[tap])).sum();
            curve.push((from + offset).into());
        }
    }
    curve.push(at(legs).into());
    evenly(&curve, step_m)
}

/// Averages each value with its neighbours `passes` times; the ends stay.
pub(crate) fn relax(values: &mut [f64], passes: usize) {
    for _ in 0..passes {
        let mut before = values.first().copied().unwrap_or_default();
        for index in 1..values.len().saturating_sub(1) {
            let here = values[index];
            values[index] = 0.25 * (before + values[index + 1]) + 0.5 * here;
            before = here;
        }
    }
}

/// [`relax`] for a line.
pub(crate) fn relax_line(points: &mut [Point], passes: usize) {
    for axis in 0..2 {
        let mut values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        relax(&mut values, passes);
        points.iter_mut().zip(values).for_each(|(point, value)| point[axis] = value);
    }
}

/// How far `at` is from the segment, and the share of the way along it that is nearest.
#[inline]
pub(crate) fn to_segment(at: Point, from: Point, to: Point) -> (f64, f64) {
    let (leg, offset) = (DVec2::from(to) - DVec2::from(from), DVec2::from(at) - DVec2::from(from));
    let share = (offset.dot(leg) / leg.length_squared().max(1e-12)).clamp(0.0, 1.0);
    ((offset - leg * share).length(), share)
}

/// The legs of a line; a lone point is a leg of no length.
pub(crate) fn legs(points: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    let last = points.len().saturating_sub(1);
    (0..last.max(points.len().min(1)))
        .map(move |index| [points[index], points[(index + 1).min(last)]])
}

pub(crate) fn to_line(at: Point, points: &[Point]) -> f64 {
    legs(points).map(|[from, to]| to_segment(at, from, to).0).fold(f64::INFINITY, f64::min)
}
