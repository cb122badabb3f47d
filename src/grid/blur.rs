//! Gaussian blur.

use super::{Raster, vectorised};

const LANES: usize = 8;
/// As many sums as the registers hold.
const WIDE_LANES: usize = 64;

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
        // Lines are whole vectors long: a scalar tail on every tap would cost as much as the rest.
        let lanes = width.next_multiple_of(LANES);
        let (cells, spare) = ([self.cells(), &[0.0; LANES]].concat(), lanes - width);
        let mut blurred = Vec::with_capacity(width * height);
        let (mut padded, mut sums) = (vec![0.0; lanes + 2 * reach], vec![0.0; lanes]);
        vectorised(
            #[inline(always)]
            || {
                for row in 0..height {
                    convolve(&mut padded[reach..reach + lanes], &weights, |tap| {
                        &cells[(row + tap).saturating_sub(reach).min(height - 1) * width..]
                    });
                    let (west, east) = (padded[reach], padded[reach + width - 1]);
                    padded[..reach].fill(west);
                    padded[reach + width..][..reach + spare].fill(east);
                    convolve(&mut sums, &weights, |tap| &padded[tap..]);
                    blurred.extend_from_slice(&sums[..width]);
                }
            },
        );
        Self::from_cells(self.size(), blurred)
    }
}

/// Sets `sums` to the lines times their weights, which are symmetric. Mirrored taps share a multiplication.
#[inline(always)]
fn convolve<'a>(sums: &mut [f32], weights: &[f32], line: impl Fn(usize) -> &'a [f32] + Copy) {
    let (wide, rest) = sums.as_chunks_mut::<WIDE_LANES>();
    for (block, sums) in wide.iter_mut().enumerate() {
        *sums = weighed(weights, block * WIDE_LANES, line);
    }
    for (block, sums) in rest.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        *sums = weighed(weights, wide.len() * WIDE_LANES + block * LANES, line);
    }
}

/// The sums of `N` columns from `first`, which stay in registers over all the taps.
#[inline(always)]
fn weighed<'a, const N: usize>(
    weights: &[f32],
    first: usize,
    line: impl Fn(usize) -> &'a [f32],
) -> [f32; N] {
    let (last, mut sums) = (weights.len() - 1, [0.0; N]);
    let part = |tap: usize| &line(tap)[first..first + N];
    sums.iter_mut().zip(part(last / 2)).for_each(|(sum, value)| *sum = weights[last / 2] * value);
    for tap in (0..last / 2).step_by(2) {
        let [a, b, c, d] = [part(tap), part(last - tap), part(tap + 1), part(last - tap - 1)];
        let (outer, inner) =
            (weights[tap], if tap + 1 < last / 2 { weights[tap + 1] } else { 0.0 });
        for lane in 0..N {
            sums[lane] += outer * (a[lane] + b[lane]) + inner * (c[lane] + d[lane]);
        }
    }
    sums
}
