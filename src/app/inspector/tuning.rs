//! Changing a programme: sliders on its constants, locks, simplifying, and its text.

use egui::Ui;

use super::Inspector;
use crate::app::action::{Action, BreedAction, PrimitiveAction, ViewContext};
use crate::app::icons::Icon;
use crate::app::look::rock_ui;
use crate::app::widgets::{self, Button, Slider, capitalised, error_ui, note};
use crate::programme::{Geology, Programme};

impl Inspector {
    pub(super) fn tuning_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let (slot, programme, step) = (self.slot, &self.programme, &self.steps[self.chosen]);
        let replace = |step, programme| BreedAction::Replace { step, slot, programme };
        let spec = step.node.op.spec();
        let own = context.work().primitives.iter().find(|own| own.is(&step.node));
        widgets::title(ui, own.map_or(spec.name, |own| own.name()));
        note(ui, spec.help);
        for (index, parameter) in spec.parameters.iter().enumerate() {
            let mut value = step.node.constants[index];
            if Slider::new(&capitalised(parameter.name), parameter.usual[0]..=parameter.usual[1])
                .decimals(2)
                .show(ui, &mut value)
            {
                let tuned = programme.with_constant(&step.path, index, value);
                context.request(replace("Tune a programme", tuned));
            }
        }
        let lock = ui.checkbox(&mut step.lock.is_some(), "Lock against breeding");
        if lock.on_hover_text("Children keep this step, and all below it, as they are").changed() {
            match programme.with_lock_toggled(step.lock.as_ref().unwrap_or(&step.path)) {
                Ok(changed) => context.request(replace("Lock or unlock", changed)),
                Err(error) => context.request(Action::Fail(error)),
            }
        }
        let keep = Button::new("Keep as a primitive…").icon(Icon::KEEP).wide().show(ui);
        if keep
            .on_hover_text("Name this step and all below it, to breed with and to share")
            .clicked()
        {
            context.request(PrimitiveAction::AskKeep(step.land.clone()));
        }
        ui.add_space(6.0);
        ui.separator();
        widgets::section(ui, "The whole programme");
        if widgets::programme_field(ui, &mut self.text, 3) {
            self.complaint = self.text.parse::<Programme>().err().map(|error| error.to_string());
        }
        if let Some(complaint) = &self.complaint {
            error_ui(ui, complaint);
        }
        ui.horizontal(|ui| {
            let edited = self.complaint.is_none() && self.text != programme.to_string();
            if Button::new("Apply text").enabled(edited).show(ui).clicked()
                && let Ok(typed) = self.text.parse()
            {
                context.request(replace("Edit a programme", typed));
            }
            if Button::new("Copy")
                .show(ui)
                .on_hover_text("For `landrace render` or an ecotope file")
                .clicked()
            {
                ui.ctx().copy_text(programme.to_string());
                context.tell("The programme is on the clipboard");
            }
            if Button::new("Simplify")
                .show(ui)
                .on_hover_text("Drop the steps that make no visible difference")
                .clicked()
            {
                context.request(BreedAction::Simplify { slot, programme: programme.clone() });
            }
        });
        widgets::foldout(ui, "Scale and rock", true, |ui| {
            let mut look = programme.look();
            let Geology { size, height, hardness, detail } = &mut look.geology;
            Slider::percent("Size", 0.25..=4.0)
                .help("Wider and higher in step, so that its slopes stay as they are")
                .show(ui, size);
            Slider::percent("Height", 0.25..=4.0)
                .help("At 100% its slopes are those of real land. More exaggerates them")
                .show(ui, height);
            rock_ui(ui, detail, hardness);
            if look != programme.look() {
                context.request(replace("Change scale and rock", programme.with_look(look)));
            }
        });
        widgets::foldout(ui, "Look", true, |ui| {
            if let Some(look) = self.look.ui(ui, programme.look(), context) {
                context.request(replace("Change a look", programme.with_look(look)));
            }
        });
    }
}
