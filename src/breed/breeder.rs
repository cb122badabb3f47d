//! One generation from the last: breed many, show twelve.

use std::sync::Arc;

use super::choose::{Selector, Shown, examine};
use super::litter::{LITTER_SIZE, explorers, litter, offspring, side_by_side};
use super::looks::LookBreeder;
use super::niche::Archive;
use super::phenotype::{PREVIEW_SAMPLES, Phenotype};
use super::preference::{Choice, Preference};
use super::simplify::without_dead_branches;
use super::vary::Parent;
use super::{GALLERY_SIZE, Generation, Hold, Population, Steering, Wishes};
use crate::eval::{Evaluator, Land, Memo, home_frame};
use crate::grid::Key;
use crate::programme::{Look, Programme};
use crate::support::parallel::par_map;

/// The litter of parents, unless a wish needs more to choose from.
const CHILDREN: usize = 60;
/// The places of the children that show two parents side by side.
const JOINED_PLACES: [usize; 2] = [6, 9];
/// Litters bred for one gallery at most; the later ones stray further.
const MAX_LITTERS: usize = 8;
/// Generations whose picks shape the preference.
const REMEMBERED_GENERATIONS: usize = 8;
/// Generations that a new one tries not to repeat.
const ARCHIVED_GENERATIONS: usize = 60;

/// Breeds generations. What it gives depends only on its arguments; it keeps recent work to be quicker.
#[derive(Clone, Default)]
pub struct Breeder {
    evaluator: Evaluator,
    recent: Vec<Phenotype>,
    memo: Arc<Memo>,
}

/// One gallery to be filled.
struct Request<'a> {
    /// `None` marks a place to fill.
    places: Vec<Option<Programme>>,
    parents: &'a [Programme],
    /// Each earlier generation, latest first, with what was picked from it.
    history: Vec<(&'a [Programme], &'a [Programme])>,
    /// The parents of the generation that the parents were picked from.
    grandparents: &'a [Programme],
    /// Everything that has been on show, latest first.
    shown: Vec<&'a Programme>,
    steering: &'a Steering,
    key: Key,
}

impl Breeder {
    /// A breeder that looks at its litters with `evaluator`.
    pub fn new(evaluator: Evaluator) -> Self {
        Self { evaluator, ..Self::default() }
    }

    /// A new population of 12 unrelated programmes.
    pub fn first(&mut self, steering: &Steering, seed: u64) -> Population {
        let request = Request {
            places: vec![None; GALLERY_SIZE],
            parents: &[],
            history: Vec::new(),
            shown: Vec::new(),
            grandparents: &[],
            steering,
            key: Key::new(seed).named("first"),
        };
        let mut population = Population::of(self.fill(&request));
        population.set_operator_set(steering.set.name());
        population
    }

    /// The population with one more generation, bred from one or two parents, which may come from anywhere.
    ///
    /// Pinned thumbnails keep their places. With no parents the new generation is a fresh surprise.
    pub fn next(
        &mut self,
        population: &Population,
        parents: &[Programme],
        steering: &Steering,
        seed: u64,
    ) -> Population {
        let current = population.generation();
        let kept = |place: usize| {
            current.programmes.get(place).filter(|_| current.pinned.contains(&place)).cloned()
        };
        let mut history = vec![(current.programmes.as_slice(), parents)];
        history.extend(population.picks_so_far());
        let key = Key::new(seed).named("next").with(population.generations().len() as u64);
        let programmes = self.fill(&Request {
            places: (0..GALLERY_SIZE).map(kept).collect(),
            parents,
            history,
            shown: shown_in(population),
            grandparents: &current.picks,
            steering,
            key,
        });
        let mut next = population.clone();
        next.set_operator_set(steering.set.name());
        next.push(Generation {
            parent: Some(population.current()),
            picks: parents.to_vec(),
            programmes,
            names: Vec::new(),
            pinned: current.pinned.clone(),
        });
        next
    }

