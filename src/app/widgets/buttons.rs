//! Buttons.

use egui::{
    Color32, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, pos2,
    vec2,
};

use super::ICON_SIDE;
use crate::app::icons::Icon;
use crate::app::theme::{self, BODY_SIZE, Palette, ROUNDING};

const BUTTON_HEIGHT: f32 = 30.0;

/// How loudly a button speaks.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::app) enum Tone {
    /// The next step; one in a view.
    Primary,
    Plain,
    /// Shows no frame until pointed at.
    Quiet,
    /// The current one of several.
    Chosen,
}

impl Tone {
    pub(in crate::app) fn chosen_if(chosen: bool) -> Self {
        if chosen { Self::Chosen } else { Self::Quiet }
    }

    /// Draws the background of a control, and gives the colour to write on it.
    pub(in crate::app) fn paint(self, ui: &Ui, response: &Response) -> Color32 {
        let palette = Palette::of(ui);
        let lit = response.hovered() && response.enabled();
        let (fill, ink) = match self {
            Self::Primary if response.enabled() => (
                palette.accent.lerp_to_gamma(Color32::WHITE, if lit { 0.15 } else { 0.0 }),
                palette.on_accent,
            ),
            Self::Primary | Self::Plain => {
                (if lit { palette.hovered } else { palette.raised }, palette.text)
            }
            Self::Quiet => (if lit { palette.raised } else { Color32::TRANSPARENT }, palette.text),
            Self::Chosen => (palette.tint(), palette.accent),
        };
        let focus =
            if response.has_focus() { Stroke::new(1.5, palette.text) } else { Stroke::NONE };
        ui.painter().rect(response.rect, ROUNDING, fill, focus, StrokeKind::Inside);
        ink
    }
}

/// A button with a label and, if wished, an icon.
pub(in crate::app) struct Button<'a> {
    label: &'a str,
    icon: Option<Icon>,
    tone: Tone,
    min_size: Vec2,
    left_aligned: bool,
    enabled: bool,
}

impl<'a> Button<'a> {
    pub(in crate::app) fn new(label: &'a str) -> Self {
        Self {
            label,
            icon: None,
            tone: Tone::Plain,
            min_size: vec2(0.0, BUTTON_HEIGHT),
            left_aligned: false,
            enabled: true,
        }
    }

    pub(in crate::app) fn primary(label: &'a str) -> Self {
        Self::new(label).tone(Tone::Primary)
    }

    /// One line of a list, as wide as the panel.
    pub(in crate::app) fn row(icon: Icon, label: &'a str) -> Self {
        Self {
            left_aligned: true,
            min_size: vec2(f32::INFINITY, 28.0),
            ..Self::new(label).icon(icon).tone(Tone::Quiet)
        }
    }

    pub(in crate::app) fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub(in crate::app) fn tone(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    pub(in crate::app) fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub(in crate::app) fn wide(self) -> Self {
        let height = self.min_size.y;
        self.sized(vec2(f32::INFINITY, height))
    }

    pub(in crate::app) fn sized(self, min_size: Vec2) -> Self {
        Self { min_size, ..self }
    }

    pub(in crate::app) fn show(self, ui: &mut Ui) -> Response {
        ui.add_enabled(self.enabled, |ui: &mut Ui| self.draw(ui))
    }

    fn draw(&self, ui: &mut Ui) -> Response {
        let padding = if self.left_aligned { 8.0 } else { 12.0 };
        let font = if self.tone == Tone::Primary {
            theme::bold(BODY_SIZE)
        } else {
            theme::regular(BODY_SIZE)
        };
        let icon_width = self.icon.map_or(0.0, |_| ICON_SIDE + 8.0);
        let fills = self.min_size.x.is_infinite();
        let room =
            if fills { ui.available_width() - icon_width - 2.0 * padding } else { f32::INFINITY };
        let text = one_line(ui, self.label, font, room);
        let content = icon_width + text.size().x;
        let width =
            if fills { ui.available_width() } else { self.min_size.x.max(content + 2.0 * padding) };
        let (rect, response) = ui.allocate_exact_size(vec2(width, self.min_size.y), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), self.label));
        let ink = self.tone.paint(ui, &response);
        let left =
            if self.left_aligned { rect.left() + padding } else { rect.center().x - content / 2.0 };
        if let Some(icon) = self.icon {
            icon.paint(ui.painter(), pos2(left + ICON_SIDE / 2.0, rect.center().y), ICON_SIDE, ink);
        }
        ui.painter().galley(
            pos2(left + icon_width, rect.center().y - text.size().y / 2.0),
            text,
            ink,
        );
        response
    }
}

/// Lays out `text` on one line, cut short with an ellipsis past `width`.
pub(in crate::app) fn one_line(
    ui: &Ui,
    text: &str,
    font: egui::FontId,
    width: f32,
) -> std::sync::Arc<egui::Galley> {
    let mut job = egui::text::LayoutJob::simple_singleline(text.into(), font, Color32::PLACEHOLDER);
    job.wrap = egui::text::TextWrapping::truncate_at_width(width.max(1.0));
    ui.painter().layout_job(job)
}

/// A square button that shows `name` as its tooltip.
pub(in crate::app) fn icon_button(ui: &mut Ui, icon: Icon, name: &str, enabled: bool) -> Response {
    ui.add_enabled(enabled, |ui: &mut Ui| {
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(28.0), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, enabled, name));
        let ink = Tone::Quiet.paint(ui, &response);
        icon.paint(ui.painter(), rect.center(), ICON_SIDE, ink);
        response.on_hover_text(name)
    })
}

/// A round button that sits on a picture; `id` tells it from its namesakes on other pictures.
pub(in crate::app) fn picture_button(
    ui: &Ui,
    id: egui::Id,
    centre: Pos2,
    icon: Icon,
    name: &str,
    on: bool,
) -> Response {
    const RADIUS: f32 = 14.0;
    let response = ui.interact(
        Rect::from_center_size(centre, Vec2::splat(2.0 * RADIUS)),
        id.with(name),
        Sense::CLICK,
    );
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
    let (fill, ink) = if on || response.hovered() {
        (theme::HIGHLIGHT, Color32::BLACK)
    } else {
        (theme::SCRIM, Color32::WHITE)
    };
    ui.painter().circle_filled(centre, RADIUS, fill);
    icon.paint(ui.painter(), centre, 15.0, ink);
    response.on_hover_text(name)
}
