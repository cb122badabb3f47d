//! Closed outlines. The last point joins the first, and with positive area the inside lies toward
//! each side's `perp`.

use super::{Segment, Xy};

/// The sides of an outline.
pub(crate) fn sides(outline: &[Xy]) -> impl Iterator<Item = Segment> + '_ {
    (0..outline.len()).map(|i| Segment(outline[i], outline[(i + 1) % outline.len()]))
}

/// The signed area.
pub(crate) fn area(outline: &[Xy]) -> f64 {
    sides(outline).map(|side| (side.0 - outline[0]).perp_dot(side.1 - outline[0])).sum::<f64>()
        / 2.0
}

/// The mean of the corners.
pub(crate) fn middle(outline: &[Xy]) -> Xy {
    outline.iter().sum::<Xy>() / outline.len().max(1) as f64
}

/// About how wide an outline is: between a half and the whole of a rectangle's shorter side.
pub(crate) fn girth(outline: &[Xy]) -> f64 {
    2.0 * area(outline) / sides(outline).map(Segment::length).sum::<f64>().max(1e-9)
}

/// Whether a place is inside an outline of any shape.
pub(crate) fn contains(outline: &[Xy], place: Xy) -> bool {
    let passes = |Segment(a, b): &Segment| {
        (a.y > place.y) != (b.y > place.y)
            && place.x < a.x + (place.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    sides(outline).filter(passes).count() % 2 == 1
}

/// The distance from an outline of any shape, negative inside.
pub(crate) fn signed_distance(outline: &[Xy], place: Xy) -> f64 {
    let squared = |side: Segment| side.at(side.nearest(place)).distance_squared(place);
    let distance = sides(outline).map(squared).fold(f64::INFINITY, f64::min).sqrt();
    if contains(outline, place) { -distance } else { distance }
}

/// The distance between an outline and a segment; 0 if the segment enters it.
pub(crate) fn gap(outline: &[Xy], segment: Segment) -> f64 {
    if contains(outline, segment.0) {
        return 0.0;
    }
    sides(outline).map(|side| side.gap(segment)).fold(f64::INFINITY, f64::min)
}

/// A place deep within an outline and near its middle. The middle of a crescent would lie outside it.
pub(crate) fn deepest_within(outline: &[Xy]) -> Xy {
    const PROBES: u32 = 17;
    let super::Bounds { min, max } = super::Bounds::of(outline);
    let probe = |index: u32| {
        let place = min
            + (max - min) * (Xy::new((index % PROBES).into(), (index / PROBES).into()) + 0.5)
                / f64::from(PROBES);
        (signed_distance(outline, place) + 0.15 * place.distance(0.5 * (min + max)), place)
    };
    (0..PROBES * PROBES)
        .map(probe)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(min, |(_, place)| place)
}

/// The part of a convex outline that lies at least `margin_m` to the `perp` side of a line.
pub(crate) fn beside(outline: &[Xy], line: Segment, margin_m: f64) -> Vec<Xy> {
    let inward = line.direction().perp();
    let depth = |place: Xy| (place - line.0).dot(inward) - margin_m;
    let mut kept = Vec::with_capacity(outline.len() + 1);
    for side in sides(outline) {
        let (from, to) = (depth(side.0), depth(side.1));
        if from >= 0.0 {
            kept.push(side.0);
        }
        if (from >= 0.0) != (to >= 0.0) {
            kept.push(side.at(from / (from - to)));
        }
    }
    without_short_sides(kept)
}

/// Sides of a few centimetres have no reliable direction. Dropping a corner of a convex outline
/// only ever shrinks it.
fn without_short_sides(mut outline: Vec<Xy>) -> Vec<Xy> {
    const SHORTEST_SIDE_M: f64 = 0.05;
    outline.dedup_by(|a, b| a.distance(*b) < SHORTEST_SIDE_M);
    while outline.len() > 1 && outline[0].distance(outline[outline.len() - 1]) < SHORTEST_SIDE_M {
        outline.pop();
    }
    if outline.len() < 3 { Vec::new() } else { outline }
}

/// A convex outline with every side moved inward.
pub(crate) fn inset(outline: &[Xy], margin_m: f64) -> Vec<Xy> {
    sides(outline).fold(outline.to_vec(), |kept, side| beside(&kept, side, margin_m))
}

/// Whether two convex outlines share more than a border.
pub(crate) fn convex_overlap(a: &[Xy], b: &[Xy]) -> bool {
    let parted = |mine: &[Xy], theirs: &[Xy]| {
        sides(mine).any(|side| {
            let inward = side.direction().perp();
            theirs.iter().all(|&corner| (corner - side.0).dot(inward) < 1e-3)
        })
    };
    a.len() > 2 && b.len() > 2 && !parted(a, b) && !parted(b, a)
}

/// The convex outline around some places, by Andrew's monotone chain.
pub(crate) fn hull(places: &[Xy]) -> Vec<Xy> {
    let mut sorted = places.to_vec();
    sorted.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut outline = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<Xy> = Vec::new();
        for &place in &sorted {
            while let [.., a, b] = chain[..]
                && (b - a).perp_dot(place - a) <= 1e-6
            {
                chain.pop();
            }
            chain.push(place);
        }
        chain.pop();
        outline.append(&mut chain);
        sorted.reverse();
    }
    without_short_sides(outline)
}

#[cfg(test)]
mod tests {
    use geo::{Area, BooleanOps, ConvexHull, Distance, Euclidean};

    use super::*;
    use crate::grid::Key;

    fn scatter(key: Key) -> Vec<Xy> {
        let middle = Xy::new(key.named("x").unit(), key.named("y").unit()) * 30.0;
        (0..7).map(|i| middle + Xy::new(key.at(i, 0).unit(), key.at(i, 1).unit()) * 30.0).collect()
    }

    fn theirs(outline: &[Xy]) -> geo::Polygon {
        geo::Polygon::new(outline.iter().map(Xy::to_array).collect(), Vec::new())
    }

    #[test]
    fn hulls_cuts_overlaps_and_distances_agree_with_the_geo_crate() {
        for seed in 0..300 {
            let places = scatter(Key::new(seed));
            let (a, b) = (hull(&places), hull(&scatter(Key::new(seed).with(1))));
            assert!((area(&a) - theirs(&places).convex_hull().unsigned_area()).abs() < 1.0);
            let shared_m2 = theirs(&a).intersection(&theirs(&b)).unsigned_area();
            let cut = sides(&b).fold(a.clone(), |kept, side| beside(&kept, side, 0.0));
            assert!((area(&cut) - shared_m2).abs() < 1.0, "seed {seed}");
            assert!(convex_overlap(&a, &b) == (shared_m2 > 0.0) || shared_m2 < 1e-3, "seed {seed}");
            let away_m = Euclidean.distance(&theirs(&a), &geo::Point::from(b[0].to_array()));
            assert!((signed_distance(&a, b[0]).max(0.0) - away_m).abs() < 1e-9);
        }
    }
}