    /// The population with another child of the same parents at one place (from 0) of its current generation.
    pub fn reroll(
        &mut self,
        population: &Population,
        place: usize,
        steering: &Steering,
        seed: u64,
    ) -> Population {
        let current = population.generation();
        let mut next = population.clone();
        let Some(old) = current.programmes.get(place) else { return next };
        let mut places: Vec<_> = current.programmes.iter().cloned().map(Some).collect();
        places[place] = None;
        // The old one sits in a place of its own, so that the new one differs from it too.
        places.push(Some(old.clone()));
        let key = Key::new(seed).named("reroll").named(&old.to_string());
        let request = Request {
            places,
            parents: &current.picks,
            history: population.picks_so_far().collect(),
            shown: shown_in(population),
            grandparents: &[],
            steering,
            key,
        };
        next.replace(place, self.fill(&request).swap_remove(place));
        next
    }

    /// A programme's land at seed 0, which is ready at once if it was shown lately.
    pub fn land(&self, programme: &Programme) -> Land {
        self.remembered(programme)
            .map_or_else(|| Land::new(programme, 0), |phenotype| phenotype.land.clone())
    }

    fn fill(&mut self, request: &Request) -> Vec<Programme> {
        let Request { parents, grandparents, steering, .. } = *request;
        let shapes = match steering.hold {
            Hold::Shape if !parents.is_empty() => {
                parents.iter().cycle().take(request.places.len()).cloned().collect()
            }
            _ => self.shapes(request),
        };
        let mut gallery = request.places.clone();
        let looks = LookBreeder::new(parents, grandparents, steering, request.key.named("looks"));
        for (place, shape) in
            shapes.into_iter().enumerate().filter(|(place, _)| request.places[*place].is_none())
        {
            let others: Vec<Look> = gallery.iter().flatten().map(Programme::look).collect();
            gallery[place] = Some(shape.with_look(looks.look(&shape, place, &others)));
        }
        gallery.into_iter().flatten().collect()
    }

    /// A programme for each place. A child has the look of the parent that it takes after.
    fn shapes(&mut self, request: &Request) -> Vec<Programme> {
        let steering = request.steering;
        let prepared = |programme: &Programme| {
            Parent::new(&if steering.screening {
                without_dead_branches(programme)
            } else {
                programme.clone()
            })
        };
        let parents: Vec<Parent> = request.parents.iter().map(prepared).collect();
        let chosen = if steering.screening {
            // From within the pool, the many short parallel steps need not each wake this thread.
            rayon::scope(|_| self.screened(request, &parents))
        } else {
            request.places.clone()
        };
        let unscreened = |place: usize| {
            let key = request.key.named("unscreened").with(place as u64);
            let bred = (0..LITTER_SIZE as u64).find_map(|attempt| {
                offspring(steering, &parents, steering.held_strength(), key.with(attempt))
            });
            bred.unwrap_or_else(|| format!("fftGen(2,{place})").parse().expect("a valid programme"))
        };
        chosen
            .into_iter()
            .enumerate()
            .map(|(place, programme)| programme.unwrap_or_else(|| unscreened(place)))
            .collect()
    }

