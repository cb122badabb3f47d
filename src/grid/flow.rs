//! Flow routing over nodes that are scattered about a lattice, so that valleys keep to no grid.
//!
//! Water takes the steepest way down. Hollows are joined over their lowest passes by a minimum
//! spanning tree, after Cordonnier, Bovy and Braun (2019), and the stack order is Braun and Willett's (2013).

use crate::grid::drainage::neighbour_offsets;
use crate::grid::vectorised;

/// Diagonal neighbours lie further off, and would win more than their share of the flow without this.
const DIAGONAL_FAVOUR: f32 = 0.8;

/// One node in each square of a lattice, row by row.
#[derive(Clone)]
pub(crate) struct Nodes {
    pub size: [usize; 2],
    /// Metres east and south of some origin.
    pub places: [Vec<f32>; 2],
    /// What a pass at each node counts as higher than it is, when hollows choose their ways out; empty for nothing.
    pub handicaps_m: Vec<f32>,
}

/// A hollow that keeps its rim, so that the water which runs into it goes no further.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sink {
    pub bottom: usize,
    /// The height of its lowest pass.
    pub brim_m: f32,
}

/// A forest of flow paths.
#[derive(Default)]
pub(crate) struct Flow {
    /// An outlet or a sink drains to itself.
    pub receivers: Vec<u32>,
    /// Every other node, each before the one that it drains to.
    order: Vec<u32>,
    pub sinks: Vec<Sink>,
}

impl Nodes {
    pub fn count(&self) -> usize {
        self.size[0] * self.size[1]
    }

    #[inline]
    pub fn place(&self, node: usize) -> [f32; 2] {
        [self.places[0][node], self.places[1][node]]
    }

    #[inline]
    pub fn distance(&self, a: usize, b: usize) -> f32 {
        self.squared_distance(a, b).sqrt()
    }

    #[inline]
    pub fn squared_distance(&self, a: usize, b: usize) -> f32 {
        let [east, south] = [0, 1].map(|axis| self.places[axis][a] - self.places[axis][b]);
        east * east + south * south
    }

    pub fn is_edge(&self, node: usize) -> bool {
        let [width, height] = self.size;
        (node % width).is_multiple_of(width - 1) || (node / width).is_multiple_of(height - 1)
    }

    /// Each node's steepest way down. The edge, the outlets and the pits drain to themselves.
    fn steepest_descent(&self, heights_m: &[f32], outlets: &[bool]) -> Vec<u32> {
        let [width, height] = self.size;
        let mut receivers: Vec<u32> = (0..self.count() as u32).collect();
        let count = width - 2;
        let mut steepest = vec![0.0_f32; count];
        vectorised(
            #[inline(always)]
            || {
                for first in (1..height - 1).map(|row| row * width + 1) {
                    let [x, y, z] = [&self.places[0][..], &self.places[1], heights_m];
                    let (own_x, own_y, own_z) =
                        (&x[first..][..count], &y[first..][..count], &z[first..][..count]);
                    let (steepest, found) =
                        (&mut steepest[..count], &mut receivers[first..][..count]);
                    for (slope, &is_outlet) in steepest.iter_mut().zip(&outlets[first..]) {
                        *slope = if is_outlet { f32::INFINITY } else { 0.0 };
                    }
                    for (way, offset) in neighbour_offsets(width).into_iter().enumerate() {
                        let favour = if way < 4 { 1.0 } else { DIAGONAL_FAVOUR };
                        let other = first.wrapping_add_signed(offset);
                        let (x, y, z) =
                            (&x[other..][..count], &y[other..][..count], &z[other..][..count]);
                        for node in 0..count {
                            let (east, south) = (x[node] - own_x[node], y[node] - own_y[node]);
                            let drop = own_z[node] - z[node];
                            // The signed square of the slope, which spares a root.
                            let slope =
                                favour * drop * drop.abs() / (east * east + south * south + 1e-6);
                            let is_steeper = slope > steepest[node];
                            found[node] =
                                if is_steeper { (other + node) as u32 } else { found[node] };
                            steepest[node] = if is_steeper { slope } else { steepest[node] };
                        }
                    }
                }
            },
        );
        receivers
    }
}

