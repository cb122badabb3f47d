//! What every panel is made of: its frame and text here, and its controls below.

mod buttons;
mod fields;
mod tiles;

pub(super) use buttons::{Button, Tone, icon_button, one_line, picture_button};
pub(super) use fields::{
    Slider, choice, choices, elevation_ui, focus_and_select, labelled, programme_field, segmented,
    text_field,
};
pub(super) use tiles::tiles;

use egui::{
    Align2, Color32, Frame, Margin, Pos2, Rect, Response, RichText, Role, Sense, Ui, Vec2,
    WidgetInfo, vec2,
};

use crate::app::icons::Icon;
use crate::app::theme::{self, BODY_SIZE, Palette, ROUNDING, SMALL_SIZE};

const ICON_SIDE: f32 = 16.0;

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

/// A badge that stands `inset` within a corner or an edge of a picture.
pub(super) fn corner_badge(ui: &Ui, picture: Rect, corner: Align2, inset: f32, text: &str) {
    let at = corner.pos_in_rect(&picture.shrink(inset));
    badge(&ui.painter_at(picture), at, corner, text, false);
}

/// Makes `rect` one of several things to choose from, which is called `name` by screen readers.
pub(super) fn selectable(ui: &Ui, rect: Rect, role: Role, name: &str, chosen: bool) -> Response {
    let response = ui.interact(rect, egui::Id::unique(name), Sense::click());
    response.widget_info(|| WidgetInfo::selected(role, true, chosen, name));
    response
}

pub(super) fn progress_bar(ui: &mut Ui, fraction: f32) {
    ui.add(egui::ProgressBar::new(fraction).desired_height(8.0).fill(Palette::of(ui).accent));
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
pub(super) fn remark(ui: &mut Ui, icon: Icon, colour: Color32, text: &str) -> Response {
    let row = ui.horizontal_top(|ui| {
        let (rect, _) = ui.allocate_exact_size(Vec2::splat(ICON_SIDE), Sense::hover());
        icon.paint(ui.painter(), rect.center(), ICON_SIDE, colour);
        ui.add(egui::Label::new(capitalised_sentence(text)).wrap());
    });
    row.response
}

/// A remark that can be clicked.
pub(super) fn remark_button(ui: &mut Ui, icon: Icon, colour: Color32, text: &str) -> Response {
    let row = remark(ui, icon, colour, text);
    ui.interact(row.rect, row.id.with("button"), Sense::CLICK)
        .on_hover_cursor(egui::CursorIcon::PointingHand)
}

pub(super) fn warning(ui: &mut Ui, text: &str) {
    remark(ui, Icon::WARNING, Palette::of(ui).warning, text);
}

/// An error. Any later lines point at a place in parsed text, and need letters of one width.
pub(super) fn error_ui(ui: &mut Ui, error: &str) {
    let (sentence, pointer) = error.split_once('\n').unwrap_or((error, ""));
    remark(ui, Icon::WARNING, Palette::of(ui).danger, sentence);
    if !pointer.is_empty() {
        egui::ScrollArea::horizontal().id_salt("complaint").show(ui, |ui| {
            ui.add(egui::Label::new(egui::RichText::new(pointer).monospace()).extend())
        });
    }
}

/// A bar of controls across the top of a view.
pub(super) fn view_bar(ui: &mut Ui, id: &'static str, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(Palette::of(ui).panel).inner_margin(Margin::symmetric(14, 6));
    egui::Panel::top(id).frame(frame).show(ui, |ui| ui.horizontal(contents));
}

/// A side panel of the window, which grows a little on wide screens and scrolls when it must.
pub(super) fn side_panel(
    ui: &mut Ui,
    panel: egui::Panel,
    min_width: f32,
    contents: impl FnOnce(&mut Ui),
) {
    let growth = (ui.ctx().content_rect().width() / 1500.0).clamp(1.0, 1.2);
    let frame = Frame::new().fill(Palette::of(ui).panel);
    panel.resizable(false).exact_size((min_width * growth).round()).frame(frame).show(ui, |ui| {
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

/// Library messages start in lower case; one that starts with a path must keep it as it is.
pub(super) fn capitalised_sentence(text: &str) -> String {
    match text.split_once(' ') {
        Some((word, rest)) if word.chars().all(char::is_alphabetic) => {
            format!("{} {rest}", capitalised(word))
        }
        _ => text.into(),
    }
}

/// A length in metres or kilometres, whichever reads better.
pub(super) fn length_text(metres: f64) -> String {
    if metres >= 1000.0 {
        format!("{} km", (metres / 100.0).round() / 10.0)
    } else {
        format!("{metres:.0} m")
    }
}
