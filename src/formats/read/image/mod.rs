//! Heights from an image: the numbers in its first band, or what its colours stand for.

mod kind;
pub(crate) mod swatches;

use std::path::Path;
use std::sync::Arc;

use kind::Verdict;

use super::pixel::is_opaque;
use super::source::Stored;
use super::tiff::{self, Tiff};
use super::{Part, Picture, PictureKind, ReadOptions, Source, is_picture, png};
use crate::formats::place::{Crs, Placement};
use crate::formats::{Choice, HeightUnit, extension};
use crate::grid::Raster;
use crate::{Error, Result};

/// A picture is judged by this many pixels a side, from its middle.
const JUDGED_SIDE: usize = 4096;

pub(super) fn open_tiff(path: &Path, options: &ReadOptions) -> Result<Source> {
    let tiff = Arc::new(Tiff::open(path)?);
    let band = tiff::first_band(path, &tiff, options)?;
    if tiff.top_level().is_none() || !tiff::has_colours(&tiff, options) {
        return Ok(band);
    }
    let greys = (!tiff.is_palette()).then(|| band.of_levels(tiff.top_level()));
    heights(path, Picture::of_tiff(tiff), greys, options)
}

pub(super) fn open_png(path: &Path, options: &ReadOptions) -> Result<Source> {
    if png::is_plain_grey(path)? || options.picture == Some(PictureKind::FirstBand) {
        let mut source = png::first_band(path)?;
        source.reading.picture = options.picture.or(Some(PictureKind::Grey));
        return Ok(source);
    }
    let (colours, depth) = png::colours(path)?;
    let greys = (depth == ::png::BitDepth::Sixteen).then(|| png::first_band(path)).transpose()?;
    heights(path, Picture::loaded(colours, true), greys, options)
}

/// A format that has nothing but colours.
pub(super) fn open_colours(path: &Path, options: &ReadOptions) -> Result<Source> {
    heights(path, Picture::unplaced(path)?, None, options)
}

/// Whether the file is a picture in a few paints, and so a sketch and not a height map.
pub fn is_painting(path: &Path) -> bool {
    let can_be = match extension(path).as_str() {
        "png" => png::is_plain_grey(path).is_ok_and(|is_grey| !is_grey),
        "tif" | "tiff" => Tiff::open(path).is_ok_and(|tiff| {
            tiff.placement().is_none()
                && tiff.sample_bytes() == 1
                && tiff::has_colours(&tiff, &ReadOptions::default())
        }),
        _ => is_picture(path),
    };
    let verdict = || Picture::unplaced(path).and_then(|picture| judge(&picture));
    can_be && verdict().is_ok_and(|verdict| verdict.kind == Some(PictureKind::Sketch))
}

fn judge(picture: &Picture) -> Result<Verdict> {
    let size = picture.size.map(|side| side.min(JUDGED_SIDE));
    let first = [0, 1].map(|axis| (picture.size[axis] - size[axis]) / 2);
    Ok(kind::judge(&picture.colours(Part { first, size })?))
}

