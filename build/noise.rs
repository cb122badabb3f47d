//! Periodic noise.

use rustfft::num_complex::Complex;

use crate::fourier::fourier_transform;
use crate::grid::{Key, Raster};

/// Spectral synthesis of one octave. Neighbouring octaves overlap, and their powers add up evenly.
/// The variance is 1 once the B-spline has softened it.
pub(crate) fn band_noise(period: usize, cells_per_cycle: f64, key: Key) -> Raster {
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
