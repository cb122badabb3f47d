//! Primary roads: from a drawn line, or from two towns, to a smooth course in the network.

use super::route::{CostSurface, RouteRequest};
use super::{Carriageway, LandSampler, Network, RoadClass, RoadMethods, STEP_M, square_crossings};
use crate::grid::plane::{Buckets, Segment, Xy, line, vectors};
use crate::layers::finding::Finding;
use crate::layers::nature::Nature;
use crate::world::{Link, Road, Town};
use crate::{Progress, Result};

const COLOUR: [u8; 3] = [142, 133, 118];
/// A line drawn to within this distance of a road is meant to join it.
const JOIN_M: f64 = 45.0;
/// No bridge over a lake or the sea is longer.
const LONGEST_BRIDGE_M: f64 = 600.0;
/// A longer line is searched in parts, so that the grid stays fine.
const LONGEST_LEG_M: f64 = 4000.0;
const HAIRPIN_RADIUS_M: f64 = 10.0;

/// The declarations that primary roads are made from.
#[derive(Clone, PartialEq)]
pub(crate) struct RoadInputs {
    pub roads: Vec<Road>,
    pub links: Vec<Link>,
    /// Those that the links name.
    pub towns: Vec<Town>,
}

/// Gives the middle of the town with an id.
pub(super) type TownCentre<'a> = &'a dyn Fn(u32) -> Option<Xy>;

/// Lays every drawn road, then a road for every link, each by the cheapest way near its line.
pub(crate) fn lay_primary_roads(
    inputs: &RoadInputs,
    ground: &LandSampler,
    centre: TownCentre,
    findings: &mut Vec<Finding>,
    progress: &Progress,
) -> Result<Network> {
    let mut wanted: Vec<(String, Road, bool)> =
        inputs.roads.iter().map(|road| (format!("road {}", road.id), road.clone(), true)).collect();
    for link in &inputs.links {
        let towns = link.towns.iter().filter_map(|name| Town::named(name, &inputs.towns));
        let ends = towns.map(|town| centre(town.id).map_or(town.centre, Into::into));
        wanted.push((
            format!("the road from {} to {}", link.towns[0], link.towns[1]),
            Road::new(ends.collect()),
            false,
        ));
    }
    let mut network = Network::new(ground.methods.spacing);
    for (i, (name, road, drawn)) in wanted.iter().enumerate() {
        progress.report(i as f32 / wanted.len() as f32)?;
        let mut report = |at: Xy, what: &str| {
            findings.push(Finding::not_honoured(at.into(), format!("{name} {what}")))
        };
        let mut line = line::resampled(&vectors(&road.points), 4.0 * STEP_M);
        let Some(&first) = line.first() else { continue };
        line.retain(|&place| ground.map.holds(place));
        if line::length(&line) < 2.0 * STEP_M {
            report(first, "is too short, or off the map. Draw it longer");
            continue;
        }
        for end in [0, line.len() - 1] {
            line[end] = network
                .nearest_node(line[end], JOIN_M)
                .map_or(line[end], |node| network.nodes[node].at);
        }
        let way = Carriageway {
            class: RoadClass::Primary,
            half_width_m: f64::from(road.width_m) / 2.0,
            max_grade: road.max_grade,
            paved: true,
            colour: COLOUR,
            town: None,
        };
        let parts = (ground.methods.route)(&line, *drawn, way, ground, &network, progress)?;
        if parts.is_empty() {
            report(line[0], "has too little dry land to be built on. Move it, or draw it longer");
        }
        for pair in parts.windows(2) {
            report(
                pair[0][pair[0].len() - 1],
                &format!(
                    "stops at water that it can neither go round nor bridge in {LONGEST_BRIDGE_M} m"
                ),
            );
        }
        for (drawn_end, built) in [(line[0], parts.first()), (line[line.len() - 1], parts.last())] {
            if built.is_some_and(|part| line::distance(part, drawn_end) > JOIN_M) {
                report(drawn_end, "ends in the water, so it stops at the shore");
            }
        }
        for part in parts.iter().flat_map(|part| without_loops(part)) {
            network.lay(part, way);
        }
    }
    Ok(network)
}

