//! Editing a look: by name, from a photograph, or swatch by swatch.

use std::sync::mpsc::{Receiver, Sender, channel};

use egui::ecolor::HsvaGamma;
use egui::{Ui, vec2};

use super::action::{EcotopeAction, ViewContext};
use super::icons::Icon;
use super::theme;
use super::widgets::{self, Button, Slider};
use crate::breed::look_presets;
use crate::programme::Look;

pub(super) struct LookEditor {
    /// A look comes back this way once its photograph has been read.
    photographed: (Sender<Look>, Receiver<Look>),
}

impl Default for LookEditor {
    fn default() -> Self {
        Self { photographed: channel() }
    }
}

impl LookEditor {
    /// Gives the new look, if there is one.
    pub(super) fn ui(&self, ui: &mut Ui, old: Look, context: &mut ViewContext) -> Option<Look> {
        let mut look = self.photographed.1.try_recv().unwrap_or(old);
        let presets = look_presets();
        let recoloured = |preset: &Look| old.recoloured(preset);
        let current = presets.iter().find(|preset| recoloured(&preset.look) == look);
        let mut name = current.map_or("Its own".into(), |preset| preset.name.clone());
        let names: Vec<String> = presets.iter().map(|preset| preset.name.clone()).collect();
        if widgets::choice(ui, "Like", &mut name, &names) {
            look = presets
                .iter()
                .find(|preset| preset.name == name)
                .map_or(look, |preset| recoloured(&preset.look));
        }
        let photograph = Button::new("From a photograph…").icon(Icon::IMPORT).wide().show(ui);
        if photograph.on_hover_text("Takes its colours, its woods and its snow").clicked() {
            context.request(EcotopeAction::AskPhotograph(look, self.photographed.0.clone()));
        }
        widgets::labelled(ui, "Low to high", |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for (step, colour) in look.ground.iter_mut().enumerate() {
                swatch(ui, &format!("Ground colour {}", step + 1), colour);
            }
        });
        widgets::labelled(ui, "Rock", |ui| {
            swatch(ui, "Rock colour", &mut look.rock);
            ui.add_space(8.0);
            ui.weak("Woods");
            swatch(ui, "Colour of woods", &mut look.foliage);
        });
        Slider::percent("Trees", 0.0..=1.0).show(ui, &mut look.tree_cover);
        Slider::percent("Moisture", 0.0..=1.0)
            .help("From desert to swamp")
            .show(ui, &mut look.moisture);
        Slider::percent("Snow line", 0.0..=1.0)
            .help("As a share of the height. At 100% there is no snow")
            .show(ui, &mut look.snow_line);
        let mut degrees = look.bare_slope.atan().to_degrees();
        if Slider::new("Bare rock from", 10.0..=75.0).unit("°").show(ui, &mut degrees) {
            look.bare_slope = degrees.to_radians().tan();
        }
        Slider::percent("Strata", 0.0..=1.0)
            .help("How strongly the rock is striped")
            .show(ui, &mut look.strata);
        (look != old).then_some(look)
    }
}

/// The controls that an ecotope shares with the look that it was bred in.
pub(super) fn rock_ui(ui: &mut Ui, detail: &mut f32, hardness: &mut f32) {
    Slider::percent("Detail", 0.0..=1.0)
        .help("Gullies, scree, banks, ripples or craters that are too small for the picture. At 0% there are none")
        .show(ui, detail);
    Slider::percent("Hardness", 0.0..=1.0)
        .help("Soft ground rounds and rills; hard rock keeps its cliffs and ledges")
        .show(ui, hardness);
}

/// A colour that opens a picker. Gives whether it changed.
pub(super) fn swatch(ui: &mut Ui, name: &str, colour: &mut [u8; 3]) -> bool {
    let button = egui::Button::new("").fill(theme::colour(*colour)).min_size(vec2(27.0, 22.0));
    let button = ui.add(button).accessible_name(name).on_hover_text(name);
    let picker =
        egui::Popup::menu(&button).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    picker.show(|ui| picker_ui(ui, button.id, colour)).is_some_and(|shown| shown.inner)
}

fn picker_ui(ui: &mut Ui, id: egui::Id, colour: &mut [u8; 3]) -> bool {
    let bytes = |shade: HsvaGamma| egui::ecolor::Hsva::from(shade).to_srgb();
    // Kept from frame to frame, because grey and black have no hue to come back to.
    let kept = ui.data(|data| data.get_temp(id)).filter(|&shade| bytes(shade) == *colour);
    let mut shade = kept.unwrap_or_else(|| theme::colour(*colour).into());
    ui.set_width(200.0);
    let changed = Slider::percent("Hue", 0.0..=1.0).show(ui, &mut shade.h)
        | Slider::percent("Saturation", 0.0..=1.0).show(ui, &mut shade.s)
        | Slider::percent("Brightness", 0.0..=1.0).show(ui, &mut shade.v);
    if changed {
        *colour = bytes(shade);
        ui.data_mut(|data| data.insert_temp(id, shade));
    }
    changed
}
