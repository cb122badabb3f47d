//! What the menus and the keyboard can ask for, declared once.

use egui::{Key, KeyboardShortcut, Modifiers, Ui};

use super::Designer;
use super::designer::View;
use super::files::{Intent, Part};

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    NewWorld,
    Open,
    /// Whichever of the world and the gallery is on screen.
    SaveShown {
        rename: bool,
    },
    Save {
        part: Part,
        rename: bool,
    },
    ImportTerrain,
    ImportPainting,
    ImportEcotope,
    Export,
    Quit,
    Undo,
    Redo,
    Show(View),
    SwitchTheme,
    ListShortcuts,
}

/// Those with Shift come first, because a shortcut also answers to extra modifiers.
pub(super) const SHORTCUTS: [(Command, Modifiers, Key, &str); 13] = [
    (Command::SaveShown { rename: true }, SHIFTED, Key::S, "Save as"),
    (Command::Redo, SHIFTED, Key::Z, "Redo"),
    (Command::Redo, Modifiers::COMMAND, Key::Y, "Redo"),
    (Command::Undo, Modifiers::COMMAND, Key::Z, "Undo"),
    (Command::SaveShown { rename: false }, Modifiers::COMMAND, Key::S, "Save"),
    (Command::Open, Modifiers::COMMAND, Key::O, "Open"),
    (Command::NewWorld, Modifiers::COMMAND, Key::N, "New world"),
    (Command::Export, Modifiers::COMMAND, Key::E, "Export"),
    (Command::Show(View::Breed), Modifiers::COMMAND, Key::Num1, "Breed"),
    (Command::Show(View::Paint), Modifiers::COMMAND, Key::Num2, "Paint"),
    (Command::Show(View::Explore), Modifiers::COMMAND, Key::Num3, "Explore in 3D"),
    (Command::ListShortcuts, Modifiers::NONE, Key::F1, "This list"),
    (Command::Quit, Modifiers::COMMAND, Key::Q, "Quit"),
];

impl Command {
    /// Its keys as this platform writes them; empty if it has none.
    pub(super) fn keys(self, ui: &Ui) -> String {
        let shortcut = SHORTCUTS.into_iter().find(|(command, ..)| *command == self);
        shortcut.map_or(String::new(), |(_, modifiers, key, _)| {
            ui.ctx().format_shortcut(&KeyboardShortcut::new(modifiers, key))
        })
    }
}

/// Whether `key` was just pressed alone, and was meant for the view and not a field, menu or dialog.
pub(super) fn plain_key(ui: &Ui, key: Key) -> bool {
    let ctx = ui.ctx();
    let pressed = |event: &egui::Event| matches!(event, egui::Event::Key { key: which, pressed: true, modifiers, .. } if *which == key && !modifiers.command && !modifiers.alt);
    // A control with the focus takes Enter; a field that has just lost it has used its last key.
    let taken = ctx.text_edit_focused()
        || (key == Key::Enter && ctx.egui_wants_keyboard_input())
        || ctx.data(|data| data.get_temp(was_typing())).unwrap_or(false);
    ui.input(|input| input.events.iter().any(pressed))
        && !taken
        && !ctx.any_popup_open()
        && ctx.memory(|memory| memory.top_modal_layer().is_none())
}

fn was_typing() -> egui::Id {
    egui::Id::unique("was typing")
}

impl Designer {
    pub(super) fn follow_shortcuts(&mut self, ui: &Ui) {
        let typing = ui.ctx().text_edit_focused();
        ui.data_mut(|data| data.insert_temp(was_typing(), typing));
        if !self.dialogs.is_empty() || self.blocking_task().is_some() {
            return;
        }
        for (command, modifiers, key, _) in SHORTCUTS {
            let is_the_fields = typing && matches!(command, Command::Undo | Command::Redo);
            if !is_the_fields && ui.input_mut(|input| input.consume_key(modifiers, key)) {
                self.obey(command);
            }
        }
    }

    pub(super) fn obey(&mut self, command: Command) {
        match command {
            Command::NewWorld => self.ask_new_world(),
            Command::Open => self.ask_open(),
            Command::SaveShown { rename } => self.save(self.shown_part(), rename, None),
            Command::Save { part, rename } => self.save(part, rename, None),
            Command::ImportTerrain => self.ask_terrain(),
            Command::ImportPainting => self.ask_painting(),
            Command::ImportEcotope => self.ask_ecotope(),
            Command::Export => self.ask_export(),
            Command::Quit => self.proceed(Intent::Quit),
            Command::Undo | Command::Redo => self.travel(command == Command::Undo),
            Command::Show(view) => self.show(view),
            Command::SwitchTheme => {
                self.settings.light_theme ^= true;
                self.apply_theme();
            }
            Command::ListShortcuts => self.list_shortcuts(),
        }
    }

    pub(super) fn shown_part(&self) -> Part {
        if self.view == View::Breed { Part::Gallery } else { Part::World }
    }

    /// Undoes or redoes, and says so when the change is not on screen.
    fn travel(&mut self, back: bool) {
        let Some(name) = (if back { self.history.undo_name() } else { self.history.redo_name() })
        else {
            return;
        };
        let before = self.work().clone();
        self.cancel_breeding();
        self.map.sketcher.let_go();
        if back {
            self.history.undo()
        } else {
            self.history.redo()
        }
        if self.work().same_part(&before, self.shown_part()) {
            self.notices.tell(format!("{}: {name}", if back { "Undone" } else { "Redone" }));
        }
    }
}
