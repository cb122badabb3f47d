//! A folder of tiles as one raster: an export of ours, tiles with coordinates, or numbered ones.

mod exported;
mod numbered;
mod placed;

use std::path::{Path, PathBuf};

use super::manifest::Manifest;
use super::mosaic::MAX_TILES;
use super::{ReadOptions, Source, file};
use crate::world::limits;
use crate::{Error, Progress, Result};

pub(super) fn open(folder: &Path, options: &ReadOptions, progress: &Progress) -> Result<Source> {
    if let Some(manifest) = Manifest::of_folder(folder) {
        return exported::join(folder, &manifest, options);
    }
    let mut paths = Vec::new();
    gather(folder, 0, &mut paths)?;
    paths.sort();
    match placed::join(&paths, options, progress)? {
        Some(source) => Ok(source),
        None => numbered::join(folder, &paths, options),
    }
}

/// As [`open`], for a folder that must hold an export.
pub(super) fn open_export(folder: &Path, options: &ReadOptions) -> Result<Source> {
    let manifest = Manifest::of_folder(folder).ok_or_else(|| {
        Error::invalid("it is missing, damaged, or not the manifest of a Landrace export. Give the height file")
    })?;
    exported::join(folder, &manifest, options)
}

/// The rasters in a folder, and in its numbered folders, which is how web maps keep their tiles.
fn gather(folder: &Path, depth: usize, paths: &mut Vec<PathBuf>) -> Result<()> {
    const MAX_DEPTH: usize = 2;
    for entry in std::fs::read_dir(folder).map_err(Error::reading(folder))?.flatten() {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        // A VRT among tiles is a mosaic of them, and is left out.
        if path.is_file() && !name.starts_with('.') && file::is_named(&path) {
            paths.push(path);
            limits::at_most("tiles in the folder", paths.len(), MAX_TILES)?;
        } else if depth < MAX_DEPTH && name.parse::<u32>().is_ok() && path.is_dir() {
            gather(&path, depth + 1, paths)?;
        }
    }
    Ok(())
}
