//! An ecotope's controls in the panel, which the map follows.

use egui::{Sense, Ui, Vec2};

use super::MapView;
use crate::Result;
use crate::app::action::{EcotopeAction, ViewContext};
use crate::app::ecotope_editor::EcotopeEditor;
use crate::app::icons::Icon;
use crate::app::pictures::{Pictures, Thumbnail};
use crate::app::widgets::{self, Button, Slider, note, title};
use crate::world::{Ecotope, Point};

pub(super) struct Editing {
    editor: EcotopeEditor,
    /// As the controls have it, which may not be valid.
    draft: Ecotope,
    /// As the work has it.
    applied: Ecotope,
}

impl Editing {
    pub(super) fn new(ecotope: Ecotope) -> Self {
        Self { editor: EcotopeEditor::default(), draft: ecotope.clone(), applied: ecotope }
    }

    /// Gives what the ecotope was, if it has changed to something valid.
    fn ui(&mut self, ui: &mut Ui, context: &mut ViewContext) -> Option<Ecotope> {
        self.editor.ui(ui, &mut self.draft, context);
        if self.draft == self.applied || self.draft.name.trim().is_empty() {
            return None;
        }
        if let Err(problem) = self.draft.validate() {
            widgets::error_ui(ui, &problem.to_string());
            return None;
        }
        Some(std::mem::replace(&mut self.applied, self.draft.clone()))
    }
}

impl MapView {
    /// For an ecotope of the shelf, wherever it is painted.
    pub(super) fn ecotope_ui(
        &mut self,
        ui: &mut Ui,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) {
        let Some(editing) = &mut self.editing else { return };
        let sides = egui::Sides::new().height(30.0);
        let (_, done) = sides.show(
            ui,
            |ui| title(ui, "Edit the ecotope"),
            |ui| Button::new("Done").show(ui).clicked(),
        );
        if context.world().legend.iter().any(|entry| entry.ecotope == editing.applied) {
            note(ui, "All land that is painted with it changes as you go.");
        } else {
            let (picture, _) =
                ui.allocate_exact_size(Vec2::splat(ui.available_width()), Sense::hover());
            pictures.paint(ui, picture, Thumbnail::of(&editing.applied));
        }
        if let Some(old) = editing.ui(ui, context) {
            context.request(EcotopeAction::Change {
                old: Box::new(old),
                new: editing.applied.clone(),
            });
        }
        self.editing.take_if(|_| done);
    }

    /// For the one patch of paint that holds `at`.
    pub(super) fn region_ui(
        &mut self,
        ui: &mut Ui,
        at: Point,
        context: &mut ViewContext,
    ) -> Result<()> {
        let Some(region) = context.world().region(at).cloned() else { return Ok(()) };
        title(ui, &format!("Region of {}", region.ecotope.name));
        note(ui, "Drag it to slide its land. Other regions of this ecotope stay as they are.");
        let mut degrees = region.turn_degrees;
        if Slider::new("Turn", -180.0..=180.0).unit("°").show(ui, &mut degrees) {
            context.edit_world("Turn", |world| {
                world.edit_region(at, |region| region.turn_about(at, degrees))
            })?;
        }
        let slider = Slider::percent("Scale", 0.1..=1.0)
            .help("A narrow patch holds a smaller copy of its land, with the same slopes. 100% is its true size");
        if let Some(mut scale) = context.world().scale_at(at)
            && slider.show(ui, &mut scale)
        {
            context.edit_world("Scale a region", |world| {
                world.edit_region(at, |region| region.scale = Some(scale))
            })?;
        }
        let buttons = |ui: &mut Ui| {
            [Button::new("Re-roll").icon(Icon::DICE), Button::new("Mirror")]
                .map(|button| button.show(ui).clicked())
        };
        let [reroll, mirror] = ui.horizontal(buttons).inner;
        if reroll {
            context.edit_world("Re-roll the land", |world| {
                world.edit_region(at, |region| region.roll = region.roll.wrapping_add(1))
            })?;
        }
        if mirror {
            context.edit_world("Mirror", |world| {
                world.edit_region(at, |region| region.mirror_about(at))
            })?;
        }
        ui.separator();
        self.editing.take_if(|editing| editing.applied != region.ecotope);
        let editing = self.editing.get_or_insert_with(|| Editing::new(region.ecotope));
        if editing.ui(ui, context).is_some() {
            context.edit_world("Change a region", |world| {
                world.edit_region(at, |region| region.ecotope.clone_from(&editing.applied))
            })?;
        }
        Ok(())
    }
}
