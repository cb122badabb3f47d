//! A painted picture, as a sketch.

use std::path::Path;

use super::{Decisions, ImportOptions, USUAL_WIDTH_M, meaning, name_of, patches, percent, sketch};
use crate::formats::PictureKind;
use crate::formats::read::swatches::{self, ONE_PAINT, nearest, opaque};
use crate::formats::read::{Part, Picture};
use crate::grid::Raster;
use crate::support::colour::hex;
use crate::world::{Ecotope, World, limits};
use crate::{Error, Result};

/// How far, in levels, a pixel may be from an ecotope's colour and still vouch for that ecotope.
const TOLERANCE: f32 = 24.0;
/// A paint this near to an ecotope's colour was picked from it, whatever else the picture has.
const PICKED: f32 = 8.0;
/// Soft brush edges pass through other ecotopes' colours, but never fill a patch this many pixels a side.
const PATCH: usize = 3;

/// A paint, and the land that it stands for.
type Paint = ([u8; 3], Ecotope);

fn pixels(path: &Path) -> Result<Raster<[u8; 4]>> {
    let picture = Picture::open(path)?;
    let whole = Part::whole(picture.size);
    picture.read(whole).map(swatches::without_grain)
}

/// Replaces the world's sketch with a picture, stretched over it. Returns notes for the designer.
///
/// Colours are looked up among the world's own ecotopes, then those on the `shelf`, then the
/// built-in ones; any others go by what they mean. Where the picture is transparent, the old paint stays.
pub fn import_painting(path: &Path, world: &mut World, shelf: &[Ecotope]) -> Result<Vec<String>> {
    repaint(path, world, &ImportOptions { ecotopes: shelf.to_vec(), ..ImportOptions::default() })
}

/// As [`import_painting`], with the ecotopes and the colours of `options`.
pub(crate) fn repaint(
    path: &Path,
    world: &mut World,
    options: &ImportOptions,
) -> Result<Vec<String>> {
    let mut decisions = Decisions::new(options);
    *world = repainted(path, world.clone(), &mut decisions)?;
    Ok(decisions.notes)
}

pub(super) fn repainted(path: &Path, mut world: World, decisions: &mut Decisions) -> Result<World> {
    paint(&pixels(path)?, &mut world, decisions).map_err(|error| error.within(path.display()))?;
    Ok(world)
}

pub(super) fn new_world(path: &Path, decisions: &mut Decisions) -> Result<World> {
    let options = decisions.stated;
    if options.land_cover.is_some()
        || options.aerial.is_some()
        || options.area_m.is_some()
        || options.elevation_m.is_some()
    {
        return Err(Error::invalid(format!(
            "{} is a painted sketch, so only its width and its colours can be set. If its brightness is height, give --picture grey",
            path.display()
        )));
    }
    let (pixels, width_m) = (pixels(path)?, options.width_m.unwrap_or(USUAL_WIDTH_M));
    let size_m = [width_m, (width_m * pixels.height() as f64 / pixels.width() as f64).round()];
    let mut world = World::new(name_of(path), size_m, Ecotope::built_ins()[0].clone());
    decisions.assumed.width_m = Some(width_m);
    paint(&pixels, &mut world, decisions).map_err(|error| error.within(path.display()))?;
    Ok(world)
}

fn paint(pixels: &Raster<[u8; 4]>, world: &mut World, decisions: &mut Decisions) -> Result<()> {
    let mut ecotopes: Vec<Ecotope> =
        world.legend.iter().map(|entry| entry.ecotope.clone()).collect();
    for ecotope in decisions.stated.ecotopes.iter().chain(Ecotope::built_ins()) {
        if !ecotopes.contains(ecotope) && ecotopes.len() < limits::MAX_ECOTOPES {
            ecotopes.push(ecotope.clone());
        }
    }
    let own = in_own_colours(pixels, &ecotopes);
    let is_own = own.is_some();
    let mut paints = own.unwrap_or_else(|| by_meaning(pixels, &ecotopes));
    for (colour, ecotope) in &decisions.stated.colours {
        let palette: Vec<[u8; 3]> = paints.iter().map(|paint| paint.0).collect();
        match nearest(*colour, &palette).filter(|found| found.1 < ONE_PAINT) {
            Some((index, _)) => paints[index].1 = ecotope.clone(),
            None => paints.push((*colour, ecotope.clone())),
        }
    }
    if paints.is_empty() {
        return Err(Error::invalid(
            "it has no paint on it. Paint the sea blue, lowland green and hills brown",
        ));
    }
    let mut index_of = |ecotope: &Ecotope| {
        ecotopes.iter().position(|known| known == ecotope).unwrap_or_else(|| {
            ecotopes.push(ecotope.clone());
            ecotopes.len() - 1
        })
    };
    let indices: Vec<usize> = paints.iter().map(|paint| index_of(&paint.1)).collect();
    limits::at_most("ecotopes and colours", ecotopes.len().max(paints.len()), u8::MAX.into())?;
    let (found, strays) = paint_of_each(pixels, &paints, is_own);
    let old = |axis: usize, index: usize| index * world.sketch.size()[axis] / pixels.size()[axis];
    let choices = Raster::par_from_fn(pixels.size(), |column, row| match found[[column, row]] {
        Some(paint) => indices[usize::from(paint)] as u8,
        None => world.sketch[[old(0, column), old(1, row)]],
    });
    sketch::paint(world, &ecotopes, &choices)?;

    let named = paints.iter().map(|paint| format!("#{} as {}", hex(paint.0), paint.1.name));
    decisions.notes.push(format!(
        "The picture was read as a sketch{}: {} (--colour).",
        if is_own { "" } else { ", by what its colours mean" },
        named.collect::<Vec<_>>().join(", ")
    ));
    decisions.notes.extend((strays > 0).then(|| {
        format!(
            "{} of its pixels are in none of those colours, and took the nearest.",
            percent(strays, pixels.cells().len())
        )
    }));
    decisions.assumed.read.picture = Some(PictureKind::Sketch);
    decisions.assumed.colours = paints;
    Ok(())
}

