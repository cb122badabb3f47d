//! Noise quick enough for every sample of an export.

use std::sync::LazyLock;

use crate::grid::sample::{b_spline, power, smoothstep};
use crate::grid::sheet::{combine, resample};
use crate::grid::{Key, Raster, Window};

/// Cells along the periodic tile that every octave reads, each from its own offset.
const PERIOD: usize = 256;
/// Irrational, so that no two octaves share a lattice or repeat together.
const LACUNARITY: f64 = 2.137;

/// No value of the tile is further from 0.
const TILE_REACH: f32 = 3.6;

/// Scaled so that the interpolated values have a deviation of about 1.
static TILE: LazyLock<Raster> = LazyLock::new(|| {
    let key = Key::new(0).named("grain");
    Raster::from_fn([PERIOD; 2], |column, row| {
        2.0 * TILE_REACH * (key.at(column as i64, row as i64).unit() as f32 - 0.5)
    })
});

/// Fractal value noise, interpolated by B-spline, of mean 0 and deviation about 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    key: Key,
    cell_m: f64,
    octaves: u32,
    decay: f32,
}

impl Grain {
    /// The coarsest blotches are about twice `cell_m` across; each octave is `decay` times the last.
    pub(crate) fn new(key: Key, cell_m: f64, octaves: u32, decay: f32) -> Self {
        Self { key, cell_m, octaves, decay }
    }

    /// No sample is further from 0, since a B-spline stays within its values.
    pub(crate) fn reach(&self) -> f32 {
        let gains = || (0..self.octaves).map(|octave| power(self.decay, octave));
        TILE_REACH * gains().sum::<f32>() / gains().map(|gain| gain * gain).sum::<f32>().sqrt()
    }

    /// Octaves too fine for the window's spacing are left out.
    pub(crate) fn over(&self, window: &Window) -> Raster {
        let variance: f32 = (0..self.octaves).map(|octave| power(self.decay, 2 * octave)).sum();
        let (mut cell_m, mut gain) = (self.cell_m, 1.0 / variance.sqrt());
        let mut sum = Raster::filled(window.size(), 0.0);
        for octave in 0..self.octaves {
            let shown = gain * smoothstep(0.45, 0.9, (cell_m / window.spacing()) as f32);
            if shown == 0.0 {
                break;
            }
            let shift =
                [0, 1].map(|axis| self.key.at(octave.into(), axis).unit() * PERIOD as f64 * cell_m);
            let wrap = |index: i64, _| index.rem_euclid(PERIOD as i64) as usize;
            let values = resample(&TILE, [cell_m; 2], &window.mapped(shift, 1.0), wrap, b_spline);
            combine(&mut sum, &values, |sum, value| sum + shown * value);
            (cell_m, gain) = (cell_m / LACUNARITY, gain * self.decay);
        }
        sum
    }
}
