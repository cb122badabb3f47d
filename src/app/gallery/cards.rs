//! The twelve thumbnails, and what can be done to each.

use egui::{
    Align2, Color32, Id, Key, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};

use crate::app::Designer;
use crate::app::commands::plain_key;
use crate::app::icons::Icon;
use crate::app::pictures::{self, Sitter};
use crate::app::tasks::Lane;
use crate::app::theme::{HIGHLIGHT, Palette};
use crate::app::widgets::{badge, picture_button};
use crate::programme::Programme;

const COLUMNS: usize = 4;
const ROWS: usize = 3;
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
enum Action {
    Inspect,
    Reroll,
    Pin,
    Keep,
}

const ACTIONS: [(Action, Icon, &str, Key); 4] = [
    (Action::Inspect, Icon::INSPECT, "Look closer and tune", Key::I),
    (Action::Reroll, Icon::REROLL, "Re-roll this one", Key::X),
    (Action::Pin, Icon::PIN, "Pin it, so that it stays", Key::P),
    (Action::Keep, Icon::KEEP, "Keep this one", Key::K),
];

/// The side of each of `columns` x `rows` squares that fit `room`, and the gap between them.
pub(in crate::app) fn tiling(room: Vec2, [columns, rows]: [usize; 2]) -> (f32, f32) {
    let gap = (room.x / 75.0).clamp(8.0, 16.0).round();
    let fit = |room: f32, count: usize| (room + gap) / count as f32 - gap;
    (fit(room.x, columns).min(fit(room.y, rows)).floor().max(16.0), gap)
}

/// The places of those squares, row by row, in the middle of `area`.
pub(in crate::app) fn tiles(area: Rect, [columns, rows]: [usize; 2]) -> impl Iterator<Item = Rect> {
    let (side, gap) = tiling(area.size(), [columns, rows]);
    let whole = vec2(columns as f32, rows as f32) * (side + gap) - Vec2::splat(gap);
    let corner = (area.center() - whole / 2.0).round();
    let place = move |index: usize| {
        corner + vec2((index % columns) as f32, (index / columns) as f32) * (side + gap)
    };
    (0..columns * rows).map(move |index| Rect::from_min_size(place(index), Vec2::splat(side)))
}

impl Designer {
    pub(super) fn cards_ui(&mut self, ui: &mut Ui) {
        let programmes = self.programmes();
        let mut pointed_at = None;
        for (slot, (rect, programme)) in
            tiles(ui.available_rect_before_wrap(), [COLUMNS, ROWS]).zip(&programmes).enumerate()
        {
            if self.card_ui(ui, rect, slot, programme) {
                pointed_at = Some(slot);
            }
            if plain_key(ui, KEYS[slot]) {
                self.gallery.toggle_parent(None, programme);
            }
        }
        let last_picked = self
            .gallery
            .parents
            .last()
            .and_then(|parent| programmes.iter().position(|shown| *shown == parent.programme));
        for (action, _, _, key) in ACTIONS {
            if let Some(slot) = pointed_at.or(last_picked).filter(|_| plain_key(ui, key)) {
                self.act(action, slot, &programmes[slot]);
            }
        }
    }

    /// Gives whether the pointer is over it.
    fn card_ui(&mut self, ui: &Ui, rect: Rect, slot: usize, programme: &Programme) -> bool {
        let (picked, pinned) = (self.gallery.is_parent(programme), self.is_pinned(slot));
        let id = Id::unique(("card", slot));
        let card = ui.interact(rect, id, Sense::click());
        card.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, picked, format!("Land {}", slot + 1))
        });
        let in_3d = self
            .gallery
            .in_3d
            .then(|| self.gallery.views_3d.texture(ui.ctx(), programme))
            .flatten();
        match in_3d {
            Some(texture) => pictures::paint_texture(ui, rect, texture.id()),
            None => self.pictures.paint(ui, rect, Sitter::new(programme)),
        }
        let (painter, rounding, pointed_at) =
            (ui.painter(), pictures::rounding(rect), card.contains_pointer());
        if self.task_in(Lane::Breed).is_some() && !picked && !pinned {
            painter.rect_filled(rect, rounding, Palette::of(ui).canvas.gamma_multiply(0.35));
        }
        if picked {
            painter.rect_stroke(
                rect.expand(1.5),
                rounding + 2,
                Stroke::new(3.0, Palette::of(ui).accent),
                StrokeKind::Outside,
            );
            let centre = rect.left_top() + Vec2::splat(20.0);
            painter.circle_filled(centre, 12.0, HIGHLIGHT);
            Icon::CHECK.paint(painter, centre, 16.0, Color32::BLACK);
        } else if pointed_at || card.has_focus() {
            painter.rect_stroke(
                rect,
                rounding,
                Stroke::new(2.0, Palette::of(ui).text),
                StrokeKind::Outside,
            );
            badge(
                painter,
                rect.left_top() + Vec2::splat(8.0),
                Align2::LEFT_TOP,
                KEYS[slot].name(),
                false,
            );
        }
        if let Some(name) =
            self.work().population.generation().names.get(slot).filter(|_| !pointed_at && !pinned)
        {
            badge(
                &painter.with_clip_rect(rect),
                rect.left_bottom() + vec2(8.0, -8.0),
                Align2::LEFT_BOTTOM,
                name,
                false,
            );
        }
        for (place, (action, icon, name, key)) in ACTIONS.into_iter().enumerate() {
            let on = action == Action::Pin && pinned;
            let centre = rect.center_bottom() + vec2(34.0 * (place as f32 - 1.5), -22.0);
            if (pointed_at || on)
                && picture_button(ui, id, centre, icon, &format!("{name} ({})", key.name()), on)
                    .clicked()
            {
                self.act(action, slot, programme);
            }
        }
        if card.double_clicked() {
            self.gallery.parents.retain(|parent| parent.programme != *programme);
            self.gallery.toggle_parent(None, programme);
            self.breed();
        } else if card.clicked() {
            self.gallery.toggle_parent(None, programme);
        }
        pointed_at
    }

    fn is_pinned(&self, slot: usize) -> bool {
        self.work().population.generation().pinned.contains(&slot)
    }

    fn act(&mut self, action: Action, slot: usize, programme: &Programme) {
        match action {
            Action::Inspect => self.inspect(slot),
            Action::Reroll => self.reroll(slot),
            Action::Pin => {
                let pinned = !self.is_pinned(slot);
                self.edit_population(if pinned { "Pin" } else { "Unpin" }, |population| {
                    population.pin(slot, pinned)
                });
            }
            Action::Keep => self.ask_keep(programme.clone()),
        }
    }
}
