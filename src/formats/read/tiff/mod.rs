//! GeoTIFF. The `tiff` crate refuses the palettes that land cover comes in, and blocks left empty.

mod codec;
mod directory;

use std::path::Path;

use rayon::prelude::*;

use self::codec::Codec;
use self::directory::Directory;
use super::{Cells, Part, Source, cell_count, damaged, filled, picture};
use crate::formats::place::{GeoKeys, Placement};
use crate::formats::tiff_tag::{self as tag, photometric, sample};
use crate::grid::Raster;
use crate::{Error, Result};

/// A continent at 10 m is narrower.
const MAX_SIDE: usize = 1 << 20;
const MAX_SAMPLES: usize = 32;
/// About how many bytes of blocks are decoded side by side.
const BATCH_BYTES: usize = 16 << 20;

pub(super) fn open(path: &Path) -> Result<Source> {
    let tiff = Tiff::open(path)?;
    let [scale, offset] = tiff.scale_and_offset();
    let nodata = tiff.nodata().map(|value| (value * scale + offset) as f32);
    let placement = tiff.placement();
    let is_plain_picture =
        placement.is_none() && tiff.format() == sample::UNSIGNED && tiff.codec.sample_bytes <= 2;
    let top_level = is_plain_picture.then(|| ((1u32 << (8 * tiff.codec.sample_bytes)) - 1) as f32);
    Ok(Source { size: tiff.size, placement, nodata, top_level, cells: Cells::Tiff(Box::new(tiff)) })
}

/// A TIFF whose blocks are known to lie within the file.
pub(super) struct Tiff {
    directory: Directory,
    codec: Codec,
    pub size: [usize; 2],
    block_size: [usize; 2],
    /// Blocks across and down.
    blocks: [usize; 2],
    /// More than 1 if each sample has blocks of its own.
    planes: usize,
    /// Each block's offset and length.
    spans: Vec<[u64; 2]>,
}

