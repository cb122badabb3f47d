//! Tools that add faces, blocks and turned shapes to a mesh, in a frame of their own.

use std::f64::consts::TAU;

use glam::{Vec2, Vec3, vec3};

use super::Mesh;
use crate::grid::plane::{Xy, heading};

/// An sRGB colour.
pub(super) type Colour = [u8; 3];

/// A colour made lighter or darker.
pub(super) fn shade(colour: Colour, light: f32) -> Colour {
    colour.map(|channel| (f32::from(channel) * light) as u8)
}

/// Builds in a frame whose x runs along a wall, y up, and z back into the building.
pub(super) struct MeshBuilder<'a> {
    mesh: &'a mut Mesh,
    origin: Vec3,
    /// The frame's x axis on the map.
    across: Vec2,
}

impl<'a> MeshBuilder<'a> {
    /// A frame at a place in the world, for a mesh whose positions count from `origin` (east, south, up).
    pub fn new(mesh: &'a mut Mesh, origin: [f64; 3], place: Xy, height_m: f64, across: Xy) -> Self {
        let origin = glam::dvec3(place.x - origin[0], height_m - origin[2], place.y - origin[1]);
        MeshBuilder { mesh, origin: origin.as_vec3(), across: across.as_vec2() }
    }

    /// A frame at a point of this one, turned clockwise from above by some quarters.
    pub fn at(&mut self, point: Vec3, quarters: u32) -> MeshBuilder<'_> {
        let across = (0..quarters % 4).fold(self.across, |axis, _| axis.perp());
        MeshBuilder { origin: self.origin + self.turned(point), across, mesh: self.mesh }
    }

    /// The frame of one side of a block: 0 is the front, and the rest follow clockwise from above.
    /// The wall lies at z = 0 and faces -z. Returns the wall's length too.
    pub fn side(&mut self, size: Vec2, side: u32) -> (MeshBuilder<'_>, f32) {
        let outward = [Vec2::NEG_Y, Vec2::X, Vec2::Y, Vec2::NEG_X][side as usize % 4] * size / 2.0;
        (self.at(vec3(outward.x, 0.0, outward.y), side), size[side as usize % 2])
    }

    fn turned(&self, point: Vec3) -> Vec3 {
        let flat = self.across.rotate(Vec2::new(point.x, point.z));
        vec3(flat.x, point.y, flat.y)
    }

    fn vertex(&mut self, point: Vec3, normal: Vec3, [red, green, blue]: Colour) {
        self.mesh.positions.push((self.origin + self.turned(point)).to_array());
        self.mesh.normals.push(self.turned(normal).to_array());
        self.mesh.colours.push([red, green, blue, 255]);
    }

    /// A whole mesh, moved into this frame.
    pub fn place(&mut self, mesh: &Mesh, into_frame: glam::Affine3A) {
        let (first, turn) =
            (self.mesh.positions.len() as u32, into_frame.matrix3.inverse().transpose());
        for ((&at, &normal), &[red, green, blue, _]) in
            mesh.positions.iter().zip(&mesh.normals).zip(&mesh.colours)
        {
            self.vertex(
                into_frame.transform_point3(at.into()),
                (turn * Vec3::from(normal)).normalize_or(Vec3::Y),
                [red, green, blue],
            );
        }
        self.mesh.indices.extend(mesh.indices.iter().map(|index| first + index));
    }

    /// A convex face, counter-clockwise from outside, with a colour for each corner.
    pub fn graded(&mut self, corners: &[Vec3], colour: impl Fn(usize) -> Colour) {
        let fan =
            corners[1..].windows(2).map(|pair| (pair[0] - corners[0]).cross(pair[1] - corners[0]));
        let Some(normal) = fan.sum::<Vec3>().try_normalize() else { return };
        let first = self.mesh.positions.len() as u32;
        for (i, &corner) in corners.iter().enumerate() {
            self.vertex(corner, normal, colour(i));
        }
        for i in 1..corners.len() as u32 - 1 {
            self.mesh.indices.extend([first, first + i, first + i + 1]);
        }
    }

    /// A convex face of one colour, counter-clockwise from outside.
    pub fn face(&mut self, corners: &[Vec3], colour: Colour) {
        self.graded(corners, |_| colour);
    }

    /// A face that shows from both sides, such as cloth or eaves.
    pub fn sheet(&mut self, corners: &[Vec3], colour: Colour, under: Colour) {
        self.face(corners, colour);
        let back =
            (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize_or_zero() * -0.02;
        self.face(&corners.iter().rev().map(|&corner| corner + back).collect::<Vec<_>>(), under);
    }

    /// An upright rectangle that faces -z, standing `out` in front of z = 0.
    pub fn panel(
        &mut self,
        [left, right]: [f32; 2],
        [low, high]: [f32; 2],
        out: f32,
        colour: Colour,
    ) {
        let corners = [(right, low), (left, low), (left, high), (right, high)];
        self.face(&corners.map(|(x, y)| vec3(x, y, -out)), colour);
    }

    /// The same with a round head.
    pub fn arch(
        &mut self,
        [left, right]: [f32; 2],
        [low, high]: [f32; 2],
        out: f32,
        colour: Colour,
    ) {
        const HEAD: [(f32, f32); 7] = [
            (-1.0, 0.0),
            (-0.87, 0.5),
            (-0.5, 0.87),
            (0.0, 1.05),
            (0.5, 0.87),
            (0.87, 0.5),
            (1.0, 0.0),
        ];
        let (middle, radius) = ((left + right) / 2.0, (right - left) / 2.0);
        let mut corners = vec![vec3(right, low, -out), vec3(left, low, -out)];
        corners
            .extend(HEAD.map(|(x, y)| vec3(middle + x * radius, high + (y - 1.05) * radius, -out)));
        self.face(&corners, colour);
    }

    /// A level rectangle that faces up.
    pub fn floor(&mut self, min: Vec2, max: Vec2, y: f32, colour: Colour) {
        let corners = [(min.x, min.y), (min.x, max.y), (max.x, max.y), (max.x, min.y)];
        self.face(&corners.map(|(x, z)| vec3(x, y, z)), colour);
    }

    /// The four sides of a block, with one colour at the foot and one at the top.
    pub fn shell(&mut self, min: Vec3, max: Vec3, [foot, top]: [Colour; 2]) {
        let plan = [(max.x, min.z), (min.x, min.z), (min.x, max.z), (max.x, max.z)];
        for i in 0..4 {
            let (a, b) = (plan[i], plan[(i + 1) % 4]);
            let corners = [
                vec3(a.0, min.y, a.1),
                vec3(b.0, min.y, b.1),
                vec3(b.0, max.y, b.1),
                vec3(a.0, max.y, a.1),
            ];
            self.graded(&corners, |corner| if corner < 2 { foot } else { top });
        }
    }

    /// A block that stands on something, between any two opposite corners.
    pub fn block(&mut self, from: Vec3, to: Vec3, colour: Colour) {
        let (min, max) = (from.min(to), from.max(to));
        self.shell(min, max, [colour; 2]);
        self.floor(Vec2::new(min.x, min.z), Vec2::new(max.x, max.z), max.y, colour);
    }

    /// A block that can be seen from below too.
    pub fn ledge(&mut self, from: Vec3, to: Vec3, colour: Colour) {
        let (min, max) = (from.min(to), from.max(to));
        self.block(min, max, colour);
        let corners = [(min.x, min.z), (max.x, min.z), (max.x, max.z), (min.x, max.z)];
        self.face(&corners.map(|(x, z)| vec3(x, min.y, z)), shade(colour, 0.75));
    }

    /// A square bar between two points.
    pub fn beam(&mut self, from: Vec3, to: Vec3, thickness: f32, colour: Colour) {
        let along = (to - from).normalize_or(Vec3::Y);
        let side = along.cross(Vec3::Y).normalize_or(Vec3::X) * thickness / 2.0;
        let up = along.cross(side);
        let ring = [side + up, up - side, -side - up, side - up];
        for i in 0..4 {
            let (a, b) = (ring[i], ring[(i + 1) % 4]);
            self.face(&[from + a, from + b, to + b, to + a], colour);
        }
    }

    /// A smooth shape turned about the y axis. The profile rises, as (radius, height, colour).
    pub fn turn(&mut self, profile: &[(f32, f32, Colour)], sides: u32) {
        for (i, pair) in profile.windows(2).enumerate() {
            let normal = |from: usize| {
                Vec2::new(
                    profile[from + 1].1 - profile[from].1,
                    profile[from].0 - profile[from + 1].0,
                )
                .normalize_or(Vec2::X)
            };
            // Gentle bends share a normal; sharp ones keep their edge.
            let blended = |other: Option<usize>| match other
                .filter(|&other| other + 1 < profile.len())
                .map(normal)
            {
                Some(next) if next.dot(normal(i)) > 0.75 => (next + normal(i)).normalize(),
                _ => normal(i),
            };
            let first = self.mesh.positions.len() as u32;
            for side in 0..sides {
                let out = heading(TAU * f64::from(side) / f64::from(sides)).as_vec2();
                for ((radius, y, _), normal) in
                    [(pair[0], blended(i.checked_sub(1))), (pair[1], blended(Some(i + 1)))]
                {
                    let point = vec3(out.x * radius, y, out.y * radius);
                    self.vertex(
                        point,
                        vec3(out.x * normal.x, normal.y, out.y * normal.x),
                        pair[0].2,
                    );
                }
                let (here, next) = (first + 2 * side, first + 2 * ((side + 1) % sides));
                self.mesh.indices.extend([here, here + 1, next]);
                if pair[1].0 > 0.0 {
                    self.mesh.indices.extend([next, here + 1, next + 1]);
                }
            }
        }
    }

    /// A dome that stands on y = 0.
    pub fn dome(&mut self, radius: f32, height: f32, sides: u32, colour: Colour) {
        const COARSE: &[(f32, f32)] = &[(1.0, 0.0), (0.85, 0.52), (0.5, 0.87), (0.0, 1.0)];
        const FINE: &[(f32, f32)] = &[
            (0.96, 0.0),
            (1.0, 0.15),
            (0.97, 0.34),
            (0.85, 0.54),
            (0.64, 0.72),
            (0.36, 0.87),
            (0.0, 1.0),
        ];
        let curve = if sides > 10 { FINE } else { COARSE };
        self.turn(
            &curve.iter().map(|&(out, up)| (out * radius, up * height, colour)).collect::<Vec<_>>(),
            sides,
        );
    }
}
