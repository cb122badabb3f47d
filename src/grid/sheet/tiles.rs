//! Sharing a window among threads.

use rayon::prelude::*;

use crate::grid::{Raster, Window};

/// Samples that one thread takes at a time; with its halo, a tile is one piece of the evaluator's work.
const TILE: [usize; 2] = [256, 128];

/// Fills a window tile by tile on all threads; `fill` also gets the tile's first column and row.
pub(crate) fn tiled<T: Copy + Default + Send + Sync>(
    window: &Window,
    fill: impl Fn(&Window, [usize; 2]) -> Raster<T> + Sync,
) -> Raster<T> {
    in_tiles_of(TILE, window, &fill)
}

/// As [`tiled`], for a window that a brush is waiting on: even a small one is cut up enough to keep every thread busy.
pub(crate) fn tiled_finely<T: Copy + Default + Send + Sync>(
    window: &Window,
    fill: impl Fn(&Window, [usize; 2]) -> Raster<T> + Sync,
) -> Raster<T> {
    let is_small = window.size()[0] * window.size()[1] < 4 * TILE[0] * TILE[1];
    in_tiles_of([TILE[0], if is_small { TILE[1] / 2 } else { TILE[1] }], window, &fill)
}

/// `fill` is not generic, so that the threading is compiled once for each type and not for each caller.
fn in_tiles_of<T: Copy + Default + Send + Sync>(
    largest: [usize; 2],
    window: &Window,
    fill: &(dyn Fn(&Window, [usize; 2]) -> Raster<T> + Sync),
) -> Raster<T> {
    let [width, height] = window.size();
    if width == 0 || height == 0 {
        return Raster::filled(window.size(), T::default());
    }
    // Tiles of equal size, so that a window of 2^n + 1 samples leaves no sliver.
    let even = |count: usize, max: usize| count.div_ceil(count.div_ceil(max + max / 32));
    let tile = [even(width, largest[0]), even(height, largest[1])];
    if tile == window.size() {
        return fill(window, [0, 0]);
    }
    let mut whole = Raster::filled(window.size(), T::default());
    whole.cells_mut().par_chunks_mut(width * tile[1]).enumerate().for_each(|(band, cells)| {
        let parts: Vec<Raster<T>> = (0..width.div_ceil(tile[0]))
            .into_par_iter()
            .map(|across| {
                let first = [across * tile[0], band * tile[1]];
                let size = [tile[0].min(width - first[0]), cells.len() / width];
                fill(&window.crop(first.map(|index| index as i64), size), first)
            })
            .collect();
        for (row, line) in cells.chunks_mut(width).enumerate() {
            for (part, stretch) in parts.iter().zip(line.chunks_mut(tile[0])) {
                stretch.copy_from_slice(part.row(row));
            }
        }
    });
    whole
}
