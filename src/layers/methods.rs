//! An edition is a row of methods, one for each stage. Stages hand on plain data, so a row may replace one and keep the rest.

use std::sync::Arc;

use super::drainage::{Drainage, WaterInputs};
use super::earth::{Earth, EarthInputs};
use super::ground::GroundCover;
use super::habitat::{Habitat, HabitatInputs};
use super::roads::RoadMethods;
use super::urban::TownMethods;
use super::vegetation::{PlantSettings, Vegetation, VegetationInputs};
use super::water::{ChannelShape, Hydrography};
use crate::eval::Evaluator;
use crate::programme::Look;
use crate::{Progress, Result};

/// One edition's version of each stage.
pub(super) struct Methods {
    pub earth: &'static dyn EarthMethod,
    /// Finds the streams and the natural lakes.
    pub streams: fn(&WaterInputs, &Progress) -> Result<Hydrography>,
    pub channels: ChannelShape,
    /// Works out what plants and materials need to know of the land and its water.
    pub habitat: fn(&HabitatInputs) -> Habitat,
    pub roads: RoadMethods,
    pub towns: TownMethods,
    /// Works out where each species is likely to grow.
    pub vegetation: fn(&VegetationInputs) -> Vegetation,
    pub plants: PlantSettings,
    /// Given the look of each ecotope, by legend index.
    pub ground: fn(Vec<Look>) -> Arc<dyn GroundCover>,
}

/// A way to raise and erode the land.
pub(super) trait EarthMethod: Sync {
    /// Whether the land under a town is worn less, so that there is room to build on it.
    fn spares_towns(&self) -> bool;

    /// `earlier` may lend whatever an edit has not reached, but the result must be the same without it.
    fn plan(
        &self,
        inputs: &EarthInputs,
        earlier: Option<&dyn Earth>,
        evaluator: &Evaluator,
        progress: &Progress,
    ) -> Result<(Arc<dyn Earth>, Drainage)>;
}
