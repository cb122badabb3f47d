//! Planning a world, and planning it again after an edit.

mod construction;
mod declared;
mod editions;
mod history;
mod stages;

use super::landscape::Landscape;
use super::stage::Quality;
use crate::eval::Evaluator;
use crate::grid::seams::Seams;
use crate::world::World;
use crate::{Progress, Result};
use stages::Plan;

/// Plans one version of a world after another, redoing only the layers that an edit touches.
///
/// A final plan is the same whatever was planned before it.
#[derive(Clone, Debug, Default)]
pub struct Planner {
    last_final: Option<Plan>,
    last_draft: Option<Plan>,
    evaluator: Evaluator,
    /// Where the land is made to tile.
    seams: Option<Seams>,
}

impl Planner {
    /// A planner whose landscapes evaluate programmes on `evaluator`, and not always on the CPU.
    pub fn on(evaluator: &Evaluator) -> Self {
        Self { evaluator: evaluator.clone(), ..Self::default() }
    }

    /// Plans `world`. A draft keeps every final layer that is still valid.
    pub fn plan(
        &mut self,
        world: &World,
        quality: Quality,
        progress: &Progress,
    ) -> Result<Landscape> {
        world.validate()?;
        let earlier: Vec<&Plan> = self.last_final.iter().chain(&self.last_draft).collect();
        // From within the pool, the many short parallel steps need not each wake this thread.
        let plan = rayon::scope(|_| {
            Plan::new(world, quality, &earlier, &self.evaluator, self.seams, progress)
        })?;
        progress.report(1.0)?;
        let landscape = plan.landscape.clone();
        match landscape.quality() {
            Quality::Final | Quality::Thumbnail => self.last_final = Some(plan),
            Quality::Draft => self.last_draft = Some(plan),
        }
        Ok(landscape)
    }
}

impl Landscape {
    /// Plans every layer of `world` for export. To plan again after each edit, keep a [`Planner`].
    pub fn plan(world: &World, progress: &Progress) -> Result<Self> {
        Self::plan_within(world, None, Quality::Final, progress)
    }

    /// The same; with `seams`, the ground and its streams carry on across them.
    pub(crate) fn plan_within(
        world: &World,
        seams: Option<Seams>,
        quality: Quality,
        progress: &Progress,
    ) -> Result<Self> {
        Planner { seams, ..Planner::default() }.plan(world, quality, progress)
    }
}