/// The ecotopes that the painter meant, if the picture is in their colours: those matched
/// exactly somewhere, or nearly over a whole patch.
fn in_own_colours(pixels: &Raster<[u8; 4]>, ecotopes: &[Ecotope]) -> Option<Vec<Paint>> {
    let colours: Vec<[u8; 3]> = ecotopes.iter().map(|ecotope| ecotope.colour).collect();
    let is_known =
        |paint: &[u8; 3]| nearest(*paint, &colours).is_some_and(|found| found.1 <= TOLERANCE);
    if !swatches::of(pixels).iter().all(is_known) {
        return None;
    }
    let matches = Raster::par_from_fn(pixels.size(), |column, row| {
        let found = nearest(opaque(pixels[[column, row]])?, &colours)
            .filter(|found| found.1 <= TOLERANCE)?;
        Some((found.0 as u8, found.1 == 0.0))
    });
    let mut is_meant = vec![false; ecotopes.len()];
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
    let meant = ecotopes.iter().zip(is_meant).filter(|(_, is_meant)| *is_meant);
    Some(meant.map(|(ecotope, _)| (ecotope.colour, ecotope.clone())).collect::<Vec<_>>())
        .filter(|paints| !paints.is_empty())
}

/// The picture's paints, each as the ecotope whose colour it was picked from, or else as what its colour means.
fn by_meaning(pixels: &Raster<[u8; 4]>, ecotopes: &[Ecotope]) -> Vec<Paint> {
    /// Black on less of the picture than this is its outlines.
    const MAX_INK_SHARE: f64 = 0.15;
    let colours: Vec<[u8; 3]> = ecotopes.iter().map(|ecotope| ecotope.colour).collect();
    let paints = swatches::of(pixels);
    let inked =
        pixels.cells().iter().filter(|pixel| opaque(**pixel).is_some_and(meaning::is_ink)).count();
    let is_outlined = (inked as f64) < MAX_INK_SHARE * pixels.cells().len() as f64;
    // An island drawn on bare paper lies in the sea. Beside a painted sea, white is snow.
    let is_on_paper = paints.iter().all(|&paint| meaning::of(paint) != "ocean")
        && pixels
            .row(0)
            .iter()
            .filter(|pixel| opaque(**pixel).is_some_and(meaning::is_paper))
            .count()
            > pixels.width() / 2;
    let ecotope = |paint: [u8; 3]| match nearest(paint, &colours).filter(|found| found.1 <= PICKED)
    {
        Some((index, _)) => Some(ecotopes[index].clone()),
        None if is_outlined && meaning::is_ink(paint) => None,
        None if is_on_paper && meaning::is_paper(paint) => Ecotope::built_in("ocean"),
        None => Ecotope::built_in(meaning::of(paint)),
    };
    paints.iter().filter_map(|&paint| Some((paint, ecotope(paint)?))).collect()
}

/// Each opaque pixel's paint, and how many are like none. Outlines, and soft edges between paints
/// that are far apart, take the paint beside them: by its colour, the edge of blue and yellow is green.
fn paint_of_each(
    pixels: &Raster<[u8; 4]>,
    paints: &[Paint],
    is_own: bool,
) -> (Raster<Option<u8>>, usize) {
    let palette: Vec<[u8; 3]> = paints.iter().map(|paint| paint.0).collect();
    let nearest_to = |pixel: [u8; 4]| nearest(opaque(pixel)?, &palette);
    let mut found = Raster::par_from_fn(pixels.size(), |column, row| {
        let (paint, distance) = nearest_to(pixels[[column, row]])?;
        let is_sure = is_own
            || distance <= PICKED
            || (distance < 2.0 * ONE_PAINT && swatches::is_inside_patch(pixels, [column, row]));
        is_sure.then_some(paint as u8)
    });
    let (size, found_cells) = (pixels.size(), found.cells_mut());
    let is_open = |found: &[Option<u8>], cell: usize| {
        found[cell].is_none() && opaque(pixels.cells()[cell]).is_some()
    };
    let unsure: Vec<usize> =
        (0..found_cells.len()).filter(|&cell| is_open(found_cells, cell)).collect();
    let mut ring = unsure.clone();
    while !ring.is_empty() {
        let beside = |cell: usize| patches::beside(cell, size).into_iter().flatten();
        let taken: Vec<(usize, u8)> = ring
            .iter()
            .filter_map(|&cell| Some((cell, beside(cell).find_map(|next| found_cells[next])?)))
            .collect();
        taken.iter().for_each(|&(cell, paint)| found_cells[cell] = Some(paint));
        ring = taken
            .iter()
            .flat_map(|&(cell, _)| beside(cell))
            .filter(|&next| is_open(found_cells, next))
            .collect();
        ring.sort_unstable();
        ring.dedup();
    }
    for cell in unsure {
        found_cells[cell] =
            found_cells[cell].or_else(|| Some(nearest_to(pixels.cells()[cell])?.0 as u8));
    }
    let strays = pixels
        .cells()
        .iter()
        .filter(|pixel| nearest_to(**pixel).is_some_and(|found| found.1 > TOLERANCE))
        .count();
    (found, strays)
}
