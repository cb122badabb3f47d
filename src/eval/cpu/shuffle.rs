//! Moving values between the lanes of vectors. Shuffles that cross a vector's halves are slow, and are kept few.

use fearless_simd::{f32x8, prelude::*};

/// The sum of each vector's low half, then of each one's high half.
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

/// Transposes each half: vector `n` gets lane `n` of all four, then lane `n + 4` of all four.
#[inline(always)]
pub(super) fn fours_of_lanes<S: Simd>([a, b, c, d]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    #[inline(always)]
    fn zipped<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> [f32x8<S>; 2] {
        let ((a_low, a_high), (b_low, b_high)) = (a.split(), b.split());
        [
            a_low.zip_low(b_low).combine(a_high.zip_low(b_high)),
            a_low.zip_high(b_low).combine(a_high.zip_high(b_high)),
        ]
    }
    let ([ac_low, ac_high], [bd_low, bd_high]) = (zipped(a, c), zipped(b, d));
    let ([first, second], [third, fourth]) = (zipped(ac_low, bd_low), zipped(ac_high, bd_high));
    [first, second, third, fourth]
}

/// Vector `n` gets lane `n` of all eight.
#[inline(always)]
pub(super) fn transposed<S: Simd>(mut vectors: [f32x8<S>; 8]) -> [f32x8<S>; 8] {
    let [a, b, c, d, e, f, g, h] = vectors;
    let (left, right) = (fours_of_lanes([a, b, c, d]), fours_of_lanes([e, f, g, h]));
    for lane in 0..4 {
        let (left, right) = (left[lane].split(), right[lane].split());
        (vectors[lane], vectors[lane + 4]) = (left.0.combine(right.0), left.1.combine(right.1));
    }
    vectors
}