/// The course of a road between two places, in several parts if wide water breaks it.
pub(crate) fn course_between(
    ends: [Xy; 2],
    way: Carriageway,
    ground: &LandSampler,
    network: &Network,
    progress: &Progress,
) -> Result<Vec<Vec<Xy>>> {
    (ground.methods.route)(&ends, false, way, ground, network, progress)
}

/// The same over open country, for a track that is no part of the network.
pub(crate) fn course_over(
    nature: &Nature,
    ends: [Xy; 2],
    max_grade: f32,
    progress: &Progress,
) -> Result<Vec<Vec<Xy>>> {
    let way = Carriageway {
        class: RoadClass::Tertiary,
        half_width_m: 9.0,
        max_grade,
        paved: false,
        colour: COLOUR,
        town: None,
    };
    let ground = LandSampler::new(nature, &RoadMethods::PLAIN);
    course_between(ends, way, &ground, &Network::default(), progress)
}

pub(super) fn course(
    line: &[Xy],
    drawn: bool,
    way: Carriageway,
    ground: &LandSampler,
    network: &Network,
    progress: &Progress,
) -> Result<Vec<Vec<Xy>>> {
    /// Less rise than this beyond the limit is simply cut and filled.
    const TOLERATED_EXCESS_M: f32 = 6.0;
    const SWITCHBACK_SECTORS: usize = 4;
    let mut corners: Vec<Xy> = Vec::new();
    for leg in if drawn { legs(line, ground) } else { vec![line] } {
        let mut leg = leg.to_vec();
        leg[0] = corners.pop().unwrap_or(leg[0]);
        let request = RouteRequest { line: &leg, drawn, max_grade: way.max_grade };
        let margin_m = (0.3 * line::length(&leg)).clamp(300.0, 2500.0);
        let mut costs = CostSurface::around(ground, network, &request, margin_m);
        let mut found = costs.search(&request, 1, progress)?;
        if found.crosses_still_water {
            costs = CostSurface::around(ground, network, &request, 3000.0 + 3.0 * margin_m);
            found = costs.search(&request, 1, progress)?;
        }
        if found.excess_m > TOLERATED_EXCESS_M {
            found = costs.search(&request, SWITCHBACK_SECTORS, progress)?;
        }
        corners.append(&mut found.corners);
    }
    for (end, wanted) in [(0, line[0]), (corners.len() - 1, line[line.len() - 1])] {
        if !ground.still_water(wanted) {
            corners[end] = wanted;
        }
    }
    let smooth = rounded(&with_hairpins(&corners, way.half_width_m), ground);
    Ok(on_land(&square_crossings(&smooth, way.half_width_m, ground), ground))
}

/// Splits a drawn line where it bends so much that a search would cut across.
fn legs<'a>(line: &'a [Xy], ground: &LandSampler) -> Vec<&'a [Xy]> {
    const MIN_POINTS: usize = 12;
    let (chord, length_m) = (Segment(line[0], line[line.len() - 1]), line::length(line));
    let bent = chord.length() < 0.8 * length_m;
    if line.len() < MIN_POINTS || (!bent && length_m < LONGEST_LEG_M) {
        return vec![line];
    }
    let merit = |i: &usize| {
        if bent { chord.distance(line[*i]) } else { -(i.abs_diff(line.len() / 2) as f64) }
    };
    let mut inner: Vec<usize> = (line.len() / 5..line.len() * 4 / 5).collect();
    inner.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    match inner.into_iter().find(|&i| ground.dry(line[i], 30.0)) {
        Some(i) => [legs(&line[..=i], ground), legs(&line[i..], ground)].concat(),
        None => vec![line],
    }
}

/// Opens each sharp reversal into a bend that a cart could take.
fn with_hairpins(corners: &[Xy], half_width_m: f64) -> Vec<Xy> {
    let radius_m = HAIRPIN_RADIUS_M.max(2.0 * half_width_m);
    let mut opened = corners[..1].to_vec();
    for three in corners.windows(3) {
        let (arriving, leaving) =
            (Segment(three[0], three[1]).direction(), Segment(three[1], three[2]).direction());
        if arriving.dot(leaving) > -0.45 {
            opened.push(three[1]);
            continue;
        }
        let axis = (arriving - leaving).normalize();
        let side = axis.perp() * axis.perp().dot(leaving).signum();
        opened.extend(
            [-side, (axis - side) * 0.7, axis, (axis + side) * 0.7, side]
                .map(|offset| three[1] + offset * radius_m),
        );
    }
    opened.extend(corners[1..].last());
    opened
}

