//! Niches: the kinds of land that a search keeps apart, as in MAP-Elites (Mouret and Clune 2015).

use std::collections::HashMap;

use crate::programme::{Op, Programme, Scenery};

/// A published operator with at least this share in the result shows in the thumbnail.
const PLAIN_TO_SEE: f32 = 0.45;

/// What makes a land the kind that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Niche {
    pub kind: Kind,
    /// The outermost operator that reshapes the whole, if any does.
    finish: Option<Op>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Landform(Scenery),
    /// The published operator that has the largest share in it.
    Published(Op),
}

impl Niche {
    pub(super) fn of(programme: &Programme) -> Self {
        let mut loud = programme.voices();
        loud.retain(|(_, voice)| *voice >= PLAIN_TO_SEE);
        let ops = || loud.iter().map(|(node, _)| node.op);
        // Noise, ramps and arithmetic serve other operators, and make no land of their own.
        let is_formula = |op: &Op| (Op::Sin..=Op::Fft).contains(op) && *op != Op::Smooth;
        Self {
            kind: ops()
                .find(is_formula)
                .map_or(Kind::Landform(programme.suggested_scenery()), Kind::Published),
            finish: ops().find(|op| {
                (Op::Erode..=Op::Fans).contains(op) || (Op::Terrace..=Op::Canyon).contains(op)
            }),
        }
    }

    pub(super) fn is_published(self) -> bool {
        matches!(self.kind, Kind::Published(_))
    }
}

/// How often the designer has been shown each niche, and each set of operators.
#[derive(Default)]
pub(super) struct Archive {
    niches: HashMap<Niche, u32>,
    recipes: HashMap<u128, u32>,
}

impl Archive {
    pub(super) fn of<'a>(shown: impl Iterator<Item = &'a Programme>) -> Self {
        let mut archive = Self::default();
        for programme in shown {
            *archive.niches.entry(Niche::of(programme)).or_default() += 1;
            *archive.recipes.entry(recipe(programme)).or_default() += 1;
        }
        archive
    }

    /// 1 for land of a niche and a recipe that were never shown, falling toward 0.
    pub(super) fn novelty(&self, programme: &Programme, niche: Niche) -> f32 {
        let rarity =
            |count: Option<&u32>| 1.0 / (1.0 + count.map_or(0.0, |&count| count as f32)).sqrt();
        0.5 * (rarity(self.niches.get(&niche)) + rarity(self.recipes.get(&recipe(programme))))
    }
}

/// One bit for each operator that it uses.
fn recipe(programme: &Programme) -> u128 {
    programme.voices().iter().fold(0, |bits, (node, _)| bits | 1 << node.op as u32)
}
