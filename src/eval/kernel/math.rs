//! Elementary functions as plain arithmetic, good to about two units in the last place.

use std::f32::consts::{FRAC_1_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2, TAU};

/// Values are held within this, so that the product of any two is finite.
pub(crate) const LARGEST: f32 = 1e18;
/// Anything smaller counts as zero, because some GPUs flush tiny numbers and others do not.
pub(crate) const SMALLEST: f32 = 1e-18;
/// Angles are held within this many radians; beyond it an `f32` is too coarse to carry a wave.
pub(crate) const LARGEST_ANGLE: f32 = 8192.0;

/// Adding this to a small number rounds it, and leaves the integer in the low bits.
const ROUNDER: f32 = 12_582_912.0;

#[inline(always)]
pub(crate) fn pick(condition: bool, yes: f32, no: f32) -> f32 {
    if condition { yes } else { no }
}

// `f32::min` and `max` spend instructions on NaN, which never occurs here.
#[inline(always)]
pub(crate) fn min(a: f32, b: f32) -> f32 {
    pick(a < b, a, b)
}

#[inline(always)]
pub(crate) fn max(a: f32, b: f32) -> f32 {
    pick(a > b, a, b)
}

#[inline(always)]
pub(crate) fn within(value: f32, limit: f32) -> f32 {
    min(max(value, -limit), limit)
}

#[inline(always)]
pub(crate) fn unit(value: f32) -> f32 {
    min(max(value, 0.0), 1.0)
}

/// An S-curve from 0 to 1, level at both ends.
#[inline(always)]
pub(crate) fn ease(t: f32) -> f32 {
    let t = unit(t);
    t * t * (3.0 - 2.0 * t)
}

/// A curve from 0 to 1, level at the top only.
#[inline(always)]
pub(crate) fn ease_out(t: f32) -> f32 {
    let t = unit(t);
    t * (2.0 - t)
}

/// Exactly `a` at share 0 and exactly `b` at share 1.
#[inline(always)]
pub(crate) fn mix(a: f32, b: f32, share: f32) -> f32 {
    a * (1.0 - share) + b * share
}

/// The higher of the two, rounded where they are within `softness`.
#[inline(always)]
pub(crate) fn smooth_max(a: f32, b: f32, softness: f32) -> f32 {
    let overlap = max(softness - (a - b).abs(), 0.0);
    max(a, b) + overlap * overlap * (0.25 / max(softness, SMALLEST))
}

#[inline(always)]
fn series<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    let mut sum = coefficients[N - 1];
    for index in (0..N - 1).rev() {
        sum = sum * x + coefficients[index];
    }
    sum
}

/// The sine of `x` less `half_turns` times pi, which must leave no more than a quarter turn.
#[inline(always)]
fn reduced_sin(x: f32, half_turns: f32) -> f32 {
    // Pi in three parts, the first two short enough that their products are exact.
    let r = x - half_turns * 3.140_625 - half_turns * 9.675_026e-4 - half_turns * 1.509_958e-7;
    let r2 = r * r;
    r + r
        * r2
        * series(r2, [-1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0])
}

#[inline(always)]
fn negate_if_odd(value: f32, rounded: f32) -> f32 {
    f32::from_bits(value.to_bits() ^ (rounded.to_bits() << 31))
}

#[inline(always)]
pub(crate) fn sin(x: f32) -> f32 {
    let x = within(x, LARGEST_ANGLE);
    let rounded = x * FRAC_1_PI + ROUNDER;
    negate_if_odd(reduced_sin(x, rounded - ROUNDER), rounded)
}

#[inline(always)]
pub(crate) fn cos(x: f32) -> f32 {
    let x = within(x, LARGEST_ANGLE);
    let rounded = (x * FRAC_1_PI + 0.5) + ROUNDER;
    negate_if_odd(reduced_sin(x, (rounded - ROUNDER) - 0.5), rounded)
}

/// A smooth wave within 0.001 of the sine of a few `turns`, for patterns.
#[inline(always)]
pub(crate) fn wave(turns: f32) -> f32 {
    let t = turns - ((turns + ROUNDER) - ROUNDER);
    let parabola = t * (8.0 - 16.0 * t.abs());
    parabola * (0.776 + 0.224 * parabola.abs())
}

#[inline(always)]
pub(crate) fn atan(x: f32) -> f32 {
    let a = x.abs();
    let (steep, middling) = (a > SQRT_2 + 1.0, a > SQRT_2 - 1.0);
    let t = pick(steep, -1.0, pick(middling, a - 1.0, a))
        / pick(steep, a, pick(middling, a + 1.0, 1.0));
    let t2 = t * t;
    let tail = series(
        t2,
        [-1.0 / 3.0, 1.0 / 5.0, -1.0 / 7.0, 1.0 / 9.0, -1.0 / 11.0, 1.0 / 13.0, -1.0 / 15.0],
    );
    (pick(steep, FRAC_PI_2, pick(middling, FRAC_PI_4, 0.0)) + (t + t * t2 * tail)).copysign(x)
}

/// The direction of a vector, from -0.5 to 0.5 turns.
#[inline(always)]
pub(crate) fn turns_of(x: f32, y: f32) -> f32 {
    let angle = atan(y.abs() / max(x.abs(), SMALLEST));
    (pick(x < 0.0, PI - angle, angle) * (1.0 / TAU)).copysign(y)
}

/// The natural logarithm of a positive, normal number.
#[inline(always)]
pub(crate) fn ln(x: f32) -> f32 {
    const HALF_ROOT_BITS: u32 = std::f32::consts::FRAC_1_SQRT_2.to_bits();
    let exponent = (x.to_bits().wrapping_sub(HALF_ROOT_BITS) as i32) >> 23;
    let mantissa = f32::from_bits(x.to_bits().wrapping_sub((exponent << 23) as u32));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    exponent as f32 * LN_2 + s * series(s * s, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0])
}

/// e to the power `x`, with `x` held within 80.
#[inline(always)]
pub(crate) fn exp(x: f32) -> f32 {
    let x = within(x, 80.0);
    let rounded = x * LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let r = x - doublings * 0.693_359_4 + doublings * 2.121_944_4e-4;
    let power =
        series(r, [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0]);
    f32::from_bits(power.to_bits().wrapping_add(rounded.to_bits() << 23))
}
