//! How the camera answers the mouse and the keys: orbiting, walking or flying.

use std::f32::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, Vec2, Vec3, dvec3};

use super::camera::{Camera, FIELD_OF_VIEW_DEGREES};
use super::ground::HeightSource;
use crate::world::Point;

pub(super) const EYE_HEIGHT_M: f64 = 1.7;
const WALKING_M_PER_S: f64 = 4.0;
const HURRY: f64 = 5.0;
/// A drag across the whole height of the view turns the camera by this much.
const TURN_RADIANS: f32 = 2.2;
const STEEPEST_RADIANS: f32 = FRAC_PI_2 - 0.01;
/// Cruising climbs to stay this high over the ground.
const CRUISE_CLEARANCE_M: f64 = 60.0;

/// A way of moving.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum CameraMode {
    #[default]
    Orbit,
    Walk,
    Fly,
}

/// What the designer's hands have done since the last frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Motion {
    /// Drags, rightward and downward, in heights of the view.
    pub turn: Vec2,
    pub pan: Vec2,
    /// The logarithm of how much nearer to come.
    pub zoom: f32,
    /// The keys held: rightward, upward and forward.
    pub push: Vec3,
    pub hurry: bool,
    /// Level flight straight ahead with no key held; 0 for none.
    pub cruise_m_per_s: f32,
}

/// The camera's state. Heights are true metres, so that changing the vertical scale keeps the view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CameraController {
    mode: CameraMode,
    /// What is orbited; in the other modes, the eye.
    pivot: DVec3,
    distance_m: f64,
    farthest_m: f64,
    heading_radians: f32,
    pitch_radians: f32,
}

impl CameraController {
    /// Orbiting the whole of a world, or a programme's home frame, from the south.
    pub(super) fn over(ground: &HeightSource) -> Self {
        let [east, south] = ground.home_size_m();
        let [low_m, high_m] = ground.dry_range_m().map(f64::from);
        Self {
            mode: CameraMode::Orbit,
            pivot: dvec3(0.5 * east, low_m + 0.2 * (high_m - low_m), 0.54 * south),
            distance_m: (0.82 * ground.home_width_m()).max(2.6 * (high_m - low_m)),
            farthest_m: 0.45 * ground.view_distance_m(),
            heading_radians: -0.2,
            pitch_radians: -0.36,
        }
    }

    pub(super) fn distance_m(&self) -> f64 {
        self.distance_m
    }

    /// Where the designer is: at the orbit's centre, or under the eye.
    pub(super) fn place(&self) -> Point {
        [self.pivot.x, self.pivot.z]
    }

    /// Orbits a place, or goes to it.
    pub(super) fn focus_on(&mut self, [east, south]: Point, ground_m: f32, distance_m: f64) {
        self.pivot = dvec3(east, ground_m.into(), south);
        self.distance_m = distance_m;
        if self.mode == CameraMode::Fly {
            self.pivot -= self.bare(1.0).forward().as_dvec3() * distance_m;
        }
    }

    /// Walking starts at the place that was orbited, and flying from the eye.
    pub(super) fn switch(
        &mut self,
        mode: CameraMode,
        vertical_scale: f32,
        top_at: impl Fn(Point) -> f32,
    ) {
        if mode == self.mode {
            return;
        }
        let camera = self.camera(vertical_scale, &top_at);
        match mode {
            CameraMode::Walk => self.pitch_radians = 0.0,
            CameraMode::Fly => {
                self.pivot = camera.eye.with_y(camera.eye.y / f64::from(vertical_scale))
            }
            CameraMode::Orbit => {
                let clearance_m = (self.pivot.y - f64::from(top_at(self.place()))).max(25.0);
                self.pitch_radians = self.pitch_radians.min(-0.3);
                self.distance_m = clearance_m / f64::from(-self.pitch_radians.sin());
                if self.mode == CameraMode::Fly {
                    self.pivot += self.bare(1.0).forward().as_dvec3() * self.distance_m;
                }
                self.pivot.y = top_at(self.place()).into();
            }
        }
        self.mode = mode;
    }

