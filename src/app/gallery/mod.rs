//! The breed view: twelve lands to pick from, and the means to steer what comes next.

mod breeding;
mod cards;
mod lineage;
mod panel;
mod sources;

use std::sync::{Arc, Mutex};

use egui::{Align, Key, Layout, Panel, Ui};

use super::Designer;
use super::commands::plain_key;
use super::designer::View;
use super::icons::Icon;
use super::view3d::Thumbnails3d;
use super::widgets::{self, Button, Tone};
use crate::breed::{Breeder, OperatorSet, Population, Steering};
use crate::eval::Evaluator;
use crate::programme::Programme;
pub(super) use cards::tiles;

const MOST_PARENTS: usize = 2;

struct Parent {
    programme: Programme,
    /// What to call one that was brought in from outside the gallery.
    guest_name: Option<String>,
}

/// The designer's picks and settings. Picks are programmes, not places, so they survive undo.
pub(super) struct Gallery {
    parents: Vec<Parent>,
    breeder: Arc<Mutex<Breeder>>,
    steering: Steering,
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
            next_seed: seed,
            shows_lineage: false,
            scroll_to_current: false,
            in_3d: false,
            views_3d: Thumbnails3d::default(),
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
            self.parents.drain(..self.parents.len().saturating_sub(MOST_PARENTS));
        }
    }
}

impl Designer {
    /// Goes to the gallery with this programme as a parent.
    pub(super) fn bring_in_parent(&mut self, name: &str, programme: &Programme) {
        if !self.gallery.is_parent(programme) {
            self.gallery.toggle_parent(Some(name), programme);
        }
        (self.view, self.inspector) = (View::Breed, None);
    }

    /// Puts an edited programme in the place of one thumbnail.
    pub(super) fn replace_programme(
        &mut self,
        name: &'static str,
        slot: usize,
        programme: Programme,
    ) {
        let Some(old) = self.programmes().get(slot).cloned().filter(|old| *old != programme) else {
            return;
        };
        let picked = self.gallery.parents.iter_mut().map(|parent| &mut parent.programme);
        picked.filter(|held| **held == old).for_each(|held| held.clone_from(&programme));
        self.edit_population(name, |population| population.replace(slot, programme));
    }

    pub(super) fn gallery_ui(&mut self, ui: &mut Ui) {
        let shown = self.programmes();
        self.gallery
            .parents
            .retain(|parent| parent.guest_name.is_some() || shown.contains(&parent.programme));
        widgets::side_panel(ui, Panel::right("breeding"), 256.0, |ui| self.breeding_panel_ui(ui));
        widgets::canvas(ui, 14, |ui| {
            ui.horizontal(|ui| self.header_ui(ui));
            ui.add_space(4.0);
            if self.gallery.shows_lineage { self.lineage_ui(ui) } else { self.cards_ui(ui) }
        });
        if plain_key(ui, Key::Enter) {
            self.breed();
        }
        if plain_key(ui, Key::Escape) && !std::mem::take(&mut self.gallery.shows_lineage) {
            self.gallery.clear_parents();
        }
    }

    fn header_ui(&mut self, ui: &mut Ui) {
        let population = &self.work().population;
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
                self.go_to_generation(generation);
            }
        }
        ui.spacing_mut().item_spacing.x = 8.0;
        ui.add_space(8.0);
        widgets::title(
            ui,
            &if self.gallery.shows_lineage {
                "Lineage".into()
            } else {
                format!("Generation {}", current + 1)
            },
        );
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let gallery = &mut self.gallery;
            widgets::segmented(ui, 104.0, &mut gallery.in_3d, &[(false, "Map"), (true, "3D")]);
            if let Some(reason) = gallery.in_3d.then(|| gallery.views_3d.unavailable()).flatten() {
                self.notices.fail(&crate::Error::Gpu(reason));
                gallery.in_3d = false;
            }
            let lineage = Button::new("Lineage")
                .icon(Icon::LINEAGE)
                .tone(Tone::chosen_if(gallery.shows_lineage))
                .show(ui);
            if lineage.on_hover_text("Go back to any generation and branch from it (L)").clicked()
                || plain_key(ui, Key::L)
            {
                gallery.shows_lineage ^= true;
                gallery.scroll_to_current = true;
            }
        });
    }
}
