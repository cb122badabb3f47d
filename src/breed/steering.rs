//! What the designer can ask of a generation, beside picking parents.

use super::{OperatorSet, Primitive};

/// How the next generation is bred.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Steering {
    /// The operators and the rules that they grow by.
    pub set: OperatorSet,
    /// How far children stray from their parents, from 0 to 1.
    pub strength: f32,
    /// Whether a hidden litter is bred and its best 12 shown, or the first 12 as they come.
    pub screening: bool,
    /// Whether earlier picks rank the litter.
    pub learning: bool,
    /// What the land should be like.
    pub wishes: Wishes,
    /// What the children keep exactly as their parents have it.
    pub hold: Hold,
    /// The designer's own trees, which two thumbnails in twelve are given.
    pub primitives: Vec<Primitive>,
}

/// The half of a programme that breeding leaves alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hold {
    /// Both vary.
    #[default]
    Nothing,
    /// Only the look varies.
    Shape,
    /// Only the shape varies.
    Look,
}

impl Default for Steering {
    fn default() -> Self {
        Self {
            set: OperatorSet::default(),
            strength: 0.35,
            screening: true,
            learning: true,
            wishes: Wishes::default(),
            hold: Hold::default(),
            primitives: Vec::new(),
        }
    }
}

/// Optional aims, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Wishes {
    /// The share of the frame that is one connected stretch of gentle, dry ground.
    pub walkable: Option<f32>,
    /// The share of the frame under the sea.
    pub sea: Option<f32>,
    /// From smooth to rugged.
    pub roughness: Option<f32>,
}

impl Steering {
    pub(super) fn held_strength(&self) -> f32 {
        if self.strength.is_nan() { 0.0 } else { self.strength.clamp(0.0, 1.0) }
    }
}
