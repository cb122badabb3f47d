//! Panning and zooming over the plane, for the map and the inspector.

use egui::{Color32, Painter, Pos2, Rect, Response, TextureHandle, Ui, Vec2, pos2, vec2};

use super::icons::Icon;
use super::pictures::{WHOLE, upload};
use super::widgets::picture_button;
use crate::grid::Window;
use crate::world::Point;

/// Which part of the plane fills a rectangle of the screen.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Camera {
    pub rect: Rect,
    /// The place in the middle of `rect`.
    pub centre: Point,
    /// Metres or frames to one point of the screen.
    pub units_per_point: f64,
}

impl Camera {
    /// Shows all of the plane from the origin to `size`.
    pub(super) fn fitting(rect: Rect, size: [f64; 2], margin: f32) -> Self {
        let room = (rect.size() - Vec2::splat(2.0 * margin)).max(Vec2::splat(1.0));
        let units_per_point = (size[0] / f64::from(room.x)).max(size[1] / f64::from(room.y));
        Self { rect, centre: size.map(|side| side / 2.0), units_per_point }
    }

    pub(super) fn to_screen(self, place: Point) -> Pos2 {
        let offset =
            |axis: usize| ((place[axis] - self.centre[axis]) / self.units_per_point) as f32;
        pos2(self.rect.center().x + offset(0), self.rect.center().y + offset(1))
    }

    pub(super) fn to_plane(self, position: Pos2) -> Point {
        let offset = position - self.rect.center();
        [0, 1].map(|axis| self.centre[axis] + f64::from(offset[axis]) * self.units_per_point)
    }

    /// A length on the plane, in points of the screen.
    pub(super) fn points(self, length: f64) -> f32 {
        (length / self.units_per_point) as f32
    }

    pub(super) fn pan(&mut self, by: Vec2) {
        self.centre = self.to_plane(self.rect.center() - by);
    }

    /// Magnifies by `factor` within `limits` of units per point, keeping what is at `pivot` there.
    pub(super) fn zoom(&mut self, factor: f64, pivot: Pos2, limits: [f64; 2]) {
        let held = self.to_plane(pivot);
        self.units_per_point = (self.units_per_point / factor).min(limits[1]).max(limits[0]);
        let moved = self.to_plane(pivot);
        self.centre = [0, 1].map(|axis| self.centre[axis] + held[axis] - moved[axis]);
    }

    /// Zooms with the wheel or a pinch while the pointer is over `response`.
    pub(super) fn follow_wheel(&mut self, ui: &Ui, response: &Response, limits: [f64; 2]) {
        const ZOOM_PER_SCROLLED_POINT: f32 = 0.0035;
        let factor = ui.input(|input| {
            input.zoom_delta() * (input.smooth_scroll_delta().y * ZOOM_PER_SCROLLED_POINT).exp()
        });
        if let Some(pivot) = response.hover_pos().filter(|_| factor != 1.0) {
            self.zoom(factor.into(), pivot, limits);
        }
    }

    /// The corner of the view that its zoom buttons take.
    pub(super) fn zoom_buttons_rect(self) -> Rect {
        Rect::from_min_max(self.rect.max - vec2(44.0, 112.0), self.rect.max - vec2(8.0, 8.0))
    }

    /// Gives whether the whole was asked for.
    pub(super) fn zoom_buttons_ui(&mut self, ui: &Ui, limits: [f64; 2]) -> bool {
        const STEP: f64 = 1.6;
        let middle = self.zoom_buttons_rect().center();
        let button = |place: f32, icon: Icon, name: &str| {
            let centre = middle - vec2(0.0, 34.0 * (place - 1.0));
            picture_button(ui, egui::Id::unique("zoom"), centre, icon, name, false).clicked()
        };
        for (place, icon, name, factor) in
            [(2.0, Icon::PLUS, "Zoom in", STEP), (1.0, Icon::MINUS, "Zoom out", 1.0 / STEP)]
        {
            if button(place, icon, name) {
                self.zoom(factor, self.rect.center(), limits);
            }
        }
        button(0.0, Icon::FIT, "Show it all (Home)")
    }

    /// One sample to a pixel over the part of the screen that `area` covers.
    pub(super) fn window(self, area: Rect, pixels_per_point: f32) -> Window {
        /// Keeps the picture within every adapter's texture size, and quick.
        const MAX_SAMPLES: f32 = 2000.0;
        let density = pixels_per_point.min(MAX_SAMPLES / area.size().max_elem().max(1.0));
        let size = [0, 1].map(|axis| (area.size()[axis] * density).ceil().max(1.0) as usize + 1);
        Window::new(self.to_plane(area.min), self.units_per_point / f64::from(density), size)
    }
}

/// The same ground as `window` with at most `samples` along the longer side.
pub(super) fn coarsened(window: &Window, samples: usize) -> Window {
    let cells = window.size().map(|count| count - 1);
    let factor = (cells[0].max(cells[1]) as f64 / (samples - 1) as f64).max(1.0);
    let size = cells.map(|count| ((count as f64 / factor).ceil() as usize + 1).min(samples));
    Window::new(window.bounds()[0], window.spacing() * factor, size)
}

/// A picture that knows where on the plane it lies.
pub(super) struct Patch {
    window: Window,
    texture: TextureHandle,
}

impl Patch {
    pub(super) fn new(ctx: &egui::Context, window: Window, image: egui::ColorImage) -> Self {
        Self { window, texture: upload(ctx, image) }
    }

    pub(super) fn paint(&self, painter: &Painter, camera: Camera) {
        let [first, last] = self.window.bounds().map(|corner| camera.to_screen(corner));
        let rect =
            Rect::from_min_max(first, last).expand(camera.points(self.window.spacing()) / 2.0);
        // Cut to the screen here, because a deep zoom makes corners too far off for the GPU.
        let shown = rect.intersect(painter.clip_rect());
        if rect.is_finite() && shown.is_positive() {
            let part = egui::emath::RectTransform::from_to(rect, WHOLE).transform_rect(shown);
            painter.image(self.texture.id(), shown, part, Color32::WHITE);
        }
    }
}
