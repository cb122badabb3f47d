//! Opening, saving and recovering, and asking before unsaved work is put aside.

use std::path::PathBuf;
use std::sync::Arc;

use egui::ViewportCommand;

use super::Designer;
use crate::app::action::{FileAction, Intent, PrimitiveAction};
use crate::app::commands::View;
use crate::app::dialogs::{PathDialog, PathKind, Unsaved};
use crate::app::documents::{Source, file_name};
use crate::app::history::{Part, Work};
use crate::app::opened::Opened;
use crate::app::storage::Abandoned;
use crate::app::tasks::TaskKind;
use crate::formats::PictureKind;
use crate::world::World;

impl Designer {
    pub(super) fn apply_to_file(&mut self, action: FileAction) {
        match action {
            FileAction::Open(path) => self.open(path),
            FileAction::OpenExample(text) => match World::parse(text) {
                Ok(world) => self.receive(Opened::World(Box::new(world), Source::Stock)),
                Err(error) => self.notices.fail(&error),
            },
            FileAction::Proceed(intent) => self.proceed(intent),
            FileAction::CarryOut(intent) => self.carry_out(intent),
            FileAction::Save { part, then } => self.save(part, false, then),
            FileAction::SaveAt { part, path, then } => self.save_at(part, path, then),
            FileAction::Recover(session) => self.recover(session),
            FileAction::DeleteAutosave(session) => {
                self.tasks.spawn(TaskKind::Aside, "Deleting", |_| session.delete(), |_, ()| {})
            }
            FileAction::AskImport(path) => self.ask_import(path, None),
            FileAction::AskImportSketch(path) => self.ask_import(path, Some(PictureKind::Sketch)),
            FileAction::Import(path, options) => self.import(path, options),
            FileAction::Repaint(path, options) => self.repaint(path, options),
            FileAction::Export(export) => self.export(*export),
        }
    }

    pub(super) fn unsaved_parts(&self) -> Vec<Part> {
        self.documents.unsaved_parts(self.work())
    }

    pub(super) fn open(&mut self, path: PathBuf) {
        self.tasks.spawn(TaskKind::File, "Opening", move |_| Opened::read(&path), Self::receive);
    }

    /// Does with a file's contents what suits them, asking first if that would put work aside.
    pub(in crate::app) fn receive(&mut self, opened: Opened) {
        self.proceed(opened.into());
    }

    /// Carries on, once nothing unsaved stands in the way.
    pub(super) fn proceed(&mut self, intent: Intent) {
        let mut at_risk = self.unsaved_parts();
        at_risk.retain(|part| match &intent {
            Intent::Quit => true,
            Intent::Replace(opened) => matches!(
                (&**opened, part),
                (Opened::World(..), Part::World) | (Opened::Gallery(..), Part::Gallery)
            ),
        });
        if at_risk.is_empty() {
            self.carry_out(intent)
        } else {
            self.ask(Unsaved::new(at_risk, intent))
        }
    }

    pub(super) fn carry_out(&mut self, intent: Intent) {
        match intent {
            Intent::Quit => {
                self.leaving = true;
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Intent::Replace(opened) => self.take_in(*opened),
        }
    }

    fn take_in(&mut self, opened: Opened) {
        match opened {
            Opened::World(world, source) => {
                self.start_document(Part::World, source, |work| work.world = Arc::from(world));
                self.show(View::Paint);
            }
            Opened::Gallery(population, source) => {
                self.tasks.cancel(TaskKind::Breed);
                self.gallery.take_set_of(&population);
                self.start_document(Part::Gallery, source, |work| {
                    work.population = Arc::new(population)
                });
                self.show_gallery();
            }
            Opened::Ecotope(ecotope) => {
                self.notices.tell(format!("{} is on your shelf", ecotope.name));
                self.shelve(ecotope.clone());
                self.paint_with(ecotope);
            }
            Opened::Programme(programme) => self.bring_in_parent("From a file", &programme),
            Opened::Species(species) => {
                self.add_to_world("species", species.name.clone(), |world| {
                    world.species.retain(|old| !old.is_called(&species.name));
                    world.species.push(species);
                })
            }
            Opened::Style(style) => self.add_to_world("town style", style.name.clone(), |world| {
                world.styles.retain(|old| old.name != style.name);
                world.styles.push(*style);
            }),
            Opened::Operators(set) => {
                self.notices.tell(format!("Breeding with {} from now on", set.name()));
                self.gallery.use_operators(set);
            }
            Opened::Primitive(primitive) => {
                self.apply_to_primitive(PrimitiveAction::Keep(primitive))
            }
            Opened::Raster(path) => self.ask_import(path, None),
        }
    }

    fn add_to_world(&mut self, what: &str, name: String, add: impl FnOnce(&mut World)) {
        self.run_view(|_, context| {
            let added = context.edit_world("Add from a file", |world| {
                add(world);
                world.validate()
            });
            let told =
                added.map(|()| context.tell(format!("This world now has the {what} {name}")));
            context.report(told);
        });
    }

    fn start_document(&mut self, part: Part, source: Source, replace: impl FnOnce(&mut Work)) {
        if let Source::File(path) = &source {
            self.settings.remember(path);
        }
        let step = if part == Part::World { "Open a world" } else { "Open a gallery" };
        self.history.seal();
        self.history.edit(step, |work| {
            replace(work);
            self.documents.start(work, part, source);
        });
        self.history.seal();
    }

    /// Saves one part, asking where if need be, and then carries on with `then`.
    pub(super) fn save(&mut self, part: Part, rename: bool, then: Option<Intent>) {
        if let Some(path) = self.documents.path(self.work(), part).filter(|_| !rename) {
            return self.save_at(part, path.clone(), then);
        }
        let (title, help, name) = match part {
            Part::World => (
                "Save the world",
                "One file, with its ecotopes inside.",
                file_name(&self.history.world().name, ".toml"),
            ),
            Part::Gallery => {
                ("Save the gallery", "Every generation is saved with it.", "gallery.toml".into())
            }
        };
        let save = move |path| FileAction::SaveAt { part, path, then };
        self.ask_path(PathDialog::new(title, help, PathKind::Write(name), save));
    }

    fn save_at(&mut self, part: Part, path: PathBuf, then: Option<Intent>) {
        let work = self.work().clone();
        let write = move |_: &_| {
            match part {
                Part::World => work.world.save(&path)?,
                Part::Gallery => work.population.save(&path)?,
            }
            Ok((work, path))
        };
        self.history.seal();
        self.tasks.spawn(TaskKind::File, "Saving", write, move |app, (work, path)| {
            app.notices.clear();
            app.notices.tell(format!("Saved {}", path.display()));
            app.settings.remember(&path);
            app.documents.mark_saved(work, part, path);
            then.into_iter().for_each(|intent| app.proceed(intent));
        });
    }

    fn recover(&mut self, session: Abandoned) {
        let read = |_: &_| Ok((session.read()?, session));
        self.tasks.spawn(TaskKind::File, "Recovering", read, |app, (parts, session)| {
            // With nothing to ask about, the work is adopted at once and its old copy can go.
            if app.unsaved_parts().is_empty() {
                app.storage.take_over(session);
            }
            parts.into_iter().for_each(|opened| app.receive(opened));
        });
    }
}
