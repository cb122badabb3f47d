//! A graded track between two places, which leaves the ground as it is wherever that is gentle enough.

use super::remedies::{FREEBOARD_M, Remedy, RemedyContext, banks_m, tidy, tidy_m};
use crate::Result;
use crate::grid::grade::GradeLimits;
use crate::grid::plane::{Segment, Xy, line};
use crate::layers::goals::Ground;
use crate::world::{Goal, GoalKind, Road, Sculpt, SculptKind};

/// The share of the goal's grade that a track keeps to.
const GRADE_SHARE: f32 = 0.74;
const STEP_M: f64 = 10.0;
/// From its middle to its edge.
const BED_M: f64 = 9.0;
/// A track that cannot keep its pinned heights counts as this many times the earthwork.
const UNPINNED_PENALTY: f64 = 10.0;

impl RemedyContext<'_> {
    pub(super) fn tracks(&self, goal: &Goal, ground: &Ground) -> Result<Vec<Remedy>> {
        let ends = [goal.points[0], goal.points[1]];
        let grade = GRADE_SHARE * goal.max_grade;
        let mut remedies = Vec::new();
        // Gentler courses are longer, and leave more room to pass level ground and other tracks at their own heights.
        for share in [1.0, 0.72, 0.45] {
            let mut course = vec![Xy::from(ends[0])];
            course.extend(self.landscape.course(ends, share * grade, self.progress)?.concat());
            course.push(ends[1].into());
            let mut course = line::resampled(&course, STEP_M);
            // Level ground at either end needs no track across it.
            for end in ends {
                if let Some((middle, radius_m)) = self.pad_under(end) {
                    let is_on_pad = |at: &Xy| at.distance(middle.into()) < radius_m - BED_M;
                    let last = course.iter().rposition(is_on_pad).unwrap_or(0);
                    course.drain(..last.min(course.len().saturating_sub(2)));
                }
                course.reverse();
            }
            line::relax(&mut course, 2, |_, _, _| true);
            let remedy = self.track(&course, grade, ground);
            let is_easy =
                remedy.as_ref().is_some_and(|it| it.volume_m3 < 12.0 * line::length(&course));
            remedies
                .extend(remedy.as_ref().and_then(|track| self.with_pads_restored(track, ground)));
            remedies.extend(remedy);
            if is_easy && share < 1.0 {
                break;
            }
        }
        Ok(remedies)
    }

    /// The same track, and then the level areas that its banks reach made level again.
    fn with_pads_restored(&self, track: &Remedy, ground: &Ground) -> Option<Remedy> {
        let bed = track.strokes.first()?;
        let levels = self.goals.iter().filter(|goal| goal.kind == GoalKind::Level);
        let pads = levels.filter_map(|goal| self.pad_under(goal.points[0]));
        let reached = pads.filter(|&(middle, radius_m)| {
            line::distance(&bed.points, middle) < radius_m + bed.radius_m
        });
        let restored = reached.map(|(middle, radius_m)| {
            let level_m = tidy_m(ground.height_at(middle));
            Sculpt::earthwork(
                SculptKind::Grade,
                vec![middle],
                vec![level_m],
                [radius_m - 2.0, 24.0],
            )
        });
        let strokes: Vec<Sculpt> = [bed.clone()].into_iter().chain(restored).collect();
        (strokes.len() > 1).then(|| Remedy {
            what: track.what.clone(),
            strokes,
            volume_m3: 1.05 * track.volume_m3,
            ..Remedy::default()
        })
    }

    /// A bed along a course, which keeps to the grade and balances cut with fill.
    fn track(&self, course: &[Xy], grade: f32, ground: &Ground) -> Option<Remedy> {
        let (length_m, spacing_m) = (line::length(course), ground.window.spacing());
        if self.crosses_drawn_river(course) {
            let road = Road {
                max_grade: grade.clamp(0.01, 1.0),
                width_m: 8.0,
                ..Road::new(line::resampled(course, 60.0).into_iter().map(tidy).collect())
            };
            let is_new = !self.landscape.world().roads.iter().any(|old| {
                old.points.first() == road.points.first() && old.points.last() == road.points.last()
            });
            return is_new.then(|| Remedy {
                what: "a road, with a bridge".into(),
                road: Some(road),
                volume_m3: f64::MAX,
                ..Remedy::default()
            });
        }
        let rise_m = grade * (length_m / (course.len().max(2) - 1) as f64) as f32;
        let mut limits = GradeLimits::new(course.len());
        (1..course.len()).for_each(|to| limits.add([to - 1, to], rise_m));
        let surface_m = |at: Xy| match ground.cell_at(at.into()) {
            cell if ground.is_deep(cell) => {
                ground.heights_m[cell] + ground.depths_m[cell] + FREEBOARD_M
            }
            _ => ground.height_at(at.into()),
        };
        let natural_m: Vec<f32> = course.iter().map(|&at| surface_m(at)).collect();
        // Its ends, level areas and other tracks keep their heights.
        let is_pinned = |(index, &at): (usize, &Xy)| {
            let is_on = |bed: &Sculpt| {
                bed.kind == SculptKind::Grade
                    && line::distance(&bed.points, at.into()) < bed.core_m() - 2.0
            };
            index == 0 || index + 1 == course.len() || self.sculpts.iter().any(is_on)
        };
        let pins: Vec<bool> = course.iter().enumerate().map(is_pinned).collect();
        let pinned_or = |free_m: f32| {
            natural_m.iter().zip(&pins).map(move |(&at_m, &pin)| if pin { at_m } else { free_m })
        };
        let (min_m, max_m) = (limits.above(pinned_or(f32::MIN)), limits.below(pinned_or(f32::MAX)));
        let keeps_pins = min_m.iter().zip(&max_m).all(|(min_m, max_m)| *min_m <= max_m + 0.3);
        let penalty = if keeps_pins { 1.0 } else { UNPINNED_PENALTY };
        let mut smooth_m: Vec<f64> = natural_m.iter().map(|&height_m| height_m.into()).collect();
        line::smooth_values(&mut smooth_m, 2);
        let smooth_m = smooth_m.into_iter().map(|height_m| height_m as f32).collect();
        let level_m = |(index, mean_m): (usize, f32)| {
            let dry_m = mean_m.max(0.3);
            tidy_m(if keeps_pins { dry_m.max(min_m[index]).min(max_m[index]) } else { dry_m })
        };
        let levels_m: Vec<f32> = limits.balanced(smooth_m).enumerate().map(level_m).collect();
        let depths_m = || {
            levels_m.iter().zip(&natural_m).map(|(level_m, natural_m)| (level_m - natural_m).abs())
        };
        let (bed_m, deepest_m) = (BED_M.max(2.2 * spacing_m), depths_m().fold(0.0, f32::max));
        let volume_m3 = |depth_m: f64| STEP_M * depth_m * 2.0 * (bed_m + depth_m);
        let (path, cut_m) = (course.iter().copied().map(tidy).collect(), deepest_m.ceil());
        let widths_m = [bed_m, banks_m(deepest_m).min(120.0)];
        Some(Remedy {
            what: format!("a track of {length_m:.0} m, cut or filled by up to {cut_m:.0} m"),
            volume_m3: penalty * depths_m().map(f64::from).map(volume_m3).sum::<f64>(),
            strokes: vec![Sculpt::earthwork(SculptKind::Grade, path, levels_m, widths_m)],
            ..Remedy::default()
        })
    }

    fn crosses_drawn_river(&self, course: &[Xy]) -> bool {
        let drawn = self.landscape.rivers().iter().filter(|river| river.drawn.is_some());
        let mut reaches = drawn
            .flat_map(|river| river.points.windows(2))
            .map(|ends| Segment(ends[0].at.into(), ends[1].at.into()));
        reaches.any(|reach| line::segments(course).any(|piece| piece.crossing(reach).is_some()))
    }
}
