//! Tertiary streets, grown from the larger roads of a district.
//!
//! A proposed street follows its district's pattern for a block's length. It is dropped if it is
//! too short, meets a road too sharply or runs too close beside one; it ends on any road that it
//! reaches, snapping to a junction near by. Each street that is built proposes more from its end.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use super::Draws;
use super::site::{TownSite, Towns, Ward};
use crate::grid::plane::{Bounds, Segment, Xy, heading, line};
use crate::layers::roads::{LandSampler, Network, RoadClass, STEP_M};
use crate::world::{StreetPattern, ZoneStyle};

/// The cosine of the sharpest angle at which streets meet: 48 degrees.
const SHARPEST: f64 = 0.67;
/// Parallel streets keep this share of a block between them.
const CLOSEST: f64 = 0.7;
/// A street runs on to this many block lengths if it then meets a road.
const OVERRUN: f64 = 1.6;
/// A street whose end comes this near to a road's edge joins it.
const REACH_M: f64 = 7.0;

struct Grower<'a> {
    towns: &'a Towns<'a>,
    site: &'a TownSite<'a>,
    ward: &'a Ward,
    style: &'a ZoneStyle,
    ground: &'a LandSampler<'a>,
}

/// A street that passed every rule.
struct Street {
    course: Vec<Xy>,
    /// The node that it ends on, if it met a road.
    end: Option<usize>,
}

/// Grows the streets of the district with this index.
pub(in crate::layers) fn grow(
    towns: &Towns,
    ward: usize,
    ground: &LandSampler,
    network: &mut Network,
) {
    let ward = &towns.wards[ward];
    let site = &towns.sites[ward.town];
    let grower = Grower { towns, site, ward, style: towns.template(ward), ground };
    let way = site.carriageway(RoadClass::Tertiary, ward.zone);
    let mut seeds = network.links_in(Bounds::of(&ward.outline).grown(STEP_M));
    seeds.sort_by_key(|&link| network.links[link].way.class);
    let stride = (grower.style.block_m[1] / 22.0).round().max(1.0) as usize;
    let mut seeds: VecDeque<usize> = seeds.into_iter().step_by(stride).collect();
    while let Some(seed) = seeds.pop_front() {
        let (node, across) =
            (network.snapped(network.links[seed].ends[0]), network.line(seed).direction().perp());
        let mut proposals = VecDeque::from([(node, across), (node, -across)]);
        while let Some((from, toward)) = proposals.pop_front() {
            let Some(Street { course, end }) = grower.propose(from, toward, network) else {
                continue;
            };
            let first_link = network.links.len();
            let last = network.add(&course, [Some(from), end], way);
            seeds.extend((first_link..network.links.len()).step_by(stride));
            let ahead = Segment(course[course.len() - 2], course[course.len() - 1]).direction();
            let draws = Draws::at(site.key, course[course.len() - 1]);
            // Winding quarters have more forks than crossroads.
            let skipped = if grower.style.pattern == StreetPattern::Irregular {
                draws.count("skip", [0, 3])
            } else {
                3
            };
            let onward = [ahead, ahead.perp(), -ahead.perp()]
                .into_iter()
                .zip(0..)
                .filter(|(_, i)| *i != skipped);
            proposals.extend(
                onward
                    .take(if end.is_some() { 1 } else { 3 })
                    .map(|(direction, _)| (last, direction)),
            );
        }
    }
}

