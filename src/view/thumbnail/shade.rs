//! The first picture: a programme's bare heights in their look, with soft shadows and darker hollows.

use glam::Vec3A;

use crate::eval::Land;
use crate::grid::sample::smoothstep;
use crate::grid::slope::steepness;
use crate::grid::{Raster, Window};
use crate::layers::splat::{BEACH, GroundSample, Palette, colour};
use crate::programme::Look;
use crate::view::lighting::{exaggeration, light, pixel};
use crate::view::map::water::SEA;
use crate::world::Ecotope;

/// How far toward the sun shadows are looked for, in steps.
pub(super) const SHADOW_STEPS: [usize; 8] = [1, 2, 3, 5, 7, 10, 14, 19];
/// The ring of ground that tells a hollow from a crest, in steps.
pub(super) const RING_STEPS: [[isize; 2]; 8] =
    [[3, 0], [-3, 0], [0, 3], [0, -3], [1, 1], [-1, 1], [1, -1], [-1, -1]];

/// Samples in a step, so that a picture looks the same at every size.
pub(super) fn step_samples(size: [usize; 2]) -> usize {
    ((size[0].min(size[1]) + 64) / 160).max(1)
}

/// What shading needs to know of the ground around one sample.
struct Surroundings {
    height: f32,
    /// Rise over run, eastward and southward.
    slope: [f32; 2],
    /// Positive in hollows and negative on crests, as a rise over run.
    hollow: f32,
    /// The steepest rise over run toward the sun.
    horizon: f32,
}

/// How one programme's heights are coloured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shading {
    pub(super) look: Look,
    pub(super) sea_level: Option<f32>,
    /// From height 0 to height 1.
    pub(super) relief_m: f32,
    /// The width of one frame of the programme.
    pub(super) frame_m: f32,
}

impl Shading {
    /// `land` is the ecotope's programme's.
    pub(crate) fn of(ecotope: &Ecotope, land: &Land) -> Self {
        let [low_m, high_m] = ecotope.elevation_m;
        let look = ecotope.look();
        Self {
            look: Look { bare_slope: ecotope.bare_slope_at_scale(&look), ..look },
            sea_level: match high_m <= 0.0 {
                true => Some(1.0 - high_m / (high_m - low_m).max(1.0)),
                false => ecotope.shore().map(|shore| land.sea_level().unwrap_or(shore)),
            },
            relief_m: (high_m - low_m).max(1.0),
            frame_m: (ecotope.frame_m / ecotope.view[2]) as f32,
        }
    }

    /// A picture of a window in frames.
    pub(crate) fn picture(&self, land: &Land, window: &Window) -> Raster<[u8; 4]> {
        shade(&land.heights(window), self.frame_m * window.spacing() as f32, self)
    }

    pub(super) fn palette(&self, spacing_m: f32) -> Palette {
        Palette::new(self.look, self.relief_m, spacing_m)
    }
}

fn shade(heights: &Raster, spacing_m: f32, shading: &Shading) -> Raster<[u8; 4]> {
    let (palette, exaggeration) = (shading.palette(spacing_m), exaggeration(spacing_m));
    let step = step_samples(heights.size());
    let slope_per_height = shading.relief_m / spacing_m;
    let [width, height] = heights.size();
    let margin = SHADOW_STEPS[SHADOW_STEPS.len() - 1] * step;
    let padded = heights.with_margin(margin);
    let mut picture = Raster::filled(heights.size(), [0; 4]);
    let (mut ring, mut horizon) = (vec![0.0; width], vec![0.0; width]);
    for row in 0..height {
        let line = |dx: isize, dy: isize| {
            &padded.row((row + margin).wrapping_add_signed(dy))[margin.wrapping_add_signed(dx)..]
                [..width]
        };
        let here = line(0, 0);
        ring.fill(0.0);
        for [dx, dy] in RING_STEPS {
            let there = line(dx * step as isize, dy * step as isize);
            ring.iter_mut()
                .zip(there.iter().zip(here))
                .for_each(|(sum, (there, here))| *sum += there - here);
        }
        horizon.fill(0.0);
        for samples in SHADOW_STEPS.map(|steps| (steps * step) as isize) {
            let run = slope_per_height / (samples as f32 * std::f32::consts::SQRT_2);
            let rises =
                line(-samples, -samples).iter().zip(here).map(|(there, here)| (there - here) * run);
            horizon
                .iter_mut()
                .zip(rises)
                .for_each(|(steepest, rise)| *steepest = rise.max(*steepest));
        }
        let [west, east, north, south] = [line(-1, 0), line(1, 0), line(0, -1), line(0, 1)];
        let central = |index: usize, count: usize| {
            slope_per_height * if index == 0 || index + 1 == count { 1.0 } else { 0.5 }
        };
        for (column, out) in picture.row_mut(row).iter_mut().enumerate() {
            let ground = Surroundings {
                height: here[column],
                slope: [
                    (east[column] - west[column]) * central(column, width),
                    (south[column] - north[column]) * central(row, height),
                ],
                hollow: ring[column] * slope_per_height / (16 * step) as f32,
                horizon: horizon[column],
            };
            *out = pixel(&lit(&ground, shading, &palette, exaggeration));
        }
    }
    picture
}

#[inline]
fn lit(ground: &Surroundings, shading: &Shading, palette: &Palette, exaggeration: f32) -> Vec3A {
    let sunlit = smoothstep(0.95, 0.55, ground.horizon);
    let light =
        light(ground.slope, exaggeration, sunlit, 1.0 - 0.5 * ground.hollow.clamp(-0.35, 0.7));
    let shore = shading.sea_level.unwrap_or(0.0);
    let land = palette.colour_with_woods(&GroundSample {
        rise: (ground.height - shore) / (1.0 - shore).max(1e-3),
        slope: steepness(ground.slope),
        hollow: ground.hollow,
        ..GroundSample::default()
    });
    if shading.sea_level.is_none() {
        return land * light;
    }
    let depth_m = (shore - ground.height) * shading.relief_m;
    let land = colour(BEACH)
        .lerp(land, smoothstep(0.0, (0.01 * shading.relief_m).min(6.0), -depth_m))
        * light;
    land.lerp(SEA.over(land, depth_m.max(0.0)), smoothstep(-0.5, 1.0, depth_m))
}
