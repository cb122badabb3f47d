//! Seeded random clicks, drags, keys and typing, after which undo must bring back the start.

use std::collections::BTreeSet;
use std::path::Path;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable, by};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::driver::Driver;

/// The full run, which takes some minutes and must reach every part of the window.
const SOAK_ACTIONS: u64 = 10_000;
const USUAL_ACTIONS: u64 = 800;
/// These would end the test, open the system's dialog, or write outside the test's folder.
const LEFT_ALONE: [&str; 3] = ["Quit", "Browse…", "Save screenshot"];
const KEYS: &str = "1 2 3 4 5 6 7 8 9 Q W E R A S D F K I P X L V B G M T C H O N U Z Y J Enter Enter Escape Delete Home [ ] F1";
const COMMAND_KEYS: &str = "Z Z Z Y S O N E 1 1 2 2 2 2 3";
const TEXTS: [&str; 10] =
    ["", "0", "-1", "37", "1e30", "NaN", "Côte d'Azur", "../\"x\"", "hills(", "sea(massif(1))"];

struct Control {
    label: String,
    role: Role,
    rect: Rect,
}

struct Monkey<'a> {
    app: Driver,
    random: ChaCha8Rng,
    folder: &'a Path,
    /// The labels of the controls that have been used.
    used: BTreeSet<String>,
}

impl Monkey<'_> {
    /// What can be reached now: under an open dialog or menu, that alone.
    fn controls(&self) -> Vec<Control> {
        let (harness, ctx) = (&self.app.harness, &self.app.harness.ctx);
        let modal = ctx.memory(|memory| memory.top_modal_layer()).filter(|_| !ctx.any_popup_open());
        let mut controls = Vec::new();
        for node in harness.query_all(by().predicate(|_| true)) {
            let access = node.accesskit_node();
            let (role, label) =
                (access.role(), access.label().or(access.value()).unwrap_or_default());
            assert!(!label.contains("fault of its own"), "background work panicked: {label}");
            if (egui::accessibility::is_input(role) || role == Role::Canvas)
                && !access.is_disabled()
                && access.bounding_box().is_some()
            {
                controls.push(Control { label, role, rect: node.rect() });
            }
        }
        let layer = |control: &Control| ctx.layer_id_at(control.rect.center());
        let is_reachable = |control: &Control| match modal {
            Some(modal) => {
                layer(control) == Some(modal)
                    && ctx
                        .memory(|memory| memory.area_rect(modal.id))
                        .is_some_and(|area| area.contains_rect(control.rect))
            }
            None => {
                !ctx.any_popup_open()
                    || layer(control).is_some_and(|layer| layer.order == egui::Order::Foreground)
            }
        };
        controls.retain(is_reachable);
        controls
    }

    fn act(&mut self) {
        let controls = self.controls();
        let has = |label: &str| controls.iter().any(|control| control.label == label);
        let canvas = controls
            .iter()
            .find(|control| control.role == Role::Canvas)
            .map(|control| control.rect);
        let is_safe = |place: Pos2| {
            !controls.iter().any(|control| {
                LEFT_ALONE.contains(&control.label.as_str())
                    && control.rect.expand(8.0).contains(place)
            })
        };
        if has("Path") || has("Export now") {
            return self.answer_with_a_path(has("Export now"));
        }
        let roll = self.random.random_range(0..100);
        let Some(control) = controls.choose(&mut self.random).filter(|_| roll >= 20) else {
            return self.press_a_key(roll < 6);
        };
        let rect = canvas.filter(|_| roll < 45).unwrap_or(control.rect);
        let place = self.place_in(rect.shrink2(rect.size() * 0.1));
        if !is_safe(place) {
            return self.press_a_key(false);
        }
        self.used.insert(control.label.clone());
        let harness = &self.app.harness;
        harness.hover_at(place);
        if rect != control.rect && roll < 23 {
            harness.event(Event::Zoom(self.random.random_range(0.3..3.0)));
            return;
        }
        let button = if roll % 20 == 3 { PointerButton::Secondary } else { PointerButton::Primary };
        let event = |pos, pressed| Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        };
        harness.event(event(place, true));
        let mut end = place;
        if rect != control.rect || control.role == Role::Slider {
            for _ in 0..self.random.random_range(0..4) {
                end += vec2(
                    self.random.random_range(-70.0..70.0),
                    self.random.random_range(-70.0..70.0),
                );
                harness.hover_at(end);
            }
        }
        harness.event(event(end, false));
        if rect == control.rect
            && matches!(control.role, Role::TextInput | Role::MultilineTextInput | Role::SpinButton)
        {
            harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
            harness.event(Event::Text((*TEXTS.choose(&mut self.random).unwrap()).into()));
        }
    }

    fn place_in(&mut self, rect: Rect) -> Pos2 {
        rect.min + rect.size() * vec2(self.random.random(), self.random.random())
    }

    fn press_a_key(&mut self, with_command: bool) {
        let (names, modifiers) =
            if with_command { (COMMAND_KEYS, Modifiers::COMMAND) } else { (KEYS, Modifiers::NONE) };
        let name = *names.split(' ').collect::<Vec<_>>().choose(&mut self.random).unwrap();
        self.app.harness.key_press_modifiers(modifiers, Key::from_name(name).unwrap());
    }

    /// Paths are never left to chance, so that every file stays in the test's folder.
    fn answer_with_a_path(&mut self, exporting: bool) {
        if exporting {
            self.app.type_into("Folder", self.folder.join("export").to_str().unwrap());
            self.app.type_into("Samples", "65");
        }
        if exporting && self.random.random_bool(0.1) {
            return self.app.harness.key_press(Key::Enter);
        }
        if exporting || self.random.random_bool(0.3) {
            return self.app.harness.key_press(Key::Escape);
        }
        let name = ["a.toml", "b.toml", "c.toml"].choose(&mut self.random).unwrap();
        self.app.type_into("Path", self.folder.join(name).to_str().unwrap());
        self.app.harness.key_press(Key::Enter);
    }
}

