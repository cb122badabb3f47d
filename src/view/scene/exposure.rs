//! Averages passes, each shifted by a part of a pixel, into one smooth picture.

use glam::{Vec2, vec2};

use super::gpu::{Frame, Renderer, Tally};
use super::stage::Stage;
use crate::Result;
use crate::grid::Raster;

/// Steps that cover a pixel evenly however many are taken: the powers of the plastic number.
const STEP: Vec2 = vec2(0.754_877_7, 0.569_840_3);

/// The passes so far.
#[derive(Default)]
pub(super) struct Exposure {
    sums: Vec<[u16; 3]>,
    size_px: [usize; 2],
    pub passes: usize,
}

impl Exposure {
    /// Draws one more pass of the same frame.
    pub(super) fn add(
        &mut self,
        renderer: &mut Renderer,
        stage: &Stage,
        frame: &Frame,
    ) -> Result<Tally> {
        let mut frame = Frame { pass: self.passes, ..*frame };
        frame.lens.shift_px += (0.5 + STEP * self.passes as f32).fract() - 0.5;
        let (picture, tally) = renderer.draw(stage, &frame)?;
        self.size_px = picture.size();
        self.sums.resize(picture.cells().len(), [0; 3]);
        for (sum, pixel) in self.sums.iter_mut().zip(picture.cells()) {
            *sum = [0, 1, 2].map(|channel| sum[channel] + u16::from(pixel[channel]));
        }
        self.passes += 1;
        Ok(tally)
    }

    pub(super) fn picture(&self) -> Raster<[u8; 4]> {
        let weight = 1.0 / self.passes as f32;
        let mean = |sum: &[u16; 3]| {
            let [red, green, blue] = sum.map(|channel| (f32::from(channel) * weight + 0.5) as u8);
            [red, green, blue, 255]
        };
        Raster::from_cells(self.size_px, self.sums.iter().map(mean).collect())
    }
}
