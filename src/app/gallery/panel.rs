//! The panel beside the gallery: the parents, Breed, and the ways to steer it.

use egui::{Align, Align2, Layout, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2};

use super::{Gallery, MAX_PARENTS};
use crate::app::action::{
    Action, BreedAction, Dragged, EcotopeAction, Pick, PrimitiveAction, StampAction, ViewContext,
};
use crate::app::icons::Icon;
use crate::app::pictures::{self, Pictures, Thumbnail};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Button, Slider, foldout, note, one_line, picture_button};
use crate::breed::{Hold, OperatorSet};

impl Gallery {
    pub(super) fn panel_ui(
        &mut self,
        ui: &mut Ui,
        breeding: bool,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) {
        ui.add_space(4.0);
        widgets::title(ui, "Parents");
        ui.add_space(2.0);
        self.parents_ui(ui, pictures);
        ui.add_space(2.0);
        let breed = Button::primary("Breed")
            .icon(Icon::BREED)
            .sized(vec2(f32::INFINITY, 40.0))
            .enabled(self.has_parents())
            .show(ui);
        if breed
            .on_hover_text("Twelve children of your picks (Enter)")
            .on_disabled_hover_text("First click a land you like")
            .clicked()
        {
            context.request(BreedAction::Breed);
        }
        self.uses_ui(ui, context);
        ui.add_space(4.0);
        let strength = Slider::percent("Strength", 0.0..=1.0)
            .help("How far the children stray from their parents");
        strength.show(ui, &mut self.steering.strength);
        egui::Sides::new().height(12.0).show(
            ui,
            |ui| ui.label(egui::RichText::new("Close").small().weak()),
            |ui| ui.label(egui::RichText::new("Bold").small().weak()),
        );
        let holds = [(Hold::Nothing, "Both"), (Hold::Look, "Shape"), (Hold::Shape, "Look")];
        ui.horizontal(|ui| {
            ui.weak("Vary").on_hover_text("The other stays exactly as the parents have it");
            widgets::segmented(ui, ui.available_width(), &mut self.steering.hold, &holds);
        });

        foldout(ui, "Start afresh", true, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (icon, label, help, action) in [
                (
                    Icon::DICE,
                    "Surprise me",
                    "Twelve new lands; pinned ones stay",
                    BreedAction::Surprise,
                ),
                (
                    Icon::GRID,
                    "Starter galleries…",
                    "Mountains, deserts, islands and more",
                    BreedAction::AskStarter,
                ),
                (
                    Icon::GLOBE,
                    "Like a real place…",
                    "Breed toward the character of a height map",
                    BreedAction::AskRealPlace,
                ),
                (
                    Icon::TEXT,
                    "Type a programme…",
                    "Use any programme as a parent",
                    BreedAction::AskProgramme,
                ),
            ] {
                if Button::row(icon, label).show(ui).on_hover_text(help).clicked() && !breeding {
                    context.request(action);
                }
            }
            ui.add_space(4.0);
        });
        foldout(ui, "Wishes", false, |ui| self.wishes_ui(ui));
        if !context.work().primitives.is_empty() {
            foldout(ui, "My primitives", true, |ui| self.primitives_ui(ui, context));
        }
        foldout(ui, "Advanced", false, |ui| self.advanced_ui(ui));
    }

    /// What can be done with the last pick.
    fn uses_ui(&self, ui: &mut Ui, context: &mut ViewContext) {
        let last = self.parents.last().map(|parent| Pick::new(&parent.programme));
        let uses = [
            (
                Icon::KEEP,
                "Keep as ecotope",
                "Put your last pick on the shelf, to paint with (K)",
                (|pick| EcotopeAction::AskKeep(pick).into()) as fn(_) -> Action,
            ),
            (
                Icon::STAMP,
                "Stamp it on the map",
                "Your last pick, where you want it. You can also drag a thumbnail",
                |pick| StampAction::Take(Box::new(Dragged::Thumbnail(pick)), None).into(),
            ),
            (
                Icon::BRUSH,
                "Start a world from this",
                "Your last pick, as a world to draw on",
                |pick| EcotopeAction::StartWorld(pick).into(),
            ),
            (
                Icon::EXPORT,
                "Export this land",
                "Your last pick, as files for an engine (O)",
                |pick| EcotopeAction::AskExportLand(pick).into(),
            ),
        ];
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (icon, label, help, action) in uses {
                if Button::row(icon, label)
                    .enabled(last.is_some())
                    .show(ui)
                    .on_hover_text(help)
                    .clicked()
                {
                    last.iter().for_each(|pick| context.request(action(pick.clone())));
                }
            }
        });
    }

    fn parents_ui(&mut self, ui: &mut Ui, pictures: &mut Pictures) {
        const GAP: f32 = 8.0;
        let side = ((ui.available_width() - GAP) / 2.0).floor();
        let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), side), Sense::hover());
        let mut dropped = None;
        for place in 0..MAX_PARENTS {
            let rect = Rect::from_min_size(
                row.min + vec2(place as f32 * (side + GAP), 0.0),
                Vec2::splat(side),
            );
            let Some(parent) = self.parents.get(place) else {
                empty_place(
                    ui,
                    rect,
                    if place == 0 {
                        "Click a land\nyou like"
                    } else {
                        "And a second,\nto cross them"
                    },
                );
                continue;
            };
            pictures.paint(ui, rect, Thumbnail::new(&parent.programme));
            if let Some(name) = &parent.guest_name {
                let name = one_line(ui, name, theme::bold(theme::SMALL_SIZE), side - 24.0);
                let plate = Align2::LEFT_BOTTOM.anchor_size(
                    rect.left_bottom() + vec2(5.0, -5.0),
                    name.size() + vec2(12.0, 6.0),
                );
                ui.painter().rect_filled(plate, pictures::rounding(plate), theme::SCRIM);
                ui.painter().galley(plate.min + vec2(6.0, 3.0), name, egui::Color32::WHITE);
            }
            let id = egui::Id::unique(("parent", place));
            if ui.rect_contains_pointer(rect)
                && picture_button(
                    ui,
                    id,
                    rect.right_top() + vec2(-18.0, 18.0),
                    Icon::CLOSE,
                    "Drop this parent",
                    false,
                )
                .clicked()
            {
                dropped = Some(place);
            }
        }
        dropped.into_iter().for_each(|place| drop(self.parents.remove(place)));
    }

    fn wishes_ui(&mut self, ui: &mut Ui) {
        note(ui, "The next generations lean toward what you tick.");
        let wishes = &mut self.steering.wishes;
        for (wish, label, measure, offered, help) in [
            (
                &mut wishes.walkable,
                "Walkable ground",
                "Share you can walk",
                0.7,
                "Gentle ground that is all connected",
            ),
            (&mut wishes.sea, "Sea", "Share under the sea", 0.4, "Coasts and islands"),
            (&mut wishes.roughness, "Roughness", "How rough", 0.5, "From smooth to craggy"),
        ] {
            let mut wished = wish.is_some();
            if ui.checkbox(&mut wished, label).on_hover_text(help).changed() {
                *wish = wished.then_some(offered);
            }
            if let Some(share) = wish {
                Slider::percent(measure, 0.0..=1.0).show(ui, share);
            }
        }
    }

    fn primitives_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        for (index, primitive) in context.work().primitives.clone().iter().enumerate() {
            let row = |ui: &mut Ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                if widgets::icon_button(ui, Icon::TRASH, "Delete this primitive", true).clicked() {
                    context.request(PrimitiveAction::Delete(primitive.clone()));
                }
                if widgets::icon_button(ui, Icon::EXPORT, "Export this primitive", true).clicked() {
                    context.request(PrimitiveAction::AskExport(primitive.clone()));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                    let mut ticked = !self.unticked.contains(primitive);
                    if ui
                        .checkbox(&mut ticked, primitive.name())
                        .on_hover_text("Breed with it")
                        .changed()
                    {
                        self.unticked.retain(|other| other != primitive);
                        self.unticked.extend((!ticked).then(|| primitive.clone()));
                    }
                });
            };
            ui.push_id(index, |ui| {
                ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row))
            });
        }
    }

    fn advanced_ui(&mut self, ui: &mut Ui) {
        let steering = &mut self.steering;
        let mut name = steering.set.name().to_owned();
        let names: Vec<String> =
            OperatorSet::built_ins().iter().map(|set| set.name().into()).collect();
        if widgets::choice(ui, "Operators", &mut name, &names) {
            OperatorSet::named(&name).into_iter().for_each(|set| steering.set = set);
        }
        note(
            ui,
            "Landforms makes mountains, canyons and dunes. Gentp is the published set, and is wilder. Mixed has both, and rivers.",
        );
        let mut depth = steering.set.initial_depth();
        if Slider::new("Depth of new trees", 2..=20).help("For Surprise me").show(ui, &mut depth) {
            steering
                .set
                .clone()
                .with_initial_depth(depth)
                .into_iter()
                .for_each(|set| steering.set = set);
        }
        ui.checkbox(&mut steering.screening, "Screen the litter")
            .on_hover_text("Breed many, and show the best twelve");
        ui.checkbox(&mut steering.learning, "Learn from my picks")
            .on_hover_text("Favour what you have picked before");
    }
}

fn empty_place(ui: &Ui, rect: Rect, words: &str) {
    let muted = Palette::of(ui).muted;
    let inner = rect.shrink(1.0);
    let outline = [
        inner.left_top(),
        inner.right_top(),
        inner.right_bottom(),
        inner.left_bottom(),
        inner.left_top(),
    ];
    ui.painter().extend(Shape::dashed_line(
        &outline,
        Stroke::new(1.0, muted.gamma_multiply(0.5)),
        5.0,
        4.0,
    ));
    let mut job =
        egui::text::LayoutJob::simple(words.into(), theme::regular(12.0), muted, rect.width());
    job.halign = egui::Align::Center;
    let words = ui.painter().layout_job(job);
    ui.painter().galley(rect.center() - vec2(0.0, words.size().y / 2.0), words, muted);
}
