//! Naming a step of a programme, to keep it as a primitive.

use egui::{Sense, Ui, Vec2};

use super::frame::{Dialog, Flow, confirm_action};
use crate::app::action::{PrimitiveAction, ViewContext};
use crate::app::pictures::{Pictures, Thumbnail};
use crate::app::widgets::{self, note};
use crate::breed::Primitive;
use crate::programme::Programme;

pub(in crate::app) struct NewPrimitive {
    tree: Programme,
    name: String,
    is_new: bool,
}

impl NewPrimitive {
    pub(in crate::app) fn new(tree: Programme) -> Self {
        Self { name: format!("My {}", tree.root().op.name()), tree, is_new: true }
    }
}

impl Dialog for NewPrimitive {
    fn title(&self) -> &str {
        "Keep as a primitive"
    }

    fn ui(&mut self, ui: &mut Ui, pictures: &mut Pictures, context: &mut ViewContext) -> Flow {
        ui.horizontal_top(|ui| {
            let (picture, _) = ui.allocate_exact_size(Vec2::splat(140.0), Sense::hover());
            pictures.paint(ui, picture, Thumbnail::new(&self.tree));
            ui.vertical(|ui| {
                let field = widgets::text_field(ui, "Name", &mut self.name);
                if std::mem::take(&mut self.is_new) {
                    widgets::focus_and_select(ui, &field, 0..self.name.chars().count());
                }
                note(ui, "Breeding works it into two lands of every gallery, until you untick it under My primitives.");
            });
        });
        let primitive = Primitive::new(&self.name, &self.tree).ok();
        confirm_action(ui, "Keep it", primitive.map(PrimitiveAction::Keep), context)
    }
}
