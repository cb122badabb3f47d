//! What every dialog has: its frame, its footer and its keys.

use egui::{Align, Color32, Context, Frame, Id, Key, Layout, Modal, Ui};

use crate::app::action::{Action, ViewContext};
use crate::app::pictures::Pictures;
use crate::app::widgets::Button;

/// Whether a dialog stays open.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::app) enum Flow {
    Stay,
    Close,
}

pub(in crate::app) trait Dialog {
    fn title(&self) -> &str;

    fn width(&self) -> f32 {
        480.0
    }

    /// Whether it is waiting for work of its own.
    fn is_busy(&self) -> bool {
        false
    }

    fn ui(&mut self, ui: &mut Ui, pictures: &mut Pictures, context: &mut ViewContext) -> Flow;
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

/// The same footer for a dialog that requests `action` and closes. With no action it can only be cancelled.
pub(super) fn confirm_action(
    ui: &mut Ui,
    verb: &str,
    action: Option<impl Into<Action>>,
    context: &mut ViewContext,
) -> Flow {
    let Some(confirmed) = confirm_or_cancel(ui, verb, action.is_some()) else { return Flow::Stay };
    if let Some(action) = action.filter(|_| confirmed) {
        context.request(action);
    }
    Flow::Close
}

/// The footer of a dialog that only informs.
pub(super) fn done(ui: &mut Ui) -> Flow {
    let clicked = footer(ui, |ui| Button::primary("Done").show(ui).clicked());
    if clicked || enter_pressed(ui) { Flow::Close } else { Flow::Stay }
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

pub(super) fn modal(ctx: &Context, title: &str) -> Modal {
    Modal::new(Id::unique(("dialog", title)))
        .frame(Frame::popup(&ctx.global_style()).inner_margin(22))
        .backdrop_color(Color32::from_black_alpha(130))
}
