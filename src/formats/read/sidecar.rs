//! The files that describe a raster from beside it: a world file, a `.prj` and an `.aux.xml`.

use std::path::{Path, PathBuf};

use super::{Source, pam};
use crate::formats::extension;
use crate::formats::place::{Crs, Placement};
use crate::support::text;
use crate::{Error, Result};

/// Adds what the raster's own description lacks. As in GDAL, an `.aux.xml` outranks it.
pub(super) fn complete(path: &Path, source: &mut Source) -> Result<()> {
    source.placement = placement(path, source.placement.take())?;
    let crs = source.placement.as_ref().and_then(|placement| placement.crs.as_ref());
    source.reading.height_unit = source.reading.height_unit.or(crs.and_then(Crs::height_unit));
    let aux = path.with_added_extension("aux.xml");
    if aux.is_file() {
        let described = pam::read(&aux)
            .and_then(|text| pam::parse(&text).map(|xml| pam::apply(xml.root_element(), source)));
        // GDAL too goes on without it.
        source.notes.extend(
            described
                .is_err()
                .then(|| format!("{} is damaged, and was passed over.", aux.display())),
        );
    }
    Ok(())
}

/// The raster's own placement, or else a world file's, in the system of a `.prj` if it names none.
fn placement(path: &Path, own: Option<Placement>) -> Result<Option<Placement>> {
    let Some(mut placement) = own.map_or_else(|| world_file(path), |own| Ok(Some(own)))? else {
        return Ok(None);
    };
    if let (None, Some(prj)) = (&placement.crs, beside(path, "prj")) {
        placement.crs = Crs::from_prj(&text::read(&prj)?);
    }
    Ok(Some(placement))
}

pub(super) fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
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
