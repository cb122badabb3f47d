//! What the designer has kept, on the disk: one ordinary file each, so that two windows never undo each other's.

use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use crate::app::documents::file_name;
use crate::breed::Primitive;
use crate::world::Ecotope;
use crate::{Error, Result};

pub(super) trait ShelfItem: Clone + PartialEq {
    fn name(&self) -> &str;
    fn load(path: &Path) -> Result<Self>;
    fn save(&self, path: &Path) -> Result<()>;
}

impl ShelfItem for Ecotope {
    fn name(&self) -> &str {
        &self.name
    }

    fn load(path: &Path) -> Result<Self> {
        Self::load(path)
    }

    fn save(&self, path: &Path) -> Result<()> {
        self.save(path)
    }
}

impl ShelfItem for Primitive {
    fn name(&self) -> &str {
        self.name()
    }

    fn load(path: &Path) -> Result<Self> {
        Self::load(path)
    }

    fn save(&self, path: &Path) -> Result<()> {
        self.save(path)
    }
}

pub(super) struct ShelfFolder<T> {
    folder: PathBuf,
    files: Vec<(PathBuf, T)>,
}

impl<T: ShelfItem> ShelfFolder<T> {
    /// A file that cannot be read is reported and left alone.
    pub(super) fn read(folder: PathBuf, problems: &mut Vec<Error>) -> Self {
        let entries = std::fs::read_dir(&folder).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> = entries
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|ending| ending == "toml"))
            .collect();
        paths.sort();
        let read = |path: PathBuf| {
            T::load(&path).map_err(|problem| problems.push(problem)).ok().map(|kept| (path, kept))
        };
        Self { files: paths.into_iter().filter_map(read).collect(), folder }
    }

    pub(super) fn contents(&self) -> Vec<T> {
        self.files.iter().map(|(_, kept)| kept.clone()).collect()
    }

    /// Writes what is new, and only then deletes what is gone.
    pub(super) fn write(&mut self, shelf: &[T]) -> Result<()> {
        for (index, kept) in shelf.iter().enumerate() {
            if self.files.iter().all(|(_, written)| written != kept) {
                // The time comes first so that the files sort in the order they were kept.
                let time =
                    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis();
                let path = self
                    .folder
                    .join(format!("{time}-{index:03}-{}", file_name(kept.name(), ".toml")));
                kept.save(&path)?;
                self.files.push((path, kept.clone()));
            }
        }
        for (path, _) in self.files.extract_if(.., |(_, written)| !shelf.contains(written)) {
            if path.exists() {
                std::fs::remove_file(&path).map_err(Error::writing(&path))?;
            }
        }
        Ok(())
    }
}
