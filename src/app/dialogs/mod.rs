//! Dialogs: what they share, and how the one on top is shown.

mod ecotope;
mod export;
mod import;
mod new_world;
mod path;
mod questions;
mod shortcuts;

use std::time::Duration;

use egui::{Align, Color32, Context, Frame, Id, Key, Layout, Modal, ProgressBar, Ui};

use super::Designer;
use super::tasks::Lane;
use super::theme::Palette;
use super::widgets::{self, Button};
pub(super) use path::{PathDialog, PathKind};

/// Work that ends sooner than this never shows its progress.
const UNNOTICED: Duration = Duration::from_millis(200);

/// Whether a dialog stays open.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Stay,
    Close,
}

pub(super) trait Dialog {
    fn title(&self) -> &str;

    fn width(&self) -> f32 {
        480.0
    }

    /// A dialog that this one opens is shown over it, until that closes.
    fn ui(&mut self, ui: &mut Ui, app: &mut Designer) -> Flow;
}

/// The row of buttons that ends a dialog, laid out from the right.
pub(super) fn footer<T>(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> T) -> T {
    ui.add_space(12.0);
    ui.allocate_ui_with_layout(
        egui::vec2(ui.available_width(), 30.0),
        Layout::right_to_left(Align::Center),
        buttons,
    )
    .inner
}

/// A footer with one thing to do, which Enter also does, and Cancel. `None` until one is pressed.
pub(super) fn confirm_or_cancel(ui: &mut Ui, verb: &str, possible: bool) -> Option<bool> {
    footer(ui, |ui| {
        let confirmed = Button::primary(verb).enabled(possible).show(ui).clicked();
        let cancelled = Button::new("Cancel").show(ui).clicked();
        if cancelled {
            Some(false)
        } else {
            (confirmed || (possible && enter_pressed(ui))).then_some(true)
        }
    })
}

/// Enter, unless it went to a control that still has the focus or opened this very dialog.
pub(super) fn enter_pressed(ui: &Ui) -> bool {
    let on_top = ui.memory(|memory| {
        memory.top_modal_layer() == Some(ui.layer_id()) && memory.focused().is_none()
    });
    on_top && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter))
}

/// A dialog's body, which scrolls if the window is too low for it.
pub(super) fn scrolled(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    const TITLE_AND_FOOTER: f32 = 170.0;
    let room = ui.ctx().content_rect().height() - TITLE_AND_FOOTER;
    egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, contents);
}

fn modal(ctx: &Context, title: &str) -> Modal {
    Modal::new(Id::unique(("dialog", title)))
        .frame(Frame::popup(&ctx.global_style()).inner_margin(22))
        .backdrop_color(Color32::from_black_alpha(130))
}

impl Designer {
    pub(super) fn ask(&mut self, dialog: impl Dialog + 'static) {
        self.dialogs.push(Box::new(dialog));
        self.ctx.request_repaint();
    }

    pub(super) fn dialogs_ui(&mut self, ctx: &Context) {
        if self.blocking_task().is_some() {
            return self.progress_ui(ctx);
        }
        let Some(mut dialog) = self.dialogs.pop() else { return };
        let place = self.dialogs.len();
        let escaped = !ctx.any_popup_open() && ctx.input(|input| input.key_pressed(Key::Escape));
        let shown = modal(ctx, dialog.title()).show(ctx, |ui| {
            ui.set_width(dialog.width().min(ctx.content_rect().width() - 80.0));
            ui.heading(dialog.title());
            ui.add_space(4.0);
            dialog.ui(ui, self)
        });
        if shown.inner == Flow::Stay && !escaped {
            self.dialogs.insert(place.min(self.dialogs.len()), dialog);
        } else {
            ctx.request_repaint();
        }
    }

    fn progress_ui(&self, ctx: &Context) {
        let Some(task) = self.blocking_task() else { return };
        ctx.request_repaint_after(UNNOTICED);
        let modal = modal(ctx, task.title);
        if task.lane == Lane::File && task.started.elapsed() < UNNOTICED {
            modal.frame(Frame::NONE).backdrop_color(Color32::TRANSPARENT).show(ctx, |_| {});
            return;
        }
        modal.show(ctx, |ui| {
            ui.set_width(380.0);
            ui.heading(format!("{}…", task.title));
            if task.lane == Lane::Long {
                let stage = if task.progress.is_cancelled() {
                    "Stopping".into()
                } else {
                    widgets::capitalised(&task.progress.stage())
                };
                ui.weak(format!("{:.0}%   {stage}", 100.0 * task.progress.fraction()));
                ui.add(
                    ProgressBar::new(task.progress.fraction())
                        .desired_height(8.0)
                        .fill(Palette::of(ui).accent),
                );
                if footer(ui, |ui| Button::new("Cancel").show(ui).clicked())
                    || ui.input(|input| input.key_pressed(Key::Escape))
                {
                    task.progress.cancel();
                }
            }
        });
    }
}
