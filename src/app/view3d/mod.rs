//! The 3D view: a widget with its own controls, and 3D thumbnails for the gallery.

mod input;
mod lookout;
mod panel;
mod screenshot;
mod thumbnails;

use egui::{
    Align2, Color32, Context, Rect, Sense, TextureHandle, TextureOptions, Ui, UiBuilder,
    WidgetInfo, vec2,
};

pub(super) use thumbnails::Thumbnails3d;

use super::pictures::{WHOLE, image};
use super::theme::{HIGHLIGHT, Palette};
use super::widgets::{badge, length_text};
pub(super) use crate::view::scene::Subject;
use crate::view::scene::{CameraMode, LiveView, Settings, Status};
use crate::world::Point;
use lookout::Lookout;
use screenshot::Screenshot;

const MARGIN: f32 = 10.0;

/// What the next place picked in the view is for.
#[derive(Clone, Copy, Default, PartialEq)]
enum Picking {
    #[default]
    Focus,
    Observer,
}

/// A world, a programme or an ecotope in 3D.
#[derive(Default)]
pub(super) struct View3d {
    live: LiveView,
    settings: Settings,
    status: Status,
    texture: Option<TextureHandle>,
    /// The speed of hands-off flight, while it is on.
    cruise_m_per_s: Option<f32>,
    picking: Picking,
    panel_open: bool,
    lookout: Lookout,
    screenshot: Screenshot,
}

impl View3d {
    /// Cheap. The camera stays where it is when the subject is an edit of the last.
    pub(super) fn set_subject(&mut self, subject: Subject) {
        self.lookout.set_landscape(match &subject {
            Subject::World(landscape) => Some(landscape.clone()),
            _ => None,
        });
        self.live.set_subject(subject);
        self.status.busy = self.status.failure.is_none();
    }

    /// Brings the camera to a place.
    pub(super) fn look_at(&mut self, at: Point) {
        self.live.look_at(at);
    }

    /// Puts the observer down, or takes it away.
    pub(super) fn set_observer(&mut self, at: Option<Point>) {
        self.lookout.set_observer(at);
    }

    pub(super) fn observer(&self) -> Option<Point> {
        self.lookout.observer()
    }

    /// Keeps the line of sight up to date while only the map is shown.
    pub(super) fn poll(&mut self, ctx: &Context) {
        self.lookout.poll(ctx);
        self.screenshot.poll();
    }

    /// A tint to lay over the whole world on the map.
    pub(super) fn sight_overlay(&self) -> Option<&TextureHandle> {
        self.lookout.overlay()
    }

    /// The observer's height, what is in the way, and the share in sight.
    pub(super) fn sight_ui(&mut self, ui: &mut Ui) {
        self.lookout.ui(ui);
    }

    /// Whether the picture or the line of sight is still being made.
    pub(super) fn is_busy(&self) -> bool {
        self.status.busy || self.lookout.is_busy() || self.screenshot.is_busy()
    }

    /// Fills the space that is left.
    pub(super) fn ui(&mut self, ui: &mut Ui) {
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
            return;
        }
        self.pick(rect, &response);
        self.poll(ui.ctx());

        let mut motion = input::motion(ui, &response);
        motion.cruise_m_per_s =
            self.cruise_m_per_s.filter(|_| self.settings.mode == CameraMode::Fly).unwrap_or(0.0);
        self.settings.size_px = [rect.width(), rect.height()]
            .map(|side| (side * ui.pixels_per_point()).round() as usize);
        self.settings.marker = self.observer().filter(|_| self.lookout.has_landscape());
        let ctx = ui.ctx().clone();
        let picture;
        (picture, self.status) =
            self.live
                .show(self.settings, motion, self.lookout.sight(), move || ctx.request_repaint());
        if let Some(picture) = picture {
            match &mut self.texture {
                Some(texture) => texture.set(image(&picture), TextureOptions::LINEAR),
                None => {
                    self.texture = Some(ui.ctx().load_texture(
                        "3D view",
                        image(&picture),
                        TextureOptions::LINEAR,
                    ))
                }
            }
        }
        if let Some(texture) = &self.texture {
            ui.painter().image(texture.id(), rect, WHOLE, Color32::WHITE);
        }
        self.captions(ui, rect);
        self.controls_ui(ui, rect.shrink(MARGIN));
    }

    /// A double click moves the camera's centre; a click puts the observer down when that was asked for.
    fn pick(&mut self, rect: Rect, response: &egui::Response) {
        if (response.double_clicked() || (response.clicked() && self.picking == Picking::Observer))
            && let Some(pointer) = response.interact_pointer_pos()
        {
            self.live.pick(((pointer - rect.min) / rect.size()).into());
        }
        if let Some(at) = self.live.take_picked() {
            match std::mem::take(&mut self.picking) {
                Picking::Focus => self.look_at(at),
                Picking::Observer => self.set_observer(Some(at)),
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
        if self.picking == Picking::Observer {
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
        badge(&painter, inner.right_bottom(), Align2::RIGHT_BOTTOM, &place, false);
        if rect.width() > 760.0 {
            badge(
                &painter,
                inner.left_bottom(),
                Align2::LEFT_BOTTOM,
                input::hint(self.settings.mode),
                false,
            );
        }
    }
}
