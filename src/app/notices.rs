//! Messages that float over the bottom of the window.

use egui::{Align2, Area, Context, Frame, Id, Label, Order, Sense, Vec2, vec2};

use super::icons::Icon;
use super::theme::Palette;
use super::widgets::{capitalised_sentence, icon_button};
use crate::Error;

/// How long good news stays; a failure stays until it is dismissed.
const NEWS_SECONDS: f64 = 3.5;
const MAX_SHOWN: usize = 3;

struct Notice {
    text: String,
    failure: bool,
    first_shown: Option<f64>,
}

#[derive(Default)]
pub(super) struct Notices(Vec<Notice>);

impl Notices {
    pub(super) fn tell(&mut self, text: impl Into<String>) {
        self.0.retain(|notice| notice.failure);
        self.push(text.into(), false);
    }

    pub(super) fn fail(&mut self, error: &Error) {
        self.push(capitalised_sentence(&error.to_string()), true);
    }

    /// Forgets failures, once what failed has been done after all.
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    fn push(&mut self, text: String, failure: bool) {
        self.0.retain(|notice| notice.text != text);
        self.0.push(Notice { text, failure, first_shown: None });
        self.0.drain(..self.0.len().saturating_sub(MAX_SHOWN));
    }

    pub(super) fn ui(&mut self, ctx: &Context) {
        let now = ctx.time();
        self.0.retain_mut(|notice| {
            notice.failure || now - *notice.first_shown.get_or_insert(now) < NEWS_SECONDS
        });
        if self.0.is_empty() {
            return;
        }
        if self.0.iter().any(|notice| !notice.failure) {
            ctx.request_repaint_after_secs(0.5);
        }
        let area = Area::new(Id::unique("notices"))
            .order(Order::Tooltip)
            .anchor(Align2::CENTER_BOTTOM, vec2(0.0, -44.0));
        area.interactable(self.0.iter().any(|notice| notice.failure))
            .show(ctx, |ui| self.0.retain(|notice| !notice_ui(ui, notice)));
    }
}

/// Gives whether it was dismissed.
fn notice_ui(ui: &mut egui::Ui, notice: &Notice) -> bool {
    let palette = Palette::of(ui);
    let (icon, colour) =
        if notice.failure { (Icon::WARNING, palette.danger) } else { (Icon::CHECK, palette.good) };
    let frame = Frame::popup(ui.style())
        .inner_margin(vec2(14.0, 8.0))
        .stroke((1.0, colour.gamma_multiply(0.6)));
    let row = |ui: &mut egui::Ui| {
        let (rect, _) = ui.allocate_exact_size(Vec2::splat(18.0), Sense::hover());
        icon.paint(ui.painter(), rect.center(), 17.0, colour);
        ui.add(Label::new(ui.painter().layout(
            notice.text.clone(),
            egui::TextStyle::Body.resolve(ui.style()),
            palette.text,
            560.0,
        )));
        notice.failure && icon_button(ui, Icon::CLOSE, "Dismiss", true).clicked()
    };
    frame.show(ui, |ui| ui.horizontal(row).inner).inner
}
