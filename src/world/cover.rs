//! Land cover: a raster of class codes, and the table that says what each class means.

use serde::{Deserialize, Serialize};

use super::survey::Packed;
use crate::grid::Raster;
use crate::{Error, Result};

/// Denser than any city block.
const MAX_BUILDINGS_PER_HA: f32 = 50.0;
const MAX_STOREYS: u8 = 30;

/// What covers the ground of a survey.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "CoverFile", into = "CoverFile")]
#[non_exhaustive]
pub struct Cover {
    /// A class code for each sample, from corner to corner of the world.
    pub codes: Raster<u8>,
    /// What the codes mean. Ground with a code that is not here is left bare.
    pub classes: Vec<CoverClass>,
}

/// One row of the class table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CoverClass {
    /// The value in the raster.
    pub code: u8,
    /// What the legend calls it.
    pub name: String,
    /// Its colour in the legend, by which a cover map in true colour is read.
    #[serde(deserialize_with = "super::array::one")]
    pub colour: [u8; 3],
    /// The built-in ecotope, or the ecotope file, that an import paints here.
    pub(crate) ecotope: String,
    /// Whether an import draws lakes round the level patches of it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) water: bool,
    /// How much of the ground its plants cover, from 0 to 1.
    #[serde(default)]
    pub(crate) plant_cover: f32,
    /// The species that grow here, the commonest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) species: Vec<String>,
    /// How many buildings are scattered over a hectare.
    #[serde(default)]
    pub(crate) buildings_per_ha: f32,
    /// The most storeys that they have.
    #[serde(default = "one_storey")]
    pub(crate) storeys: u8,
    /// Their town style.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) style: Option<String>,
}

fn one_storey() -> u8 {
    1
}

impl CoverClass {
    /// Checks the numbers of a table, and that no code has two rows.
    pub(crate) fn validate_all(classes: &[Self]) -> Result<()> {
        for (index, class) in classes.iter().enumerate() {
            let fault = if classes[..index].iter().any(|other| other.code == class.code) {
                "its code is given twice. Keep one row".into()
            } else if !(0.0..=1.0).contains(&class.plant_cover) {
                "`plant_cover` must be from 0 to 1".into()
            } else if !(0.0..=MAX_BUILDINGS_PER_HA).contains(&class.buildings_per_ha) {
                format!("`buildings_per_ha` must be from 0 to {MAX_BUILDINGS_PER_HA}")
            } else if !(1..=MAX_STOREYS).contains(&class.storeys) {
                format!("`storeys` must be from 1 to {MAX_STOREYS}")
            } else {
                continue;
            };
            return Err(Error::invalid(format!("cover class {}: {fault}", class.code)));
        }
        Ok(())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CoverFile {
    class: Vec<CoverClass>,
    codes: Packed,
}

impl From<Cover> for CoverFile {
    fn from(cover: Cover) -> Self {
        Self { class: cover.classes, codes: Packed::of_bytes(&cover.codes) }
    }
}

impl TryFrom<CoverFile> for Cover {
    type Error = Error;

    fn try_from(file: CoverFile) -> Result<Self> {
        CoverClass::validate_all(&file.class)?;
        Ok(Self { codes: file.codes.bytes()?, classes: file.class })
    }
}