impl Grower<'_> {
    /// The direction of the long side of the blocks at a place.
    fn grain(&self, place: Xy) -> Xy {
        let size_m = self.style.block_m[0];
        let sway = |name: &str| {
            let draws = Draws(self.site.key.named(name));
            libm::sin(
                place.dot(heading(draws.unit("way") * TAU)) / size_m
                    * draws.between("pace", [1.3, 2.4])
                    + draws.unit("phase") * TAU,
            )
        };
        match self.style.pattern {
            StreetPattern::Grid => self.ward.axis,
            StreetPattern::Radial => (place - self.site.centre)
                .normalize_or(self.ward.axis)
                .rotate(heading(0.1 * sway("a"))),
            StreetPattern::Irregular => {
                let (axis, swing) = self.site.shape.street_grain(place, self.ward);
                axis.rotate(heading(swing * (sway("a") + sway("b") + sway("c"))))
            }
        }
    }

    /// The pattern's direction that is nearest to `toward`, and whether it is along the grain.
    fn steer(&self, place: Xy, toward: Xy) -> (Xy, bool) {
        let mut grain = self.grain(place);
        let rise = self.site.shape.street_rise(place, self.ground);
        // On a hillside the pattern gives way to the contours.
        let hold = ((rise.length() - 0.1) / 0.1).clamp(0.0, 1.0);
        if hold > 0.0 {
            let contour = rise.perp().normalize();
            grain = (grain * grain.dot(contour).signum()).lerp(contour, hold).normalize_or(grain);
        }
        let along = grain.dot(toward).abs() >= grain.perp_dot(toward).abs();
        let axis = if along { grain } else { grain.perp() };
        (axis * axis.dot(toward).signum(), along)
    }

    fn propose(&self, from: usize, toward: Xy, network: &Network) -> Option<Street> {
        let start = network.nodes[from].at;
        if !self.site.shape.is_in_ward(start + toward * 2.5 * STEP_M, self.ward, self.towns) {
            return None;
        }
        let (mut direction, along) = self.steer(start + toward * STEP_M, toward);
        if too_sharp(from, direction, network) {
            return None;
        }
        let [length_m, spacing_m] =
            if along { self.style.block_m } else { [self.style.block_m[1], self.style.block_m[0]] };
        let steps = (length_m
            * Draws::at(self.site.key, start + direction * STEP_M).between("length", [0.88, 1.15])
            / STEP_M) as usize;
        let widest_m = network.nodes[from]
            .links
            .iter()
            .map(|&link| network.links[link].way.half_width_m)
            .fold(0.0, f64::max);
        let clear_of_start = ((widest_m + REACH_M) * 1.4 / STEP_M).ceil() as usize;
        let (mut course, mut crowded_at) = (vec![start], Vec::new());
        for step in 1..=(steps as f64 * OVERRUN) as usize {
            let last = course[step - 1];
            direction = (direction + self.steer(last, direction).0).normalize_or(direction);
            let place = last + direction * STEP_M;
            if step % 3 == 2 && crowded(place, direction, CLOSEST * spacing_m, network) {
                crowded_at.push(step);
                if crowded_at.len() > 1 + steps / 14 {
                    break;
                }
            }
            let in_town = step % 2 == 1
                || self.towns.ward_at(place).is_some_and(|ward| ward.town == self.ward.town);
            if !in_town
                || !self.ground.dry(place, self.style.street_width_m / 2.0 + 4.0)
                || !self.site.takes_street(place, direction, self.ground)
            {
                break;
            }
            course.push(place);
            if step >= clear_of_start && network.nearest_node(place, REACH_M).is_some() {
                // Only a long street may run close beside another for a while.
                return self.join(course, from, network).filter(|_| crowded_at.len() <= step / 11);
            }
        }
        // A dead end stops short of any street that it would crowd.
        course.truncate(crowded_at.first().map_or(usize::MAX, |step| step - 1).min(steps + 1));
        let open =
            line::segments(&course).all(|piece| network.first_crossed(piece, &[from]).is_none());
        (open && course.len() > clear_of_start.max(steps * 2 / 3))
            .then_some(Street { course, end: None })
    }

    /// Bends a course to end on the road that it has come near.
    fn join(&self, mut course: Vec<Xy>, from: usize, network: &Network) -> Option<Street> {
        let direction = Segment(course[course.len() - 2], course[course.len() - 1]).direction();
        let ahead = course[course.len() - 1] + direction * REACH_M;
        let end = network.snapped(network.nearest_node(ahead, 2.0 * REACH_M)?);
        let target = network.nodes[end].at;
        let last = course[course.len() - 1];
        course.push(last + direction * (target - last).dot(direction).max(1.0));
        let (miss, count) = (target - course[course.len() - 1], (course.len() - 1) as f64);
        course.iter_mut().enumerate().for_each(|(i, place)| *place += miss * i as f64 / count);
        let course = line::resampled(&course, STEP_M);
        let sound = end != from
            && line::length(&course) > 0.5 * self.style.block_m[1].min(self.style.block_m[0])
            && !too_sharp(end, Segment(target, course[course.len() - 2]).direction(), network)
            && course
                .iter()
                .all(|&place| self.ground.dry(place, self.style.street_width_m / 2.0 + 1.5))
            && line::segments(&course)
                .all(|piece| network.first_crossed(piece, &[from, end]).is_none());
        sound.then_some(Street { course, end: Some(end) })
    }
}

/// Whether a street leaving a node in a direction would make too sharp an angle with another.
fn too_sharp(node: usize, direction: Xy, network: &Network) -> bool {
    let leaving = |&link: &usize| {
        Segment(network.nodes[node].at, network.nodes[network.links[link].other(node)].at)
            .direction()
    };
    network.nodes[node].links.iter().any(|link| leaving(link).dot(direction) > SHARPEST)
}

/// Whether a road runs the same way within a distance to either side.
fn crowded(place: Xy, direction: Xy, within_m: f64, network: &Network) -> bool {
    let probe = Segment(place - direction.perp() * within_m, place + direction.perp() * within_m);
    network.links_near(probe.bounds()).any(|link| {
        let line = network.line(link);
        probe.crossing(line).is_some() && line.direction().dot(direction).abs() > 0.78
    })
}
