//! Raster files of other programs: heights, class codes and pictures.
//!
//! No header is trusted: sizes are checked against the limits and the file's length before
//! anything of that size is allocated.
//!
//! Imports run one way. Each format's reader gives a `Source`, and `file` picks among them. A
//! `mosaic` is made of such files, and `vrt` and `folder` lay one out. [`open`] takes any of these.

mod ascii;
mod bounds;
mod dted;
mod exr;
mod file;
mod flat;
mod folder;
mod glb;
mod hgt;
mod image;
mod manifest;
mod mosaic;
mod options;
mod pam;
mod picture;
mod pixel;
mod png;
mod sidecar;
mod source;
mod tiff;
mod vrt;
mod xyz;

use std::path::Path;

use bounds::{MAX_CELLS, MAX_SIDE, bytes_of, cell_count, damaged, filled, reserved};
pub use image::is_painting;
pub(crate) use image::swatches;
pub use options::{PictureKind, ReadOptions, SampleType};
pub(crate) use picture::{Picture, is_picture};
pub(crate) use source::{Export, Part, Source};

use super::HeightMap;
use crate::{Progress, Result};

/// Opens a raster file, a VRT, a folder of tiles, or an export by its manifest.
pub(crate) fn open(path: &Path, options: &ReadOptions, progress: &Progress) -> Result<Source> {
    let opened = match path.parent() {
        Some(export) if manifest::is_named(path) => folder::open_export(export, options),
        _ if path.is_dir() => folder::open(path, options, progress),
        _ if vrt::is_named(path) => vrt::open(path, options),
        _ => return file::open(path, options),
    };
    opened.map_err(|error| error.within(path.display()))
}

/// Whether the file's name is that of a format that [`read_heights`] reads.
pub fn is_raster(path: &Path) -> bool {
    file::is_named(path) || vrt::is_named(path) || manifest::is_named(path)
}

/// Whether the file's name is that of a format with no header.
pub(crate) fn is_headerless(path: &Path) -> bool {
    flat::RAW_EXTENSIONS.contains(&super::extension(path).as_str())
}

/// Reads a height raster, or a folder of tiles, cell for cell. docs/imports.md lists the formats.
pub fn read_heights(path: &Path) -> Result<HeightMap> {
    read_heights_with(path, &ReadOptions::default())
}

/// As [`read_heights`], told what the file does not say.
pub fn read_heights_with(path: &Path, options: &ReadOptions) -> Result<HeightMap> {
    open(path, options, &Progress::new())?.into_map().map_err(|error| error.within(path.display()))
}
