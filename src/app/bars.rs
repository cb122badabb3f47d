//! The bars along the top and the bottom of the window.

use egui::{
    Align, Frame, Label, Layout, Margin, Panel, Rect, RichText, Sense, Ui, UiBuilder, Vec2, vec2,
};

use super::action::{FileAction, ViewContext};
use super::commands::{Command, View};
use super::history::{History, Part};
use super::icons::Icon;
use super::opened::EXAMPLES;
use super::storage::Settings;
use super::theme::{self, Palette};
use super::widgets::{Button, Tone, capitalised, icon_button};
use crate::world::World;

const STEPS: [(View, Icon, &str, &str); 3] = [
    (View::Breed, Icon::BREED, "1  Breed", "Breed kinds of land, and keep the best as ecotopes"),
    (
        View::Paint,
        Icon::BRUSH,
        "2  Paint",
        "Paint a world with ecotopes, and draw rivers, roads and towns",
    ),
    (View::Explore, Icon::CUBE, "3  Explore", "Orbit, walk and fly through the world in 3D"),
];
const STEP_SIZE: Vec2 = vec2(116.0, 32.0);

/// The menus, the three steps, undo, Save and Export.
pub(super) struct TopBar<'a> {
    pub view: View,
    pub history: &'a History,
    pub settings: &'a Settings,
}

impl TopBar<'_> {
    pub(super) fn ui(&self, ui: &mut Ui, context: &mut ViewContext) {
        let palette = Palette::of(ui);
        let frame = Frame::new().fill(palette.panel).inner_margin(Margin::symmetric(14, 0));
        Panel::top("top bar").exact_size(48.0).frame(frame).show(ui, |ui| {
            let bar = ui.max_rect();
            let part = |rect: Rect, layout: Layout| UiBuilder::new().max_rect(rect).layout(layout);
            ui.scope_builder(part(bar, Layout::left_to_right(Align::Center)), |ui| {
                let (mark, _) = ui.allocate_exact_size(Vec2::splat(26.0), Sense::hover());
                ui.painter().rect_filled(mark, 7, theme::HIGHLIGHT);
                Icon::RIDGE.paint(ui.painter(), mark.center(), 19.0, egui::Color32::BLACK);
                ui.label(RichText::new("Landrace").font(theme::bold(16.0)));
                ui.add_space(8.0);
                self.menus_ui(ui, context);
            });
            let middle =
                Rect::from_center_size(bar.center(), vec2(3.0 * STEP_SIZE.x + 8.0, bar.height()));
            ui.scope_builder(part(middle, Layout::left_to_right(Align::Center)), |ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                for (view, icon, label, help) in STEPS {
                    let step = Button::new(label)
                        .icon(icon)
                        .tone(Tone::chosen_if(self.view == view))
                        .sized(STEP_SIZE)
                        .show(ui);
                    if step
                        .on_hover_text(format!("{help} ({})", Command::Show(view).keys(ui)))
                        .clicked()
                    {
                        context.request(Command::Show(view));
                    }
                }
            });
            ui.scope_builder(part(bar, Layout::right_to_left(Align::Center)), |ui| {
                self.actions_ui(ui, context)
            });
        });
    }

    fn actions_ui(&self, ui: &mut Ui, context: &mut ViewContext) {
        let tone = if self.view == View::Breed { Tone::Plain } else { Tone::Primary };
        let export = Button::new("Export").icon(Icon::EXPORT).tone(tone).show(ui);
        if export
            .on_hover_text(format!(
                "Build the world for a game engine or a GIS ({})",
                Command::Export.keys(ui)
            ))
            .clicked()
        {
            context.request(Command::Export);
        }
        let save = Command::SaveShown { rename: false };
        let help = format!("Save the {} ({})", self.view.part().name(), save.keys(ui));
        if Button::new("Save").show(ui).on_hover_text(help).clicked() {
            context.request(save);
        }
        ui.add_space(4.0);
        ui.spacing_mut().item_spacing.x = 2.0;
        for (command, icon, verb, step) in [
            (Command::Redo, Icon::REDO, "Redo", self.history.redo_name()),
            (Command::Undo, Icon::UNDO, "Undo", self.history.undo_name()),
        ] {
            let name =
                step.map_or(verb.into(), |step| format!("{verb}: {step} ({})", command.keys(ui)));
            if icon_button(ui, icon, &name, step.is_some()).clicked() {
                context.request(command);
            }
        }
    }

    fn menus_ui(&self, ui: &mut Ui, context: &mut ViewContext) {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.visuals_mut().widgets.inactive.weak_bg_fill = egui::Color32::TRANSPARENT;
        ui.menu_button("File", |ui| self.file_menu_ui(ui, context));
        ui.menu_button("View", |ui| {
            item_ui(
                ui,
                context,
                if self.settings.light_theme { "Dark theme" } else { "Light theme" },
                Command::SwitchTheme,
            );
            ui.separator();
            ui.weak("Size of text and buttons");
            egui::gui_zoom::zoom_menu_buttons(ui);
        });
        ui.menu_button("Help", |ui| {
            item_ui(ui, context, "Keys and mouse", Command::ListShortcuts);
            ui.weak(concat!("Landrace ", env!("CARGO_PKG_VERSION")));
        });
    }

    fn file_menu_ui(&self, ui: &mut Ui, context: &mut ViewContext) {
        ui.set_min_width(260.0);
        ui.spacing_mut().item_spacing.y = 2.0;
        item_ui(ui, context, "New world…", Command::NewWorld);
        item_ui(ui, context, "Open…", Command::Open);
        ui.add_enabled_ui(!self.settings.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| {
                for path in &self.settings.recent {
                    let name = path.file_name().unwrap_or_default().to_string_lossy();
                    if ui.button(name).on_hover_text(path.to_string_lossy()).clicked() {
                        context.request(FileAction::Open(path.clone()));
                    }
                }
            });
        });
        ui.menu_button("Open an example", |ui| {
            for (name, text) in EXAMPLES {
                if ui.button(*name).clicked() {
                    context.request(FileAction::OpenExample(text));
                }
            }
        });
        ui.separator();
        for part in [Part::World, Part::Gallery] {
            for (rename, suffix) in [(false, ""), (true, " as…")] {
                let command = if part == self.view.part() {
                    Command::SaveShown { rename }
                } else {
                    Command::Save { part, rename }
                };
                item_ui(ui, context, &format!("Save {}{suffix}", part.name()), command);
            }
        }
        ui.separator();
        item_ui(ui, context, "Import real terrain…", Command::ImportTerrain);
        item_ui(ui, context, "Import a painted sketch…", Command::ImportPainting);
        item_ui(ui, context, "Import an ecotope…", Command::ImportEcotope);
        item_ui(ui, context, "Export…", Command::Export);
        ui.separator();
        item_ui(ui, context, "Quit", Command::Quit);
    }
}

