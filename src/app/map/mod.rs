//! The paint view: the live map, and the tools that draw on it.

mod attributes;
mod input;
mod overlay;
mod panel;
mod picking;
mod preview;
mod sketcher;
mod studio;
mod tools;
mod wet_paint;

use std::sync::Arc;

use egui::{
    Align2, Color32, Context, Frame, Margin, Panel, Rect, Response, Role, Sense, Ui, WidgetInfo,
    vec2,
};

use super::camera::Camera;
use super::history::History;
use super::icons::Icon;
use super::notices::{Notices, capitalised_sentence};
use super::pictures::WHOLE;
use super::theme::Palette;
use super::view3d::View3d;
use super::widgets;
use crate::layers::Landscape;
use crate::view::map::{MapStyle, contour_interval_m};
use crate::world::{Ecotope, Point, World};
use overlay::{MARKER_RADIUS, Overlay};
pub(super) use panel::season_ui;
use preview::{Preview, Request};
use sketcher::{Gesture, Sketcher};
pub(super) use tools::Tool;
use wet_paint::WetPaint;

/// Around a world that is shown whole.
const FIT_MARGIN: f32 = 16.0;
const CLOSEST_M_PER_POINT: f64 = 0.1;

pub(super) struct MapView {
    pub sketcher: Sketcher,
    preview: Preview,
    /// `None` until the map has been on screen.
    camera: Option<Camera>,
    /// Whether the camera keeps the whole world in view as the window changes.
    fitted: bool,
    style: MapStyle,
    shows_paint: bool,
    shows_lines: bool,
    wet_paint: WetPaint,
    /// The place under the pointer.
    pointer: Option<Point>,
}

impl MapView {
    pub(super) fn new(ctx: &Context, world: &World, ecotope: Ecotope) -> Self {
        let mut sketcher = Sketcher::new(ecotope);
        sketcher.start_on(world);
        Self {
            sketcher,
            preview: Preview::new(ctx),
            camera: None,
            fitted: true,
            style: MapStyle::default(),
            shows_paint: false,
            shows_lines: false,
            wet_paint: WetPaint::default(),
            pointer: None,
        }
    }

    /// Forgets the pictures, the view and the selection of the world before.
    pub(super) fn start_on(&mut self, ctx: &Context, world: &World) {
        self.sketcher.start_on(world);
        (self.preview, self.fitted) = (Preview::new(ctx), true);
    }

    /// Takes in finished work, and gives the landscape if it is new.
    pub(super) fn receive(&mut self, ctx: &Context, notices: &mut Notices) -> Option<Landscape> {
        let (planned, failures) = self.preview.receive(ctx);
        failures.iter().for_each(|error| notices.fail(error));
        self.preview.landscape.clone().filter(|_| planned)
    }

    /// Keeps the plan up to date while another view is on screen.
    pub(super) fn plan_unseen(&mut self, world: &Arc<World>) {
        self.preview.want(Request {
            world: world.clone(),
            window: None,
            style: self.style,
            sketching: false,
        });
    }

    /// The newest finished plan, which may be of the world as it was a moment ago.
    pub(super) fn landscape(&self) -> Option<&Landscape> {
        self.preview.landscape.as_ref()
    }

    pub(super) fn activity(&self) -> Option<String> {
        self.preview.activity()
    }

    /// The middle of the view, if the designer has moved in on something.
    pub(super) fn focus(&self) -> Option<Point> {
        self.camera.filter(|_| !self.fitted).map(|camera| camera.centre)
    }

    /// The place, the height and the ecotope under the pointer.
    pub(super) fn readout(&self, world: &World) -> Option<String> {
        let at = self.pointer?;
        let ecotope = world.ecotope_at(at)?;
        let height = self.landscape().map_or(String::new(), |landscape| {
            format!("height {:.0} m  ·  ", landscape.height_at(at))
        });
        Some(format!("{}  ·  {height}{:.0} m east, {:.0} m south", ecotope.name, at[0], at[1]))
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        history: &mut History,
        view3d: &mut View3d,
        notices: &mut Notices,
    ) {
        view3d.poll(ui.ctx());
        let bar = Frame::new().fill(Palette::of(ui).panel).inner_margin(Margin::symmetric(10, 5));
        Panel::top("tools").frame(bar).show(ui, |ui| {
            if let Some(tool) = tools::bar_ui(ui, self.sketcher.tool) {
                self.sketcher.take_up(tool);
            }
        });
        widgets::side_panel(ui, Panel::right("map settings"), 268.0, |ui| {
            self.panel_ui(ui, history, view3d).unwrap_or_else(|error| notices.fail(&error));
        });
        widgets::canvas(ui, 0, |ui| {
            let (rect, response) =
                ui.allocate_exact_size(ui.available_size(), Sense::CLICK | Sense::DRAG);
            response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Map"));
            let fit = Camera::fitting(rect, history.world().size_m, FIT_MARGIN);
            let mut camera = self
                .camera
                .filter(|_| !self.fitted)
                .map_or(fit, |camera| Camera { rect, ..camera });
            let limits = [CLOSEST_M_PER_POINT.min(fit.units_per_point), 2.0 * fit.units_per_point];
            self.follow_input(ui, &response, &mut camera, limits, history)
                .unwrap_or_else(|error| notices.fail(&error));
            if self.sketcher.tool == Tool::Observer
                && response.clicked()
                && let Some(at) =
                    self.pointer.filter(|&at| history.world().ecotope_at(at).is_some())
            {
                view3d.set_observer(Some(at));
            }
            self.paint_map(ui, &response, camera, history.world(), view3d);
            if zoom_buttons_ui(ui, &mut camera, limits) {
                camera = fit;
            }
            // Some of the world always stays in view.
            camera.centre =
                [0, 1].map(|axis| camera.centre[axis].clamp(0.0, history.world().size_m[axis]));
            (self.camera, self.fitted) = (Some(camera), camera == fit);
        });
    }

