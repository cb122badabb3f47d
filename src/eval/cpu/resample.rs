//! Reading a lattice at a window's samples, one axis at a time.
//!
//! Each lattice row is spread across the window once and kept while it is needed, so a coarse
//! lattice costs four multiplications a sample.

use fearless_simd::{Level, dispatch, f32x4, f32x8, prelude::*};

use crate::eval::kernel::lattice::Spline;

pub(super) const LANES: usize = 8;

/// For each sample along one axis, the first of the four lattice samples it reads, and their weights.
pub(super) struct Taps {
    first: Vec<u32>,
    /// In [`paired`] order.
    weights: Vec<[f32; 4]>,
}

/// Where a sample's weights are kept: within each eight, sample `n` beside sample `n + 4`, as one vector reads them.
#[inline(always)]
fn paired(sample: usize) -> usize {
    (sample & !7) | (sample & 3) << 1 | (sample >> 2 & 1)
}

impl Taps {
    /// `cells` gives each sample's position on the lattice, and `index` a cell's place in memory.
    pub(super) fn new(
        count: usize,
        spline: Spline,
        cells: impl Fn(usize) -> f64,
        index: impl Fn(i64) -> i64,
    ) -> Self {
        let padded = count.next_multiple_of(LANES);
        let mut taps = Self { first: vec![0; padded], weights: vec![[0.0; 4]; padded] };
        super::vectorised(
            #[inline(always)]
            || {
                let mut last = (f64::NAN, 0);
                let groups = taps
                    .first
                    .as_chunks_mut::<LANES>()
                    .0
                    .iter_mut()
                    .zip(taps.weights.as_chunks_mut::<LANES>().0);
                for (group, (first, weights)) in groups.enumerate() {
                    let mut fractions = [0.0; LANES];
                    for lane in 0..LANES {
                        // The padding repeats the last sample, which keeps it on the lattice.
                        let position = cells((group * LANES + lane).min(count - 1));
                        if position.floor() != last.0 {
                            last = (position.floor(), index(position.floor() as i64 - 1) as u32);
                        }
                        (first[lane], fractions[paired(lane)]) =
                            (last.1, (position - last.0) as f32);
                    }
                    match spline {
                        // The common case gets a loop of its own, which vectorises.
                        Spline::Smooth => (0..LANES).for_each(|lane| {
                            weights[lane] = Spline::Smooth.weights(fractions[lane])
                        }),
                        _ => (0..LANES)
                            .for_each(|lane| weights[lane] = spline.weights(fractions[lane])),
                    }
                }
            },
        );
        taps
    }
}

pub(super) struct Resampler<'a> {
    source: &'a [f32],
    stride: usize,
    columns: Taps,
    rows: Taps,
    /// Four spread rows, each in the slot given by its number modulo four.
    spread: Vec<f32>,
    held: [u32; 4],
}

/// Four spread rows and their weights.
pub(super) struct Row<'a> {
    rows: [&'a [f32]; 4],
    weights: [f32; 4],
}

impl Row<'_> {
    #[inline(always)]
    pub(super) fn values(&self) -> impl Iterator<Item = f32> {
        let ([a, b, c, d], w) = (self.rows, self.weights);
        a.iter()
            .zip(b)
            .zip(c.iter().zip(d))
            .map(move |((a, b), (c, d))| (a * w[0] + b * w[1]) + (c * w[2] + d * w[3]))
    }

    #[inline(always)]
    pub(super) fn scaled(mut self, gain: f32) -> Self {
        self.weights = self.weights.map(|weight| weight * gain);
        self
    }
}

impl<'a> Resampler<'a> {
    pub(super) fn new(source: &'a [f32], stride: usize, [columns, rows]: [Taps; 2]) -> Self {
        Self {
            source,
            stride,
            spread: vec![0.0; 4 * columns.first.len()],
            columns,
            rows,
            held: [u32::MAX; 4],
        }
    }

    /// One of the window's rows, padded to whole vectors.
    #[inline(always)]
    pub(super) fn row(&mut self, row: usize) -> Row<'_> {
        let padded = self.columns.first.len();
        let first = self.rows.first[row];
        for needed in first..first + 4 {
            let slot = needed as usize % 4;
            if self.held[slot] != needed {
                self.held[slot] = needed;
                let source = &self.source[needed as usize * self.stride..][..self.stride];
                spread(source, &self.columns, &mut self.spread[slot * padded..][..padded]);
            }
        }
        let held = |tap: usize| &self.spread[(first as usize + tap) % 4 * padded..][..padded];
        Row { rows: [held(0), held(1), held(2), held(3)], weights: self.rows.weights[paired(row)] }
    }

    /// Every row of a window `width` across, times `gain`.
    pub(super) fn fill(mut self, width: usize, gain: f32, out: &mut [f32]) {
        super::vectorised(
            #[inline(always)]
            || {
                for (row, out) in out.chunks_exact_mut(width).enumerate() {
                    for (out, value) in out.iter_mut().zip(self.row(row).scaled(gain).values()) {
                        *out = value;
                    }
                }
            },
        );
    }
}

#[inline(never)]
fn spread(source: &[f32], columns: &Taps, out: &mut [f32]) {
    dispatch!(Level::new(), simd => spread_with(simd, source, columns, out));
}

/// A sample's four taps lie side by side, so they are loaded as one vector and summed by shuffles.
#[inline(always)]
fn spread_with<S: Simd>(simd: S, source: &[f32], columns: &Taps, out: &mut [f32]) {
    let groups =
        columns.first.as_chunks::<LANES>().0.iter().zip(columns.weights.as_chunks::<LANES>().0);
    for (out, (first, weights)) in out.as_chunks_mut::<LANES>().0.iter_mut().zip(groups) {
        let mut products = [f32x8::splat(simd, 0.0); 4];
        for (pair, products) in products.iter_mut().enumerate() {
            let taps = four_at(simd, source, first[pair] as usize).combine(four_at(
                simd,
                source,
                first[pair + 4] as usize,
            ));
            *products =
                taps * f32x8::from_slice(simd, weights[2 * pair..2 * pair + 2].as_flattened());
        }
        sums_of_fours(products).store_slice(out);
    }
}

#[inline(always)]
pub(super) fn four_at<S: Simd>(simd: S, values: &[f32], first: usize) -> f32x4<S> {
    f32x4::from_slice(simd, &values[first..first + 4])
}

/// The sum of each vector's low half, then of each one's high half. No shuffle crosses halves, which would be slow.
#[inline(always)]
pub(super) fn sums_of_fours<S: Simd>([a, b, c, d]: [f32x8<S>; 4]) -> f32x8<S> {
    #[inline(always)]
    fn pair_sums<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> {
        let ((a_low, a_high), (b_low, b_high)) = (a.split(), b.split());
        a_low.unzip_low(b_low).combine(a_high.unzip_low(b_high))
            + a_low.unzip_high(b_low).combine(a_high.unzip_high(b_high))
    }
    pair_sums(pair_sums(a, b), pair_sums(c, d))
}
