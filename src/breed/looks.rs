//! Breeding looks.
//!
//! A look moves as a whole through Oklab, so its colours stay in harmony. The places of a gallery try every direction by a
//! step that leaves the family plain to see, and some go on further the way that the last pick went.

use std::sync::LazyLock;

use glam::{Vec2, Vec3, Vec3Swizzles};
use serde::Deserialize;

use super::grow::rough_values;
use super::niche::Niche;
use super::phenotype::stats::quantile;
use super::{GALLERY_SIZE, Hold, Steering};
use crate::grid::Key;
use crate::programme::{Geology, Look, Programme, Scenery};
use crate::support::colour::{oklab, srgb};
use crate::support::toml_file::{self, Format};

/// Land is never darker, lighter or more vivid than this.
const LIGHTNESS: [f32; 2] = [0.36, 0.96];
const MAX_CHROMA: f32 = 0.135;
/// Only the designer takes a land's detail lower.
const LEAST_DETAIL: f32 = 0.45;
/// A step in lightness shows this many times less than one in hue.
const LIGHTNESS_STEP: f32 = 2.2;

/// The place of the child that has one parent's shape in the other's colours.
const SWAPPED_PLACE: usize = 3;

/// A look that has a name.
pub(crate) struct Preset {
    pub name: String,
    pub look: Look,
    weight: f32,
}

pub(crate) fn presets() -> &'static [Preset] {
    #[derive(Deserialize)]
    struct File {
        look: Vec<Entry>,
    }
    #[derive(Deserialize)]
    struct Entry {
        name: String,
        weight: Option<f32>,
        text: String,
    }
    static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
        let file: File = toml_file::parse(
            include_str!("../../primitives/looks.toml"),
            Format { name: "looks", version: 1 },
        )
        .expect("the built-in looks are valid");
        let preset = |Entry { name, weight, text }| {
            let programme: Programme =
                format!("look(0,{text})").parse().expect("the built-in looks are valid");
            Preset { name, look: programme.look(), weight: weight.unwrap_or(1.0) }
        };
        file.look.into_iter().map(preset).collect()
    });
    &PRESETS
}

/// Gives each new programme of one gallery its look.
pub(super) struct LookBreeder {
    parents: Vec<Look>,
    grandparents: Vec<Look>,
    hold: Hold,
    /// In Oklab.
    step: f32,
    key: Key,
}

impl LookBreeder {
    pub(super) fn new(
        parents: &[Programme],
        grandparents: &[Programme],
        steering: &Steering,
        key: Key,
    ) -> Self {
        let [parents, grandparents] =
            [parents, grandparents].map(|all| all.iter().map(Programme::look).collect());
        // Where the look is all that varies, it must vary enough to choose by.
        let boldness = if steering.hold == Hold::Shape { 2.0 } else { 1.0 };
        Self {
            parents,
            grandparents,
            hold: steering.hold,
            step: boldness * (0.004 + 0.034 * steering.held_strength()),
            key,
        }
    }

    /// `child` has the look of the parent that it takes after. `others` are in the gallery already.
    pub(super) fn look(&self, child: &Programme, place: usize, others: &[Look]) -> Look {
        let (own, key) = (child.look(), self.key.with(place as u64));
        match self.hold {
            _ if self.parents.is_empty() => founded(child, others, key),
            Hold::Look => own,
            Hold::Shape if place >= GALLERY_SIZE - 2 => {
                let unused = presets().iter().filter(|preset| {
                    !others.iter().chain([&own]).any(|other| is_like(other, &preset.look))
                });
                drawn(unused.map(|preset| (preset.look, 1.0)), key)
                    .map_or(own, |look| own.recoloured(&look))
            }
            _ if place == SWAPPED_PLACE && self.parents.len() > 1 => {
                self.mate_of(&own).map_or(own, |mate| own.recoloured(mate))
            }
            _ => self.mutated(self.crossed(own, place, key), &own, place, key),
        }
    }

    fn mate_of(&self, own: &Look) -> Option<&Look> {
        self.parents.iter().find(|parent| *parent != own)
    }

    /// Every third child of two parents takes one part of its look from the other.
    fn crossed(&self, own: Look, place: usize, key: Key) -> Look {
        let Some(mate) = self.mate_of(&own).filter(|_| place % 3 == 2) else {
            return own;
        };
        let spliced = |low: &Look, high: &Look| {
            [
                low.ground[0],
                low.ground[1],
                srgb(oklab(low.ground[2]).midpoint(oklab(high.ground[2]))),
                high.ground[3],
                high.ground[4],
            ]
        };
        match key.named("part").bits() % 3 {
            0 => Look {
                rock: mate.rock,
                strata: mate.strata,
                bare_slope: mate.bare_slope,
                geology: Geology { hardness: mate.geology.hardness, ..own.geology },
                ..own
            },
            1 => Look { ground: spliced(&own, mate), snow_line: mate.snow_line, ..own },
            _ => Look {
                ground: spliced(mate, &own),
                foliage: mate.foliage,
                moisture: mate.moisture,
                tree_cover: mate.tree_cover,
                ..own
            },
        }
    }

