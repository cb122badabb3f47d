//! Other programs' files, in and out.

mod choice;
mod export;
mod heights;
mod import;
mod photograph;
mod place;
mod read;
mod tiff_tag;
mod unit;
mod write;

pub(crate) use choice::Choice;
pub(crate) use export::export_names;
pub use export::{ExportOptions, ExtraMap, Report, Target, export};
pub(crate) use heights::HeightFile;
pub use heights::{HeightMap, write_heights};
pub use import::{
    ImportOptions, Imported, Outline, Sea, import, import_painting, outline, read_stamp,
    read_target, read_target_with,
};
pub(crate) use import::{Preview, named_ecotope, preview, repaint, table_text};
pub use photograph::look_from_photograph;
pub(crate) use place::Frame;
pub use read::{
    PictureKind, ReadOptions, SampleType, is_painting, is_raster, read_heights, read_heights_with,
};
pub(crate) use read::{is_headerless, is_picture};
pub use unit::HeightUnit;
pub use write::write_png;

/// The most samples along a side of anything written.
pub(crate) const MAX_SIDE: usize = 65_537;

/// The most pixels along a side of a picture, which is held whole in memory.
pub(crate) const MAX_PICTURE_SIDE: usize = 8193;

/// A file's extension in lower case; empty if it has none.
pub(crate) fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
