//! Operators that read their inputs at one sample only.

use super::math::{self, LARGEST, SMALLEST, ease, max, mix, pick, smooth_max, unit, wave, within};

/// The natural logarithm of the largest `f32`.
const OVERFLOW_EXPONENT: f32 = 88.722_84;
/// The share of a slope that survives on benches and tables, so that they keep their detail.
const BENCH_SLOPE: f32 = 0.18;

/// Declares each formula once, with the loop that runs it over slices.
macro_rules! points {
    (|$a:ident, $b:ident, $c:ident, $p:ident, $q:ident| $($name:ident => $formula:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Point { $($name),* }

        impl Point {
            pub(crate) const ALL: &[Point] = &[$(Point::$name),*];

            /// Fills `out` from three inputs at least as long; unused inputs may be any slice.
            #[inline(always)]
            pub(crate) fn apply(self, [$p, $q]: [f32; 2], inputs: [&[f32]; 3], out: &mut [f32]) {
                let samples = out.iter_mut().zip(inputs[0]).zip(inputs[1]).zip(inputs[2]);
                match self {
                    $(Self::$name => for (((out, &$a), &$b), &$c) in samples {
                        let _ = ($b, $c);
                        *out = $formula;
                    })*
                }
            }
        }
    };
}

points! { |a, b, c, p, q|
    Plus => within(a + b, LARGEST),
    Minus => within(a - b, LARGEST),
    Multiply => within(a * b, LARGEST),
    Negative => -a,
    Sin => math::sin(a),
    Cos => math::cos(a),
    Tan => divide(math::sin(a), math::cos(a)),
    Atan => math::atan(a),
    Log => pick(a.abs() < SMALLEST, 0.0, math::ln(a.abs())),
    Sqrt => a.abs().sqrt(),
    Divide => divide(a, b),
    Mod => pick(math::min(a.abs(), b.abs()) < SMALLEST, 0.0, within(a - b * (a / pick(b.abs() < SMALLEST, 1.0, b)).floor(), b.abs())),
    Power => power(a, b),
    Threshold => pick(a >= p, 1.0, 0.0),
    Weighted => within(a * p + b * q, LARGEST),
    Affine => within(a * p + q, LARGEST),
    SmoothMax => smooth_max(a, b, p),
    SmoothMin => -smooth_max(-a, -b, p),
    Blend => mix(a, b, ease((c - p) * (0.5 / max(q, 1e-6)) + 0.5)),
    Terrace => terrace(a, p, q),
    Mesa => mesa(a, p, q),
    Canyon => a - q * gorge((b - 0.5).abs() * (1.0 / p)),
    Curve => within((math::exp(p * a) - 1.0) * q, LARGEST),
    Basin => smooth_max(a, p + (a - p) * 0.14, 0.06),
    Fold => within(1.0 - 2.2 * (a - p).abs(), LARGEST),
    Trough => within(b + trough(a - b, p), LARGEST),
    Alluvium => smooth_max(a, b + p + 0.1 * (a - b - p), 0.012),
    Stretch => stretch(within((a - p) * q, 1e9)),
    Sea => (a - p) * (0.45 + 0.55 * ease((a - p).abs() * 7.0)),
}

#[inline(always)]
fn divide(a: f32, b: f32) -> f32 {
    within(a / pick(b.abs() < SMALLEST, 1.0, b), LARGEST)
}

#[inline(always)]
fn power(a: f32, b: f32) -> f32 {
    let exponent = b * math::ln(max(a.abs(), SMALLEST));
    let size = pick(exponent > OVERFLOW_EXPONENT, 0.0, math::min(math::exp(exponent), LARGEST));
    let of_negative = pick(b.floor() == b, pick((b * 0.5).floor() == b * 0.5, size, -size), 0.0);
    pick(a.abs() < SMALLEST, pick(b == 0.0, 1.0, 0.0), pick(a < 0.0, of_negative, size))
}

/// One bed of rock from 0 to 1: a concave skirt of scree up to a cliff that is `cliff` wide, then its top.
#[inline(always)]
fn scarp(t: f32, cliff: f32) -> f32 {
    let skirt = unit(t * (1.0 / 0.7));
    0.4 * skirt * skirt + 0.6 * ease((t - 0.7) * (1.0 / cliff) + 0.5)
}

#[inline(always)]
fn terrace(a: f32, steps: f32, sharpness: f32) -> f32 {
    let level = within(a * steps, 1e5);
    // Beds differ in thickness, or the land looks machined.
    let bed = level + 0.22 * wave(level * 0.37) + 0.12 * wave(level * 0.23 + 0.3);
    let stepped = bed.floor() + scarp(bed - bed.floor(), mix(0.6, 0.12, sharpness));
    mix(stepped * (1.0 / steps), a, BENCH_SLOPE + 0.3 * (1.0 - sharpness))
}

#[inline(always)]
fn mesa(a: f32, level: f32, sharpness: f32) -> f32 {
    0.62 * scarp((a - level) * 4.0 + 0.7, mix(0.5, 0.1, sharpness)) + 0.38 * a
}

/// Depth across a gorge from its middle (0) to its rim (1): an inner trench, a bench and an outer wall.
#[inline(always)]
fn gorge(across: f32) -> f32 {
    1.0 - 0.45 * ease(across * 2.6 - 0.1) - 0.2 * unit(across) - 0.35 * ease(across * 3.4 - 2.4)
}

/// Height above a valley's floor once ice has filled it to `ice`: level in the middle, and steepest at the ice's edge.
#[inline(always)]
fn trough(height: f32, ice: f32) -> f32 {
    let under = unit(height * (1.0 / ice));
    height - ice * (0.9 * under * (1.0 - under * under * under) + 0.25 * (1.0 - ease(under)))
}

/// An offset of up to a half from the middle stays as it is; beyond that it never passes 0.8.
#[inline(always)]
fn stretch(offset: f32) -> f32 {
    let excess = max(offset.abs() - 0.5, 0.0);
    0.5 + within(offset, 0.5) + (0.3 * excess / (0.3 + excess)).copysign(offset)
}
