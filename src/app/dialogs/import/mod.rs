//! Importing terrain or a sketch: a preview of the result, and a control for each assumption.

mod area;
mod assumptions;
mod preview;

use std::sync::Arc;
use std::time::Duration;

use egui::{Align2, TextureHandle, Ui};

pub(in crate::app) use preview::{Request, has_settings, without_flags};

use super::frame::{Dialog, Flow, confirm_or_cancel, scrolled};
use super::path::{PICTURES, PathField, PathKind, TOML};
use crate::Result;
use crate::app::action::{BreedAction, FileAction, ViewContext};
use crate::app::icons::Icon;
use crate::app::pictures::{Pictures, upload};
use crate::app::widgets::{self, Button, length_text, note};
use crate::app::worker::Worker;
use crate::formats::ImportOptions;
use crate::world::World;
use area::Area;
use preview::Shaded;

/// How long the hand must rest before the file is read again.
const REST: Duration = Duration::from_millis(60);

pub(in crate::app) struct ImportDialog {
    /// What the designer has stated, but for the area and the further files.
    request: Request,
    /// The open world, which a sketch may repaint.
    world: Arc<World>,
    worker: Worker<Request, Shaded>,
    /// The last preview that could be made.
    shown: Option<(Shaded, TextureHandle)>,
    /// Why the newest could not.
    complaint: Option<String>,
    /// Whether the file left its width, and its heights, to be assumed. Stating them does not change that.
    unsaid: [bool; 2],
    area: Option<Area>,
    land_cover: PathField,
    classes: PathField,
    aerial: PathField,
}

impl ImportDialog {
    pub(in crate::app) fn new(
        ctx: &egui::Context,
        request: Request,
        first: Result<Shaded>,
        world: Arc<World>,
    ) -> Self {
        let field = |endings| PathField::new(PathKind::Read(endings), "");
        let worker = Worker::spawn(ctx, |request: Request, job| {
            job.linger(REST)?;
            job.answer(request.shade(&job.progress)?);
            Ok(())
        });
        let mut dialog = Self {
            request,
            world,
            worker,
            shown: None,
            complaint: None,
            unsaid: [true; 2],
            area: None,
            land_cover: field(PICTURES),
            classes: field(TOML),
            aerial: field(PICTURES),
        };
        dialog.receive(ctx, first);
        dialog
    }

    fn receive(&mut self, ctx: &egui::Context, answer: Result<Shaded>) {
        self.complaint = answer.as_ref().err().map(|error| {
            let (text, path) = (error.to_string(), format!("{}: ", self.request.path.display()));
            without_flags(text.strip_prefix(&path).unwrap_or(&text))
        });
        let Ok(mut shaded) = answer else { return };
        let (stated, assumed) = (&self.request.options, &mut shaded.assumed);
        if stated.width_m.is_none() {
            self.unsaid[0] = assumed.width_m.is_some();
        }
        if stated.elevation_m.is_none() {
            self.unsaid[1] = assumed.elevation_m.is_some();
        }
        assumed.width_m = assumed.width_m.filter(|_| self.unsaid[0]);
        assumed.elevation_m = assumed.elevation_m.filter(|_| self.unsaid[1]);
        let picture = std::mem::take(&mut shaded.picture);
        self.shown = Some((shaded, upload(ctx, picture)));
    }

    fn is_sketch(&self) -> bool {
        self.shown.as_ref().is_some_and(|(shaded, _)| !shaded.assumed.colours.is_empty())
    }

    fn preview_ui(&mut self, ui: &mut Ui) {
        let (is_sketch, shown) =
            (self.is_sketch(), self.shown.as_ref().filter(|_| self.complaint.is_none()));
        let picture = shown.map(|(shaded, texture)| (texture, shaded.size_m));
        let rect = area::ui(ui, picture, (!is_sketch).then_some(&mut self.area));
        if self.worker.is_busy() {
            widgets::corner_badge(ui, rect, Align2::LEFT_TOP, 8.0, "Reading…");
        }
        if let Some(complaint) = &self.complaint {
            let middle =
                egui::UiBuilder::new().max_rect(rect.shrink2(egui::vec2(28.0, 0.36 * area::SIDE)));
            widgets::error_ui(&mut ui.new_child(middle), complaint);
        }
        ui.add_space(4.0);
        // A sketch's notes only say what its controls show.
        for text in shown.filter(|_| !is_sketch).iter().flat_map(|(shaded, _)| &shaded.notes) {
            note(ui, &without_flags(text));
        }
    }

