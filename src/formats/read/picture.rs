//! Pictures in colour: GeoTIFF, PNG, JPEG and BMP.

use std::path::Path;
use std::sync::Arc;

use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::pixel::rgba;
use super::tiff::{self, Tiff};
use super::{MAX_CELLS, Part, Source, bytes_of, cell_count, damaged, filled, png, sidecar};
use crate::formats::extension;
use crate::formats::place::Placement;
use crate::grid::Raster;
use crate::support::jpeg;
use crate::{Error, Result};

/// Of a JPEG or a BMP.
const MAX_PHOTO_SIDE: usize = 10_000;

/// An opened picture.
pub(crate) struct Picture {
    pub size: [usize; 2],
    pub placement: Option<Placement>,
    /// Whether the file holds colours, as opposed to greys or palette indices.
    pub true_colour: bool,
    pixels: Pixels,
}

enum Pixels {
    Loaded(Raster<[u8; 4]>),
    Tiff(Arc<Tiff>),
}

/// Whether the file's name is that of a format that can hold colours.
pub(crate) fn is_picture(path: &Path) -> bool {
    matches!(extension(path).as_str(), "tif" | "tiff" | "png" | "jpg" | "jpeg" | "bmp")
}

impl Picture {
    /// Opens a picture, placed by the files beside it.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let mut picture = Self::unplaced(path).map_err(|error| error.within(path.display()))?;
        let mut described =
            Source::loaded(Raster::default()).placed(picture.placement.take(), None);
        sidecar::complete(path, &mut described)?;
        picture.placement = described.placement;
        Ok(picture)
    }

    pub(super) fn loaded(colours: Raster<[u8; 4]>, true_colour: bool) -> Self {
        Self { size: colours.size(), placement: None, true_colour, pixels: Pixels::Loaded(colours) }
    }

    pub(super) fn of_tiff(tiff: Arc<Tiff>) -> Self {
        let (size, placement, true_colour) = (tiff.size, tiff.placement(), tiff.is_true_colour());
        Self { size, placement, true_colour, pixels: Pixels::Tiff(tiff) }
    }

    pub(super) fn unplaced(path: &Path) -> Result<Self> {
        Ok(match extension(path).as_str() {
            "tif" | "tiff" => Self::of_tiff(Arc::new(Tiff::open(path)?)),
            "png" => Self::loaded(png::colours(path)?.0, png::is_true_colour(path)?),
            "jpg" | "jpeg" => {
                let (size, colours) = jpeg::decode(&bytes_of(path, MAX_CELLS)?, MAX_PHOTO_SIDE)?;
                let colours = colours.iter().map(|colour| rgba(colour)).collect();
                Self::loaded(Raster::from_cells(size, colours), true)
            }
            "bmp" => Self::loaded(bmp(bytes_of(path, 2 * MAX_CELLS)?)?, true),
            _ => {
                return Err(Error::invalid(
                    "a picture's name should end in .tif, .png, .jpg or .bmp",
                ));
            }
        })
    }

    /// The sRGB colours in `part`, with alpha. Samples of more than 8 bits have no agreed white, and are refused.
    pub(crate) fn read(self, part: Part) -> Result<Raster<[u8; 4]>> {
        match self.pixels {
            Pixels::Loaded(colours) if part.size == colours.size() => Ok(colours),
            Pixels::Tiff(tiff) if tiff.sample_bytes() > 1 => Err(tiff::not_rgb()),
            _ => self.colours(part),
        }
    }

    /// The colours in `part`, by the upper 8 bits of each sample.
    pub(super) fn colours(&self, part: Part) -> Result<Raster<[u8; 4]>> {
        match &self.pixels {
            Pixels::Loaded(colours) => Ok(colours.crop(part.first, part.size)),
            Pixels::Tiff(tiff) => tiff.colours(part),
        }
    }
}

/// ImageMagick's run lengths go on over each row's padding, which the decoder would refuse.
/// So the header is told that the padding is picture. Gives the true width, if that was done.
fn widen_run_lengths(bytes: &mut [u8]) -> Option<usize> {
    const WIDTH: std::ops::Range<usize> = 18..22;
    /// One plane, of 8 bits, in runs.
    const KIND: (std::ops::Range<usize>, [u8; 8]) = (26..34, [1, 0, 8, 0, 1, 0, 0, 0]);
    if bytes.get(KIND.0)? != KIND.1 {
        return None;
    }
    let width = u32::from_le_bytes(bytes[WIDTH].try_into().ok()?);
    bytes[WIDTH].copy_from_slice(&width.checked_next_multiple_of(4)?.to_le_bytes());
    Some(width as usize)
}

fn bmp(mut bytes: Vec<u8>) -> Result<Raster<[u8; 4]>> {
    /// The best that run lengths do on a picture with anything in it.
    const MAX_PIXELS_PER_BYTE: usize = 256;
    let true_width = widen_run_lengths(&mut bytes);
    let unreadable = |error: zune_bmp::BmpDecoderErrors| damaged(format!("{error:?}").trim());
    let options =
        DecoderOptions::default().set_max_width(MAX_PHOTO_SIDE).set_max_height(MAX_PHOTO_SIDE);
    let mut decoder =
        zune_bmp::BmpDecoder::new_with_options(ZCursor::new(&bytes), options.set_strict_mode(true));
    decoder.decode_headers().map_err(unreadable)?;
    let size = decoder.dimensions().map_or([0; 2], <[usize; 2]>::from);
    let count = cell_count(size)?;
    if count / MAX_PIXELS_PER_BYTE > bytes.len() {
        return Err(damaged("it is too short for the size in its header"));
    }
    let samples = decoder.decode().map_err(unreadable)?;
    let mut colours = filled(size, [0; 4])?;
    let pixels = samples.chunks_exact((samples.len() / count).max(1));
    colours.cells_mut().iter_mut().zip(pixels).for_each(|(colour, pixel)| *colour = rgba(pixel));
    // Many programs leave the fourth byte at zero, and mean nothing by it.
    if colours.cells().iter().all(|colour| colour[3] == 0) {
        colours.cells_mut().iter_mut().for_each(|colour| colour[3] = u8::MAX);
    }
    Ok(match true_width {
        Some(width) => colours.crop([0, 0], [width.min(size[0]), size[1]]),
        None => colours,
    })
}
