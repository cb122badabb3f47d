//! Reading a lattice at a window's samples, one axis at a time.
//!
//! Lattice rows are spread across the window eight at a time and kept while they are needed, so a coarse
//! lattice costs four multiplications a sample.

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::shuffle::transposed;
use super::{Buffer, vectorised};
use crate::eval::kernel::lattice::Spline;
use crate::eval::strips::{LANES, Stack, Strips};
use crate::grid::Window;

/// A sample's four rows lie in at most two strips.
const HELD_STRIPS: usize = 2;

/// The positions of a window's samples along each axis. The last is repeated to fill a whole vector.
pub(super) fn positions(window: &Window) -> [Vec<f64>; 2] {
    [0, 1].map(|axis| {
        let count = window.size()[axis];
        (0..count.next_multiple_of(LANES))
            .map(|sample| window.along(axis, sample.min(count - 1)))
            .collect()
    })
}

/// A whole cell of an endless lattice as a cell of one that repeats.
#[inline(always)]
pub(super) fn wrapped(cell: f64, period: usize) -> f64 {
    cell - (cell / period as f64).floor() * period as f64
}

/// For eight samples along one axis, the first of the four lattice samples that each reads, and their weights.
#[derive(Clone, Copy, Default)]
struct TapGroup {
    first: [u32; LANES],
    weights: [[f32; LANES]; 4],
}

pub(super) struct Taps(Vec<TapGroup>);

impl Taps {
    /// `cells` turns one of the [`positions`] into lattice cells, and `index` a whole cell into its place in memory.
    pub(super) fn new(
        positions: &[f64],
        spline: Spline,
        cells: impl Fn(f64) -> f64,
        index: impl Fn(f64) -> f64,
    ) -> Self {
        /// Adding this to a whole number leaves it in the low bits. Unlike a cast, that vectorises.
        const TO_LOW_BITS: f64 = (1_u64 << 52) as f64;
        let mut groups = vec![TapGroup::default(); positions.len() / LANES];
        vectorised(
            #[inline(always)]
            || {
                for (group, positions) in groups.iter_mut().zip(positions.as_chunks::<LANES>().0) {
                    let mut fractions = [0.0; LANES];
                    for lane in 0..LANES {
                        let place = cells(positions[lane]);
                        fractions[lane] = (place - place.floor()) as f32;
                        group.first[lane] =
                            (index(place.floor() - 1.0) + TO_LOW_BITS).to_bits() as u32;
                    }
                    match spline {
                        // The common case gets a loop of its own, which vectorises.
                        Spline::Smooth => group.weigh(Spline::Smooth, fractions),
                        _ => group.weigh(spline, fractions),
                    }
                }
            },
        );
        Self(groups)
    }
}

impl TapGroup {
    #[inline(always)]
    fn weigh(&mut self, spline: Spline, fractions: [f32; LANES]) {
        let [a, b, c, d] = &mut self.weights;
        for (lane, fraction) in fractions.into_iter().enumerate() {
            [a[lane], b[lane], c[lane], d[lane]] = spline.weights(fraction);
        }
    }
}

pub(super) struct Resampler<'a> {
    source: &'a Strips,
    columns: Taps,
    rows: Taps,
    /// The rows of the held strips, each in the slot given by its number modulo their count.
    spread: Buffer,
    held: [usize; HELD_STRIPS],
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
    pub(super) fn scaled(self, gain: f32) -> Self {
        let [a, b, c, d] = self.weights;
        Self { weights: [a * gain, b * gain, c * gain, d * gain], ..self }
    }
}

impl<'a> Resampler<'a> {
    pub(super) fn new(source: &'a Strips, [columns, rows]: [Taps; 2]) -> Self {
        let spread = Buffer::new(HELD_STRIPS * LANES * columns.0.len() * LANES);
        Self { source, spread, columns, rows, held: [usize::MAX; HELD_STRIPS] }
    }

    /// One of the window's rows, padded to whole vectors.
    #[inline(always)]
    pub(super) fn row(&mut self, row: usize) -> Row<'_> {
        let (taps, lane) = (&self.rows.0[row / LANES], row % LANES);
        let (first, groups) = (taps.first[lane] as usize, self.columns.0.len());
        let slots = self.spread.as_chunks_mut::<LANES>().0;
        for strip in [first / LANES, (first + 3) / LANES] {
            let slot = strip % HELD_STRIPS;
            if self.held[slot] != strip {
                self.held[slot] = strip;
                let out = &mut slots[slot * LANES * groups..][..LANES * groups];
                spread(self.source.strip(strip), &self.columns, out);
            }
        }
        let slots = &*slots;
        let held = |tap: usize| {
            slots[(first + tap) % (HELD_STRIPS * LANES) * groups..][..groups].as_flattened()
        };
        let [a, b, c, d] = &taps.weights;
        Row {
            rows: [held(0), held(1), held(2), held(3)],
            weights: [a[lane], b[lane], c[lane], d[lane]],
        }
    }

    /// Every row of a window `width` across, times `gain`.
    pub(super) fn fill(mut self, width: usize, gain: f32, out: &mut [f32]) {
        vectorised(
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
fn spread(strip: &[Stack], columns: &Taps, out: &mut [[f32; LANES]]) {
    dispatch!(Level::new(), simd => spread_with(simd, strip, columns, out));
}

/// Weighs whole stacks, which needs no shuffle for each tap, and turns eight results at a time back into rows.
#[inline(always)]
fn spread_with<S: Simd>(simd: S, strip: &[Stack], columns: &Taps, out: &mut [[f32; LANES]]) {
    let groups = columns.0.len();
    for (group, taps) in columns.0.iter().enumerate() {
        let mut stacks = [f32x8::splat(simd, 0.0); LANES];
        for (lane, stack) in stacks.iter_mut().enumerate() {
            let first = taps.first[lane] as usize;
            let four = &strip[first..first + 4];
            let term = |tap: usize| f32x8::from_slice(simd, &four[tap].0) * taps.weights[tap][lane];
            *stack = (term(0) + term(1)) + (term(2) + term(3));
        }
        for (row, values) in transposed(stacks).into_iter().enumerate() {
            values.store_slice(&mut out[row * groups + group]);
        }
    }
}