/// `LANDRACE_UI_ACTIONS=10000` makes the full run, and `LANDRACE_UI_SEED` another one.
#[test]
fn random_actions_can_all_be_undone() {
    let setting = |name: &str, usual: u64| {
        std::env::var(name).map_or(usual, |text| text.parse().expect("a whole number"))
    };
    let (actions, seed) =
        (setting("LANDRACE_UI_ACTIONS", USUAL_ACTIONS), setting("LANDRACE_UI_SEED", 0));
    let folder = tempfile::tempdir().unwrap();
    let app = Driver::start(&folder.path().join("home"));
    let start = app.work().clone();
    let mut monkey = Monkey {
        app,
        random: ChaCha8Rng::seed_from_u64(seed),
        folder: folder.path(),
        used: BTreeSet::new(),
    };
    for count in 0..actions {
        if count % 1000 == 0 {
            println!("{count} actions");
        }
        monkey.act();
        monkey.app.wait_until("the work finished", |app| !app.harness.state().is_working());
        // A dialog or menu takes two frames to find its place.
        let ctx = &monkey.app.harness.ctx;
        let opening = ctx.any_popup_open()
            || ctx.has_requested_repaint()
            || ctx.memory(|memory| memory.top_modal_layer().is_some());
        monkey.app.harness.run_steps(2 * usize::from(opening));
    }
    for label in [
        "Breed",
        "Keep as ecotope",
        "River tool",
        "Town tool",
        "Stamp tool",
        "Region tool",
        "Sculpt tool",
        "Lock tool",
        "Breed in place",
        "Both",
        "Winter",
        "3D view",
        "Lineage",
        "Simplify",
    ] {
        assert!(
            actions < SOAK_ACTIONS || monkey.used.contains(label),
            "the actions never reached `{label}`"
        );
    }

    let mut app = monkey.app;
    (0..6).for_each(|_| app.press(Key::Escape));
    assert_ne!(*app.work(), start);
    let mut steps = 0;
    while app.harness.state().can_undo() {
        app.harness.key_press_modifiers(Modifiers::COMMAND, Key::Z);
        app.harness.step();
        steps += 1;
        assert!(steps < 2 * actions, "undo never reaches the start");
    }
    println!("{} controls were used, and {steps} steps undone", monkey.used.len());
    assert_eq!(*app.work(), start);
}