    fn mutated(&self, look: Look, parent: &Look, place: usize, key: Key) -> Look {
        let scale = Vec3::new(LIGHTNESS_STEP, 1.0, 1.0);
        let ways = self.grandparents.iter().map(|old| (tone(parent) - tone(old)) / scale);
        let last_way = ways
            .min_by(|a, b| a.length().total_cmp(&b.length()))
            .filter(|way| way.length() > 0.4 * self.step);
        let chroma = tone(&look).yz();
        let hue = |sixths: f32| {
            let (sin, cos) =
                libm::sincosf(std::f32::consts::TAU * (self.key.unit() as f32 + sixths / 6.0));
            self.step * Vec3::new(0.0, cos, sin)
        };
        let paler =
            self.step * (Vec3::X + Vec3::ZERO.with_yz(-chroma.clamp_length_max(0.02) / 0.025));
        let onward = |gain: f32| last_way.map(|way| (gain * way).clamp_length_max(2.1 * self.step));
        let jitter = |name: &str| self.step * (key.named(name).unit() as f32 - 0.5);
        let way = match place % GALLERY_SIZE {
            0 if self.hold != Hold::Shape => return look,
            0 | 1 => Vec3::new(jitter("light"), jitter("red"), jitter("yellow")),
            2 => -self.step * Vec3::X,
            3 => paler,
            place @ 4..=9 => hue(place as f32),
            10 => onward(1.3).unwrap_or_else(|| 1.3 * hue(0.5)),
            _ => onward(2.0).unwrap_or_else(|| 1.3 * hue(3.5)),
        };
        let mut moved = shifted(&look, way * scale);
        moved.bare_slope *= 1.0 + 10.0 * jitter("bare");
        moved.strata += 12.0 * jitter("strata");
        moved.tree_cover *= 1.0 + 18.0 * jitter("trees");
        let Geology { size, height, hardness, detail } = &mut moved.geology;
        // A look that was matched to a real place keeps that place's scale.
        if look.extent.is_none() {
            *size *= 1.0 + 14.0 * jitter("size");
            *height *= 1.0 + 8.0 * jitter("height");
        }
        *hardness += 12.0 * jitter("hardness");
        *detail = (*detail * (1.0 + 14.0 * jitter("detail"))).max(detail.min(LEAST_DETAIL));
        // Snow spreads as land that has it, or that is nearly white, grows paler.
        if look.has_snow() || tone(&moved).x > 0.8 && tone(&moved).yz().length() < 0.03 {
            moved.snow_line += 4.0 * jitter("snow") - 4.0 * way.x;
        }
        moved
    }
}

/// The colour of a look from afar, in Oklab.
fn tone(look: &Look) -> Vec3 {
    look.ground.map(oklab).into_iter().sum::<Vec3>() / look.ground.len() as f32
}

fn is_like(a: &Look, b: &Look) -> bool {
    tone(a).distance(tone(b)) < 0.02 && a.scenery == b.scenery
}

/// With every colour moved one way. The rock and the woods follow the ground, and the climate follows its greenness.
fn shifted(look: &Look, way: Vec3) -> Look {
    // The hues draw together on the way, or green to tan would arrive as blue to pink.
    let (middle, gathering) = (tone(look), (2.5 * way.yz().length()).min(0.3));
    let moved = |colour: [u8; 3], share: f32| {
        let old = oklab(colour);
        let new = oklab(colour).lerp(middle.with_x(oklab(colour).x), gathering) + share * way;
        let chroma: Vec2 = new.yz().clamp_length_max(MAX_CHROMA.max(old.yz().length()));
        srgb(Vec3::new(
            new.x.clamp(LIGHTNESS[0].min(old.x), LIGHTNESS[1].max(old.x)),
            chroma.x,
            chroma.y,
        ))
    };
    let greening = -way.y;
    Look {
        ground: look.ground.map(|colour| moved(colour, 1.0)),
        rock: moved(look.rock, 0.75),
        foliage: moved(look.foliage, 0.9),
        moisture: look.moisture + 2.5 * greening,
        tree_cover: look.tree_cover + 1.2 * greening,
        ..*look
    }
}

/// A look for land with no parents: one that suits its kind, and that the gallery lacks.
fn founded(shape: &Programme, others: &[Look], key: Key) -> Look {
    const JITTER: Vec3 = Vec3::new(0.025, 0.008, 0.008);
    let usual = shape.look();
    // The published operators make no one kind of place, so any dry look with some relief will do.
    let is_free = Niche::of(shape).is_published() && !shape.has_sea();
    let suits = |kind: Scenery| match is_free {
        true => !matches!(kind, Scenery::Islands | Scenery::Dunes),
        false => kind == usual.scenery,
    };
    let suited = presets().iter().filter(|preset| suits(preset.look.scenery));
    let weight = |preset: &Preset| {
        (if is_free { 1.0 } else { preset.weight })
            * if others.iter().any(|other| is_like(other, &preset.look)) { 0.05 } else { 1.0 }
    };
    let mut look = drawn(suited.map(|preset| (preset.look, weight(preset))), key).unwrap_or(usual);
    // Where most of the land is high, as on a plateau, the snow starts higher.
    if look.has_snow() {
        let values = rough_values(shape.root());
        let [low, line, high] =
            [0.0, look.snow_line + 0.12, 1.0].map(|share| quantile(&values, share.min(1.0)));
        look.snow_line = look.snow_line.max((line - low) / (high - low + 1e-9)).min(0.95);
    }
    let way = JITTER * Vec3::from([0, 1, 2].map(|axis| key.with(axis).unit() as f32 - 0.5));
    Look { moisture: look.moisture, tree_cover: look.tree_cover, ..shifted(&look, way) }
}

fn drawn(choices: impl Iterator<Item = (Look, f32)>, key: Key) -> Option<Look> {
    super::grow::draw(&mut key.named("preset").stream(), choices)
}
