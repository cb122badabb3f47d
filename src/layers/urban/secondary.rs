//! A town's secondary roads: what every layout does to lay them and to keep them joined.

use super::shape::TownShape;
use super::site::TownSite;
use crate::grid::plane::{Bounds, Segment, Xy};
use crate::layers::roads::{Carriageway, LandSampler, Network, RoadClass, STEP_M, course_between};
use crate::world::Zone;
use crate::{Progress, Result};

/// A primary road that passes this far outside a town still gets a road to it.
const OUTREACH_M: f64 = 400.0;
/// A dead end shorter than this is no street.
const SHORTEST_STUB_LINKS: usize = 5;

/// Joins the centre to a primary road near by, or else gives it a street along the slope.
pub(in crate::layers) fn lay_high_street(
    site: &TownSite,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let high_street = site.carriageway(RoadClass::Secondary, Zone::Centre);
    let nearest = network
        .nearest_end(primary_links(site, network), site.centre)
        .map(|node| network.nodes[node].at);
    if let Some(road) = nearest
        .filter(|road| (40.0..site.radius_m + OUTREACH_M).contains(&road.distance(site.centre)))
    {
        for part in course_between([site.centre, road], high_street, ground, network, progress)? {
            network.lay(&part, high_street);
        }
    }
    if network.nearest_node(site.centre, 45.0).is_none() {
        network.lay(&along_the_slope(site, ground), high_street);
    }
    Ok(())
}

fn primary_links(site: &TownSite, network: &Network) -> Vec<usize> {
    let mut links = network.links_in(site.bounds().grown(OUTREACH_M));
    links.retain(|&link| network.links[link].way.class == RoadClass::Primary);
    links
}

/// Of the links from `first_link` on, removes those that cannot be reached from the town's primary
/// road or, if it has none, from its centre.
pub(in crate::layers) fn keep_connected(
    site: &TownSite,
    shape: &dyn TownShape,
    first_link: usize,
    network: &mut Network,
) {
    // A road to the town may swing wide of the box that its ends lie in.
    let own = (first_link..network.links.len()).map(|link| network.line(link).0);
    let own: Vec<Xy> = own.chain(site.bounds().grown(OUTREACH_M).corners()).collect();
    let mut primary = primary_links(site, network);
    primary.retain(|&link| shape.holds_road(network.line(link), site.radius_m));
    let roots = match primary.is_empty() {
        true => {
            network.nearest_end(network.links_in(site.bounds()), site.centre).into_iter().collect()
        }
        false => primary.iter().map(|&link| network.links[link].ends[0]).collect(),
    };
    let reached = network.reachable(roots, Bounds::of(&own).grown(STEP_M));
    for link in first_link..network.links.len() {
        if !reached.contains(&network.links[link].ends[0]) {
            network.remove(link);
        }
    }
}

/// The parts of a course that keep to dry, gentle ground, or cross a river by the short way.
pub(in crate::layers) fn passable(
    site: &TownSite,
    course: &[Xy],
    way: Carriageway,
    ground: &LandSampler,
) -> Vec<Vec<Xy>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Passage {
        Good,
        Steep,
        Wet,
    }
    /// A steep step this short is cut through.
    const CUT_POINTS: usize = 3;
    const WIDEST_BRIDGED_M: f64 = 130.0;
    let margin_m = way.half_width_m + 2.5;
    let passage = |i: usize| {
        let direction =
            Segment(course[i.max(1) - 1], course[(i + 1).min(course.len() - 1)]).direction();
        match (ground.dry(course[i], margin_m), site.takes_street(course[i], direction, ground)) {
            (true, true) => Passage::Good,
            (true, false) if !ground.near_river(course[i], margin_m + 15.0) => Passage::Steep,
            _ => Passage::Wet,
        }
    };
    let marked: Vec<(Xy, Passage)> = (0..course.len()).map(|i| (course[i], passage(i))).collect();
    let spans: Vec<_> = marked.chunk_by(|a, b| a.1 == b.1).collect();
    let mut parts = vec![Vec::new()];
    for (i, span) in spans.iter().enumerate() {
        let inner = i > 0 && i + 1 < spans.len();
        let bridged = || {
            let chord = Segment(spans[i - 1][spans[i - 1].len() - 1].0, spans[i + 1][0].0);
            let square = ground.reaches(chord.bounds()).any(|reach| {
                chord.crossing(reach.line).is_some()
                    && chord.direction().dot(reach.line.direction()).abs() < 0.45
                    && chord.length()
                        < (2.0 * (reach.half_width_m + margin_m) + 45.0).min(WIDEST_BRIDGED_M)
            });
            square
                && span
                    .iter()
                    .all(|(place, _)| ground.map.holds(*place) && !ground.still_water(*place))
        };
        let kept = match span[0].1 {
            Passage::Good => true,
            Passage::Steep => inner && span.len() <= CUT_POINTS,
            Passage::Wet => {
                inner
                    && spans[i - 1][0].1 == Passage::Good
                    && spans[i + 1][0].1 == Passage::Good
                    && bridged()
            }
        };
        match parts.last_mut() {
            Some(part) if kept => part.extend(span.iter().map(|(place, _)| place)),
            _ => parts.push(Vec::new()),
        }
    }
    parts.retain(|part| part.len() > 2);
    parts
}

/// A street through the centre that keeps to the contour, for a town with no road of its own.
fn along_the_slope(site: &TownSite, ground: &LandSampler) -> Vec<Xy> {
    let level = ground.rise(site.centre).perp().normalize_or(Xy::X);
    let [mut course, onward] = [level, -level].map(|mut direction| {
        let mut half = vec![site.centre];
        for _ in 0..((site.zone_ends_m()[1] * 1.15).min(0.9 * site.radius_m) / STEP_M) as usize {
            let place = half[half.len() - 1];
            let rise = ground.rise(place);
            direction = (direction - rise * rise.dot(direction) * 2.0).normalize_or(direction);
            let next = place + direction * STEP_M;
            if !ground.dry(next, 8.0)
                || !site.takes_street(next, direction, ground)
                || direction.dot(level).abs() < 0.4
            {
                break;
            }
            half.push(next);
        }
        half
    });
    course.reverse();
    course.extend(&onward[1..]);
    course
}

/// Removes the town's dead ends that are too short to build on.
pub(in crate::layers) fn prune_stubs(site: &TownSite, network: &mut Network) {
    for link in network.links_in(site.bounds()) {
        for end in network.links[link].ends {
            if network.nodes[end].links != [link] {
                continue;
            }
            let stub: Vec<_> = network.follow(end, link).take(SHORTEST_STUB_LINKS).collect();
            let own =
                stub.iter().all(|(link, _)| network.links[*link].way.town == Some(site.town.id));
            if own
                && stub.len() < SHORTEST_STUB_LINKS
                && network.nodes[stub[stub.len() - 1].1].links.len() > 2
            {
                stub.into_iter().for_each(|(link, _)| network.remove(link));
            }
        }
    }
}
