//! Places on the ground with a view.

use super::ShotOptions;
use super::controller::EYE_HEIGHT_M;
use crate::grid::plane::{Xy, heading};
use crate::grid::slope::clamped_slope;
use crate::grid::{Raster, Window};
use crate::layers::Landscape;
use crate::world::Point;

const SAMPLES: usize = 129;
/// Samples from one place that is tried to the next, and the ways that are faced from each.
const STRIDE: usize = 6;
const BEARINGS: usize = 12;
/// No plant stands this near to an eye on the ground. Among woods the eye is over their tops.
const CLEARING_M: f64 = 14.0;
const OVER_WOODS_M: f64 = 32.0;

impl ShotOptions {
    /// With the eye on the ground, at a place with a wide view into the world. Each `rank` from 0 is another, and less wide.
    /// A world with no dry land leaves the options as they are.
    pub fn on_the_ground(self, landscape: &Landscape, rank: usize) -> Self {
        let window = Window::spanning(landscape.world().size_m, SAMPLES);
        let views = widest_views(&landscape.heights(&window), window.spacing());
        let Some(&[from, to]) = views.get(rank % views.len().max(1)) else { return self };
        let [from, to] = [from, to].map(|cells| cells * window.spacing());
        let (eye, ahead) =
            (step_to_brink(landscape, from, to, window.spacing()), (to - from).normalize());
        let near: [Point; 2] =
            [-CLEARING_M, CLEARING_M].map(|side_m| (eye + CLEARING_M * ahead + side_m).into());
        let is_wooded =
            landscape.plants_in(near[0], near[1]).iter().any(|plant| plant.height_m > 3.0);
        let above_m = if is_wooded { OVER_WOODS_M } else { EYE_HEIGHT_M };
        Self { eye: Some([eye.x, eye.y, above_m]), look: Some(to.into()), ..self }
    }
}

/// The place within `reach_m` ahead from which no nearer ground hides the view.
fn step_to_brink(landscape: &Landscape, from: Xy, to: Xy, reach_m: f64) -> Xy {
    const STEPS: u32 = 16;
    let height_m =
        |at: Xy| f64::from(landscape.heights(&Window::new(at.into(), 2.0, [1, 1]))[[0, 0]]);
    let (ahead, far_m) = ((to - from).normalize(), height_m(to));
    let places = (0..=STEPS)
        .map(|step| from + ahead * reach_m * (2.0 * f64::from(step) / f64::from(STEPS) - 0.5));
    let sights = places.map(|at| (at, (height_m(at) - far_m) / at.distance(to)));
    sights.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(from, |(at, _)| at)
}

/// Where to stand and what to face, in samples, best first and well apart.
fn widest_views(heights_m: &Raster, spacing_m: f64) -> Vec<[Xy; 2]> {
    let [width, height] = heights_m.size();
    let inner = |count: usize| (count / 8..count - count / 8).step_by(STRIDE);
    let stands = inner(height).flat_map(|row| inner(width).map(move |column| [column, row]));
    let stands = stands.filter(|&cell| heights_m[cell] > 1.0);
    let mut views: Vec<(f32, [Xy; 2])> = Vec::new();
    for cell in stands {
        let from = Xy::from(cell.map(|index| index as f64));
        let footing = 1.0 / (1.0 + clamped_slope(heights_m, spacing_m as f32, cell));
        let rays: Vec<(f32, Xy)> = (0..2 * BEARINGS)
            .map(|ray| {
                seen_along(
                    heights_m,
                    spacing_m,
                    from,
                    heading(std::f64::consts::PI * ray as f64 / BEARINGS as f64),
                )
            })
            .collect();
        views.extend((0..BEARINGS).map(|bearing| {
            let [left, middle, right] =
                [2 * BEARINGS - 1, 0, 1].map(|turn| rays[(2 * bearing + turn) % rays.len()]);
            (footing * (left.0.sqrt() + middle.0.sqrt() + right.0.sqrt()), [from, middle.1])
        }));
    }
    views.retain(|(_, [from, to])| from.distance(*to) > 2.0);
    views.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut apart: Vec<[Xy; 2]> = Vec::new();
    for (_, view) in views {
        if apart.iter().all(|other| other[0].distance(view[0]) > SAMPLES as f64 / 6.0) {
            apart.push(view);
        }
    }
    apart
}

/// How much of a picture the land along one ray fills, and the last ground that is seen under the skyline.
fn seen_along(heights_m: &Raster, spacing_m: f64, from: Xy, way: Xy) -> (f32, Xy) {
    /// Land counts between these rises over run, and most at about this many samples away.
    const IN_PICTURE: [f32; 2] = [-0.3, 0.25];
    const BEST_SAMPLES: f32 = 14.0;
    let last = Xy::from(heights_m.size().map(|count| (count - 1) as f64));
    let eye_m = heights_m.bilinear(from.x, from.y) + EYE_HEIGHT_M as f32;
    let (mut skyline, mut filled, mut target) = (IN_PICTURE[0], 0.0, from);
    for step in 1..SAMPLES {
        let at = from + way * step as f64;
        if at.cmplt(Xy::ZERO).any() || at.cmpgt(last).any() {
            break;
        }
        let rise =
            (heights_m.bilinear(at.x, at.y).max(0.0) - eye_m) / (step as f32 * spacing_m as f32);
        if rise > IN_PICTURE[1] {
            return (0.0, from);
        }
        if rise > skyline {
            let far = step as f32 / BEST_SAMPLES;
            filled += (rise - skyline) * far / (1.0 + far * far);
            skyline = rise;
            target = if rise < 0.03 || target == from { at } else { target };
        }
    }
    // A view that looks down on the world's edge shows how small that is.
    (filled * if skyline < 0.02 { 0.2 } else { 1.0 }, target)
}
