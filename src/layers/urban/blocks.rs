//! Blocks: the cycles of the street graph, and the frontages that bound them.

use super::Context;
use crate::grid::plane::{Segment, Xy, bearing, polygon};
use crate::layers::roads::{Network, RoadClass};

/// The cosine of the sharpest bend within one frontage: 30 degrees.
const STRAIGHT: f64 = 0.866;

/// One side of a street from corner to corner. The land to build on is on its `perp` side.
pub(super) struct Frontage {
    /// The street's centre line.
    pub line: Vec<Xy>,
    pub half_width_m: f64,
    pub class: RoadClass,
}

/// The land within one cycle of streets, or the open country round them.
pub(super) struct Block {
    /// Within the streets' centre lines; not positive for the open country.
    pub area_m2: f64,
    /// The greater streets come first, and so get the corners.
    pub frontages: Vec<Frontage>,
}

/// Every face of the network.
pub(super) fn of(context: &Context) -> Vec<Block> {
    let network = context.network;
    let mut walked: Vec<[bool; 2]> = network.links.iter().map(|link| [link.removed; 2]).collect();
    let mut blocks = Vec::new();
    for start in (0..network.links.len()).flat_map(|link| [(link, 0), (link, 1)]) {
        let (mut link, mut end) = start;
        let mut cycle = Vec::new();
        while !std::mem::replace(&mut walked[link][end], true) {
            let [from, to] = [end, 1 - end].map(|end| network.links[link].ends[end]);
            cycle.push((link, Segment(network.nodes[from].at, network.nodes[to].at)));
            link = turn_inward(network, link, to);
            end = usize::from(network.links[link].ends[0] != to);
        }
        if !cycle.is_empty() {
            blocks.push(block(cycle, context));
        }
    }
    blocks
}

/// The link to leave a node by, so as to keep the same block on the `perp` side.
fn turn_inward(network: &Network, arrived_by: usize, node: usize) -> usize {
    let here = &network.nodes[node];
    if let [a, b] = here.links[..] {
        return a + b - arrived_by;
    }
    let angle = |link: usize| bearing(network.nodes[network.links[link].other(node)].at - here.at);
    let back = angle(arrived_by);
    let sweep = |link: &&usize| (back - angle(**link)).rem_euclid(std::f64::consts::TAU).to_bits();
    here.links
        .iter()
        .filter(|&&link| link != arrived_by)
        .min_by_key(sweep)
        .copied()
        .unwrap_or(arrived_by)
}

fn block(mut cycle: Vec<(usize, Segment)>, context: &Context) -> Block {
    let way = |link: usize| context.network.links[link].way;
    let runs_on = |a: &(usize, Segment), b: &(usize, Segment)| {
        a.1.direction().dot(b.1.direction()) > STRAIGHT
            && way(a.0).half_width_m == way(b.0).half_width_m
            && context.bridged[a.0] == context.bridged[b.0]
    };
    let corner = cycle.windows(2).position(|pair| !runs_on(&pair[0], &pair[1]));
    cycle.rotate_left(corner.map_or(0, |i| i + 1));
    let mut frontages: Vec<Frontage> = cycle
        .chunk_by(runs_on)
        .filter(|run| !context.bridged[run[0].0])
        .map(|run| Frontage {
            line: [run[0].1.0].into_iter().chain(run.iter().map(|(_, piece)| piece.1)).collect(),
            half_width_m: way(run[0].0).half_width_m,
            class: way(run[0].0).class,
        })
        .collect();
    frontages.sort_by_key(|frontage| (frontage.class, std::cmp::Reverse(frontage.line.len())));
    let outline: Vec<Xy> = cycle.iter().map(|(_, piece)| piece.0).collect();
    Block { area_m2: polygon::area(&outline), frontages }
}
