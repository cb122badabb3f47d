//! Searching for land on which a world's goals hold.
//!
//! The land under the paint is slid, re-rolled and bred first (`land`). What still fails then gets the least
//! earthwork that mends it and breaks no other goal (`solver`).
//!
//! ```no_run
//! use landrace::{Progress, meet::{MeetOptions, meet}, world::World};
//!
//! let answers = meet(&World::load("level.toml")?, &MeetOptions::default(), &Progress::new(), |_, _| {})?;
//! answers[0].unmet.iter().for_each(|unmet| eprintln!("{unmet}"));
//! answers[0].world.save("met.toml")?;
//! # Ok::<(), landrace::Error>(())
//! ```

mod conflicts;
mod land;
mod remedies;
mod solver;
mod track;

use std::fmt;

use crate::layers::goals::{Judge, Margin};
use crate::layers::{Landscape, Planner, Quality, Verdict};
use crate::world::{Goal, World};
use crate::{Error, Progress, Result};

/// Lands that are tried beyond the answers asked for, if some of them fail.
const SPARE_TRIES: usize = 3;

/// The settings of [`meet`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeetOptions {
    /// How many different answers to look for.
    pub answers: usize,
    /// Other answers for the same world.
    pub seed: u64,
    /// Leaves the land under the paint as it is, and uses earthworks alone.
    pub keeps_land: bool,
}

impl Default for MeetOptions {
    fn default() -> Self {
        Self { answers: 1, seed: 0, keeps_land: false }
    }
}

/// A world changed toward its goals.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// It differs only in its legend, its sculpts and its drains, and in roads over drawn rivers.
    pub world: World,
    /// What became of each goal.
    pub verdicts: Vec<Verdict>,
    /// The goals that do not hold.
    pub unmet: Vec<Unmet>,
    /// What was done, a line each.
    pub changes: Vec<String>,
    /// About how much ground its earthworks move.
    pub moved_m3: f64,
}

/// A goal that could not be met.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unmet {
    /// As it was declared.
    pub goal: Goal,
    /// Why not.
    pub reason: String,
}

impl fmt::Display for Unmet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} cannot be met: {}", self.goal, self.reason)
    }
}

/// Gives one answer or more, the best first: the most goals met, and then the least earthwork.
///
/// `found` sees each as soon as it is finished. The same world and options give the same answers.
pub fn meet(
    world: &World,
    options: &MeetOptions,
    progress: &Progress,
    mut found: impl FnMut(&Answer, &Landscape),
) -> Result<Vec<Answer>> {
    if world.goals.is_empty() {
        return Err(Error::invalid("this world has no goals. Add a [[goal]] first"));
    }
    let mut planner = Planner::default();
    let landscape = planner.plan(world, Quality::Final, &progress.part(0.0, 0.05))?;
    progress.begin("Judging the goals")?;
    let judge = Judge::new(&landscape, &world.goals, progress)?;
    let verdicts = judge.verdicts(&world.goals, Margin::None);
    let refused = conflicts::impossible(&landscape, &judge, &verdicts);
    let goals: Vec<Goal> = world
        .goals
        .iter()
        .filter(|goal| refused.iter().all(|it| it.goal.id != goal.id))
        .cloned()
        .collect();
    if verdicts.iter().all(|verdict| verdict.holds || !goals.contains(&verdict.goal)) {
        let answer = Answer {
            world: world.clone(),
            verdicts,
            unmet: refused,
            changes: Vec::new(),
            moved_m3: 0.0,
        };
        found(&answer, &landscape);
        return Ok(vec![answer]);
    }
    let wanted = options.answers.max(1);
    let lands = match options.keeps_land || world.survey.is_some() {
        true => vec![land::Candidate::unchanged(world)],
        false => land::search(
            world,
            &goals,
            wanted + SPARE_TRIES,
            options.seed,
            &progress.part(0.05, 0.35),
        )?,
    };
    let mut answers: Vec<Answer> = Vec::new();
    for (index, land) in lands.iter().enumerate() {
        progress.report(
            0.35 + 0.65 * index as f32 / lands.len().min(wanted + 1).max(index + 1) as f32,
        )?;
        progress.begin(&format!("Trying land {}", index + 1))?;
        let (mut answer, landscape) =
            solver::solve(land, &goals, &mut planner, &progress.part(0.0, 0.0))?;
        for unmet in &mut answer.unmet {
            if let Some(refusal) = refused.iter().find(|it| it.goal == unmet.goal) {
                unmet.clone_from(refusal);
            }
        }
        found(&answer, &landscape);
        answers.push(answer);
        if answers
            .iter()
            .filter(|answer| answer.unmet.iter().all(|unmet| refused.contains(unmet)))
            .count()
            >= wanted
        {
            break;
        }
    }
    answers
        .sort_by(|a, b| a.unmet.len().cmp(&b.unmet.len()).then(a.moved_m3.total_cmp(&b.moved_m3)));
    answers.truncate(wanted);
    progress.report(1.0).map(|()| answers)
}
