//! Telling what kind of file the designer has opened or dropped.

use std::path::{Path, PathBuf};

use super::documents::Source;
use crate::breed::{OperatorSet, Population, Primitive};
use crate::programme::Programme;
use crate::support::file_kind::FileKind;
use crate::support::{text, toml_file};
use crate::world::{Ecotope, Species, TownStyle, World};
use crate::{Error, Result, formats};

/// The name and text of each example world.
pub(super) const EXAMPLES: &[(&str, &str)] = &[
    ("Crater island", include_str!("../../examples/worlds/island.toml")),
    ("Twin towns", include_str!("../../examples/worlds/twin-towns.toml")),
    ("Green valley", include_str!("../../examples/worlds/green-valley.toml")),
    ("County", include_str!("../../examples/worlds/county.toml")),
    ("Outpost", include_str!("../../examples/worlds/outpost.toml")),
];

/// Whatever a file turned out to hold.
pub(super) enum Opened {
    World(Box<World>, Source),
    Gallery(Population, Source),
    Ecotope(Ecotope),
    Programme(Programme),
    Species(Species),
    Style(Box<TownStyle>),
    Operators(OperatorSet),
    Primitive(Primitive),
    /// Heights or a painted sketch, for the import dialog.
    Raster(PathBuf),
}

impl Opened {
    pub(super) fn read(path: &Path) -> Result<Self> {
        if path.is_dir() || formats::is_raster(path) {
            std::fs::metadata(path).map_err(Error::reading(path))?;
            return Ok(Self::Raster(path.into()));
        }
        let text = text::read(path)?;
        let named = |error: Error| error.within(path.display());
        let source = Source::File(std::path::absolute(path).unwrap_or(path.into()));
        match FileKind::of(&text) {
            Some(FileKind::Programme) => text.parse().map(Self::Programme).map_err(named),
            Some(FileKind::World) => Ok(Self::World(Box::new(World::load(path)?), source)),
            Some(FileKind::Population) => Ok(Self::Gallery(Population::load(path)?, source)),
            Some(FileKind::Ecotope) => Ecotope::load(path).map(Self::Ecotope),
            Some(FileKind::Primitive) => Primitive::load(path).map(Self::Primitive),
            Some(FileKind::Species) => Species::load(path).map(Self::Species),
            Some(FileKind::TownStyle) => Ok(Self::Style(Box::new(TownStyle::load(path)?))),
            Some(FileKind::OperatorSet) => {
                OperatorSet::named(&path.to_string_lossy()).map(Self::Operators)
            }
            Some(kind @ FileKind::ClassTable) => Err(named(Error::invalid(format!(
                "a class table cannot be opened alone. {}",
                kind.usage()
            )))),
            None => Err(named(toml_file::why_unknown(&text))),
        }
    }
}
