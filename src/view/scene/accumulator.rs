//! Averages passes, each shifted by a part of a pixel, into one smooth picture.

use glam::{Vec2, vec2};

use super::cache::SceneCache;
use super::camera::Lens;
use super::gpu::{Frame, FrameStats, Renderer};
use crate::Result;
use crate::grid::Raster;

/// Steps that cover a pixel evenly however many are taken: the powers of the plastic number.
const STEP: Vec2 = vec2(0.754_877_7, 0.569_840_3);
/// Parts overlap by the reach of contact shade, as a share of the focal length, up to a limit.
const OVERLAP_SHARE: f32 = 0.07;
const MAX_OVERLAP_PX: usize = 256;

/// A piece of a picture that is drawn by itself.
pub(super) struct Part {
    /// What is drawn, overlap included.
    pub lens: Lens,
    /// Where it lies in the whole.
    pub start: [usize; 2],
    size: [usize; 2],
    /// The overlap to its left and above it.
    inset: [usize; 2],
}

impl Part {
    /// Cuts a picture into parts no larger than `max_px`.
    pub(super) fn cut(whole: &Lens, max_px: [usize; 2]) -> Vec<Self> {
        let overlap_px = ((OVERLAP_SHARE * whole.focal_px) as usize).min(MAX_OVERLAP_PX);
        let all = whole.size_px;
        // All are drawn at one size, so that they share their textures.
        let size_px = [0, 1].map(|axis| (max_px[axis] + 2 * overlap_px).min(all[axis]));
        let part = |start: [usize; 2]| {
            let first = [0, 1]
                .map(|axis| start[axis].saturating_sub(overlap_px).min(all[axis] - size_px[axis]));
            let [right, down] = [0, 1]
                .map(|axis| first[axis] as f32 + 0.5 * (size_px[axis] as f32 - all[axis] as f32));
            Self {
                lens: Lens { size_px, shift_px: whole.shift_px + vec2(right, -down), ..*whole },
                start,
                size: [0, 1].map(|axis| max_px[axis].min(all[axis] - start[axis])),
                inset: [0, 1].map(|axis| start[axis] - first[axis]),
            }
        };
        let starts = |axis: usize| (0..all[axis]).step_by(max_px[axis]);
        starts(1).flat_map(|top| starts(0).map(move |left| [left, top])).map(part).collect()
    }

    /// What was drawn, without the overlap.
    pub(super) fn trimmed(&self, drawn: &Raster<[u8; 4]>) -> Raster<[u8; 4]> {
        drawn.crop(self.inset, self.size)
    }
}

/// The passes so far.
pub(super) struct Accumulator {
    sums: Raster<[u16; 3]>,
    /// Upright, because water mirrors what is above it.
    strips: Vec<Part>,
    strips_drawn: usize,
}

impl Accumulator {
    /// Each pass is drawn in `strips`, so that a slow driver can be stopped between them.
    pub(super) fn new(lens: &Lens, strips: usize) -> Self {
        let [width, height] = lens.size_px;
        Self {
            sums: Raster::filled(lens.size_px, [0; 3]),
            strips: Part::cut(lens, [width.div_ceil(strips), height]),
            strips_drawn: 0,
        }
    }

    /// How many are complete.
    pub(super) fn passes(&self) -> usize {
        self.strips_drawn / self.strips.len()
    }

    /// Draws the next strip of the same frame. A hurried frame's shadows may take a few calls first.
    pub(super) fn add(
        &mut self,
        renderer: &mut Renderer,
        cache: &SceneCache,
        frame: &Frame,
    ) -> Result<FrameStats> {
        let strip = &self.strips[self.strips_drawn % self.strips.len()];
        let mut frame = Frame { pass: self.passes(), lens: strip.lens, ..*frame };
        frame.lens.shift_px += (0.5 + STEP * frame.pass as f32).fract() - 0.5;
        let (picture, stats) = renderer.draw(cache, &frame)?;
        if !stats.shadows_pending {
            for row in 0..strip.size[1] {
                let pixels = &picture.row(row)[strip.inset[0]..][..strip.size[0]];
                for (sum, pixel) in self.sums.row_mut(row)[strip.start[0]..].iter_mut().zip(pixels)
                {
                    *sum = [0, 1, 2].map(|channel| sum[channel] + u16::from(pixel[channel]));
                }
            }
            self.strips_drawn += 1;
        }
        Ok(stats)
    }

    /// The picture, unless a pass is half drawn.
    pub(super) fn picture(&self) -> Option<Raster<[u8; 4]>> {
        let weight = 1.0 / self.passes() as f32;
        let mean = |sum: &[u16; 3]| {
            let [red, green, blue] = sum.map(|channel| (f32::from(channel) * weight + 0.5) as u8);
            [red, green, blue, 255]
        };
        (self.passes() > 0 && self.strips_drawn.is_multiple_of(self.strips.len()))
            .then(|| self.sums.map(mean))
    }
}
