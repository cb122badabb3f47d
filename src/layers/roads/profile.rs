//! The height of every node of the network, solved for all roads at once, so that junctions have one height.

use super::{LandSampler, Network, RoadClass};
use crate::grid::grade::GradeLimits;
use crate::grid::plane::Bounds;

/// Rounding in exports must not carry a road over its limit.
const GRADE_MARGIN: f64 = 0.985;
/// Roads level off to this grade where they meet.
const JUNCTION_GRADE: f64 = 0.05;

/// The deck height of each node. `floors_m` are the lowest heights allowed.
pub(super) fn solve(network: &Network, ground: &LandSampler, floors_m: &[f64]) -> Vec<f64> {
    let limits = grade_limits(network);
    let lowest = limits.above(floors_m.iter().copied());
    let natural = network.nodes.iter().map(|node| ground.height(node.at));
    let mut heights: Vec<f64> = natural.zip(floors_m).map(|(it, floor)| it.max(*floor)).collect();
    // The second pass rounds the crests and dips that the first one leaves.
    for [primary_rounds, street_rounds] in [[36, 6], [5, 2]] {
        smooth(network, &mut heights, primary_rounds, street_rounds);
        heights = limits.balanced(heights).zip(&lowest).map(|(mean, low)| mean.max(*low)).collect();
    }
    heights
}

/// Averages heights along the roads. Streets follow a primary road, and do not pull on it.
fn smooth(network: &Network, heights: &mut [f64], primary_rounds: usize, street_rounds: usize) {
    for (primary, rounds) in [(true, primary_rounds), (false, street_rounds)] {
        let is_primary = |link: &usize| network.links[*link].way.class == RoadClass::Primary;
        let moving: Vec<usize> = (0..heights.len())
            .filter(|&node| {
                network.nodes[node].links.len() > 1
                    && network.nodes[node].links.iter().any(is_primary) == primary
            })
            .collect();
        for _ in 0..rounds {
            let mean = |&node: &usize| {
                let links =
                    network.nodes[node].links.iter().filter(|link| is_primary(link) == primary);
                let (sum, count) = links.fold((heights[node], 1.0), |(sum, count), &link| {
                    (sum + heights[network.links[link].other(node)], count + 1.0)
                });
                sum / count
            };
            let means: Vec<f64> = moving.iter().map(mean).collect();
            moving.iter().zip(means).for_each(|(&node, mean)| heights[node] = mean);
        }
    }
}

fn grade_limits(network: &Network) -> GradeLimits<f64> {
    let mut limits = GradeLimits::new(network.nodes.len());
    let mut tie = |[a, b]: [usize; 2], grade: f64| {
        let run_m = network.nodes[a].at.distance(network.nodes[b].at);
        limits.add([a, b], GRADE_MARGIN * grade * run_m);
    };
    let is_primary = |link: &&usize| network.links[**link].way.class == RoadClass::Primary;
    for link in network.links.iter().filter(|link| !link.removed) {
        let grade = f64::from(link.way.max_grade);
        // A side road levels off; the road that it joins runs on, unless the two are equals.
        let yields = |&node: &usize| {
            let primaries = network.nodes[node].links.iter().filter(is_primary);
            primaries.count() > if link.way.class == RoadClass::Primary { 2 } else { 0 }
        };
        let must_level = link.ends.iter().any(yields);
        tie(link.ends, if must_level { grade.min(JUNCTION_GRADE) } else { grade });
        if link.way.class != RoadClass::Primary {
            continue;
        }
        // Carriageways that touch, as in a hairpin or a fork, must be at nearly one height.
        let (here, reach_m) = (network.nodes[link.ends[0]].at, link.way.half_width_m + 2.0);
        for other in
            network.links_near(Bounds::around(here, reach_m)).map(|other| &network.links[other])
        {
            let near =
                network.nodes[other.ends[0]].at.distance(here) < reach_m + other.way.half_width_m;
            if near && other.way.class == RoadClass::Primary {
                tie([link.ends[0], other.ends[0]], grade.max(other.way.max_grade.into()));
            }
        }
    }
    limits
}
