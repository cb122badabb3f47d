//! Choosing from the litter the few that are shown.

use rayon::prelude::*;

use super::Wishes;
use super::portrait::stats::{likeness, ranks};
use super::portrait::{Portrait, flaws, honesty};
use super::taste::Taste;
use crate::eval::{Evaluator, THUMBNAIL_SAMPLES, home_frame};

use crate::grid::{Key, Raster};

/// Above these, two thumbnails are the same land: among strangers, and among siblings.
const STRANGER_LIKENESS: f32 = 0.8;
const SIBLING_LIKENESS: f32 = 0.992;
/// A thumbnail that agrees less with its high-detail self would mislead.
const LEAST_HONESTY: f32 = 0.975;
/// One place in this many ignores the learned taste, so that the gallery keeps offering something new.
const NOVELTY_EVERY: usize = 3;
/// Times that places are refilled after their choice fails the close look.
const ROUNDS: usize = 6;

/// What the places of a gallery are to be filled with.
pub(super) struct Brief<'a> {
    pub parents: &'a [Portrait],
    pub strength: f32,
    pub taste: Option<Taste>,
    pub wishes: Wishes,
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
    let judge = |(portrait, raw): (Portrait, Raster)| {
        let sound =
            flaws::worst_fault(&raw) < 1.0 && honesty(&portrait.land, &raw) >= LEAST_HONESTY;
        let layout = ranks(raw.cells());
        if sound {
            portrait.land.keep_thumbnail(raw);
        }
        (Shown { portrait, layout }, sound)
    };
    portraits.into_par_iter().zip(thumbnails).with_max_len(1).map(judge).collect()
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

    fn enter(&self, portrait: Portrait) -> Entry {
        let miss = |wish: Option<f32>, value: f32| wish.map_or(0.0, |wish| (wish - value).abs());
        let Wishes { walkable, sea, roughness } = self.wishes;
        let wish_miss = walkable.map_or(0.0, |wish| (wish - portrait.walkable_share()).abs())
            + miss(sea, portrait.sea_share)
            + miss(roughness, portrait.roughness());
        // Unless roughness is wished for, land that is bland or busy is less likely to please.
        let roughness_seen = portrait.roughness();
        let extreme = if roughness.is_some() {
            0.0
        } else {
            (2.0 - 1.5 * portrait.structure()) * (0.33 - roughness_seen).max(0.0)
                + 1.5 * (roughness_seen - 0.85).max(0.0)
        };
        let structure =
            portrait.structure().min(0.6) * if self.parents.is_empty() { 0.2 } else { 0.6 };
        Entry {
            kinship: self
                .parents
                .iter()
                .map(|parent| likeness(&parent.layout, &portrait.layout))
                .collect(),
            appeal: structure - extreme,
            merit: -5.0 * wish_miss
                - 0.012 * portrait.programme.root().size().saturating_sub(9) as f32,
            luck: 0.15 * Key::new(0).named(&portrait.programme.to_string()).unit() as f32,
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
            let layout_gap =
                if self.parents.is_empty() { 0.0 } else { (1.0 - likeness).max(0.0).sqrt() };
            novelty = novelty
                .min(0.45 * other.character.distance(&entry.portrait.character) + 0.6 * layout_gap);
        }
        let same_kind =
            others.iter().filter(|other| other.scenery == entry.portrait.scenery).count() as f32;
        let heeds_taste = place % NOVELTY_EVERY != NOVELTY_EVERY - 1;
        if self.parents.is_empty() {
            return Some(
                entry.merit + entry.appeal + entry.luck + 0.15 * novelty - 0.24 * same_kind
                    + entry.portrait.scenery.popularity(),
            );
        }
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
            0.5 * novelty + 0.3 * entry.appeal - 1.8 * entry.distaste
        } else {
            novelty + entry.appeal - 0.015 * same_kind
        };
        Some(entry.merit - 3.0 * off_target + 0.5 * has_both + 0.5 * keeps_kind + pleasing)
    }
}
