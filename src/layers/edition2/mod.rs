//! The second edition's earth, water and habitat.
//!
//! The paint gives a relief (`paint`, `borders`, `relief`), and `stamps` go on that. Drawn rivers and lakes are laid out on that, the
//! widest valleys are cut round them for the whole world (`trunk`), and `erosion` does the rest on demand.
//! Nothing here depends on a far place but through the water that comes from it.

mod borders;
mod draft;
mod earth;
mod grading;
mod habitat;
mod lakes;
mod paint;
mod placed;
mod relief;
mod ridges;
mod rivers;
mod stamps;
mod streams;
mod trunk;

use std::sync::Arc;

use super::earth::{Earth, EarthInputs};
use super::habitat::{Habitat, HabitatInputs};
use super::methods::Methods;
use super::roads::RoadSettings;
use super::stage::{Earlier, Product};
use super::vegetation::WoodlandSettings;
use super::water::{Water, WaterInputs};
use crate::eval::Evaluator;
use crate::{Progress, Result};
use earth::ErodedLand;

/// The relief of worlds from this size up gains forms of their own scale, which are whole at the second.
const VAST_M: [f32; 2] = [11_000.0, 36_000.0];

pub(super) struct SecondEdition;

impl Methods for SecondEdition {
    fn earth(
        &self,
        inputs: &EarthInputs,
        earlier: Earlier<EarthInputs, dyn Earth>,
        evaluator: &Evaluator,
        progress: &Progress,
    ) -> Result<Product<dyn Earth>> {
        let earlier = earlier.last().map(|run| run.product.downcast());
        Ok(Product(Arc::new(ErodedLand::plan(inputs, evaluator, earlier, progress)?)))
    }

    fn spares_towns(&self) -> bool {
        true
    }

    fn towns_follow_land(&self) -> bool {
        true
    }

    fn water(
        &self,
        inputs: &WaterInputs,
        _: Earlier<WaterInputs, Water>,
        progress: &Progress,
    ) -> Result<Water> {
        progress.begin("Running water")?;
        Ok(streams::plan(inputs))
    }

    fn habitat(&self, inputs: &HabitatInputs, _: Earlier<HabitatInputs, Habitat>) -> Habitat {
        habitat::plan(inputs)
    }

    fn roads(&self) -> RoadSettings {
        RoadSettings { respacing_m: Some(160.0), narrowest_stream_m: 7.0 }
    }

    fn woodland(&self) -> WoodlandSettings {
        WoodlandSettings {
            patch_m: 420.0,
            thicket_m: 70.0,
            chance: 0.45,
            liking_for_hollows: 0.9,
            liking_for_shade: 0.75,
            liking_for_slopes: 0.9,
            edge: [-0.42, 0.3],
            bank_trees: 0.5,
            lone_trees: 0.012,
            open_scrub: 0.011,
            fringe_scrub: 0.03,
            bank_scrub: 0.03,
            marsh_scrub: 0.15,
        }
    }
}
