//! The periodic tiles that terminals are read from. The script in `build` makes them when the crate is compiled.

mod fourier;
mod sizes;

use std::sync::OnceLock;

use super::strips::Strips;
use crate::grid::Raster;
pub(super) use fourier::fourier_transform;
pub(super) use sizes::NOISE_CELLS_PER_CYCLE;
use sizes::{NOISE_TILES, PERIODS};

/// Every tile in turn, row by row, in little-endian floats.
static BYTES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/tiles.f32"));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tile(usize);

impl Tile {
    /// Unit-variance noise, one octave wide.
    pub(super) fn noise(octave: u32) -> Self {
        Self(octave as usize % NOISE_TILES)
    }

    /// River-cut mountains, of mean zero.
    pub(super) fn fluvial(which: u32) -> Self {
        Self(NOISE_TILES + which as usize)
    }

    #[cfg(feature = "gpu")]
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..PERIODS.len()).map(Self)
    }

    pub(super) fn period(self) -> usize {
        PERIODS[self.0]
    }

    /// The tile, with its first three rows and columns repeated at the end.
    pub(super) fn padded(self) -> &'static Raster {
        static MADE: [OnceLock<Raster>; PERIODS.len()] = [const { OnceLock::new() }; PERIODS.len()];
        MADE[self.0].get_or_init(|| {
            let first = PERIODS[..self.0].iter().map(|period| period * period).sum();
            let cells = &BYTES.as_chunks().0[first..][..self.period() * self.period()];
            let cells = cells.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
            padded_to_wrap(&Raster::from_cells([self.period(); 2], cells))
        })
    }

    /// The [`padded`](Self::padded) tile as the CPU reads it.
    pub(super) fn strips(self) -> &'static Strips {
        static MADE: [OnceLock<Strips>; PERIODS.len()] = [const { OnceLock::new() }; PERIODS.len()];
        MADE[self.0].get_or_init(|| Strips::new(self.padded().cells(), self.padded().width()))
    }
}

/// Lets four taps in a row be read from any cell without wrapping.
pub(super) fn padded_to_wrap(tile: &Raster) -> Raster {
    let period = tile.width();
    let wrapped = |index: usize| {
        if index < period { index } else { index - period }
    };
    Raster::from_fn([period + 3; 2], |column, row| tile[[wrapped(column), wrapped(row)]])
}
