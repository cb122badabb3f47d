//! The progress of a task that the whole window waits for.

use std::time::Duration;

use egui::{Color32, Context, Frame, Key};

use super::frame::{footer, modal};
use crate::app::tasks::{Task, TaskKind};
use crate::app::widgets::{self, Button};

/// Work that ends sooner than this never shows its progress.
const UNNOTICED: Duration = Duration::from_millis(200);

pub(super) fn ui(ctx: &Context, task: &Task) {
    ctx.request_repaint_after(UNNOTICED);
    let modal = modal(ctx, task.title);
    if task.kind == TaskKind::File && task.started.elapsed() < UNNOTICED {
        modal.frame(Frame::NONE).backdrop_color(Color32::TRANSPARENT).show(ctx, |_| {});
        return;
    }
    modal.show(ctx, |ui| {
        ui.set_width(380.0);
        ui.heading(format!("{}…", task.title));
        if task.kind == TaskKind::Long {
            let stage = if task.progress.is_cancelled() {
                "Stopping".into()
            } else {
                widgets::capitalised(&task.progress.stage())
            };
            ui.weak(format!("{:.0}%   {stage}", 100.0 * task.progress.fraction()));
            widgets::progress_bar(ui, task.progress.fraction());
            if footer(ui, |ui| Button::new("Cancel").show(ui).clicked())
                || ui.input(|input| input.key_pressed(Key::Escape))
            {
                task.progress.cancel();
            }
        }
    });
}