impl Flow {
    /// Leads every node to the edge, to an outlet, or to a hollow for which `lasts` is true.
    pub fn route(
        nodes: &Nodes,
        heights_m: &[f32],
        outlets: &[bool],
        lasts: impl Fn(Sink) -> bool,
    ) -> Self {
        Self::drain(nodes, heights_m, outlets, nodes.steepest_descent(heights_m, outlets), lasts)
    }

    /// As [`route`](Self::route), but the nodes that are not `changed` keep the way that they had.
    pub fn reroute(
        nodes: &Nodes,
        heights_m: &[f32],
        outlets: &[bool],
        old: &Self,
        changed: &[bool],
        lasts: impl Fn(Sink) -> bool,
    ) -> Self {
        let mut receivers = nodes.steepest_descent(heights_m, outlets);
        for (node, receiver) in old.downstream().filter(|&(node, _)| !changed[node]) {
            // Only a way that falls is kept, so that no path can come round in a circle.
            if heights_m[receiver] < heights_m[node] {
                receivers[node] = receiver as u32;
            }
        }
        Self::drain(nodes, heights_m, outlets, receivers, lasts)
    }

    fn drain(
        nodes: &Nodes,
        heights_m: &[f32],
        outlets: &[bool],
        mut receivers: Vec<u32>,
        lasts: impl Fn(Sink) -> bool,
    ) -> Self {
        let is_pit = |&node: &usize| {
            receivers[node] as usize == node && !outlets[node] && !nodes.is_edge(node)
        };
        // Basin 0 is all the land that drains already.
        let bottoms: Vec<usize> =
            [0].into_iter().chain((0..nodes.count()).filter(is_pit)).collect();
        let mut sinks = Vec::new();
        if bottoms.len() > 1 {
            let basins = basins(&receivers, &bottoms);
            let mut hollows = Hollows {
                parents: (0..bottoms.len() as u32).collect(),
                is_drained: vec![false; bottoms.len()],
            };
            hollows.is_drained[0] = true;
            for (_, sides) in passes(nodes, heights_m, &basins) {
                let brim_m = heights_m[sides[0] as usize].max(heights_m[sides[1] as usize]);
                let mut ends = sides.map(|node| (hollows.root(basins[node as usize]), node));
                if ends[0].0 == ends[1].0 {
                    continue;
                }
                // The shallower hollow overflows first.
                let rank = |basin: usize| (hollows.is_drained[basin], -heights_m[bottoms[basin]]);
                if rank(ends[1].0) < rank(ends[0].0) {
                    ends.reverse();
                }
                for [(upper, from), (lower, to)] in [ends, [ends[1], ends[0]]] {
                    let sink = Sink { bottom: bottoms[upper], brim_m };
                    if hollows.is_drained[upper] {
                        break;
                    } else if lasts(sink) {
                        hollows.is_drained[upper] = true;
                        sinks.push(sink);
                    } else {
                        hollows.parents[upper] = lower as u32;
                        reverse_path(&mut receivers, from, to);
                        break;
                    }
                }
            }
        }
        Self { order: stack_order(&receivers), receivers, sinks }
    }

    /// Each node with its receiver, from the divides down.
    pub fn downstream(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.order.iter().map(|&node| (node as usize, self.receivers[node as usize] as usize))
    }

    /// Each node with its receiver, from the outlets up.
    pub fn upstream(&self) -> impl Iterator<Item = (usize, usize)> {
        self.downstream().rev()
    }

    /// Adds to each node's amount all that drains through it.
    pub fn accumulate(&self, amounts: &mut [f32]) {
        for (node, receiver) in self.downstream() {
            amounts[receiver] += amounts[node];
        }
    }

    /// The neighbours that drain to a node.
    pub fn donors(&self, nodes: &Nodes, node: usize) -> impl Iterator<Item = usize> {
        let around =
            neighbour_offsets(nodes.size[0]).map(|offset| node.wrapping_add_signed(offset));
        around.into_iter().filter(move |&other| self.receivers.get(other) == Some(&(node as u32)))
    }

