//! The water layer: rivers and lakes as plain data, the stamp that cuts them into a window, and the tools
//! that an edition lays them out with.

mod course;
mod lake;
pub(super) mod levels;
pub(super) mod route;
mod splice;
mod stamp;

pub use course::{LakeBody, Mouth, RiverCourse, RiverPoint};
pub(super) use lake::Basin;
pub(super) use splice::{MEETS_M, gap_m};
pub(super) use stamp::{Banks, ChannelShape, Flood, HALO, Narrow};

use super::finding::Finding;
use crate::grid::Key;
use crate::grid::plane::{Bounds, Buckets};
use crate::grid::sheet::Sheet;

/// What an edition finds. The sea is all ground below 0 m, and is not listed.
pub(super) struct Hydrography {
    /// Drawn rivers and then streams, each after the river that it joins.
    pub rivers: Vec<RiverCourse>,
    /// Drawn lakes, and then those that gather in hollows.
    pub basins: Vec<Basin>,
    /// The rain that passes each cell of the planning grid, as square metres of wet land.
    pub discharge_m2: Sheet,
    pub findings: Vec<Finding>,
    /// For the bars in the beds.
    pub key: Key,
}

/// A [`Hydrography`], indexed so that any window can be stamped.
pub(crate) struct Water {
    /// After the first `own_rivers` come any copies that lie past the edges of land that tiles.
    pub rivers: Vec<RiverCourse>,
    pub own_rivers: usize,
    pub lakes: Vec<LakeBody>,
    pub discharge_m2: Sheet,
    pub findings: Vec<Finding>,
    pub basins: Vec<Basin>,
    lake_index: Buckets,
    /// Every leg of every river, in order.
    legs: Vec<(usize, usize)>,
    leg_index: Buckets,
    channels: ChannelShape,
    key: Key,
}

impl Water {
    /// Other rivers and lakes, with channels of the same kind.
    pub(super) fn with(
        &self,
        rivers: Vec<RiverCourse>,
        basins: Vec<Basin>,
        findings: Vec<Finding>,
    ) -> Self {
        let (discharge_m2, key) = (self.discharge_m2.clone(), self.key);
        Self::new(Hydrography { rivers, basins, discharge_m2, findings, key }, self.channels)
    }

    pub(super) fn new(found: Hydrography, channels: ChannelShape) -> Self {
        let Hydrography { rivers, basins, discharge_m2, findings, key } = found;
        let legs: Vec<(usize, usize)> = rivers
            .iter()
            .enumerate()
            .flat_map(|(index, river)| (1..river.points.len()).map(move |to| (index, to - 1)))
            .collect();
        let leg_index = Buckets::of(legs.iter().map(|&(river, leg)| {
            let ends = &rivers[river].points[leg..leg + 2];
            let width_m = ends[0].width_m.max(ends[1].width_m);
            Bounds::of(&[ends[0].at, ends[1].at])
                .grown(f64::from(0.5 * width_m + stamp::bank_m(width_m)))
        }));
        Self {
            lakes: basins.iter().map(|basin| basin.body.clone()).collect(),
            lake_index: Buckets::of(basins.iter().map(Basin::bounds)),
            own_rivers: rivers.len(),
            rivers,
            discharge_m2,
            findings,
            basins,
            legs,
            leg_index,
            channels,
            key,
        }
    }
}
