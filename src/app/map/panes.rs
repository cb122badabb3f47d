//! The middle of the paint view: the map, the 3D view, or both.

use std::sync::Arc;

use egui::{
    Align2, Color32, Context, Frame, Rect, Response, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::MapView;
use super::input::Pane;
use super::overlay::{MARKER_RADIUS, Overlay};
use super::renderer::Request;
use super::sketcher::Gesture;
use super::tools::Tool;
use crate::app::action::{Dragged, ViewContext};
use crate::app::camera::Camera;
use crate::app::icons::Icon;
use crate::app::pictures::{Pictures, Thumbnail, WHOLE};
use crate::app::projection::{Perspective, Projection};
use crate::app::theme::{Palette, ROUNDING};
use crate::app::viewshed::Viewshed;
use crate::app::widgets::{self, capitalised_sentence};
use crate::view::map::contour_interval_m;
use crate::world::{Point, World};

/// Around a world that is shown whole.
pub(super) const FIT_MARGIN: f32 = 16.0;
const CLOSEST_M_PER_POINT: f64 = 0.1;

/// What fills the middle of the window.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Panes {
    Map,
    Both,
    Scene,
}

/// Shows the 3D view in a `Ui`. The flag says whether the left button moves the camera.
pub(in crate::app) type SceneUi<'a> =
    &'a mut dyn FnMut(&mut Ui, &mut Viewshed, bool) -> Option<Perspective>;

impl MapView {
    pub(super) fn choose_panes_ui(&mut self, ctx: &Context, canvas: Rect) {
        let area = egui::Area::new(egui::Id::unique("panes"))
            .pivot(Align2::RIGHT_TOP)
            .fixed_pos(canvas.right_top() + vec2(-8.0, 8.0));
        area.show(ctx, |ui| {
            Frame::new().fill(Palette::of(ui).panel).corner_radius(ROUNDING).show(ui, |ui| {
                widgets::segmented(
                    ui,
                    132.0,
                    &mut self.panes,
                    &[(Panes::Map, "Flat"), (Panes::Both, "Both"), (Panes::Scene, "3D")],
                )
            })
        });
    }

