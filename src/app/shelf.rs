//! The shelf of ecotopes: the designer's own, the world's, and the built-in ones.

use egui::{Align2, Panel, Popup, Rect, RichText, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::action::{Action, BreedAction, Dragged, EcotopeAction, StampAction, ViewContext};
use super::commands::Command;
use super::icons::Icon;
use super::pictures::{Pictures, Thumbnail};
use super::theme::{self, Palette};
use super::widgets::{self, Tone, one_line};
use crate::programme::Programme;
use crate::view::scene::Subject;
use crate::world::Ecotope;

const ROW_HEIGHT: f32 = 46.0;

/// What a click on an ecotope does, and so which ones show as chosen.
#[derive(Clone, Copy)]
pub(super) enum Purpose<'a> {
    /// With the parents that are picked.
    Breeding(&'a [Programme]),
    /// With what is on the brush, if a brush is in hand.
    Painting(Option<&'a Ecotope>),
}

pub(super) fn ui(
    ui: &mut Ui,
    purpose: Purpose,
    pictures: &mut Pictures,
    context: &mut ViewContext,
) {
    let (kept, world) = (context.work().shelf.clone(), context.world().clone());
    let built_ins = world.edition.catalogue().ecotopes();
    let in_world = world.legend.iter().map(|entry| &entry.ecotope);
    let in_world =
        in_world.filter(|ecotope| !kept.contains(ecotope) && !built_ins.contains(ecotope));
    // Regions that differ only in how their land lies share an ecotope.
    let in_world = in_world.fold(Vec::new(), |mut distinct, ecotope| {
        if !distinct.contains(&ecotope) {
            distinct.push(ecotope);
        }
        distinct
    });
    widgets::side_panel(ui, Panel::left("shelf"), 212.0, |ui| {
        let mut import = false;
        egui::Sides::new().height(28.0).show(
            ui,
            |ui| {
                ui.label(RichText::new("Ecotopes").font(theme::bold(15.0)))
                    .on_hover_text("Kinds of land that you can paint with")
            },
            |ui| {
                import = widgets::icon_button(ui, Icon::IMPORT, "Import an ecotope", true).clicked()
            },
        );
        if import {
            context.request(Command::ImportEcotope);
        }
        ui.spacing_mut().item_spacing.y = 1.0;
        if kept.is_empty() {
            egui::Frame::group(ui.style()).inner_margin(10).show(ui, |ui| {
                ui.take_available_width();
                widgets::note(
                    ui,
                    "Land that you breed and keep appears here, ready to paint with.",
                );
            });
        }
        for (title, ecotopes) in [
            ("Yours", kept.iter().rev().collect()),
            ("In this world", in_world),
            ("Built in", built_ins.iter().collect()),
        ] {
            if !ecotopes.is_empty() {
                ui.add_space(8.0);
                ui.label(RichText::new(title).font(theme::bold(theme::SMALL_SIZE)).weak());
                ui.add_space(3.0);
            }
            for (index, ecotope) in ecotopes.into_iter().enumerate() {
                ui.push_id((title, index), |ui| row_ui(ui, ecotope, purpose, pictures, context));
            }
        }
    });
}

fn row_ui(
    ui: &mut Ui,
    ecotope: &Ecotope,
    purpose: Purpose,
    pictures: &mut Pictures,
    context: &mut ViewContext,
) {
    let (chosen, help) = match purpose {
        Purpose::Breeding(parents) => {
            (parents.contains(&ecotope.as_parent()), "Click to use it as a parent")
        }
        Purpose::Painting(paint) => {
            (paint == Some(ecotope), "Click to paint with it, or drag it onto the map as a stamp")
        }
    };
    let (rect, row) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click_and_drag());
    if matches!(purpose, Purpose::Painting(_)) && row.drag_started_by(egui::PointerButton::Primary)
    {
        row.dnd_set_drag_payload(Dragged::Ecotope(ecotope.clone()));
    }
    row.widget_info(|| {
        WidgetInfo::selected(Role::Button, true, chosen, format!("Ecotope {}", ecotope.name))
    });
    let ink = Tone::chosen_if(chosen).paint(ui, &row);
    let swatch = Rect::from_min_size(rect.min + Vec2::splat(4.0), Vec2::splat(ROW_HEIGHT - 8.0));
    pictures.paint(ui, swatch, Thumbnail::of(ecotope));
    let paint = swatch.right_bottom() - Vec2::splat(4.0);
    ui.painter().circle(paint, 5.5, theme::colour(ecotope.colour), (1.5, Palette::of(ui).panel));

    let more = ui.interact(
        Rect::from_center_size(rect.right_center() - vec2(14.0, 0.0), Vec2::splat(24.0)),
        row.id.with("more"),
        Sense::CLICK,
    );
    more.widget_info(|| {
        WidgetInfo::labeled(Role::Button, true, format!("More for {}", ecotope.name))
    });
    let offers_more = row.contains_pointer() || chosen;
    if offers_more {
        Icon::MORE.paint(ui.painter(), more.rect.center(), 16.0, Tone::Quiet.paint(ui, &more));
    }
    let corner = swatch.right_center() + vec2(10.0, 0.0);
    let name = one_line(
        ui,
        &ecotope.name,
        theme::regular(theme::BODY_SIZE),
        rect.right() - corner.x - if offers_more { 26.0 } else { 0.0 },
    );
    ui.painter().galley(corner - vec2(0.0, name.size().y), name, ink);
    let heights = format!("{:.0} to {:.0} m", ecotope.elevation_m[0], ecotope.elevation_m[1]);
    ui.painter().text(
        corner + vec2(0.0, 1.0),
        Align2::LEFT_TOP,
        heights,
        theme::regular(11.0),
        Palette::of(ui).muted,
    );

    Popup::menu(&more).show(|ui| menu_ui(ui, ecotope, context));
    row.context_menu(|ui| menu_ui(ui, ecotope, context));
    if row.on_hover_text(help).clicked() {
        match purpose {
            Purpose::Breeding(_) => context.request(BreedAction::ToggleParent {
                name: ecotope.name.clone(),
                programme: ecotope.as_parent(),
            }),
            Purpose::Painting(_) => context.request(EcotopeAction::PaintWith(ecotope.clone())),
        }
    }
}

fn menu_ui(ui: &mut Ui, ecotope: &Ecotope, context: &mut ViewContext) {
    if ui.button("Paint with it").clicked() {
        context.request(EcotopeAction::PaintWith(ecotope.clone()));
    }
    if ui.button("Stamp it").clicked() {
        context.request(StampAction::Take(Box::new(Dragged::Ecotope(ecotope.clone())), None));
    }
    if ui.button("Breed from it").clicked() {
        context.request(BreedAction::BringInParent {
            name: ecotope.name.clone(),
            programme: ecotope.as_parent(),
        });
    }
    if ui.button("Fly over it").clicked() {
        context.request(Action::FlyOver {
            name: ecotope.name.clone(),
            subject: Subject::Ecotope(ecotope.clone()),
        });
    }
    ui.separator();
    if ui.button("Edit…").clicked() {
        context.request(EcotopeAction::AskEdit(ecotope.clone()));
    }
    if ui.button("Export as a file…").clicked() {
        context.request(EcotopeAction::AskExport(ecotope.clone()));
    }
    if context.work().shelf.contains(ecotope) && ui.button("Take off the shelf").clicked() {
        context.request(EcotopeAction::TakeOffShelf(ecotope.clone()));
    }
}
