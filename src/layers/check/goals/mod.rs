//! Whether each goal holds on the finished ground.

mod ground;

use std::fmt;

pub(crate) use ground::Ground;

use crate::grid::plane::{Bounds, Point, Segment, Xy, distance, line, polygon, vectors};
use crate::layers::earth::Sculpts;
use crate::layers::{Finding, Landscape};
use crate::support::parallel::par_map;
use crate::world::{Goal, GoalKind, Sculpt};
use crate::{Progress, Result};

/// Of both ends of a line of sight, over the bare ground.
pub(crate) const EYE_M: f32 = 2.0;
/// A way is sought at least this far round its ends.
const DETOUR_M: f64 = 2500.0;

/// What became of one goal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// As it was declared.
    pub goal: Goal,
    /// Whether the ground is as it asks.
    pub holds: bool,
    /// What was found, such as "its steepest slope is 12%".
    pub evidence: String,
    /// The way or the line of sight, as far as it goes; empty for an area.
    pub trace: Vec<Point>,
    /// About how much ground would have to move for it to hold. It guides a search, and is no survey.
    pub(crate) shortfall_m3: f64,
}

impl Verdict {
    pub(super) fn finding(&self) -> Option<Finding> {
        (!self.holds).then(|| Finding::not_honoured(self.goal.points[0], self.to_string()))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.holds { "holds" } else { "does not hold" };
        write!(f, "{} {verdict}: {}", self.goal, self.evidence)
    }
}

/// Judges each of the world's goals, in order. It may take a second, so keep it off an interface's thread.
pub fn judge(landscape: &Landscape, progress: &Progress) -> Result<Vec<Verdict>> {
    let goals = &landscape.world().goals;
    Ok(Judge::new(landscape, goals, progress)?.verdicts(goals, Margin::None))
}

/// How much room a goal must have to spare.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Margin {
    /// It holds as it is stated.
    None,
    /// Enough that it also holds on exports of other sizes, and by other programs' methods.
    Ample,
}

/// The ground that some goals are about.
#[derive(Clone)]
pub(crate) struct Judge {
    /// For ways and lines of sight, if there are any.
    pub wide: Option<Ground>,
    /// For each goal that is about an area, by its id.
    areas: Vec<(u32, Ground)>,
    map: Bounds,
}

/// The box round a goal's area.
pub(crate) fn area_of(goal: &Goal) -> Bounds {
    Bounds::of(&goal.points).grown(if goal.points.len() == 1 { goal.radius_m } else { 0.0 })
}

/// How far a place is outside a goal's area; negative within it.
pub(crate) fn outside_m(goal: &Goal) -> impl Fn(Point) -> f64 + '_ {
    let outline = vectors(&goal.points);
    move |at| match outline[..] {
        [middle] => middle.distance(at.into()) - goal.radius_m,
        _ => polygon::signed_distance(&outline, at.into()),
    }
}

impl Judge {
    pub(crate) fn new(landscape: &Landscape, goals: &[Goal], progress: &Progress) -> Result<Self> {
        let is_draft = landscape.quality() == crate::layers::Quality::Draft;
        let [wide_cells, area_cells] = if is_draft { [160.0, 24.0] } else { [1024.0, 320.0] };
        let mut areas = Vec::new();
        for goal in goals.iter().filter(|goal| goal.kind.has_area()) {
            progress.check()?;
            areas.push((goal.id, Ground::of(landscape, area_of(goal).grown(8.0), 2.0, area_cells)));
        }
        let spans = goals.iter().filter(|goal| !goal.kind.has_area()).flat_map(|goal| {
            let is_sight = matches!(goal.kind, GoalKind::Sees | GoalKind::Hidden);
            Bounds::of(&goal.points)
                .grown(if is_sight { 200.0 } else { DETOUR_M.max(line::length(&goal.points)) })
                .corners()
        });
        let corners: Vec<Xy> = spans.collect();
        progress.check()?;
        let wide = (!corners.is_empty())
            .then(|| Ground::of(landscape, Bounds::of(&corners), 4.0, wide_cells));
        Ok(Self { wide, areas, map: Bounds::of(&[[0.0; 2], landscape.world().size_m]) })
    }

