//! Keeping and sharing the designer's primitives.

use std::sync::Arc;

use super::Designer;
use crate::app::action::PrimitiveAction;
use crate::app::dialogs::{NewPrimitive, PathDialog, PathKind};
use crate::app::documents::file_name;
use crate::app::tasks::TaskKind;

impl Designer {
    pub(super) fn apply_to_primitive(&mut self, action: PrimitiveAction) {
        match action {
            PrimitiveAction::AskKeep(tree) => self.ask(NewPrimitive::new(tree)),
            PrimitiveAction::Keep(primitive) => {
                self.notices.tell(format!(
                    "{} is under My primitives, beside the gallery",
                    primitive.name()
                ));
                if !self.work().primitives.contains(&primitive) {
                    self.history.seal();
                    self.history.edit("Keep a primitive", |work| {
                        Arc::make_mut(&mut work.primitives).push(primitive)
                    });
                }
            }
            PrimitiveAction::Delete(primitive) => self.history.edit("Delete a primitive", |work| {
                Arc::make_mut(&mut work.primitives).retain(|kept| *kept != primitive)
            }),
            PrimitiveAction::AskExport(primitive) => self.ask_path(PathDialog::new(
                "Export the primitive",
                "A small file that anyone can open in Landrace, and breed with.",
                PathKind::Write(file_name(primitive.name(), ".primitive.toml")),
                move |path| PrimitiveAction::Export(primitive, path),
            )),
            PrimitiveAction::Export(primitive, path) => {
                let news = format!("Saved {}", path.display());
                let work = move |_: &_| primitive.save(path);
                self.tasks.spawn(TaskKind::File, "Saving", work, |app, ()| app.notices.tell(news));
            }
        }
    }
}
