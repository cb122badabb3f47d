//! Choosing from the litter the few that are shown.

use std::collections::HashSet;

use super::niche::{Archive, Kind};
use super::phenotype::stats::{likeness, ranks};
use super::phenotype::{Phenotype, fidelity_of, flaws};
use super::preference::Preference;
use super::{Primitive, Steering, Wishes};
use crate::eval::{Evaluator, Land, THUMBNAIL_SAMPLES, home_frame};
use crate::support::parallel::par_map;

use crate::grid::{Key, Raster};
use crate::programme::Programme;

/// Above these, two thumbnails are the same land: among strangers, and among siblings.
const STRANGER_LIKENESS: f32 = 0.8;
const SIBLING_LIKENESS: f32 = 0.992;
/// A thumbnail that agrees less with its high-detail self would mislead.
const MIN_FIDELITY: f32 = 0.975;
/// One place in this many ignores the learned preference, so that the gallery keeps offering something new.
const NOVELTY_EVERY: usize = 3;
/// One place in this many is kept for the designer's primitives.
const PRIMITIVE_EVERY: usize = 6;
/// Times that places are refilled after their choice fails the close look.
const ROUNDS: usize = 6;

/// Scores a litter for the places of one gallery.
pub(super) struct Selector<'a> {
    pub parents: &'a [Phenotype],
    pub strength: f32,
    pub preference: Option<Preference>,
    pub steering: &'a Steering,
    /// All that the designer has been shown, and the latest of it.
    pub archive: Archive,
    pub lately: Vec<Phenotype>,
    pub key: Key,
}

/// A thumbnail in the gallery, or one that it must differ from.
pub(super) struct Shown {
    pub phenotype: Phenotype,
    /// Ranks at thumbnail size.
    layout: Vec<f32>,
}

/// Looks at programmes at thumbnail size, and says of each whether it is sound.
pub(super) fn examine(evaluator: &Evaluator, phenotypes: Vec<Phenotype>) -> Vec<(Shown, bool)> {
    let requests: Vec<_> = phenotypes
        .iter()
        .map(|phenotype| (&phenotype.land, home_frame(THUMBNAIL_SAMPLES)))
        .collect();
    let thumbnails = evaluator.raw(&requests);
    let surroundings = evaluator
        .raw(&requests.iter().map(|&(land, _)| (land, Land::surroundings())).collect::<Vec<_>>());
    let judge = |((phenotype, raw), around): ((Phenotype, Raster), Raster)| {
        let sound = flaws::worst_fault(&raw) < 1.0 && fidelity_of(&phenotype, &raw) >= MIN_FIDELITY;
        let layout = ranks(raw.cells());
        if sound {
            phenotype.land.keep_thumbnail(raw, &around);
        }
        (Shown { phenotype, layout }, sound)
    };
    par_map(phenotypes.into_iter().zip(thumbnails).zip(surroundings), judge)
}

/// A candidate with the parts of its score that do not depend on the place.
struct Entry {
    phenotype: Phenotype,
    /// Its likeness to each parent.
    kinship: Vec<f32>,
    merit: f32,
    /// What most designers would like, which counts for less once this one's preference is known.
    appeal: f32,
    /// Random, or every first gallery would favour the same few rules.
    jitter: f32,
    preference_gap: f32,
    /// From 0 to 1, how unlike it is to all that has been shown.
    freshness: f32,
    has_primitive: bool,
}

