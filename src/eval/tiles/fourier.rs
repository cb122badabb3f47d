//! The Fourier transform in two dimensions.

use rustfft::FftPlanner;
use rustfft::num_complex::Complex;

use crate::grid::Raster;

/// The forward transform of a square.
pub(crate) fn fourier_transform(mut square: Raster<Complex<f64>>) -> Raster<Complex<f64>> {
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
