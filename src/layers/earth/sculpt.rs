//! The brushes that reshape the ground. They act after erosion, so a stroke stays as it was drawn.

use crate::grid::plane::line::{self, segments};
use crate::grid::plane::{Bounds, Nearest, Xy};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::Sheet;
use crate::grid::{Raster, Window};
use crate::world::{Point, Sculpt, SculptKind};

/// The share of a flatten brush's radius that is quite level, if its softness is not given.
const LEVEL_SHARE: f32 = 0.55;
/// The most samples along a side of the ground that a smoothing stroke draws toward.
const MOST_SMOOTHED_SAMPLES: f64 = 192.0;

/// A world's strokes, in order.
pub(crate) struct Sculpts(Vec<Stroke>);

struct Stroke {
    sculpt: Sculpt,
    extent: Bounds,
    /// For a smoothing stroke, the blurred ground from the corner of its extent.
    smoothed_m: Option<Sheet>,
}

/// Where a sample lies beside a stroke.
#[derive(Clone, Copy)]
struct Beside {
    place: Xy,
    distance_m: f32,
    /// From 0 at the stroke's start to 1 at its end; only a ramp measures it.
    along: f32,
}

impl Sculpts {
    /// `ground_m` is the planning grid before any stroke.
    pub(crate) fn new(sculpts: &[Sculpt], ground_m: &Sheet) -> Self {
        let mut strokes = Self(Vec::new());
        for sculpt in sculpts {
            let extent = Bounds::of(&sculpt.points).grown(sculpt.radius_m);
            let smoothed_m = (sculpt.kind == SculptKind::Smooth).then(|| {
                let size_m = extent.max - extent.min;
                let cell_m =
                    (sculpt.radius_m / 8.0).max(size_m.max_element() / MOST_SMOOTHED_SAMPLES);
                let window = Window::new(
                    extent.min.into(),
                    cell_m,
                    size_m.to_array().map(|side_m| (side_m / cell_m) as usize + 2),
                );
                let mut heights_m = ground_m.linear(&window);
                strokes.stamp(&window, &mut heights_m);
                Sheet::new(&window, heights_m.blurred((0.35 * sculpt.radius_m / cell_m) as f32))
            });
            strokes.0.push(Stroke { sculpt: sculpt.clone(), extent, smoothed_m });
        }
        strokes
    }

    /// The ground before any stroke, if an eraser will want it.
    fn unbrushed(&self, window: &Window, heights: &Raster) -> Option<Raster> {
        let view = Bounds::of_window(window).grown(window.spacing());
        self.0
            .iter()
            .any(|stroke| stroke.sculpt.kind == SculptKind::Erase && stroke.extent.meets(view))
            .then(|| heights.clone())
    }

    pub(crate) fn stamp(&self, window: &Window, heights: &mut Raster) {
        let unbrushed = self.unbrushed(window, heights);
        self.visit(window, 0.0, |stroke, cell, beside| {
            let unbrushed_m = unbrushed.as_ref().map_or(0.0, |heights| heights.cells()[cell]);
            heights.cells_mut()[cell] = stroke.brushed(heights.cells()[cell], unbrushed_m, beside);
        });
    }

    /// As [`stamp`](Self::stamp), for the lowest and the highest ground within half a cell of each sample.
    pub(crate) fn stamp_envelope(&self, lattice: &Window, envelope: &mut [Raster; 2]) {
        let slack_m = std::f64::consts::FRAC_1_SQRT_2 * lattice.spacing();
        for (bounds, outermost) in envelope.iter_mut().zip([f32::min, f32::max]) {
            let unbrushed = self.unbrushed(lattice, bounds);
            self.visit(lattice, slack_m, |stroke, cell, beside| {
                let (bound, unbrushed_m) = (
                    bounds.cells()[cell],
                    unbrushed.as_ref().map_or(0.0, |bounds| bounds.cells()[cell]),
                );
                // Within a cell a ramp may be anywhere along its length.
                let cases = [(-slack_m, 0.0), (-slack_m, 1.0), (slack_m, 0.0), (slack_m, 1.0)].map(
                    |(nearer_m, along)| {
                        stroke.brushed(
                            bound,
                            unbrushed_m,
                            Beside {
                                distance_m: beside.distance_m + nearer_m as f32,
                                along,
                                ..beside
                            },
                        )
                    },
                );
                let brushed = cases.into_iter().reduce(outermost).unwrap_or(bound);
                bounds.cells_mut()[cell] =
                    if stroke.smoothed_m.is_some() { outermost(brushed, bound) } else { brushed };
            });
        }
    }

