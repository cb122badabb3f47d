//! The twelve thumbnails, and what can be done to each.

use egui::{Align2, Color32, Id, Key, Rect, Role, Sense, StrokeKind, Ui, Vec2, WidgetInfo, vec2};

use super::Gallery;
use crate::app::action::{Action, BreedAction, Dragged, EcotopeAction, Pick, ViewContext};
use crate::app::commands::{Command, View};
use crate::app::icons::Icon;
use crate::app::keys::plain_key;
use crate::app::pictures::{self, Pictures, Thumbnail};
use crate::app::theme::{HIGHLIGHT, Palette};
use crate::app::widgets::{corner_badge, length_text, picture_button, selectable, tiles};
use crate::breed::Generation;
use crate::programme::Programme;

const COLUMNS: usize = 4;
const ROWS: usize = 3;
/// A thumbnail that is dragged this far is on its way to the map.
const DRAG_POINTS: f32 = 50.0;
/// These lie on the keyboard as the thumbnails do on the screen.
const KEYS: [Key; COLUMNS * ROWS] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Q,
    Key::W,
    Key::E,
    Key::R,
    Key::A,
    Key::S,
    Key::D,
    Key::F,
];

/// Something to do with one thumbnail.
#[derive(Clone, Copy, PartialEq)]
enum CardButton {
    Inspect,
    Reroll,
    Pin,
    Keep,
    Export,
}

const BUTTONS: [(CardButton, Icon, &str, Key); 5] = [
    (CardButton::Inspect, Icon::INSPECT, "Look closer and tune", Key::I),
    (CardButton::Reroll, Icon::REROLL, "Re-roll this one", Key::X),
    (CardButton::Pin, Icon::PIN, "Pin it, so that it stays", Key::P),
    (CardButton::Keep, Icon::KEEP, "Keep this one", Key::K),
    (CardButton::Export, Icon::EXPORT, "Export this land", Key::O),
];

impl CardButton {
    fn action(self, generation: &Generation, slot: usize) -> Action {
        match self {
            Self::Inspect => BreedAction::Inspect(slot).into(),
            Self::Reroll => BreedAction::Reroll(slot).into(),
            Self::Pin => {
                BreedAction::Pin { slot, pinned: !generation.pinned.contains(&slot) }.into()
            }
            Self::Keep => EcotopeAction::AskKeep(Pick::new(&generation.programmes[slot])).into(),
            Self::Export => {
                EcotopeAction::AskExportLand(Pick::new(&generation.programmes[slot])).into()
            }
        }
    }
}

impl Gallery {
    pub(super) fn cards_ui(
        &mut self,
        ui: &mut Ui,
        breeding: bool,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) {
        let population = context.work().population.clone();
        let programmes = population.programmes();
        let (mut pointed_at, mut area) = (None, ui.available_rect_before_wrap());
        self.picks_ui(ui, &mut area, &population.generation().picks, pictures);
        for (slot, (rect, programme)) in tiles(area, [COLUMNS, ROWS]).zip(programmes).enumerate() {
            match self.in_3d.then(|| self.views_3d.texture(ui.ctx(), programme)).flatten() {
                Some(texture) => pictures::paint_texture(ui, rect, Some(&texture)),
                None => pictures.paint(ui, rect, Thumbnail::new(programme)),
            }
            if let Some(size) = pictures.land_size(&Thumbnail::new(programme)) {
                let mut text = length_text(size.width_m);
                if ui.rect_contains_pointer(rect) {
                    text += &format!(" · {:.0} m high", size.relief_m);
                }
                corner_badge(ui, rect, Align2::RIGHT_TOP, 8.0, &text);
            }
            if self.card_ui(ui, rect, population.generation(), slot, breeding, context) {
                pointed_at = Some(slot);
            }
            if plain_key(ui, KEYS[slot]) {
                self.toggle_parent(None, programme);
            }
        }
        let last_picked = self
            .parents
            .last()
            .and_then(|parent| programmes.iter().position(|shown| *shown == parent.programme));
        for (button, _, _, key) in BUTTONS {
            if let Some(slot) = pointed_at.or(last_picked).filter(|_| plain_key(ui, key)) {
                context.request(button.action(population.generation(), slot));
            }
        }
    }

