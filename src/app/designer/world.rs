//! Edits of the world that need a dialog or a thread.

use super::Designer;
use crate::app::action::WorldAction;
use crate::app::dialogs::{PathDialog, PathKind};
use crate::app::tasks::TaskKind;
use crate::world::model::OwnModel;
use crate::world::{Model, World};

impl Designer {
    pub(super) fn apply_to_world(&mut self, action: WorldAction) {
        match action {
            WorldAction::AskModel(subject) => self.ask_path(PathDialog::new(
                "Add a model",
                "A binary glTF that stands on its origin, with +Y up and its front toward +Z.",
                PathKind::Read(&["glb"]),
                move |path| WorldAction::AddModel(subject.clone(), path),
            )),
            WorldAction::AddModel(subject, path) => {
                let work = move |_: &_| match OwnModel::read(&path, &subject) {
                    Ok(_) => Ok(Model::new(subject, vec![path])),
                    Err(error) => Err(error.within(path.display())),
                };
                self.tasks.spawn(TaskKind::File, "Reading the model", work, |app, model| {
                    app.change_world("Add a model", |world| world.models.push(model))
                });
            }
            WorldAction::Settle(landscape, count) => {
                let work = move |_: &_| landscape.with_suggested_towns(count);
                self.tasks.spawn(TaskKind::File, "Looking for sites", work, |app, settled| {
                    app.change_world("Suggest towns", |world| *world = settled)
                });
            }
        }
    }

    fn change_world(&mut self, step: &'static str, change: impl FnOnce(&mut World)) {
        self.history.seal();
        self.run_view(|_, context| context.set_in_world(step, change));
    }
}
