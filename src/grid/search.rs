//! Best-first search: Dijkstra's algorithm, A* and Priority-Flood.
//!
//! Saved land depends on the order of ties, so the lower node always goes first, however the heap is built.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

/// The nodes that wait to be visited. Alone, it serves a search whose nodes are too many to number.
pub(crate) struct Frontier<P, N>(BinaryHeap<Reverse<(P, N)>>);

impl<P: Ord, N: Ord> Frontier<P, N> {
    pub(crate) fn new(entries: impl IntoIterator<Item = (P, N)>) -> Self {
        Self(entries.into_iter().map(Reverse).collect())
    }

    pub(crate) fn push(&mut self, priority: P, node: N) {
        self.0.push(Reverse((priority, node)));
    }

    /// The node with the lowest priority.
    pub(crate) fn pop(&mut self) -> Option<(P, N)> {
        self.0.pop().map(|entry| entry.0)
    }
}

/// The cost of a path.
pub(crate) trait Cost: Copy + PartialOrd + Add<Output = Self> {
    const UNREACHED: Self;
    /// An integer that sorts as the cost does, and is quicker to compare than a float.
    type Rank: Ord;
    fn rank(self) -> Self::Rank;
}

macro_rules! float_cost {
    ($float:ty, $rank:ty) => {
        impl Cost for $float {
            const UNREACHED: Self = Self::INFINITY;
            type Rank = $rank;
            fn rank(self) -> $rank {
                let bits = self.to_bits() as $rank;
                if bits < 0 { bits ^ <$rank>::MAX } else { bits }
            }
        }
    };
}
float_cost!(f32, i32);
float_cost!(f64, i64);

/// The cheapest paths to numbered nodes. The caller settles a node, offers its neighbours, and repeats.
pub(crate) struct Search<C: Cost> {
    /// The lowest found so far.
    pub costs: Vec<C>,
    /// A source comes from itself.
    previous: Vec<u32>,
    is_settled: Vec<bool>,
    frontier: Frontier<C::Rank, u32>,
    current: u32,
}

impl<C: Cost> Search<C> {
    /// A search of `count` nodes from some sources, each with its starting cost.
    pub(crate) fn new(count: usize, sources: impl IntoIterator<Item = (usize, C)>) -> Self {
        let (mut costs, mut previous) = (vec![C::UNREACHED; count], vec![0; count]);
        let frontier = Frontier::new(sources.into_iter().map(|(node, cost)| {
            (costs[node], previous[node]) = (cost, node as u32);
            (cost.rank(), node as u32)
        }));
        Self { costs, previous, is_settled: vec![false; count], frontier, current: 0 }
    }

    /// The next node and its cost, which is now final.
    pub(crate) fn settle(&mut self) -> Option<(usize, C)> {
        loop {
            self.current = self.frontier.pop()?.1;
            let node = self.current as usize;
            if !std::mem::replace(&mut self.is_settled[node], true) {
                return Some((node, self.costs[node]));
            }
        }
    }

    pub(crate) fn improves(&self, node: usize, cost: C) -> bool {
        cost < self.costs[node] && !self.is_settled[node]
    }

    /// Records a step from the node last settled, if it [`improves`](Self::improves) on what is known.
    pub(crate) fn offer(&mut self, node: usize, cost: C) {
        if self.improves(node, cost) {
            self.record(node, cost, cost);
        }
    }

    /// Records a step that is known to improve. For A*, `priority` is the cost plus an estimate of the rest.
    pub(crate) fn record(&mut self, node: usize, cost: C, priority: C) {
        (self.costs[node], self.previous[node]) = (cost, self.current);
        self.frontier.push(priority.rank(), node as u32);
    }

    /// The nodes from a source to one that was reached.
    pub(crate) fn path_to(&self, end: usize) -> impl Iterator<Item = usize> {
        let back = |&node: &usize| Some(self.previous[node] as usize).filter(|&from| from != node);
        std::iter::successors(Some(end), back).collect::<Vec<_>>().into_iter().rev()
    }
}

/// Every cell's way to an outlet.
pub(crate) struct Routes {
    /// An outlet leads to itself.
    pub receivers: Vec<usize>,
    /// Each cell comes after its receiver.
    pub order: Vec<usize>,
}

/// Routes `count` cells over the lowest passes. [`Drainage`](super::drainage::Drainage) is faster on a plain raster.
pub(crate) fn flood<P: Ord>(
    count: usize,
    outlets: impl IntoIterator<Item = usize>,
    level: impl Fn(usize) -> P,
    neighbours: impl Fn(usize) -> [usize; 8],
) -> Routes {
    let mut is_reached = vec![false; count];
    let mut is_new = |cell: &usize| !std::mem::replace(&mut is_reached[*cell], true);
    let outlets = outlets.into_iter().filter(&mut is_new);
    let mut shore = Frontier::new(outlets.map(|cell| (level(cell), cell as u32)));
    let mut routes = Routes { receivers: (0..count).collect(), order: Vec::with_capacity(count) };
    while let Some(cell) = shore.pop().map(|(_, cell)| cell as usize) {
        routes.order.push(cell);
        for next in neighbours(cell).into_iter().filter(&mut is_new) {
            routes.receivers[next] = cell;
            shore.push(level(next), next as u32);
        }
    }
    routes
}

#[cfg(test)]
mod tests {
    use super::*;

    const COUNT: usize = 200;

    fn neighbours(node: usize) -> [usize; 8] {
        [1, 3, 7, 20, 180, 193, 197, 199].map(|step| (node + step) % COUNT)
    }

    /// It takes few values, so that ties are common.
    fn weight(node: usize) -> usize {
        1 + crate::grid::Key::new(node as u64).bits() as usize % 5
    }

    #[test]
    fn costs_and_paths_agree_with_bellman_ford_with_or_without_an_estimate() {
        let mut expected = vec![f32::INFINITY; COUNT];
        expected[9] = -7.0;
        for node in (0..COUNT * COUNT).map(|turn| turn % COUNT) {
            for next in neighbours(node) {
                expected[next] = expected[next].min(expected[node] + weight(next) as f32);
            }
        }
        for estimate_per_node in [0.0, 1.0 / 32.0] {
            let mut search = Search::new(COUNT, [(9, -7.0)]);
            while let Some((node, cost)) = search.settle() {
                let path = search.path_to(node).skip(1).map(weight).sum::<usize>() as f32;
                assert_eq!([cost, path - 7.0], [expected[node]; 2]);
                for (next, cost) in neighbours(node).map(|it| (it, cost + weight(it) as f32)) {
                    if search.improves(next, cost) {
                        let rest = estimate_per_node * next.abs_diff(COUNT / 2) as f32;
                        search.record(next, cost, cost + rest);
                    }
                }
            }
            assert_eq!(search.costs, expected);
        }
    }

    #[test]
    fn a_flood_takes_the_lowest_cell_of_its_shore_and_the_first_of_equals() {
        let Routes { receivers, order } = flood(COUNT, [50, 50], weight, neighbours);
        assert_eq!((order.len(), order[0], receivers[50]), (COUNT, 50, 50));
        for (flooded, cell) in (1..COUNT).map(|turn| (&order[..turn], order[turn])) {
            let entry = |dry: usize| flooded.iter().find(|&&wet| neighbours(wet).contains(&dry));
            let shore = (0..COUNT).filter(|it| !flooded.contains(it) && entry(*it).is_some());
            assert_eq!(shore.min_by_key(|&it| weight(it)), Some(cell));
            assert_eq!(entry(cell), Some(&receivers[cell]));
        }
    }
}
