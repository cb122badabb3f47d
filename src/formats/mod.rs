//! Other programs' files, in and out.

mod export;
mod heights;
mod import;
mod place;
mod read;
mod tiff_tag;
mod write;

pub use export::{ExportOptions, ExtraMap, Report, Target, export};
pub(crate) use heights::HeightFile;
pub use heights::{HeightMap, write_heights};
pub(crate) use import::table_text;
pub use import::{
    ImportOptions, Imported, Outline, import, import_painting, is_painting, outline, read_target,
};
pub(crate) use place::Frame;
pub use read::{is_raster, read_heights};
pub use write::write_png;

/// The most samples along a side of anything written.
pub(crate) const MAX_SIDE: usize = 65_537;

/// The most pixels along a side of a picture, which is held whole in memory.
pub(crate) const MAX_PICTURE_SIDE: usize = 8193;

/// A file's extension in lower case; empty if it has none.
pub(crate) fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
