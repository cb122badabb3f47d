//! Terrain programmes: trees of height-map operators, and their text.

mod edit;
mod look;
mod node;
mod parse;
mod scenery;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub use look::Look;
pub(crate) use look::{Extent, Geology};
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

/// A tree of operators that gives a height at every position on the plane, and its [`Look`]. Cloning is cheap.
///
/// It is read with [`str::parse`] and written with [`ToString`]; the round trip is exact.
#[derive(Clone, PartialEq)]
pub struct Programme {
    root: Arc<Node>,
    /// If absent, that of the kind of place that its operators suggest.
    look: Option<Look>,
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
            None => Ok(Self { root, look: None }),
        }
    }

    /// Another tree in this programme's look.
    pub(crate) fn with_root(&self, root: Arc<Node>) -> Result<Self> {
        Ok(Self { look: self.look, ..Self::from_root(root)? })
    }

    /// Its colours and its cover.
    pub fn look(&self) -> Look {
        self.look.unwrap_or_else(|| Look::of(self.suggested_scenery()))
    }

    /// The same heights in another look, whose numbers are held within their ranges.
    pub fn with_look(&self, look: Look) -> Self {
        Self { root: self.root.clone(), look: Some(look.tidied()) }
    }

    /// The lowest version of the files that can hold it: 2 has looks, and 3 their geology.
    pub(crate) fn file_version(&self) -> u32 {
        self.look.map_or(1, |look| if look.geology == Geology::of(look.scenery) { 2 } else { 3 })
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
        let (root, look) = parse::parse(text)?;
        Ok(Self { look, ..Self::from_root(root)? })
    }
}

impl fmt::Display for Programme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.look {
            Some(look) => write!(f, "look({},{look})", self.root),
            None => self.root.fmt(f),
        }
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
