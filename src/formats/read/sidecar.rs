//! The files that place a raster from beside it: a world file and a `.prj`.

use std::path::{Path, PathBuf};

use crate::formats::extension;
use crate::formats::place::{Crs, Placement};
use crate::support::text;
use crate::{Error, Result};

/// Adds what the raster's own placement lacks.
pub(super) fn complete(path: &Path, own: Option<Placement>) -> Result<Option<Placement>> {
    let Some(mut placement) = own.map_or_else(|| world_file(path), |own| Ok(Some(own)))? else {
        return Ok(None);
    };
    if let (None, Some(prj)) = (&placement.crs, beside(path, "prj")) {
        placement.crs = Crs::from_wkt(&text::read(&prj)?);
    }
    Ok(Some(placement))
}

fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    [extension.into(), extension.to_uppercase()]
        .map(|ending: String| path.with_extension(ending))
        .into_iter()
        .find(|path| path.is_file())
}

/// `land.tif` may have a `land.tfw`, a `land.tifw` or a `land.wld`.
fn world_file(path: &Path) -> Result<Option<Placement>> {
    let own = extension(path);
    let short: String =
        own.chars().next().into_iter().chain(own.chars().last()).chain(['w']).collect();
    let Some(file) =
        [short, format!("{own}w"), "wld".into()].iter().find_map(|ending| beside(path, ending))
    else {
        return Ok(None);
    };
    let numbers: Option<Vec<f64>> = text::read(&file)?
        .split_whitespace()
        .map(|word| word.replace(',', ".").parse().ok())
        .collect();
    if let Some(&[a, d, b, e, x, y]) = numbers.as_deref() {
        // It gives the centre of the first cell.
        let placement = Placement { corner: [x, y], across: [a, d], down: [b, e], crs: None }
            .starting_at([-0.5; 2]);
        if placement.is_usable() {
            return Ok(Some(placement));
        }
    }
    Err(Error::invalid(format!(
        "{}: a world file holds six numbers, one a line. Correct or remove it",
        file.display()
    )))
}
