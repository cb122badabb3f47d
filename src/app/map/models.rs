//! The list of the designer's own models.

use egui::Ui;

use crate::app::action::{ViewContext, WorldAction};
use crate::app::icons::Icon;
use crate::app::widgets::{self, Button, capitalised, note};

/// `subject` is what the next model is to be for.
pub(super) fn ui(ui: &mut Ui, subject: &mut String, context: &mut ViewContext) {
    let world = context.world().clone();
    note(ui, "Your own .glb files take the place of ours, in 3D and in exports.");
    for (index, model) in world.models.iter().enumerate() {
        for (place, file) in model.files.iter().enumerate() {
            let text = format!(
                "{}: {}",
                capitalised(&model.replaces),
                file.file_name().unwrap_or_default().display()
            );
            let (_, remove) = egui::Sides::new().shrink_left().truncate().show(
                ui,
                |ui| ui.label(&text).on_hover_text(file.display().to_string()),
                |ui| {
                    widgets::icon_button(ui, Icon::TRASH, &format!("Remove {text}"), true).clicked()
                },
            );
            if remove {
                context.set_in_world("Remove a model", |world| {
                    world.models[index].files.remove(place);
                    world.models.retain(|model| !model.files.is_empty());
                });
            }
        }
    }
    let subjects = world.model_subjects();
    if !subjects.contains(subject) {
        subject.clone_from(&subjects[0]);
    }
    widgets::choice(ui, "For", subject, &subjects);
    if Button::new("Add a model…").icon(Icon::CUBE).wide().show(ui).clicked() {
        context.request(WorldAction::AskModel(subject.clone()));
    }
}
