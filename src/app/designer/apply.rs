//! Carrying out actions and commands.

use super::Designer;
use crate::app::action::{Action, EcotopeAction, FileAction, Intent};
use crate::app::commands::{Command, View};
use crate::app::dialogs::{
    Dialog, NewWorld, PICTURES, PathDialog, PathKind, RASTERS, Shortcuts, TOML,
};
use crate::app::map;
use crate::app::tasks::TaskKind;

impl Designer {
    pub(super) fn apply(&mut self, action: Action) {
        match action {
            Action::Command(command) => self.run_command(command),
            Action::Breed(action) => self.apply_to_gallery(action),
            Action::Ecotope(action) => self.apply_to_ecotope(action),
            Action::Primitive(action) => self.apply_to_primitive(action),
            Action::Stamp(action) => self.apply_to_stamp(action),
            Action::World(action) => self.apply_to_world(action),
            Action::File(action) => self.apply_to_file(action),
            Action::SetWorld { step, world } => self.history.edit(step, |work| work.world = world),
            Action::EndStep => self.history.seal(),
            Action::FlyOver { name, subject } => {
                self.view3d.fly_over(name, subject);
                self.view = View::Explore;
            }
            Action::Tell(news) => self.notices.tell(news),
            Action::Fail(error) => self.notices.fail(&error),
        }
    }

    pub(super) fn run_command(&mut self, command: Command) {
        match command {
            Command::NewWorld => self.ask(NewWorld::default()),
            Command::Open => self.ask_path(PathDialog::new(
                "Open",
                "A world, a gallery, an ecotope or a programme; or your own species, town style, primitive or operator set.",
                PathKind::Read(&["toml", "txt"]),
                FileAction::Open,
            )),
            Command::SaveShown { rename } => self.save(self.view.part(), rename, None),
            Command::Save { part, rename } => self.save(part, rename, None),
            Command::ImportTerrain => self.ask_path(PathDialog::new(
                "Import real terrain",
                "A height map from a GIS, a game engine or a paint program, or a folder of tiles.",
                PathKind::ReadFileOrFolder(RASTERS),
                FileAction::AskImport,
            )),
            Command::ImportPainting => self.ask_path(PathDialog::new(
                "Import a painted sketch",
                "A picture of blue sea, green land and brown hills, or one in your ecotopes' colours.",
                PathKind::Read(PICTURES),
                FileAction::AskImportSketch,
            )),
            Command::ImportEcotope => self.ask_path(PathDialog::new(
                "Import an ecotope",
                "It joins your shelf, for every world.",
                PathKind::Read(TOML),
                EcotopeAction::Import,
            )),
            Command::Export => self.ask_export(),
            Command::Quit => self.proceed(Intent::Quit),
            Command::Undo | Command::Redo => self.undo_or_redo(command == Command::Undo),
            Command::Show(view) => self.show(view),
            Command::SwitchTheme => {
                self.settings.light_theme ^= true;
                self.apply_theme();
            }
            Command::ListShortcuts => self.ask(Shortcuts { tools: map::tool_keys() }),
        }
    }

    pub(super) fn ask(&mut self, dialog: impl Dialog + 'static) {
        self.dialogs.open(dialog);
        self.ctx.request_repaint();
    }

    pub(super) fn ask_path(&mut self, dialog: PathDialog) {
        self.ask(dialog.starting_in(&self.settings.folder()));
    }

    pub(super) fn apply_theme(&self) {
        self.ctx.set_theme(if self.settings.light_theme {
            egui::Theme::Light
        } else {
            egui::Theme::Dark
        });
    }

    pub(super) fn show(&mut self, view: View) {
        if view != View::Breed {
            self.view3d.return_to_world(self.map.landscape());
        }
        if let (View::Paint, View::Explore, Some(place)) = (self.view, view, self.map.focus()) {
            self.view3d.look_at(place);
        }
        if (self.view, view) == (View::Breed, View::Breed) {
            self.inspector = None;
        }
        self.view = view;
    }

    /// Says what was done when the change is not on screen.
    fn undo_or_redo(&mut self, back: bool) {
        let Some(name) = (if back { self.history.undo_name() } else { self.history.redo_name() })
        else {
            return;
        };
        let before = self.work().clone();
        self.tasks.cancel(TaskKind::Breed);
        self.map.let_go();
        if back {
            self.history.undo()
        } else {
            self.history.redo()
        }
        if self.work().same_part(&before, self.view.part()) {
            self.notices.tell(format!("{}: {name}", if back { "Undone" } else { "Redone" }));
        }
    }
}
