//! Exporting: choosing a preset, and showing what to do with the files.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align2, ColorImage, Context, Role, Sense, TextureHandle, Ui, WidgetInfo, vec2};

use super::frame::{Dialog, Flow, confirm_action, enter_pressed, footer, scrolled};
use super::path::{PathField, PathKind};
use crate::app::action::{Export, FileAction, ViewContext};
use crate::app::icons::Icon;
use crate::app::pictures::{Pictures, image, paint_texture, upload};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{
    self, Button, Tone, capitalised, capitalised_sentence, length_text, note, one_line, remark,
    segmented,
};
use crate::app::worker::Worker;
use crate::formats::{self, ExportOptions, ExtraMap, Report, Target};
use crate::grid::Window;
use crate::layers::Landscape;
use crate::view::map::{self, MapStyle};
use crate::world::World;

const PREVIEW_WIDTH: f32 = 196.0;
const SIZES: [(usize, &str); 6] =
    [(513, "513"), (1025, "1K"), (2049, "2K"), (4097, "4K"), (8193, "8K"), (16385, "16K")];
const TILINGS: [(Option<usize>, &str); 5] = [
    (None, "Whole"),
    (Some(2), "2 × 2"),
    (Some(4), "4 × 4"),
    (Some(8), "8 × 8"),
    (Some(16), "16 × 16"),
];

const LAYERS: [(Option<usize>, &str); 3] = [(None, "All"), (Some(8), "8"), (Some(4), "4")];

fn label(target: Target) -> &'static str {
    match target {
        Target::Plain => "Height map and features",
        Target::Unreal => "Unreal Engine",
        Target::Unity => "Unity",
        Target::Godot => "Godot",
        Target::Gltf => "glTF scene",
        Target::Gis => "GIS",
    }
}

/// What is about to be written.
enum Preview {
    Picture(ColorImage),
    Names(Vec<String>),
}

pub(in crate::app) struct ExportDialog {
    title: &'static str,
    world: Arc<World>,
    options: ExportOptions,
    folder: PathField,
    previewer: Worker<ExportOptions, Preview>,
    previewed: Option<ExportOptions>,
    picture: Option<TextureHandle>,
    names: Vec<String>,
}

impl ExportDialog {
    /// `planned` spares planning the world again, if it is of that world.
    pub(in crate::app) fn new(
        ctx: &Context,
        title: &'static str,
        Export { world, options, folder }: Export,
        planned: Option<Landscape>,
    ) -> Self {
        let (subject, mut planned, mut is_pictured) =
            (world.clone(), planned.filter(|it| *it.world() == *world), false);
        let previewer = Worker::spawn(ctx, move |options: ExportOptions, job| {
            let landscape =
                planned.take().map_or_else(|| Landscape::plan(&subject, &job.progress), Ok)?;
            let landscape = planned.insert(landscape);
            if !std::mem::replace(&mut is_pictured, true) {
                let window = Window::spanning(subject.size_m, 257);
                job.answer(Preview::Picture(image(&map::render(
                    landscape,
                    &window,
                    &MapStyle::default(),
                ))));
            }
            // The dialog says itself why options cannot be used.
            job.answer(Preview::Names(
                formats::export_names(landscape, &options).unwrap_or_default(),
            ));
            Ok(())
        });
        let folder = PathField::new(PathKind::Folder, folder.display().to_string());
        Self {
            title,
            world,
            options,
            folder,
            previewer,
            previewed: None,
            picture: None,
            names: Vec::new(),
        }
    }

