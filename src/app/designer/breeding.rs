//! Breeding, tuning, and moving about the lineage.

use std::path::PathBuf;
use std::sync::Arc;

use super::Designer;
use crate::app::action::BreedAction;
use crate::app::commands::View;
use crate::app::dialogs::{PathDialog, PathKind, RASTERS, Starters, TypedProgramme};
use crate::app::gallery::BreedRequest;
use crate::app::inspector::Inspector;
use crate::app::tasks::TaskKind;
use crate::breed::{DEFAULT_MATCH_GENERATIONS, Generation, Population, match_character, simplify};
use crate::formats::{self, ReadOptions};
use crate::programme::Programme;

impl Designer {
    pub(super) fn apply_to_gallery(&mut self, action: BreedAction) {
        match action {
            BreedAction::Breed => self.breed(),
            BreedAction::BreedFrom(programme) => {
                self.gallery.clear_parents();
                self.gallery.toggle_parent(None, &programme);
                self.breed();
            }
            BreedAction::Surprise => self.evolve("Surprise me", BreedRequest::Children(Vec::new())),
            BreedAction::Reroll(slot) => self.evolve("Re-roll", BreedRequest::Replacement(slot)),
            BreedAction::Pin { slot, pinned } => {
                let step = if pinned { "Pin" } else { "Unpin" };
                self.edit_population(step, |population| population.pin(slot, pinned));
            }
            BreedAction::GoToGeneration(index) => {
                if index != self.work().population.current() {
                    self.edit_population("Go to a generation", |population| population.go_to(index));
                }
            }
            BreedAction::Inspect(slot) => {
                let programme = self.work().population.programmes().get(slot);
                self.inspector = programme.map(|programme| Inspector::new(&self.ctx, slot, programme));
            }
            BreedAction::CloseInspector => self.inspector = None,
            BreedAction::Replace { step, slot, programme } => self.replace_programme(step, slot, programme),
            BreedAction::Simplify { slot, programme } => self.simplify(slot, programme),
            BreedAction::ToggleParent { name, programme } => self.gallery.toggle_parent(Some(&name), &programme),
            BreedAction::BringInParent { name, programme } => self.bring_in_parent(&name, &programme),
            BreedAction::AskStarter => self.ask(Starters),
            BreedAction::OpenStarter(starter) => self.append_gallery("Open a starter gallery", starter),
            BreedAction::AskProgramme => self.ask(TypedProgramme::default()),
            BreedAction::AskRealPlace => self.ask_path(PathDialog::new(
                "Land like a real place",
                "Choose a height map. Landrace breeds endless land of the same character, not a copy.",
                PathKind::Read(RASTERS),
                |path| BreedAction::MatchPlace(path, ReadOptions::default()),
            )),
            BreedAction::MatchPlace(path, options) => self.match_place(path, options),
        }
    }

    pub(super) fn show_gallery(&mut self) {
        (self.view, self.inspector) = (View::Breed, None);
    }

    pub(super) fn bring_in_parent(&mut self, name: &str, programme: &Programme) {
        if !self.gallery.is_parent(programme) {
            self.gallery.toggle_parent(Some(name), programme);
        }
        self.show_gallery();
    }

    fn breed(&mut self) {
        if self.gallery.has_parents() {
            self.evolve("Breed", BreedRequest::Children(self.gallery.parents()));
        }
    }

    fn evolve(&mut self, step: &'static str, request: BreedRequest) {
        if self.tasks.of_kind(TaskKind::Breed).is_some() {
            return;
        }
        let job = self.gallery.breeding_job(request, &self.history.now().primitives);
        let population = self.work().population.clone();
        let work = move |_: &_| Ok(job(&population));
        self.tasks.spawn(TaskKind::Breed, "Breeding", work, move |app, next| {
            if next.current() != app.work().population.current() {
                app.gallery.clear_parents();
                app.gallery.close_lineage();
            }
            app.history.seal();
            app.history.edit(step, |work| work.population = Arc::new(next));
        });
    }

    /// Changes the population at once, dropping any gallery that is being bred from the old one.
    fn edit_population(&mut self, step: &'static str, edit: impl FnOnce(&mut Population)) {
        self.tasks.cancel(TaskKind::Breed);
        self.history.edit(step, |work| edit(Arc::make_mut(&mut work.population)));
    }

    /// Shows another population's gallery as the next generation, so that the lineage so far is kept.
    fn append_gallery(&mut self, step: &'static str, other: &Population) {
        let parent = Some(self.work().population.current());
        let generation = Generation { parent, picks: Vec::new(), ..other.generation().clone() };
        self.edit_population(step, |population| population.push(generation));
        self.gallery.close_lineage();
        self.show_gallery();
    }

    fn replace_programme(&mut self, step: &'static str, slot: usize, programme: Programme) {
        let shown = self.history.now().population.programmes();
        if let Some(old) = shown.get(slot).filter(|old| **old != programme) {
            self.gallery.replace_parent(old, &programme);
            self.edit_population(step, |population| population.replace(slot, programme));
        }
    }

    fn simplify(&mut self, slot: usize, programme: Programme) {
        let before = programme.root().size();
        let work = move |_: &_| Ok(simplify(&programme));
        self.tasks.spawn(TaskKind::File, "Simplifying", work, move |app, simpler| {
            let after = simpler.root().size();
            if after < before {
                app.replace_programme("Simplify", slot, simpler);
                app.notices.tell(format!("Simplified from {before} steps to {after}"));
            } else {
                app.notices.tell("Every step shows in the land, so none was dropped");
            }
        });
    }

    fn match_place(&mut self, path: PathBuf, options: ReadOptions) {
        let (seed, evaluator) = (self.gallery.fresh_seed(), self.evaluator.clone());
        let work = move |progress: &_| {
            let target = formats::read_target_with(&path, &options)?;
            match_character(&target.cells, seed, DEFAULT_MATCH_GENERATIONS, &evaluator, progress)?
                .scaled_to(&target.cells, target.cell_m)
        };
        self.tasks.spawn(TaskKind::Long, "Breeding toward the place", work, |app, found| {
            app.append_gallery("Match a real place", &found.population);
            app.notices.tell("The closest match comes first");
        });
    }
}