    pub(super) fn panes_ui(
        &mut self,
        ui: &mut Ui,
        scene_ui: SceneUi,
        viewshed: &mut Viewshed,
        context: &mut ViewContext,
    ) {
        let (whole, size_m) = (ui.available_rect_before_wrap(), context.world().size_m);
        let (map_rect, scene_rect) = match self.panes {
            Panes::Map => (Some(whole), None),
            Panes::Scene => (None, Some(whole)),
            Panes::Both => {
                let (left, right) = whole.split_left_right_at_x(whole.center().x.round());
                (Some(left), Some(right))
            }
        };
        let is_panning = self.is_panning(ui);
        let scene = scene_rect.and_then(|rect| {
            scene_ui(&mut ui.new_child(UiBuilder::new().max_rect(rect)), viewshed, is_panning)
        });
        let map = map_rect.map(|rect| {
            let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG);
            response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Map"));
            let fit = Camera::fitting(rect, size_m, FIT_MARGIN);
            let mut camera = self
                .camera
                .filter(|_| !self.fitted)
                .map_or(fit, |camera| Camera { rect, ..camera });
            let limits = [CLOSEST_M_PER_POINT.min(fit.units_per_point), 2.0 * fit.units_per_point];
            self.move_camera(ui, &response, &mut camera, limits, size_m);
            (response, camera, fit, limits)
        });
        let flat = map.iter().map(|(response, camera, ..)| Pane {
            response,
            view: camera,
            covered: camera.zoom_buttons_rect(),
        });
        let panes: Vec<_> = flat
            .chain(scene.iter().map(|view| Pane {
                response: &view.response,
                view,
                covered: Rect::NOTHING,
            }))
            .collect();
        let outcome = self.follow_input(ui, &panes, context);
        context.report(outcome);
        if *self.sketcher.tool == Tool::SIGHT
            && panes.iter().any(|pane| pane.response.clicked())
            && let Some(at) = self.pointer.filter(|&at| context.world().ecotope_at(at).is_some())
        {
            viewshed.set_observer(Some(at));
        }
        if let Some(view) = &scene {
            self.paint_marks(&ui.painter_at(view.response.rect), view, context.world());
        }
        let Some((response, mut camera, fit, limits)) = map else {
            return self.plan_unseen(context.world());
        };
        self.paint_map(ui, &response, camera, context.world(), viewshed);
        if camera.zoom_buttons_ui(ui, limits) {
            camera = fit;
        }
        // Some of the world always stays in view.
        camera.centre = [0, 1].map(|axis| camera.centre[axis].clamp(0.0, size_m[axis]));
        (self.camera, self.fitted) = (Some(camera), camera == fit);
    }

    /// What both panes show over the land.
    fn paint_marks(&mut self, painter: &egui::Painter, view: &dyn Projection, world: &World) {
        let overlay = Overlay { painter, view };
        overlay.goals(&world.goals, &self.preview.verdicts, true);
        overlay.features(world, &self.sketcher, self.shows_lines);
        self.resizing.paint(&overlay, world);
        if !egui::DragAndDrop::has_any_payload(painter.ctx()) {
            overlay.pointer(world, &mut self.sketcher, self.pointer);
        }
    }

    fn paint_map(
        &mut self,
        ui: &Ui,
        response: &Response,
        camera: Camera,
        world: &Arc<World>,
        viewshed: &Viewshed,
    ) {
        let sheet = Rect::from_min_max(camera.to_screen([0.0; 2]), camera.to_screen(world.size_m));
        let seen = sheet.intersect(camera.rect);
        if !seen.is_positive() {
            return;
        }
        let sketching = match self.sketcher.gesture {
            Some(Gesture::Paint { .. } | Gesture::Stroke { .. } | Gesture::Pull { .. }) => true,
            Some(Gesture::Move { under_way, .. } | Gesture::Slide { under_way, .. }) => under_way,
            Some(_) => false,
            // A slider of the panel.
            None => ui.ctx().dragged_id().is_some() && !response.dragged(),
        };
        let window = camera.window(seen, ui.pixels_per_point());
        self.preview.want(Request {
            world: world.clone(),
            window: Some(window),
            style: self.style,
            sketching,
        });

        let land = ui.painter_at(seen);
        self.preview.paint(&land, camera);
        let pictured = self.preview.pictured.as_ref().filter(|_| !self.shows_paint);
        self.paint_overlay.paint(&land, sheet, world, pictured);
        if let Some(sight) = viewshed.overlay() {
            land.image(sight.id(), sheet, WHOLE, Color32::WHITE);
        }

        let painter = ui.painter_at(camera.rect);
        self.paint_marks(&painter, &camera, world);
        let overlay = Overlay { painter: &painter, view: &camera };
        viewshed
            .observer()
            .into_iter()
            .for_each(|at| overlay.marker(at, Icon::EYE, Color32::WHITE));
        self.preview.findings.iter().for_each(|finding| overlay.finding(finding));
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

/// The picture of what is being dragged to the map, at the pointer.
pub(super) fn dragged_ui(ctx: &Context, pictures: &mut Pictures) {
    const SIDE: f32 = 96.0;
    let (Some(dragged), Some(position)) =
        (egui::DragAndDrop::payload::<Dragged>(ctx), ctx.pointer_latest_pos())
    else {
        return;
    };
    let thumbnail = match &*dragged {
        Dragged::Ecotope(ecotope) => Thumbnail::of(ecotope),
        Dragged::Thumbnail(pick) => Thumbnail::new(&pick.programme),
    };
    let area = egui::Area::new(egui::Id::unique("dragged"))
        .order(egui::Order::Tooltip)
        .interactable(false);
    area.fixed_pos(position - egui::Vec2::splat(SIDE / 2.0)).show(ctx, |ui| {
        let (rect, _) = ui.allocate_exact_size(egui::Vec2::splat(SIDE), Sense::hover());
        pictures.paint(ui, rect, thumbnail);
    });
}