    /// Gives whether the designer would rather breed land like it.
    fn settings_ui(&mut self, ui: &mut Ui) -> bool {
        let (is_sketch, was_refused) = (self.is_sketch(), self.complaint.is_some());
        let Request { path, options: stated, repainted } = &mut self.request;
        let Some((Shaded { size_m, range_m, is_unplaced, assumed, .. }, _)) = &self.shown else {
            assumptions::reading_ui(ui, path, &mut stated.read, &Default::default(), true);
            return false;
        };
        let area_m = self.area.filter(|_| !is_sketch).map(|area| area.in_metres(*size_m));
        let [width_m, depth_m] = area_m.map_or(*size_m, |[_, _, width, depth]| [width, depth]);
        widgets::title(ui, &format!("{} by {}", length_text(width_m), length_text(depth_m)));
        if is_sketch {
            let mut is_new = repainted.is_none();
            widgets::segmented(
                ui,
                ui.available_width(),
                &mut is_new,
                &[(false, "Repaint this world"), (true, "Start a new world")],
            );
            *repainted = (!is_new).then(|| self.world.clone());
        } else {
            let [low_m, high_m] = range_m.map(|height_m| height_m.round() + 0.0);
            note(
                ui,
                &format!(
                    "From {low_m} to {high_m} m high. Drag on the picture to take only part of it."
                ),
            );
        }
        if area_m.is_some() && Button::new("Take all of it").show(ui).clicked() {
            self.area = None;
        }
        ui.add_space(6.0);
        assumptions::reading_ui(ui, path, &mut stated.read, &assumed.read, was_refused);
        if !is_sketch || repainted.is_none() {
            assumptions::scale_ui(ui, stated, assumed, (size_m[0], *range_m), *is_unplaced);
        }
        if is_sketch {
            assumptions::colours_ui(ui, stated, assumed);
            return false;
        }
        assumptions::water_ui(ui, stated, assumed);
        ui.add_space(6.0);
        widgets::foldout(ui, "Land cover and aerial image", false, |ui| {
            self.land_cover.ui(ui, "Land cover (NLCD), if you have it");
            if self.land_cover.path().is_some() {
                self.classes.ui(ui, "Your own class table, if any");
            }
            self.aerial.ui(ui, "Aerial image to drape, if any");
        });
        ui.add_space(8.0);
        Button::new("Breed endless land like it instead")
            .icon(Icon::BREED)
            .wide()
            .show(ui)
            .clicked()
    }

    fn action(&self) -> FileAction {
        let Request { path, options, repainted } = self.request.clone();
        match (self.is_sketch(), repainted) {
            (true, Some(_)) => FileAction::Repaint(path, options),
            (true, None) => {
                FileAction::Import(path, ImportOptions { elevation_m: None, ..options })
            }
            (false, _) => {
                let size_m = self.shown.as_ref().map(|(shaded, _)| shaded.size_m);
                let options = ImportOptions {
                    area_m: self.area.zip(size_m).map(|(area, size_m)| area.in_metres(size_m)),
                    land_cover: self.land_cover.path(),
                    aerial: self.aerial.path(),
                    classes: self.classes.path(),
                    ..options
                };
                FileAction::Import(path, options)
            }
        }
    }
}

impl Dialog for ImportDialog {
    fn title(&self) -> &str {
        if self.is_sketch() { "A painted sketch" } else { "A world on real terrain" }
    }

    fn width(&self) -> f32 {
        800.0
    }

    fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Pictures, context: &mut ViewContext) -> Flow {
        for answer in self.worker.answers() {
            self.receive(ui.ctx(), answer);
        }
        note(ui, &self.request.path.display().to_string());
        let (before, mut breed) = (self.request.clone(), false);
        ui.horizontal_top(|ui| {
            ui.push_id("preview", |ui| {
                ui.vertical(|ui| {
                    ui.set_width(area::SIDE);
                    scrolled(ui, |ui| self.preview_ui(ui));
                })
            });
            ui.add_space(14.0);
            ui.vertical(|ui| scrolled(ui, |ui| breed = self.settings_ui(ui)));
        });
        if self.request != before {
            self.worker.request(self.request.clone());
        }
        if breed {
            context.request(BreedAction::MatchPlace(before.path, before.options.read));
            return Flow::Close;
        }
        match confirm_or_cancel(ui, "Import", self.complaint.is_none() && !self.worker.is_busy()) {
            // The dialog stays open, so that a failure loses none of its settings.
            Some(true) => context.request(self.action()),
            Some(false) => return Flow::Close,
            None => {}
        }
        Flow::Stay
    }
}