    /// About what it would be after some more strokes, without planning the world again.
    pub(crate) fn sculpted(&self, landscape: &Landscape, strokes: &[Sculpt]) -> Self {
        let strokes = Sculpts::new(strokes, &landscape.nature().terrain.planning_m);
        let areas =
            self.areas.iter().map(|(id, ground)| (*id, ground.sculpted(&strokes))).collect();
        Self {
            wide: self.wide.as_ref().map(|ground| ground.sculpted(&strokes)),
            areas,
            map: self.map,
        }
    }

    /// # Panics
    /// If it was not made for this goal.
    pub(crate) fn ground(&self, goal: &Goal) -> &Ground {
        let area = self.areas.iter().find(|(id, _)| *id == goal.id).map(|(_, ground)| ground);
        area.or(self.wide.as_ref()).expect("it was made for this goal")
    }

    pub(crate) fn verdicts(&self, goals: &[Goal], margin: Margin) -> Vec<Verdict> {
        par_map(goals, |goal| self.verdict(goal, margin))
    }

    pub(crate) fn is_on_map(&self, goal: &Goal) -> bool {
        goal.points.iter().all(|&at| self.map.holds(at.into()))
    }

    pub(crate) fn verdict(&self, goal: &Goal, margin: Margin) -> Verdict {
        let mut verdict = Verdict {
            goal: goal.clone(),
            holds: false,
            evidence: "it lies off the map".into(),
            trace: Vec::new(),
            shortfall_m3: 0.0,
        };
        if self.is_on_map(goal) {
            let examine = match goal.kind {
                GoalKind::Level | GoalKind::Walkable => examine_area,
                GoalKind::Way | GoalKind::NoWay => examine_way,
                GoalKind::Sees | GoalKind::Hidden => examine_sight,
            };
            examine(&mut verdict, self.ground(goal), margin == Margin::Ample);
        }
        Verdict { shortfall_m3: if verdict.holds { 0.0 } else { verdict.shortfall_m3 }, ..verdict }
    }
}

fn examine_area(verdict: &mut Verdict, ground: &Ground, is_ample: bool) {
    let (goal, spacing_m) = (&verdict.goal, ground.window.spacing());
    let is_level = goal.kind == GoalKind::Level;
    let (margin_m, grade) = if is_ample {
        if is_level { (4.0, 0.8 * goal.max_grade) } else { (0.0, 0.94 * goal.max_grade) }
    } else {
        (0.0, goal.max_grade)
    };
    let (outside_m, [columns, rows]) = (outside_m(goal), ground.window.size());
    let mut cells: Vec<[usize; 2]> =
        (0..columns * rows).map(|index| [index % columns, index / columns]).collect();
    cells.retain(|&cell| outside_m(ground.place(cell)) <= margin_m);
    if cells.is_empty() {
        cells.push(ground.cell_at(goal.points[0]));
    }
    let count = cells.len() as f32;
    let share_of = |test: &dyn Fn([usize; 2]) -> bool| {
        cells.iter().filter(|&&cell| test(cell)).count() as f32 / count
    };
    let mean_m =
        cells.iter().map(|&cell| f64::from(ground.heights_m[cell])).sum::<f64>() / f64::from(count);
    let unevenness_m: f64 =
        cells.iter().map(|&cell| (f64::from(ground.heights_m[cell]) - mean_m.max(2.0)).abs()).sum();
    verdict.shortfall_m3 = unevenness_m * spacing_m * spacing_m;
    if is_level {
        let steepest = cells.iter().map(|&cell| ground.slope(cell)).fold(0.0, f32::max);
        let wet = share_of(&|cell| ground.depths_m[cell] > 0.0);
        verdict.holds = steepest <= grade && wet == 0.0;
        verdict.evidence = match wet {
            0.0 => format!("its steepest slope is {:.1}%", 100.0 * steepest),
            _ => format!("{:.0}% of it is under water", (100.0 * wet).ceil()),
        };
    } else {
        let walkable = share_of(&|cell| ground.slope(cell) <= grade && !ground.is_deep(cell));
        verdict.holds = walkable >= goal.share;
        verdict.evidence = format!("{:.0}% of it is walkable", (100.0 * walkable).floor());
        verdict.shortfall_m3 *= f64::from(1.0 - walkable / goal.share);
    }
}

