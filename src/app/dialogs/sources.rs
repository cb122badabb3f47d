//! Other places to start from: a starter gallery or a typed programme.

use egui::{Align2, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::frame::{Dialog, Flow, confirm_action, footer, scrolled};
use crate::app::action::{BreedAction, ViewContext};
use crate::app::pictures::{Pictures, Thumbnail};
use crate::app::theme;
use crate::app::widgets::{Button, Tone, error_ui, note, programme_field};
use crate::breed::Population;
use crate::programme::Programme;

pub(in crate::app) struct Starters;

impl Dialog for Starters {
    fn title(&self) -> &str {
        "Starter galleries"
    }

    fn width(&self) -> f32 {
        780.0
    }

    fn ui(&mut self, ui: &mut Ui, pictures: &mut Pictures, context: &mut ViewContext) -> Flow {
        const SHOWN: usize = 8;
        const GAP: f32 = 6.0;
        const TITLE_HEIGHT: f32 = 28.0;
        let mut flow = Flow::Stay;
        scrolled(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let side = ((ui.available_width() - GAP) / SHOWN as f32 - GAP).floor();
            for starter in Population::starters() {
                let (rect, row) = ui.allocate_exact_size(
                    vec2(ui.available_width(), TITLE_HEIGHT + side + GAP),
                    Sense::click(),
                );
                row.widget_info(|| WidgetInfo::labeled(Role::Button, true, starter.name()));
                let ink = Tone::Quiet.paint(ui, &row);
                ui.painter().text(
                    rect.min + vec2(GAP, TITLE_HEIGHT / 2.0),
                    Align2::LEFT_CENTER,
                    starter.name(),
                    theme::bold(theme::BODY_SIZE),
                    ink,
                );
                for (place, programme) in starter.programmes().iter().take(SHOWN).enumerate() {
                    let corner = rect.min + vec2(GAP + (side + GAP) * place as f32, TITLE_HEIGHT);
                    pictures.paint(
                        ui,
                        Rect::from_min_size(corner, Vec2::splat(side)),
                        Thumbnail::new(programme),
                    );
                }
                if row.clicked() {
                    context.request(BreedAction::OpenStarter(starter));
                    flow = Flow::Close;
                }
            }
        });
        if footer(ui, |ui| Button::new("Cancel").show(ui).clicked()) { Flow::Close } else { flow }
    }
}

pub(in crate::app) struct TypedProgramme {
    text: String,
    /// What the text gives.
    read: Result<Programme, String>,
}

impl Default for TypedProgramme {
    fn default() -> Self {
        const SUGGESTION: &str = "erode(terrace(hills(2), 6))";
        Self {
            text: SUGGESTION.into(),
            read: SUGGESTION.parse::<Programme>().map_err(|error| error.to_string()),
        }
    }
}

impl Dialog for TypedProgramme {
    fn title(&self) -> &str {
        "Type a programme"
    }

    fn width(&self) -> f32 {
        680.0
    }

    fn ui(&mut self, ui: &mut Ui, pictures: &mut Pictures, context: &mut ViewContext) -> Flow {
        note(ui, "Operators wrap the land that they work on. The manual lists them all.");
        ui.horizontal_top(|ui| {
            let (picture, _) = ui.allocate_exact_size(Vec2::splat(200.0), Sense::hover());
            self.read
                .iter()
                .for_each(|programme| pictures.paint(ui, picture, Thumbnail::new(programme)));
            ui.vertical(|ui| {
                scrolled(ui, |ui| {
                    if programme_field(ui, &mut self.text, 8) {
                        self.read =
                            self.text.parse::<Programme>().map_err(|error| error.to_string());
                    }
                    if let Err(error) = &self.read {
                        error_ui(ui, error);
                    }
                });
            });
        });
        let action = self
            .read
            .clone()
            .map(|programme| BreedAction::BringInParent { name: "Typed".into(), programme });
        confirm_action(ui, "Use as a parent", action.ok(), context)
    }
}
