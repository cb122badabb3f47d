//! The controls that float over the 3D view.

use egui::{Align, Frame, Layout, Rect, ScrollArea, Sense, Ui, UiBuilder};

use super::View3d;
use crate::app::theme::{self, Palette};
use crate::app::viewshed::Viewshed;
use crate::app::widgets::{Button, Slider, Tone, foldout, note, segmented};
use crate::view::scene::CameraMode;

const PANEL_WIDTH: f32 = 236.0;
/// The room kept for the bar above the panel and the caption below it.
const BAR_HEIGHT: f32 = 46.0;
const USUAL_CRUISE_M_PER_S: f32 = 150.0;

/// A card that keeps the pointer from the view under it.
fn card(ui: &mut Ui, rect: Rect, margin: i8, contents: impl FnOnce(&mut Ui)) {
    let mut ui = ui.new_child(
        UiBuilder::new()
            .max_rect(rect)
            .layout(Layout::top_down(Align::Min))
            .sense(Sense::CLICK | Sense::DRAG),
    );
    Frame::new()
        .fill(Palette::of(&ui).panel)
        .corner_radius(theme::CARD_ROUNDING)
        .inner_margin(margin)
        .show(&mut ui, contents);
}

impl View3d {
    pub(super) fn controls_ui(&mut self, ui: &mut Ui, rect: Rect, viewshed: &mut Viewshed) {
        card(ui, rect, 4, |ui| drop(ui.horizontal(|ui| self.bar_ui(ui))));
        if self.panel_open {
            let mut below = rect.shrink2(egui::vec2(0.0, BAR_HEIGHT));
            below.set_width(PANEL_WIDTH);
            card(ui, below, 10, |ui| {
                ScrollArea::vertical()
                    .id_salt("3D settings")
                    .show(ui, |ui| self.panel_ui(ui, viewshed))
                    .inner
            });
        }
    }

    fn bar_ui(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 2.0;
        let modes =
            [(CameraMode::Orbit, "Orbit"), (CameraMode::Walk, "Walk"), (CameraMode::Fly, "Fly")];
        if segmented(ui, 150.0, &mut self.settings.mode, &modes) {
            self.cruise_m_per_s = None;
        }
        let toggle = |ui: &mut Ui, label: &str, on: bool, help: &str| {
            Button::new(label).tone(Tone::chosen_if(on)).show(ui).on_hover_text(help).clicked()
        };
        if toggle(ui, "Cruise", self.cruise_m_per_s.is_some(), "Fly on without end. Drag to steer")
        {
            self.cruise_m_per_s = self.cruise_m_per_s.is_none().then_some(USUAL_CRUISE_M_PER_S);
            self.settings.mode = CameraMode::Fly;
        }
        if toggle(ui, "Home", false, "Back to the view of the whole") {
            (self.settings.mode, self.cruise_m_per_s) = (CameraMode::Orbit, None);
            self.live.reset();
        }
        self.panel_open ^=
            toggle(ui, "Options", self.panel_open, "Sun, new land, line of sight and screenshots");
    }

    fn panel_ui(&mut self, ui: &mut Ui, viewshed: &mut Viewshed) {
        let settings = &mut self.settings;
        Slider::new("Sun direction", 0.0..=360.0)
            .unit("°")
            .help("Clockwise from north")
            .show(ui, &mut settings.lighting.sun_azimuth_degrees);
        Slider::new("Sun height", 0.0..=90.0)
            .unit("°")
            .show(ui, &mut settings.lighting.sun_elevation_degrees);
        Slider::percent("Haze", 0.0..=5.0).show(ui, &mut settings.lighting.haze);
        Slider::percent("Vertical scale", 0.25..=4.0)
            .help("Stretches the picture, not the land")
            .show(ui, &mut settings.vertical_scale);
        foldout(ui, "New land in flight", false, |ui| {
            note(
                ui,
                "These shape land that you have not yet been near. A world itself is never changed.",
            );
            Slider::percent("Height", 0.1..=3.0).show(ui, &mut settings.tuning.height);
            Slider::percent("Roughness", 0.0..=3.0).show(ui, &mut settings.tuning.roughness);
            Slider::percent("Water", -1.0..=1.0).show(ui, &mut settings.tuning.water);
            if let Some(speed) = &mut self.cruise_m_per_s {
                Slider::new("Cruising speed", 10.0..=1500.0).unit(" m/s").show(ui, speed);
            }
        });
        if self.shows_world() {
            foldout(ui, "Line of sight", false, |ui| {
                self.places_observer ^= Button::new("Place observer").wide().show(ui).clicked();
                viewshed.ui(ui);
            });
        }
        foldout(ui, "Screenshot", false, |ui| {
            self.screenshot.ui(ui, self.status.snapshot.as_ref())
        });
        foldout(ui, "Drawing", false, |ui| note(ui, &self.status.figures));
    }
}
