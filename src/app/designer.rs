//! The app as a whole: what it holds, and the order of one frame.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui_wgpu::RenderState;
use egui::{Context, Frame, Margin, Panel, Ui, ViewportCommand};

use super::dialogs::Dialog;
use super::easel::Easel;
use super::files::{Files, Intent, Part};
use super::gallery::Gallery;
use super::history::{History, Work};
use super::icons::Icon;
use super::inspector::Inspector;
use super::map::{self, MapView};
use super::notices::Notices;
use super::pictures::Pictures;
use super::storage::{Settings, Storage};
use super::tasks::{Lane, Task};
use super::theme::{self, Palette};
use super::view3d::{Subject, View3d};
use super::widgets::{self, Button};
use crate::eval::{Device, Evaluator};
use crate::formats::ExportOptions;
use crate::world::{Ecotope, World};

pub(super) const FIRST_WORLD_M: f64 = 8000.0;

/// How to start.
#[derive(Clone, Debug)]
pub struct Launch {
    /// Where the settings, the shelf and the autosave are kept.
    pub home: PathBuf,
    /// Of the first gallery.
    pub seed: u64,
    /// Where the gallery is evaluated.
    pub device: Device,
}

/// The three steps of the work.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum View {
    Breed,
    Paint,
    Explore,
}

/// The designer's window.
pub struct Designer {
    pub(super) ctx: Context,
    pub(super) history: History,
    pub(super) files: Files,
    pub(super) settings: Settings,
    pub(super) storage: Storage,
    pub(super) view: View,
    pub(super) gallery: Gallery,
    /// Takes the gallery's place while it is open.
    pub(super) inspector: Option<Inspector>,
    pub(super) map: MapView,
    pub(super) view3d: View3d,
    /// The name of what the 3D view shows, when that is not the world.
    pub(super) flying_over: Option<String>,
    pub(super) pictures: Pictures,
    pub(super) evaluator: Evaluator,
    /// The document, the settings and the folder of the last export.
    pub(super) last_export: Option<(usize, ExportOptions, PathBuf)>,
    /// The last is on screen.
    pub(super) dialogs: Vec<Box<dyn Dialog>>,
    pub(super) tasks: Vec<Task>,
    pub(super) notices: Notices,
    /// The designer has said what to do with unsaved work, so the window may close.
    pub(super) leaving: bool,
    /// The document that the map last showed.
    mapped_document: usize,
    title: String,
    /// Quits after the first full gallery, for the launch benchmark.
    times_launch: bool,
}

impl Designer {
    /// Starts on a fresh gallery and a bare island, and offers any work that a crash left behind.
    pub fn new(creation: &eframe::CreationContext, launch: Launch) -> Self {
        let ctx = &creation.egui_ctx;
        crate::eval::warm_up();
        theme::install(ctx);
        let (storage, found) = Storage::open(ctx, &launch.home);
        let mut gallery = Gallery::new(launch.seed);
        let world = World::island("New world", [FIRST_WORLD_M; 2]);
        let paint = found
            .shelf
            .last()
            .cloned()
            .or_else(|| Ecotope::built_in("mountains"))
            .expect("mountains are built in");
        let map = MapView::new(ctx, &world, paint);
        let work = Work {
            world: Arc::new(world),
            population: Arc::new(gallery.first_population()),
            shelf: Arc::new(found.shelf),
            documents: [0, 1],
        };
        let mut designer = Self {
            ctx: ctx.clone(),
            files: Files::new(&work),
            mapped_document: work.documents[Part::World as usize],
            history: History::new(work),
            settings: found.settings,
            storage,
            view: View::Breed,
            gallery,
            inspector: None,
            map,
            view3d: View3d::default(),
            flying_over: None,
            pictures: Pictures::new(ctx),
            evaluator: Evaluator::default(),
            last_export: None,
            dialogs: Vec::new(),
            tasks: Vec::new(),
            notices: Notices::default(),
            leaving: false,
            title: String::new(),
            times_launch: std::env::var_os("LANDRACE_TIME_LAUNCH").is_some(),
        };
        designer.apply_theme();
        designer.start_gpu(creation, launch.device);
        found.problems.iter().for_each(|problem| designer.notices.fail(problem));
        found.abandoned.into_iter().for_each(|session| designer.offer_recovery(session));
        designer
    }

    /// The work as it stands.
    pub fn work(&self) -> &Work {
        self.history.now()
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        self.history.undo_name().is_some()
    }

    /// Whether the window is waiting for a file, a gallery or an export.
    pub fn is_working(&self) -> bool {
        !self.tasks.is_empty()
    }

    /// Whether a picture is still being drawn.
    pub fn is_drawing(&self) -> bool {
        self.pictures.is_busy()
            || self.map.activity().is_some()
            || (self.view == View::Explore && self.view3d.is_busy())
    }

    /// Moves the gallery to the window's graphics device once its shaders are ready, if that is wanted.
    fn start_gpu(&mut self, creation: &eframe::CreationContext, device: Device) {
        let is_hardware = |adapter: wgpu::AdapterInfo| {
            adapter.device_type != wgpu::DeviceType::Cpu && adapter.backend != wgpu::Backend::Gl
        };
        let wanted = |window: &RenderState| {
            device == Device::Gpu
                || (device == Device::Auto && is_hardware(window.adapter.get_info()))
        };
        let Some(window) = creation.wgpu_render_state.clone().filter(wanted) else { return };
        let compile = |_: &_| {
            Easel::new(window).map_err(|error| crate::Error::Gpu(format!("{error}. Using the CPU")))
        };
        self.spawn(Lane::Aside, "Starting the GPU", compile, |app, easel| {
            app.evaluator = easel.evaluator().clone();
            app.gallery.breed_with(app.evaluator.clone());
            app.pictures.easel = Some(easel);
        });
    }

