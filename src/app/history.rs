//! The work being edited, and undo and redo for all of it.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::breed::{Population, Primitive};
use crate::world::{Ecotope, World};

/// Past this, the oldest steps can no longer be undone.
const MEMORY_BYTES: usize = 512 << 20;

/// A part of the work that has a file of its own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    World,
    Gallery,
}

impl Part {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::World => "world",
            Self::Gallery => "gallery",
        }
    }
}

/// Everything that undo covers. Steps share the parts that they do not change.
#[derive(Clone, Debug, PartialEq)]
pub struct Work {
    /// The world being painted.
    pub world: Arc<World>,
    /// The gallery and its lineage.
    pub population: Arc<Population>,
    /// The ecotopes that the designer has kept.
    pub shelf: Arc<Vec<Ecotope>>,
    /// The trees that the designer has kept to breed with.
    pub primitives: Arc<Vec<Primitive>>,
    /// For each [`Part`], the number of the document that says where it is saved.
    pub(super) documents: [usize; 2],
}

impl Work {
    /// Whether nothing has been edited between the two, which is quick to tell.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.same_part(other, Part::World)
            && self.same_part(other, Part::Gallery)
            && Arc::ptr_eq(&self.shelf, &other.shelf)
            && Arc::ptr_eq(&self.primitives, &other.primitives)
    }

    pub(super) fn document(&self, part: Part) -> usize {
        self.documents[part as usize]
    }

    pub(super) fn same_part(&self, other: &Self, part: Part) -> bool {
        match part {
            Part::World => Arc::ptr_eq(&self.world, &other.world),
            Part::Gallery => Arc::ptr_eq(&self.population, &other.population),
        }
    }
}

struct Step {
    /// What was done, such as "Paint".
    name: &'static str,
    work: Work,
    bytes: usize,
}

pub(super) struct History {
    now: Work,
    past: VecDeque<Step>,
    future: Vec<Step>,
    /// Whether the last step is a gesture still under way, which further edits of its name join.
    open: bool,
}

impl History {
    pub(super) fn new(now: Work) -> Self {
        Self { now, past: VecDeque::new(), future: Vec::new(), open: false }
    }

    pub(super) fn now(&self) -> &Work {
        &self.now
    }

    pub(super) fn world(&self) -> &Arc<World> {
        &self.now.world
    }

    /// Changes any part as one step.
    pub(super) fn edit(&mut self, name: &'static str, edit: impl FnOnce(&mut Work)) {
        let before = self.now.clone();
        edit(&mut self.now);
        self.future.clear();
        if !(self.open && self.undo_name() == Some(name)) {
            let bytes = if Arc::ptr_eq(&before.world, &self.now.world) {
                0
            } else {
                rough_bytes(&before.world)
            };
            self.past.push_back(Step { name, work: before, bytes });
            while self.past.len() > 1
                && self.past.iter().map(|step| step.bytes).sum::<usize>() > MEMORY_BYTES
            {
                self.past.pop_front();
            }
        }
        self.open = true;
    }

    /// Ends the gesture, so that the next edit is a step of its own.
    pub(super) fn seal(&mut self) {
        self.open = false;
    }

    pub(super) fn undo_name(&self) -> Option<&'static str> {
        self.past.back().map(|step| step.name)
    }

    pub(super) fn redo_name(&self) -> Option<&'static str> {
        self.future.last().map(|step| step.name)
    }

    pub(super) fn undo(&mut self) {
        if let Some(step) = self.past.pop_back() {
            let undone = self.swap(step);
            self.future.push(undone);
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(step) = self.future.pop() {
            let redone = self.swap(step);
            self.past.push_back(redone);
        }
    }

    fn swap(&mut self, step: Step) -> Step {
        self.seal();
        Step { work: std::mem::replace(&mut self.now, step.work), ..step }
    }
}

fn rough_bytes(world: &World) -> usize {
    const PER_FEATURE: usize = 100;
    let features = world.features().map(|feature| PER_FEATURE + size_of_val(feature.points()));
    world.sketch.cells().len() + features.sum::<usize>()
}
