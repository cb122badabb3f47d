//! The periodic tiles that terminals are read from, each made once when first needed.

mod fluvial;

use std::sync::OnceLock;

use rayon::prelude::*;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex;

use super::strips::Strips;
use crate::grid::{Key, Raster};

/// Cells of a noise tile across its central wavelength; with fewer, the spline's lattice would show.
pub(super) const NOISE_CELLS_PER_CYCLE: f64 = 8.0;

const NOISE_TILES: usize = 6;
/// Noise tiles, then fluvial ones. The periods differ so that no two octaves repeat together.
const PERIODS: [usize; NOISE_TILES + 2] = [512, 486, 500, 450, 480, 405, 512, 432];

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

    pub(super) fn all() -> impl DoubleEndedIterator<Item = Self> {
        (0..PERIODS.len()).map(Self)
    }

    pub(super) fn period(self) -> usize {
        PERIODS[self.0]
    }

    /// The tile, with its first three rows and columns repeated at the end.
    pub(super) fn padded(self) -> &'static Raster {
        static MADE: [OnceLock<Raster>; PERIODS.len()] = [const { OnceLock::new() }; PERIODS.len()];
        MADE[self.0].get_or_init(|| {
            let key = Key::new(0).named("tile").with(self.0 as u64);
            padded_to_wrap(&if self.0 < NOISE_TILES {
                band_noise(self.period(), NOISE_CELLS_PER_CYCLE, key)
            } else {
                fluvial::mountains(self.period(), key)
            })
        })
    }

    /// The [`padded`](Self::padded) tile as the CPU reads it.
    pub(super) fn strips(self) -> &'static Strips {
        static MADE: [OnceLock<Strips>; PERIODS.len()] = [const { OnceLock::new() }; PERIODS.len()];
        MADE[self.0].get_or_init(|| Strips::new(self.padded().cells(), self.padded().width()))
    }
}

/// Makes every tile now, on all threads, so that the first gallery does not make them one after another.
pub(crate) fn warm_up() {
    let slowest_first: Vec<Tile> = Tile::all().rev().collect();
    slowest_first.into_iter().par_bridge().for_each(|tile| _ = tile.strips());
}

/// Lets four taps in a row be read from any cell without wrapping.
pub(super) fn padded_to_wrap(tile: &Raster) -> Raster {
    let period = tile.width();
    let wrapped = |index: usize| {
        if index < period { index } else { index - period }
    };
    Raster::from_fn([period + 3; 2], |column, row| tile[[wrapped(column), wrapped(row)]])
}

/// The forward transform of a square.
pub(super) fn fourier_transform(mut square: Raster<Complex<f64>>) -> Raster<Complex<f64>> {
    let side = square.width();
    let fft = FftPlanner::new().plan_fft_forward(side);
    let mut scratch = vec![Complex::default(); fft.get_inplace_scratch_len()];
    for _axis in 0..2 {
        for row in square.cells_mut().chunks_exact_mut(side) {
            if row.iter().any(|wave| *wave != Complex::ZERO) {
                fft.process_with_scratch(row, &mut scratch);
            }
        }
        transpose(&mut square);
    }
    square
}

fn transpose<T>(square: &mut Raster<T>) {
    const BLOCK: usize = 4;
    let side = square.width();
    for first_row in (0..side).step_by(BLOCK) {
        for column in first_row..side {
            for row in first_row..column.min(first_row + BLOCK) {
                square.cells_mut().swap(row * side + column, column * side + row);
            }
        }
    }
}

/// Spectral synthesis of one octave. Neighbouring octaves overlap, and their powers add up evenly.
/// The variance is 1 once the B-spline has softened it.
fn band_noise(period: usize, cells_per_cycle: f64, key: Key) -> Raster {
    let central_cycles = period as f64 / cells_per_cycle;
    let mut variance = 0.0;
    let waves = Raster::from_fn([period; 2], |column, row| {
        let [u, v] = [column, row].map(|index| index.min(period - index) as f64);
        let ratio = (u * u + v * v).sqrt() / central_cycles;
        if !(0.5..2.0).contains(&ratio) {
            return Complex::ZERO;
        }
        let amplitude =
            libm::cos(std::f64::consts::FRAC_PI_2 * libm::log2(ratio)) / (ratio * ratio.sqrt());
        let softening =
            libm::exp(-2.0 / 3.0 * (std::f64::consts::PI * ratio / cells_per_cycle).powi(2));
        variance += 0.5 * (amplitude * softening) * (amplitude * softening);
        let (sine, cosine) =
            libm::sincos(std::f64::consts::TAU * key.at(column as i64, row as i64).unit());
        Complex::new(cosine, sine) * amplitude
    });
    let scale = 1.0 / variance.sqrt();
    fourier_transform(waves).map(|wave| (wave.re * scale) as f32)
}
