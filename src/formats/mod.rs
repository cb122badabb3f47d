//! Other programs' files, in and out.

mod export;
mod heights;
mod place;
mod read;
mod tiff_tag;
mod write;

pub use export::{ExportOptions, ExtraMap, Report, Target, export};
pub(crate) use heights::HeightFile;
pub use heights::{HeightMap, write_heights};
pub use read::{is_raster, read_heights};
pub use write::write_png;

/// The most samples along a side of anything written.
pub(crate) const MAX_SIDE: usize = 65_537;

/// The most pixels along a side of a picture, which is held whole in memory.
pub(crate) const MAX_PICTURE_SIDE: usize = 8193;

/// A whole world with `samples` along its longer side, edge to edge.
pub(crate) fn spanning(size_m: [f64; 2], samples: usize) -> crate::grid::Window {
    let spacing = size_m[0].max(size_m[1]) / (samples - 1) as f64;
    crate::grid::Window::new(
        [0.0; 2],
        spacing,
        size_m.map(|side| ((side / spacing).round() as usize).max(1) + 1),
    )
}

/// A file's extension in lower case; empty if it has none.
pub(crate) fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