/// Smooths away the grid's corners: broadly on the flat, and only a little where the slope sets the line.
fn rounded(corners: &[Xy], ground: &LandSampler) -> Vec<Xy> {
    const MAX_ROUNDS: f64 = 110.0;
    let mut course = ground.methods.spacing.in_steps(corners);
    let slopes: Vec<f64> = course.iter().map(|&place| ground.rise(place).length()).collect();
    let rounds = |i: usize| {
        let near = &slopes[i.saturating_sub(8)..(i + 9).min(slopes.len())];
        let slope = near.iter().sum::<f64>() / near.len() as f64;
        3.0 + MAX_ROUNDS / (1.0 + (slope / 0.1).powi(3))
    };
    let rounds: Vec<f64> = (0..course.len()).map(rounds).collect();
    // Points that start on dry land near water must stay on it.
    let on_shore: Vec<bool> = course
        .iter()
        .map(|&place| {
            ground.dry(place, 7.0) && [15.0, 30.0].iter().any(|&near_m| !ground.dry(place, near_m))
        })
        .collect();
    // Each point's turns are spread over all the rounds, so that neighbours move together.
    line::relax(&mut course, MAX_ROUNDS as usize, |round, i, to| {
        let due = |round: usize| (round as f64 * rounds[i] / MAX_ROUNDS) as usize;
        due(round + 1) > due(round) && (!on_shore[i] || ground.dry(to, 7.0))
    });
    line::relax(&mut course, 2, |_, _, _| true);
    let inside: Vec<Xy> =
        course.iter().map(|place| place.clamp(ground.map.min, ground.map.max)).collect();
    ground.methods.spacing.in_steps(&inside)
}

/// The parts of a course that are left when it stops at the shore of water too wide to bridge.
fn on_land(course: &[Xy], ground: &LandSampler) -> Vec<Vec<Xy>> {
    let marked: Vec<(Xy, bool)> =
        course.iter().map(|&place| (place, ground.still_water(place))).collect();
    let spans: Vec<_> = marked.chunk_by(|a, b| a.1 == b.1).collect();
    let mut parts = vec![Vec::new()];
    for (i, span) in spans.iter().enumerate() {
        if span[0].1
            && (i == 0 || i + 1 == spans.len() || span.len() as f64 * STEP_M > LONGEST_BRIDGE_M)
        {
            parts.push(Vec::new());
        } else if let Some(part) = parts.last_mut() {
            part.extend(span.iter().map(|(place, _)| place));
        }
    }
    for part in &mut parts {
        // No road ends in the middle of a bridge.
        let dry = |place: &Xy| !ground.near_river(*place, 2.0 * STEP_M);
        part.truncate(part.iter().rposition(dry).map_or(0, |last| last + 1));
        part.drain(..part.iter().position(dry).unwrap_or(0));
    }
    parts.retain(|part| part.len() > 2);
    parts
}

/// Parts that do not meet themselves. Laid one after another, they get a junction where they meet each other.
fn without_loops(course: &[Xy]) -> Vec<&[Xy]> {
    let pieces: Vec<Segment> = line::segments(course).collect();
    let index = Buckets::of(pieces.iter().map(|piece| piece.bounds()));
    let (mut parts, mut start) = (Vec::new(), 0);
    for (i, piece) in pieces.iter().enumerate() {
        let reach_m = if i + 1 == pieces.len() { 3.0 * STEP_M } else { 0.5 };
        let met = index
            .near(piece.bounds().grown(reach_m))
            .filter(|&old| old >= start && old + 12 < i && pieces[old].gap(*piece) < reach_m);
        if let Some(old) = met.max() {
            let middle = (old + i) / 2;
            parts.push(&course[start..=middle]);
            start = middle;
        }
    }
    parts.push(&course[start..]);
    parts
}
