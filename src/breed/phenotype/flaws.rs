//! Why a designer could not use a thumbnail as land.

use super::stats::{difference, moments, quantile};
use crate::grid::Raster;
use crate::grid::slope::slopes;

/// Each is a share of what makes land plainly unusable; under 1 passes.
#[derive(Clone, Copy, Debug)]
struct Faults {
    /// Much of it is dead level.
    flat: f32,
    /// Neighbouring samples are unrelated.
    noisy: f32,
    /// A few samples tower over the rest.
    spiked: f32,
    /// There is nothing on its slopes.
    featureless: f32,
    /// Sheer steps are everywhere.
    shattered: f32,
}

impl Faults {
    fn of(heights: &Raster) -> Option<Self> {
        let [lowest, highest] = heights.range();

        let (low, high) = (quantile(heights.cells(), 0.05), quantile(heights.cells(), 0.95));
        if high - low <= 1e-4 * lowest.abs().max(highest.abs()).max(1e-12) {
            return None;
        }
        let ground = heights.map(|height| ((height - low) / (high - low)).clamp(-1.0, 2.0));
        let (cells, width) = (ground.cells(), ground.width());
        let share = |count: usize| count as f32 / cells.len() as f32;
        let sheer = |(a, b): &(&f32, &f32)| (*a - *b).abs() > 0.35;
        let sheer_across: usize = cells
            .chunks_exact(width)
            .map(|row| row.iter().zip(&row[1..]).filter(sheer).count())
            .sum();
        let sheer_down = cells.iter().zip(&cells[width..]).filter(sheer).count();
        let detail: Vec<f32> =
            difference(&ground, &ground.blurred(2.0)).into_iter().map(f32::abs).collect();
        Some(Self {
            flat: share(slopes(&ground, 1.0).cells().iter().filter(|&&slope| slope < 2e-5).count())
                / 0.4,
            noisy: moments(&difference(&ground, &ground.blurred(1.0))).deviation
                / moments(cells).deviation
                / 0.21,
            spiked: (highest - lowest) / (high - low) / 3.5,
            featureless: 0.0026 / quantile(&detail, 0.5).max(1e-9),
            shattered: 0.5 * share(sheer_across + sheer_down) / 0.006,
        })
    }
}

/// How near a thumbnail's worst fault comes to spoiling it: under 1 is usable.
pub(crate) fn worst_fault(thumbnail: &Raster) -> f32 {
    Faults::of(thumbnail)
        .map_or(f32::MAX, |f| f.flat.max(f.noisy).max(f.spiked).max(f.featureless).max(f.shattered))
}

/// The same judgement at half the detail, where land looks about twice as rough.
pub(crate) fn is_promising(preview: &Raster) -> bool {
    Faults::of(preview).is_some_and(|f| {
        f.flat < 1.0 && f.noisy < 1.6 && f.spiked < 1.0 && f.featureless < 0.55 && f.shattered < 5.0
    })
}