    /// Whether thumbnails are being made on the graphics device.
    pub fn uses_gpu(&self) -> bool {
        self.evaluator.uses_gpu()
    }

    pub(super) fn apply_theme(&self) {
        self.ctx.set_theme(if self.settings.light_theme {
            egui::Theme::Light
        } else {
            egui::Theme::Dark
        });
    }

    pub(super) fn show(&mut self, view: View) {
        if view == View::Explore && self.flying_over.take().is_some() {
            self.map
                .landscape()
                .into_iter()
                .for_each(|landscape| self.view3d.set_subject(Subject::World(landscape.clone())));
        }
        if let (View::Paint, View::Explore, Some(place)) = (self.view, view, self.map.focus()) {
            self.view3d.look_at(place);
        }
        if (self.view, view) == (View::Breed, View::Breed) {
            self.inspector = None;
        }
        self.view = view;
    }

    /// Shows the endless land of a programme or an ecotope in 3D.
    pub(super) fn fly_over(&mut self, name: &str, subject: Subject) {
        self.view3d.set_subject(subject);
        (self.flying_over, self.view) = (Some(name.into()), View::Explore);
    }

    fn take_in_results(&mut self, ctx: &Context) {
        self.finish_tasks();
        self.evaluator
            .take_notice()
            .into_iter()
            .for_each(|notice| self.notices.fail(&crate::Error::Gpu(notice)));
        self.pictures.begin_frame(ctx).iter().for_each(|error| self.notices.fail(error));
        if let Some(landscape) =
            self.map.receive(ctx, &mut self.notices).filter(|_| self.flying_over.is_none())
        {
            self.view3d.set_subject(Subject::World(landscape));
        }
    }

    fn view_ui(&mut self, ui: &mut Ui) {
        let document = self.work().documents[Part::World as usize];
        if std::mem::replace(&mut self.mapped_document, document) != document {
            self.map.start_on(ui.ctx(), self.history.world());
            self.view3d.set_observer(None);
        }
        match self.view {
            View::Breed if self.inspector.is_some() => self.inspector_ui(ui),
            View::Breed => {
                self.shelf_ui(ui);
                self.gallery_ui(ui);
            }
            View::Paint => {
                self.shelf_ui(ui);
                self.map.ui(ui, &mut self.history, &mut self.view3d, &mut self.notices);
            }
            View::Explore => self.explore_ui(ui),
        }
    }

    fn explore_ui(&mut self, ui: &mut Ui) {
        let bar = Frame::new().fill(Palette::of(ui).panel).inner_margin(Margin::symmetric(14, 6));
        Panel::top("subject").frame(bar).show(ui, |ui| {
            ui.horizontal(|ui| match self.flying_over.clone() {
                Some(name) => {
                    if Button::new("Show my world").icon(Icon::BACK).show(ui).clicked() {
                        self.show(View::Explore);
                    }
                    ui.label(format!("{name}, without end"));
                }
                None => map::season_ui(ui, 280.0, &mut self.history)
                    .unwrap_or_else(|error| self.notices.fail(&error)),
            });
        });
        if self.flying_over.is_none() {
            self.map.plan_unseen(self.history.world());
        }
        widgets::canvas(ui, 0, |ui| {
            if self.flying_over.is_some() || self.map.landscape().is_some() {
                self.view3d.ui(ui);
            } else {
                ui.centered_and_justified(|ui| ui.weak("Building the world…"));
            }
        });
    }

    fn tend_window(&mut self, ctx: &Context) {
        if ctx.input(|input| input.viewport().close_requested()) && !self.leaving {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialogs.clear();
            self.proceed(Intent::Quit);
        }
        if self.times_launch && self.pictures.were_all_shown() {
            self.carry_out(Intent::Quit);
        }
        let mark = if self.unsaved_parts().is_empty() { "" } else { "*" };
        let title = format!("{}{mark} - Landrace", self.history.world().name);
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for Designer {
    // Runs while the window is hidden too, when work must still finish and be autosaved.
    fn logic(&mut self, ctx: &Context, _frame: &mut eframe::Frame) {
        self.take_in_results(ctx);
        self.tend_window(ctx);
        self.autosave();
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        let before = self.work().clone();
        self.follow_shortcuts(ui);
        self.top_bar_ui(ui);
        self.status_bar_ui(ui);
        self.view_ui(ui);
        self.follow_dropped_files(ui);
        self.dialogs_ui(&ctx);
        self.notices.ui(&ctx);
        self.pictures.end_frame();
        if self.times_launch && self.pictures.were_all_shown() {
            ctx.request_repaint();
        }
        if !ctx.input(|input| input.pointer.any_down()) && !ctx.text_edit_focused() {
            self.history.seal();
        }
        if !self.work().is_same(&before) {
            ctx.request_repaint();
        }
    }

    fn on_exit(&mut self) {
        self.tasks.iter().for_each(|task| task.progress.cancel());
        // A window closed from outside, with no chance to ask, keeps its autosave.
        self.storage.close(self.snapshot(), self.leaving);
    }
}