    fn screened(&mut self, request: &Request, parents: &[Parent]) -> Vec<Option<Programme>> {
        let steering = request.steering;
        let strength = steering.held_strength();
        let looked_back = if parents.is_empty() { 2 * GALLERY_SIZE } else { 0 };
        let lately: Vec<Programme> =
            request.shown.iter().take(looked_back).map(|&shown| shown.clone()).collect();
        let selector = Selector {
            parents: &self.recall(request.parents),
            strength,
            preference: if steering.learning && !parents.is_empty() {
                self.preference(&request.history)
            } else {
                None
            },
            steering,
            archive: Archive::of(request.shown.iter().copied()),
            lately: self.recall(&lately),
            key: request.key,
        };
        let kept = self.recall(&request.places.iter().flatten().cloned().collect::<Vec<_>>());
        let mut kept = examine(&self.evaluator, kept).into_iter().map(|(shown, _)| shown);
        let mut places: Vec<Option<Shown>> =
            request.places.iter().map(|place| place.as_ref().and_then(|_| kept.next())).collect();
        let joins = parents.len() > 1 && steering.wishes == Wishes::default();
        for (lead, place) in JOINED_PLACES.into_iter().enumerate().filter(|_| joins) {
            if matches!(places.get(place), Some(None)) {
                let key = request.key.named("joined").with(place as u64);
                let joined = self.phenotypes(side_by_side(steering, parents, lead, key));
                places[place] = selector.first_sound(&self.evaluator, &places, joined);
            }
        }
        for round in 0..MAX_LITTERS {
            if places.iter().all(Option::is_some) {
                break;
            }
            let key = request.key.with(round as u64);
            let strength = strength + 0.15 * round as f32;
            // A wish needs every founder there is to choose from.
            let is_open = parents.is_empty() && steering.wishes == Wishes::default();
            let exploring = if is_open { steering.set.0.exploring_share } else { 0.0 };
            // Explorers are larger trees than founders, and cost as much as two or three.
            let founding = ((1.0 - exploring).powi(2) * LITTER_SIZE as f32) as usize;
            let exploring = (0.6 * exploring * LITTER_SIZE as f32) as usize;
            let is_plain = !parents.is_empty() && steering.wishes == Wishes::default();
            let founding = if is_plain { CHILDREN } else { founding };
            let mut phenotypes = self.phenotypes(litter(
                steering,
                parents,
                strength,
                founding.max(GALLERY_SIZE),
                key,
            ));
            let explorers = explorers(
                steering,
                &Selector::elites(&phenotypes),
                exploring,
                key.named("explorers"),
            );
            phenotypes.extend(self.phenotypes(explorers));
            selector.fill(&self.evaluator, &mut places, phenotypes);
        }
        let phenotypes: Vec<Option<Phenotype>> =
            places.into_iter().map(|place| place.map(|shown| shown.phenotype)).collect();
        self.remember(phenotypes.iter().flatten().cloned());
        phenotypes.into_iter().map(|place| place.map(|phenotype| phenotype.programme)).collect()
    }

    fn preference(&mut self, history: &[(&[Programme], &[Programme])]) -> Option<Preference> {
        let choice = |&(shown, picks): &(&[Programme], &[Programme])| Choice {
            picked: (0..shown.len()).filter(|&place| picks.contains(&shown[place])).collect(),
            shown: self.recall(shown).iter().map(Phenotype::traits).collect(),
        };
        Preference::learn(
            &history.iter().take(REMEMBERED_GENERATIONS).map(choice).collect::<Vec<_>>(),
        )
    }

    fn phenotypes(&self, programmes: Vec<Programme>) -> Vec<Phenotype> {
        let lands = par_map(&programmes, |programme| {
            Land::sharing(programme, 0, Arc::downgrade(&self.memo))
        });
        let previews = self
            .evaluator
            .raw(&lands.iter().map(|land| (land, home_frame(PREVIEW_SAMPLES))).collect::<Vec<_>>());
        let each = programmes.into_iter().zip(lands).zip(previews);
        par_map(each, |((programme, land), preview)| Phenotype::new(programme, land, preview))
    }

    /// Phenotypes of programmes that were probably seen before.
    fn recall(&mut self, programmes: &[Programme]) -> Vec<Phenotype> {
        let new = programmes
            .iter()
            .filter(|programme| self.remembered(programme).is_none())
            .cloned()
            .collect();
        let new = self.phenotypes(new);
        let find = |programme: &Programme| {
            self.recent
                .iter()
                .chain(&new)
                .find(|phenotype| phenotype.programme.root() == programme.root())
                .cloned()
        };
        let phenotypes = programmes.iter().filter_map(find).collect();
        self.remember(new.into_iter());
        phenotypes
    }

    fn remembered(&self, programme: &Programme) -> Option<&Phenotype> {
        self.recent.iter().rev().find(|phenotype| phenotype.programme.root() == programme.root())
    }

    fn remember(&mut self, phenotypes: impl Iterator<Item = Phenotype>) {
        self.recent.extend(phenotypes);
        self.recent
            .drain(..self.recent.len().saturating_sub(2 * REMEMBERED_GENERATIONS * GALLERY_SIZE));
    }
}

fn shown_in(population: &Population) -> Vec<&Programme> {
    population
        .generations()
        .rev()
        .take(ARCHIVED_GENERATIONS)
        .flat_map(|generation| &generation.programmes)
        .collect()
}
