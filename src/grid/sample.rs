//! Reading a raster between its samples. Positions are in cells; beyond the edge, the edge repeats.

use super::Raster;

/// Weights of four samples in a row for a place `t` (0 to 1) between the middle two.
/// The curve passes through the samples.
#[inline(always)]
pub(crate) fn catmull_rom(t: f32) -> [f32; 4] {
    let u = 1.0 - t;
    [
        -0.5 * t * u * u,
        1.0 + t * t * (1.5 * t - 2.5),
        1.0 + u * u * (1.5 * u - 2.5),
        -0.5 * u * t * t,
    ]
}

/// As [`catmull_rom`], but the curve is smoother and never leaves the samples' range.
#[inline(always)]
pub(crate) fn b_spline(t: f32) -> [f32; 4] {
    let u = 1.0 - t;
    let near = |t: f32| 2.0 / 3.0 + t * t * (0.5 * t - 1.0);
    [u * u * u * (1.0 / 6.0), near(t), near(u), t * t * t * (1.0 / 6.0)]
}

/// Rises smoothly from 0 at `from` to 1 at `to`.
#[inline(always)]
pub(crate) fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// `a` at share 0 and `b` at share 1.
#[inline(always)]
pub(crate) fn lerp(a: f32, b: f32, share: f32) -> f32 {
    a + (b - a) * share
}

/// A position as its whole cell and the fraction past it.
#[inline(always)]
pub(crate) fn split(position: f64) -> (i64, f32) {
    // A cast and a correction, because `floor` is a library call on the oldest x86-64.
    let toward_zero = position as i64;
    let cell = toward_zero.saturating_sub(i64::from(toward_zero as f64 > position));
    (cell, ((position - cell as f64) as f32).clamp(0.0, 1.0))
}

/// A whole power, by repeated squaring. `powi` does the same on Linux, but on Windows it calls the system's `pow`.
pub(crate) fn power<T: Copy + From<f32> + std::ops::Mul<Output = T>>(
    mut base: T,
    mut exponent: u32,
) -> T {
    let mut product = T::from(1.0);
    while exponent > 0 {
        if exponent & 1 == 1 {
            product = product * base;
        }
        (base, exponent) = (base * base, exponent >> 1);
    }
    product
}

impl Raster {
    #[inline]
    pub(crate) fn bilinear(&self, x: f64, y: f64) -> f32 {
        let ((column, across), (row, down)) = (split(x), split(y));
        let at = |dx: isize, dy: isize| {
            self.clamped((column as isize).saturating_add(dx), (row as isize).saturating_add(dy))
        };
        lerp(lerp(at(0, 0), at(1, 0), across), lerp(at(0, 1), at(1, 1), across), down)
    }

    /// Catmull-Rom interpolation.
    #[inline]
    pub(crate) fn bicubic(&self, x: f64, y: f64) -> f32 {
        let ((column, across), (row, down)) = (split(x), split(y));
        let (across, down) = (catmull_rom(across), catmull_rom(down));
        let near = |cell: i64, tap: usize| (cell as isize).saturating_add(tap as isize - 1);
        let line = |j: usize| {
            (0..4).map(|i| across[i] * self.clamped(near(column, i), near(row, j))).sum::<f32>()
        };
        (0..4).map(|j| down[j] * line(j)).sum()
    }
}
