//! GeoTIFF. The `tiff` crate refuses the palettes that land cover comes in, and blocks left empty.

mod blocks;
mod codec;
mod directory;
mod metadata;
mod pixels;

use std::path::Path;
use std::sync::Arc;

pub(super) use blocks::Tiff;
pub(super) use pixels::not_rgb;

use super::source::Stored;
use super::{Part, PictureKind, ReadOptions, Source};
use crate::Result;
use crate::formats::tiff_tag::{self as tag, photometric};
use crate::grid::Raster;

/// The first band's numbers, without the cells that are masked.
pub(super) fn first_band(path: &Path, tiff: &Arc<Tiff>, options: &ReadOptions) -> Result<Source> {
    let placement = tiff.placement();
    let is_vertical = placement.iter().flat_map(|own| &own.crs).any(|crs| crs.is_vertical());
    let band = FirstBand { tiff: tiff.clone(), mask: mask(path, tiff)? };
    let mut source = Source::stored(tiff.size, band).placed(placement, tiff.nodata());
    source.top_level = tiff.top_level().filter(|_| source.placement.is_none());
    source.scale = tiff.scale_and_offset(is_vertical);
    if let Some(unit) = tiff.band_item("unittype") {
        source.state_unit(&unit);
    }
    if tiff.directory.short(tag::PHOTOMETRIC) == Some(photometric::WHITE_IS_ZERO)
        && source.top_level.is_some()
        && options.white_is_low.is_none()
    {
        source.reading.white_is_low = Some(true);
        source.notes.push("The file stores white as zero. White was taken as high, as a viewer shows it (--low-end).".into());
    }
    Ok(source)
}

/// Whether its colours are what its owner means. A GIS takes a placed raster's palette as a mere style.
pub(super) fn has_colours(tiff: &Tiff, options: &ReadOptions) -> bool {
    let is_grey = |colour: &[u8; 4]| colour[0] == colour[1] && colour[1] == colour[2];
    options.picture != Some(PictureKind::FirstBand)
        && match tiff.directory.short(tag::PHOTOMETRIC) {
            Some(photometric::RGB | photometric::YCBCR) => tiff.is_true_colour(),
            Some(photometric::PALETTE) if tiff.sample_bytes() == 1 => {
                options.picture.is_some()
                    || tiff.placement().is_none()
                    || tiff.palette().iter().all(is_grey)
            }
            _ => false,
        }
}

/// The image that says which cells have a value: a further one in the file, or else GDAL's `.msk` beside it.
fn mask(path: &Path, tiff: &Tiff) -> Result<Option<Tiff>> {
    /// Overviews and their masks come after the image's own mask, or just before it.
    const MAX_IMAGES: usize = 32;
    const FULL_SIZE_MASK: u16 = 4;
    let images = std::iter::successors(tiff.directory.following().and_then(Result::ok), |image| {
        image.following()?.ok()
    });
    let inner = images
        .take(MAX_IMAGES)
        .find(|image| image.short(tag::SUBFILE_TYPE) == Some(FULL_SIZE_MASK));
    let beside = path.with_added_extension("msk");
    let mask = match inner {
        Some(directory) => Tiff::described_by(directory)?,
        None if beside.is_file() => {
            Tiff::open(&beside).map_err(|error| error.within(beside.display()))?
        }
        None => return Ok(None),
    };
    Ok((mask.size == tiff.size).then_some(mask))
}

struct FirstBand {
    tiff: Arc<Tiff>,
    mask: Option<Tiff>,
}

impl Stored for FirstBand {
    fn read(&self, part: Part) -> Result<Raster> {
        let mut cells = self.tiff.numbers(0, part, self.tiff.nodata().unwrap_or(0.0))?;
        let alpha = self.tiff.alpha_band().map(|band| (&*self.tiff, band));
        for (image, band) in alpha.into_iter().chain(self.mask.iter().map(|mask| (mask, 0))) {
            let shown = image.numbers(band, part, 0.0)?;
            for (cell, shown) in cells.cells_mut().iter_mut().zip(shown.cells()) {
                *cell = if *shown == 0.0 { f32::NAN } else { *cell };
            }
        }
        Ok(cells)
    }
}
