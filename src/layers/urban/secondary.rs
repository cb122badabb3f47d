//! A town's secondary roads: along its district borders, and out to the primary road.

use super::districts::Border;
use super::site::Site;
use crate::grid::plane::{Bounds, Segment, Xy, line};
use crate::layers::roads::{
    Carriageway, LandSampler, Network, RoadClass, STEP_M, course_between, square_crossings,
};
use crate::world::Zone;
use crate::{Progress, Result};

/// A primary road that passes this far outside a town still gets a road to it.
const OUTREACH_M: f64 = 400.0;
/// A dead end shorter than this is no street.
const SHORTEST_STUB_LINKS: usize = 5;

/// Lays the high street and the roads on the borders.
pub(super) fn lay(
    site: &Site,
    borders: &[Border],
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let first_link = network.links.len();

    lay_high_street(site, ground, network, progress)?;
    let main_roads = network.links.len();
    for border in borders {
        let way = site.carriageway(RoadClass::Secondary, border.zone);
        let mut course = line::resampled(&border.line, STEP_M);
        line::relax(&mut course, 10, |_, _, _| true);
        if !shadows_main_road(&course, network, first_link..main_roads) {
            for part in
                passable(site, &square_crossings(&course, way.half_width_m, ground), way, ground)
            {
                network.lay(&part, way);
            }
        }
    }
    keep_connected(site, first_link, network);
    Ok(())
}

/// Joins the centre to a primary road near by, or else gives it a street along the slope.
pub(super) fn lay_high_street(
    site: &Site,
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

fn primary_links(site: &Site, network: &Network) -> Vec<usize> {
    let mut links = network.links_in(site.bounds().grown(OUTREACH_M));
    links.retain(|&link| network.links[link].way.class == RoadClass::Primary);
    links
}

/// Of the links from `first_link` on, removes those that cannot be reached from the town's primary
/// road or, if it has none, from its centre.
pub(super) fn keep_connected(site: &Site, first_link: usize, network: &mut Network) {
    // A road to the town may swing wide of the box that its ends lie in.
    let own = (first_link..network.links.len()).map(|link| network.line(link).0);
    let own: Vec<Xy> = own.chain(site.bounds().grown(OUTREACH_M).corners()).collect();
    let mut primary = primary_links(site, network);
    primary.retain(|&link| match &site.form {
        Some(form) => form.radius_m(network.line(link).0) < 1.03 * site.radius_m,
        None => network.line(link).distance(site.centre) < site.radius_m,
    });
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

/// Whether a course mostly runs beside a primary road or the high street, which then serves for it.
fn shadows_main_road(
    course: &[Xy],
    network: &Network,
    high_street: std::ops::Range<usize>,
) -> bool {
    const BESIDE_M: f64 = 42.0;
    let beside = |piece: &Segment| {
        network.links_near(Bounds::around(piece.0, BESIDE_M)).any(|link| {
            let line = network.line(link);
            let main =
                network.links[link].way.class == RoadClass::Primary || high_street.contains(&link);
            main && line.distance(piece.0) < BESIDE_M
                && line.direction().dot(piece.direction()).abs() > 0.8
        })
    };
    2 * line::segments(course).filter(beside).count() > course.len()
}

/// The parts of a course that keep to dry, gentle ground, or cross a river by the short way.
pub(super) fn passable(
    site: &Site,
    course: &[Xy],
    way: Carriageway,
    ground: &LandSampler,
) -> Vec<Vec<Xy>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Going {
        Good,
        Steep,
        Wet,
    }
    /// A steep step this short is cut through.
    const CUT_POINTS: usize = 3;
    const WIDEST_BRIDGED_M: f64 = 130.0;
    let margin_m = way.half_width_m + 2.5;
    let going = |i: usize| {
        let direction =
            Segment(course[i.max(1) - 1], course[(i + 1).min(course.len() - 1)]).direction();
        match (ground.dry(course[i], margin_m), site.takes_street(course[i], direction, ground)) {
            (true, true) => Going::Good,
            (true, false) if !ground.near_river(course[i], margin_m + 15.0) => Going::Steep,
            _ => Going::Wet,
        }
    };
    let marked: Vec<(Xy, Going)> = (0..course.len()).map(|i| (course[i], going(i))).collect();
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
            Going::Good => true,
            Going::Steep => inner && span.len() <= CUT_POINTS,
            Going::Wet => {
                inner
                    && spans[i - 1][0].1 == Going::Good
                    && spans[i + 1][0].1 == Going::Good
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
fn along_the_slope(site: &Site, ground: &LandSampler) -> Vec<Xy> {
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
pub(super) fn prune_stubs(site: &Site, network: &mut Network) {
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
