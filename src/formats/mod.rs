//! Other programs' files, in and out.

mod heights;
mod place;
mod read;
mod tiff_tag;
mod write;

pub(crate) use heights::HeightFile;
pub use heights::{HeightMap, write_heights};
pub use read::{is_raster, read_heights};
pub use write::write_png;

/// The most samples along a side of anything written.
pub(crate) const MAX_SIDE: usize = 65_537;

/// A file's extension in lower case; empty if it has none.
pub(crate) fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
