//! The brushes that reshape the ground. They act after erosion, so a stroke stays as it was drawn.

use crate::grid::plane::line::{self, Ruler, segments};
use crate::grid::plane::{Bounds, Nearest, Xy, vectors};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::Sheet;
use crate::grid::{Raster, Window};
use crate::world::{Point, Sculpt, SculptKind};

/// The share of a flatten brush's radius that is quite level, if its softness is not given.
const LEVEL_SHARE: f32 = 0.55;
/// The most samples along a side of the ground that a smoothing stroke draws toward.
const MAX_SMOOTHED_SAMPLES: f64 = 192.0;

/// A world's strokes, in order.
pub(crate) struct Sculpts(Vec<Stroke>);

#[derive(Clone)]
struct Stroke {
    sculpt: Sculpt,
    extent: Bounds,
    /// For a smoothing stroke, the blurred ground from the corner of its extent.
    smoothed_m: Option<Sheet>,
}

/// The rise over run of an earthwork's banks, where they have room.
const BANK_SLOPE: f32 = 0.5;
/// The steepest that a bed fitted to the ground may be, as for a runway.
const FITTED_GRADE: f64 = 0.012;

/// Where a sample lies beside a stroke.
#[derive(Clone, Copy)]
struct StrokeSample {
    place: Xy,
    distance_m: f32,
    /// From 0 at the stroke's start to 1 at its end; only a ramp measures it.
    along: f32,
    /// Of an earthwork's bed.
    level_m: f32,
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
                    (sculpt.radius_m / 8.0).max(size_m.max_element() / MAX_SMOOTHED_SAMPLES);
                let size = size_m.to_array().map(|side_m| (side_m / cell_m) as usize + 2);
                let window = Window::new(extent.min.into(), cell_m, size);
                let mut heights_m = ground_m.linear(&window);
                strokes.stamp(&window, &mut heights_m);
                Sheet::new(&window, heights_m.blurred((0.35 * sculpt.radius_m / cell_m) as f32))
            });
            let mut sculpt = sculpt.clone();
            if sculpt.is_earthwork() && sculpt.levels_m.is_empty() {
                sculpt.levels_m = strokes.fitted_levels_m(&sculpt.points, ground_m);
            }
            strokes.0.push(Stroke { sculpt, extent, smoothed_m });
        }
        strokes
    }

    /// The least-squares line through the ground along a path, kept gentle and above the sea.
    fn fitted_levels_m(&self, points: &[Point], ground_m: &Sheet) -> Vec<f32> {
        const PROBES: u32 = 32;
        const FREEBOARD_M: f64 = 2.0;
        let ruler = Ruler::new(vectors(&[points, &points[points.len() - 1..]].concat()));
        let probe = |index: u32| {
            let from_middle_m = ruler.length() * (f64::from(index) / f64::from(PROBES) - 0.5);
            let at = if ruler.length() > 0.0 {
                ruler.at(from_middle_m + 0.5 * ruler.length()).into()
            } else {
                points[0]
            };
            let mut height_m = Raster::filled([1, 1], ground_m.at(at));
            self.stamp(&Window::new(at, 1.0, [1, 1]), &mut height_m);
            Xy::new(from_middle_m, height_m[[0, 0]].into())
        };
        let sums: glam::DVec3 =
            (0..=PROBES).map(probe).map(|Xy { x, y }| glam::dvec3(y, x * y, x * x)).sum();
        let grade = (sums.y / sums.z.max(1e-9)).clamp(-FITTED_GRADE, FITTED_GRADE);
        let middle_m =
            (sums.x / f64::from(PROBES + 1)).max(FREEBOARD_M + 0.5 * grade.abs() * ruler.length());
        (1..=points.len())
            .map(|count| {
                (middle_m + grade * (line::length(&points[..count]) - 0.5 * ruler.length())) as f32
            })
            .collect()
    }

    /// Whether a stream of this width, with its surface here, would break an earthwork or be left hanging over it.
    pub(crate) fn bury(&self, at: Point, surface_m: f32, width_m: f32) -> bool {
        const CLEAR_M: f64 = 12.0;
        let buries = |stroke: &Stroke| {
            let (sculpt, mut ground_m) = (&stroke.sculpt, Raster::filled([1, 1], surface_m));
            let is_on_bed =
                line::distance(&sculpt.points, at) < sculpt.core_m() + CLEAR_M + f64::from(width_m);
            Self(vec![stroke.clone()]).stamp(&Window::new(at, 1.0, [1, 1]), &mut ground_m);
            (is_on_bed && sculpt.kind == SculptKind::Grade)
                || (ground_m[[0, 0]] - surface_m).abs() > 1.0
        };
        self.0
            .iter()
            .filter(|it| it.sculpt.is_earthwork() && it.extent.grown(CLEAR_M).holds(at.into()))
            .any(buries)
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
                let bound = bounds.cells()[cell];
                let unbrushed_m = unbrushed.as_ref().map_or(0.0, |bounds| bounds.cells()[cell]);
                // Within a cell a ramp may be anywhere along its length.
                let case = |(nearer_m, along): (f64, f32)| {
                    let distance_m = beside.distance_m + nearer_m as f32;
                    let level_m = beside.level_m + (2.0 * along - 1.0) * slack_m as f32;
                    stroke.brushed(
                        bound,
                        unbrushed_m,
                        StrokeSample { distance_m, along, level_m, ..beside },
                    )
                };
                let cases =
                    [(-slack_m, 0.0), (-slack_m, 1.0), (slack_m, 0.0), (slack_m, 1.0)].map(case);
                let brushed = cases.into_iter().reduce(outermost).unwrap_or(bound);
                bounds.cells_mut()[cell] =
                    if stroke.smoothed_m.is_some() { outermost(brushed, bound) } else { brushed };
            });
        }
    }

    /// Calls `visit(stroke, cell, beside)` for each sample within `slack_m` of a brush, stroke by stroke.
    fn visit(
        &self,
        window: &Window,
        slack_m: f64,
        mut visit: impl FnMut(&Stroke, usize, StrokeSample),
    ) {
        let mut nearest = Nearest::new(window);
        let (view, width) = (Bounds::of_window(window).grown(slack_m), window.size()[0]);
        for stroke in self.0.iter().filter(|stroke| stroke.extent.meets(view)) {
            let Sculpt { points, radius_m, kind, levels_m, .. } = &stroke.sculpt;
            let mut reached = vec![0.0];
            let has_levels = *kind == SculptKind::Ramp || stroke.sculpt.is_earthwork();
            for (index, leg) in segments(points).enumerate() {
                nearest.offer(if has_levels { index } else { 0 }, leg, radius_m + slack_m);
                reached.push(reached[index] + leg.length() as f32);
            }
            let length_m = (line::length(points) as f32).max(1e-3);
            nearest.drain(|cell, distance_m, leg, share| {
                let place = if stroke.smoothed_m.is_some() {
                    Xy::new(window.x(cell % width), window.y(cell / width))
                } else {
                    Xy::ZERO
                };
                let along = lerp(reached[leg], reached[leg + 1], share) / length_m;
                let level_m = levels_m.get(leg).map_or(0.0, |&from_m| {
                    lerp(from_m, levels_m.get(leg + 1).copied().unwrap_or(from_m), share)
                });
                visit(stroke, cell, StrokeSample { place, distance_m, along, level_m });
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
    fn brushed(&self, height_m: f32, unbrushed_m: f32, beside: StrokeSample) -> f32 {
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
            SculptKind::Grade | SculptKind::Cut => {
                let (core_m, softness) = (sculpt.core_m() as f32, sculpt.softness());
                let out_m = (beside.distance_m - core_m).max(0.0);
                let spent = ((out - 1.0 + softness) / softness).clamp(0.0, 1.0);
                // The banks round off from the bed, and steepen toward the rim so that they leave no step there.
                let play_m = BANK_SLOPE * out_m * out_m
                    / ((out_m + 4.0) * (1.0 - spent * spent * spent * spent).max(1e-6));
                // Soft, so that banks keep some of the ground's own detail and meet it with no crease.
                let above_m = height_m - beside.level_m;
                let held_m = beside.level_m
                    + above_m * play_m / (play_m.powi(4) + above_m.powi(4) + 1e-12).sqrt().sqrt();
                let held_m = lerp(held_m, height_m, smoothstep(0.85, 1.0, spent));
                let limit_m = if sculpt.kind == SculptKind::Cut { height_m } else { f32::INFINITY };
                lerp(height_m, held_m.min(limit_m), strength)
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
