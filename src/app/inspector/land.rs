//! A programme's endless land, to pan and zoom over.

use std::time::Duration;

use egui::{
    Align2, Color32, ColorImage, Context, Key, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo,
};

use crate::Result;
use crate::app::action::{Action, Pick, ViewContext};
use crate::app::camera::{Camera, Patch, coarsened};
use crate::app::keys::plain_key;
use crate::app::pictures::image;
use crate::app::widgets::corner_badge;
use crate::app::worker::{Job, Worker};
use crate::eval::{Land, THUMBNAIL_SAMPLES};
use crate::grid::Window;
use crate::programme::Programme;
use crate::view::thumbnail::{Shading, finished};
use crate::world::{Ecotope, HOME_VIEW};

/// Frames to a point of the screen: from a millionth of a frame across the view to hundreds.
const ZOOM_LIMITS: [f64; 2] = [1e-9, 0.25];
const FIT_MARGIN: f32 = 24.0;
/// How long the view must stand still before it is drawn in full.
const REST: Duration = Duration::from_millis(60);

/// The most samples a side of the finished square.
const MAX_SAMPLES: f64 = 1025.0;
/// The widths, in frames, of a square that can be kept: about 200 m to 200 km.
const KEPT_WIDTHS: [f64; 2] = [1.0 / 30.0, 30.0];

enum Answer {
    /// The bare heights of the whole view.
    First(Window, ColorImage),
    /// What the layers make of the square that would be kept.
    Finished(Window, ColorImage),
}

pub(super) struct LandView {
    worker: Worker<(Pick, Window), Answer>,
    requested: Option<(Pick, Window)>,
    first: Option<Patch>,
    finished: Option<Patch>,
    /// `None` while the home frame fills the view.
    camera: Option<Camera>,
}

fn draw(pick: &Pick, land: &Land, window: Window, job: &Job<Answer>) -> Result<()> {
    let shading = Shading::of(&Ecotope::at_true_scale(&pick.programme, land), land);
    for window in [coarsened(&window, 2 * THUMBNAIL_SAMPLES), window] {
        job.answer(Answer::First(window, image(&shading.picture(land, &window))));
        job.linger(REST)?;
    }
    let [x, y, width] = pick.view;
    let samples = width / window.spacing();
    // Zoomed in past the smallest square, the bare heights are the sharper picture.
    if samples < 2.0 * MAX_SAMPLES {
        let samples = samples.clamp(65.0, MAX_SAMPLES) as usize;
        let picture = finished(&pick.ecotope(), 0, samples, &job.progress)?;
        job.answer(Answer::Finished(Window::square(x, y, width, samples), image(&picture)));
    }
    Ok(())
}

impl LandView {
    pub(super) fn new(ctx: &Context) -> Self {
        let mut prepared: Option<(Pick, Land)> = None;
        let worker = Worker::spawn(ctx, move |(pick, window): (Pick, Window), job| {
            prepared.take_if(|(old, _)| {
                (old.programme.root(), old.seed) != (pick.programme.root(), pick.seed)
            });
            let (_, land) = prepared.get_or_insert_with(|| {
                (pick.clone(), Land::new(&pick.programme, pick.seed.into()))
            });
            draw(&pick, land, window, job)
        });
        Self { worker, requested: None, first: None, finished: None, camera: None }
    }

    /// The square in the middle of the view, as [`Ecotope::view`] gives it.
    pub(super) fn view(&self) -> [f64; 3] {
        let Some(camera) = self.camera else { return HOME_VIEW };
        let zoom = Camera::fitting(camera.rect, [1.0; 2], FIT_MARGIN).units_per_point
            / camera.units_per_point;
        let width = (1.0 / zoom).clamp(KEPT_WIDTHS[0], KEPT_WIDTHS[1]);
        [camera.centre[0] - 0.5 * width, camera.centre[1] - 0.5 * width, width]
            .map(|frames| (1e4 * frames).round() / 1e4)
    }

    pub(super) fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        programme: &Programme,
        seed: u32,
        context: &mut ViewContext,
    ) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Land"));
        let fit = Camera::fitting(rect, [1.0; 2], FIT_MARGIN);
        let mut camera = self.camera.map_or(fit, |camera| Camera { rect, ..camera });
        camera.follow_wheel(ui, &response, ZOOM_LIMITS);
        camera.pan(response.drag_delta());
        response.on_hover_and_drag_cursor(egui::CursorIcon::Grab);

        for answer in self.worker.answers() {
            match answer {
                Ok(Answer::First(window, image)) => {
                    (self.first, self.finished) = (Some(Patch::new(ui.ctx(), window, image)), None)
                }
                Ok(Answer::Finished(window, image)) => {
                    self.finished = Some(Patch::new(ui.ctx(), window, image))
                }
                Err(error) => context.request(Action::Fail(error)),
            }
        }
        let painter = ui.painter_at(rect);
        self.first.iter().chain(&self.finished).for_each(|patch| patch.paint(&painter, camera));
        self.camera = (camera != fit).then_some(camera);
        let [x, y, width] = self.view();
        let home =
            Rect::from_min_max(camera.to_screen([x, y]), camera.to_screen([x + width, y + width]));
        if home.width() < 10.0 * rect.width() {
            painter.rect_stroke(home, 0, (1.0, Color32::from_white_alpha(130)), StrokeKind::Middle);
        }
        let zoom = fit.units_per_point / camera.units_per_point;
        let text = format!(
            "Zoom {:.*}×  ·  Seed {seed}  ·  Keep and Export take the square",
            if zoom < 10.0 { 2 } else { 0 },
            zoom
        );
        corner_badge(ui, rect, Align2::LEFT_BOTTOM, 12.0, &text);
        if camera.zoom_buttons_ui(ui, ZOOM_LIMITS) || plain_key(ui, Key::Home) {
            camera = fit;
        }
        self.camera = (camera != fit).then_some(camera);

        let request = (
            Pick { programme: programme.clone(), seed, view: self.view() },
            camera.window(rect, ui.pixels_per_point()),
        );
        if self.requested.as_ref() != Some(&request) {
            self.worker.request(request.clone());
            self.requested = Some(request);
        }
    }
}
