//! From a programme's bare values to heights between 0 and 1.

use super::kernel::math::{max, min, pick};
use crate::grid::{Raster, Window};

/// The share of 0 to 1, at each end, that is kept for ground beyond the measured range.
pub(crate) const HEADROOM: f32 = 0.06;
/// How far the land around may widen the home frame's range at each end, as a share of it.
const WIDENING: f32 = 0.2;

/// A mapping measured once for a programme and seed, so that every window agrees.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    middle: f32,
    scale: f32,
}

impl Range {
    /// The frames around home, coarsely: they show how much higher and lower the land goes.
    pub(super) fn surroundings() -> Window {
        Window::square(-1.0, -1.0, 3.0, 49)
    }

    /// From the home frame on the reference lattice, and the [`surroundings`](Self::surroundings).
    pub(super) fn measure(home: &Raster, surroundings: &Raster) -> Self {
        let [low, high] = without_spikes(home);
        let [wide_low, wide_high] = without_spikes(surroundings);
        let slack = WIDENING * (high - low);
        let (low, high) = (wide_low.clamp(low - slack, low), wide_high.clamp(high, high + slack));
        // A range lost in rounding is level ground.
        let level = high - low <= 1e-6 * low.abs().max(high.abs()).max(1e-12);
        Self {
            middle: 0.5 * (low + high),
            scale: if level { 0.0 } else { (1.0 - 2.0 * HEADROOM) / (high - low) },
        }
    }

    /// The value that becomes 0.5, and the heights per unit of value around it.
    pub(super) fn middle_and_scale(self) -> [f32; 2] {
        [self.middle, self.scale]
    }

    /// Linear within the measured range. Beyond it heights keep rising, ever more slowly.
    #[inline(always)]
    pub(super) fn height(self, value: f32) -> f32 {
        const LINEAR: f32 = 0.5 - HEADROOM;
        let offset = (value - self.middle) * self.scale;
        let excess = min(max(offset.abs() - LINEAR, 0.0), 1e6);
        let compressed = LINEAR + HEADROOM * excess / (HEADROOM + excess);
        0.5 + pick(excess > 0.0, compressed.copysign(offset), offset)
    }
}

/// The lowest and highest value, but no further out than half the range of the bulk.
fn without_spikes(values: &Raster) -> [f32; 2] {
    let [lowest, highest] = values.range();
    let mut cells = values.cells().to_vec();
    let [low, high] = [cells.len() / 100, cells.len() - 1 - cells.len() / 100]
        .map(|rank| *cells.select_nth_unstable_by(rank, f32::total_cmp).1);
    if high <= low {
        return [lowest, highest];
    }
    [lowest.max(low - 0.5 * (high - low)), highest.min(high + 0.5 * (high - low))]
}
