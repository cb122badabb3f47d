//! Controls that edit a value.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{
    Align, Align2, Color32, DragValue, Layout, Margin, Rect, Response, Role, Sense, SliderClamping,
    Stroke, StrokeKind, TextEdit, Ui, WidgetInfo, vec2,
};

use super::{Tone, capitalised};
use crate::app::theme::{self, Palette, ROUNDING};

/// A row of choices, of which one is on. Gives whether the choice changed.
pub(in crate::app) fn segmented<T: PartialEq + Copy>(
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
pub(in crate::app) struct Slider<'a, N> {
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
    pub(in crate::app) fn new(label: &'a str, range: RangeInclusive<N>) -> Self {
        Self { label, range, unit: "", help: "", logarithmic: false, shown_scale: 1.0, decimals: 0 }
    }

    /// A length, with fine steps at the short end.
    pub(in crate::app) fn metres(label: &'a str, range: RangeInclusive<N>) -> Self {
        Self { logarithmic: range.start().to_f64() > 0.0, ..Self::new(label, range).unit(" m") }
    }

    pub(in crate::app) fn brush_radius(range: RangeInclusive<N>) -> Self {
        Self::metres("Brush radius", range).help("[ and ] change it")
    }

    /// A share, shown out of 100.
    pub(in crate::app) fn percent(label: &'a str, range: RangeInclusive<N>) -> Self {
        Self { shown_scale: 100.0, ..Self::new(label, range).unit("%") }
    }

    pub(in crate::app) fn unit(self, unit: &'a str) -> Self {
        Self { unit, ..self }
    }

    pub(in crate::app) fn decimals(self, decimals: usize) -> Self {
        Self { decimals, ..self }
    }

    pub(in crate::app) fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }

    /// For a value that is worked out unless a box is ticked. `usual` must be the value that is
    /// worked out, so that the tick alone changes nothing.
    pub(in crate::app) fn show_optional(
        self,
        ui: &mut Ui,
        tick: &str,
        value: &mut Option<N>,
        usual: N,
    ) {
        let mut by_hand = value.is_some();
        if ui.checkbox(&mut by_hand, tick).changed() {
            *value = by_hand.then_some(usual);
        }
        if let Some(value) = value {
            self.show(ui, value);
        }
    }

    /// Gives whether the value changed. One that was outside the range stays so until it is moved.
    pub(in crate::app) fn show(self, ui: &mut Ui, value: &mut N) -> bool {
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

/// A row of controls after a short label.
pub(in crate::app) fn labelled(ui: &mut Ui, label: &str, controls: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(72.0, 24.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(72.0);
            ui.weak(label);
        });
        controls(ui);
    });
}

/// A drop-down list of names across the panel. Gives whether the choice changed.
pub(in crate::app) fn choice(
    ui: &mut Ui,
    label: &str,
    value: &mut String,
    names: &[String],
) -> bool {
    let before = value.clone();
    labelled(ui, label, |ui| {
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

/// A button for each name, of which any number may be on.
pub(in crate::app) fn choices(ui: &mut Ui, chosen: &mut Vec<String>, names: Vec<String>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
        for name in names {
            let place = chosen.iter().position(|other| other.trim().eq_ignore_ascii_case(&name));
            if ui.add(egui::Button::new(capitalised(&name)).selected(place.is_some())).clicked() {
                match place {
                    Some(place) => drop(chosen.remove(place)),
                    None => chosen.push(name),
                }
            }
        }
    });
}

/// A labelled line of text across the panel.
pub(in crate::app) fn text_field(ui: &mut Ui, label: &str, text: &mut String) -> Response {
    let caption = ui.weak(label);
    let field = TextEdit::singleline(text)
        .id_salt(label)
        .desired_width(f32::INFINITY)
        .margin(Margin::symmetric(8, 6));
    ui.add(field).labelled_by(caption.id)
}

/// The text of a programme. Gives whether it changed.
pub(in crate::app) fn programme_field(ui: &mut Ui, text: &mut String, rows: usize) -> bool {
    let field = TextEdit::multiline(text)
        .code_editor()
        .lock_focus(false)
        .desired_width(f32::INFINITY)
        .desired_rows(rows)
        .margin(8);
    ui.add(field).accessible_name("Programme text").changed()
}

/// Puts the cursor in a field with some of its text selected, so that typing replaces it.
pub(in crate::app) fn focus_and_select(ui: &Ui, field: &Response, letters: std::ops::Range<usize>) {
    use egui::text::{CCursor, CCursorRange};
    field.request_focus();
    let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(letters.start),
        CCursor::new(letters.end),
    )));
    state.store(ui.ctx(), field.id);
}

/// The lowest and the highest ground, each of which pushes the other.
pub(in crate::app) fn elevation_ui(ui: &mut Ui, [low_m, high_m]: &mut [f32; 2]) {
    let slider = |label| Slider::metres(label, -500.0..=4000.0).help("The sea is at 0 m");
    if slider("Highest ground").show(ui, high_m) {
        *low_m = low_m.min(*high_m);
    }
    if slider("Lowest ground").show(ui, low_m) {
        *high_m = high_m.max(*low_m);
    }
}
