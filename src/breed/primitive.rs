//! A designer's own building block.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::programme::{Node, Op, Programme};
use crate::support::toml_file::{self, Format};
use crate::support::{atomic, text};
use crate::{Error, Result};

const FORMAT: Format = Format { name: "primitive", version: 1 };
const LONGEST_NAME: usize = 200;

/// A named tree that breeding works into new land. Children hold a copy of it, so they do not need its file.
#[derive(Clone, Debug, PartialEq)]
pub struct Primitive {
    name: String,
    tree: Programme,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: u32,
    name: String,
    tree: Programme,
}

impl Primitive {
    /// The shape of `tree`, without its sea or its look.
    pub fn new(name: &str, tree: &Programme) -> Result<Self> {
        let name = name.trim();
        if name.is_empty() || name.chars().count() > LONGEST_NAME {
            return Err(Error::invalid(format!(
                "a primitive needs a name of 1 to {LONGEST_NAME} characters"
            )));
        }
        let root = tree.with_salts().root().clone();
        let ground = if tree.has_sea() { root.unlocked().inputs[0].clone() } else { root };
        Ok(Self { name: name.into(), tree: Programme::from_root(ground)? })
    }

    /// What the designer calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its land, on its own.
    pub fn programme(&self) -> &Programme {
        &self.tree
    }

    /// Whether a subtree is this one, on any salts.
    pub(crate) fn is(&self, subtree: &Node) -> bool {
        fn same(a: &Node, b: &Node) -> bool {
            (a.op, &a.constants) == (b.op, &b.constants)
                && a.inputs.iter().zip(&b.inputs).all(|(a, b)| same(a, b))
        }
        same(self.tree.root(), subtree)
    }

    pub(super) fn is_in(&self, tree: &Node) -> bool {
        self.is(tree) || tree.inputs.iter().any(|input| self.is_in(input))
    }

    /// Other land of its kind: every salt outside a lock is moved by `shift`, so equal ones stay equal.
    pub(super) fn resalted(&self, shift: u32) -> Arc<Node> {
        fn moved(node: &Arc<Node>, shift: u32) -> Arc<Node> {
            if node.op == Op::Lock {
                return node.clone();
            }
            let inputs = node.inputs.iter().map(|input| moved(input, shift)).collect();
            Arc::new(Node {
                inputs,
                salt: node.salt.map(|salt| salt.wrapping_add(shift)),
                ..Node::clone(node)
            })
        }
        moved(self.tree.root(), shift)
    }

    /// Reads a primitive's file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&text::read(path)?).map_err(|error| error.within(path.display()))
    }

    pub(crate) fn parse(text: &str) -> Result<Self> {
        let file: File = toml_file::parse(text, FORMAT)?;
        Self::new(&file.name, &file.tree)
    }

    /// Writes its file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let file =
            File { version: FORMAT.version, name: self.name.clone(), tree: self.tree.clone() };
        atomic::write(
            path.as_ref(),
            toml::to_string(&file).expect("a primitive is plain text").as_bytes(),
        )
    }
}
