//! One image of a TIFF, as the strips or tiles that it is stored in.

use std::path::Path;

use super::codec::Codec;
use super::directory::Directory;
use crate::formats::read::{MAX_SIDE, Part, cell_count, damaged};
use crate::formats::tiff_tag as tag;
use crate::grid::Raster;
use crate::support::parallel::par_map;
use crate::{Error, Result};

const MAX_SAMPLES: usize = 32;
/// About how many bytes of blocks are decoded side by side.
const BATCH_BYTES: usize = 16 << 20;

/// A TIFF whose blocks are known to lie within the file.
pub(in super::super) struct Tiff {
    pub(super) directory: Directory,
    pub(super) codec: Codec,
    pub size: [usize; 2],
    block_size: [usize; 2],
    /// Blocks across and down.
    blocks: [usize; 2],
    /// More than 1 if each sample has blocks of its own.
    pub(super) planes: usize,
    /// Each block's offset and length.
    spans: Vec<[u64; 2]>,
}

impl Tiff {
    pub(in super::super) fn open(path: &Path) -> Result<Self> {
        Self::described_by(Directory::read(path)?)
    }

    pub(super) fn described_by(directory: Directory) -> Result<Self> {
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
        let samples = length(tag::SAMPLES_PER_PIXEL).unwrap_or(1);
        if !(1..=MAX_SAMPLES).contains(&samples) {
            return Err(Error::invalid(format!(
                "it has {samples} bands, and 1 to {MAX_SAMPLES} can be read. Save the one you need"
            )));
        }
        let planes = if directory.short(tag::PLANAR) == Some(2) { samples } else { 1 };
        let mut tiff = Self {
            codec: Codec::new(&directory, samples / planes)?,
            size,
            block_size,
            blocks: [0, 1].map(|axis| size[axis].div_ceil(block_size[axis].max(1))),
            planes,
            spans: directory
                .integers(offsets)
                .zip(directory.integers(lengths))
                .map(<[u64; 2]>::from)
                .collect(),
            directory,
        };
        tiff.split_plain_strips();
        cell_count(tiff.block_size)?;
        tiff.check_blocks().map(|()| tiff)
    }

    /// Some programs write a whole image as one strip. Uncompressed, it can be taken row by row.
    fn split_plain_strips(&mut self) {
        let row_bytes = (self.size[0] * self.codec.pixel_bytes()) as u64;
        let rows = self.size[1] as u64;
        let is_whole = |span: &[u64; 2]| {
            span[1] >= rows * row_bytes && self.directory.check_span(span[0], span[1]).is_ok()
        };
        if self.codec.is_plain()
            && self.block_size == self.size
            && self.spans.len() == self.planes
            && self.spans.iter().all(is_whole)
        {
            let by_row = |&[start, _]: &[u64; 2]| {
                (0..rows).map(move |row| [start + row * row_bytes, row_bytes])
            };
            self.spans = self.spans.iter().flat_map(by_row).collect();
            (self.block_size[1], self.blocks[1]) = (1, self.size[1]);
        }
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

    /// Hands each stored pixel of `part` to `put`, with its cell in `out`. Empty blocks are passed over.
    pub(super) fn fill<T>(
        &self,
        plane: usize,
        part: Part,
        out: &mut Raster<T>,
        put: impl Fn(&mut T, &[u8]),
    ) -> Result<()> {
        let [columns, rows] = [0, 1].map(|axis| part.span(axis));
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
            let stored = stored.collect::<Result<Vec<_>>>()?;
            let decoded: Vec<Result<Vec<u8>>> = par_map(stored.into_iter().zip(batch), decode);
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
