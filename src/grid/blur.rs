//! Gaussian blur.

use super::Raster;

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
        for row in 0..height {
            padded.fill(0.0);
            for (tap, &weight) in weights.iter().enumerate() {
                let source = self.row((row + tap).saturating_sub(reach).min(height - 1));
                add_scaled(&mut padded[reach..], source, weight);
            }
            let (west, east) = (padded[reach], padded[reach + width - 1]);
            padded[..reach].fill(west);
            padded[reach + width..].fill(east);
            for (tap, &weight) in weights.iter().enumerate() {
                add_scaled(blurred.row_mut(row), &padded[tap..], weight);
            }
        }
        blurred
    }
}

fn add_scaled(sums: &mut [f32], values: &[f32], weight: f32) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}