    fn paint_map(
        &mut self,
        ui: &Ui,
        response: &Response,
        camera: Camera,
        world: &Arc<World>,
        view3d: &View3d,
    ) {
        let sheet = Rect::from_min_max(camera.to_screen([0.0; 2]), camera.to_screen(world.size_m));
        let seen = sheet.intersect(camera.rect);
        if !seen.is_positive() {
            return;
        }
        let sketching = matches!(
            self.sketcher.gesture,
            Some(
                Gesture::Paint { .. }
                    | Gesture::Stroke { .. }
                    | Gesture::Move { under_way: true, .. }
            )
        );
        let window = camera.window(seen, ui.pixels_per_point());
        self.preview.want(Request {
            world: world.clone(),
            window: Some(window),
            style: self.style,
            sketching,
        });

        let land = ui.painter_at(seen);
        self.preview.paint(&land, camera);
        let dry = self.preview.pictured.as_ref().filter(|_| !self.shows_paint);
        self.wet_paint.paint(&land, sheet, world, dry);
        if let Some(sight) = view3d.sight_overlay() {
            land.image(sight.id(), sheet, WHOLE, Color32::WHITE);
        }

        let painter = ui.painter_at(camera.rect);
        let overlay = Overlay { painter: &painter, camera };
        overlay.features(world, &self.sketcher, self.shows_lines);
        view3d.observer().into_iter().for_each(|at| overlay.marker(at, Icon::EYE, Color32::WHITE));
        self.preview.findings.iter().for_each(|finding| overlay.finding(finding));
        overlay.pointer(&mut self.sketcher, self.pointer);
        overlay.scale_bar();
        if let Some(landscape) = self.landscape().filter(|_| self.style.contours) {
            let text =
                format!("Contours every {} m", contour_interval_m(landscape, window.spacing()));
            widgets::badge(
                &painter,
                camera.rect.left_bottom() + vec2(12.0, -50.0),
                Align2::LEFT_BOTTOM,
                &text,
                false,
            );
        }
        let pointed_at = |at: Point| {
            response
                .hover_pos()
                .is_some_and(|pointer| pointer.distance(camera.to_screen(at)) < MARKER_RADIUS)
        };
        if let Some(finding) = self.preview.findings.iter().find(|finding| pointed_at(finding.at_m))
        {
            response.clone().on_hover_text_at_pointer(capitalised_sentence(&finding.message));
        }
    }
}

/// The corner of a view that its zoom buttons take.
fn zoom_buttons_rect(view: Rect) -> Rect {
    Rect::from_min_max(view.max - vec2(44.0, 112.0), view.max - vec2(8.0, 8.0))
}

/// Gives whether the whole world was asked for.
pub(super) fn zoom_buttons_ui(ui: &Ui, camera: &mut Camera, limits: [f64; 2]) -> bool {
    const STEP: f64 = 1.6;
    let rect = camera.rect;
    let button = |place: f32, icon: Icon, name: &str| {
        let centre = zoom_buttons_rect(rect).center() - vec2(0.0, 34.0 * (place - 1.0));
        widgets::picture_button(ui, egui::Id::unique("zoom"), centre, icon, name, false).clicked()
    };
    for (place, icon, name, factor) in
        [(2.0, Icon::PLUS, "Zoom in", STEP), (1.0, Icon::MINUS, "Zoom out", 1.0 / STEP)]
    {
        if button(place, icon, name) {
            camera.zoom(factor, rect.center(), limits);
        }
    }
    button(0.0, Icon::FIT, "Show it all (Home)")
}
