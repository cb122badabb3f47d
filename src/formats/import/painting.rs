//! A picture painted in the ecotopes' colours, as a sketch.

use std::path::Path;

use super::{ImportOptions, Imported, USUAL_WIDTH_M, percent, sketch};
use crate::formats::read::{Part, Picture};
use crate::grid::Raster;
use crate::world::{Ecotope, World, limits};
use crate::{Error, Result};

/// How far, in levels, a pixel may be from an ecotope's colour and still vouch for that ecotope.
const TOLERANCE: f32 = 24.0;
/// Soft brush edges pass through other ecotopes' colours, but never fill a patch this many pixels a side.
const PATCH: usize = 3;

fn pixels(path: &Path) -> Result<Raster<[u8; 4]>> {
    let picture = Picture::open(path)?;
    let whole = Part::whole(picture.size);
    picture.read(whole)
}

/// Whether the file is a PNG in colour, and so a painting and not a height map.
pub fn is_painting(path: &Path) -> bool {
    const GREY_WITHIN: u8 = 6;
    let is_coloured =
        |&[r, g, b, alpha]: &[u8; 4]| alpha > 0 && r.max(g).max(b) - r.min(g).min(b) > GREY_WITHIN;
    Picture::is_colour_png(path)
        && pixels(path).is_ok_and(|pixels| pixels.cells().iter().any(is_coloured))
}

/// Replaces the world's sketch with a picture, stretched over it. Returns notes for the designer.
///
/// Colours are looked up among the world's own ecotopes, then those on the `shelf`, then the
/// built-in ones. Where the picture is transparent, the old paint stays.
pub fn import_painting(path: &Path, world: &mut World, shelf: &[Ecotope]) -> Result<Vec<String>> {
    paint(&pixels(path)?, world, shelf).map_err(|error| error.within(path.display()))
}

pub(super) fn new_world(path: &Path, name: String, options: &ImportOptions) -> Result<Imported> {
    if options.land_cover.is_some()
        || options.aerial.is_some()
        || options.area_m.is_some()
        || options.elevation_m.is_some()
    {
        return Err(Error::invalid(format!(
            "{} is in colour, so it is a painted sketch, and only its width can be set. A height map should be grey",
            path.display()
        )));
    }
    let (pixels, width_m) = (pixels(path)?, options.width_m.unwrap_or(USUAL_WIDTH_M));
    let size_m = [width_m, (width_m * pixels.height() as f64 / pixels.width() as f64).round()];
    let mut world = World::new(name, size_m, Ecotope::built_ins()[0].clone());
    let notes = paint(&pixels, &mut world, &options.ecotopes)
        .map_err(|error| error.within(path.display()))?;
    world.validate()?;
    Ok(Imported { world, notes })
}

fn paint(pixels: &Raster<[u8; 4]>, world: &mut World, shelf: &[Ecotope]) -> Result<Vec<String>> {
    let mut ecotopes: Vec<Ecotope> =
        world.legend.iter().map(|entry| entry.ecotope.clone()).collect();
    for ecotope in shelf.iter().chain(Ecotope::built_ins()) {
        if !ecotopes.contains(ecotope) && ecotopes.len() < limits::MAX_ECOTOPES {
            ecotopes.push(ecotope.clone());
        }
    }
    let opaque = |column: usize, row: usize| match pixels[[column, row]] {
        [r, g, b, 128..=255] => Some([r, g, b]),
        _ => None,
    };
    let colours: Vec<[u8; 3]> = ecotopes.iter().map(|ecotope| ecotope.colour).collect();
    let matches = Raster::par_from_fn(pixels.size(), |column, row| {
        nearest_colour(opaque(column, row)?, &colours)
            .filter(|found| found.1 <= TOLERANCE)
            .map(|found| (found.0 as u8, found.1 == 0.0))
    });
    let used = meant(&matches);
    if used.is_empty() {
        let legend = ecotopes.iter().map(|Ecotope { name, colour: [r, g, b], .. }| {
            format!("{name} #{r:02x}{g:02x}{b:02x}")
        });
        return Err(Error::invalid(format!(
            "none of its colours is an ecotope's. Paint with these: {}",
            legend.collect::<Vec<_>>().join(", ")
        )));
    }
    let palette: Vec<[u8; 3]> = used.iter().map(|&index| colours[usize::from(index)]).collect();
    let old = |axis: usize, index: usize| index * world.sketch.size()[axis] / pixels.size()[axis];
    let choices = Raster::par_from_fn(pixels.size(), |column, row| {
        match opaque(column, row).and_then(|colour| nearest_colour(colour, &palette)) {
            Some((index, _)) => used[index],
            None => world.sketch[[old(0, column), old(1, row)]],
        }
    });
    sketch::paint(world, &ecotopes, &choices)?;

    let names: Vec<&str> = world.legend.iter().map(|entry| entry.ecotope.name.as_str()).collect();
    let mut notes = vec![format!("The picture was read as a sketch of {}.", names.join(", "))];
    let strays = pixels
        .cells()
        .iter()
        .zip(matches.cells())
        .filter(|(pixel, found)| pixel[3] >= 128 && found.is_none())
        .count();
    notes.extend((strays > 0).then(|| {
        format!(
            "{} of its pixels are in no ecotope's colour, and took the nearest.",
            percent(strays, pixels.cells().len())
        )
    }));
    Ok(notes)
}

/// The ecotopes that the painter meant: those matched exactly somewhere, or nearly over a whole patch.
fn meant(matches: &Raster<Option<(u8, bool)>>) -> Vec<u8> {
    let mut is_meant = [false; 256];
    let ecotope_at = |column: usize, row: usize| {
        matches.clamped(column as isize, row as isize).map(|found| found.0)
    };
    for (index, found) in matches.cells().iter().enumerate() {
        let Some((ecotope, exact)) = *found else { continue };
        let (column, row) = (index % matches.width(), index / matches.width());
        let fills_patch = || {
            (0..PATCH * PATCH)
                .all(|cell| ecotope_at(column + cell % PATCH, row + cell / PATCH) == Some(ecotope))
        };
        let known = &mut is_meant[usize::from(ecotope)];
        *known = *known || exact || fills_patch();
    }
    (0..=u8::MAX).filter(|&ecotope| is_meant[usize::from(ecotope)]).collect()
}

/// The index of the nearest colour in `palette`, the first of equals, and how far it is.
pub(super) fn nearest_colour(colour: [u8; 3], palette: &[[u8; 3]]) -> Option<(usize, f32)> {
    let squared = |other: &[u8; 3]| {
        (0..3)
            .map(|channel| u32::from(colour[channel].abs_diff(other[channel])).pow(2))
            .sum::<u32>()
    };
    palette
        .iter()
        .map(squared)
        .enumerate()
        .min_by_key(|found| found.1)
        .map(|(index, squared)| (index, (squared as f32).sqrt()))
}
