//! The light of every picture from above: a low, warm sun in the north-west, and a cool sky.

use glam::Vec3A;

use crate::grid::sample::lerp;
use crate::grid::slope::steepness;

/// Toward the sun: east, south and up.
pub(super) const SUN: Vec3A = Vec3A::new(-0.57, -0.57, 0.592);
/// What each multiplies an sRGB colour by. Together they leave level ground about as it is.
pub(super) const SUNLIGHT: Vec3A = Vec3A::new(0.85, 0.79, 0.65);
pub(super) const SKYLIGHT: Vec3A = Vec3A::new(0.54, 0.57, 0.67);

/// Gentle slopes are lit as if this much steeper, or plains would look blank; cliffs are not.
pub(super) fn exaggeration(spacing_m: f32) -> f32 {
    /// Slopes flatten as they are averaged over more ground, so past this spacing it grows.
    const SMALL_SCALE_M: f32 = 32.0;
    1.7 * (spacing_m / SMALL_SCALE_M).clamp(1.0, 4.0)
}

/// What to multiply a colour by. `sunlit` is 0 in a cast shadow, and `openness` is under 1 where less sky is seen.
#[inline(always)]
pub(super) fn light(rise: [f32; 2], exaggeration: f32, sunlit: f32, openness: f32) -> Vec3A {
    let slope = steepness(rise);
    let gain = 1.0 + (exaggeration - 1.0) / (1.0 + 3.0 * exaggeration * slope);
    let facing = (SUN.z - gain * (rise[0] * SUN.x + rise[1] * SUN.y))
        / (1.0 + (gain * slope).powi(2)).sqrt();
    // Light wraps a little past the terminator, so that slopes in shade keep their form.
    let direct = 0.5 * (facing + (facing * facing + 0.02).sqrt()) * lerp(0.4, 1.0, sunlit);
    SUNLIGHT * direct + SKYLIGHT * (openness - 0.08 * slope.min(2.0))
}

pub(super) fn pixel(colour: &Vec3A) -> [u8; 4] {
    let [red, green, blue] = (*colour + 0.5).to_array().map(|channel| channel as u8);
    [red, green, blue, u8::MAX]
}
