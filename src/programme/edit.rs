//! Finding and replacing subtrees. A path is the input taken at each step down from the root.

use std::sync::Arc;

use super::{Node, Op, Programme};
use crate::Result;

/// Omitted salts count up from here, far from any that a person would type.
const FIRST_OMITTED_SALT: u32 = 900_001;

impl Node {
    /// Every node with its path, parents before their inputs.
    pub(crate) fn walk(self: &Arc<Self>) -> Vec<(Vec<usize>, Arc<Node>)> {
        let mut found = Vec::new();
        let mut pending = vec![(Vec::new(), self.clone())];
        while let Some((path, node)) = pending.pop() {
            for (index, input) in node.inputs.iter().enumerate().rev() {
                pending.push(([path.as_slice(), &[index]].concat(), input.clone()));
            }
            found.push((path, node));
        }
        found
    }

    pub(crate) fn at<'a>(self: &'a Arc<Self>, path: &[usize]) -> Option<&'a Arc<Node>> {
        path.iter().try_fold(self, |node, &index| node.inputs.get(index))
    }

    /// This tree with `subtree` at `path`; unchanged if the path leads nowhere.
    pub(crate) fn replaced(self: &Arc<Self>, path: &[usize], subtree: Arc<Node>) -> Arc<Node> {
        let Some((&index, rest)) = path.split_first() else {
            return subtree;
        };
        let mut copy = Node::clone(self);
        if let Some(input) = copy.inputs.get_mut(index) {
            *input = input.replaced(rest, subtree);
        }
        Arc::new(copy)
    }

    fn salted(&self, next_salt: &mut u32) -> Arc<Node> {
        let mut copy = self.clone();
        if self.op.spec().salted && self.salt.is_none() {
            copy.salt = Some(*next_salt);
            *next_salt += 1;
        }
        copy.inputs = self.inputs.iter().map(|input| input.salted(next_salt)).collect();
        Arc::new(copy)
    }
}

impl Programme {
    /// The same land with every salt written out, so that subtrees keep their hills when moved.
    pub(crate) fn with_salts(&self) -> Self {
        // Past any salt written out earlier, which an omitted one must not repeat.
        let written = self.root.walk().into_iter().filter_map(|(_, node)| node.salt);
        let taken = written
            .filter(|salt| (FIRST_OMITTED_SALT..2 * FIRST_OMITTED_SALT).contains(salt))
            .max();
        Self {
            root: self.root.salted(&mut taken.map_or(FIRST_OMITTED_SALT, |salt| salt + 1)),
            look: self.look,
        }
    }

    /// This programme with one constant of the node at `path` changed, within its limits.
    pub(crate) fn with_constant(&self, path: &[usize], index: usize, value: f32) -> Self {
        let Some(node) = self.root.at(path) else {
            return self.clone();
        };
        let mut changed = Node::clone(node);
        if let Some(parameter) = node.op.spec().parameters.get(index).filter(|_| value.is_finite())
        {
            changed.constants[index] = value.clamp(parameter.limit[0], parameter.limit[1]);
        }
        Self { root: self.root.replaced(path, Arc::new(changed)), look: self.look }
    }

    /// Removes the `lock` at `path`, or puts one around the node there.
    pub(crate) fn with_lock_toggled(&self, path: &[usize]) -> Result<Self> {
        let Some(node) = self.root.at(path) else {
            return Ok(self.clone());
        };
        let toggled = match node.op {
            Op::Lock => node.inputs[0].clone(),
            _ => Arc::new(Node::new(Op::Lock, vec![node.clone()])),
        };
        self.with_root(self.root.replaced(path, toggled))
    }
}
