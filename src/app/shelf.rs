//! The shelf of ecotopes: the designer's own, the world's, and the built-in ones.

use std::sync::Arc;

use egui::{Align2, Panel, Popup, Rect, RichText, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::Designer;
use super::commands::Command;
use super::designer::View;
use super::icons::Icon;
use super::map::Tool;
use super::pictures::Sitter;
use super::theme::{self, Palette};
use super::view3d::Subject;
use super::widgets::{self, Tone, one_line};
use crate::world::{Ecotope, World};

const ROW_HEIGHT: f32 = 46.0;

impl Designer {
    pub(super) fn shelf_ui(&mut self, ui: &mut Ui) {
        let (kept, world) = (self.work().shelf.clone(), self.history.world().clone());
        let in_world = world.legend.iter().map(|entry| &entry.ecotope);
        let in_world: Vec<_> = in_world
            .filter(|ecotope| !kept.contains(ecotope) && !Ecotope::built_ins().contains(ecotope))
            .collect();
        widgets::side_panel(ui, Panel::left("shelf"), 212.0, |ui| {
            let mut import = false;
            egui::Sides::new().height(28.0).show(
                ui,
                |ui| {
                    ui.label(RichText::new("Ecotopes").font(theme::bold(15.0)))
                        .on_hover_text("Kinds of land that you can paint with")
                },
                |ui| {
                    import =
                        widgets::icon_button(ui, Icon::IMPORT, "Import an ecotope", true).clicked()
                },
            );
            if import {
                self.obey(Command::ImportEcotope);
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
                ("Built in", Ecotope::built_ins().iter().collect()),
            ] {
                if !ecotopes.is_empty() {
                    ui.add_space(8.0);
                    ui.label(RichText::new(title).font(theme::bold(theme::SMALL_SIZE)).weak());
                    ui.add_space(3.0);
                }
                for (index, ecotope) in ecotopes.into_iter().enumerate() {
                    ui.push_id((title, index), |ui| self.ecotope_row_ui(ui, ecotope));
                }
            }
        });
    }

    fn ecotope_row_ui(&mut self, ui: &mut Ui, ecotope: &Ecotope) {
        let breeding = self.view == View::Breed;
        let chosen = if breeding {
            self.gallery.is_parent(&ecotope.programme)
        } else {
            self.map.sketcher.tool.paints() && self.map.sketcher.ecotope == *ecotope
        };
        let (rect, row) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
        row.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, chosen, format!("Ecotope {}", ecotope.name))
        });
        let ink = Tone::chosen_if(chosen).paint(ui, &row);
        let swatch =
            Rect::from_min_size(rect.min + Vec2::splat(4.0), Vec2::splat(ROW_HEIGHT - 8.0));
        self.pictures.paint(ui, swatch, Sitter::swatch(ecotope));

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

        Popup::menu(&more).show(|ui| self.ecotope_menu_ui(ui, ecotope));
        row.context_menu(|ui| self.ecotope_menu_ui(ui, ecotope));
        match row
            .on_hover_text(if breeding {
                "Click to use it as a parent"
            } else {
                "Click to paint with it"
            })
            .clicked()
        {
            true if breeding => self.gallery.toggle_parent(Some(&ecotope.name), &ecotope.programme),
            true => self.paint_with(ecotope.clone()),
            false => {}
        }
    }

    fn ecotope_menu_ui(&mut self, ui: &mut Ui, ecotope: &Ecotope) {
        if ui.button("Paint with it").clicked() {
            self.paint_with(ecotope.clone());
        }
        if ui.button("Breed from it").clicked() {
            self.bring_in_parent(&ecotope.name, &ecotope.programme);
        }
        if ui.button("Fly over it").clicked() {
            self.fly_over(&ecotope.name, Subject::Ecotope(ecotope.clone()));
        }
        ui.separator();
        if ui.button("Edit…").clicked() {
            self.ask_edit_ecotope(ecotope.clone());
        }
        if ui.button("Export as a file…").clicked() {
            self.ask_export_ecotope(ecotope.clone());
        }
        if self.work().shelf.contains(ecotope) && ui.button("Take off the shelf").clicked() {
            self.history.edit("Take off the shelf", |work| {
                Arc::make_mut(&mut work.shelf).retain(|kept| kept != ecotope)
            });
        }
    }

    /// Goes to the map with this ecotope on the brush.
    pub(super) fn paint_with(&mut self, ecotope: Ecotope) {
        let sketcher = &mut self.map.sketcher;
        sketcher.ecotope = ecotope;
        if !sketcher.tool.paints() {
            sketcher.take_up(Tool::Brush);
        }
        self.show(View::Paint);
    }

    /// Puts an ecotope on the shelf and on the brush, in the place of `old` wherever that is used.
    pub(super) fn shelve(&mut self, ecotope: Ecotope, old: Option<&Ecotope>) {
        if old.map_or(!self.work().shelf.contains(&ecotope), |old| *old != ecotope) {
            self.history.seal();
            self.history.edit(
                if old.is_some() { "Edit an ecotope" } else { "Keep an ecotope" },
                |work| {
                    let shelf = Arc::make_mut(&mut work.shelf);
                    match shelf.iter_mut().find(|kept| Some(&**kept) == old) {
                        Some(kept) => kept.clone_from(&ecotope),
                        None => shelf.push(ecotope.clone()),
                    }
                    if work.world.legend.iter().any(|entry| Some(&entry.ecotope) == old) {
                        let World { legend, .. } = Arc::make_mut(&mut work.world);
                        legend
                            .iter_mut()
                            .filter(|entry| Some(&entry.ecotope) == old)
                            .for_each(|entry| entry.ecotope.clone_from(&ecotope));
                    }
                },
            );
        }
        self.map.sketcher.ecotope = ecotope;
    }
}