    /// For each node, the neighbour that brings it the most; itself if there is none.
    pub fn main_donors(&self, amounts: &[f32]) -> Vec<u32> {
        let mut donors: Vec<u32> = (0..amounts.len() as u32).collect();
        for (node, receiver) in self.downstream() {
            let best = donors[receiver] as usize;
            if best == receiver || (amounts[node], node) > (amounts[best], best) {
                donors[receiver] = node as u32;
            }
        }
        donors
    }
}

/// Basins that have overflowed into one another: a union-find forest, rooted at the lowest of each.
struct Hollows {
    parents: Vec<u32>,
    is_drained: Vec<bool>,
}

impl Hollows {
    fn root(&mut self, mut basin: u32) -> usize {
        while self.parents[basin as usize] != basin {
            let grandparent = self.parents[self.parents[basin as usize] as usize];
            self.parents[basin as usize] = grandparent;
            basin = grandparent;
        }
        basin as usize
    }
}

/// The basin of each node: the index of the bottom that it drains to, or 0.
fn basins(receivers: &[u32], bottoms: &[usize]) -> Vec<u32> {
    // Pointer jumping, forward and backward by turns, until each node points to the end of its path.
    let mut ends = receivers.to_vec();
    for sweep in 0.. {
        let mut changes = 0;
        let jump = |node: usize| {
            let next = ends[node];
            ends[node] = ends[next as usize];
            changes |= next ^ ends[node];
        };
        match sweep % 2 {
            0 => (0..receivers.len()).for_each(jump),
            _ => (0..receivers.len()).rev().for_each(jump),
        }
        if changes == 0 {
            break;
        }
    }
    let mut labels = vec![0; receivers.len()];
    bottoms.iter().zip(0..).for_each(|(&bottom, basin)| labels[bottom] = basin);
    ends.iter_mut().for_each(|end| *end = labels[*end as usize]);
    ends
}

/// The passes between basins, lowest first: each one's height, and the node on either side.
fn passes(nodes: &Nodes, heights_m: &[f32], basins: &[u32]) -> Vec<(f32, [u32; 2])> {
    /// Slots in the table that remembers the lowest pass of the pairs of basins met lately.
    const RECENT: usize = 1 << 14;
    let width = nodes.size[0];
    let steps = [1, width - 1, width, width + 1];
    let mut passes: Vec<(f32, [u32; 2])> = Vec::new();
    let mut recent = vec![([0; 2], 0_u32); RECENT.min(nodes.count().next_power_of_two())];
    // The edge is all basin 0, so a step that wraps round it finds no pass.
    let (count, mut crossing) = (nodes.count() - width - 1, vec![0; 4 * width + 1]);
    for first in (0..count).step_by(width) {
        // The steps that cross a divide are listed first, since a branch on each would be mispredicted.
        let mut listed = 0;
        for node in first..(first + width).min(count) {
            for way in 0..4 {
                crossing[listed] = 4 * node + way;
                listed += usize::from(basins[node] != basins[node + steps[way]]);
            }
        }
        for (node, way) in crossing[..listed].iter().map(|step| (step / 4, step % 4)) {
            let other = node + steps[way];
            let (own, theirs) = (basins[node], basins[other]);
            let pair = [own.min(theirs), own.max(theirs)];
            let handicap_m = nodes.handicaps_m.get(node).copied().unwrap_or(0.0);
            let [here_m, there_m] = [heights_m[node], heights_m[other]];
            let pass = (
                if here_m > there_m { here_m } else { there_m } + handicap_m,
                [node as u32, other as u32],
            );
            let slot = (pair[0] as usize * 7 + pair[1] as usize * 40_503) & (recent.len() - 1);
            match recent[slot] {
                (known, index) if known == pair => {
                    if pass.0 < passes[index as usize].0 {
                        passes[index as usize] = pass;
                    }
                }
                _ => {
                    recent[slot] = (pair, passes.len() as u32);
                    passes.push(pass);
                }
            }
        }
    }
    passes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    passes
}

/// Turns the way from a pass down to its hollow's bottom round, so that the hollow drains over the pass.
fn reverse_path(receivers: &mut [u32], mut node: u32, mut onward: u32) {
    loop {
        let next = std::mem::replace(&mut receivers[node as usize], onward);
        if next == node {
            return;
        }
        (onward, node) = (node, next);
    }
}

