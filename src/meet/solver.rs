//! Adds earthworks to one land until its goals hold, trying each on the sampled ground before it plans the world again.

use super::land::Candidate;
use super::remedies::{Remedy, RemedyContext};
use super::{Answer, Unmet};
use crate::grid::plane::{polygon, vectors};
use crate::layers::goals::{Judge, Margin};
use crate::layers::{Landscape, Planner, Quality, Verdict};
use crate::world::{Goal, GoalKind, Point, World};
use crate::{Progress, Result};

/// Streams and roads answer an earthwork in ways that only a new plan shows, so there are several.
const ROUNDS: usize = 5;
/// The least remedies of a goal are all tried, and then every fifth.
const CLOSE_TRIES: usize = 14;
/// In this many rounds a track waits for the broad works to be planned.
const WAITING_ROUNDS: usize = 2;
/// The harm of a remedy that only just mends its goal, and of each earlier goal that it breaks.
const NO_MARGIN_HARM: usize = 10;
const LOST_GOAL_HARM: usize = 100;
/// A remedy may trade one goal for another, but never two.
const HARM_LIMIT: usize = 2 * LOST_GOAL_HARM;
/// Broad works come first, since they would bury the narrow ones.
const ORDER: [GoalKind; 6] = [
    GoalKind::Walkable,
    GoalKind::Level,
    GoalKind::Sees,
    GoalKind::Hidden,
    GoalKind::NoWay,
    GoalKind::Way,
];

pub(super) fn solve(
    land: &Candidate,
    goals: &[Goal],
    planner: &mut Planner,
    progress: &Progress,
) -> Result<(Answer, Landscape)> {
    let mut goals = goals.to_vec();
    goals.sort_by_key(|goal| ORDER.iter().position(|&kind| kind == goal.kind));
    let mut solver = Solver {
        world: land.world.clone(),
        changes: land.changes.clone(),
        moved_m3: 0.0,
        obstacles: Vec::new(),
    };
    let mut best: Option<((usize, usize), Answer, Landscape)> = None;
    for round in 0..=ROUNDS {
        let landscape = planner.plan(&solver.world, Quality::Final, progress)?;
        let judge = Judge::new(&landscape, &solver.world.goals, progress)?;
        let verdicts = judge.verdicts(&solver.world.goals, Margin::None);
        let ample = holds_amply(&judge, &goals);
        let failing = verdicts.iter().filter(|verdict| !verdict.holds).count();
        let lacking = (failing, ample.iter().filter(|holds| !**holds).count());
        if best.as_ref().is_none_or(|(fewest, ..)| lacking < *fewest) {
            let (world, changes) = (solver.world.clone(), solver.changes.clone());
            let answer =
                Answer { world, verdicts, unmet: Vec::new(), changes, moved_m3: solver.moved_m3 };
            best = Some((lacking, answer, landscape.clone()));
        }
        if lacking.1 == 0
            || round == ROUNDS
            || !solver.add_round(round, &landscape, judge, &goals, ample, progress)?
        {
            break;
        }
    }
    let (_, mut answer, landscape) = best.expect("there is always a first round");
    // The reasons come last, since later rounds may find what stands in a goal's way.
    let failing = answer.verdicts.iter().filter(|verdict| !verdict.holds);
    answer.unmet = failing.map(|verdict| solver.unmet(verdict)).collect();
    Ok((answer, landscape))
}

struct Solver {
    world: World,
    changes: Vec<String>,
    moved_m3: f64,
    /// The id of a goal, and another that its last remedies would have broken.
    obstacles: Vec<(u32, Goal)>,
}

