//! The controls of one ecotope.

use egui::ecolor::HsvaGamma;
use egui::{Ui, Vec2, vec2};

use super::action::ViewContext;
use super::look::{LookEditor, rock_ui, swatch};
use super::theme;
use super::widgets::{self, Button, Slider, choice};
use crate::world::{Ecotope, Material, Season};

const HUES: usize = 12;
const NO_MATERIAL: &str = "nothing special";

#[derive(Default)]
pub(super) struct EcotopeEditor {
    look: LookEditor,
    /// The name typed for a material of the ecotope's own.
    new_material: String,
    /// Puts the cursor in the name at the next frame.
    pub asks_name: bool,
}

impl EcotopeEditor {
    pub(super) fn ui(&mut self, ui: &mut Ui, ecotope: &mut Ecotope, context: &mut ViewContext) {
        let name = widgets::text_field(ui, "Name", &mut ecotope.name);
        if std::mem::take(&mut self.asks_name) {
            widgets::focus_and_select(ui, &name, 0..ecotope.name.chars().count());
        }
        egui::Sides::new().height(24.0).show(
            ui,
            |ui| ui.weak("Paint colour"),
            |ui| colour_ui(ui, &mut ecotope.colour),
        );
        let usual_border_m = ecotope.usual_border_m();
        widgets::elevation_ui(ui, &mut ecotope.elevation_m);
        Slider::metres("Width of this picture", 200.0..=30_000.0)
            .help("How large its landforms are on the map")
            .show(ui, &mut ecotope.frame_m);
        widgets::foldout(ui, "Look", false, |ui| {
            self.look
                .ui(ui, ecotope.look(), context)
                .into_iter()
                .for_each(|look| ecotope.set_look(look));
        });
        widgets::foldout(ui, "Erosion", false, |ui| {
            Slider::percent("Age", 0.0..=1.0)
                .help("How deeply the shapes in this picture are worn. At 0% they stay as you bred them")
                .show(ui, &mut ecotope.erosion);
            rock_ui(ui, &mut ecotope.detail, &mut ecotope.hardness);
            Slider::percent("Sediment", 0.0..=1.0)
                .help("How much stays behind as scree, fans and valley floors")
                .show(ui, &mut ecotope.sediment);
            Slider::metres("Border", 20.0..=4000.0)
                .help("The width over which it gives way to its neighbours")
                .show_optional(ui, "Set the border myself", &mut ecotope.border_m, usual_border_m);
        });
        widgets::foldout(ui, "Ground", false, |ui| {
            Slider::metres("Small bumps", 0.0..=20.0)
                .decimals(1)
                .show(ui, &mut ecotope.variation_m);
            Slider::percent("Roughness", 0.0..=1.0)
                .help("How jagged the small bumps are")
                .show(ui, &mut ecotope.roughness);
            self.materials_ui(ui, ecotope, context);
        });
    }

    fn materials_ui(&mut self, ui: &mut Ui, ecotope: &mut Ecotope, context: &ViewContext) {
        let world = context.world();
        let shared = world
            .materials
            .iter()
            .filter(|shared| !ecotope.own_materials.iter().any(|own| own.is_called(&shared.name)));
        let offered = ecotope
            .own_materials
            .iter()
            .chain(shared.clone())
            .chain(world.edition.catalogue().materials());
        let (mut names, shared): (Vec<String>, Vec<&Material>) =
            (offered.map(|material| material.name.clone()).collect(), shared.collect());
        let materials = &mut ecotope.materials;
        let mut is_chosen = choice(ui, "On flats", &mut materials.flat, &names)
            | choice(ui, "On slopes", &mut materials.steep, &names);
        let typed = self.new_material.trim().to_lowercase().replace(' ', "_");
        let is_new = !typed.is_empty() && !names.contains(&typed);
        names.insert(0, NO_MATERIAL.into());
        let mut high = materials.high.clone().unwrap_or(NO_MATERIAL.into());
        if choice(ui, "On tops", &mut high, &names) {
            (materials.high, is_chosen) = (Some(high).filter(|name| name != NO_MATERIAL), true);
        }
        // With its own copy of a world's material, it can be painted in any world.
        let is_used = |material: &&Material| {
            is_chosen && ecotope.materials.names().any(|name| material.is_called(name))
        };
        let used: Vec<Material> = shared.into_iter().filter(is_used).cloned().collect();
        ecotope.own_materials.extend(used);
        for material in &mut ecotope.own_materials {
            let mut colour = material.colour(Season::Summer);
            ui.horizontal(|ui| {
                if swatch(ui, &format!("Colour of {}", material.name), &mut colour) {
                    *material = Material::new(material.name.clone(), colour);
                }
                ui.label(&material.name);
            });
        }
        widgets::text_field(ui, "A material of your own", &mut self.new_material);
        if Button::new("Lay it on the flats").enabled(is_new).wide().show(ui).clicked() {
            ecotope.own_materials.push(Material::new(&typed, ecotope.look().ground[2]));
            ecotope.materials.flat = typed;
            self.new_material.clear();
        }
    }
}

/// Paint colours that are easy to tell apart: every hue, in three shades.
pub(super) fn paint_colours() -> impl Iterator<Item = [u8; 3]> {
    const SHADES: [(f32, f32); 3] = [(0.55, 0.75), (0.35, 0.92), (0.55, 0.48)];
    let colour = |hue: usize, (s, v): (f32, f32)| {
        let [red, green, blue, _] =
            egui::Color32::from(HsvaGamma { h: hue as f32 / HUES as f32, s, v, a: 1.0 }).to_array();
        [red, green, blue]
    };
    SHADES.into_iter().flat_map(move |shade| (0..HUES).map(move |hue| colour(hue, shade)))
}

fn colour_ui(ui: &mut Ui, colour: &mut [u8; 3]) {
    let swatch = |ui: &mut Ui, fill: [u8; 3], width: f32, name: &str| {
        ui.add(egui::Button::new("").fill(theme::colour(fill)).min_size(vec2(width, 24.0)))
            .accessible_name(name)
    };
    let button = swatch(ui, *colour, 48.0, "Paint colour");
    egui::Popup::menu(&button).show(|ui| {
        egui::Grid::new("paint colours").min_col_width(24.0).spacing(Vec2::splat(4.0)).show(
            ui,
            |ui| {
                for (index, offered) in paint_colours().enumerate() {
                    if swatch(ui, offered, 24.0, &format!("Colour {}", index + 1)).clicked() {
                        *colour = offered;
                    }
                    if (index + 1) % HUES == 0 {
                        ui.end_row();
                    }
                }
            },
        );
    });
}
