//! From the flat network to finished roads: bridges, heights, and lines split where they should be.

use super::{LandSampler, Network, RoadClass, RoadLine, profile};
use crate::grid::plane::flat;
use crate::layers::finding::Finding;

/// An embankment that would be higher becomes a viaduct.
const HIGHEST_FILL_M: f64 = 12.0;
/// A deeper cutting or higher viaduct is built, but reported.
const NOTABLE_WORKS_M: f64 = 25.0;
/// Two bridges with no more than this many links between them become one.
const SHORTEST_CAUSEWAY_LINKS: usize = 2;

/// The finished roads, and for each link of the network whether it is part of a bridge.
pub(crate) fn finish(
    network: &Network,
    ground: &LandSampler,
    findings: &mut Vec<Finding>,
) -> (Vec<RoadLine>, Vec<bool>) {
    let mut floors_m = vec![f64::NEG_INFINITY; network.nodes.len()];
    for (floor, node) in floors_m.iter_mut().zip(&network.nodes) {
        if let Some(widest_m) =
            node.links.iter().map(|&link| network.links[link].way.half_width_m).reduce(f64::max)
        {
            *floor = ground.flood_line(node.at, widest_m);
        }
    }
    let mut bridged = vec![false; network.links.len()];
    let standing = || (0..network.links.len()).filter(|&link| !network.links[link].removed);
    for link in standing() {
        if let Some(deck_m) = lowest_deck_over_water(network, link, ground) {
            bridged[link] = true;
            network.links[link]
                .ends
                .iter()
                .for_each(|&end| floors_m[end] = floors_m[end].max(deck_m));
        }
    }
    let decks_m = profile::solve(network, ground, &floors_m);
    for link in standing() {
        bridged[link] |= network.links[link]
            .ends
            .iter()
            .all(|&end| decks_m[end] - ground.height(network.nodes[end].at) > HIGHEST_FILL_M);
    }
    join_bridges(network, &mut bridged);
    let roads = lines(network, &decks_m, &bridged, ground);
    findings.extend(roads.iter().filter_map(|road| notable_works(road, ground)));
    (roads, bridged)
}

/// The least height of a link's deck, if any of its width is over water.
fn lowest_deck_over_water(network: &Network, link: usize, ground: &LandSampler) -> Option<f64> {
    /// From the highest water to the deck, over a brook; wide water gets up to `EXTRA_M` more.
    const CLEARANCE_M: f64 = 1.0;
    const EXTRA_M: f64 = 2.4;
    let (line, half_width_m) = (network.line(link), network.links[link].way.half_width_m);
    let reach_m = half_width_m + 0.5;
    let rivers = ground
        .reaches(line.bounds().grown(reach_m))
        .filter(|reach| reach.line.gap(line) < reach.half_width_m + reach_m)
        .map(|reach| reach.level_m + CLEARANCE_M + (reach.half_width_m / 7.0).min(EXTRA_M));
    let side = line.direction().perp() * half_width_m;
    let places = line.samples(2.0).flat_map(|place| [place - side, place, place + side]);
    let still =
        places.filter(|&place| ground.still_water(place)).filter_map(|place| ground.water(place));
    // A river's mouth, or a pool small enough to lie between the survey's samples, shows only in the exact answer.
    let pools = line.samples(1.0).filter_map(|place| ground.nature.water_at(place.into()));
    let pools = pools.map(|level| f64::from(level) + CLEARANCE_M);
    rivers
        .chain(still.map(|level| level + CLEARANCE_M + EXTRA_M / 2.0))
        .chain(pools)
        .reduce(f64::max)
}

fn join_bridges(network: &Network, bridged: &mut [bool]) {
    for link in 0..bridged.len() {
        for end in network.links[link].ends {
            let (true, &[a, b]) = (bridged[link], &network.nodes[end].links[..]) else { continue };
            let onward: Vec<usize> = network
                .follow(end, a + b - link)
                .take(SHORTEST_CAUSEWAY_LINKS + 1)
                .map(|(next, _)| next)
                .collect();
            if let Some(gap) = onward.iter().position(|&next| bridged[next]) {
                onward[..gap].iter().for_each(|&between| bridged[between] = true);
            }
        }
    }
}

/// Chains links into lines that end at junctions, at bridge ends and where the road changes.
fn lines(
    network: &Network,
    decks_m: &[f64],
    bridged: &[bool],
    ground: &LandSampler,
) -> Vec<RoadLine> {
    let alike = |a: usize, b: usize| {
        network.links[a].way == network.links[b].way && bridged[a] == bridged[b]
    };
    let mut used: Vec<bool> = network.links.iter().map(|link| link.removed).collect();
    let mut roads = Vec::new();
    for (first, link) in network.links.iter().enumerate() {
        if std::mem::replace(&mut used[first], true) {
            continue;
        }
        let mut nodes = Vec::new();
        for from in [link.ends[1], link.ends[0]] {
            nodes.reverse();
            for (next, node) in network.follow(from, first) {
                if next != first
                    && (!alike(first, next) || std::mem::replace(&mut used[next], true))
                {
                    break;
                }
                nodes.push(node);
            }
        }
        let places = || nodes.iter().map(|&node| network.nodes[node].at);
        let (way, bridge) = (link.way, bridged[first]);
        roads.push(RoadLine {
            points: places()
                .zip(&nodes)
                .map(|(place, &node)| [place.x, place.y, decks_m[node]])
                .collect(),
            class: way.class,
            width_m: (2.0 * way.half_width_m) as f32,
            bridge,
            max_grade: way.max_grade,
            paved: way.paved,
            colour: way.colour,
            town: way.town,
            bed_m: places().filter(|_| bridge).map(|place| ground.height(place) as f32).collect(),
            pier_water_m: [nodes[0], nodes[nodes.len() - 1]]
                .map(|end| &network.nodes[end])
                .iter()
                .filter(|end| bridge && end.links.len() == 1)
                .find_map(|end| ground.nature.water_at(end.at.into())),
            trims_m: [0.0; 2],
        });
    }
    roads
}

fn notable_works(road: &RoadLine, ground: &LandSampler) -> Option<Finding> {
    let depths =
        road.points.iter().map(|&point| (flat(point), ground.height(flat(point)) - point[2]));
    let (place, depth_m) = depths.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let works = if depth_m > 0.0 { "cutting" } else { "viaduct" };
    (road.class == RoadClass::Primary && depth_m.abs() > NOTABLE_WORKS_M && !ground.still_water(place)).then(|| {
        let message = format!(
            "a road needs a {works} of {:.0} m to keep to {:.0}%. Draw it over gentler ground, or raise its `max_grade`",
            depth_m.abs(),
            100.0 * road.max_grade
        );
        Finding::not_honoured(place.into(), message)
    })
}
