//! The earthworks that might mend a goal, the least first.

use std::f64::consts::TAU;

use crate::grid::Key;
use crate::grid::plane::{Point, Segment, Xy, distance, heading, points, polygon, vectors};
use crate::layers::Landscape;
use crate::layers::goals::{EYE_M, Ground, Judge, area_of, outside_m, sight_spread_m};
use crate::world::{Drain, Goal, GoalKind, Road, Sculpt, SculptKind, World};
use crate::{Progress, Result};

/// Level ground goes on this far past its goal's edge.
const PAD_MARGIN_M: f64 = 10.0;
/// New ground stands at least this far above the sea.
pub(super) const FREEBOARD_M: f32 = 1.5;
/// The run of a natural-looking mound for each metre of its height.
const MOUND_SPREAD: f64 = 4.0;
/// Multiplies the volume of a remedy that would spoil level ground, so that it is tried last.
const LAST_RESORT: f64 = 1000.0;

#[derive(Default)]
pub(super) struct Remedy {
    pub what: String,
    pub strokes: Vec<Sculpt>,
    pub drains: Vec<Point>,
    pub road: Option<Road>,
    /// Roughly; it only orders them.
    pub volume_m3: f64,
}

impl Remedy {
    /// False, with nothing changed, if the world's limits refuse it.
    pub(super) fn apply_to(&self, world: &mut World) -> bool {
        let mut changed = world.clone();
        let is_taken = self.strokes.iter().all(|stroke| changed.add(stroke.clone()).is_ok())
            && self.drains.iter().all(|&at| changed.add(Drain::new(tidy(at.into()))).is_ok())
            && self.road.iter().all(|road| changed.add(road.clone()).is_ok());
        if is_taken {
            *world = changed;
        }
        is_taken
    }
}

/// To a decimetre, which keeps saved worlds readable.
pub(super) fn tidy(at: Xy) -> Point {
    ((10.0 * at).round() / 10.0).into()
}

pub(super) fn tidy_m(level_m: f32) -> f32 {
    (100.0 * level_m).round() / 100.0
}

/// Room for banks that must climb or fall this far.
pub(super) fn banks_m(depth_m: f32) -> f64 {
    20.0 + 4.0 * f64::from(depth_m.abs())
}

/// Lifts or sinks the ground, with its own detail, evenly within `core_m` of a path and less and less for `skirt_m` more.
fn lift(path: Vec<Point>, by_m: f32, [core_m, skirt_m]: [f64; 2]) -> Sculpt {
    let (kind, radius_m) =
        (if by_m > 0.0 { SculptKind::Raise } else { SculptKind::Lower }, (core_m + skirt_m).ceil());
    let softness = Some(tidy_m((skirt_m / radius_m) as f32).max(0.01));
    Sculpt { height_m: tidy_m(by_m.abs()), radius_m, softness, ..Sculpt::new(kind, path) }
}

fn lift_m3(by_m: f32, [core_m, skirt_m]: [f64; 2]) -> f64 {
    f64::from(by_m.abs()) * 0.5 * TAU * (core_m + 0.5 * skirt_m).powi(2)
}

/// The middle of a goal's area, and the distance from there to its furthest edge.
fn circle_round(goal: &Goal) -> (Point, f64) {
    let bounds = area_of(goal);
    let middle = tidy(0.5 * (bounds.min + bounds.max));
    (
        middle,
        goal.points
            .iter()
            .map(|&corner| distance(corner, middle))
            .fold(0.5 * (bounds.max - bounds.min).max_element(), f64::max),
    )
}

fn describe_opening(lifts_m: [f32; 2], notch_m: f32) -> String {
    let lifts = ["start", "end"].into_iter().zip(lifts_m).filter(|(_, by_m)| *by_m != 0.0);
    let lifts = lifts.map(|(end, by_m)| {
        let verb = if by_m > 0.0 { "raised" } else { "lowered" };
        format!("its {end} {verb} by {:.0} m", by_m.abs())
    });
    let notch = (notch_m > 0.0).then(|| format!("a notch of up to {:.0} m", notch_m.ceil()));
    lifts.chain(notch).collect::<Vec<_>>().join(", ")
}

/// What remedies are planned on.
pub(super) struct RemedyContext<'a> {
    pub landscape: &'a Landscape,
    pub judge: &'a Judge,
    pub goals: &'a [Goal],
    /// Those of the world so far.
    pub sculpts: &'a [Sculpt],
    pub progress: &'a Progress,
}

