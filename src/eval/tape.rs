//! A graph flattened into stages of steps over a few reused registers.

use std::collections::HashMap;

use super::graph::{Graph, Id};
use super::kernel::Kernel;

pub(super) type Register = usize;
/// A stage's place on the tape; sources come before the stages that read them.
pub(super) type StageId = usize;

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub kernel: Kernel<StageId>,
    pub inputs: Vec<Register>,
    /// Never one of the inputs.
    pub output: Register,
}

/// Steps that all run over the same window. The last one's output is the result.
#[derive(Debug, Default)]
pub(super) struct TapeStage {
    pub steps: Vec<Step>,
    /// For each register, whether its values are made and used up within one run of pointwise steps.
    /// Such a register need hold only the few samples being worked on.
    pub transient: Vec<bool>,
}

impl TapeStage {
    /// Only the steps that the inputs of step `index` depend on.
    pub(super) fn steps_feeding(&self, index: usize) -> Vec<Step> {
        let mut wanted = self.steps[index].inputs.clone();
        let mut steps = Vec::new();
        for step in self.steps[..index].iter().rev() {
            if wanted.contains(&step.output) {
                wanted.retain(|&register| register != step.output);
                wanted.extend(&step.inputs);
                steps.push(step.clone());
            }
        }
        steps.reverse();
        steps
    }
}

#[derive(Debug, Default)]
pub(super) struct Tape {
    /// The last stage is the programme's own.
    pub stages: Vec<TapeStage>,
}

impl Tape {
    pub(super) fn new(graph: &Graph, result: Id) -> Self {
        let mut tape = Self::default();
        tape.add_stage(graph, result, &mut HashMap::new());
        tape
    }

    pub(super) fn last_stage(&self) -> StageId {
        self.stages.len() - 1
    }

    fn add_stage(
        &mut self,
        graph: &Graph,
        result: Id,
        known: &mut HashMap<Id, StageId>,
    ) -> StageId {
        if let Some(&stage) = known.get(&result) {
            return stage;
        }
        let mut readers = vec![0; result + 1];
        readers[result] = 1;
        for id in (0..=result).rev() {
            if readers[id] > 0 {
                graph.vertices[id].inputs.iter().for_each(|&input| readers[input] += 1);
            }
        }

        // Number the runs of pointwise steps; a value outlives its run if another run, or the caller, reads it.
        let is_point = |id: Id| matches!(graph.vertices[id].kernel, Kernel::Point(..));
        let (mut run_of, mut transient, mut run) =
            (vec![0; result + 1], vec![false; result + 1], 0);
        for id in (0..=result).filter(|&id| readers[id] > 0) {
            run += usize::from(!is_point(id));
            (run_of[id], transient[id]) = (run, is_point(id) && id != result);
            graph.vertices[id]
                .inputs
                .iter()
                .for_each(|&input| transient[input] &= run_of[input] == run);
        }

        let mut stage = TapeStage::default();
        let mut register_of = vec![0; result + 1];
        let mut free = [Vec::new(), Vec::new()];
        for (id, vertex) in graph.vertices[..=result].iter().enumerate() {
            if readers[id] == 0 {
                continue;
            }
            register_of[id] = free[usize::from(transient[id])].pop().unwrap_or_else(|| {
                stage.transient.push(transient[id]);
                stage.transient.len() - 1
            });
            stage.steps.push(Step {
                kernel: vertex.kernel.with_source(|source| self.add_stage(graph, source, known)),
                inputs: vertex.inputs.iter().map(|&input| register_of[input]).collect(),
                output: register_of[id],
            });
            for &input in &vertex.inputs {
                readers[input] -= 1;
                if readers[input] == 0 {
                    free[usize::from(transient[input])].push(register_of[input]);
                }
            }
        }
        self.stages.push(stage);
        known.insert(result, self.last_stage());
        self.last_stage()
    }
}
