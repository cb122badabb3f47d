//! Terrain programmes: trees of height-map operators, and their text.

mod edit;
mod node;
mod parse;
mod scenery;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub(crate) use node::Node;
pub(crate) use scenery::Scenery;
pub(crate) use table::{Op, Parameter};

use crate::{Error, Result};

/// The deepest tree accepted.
pub(crate) const MAX_DEPTH: usize = 100;
/// The most operators and terminals accepted in one tree.
pub(crate) const MAX_NODES: usize = 4000;
/// The most neighbourhood operators accepted inside one another; each widens the work below it.
pub(crate) const MAX_NESTED_NEIGHBOURHOODS: usize = 12;

/// A tree of operators that gives a height at every position on the plane. Cloning is cheap.
///
/// It is read with [`str::parse`] and written with [`ToString`]; the round trip is exact.
#[derive(Clone, PartialEq)]
pub struct Programme {
    root: Arc<Node>,
}

impl Programme {
    /// Accepts a tree that is within the limits.
    pub(crate) fn from_root(root: Arc<Node>) -> Result<Self> {
        let limits = [
            (root.depth(), MAX_DEPTH, "levels"),
            (root.size(), MAX_NODES, "operators"),
            (
                root.nested_neighbourhoods(),
                MAX_NESTED_NEIGHBOURHOODS,
                "neighbourhood operators (such as smooth, warp and erode) inside one another",
            ),
        ];
        match limits.into_iter().find(|(count, limit, _)| count > limit) {
            Some((count, limit, what)) => Err(Error::invalid(format!(
                "the programme has {count} {what}, and the limit is {limit}. Make it simpler"
            ))),
            None => Ok(Self { root }),
        }
    }

    pub(crate) fn root(&self) -> &Arc<Node> {
        &self.root
    }

    /// Whether the programme ends in `sea`, so that its bare value is zero at the shore.
    pub(crate) fn has_sea(&self) -> bool {
        self.root.unlocked().op == Op::Sea
    }
}

impl FromStr for Programme {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_root(parse::parse(text)?)
    }
}

impl fmt::Display for Programme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root.fmt(f)
    }
}

impl fmt::Debug for Programme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Programme({self})")
    }
}

impl serde::Serialize for Programme {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Programme {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
