//! Finding what lies under the pointer, and tidying drawn lines.

use geo::Simplify;

use super::features::on_map;
use super::kind::Figure;
use crate::grid::plane::{Segment, Xy, distance, heading, polygon, vectors};
use crate::layers::Landscape;
use crate::world::{Demolition, Feature, FeatureId, PlacedBuilding, Point, World};

/// The feature that a click at `at` most likely means: a place before a line, a line before an area.
pub(super) fn feature_near(world: &World, at: Point, reach_m: f64) -> Option<FeatureId> {
    let ranked = world
        .features()
        .filter_map(|feature| Some((rank(world, &feature, at, reach_m)?, feature.id())));
    ranked.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id)
}

/// Lower is more likely meant; `None` is a miss.
fn rank(world: &World, feature: &Feature, at: Point, reach_m: f64) -> Option<f64> {
    let to_point = feature.points().iter().map(|&point| distance(point, at));
    let to_line = segments(feature).map(|ends| Segment::from(ends).distance(at.into()));
    let away_m = to_point.chain(to_line).min_by(f64::total_cmp)?;
    let figure = on_map(feature).figure(world);
    let (order, within_m) = match figure {
        Figure::Rectangle { size_m, .. } => {
            (0.0, reach_m.max(f64::from(size_m[0].max(size_m[1])) / 2.0))
        }
        Figure::Dot | Figure::Cross => (0.0, reach_m),
        Figure::Circle { .. } => (1.0, 2.0 * reach_m),
        Figure::Path | Figure::Tie(_) => (2.0, reach_m),
        Figure::Stroke { radius_m } => (3.0, radius_m.max(reach_m)),
        Figure::Frame { width_m, turn_degrees } => {
            let corners = corners(feature.points()[0], [width_m; 2], turn_degrees);
            return encloses(&corners, at).then_some(5.0 + away_m / width_m);
        }
    };
    if away_m <= within_m {
        return Some(order + away_m / within_m);
    }
    let inside = match figure {
        Figure::Circle { diameter_m } => (away_m - diameter_m / 2.0).abs() <= reach_m,
        _ => feature.is_outline() && encloses(feature.points(), at),
    };
    inside.then_some(4.0)
}

/// Of a rectangle, clockwise from the one that is north-west before it is turned.
pub(super) fn corners(centre: Point, size_m: [f64; 2], turn_degrees: f32) -> [Point; 4] {
    let (turn, half) = (heading(f64::from(turn_degrees).to_radians()), 0.5 * Xy::from(size_m));
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|signs| (Xy::from(centre) + turn.rotate(half * Xy::from(signs))).into())
}

fn encloses(outline: &[Point], at: Point) -> bool {
    polygon::contains(&vectors(outline), at.into())
}

fn segments(feature: &Feature) -> impl Iterator<Item = [Point; 2]> {
    let points = feature.points();
    let count = if feature.is_outline() { points.len() } else { points.len().saturating_sub(1) };
    (0..count).map(|index| [points[index], points[(index + 1) % points.len()]])
}

pub(super) fn point_near(feature: &Feature, at: Point, reach_m: f64) -> Option<usize> {
    let distances = feature.points().iter().map(|&point| distance(point, at)).enumerate();
    distances
        .filter(|&(_, away_m)| away_m <= reach_m)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(index, _)| index)
}

/// The index of the point that starts the stretch under `at`, unless `at` is on a point.
pub(super) fn segment_near(feature: &Feature, at: Point, reach_m: f64) -> Option<usize> {
    let index =
        segments(feature).position(|ends| Segment::from(ends).distance(at.into()) <= reach_m);
    index.filter(|_| point_near(feature, at, reach_m).is_none())
}

/// A freehand line with only the points that shape it.
pub(super) fn straightened(line: &[Point], tolerance_m: f64) -> Vec<Point> {
    geo::LineString::from(line.to_vec())
        .simplify(tolerance_m)
        .coords()
        .map(|corner| [corner.x, corner.y])
        .collect()
}

/// What removes the generated building at `at`, and what would put it back by hand.
pub(super) fn generated_building(
    landscape: &Landscape,
    at: Point,
) -> Option<(Demolition, PlacedBuilding)> {
    let found = landscape.built().building_at(at).filter(|building| building.placed.is_none())?;
    let mut by_hand = PlacedBuilding::new(found.at);
    by_hand.turn_degrees = (found.turn_degrees + 180.0).rem_euclid(360.0) - 180.0;
    by_hand.size_m = found.size_m.map(|side_m| side_m.max(2.0));
    by_hand.storeys = found.storeys.max(1);
    by_hand.style.clone_from(&found.style);
    Some((Demolition::new(found.at), by_hand))
}
