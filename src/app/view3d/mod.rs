//! The 3D view of the world, or of the endless land of a programme or an ecotope.

mod input;
mod panel;
mod screenshot;

use egui::{
    Align2, Color32, Rect, Response, Sense, TextureHandle, TextureOptions, Ui, UiBuilder,
    WidgetInfo, vec2,
};

use super::action::ViewContext;
use super::commands::{Command, View};
use super::icons::Icon;
use super::keys::plain_key;
use super::pictures::{WHOLE, image, upload};
use super::projection::{Perspective, Projection};
use super::season;
use super::theme::{HIGHLIGHT, Palette};
use super::viewshed::Viewshed;
use super::widgets::{self, Button, badge, corner_badge, length_text};
use crate::layers::Landscape;
use crate::view::scene::{CameraMode, LiveView, Motion, Settings, Status, Subject};
use crate::world::Point;
use screenshot::Screenshot;

const MARGIN: f32 = 10.0;

/// A world, a programme or an ecotope in 3D.
#[derive(Default)]
pub(super) struct View3d {
    live: LiveView,
    /// The name of what is shown, when that is not the world.
    flying_over: Option<String>,
    world_size_m: [f64; 2],
    settings: Settings,
    status: Status,
    texture: Option<TextureHandle>,
    /// The speed of hands-off flight, while it is on.
    cruise_m_per_s: Option<f32>,
    /// Whether the next place that is picked is for the observer, and not for the camera.
    places_observer: bool,
    panel_open: bool,
    screenshot: Screenshot,
}

impl View3d {
    /// Shows the endless land of a programme or an ecotope.
    pub(super) fn fly_over(&mut self, name: String, subject: Subject) {
        self.flying_over = Some(name);
        self.set_subject(subject);
    }

    /// Comes back from endless land to the world, if that is planned yet.
    pub(super) fn return_to_world(&mut self, landscape: Option<&Landscape>) {
        if self.flying_over.take().is_some() {
            landscape.into_iter().for_each(|landscape| self.follow_world(landscape));
        }
    }

    /// Shows a new plan of the world, unless endless land is being shown.
    pub(super) fn follow_world(&mut self, landscape: &Landscape) {
        if self.shows_world() {
            self.world_size_m = landscape.world().size_m;
            self.set_subject(Subject::World(landscape.clone()));
        }
    }

    pub(super) fn shows_world(&self) -> bool {
        self.flying_over.is_none()
    }

    /// Cheap. The camera stays where it is when the subject is an edit of the last.
    fn set_subject(&mut self, subject: Subject) {
        self.live.set_subject(subject);
        self.status.busy = self.status.failure.is_none();
    }

    /// Brings the camera to a place.
    pub(super) fn look_at(&mut self, at: Point) {
        self.live.look_at(at);
    }

    /// Whether the picture or a screenshot is still being made.
    pub(super) fn is_busy(&self) -> bool {
        self.status.busy || self.screenshot.is_busy()
    }

