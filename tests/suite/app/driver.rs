//! The real app in a window with no screen.

use std::path::Path;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, Pos2, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable, by};
use egui_kittest::{Harness, HarnessBuilder, Node};
use landrace::app::{Designer, Launch, Work};
use landrace::eval::Device;
use landrace::world::Point;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(300);
/// Between a world that is shown whole and the edge of its view.
const MAP_MARGIN: f32 = 16.0;

pub struct Driver {
    pub harness: Harness<'static, Designer>,
}

impl Driver {
    pub fn start(home: &Path) -> Self {
        Self::build(Harness::builder(), home, Device::Cpu)
    }

    /// With a graphics device, so that the window can be photographed.
    pub fn start_rendering(home: &Path, device: Device) -> Self {
        Self::build(Harness::builder().wgpu(), home, device)
    }

    fn build(builder: HarnessBuilder<Designer>, home: &Path, device: Device) -> Self {
        let launch = Launch { home: home.into(), seed: 1, device };
        let builder = builder.with_size(vec2(1280.0, 720.0));
        let mut driver =
            Self { harness: builder.build_eframe(|creation| Designer::new(creation, launch)) };
        driver.settle();
        driver
    }

    pub fn work(&self) -> &Work {
        self.harness.state().work()
    }

    pub fn wait_until(&mut self, what: &str, done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        self.harness.step();
        while !done(self) {
            assert!(start.elapsed() < PATIENCE, "it never came about that {what}");
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
    }

    /// Lets what was asked for finish, and any new dialog find its place.
    pub fn settle(&mut self) {
        self.wait_until("the work finished", |app| !app.harness.state().is_working());
        self.harness.run_steps(3);
    }

    /// The control with this label; of several, the one on top.
    pub fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        let mut controls = self
            .harness
            .query_all_by_label(label)
            .filter(|node| node.accesskit_node().role() != Role::Label);
        controls
            .next_back()
            .unwrap_or_else(|| panic!("there is no `{label}` among {:?}", self.words()))
    }

    /// Every label and text in the window.
    pub fn words(&self) -> Vec<String> {
        let nodes = self.harness.query_all(by().predicate(|_| true));
        nodes.filter_map(|node| node.accesskit_node().label().or(node.value())).collect()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.words().iter().any(|words| words.contains(text))
    }

    pub fn hover(&mut self, label: &str) {
        self.node(label).hover();
        self.harness.run_steps(2);
    }

    pub fn click_without_waiting(&mut self, label: &str) {
        self.node(label).click();
        self.harness.run_steps(3);
    }

    pub fn click(&mut self, label: &str) {
        self.node(label).click();
        self.settle();
    }

    /// For a control that a low window leaves out of sight.
    pub fn scroll_and_click(&mut self, label: &str) {
        self.node(label).scroll_to_me();
        self.harness.run_steps(30);
        self.click(label);
    }

    pub fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    /// Presses a key with Ctrl or Cmd.
    pub fn command(&mut self, key: Key) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, key);
        self.settle();
    }

    /// Replaces the text of a field.
    pub fn type_into(&mut self, label: &str, text: &str) {
        self.node(label).focus();
        self.harness.step();
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.into()));
        self.settle();
    }

    pub fn set_number(&mut self, label: &str, number: &str) {
        self.type_into(label, number);
        self.press(Key::Enter);
    }

    /// Answers the file dialog.
    pub fn give_path(&mut self, path: &Path, button: &str) {
        self.type_into("Path", path.to_str().unwrap());
        self.click(button);
    }

    /// Presses at the first position and lets go at the last; one position is a click.
    pub fn drag(&mut self, positions: &[Pos2]) {
        self.harness.hover_at(positions[0]);
        self.harness.drag_at(positions[0]);
        positions[1..].iter().for_each(|&position| self.harness.hover_at(position));
        self.harness.drop_at(positions[positions.len() - 1]);
        self.settle();
    }

    /// As [`drag`](Self::drag), through places of a square world that is shown whole.
    pub fn drag_on_map(&mut self, places: &[Point]) {
        let (view, side_m) = (self.node("Map").rect(), self.work().world.size_m[0]);
        let side = view.size().min_elem() - 2.0 * MAP_MARGIN;
        let on_screen = |place: &Point| {
            view.center()
                + side * egui::Vec2::from(place.map(|metres| (metres / side_m - 0.5) as f32))
        };
        self.drag(&places.iter().map(on_screen).collect::<Vec<_>>());
    }
}
