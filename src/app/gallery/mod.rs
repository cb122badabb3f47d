//! The breed view: twelve lands to pick from, and the means to steer what comes next.

mod cards;
mod lineage;
mod panel;
mod thumbnails_3d;

use std::sync::{Arc, Mutex, PoisonError};

use egui::{Align, Key, Layout, Panel, Ui};

use super::action::{Action, BreedAction, ViewContext};
use super::icons::Icon;
use super::keys::plain_key;
use super::pictures::Pictures;
use super::widgets::{self, Button, Tone};
use crate::breed::{Breeder, OperatorSet, Population, Primitive, Steering};
use crate::eval::Evaluator;
use crate::programme::Programme;
use thumbnails_3d::Thumbnails3d;

const MAX_PARENTS: usize = 2;

struct Parent {
    programme: Programme,
    /// What to call one that was brought in from outside the gallery.
    guest_name: Option<String>,
}

/// What to ask of the breeder.
pub(super) enum BreedRequest {
    /// The next generation, from these parents; new lands if there are none.
    Children(Vec<Programme>),
    /// Another land in this slot.
    Replacement(usize),
}

/// The designer's picks and settings. Picks are programmes, not places, so they survive undo.
pub(super) struct Gallery {
    parents: Vec<Parent>,
    breeder: Arc<Mutex<Breeder>>,
    steering: Steering,
    /// The designer's primitives that breeding is to leave out.
    unticked: Vec<Primitive>,
    /// Counts up, so that breeding twice from one parent gives different children.
    next_seed: u64,
    shows_lineage: bool,
    /// Brings the current generation into view when the lineage is next drawn.
    scroll_to_current: bool,
    in_3d: bool,
    views_3d: Thumbnails3d,
}

