//! What is drawn over the map: the designer's lines, the brush, findings and the scale bar.

use egui::{Align2, Color32, Painter, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

use super::features::on_map;
use super::handles::RING_POINTS;
use super::kind::Figure;
use super::picking::corners;
use super::sketcher::{Gesture, Sketcher};
use super::tools::Tool;
use crate::app::icons::Icon;
use crate::app::projection::Projection;
use crate::app::theme::{self, HIGHLIGHT, SCRIM};
use crate::app::widgets::{badge, length_text};
use crate::grid::plane::{Xy, distance, heading};
use crate::layers::{Finding, Severity};
use crate::world::{Feature, FeatureKind, Point, World};

/// Past this many points of the screen a ring is off it, and costly to draw.
const LARGEST_RING: f32 = 20_000.0;
const RING_CORNERS: usize = 96;
pub(super) const MARKER_RADIUS: f32 = 11.0;

pub(super) struct Overlay<'a> {
    pub painter: &'a Painter,
    pub view: &'a dyn Projection,
}

impl Overlay<'_> {
    /// The designer's own lines: those the tool works on, or with `all` every line and outline.
    pub(super) fn features(&self, world: &World, sketcher: &Sketcher, all: bool) {
        let in_hand = sketcher.tool.kind();
        let mut labelled = Vec::new();
        for feature in world.features() {
            let (kind, look) = (feature.id().kind, on_map(&feature));
            let is_line = feature.fewest_points() > 1;
            let handled = sketcher.is_selecting() || in_hand == Some(kind);
            if sketcher.selection == Some(feature.id()) {
                self.feature(world, &feature, Stroke::new(2.0, HIGHLIGHT));
            } else if kind != FeatureKind::Goal && (handled || (all && is_line)) {
                let colour = look.colour().gamma_multiply(if handled { 0.9 } else { 0.5 });
                self.feature(world, &feature, Stroke::new(1.3, colour));
            }
            if look.label().is_some() {
                labelled.push(feature);
            }
        }
        labelled.iter().for_each(|feature| self.label(world, feature));
        if let Some(feature) = sketcher.selected(world).filter(|_| sketcher.is_selecting()) {
            feature.points().iter().for_each(|&point| self.handle(point));
        }
        if let Some(own) = sketcher.water.as_ref().map(|water| water.as_feature()) {
            self.feature(world, own, Stroke::new(2.0, HIGHLIGHT));
        }
        sketcher.region.into_iter().for_each(|pivot| self.region(world, pivot));
        for (handle, at) in sketcher.handles(world, self.view.metres_per_point()) {
            match handle.icon() {
                Some(icon) => self.marker(at, icon, Color32::WHITE),
                None => self.handle(at),
            }
        }
    }

    /// The edge of the patch of paint that holds `pivot`, and the ring that carries its handles.
    fn region(&self, world: &World, pivot: Point) {
        world
            .region_outlines(pivot)
            .iter()
            .for_each(|outline| self.line(outline, true, Stroke::new(2.0, HIGHLIGHT)));
        self.ring(
            pivot,
            RING_POINTS * self.view.metres_per_point(),
            Stroke::new(1.0, Color32::WHITE),
        );
    }

    /// A length on the ground, in points of the screen.
    fn points(&self, length_m: f64) -> f32 {
        (length_m / self.view.metres_per_point()) as f32
    }

    fn label(&self, world: &World, feature: &Feature) {
        let look = on_map(feature);
        let north = feature.points().iter().min_by(|a, b| a[1].total_cmp(&b[1]));
        let first = north.and_then(|&at| self.view.position_of(at));
        let (Some(text), Some(position)) = (look.label(), first) else { return };
        let radius = match look.figure(world) {
            Figure::Circle { diameter_m } => self.points(diameter_m / 2.0).min(60.0),
            _ => 0.0,
        };
        let foot = position - vec2(0.0, radius + 4.0);
        badge(self.painter, foot, Align2::CENTER_BOTTOM, text, false);
    }

    fn feature(&self, world: &World, feature: &Feature, stroke: Stroke) {
        let position = feature.points().first().and_then(|&at| self.view.position_of(at));
        match (on_map(feature).figure(world), feature.points(), position) {
            (Figure::Tie(ends), ..) => {
                self.line(&ends, false, Stroke::new(1.0, stroke.color.gamma_multiply(0.5)))
            }
            (Figure::Circle { diameter_m }, &[at], Some(position)) => {
                self.ring(at, diameter_m / 2.0, stroke);
                self.painter.circle(position, 3.5, stroke.color, (1.0, SCRIM));
            }
            (Figure::Rectangle { size_m, turn_degrees }, &[at], _) => {
                self.line(&corners(at, size_m.map(f64::from), turn_degrees), true, stroke)
            }
            (Figure::Frame { width_m, turn_degrees }, &[at], _) => {
                self.line(&corners(at, [width_m; 2], turn_degrees), true, stroke)
            }
            (Figure::Cross, _, Some(position)) => {
                Icon::CLOSE.paint(self.painter, position, 14.0, stroke.color)
            }
            (_, [_], Some(position)) => drop(self.painter.circle_stroke(position, 5.0, stroke)),
            (_, points, _) => self.line(points, feature.is_outline(), stroke),
        }
    }

    /// What the next click or the gesture under way will make.
    pub(super) fn pointer(&self, world: &World, sketcher: &mut Sketcher, at: Option<Point>) {
        let stroke = Stroke::new(1.5, Color32::WHITE);
        let template = sketcher.template().cloned();
        let figure = template.as_ref().map(|template| on_map(template).figure(world));
        let faint = Stroke::new(1.0, Color32::from_white_alpha(150));
        match (sketcher.gesture, figure, at) {
            (
                Some(Gesture::Circle { centre, edge }),
                Some(Figure::Frame { turn_degrees, .. }),
                _,
            ) => self.line(
                &corners(centre, [2.0 * distance(centre, edge); 2], turn_degrees),
                true,
                stroke,
            ),
            (Some(Gesture::Circle { centre, edge }), ..) => {
                self.ring(centre, distance(centre, edge), stroke)
            }
            (_, Some(Figure::Circle { diameter_m }), Some(at)) => {
                self.ring(at, diameter_m / 2.0, faint)
            }
            (_, Some(Figure::Frame { width_m, turn_degrees }), Some(at))
                if sketcher.selection.is_none() =>
            {
                self.line(&corners(at, [width_m; 2], turn_degrees), true, faint)
            }
            _ => {}
        }
        if let (Some(at), Some(&mut radius_m)) = (at, sketcher.radius_m()) {
            let is_filled = *sketcher.tool == Tool::BRUSH && self.points(radius_m) < LARGEST_RING;
            for ring in self
                .view
                .stretches(&circle(at, radius_m))
                .into_iter()
                .filter(|ring| is_filled && ring.len() == RING_CORNERS + 1)
            {
                self.painter.add(Shape::convex_polygon(
                    ring,
                    theme::colour(sketcher.ecotope.colour).gamma_multiply(0.25),
                    Stroke::NONE,
                ));
            }
            self.ring(at, radius_m, stroke);
        }
        if let Some(template) = template.filter(|_| !sketcher.trace.is_empty()) {
            let line: Vec<Point> = sketcher.trace.iter().copied().chain(at).collect();
            let stroke = Stroke::new(2.5, on_map(&template).colour());
            self.line(&line, template.is_outline(), stroke);
            if sketcher.gesture.is_none() {
                sketcher.trace.iter().for_each(|&point| self.handle(point));
            }
        }
    }

    pub(super) fn marker(&self, at: Point, icon: Icon, colour: Color32) {
        let Some(centre) = self.view.position_of(at) else { return };
        self.painter.circle(centre, MARKER_RADIUS, SCRIM, (1.5, colour));
        icon.paint(self.painter, centre, 13.0, colour);
    }

    pub(super) fn finding(&self, finding: &Finding) {
        let colour = if finding.severity == Severity::Inconsistent {
            Color32::from_rgb(255, 125, 110)
        } else {
            HIGHLIGHT
        };
        self.marker(finding.at_m, Icon::WARNING, colour);
    }

    /// A bar of a round length, in the south-west corner.
    pub(super) fn scale_bar(&self) {
        const LONGEST: f64 = 130.0;
        let max_m = LONGEST * self.view.metres_per_point();
        let power_m = 10f64.powf(max_m.log10().floor());
        let length_m = [5.0, 2.0]
            .map(|step| step * power_m)
            .into_iter()
            .find(|&length_m| length_m <= max_m)
            .unwrap_or(power_m);
        let width = self.points(length_m);
        let plate = Align2::LEFT_BOTTOM.anchor_size(
            self.painter.clip_rect().left_bottom() + vec2(12.0, -12.0),
            vec2(width + 20.0, 32.0),
        );
        self.painter.rect_filled(plate, theme::ROUNDING, SCRIM);
        let start = plate.left_bottom() + vec2(10.0, -7.0);
        let bar = [vec2(0.0, -5.0), Vec2::ZERO, vec2(width, 0.0), vec2(width, -5.0)]
            .map(|offset| start + offset);
        self.painter.line(bar.into(), Stroke::new(1.5, Color32::WHITE));
        self.painter.text(
            plate.center_top() + vec2(0.0, 4.0),
            Align2::CENTER_TOP,
            length_text(length_m),
            theme::regular(theme::SMALL_SIZE),
            Color32::WHITE,
        );
    }

    pub(super) fn line(&self, points: &[Point], closed: bool, stroke: Stroke) {
        let last = points.first().filter(|_| closed && points.len() > 2);
        let casing =
            Stroke::new(stroke.width + 1.6, Color32::from_black_alpha(stroke.color.a() / 3));
        for stretch in self.view.stretches(&points.iter().chain(last).copied().collect::<Vec<_>>())
        {
            self.painter
                .extend([casing, stroke].map(|stroke| Shape::line(stretch.clone(), stroke)));
        }
    }

    pub(super) fn ring(&self, centre: Point, radius_m: f64, stroke: Stroke) {
        if self.points(radius_m) < LARGEST_RING {
            self.line(&circle(centre, radius_m), false, stroke);
        }
    }

    fn handle(&self, at: Point) {
        let Some(position) = self.view.position_of(at) else { return };
        let square = Rect::from_center_size(position, Vec2::splat(8.0));
        self.painter.rect(square, 2, Color32::WHITE, (1.0, SCRIM), StrokeKind::Outside);
    }
}

/// It ends where it starts.
fn circle(centre: Point, radius_m: f64) -> Vec<Point> {
    let corner = |index: usize| {
        Xy::from(centre)
            + radius_m * heading(std::f64::consts::TAU * index as f64 / RING_CORNERS as f64)
    };
    (0..=RING_CORNERS).map(|index| corner(index).into()).collect()
}