impl Tiff {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let directory = Directory::read(path)?;
        let length = |tag: u16| {
            directory.integers(tag).next().map(|value| usize::try_from(value).unwrap_or(usize::MAX))
        };
        let size = [tag::WIDTH, tag::HEIGHT].map(|tag| length(tag).unwrap_or(0));
        if !size.iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            return Err(damaged(format_args!(
                "its header claims {} x {} cells, and a side is 1 to {MAX_SIDE}",
                size[0], size[1]
            )));
        }
        let (block_size, offsets, lengths) =
            match (length(tag::TILE_WIDTH), length(tag::TILE_HEIGHT)) {
                (Some(width), Some(height)) => {
                    ([width, height], tag::TILE_OFFSETS, tag::TILE_BYTES)
                }
                _ => (
                    [size[0], length(tag::ROWS_PER_STRIP).unwrap_or(size[1]).min(size[1])],
                    tag::STRIP_OFFSETS,
                    tag::STRIP_BYTES,
                ),
            };
        cell_count(block_size)?;
        let samples = length(tag::SAMPLES_PER_PIXEL).unwrap_or(1);
        if !(1..=MAX_SAMPLES).contains(&samples) {
            return Err(Error::invalid(format!(
                "it has {samples} bands, and 1 to {MAX_SAMPLES} can be read. Save the one you need"
            )));
        }
        let planes = if directory.short(tag::PLANAR) == Some(2) { samples } else { 1 };
        let tiff = Self {
            codec: Codec::new(&directory, samples / planes)?,
            size,
            block_size,
            blocks: [0, 1].map(|axis| size[axis].div_ceil(block_size[axis])),
            planes,
            spans: directory
                .integers(offsets)
                .zip(directory.integers(lengths))
                .map(<[u64; 2]>::from)
                .collect(),
            directory,
        };
        tiff.check_blocks().map(|()| tiff)
    }

    fn check_blocks(&self) -> Result<()> {
        let expected = self.blocks[0] * self.blocks[1] * self.planes;
        let spans = self.spans.get(..expected).ok_or_else(|| {
            damaged(format_args!(
                "{} x {} cells need {expected} blocks, and it lists {}",
                self.size[0],
                self.size[1],
                self.spans.len()
            ))
        })?;
        let mut decoded_bytes = 0;
        for (index, &[offset, length]) in spans.iter().enumerate().filter(|(_, span)| span[1] > 0) {
            self.directory.check_span(offset, length)?;
            let rows = self.rows_in(index / self.blocks[0] % self.blocks[1]);
            decoded_bytes += (self.block_size[0] * rows * self.codec.pixel_bytes()) as u64;
        }
        if decoded_bytes / self.codec.max_ratio() > self.directory.file_bytes {
            return Err(damaged("it is too short for the size in its header"));
        }
        Ok(())
    }

    /// Rows of the image in one row of blocks.
    fn rows_in(&self, block_row: usize) -> usize {
        self.block_size[1].min(self.size[1] - block_row * self.block_size[1])
    }

    fn format(&self) -> u16 {
        self.directory.short(tag::SAMPLE_FORMAT).unwrap_or(sample::UNSIGNED)
    }

    fn nodata(&self) -> Option<f64> {
        let value: f64 = self
            .directory
            .text(tag::GDAL_NODATA)
            .trim_matches(['\0', ' '])
            .replace(',', ".")
            .parse()
            .ok()?;
        // The lowest float is often printed with too few digits to survive.
        let is_extreme = (value.abs() / f64::from(f32::MAX) - 1.0).abs() < 1e-5;
        Some(if is_extreme { f64::from(f32::MAX).copysign(value) } else { value })
    }

    /// What turns stored numbers into true ones, from GDAL's metadata.
    fn scale_and_offset(&self) -> [f64; 2] {
        let metadata = self.directory.text(tag::GDAL_METADATA);
        let item = |role: &str| {
            let (_, after) = metadata.split_once(&format!("sample=\"0\" role=\"{role}\">"))?;
            after.split('<').next()?.trim().parse::<f64>().ok().filter(|value| value.is_finite())
        };
        [item("scale").filter(|&scale| scale != 0.0).unwrap_or(1.0), item("offset").unwrap_or(0.0)]
    }

    pub(super) fn placement(&self) -> Option<Placement> {
        let tags = &self.directory;
        let keys = GeoKeys {
            directory: tags.integers(tag::GEO_KEYS).map(|value| value as u16).collect(),
            numbers: tags.numbers(tag::GEO_NUMBERS),
            text: tags.text(tag::GEO_TEXT),
        };
        let crs = keys.to_crs();
        let [scale, tie, matrix] =
            [tag::PIXEL_SCALE, tag::TIE_POINT, tag::TRANSFORMATION].map(|tag| tags.numbers(tag));
        let placement = match (&scale[..], &tie[..], &matrix[..]) {
            (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => Placement {
                corner: [x - column * dx, y + row * dy],
                across: [dx, 0.0],
                down: [0.0, -dy],
                crs,
            },
            (_, _, &[a, b, _, x, d, e, _, y, ..]) => {
                Placement { corner: [x, y], across: [a, d], down: [b, e], crs }
            }
            _ => return None,
        };
        Some(if keys.ties_centres() { placement.starting_at([-0.5; 2]) } else { placement })
            .filter(Placement::is_usable)
    }

    /// The first band.
    pub(super) fn numbers(&self, part: Part) -> Result<Raster> {
        let (format, width) = (self.format(), self.codec.sample_bytes);
        let [scale, offset] = self.scale_and_offset();
        let true_value = |stored: f64| if [scale, offset] == [1.0, 0.0] { stored } else { stored * scale + offset } as f32;
        let mut cells = filled(part.size, true_value(self.nodata().unwrap_or(0.0)))?;
        self.fill(0, part, &mut cells, |cell, pixel| {
            let bits =
                pixel[..width].iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
            let unused = 64 - 8 * width;
            *cell = true_value(match (format, width) {
                (sample::FLOAT, 4) => f32::from_bits(bits as u32).into(),
                (sample::FLOAT, _) => f64::from_bits(bits),
                (sample::SIGNED, _) => ((bits << unused) as i64 >> unused) as f64,
                _ => bits as f64,
            });
        })?;
        Ok(cells)
    }

    pub(super) fn is_true_colour(&self) -> bool {
        self.planes * self.codec.samples >= 3
    }

    pub(super) fn colours(&self, part: Part) -> Result<Raster<[u8; 4]>> {
        let is_raw_ycbcr = self.directory.short(tag::PHOTOMETRIC) == Some(photometric::YCBCR)
            && !self.codec.is_jpeg();
        if self.codec.sample_bytes != 1 || is_raw_ycbcr {
            return Err(Error::invalid(
                "a picture must be 8-bit RGB. Convert it with: gdal_translate -ot Byte -scale IN.tif OUT.tif",
            ));
        }
        // Survey aircraft often put near infrared in the fourth band.
        let has_alpha = matches!(self.directory.short(tag::EXTRA_SAMPLES), Some(1 | 2));
        let used = if self.is_true_colour() { 3 } else { 1 } + usize::from(has_alpha);
        let palette: Vec<u8> =
            self.directory.integers(tag::PALETTE).map(|level| (level >> 8) as u8).collect();
        let mut colours = filled(part.size, [0, 0, 0, u8::MAX])?;
        if self.planes >= 3 {
            for plane in 0..self.planes.min(used) {
                self.fill(plane, part, &mut colours, |colour, pixel| colour[plane] = pixel[0])?;
            }
        } else if let [reds, greens, blues] = palette.as_chunks::<256>().0 {
            let colour_of = |index: usize| [reds[index], greens[index], blues[index], u8::MAX];
            self.fill(0, part, &mut colours, |colour, pixel| *colour = colour_of(pixel[0].into()))?;
        } else {
            self.fill(0, part, &mut colours, |colour, pixel| {
                *colour = picture::rgba(&pixel[..used.min(pixel.len())])
            })?;
        }
        Ok(colours)
    }

    /// Hands each stored pixel of `part` to `put`, with its cell in `out`. Empty blocks are passed over.
    fn fill<T>(
        &self,
        plane: usize,
        part: Part,
        out: &mut Raster<T>,
        put: impl Fn(&mut T, &[u8]),
    ) -> Result<()> {
        let [columns, rows] =
            [0, 1].map(|axis| part.first[axis]..part.first[axis] + part.size[axis]);
        let [block_width, block_height] = self.block_size;
        let span =
            |[x, y]: [usize; 2]| self.spans[(plane * self.blocks[1] + y) * self.blocks[0] + x];
        let across = columns.start / block_width..columns.end.div_ceil(block_width);
        let wanted = (rows.start / block_height..rows.end.div_ceil(block_height))
            .flat_map(|y| across.clone().map(move |x| [x, y]));
        let wanted: Vec<[usize; 2]> = wanted.filter(|&block| span(block)[1] > 0).collect();
        let pixel_bytes = self.codec.pixel_bytes();
        for batch in
            wanted.chunks((BATCH_BYTES / (block_width * block_height * pixel_bytes)).max(1))
        {
            let stored =
                batch.iter().map(|&block| self.directory.bytes_at(span(block)[0], span(block)[1]));
            let decode = |(stored, block): (Vec<u8>, &[usize; 2])| {
                self.codec.decode(stored, block_width, self.rows_in(block[1]))
            };
            let decoded: Vec<Result<Vec<u8>>> = stored
                .collect::<Result<Vec<_>>>()?
                .into_par_iter()
                .zip(batch)
                .map(decode)
                .collect();
            for (bytes, [x, y]) in decoded.into_iter().zip(batch) {
                let (left, top) = (x * block_width, y * block_height);
                let from = columns.start.max(left);
                for (row, line) in (top..rows.end)
                    .zip(bytes?.chunks_exact(block_width * pixel_bytes))
                    .filter(|(row, _)| *row >= rows.start)
                {
                    let cells = &mut out.row_mut(row - rows.start)[from - columns.start..];
                    cells
                        .iter_mut()
                        .zip(line.chunks_exact(pixel_bytes).skip(from - left))
                        .for_each(|(cell, pixel)| put(cell, pixel));
                }
            }
        }
        Ok(())
    }
}
