//! Keeping, editing and sharing ecotopes.

use std::sync::Arc;

use super::Designer;
use crate::app::action::{Action, EcotopeAction, Pick};
use crate::app::commands::View;
use crate::app::dialogs::{EcotopeDialog, PICTURES, PathDialog, PathKind};
use crate::app::documents::{Source, file_name, numbered};
use crate::app::ecotope_editor::paint_colours;
use crate::app::opened::Opened;
use crate::app::tasks::TaskKind;
use crate::formats::look_from_photograph;
use crate::view::scene::Subject;
use crate::world::{Ecotope, World};

impl Designer {
    pub(super) fn apply_to_ecotope(&mut self, action: EcotopeAction) {
        match action {
            EcotopeAction::AskKeep(pick) => {
                self.with_kept(pick, |app, ecotope| app.ask(EcotopeDialog::new(ecotope)))
            }
            EcotopeAction::AskExportLand(pick) => self.ask_export_land(pick),
            EcotopeAction::StartWorld(pick) => self.with_kept(pick, |app, ecotope| {
                app.receive(Opened::World(
                    Box::new(World::of_ecotope(ecotope)),
                    Source::Unsaved(None),
                ))
            }),
            EcotopeAction::FlyOver(pick) => self.with_kept(pick, |app, ecotope| {
                let name = ecotope.programme.scenery().name().into();
                app.apply(Action::FlyOver { name, subject: Subject::Ecotope(ecotope) })
            }),
            EcotopeAction::AskPhotograph(look, answer) => self.ask_path(PathDialog::new(
                "Take a look from a photograph",
                "A picture of land, from the ground or from the air. The sky is left out.",
                PathKind::Read(PICTURES),
                move |path| EcotopeAction::ReadPhotograph(path, look, answer),
            )),
            EcotopeAction::ReadPhotograph(path, look, answer) => {
                let work = move |_: &_| look_from_photograph(&path, look);
                // Whoever asked may have been closed since.
                self.tasks.spawn(TaskKind::File, "Reading the photograph", work, move |_, look| {
                    _ = answer.send(look)
                });
            }
            EcotopeAction::AskEdit(ecotope) => {
                self.map.edit(ecotope);
                self.show(View::Paint);
            }
            EcotopeAction::Shelve(ecotope) => self.shelve(ecotope),
            EcotopeAction::Change { old, new } => self.change_ecotope(&old, new),
            EcotopeAction::TakeOffShelf(ecotope) => {
                self.history.edit("Take off the shelf", |work| {
                    Arc::make_mut(&mut work.shelf).retain(|kept| *kept != ecotope)
                })
            }
            EcotopeAction::PaintWith(ecotope) => self.paint_with(ecotope),
            EcotopeAction::Import(path) => {
                let work = move |_: &_| Ecotope::load(path).map(Opened::Ecotope);
                self.tasks.spawn(TaskKind::File, "Opening", work, Self::receive);
            }
            EcotopeAction::AskExport(ecotope) => self.ask_path(PathDialog::new(
                "Export the ecotope",
                "A small file that works in any world.",
                PathKind::Write(file_name(&ecotope.name, ".ecotope.toml")),
                move |path| EcotopeAction::Export(ecotope, path),
            )),
            EcotopeAction::Export(ecotope, path) => {
                let news = format!("Saved {}", path.display());
                let work = move |_: &_| ecotope.save(path);
                self.tasks.spawn(TaskKind::File, "Saving", work, |app, ()| app.notices.tell(news));
            }
        }
    }

    /// Makes the ecotope that keeping a thumbnail offers, and goes on with it.
    pub(super) fn with_kept(&mut self, pick: Pick, then: fn(&mut Self, Ecotope)) {
        let shelf = self.work().shelf.clone();
        let work = move |_: &_| Ok(set_apart(pick.ecotope(), &shelf));
        self.tasks.spawn(TaskKind::File, "Keeping", work, then);
    }

    pub(super) fn paint_with(&mut self, ecotope: Ecotope) {
        self.map.set_paint(ecotope);
        self.map.take_up_brush();
        self.show(View::Paint);
    }

    pub(super) fn shelve(&mut self, ecotope: Ecotope) {
        if !self.work().shelf.contains(&ecotope) {
            self.history.seal();
            self.history.edit("Keep an ecotope", |work| {
                Arc::make_mut(&mut work.shelf).push(ecotope.clone())
            });
        }
        self.map.set_paint(ecotope);
    }

    /// One that was not on the shelf joins it.
    fn change_ecotope(&mut self, old: &Ecotope, new: Ecotope) {
        let mut world = World::clone(&self.work().world);
        world
            .legend
            .iter_mut()
            .filter(|entry| entry.ecotope == *old)
            .for_each(|entry| entry.ecotope.clone_from(&new));
        self.history.edit("Edit an ecotope", |work| {
            let shelf = Arc::make_mut(&mut work.shelf);
            match shelf.iter_mut().find(|kept| *kept == old) {
                Some(kept) => kept.clone_from(&new),
                None => shelf.push(new.clone()),
            }
            if world != *work.world {
                work.world = Arc::new(world);
            }
        });
        self.map.set_paint(new);
    }
}

/// With a name and a paint colour that nothing on the shelf has.
fn set_apart(mut ecotope: Ecotope, shelf: &[Ecotope]) -> Ecotope {
    let name = numbered(&ecotope.name).find(|name| shelf.iter().all(|kept| kept.name != *name));
    ecotope.name = name.unwrap_or_default();
    let distance = |colour: &[u8; 3]| {
        let gap = |channel: usize| u32::from(colour[channel].abs_diff(ecotope.colour[channel]));
        (0..3).map(|channel| gap(channel).pow(2)).sum::<u32>()
    };
    let is_free = |colour: &[u8; 3]| shelf.iter().all(|kept| kept.colour != *colour);
    let free = paint_colours().chain([ecotope.colour]).filter(is_free);
    ecotope.colour = free.min_by_key(distance).unwrap_or(ecotope.colour);
    ecotope
}