/// Kahn's topological sort, a band of sources at a time so that it stays in the cache, and with no branch to mispredict.
fn stack_order(receivers: &[u32]) -> Vec<u32> {
    const BAND: usize = 4096;
    let mut waiting = vec![0_u8; receivers.len()];
    // A node that drains to itself waits on itself, and so is never listed.
    receivers.iter().for_each(|&receiver| waiting[receiver as usize] += 1);
    let donors = waiting.clone();
    let mut order = vec![0; receivers.len() + 1];
    let (mut done, mut listed) = (0, 0);
    for (donors, first) in donors.chunks(BAND).zip((0..).step_by(BAND)) {
        for (&donors, node) in donors.iter().zip(first..) {
            order[listed] = node;
            listed += usize::from(donors == 0);
        }
        while done < listed {
            let receiver = receivers[order[done] as usize];
            waiting[receiver as usize] -= 1;
            order[listed] = receiver;
            (done, listed) = (done + 1, listed + usize::from(waiting[receiver as usize] == 0));
        }
    }
    order.truncate(listed);
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Key;

    fn lattice(side: usize) -> Nodes {
        let along = |place: fn(usize, usize) -> usize| {
            (0..side * side).map(|node| place(node, side) as f32).collect()
        };
        let places = [along(|node, side| node % side), along(|node, side| node / side)];
        Nodes { size: [side; 2], places, handicaps_m: Vec::new() }
    }

    #[test]
    fn every_hollow_drains_over_the_lowest_pass_that_there_is() {
        for seed in 0..20 {
            let nodes = lattice(24);
            let heights_m: Vec<f32> =
                (0..24 * 24).map(|node| Key::new(seed).with(node).unit() as f32).collect();
            let flow = Flow::route(&nodes, &heights_m, &[false; 24 * 24], |_| false);
            let mut areas = vec![1.0; nodes.count()];
            flow.accumulate(&mut areas);
            let gone: f32 = (0..nodes.count())
                .filter(|&node| nodes.is_edge(node))
                .map(|node| areas[node])
                .sum();
            assert_eq!(gone, nodes.count() as f32);

            // The lowest level at which each node's water can leave, by relaxing until nothing changes.
            let mut min_m: Vec<f32> = (0..nodes.count())
                .map(|node| if nodes.is_edge(node) { heights_m[node] } else { 9.0 })
                .collect();
            for node in (0..nodes.count())
                .cycle()
                .take(100 * nodes.count())
                .filter(|&node| !nodes.is_edge(node))
            {
                let around =
                    neighbour_offsets(24).map(|offset| min_m[node.wrapping_add_signed(offset)]);
                min_m[node] = around.into_iter().fold(9.0, f32::min).max(heights_m[node]);
            }
            let mut taken_m = heights_m.clone();
            flow.upstream()
                .for_each(|(node, receiver)| taken_m[node] = taken_m[node].max(taken_m[receiver]));
            let pits = (0..nodes.count()).filter(|&node| !nodes.is_edge(node)).filter(|&node| {
                neighbour_offsets(24)
                    .iter()
                    .all(|&offset| heights_m[node.wrapping_add_signed(offset)] > heights_m[node])
            });
            let (count, exact) = pits.fold((0, 0), |(count, exact), pit| {
                (count + 1, exact + usize::from(taken_m[pit] == min_m[pit]))
            });
            assert!(count > 30 && exact == count, "{exact} of {count}");
        }
    }

    #[test]
    fn a_hollow_that_lasts_keeps_its_water() {
        let nodes = lattice(9);
        let from_middle = |node: usize| nodes.distance(node, 40);
        let crater_m: Vec<f32> =
            (0..81).map(|node| 3.0 - (from_middle(node) - 2.5).abs()).collect();
        let flow = Flow::route(&nodes, &crater_m, &[false; 81], |sink| {
            sink.brim_m - crater_m[sink.bottom] > 1.0
        });
        assert_eq!((flow.sinks.len(), flow.sinks[0].bottom, flow.receivers[40]), (1, 40, 40));
    }
}