impl Selector<'_> {
    /// Fills the empty `places` from the litter, as far as it can. The filled ones stay, and are not repeated.
    pub(super) fn fill(
        &self,
        evaluator: &Evaluator,
        places: &mut [Option<Shown>],
        litter: Vec<Phenotype>,
    ) {
        let mut entries: Vec<Entry> = litter
            .into_iter()
            .filter(|phenotype| phenotype.promising)
            .map(|phenotype| self.enter(phenotype))
            .collect();
        entries.retain(|entry| entry.kinship.iter().all(|&kinship| kinship < SIBLING_LIKENESS));
        for _ in 0..ROUNDS {
            let mut nominees: Vec<(usize, Phenotype)> = Vec::new();
            for place in (0..places.len()).filter(|&place| places[place].is_none()) {
                let others: Vec<&Phenotype> = places
                    .iter()
                    .flatten()
                    .map(|shown| &shown.phenotype)
                    .chain(nominees.iter().map(|(_, phenotype)| phenotype))
                    .collect();
                let scores = entries.iter().enumerate().filter_map(|(index, entry)| {
                    Some((index, self.score(entry, place, places.len(), &others)?))
                });
                if let Some((best, _)) = scores.max_by(|a, b| a.1.total_cmp(&b.1)) {
                    nominees.push((place, entries.swap_remove(best).phenotype));
                }
            }
            if nominees.is_empty() {
                return;
            }
            let (wanted, phenotypes): (Vec<usize>, Vec<Phenotype>) = nominees.into_iter().unzip();
            for (place, (shown, sound)) in wanted.into_iter().zip(examine(evaluator, phenotypes)) {
                if sound && self.is_new(&shown, places) {
                    places[place] = Some(shown);
                }
            }
        }
    }

    /// The first of some candidates that passes the close look, and repeats nothing in the `places`.
    pub(super) fn first_sound(
        &self,
        evaluator: &Evaluator,
        places: &[Option<Shown>],
        candidates: Vec<Phenotype>,
    ) -> Option<Shown> {
        let mut examined = candidates.into_iter().flat_map(|one| examine(evaluator, vec![one]));
        examined.find(|(shown, sound)| *sound && self.is_new(shown, places)).map(|(shown, _)| shown)
    }

    fn is_new(&self, shown: &Shown, places: &[Option<Shown>]) -> bool {
        places.iter().flatten().all(|other| self.differ(likeness(&other.layout, &shown.layout)))
    }

    fn differ(&self, likeness: f32) -> bool {
        if self.parents.is_empty() {
            likeness.abs() < STRANGER_LIKENESS
        } else {
            likeness.abs() < SIBLING_LIKENESS
        }
    }

    /// How different two lands are at a glance: in character and, among relatives, in their crests and creases.
    fn gap(&self, a: &Phenotype, b: &Phenotype) -> f32 {
        let relief = if self.parents.is_empty() {
            0.0
        } else {
            (1.0 - likeness(&a.relief, &b.relief)).clamp(0.0, 0.6)
        };
        0.55 * a.character.distance(&b.character) + 0.5 * relief
    }

    /// The best of each niche in a litter.
    pub(super) fn elites(litter: &[Phenotype]) -> Vec<&Programme> {
        let mut best: Vec<&Phenotype> =
            litter.iter().filter(|phenotype| phenotype.promising).collect();
        best.sort_by(|a, b| b.structure().total_cmp(&a.structure()));
        let mut niches = HashSet::new();
        best.into_iter()
            .filter(|phenotype| niches.insert(phenotype.niche))
            .map(|phenotype| &phenotype.programme)
            .collect()
    }

    fn enter(&self, phenotype: Phenotype) -> Entry {
        let Wishes { walkable, sea, roughness } = self.steering.wishes;
        let wish_miss = walkable.map_or(0.0, |wish| (wish - phenotype.walkable_share()).abs())
            + sea.map_or(0.0, |wish| (wish - phenotype.sea_share).abs())
            + roughness.map_or(0.0, |wish| 1.5 * (wish - phenotype.ruggedness()).abs());
        // Unless roughness is wished for, land that is bland or busy is less likely to please.
        let roughness_seen = phenotype.roughness();
        let extreme = if roughness.is_some() {
            0.0
        } else {
            3.0 * phenotype.blankness()
                + (2.0 - 1.0 * phenotype.structure()) * (0.36 - roughness_seen).max(0.0)
                + 1.5 * (roughness_seen - 0.85).max(0.0)
        };
        let structure =
            phenotype.structure().min(0.6) * if self.parents.is_empty() { 0.2 } else { 0.6 };
        let nearest = self
            .lately
            .iter()
            .map(|old| old.character.distance(&phenotype.character))
            .fold(1.0, f32::min);
        let is_in = |primitive: &Primitive| primitive.is_in(phenotype.programme.root());
        Entry {
            freshness: 0.7 * self.archive.novelty(&phenotype.programme, phenotype.niche)
                + 0.3 * nearest,
            has_primitive: self.steering.primitives.iter().any(is_in),
            kinship: self
                .parents
                .iter()
                .map(|parent| likeness(&parent.layout, &phenotype.layout))
                .collect(),
            appeal: structure - extreme,
            merit: -8.0 * wish_miss
                - 0.008 * phenotype.programme.root().size().saturating_sub(12) as f32,
            jitter: 0.25 * self.key.named(&phenotype.programme.to_string()).unit() as f32,
            preference_gap: self
                .preference
                .as_ref()
                .map_or(0.0, |preference| preference.distance(&phenotype.traits())),
            phenotype,
        }
    }

    /// How well a candidate suits a place; `None` if it repeats one of the `others`.
    fn score(
        &self,
        entry: &Entry,
        place: usize,
        places: usize,
        others: &[&Phenotype],
    ) -> Option<f32> {
        let mut novelty = 1.0_f32;
        for other in others {
            let likeness = likeness(&other.layout, &entry.phenotype.layout);
            if !self.differ(likeness) {
                return None;
            }
            novelty = novelty.min(self.gap(other, &entry.phenotype));
        }
        let Entry { phenotype, .. } = entry;
        let same_kind =
            others.iter().filter(|other| other.niche.kind == phenotype.niche.kind).count() as f32;
        let uses_preference = place % NOVELTY_EVERY != NOVELTY_EVERY - 1;
        let own = f32::from(entry.has_primitive)
            * if place % PRIMITIVE_EVERY == PRIMITIVE_EVERY - 1 { 2.0 } else { -0.3 };
        if self.parents.is_empty() {
            let share = self.steering.set.0.published_share;
            let popularity = match phenotype.niche.kind {
                Kind::Landform(scenery) => scenery.popularity(),
                Kind::Published(_) => 0.0,
            };
            // The places that are kept for the published operators are evenly spread, from a random start.
            let is_kept = ((place as f32 + 0.5) * share + self.key.unit() as f32).fract() < share;
            let misplaced = f32::from(share > 0.0 && is_kept != phenotype.niche.is_published());
            return Some(
                entry.merit
                    + entry.appeal
                    + entry.jitter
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
            .fold(novelty, |novelty, parent| novelty.min(1.3 * self.gap(parent, phenotype)));
        // Places run from close variations to bold ones, and take after each parent in turn.
        let lead = place % self.parents.len();
        let stray =
            0.025 + (place as f32 / (places - 1).max(1) as f32) * (0.1 + 1.55 * self.strength);
        let off_target =
            (stray.min(1.05).sqrt() - (1.0 - entry.kinship[lead]).max(0.0).sqrt()).abs();
        let has_both =
            entry.kinship.iter().copied().fold(0.4, f32::min) * f32::from(self.parents.len() > 1);
        let keeps_kind = f32::from(entry.phenotype.scenery == self.parents[lead].scenery)
            * (0.7 - stray).max(0.0);
        let pleasing = if uses_preference && self.preference.is_some() {
            0.9 * novelty + 0.3 * entry.appeal - 1.8 * entry.preference_gap
        } else {
            1.3 * novelty + entry.appeal + 0.3 * entry.freshness - 0.015 * same_kind
        };
        Some(entry.merit - 3.0 * off_target + 0.5 * has_both + 0.5 * keeps_kind + pleasing + own)
    }
}
