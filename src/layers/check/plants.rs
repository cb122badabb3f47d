//! Plants keep out of water, roads and buildings, and within their species' limits.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::buildings::Footprints;
use super::{RoadIndex, Subject, fault};
use crate::grid::plane::{Bounds, Xy, polygon};
use crate::grid::slope::rise_at;
use crate::layers::{Finding, Plant};

const TILE_M: f64 = 250.0;
/// A world with more tiles than this, about 12 km square, is checked on an even sample of them.
const MAX_TILES: f64 = 2304.0;
/// Slope depends on the distance that it is measured over, so its limit is given this tolerance.
const SLOPE_TOLERANCE_DEGREES: f64 = 5.0;
const ELEVATION_TOLERANCE_M: f64 = 3.0;

/// The first misplaced plant of each tile.
pub(super) fn misplaced(
    subject: &Subject,
    roads: &RoadIndex,
    footprints: &Footprints,
) -> Vec<Finding> {
    let size = Xy::from(subject.world.size_m);
    let counts = (size / TILE_M).ceil();
    let stride = (counts.element_product() / MAX_TILES).sqrt().ceil() as usize;
    let mut tiles: BTreeSet<[u32; 2]> = BTreeSet::new();
    for row in (0..counts.y as u32).step_by(stride) {
        tiles.extend((0..counts.x as u32).step_by(stride).map(|column| [column, row]));
    }
    // Wherever a road runs or a town stands is always looked at.
    tiles.extend(roads.pieces.iter().map(|(line, _)| (line.0 / TILE_M).as_uvec2().to_array()));
    let by_hand: BTreeSet<[u64; 2]> =
        subject.world.plants.iter().map(|plant| plant.at.map(f64::to_bits)).collect();
    // Plants take most of a check's time, so they alone move the bar.
    let (tiles, begun) = (Vec::from_iter(tiles), AtomicUsize::new(0));
    subject.each(&tiles, |tile| {
        subject
            .progress
            .report(begun.fetch_add(1, Ordering::Relaxed) as f32 / tiles.len() as f32)
            .ok()?;
        let min = Xy::from(tile.map(f64::from)) * TILE_M;
        (subject.plants)(Bounds { min, max: (min + TILE_M).min(size).max(min) }).iter().find_map(
            |plant| {
                let place = Xy::new(plant.x_m, plant.y_m);
                let wild = !by_hand.contains(&[plant.x_m, plant.y_m].map(f64::to_bits));
                let problem = obstacle(subject, place, roads, footprints)
                    .or_else(|| beyond_limits(subject, plant).filter(|_| wild))?;
                let name = &subject.species[usize::from(plant.species)].name;
                Some(fault(place, format!("a plant ({name}) stands {problem}")))
            },
        )
    })
}

fn obstacle(
    subject: &Subject,
    place: Xy,
    roads: &RoadIndex,
    footprints: &Footprints,
) -> Option<&'static str> {
    let here = Bounds::around(place, 0.0);
    if (subject.water)(place).is_some() {
        Some("in water")
    } else if roads.near(here).any(|(line, road)| line.distance(place) < road.half_width_m()) {
        Some("on a road")
    } else {
        footprints
            .near(here)
            .any(|(_, outline)| polygon::contains(outline, place))
            .then_some("in a building")
    }
}

fn beyond_limits(subject: &Subject, plant: &Plant) -> Option<&'static str> {
    let (species, place) =
        (&subject.species[usize::from(plant.species)], Xy::new(plant.x_m, plant.y_m));
    let [low_m, high_m] = species.elevation_m.map(f64::from);
    let outside = |height_m: f64| {
        height_m < low_m - ELEVATION_TOLERANCE_M || height_m > high_m + ELEVATION_TOLERANCE_M
    };
    let world = subject.world;
    let is_diked =
        || world.survey.as_ref().is_some_and(|it| it.is_dry_at(place.into(), world.size_m));
    if outside(plant.z_m.into()) && outside((subject.natural_height)(place)) && !is_diked() {
        return Some("outside its elevation band");
    }
    let steepest = libm::tan(
        (f64::from(species.max_slope_degrees) + SLOPE_TOLERANCE_DEGREES).min(89.0).to_radians(),
    );
    let slope = |height: &dyn Fn(Xy) -> f64, reach_m: f64| rise_at(height, place, reach_m).length();
    // A ledge on a steep hillside is fair ground, and so is a small bank on a gentle one.
    let too_steep = slope(subject.natural_height, 8.0) > steepest
        && slope(subject.height, 2.0) > steepest
        && (subject.cell_slope)(place) > steepest;
    too_steep.then_some("on ground too steep for it")
}
