//! A gallery of other worlds, which takes the map's place until one is accepted or it is closed.

use std::sync::Arc;

use egui::{Context, Key, Panel, Rect, Response, Role, StrokeKind, Ui};

use crate::Error;
use crate::app::action::ViewContext;
use crate::app::icons::Icon;
use crate::app::keys::plain_key;
use crate::app::pictures::rounding;
use crate::app::theme::Palette;
use crate::app::widgets::{self, Button, tiles};
use crate::world::World;

/// The worlds on offer, and how they are found and drawn.
pub(super) trait Candidates {
    /// Columns and rows.
    fn grid(&self) -> [usize; 2];

    /// Takes in what has been made.
    fn receive(&mut self, ctx: &Context, failures: &mut Vec<Error>);

    /// What is being worked on, if anything.
    fn activity(&self) -> Option<&'static str>;

    fn picked(&self) -> Option<&World>;

    fn card_ui(&mut self, ui: &Ui, rect: Rect, place: usize);

    /// The panel above Accept.
    fn controls_ui(&mut self, ui: &mut Ui);

    /// The panel below it.
    fn details_ui(&self, _ui: &mut Ui) {}
}

pub(super) struct Chooser {
    /// The name of the undo step that accepting makes.
    pub step: &'static str,
    /// As it was when this opened. Any change to it closes the gallery.
    pub world: Arc<World>,
    pub candidates: Box<dyn Candidates>,
}

impl Chooser {
    /// Gives whether it stays open.
    pub(super) fn ui(&mut self, ui: &mut Ui, context: &mut ViewContext) -> bool {
        let mut stays = Arc::ptr_eq(&self.world, context.world()) && !plain_key(ui, Key::Escape);
        widgets::side_panel(ui, Panel::right(self.step), 268.0, |ui| {
            self.candidates.controls_ui(ui);
            stays &= self.buttons_ui(ui, context);
            self.candidates.details_ui(ui);
        });
        widgets::canvas(ui, 16, |ui| {
            let cards = tiles(ui.available_rect_before_wrap(), self.candidates.grid());
            cards.enumerate().for_each(|(place, rect)| self.candidates.card_ui(ui, rect, place));
        });
        stays
    }

    /// Gives whether it stays open.
    fn buttons_ui(&self, ui: &mut Ui, context: &mut ViewContext) -> bool {
        ui.add_space(8.0);
        let picked = self.candidates.picked();
        let accept =
            Button::primary("Accept").icon(Icon::CHECK).wide().enabled(picked.is_some()).show(ui);
        if let Some(picked) = picked.filter(|_| accept.clicked() || plain_key(ui, Key::Enter)) {
            context.set_in_world(self.step, |world| world.clone_from(picked));
            return false;
        }
        !Button::new("Leave it as it is").wide().show(ui).clicked()
    }
}

/// Makes a picture a button, with a frame when it is picked or pointed at.
pub(super) fn card_button(ui: &Ui, rect: Rect, name: &str, is_picked: bool) -> Response {
    let card = widgets::selectable(ui, rect, Role::Button, name, is_picked);
    if is_picked || card.hovered() || card.has_focus() {
        let stroke =
            if is_picked { (3.0, Palette::of(ui).accent) } else { (2.0, Palette::of(ui).text) };
        ui.painter().rect_stroke(rect.expand(1.0), rounding(rect) + 1, stroke, StrokeKind::Outside);
    }
    card
}
