//! What kind of land a height map is, wherever its hills stand.

use super::stats::{difference, moments, standardised};
use crate::eval::REFERENCE_CELLS;
use crate::grid::Raster;
use crate::grid::slope::slopes;

pub(crate) const TRAITS: usize = 9;
/// The blurs that part the land into five bands of size, in reference cells.
const BLUR_SIGMAS: [f32; 5] = [1.0, 2.0, 4.0, 8.0, 16.0];

/// The log of the relief in five bands from fine to coarse; the skew of heights; the unevenness of
/// slopes; and the skew of the second and third bands, which tells ridges from gullies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Character(pub [f32; TRAITS]);

impl Character {
    /// Of one square frame.
    pub(crate) fn of(heights: &Raster) -> Self {
        let ground = Raster::from_cells(heights.size(), standardised(heights.cells()));
        let samples_per_cell = (heights.width() - 1) as f32 / REFERENCE_CELLS as f32;
        let blurs = BLUR_SIGMAS.map(|sigma| ground.blurred(sigma * samples_per_cell));
        let bands: [_; 5] = std::array::from_fn(|band| {
            moments(&difference(if band == 0 { &ground } else { &blurs[band - 1] }, &blurs[band]))
        });
        let [a, b, c, d, e] = bands.each_ref().map(|band| libm::logf(band.deviation + 1e-6));
        let slope = moments(slopes(&blurs[0], 1.0).cells());
        Self([
            a,
            b,
            c,
            d,
            e,
            moments(ground.cells()).skew,
            2.0 * slope.deviation / slope.mean.max(1e-12),
            bands[1].skew,
            bands[2].skew,
        ])
    }

    pub(crate) fn distance(&self, other: &Self) -> f32 {
        self.0.iter().zip(&other.0).map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt()
    }
}
