//! Gaussian blur.

use super::{Raster, vectorised};

impl Raster {
    /// Blurred with a Gaussian of deviation `sigma_cells`; beyond the edge, the edge repeats.
    pub(crate) fn blurred(&self, sigma_cells: f32) -> Self {
        let reach = (4.0 * sigma_cells + 0.5) as usize;
        if reach == 0 || self.cells().is_empty() {
            return self.clone();
        }
        let bell =
            |tap: usize| libm::expf(-0.5 * ((tap as f32 - reach as f32) / sigma_cells).powi(2));
        let total: f32 = (0..=2 * reach).map(bell).sum();
        let weights: Vec<f32> = (0..=2 * reach).map(|tap| bell(tap) / total).collect();

        let [width, height] = self.size();
        let mut blurred = Self::filled(self.size(), 0.0);
        let mut padded = vec![0.0; width + 2 * reach];
        vectorised(
            #[inline(always)]
            || {
                for row in 0..height {
                    convolve(&mut padded[reach..reach + width], &weights, |tap| {
                        self.row((row + tap).saturating_sub(reach).min(height - 1))
                    });
                    let (west, east) = (padded[reach], padded[reach + width - 1]);
                    padded[..reach].fill(west);
                    padded[reach + width..].fill(east);
                    convolve(blurred.row_mut(row), &weights, |tap| &padded[tap..]);
                }
            },
        );
        blurred
    }
}

/// Sets `sums` to the lines times their weights, which are symmetric. Mirrored taps share a multiplication.
#[inline(always)]
fn convolve<'a>(sums: &mut [f32], weights: &[f32], line: impl Fn(usize) -> &'a [f32]) {
    let last = weights.len() - 1;
    sums.iter_mut().zip(line(last / 2)).for_each(|(sum, value)| *sum = weights[last / 2] * value);
    for tap in (0..last / 2).step_by(2) {
        let lines = line(tap)
            .iter()
            .zip(line(last - tap))
            .zip(line(tap + 1).iter().zip(line(last - tap - 1)));
        let (outer, inner) =
            (weights[tap], if tap + 1 < last / 2 { weights[tap + 1] } else { 0.0 });
        for (sum, ((a, b), (c, d))) in sums.iter_mut().zip(lines) {
            *sum += outer * (a + b) + inner * (c + d);
        }
    }
}
