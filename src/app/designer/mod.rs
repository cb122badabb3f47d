//! The app as a whole: what it holds, and the order of one frame.
//!
//! The other files here carry out what the views request.

mod apply;
mod breeding;
mod ecotopes;
mod files;
mod primitives;
mod stamps;
mod transfer;
mod world;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align2, Context, Ui, ViewportCommand};

use super::action::{Intent, StampAction, ViewContext};
use super::bars::{StatusBar, TopBar};
use super::commands::{self, View};
use super::dialogs::{self, Dialogs, Recovery};
use super::documents::Documents;
use super::gallery::Gallery;
use super::history::{History, Part, Work};
use super::inspector::Inspector;
use super::map::MapView;
use super::notices::Notices;
use super::pictures::Pictures;
use super::shelf::{self, Purpose};
use super::storage::{Settings, Snapshot, Storage};
use super::tasks::{TaskKind, Tasks};
use super::view3d::View3d;
use super::viewshed::Viewshed;
use super::{keys, theme};
use crate::Error;
use crate::eval::{Device, Evaluator};
use crate::view::thumbnail::GpuPainter;
use crate::world::Ecotope;
use transfer::LastExport;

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

/// The designer's window.
pub struct Designer {
    ctx: Context,
    history: History,
    documents: Documents,
    settings: Settings,
    storage: Storage,
    tasks: Tasks<Self>,
    evaluator: Evaluator,
    pictures: Pictures,
    viewshed: Viewshed,
    view: View,
    gallery: Gallery,
    /// Takes the gallery's place while it is open.
    inspector: Option<Inspector>,
    map: MapView,
    view3d: View3d,
    dialogs: Dialogs,
    notices: Notices,
    last_export: Option<LastExport>,
    /// The designer has said what to do with unsaved work, so the window may close.
    leaving: bool,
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
        theme::install(ctx);
        let (storage, restored) = Storage::open(ctx, &launch.home);
        let mut gallery = Gallery::new(launch.seed);
        let world = dialogs::first_world();
        let paint = restored
            .shelf
            .last()
            .cloned()
            .or_else(|| Ecotope::built_in("mountains"))
            .expect("mountains are built in");
        let map = MapView::new(ctx, &world, paint);
        let work = Work {
            world: Arc::new(world),
            population: Arc::new(gallery.first_population()),
            shelf: Arc::new(restored.shelf),
            primitives: Arc::new(restored.primitives),
            documents: [0, 1],
        };
        let mut designer = Self {
            ctx: ctx.clone(),
            documents: Documents::new(&work),
            mapped_document: work.document(Part::World),
            history: History::new(work),
            settings: restored.settings,
            storage,
            view: View::Breed,
            gallery,
            inspector: None,
            map,
            view3d: View3d::default(),
            viewshed: Viewshed::default(),
            pictures: Pictures::new(ctx),
            evaluator: Evaluator::default(),
            last_export: None,
            dialogs: Dialogs::default(),
            tasks: Tasks::new(ctx),
            notices: Notices::default(),
            leaving: false,
            title: String::new(),
            times_launch: std::env::var_os("LANDRACE_TIME_LAUNCH").is_some(),
        };
        designer.apply_theme();
        designer.start_gpu(launch.device);
        restored.problems.iter().for_each(|problem| designer.notices.fail(problem));
        restored.abandoned.into_iter().for_each(|session| designer.ask(Recovery::new(session)));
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
        self.tasks.iter().next().is_some() || self.dialogs.is_busy()
    }

    /// Whether a picture is still being drawn.
    pub fn is_drawing(&self) -> bool {
        self.pictures.is_busy()
            || self.inspector.as_ref().is_some_and(Inspector::is_busy)
            || self.map.activity().is_some()
            || (self.shows_scene() && (self.view3d.is_busy() || self.viewshed.is_busy()))
    }

    fn shows_scene(&self) -> bool {
        self.view == View::Explore || (self.view == View::Paint && self.map.shows_scene())
    }

    /// Moves the gallery to a graphics device once its shaders are ready, if that is wanted.
    fn start_gpu(&mut self, device: Device) {
        let compile = move |_: &_| {
            let evaluator = Evaluator::for_gallery(device);
            Ok((GpuPainter::on(&evaluator), evaluator))
        };
        self.tasks.spawn(
            TaskKind::Aside,
            "Starting the GPU",
            compile,
            |app, (painter, evaluator)| {
                if painter.is_some() {
                    app.gallery.breed_with(evaluator.clone());
                }
                (app.pictures.gpu, app.evaluator) = (painter, evaluator);
            },
        );
    }

    /// Whether thumbnails are being made on the graphics device.
    pub fn uses_gpu(&self) -> bool {
        self.evaluator.uses_gpu()
    }

    fn take_in_results(&mut self, ctx: &Context) {
        for (title, outcome) in self.tasks.take_ended() {
            match outcome {
                Ok(finish) => finish(self),
                Err(Error::Cancelled) => self.notices.tell(format!("{title} was cancelled")),
                Err(error) => self.notices.fail(&error),
            }
        }
        let mut failures = Vec::from_iter(self.evaluator.take_notice().map(Error::Gpu));
        self.pictures.begin_frame(ctx, &mut failures);
        let planned = self.map.receive(ctx, &mut failures);
        failures.iter().for_each(|error| self.notices.fail(error));
        if let Some(landscape) = planned {
            self.view3d.follow_world(&landscape);
            self.viewshed.set_landscape(landscape);
        }
    }

    /// Shows one view, and then does what it requested, so that the next view sees the result.
    fn run_view(&mut self, view: impl FnOnce(&mut Self, &mut ViewContext)) {
        let mut context = ViewContext::new(self.work());
        view(self, &mut context);
        for action in context.into_actions() {
            self.apply(action);
            self.ctx.request_repaint();
        }
    }

    fn bars_ui(&self, ui: &mut Ui, context: &mut ViewContext) {
        TopBar { view: self.view, history: &self.history, settings: &self.settings }
            .ui(ui, context);
        let status = StatusBar {
            view: self.view,
            inspecting: self.inspector.is_some(),
            has_parents: self.gallery.has_parents(),
            breeding_in_place: self.map.is_breeding(),
            untouched: self.documents.is_untouched_island(self.work()),
            activity: self.map.activity(),
            readout: self.map.readout(context.world()),
        };
        status.ui(ui, context.world());
    }

    fn shelf_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let purpose = match self.view {
            View::Breed if self.inspector.is_none() => Purpose::Breeding(&self.gallery.parents()),
            View::Paint if self.map.is_breeding() => return,
            View::Paint => Purpose::Painting(self.map.paint_in_hand()),
            View::Breed | View::Explore => return,
        };
        shelf::ui(ui, purpose, &mut self.pictures, context);
    }

    fn main_view_ui(&mut self, ui: &mut Ui, view: View, context: &mut ViewContext) {
        let document = self.work().document(Part::World);
        if std::mem::replace(&mut self.mapped_document, document) != document {
            self.map.start_on(ui.ctx(), context.world());
            self.viewshed.set_observer(None);
        }
        match (view, &mut self.inspector) {
            (View::Breed, Some(inspector)) => inspector.ui(ui, &mut self.pictures, context),
            (View::Breed, None) => {
                let breeding = self.tasks.of_kind(TaskKind::Breed).is_some();
                self.gallery.ui(ui, breeding, &mut self.pictures, context);
            }
            (View::Paint, _) => {
                let planned = self.map.landscape().is_some();
                let mut scene_ui = |ui: &mut Ui, viewshed: &mut _, is_panning| {
                    self.view3d.pane_ui(ui, planned, viewshed, is_panning)
                };
                self.map.ui(ui, &mut scene_ui, &mut self.viewshed, &mut self.pictures, context);
            }
            (View::Explore, _) => {
                self.view3d.ui(ui, self.map.landscape().is_some(), &mut self.viewshed, context);
                if self.view3d.shows_world() {
                    self.map.plan_unseen(context.world());
                }
            }
        }
    }

    fn follow_dropped_files(&mut self, ui: &Ui) {
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            let layer = egui::LayerId::new(egui::Order::Tooltip, egui::Id::unique("drop"));
            let (painter, window) = (ui.ctx().layer_painter(layer), ui.ctx().content_rect());
            painter.rect_filled(window, 0, theme::SCRIM);
            let words = "Drop a world, a gallery, an ecotope or a height map";
            painter.text(
                window.center(),
                Align2::CENTER_CENTER,
                words,
                theme::bold(22.0),
                theme::HIGHLIGHT,
            );
        }
        for path in ui.input(|input| {
            input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect::<Vec<_>>()
        }) {
            if self.view == View::Paint
                && self.map.holds_stamp()
                && crate::formats::is_raster(&path)
            {
                self.apply_to_stamp(StampAction::ReadHeightMap(path));
            } else {
                self.open(path);
            }
        }
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot::new(self.work(), &self.documents, &self.settings)
    }

    fn update_window(&mut self, ctx: &Context) {
        if ctx.input(|input| input.viewport().close_requested()) && !self.leaving {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialogs.close_all();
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
        self.update_window(ctx);
        if let Err(error) = self.storage.autosave(ctx, self.snapshot()) {
            self.notices.fail(&error);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        let before = self.work().clone();
        keys::begin_frame(ui);
        if self.dialogs.is_empty() && self.tasks.blocking().is_none() {
            commands::pressed(ui).into_iter().for_each(|command| self.run_command(command));
        }
        self.run_view(|app, context| app.bars_ui(ui, context));
        // The shelf may change the view, which waits for the next frame to be laid out.
        let view = self.view;
        self.run_view(|app, context| app.shelf_ui(ui, context));
        self.run_view(|app, context| app.main_view_ui(ui, view, context));
        self.follow_dropped_files(ui);
        self.run_view(|app, context| {
            app.dialogs.ui(&ctx, app.tasks.blocking(), &mut app.pictures, context)
        });
        self.notices.ui(&ctx);
        self.pictures.end_frame(self.tasks.of_kind(TaskKind::Breed).is_some());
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
