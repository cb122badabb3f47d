//! Aiming at a picture of a world. Its planning grid stands for the ground, so that this is quick enough for the window's thread.

use glam::DVec3;

use super::camera::NEAR_M;
use super::shot::Snapshot;
use crate::world::Point;

impl Snapshot {
    /// The land or the sea, stretched as in the picture.
    fn top_m(&self, at: Point) -> f64 {
        let ground_m =
            self.ground.landscape().map_or(0.0, |landscape| landscape.planned_height_at(at));
        f64::from(ground_m.max(0.0) * self.camera.vertical_scale)
    }

    fn ray_to(&self, at: Point) -> DVec3 {
        DVec3::new(at[0], self.top_m(at), at[1]) - self.camera.eye
    }

    /// How far the end of a ray from the eye is above the ground.
    fn clearance_m(&self, ray: DVec3) -> f64 {
        let end = self.camera.eye + ray;
        end.y - self.top_m([end.x, end.z])
    }

    /// Where a place is, rightward and upward from the middle of the picture, in heights of it. `None` behind the eye.
    pub(crate) fn offset_of(&self, at: Point) -> Option<[f32; 2]> {
        let (ray, camera) = (self.ray_to(at).as_vec3(), &self.camera);
        let depth_m = ray.dot(camera.forward());
        (depth_m > NEAR_M).then(|| {
            [camera.right(), camera.up()]
                .map(|axis| camera.lens([1, 1]).focal_px * ray.dot(axis) / depth_m)
        })
    }

    /// The place that is seen at such an offset.
    pub(crate) fn ground_at(&self, [right, up]: [f32; 2]) -> Option<Point> {
        const STEP_GROWTH: f64 = 1.01;
        let camera = &self.camera;
        let ray = (camera.forward() * camera.lens([1, 1]).focal_px
            + camera.right() * right
            + camera.up() * up)
            .normalize()
            .as_dvec3();
        let farthest_m = self.ground.view_distance_m() + 4.0 * camera.eye.y.abs();
        let mut far_m = std::iter::successors(Some(1.0), |&metres| {
            Some(metres * STEP_GROWTH).filter(|&next| next < farthest_m)
        })
        .find(|&metres| self.clearance_m(ray * metres) < 0.0)?;
        let mut near_m = far_m / STEP_GROWTH;
        for _ in 0..10 {
            let middle_m = 0.5 * (near_m + far_m);
            *(if self.clearance_m(ray * middle_m) < 0.0 { &mut far_m } else { &mut near_m }) =
                middle_m;
        }
        let end = camera.eye + ray * far_m;
        Some([end.x, end.z])
    }

    /// Whether no hill stands between the eye and a place.
    pub(crate) fn sees(&self, at: Point) -> bool {
        const STEPS: u8 = 20;
        let ray = self.ray_to(at);
        (1..STEPS).all(|step| self.clearance_m(ray * (f64::from(step) / f64::from(STEPS))) > -1.0)
    }
}
