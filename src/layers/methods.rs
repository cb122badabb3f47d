//! What an edition supplies. Every other stage is shared, and reads only what these give.

use super::earth::{Earth, EarthInputs};
use super::habitat::{Habitat, HabitatInputs};
use super::roads::RoadSettings;
use super::stage::{Earlier, Product};
use super::vegetation::WoodlandSettings;
use super::water::{Water, WaterInputs};
use crate::eval::Evaluator;
use crate::{Progress, Result};

/// The methods of one edition.
pub(super) trait Methods: Sync {
    /// Raises and erodes the land.
    fn earth(
        &self,
        inputs: &EarthInputs,
        earlier: Earlier<EarthInputs, dyn Earth>,
        evaluator: &Evaluator,
        progress: &Progress,
    ) -> Result<Product<dyn Earth>>;

    /// Whether the land under a town is worn less, so that there is room to build on it.
    fn spares_towns(&self) -> bool {
        false
    }

    /// Whether the land shapes its towns, with farms between them. If not, they are rings round a centre.
    fn towns_follow_land(&self) -> bool {
        false
    }

    /// Finds the rivers and lakes. The terrain's earth is this edition's own: see `<dyn Earth>::downcast`.
    fn water(
        &self,
        inputs: &WaterInputs,
        earlier: Earlier<WaterInputs, Water>,
        progress: &Progress,
    ) -> Result<Water>;

    /// Works out what plants and materials need to know of the land and its water.
    fn habitat(&self, inputs: &HabitatInputs, earlier: Earlier<HabitatInputs, Habitat>) -> Habitat;

    /// How the shared construction stage lays roads.
    fn roads(&self) -> RoadSettings;

    /// Where the shared vegetation stage puts woods and scrub.
    fn woodland(&self) -> WoodlandSettings;
}
