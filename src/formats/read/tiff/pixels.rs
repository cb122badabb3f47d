//! A TIFF's pixels as numbers or as colours.

use super::Tiff;
use crate::formats::read::pixel::rgba;
use crate::formats::read::{Part, filled};
use crate::formats::tiff_tag::{self as tag, photometric, sample};
use crate::grid::Raster;
use crate::{Error, Result};

pub(in super::super) fn not_rgb() -> Error {
    Error::invalid(
        "a picture must be 8-bit RGB. Convert it with: gdal_translate -ot Byte -scale IN.tif OUT.tif",
    )
}

impl Tiff {
    pub(in super::super) fn sample_bytes(&self) -> usize {
        self.codec.sample_bytes
    }

    /// The highest level, if its samples are of a kind that can be levels of grey.
    pub(in super::super) fn top_level(&self) -> Option<f32> {
        let can_be_levels = self.codec.format == sample::UNSIGNED && self.sample_bytes() <= 2;
        can_be_levels.then(|| ((1u32 << self.codec.bits) - 1) as f32)
    }

    pub(in super::super) fn is_palette(&self) -> bool {
        self.directory.short(tag::PHOTOMETRIC) == Some(photometric::PALETTE)
    }

    fn bands(&self) -> usize {
        self.planes * self.codec.samples
    }

    pub(in super::super) fn is_true_colour(&self) -> bool {
        self.bands() >= 3
    }

    /// Survey aircraft often put near infrared in the fourth band, so only a declared alpha counts.
    pub(super) fn alpha_band(&self) -> Option<usize> {
        let extras: Vec<u64> = self.directory.integers(tag::EXTRA_SAMPLES).collect();
        let first_extra = self.bands().checked_sub(extras.len()).filter(|&first| first > 0)?;
        Some(first_extra + extras.iter().position(|kind| matches!(kind, 1 | 2))?)
    }

    /// Hands each sample of one band to `put`, as its little-endian bytes.
    fn fill_band<T>(
        &self,
        band: usize,
        part: Part,
        out: &mut Raster<T>,
        put: impl Fn(&mut T, &[u8]),
    ) -> Result<()> {
        let width = self.codec.sample_bytes;
        let (plane, start) = if self.planes > 1 { (band, 0) } else { (0, band * width) };
        self.fill(plane, part, out, |cell, pixel| put(cell, &pixel[start..start + width]))
    }

    /// One band as stored. Blocks that were left out have the value `absent`.
    pub(super) fn numbers(&self, band: usize, part: Part, absent: f32) -> Result<Raster> {
        let (format, width) = (self.codec.format, self.codec.sample_bytes);
        let mut cells = filled(part.size, absent)?;
        self.fill_band(band, part, &mut cells, |cell, bytes| {
            let bits = || bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
            let unused = 64 - 8 * width;
            *cell = match (format, bytes) {
                (sample::FLOAT, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]),
                (sample::FLOAT, &[a, b]) => exr::prelude::f16::from_le_bytes([a, b]).into(),
                (sample::FLOAT, _) => f64::from_bits(bits()) as f32,
                (sample::SIGNED, _) => ((bits() << unused) as i64 >> unused) as f32,
                _ => bits() as f32,
            };
        })?;
        Ok(cells)
    }

    /// The colour of each index; empty if there is no palette.
    pub(super) fn palette(&self) -> Vec<[u8; 4]> {
        let levels: Vec<u8> =
            self.directory.integers(tag::PALETTE).map(|level| (level >> 8) as u8).collect();
        let count = if self.codec.bits <= 8 { levels.len() / 3 } else { 0 };
        (0..count)
            .map(|index| [levels[index], levels[count + index], levels[2 * count + index], u8::MAX])
            .collect()
    }

    /// The colours in `part`, by the upper 8 bits of each sample.
    pub(in super::super) fn colours(&self, part: Part) -> Result<Raster<[u8; 4]>> {
        if self.directory.short(tag::PHOTOMETRIC) == Some(photometric::YCBCR)
            && !self.codec.is_jpeg()
        {
            return Err(not_rgb());
        }
        let (width, palette) = (self.codec.sample_bytes, self.palette());
        let mut colours = filled(part.size, [0, 0, 0, u8::MAX])?;
        let upper = |sample: &[u8]| sample[width - 1];
        if !self.is_true_colour() {
            let colour_of =
                |level: u8| palette.get(usize::from(level)).copied().unwrap_or(rgba(&[level]));
            self.fill_band(0, part, &mut colours, |colour, sample| {
                *colour = colour_of(upper(sample))
            })?;
        } else if self.planes > 1 {
            for band in 0..3 {
                self.fill_band(band, part, &mut colours, |colour, sample| {
                    colour[band] = upper(sample)
                })?;
            }
        } else {
            self.fill(0, part, &mut colours, |colour, pixel| {
                *colour = rgba(&[0, 1, 2].map(|band| upper(&pixel[band * width..])))
            })?;
        }
        if let Some(band) = self.alpha_band() {
            self.fill_band(band, part, &mut colours, |colour, sample| colour[3] = upper(sample))?;
        }
        Ok(colours)
    }
}
