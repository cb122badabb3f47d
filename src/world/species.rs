//! Kinds of plant: what each needs, and how it looks.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::model::OwnModel;
use super::{Edition, Season, World, limits};
use crate::support::colour::Colour;
use crate::support::text;
use crate::support::toml_file::{self, Format};
use crate::{Error, Result};

const FORMAT: Format = Format { name: "species", version: 1 };

/// The shape that a plant is modelled with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PlantForm {
    /// A cone of needles.
    Conifer,
    /// A round crown on a trunk.
    Broadleaf,
    /// Tall and narrow, as a poplar or cypress.
    Columnar,
    /// Fronds on a bare stem.
    Palm,
    /// A flat crown, as an acacia.
    Umbrella,
    /// Leaves down to the ground.
    Shrub,
    /// Thick green stems.
    Cactus,
    /// A tuft of blades.
    Reed,
    /// No plant, but loose stone. It lies where erosion has left rubble, whatever the climate.
    Boulder,
}

impl PlantForm {
    /// Whether it forms a canopy, and so stops at the tree line.
    pub(crate) fn is_tree(self) -> bool {
        !matches!(self, Self::Shrub | Self::Cactus | Self::Reed | Self::Boulder)
    }
}

/// A kind of plant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Species {
    #[serde(default, skip_serializing)]
    version: Option<u32>,
    /// As forests and exports spell it.
    pub name: String,
    /// Its shape.
    pub form: PlantForm,
    /// Young, and full grown.
    #[serde(deserialize_with = "super::array::one")]
    pub height_m: [f32; 2],
    /// The crown's width as a share of the height.
    pub crown_ratio: f32,
    /// Long-lived species are more often found full grown.
    pub(crate) lifespan_years: f32,
    /// The soil moisture that it likes best, from 0 for desert to 1 for marsh.
    pub(crate) water_need: f32,
    /// How far from that moisture it still grows.
    pub(crate) water_tolerance: f32,
    /// The lowest and highest ground that it grows on.
    #[serde(deserialize_with = "super::array::one")]
    pub elevation_m: [f32; 2],
    /// The steepest ground that it grows on.
    pub max_slope_degrees: f32,
    /// From -1 for shaded slopes to 1 for sunny ones.
    pub(crate) sun_preference: f32,
    /// How common it is where it suits; at 0 it grows only where it is asked for.
    pub(crate) abundance: f32,
    /// Whether it is bare in winter.
    pub(crate) deciduous: bool,
    foliage: [Colour; 4],
    bark: Colour,
    /// Set only on the copies that a landscape is drawn with.
    #[serde(skip)]
    pub(crate) model: Option<Arc<OwnModel>>,
}

impl Species {
    /// The species that every world of the newest edition has.
    pub fn built_ins() -> &'static [Self] {
        Edition::NEWEST.catalogue().species()
    }

    /// Reads a species file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&text::read(path)?).map_err(|error| error.within(path.display()))
    }

    /// Reads the text of a species file.
    pub fn parse(text: &str) -> Result<Self> {
        let species = Self { version: None, ..toml_file::parse(text, FORMAT)? };
        species.validate()?;
        Ok(species)
    }

    /// The colour of its leaves in sRGB, or `None` while it is bare.
    pub(crate) fn foliage(&self, season: Season) -> Option<[u8; 3]> {
        (!self.deciduous || season != Season::Winter).then(|| self.crown_colour(season))
    }

    /// The colour of its crown from above, in leaf or bare.
    pub(crate) fn crown_colour(&self, season: Season) -> [u8; 3] {
        self.foliage[season as usize].0
    }

    /// The colour of its trunk, in sRGB.
    pub(crate) fn bark(&self) -> [u8; 3] {
        self.bark.0
    }

    pub(super) fn validate(&self) -> Result<()> {
        limits::name(&self.name)?;
        if self.name.trim().is_empty() {
            return Err(Error::invalid("a species has an empty `name`. Give it one"));
        }
        limits::within("height_m", self.height_m[0], 0.05..=150.0)?;
        limits::within("height_m", self.height_m[1], self.height_m[0]..=150.0)?;
        limits::within("crown_ratio", self.crown_ratio, 0.05..=4.0)?;
        limits::within("lifespan_years", self.lifespan_years, 1.0..=10_000.0)?;
        limits::within("water_need", self.water_need, limits::UNIT)?;
        limits::within("water_tolerance", self.water_tolerance, 0.01..=1.0)?;
        limits::within("elevation_m", self.elevation_m[0], limits::ELEVATION_M)?;
        limits::within(
            "elevation_m",
            self.elevation_m[1],
            self.elevation_m[0]..=*limits::ELEVATION_M.end(),
        )?;
        limits::within("max_slope_degrees", self.max_slope_degrees, 1.0..=90.0)?;
        limits::within("sun_preference", self.sun_preference, -1.0..=1.0)?;
        limits::within("abundance", self.abundance, 0.0..=100.0)
    }

    /// That of a plant which is placed by hand and given no height.
    pub(crate) fn full_height_m(&self) -> f32 {
        self.height_m[1]
    }

    /// Whether `name` means this species, in any letter case.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.name.trim().to_lowercase() == name.trim().to_lowercase()
    }
}

impl World {
    /// Its edition's species and then the world's own; one of its own replaces a built-in of that name.
    pub fn all_species(&self) -> Vec<Species> {
        let mut all = self.edition.catalogue().species().to_vec();
        for own in &self.species {
            match all.iter_mut().find(|known| known.is_called(&own.name)) {
                Some(known) => known.clone_from(own),
                None => all.push(own.clone()),
            }
        }
        all
    }
}
