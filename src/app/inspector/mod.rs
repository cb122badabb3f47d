//! The inspector: one programme up close, with its tree, its constants and its text.

mod ground;
mod land;
mod tree;
mod tuning;

use egui::{Align, Align2, Context, Key, Layout, Panel, Role, Ui, Vec2};

use super::action::{BreedAction, EcotopeAction, Pick, ViewContext};
use super::icons::Icon;
use super::keys::plain_key;
use super::look::LookEditor;
use super::pictures::{Pictures, Thumbnail};
use super::widgets::{self, Button, tiles};
use crate::eval::THUMBNAIL_SAMPLES;
use crate::programme::Programme;
use crate::world::HOME_VIEW;
use ground::GroundView;
use land::LandView;
use tree::Step;

/// Columns and rows of the view that shows one programme at several seeds.
const SEED_GRID: [usize; 2] = [4, 2];
const DETAIL_LEVELS: [(usize, &str); 4] =
    [(THUMBNAIL_SAMPLES, "129"), (257, "257"), (513, "513"), (1025, "1025")];

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Map,
    Ground,
    Seeds,
}

pub(super) struct Inspector {
    /// Which of the gallery's thumbnails this is.
    slot: usize,
    /// What `steps` and `text` were made from.
    programme: Programme,
    steps: Vec<Step>,
    /// The index in `steps` of the one being tuned.
    chosen: usize,
    text: String,
    /// Why the text cannot be used.
    complaint: Option<String>,
    land: LandView,
    ground: GroundView,
    look: LookEditor,
    /// Of the land that is shown.
    seed: u32,
    mode: Mode,
    seed_samples: usize,
}

impl Inspector {
    pub(super) fn new(ctx: &Context, slot: usize, programme: &Programme) -> Self {
        Self {
            slot,
            programme: programme.clone(),
            steps: tree::steps(programme),
            chosen: 0,
            text: programme.to_string(),
            complaint: None,
            land: LandView::new(ctx),
            ground: GroundView::new(ctx),
            look: LookEditor::default(),
            seed: 0,
            mode: Mode::Map,
            seed_samples: 257,
        }
    }

    /// The land that is shown: its seed, and the square in the middle of the view.
    pub(super) fn pick(&self) -> Pick {
        let view = if self.mode == Mode::Seeds { HOME_VIEW } else { self.land.view() };
        Pick { programme: self.programme.clone(), seed: self.seed, view }
    }

    pub(super) fn is_busy(&self) -> bool {
        self.land.is_busy() || self.ground.is_busy()
    }

    /// Follows the gallery, which undo may have changed.
    fn follow(&mut self, programme: &Programme) {
        if self.programme != *programme {
            (self.programme, self.text, self.complaint) =
                (programme.clone(), programme.to_string(), None);
            self.steps = tree::steps(programme);
            self.chosen = self.chosen.min(self.steps.len() - 1);
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, pictures: &mut Pictures, context: &mut ViewContext) {
        let Some(programme) = context.work().population.programmes().get(self.slot) else {
            return context.request(BreedAction::CloseInspector);
        };
        self.follow(programme);
        widgets::view_bar(ui, "inspector bar", |ui| self.bar_ui(ui, context));
        widgets::side_panel(ui, Panel::left("tree"), 260.0, |ui| {
            tree::ui(ui, &self.steps, &mut self.chosen, pictures)
        });
        widgets::side_panel(ui, Panel::right("tuning"), 290.0, |ui| self.tuning_ui(ui, context));
        let pick = self.pick();
        match self.mode {
            Mode::Map => {
                widgets::canvas(ui, 0, |ui| self.land.ui(ui, &self.programme, self.seed, context))
            }
            Mode::Ground => widgets::canvas(ui, 16, |ui| self.ground.ui(ui, pick)),
            Mode::Seeds => widgets::canvas(ui, 16, |ui| self.seeds_ui(ui, pictures)),
        }
        if plain_key(ui, Key::Escape) {
            context.request(BreedAction::CloseInspector);
        }
    }

    fn seeds_ui(&mut self, ui: &Ui, pictures: &mut Pictures) {
        let places = tiles(ui.available_rect_before_wrap(), seed_grid(ui.available_size()));
        for (seed, rect) in (0..).zip(places).take(SEED_GRID[0] * SEED_GRID[1]) {
            pictures.paint(ui, rect, Thumbnail::new(&self.programme).at(seed, self.seed_samples));
            let corner = rect.min + Vec2::splat(8.0);
            let (label, is_shown) = (format!("Seed {seed}"), seed == self.seed);
            widgets::badge(ui.painter(), corner, Align2::LEFT_TOP, &label, is_shown);
            let card = widgets::selectable(ui, rect, Role::Button, &label, is_shown);
            if card.on_hover_text("Click to choose this seed").clicked() {
                self.seed = seed;
            }
        }
    }

    fn bar_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let back = Button::new("Back to the gallery").icon(Icon::BACK).show(ui);
        if back.on_hover_text("Esc").clicked() {
            context.request(BreedAction::CloseInspector);
        }
        ui.add_space(12.0);
        let modes = [
            (Mode::Map, "Pan and zoom"),
            (Mode::Ground, "From the ground"),
            (Mode::Seeds, "Eight seeds"),
        ];
        widgets::segmented(ui, 340.0, &mut self.mode, &modes);
        if self.mode == Mode::Seeds {
            ui.weak("Samples").on_hover_text("Samples along each side");
            widgets::segmented(ui, 180.0, &mut self.seed_samples, &DETAIL_LEVELS);
        }
        let (programme, pick) = (&self.programme, self.pick());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if Button::primary("Keep as ecotope").icon(Icon::KEEP).show(ui).clicked()
                || plain_key(ui, Key::K)
            {
                context.request(EcotopeAction::AskKeep(pick.clone()));
            }
            if widgets::icon_button(ui, Icon::EXPORT, "Export this land", true).clicked()
                || plain_key(ui, Key::O)
            {
                context.request(EcotopeAction::AskExportLand(pick.clone()));
            }
            if widgets::icon_button(ui, Icon::BRUSH, "Start a world from this", true).clicked() {
                context.request(EcotopeAction::StartWorld(pick.clone()));
            }
            if Button::new("Breed from it").icon(Icon::BREED).show(ui).clicked() {
                context.request(BreedAction::BreedFrom(programme.clone()));
                context.request(BreedAction::CloseInspector);
            }
            if Button::new("Fly over it").icon(Icon::CUBE).show(ui).clicked() {
                context.request(EcotopeAction::FlyOver(pick.clone()));
            }
        });
    }
}

/// Two rows of four, or three of three where that makes the pictures larger.
fn seed_grid(room: Vec2) -> [usize; 2] {
    if room.x / 4.0 >= room.x.min(room.y) / 3.0 { SEED_GRID } else { [3, 3] }
}