impl RemedyContext<'_> {
    pub(super) fn remedies(&self, goal: &Goal) -> Result<Vec<Remedy>> {
        let ground = self.judge.ground(goal);
        let mut all = match goal.kind {
            GoalKind::Level => self.pads(goal, ground),
            GoalKind::Walkable => self.softenings(goal, ground),
            GoalKind::Sees => self.openings(goal, ground),
            GoalKind::Hidden => self.screens(goal, ground),
            GoalKind::NoWay => self.scarps(goal),
            GoalKind::Way => self.tracks(goal, ground)?,
        };
        all.sort_by(|a, b| a.volume_m3.total_cmp(&b.volume_m3));
        Ok(all)
    }

    /// The level area that a place lies in, as a circle with its margin.
    pub(super) fn pad_under(&self, at: Point) -> Option<(Point, f64)> {
        let pad = self
            .goals
            .iter()
            .find(|goal| goal.kind == GoalKind::Level && outside_m(goal)(at) < PAD_MARGIN_M)?;
        Some(circle_round(pad)).map(|(middle, radius_m)| (middle, radius_m + PAD_MARGIN_M))
    }

    /// A place in each natural lake that a goal's area touches.
    fn lakes_in(&self, goal: &Goal) -> Vec<Point> {
        let (outside_m, (middle, _)) = (outside_m(goal), circle_round(goal));
        let natural = self.landscape.lakes().iter().filter(|lake| lake.drawn.is_none());
        let touched = natural.filter(|lake| {
            lake.outline.iter().any(|&at| outside_m(at) < 30.0)
                || polygon::contains(&vectors(&lake.outline), middle.into())
        });
        touched.map(|lake| polygon::deepest_within(&vectors(&lake.outline)).into()).collect()
    }

    /// The heights in a goal's area, lowest first.
    fn heights_in(goal: &Goal, ground: &Ground) -> Vec<f32> {
        let (outside_m, width) = (outside_m(goal), ground.heights_m.width());
        let cells = ground.heights_m.cells().iter().enumerate().step_by(7);
        let within = cells.filter(|(cell, _)| {
            outside_m(ground.place([cell % width, cell / width])) < PAD_MARGIN_M
        });
        let mut heights_m: Vec<f32> = within
            .map(|(_, &height_m)| height_m)
            .chain([ground.height_at(goal.points[0])])
            .collect();
        heights_m.sort_by(f32::total_cmp);
        heights_m
    }

    /// A level bed at the median height, which moves least, or above or below that.
    fn pads(&self, goal: &Goal, ground: &Ground) -> Vec<Remedy> {
        let ((middle, radius_m), heights_m) = (circle_round(goal), Self::heights_in(goal, ground));
        let bed_m = radius_m + PAD_MARGIN_M.max(3.0 * ground.window.spacing());
        // Level areas that touch must share their level.
        let is_near = |pad: &&Sculpt| {
            pad.kind == SculptKind::Grade
                && pad.points.len() == 1
                && distance(pad.points[0], middle) < pad.core_m() + bed_m + 20.0
        };
        let shared_m =
            self.sculpts.iter().filter(is_near).map(|pad| ground.height_at(pad.points[0]));
        let own_m = [4, 2, 6].map(|eighths| heights_m[heights_m.len() * eighths / 8]);
        let pad = |level_m: f32| {
            let level_m = tidy_m(level_m.max(FREEBOARD_M));
            let deepest_m = (level_m - heights_m[0]).max(heights_m[heights_m.len() - 1] - level_m);
            Remedy {
                what: format!("levelled at {level_m:.0} m"),
                strokes: vec![Sculpt::earthwork(
                    SculptKind::Grade,
                    vec![middle],
                    vec![level_m],
                    [bed_m, 1.5 * banks_m(deepest_m)],
                )],
                drains: self.lakes_in(goal),
                volume_m3: heights_m
                    .iter()
                    .map(|height_m| f64::from((height_m - level_m).abs()))
                    .sum(),
                road: None,
            }
        };
        own_m.into_iter().chain(shared_m).map(pad).collect()
    }

    /// The same forms, with less and less relief.
    fn softenings(&self, goal: &Goal, ground: &Ground) -> Vec<Remedy> {
        let ((middle, radius_m), heights_m) = (circle_round(goal), Self::heights_in(goal, ground));
        let level_m = tidy_m(heights_m[heights_m.len() / 2].max(2.0 * FREEBOARD_M));
        let relief_m = heights_m[heights_m.len() - 1] - heights_m[0];
        let softened = |strength: f32| {
            let reach = lift(
                Vec::new(),
                1.0,
                [radius_m, 30.0 + 0.2 * radius_m + f64::from(2.0 * strength * relief_m)],
            );
            Remedy {
                what: format!("relief lowered by {:.0}%", 100.0 * strength),
                strokes: vec![Sculpt {
                    kind: SculptKind::Flatten,
                    points: vec![middle],
                    height_m: level_m,
                    strength,
                    ..reach
                }],
                drains: if strength > 0.9 { self.lakes_in(goal) } else { Vec::new() },
                volume_m3: strength.into(),
                road: None,
            }
        };
        [0.15, 0.3, 0.42, 0.54, 0.64, 0.73, 0.81, 0.88, 0.94, 1.0].map(softened).into()
    }

    /// The reach of a mound or a hollow under one end of a goal, which takes any level area there with it.
    fn under_end(&self, at: Point, by_m: f32) -> (Point, [f64; 2]) {
        let (middle, core_m) = self.pad_under(at).unwrap_or((at, 4.0));
        (middle, [core_m, 25.0 + 0.6 * MOUND_SPREAD * f64::from(by_m.abs())])
    }

    /// Mounds under either end, and a notch through whatever still stands between them.
    fn openings(&self, goal: &Goal, ground: &Ground) -> Vec<Remedy> {
        const LIFTS_M: [f32; 10] = [0.0, 2.0, 5.0, 10.0, 20.0, 40.0, 80.0, 160.0, -10.0, -40.0];
        let line = Segment(goal.points[0].into(), goal.points[1].into());
        let (bed_m, step_m) =
            (sight_spread_m(line.length()) + 4.0, (line.length() / 60.0).max(12.0));
        let opening = |lifts_m: [f32; 2]| {
            let mut remedy = Remedy::default();
            let ends =
                [0, 1].map(|end| (lifts_m[end], self.under_end(goal.points[end], lifts_m[end])));
            for (by_m, (middle, reach_m)) in ends.into_iter().filter(|(by_m, _)| *by_m != 0.0) {
                remedy.strokes.push(lift(vec![middle], by_m, reach_m));
                remedy.volume_m3 += lift_m3(by_m, reach_m);
            }
            let lifted_m = |at: Xy| {
                let rise_m = |&(by_m, (middle, [core_m, skirt_m])): &(f32, (Point, [f64; 2]))| {
                    by_m * crate::grid::sample::smoothstep(
                        1.0,
                        0.0,
                        ((at.distance(middle.into()) - core_m) / skirt_m) as f32,
                    )
                };
                ground.height_at(at.into()) + ends.iter().map(rise_m).sum::<f32>()
            };
            let [from_m, to_m] = [line.0, line.1].map(|end| lifted_m(end) + 0.4 * EYE_M);
            if from_m.min(to_m) < 0.0 && lifts_m.iter().any(|&by_m| by_m < 0.0) {
                return None;
            }
            let stations: Vec<(Xy, f32, f32)> = (line.samples(step_m))
                .map(|at| {
                    let level_m = from_m + (to_m - from_m) * line.nearest(at) as f32;
                    let aside = [0.0, -bed_m, bed_m]
                        .map(|offset_m| lifted_m(at + line.direction().perp() * offset_m));
                    (at, level_m, aside.into_iter().fold(f32::MIN, f32::max) - level_m)
                })
                .collect();
            // A notch through level ground would undo that goal.
            let spoils_pad = |&(at, level_m, _): &(Xy, f32, f32)| {
                self.pad_under(at.into()).is_some() && lifted_m(at) > level_m + 0.5
            };
            let depth_m = stations.iter().map(|station| station.2).fold(0.0, f32::max);
            remedy.volume_m3 += stations
                .iter()
                .map(|&(.., above_m)| {
                    f64::from(above_m.max(0.0)) * 2.0 * (bed_m + f64::from(above_m)) * step_m
                })
                .sum::<f64>();
            remedy.volume_m3 *= if stations.iter().any(spoils_pad) { LAST_RESORT } else { 1.0 };
            // It keeps off both ends, so that they stay as high as they are.
            let inset =
                [0, 1].map(|end| ((bed_m + ends[end].1.1[0] + 6.0) / line.length()).min(0.45));
            if depth_m > 0.0 {
                let shares = [inset[0], 1.0 - inset[1]];
                let path = shares.map(|share| tidy(line.at(share))).into();
                let levels_m = shares.map(|share| tidy_m(from_m + (to_m - from_m) * share as f32));
                let widths_m = [bed_m, banks_m(depth_m)];
                remedy.strokes.push(Sculpt::earthwork(
                    SculptKind::Cut,
                    path,
                    levels_m.into(),
                    widths_m,
                ));
            }
            Some(Remedy { what: describe_opening(lifts_m, depth_m), ..remedy })
        };
        LIFTS_M
            .into_iter()
            .flat_map(|from_m| LIFTS_M.map(|to_m| [from_m, to_m]))
            .filter_map(opening)
            .collect()
    }

    /// A low ridge across the line of sight, wherever the ground comes near to it.
    fn screens(&self, goal: &Goal, ground: &Ground) -> Vec<Remedy> {
        const SPARE_M: f32 = 4.5;
        let line = Segment(goal.points[0].into(), goal.points[1].into());
        let [from_m, to_m] = [line.0, line.1].map(|end| ground.height_at(end.into()) + EYE_M);
        let screen = |at: Xy| {
            let (share, side) = (line.nearest(at), line.direction().perp());
            let half_m = 4.0 + sight_spread_m(line.length()) * 4.0 * share * (1.0 - share);
            let lowest_m = [-half_m, 0.0, half_m]
                .map(|aside_m| ground.height_at((at + side * aside_m).into()))
                .into_iter()
                .fold(f32::MAX, f32::min);
            let by_m = (from_m + (to_m - from_m) * share as f32 + SPARE_M - lowest_m).max(1.0);
            let skirt_m = 12.0 + 0.7 * MOUND_SPREAD * f64::from(by_m);
            let is_clear = |end: &Point| {
                let (middle, radius_m) = self.pad_under(*end).unwrap_or((*end, 0.0));
                at.distance(middle.into()) > radius_m + skirt_m
            };
            // A little bowed, as a ridge would be.
            let crest =
                [(-1.6, 0.3), (-0.7, 0.0), (0.7, 0.0), (1.4, 0.25)].map(|(across, back)| {
                    tidy(at + (side * across + line.direction() * back) * half_m)
                });
            Remedy {
                what: format!("a ridge of {by_m:.0} m"),
                strokes: vec![lift(crest.into(), by_m, [0.0, skirt_m])],
                volume_m3: f64::from(by_m)
                    * skirt_m
                    * (skirt_m + 3.0 * half_m)
                    * if goal.points.iter().all(is_clear) { 1.0 } else { LAST_RESORT },
                ..Remedy::default()
            }
        };
        line.samples((line.length() / 70.0).max(6.0)).map(screen).collect()
    }

    /// A table of land under either end, with a scarp all round.
    fn scarps(&self, goal: &Goal) -> Vec<Remedy> {
        let spacing_m = self.judge.ground(goal).window.spacing();
        let skirt_m = (2.5 * spacing_m).max(12.0);
        let table = |(at, radius_m, steepness): (Point, f64, f32)| {
            let (middle, pad_m) = self.pad_under(at).unwrap_or((at, 0.0));
            let core_m = pad_m + radius_m.max(4.0 * spacing_m);
            let by_m = (steepness * (0.6 + 2.0 * goal.max_grade) * skirt_m as f32).round();
            // Three arms from the middle make a lobed outline, and not a disc.
            let key = Key::new(middle[0].to_bits());
            let arm = |index: u64| {
                heading(TAU * (index as f64 + 0.6 * key.with(index).unit()) / 3.0)
                    * core_m
                    * (0.25 + 0.3 * key.with(index + 3).unit())
            };
            let path: Vec<Xy> = (0..3)
                .flat_map(|index| [Xy::ZERO, arm(index)])
                .map(|offset| Xy::from(tidy(Xy::from(middle) + offset)))
                .collect();
            Remedy {
                what: format!("a scarp of {by_m:.0} m round one end"),
                strokes: vec![lift(points(&path), by_m, [core_m, skirt_m])],
                volume_m3: lift_m3(by_m, [core_m, skirt_m]),
                ..Remedy::default()
            }
        };
        let sizes = |&at: &Point| {
            [25.0, 60.0, 140.0].into_iter().flat_map(move |radius_m| {
                [1.0, 1.8, 3.2].map(|steepness| (at, radius_m, steepness))
            })
        };
        goal.points.iter().flat_map(sizes).map(table).collect()
    }
}
