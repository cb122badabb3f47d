//! Roads keep their grade, lie on the ground, bridge all water and form one network in each town.

use std::collections::{BTreeMap, BTreeSet};

use super::{RoadIndex, Subject, fault};
use crate::grid::plane::{Xy, flat, polygon, vectors};
use crate::layers::{Finding, RoadClass, RoadLine};

/// The ground may be this far from the deck of a road that is no bridge.
const TOLERANCE_M: f64 = 0.5;

/// Places along a road's centre line, about `step_m` apart, with the deck's height at each.
fn stations(road: &RoadLine, step_m: f64) -> impl Iterator<Item = (Xy, f64)> + '_ {
    road.pieces().flat_map(move |(line, [from_m, to_m])| {
        line.samples(step_m)
            .map(move |place| (place, from_m + (to_m - from_m) * line.nearest(place)))
    })
}

pub(super) fn too_steep(subject: &Subject) -> Vec<Finding> {
    subject.each(&subject.built.roads, |road| {
        road.pieces().find_map(|(line, [from_m, to_m])| {
            let grade = (to_m - from_m).abs() / line.length().max(1e-6);
            let message = || {
                format!(
                    "a {} road climbs at {:.1}%, past its limit of {:.1}%",
                    road.class.name(),
                    100.0 * grade,
                    100.0 * road.max_grade
                )
            };
            (grade > f64::from(road.max_grade)).then(|| fault(line.0, message()))
        })
    })
}

pub(super) fn off_the_ground(subject: &Subject) -> Vec<Finding> {
    subject.each(&subject.built.roads, |road| {
        stations(road, 3.0).find_map(|(place, deck_m)| {
            let above_m = (subject.height)(place) - deck_m;
            let side = if above_m > 0.0 { "above" } else { "below" };
            let is_off = above_m > TOLERANCE_M || (above_m < -TOLERANCE_M && !road.bridge);
            is_off.then(|| {
                fault(
                    place,
                    format!(
                        "the ground is {:.1} m {side} the deck of a {} road",
                        above_m.abs(),
                        road.class.name()
                    ),
                )
            })
        })
    })
}

pub(super) fn in_water(subject: &Subject) -> Vec<Finding> {
    subject.each(&subject.built.roads, |road| {
        stations(road, 1.0).find_map(|(place, deck_m)| match (subject.water)(place)? {
            _ if !road.bridge => Some(fault(place, "a road crosses water without a bridge")),
            level_m => (deck_m <= level_m)
                .then(|| fault(place, "a bridge is under the highest season's water")),
        })
    })
}

/// Two roads may cross only where both have a point, and so one height.
pub(super) fn unjoined_crossings(subject: &Subject, roads: &RoadIndex) -> Vec<Finding> {
    subject.each(&roads.pieces, |&(line, _)| {
        roads.near(line.bounds()).find_map(|(other, _)| {
            let joined = [other.0, other.1].iter().any(|&end| end == line.0 || end == line.1);
            let first = line.0.to_array() < other.0.to_array();
            let share = line.crossing(other).filter(|_| !joined && first)?;
            Some(fault(line.at(share), "two roads cross without a junction"))
        })
    })
}

/// A town's streets must all lead to a primary road if one enters the town, and else to each other.
pub(super) fn cut_off_streets(subject: &Subject) -> Vec<Finding> {
    let roads = &subject.built.roads;
    let parts = connected_parts(roads);
    let primary = || roads.iter().zip(&parts).filter(|(road, _)| road.class == RoadClass::Primary);
    subject.each(&subject.world.towns, |town| {
        let streets: Vec<_> =
            roads.iter().zip(&parts).filter(|(road, _)| road.town == Some(town.id)).collect();
        let districts = subject.built.districts.iter().filter(|district| district.town == town.id);
        let outlines: Vec<_> = districts.map(|district| vectors(&district.outline)).collect();
        let within = |point: &[f64; 3]| {
            flat(*point).distance(town.centre.into()) < town.diameter_m
                && outlines.iter().any(|outline| polygon::contains(outline, flat(*point)))
        };
        let entered = primary().any(|(road, _)| road.points.iter().any(within));
        let own = streets.first().map(|(_, part)| **part).filter(|_| !entered);
        let served: BTreeSet<usize> = primary().map(|(_, &part)| part).chain(own).collect();
        let (street, _) = streets.iter().find(|(_, part)| !served.contains(part))?;
        let rest = if entered { "its primary road" } else { "the rest of the town" };
        Some(fault(
            flat(street.points[0]),
            format!("a street of {} does not connect to {rest}", town.name),
        ))
    })
}

/// For each road, a number that it shares with all the roads that it leads to, by union-find on their ends.
fn connected_parts(roads: &[RoadLine]) -> Vec<usize> {
    fn root(parents: &mut [usize], mut road: usize) -> usize {
        while parents[road] != road {
            parents[road] = parents[parents[road]];
            road = parents[road];
        }
        road
    }
    let mut parents: Vec<usize> = (0..roads.len()).collect();
    let mut first_at = BTreeMap::new();
    for (i, road) in roads.iter().enumerate() {
        for end in [road.points[0], road.points[road.points.len() - 1]] {
            let other = *first_at.entry(end.map(f64::to_bits)).or_insert(i);
            let own = root(&mut parents, i);
            parents[own] = root(&mut parents, other);
        }
    }
    (0..roads.len()).map(|road| root(&mut parents, road)).collect()
}
