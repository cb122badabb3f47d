//! Dialogs: those that are open, and how the one on top is shown.

mod ecotope;
mod export;
mod frame;
mod import;
mod new_world;
mod path;
mod primitive;
mod progress;
mod questions;
mod shortcuts;
mod sources;

use egui::Context;

use super::action::ViewContext;
use super::pictures::Pictures;
use super::tasks::Task;
pub(super) use ecotope::EcotopeDialog;
pub(super) use export::{ExportDialog, Exported};
pub(super) use frame::Dialog;
use frame::Flow;
pub(super) use import::{ImportDialog, Request as ImportRequest, has_settings, without_flags};
pub(super) use new_world::{NewWorld, first_world};
pub(super) use path::{PICTURES, PathDialog, PathKind, RASTERS, TOML};
pub(super) use primitive::NewPrimitive;
pub(super) use questions::{Recovery, Report, Unsaved};
pub(super) use shortcuts::Shortcuts;
pub(super) use sources::{Starters, TypedProgramme};

/// The last is on screen.
#[derive(Default)]
pub(super) struct Dialogs(Vec<Box<dyn Dialog>>);

impl Dialogs {
    /// Shows it over any others, until it closes.
    pub(super) fn open(&mut self, dialog: impl Dialog + 'static) {
        self.0.push(Box::new(dialog));
    }

    pub(super) fn close_all(&mut self) {
        self.0.clear();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.0.last().is_some_and(|dialog| dialog.is_busy())
    }

    /// The progress of a `blocking` task hides the dialogs.
    pub(super) fn ui(
        &mut self,
        ctx: &Context,
        blocking: Option<&Task>,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) {
        if let Some(task) = blocking {
            return progress::ui(ctx, task);
        }
        let Some(dialog) = self.0.last_mut() else { return };
        let escaped =
            !ctx.any_popup_open() && ctx.input(|input| input.key_pressed(egui::Key::Escape));
        let shown = frame::modal(ctx, dialog.title()).show(ctx, |ui| {
            ui.set_width(dialog.width().min(ctx.content_rect().width() - 80.0));
            ui.heading(dialog.title());
            ui.add_space(4.0);
            dialog.ui(ui, pictures, context)
        });
        if shown.inner == Flow::Close || escaped {
            self.0.pop();
            ctx.request_repaint();
        }
    }
}
