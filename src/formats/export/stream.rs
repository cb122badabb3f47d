//! Fills one tile of several maps, a band of rows at a time.
//!
//! A band is evaluated in blocks on all threads while the band before it is written.

use std::path::PathBuf;

use rayon::prelude::*;

use super::block::Block;
use super::grid::Grid;
use super::job::Job;
use super::maps::Map;
use crate::formats::read::Part;
use crate::formats::write::{Layout, Pixel, RasterWriter, band_rows};
use crate::grid::Window;
use crate::{Progress, Result};

/// Small enough for a block's rasters to stay in the cache, and large enough that its halo costs little.
const BLOCK_COLUMNS: usize = 256;
/// Maps are streamed in groups whose bands take about this much, however many are asked for.
const GROUP_BYTES: usize = 96 << 20;

/// One tile of a grid on its way to files.
pub(super) struct Stream<'a> {
    pub job: &'a Job<'a>,
    pub grid: &'a Grid,
    pub tile: Part,
}

impl Stream<'_> {
    /// Writes each map to its path.
    pub(super) fn write(&self, files: &[(&Map, PathBuf)], progress: &Progress) -> Result<()> {
        let band_cells = self.tile.size[0] * band_rows(self.tile.size[0]);
        let (mut start, mut bytes) = (0, 0);
        for (index, (map, _)) in files.iter().enumerate() {
            bytes += band_cells * map.pixel.bytes();
            if bytes >= GROUP_BYTES || index + 1 == files.len() {
                let share = |count: usize| count as f32 / files.len() as f32;
                self.write_group(
                    &files[start..=index],
                    &progress.part(share(start), share(index + 1)),
                )?;
                (start, bytes) = (index + 1, 0);
            }
        }
        Ok(())
    }

    fn write_group(&self, files: &[(&Map, PathBuf)], progress: &Progress) -> Result<()> {
        let [width, height] = self.tile.size;
        let placement = self.job.frame.placement(&self.grid.window_of(self.tile));
        let create = |(map, path): &(&Map, PathBuf)| {
            let layout = Layout::new(map.container, map.pixel, self.tile.size);
            RasterWriter::create(
                path,
                Layout { placement: Some(placement.clone()), nodata: map.nodata(), ..layout },
            )
        };
        let mut writers = files.iter().map(create).collect::<Result<Vec<_>>>()?;
        let maps: Vec<&Map> = files.iter().map(|(map, _)| *map).collect();
        let step = band_rows(width);
        // The bands' memory is reused, which spares the system from clearing it again for each.
        let [mut ready, mut next] = [(); 2].map(|()| vec![Vec::new(); maps.len()]);
        self.fill_band(&maps, 0, &mut ready, progress)?;
        for first_row in (step..height + step).step_by(step) {
            let (written, filled) = rayon::join(
                || {
                    writers
                        .par_iter_mut()
                        .zip(&ready)
                        .try_for_each(|(writer, band)| writer.band(band))
                },
                || {
                    if first_row < height {
                        self.fill_band(&maps, first_row, &mut next, progress)
                    } else {
                        Ok(())
                    }
                },
            );
            written.and(filled)?;
            std::mem::swap(&mut ready, &mut next);
            progress.report(first_row as f32 / height as f32)?;
        }
        writers.into_par_iter().try_for_each(RasterWriter::finish)
    }

    fn fill_band(
        &self,
        maps: &[&Map],
        first_row: usize,
        bands: &mut [Vec<u8>],
        progress: &Progress,
    ) -> Result<()> {
        let Part { first, size: [width, height] } = self.tile;
        let rows = band_rows(width).min(height - first_row);
        // Even blocks, so that a size of 2^n + 1 does not end in a block one column wide.
        let columns = width.div_ceil((width / BLOCK_COLUMNS).max(1));
        // For each block, for each map, that block's stretch of every row.
        let mut blocks: Vec<Vec<Vec<&mut [u8]>>> = (0..width.div_ceil(columns))
            .map(|_| maps.iter().map(|_| Vec::new()).collect())
            .collect();
        for (index, (band, map)) in bands.iter_mut().zip(maps).enumerate() {
            band.resize(rows * width * map.pixel.bytes(), 0);
            for row in band.chunks_mut(width * map.pixel.bytes()) {
                blocks
                    .iter_mut()
                    .zip(row.chunks_mut(columns * map.pixel.bytes()))
                    .for_each(|(block, cells)| block[index].push(cells));
            }
        }
        blocks.into_par_iter().enumerate().try_for_each(|(index, outputs)| {
            let left = index * columns;
            let part = Part {
                first: [first[0] + left, first[1] + first_row],
                size: [columns.min(width - left), rows],
            };
            let window = self.grid.window_of(part);
            let block = Block::new(self.job.landscape, &self.job.layers, window);
            for (map, output) in maps.iter().zip(outputs) {
                progress.check()?;
                let mut pixels = block.pixels(map);
                if self.grid.stretch != [1.0; 2] {
                    pixels = self.stretched(&pixels, map.pixel, &window, part);
                }
                let rows = pixels.chunks(part.size[0] * map.pixel.bytes());
                output.into_iter().zip(rows).for_each(|(out, row)| out.copy_from_slice(row));
            }
            Ok(())
        })
    }

    /// Resamples `window`'s pixels to `part`. Heights are interpolated; 8-bit maps take the nearest
    /// pixel, which keeps indices whole and weights adding up.
    fn stretched(&self, pixels: &[u8], pixel: Pixel, window: &Window, part: Part) -> Vec<u8> {
        let source = |axis: usize, index: usize| {
            let position = (part.first[axis] + index) as f64 * self.grid.stretch[axis];
            (position as usize - window.first()[axis] as usize, position.fract())
        };
        let at = |column: usize, row: usize| {
            &pixels[(row * window.size()[0] + column) * pixel.bytes()..][..pixel.bytes()]
        };
        let mut out = Vec::with_capacity(part.size[0] * part.size[1] * pixel.bytes());
        for (row, down) in (0..part.size[1]).map(|row| source(1, row)) {
            for (column, across) in (0..part.size[0]).map(|column| source(0, column)) {
                // Only one axis is ever stretched, so one of the fractions is zero.
                let near = at(column, row);
                let far = at(column + usize::from(across > 0.0), row + usize::from(down > 0.0));
                let share = across + down;
                if pixel == Pixel::Grey16 {
                    let [near, far] = [near, far]
                        .map(|bytes| f64::from(u16::from_le_bytes([bytes[0], bytes[1]])));
                    out.extend(((near + (far - near) * share + 0.5) as u16).to_le_bytes());
                } else {
                    out.extend(if share < 0.5 { near } else { far });
                }
            }
        }
        out
    }
}