    pub(super) fn advance(&mut self, motion: &Motion, seconds: f64, top_at: impl Fn(Point) -> f32) {
        let turn =
            motion.turn * TURN_RADIANS * if self.mode == CameraMode::Orbit { 1.0 } else { 0.6 };
        self.heading_radians += turn.x;
        self.pitch_radians =
            (self.pitch_radians - turn.y).clamp(-STEEPEST_RADIANS, STEEPEST_RADIANS);
        let camera = self.bare(1.0);
        let (right, forward) = (camera.right().as_dvec3(), camera.forward().as_dvec3());
        let ahead = DVec3::Y.cross(right);
        let push = motion.push.as_dvec3() * seconds * if motion.hurry { HURRY } else { 1.0 };
        let (pan, zoom) = (motion.pan.as_dvec2(), f64::from(motion.zoom));
        let ground_m = f64::from(top_at(self.place()));
        match self.mode {
            CameraMode::Orbit => {
                self.distance_m = (self.distance_m * (push.y - zoom).exp())
                    .clamp(3.0, self.farthest_m.max(self.distance_m));
                self.pitch_radians = self.pitch_radians.min(0.1);
                let step =
                    right * (0.6 * push.x - 0.85 * pan.x) + ahead * (0.6 * push.z + 1.3 * pan.y);
                self.pivot += step * self.distance_m;
                // The centre settles on the ground as it moves, and not while the view is at rest.
                self.pivot.y +=
                    (ground_m - self.pivot.y) * (4.0 * step.length() + 2.0 * zoom.abs()).min(1.0);
            }
            CameraMode::Walk => {
                self.pivot += (right * (push.x - 3.0 * pan.x)
                    + ahead * (push.z + 3.0 * (pan.y + zoom)))
                    * WALKING_M_PER_S;
                self.pivot.y = f64::from(top_at(self.place())) + EYE_HEIGHT_M;
            }
            CameraMode::Fly => {
                // Speed follows height, so that the ground passes at one pace.
                let pace_m = (self.pivot.y - ground_m).max(15.0);
                self.pivot += (right * (push.x - pan.x)
                    + DVec3::Y * (push.y + pan.y)
                    + forward * (push.z + zoom))
                    * pace_m;
                self.pivot += ahead * f64::from(motion.cruise_m_per_s) * seconds;
                if motion.cruise_m_per_s > 0.0 {
                    let soon = self.pivot + ahead * f64::from(motion.cruise_m_per_s);
                    let safe_m = ground_m.max(top_at([soon.x, soon.z]).into()) + CRUISE_CLEARANCE_M;
                    self.pivot.y += (safe_m - self.pivot.y).max(0.0) * (2.0 * seconds).min(1.0);
                }
                self.pivot.y = self
                    .pivot
                    .y
                    .min(self.farthest_m)
                    .max(f64::from(top_at(self.place())) + EYE_HEIGHT_M);
            }
        }
    }

    /// Takes back as much of a walker's move from `start` as `is_solid` stands in the way of, sliding along it.
    /// A walker who was put down inside something may walk out.
    pub(super) fn keep_out(&mut self, start: Point, is_solid: impl Fn(Point) -> bool) {
        const STRIDE_M: f64 = 0.1;
        if self.mode != CameraMode::Walk || is_solid(start) {
            return;
        }
        let (mut at, way) = (DVec2::from(start), DVec2::from(self.place()) - DVec2::from(start));
        let strides = (way.length() / STRIDE_M).ceil();
        for _ in 0..strides as usize {
            // Each step aside is as long as the stride's share in that direction.
            let aside =
                |radians: f64| DVec2::from_angle(radians).rotate(way / strides) * radians.cos();
            let mut tries = [0.0, 0.4, -0.4, 0.8, -0.8, 1.2, -1.2]
                .into_iter()
                .map(|radians| at + aside(radians));
            at = tries.find(|&next| !is_solid(next.into())).unwrap_or(at);
        }
        (self.pivot.x, self.pivot.z) = at.into();
    }

    /// The camera at the pivot.
    fn bare(&self, vertical_scale: f32) -> Camera {
        Camera {
            eye: self.pivot.with_y(self.pivot.y * f64::from(vertical_scale)),
            heading_radians: self.heading_radians,
            pitch_radians: self.pitch_radians,
            field_of_view_degrees: FIELD_OF_VIEW_DEGREES,
            vertical_scale,
        }
    }

    /// The camera, never under the ground.
    pub(super) fn camera(&self, vertical_scale: f32, top_at: impl Fn(Point) -> f32) -> Camera {
        let mut camera = self.bare(vertical_scale);
        if self.mode == CameraMode::Orbit {
            camera.eye -= camera.forward().as_dvec3() * self.distance_m;
        }
        let margin_m = if self.mode == CameraMode::Orbit { 0.03 * self.distance_m } else { 0.0 };
        let lowest_m = f64::from(top_at(camera.place()) * vertical_scale) + EYE_HEIGHT_M + margin_m;
        camera.eye.y =
            if self.mode == CameraMode::Walk { lowest_m } else { camera.eye.y.max(lowest_m) };
        camera
    }
}
