//! Planning a world again after an edit.

use super::Landscape;
use crate::world::World;
use crate::{Progress, Result};

/// How much time a plan may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Quality {
    /// Coarse, and quick enough to follow a brush.
    Draft,
    /// What gets exported.
    Final,
}

/// Plans one version of a world after another, redoing only the layers that an edit touches.
#[derive(Default)]
pub struct Planner {}

impl Planner {
    /// Plans `world`.
    pub fn plan(&mut self, world: &World, _quality: Quality, progress: &Progress) -> Result<Landscape> {
        Landscape::plan(world, progress)
    }
}
