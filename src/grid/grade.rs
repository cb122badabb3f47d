//! Height profiles that keep to a grade, for roads and tracks.
//!
//! A grade limit says how much two neighbouring nodes may differ. The highest profile that keeps
//! to the limits without leaving the ground, and the lowest that does so without entering it, are
//! both shortest-path problems; their mean keeps to the limits too, and balances cut with fill.

use std::ops::{Mul, Neg};

use super::search::{Cost, Search};

/// For each node, its neighbours and the most that its height may differ from theirs.
pub(crate) struct GradeLimits<H>(Vec<Vec<(usize, H)>>);

impl<H: Cost + Neg<Output = H> + Mul<Output = H> + From<f32>> GradeLimits<H> {
    pub(crate) fn new(nodes: usize) -> Self {
        Self(vec![Vec::new(); nodes])
    }

    pub(crate) fn add(&mut self, [a, b]: [usize; 2], max_rise: H) {
        self.0[a].push((b, max_rise));
        self.0[b].push((a, max_rise));
    }

    /// The highest profile within the limits that is nowhere above the given one.
    pub(crate) fn below(&self, heights: impl IntoIterator<Item = H>) -> Vec<H> {
        let mut search = Search::new(self.0.len(), heights.into_iter().enumerate());
        while let Some((node, height)) = search.settle() {
            self.0[node].iter().for_each(|&(next, rise)| search.offer(next, height + rise));
        }
        search.costs
    }

    /// The lowest profile within the limits that is nowhere below the given one.
    pub(crate) fn above(&self, heights: impl IntoIterator<Item = H>) -> Vec<H> {
        self.below(heights.into_iter().map(H::neg)).into_iter().map(H::neg).collect()
    }

    /// The mean of those two.
    pub(crate) fn balanced(&self, heights: Vec<H>) -> impl Iterator<Item = H> {
        let pairs = self.below(heights.clone()).into_iter().zip(self.above(heights));
        pairs.map(|(under, over)| H::from(0.5) * (under + over))
    }
}
