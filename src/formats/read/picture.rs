//! Pictures in colour: GeoTIFF, PNG and JPEG.

use std::path::Path;

use super::{MAX_CELLS, Part, bytes_of, png, sidecar, tiff::Tiff};
use crate::formats::extension;
use crate::formats::place::Placement;
use crate::grid::Raster;
use crate::support::jpeg;
use crate::{Error, Result};

const MAX_JPEG_SIDE: usize = 10_000;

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
    Tiff(Box<Tiff>),
}

impl Picture {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let mut picture = Self::unplaced(path).map_err(|error| error.within(path.display()))?;
        picture.placement = sidecar::complete(path, picture.placement.take())?;
        Ok(picture)
    }

    /// Whether the file's name is that of a format that [`open`](Self::open) reads.
    pub(crate) fn is_named(path: &Path) -> bool {
        matches!(extension(path).as_str(), "tif" | "tiff" | "png" | "jpg" | "jpeg")
    }

    /// Whether the file is a PNG that can hold more than greys.
    pub(crate) fn is_colour_png(path: &Path) -> bool {
        use ::png::ColorType::{Indexed, Rgb, Rgba};
        extension(path) == "png" && matches!(png::colour_type(path), Ok(Indexed | Rgb | Rgba))
    }

    fn unplaced(path: &Path) -> Result<Self> {
        let (colours, true_colour) = match extension(path).as_str() {
            "tif" | "tiff" => {
                let tiff = Tiff::open(path)?;
                let (size, placement, true_colour) =
                    (tiff.size, tiff.placement(), tiff.is_true_colour());
                return Ok(Self {
                    size,
                    placement,
                    true_colour,
                    pixels: Pixels::Tiff(Box::new(tiff)),
                });
            }
            "png" => (png::colours(path)?, png::colour_type(path)?.samples() >= 3),
            "jpg" | "jpeg" => {
                let (size, colours) = jpeg::decode(&bytes_of(path, MAX_CELLS)?, MAX_JPEG_SIDE)?;
                (
                    Raster::from_cells(size, colours.iter().map(|colour| rgba(colour)).collect()),
                    true,
                )
            }
            _ => return Err(Error::invalid("a picture's name should end in .tif, .png or .jpg")),
        };
        Ok(Self {
            size: colours.size(),
            placement: None,
            true_colour,
            pixels: Pixels::Loaded(colours),
        })
    }

    /// The sRGB colours in `part`, with alpha.
    pub(crate) fn read(self, part: Part) -> Result<Raster<[u8; 4]>> {
        match self.pixels {
            Pixels::Loaded(colours) if part.size == colours.size() => Ok(colours),
            Pixels::Loaded(colours) => Ok(colours.crop(part.first, part.size)),
            Pixels::Tiff(tiff) => tiff.colours(part),
        }
    }
}

/// The colour of one to four 8-bit samples.
pub(super) fn rgba(samples: &[u8]) -> [u8; 4] {
    match *samples {
        [grey] => [grey, grey, grey, u8::MAX],
        [grey, alpha] => [grey, grey, grey, alpha],
        [r, g, b] => [r, g, b, u8::MAX],
        [r, g, b, alpha, ..] => [r, g, b, alpha],
        [] => [0; 4],
    }
}
