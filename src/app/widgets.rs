//! The controls that every panel is made of.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{
    Align, Align2, Color32, DragValue, Frame, Layout, Margin, Pos2, Rect, Response, RichText, Role,
    Sense, SliderClamping, Stroke, StrokeKind, TextEdit, Ui, Vec2, WidgetInfo, pos2, vec2,
};

use super::icons::Icon;
use super::theme::{self, BODY_SIZE, Palette, ROUNDING, SMALL_SIZE};

const BUTTON_HEIGHT: f32 = 30.0;
const ICON_SIDE: f32 = 16.0;

/// How loudly a button speaks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tone {
    /// The next step; one in a view.
    Primary,
    Plain,
    /// Shows no frame until pointed at.
    Quiet,
    /// The current one of several.
    Chosen,
}

impl Tone {
    pub(super) fn chosen_if(chosen: bool) -> Self {
        if chosen { Self::Chosen } else { Self::Quiet }
    }

    /// Draws the background of a control, and gives the colour to write on it.
    pub(super) fn paint(self, ui: &Ui, response: &Response) -> Color32 {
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
pub(super) struct Button<'a> {
    label: &'a str,
    icon: Option<Icon>,
    tone: Tone,
    least_size: Vec2,
    left_aligned: bool,
    enabled: bool,
}

impl<'a> Button<'a> {
    pub(super) fn new(label: &'a str) -> Self {
        Self {
            label,
            icon: None,
            tone: Tone::Plain,
            least_size: vec2(0.0, BUTTON_HEIGHT),
            left_aligned: false,
            enabled: true,
        }
    }

    pub(super) fn primary(label: &'a str) -> Self {
        Self::new(label).tone(Tone::Primary)
    }

    /// One line of a list, as wide as the panel.
    pub(super) fn row(icon: Icon, label: &'a str) -> Self {
        Self {
            left_aligned: true,
            least_size: vec2(f32::INFINITY, 28.0),
            ..Self::new(label).icon(icon).tone(Tone::Quiet)
        }
    }

    pub(super) fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub(super) fn tone(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    pub(super) fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub(super) fn wide(self) -> Self {
        let height = self.least_size.y;
        self.sized(vec2(f32::INFINITY, height))
    }

    pub(super) fn sized(self, least_size: Vec2) -> Self {
        Self { least_size, ..self }
    }

    pub(super) fn show(self, ui: &mut Ui) -> Response {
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
        let fills = self.least_size.x.is_infinite();
        let room =
            if fills { ui.available_width() - icon_width - 2.0 * padding } else { f32::INFINITY };
        let text = one_line(ui, self.label, font, room);
        let content = icon_width + text.size().x;
        let width = if fills {
            ui.available_width()
        } else {
            self.least_size.x.max(content + 2.0 * padding)
        };
        let (rect, response) =
            ui.allocate_exact_size(vec2(width, self.least_size.y), Sense::click());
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
pub(super) fn one_line(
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
pub(super) fn icon_button(ui: &mut Ui, icon: Icon, name: &str, enabled: bool) -> Response {
    ui.add_enabled(enabled, |ui: &mut Ui| {
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(28.0), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, enabled, name));
        let ink = Tone::Quiet.paint(ui, &response);
        icon.paint(ui.painter(), rect.center(), ICON_SIDE, ink);
        response.on_hover_text(name)
    })
}

/// A round button that sits on a picture; `id` tells it from its namesakes on other pictures.
pub(super) fn picture_button(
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

/// A few words on a dark pill, readable on any picture.
pub(super) fn badge(
    painter: &egui::Painter,
    at: Pos2,
    anchor: Align2,
    text: &str,
    highlighted: bool,
) -> Rect {
    let (fill, ink) = if highlighted {
        (theme::HIGHLIGHT, Color32::BLACK)
    } else {
        (theme::SCRIM, Color32::WHITE)
    };
    let galley = painter.layout_no_wrap(text.into(), theme::bold(SMALL_SIZE), ink);
    let rect = anchor.anchor_size(at, galley.size() + vec2(13.0, 6.0));
    painter.rect_filled(rect, ROUNDING, fill);
    painter.galley(rect.center() - galley.size() / 2.0, galley, ink);
    rect
}

/// A row of choices, of which one is on. Gives whether the choice changed.
pub(super) fn segmented<T: PartialEq + Copy>(
    ui: &mut Ui,
    width: f32,
    value: &mut T,
    choices: &[(T, &str)],
) -> bool {
    let (rect, whole) = ui.allocate_exact_size(vec2(width, 28.0), Sense::hover());
    let palette = Palette::of(ui);
    ui.painter().rect_stroke(rect, ROUNDING, Stroke::new(1.0, palette.hovered), StrokeKind::Inside);
    let (inner, before) = (rect.shrink(2.0), *value);
    let size = vec2(inner.width() / choices.len() as f32, inner.height());
    for (index, &(choice, label)) in choices.iter().enumerate() {
        let cell = Rect::from_min_size(inner.min + vec2(size.x * index as f32, 0.0), size);
        let response = ui.interact(cell, whole.id.with(index), Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), before == choice, label)
        });
        let ink = Tone::chosen_if(before == choice).paint(ui, &response);
        ui.painter().text(cell.center(), Align2::CENTER_CENTER, label, theme::regular(12.0), ink);
        if response.clicked() {
            *value = choice;
        }
    }
    *value != before
}

/// A labelled slider across the panel, with a number that can be typed.
pub(super) struct Slider<'a, N> {
    label: &'a str,
    range: RangeInclusive<N>,
    unit: &'a str,
    help: &'a str,
    logarithmic: bool,
    /// What the value is multiplied by to show it.
    shown_scale: f64,
    decimals: usize,
}