impl Solver {
    fn unmet(&self, Verdict { goal, evidence, .. }: &Verdict) -> Unmet {
        let is_locked = |&at: &Point| {
            self.world
                .locks
                .iter()
                .any(|lock| polygon::contains(&vectors(&lock.outline), at.into()))
        };
        let why = match self.obstacles.iter().rev().find(|(id, _)| *id == goal.id) {
            _ if goal.points.iter().any(is_locked) => {
                "it lies in a locked area, which cannot change".into()
            }
            Some((_, other)) => format!("every earthwork that would mend it breaks {other}"),
            None => "no land or earthwork that was tried mends it".into(),
        };
        Unmet { goal: goal.clone(), reason: format!("{evidence}, and {why}") }
    }

    /// Mends each goal that it can. `holds` goes with `goals`. Tells whether it did anything.
    fn add_round(
        &mut self,
        round: usize,
        landscape: &Landscape,
        mut judge: Judge,
        goals: &[Goal],
        mut holds: Vec<bool>,
        progress: &Progress,
    ) -> Result<bool> {
        let (before, mut is_reshaped) = (self.changes.len(), false);
        let may_wait = round < WAITING_ROUNDS;
        for (index, goal) in goals.iter().enumerate() {
            // A track is routed on the planned land, so it waits for the plan that has the broad works in it.
            if holds[index] || (goal.kind == GoalKind::Way && is_reshaped && may_wait) {
                continue;
            }
            let context = RemedyContext {
                landscape,
                judge: &judge,
                goals,
                sculpts: &self.world.sculpts,
                progress,
            };
            let just_holds = judge.verdict(goal, Margin::None).holds;
            let mut chosen: Option<(usize, Remedy, Judge, Vec<bool>)> = None;
            let ranked = context.remedies(goal)?.into_iter().enumerate();
            for (_, remedy) in ranked.filter(|(rank, _)| *rank < CLOSE_TRIES || rank % 5 == 0) {
                progress.check()?;
                let after = judge.sculpted(landscape, &remedy.strokes);
                // One that only just mends the goal is better than none.
                let is_ample = remedy.road.is_some() || after.verdict(goal, Margin::Ample).holds;
                if !is_ample && (just_holds || !after.verdict(goal, Margin::None).holds) {
                    continue;
                }
                let now = holds_amply(&after, goals);
                // Those that come later can still be mended, so they count for little.
                let broken = || (0..goals.len()).filter(|&other| holds[other] && !now[other]);
                let is_lost = |other: usize| {
                    other < index && !after.verdict(&goals[other], Margin::None).holds
                };
                let harm = NO_MARGIN_HARM * usize::from(!is_ample)
                    + broken()
                        .map(|other| if is_lost(other) { LOST_GOAL_HARM } else { 1 })
                        .sum::<usize>();
                self.obstacles.extend(broken().next().map(|other| (goal.id, goals[other].clone())));
                if harm < chosen.as_ref().map_or(HARM_LIMIT, |(lowest, ..)| *lowest) {
                    chosen = Some((harm, remedy, after, now));
                }
                if harm == 0 {
                    break;
                }
            }
            if let Some((_, remedy, after, now)) = chosen
                && remedy.apply_to(&mut self.world)
            {
                self.moved_m3 += moved_m3(&judge, &after, goal);
                self.changes.push(format!("{goal}: {}", remedy.what));
                (judge, holds) = (after, now);
                is_reshaped |= goal.kind != GoalKind::Way;
            }
        }
        Ok(self.changes.len() > before)
    }
}

fn holds_amply(judge: &Judge, goals: &[Goal]) -> Vec<bool> {
    judge.verdicts(goals, Margin::Ample).iter().map(|verdict| verdict.holds).collect()
}

fn moved_m3(before: &Judge, after: &Judge, goal: &Goal) -> f64 {
    let [before, after] =
        [before, after].map(|judge| judge.wide.as_ref().unwrap_or_else(|| judge.ground(goal)));
    let pairs = before.heights_m.cells().iter().zip(after.heights_m.cells());
    pairs.map(|(a, b)| f64::from((a - b).abs())).sum::<f64>() * before.window.spacing().powi(2)
}