    /// `planned` once there is a landscape of the world.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        planned: bool,
        viewshed: &mut Viewshed,
        context: &mut ViewContext,
    ) {
        widgets::view_bar(ui, "subject", |ui| match &self.flying_over {
            Some(name) => {
                if Button::new("Show my world").icon(Icon::BACK).show(ui).clicked() {
                    context.request(Command::Show(View::Explore));
                }
                ui.label(format!("{name}, without end"));
            }
            None => season::ui(ui, 280.0, context),
        });
        widgets::canvas(ui, 0, |ui| {
            if planned || !self.shows_world() {
                self.scene_ui(ui, viewshed);
            } else {
                ui.centered_and_justified(|ui| ui.weak("Building the world…"));
            }
        });
    }

    /// The world with no controls of its own, for the map's tools to work in.
    pub(super) fn pane_ui(
        &mut self,
        ui: &mut Ui,
        planned: bool,
        viewshed: &mut Viewshed,
        is_panning: bool,
    ) -> Option<Perspective> {
        (self.settings.mode, self.cruise_m_per_s) = (CameraMode::Orbit, None);
        if plain_key(ui, egui::Key::Home) {
            self.live.reset();
        }
        let response = planned.then(|| {
            self.picture_ui(ui, viewshed, |ui, response| {
                input::motion_beside_tools(ui, response, is_panning)
            })
        })??;
        let hint = "Right-drag to turn, Space and drag to pan";
        corner_badge(ui, response.rect, Align2::LEFT_BOTTOM, MARGIN, hint);
        self.perspective(response)
    }

    fn scene_ui(&mut self, ui: &mut Ui, viewshed: &mut Viewshed) {
        let Some(response) = self.picture_ui(ui, viewshed, input::motion) else { return };
        self.pick(response.rect, &response, viewshed);
        self.screenshot.poll();
        self.captions(ui, response.rect);
        self.controls_ui(ui, response.rect.shrink(MARGIN), viewshed);
    }

    fn perspective(&self, response: Response) -> Option<Perspective> {
        let snapshot = self
            .status
            .snapshot
            .clone()
            .filter(|_| self.shows_world() && self.texture.is_some())?;
        Some(Perspective::new(response, snapshot))
    }

    /// `None` if there can be no picture.
    fn picture_ui(
        &mut self,
        ui: &mut Ui,
        viewshed: &mut Viewshed,
        motion: impl FnOnce(&Ui, &Response) -> Motion,
    ) -> Option<Response> {
        let (rect, response) = ui.allocate_exact_size(
            ui.available_size().max(vec2(64.0, 64.0)),
            Sense::click_and_drag(),
        );
        response
            .widget_info(|| WidgetInfo::labeled(egui::accesskit::Role::Canvas, true, "3D view"));
        ui.painter().rect_filled(rect, 0, Palette::of(ui).canvas);
        if let Some(failure) = &self.status.failure {
            let middle =
                Rect::from_center_size(rect.center(), vec2(rect.width().min(460.0), 120.0));
            let mut ui = ui.new_child(UiBuilder::new().max_rect(middle));
            ui.heading("The 3D view is off");
            ui.add(egui::Label::new(failure).wrap());
            return None;
        }
        viewshed.poll(ui.ctx());
        let mut motion = motion(ui, &response);
        motion.cruise_m_per_s =
            self.cruise_m_per_s.filter(|_| self.settings.mode == CameraMode::Fly).unwrap_or(0.0);
        self.settings.size_px = [rect.width(), rect.height()]
            .map(|side| (side * ui.pixels_per_point()).round() as usize);
        self.settings.marker = viewshed.observer().filter(|_| self.shows_world());
        let sight = viewshed.sight().filter(|_| self.shows_world());
        let ctx = ui.ctx().clone();
        let picture;
        (picture, self.status) =
            self.live.show(self.settings, motion, sight, move || ctx.request_repaint());
        if let Some(picture) = picture {
            match &mut self.texture {
                Some(texture) => texture.set(image(&picture), TextureOptions::LINEAR),
                None => self.texture = Some(upload(ui.ctx(), image(&picture))),
            }
        }
        if let Some(texture) = &self.texture {
            ui.painter().image(texture.id(), rect, WHOLE, Color32::WHITE);
        }
        if let Some(view) =
            self.perspective(response.clone()).filter(|_| self.settings.mode != CameraMode::Walk)
        {
            let [east, south] = self.world_size_m;
            for stretch in
                view.stretches(&[[0.0, 0.0], [east, 0.0], [east, south], [0.0, south], [0.0, 0.0]])
            {
                ui.painter_at(rect).line(stretch, (1.2, Color32::from_white_alpha(140)));
            }
        }
        Some(response)
    }

    /// A double click moves the camera's centre; a click puts the observer down when that was asked for.
    fn pick(&mut self, rect: Rect, response: &Response, viewshed: &mut Viewshed) {
        if (response.double_clicked() || (response.clicked() && self.places_observer))
            && let Some(pointer) = response.interact_pointer_pos()
        {
            self.live.pick(((pointer - rect.min) / rect.size()).into());
        }
        if let Some(at) = self.live.take_picked() {
            match std::mem::take(&mut self.places_observer) {
                true => viewshed.set_observer(Some(at)),
                false => self.look_at(at),
            }
        }
    }

    fn captions(&self, ui: &Ui, rect: Rect) {
        let (painter, inner) = (ui.painter_at(rect), rect.shrink(MARGIN));
        if let Some(marker) = self.status.marker {
            let foot = rect.lerp_inside(marker);
            let head = foot - vec2(0.0, 26.0);
            painter.line_segment([foot, head], (2.0, HIGHLIGHT));
            badge(&painter, head, Align2::CENTER_BOTTOM, "Observer", true);
        }
        if self.places_observer {
            badge(
                &painter,
                inner.center_bottom(),
                Align2::CENTER_BOTTOM,
                "Click the ground to put the observer there",
                true,
            );
            return;
        }
        let [east, south, above_m] = self.status.eye;
        let place = match &self.texture {
            None => "Making the land".into(),
            Some(_) => format!(
                "{east:.0} m east, {south:.0} m south  ·  {} up{}",
                length_text(above_m),
                if self.status.busy { "  ·  refining" } else { "" }
            ),
        };
        corner_badge(ui, rect, Align2::RIGHT_BOTTOM, MARGIN, &place);
        if rect.width() > 760.0 {
            corner_badge(ui, rect, Align2::LEFT_BOTTOM, MARGIN, input::hint(self.settings.mode));
        }
    }
}
