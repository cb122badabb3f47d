//! The runs of earlier plans, which a new plan takes over wherever a stage's inputs are the same.

use std::sync::Arc;

use crate::Result;
use crate::layers::stage::Product;

/// One run of a stage: all that it read, and what it gave.
pub(super) struct Run<Inputs, T> {
    pub inputs: Inputs,
    pub product: T,
}

/// A run, shared by every plan that it holds for.
pub(super) type Shared<Inputs, T> = Arc<Run<Inputs, Product<T>>>;

/// Picks one stage's run from a plan.
type RunOf<Plan, Inputs, T> = fn(&Plan) -> Option<&Arc<Run<Inputs, T>>>;

/// Earlier plans of the same edition: the last final one before the last draft.
pub(super) struct History<'a, Plan>(pub Vec<&'a Plan>);

impl<Plan> History<'_, Plan> {
    /// An earlier run of a stage on these very inputs.
    pub fn find<Inputs: PartialEq, T>(
        &self,
        stage: RunOf<Plan, Inputs, T>,
        inputs: &Inputs,
    ) -> Option<Arc<Run<Inputs, T>>> {
        self.0.iter().filter_map(|plan| stage(plan)).find(|run| run.inputs == *inputs).cloned()
    }

    /// Runs a stage, unless it has already run on these inputs.
    pub fn run<Inputs: PartialEq, T>(
        &self,
        stage: RunOf<Plan, Inputs, T>,
        inputs: Inputs,
        plan: impl FnOnce(&Inputs) -> Result<T>,
    ) -> Result<Arc<Run<Inputs, T>>> {
        match self.find(stage, &inputs) {
            Some(run) => Ok(run),
            None => Ok(Arc::new(Run { product: plan(&inputs)?, inputs })),
        }
    }
}