fn examine_way(verdict: &mut Verdict, ground: &Ground, is_ample: bool) {
    /// What each metre of a new track moves, and what a new scarp does.
    const TRACK_M2: f64 = 40.0;
    const SCARP_M3: f64 = 100_000.0;
    let ends = [verdict.goal.points[0], verdict.goal.points[1]];
    let grade = verdict.goal.max_grade;
    let is_wanted = verdict.goal.kind == GoalKind::Way;
    let (way, arrives) = match (is_ample, is_wanted) {
        (false, _) => ground.way(ends, grade, f32::INFINITY),
        // Little zigzag across a slope, which samples in other places would not allow.
        (true, true) => ground.way(ends, 0.9 * grade, 1.4 * grade),
        (true, false) => ground.way(ends, 1.6 * grade + 0.05, f32::INFINITY),
    };
    let left_m = distance(way[way.len() - 1], ends[1]);
    verdict.holds = arrives == is_wanted;
    verdict.evidence = match arrives {
        true => format!("a way of {:.0} m keeps to {:.0}%", line::length(&way), 100.0 * grade),
        false => format!("at {:.0}% the nearest way ends {left_m:.0} m short", 100.0 * grade),
    };
    let climb_m = f64::from((ground.height_at(ends[0]) - ground.height_at(ends[1])).abs());
    verdict.shortfall_m3 =
        if is_wanted { TRACK_M2 * (left_m + 2.0 * climb_m / f64::from(grade)) } else { SCARP_M3 };
    verdict.trace = way;
}

/// How far to each side of a line of sight the ground counts, where there must be room to spare.
pub(crate) fn sight_spread_m(length_m: f64) -> f64 {
    6.0 + 0.012 * length_m
}

fn examine_sight(verdict: &mut Verdict, ground: &Ground, is_ample: bool) {
    const SPARE_M: f32 = 0.8;
    let line = Segment(verdict.goal.points[0].into(), verdict.goal.points[1].into());
    let [from_m, to_m] = [line.0, line.1].map(|end| ground.height_at(end.into()) + EYE_M);
    let step_m = 0.5 * ground.window.spacing();
    // How far the ground stands above the line at each step, along a course that bows to one side.
    let intrusions_m = |bow_m: f64| {
        line.samples(step_m).map(move |at| {
            let share = line.nearest(at);
            let aside = line.direction().perp() * bow_m * 4.0 * share * (1.0 - share);
            (at, ground.height_at((at + aside).into()) - from_m - (to_m - from_m) * share as f32)
        })
    };
    let highest_m =
        |bow_m: f64| intrusions_m(bow_m).map(|(_, above_m)| above_m).fold(f32::MIN, f32::max);
    let spread_m = if is_ample { sight_spread_m(line.length()) } else { 0.0 };
    let (highest_m, spare_m) =
        ([0.0, -spread_m, spread_m].map(highest_m), if is_ample { SPARE_M } else { 0.0 });
    let blocked = intrusions_m(0.0).find(|&(_, above_m)| above_m > 0.0).map(|(at, _)| at);
    verdict.trace = vec![line.0.into(), blocked.unwrap_or(line.1).into()];
    verdict.evidence = match blocked {
        Some(at) => format!(
            "the ground blocks the view after {:.0} m, by {:.1} m at most",
            at.distance(line.0),
            highest_m[0]
        ),
        None => format!("the view is clear by {:.1} m", -highest_m[0]),
    };
    if verdict.goal.kind == GoalKind::Sees {
        verdict.holds = highest_m.iter().all(|&above_m| above_m <= -spare_m);
        let section_m2 =
            |(_, above_m): (Xy, f32)| f64::from((above_m + 1.0).max(0.0) * (40.0 + 2.0 * above_m));
        verdict.shortfall_m3 = step_m * intrusions_m(0.0).map(section_m2).sum::<f64>();
    } else {
        verdict.holds = highest_m.iter().all(|&above_m| above_m > 3.0 * spare_m);
        verdict.shortfall_m3 = 20_000.0;
    }
}
