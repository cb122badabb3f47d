//! Choosing from the litter the few that are shown.

use std::collections::HashSet;

use rayon::prelude::*;

use super::niche::{Archive, Kind};
use super::portrait::stats::{likeness, ranks};
use super::portrait::{Portrait, flaws, honesty_of};
use super::taste::Taste;
use super::{Primitive, Steering, Wishes};
use crate::eval::{Evaluator, Land, THUMBNAIL_SAMPLES, home_frame};

use crate::grid::{Key, Raster};
use crate::programme::Programme;

/// Above these, two thumbnails are the same land: among strangers, and among siblings.
const STRANGER_LIKENESS: f32 = 0.8;
const SIBLING_LIKENESS: f32 = 0.992;
/// A thumbnail that agrees less with its high-detail self would mislead.
const MIN_HONESTY: f32 = 0.975;
/// One place in this many ignores the learned taste, so that the gallery keeps offering something new.
const NOVELTY_EVERY: usize = 3;
/// One place in this many is kept for the designer's primitives.
const PRIMITIVE_EVERY: usize = 6;
/// Times that places are refilled after their choice fails the close look.
const ROUNDS: usize = 6;

/// What the places of a gallery are to be filled with.
pub(super) struct Brief<'a> {
    pub parents: &'a [Portrait],
    pub strength: f32,
    pub taste: Option<Taste>,
    pub steering: &'a Steering,
    /// All that the designer has been shown, and the latest of it.
    pub archive: Archive,
    pub lately: Vec<Portrait>,
    pub key: Key,
}

/// A thumbnail in the gallery, or one that it must differ from.
pub(super) struct Shown {
    pub portrait: Portrait,
    /// Ranks at thumbnail size.
    layout: Vec<f32>,
}

/// Looks at programmes at thumbnail size, and says of each whether it is sound.
pub(super) fn examine(evaluator: &Evaluator, portraits: Vec<Portrait>) -> Vec<(Shown, bool)> {
    let requests: Vec<_> =
        portraits.iter().map(|portrait| (&portrait.land, home_frame(THUMBNAIL_SAMPLES))).collect();
    let thumbnails = evaluator.raw(&requests);
    let surroundings = evaluator
        .raw(&requests.iter().map(|&(land, _)| (land, Land::surroundings())).collect::<Vec<_>>());
    let judge = |(portrait, raw, around): (Portrait, Raster, Raster)| {
        let sound = flaws::worst_fault(&raw) < 1.0 && honesty_of(&portrait, &raw) >= MIN_HONESTY;
        let layout = ranks(raw.cells());
        if sound {
            portrait.land.keep_thumbnail(raw, &around);
        }
        (Shown { portrait, layout }, sound)
    };
    (portraits, thumbnails, surroundings).into_par_iter().with_max_len(1).map(judge).collect()
}

/// A candidate with the parts of its score that do not depend on the place.
struct Entry {
    portrait: Portrait,
    /// Its likeness to each parent.
    kinship: Vec<f32>,
    merit: f32,
    /// What most designers would like, which counts for less once this one's taste is known.
    appeal: f32,
    /// A throw of the dice, or every first gallery would favour the same few rules.
    luck: f32,
    distaste: f32,
    /// From 0 to 1, how unlike it is to all that has been shown.
    freshness: f32,
    has_primitive: bool,
}