impl<'a, N: Numeric> Slider<'a, N> {
    pub(super) fn new(label: &'a str, range: RangeInclusive<N>) -> Self {
        Self { label, range, unit: "", help: "", logarithmic: false, shown_scale: 1.0, decimals: 0 }
    }

    /// A length, with fine steps at the short end.
    pub(super) fn metres(label: &'a str, range: RangeInclusive<N>) -> Self {
        Self { logarithmic: range.start().to_f64() > 0.0, ..Self::new(label, range).unit(" m") }
    }

    /// A share, shown out of 100.
    pub(super) fn percent(label: &'a str, range: RangeInclusive<N>) -> Self {
        Self { shown_scale: 100.0, ..Self::new(label, range).unit("%") }
    }

    pub(super) fn unit(self, unit: &'a str) -> Self {
        Self { unit, ..self }
    }

    pub(super) fn decimals(self, decimals: usize) -> Self {
        Self { decimals, ..self }
    }

    pub(super) fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }

    /// Gives whether the value changed. One that was outside the range stays so until it is moved.
    pub(super) fn show(self, ui: &mut Ui, value: &mut N) -> bool {
        let [low, high] =
            [self.range.start(), self.range.end()].map(|end| end.to_f64() * self.shown_scale);
        let before = value.to_f64() * self.shown_scale;
        let mut shown = before;
        let palette = Palette::of(ui);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.spacing_mut().interact_size.y = 18.0;
            ui.spacing_mut().button_padding = vec2(4.0, 1.0);
            ui.visuals_mut().widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
            ui.horizontal(|ui| {
                let label = ui.weak(self.label);
                if !self.help.is_empty() {
                    label.on_hover_text(self.help);
                }
                let number = DragValue::new(&mut shown)
                    .range(low..=high)
                    .clamp_existing_to_range(false)
                    .speed((high - low) / 500.0);
                let number = number
                    .suffix(self.unit)
                    .fixed_decimals(self.decimals)
                    .update_while_editing(false);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.add(number).accessible_name(format!("{} value", self.label))
                });
            });
            ui.spacing_mut().slider_width = ui.available_width();
            ui.spacing_mut().interact_size.y = 16.0;
            ui.visuals_mut().selection.bg_fill = palette.accent;
            let rail = egui::Slider::new(&mut shown, low..=high)
                .show_value(false)
                .logarithmic(self.logarithmic)
                .smart_aim(false);
            ui.add(rail.clamping(SliderClamping::Edits).max_decimals(self.decimals))
                .accessible_name(self.label);
        });
        let changed = shown != before && shown.is_finite();
        if changed {
            let new = shown.clamp(low, high) / self.shown_scale;
            *value = N::from_f64(if N::INTEGRAL { new.round() } else { new });
        }
        changed
    }
}