    /// Calls `visit(stroke, cell, beside)` for each sample within `slack_m` of a brush, stroke by stroke.
    fn visit(&self, window: &Window, slack_m: f64, mut visit: impl FnMut(&Stroke, usize, Beside)) {
        let mut nearest = Nearest::new(window);
        let (view, width) = (Bounds::of_window(window).grown(slack_m), window.size()[0]);
        for stroke in self.0.iter().filter(|stroke| stroke.extent.meets(view)) {
            let Sculpt { points, radius_m, kind, .. } = &stroke.sculpt;
            let mut reached = vec![0.0];
            for (index, leg) in segments(points).enumerate() {
                nearest.offer(
                    if *kind == SculptKind::Ramp { index } else { 0 },
                    leg,
                    radius_m + slack_m,
                );
                reached.push(reached[index] + leg.length() as f32);
            }
            let length_m = (line::length(points) as f32).max(1e-3);
            nearest.drain(|cell, distance_m, leg, share| {
                let place = if stroke.smoothed_m.is_some() {
                    Xy::new(window.x(cell % width), window.y(cell / width))
                } else {
                    Xy::ZERO
                };
                visit(
                    stroke,
                    cell,
                    Beside {
                        place,
                        distance_m,
                        along: lerp(reached[leg], reached[leg + 1], share) / length_m,
                    },
                );
            });
        }
    }

    pub(crate) fn areas(&self) -> impl Iterator<Item = Bounds> {
        self.0.iter().map(|stroke| stroke.extent)
    }

    /// The points of every stroke, where its effect is greatest.
    pub(crate) fn paths(&self) -> impl Iterator<Item = Point> {
        self.0.iter().flat_map(|stroke| stroke.sculpt.points.iter().copied())
    }
}

impl Stroke {
    /// What it makes of the ground.
    #[inline]
    fn brushed(&self, height_m: f32, unbrushed_m: f32, beside: Beside) -> f32 {
        let sculpt = &self.sculpt;
        let (out, strength) = (beside.distance_m / sculpt.radius_m as f32, sculpt.strength);
        let whole = |usual: f32| sculpt.softness.map_or(usual, |softness| 1.0 - softness);
        let rise_m = || strength * sculpt.height_m * smoothstep(1.0, whole(0.0), out);
        let toward = |level_m: f32| {
            let kept = smoothstep(whole(LEVEL_SHARE), 1.0, out);
            lerp(level_m, height_m, if strength < 1.0 { lerp(1.0, kept, strength) } else { kept })
        };
        match sculpt.kind {
            SculptKind::Raise => height_m + rise_m(),
            SculptKind::Lower => height_m - rise_m(),
            SculptKind::Flatten => toward(sculpt.height_m),
            SculptKind::Ramp => {
                toward(lerp(sculpt.height_m, sculpt.end_m.unwrap_or(sculpt.height_m), beside.along))
            }
            SculptKind::Erase => toward(unbrushed_m),
            SculptKind::Smooth => toward(self.smoothed_m.as_ref().map_or(height_m, |ground_m| {
                ground_m.cubic_at((beside.place - self.extent.min).into())
            })),
        }
    }
}

/// Calls `visit(cell, share)` for each sample that a brush of this softness covers.
pub(crate) fn under_brush(
    points: &[Point],
    radius_m: f64,
    softness: f32,
    window: &Window,
    mut visit: impl FnMut(usize, f32),
) {
    if Bounds::of(points).grown(radius_m).meets(Bounds::of_window(window)) {
        let mut nearest = Nearest::new(window);
        segments(points).for_each(|leg| nearest.offer(0, leg, radius_m));
        nearest.drain(|cell, distance_m, _, _| {
            visit(cell, smoothstep(1.0, 1.0 - softness, distance_m / radius_m as f32))
        });
    }
}
