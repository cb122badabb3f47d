//! Round landforms, as height against distance from the centre.

use super::math::{ease, exp, max, mix, smooth_max, unit};

/// A bell's radius in deviations.
pub(crate) const BELL_RADIUS_SIGMAS: f32 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Profile {
    Bell,
    Dome,
    Cone,
    Tower,
    Crater,
}

impl Profile {
    pub(crate) const ALL: &[Self] =
        &[Self::Bell, Self::Dome, Self::Cone, Self::Tower, Self::Crater];

    /// The height where the squared distance from the centre is `squared` radii. All but the bell end at 1.
    #[inline(always)]
    pub(crate) fn height(self, squared: f32, shape: f32) -> f32 {
        match self {
            Self::Bell => exp(-0.5 * BELL_RADIUS_SIGMAS * BELL_RADIUS_SIGMAS * squared),
            Self::Dome => max(1.0 - squared, 0.0).sqrt(),
            Self::Cone => {
                let flank = |distance: f32| {
                    let inward = unit(1.0 - distance);
                    inward * inward * (0.6 + 0.4 * inward)
                };
                let rim = 0.03 + 0.27 * shape;
                let rim_height = flank(rim);
                let bowl = rim_height
                    - (0.08 + 0.3 * shape) * rim_height * (1.0 - squared * (1.0 / (rim * rim)));
                -smooth_max(-flank(squared.sqrt()), -bowl, 0.03).min(0.0) * (1.0 / rim_height)
            }
            Self::Tower => {
                let inward = unit(1.0 - squared);
                let wall = ease(inward * mix(1.1, 2.6, shape));
                wall * (0.45 + 0.55 * inward * inward)
            }
            Self::Crater => {
                // The rim is at 0.55 of the radius; the rest is thrown-out ground.
                let outward = unit((1.0 - squared.sqrt()) * (1.0 / 0.45));
                let bowl = smooth_max(squared * 4.3 - 1.0, -0.7, 0.25);
                -smooth_max(-bowl, -0.3 * outward * outward * outward, 0.06)
            }
        }
    }
}
