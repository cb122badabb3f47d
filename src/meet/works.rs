//! Adds earthworks to one land until its goals hold, trying each on the sampled ground before it plans the world again.

use super::land::Candidate;
use super::remedies::{Remedy, Scene};
use super::{Answer, Unmet};
use crate::grid::plane::{polygon, vectors};
use crate::layers::goals::{Judge, Rigour};
use crate::layers::{Landscape, Planner, Quality, Verdict};
use crate::world::{Goal, GoalKind, World};
use crate::{Progress, Result};

/// Streams and roads answer an earthwork in ways that only a new plan shows, so there are several.
const ROUNDS: usize = 5;
/// The least remedies of a goal are all tried, and then every fifth.
const CLOSE_TRIES: usize = 14;
/// Broad works come first, since they would bury the narrow ones.
const ORDER: [GoalKind; 6] = [
    GoalKind::Walkable,
    GoalKind::Level,
    GoalKind::Sees,
    GoalKind::Hidden,
    GoalKind::NoWay,
    GoalKind::Way,
];

pub(super) fn finish(
    land: &Candidate,
    goals: &[Goal],
    planner: &mut Planner,
    progress: &Progress,
) -> Result<(Answer, Landscape)> {
    let mut goals = goals.to_vec();
    goals.sort_by_key(|goal| ORDER.iter().position(|&kind| kind == goal.kind));
    let mut works = Works {
        world: land.world.clone(),
        changes: land.changes.clone(),
        moved_m3: 0.0,
        rounds: 0,
        obstacles: Vec::new(),
    };
    let mut best: Option<((usize, usize), Answer, Landscape)> = None;
    for round in 0..=ROUNDS {
        let landscape = planner.plan(&works.world, Quality::Final, progress)?;
        let judge = Judge::new(&landscape, &works.world.goals, progress)?;
        let answer = works.answer(judge.verdicts(&works.world.goals, Rigour::Plain));
        let ample: Vec<bool> =
            judge.verdicts(&goals, Rigour::Ample).iter().map(|verdict| verdict.holds).collect();
        let lacking = (answer.unmet.len(), ample.iter().filter(|holds| !**holds).count());
        if best.as_ref().is_none_or(|(least, ..)| lacking < *least) {
            best = Some((lacking, answer, landscape.clone()));
        }
        if lacking.1 == 0
            || round == ROUNDS
            || !works.add_round(&landscape, judge, &goals, ample, progress)?
        {
            break;
        }
    }
    let (_, mut answer, landscape) = best.expect("there is always a first round");
    answer.unmet = works.answer(answer.verdicts.clone()).unmet;
    Ok((answer, landscape))
}

struct Works {
    world: World,
    changes: Vec<String>,
    moved_m3: f64,
    rounds: usize,
    /// The id of a goal, and another that its last remedies would have broken.
    obstacles: Vec<(u32, Goal)>,
}

impl Works {
    fn answer(&self, verdicts: Vec<Verdict>) -> Answer {
        let unmet = |Verdict { goal, evidence, .. }: &Verdict| {
            let is_locked = |&at: &[f64; 2]| {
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
        };
        let unmet = verdicts.iter().filter(|verdict| !verdict.holds).map(unmet).collect();
        Answer {
            world: self.world.clone(),
            verdicts,
            unmet,
            changes: self.changes.clone(),
            moved_m3: self.moved_m3,
        }
    }

    /// Mends each goal that it can. `holds` goes with `goals`. Tells whether it did anything.
    fn add_round(
        &mut self,
        landscape: &Landscape,
        mut judge: Judge,
        goals: &[Goal],
        mut holds: Vec<bool>,
        progress: &Progress,
    ) -> Result<bool> {
        let (before, mut is_reshaped) = (self.changes.len(), false);
        let may_wait = self.rounds < 2;
        self.rounds += 1;
        for (index, goal) in goals.iter().enumerate() {
            // A track is routed on the planned land, so it waits for the plan that has the broad works in it.
            if holds[index] || (goal.kind == GoalKind::Way && is_reshaped && may_wait) {
                continue;
            }
            let scene =
                Scene { landscape, judge: &judge, goals, sculpts: &self.world.sculpts, progress };
            let just_holds = judge.verdict(goal, Rigour::Plain).holds;
            let mut chosen: Option<(usize, Remedy, Judge, Vec<bool>)> = None;
            for remedy in scene
                .remedies(goal)?
                .into_iter()
                .enumerate()
                .filter(|(rank, _)| *rank < CLOSE_TRIES || rank % 5 == 0)
                .map(|(_, remedy)| remedy)
            {
                progress.check()?;
                let after = judge.sculpted(landscape, &remedy.strokes);
                // One that only just mends the goal is better than none.
                let is_ample = remedy.road.is_some() || after.verdict(goal, Rigour::Ample).holds;
                if !is_ample && (just_holds || !after.verdict(goal, Rigour::Plain).holds) {
                    continue;
                }
                let now: Vec<bool> = after
                    .verdicts(goals, Rigour::Ample)
                    .iter()
                    .map(|verdict| verdict.holds)
                    .collect();
                // Those that come later can still be mended, so they count for little.
                let broken = || (0..goals.len()).filter(|&other| holds[other] && !now[other]);
                let harm = 10 * usize::from(!is_ample)
                    + broken()
                        .map(|other| {
                            if other < index && !after.verdict(&goals[other], Rigour::Plain).holds {
                                100
                            } else {
                                1
                            }
                        })
                        .sum::<usize>();
                self.obstacles.extend(broken().next().map(|other| (goal.id, goals[other].clone())));
                if harm < chosen.as_ref().map_or(200, |(least, ..)| *least) {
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

fn moved_m3(before: &Judge, after: &Judge, goal: &Goal) -> f64 {
    let [before, after] =
        [before, after].map(|judge| judge.wide.as_ref().unwrap_or_else(|| judge.ground(goal)));
    let pairs = before.heights_m.cells().iter().zip(after.heights_m.cells());
    pairs.map(|(a, b)| f64::from((a - b).abs())).sum::<f64>() * before.window.spacing().powi(2)
}
