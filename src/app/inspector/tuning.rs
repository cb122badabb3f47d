//! Changing a programme: sliders on its constants, locks, simplifying, and its text.

use egui::{TextEdit, Ui};

use super::Inspector;
use crate::app::Designer;
use crate::app::icons::Icon;
use crate::app::notices::capitalised_sentence;
use crate::app::tasks::Lane;
use crate::app::theme::Palette;
use crate::app::widgets::{self, Button, Slider, capitalised, note};
use crate::programme::Programme;

impl Designer {
    pub(super) fn tuning_ui(&mut self, ui: &mut Ui, inspector: &mut Inspector) {
        let (slot, programme, step) =
            (inspector.slot, &inspector.programme, &inspector.steps[inspector.chosen]);
        let spec = step.node.op.spec();
        widgets::title(ui, spec.name);
        note(ui, spec.help);
        for (index, parameter) in spec.parameters.iter().enumerate() {
            let mut value = step.node.constants[index];
            if Slider::new(&capitalised(parameter.name), parameter.usual[0]..=parameter.usual[1])
                .decimals(2)
                .show(ui, &mut value)
            {
                self.replace_programme(
                    "Tune a programme",
                    slot,
                    programme.with_constant(&step.path, index, value),
                );
            }
        }
        let lock = ui.checkbox(&mut step.lock.is_some(), "Lock against breeding");
        if lock.on_hover_text("Children keep this step, and all below it, as they are").changed() {
            match programme.with_lock_toggled(step.lock.as_ref().unwrap_or(&step.path)) {
                Ok(changed) => self.replace_programme("Lock or unlock", slot, changed),
                Err(error) => self.notices.fail(&error),
            }
        }
        ui.add_space(6.0);
        ui.separator();
        widgets::section(ui, "The whole programme");
        let field = TextEdit::multiline(&mut inspector.text)
            .code_editor()
            .lock_focus(false)
            .desired_width(f32::INFINITY)
            .desired_rows(6)
            .margin(8);
        if ui.add(field).accessible_name("Programme text").changed() {
            inspector.complaint =
                inspector.text.parse::<Programme>().err().map(|error| error.to_string());
        }
        if let Some(complaint) = &inspector.complaint {
            complaint_ui(ui, complaint);
        }
        ui.horizontal(|ui| {
            let edited = inspector.complaint.is_none() && inspector.text != programme.to_string();
            if Button::new("Apply text").enabled(edited).show(ui).clicked()
                && let Ok(typed) = inspector.text.parse()
            {
                self.replace_programme("Edit a programme", slot, typed);
            }
            if Button::new("Copy")
                .show(ui)
                .on_hover_text("For `landrace render` or an ecotope file")
                .clicked()
            {
                ui.ctx().copy_text(programme.to_string());
                self.notices.tell("The programme is on the clipboard");
            }
            if Button::new("Simplify")
                .show(ui)
                .on_hover_text("Drop the steps that make no visible difference")
                .clicked()
            {
                self.simplify(slot, programme.clone());
            }
        });
    }

    fn simplify(&mut self, slot: usize, programme: Programme) {
        let before = programme.root().size();
        self.spawn(
            Lane::File,
            "Simplifying",
            move |_| Ok(crate::breed::simplify(&programme)),
            move |app, simpler| {
                let after = simpler.root().size();
                if after < before {
                    app.replace_programme("Simplify", slot, simpler);
                    app.notices.tell(format!("Simplified from {before} steps to {after}"));
                } else {
                    app.notices.tell("Every step shows in the land, so none was dropped");
                }
            },
        );
    }
}

/// A parser's complaint. Its later lines point at the place, and need letters of one width.
pub(in crate::app) fn complaint_ui(ui: &mut Ui, complaint: &str) {
    let (sentence, pointer) = complaint.split_once('\n').unwrap_or((complaint, ""));
    widgets::remark(ui, Icon::WARNING, Palette::of(ui).danger, &capitalised_sentence(sentence));
    if !pointer.is_empty() {
        egui::ScrollArea::horizontal().id_salt("complaint").show(ui, |ui| {
            ui.add(egui::Label::new(egui::RichText::new(pointer).monospace()).extend())
        });
    }
}
