//! The user's own models, which take the place of a species or of a kind of building.

mod mesh;
mod read;

use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

pub(crate) use mesh::Mesh;
pub(crate) use read::OwnModel;

use super::validate::unknown;
use super::{World, limits};
use crate::{Error, Result};

/// The kinds of building, as exports and models name them.
pub(crate) const BUILDING_KINDS: [&str; 12] = [
    "house",
    "shop",
    "shed",
    "hall",
    "tower",
    "stall",
    "barn",
    "factory",
    "chimney",
    "tank",
    "hangar",
    "control_tower",
];
/// Over all of a world's models.
const MAX_FILES: usize = 32;

/// One or more `.glb` files for a species or a kind of building. Each plant or building takes one of them by chance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Model {
    /// The name of the species, or the kind of building, such as `house`.
    #[serde(rename = "for")]
    pub replaces: String,
    /// In a world file they start from its folder.
    pub files: Vec<PathBuf>,
}

impl Model {
    /// Draws what is called `replaces` with these files.
    pub fn new(replaces: impl Into<String>, files: Vec<PathBuf>) -> Self {
        Self { replaces: replaces.into(), files }
    }
}

impl World {
    /// Every name that a model can be for: the kinds of building, and then the species.
    pub(crate) fn model_subjects(&self) -> Vec<String> {
        let species = self.all_species().into_iter().map(|species| species.name);
        BUILDING_KINDS.map(String::from).into_iter().chain(species).collect()
    }

    /// A file that cannot be used is no fault of the world's: planning reports it, and ours stands in.
    pub(super) fn validate_models(&self) -> Result<()> {
        limits::at_most(
            "model files",
            self.models.iter().map(|model| model.files.len()).sum(),
            MAX_FILES,
        )?;
        for model in &self.models {
            self.needs_second_edition().map_err(|error| error.within("model"))?;
            let (known, wanted) = (self.model_subjects(), model.replaces.trim().to_lowercase());
            if !known.iter().any(|name| name.trim().to_lowercase() == wanted) {
                return Err(unknown(
                    "species or kind of building",
                    &model.replaces,
                    known.iter().map(String::as_str),
                ));
            }
            if model.files.is_empty() {
                return Err(Error::invalid(format!(
                    "the model for `{}` has no `files`. Name a .glb",
                    model.replaces
                )));
            }
        }
        Ok(())
    }

    /// Makes their paths whole. Worlds travel between systems, so either slash separates folders.
    pub(super) fn find_models_from(&mut self, folder: &Path) {
        for file in self.models.iter_mut().flat_map(|model| &mut model.files) {
            *file = whole(&folder.join(file.to_string_lossy().trim().replace('\\', "/")));
        }
    }

    /// The same world with paths that start from a folder, so that it and its models can move together.
    pub(super) fn with_models_seen_from(&self, folder: &Path) -> Self {
        let (mut world, folder) = (self.clone(), whole(folder));
        for file in world.models.iter_mut().flat_map(|model| &mut model.files) {
            let path = whole(file);
            let shared = folder.iter().zip(&path).take_while(|(a, b)| a == b).count();
            if folder.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
                let up = folder.iter().skip(shared).map(|_| "..".into());
                let parts: Vec<_> =
                    up.chain(path.iter().skip(shared).map(|part| part.to_string_lossy())).collect();
                *file = parts.join("/").into();
            }
        }
        world
    }
}

/// From the root, and with no `..` in it.
fn whole(path: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    for part in
        std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.into()).components()
    {
        if part != Component::ParentDir || !whole.pop() {
            whole.push(part);
        }
    }
    whole
}
