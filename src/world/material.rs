//! What the ground is made of.

use std::sync::LazyLock;

use serde::Deserialize;

use super::Season;
use super::ecotope_file::Colour;
use crate::support::toml_file::{self, Format};

/// A kind of ground, such as grass or scree. Exports give one weight map for each.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Material {
    /// As ecotopes spell it.
    pub name: String,
    /// One for the whole year, or one for each season.
    colours: Vec<Colour>,
    /// Whether it is bare stone.
    pub(crate) rocky: bool,
    /// How well plants take root, from 0 to 1.
    pub(crate) fertility: f32,
}

#[derive(Deserialize)]
struct MaterialFile {
    material: Vec<Material>,
}

static BUILT_INS: LazyLock<Vec<Material>> = LazyLock::new(|| {
    let format = Format { name: "materials", version: 1 };
    toml_file::parse::<MaterialFile>(include_str!("../../primitives/materials/ground.toml"), format)
        .expect("the built-in materials are valid")
        .material
});

impl Material {
    /// Every material.
    pub fn built_ins() -> &'static [Self] {
        &BUILT_INS
    }

    /// The place in [`built_ins`](Self::built_ins) of the material with this name.
    pub(crate) fn index_of(name: &str) -> Option<usize> {
        BUILT_INS.iter().position(|material| material.name.eq_ignore_ascii_case(name.trim()))
    }

    /// Its unlit colour, in sRGB.
    pub fn colour(&self, season: Season) -> [u8; 3] {
        self.colours[season as usize % self.colours.len()].0
    }
}