impl Brief<'_> {
    /// Fills the empty `places` from the litter, as far as it can. The filled ones stay, and are not repeated.
    pub(super) fn fill(
        &self,
        evaluator: &Evaluator,
        places: &mut [Option<Shown>],
        litter: Vec<Portrait>,
    ) {
        let mut entries: Vec<Entry> = litter
            .into_iter()
            .filter(|portrait| portrait.promising)
            .map(|portrait| self.enter(portrait))
            .collect();
        entries.retain(|entry| entry.kinship.iter().all(|&kinship| kinship < SIBLING_LIKENESS));
        for _ in 0..ROUNDS {
            let mut nominees: Vec<(usize, Portrait)> = Vec::new();
            for place in (0..places.len()).filter(|&place| places[place].is_none()) {
                let others: Vec<&Portrait> = places
                    .iter()
                    .flatten()
                    .map(|shown| &shown.portrait)
                    .chain(nominees.iter().map(|(_, portrait)| portrait))
                    .collect();
                let scores = entries.iter().enumerate().filter_map(|(index, entry)| {
                    Some((index, self.score(entry, place, places.len(), &others)?))
                });
                if let Some((best, _)) = scores.max_by(|a, b| a.1.total_cmp(&b.1)) {
                    nominees.push((place, entries.swap_remove(best).portrait));
                }
            }
            if nominees.is_empty() {
                return;
            }
            let (wanted, portraits): (Vec<usize>, Vec<Portrait>) = nominees.into_iter().unzip();
            for (place, (shown, sound)) in wanted.into_iter().zip(examine(evaluator, portraits)) {
                if sound
                    && places
                        .iter()
                        .flatten()
                        .all(|other| self.differ(likeness(&other.layout, &shown.layout)))
                {
                    places[place] = Some(shown);
                }
            }
        }
    }

    fn differ(&self, likeness: f32) -> bool {
        if self.parents.is_empty() {
            likeness.abs() < STRANGER_LIKENESS
        } else {
            likeness.abs() < SIBLING_LIKENESS
        }
    }

    /// How different two lands are at a glance: in character and, among relatives, in their crests and creases.
    fn gap(&self, a: &Portrait, b: &Portrait) -> f32 {
        let relief = if self.parents.is_empty() {
            0.0
        } else {
            (1.0 - likeness(&a.relief, &b.relief)).clamp(0.0, 0.6)
        };
        0.55 * a.character.distance(&b.character) + 0.5 * relief
    }

    /// The best of each niche in a litter.
    pub(super) fn elites(litter: &[Portrait]) -> Vec<&Programme> {
        let mut best: Vec<&Portrait> =
            litter.iter().filter(|portrait| portrait.promising).collect();
        best.sort_by(|a, b| b.structure().total_cmp(&a.structure()));
        let mut niches = HashSet::new();
        best.into_iter()
            .filter(|portrait| niches.insert(portrait.niche))
            .map(|portrait| &portrait.programme)
            .collect()
    }

    fn enter(&self, portrait: Portrait) -> Entry {
        let Wishes { walkable, sea, roughness } = self.steering.wishes;
        let wish_miss = walkable.map_or(0.0, |wish| (wish - portrait.walkable_share()).abs())
            + sea.map_or(0.0, |wish| (wish - portrait.sea_share).abs())
            + roughness.map_or(0.0, |wish| 1.5 * (wish - portrait.ruggedness()).abs());
        // Unless roughness is wished for, land that is bland or busy is less likely to please.
        let roughness_seen = portrait.roughness();
        let extreme = if roughness.is_some() {
            0.0
        } else {
            3.0 * portrait.blankness()
                + (2.0 - 1.0 * portrait.structure()) * (0.36 - roughness_seen).max(0.0)
                + 1.5 * (roughness_seen - 0.85).max(0.0)
        };
        let structure =
            portrait.structure().min(0.6) * if self.parents.is_empty() { 0.2 } else { 0.6 };
        let nearest = self
            .lately
            .iter()
            .map(|old| old.character.distance(&portrait.character))
            .fold(1.0, f32::min);
        let is_in = |primitive: &Primitive| primitive.is_in(portrait.programme.root());
        Entry {
            freshness: 0.7 * self.archive.novelty(&portrait.programme, portrait.niche)
                + 0.3 * nearest,
            has_primitive: self.steering.primitives.iter().any(is_in),
            kinship: self
                .parents
                .iter()
                .map(|parent| likeness(&parent.layout, &portrait.layout))
                .collect(),
            appeal: structure - extreme,
            merit: -8.0 * wish_miss
                - 0.008 * portrait.programme.root().size().saturating_sub(12) as f32,
            luck: 0.25 * self.key.named(&portrait.programme.to_string()).unit() as f32,
            distaste: self.taste.as_ref().map_or(0.0, |taste| taste.distance(&portrait.traits())),
            portrait,
        }
    }

    /// How well a candidate suits a place; `None` if it repeats one of the `others`.
    fn score(
        &self,
        entry: &Entry,
        place: usize,
        places: usize,
        others: &[&Portrait],
    ) -> Option<f32> {
        let mut novelty = 1.0_f32;
        for other in others {
            let likeness = likeness(&other.layout, &entry.portrait.layout);
            if !self.differ(likeness) {
                return None;
            }
            novelty = novelty.min(self.gap(other, &entry.portrait));
        }
        let Entry { portrait, .. } = entry;
        let same_kind =
            others.iter().filter(|other| other.niche.kind == portrait.niche.kind).count() as f32;
        let heeds_taste = place % NOVELTY_EVERY != NOVELTY_EVERY - 1;
        let own = f32::from(entry.has_primitive)
            * if place % PRIMITIVE_EVERY == PRIMITIVE_EVERY - 1 { 2.0 } else { -0.3 };
        if self.parents.is_empty() {
            let share = self.steering.set.0.published_share;
            let popularity = match portrait.niche.kind {
                Kind::Landform(scenery) => scenery.popularity(),
                Kind::Published(_) => 0.0,
            };
            // The places that are kept for the published operators are evenly spread, from a random start.
            let is_kept = ((place as f32 + 0.5) * share + self.key.unit() as f32).fract() < share;
            let misplaced = f32::from(share > 0.0 && is_kept != portrait.niche.is_published());
            return Some(
                entry.merit
                    + entry.appeal
                    + entry.luck
                    + own
                    + popularity
                    + 0.15 * novelty
                    + 0.6 * entry.freshness
                    - 0.24 * same_kind
                    - misplaced,
            );
        }
        // A child that would pass for its parent wastes a place.
        novelty = self
            .parents
            .iter()
            .fold(novelty, |novelty, parent| novelty.min(1.3 * self.gap(parent, portrait)));
        // Places run from close variations to bold ones, and take after each parent in turn.
        let lead = place % self.parents.len();
        let stray =
            0.025 + (place as f32 / (places - 1).max(1) as f32) * (0.1 + 1.55 * self.strength);
        let off_target =
            (stray.min(1.05).sqrt() - (1.0 - entry.kinship[lead]).max(0.0).sqrt()).abs();
        let has_both =
            entry.kinship.iter().copied().fold(0.4, f32::min) * f32::from(self.parents.len() > 1);
        let keeps_kind = f32::from(entry.portrait.scenery == self.parents[lead].scenery)
            * (0.7 - stray).max(0.0);
        let pleasing = if heeds_taste && self.taste.is_some() {
            0.9 * novelty + 0.3 * entry.appeal - 1.8 * entry.distaste
        } else {
            1.3 * novelty + entry.appeal + 0.3 * entry.freshness - 0.015 * same_kind
        };
        Some(entry.merit - 3.0 * off_target + 0.5 * has_both + 0.5 * keeps_kind + pleasing + own)
    }
}
