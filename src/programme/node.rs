//! One node of a programme's tree. Nodes are immutable and shared between relatives.

use std::fmt;
use std::sync::Arc;

use super::Op;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Node {
    pub op: Op,
    pub inputs: Vec<Arc<Node>>,
    /// One for each of the operator's parameters.
    pub constants: Vec<f32>,
    /// `None` on a random operator means a salt given by its place in the tree.
    pub salt: Option<u32>,
}

impl Node {
    /// A node with default constants and no salt.
    pub(crate) fn new(op: Op, inputs: Vec<Arc<Node>>) -> Self {
        let constants = op.spec().parameters.iter().map(|parameter| parameter.default).collect();
        Self { op, inputs, constants, salt: None }
    }

    pub(crate) fn constant(value: f32) -> Self {
        Self { constants: vec![value], ..Self::new(Op::Constant, Vec::new()) }
    }

    /// The number of nodes from here down.
    pub(crate) fn size(&self) -> usize {
        1 + self.inputs.iter().map(|input| input.size()).sum::<usize>()
    }

    /// The number of nodes on the longest way down.
    pub(crate) fn depth(&self) -> usize {
        1 + self.inputs.iter().map(|input| input.depth()).max().unwrap_or(0)
    }

    pub(crate) fn nested_neighbourhoods(&self) -> usize {
        let below = self.inputs.iter().map(|input| input.nested_neighbourhoods()).max();
        usize::from(self.op.spec().neighbourhood) + below.unwrap_or(0)
    }

    /// Rough nanoseconds a sample at thumbnail size.
    pub(crate) fn cost(&self) -> f32 {
        const HALO_OVERHEAD: f32 = 1.3;
        let spec = self.op.spec();
        let below: f32 = self.inputs.iter().map(|input| input.cost()).sum();
        spec.cost + below * if spec.neighbourhood { HALO_OVERHEAD } else { 1.0 }
    }

    /// Whether `op` is here or anywhere below.
    pub(crate) fn uses(&self, op: Op) -> bool {
        self.op == op || self.inputs.iter().any(|input| input.uses(op))
    }

    /// This node, or the first one under its locks.
    pub(crate) fn unlocked(&self) -> &Node {
        if self.op == Op::Lock { self.inputs[0].unlocked() } else { self }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.op == Op::Constant {
            return write!(f, "{}", self.constants[0]);
        }
        let inputs = self.inputs.iter().map(|input| input as &dyn fmt::Display);
        let constants = self.constants.iter().map(|constant| constant as &dyn fmt::Display);
        let salt = self.salt.iter().map(|salt| salt as &dyn fmt::Display);
        write!(f, "{}(", self.op.name())?;
        for (index, argument) in inputs.chain(constants).chain(salt).enumerate() {
            write!(f, "{}{argument}", if index == 0 { "" } else { "," })?;
        }
        f.write_str(")")
    }
}
