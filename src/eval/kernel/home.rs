//! The shapes that stand at a fixed place in the home frame.

use super::math::{ease, max, mix, within};
use super::profile::Profile;

/// How far outside the home frame its shape has wholly given way, in frames.
const FADE_FRAMES: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Home {
    /// `level` at the frame's centre, rising by `rise` a frame along each axis.
    Ramp {
        level: f32,
        rise: [f32; 2],
    },
    Round {
        profile: Profile,
        centre: [f32; 2],
        radius: f32,
        shape: f32,
    },
}

/// A position in frames as this kernel takes it: far away, only "far" matters.
pub(crate) fn near_home(position: f64) -> f32 {
    position.clamp(-4.0, 5.0) as f32
}

/// How much of the home shape shows along one axis: exactly 1 inside the frame.
#[inline(always)]
pub(crate) fn presence(position: f32) -> f32 {
    1.0 - ease(max((position - 0.5).abs() - 0.5, 0.0) * (1.0 / FADE_FRAMES))
}

impl Home {
    /// The shape alone.
    #[inline(always)]
    pub(crate) fn height(self, x: f32, y: f32) -> f32 {
        match self {
            Self::Ramp { level, rise } => (level + (y - 0.5) * rise[1]) + (x - 0.5) * rise[0],
            Self::Round { profile, centre, radius, shape } => {
                let (dx, dy) = (x - centre[0], y - centre[1]);
                profile.height(within((dx * dx + dy * dy) * (1.0 / (radius * radius)), 1e6), shape)
            }
        }
    }

    /// The shape at home, and `away` elsewhere.
    #[inline(always)]
    pub(crate) fn blended(self, x: f32, y: f32, away: f32) -> f32 {
        mix(away, self.height(x, y), presence(x) * presence(y))
    }
}
