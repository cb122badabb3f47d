//! The vegetation layer: a probability map for each species, and the plants that win their place.

mod chances;
mod competition;
mod hedgerows;
mod placed;

use super::cover::LandCover;
use super::earth::Earth;
use super::finding::Finding;
use super::habitat::Habitat;
use super::merge::Built;
use super::nature::Nature;
use super::stage::Product;
use crate::grid::sheet::Sheet;
use crate::grid::{Raster, Window};
use crate::world::{Clearing, Forest, PlacedPlant, Species};

/// The side of the square in which at most one plant sprouts.
const SEEDBED_M: f64 = 4.0;

/// One tree, shrub or tuft.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plant {
    /// East of the world's north-west corner.
    pub x_m: f64,
    /// South of the world's north-west corner.
    pub y_m: f64,
    /// The ground at its foot.
    pub z_m: f32,
    /// An index into [`Landscape::species`](crate::layers::Landscape::species).
    pub species: u16,
    /// From foot to top.
    pub height_m: f32,
    /// About its trunk.
    pub turn_radians: f32,
}

/// All that the probability maps are made from.
#[derive(PartialEq)]
pub(super) struct VegetationInputs {
    pub earth: Product<dyn Earth>,
    pub habitat: Product<Habitat>,
    pub settings: PlantSettings,
    pub declared: PlantDeclarations,
}

#[derive(Clone, PartialEq)]
pub(super) struct PlantDeclarations {
    pub seed: u64,
    /// The edition's and the world's own.
    pub species: Vec<Species>,
    pub forests: Vec<Forest>,
    pub clearings: Vec<Clearing>,
    pub land_cover: Option<LandCover>,
}

/// Where an edition's wild plants grow.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct PlantSettings {
    /// Woods, and the thickets within and between them, are about twice this across.
    pub patch_m: f64,
    pub thicket_m: f64,
    /// The weights of what draws a wood to one place and not another.
    pub chance: f32,
    pub liking_for_hollows: f32,
    pub liking_for_shade: f32,
    pub liking_for_slopes: f32,
    /// The shortfall and the surplus of favour between which a wood's edge closes.
    pub edge: [f32; 2],
    /// The greatest chance of a tree in a seedbed of the green zone.
    pub bank_trees: f32,
    /// In open country, as a share of the ecotope's tree cover.
    pub lone_trees: f32,
    /// The chance of a lower plant in a seedbed: anywhere, by woods, in the green zone and in marsh.
    pub open_scrub: f32,
    pub fringe_scrub: f32,
    pub bank_scrub: f32,
    pub marsh_scrub: f32,
    /// Whether a plant's footing is judged on ground at half the seedbeds' spacing too.
    pub reads_finer_relief: bool,
}

/// All that single plants are grown from. They are grown on demand, so there is nothing to plan.
pub(super) struct Planting {
    pub nature: Nature,
    pub habitat: Product<Habitat>,
    pub vegetation: Product<Vegetation>,
    pub built: Product<Built>,
    pub settings: PlantSettings,
    pub seed: u64,
    pub clearings: Vec<Clearing>,
    pub placed: Vec<PlacedPlant>,
}

/// Where each species is likely to grow.
pub(super) struct Vegetation {
    pub species: Vec<Species>,
    /// For each species that grows anywhere, the chance that it sprouts in a seedbed.
    chances: Vec<(usize, Sheet)>,
    /// The share of the ground under trees.
    pub canopy: Sheet,
    pub findings: Vec<Finding>,
}

/// How many seedbeds the crown of a middling plant of this species covers.
pub(crate) fn crown_seedbeds(species: &Species) -> f32 {
    let width_m = species.crown_ratio * 0.5 * (species.height_m[0] + species.height_m[1]);
    std::f32::consts::FRAC_PI_4 * width_m * width_m / (SEEDBED_M * SEEDBED_M) as f32
}

impl Planting {
    fn species(&self) -> &[Species] {
        &self.vegetation.species
    }

    /// Each species that may grow in a window, with its chance there.
    pub(crate) fn chances<'a>(
        &'a self,
        window: &'a Window,
    ) -> impl Iterator<Item = (usize, Raster)> + 'a {
        let [low, high] = window.bounds();
        let is_within =
            (0..2).all(|axis| low[axis] >= 0.0 && high[axis] <= self.nature.terrain.size_m[axis]);
        let present = self
            .vegetation
            .chances
            .iter()
            .filter(move |(_, chance)| !is_within || !chance.is_zero_over(window));
        present.map(|(species, chance)| (*species, self.habitat.fading(chance, window)))
    }
}
