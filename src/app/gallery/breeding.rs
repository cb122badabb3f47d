//! Asking the breeder for new lands, and moving about the lineage.

use std::sync::{Arc, PoisonError};

use super::Gallery;
use crate::app::Designer;
use crate::app::designer::View;
use crate::app::tasks::Lane;
use crate::breed::{Breeder, Generation, Population, Steering};
use crate::programme::Programme;

impl Gallery {
    pub(super) fn fresh_seed(&mut self) -> u64 {
        self.next_seed = self.next_seed.wrapping_add(1);
        self.next_seed
    }

    /// The gallery that the window opens on.
    pub(in crate::app) fn first_population(&mut self) -> Population {
        let seed = self.fresh_seed();
        self.breeder.lock().unwrap_or_else(PoisonError::into_inner).first(&self.steering, seed)
    }
}

impl Designer {
    /// The programmes on show.
    pub(in crate::app) fn programmes(&self) -> Vec<Programme> {
        self.work().population.programmes().to_vec()
    }

    pub(in crate::app) fn breed(&mut self) {
        let parents: Vec<Programme> =
            self.gallery.parents.iter().map(|parent| parent.programme.clone()).collect();
        if !parents.is_empty() {
            self.evolve("Breed", move |breeder, population, steering, seed| {
                breeder.next(population, &parents, steering, seed)
            });
        }
    }

    pub(super) fn surprise(&mut self) {
        self.evolve("Surprise me", |breeder, population, steering, seed| {
            breeder.next(population, &[], steering, seed)
        });
    }

    pub(super) fn reroll(&mut self, slot: usize) {
        self.evolve("Re-roll", move |breeder, population, steering, seed| {
            breeder.reroll(population, slot, steering, seed)
        });
    }

    fn evolve(
        &mut self,
        name: &'static str,
        step: impl FnOnce(&mut Breeder, &Population, &Steering, u64) -> Population + Send + 'static,
    ) {
        if self.task_in(Lane::Breed).is_some() {
            return;
        }
        let seed = self.gallery.fresh_seed();
        let (breeder, steering, population) = (
            self.gallery.breeder.clone(),
            self.gallery.steering.clone(),
            self.work().population.clone(),
        );
        let work = move |_: &_| {
            Ok(step(
                &mut breeder.lock().unwrap_or_else(PoisonError::into_inner),
                &population,
                &steering,
                seed,
            ))
        };
        self.spawn(Lane::Breed, "Breeding", work, move |app, next| {
            if next.current() != app.work().population.current() {
                app.gallery.clear_parents();
                app.gallery.shows_lineage = false;
            }
            app.history.seal();
            app.history.edit(name, |work| work.population = Arc::new(next));
        });
    }

    /// Changes the population at once, dropping any gallery that is being bred from the old one.
    pub(in crate::app) fn edit_population(
        &mut self,
        name: &'static str,
        edit: impl FnOnce(&mut Population),
    ) {
        self.cancel_breeding();
        self.history.edit(name, |work| edit(Arc::make_mut(&mut work.population)));
    }

    pub(super) fn go_to_generation(&mut self, generation: usize) {
        if generation != self.work().population.current() {
            self.edit_population("Go to a generation", |population| population.go_to(generation));
        }
    }

    /// Shows another population's gallery as the next generation, so that the lineage so far is kept.
    pub(super) fn graft(&mut self, name: &'static str, other: &Population) {
        let parent = Some(self.work().population.current());
        let generation = Generation { parent, picks: Vec::new(), ..other.generation().clone() };
        self.edit_population(name, |population| population.push(generation));
        (self.view, self.inspector, self.gallery.shows_lineage) = (View::Breed, None, false);
    }
}
