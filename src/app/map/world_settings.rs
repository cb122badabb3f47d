//! The settings of the world as a whole.

use egui::Ui;

use crate::app::action::ViewContext;
use crate::app::icons::Icon;
use crate::app::season;
use crate::app::widgets::{self, Button, Slider, length_text, note};
use crate::formats::Frame;
use crate::world::{Edition, World};

/// A sketch with this many cells along it is not offered more: the land could not show them.
const FINEST_PAINT_CELLS: usize = 400;

pub(super) fn ui(ui: &mut Ui, context: &mut ViewContext) {
    let world = context.world().clone();
    let (mut name, mut seed, mut streams) = (world.name.clone(), world.seed, world.stream_density);
    let field = egui::TextEdit::singleline(&mut name)
        .desired_width(f32::INFINITY)
        .margin(egui::vec2(8.0, 5.0))
        .hint_text("Name");
    let size = format!("{} by {}", length_text(world.size_m[0]), length_text(world.size_m[1]));
    if ui.add(field).accessible_name("World name").on_hover_text(size).changed() {
        context.set_in_world("Rename the world", |world| world.name = name);
    }
    let (mut lakes, has_lakes) = (world.lake_density, world.edition > crate::world::Edition::First);
    season::ui(ui, ui.available_width(), context);
    if Slider::percent("Streams", 0.0..=1.0)
        .help(if has_lakes {
            "How many streams arise by themselves"
        } else {
            "How many streams and lakes arise by themselves"
        })
        .show(ui, &mut streams)
    {
        context.set_in_world("Change the streams", |world| world.stream_density = streams);
    }
    let lakes_slider =
        Slider::percent("Lakes", 0.0..=1.0).help("How many lakes lie in the land's own hollows");
    if has_lakes && lakes_slider.show(ui, &mut lakes) {
        context.set_in_world("Change the lakes", |world| world.lake_density = lakes);
    }
    let mut refine = false;
    ui.horizontal(|ui| {
        ui.weak("Seed").on_hover_text(
            "Other land of the same character. Seed 0 is the land of the thumbnails",
        );
        // Dragging goes through a float, which cannot hold the largest seeds.
        let mut shown = seed;
        if ui
            .add(egui::DragValue::new(&mut shown).speed(0.05).update_while_editing(false))
            .accessible_name("World seed")
            .changed()
        {
            seed = shown;
        }
        if widgets::icon_button(ui, Icon::DICE, "Try another seed", true).clicked() {
            seed = seed.wrapping_add(1);
        }
        let help = format!(
            "Paint cells are {} across. Halve them to paint smaller shapes",
            length_text(world.cell_m()[0])
        );
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            refine = ui
                .add_enabled(
                    world.sketch.width().max(world.sketch.height()) < FINEST_PAINT_CELLS,
                    egui::Button::new("Finer paint"),
                )
                .on_hover_text(help)
                .clicked()
        });
    });
    if seed != world.seed {
        context.set_in_world("Change the seed", |world| world.seed = seed);
    }
    if refine {
        let refined = context.edit_world("Make the paint finer", World::refine_sketch);
        context.report(refined);
    }
    if world.edition != Edition::NEWEST {
        upgrade_ui(ui, world.edition, context);
    }
}

fn upgrade_ui(ui: &mut Ui, edition: Edition, context: &mut ViewContext) {
    ui.add_space(2.0);
    note(
        ui,
        &format!(
            "This world is on edition {edition}. Upgrading can change the land, but not what you drew."
        ),
    );
    if Button::new("Upgrade to the newest edition").wide().show(ui).clicked() {
        context.set_in_world("Upgrade the world", |world| {
            world.upgrade();
        });
        if context.world().edition == Edition::NEWEST {
            context.tell(format!(
                "The world is on edition {}. Undo brings the old land back",
                Edition::NEWEST
            ));
        }
    }
}

pub(super) fn origin_ui(ui: &mut Ui, context: &mut ViewContext) {
    note(ui, "Of the north-west corner. It places GIS exports.");
    let mut origin = context.world().origin;
    let mut placed = origin.is_some();
    if ui.checkbox(&mut placed, "Set the place").changed() {
        // Where exports put it already.
        origin = Frame::of(context.world()).ok().filter(|_| placed).map(|frame| frame.origin);
    }
    if let Some([longitude, latitude]) = &mut origin {
        Slider::new("Longitude", -180.0..=180.0).unit("°").decimals(4).show(ui, longitude);
        Slider::new("Latitude", -80.0..=80.0).unit("°").decimals(4).show(ui, latitude);
    }
    if origin != context.world().origin {
        context.set_in_world("Place the world", |world| world.origin = origin);
    }
}
