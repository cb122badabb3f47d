//! The inspector: one programme up close, with its tree, its constants and its text.

mod land;
mod tree;
mod tuning;

use egui::{Align, Align2, Frame, Key, Layout, Margin, Panel, Ui, Vec2};

use super::Designer;
use super::commands::plain_key;
use super::gallery::tiles;
use super::icons::Icon;
use super::pictures::Sitter;
use super::theme::Palette;
use super::view3d::Subject;
use super::widgets::{self, Button};
use crate::eval::THUMBNAIL_SAMPLES;
use crate::programme::Programme;
use land::LandView;
use tree::Step;
pub(super) use tuning::complaint_ui;

/// Columns and rows of the view that shows one programme at several seeds.
const SEED_GRID: [usize; 2] = [4, 2];
const DETAIL_LEVELS: [(usize, &str); 4] =
    [(THUMBNAIL_SAMPLES, "129"), (257, "257"), (513, "513"), (1025, "1025")];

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
    shows_seeds: bool,
    seed_samples: usize,
}

impl Inspector {
    /// Follows the gallery, which undo may have changed.
    fn follow(&mut self, programme: &Programme) {
        if self.programme != *programme || self.steps.is_empty() {
            (self.programme, self.text, self.complaint) =
                (programme.clone(), programme.to_string(), None);
            self.steps = tree::steps(programme);
            self.chosen = self.chosen.min(self.steps.len() - 1);
        }
    }
}

impl Designer {
    pub(super) fn inspect(&mut self, slot: usize) {
        self.inspector = self.programmes().get(slot).map(|programme| Inspector {
            slot,
            programme: programme.clone(),
            steps: Vec::new(),
            chosen: 0,
            text: String::new(),
            complaint: None,
            land: LandView::new(&self.ctx),
            shows_seeds: false,
            seed_samples: 257,
        });
    }

    pub(super) fn inspector_ui(&mut self, ui: &mut Ui) {
        let Some(mut inspector) = self.inspector.take() else { return };
        let Some(programme) = self.programmes().get(inspector.slot).cloned() else { return };
        inspector.follow(&programme);
        let bar = Frame::new().fill(Palette::of(ui).panel).inner_margin(Margin::symmetric(14, 6));
        let stays = Panel::top("inspector bar")
            .frame(bar)
            .show(ui, |ui| ui.horizontal(|ui| self.inspector_bar_ui(ui, &mut inspector)).inner)
            .inner;
        widgets::side_panel(ui, Panel::left("tree"), 260.0, |ui| {
            tree::ui(ui, &inspector.steps, &mut inspector.chosen, &mut self.pictures)
        });
        widgets::side_panel(ui, Panel::right("tuning"), 290.0, |ui| {
            self.tuning_ui(ui, &mut inspector)
        });
        if inspector.shows_seeds {
            widgets::canvas(ui, 16, |ui| {
                for (seed, rect) in (0..)
                    .zip(tiles(ui.available_rect_before_wrap(), seed_grid(ui.available_size())))
                    .take(SEED_GRID[0] * SEED_GRID[1])
                {
                    self.pictures.paint(
                        ui,
                        rect,
                        Sitter::new(&programme).at(seed, inspector.seed_samples),
                    );
                    widgets::badge(
                        ui.painter(),
                        rect.min + Vec2::splat(8.0),
                        Align2::LEFT_TOP,
                        &format!("Seed {seed}"),
                        false,
                    );
                }
            });
        } else {
            widgets::canvas(ui, 0, |ui| inspector.land.ui(ui, &programme, &mut self.notices));
        }
        if stays && !plain_key(ui, Key::Escape) {
            self.inspector = Some(inspector);
        }
    }

    /// Gives whether the inspector stays open.
    fn inspector_bar_ui(&mut self, ui: &mut Ui, inspector: &mut Inspector) -> bool {
        let mut stays = !Button::new("Back to the gallery")
            .icon(Icon::BACK)
            .show(ui)
            .on_hover_text("Esc")
            .clicked();
        ui.add_space(12.0);
        widgets::segmented(
            ui,
            200.0,
            &mut inspector.shows_seeds,
            &[(false, "Pan and zoom"), (true, "Eight seeds")],
        );
        if inspector.shows_seeds {
            ui.weak("Detail").on_hover_text("Samples along each side");
            widgets::segmented(ui, 180.0, &mut inspector.seed_samples, &DETAIL_LEVELS);
        }
        let programme = &inspector.programme;
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if Button::primary("Keep as ecotope").icon(Icon::KEEP).show(ui).clicked()
                || plain_key(ui, Key::K)
            {
                self.ask_keep(programme.clone());
            }
            if Button::new("Breed from it").icon(Icon::BREED).show(ui).clicked() {
                self.gallery.clear_parents();
                self.gallery.toggle_parent(None, programme);
                self.breed();
                stays = false;
            }
            if Button::new("Fly over it").icon(Icon::CUBE).show(ui).clicked() {
                self.fly_over(programme.scenery().name(), Subject::Programme(programme.clone()));
            }
        });
        stays
    }
}

/// Two rows of four, or three of three where that makes the pictures larger.
fn seed_grid(room: Vec2) -> [usize; 2] {
    if room.x / 4.0 >= room.x.min(room.y) / 3.0 { SEED_GRID } else { [3, 3] }
}
