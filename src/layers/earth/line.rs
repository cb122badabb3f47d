//! Drawn lines: smoothing, spacing, and the distance to them.

use glam::DVec2;
use noise::{NoiseFn, Perlin};

use crate::grid::sample::catmull_rom;
use crate::grid::{Key, Raster, Window};
use crate::world::Point;

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    DVec2::from(a).distance(b.into())
}

pub(crate) fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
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

/// Calls `visit(cell, distance_m, share)` for each sample within `reach_m` of a segment.
pub(crate) fn around_segment(
    window: &Window,
    [from, to]: [Point; 2],
    reach_m: f64,
    mut visit: impl FnMut(usize, f32, f32),
) {
    // A little more than the reach, for rounding.
    let [low, high] = bounds([from, to], reach_m + 1e-3 * window.spacing());
    let columns = window.indices_between(0, low[0], high[0]);
    for row in window.indices_between(1, low[1], high[1]) {
        for column in columns.clone() {
            let (distance_m, share) = to_segment([window.x(column), window.y(row)], from, to);
            if distance_m <= reach_m {
                visit(row * window.size()[0] + column, distance_m as f32, share as f32);
            }
        }
    }
}

/// Finds the nearest place on a line for the samples around it, one line after another.
pub(crate) struct Nearest {
    window: Window,
    /// The distance, the leg and the share along it.
    found: Vec<(f32, u32, f32)>,
    touched: Vec<u32>,
}

impl Nearest {
    pub(crate) fn new(window: &Window) -> Self {
        Self { window: *window, found: Vec::new(), touched: Vec::new() }
    }

    pub(crate) fn offer(&mut self, index: usize, leg: [Point; 2], reach_m: f64) {
        let [width, height] = self.window.size();
        self.found.resize(width * height, (f32::INFINITY, 0, 0.0));
        around_segment(&self.window, leg, reach_m, |cell, distance_m, share| {
            let best = &mut self.found[cell];
            if best.0 == f32::INFINITY {
                self.touched.push(cell as u32);
            }
            if distance_m < best.0 {
                *best = (distance_m, index as u32, share);
            }
        });
    }

    /// Calls `visit(cell, distance_m, leg, share)` for each sample reached, and forgets the line.
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(usize, f32, usize, f32)) {
        for cell in self.touched.drain(..) {
            let (distance_m, leg, share) =
                std::mem::replace(&mut self.found[cell as usize], (f32::INFINITY, 0, 0.0));
            visit(cell as usize, distance_m, leg as usize, share);
        }
    }
}

/// Which samples an outline encloses, by the even-odd rule.
pub(crate) fn enclosed(window: &Window, outline: &[Point]) -> Raster<bool> {
    let mut inside = Raster::filled(window.size(), false);
    let [low, high] = bounds(outline.iter().copied(), 0.0);
    for row in window.indices_between(1, low[1], high[1]) {
        let y = window.y(row);
        let mut crossings: Vec<f64> = (0..outline.len())
            .map(|index| (outline[index], outline[(index + 1) % outline.len()]))
            .filter(|(a, b)| (a[1] <= y) != (b[1] <= y))
            .map(|(a, b)| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]))
            .collect();
        crossings.sort_by(f64::total_cmp);
        for &[west, east] in crossings.as_chunks::<2>().0 {
            inside.row_mut(row)[window.indices_between(0, west, east)].fill(true);
        }
    }
    inside
}

/// Perlin noise for the shapes of features, mostly within -1 to 1.
pub(crate) struct Wobble(Perlin);

impl Wobble {
    pub(crate) fn new(key: Key) -> Self {
        Self(Perlin::new(key.bits() as u32))
    }

    /// Three octaves at a place given in wavelengths.
    pub(crate) fn at(&self, [x, y]: Point) -> f64 {
        [(1.0, 1.0), (2.3, 0.5), (5.1, 0.25)]
            .iter()
            .map(|(scale, gain)| gain * self.0.get([x * scale + 0.37, y * scale + 0.71]))
            .sum()
    }

    /// One of many unrelated curves, at a distance given in wavelengths.
    pub(crate) fn along(&self, curve: u32, distance: f64) -> f64 {
        self.at([distance, 3.19 * f64::from(curve) + 0.21 * distance])
    }

    /// An outline pushed about by up to `reach_m`, so that it no longer looks drawn.
    pub(crate) fn roughened(&self, points: &[Point], reach_m: f64) -> Vec<Point> {
        let push = |at: Point, shift: f64| {
            reach_m * self.at(at.map(|value| value / (7.0 * reach_m) + shift))
        };
        points.iter().map(|&at| [at[0] + push(at, 0.0), at[1] + push(at, 17.3)]).collect()
    }
}
