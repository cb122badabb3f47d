//! What the ground is made of.

use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::validate::validate_own;
use super::{Edition, Season, World, limits};
use crate::support::colour::Colour;
use crate::support::toml_file::{self, Format};
use crate::{Error, Result};

const LONGEST_NAME: usize = 32;

/// A kind of ground, such as grass or scree. Exports give one weight map for each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Material {
    /// As ecotopes spell it.
    pub name: String,
    /// For the whole year.
    #[serde(alias = "color")]
    colour: Option<Colour>,
    /// In its place: one for the whole year, or one for each season.
    #[serde(default, alias = "colors", skip_serializing_if = "Vec::is_empty")]
    colours: Vec<Colour>,
    /// Whether it is bare stone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) rocky: bool,
    /// How readily the first edition's turf creeps over it, from 0 to 1.
    pub(crate) fertility: Option<f32>,
}

#[derive(Deserialize)]
struct MaterialFile {
    material: Vec<Material>,
}

impl Material {
    /// A material of one colour all year, for an ecotope or a world to define.
    pub fn new(name: impl Into<String>, colour: [u8; 3]) -> Self {
        Self {
            name: name.into(),
            colour: Some(Colour(colour)),
            colours: Vec::new(),
            rocky: false,
            fertility: None,
        }
    }

    /// Every built-in material of the newest edition.
    pub fn built_ins() -> &'static [Self] {
        Edition::NEWEST.catalogue().materials()
    }

    pub(super) fn parse_all(text: &str) -> Result<Vec<Self>> {
        let format = Format { name: "materials", version: 1 };
        Ok(toml_file::parse::<MaterialFile>(text, format)?.material)
    }

    /// Its unlit colour, in sRGB.
    pub fn colour(&self, season: Season) -> [u8; 3] {
        let seasonal = self.colours.get(season as usize).or(self.colours.first());
        self.colour.as_ref().or(seasonal).map_or([0; 3], |colour| colour.0)
    }

    /// Whether `name` means this material, in any letter case.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.trim())
    }

    pub(super) fn validate_all(materials: &[Self]) -> Result<()> {
        validate_own("material", materials.iter().map(|own| (&own.name, own.validate())))
    }

    fn validate(&self) -> Result<()> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
        if !(1..=LONGEST_NAME).contains(&self.name.len()) || !self.name.chars().all(is_plain) {
            return Err(Error::invalid(format!(
                "its `name` also names its exported mask. Use up to {LONGEST_NAME} letters a to z, digits, `-` and `_`"
            )));
        }
        if !matches!((self.colour, self.colours.len()), (Some(_), 0) | (None, 1 | 4)) {
            return Err(Error::invalid(
                "give it either one `colour`, or four `colours` from spring to winter",
            ));
        }
        self.fertility
            .map_or(Ok(()), |fertility| limits::within("fertility", fertility, limits::UNIT))
    }

    /// A copy that lasts as the built-in ones do, since a landscape lends them all alike. Equal materials share one.
    fn interned(&self) -> &'static Self {
        static KNOWN: Mutex<Vec<&'static Material>> = Mutex::new(Vec::new());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        known.iter().copied().find(|known| *known == self).unwrap_or_else(|| {
            let copy: &'static Self = Box::leak(Box::new(self.clone()));
            known.push(copy);
            copy
        })
    }
}

impl World {
    /// Its own materials and then its ecotopes', the first of each name.
    pub(super) fn declared_materials(&self) -> Vec<&Material> {
        let of_ecotopes = self.legend.iter().flat_map(|entry| &entry.ecotope.own_materials);
        let mut declared: Vec<&Material> = Vec::new();
        for material in self.materials.iter().chain(of_ecotopes) {
            if !declared.iter().any(|known| known.is_called(&material.name)) {
                declared.push(material);
            }
        }
        declared
    }

    /// Its edition's materials and then the declared ones; one of the world's own replaces a built-in of that name.
    pub(crate) fn all_materials(&self) -> Vec<&'static Material> {
        let mut all: Vec<&Material> = self.edition.catalogue().materials().iter().collect();
        for declared in self.declared_materials() {
            match all.iter_mut().find(|known| known.is_called(&declared.name)) {
                Some(known) if self.materials.contains(declared) => *known = declared.interned(),
                Some(_) => {}
                None => all.push(declared.interned()),
            }
        }
        all
    }
}
