//! Keeping a programme as an ecotope.

use egui::{Align2, Sense, Ui, Vec2};

use super::frame::{Dialog, Flow, enter_pressed, footer, scrolled};
use crate::app::action::{EcotopeAction, ViewContext};
use crate::app::ecotope_editor::EcotopeEditor;
use crate::app::pictures::{Pictures, Thumbnail};
use crate::app::widgets::{self, Button, length_text, note};
use crate::world::Ecotope;

const PICTURE_SIDE: f32 = 300.0;

pub(in crate::app) struct EcotopeDialog {
    ecotope: Ecotope,
    editor: EcotopeEditor,
}

impl EcotopeDialog {
    pub(in crate::app) fn new(ecotope: Ecotope) -> Self {
        let mut editor = EcotopeEditor::default();
        editor.asks_name = true;
        Self { ecotope, editor }
    }
}

impl Dialog for EcotopeDialog {
    fn title(&self) -> &str {
        "Keep as an ecotope"
    }

    fn width(&self) -> f32 {
        640.0
    }

    fn ui(&mut self, ui: &mut Ui, pictures: &mut Pictures, context: &mut ViewContext) -> Flow {
        note(ui, "An ecotope is a kind of land that you can paint with, in any world.");
        ui.add_space(4.0);
        ui.horizontal_top(|ui| {
            let (picture, _) = ui.allocate_exact_size(Vec2::splat(PICTURE_SIDE), Sense::hover());
            pictures.paint(ui, picture, Thumbnail::of(&self.ecotope));
            let across = format!("{} across", length_text(self.ecotope.frame_m));
            widgets::corner_badge(ui, picture, Align2::LEFT_BOTTOM, 8.0, &across);
            ui.add_space(10.0);
            ui.vertical(|ui| scrolled(ui, |ui| self.editor.ui(ui, &mut self.ecotope, context)));
        });
        let problem = self.ecotope.validate().err();
        problem.iter().for_each(|problem| widgets::error_ui(ui, &problem.to_string()));
        let possible = problem.is_none() && !self.ecotope.name.trim().is_empty();
        let (chief, only_keep, cancel) = footer(ui, |ui| {
            let chief = Button::primary("Keep and paint").enabled(possible).show(ui).clicked();
            let only_keep = Button::new("Keep and breed on").enabled(possible).show(ui).clicked();
            (chief, only_keep, Button::new("Cancel").show(ui).clicked())
        });
        let chief = chief || (possible && enter_pressed(ui));
        if chief || only_keep {
            context.request(EcotopeAction::Shelve(self.ecotope.clone()));
        }
        if chief {
            context.request(EcotopeAction::PaintWith(self.ecotope.clone()));
        }
        if chief || only_keep || cancel { Flow::Close } else { Flow::Stay }
    }
}
