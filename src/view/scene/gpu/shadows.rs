//! Four shadow maps of growing reach. Each is kept until the camera or the land has changed enough.

use glam::{DVec3, Vec3, Vec4};

use super::Lighting;
use crate::view::scene::camera::{Camera, Frustum};

pub(super) const CASCADES: usize = 4;
pub(super) const SIDE_PX: usize = 2048;
/// How far toward the sun, past a cascade's own ball, things still cast shadows into it.
const DEPTH_M: f32 = 6000.0;
/// The reach of the first cascade and of the last, for an eye near the ground.
const MIN_REACH_M: [f32; 2] = [28.0, 5000.0];

/// The ball of land that one map covers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cascade {
    centre: DVec3,
    radius_m: f32,
    /// The share of the map's side that is used.
    pub share: f32,
    to_sun: Vec3,
    vertical_scale: f32,
    /// The revision of the cache that was drawn.
    revision: u64,
}

/// The sun's own right, up and backward.
pub(super) fn sun_axes(to_sun: Vec3) -> [Vec3; 3] {
    let right = Vec3::Y.cross(to_sun).normalize_or(Vec3::X);
    [right, to_sun.cross(right), to_sun]
}

impl Cascade {
    /// The cascades for an eye `clearance_m` over the ground.
    pub(super) fn wanted(
        camera: &Camera,
        clearance_m: f32,
        lighting: &Lighting,
        share: f32,
        revision: u64,
    ) -> [Self; CASCADES] {
        let first_m = MIN_REACH_M[0].max(2.2 * clearance_m);
        let last_m = MIN_REACH_M[1].max(12.0 * clearance_m);
        std::array::from_fn(|index| {
            let reach_m = first_m * (last_m / first_m).powf(index as f32 / (CASCADES - 1) as f32);
            Self {
                centre: camera.eye + (camera.forward() * 0.6 * reach_m).as_dvec3(),
                radius_m: 0.7 * reach_m,
                share,
                to_sun: lighting.to_sun(),
                vertical_scale: camera.vertical_scale,
                revision,
            }
        })
    }

    /// Whether this map would put shadows in the wrong place.
    pub(super) fn contradicts(&self, wanted: &Self) -> bool {
        self.to_sun != wanted.to_sun || self.vertical_scale != wanted.vertical_scale
    }

    /// How badly this map serves in place of `wanted`; from 1 up it should be drawn again.
    pub(super) fn staleness(&self, wanted: &Self) -> f32 {
        let moved = self.centre.distance(wanted.centre) as f32 / wanted.radius_m
            + (self.radius_m / wanted.radius_m).ln().abs();
        moved / 0.15 + f32::from(self.revision != wanted.revision || self.share < wanted.share)
    }

    /// The centre in the sun's axes, from the eye, and the radius.
    pub(super) fn uniform(&self, camera: &Camera) -> Vec4 {
        let centre = (self.centre - camera.eye).as_vec3();
        Vec3::from(sun_axes(self.to_sun).map(|axis| axis.dot(centre))).extend(self.radius_m)
    }

    pub(super) fn frustum(&self, camera: &Camera) -> Frustum {
        let [right, up, back] = sun_axes(self.to_sun);
        let centre = self.uniform(camera);
        let depth = 0.5 * back.extend(-centre.z) / (self.radius_m + DEPTH_M) + 0.5 * Vec4::W;
        let rows = [
            right.extend(-centre.x) / self.radius_m,
            up.extend(-centre.y) / self.radius_m,
            depth,
            Vec4::W,
        ];
        Frustum::new(rows, 0.5 * SIDE_PX as f32 * self.share / self.radius_m, false)
    }
}