/// `first_band` has the picture's greys at their full depth, and its masks.
fn heights(
    path: &Path,
    picture: Picture,
    first_band: Option<Source>,
    options: &ReadOptions,
) -> Result<Source> {
    let verdict = judge(&picture)?;
    let is_placed = picture.placement.is_some();
    let judged = verdict.kind.filter(|&kind| kind != PictureKind::Sketch || !is_placed);
    let kind = match options.picture.or(judged) {
        Some(PictureKind::Sketch) => {
            return Err(Error::invalid(
                "it is a painted sketch, and holds no heights. Import it as a world; or, if its brightness is height, give --picture grey",
            ));
        }
        Some(kind) => kind,
        None => {
            return Err(Error::invalid(
                "it is a picture in colour, such as a map or a photograph, and not heights. Find the elevation data behind it, and drape this over that (--aerial); or say what its colours mean (--picture)",
            ));
        }
    };
    let drops_colour = judged == Some(PictureKind::Grey) && kind == PictureKind::Grey;
    let (size, placement) = (picture.size, picture.placement.clone());
    let top_level = first_band.as_ref().and_then(|band| band.top_level).unwrap_or(u8::MAX.into());
    let mut source = Source::stored(size, Coloured { picture, first_band, kind, drops_colour })
        .placed(placement, None);
    source.reading.picture = Some(kind);
    if matches!(kind, PictureKind::TerrainRgb | PictureKind::Terrarium) {
        source.reading.height_unit = Some(HeightUnit::Metres);
        source.notes.extend(
            options
                .picture
                .is_none()
                .then(|| format!("The colours were read as {} heights (--picture).", kind.label())),
        );
        source.placement = source.placement.take().or_else(|| web_tile(path, size));
    } else {
        source.top_level = Some(top_level);
        source.notes.extend((drops_colour && verdict.coloured > 0).then(|| {
            format!(
                "{} pixels of the grey picture are in colour, and were taken as voids (--picture).",
                verdict.coloured
            )
        }));
    }
    Ok(source)
}

/// The place of a web map's tile, from a path that ends in its zoom, column and row, as `12/1238/1485.png` does.
fn web_tile(path: &Path, size: [usize; 2]) -> Option<Placement> {
    const MAX_ZOOM: u32 = 24;
    const EQUATOR_M: f64 = 40_075_016.685_578_49;
    let path = std::path::absolute(path).ok()?.with_extension("");
    let path = path.to_str()?.trim_end_matches("@2x");
    let mut numbers = path.rsplit(['/', '\\', '_', '-']).map(|word| word.parse::<u32>().ok());
    let [row, column, zoom] = [numbers.next()??, numbers.next()??, numbers.next()??];
    if zoom > MAX_ZOOM
        || column.max(row) >> zoom != 0
        || size[0] != size[1]
        || !size[0].is_power_of_two()
    {
        return None;
    }
    let side_m = EQUATOR_M / f64::from(1 << zoom);
    let cell_m = side_m / size[0] as f64;
    let west = f64::from(column) * side_m - EQUATOR_M / 2.0;
    let north = EQUATOR_M / 2.0 - f64::from(row) * side_m;
    Some(Placement::from_corner([west, north], [cell_m; 2], Some(Crs::web_mercator())))
}

struct Coloured {
    picture: Picture,
    first_band: Option<Source>,
    kind: PictureKind,
    /// Whether a coloured pixel is a mark on a grey picture, and not a height.
    drops_colour: bool,
}

impl Stored for Coloured {
    fn read(&self, part: Part) -> Result<Raster> {
        let colours = self.picture.colours(part)?;
        let mut cells = match &self.first_band {
            Some(band) => band.read(part)?,
            None => colours.map(|colour| colour[0].into()),
        };
        let levels_per_shade =
            self.first_band.as_ref().and_then(|band| band.top_level).map_or(1.0, |top| top / 255.0);
        for (cell, &[r, g, b, alpha]) in cells.cells_mut().iter_mut().zip(colours.cells()) {
            let colour = [r, g, b];
            *cell = match self.kind {
                _ if !is_opaque(alpha) => f32::NAN,
                // Black is far under any sea in both, and is how their margins are marked.
                PictureKind::TerrainRgb | PictureKind::Terrarium if colour == [0; 3] => f32::NAN,
                PictureKind::TerrainRgb => kind::terrain_rgb_m(colour),
                PictureKind::Terrarium => kind::terrarium_m(colour),
                PictureKind::Grey if !kind::is_coloured(colour) => *cell,
                PictureKind::Grey if self.drops_colour => f32::NAN,
                PictureKind::Grey => (kind::luma(colour) * levels_per_shade).round(),
                PictureKind::Sketch | PictureKind::FirstBand => *cell,
            };
        }
        Ok(cells)
    }
}
