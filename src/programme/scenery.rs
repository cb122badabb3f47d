//! The kind of place that a programme suggests, which sets its first look and its ecotope's defaults.

use super::{Node, Op, Programme};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scenery {
    Hills,
    Alpine,
    Canyon,
    Dunes,
    Karst,
    Volcanic,
    Lunar,
    Alien,
    Islands,
}

impl Scenery {
    pub(crate) const ALL: [Self; 9] = [
        Self::Hills,
        Self::Alpine,
        Self::Canyon,
        Self::Dunes,
        Self::Karst,
        Self::Volcanic,
        Self::Lunar,
        Self::Alien,
        Self::Islands,
    ];

    /// The height from the lowest ground to the highest, as a share of the frame's width.
    pub(crate) fn relief(self) -> f32 {
        match self {
            Self::Alpine | Self::Volcanic => 0.26,
            Self::Islands => 0.22,
            Self::Hills | Self::Canyon | Self::Alien => 0.15,
            Self::Karst | Self::Lunar => 0.13,
            Self::Dunes => 0.06,
        }
    }

    /// A small bonus in a first gallery for the kinds that most projects need.
    pub(crate) fn popularity(self) -> f32 {
        match self {
            Self::Alpine => 0.35,
            Self::Canyon | Self::Islands => 0.22,
            Self::Hills | Self::Volcanic | Self::Dunes => 0.1,
            Self::Karst | Self::Lunar | Self::Alien => 0.0,
        }
    }

    /// As a programme's text spells it.
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Hills => "green",
            Self::Alpine => "alpine",
            Self::Canyon => "sandstone",
            Self::Dunes => "sand",
            Self::Karst => "karst",
            Self::Volcanic => "volcanic",
            Self::Lunar => "lunar",
            Self::Alien => "alien",
            Self::Islands => "island",
        }
    }

    /// A word or two that a designer would call it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Hills => "Hills",
            Self::Alpine => "Mountains",
            Self::Canyon => "Canyons",
            Self::Dunes => "Dunes",
            Self::Karst => "Karst",
            Self::Volcanic => "Volcanic",
            Self::Lunar => "Craters",
            Self::Alien => "Strange land",
            Self::Islands => "Islands",
        }
    }
}

impl Programme {
    pub(crate) fn scenery(&self) -> Scenery {
        self.look().scenery
    }

    /// The kind of place that its operators speak for, whatever its look.
    pub(crate) fn suggested_scenery(&self) -> Scenery {
        if self.has_sea() {
            return Scenery::Islands;
        }
        let mut votes = [0.0; Scenery::ALL.len()];
        for (node, voice) in self.voices() {
            if let Some((scenery, weight)) = opinion(node) {
                votes[scenery as usize] += voice * weight;
            }
        }
        let strongest = Scenery::ALL
            .into_iter()
            .min_by(|a, b| votes[*b as usize].total_cmp(&votes[*a as usize]));
        strongest.unwrap_or(Scenery::Hills)
    }

    /// Every node, parents first, with about the share that it has in the result.
    pub(crate) fn voices(&self) -> Vec<(&Node, f32)> {
        let mut voices = Vec::new();
        gather(self.root(), 1.0, &mut voices);
        voices
    }
}

/// Each operator speaks for a kind of place, as loudly as it is distinctive.
fn opinion(node: &Node) -> Option<(Scenery, f32)> {
    match node.op {
        // A broad swell lifts other land without changing its kind.
        Op::Hills | Op::Billow => Some((Scenery::Hills, (0.6 * node.constants[0]).clamp(0.6, 1.3))),
        Op::FftGen | Op::Midpoint => Some((Scenery::Hills, 1.0)),
        Op::Massif | Op::Ridged => Some((Scenery::Alpine, 1.4)),
        Op::Terrace | Op::Mesa | Op::Canyon => Some((Scenery::Canyon, 1.9)),
        Op::Dunes => Some((Scenery::Dunes, 3.0)),
        Op::Towers => Some((Scenery::Karst, 3.0)),
        Op::Volcano | Op::Cones => Some((Scenery::Volcanic, 3.0)),
        Op::Craters => Some((Scenery::Lunar, 3.0)),
        Op::Cells => Some((Scenery::Alien, 2.5)),
        Op::Fold | Op::Sin | Op::Cos | Op::Tan => Some((Scenery::Alien, 0.7)),
        // Young valleys are gorges, and shallow or rounded ones leave hills.
        Op::Dissect if node.constants[1] < 0.17 && node.constants[0] > 0.5 => {
            Some((Scenery::Canyon, 1.8))
        }
        Op::Dissect if node.constants[0] > 0.4 && node.constants[3] > 0.6 => {
            Some((Scenery::Alpine, 1.4))
        }
        Op::Glaciate | Op::Fans => Some((Scenery::Alpine, 2.2)),
        Op::Floodplain | Op::Folds => Some((Scenery::Hills, 1.8)),
        _ => None,
    }
}

fn gather<'a>(node: &'a Node, voice: f32, voices: &mut Vec<(&'a Node, f32)>) {
    voices.push((node, voice));
    for (index, input) in node.inputs.iter().enumerate() {
        let share = match (node.op, index) {
            _ if node.inputs.iter().any(|sibling| sibling.op == Op::Constant)
                && node.inputs.len() == 2 =>
            {
                1.0
            }
            (Op::Mix, 0) => 1.0 - node.constants[0],
            (Op::Mix, _) => node.constants[0],
            (Op::Blend, 2) | (Op::Canyon, 1) => 0.1,
            _ if node.inputs.len() > 1 => 0.5,
            _ => 1.0,
        };
        gather(input, voice * share, voices);
    }
}
