//! Turning a course so that it crosses each river square to the flow.

use super::sampler::Reach;
use super::{LandSampler, STEP_M};
use crate::grid::plane::Xy;
use crate::grid::plane::line::{self, Ruler};

/// The straight runs on for this far past each bank, beyond the road's own half width.
const APPROACH_M: f64 = 9.0;

/// The course with a straight, square stretch over each river that it crosses, and curves that lead into it.
pub(crate) fn square_crossings(course: &[Xy], half_width_m: f64, ground: &LandSampler) -> Vec<Xy> {
    if course.len() < 2 {
        return course.to_vec();
    }
    let ruler = Ruler::new(course.to_vec());
    let crossings = crossings(course, ground);
    let straight_m = |reach: &Reach| reach.half_width_m + half_width_m + APPROACH_M;
    let mut squared = Vec::new();
    let mut done_m = 0.0;
    let keep = |from_m: f64, to_m: f64| ground.methods.spacing.between(&ruler, from_m, to_m);
    for (i, &(along_m, reach)) in crossings.iter().enumerate() {
        let (middle, travel) = (ruler.at(along_m), ruler.direction(along_m, STEP_M));
        let across = reach.line.direction().perp();
        let across = across * across.dot(travel).signum();
        let straight = straight_m(&reach);
        let curve_m = 12.0 + (40.0 + 2.5 * straight) * travel.perp_dot(across).abs();
        // The ground between two rivers is shared, but a narrow stream yields to a wide one.
        let limit_m = match crossings.get(i + 1) {
            Some((next_m, next)) => (along_m + next_m + straight - straight_m(next)) / 2.0,
            None => ruler.length(),
        };
        let from_m = (along_m - straight - curve_m).max(done_m);
        let to_m = (along_m + straight + curve_m).min(limit_m);
        let straight = straight.min(0.8 * (along_m - from_m)).min(0.8 * (to_m - along_m));
        if straight < reach.half_width_m + 1.0 {
            continue;
        }
        squared.extend(keep(done_m, from_m));
        squared.extend(curve(
            [ruler.at(from_m), middle - across * straight],
            [ruler.direction(from_m, STEP_M), across],
        ));
        squared.extend(curve(
            [middle + across * straight, ruler.at(to_m)],
            [across, ruler.direction(to_m, STEP_M)],
        ));
        done_m = to_m;
    }
    squared.extend(keep(done_m, ruler.length()));
    ground.methods.spacing.in_steps(&squared)
}

/// Where a course passes over the middle of a river, by distance along it.
fn crossings(course: &[Xy], ground: &LandSampler) -> Vec<(f64, Reach)> {
    let mut found = Vec::new();
    let mut along_m = 0.0;
    for piece in line::segments(course) {
        let crossed = ground
            .reaches(piece.bounds())
            .filter_map(|reach| Some((piece.crossing(reach.line)?, *reach)));
        if let Some((share, reach)) =
            crossed.max_by(|a, b| a.1.half_width_m.total_cmp(&b.1.half_width_m))
        {
            found.push((along_m + share * piece.length(), reach));
        }
        along_m += piece.length();
    }
    found
}

/// A cubic Bézier curve between two places, with the given direction at each.
fn curve([from, to]: [Xy; 2], directions: [Xy; 2]) -> impl Iterator<Item = Xy> {
    const PIECES: u32 = 12;
    let handle_m = from.distance(to) * 0.38;
    let (a, b) = (from + directions[0] * handle_m, to - directions[1] * handle_m);
    (0..=PIECES).map(move |i| {
        let t = f64::from(i) / f64::from(PIECES);
        let u = 1.0 - t;
        from * (u * u * u) + a * (3.0 * u * u * t) + b * (3.0 * u * t * t) + to * (t * t * t)
    })
}
