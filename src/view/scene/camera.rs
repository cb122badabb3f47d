//! Where the picture is taken from, and what falls inside it.

use glam::{DVec3, Mat4, Vec2, Vec3, Vec3Swizzles, Vec4, dvec3, vec3};

use crate::world::Point;

/// Nothing nearer than this is drawn.
pub(super) const NEAR_M: f32 = 0.1;
/// The usual angle from the top of the picture to the bottom.
pub(super) const FIELD_OF_VIEW_DEGREES: f32 = 45.0;

/// A viewpoint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Camera {
    /// East, up and south; the height is already stretched by `vertical_scale`.
    pub eye: DVec3,
    /// Clockwise from north.
    pub heading_radians: f32,
    /// Above level.
    pub pitch_radians: f32,
    pub field_of_view_degrees: f32,
    pub vertical_scale: f32,
}

impl Camera {
    pub(super) fn looking_at(eye: DVec3, target: DVec3, vertical_scale: f32) -> Self {
        let to = (target - eye).as_vec3();
        Self {
            eye,
            heading_radians: to.x.atan2(0.0 - to.z),
            pitch_radians: to.y.atan2(to.xz().length()),
            field_of_view_degrees: FIELD_OF_VIEW_DEGREES,
            vertical_scale,
        }
    }

    pub(super) fn place(&self) -> Point {
        [self.eye.x, self.eye.z]
    }

    pub(super) fn forward(&self) -> Vec3 {
        let (east, north) = self.heading_radians.sin_cos();
        let (up, level) = self.pitch_radians.sin_cos();
        vec3(east * level, up, -north * level)
    }

    pub(super) fn right(&self) -> Vec3 {
        let (east, north) = self.heading_radians.sin_cos();
        vec3(north, 0.0, east)
    }

    pub(super) fn up(&self) -> Vec3 {
        self.right().cross(self.forward())
    }

    /// A place in metres from the eye. The subtraction is in `f64`, which is what keeps far places exact.
    pub(super) fn relative(&self, at: Point, height_m: f32) -> Vec3 {
        (dvec3(at[0], f64::from(height_m * self.vertical_scale), at[1]) - self.eye).as_vec3()
    }

    pub(super) fn bounds(&self, min: Point, max: Point, [low_m, high_m]: [f32; 2]) -> Bounds {
        Bounds { min: self.relative(min, low_m), max: self.relative(max, high_m) }
    }

    /// The lens of a whole picture.
    pub(super) fn lens(&self, size_px: [usize; 2]) -> Lens {
        let focal_px =
            0.5 * size_px[1] as f32 / (0.5 * self.field_of_view_degrees).to_radians().tan();
        Lens { size_px, focal_px, shift_px: Vec2::ZERO }
    }

    pub(super) fn frustum(&self, lens: &Lens) -> Frustum {
        let [scale, shift] = lens.tangents();
        let forward = self.forward();
        let across = (self.right() - forward * shift.x) / scale.x;
        let upward = (self.up() - forward * shift.y) / scale.y;
        // Depth is near over distance: with floats that is exact enough from a doorstep to the horizon.
        let rows = [across.extend(0.0), upward.extend(0.0), Vec4::W * NEAR_M, forward.extend(0.0)];
        Frustum::new(rows, lens.focal_px, true)
    }
}

/// A picture's pixels, or those of one part of a larger picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lens {
    pub size_px: [usize; 2],
    pub focal_px: f32,
    /// From the camera's axis to the centre of these pixels, rightward and upward.
    pub shift_px: Vec2,
}

impl Lens {
    /// The scale and shift from clip space to the tangents of a ray.
    pub(super) fn tangents(&self) -> [Vec2; 2] {
        [0.5 * Vec2::from(self.size_px.map(|side| side as f32)), self.shift_px]
            .map(|pixels| pixels / self.focal_px)
    }
}

/// A box, in metres from the eye.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    /// From the eye to the nearest point.
    pub(super) fn distance_m(&self) -> f32 {
        Vec3::ZERO.clamp(self.min, self.max.max(self.min)).length()
    }

    pub(super) fn grown(self, margin_m: f32) -> Self {
        Self { min: self.min - margin_m, max: self.max + margin_m }
    }
}

/// What the camera or the sun sees.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frustum {
    pub clip_from_scene: Mat4,
    /// Pixels per metre: at a distance of one metre for the camera, and at any distance for the sun.
    pub focal_px: f32,
    pub perspective: bool,
    sides: [Vec4; 4],
}

impl Frustum {
    /// From the rows of the matrix to clip space.
    pub(super) fn new(rows @ [x, y, _, w]: [Vec4; 4], focal_px: f32, perspective: bool) -> Self {
        Self {
            clip_from_scene: Mat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose(),
            focal_px,
            perspective,
            sides: [w + x, w - x, w + y, w - y].map(|side| side / side.truncate().length()),
        }
    }

    pub(super) fn touches(&self, bounds: &Bounds) -> bool {
        self.sides.iter().all(|side| {
            let farthest = Vec3::select(side.truncate().cmpge(Vec3::ZERO), bounds.max, bounds.min);
            side.dot(farthest.extend(1.0)) >= 0.0
        })
    }

    #[inline]
    pub(super) fn touches_ball(&self, centre: Vec3, radius_m: f32) -> bool {
        self.sides.iter().all(|side| side.dot(centre.extend(1.0)) >= -radius_m)
    }

    /// Pixels per metre at a distance from the eye.
    pub(super) fn scale_px(&self, distance_m: f32) -> f32 {
        if self.perspective { self.focal_px / distance_m.max(NEAR_M) } else { self.focal_px }
    }
}