fn item_ui(ui: &mut Ui, context: &mut ViewContext, label: &str, command: Command) {
    if ui
        .add(egui::Button::new(label).shortcut_text(command.keys(ui)))
        .accessible_name(label)
        .clicked()
    {
        context.request(command);
    }
}

/// A hint, what is being built, and what is under the pointer.
pub(super) struct StatusBar {
    pub view: View,
    pub inspecting: bool,
    pub has_parents: bool,
    pub breeding_in_place: bool,
    /// The world is still the island that the window opened on.
    pub untouched: bool,
    pub activity: Option<String>,
    pub readout: Option<String>,
}

impl StatusBar {
    pub(super) fn ui(&self, ui: &mut Ui, world: &World) {
        let frame = Frame::new().fill(Palette::of(ui).panel).inner_margin(Margin::symmetric(14, 0));
        let activity = self.activity.as_ref().filter(|_| self.view != View::Breed);
        let readout = self.readout.as_ref().filter(|_| self.view == View::Paint);
        let small = |text: &str| Label::new(RichText::new(text).size(12.0).weak()).truncate();
        Panel::bottom("status bar").exact_size(28.0).frame(frame).show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                readout.iter().for_each(|text| drop(ui.add(small(text))));
                if let Some(stage) = activity {
                    // No spinner: redrawing the window for one would slow the work that it stands for.
                    let stage = if stage.is_empty() { "Building" } else { stage };
                    ui.label(
                        RichText::new(format!("{}…", capitalised(stage)))
                            .size(12.0)
                            .color(Palette::of(ui).accent),
                    );
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(small(self.next_step(world)))
                });
            });
        });
    }

    /// What a newcomer would best do now.
    fn next_step(&self, world: &World) -> &'static str {
        match self.view {
            View::Breed if self.inspecting => {
                "Drag the map to pan and scroll to zoom, or see it from the ground. Click a step of the tree to tune it."
            }
            View::Breed if self.has_parents => {
                "Press Breed for twelve more like it, or keep it as an ecotope to paint with."
            }
            View::Breed => {
                "Click one or two lands you like, then press Breed. Double-click one to breed from it at once."
            }
            View::Paint if self.breeding_in_place => {
                "Click the one you like best, and accept it. Esc leaves the world as it is."
            }
            View::Paint if self.untouched => {
                "Drag over the island to paint. Scroll to zoom; drag with the right button to pan."
            }
            View::Paint if world.rivers.is_empty() && world.towns.is_empty() => {
                "Next, take the River or Town tool. Whatever you draw is kept when the land is rebuilt."
            }
            View::Paint => {
                "See it in 3D with Explore, then Export. Scroll to zoom; drag with the right button to pan."
            }
            View::Explore => "When it looks right, Export builds this same land at any size.",
        }
    }
}
