//! The merge: plans roads and towns on the natural land, and fits the land and its plants to them.

mod cover;
mod earthworks;

pub(crate) use cover::{GroundUse, Owner, Patch};

pub use super::roads::{RoadClass, RoadLine};
pub use super::urban::{Building, BuildingKind, District, FarmField, Lot, Wall};
use super::{Finding, Nature};
use crate::grid::{Raster, Window};
use crate::world::World;
use crate::{Progress, Result};

/// Everything that people have built in a world. The default is nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Built {
    /// Primary roads and town streets, split at junctions and bridge ends.
    pub roads: Vec<RoadLine>,
    /// The districts of every town.
    pub districts: Vec<District>,
    /// The lots of every town.
    pub lots: Vec<Lot>,
    /// The fields round every town.
    pub fields: Vec<FarmField>,
    /// Generated, scattered and hand-placed buildings.
    pub buildings: Vec<Building>,
    /// Compound walls, hedges and fences.
    pub walls: Vec<Wall>,
    /// What could not be built as declared.
    pub findings: Vec<Finding>,
    earthworks: earthworks::Earthworks,
    patches: cover::Patches,
}

impl Built {
    /// Plans every road, town and building of a world.
    pub(crate) fn plan(_world: &World, _nature: &Nature, progress: &Progress) -> Result<Built> {
        progress.check().map(|()| Built::default())
    }

    /// Cuts and fills a window of natural heights for roads and buildings.
    pub(crate) fn stamp(&self, window: &Window, heights: &mut Raster) {
        self.earthworks.stamp(window, heights);
    }
}