    /// The parents of the lands on show, above their `area` or to its left, whichever leaves them larger.
    fn picks_ui(&mut self, ui: &Ui, area: &mut Rect, picks: &[Programme], pictures: &mut Pictures) {
        const GAP: f32 = 14.0;
        if picks.is_empty() {
            return;
        }
        let side = (area.size().min_elem() / 8.0).min(150.0);
        let is_above =
            (area.height() - side) / ROWS as f32 > (area.width() - side) / COLUMNS as f32;
        let (away, along) = if is_above { (Vec2::Y, Vec2::X) } else { (Vec2::X, Vec2::Y) };
        area.min += (side + GAP) * away;
        let Some(first) = tiles(*area, [COLUMNS, ROWS]).next() else { return };
        for (index, programme) in picks.iter().enumerate().take(ROWS) {
            let corner =
                first.min - (side + GAP) * away + index as f32 * (side + 0.5 * GAP) * along;
            let (rect, name) =
                (Rect::from_min_size(corner, Vec2::splat(side)), format!("Parent {}", index + 1));
            pictures.paint(ui, rect, Thumbnail::new(programme));
            corner_badge(ui, rect, Align2::LEFT_BOTTOM, 6.0, "Parent");
            let card = selectable(ui, rect, Role::Button, &name, self.is_parent(programme));
            if card
                .on_hover_text("These twelve were bred from it. Click to pick it again")
                .clicked()
            {
                self.toggle_parent(Some("The last parent"), programme);
            }
        }
    }

    /// The marks and buttons over one picture. Gives whether the pointer is over it.
    fn card_ui(
        &mut self,
        ui: &Ui,
        rect: Rect,
        generation: &Generation,
        slot: usize,
        breeding: bool,
        context: &mut ViewContext,
    ) -> bool {
        let programme = &generation.programmes[slot];
        let (picked, pinned) = (self.is_parent(programme), generation.pinned.contains(&slot));
        let id = Id::unique(("card", slot));
        let card = ui.interact(rect, id, Sense::click_and_drag());
        if card.dragged_by(egui::PointerButton::Primary)
            && card.total_drag_delta().is_some_and(|delta| delta.length() > DRAG_POINTS)
        {
            egui::DragAndDrop::set_payload(ui.ctx(), Dragged::Thumbnail(Pick::new(programme)));
            context.request(Command::Show(View::Paint));
        }
        card.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, picked, format!("Land {}", slot + 1))
        });
        let (painter, rounding, pointed_at) =
            (ui.painter(), pictures::rounding(rect), card.contains_pointer());
        let palette = Palette::of(ui);
        if breeding && !picked && !pinned {
            painter.rect_filled(rect, rounding, palette.canvas.gamma_multiply(0.35));
        }
        if picked {
            let stroke = (3.0, palette.accent);
            painter.rect_stroke(rect.expand(1.5), rounding + 2, stroke, StrokeKind::Outside);
            let centre = rect.left_top() + Vec2::splat(20.0);
            painter.circle_filled(centre, 12.0, HIGHLIGHT);
            Icon::CHECK.paint(painter, centre, 16.0, Color32::BLACK);
        } else if pointed_at || card.has_focus() {
            painter.rect_stroke(rect, rounding, (2.0, palette.text), StrokeKind::Outside);
            corner_badge(ui, rect, Align2::LEFT_TOP, 8.0, KEYS[slot].name());
        }
        if let Some(name) = generation.names.get(slot).filter(|_| !pointed_at && !pinned) {
            corner_badge(ui, rect, Align2::LEFT_BOTTOM, 8.0, name);
        }
        for (place, (button, icon, name, key)) in BUTTONS.into_iter().enumerate() {
            let on = button == CardButton::Pin && pinned;
            let centre = rect.center_bottom()
                + vec2((rect.width() / 5.2).min(34.0) * (place as f32 - 2.0), -22.0);
            if (pointed_at || on)
                && picture_button(ui, id, centre, icon, &format!("{name} ({})", key.name()), on)
                    .clicked()
            {
                context.request(button.action(generation, slot));
            }
        }
        if card.double_clicked() {
            self.parents.retain(|parent| parent.programme != *programme);
            self.toggle_parent(None, programme);
            context.request(BreedAction::Breed);
        } else if card.clicked() {
            self.toggle_parent(None, programme);
        }
        pointed_at
    }
}