impl Gallery {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            parents: Vec::new(),
            breeder: Arc::default(),
            steering: Steering::default(),
            unticked: Vec::new(),
            next_seed: seed,
            shows_lineage: false,
            scroll_to_current: false,
            in_3d: false,
            views_3d: Thumbnails3d::default(),
        }
    }

    pub(super) fn fresh_seed(&mut self) -> u64 {
        self.next_seed = self.next_seed.wrapping_add(1);
        self.next_seed
    }

    /// The gallery that the window opens on.
    pub(super) fn first_population(&mut self) -> Population {
        let seed = self.fresh_seed();
        self.breeder.lock().unwrap_or_else(PoisonError::into_inner).first(&self.steering, seed)
    }

    /// The breeding of `request` as it is steered now, to be run on another thread.
    pub(super) fn breeding_job(
        &mut self,
        request: BreedRequest,
        primitives: &[Primitive],
    ) -> impl FnOnce(&Population) -> Population + Send + use<> {
        self.steering.primitives =
            primitives.iter().filter(|own| !self.unticked.contains(own)).cloned().collect();
        let (seed, breeder, steering) =
            (self.fresh_seed(), self.breeder.clone(), self.steering.clone());
        move |population| {
            let mut breeder = breeder.lock().unwrap_or_else(PoisonError::into_inner);
            match request {
                BreedRequest::Children(parents) => {
                    breeder.next(population, &parents, &steering, seed)
                }
                BreedRequest::Replacement(slot) => {
                    breeder.reroll(population, slot, &steering, seed)
                }
            }
        }
    }

    pub(super) fn breed_with(&mut self, evaluator: Evaluator) {
        self.breeder = Arc::new(Mutex::new(Breeder::new(evaluator)));
    }

    pub(super) fn use_operators(&mut self, set: OperatorSet) {
        self.steering.set = set;
    }

    /// Breeds on with the operators that an opened population was bred with, if they are built in.
    pub(super) fn take_set_of(&mut self, population: &Population) {
        let set =
            OperatorSet::built_ins().iter().find(|set| set.name() == population.operator_set());
        set.into_iter().for_each(|set| self.steering.set = set.clone());
    }

    pub(super) fn close_lineage(&mut self) {
        self.shows_lineage = false;
    }

    pub(super) fn parents(&self) -> Vec<Programme> {
        self.parents.iter().map(|parent| parent.programme.clone()).collect()
    }

    pub(super) fn has_parents(&self) -> bool {
        !self.parents.is_empty()
    }

    pub(super) fn is_parent(&self, programme: &Programme) -> bool {
        self.parents.iter().any(|parent| parent.programme == *programme)
    }

    pub(super) fn clear_parents(&mut self) {
        self.parents.clear();
    }

    /// Picks a programme or drops it; a third pick takes the place of the first.
    pub(super) fn toggle_parent(&mut self, guest_name: Option<&str>, programme: &Programme) {
        if self.is_parent(programme) {
            self.parents.retain(|parent| parent.programme != *programme);
        } else {
            self.parents.push(Parent {
                programme: programme.clone(),
                guest_name: guest_name.map(Into::into),
            });
            self.parents.drain(..self.parents.len().saturating_sub(MAX_PARENTS));
        }
    }

    /// Keeps a thumbnail picked when its programme is edited.
    pub(super) fn replace_parent(&mut self, old: &Programme, new: &Programme) {
        let picked = self.parents.iter_mut().map(|parent| &mut parent.programme);
        picked.filter(|held| *held == old).for_each(|held| held.clone_from(new));
    }

    /// `breeding` while the next gallery is being made.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        breeding: bool,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) {
        let shown = context.work().population.programmes();
        self.parents
            .retain(|parent| parent.guest_name.is_some() || shown.contains(&parent.programme));
        widgets::side_panel(ui, Panel::right("breeding"), 256.0, |ui| {
            self.panel_ui(ui, breeding, pictures, context)
        });
        widgets::canvas(ui, 14, |ui| {
            ui.horizontal(|ui| self.header_ui(ui, context));
            ui.add_space(4.0);
            if self.shows_lineage {
                self.lineage_ui(ui, pictures, context)
            } else {
                self.cards_ui(ui, breeding, pictures, context)
            }
        });
        if plain_key(ui, Key::Enter) {
            context.request(BreedAction::Breed);
        }
        if plain_key(ui, Key::Escape) && !std::mem::take(&mut self.shows_lineage) {
            self.clear_parents();
        }
    }

    fn header_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let population = &context.work().population;
        let (current, earlier) = (population.current(), population.generation().parent);
        let later =
            population.generations().rposition(|generation| generation.parent == Some(current));
        ui.spacing_mut().item_spacing.x = 2.0;
        for (icon, name, generation) in [
            (Icon::BACK, "The generation before", earlier),
            (Icon::NEXT, "The generation after", later),
        ] {
            if let (true, Some(generation)) =
                (widgets::icon_button(ui, icon, name, generation.is_some()).clicked(), generation)
            {
                context.request(BreedAction::GoToGeneration(generation));
            }
        }
        ui.spacing_mut().item_spacing.x = 8.0;
        ui.add_space(8.0);
        widgets::title(
            ui,
            &if self.shows_lineage {
                "Lineage".into()
            } else {
                format!("Generation {}", current + 1)
            },
        );
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            widgets::segmented(ui, 104.0, &mut self.in_3d, &[(false, "Map"), (true, "3D")]);
            if let Some(reason) = self.in_3d.then(|| self.views_3d.unavailable()).flatten() {
                context.request(Action::Fail(crate::Error::Gpu(reason)));
                self.in_3d = false;
            }
            let lineage = Button::new("Lineage")
                .icon(Icon::LINEAGE)
                .tone(Tone::chosen_if(self.shows_lineage))
                .show(ui);
            if lineage.on_hover_text("Go back to any generation and branch from it (L)").clicked()
                || plain_key(ui, Key::L)
            {
                self.shows_lineage ^= true;
                self.scroll_to_current = true;
            }
        });
    }
}
