//! The ecotope file, which is also how a world embeds an ecotope.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Catalogue, Ecotope, Edition, LegendEntry, Material, Materials, Point, array};
use crate::programme::Programme;
use crate::support::colour::Colour;
use crate::support::toml_file::{self, Format};
use crate::support::{atomic, text};
use crate::{Error, Result};

const FORMAT: Format = Format { name: "ecotope", version: 3 };

/// An ecotope as a file spells it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct EcotopeFile {
    version: Option<u32>,
    name: String,
    programme: Programme,
    #[serde(alias = "color")]
    colour: Option<Colour>,
    #[serde(deserialize_with = "array::one")]
    elevation_m: [f32; 2],
    frame_m: Option<f64>,
    #[serde(default, deserialize_with = "array::optional")]
    view: Option<[f64; 3]>,
    seed: Option<u32>,
    variation_m: Option<f32>,
    roughness: Option<f32>,
    #[serde(alias = "age")]
    erosion: Option<f32>,
    detail: Option<f32>,
    hardness: Option<f32>,
    sediment: Option<f32>,
    border_m: Option<f32>,
    moisture: Option<f32>,
    tree_cover: Option<f32>,
    /// This and the next four are only in a world's legend.
    #[serde(default, deserialize_with = "array::optional")]
    anchor_m: Option<Point>,
    turn_degrees: Option<f32>,
    mirrored: Option<bool>,
    roll: Option<u32>,
    scale: Option<f64>,
    materials: Option<Materials>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    material: Vec<Material>,
}

impl EcotopeFile {
    /// The lowest version that has all its keys.
    pub(super) fn version(&self) -> u32 {
        if self.detail.is_some() || self.scale.is_some() {
            return 3;
        }
        let is_new = self.hardness.or(self.sediment).or(self.border_m).is_some()
            || self.view.is_some()
            || self.seed.is_some()
            || !self.material.is_empty();
        self.programme.file_version().max(if is_new { 2 } else { 1 })
    }

    /// Without the materials that its world defines.
    pub(super) fn without(mut self, shared: &[Material]) -> Self {
        self.material.retain(|own| !shared.contains(own));
        self
    }

    /// The ecotope takes a copy of each of the `shared` materials that it names, so that it can leave its world.
    pub(super) fn into_entry(
        self,
        catalogue: &Catalogue,
        shared: &[Material],
    ) -> Result<LegendEntry> {
        if let Some(version) = self.version.filter(|&version| version > FORMAT.version) {
            return Err(Error::invalid(format!(
                "this ecotope is version {version}, from a newer Landrace. Update Landrace to open it"
            )));
        }
        let usual = Ecotope::plain(self.name, self.programme, self.elevation_m);
        let mut ecotope = Ecotope {
            view: self.view.unwrap_or(usual.view),
            seed: self.seed.unwrap_or(usual.seed),
            own_materials: self.material,
            colour: self.colour.map_or(usual.colour, |colour| colour.0),
            frame_m: self.frame_m.unwrap_or(usual.frame_m),
            variation_m: self.variation_m.unwrap_or(usual.variation_m),
            roughness: self.roughness.unwrap_or(usual.roughness),
            erosion: self.erosion.unwrap_or(usual.erosion),
            detail: self.detail.unwrap_or(usual.detail),
            hardness: self.hardness.unwrap_or(usual.hardness),
            sediment: self.sediment.unwrap_or(usual.sediment),
            border_m: self.border_m,
            moisture: self.moisture.unwrap_or(usual.moisture),
            tree_cover: self.tree_cover.unwrap_or(usual.tree_cover),
            materials: self.materials.map_or(usual.materials, Materials::tidied),
            ..usual
        };
        for material in shared {
            let is_own = ecotope.own_materials.iter().any(|own| own.is_called(&material.name));
            if !is_own && ecotope.materials.names().any(|name| material.is_called(name)) {
                ecotope.own_materials.push(material.clone());
            }
        }
        ecotope.validate_with(catalogue, &[])?;
        Ok(LegendEntry {
            ecotope,
            anchor_m: self.anchor_m,
            turn_degrees: self.turn_degrees.unwrap_or(0.0),
            mirrored: self.mirrored.unwrap_or(false),
            roll: self.roll.unwrap_or(0),
            scale: self.scale,
        })
    }
}

impl From<&LegendEntry> for EcotopeFile {
    fn from(entry: &LegendEntry) -> Self {
        let LegendEntry { ecotope, anchor_m, turn_degrees, mirrored, roll, scale } = entry;
        let usual = Ecotope::plain(String::new(), ecotope.programme.clone(), ecotope.elevation_m);
        Self {
            // Left out where they have their defaults, so that the file stays version 1.
            detail: Some(ecotope.detail).filter(|&detail| detail != usual.detail),
            hardness: Some(ecotope.hardness).filter(|&hardness| hardness != usual.hardness),
            sediment: Some(ecotope.sediment).filter(|&sediment| sediment != usual.sediment),
            border_m: ecotope.border_m,
            view: Some(ecotope.view).filter(|&view| view != usual.view),
            seed: Some(ecotope.seed).filter(|&seed| seed != usual.seed),
            material: ecotope.own_materials.clone(),
            version: None,
            name: ecotope.name.clone(),
            programme: ecotope.programme.clone(),
            colour: Some(Colour(ecotope.colour)),
            elevation_m: ecotope.elevation_m,
            frame_m: Some(ecotope.frame_m),
            variation_m: Some(ecotope.variation_m),
            roughness: Some(ecotope.roughness),
            erosion: Some(ecotope.erosion),
            moisture: Some(ecotope.moisture),
            tree_cover: Some(ecotope.tree_cover),
            anchor_m: *anchor_m,
            turn_degrees: Some(*turn_degrees).filter(|&turn| turn != 0.0),
            mirrored: mirrored.then_some(true),
            roll: Some(*roll).filter(|&roll| roll != 0),
            scale: *scale,
            materials: Some(ecotope.materials.clone()),
        }
    }
}

impl Ecotope {
    /// Reads and validates an ecotope file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&text::read(path)?).map_err(|error| error.within(path.display()))
    }

    /// As [`load`](Self::load), from text.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, Edition::NEWEST.catalogue())
    }

    /// As [`parse`](Self::parse), where the materials are those of `catalogue`.
    pub(super) fn parse_with(text: &str, catalogue: &Catalogue) -> Result<Self> {
        let entry = toml_file::parse::<EcotopeFile>(text, FORMAT)?.into_entry(catalogue, &[])?;
        match entry == LegendEntry::from(entry.ecotope.clone()) {
            true => Ok(entry.ecotope),
            false => Err(Error::invalid(
                "`anchor_m` belongs in a world's legend, as do `turn_degrees`, `mirrored`, `roll` and `scale`. Remove them from the ecotope file",
            )),
        }
    }

    /// Writes the ecotope whole, or leaves the old file as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        atomic::write(path.as_ref(), self.to_text()?.as_bytes())
    }

    /// The text that [`save`](Self::save) writes.
    pub fn to_text(&self) -> Result<String> {
        self.validate()?;
        let file = EcotopeFile::from(&LegendEntry::from(self.clone()));
        to_toml(&EcotopeFile { version: Some(file.version()), ..file })
    }
}

/// The TOML text of a table.
pub(crate) fn to_toml(value: &impl Serialize) -> Result<String> {
    toml::to_string(value).map_err(|error| Error::invalid(format!("this cannot be saved: {error}")))
}