    fn preview_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        const MAX_NAMES: usize = 14;
        if self.previewed.replace(self.options.clone()).as_ref() != Some(&self.options) {
            self.previewer.request(self.options.clone());
        }
        for answer in self.previewer.answers() {
            match answer {
                Ok(Preview::Picture(picture)) => self.picture = Some(upload(ui.ctx(), picture)),
                Ok(Preview::Names(names)) => self.names = names,
                Err(error) => context.report(Err(error)),
            }
        }
        let [width_m, depth_m] = self.world.size_m;
        let size = vec2(width_m as f32, depth_m as f32);
        let (rect, _) =
            ui.allocate_exact_size(size * PREVIEW_WIDTH / size.max_elem(), Sense::hover());
        match &self.picture {
            Some(picture) => paint_texture(ui, rect, Some(picture)),
            None => drop(ui.put(rect, egui::Spinner::new().size(24.0))),
        }
        widgets::title(ui, &self.world.name);
        note(
            ui,
            &format!(
                "{} × {}, in {} files:",
                length_text(width_m),
                length_text(depth_m),
                self.names.len()
            ),
        );
        let more = if self.names.len() > MAX_NAMES { ", …" } else { "" };
        ui.allocate_ui(vec2(PREVIEW_WIDTH, 104.0), |ui| {
            ui.set_min_height(104.0);
            ui.weak(
                egui::RichText::new(
                    self.names[..self.names.len().min(MAX_NAMES)].join(", ") + more,
                )
                .small(),
            );
        });
    }

    fn targets_ui(&mut self, ui: &mut Ui) {
        ui.weak("For");
        ui.spacing_mut().item_spacing.y = 2.0;
        for &target in Target::ALL {
            let chosen = self.options.target == target;
            let (rect, row) =
                ui.allocate_exact_size(vec2(ui.available_width(), 46.0), Sense::click());
            row.widget_info(|| {
                WidgetInfo::selected(Role::RadioButton, true, chosen, label(target))
            });
            let ink = Tone::chosen_if(chosen).paint(ui, &row);
            let corner = rect.left_center() + vec2(12.0, 0.0);
            ui.painter().text(
                corner,
                Align2::LEFT_BOTTOM,
                label(target),
                theme::bold(theme::BODY_SIZE),
                ink,
            );
            let summary = one_line(
                ui,
                target.summary(),
                theme::regular(theme::SMALL_SIZE),
                rect.width() - 20.0,
            );
            ui.painter().galley(corner + vec2(0.0, 1.0), summary, Palette::of(ui).muted);
            if row.clicked() {
                self.options.target = target;
            }
        }
    }

    fn settings_ui(&mut self, ui: &mut Ui, size_m: [f64; 2]) {
        let options = &mut self.options;
        egui::Sides::new().show(
            ui,
            |ui| ui.weak("Samples on the longer side"),
            |ui| {
                ui.add(
                    egui::DragValue::new(&mut options.size).range(2..=formats::MAX_SIDE).speed(8),
                )
                .accessible_name("Samples")
            },
        );
        segmented(ui, ui.available_width(), &mut options.size, &SIZES);
        match options.samples(size_m) {
            Ok([columns, rows]) => {
                let spacing_m = size_m[0].max(size_m[1]) / (columns.max(rows) - 1) as f64;
                note(
                    ui,
                    &format!("Writes {columns} × {rows} heights, about {spacing_m:.2} m apart."),
                );
            }
            Err(error) => widgets::error_ui(ui, &error.to_string()),
        }
        ui.add_space(4.0);
        ui.weak("Tiles");
        segmented(ui, ui.available_width(), &mut options.tiles, &TILINGS);
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.checkbox(&mut options.wrap, "Wrap")
                .on_hover_text("Opposite edges join, so that the maps tile. The land changes within an eighth of each edge");
            ui.add_space(12.0);
            ui.weak("Weight layers").on_hover_text("The most alike ground materials are merged");
            segmented(ui, ui.available_width(), &mut options.max_layers, &LAYERS);
        });
        ui.weak("Extra maps");
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.columns(3, |columns| {
            for (index, map) in ExtraMap::ALL.iter().enumerate() {
                let is_own = options.target.own_maps().contains(map);
                let mut wanted = is_own || options.maps.contains(map);
                let tick = columns[index % 3].add_enabled(
                    !is_own,
                    egui::Checkbox::new(&mut wanted, capitalised(map.name())),
                );
                if tick
                    .on_hover_text(map.summary())
                    .on_disabled_hover_text("This preset always writes it")
                    .changed()
                {
                    options.maps.retain(|other| other != map);
                    options.maps.extend(wanted.then_some(*map));
                }
            }
        });
    }
}

impl Dialog for ExportDialog {
    fn title(&self) -> &str {
        self.title
    }

    fn width(&self) -> f32 {
        940.0
    }

    fn is_busy(&self) -> bool {
        self.previewer.is_busy()
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Pictures, context: &mut ViewContext) -> Flow {
        let size_m = self.world.size_m;
        scrolled(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 20.0;
            ui.horizontal_top(|ui| {
                let rest = ui.available_width() - PREVIEW_WIDTH - 40.0;
                let column = |ui: &mut Ui, width: f32, contents: &mut dyn FnMut(&mut Ui)| {
                    ui.vertical(|ui| {
                        ui.set_width(width);
                        ui.spacing_mut().item_spacing.x = 8.0;
                        contents(ui);
                    })
                };
                column(ui, PREVIEW_WIDTH, &mut |ui| self.preview_ui(ui, context));
                column(ui, 0.44 * rest, &mut |ui| self.targets_ui(ui));
                column(ui, 0.56 * rest, &mut |ui| self.settings_ui(ui, size_m));
            });
            ui.spacing_mut().item_spacing.x = 8.0;
            ui.add_space(6.0);
            self.folder.ui(ui, "Folder");
        });
        let folder = self.folder.path();
        if folder.as_ref().is_some_and(|folder| folder.join("manifest.json").is_file()) {
            widgets::warning(
                ui,
                "This folder holds an earlier export. Files of the same names will be replaced.",
            );
        }
        let export = folder.filter(|_| self.options.samples(size_m).is_ok()).map(|folder| {
            let (world, options) = (self.world.clone(), self.options.clone());
            FileAction::Export(Box::new(Export { world, options, folder }))
        });
        confirm_action(ui, "Export now", export, context)
    }
}

pub(in crate::app) struct Exported {
    pub report: Report,
    pub folder: PathBuf,
}

impl Dialog for Exported {
    fn title(&self) -> &str {
        "The world is exported"
    }

    fn width(&self) -> f32 {
        790.0
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Pictures, context: &mut ViewContext) -> Flow {
        let Report { files, notes, instructions, .. } = &self.report;
        scrolled(ui, |ui| {
            remark(
                ui,
                Icon::CHECK,
                Palette::of(ui).good,
                &format!("{} files are in {}", files.len(), self.folder.display()),
            );
            notes.iter().for_each(|text| note(ui, &capitalised_sentence(text)));
            if !instructions.is_empty() {
                widgets::section(ui, "What to do next");
                let text = &mut instructions.trim();
                ui.add(
                    egui::TextEdit::multiline(text)
                        .code_editor()
                        .desired_width(f32::INFINITY)
                        .margin(10),
                )
                .accessible_name("Import instructions");
            }
        });
        footer(ui, |ui| {
            let done = Button::primary("Done").show(ui).clicked() || enter_pressed(ui);
            if Button::new("Copy the folder's path").show(ui).clicked() {
                ui.ctx().copy_text(self.folder.display().to_string());
                context.tell("The path is on the clipboard");
            }
            if done { Flow::Close } else { Flow::Stay }
        })
    }
}