/// A drop-down list of names across the panel. Gives whether the choice changed.
pub(super) fn choice(ui: &mut Ui, label: &str, value: &mut String, names: &[String]) -> bool {
    let before = value.clone();
    ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(72.0, 24.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(72.0);
            ui.weak(label);
        });
        let list = egui::ComboBox::from_id_salt(label)
            .width(ui.available_width())
            .truncate()
            .selected_text(capitalised(value));
        let shown = list.show_ui(ui, |ui| {
            for name in names {
                ui.selectable_value(value, name.clone(), capitalised(name));
            }
        });
        shown.response.accessible_name(label);
    });
    *value != before
}

/// A labelled line of text across the panel.
pub(super) fn text_field(ui: &mut Ui, label: &str, text: &mut String) -> Response {
    let caption = ui.weak(label);
    let field = TextEdit::singleline(text)
        .id_salt(label)
        .desired_width(f32::INFINITY)
        .margin(Margin::symmetric(8, 6));
    ui.add(field).labelled_by(caption.id)
}

/// Puts the cursor in a field with some of its text selected, so that typing replaces it.
pub(super) fn focus_and_select(ui: &Ui, field: &Response, letters: std::ops::Range<usize>) {
    use egui::text::{CCursor, CCursorRange};
    field.request_focus();
    let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(letters.start),
        CCursor::new(letters.end),
    )));
    state.store(ui.ctx(), field.id);
}

/// The title of a panel.
pub(super) fn title(ui: &mut Ui, text: &str) -> Response {
    ui.add(egui::Label::new(RichText::new(text).font(theme::bold(15.0))).truncate())
}

/// The title of a group of controls.
pub(super) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(10.0);
    ui.label(RichText::new(title).font(theme::bold(BODY_SIZE)));
}

/// A group of controls that folds away under its title.
pub(super) fn foldout(
    ui: &mut Ui,
    title: &str,
    open_at_first: bool,
    contents: impl FnOnce(&mut Ui),
) {
    let id = egui::Id::unique(("foldout", title));
    let mut open = ui.data(|data| data.get_temp(id)).unwrap_or(open_at_first);
    ui.separator();
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::DisclosureTriangle, ui.is_enabled(), open, title)
    });
    let palette = Palette::of(ui);
    let ink =
        if response.hovered() || response.has_focus() { palette.accent } else { palette.text };
    ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, title, theme::bold(BODY_SIZE), ink);
    (if open { Icon::DOWN } else { Icon::NEXT }).paint(
        ui.painter(),
        rect.right_center() - vec2(8.0, 0.0),
        13.0,
        palette.muted,
    );
    if response.clicked() {
        open = !open;
        ui.data_mut(|data| data.insert_temp(id, open));
    }
    if open {
        ui.push_id(title, contents);
    }
}

/// A sentence of guidance in small, quiet type.
pub(super) fn note(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(RichText::new(text).size(12.0).weak()).wrap());
}

/// A sentence behind a coloured icon.
pub(super) fn remark(ui: &mut Ui, icon: Icon, colour: Color32, text: &str) {
    ui.horizontal_top(|ui| {
        let (rect, _) = ui.allocate_exact_size(Vec2::splat(ICON_SIDE), Sense::hover());
        icon.paint(ui.painter(), rect.center(), ICON_SIDE, colour);
        ui.add(egui::Label::new(text).wrap());
    });
}

/// A side panel of the window, which grows a little on wide screens and scrolls when it must.
pub(super) fn side_panel(
    ui: &mut Ui,
    panel: egui::Panel,
    least_width: f32,
    contents: impl FnOnce(&mut Ui),
) {
    let growth = (ui.ctx().content_rect().width() / 1500.0).clamp(1.0, 1.2);
    let frame = Frame::new().fill(Palette::of(ui).panel);
    panel.resizable(false).exact_size((least_width * growth).round()).frame(frame).show(ui, |ui| {
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .content_margin(Margin::symmetric(14, 12))
            .show(ui, contents);
    });
}

/// The rest of the window, behind the gallery or the map.
pub(super) fn canvas(ui: &mut Ui, margin: i8, contents: impl FnOnce(&mut Ui)) {
    egui::CentralPanel::no_frame()
        .frame(Frame::new().fill(Palette::of(ui).canvas).inner_margin(margin))
        .show(ui, contents);
}

/// `text` with a capital first letter and no underscores.
pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A length in metres or kilometres, whichever reads better.
pub(super) fn length_text(metres: f64) -> String {
    if metres >= 1000.0 {
        format!("{} km", (metres / 100.0).round() / 10.0)
    } else {
        format!("{metres:.0} m")
    }
}
