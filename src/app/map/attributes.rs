//! The controls for each kind of feature.

use egui::Ui;

use crate::app::widgets::{self, Slider, capitalised, choice};
use crate::world::{Feature, SculptKind, World};

/// A ridge's width over its height, offered when the designer takes the width in hand.
const RIDGE_WIDTH_RATIO: f32 = 5.0;

/// Edits `feature`, which is in `world` if `placed` and otherwise a tool's template.
pub(super) fn ui(ui: &mut Ui, feature: &mut Feature, world: &World, placed: bool) {
    let species =
        || world.all_species().into_iter().map(|species| species.name).collect::<Vec<_>>();
    match feature {
        Feature::Ridge(ridge) => {
            Slider::metres("Height", 20.0..=2500.0)
                .help("Above the land around it")
                .show(ui, &mut ridge.height_m);
            let offered_m = (ridge.height_m * RIDGE_WIDTH_RATIO).clamp(100.0, 10_000.0);
            optional(
                ui,
                "Set the width myself",
                &mut ridge.width_m,
                offered_m,
                Slider::metres("Width", 100.0..=10_000.0),
            );
        }
        Feature::River(river) => {
            Slider::metres("Width", 3.0..=400.0).show(ui, &mut river.width_m);
        }
        Feature::Lake(lake) => {
            Slider::metres("Depth", 1.0..=200.0).show(ui, &mut lake.depth_m);
        }
        Feature::Forest(forest) => {
            Slider::percent("Density", 0.0..=1.0).show(ui, &mut forest.density);
            species_ui(ui, &mut forest.species, species());
        }
        Feature::Road(road) => {
            Slider::metres("Width", 3.0..=30.0).show(ui, &mut road.width_m);
            Slider::percent("Steepest grade", 0.03..=0.3)
                .help("A gentler road winds more")
                .show(ui, &mut road.max_grade);
        }
        Feature::Town(town) => {
            if placed {
                widgets::text_field(ui, "Town name", &mut town.name);
            }
            Slider::metres("Size across", 100.0..=5000.0).show(ui, &mut town.diameter_m);
            choice(ui, "Style", &mut town.style, &world.style_names());
        }
        Feature::Sculpt(sculpt) => {
            Slider::metres("Brush radius", 5.0..=3000.0)
                .help("[ and ] change it")
                .show(ui, &mut sculpt.radius_m);
            match sculpt.kind {
                SculptKind::Flatten if placed => {
                    Slider::metres("Level at", -200.0..=4000.0).show(ui, &mut sculpt.height_m)
                }
                SculptKind::Flatten => false,
                _ => Slider::metres("By", 1.0..=1000.0).show(ui, &mut sculpt.height_m),
            };
        }
        Feature::Plant(plant) => {
            choice(ui, "Species", &mut plant.species, &species());
            optional(
                ui,
                "Set the height myself",
                &mut plant.height_m,
                15.0,
                Slider::metres("Height", 1.0..=80.0),
            );
        }
        Feature::Clearing(clearing) => {
            Slider::metres("Brush radius", 2.0..=3000.0)
                .help("[ and ] change it")
                .show(ui, &mut clearing.radius_m);
        }
        Feature::Building(building) => {
            Slider::metres("Width", 4.0..=80.0).show(ui, &mut building.size_m[0]);
            Slider::metres("Depth", 4.0..=80.0).show(ui, &mut building.size_m[1]);
            Slider::new("Storeys", 1..=12).show(ui, &mut building.storeys);
            Slider::new("Turn", -180.0..=180.0).unit("°").show(ui, &mut building.turn_degrees);
            choice(ui, "Style", &mut building.style, &world.style_names());
        }
        Feature::Demolition(_) if placed => {
            widgets::note(ui, "Delete this mark to bring the building back.")
        }
        Feature::Demolition(_) | Feature::Link(_) => {}
    }
}

/// A value that is worked out for the designer unless they choose to set it.
fn optional(ui: &mut Ui, label: &str, value: &mut Option<f32>, offered: f32, slider: Slider<f32>) {
    let mut by_hand = value.is_some();
    if ui.checkbox(&mut by_hand, label).changed() {
        *value = by_hand.then_some(offered);
    }
    if let Some(value) = value {
        slider.show(ui, value);
    }
}

fn species_ui(ui: &mut Ui, chosen: &mut Vec<String>, known: Vec<String>) {
    ui.weak(if chosen.is_empty() { "Species: whatever suits the ground" } else { "Species" });
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
        for name in known {
            let place = chosen.iter().position(|other| other.trim().eq_ignore_ascii_case(&name));
            if ui.add(egui::Button::new(capitalised(&name)).selected(place.is_some())).clicked() {
                match place {
                    Some(place) => drop(chosen.remove(place)),
                    None => chosen.push(name),
                }
            }
        }
    });
}
