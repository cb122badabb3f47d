//! Worlds from real data: elevation, land cover, aerial images, and painted pictures.

mod aerial;
mod blocks;
mod classes;
mod cover;
mod detail;
mod elevation;
mod lakes;
mod level_lakes;
mod meaning;
mod metres;
mod options;
mod painting;
mod patches;
mod post_grid;
mod preview;
mod sea;
mod sketch;
mod surveyed;
mod target;
mod terraces;
mod voids;
mod warp;

use std::path::Path;

pub(crate) use classes::table_text;
pub use options::{ImportOptions, Sea};
pub use painting::import_painting;
pub(crate) use painting::repaint;
pub use preview::{Outline, outline};
pub(crate) use preview::{Preview, preview};
pub(crate) use sketch::named_ecotope;
pub use target::{read_stamp, read_target, read_target_with};

use super::{PictureKind, is_painting};
use crate::world::{World, limits};
use crate::{Error, Progress, Result};

/// The width given to a raster that does not say how large it is.
const USUAL_WIDTH_M: f64 = 8000.0;

/// A world that was made from a raster.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The world. Its data is embedded, except that saving puts the pages of a large survey beside it.
    pub world: World,
    /// What was assumed, filled in or estimated.
    pub notes: Vec<String>,
}

/// What an import was told, and what it has had to decide so far.
struct Decisions<'a> {
    stated: &'a ImportOptions,
    /// Each setting that has a bearing on this raster, as it was stated or judged.
    assumed: ImportOptions,
    notes: Vec<String>,
}

impl<'a> Decisions<'a> {
    fn new(stated: &'a ImportOptions) -> Self {
        Self { stated, assumed: ImportOptions::default(), notes: Vec::new() }
    }
}

/// Makes a world from an elevation file, a folder of adjoining tiles, or a painted picture.
pub fn import(path: &Path, options: &ImportOptions, progress: &Progress) -> Result<Imported> {
    check_width(options)?;
    progress.begin("Reading the elevation")?;
    let mut decisions = Decisions::new(options);
    let world = if is_sketch(path, options) {
        painting::new_world(path, &mut decisions)?
    } else {
        surveyed::new_world(path, &mut decisions, progress)?
    };
    world.validate()?;
    progress.report(1.0)?;
    Ok(Imported { world, notes: decisions.notes })
}

fn check_width(options: &ImportOptions) -> Result<()> {
    options.width_m.map_or(Ok(()), |width_m| limits::within("width", width_m, limits::SIDE_M))
}

fn is_sketch(path: &Path, options: &ImportOptions) -> bool {
    options.read.picture.map_or_else(|| is_painting(path), |kind| kind == PictureKind::Sketch)
}

/// A world's name from its file's.
fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = name.split('.').next().unwrap_or_default();
    stem.chars().filter(|c| !c.is_control()).take(limits::MAX_NAME_CHARS).collect()
}

fn all_void() -> Error {
    Error::invalid("every cell is a void. Choose another file or another area")
}

/// A share as a percentage for a note.
fn percent(part: usize, whole: usize) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole as f64)
}
