//! Long things that follow a line: roads, bridges, walls, hedges and fences.

use glam::{Vec3, vec3};

use super::builder::{Colour, MeshBuilder, shade};
use super::facade::TIMBER;
use super::{Detail, Mesh};
use crate::grid::Key;
use crate::grid::plane::{Segment, Xy, flat};
use crate::layers::{Junction, RoadLine, Wall};
use crate::world::Border;

const STONE: Colour = [176, 166, 148];
/// Keeps a road's surface clear of the ground's triangles.
const LIFT_M: f32 = 0.04;
const DECK_THICKNESS_M: f32 = 0.55;
/// The longest arch of a bridge.
const ARCH_M: f32 = 16.0;

/// A point of a line, and the step of one metre to its right.
#[derive(Clone, Copy)]
struct Station {
    point: Vec3,
    right: Vec3,
}

impl Station {
    fn at(self, right_m: f32, up_m: f32) -> Vec3 {
        self.point + self.right * right_m + Vec3::Y * up_m
    }

    fn toward(self, other: Station, share: f32) -> Station {
        Station {
            point: self.point.lerp(other.point, share),
            right: self.right.lerp(other.right, share),
        }
    }
}

/// A line's points in a mesh's axes, with mitred corners.
fn stations(points: &[[f64; 3]], origin: [f64; 3]) -> Vec<Station> {
    let direction = |from: usize| Segment(flat(points[from]), flat(points[from + 1])).direction();
    let station = |i: usize| {
        let (before, after) = (direction(i.max(1) - 1), direction(i.min(points.len() - 2)));
        let right = (before + after).perp() / (1.0 + before.dot(after)).max(0.6);
        let [x, z, y] = [0, 1, 2].map(|axis| (points[i][axis] - origin[axis]) as f32);
        Station { point: vec3(x, y, z), right: vec3(right.x as f32, 0.0, right.y as f32) }
    };
    (0..points.len()).map(station).collect()
}

/// A builder that works in the mesh's own axes.
fn unturned(mesh: &mut Mesh) -> MeshBuilder<'_> {
    MeshBuilder::new(mesh, [0.0; 3], Xy::ZERO, 0.0, Xy::X)
}

/// Draws a cross-section, given left to right as (right, up, colour), along a line.
fn sweep(builder: &mut MeshBuilder, line: &[Station], section: &[(f32, f32, Colour)]) {
    for ends in line.windows(2) {
        for edge in section.windows(2) {
            let corners = [(0, 0), (0, 1), (1, 1), (1, 0)]
                .map(|(end, side)| ends[end].at(edge[side].0, edge[side].1));
            builder.graded(&corners, |corner| edge[usize::from(corner == 1 || corner == 2)].2);
        }
    }
}

/// The same, with both ends closed.
fn sweep_solid(builder: &mut MeshBuilder, line: &[Station], section: &[(f32, f32, Colour)]) {
    sweep(builder, line, section);
    let cap = |station: Station| section.iter().map(move |&(right, up, _)| station.at(right, up));
    builder.face(&cap(line[0]).rev().collect::<Vec<_>>(), section[1].2);
    builder.face(&cap(line[line.len() - 1]).collect::<Vec<_>>(), section[1].2);
}

/// Adds a road's surface: cambered and worn by wheels, with edges that dip into the ground.
pub(super) fn road(mesh: &mut Mesh, road: &RoadLine, origin: [f64; 3]) {
    let (half, colour) = (road.width_m / 2.0, road.colour);
    let (edge, worn) = if road.paved { (0.9, 1.04) } else { (0.95, 1.03) };
    let section = [
        (-half - 0.5, -0.3, edge),
        (-half, 0.0, edge),
        (-half * 0.45, 0.02, worn),
        (half * 0.45, 0.02, worn),
        (half, 0.0, edge),
        (half + 0.5, -0.3, edge),
    ];
    sweep(
        &mut unturned(mesh),
        &stations(&road.between_junctions(), origin),
        &section.map(|(right, up, light)| (right, up + LIFT_M, shade(colour, light))),
    );
}

/// Adds the surface between the mouths of roads, with the same edge as theirs.
pub(super) fn junction(mesh: &mut Mesh, junction: &Junction, origin: [f64; 3]) {
    let local = |point: [f64; 3]| {
        vec3(
            (point[0] - origin[0]) as f32,
            (point[2] - origin[2]) as f32 + LIFT_M,
            (point[1] - origin[1]) as f32,
        )
    };
    let (mut builder, middle, colour) =
        (unturned(mesh), local(junction.at) + 0.02 * Vec3::Y, junction.colour);
    for (&from, &to) in junction.outline.iter().zip(junction.outline.iter().cycle().skip(1)) {
        let (from, to) = (local(from), local(to));
        builder.graded(&[middle, to, from], |corner| {
            shade(colour, if corner == 0 { 1.04 } else { 0.96 })
        });
        let foot = |edge: Vec3| {
            edge + 0.5 * (edge - middle).with_y(0.0).normalize_or_zero() - 0.3 * Vec3::Y
        };
        builder.face(&[from, to, foot(to), foot(from)], shade(colour, 0.92));
    }
}

/// Adds a stone bridge: parapets, arches, and piers down to the bed. The deck's surface is a road.
pub(super) fn bridge(mesh: &mut Mesh, road: &RoadLine, origin: [f64; 3]) {
    const STEPS_PER_ARCH: usize = 12;
    let line = stations(&road.points, origin);
    let (mut builder, half) = (unturned(mesh), road.width_m / 2.0 + 0.5);
    for middle in [0.22 - half, half - 0.22] {
        let parapet = [
            (-0.3, -0.3, 0.9),
            (-0.3, 0.85, 1.0),
            (0.0, 0.98, 1.14),
            (0.3, 0.85, 1.0),
            (0.3, -0.3, 0.9),
        ];
        sweep_solid(
            &mut builder,
            &line,
            &parapet.map(|(right, up, light)| (middle + right, up, shade(STONE, light))),
        );
        for end in [line[0], line[line.len() - 1]] {
            builder.block(
                end.at(middle, -3.0) - vec3(0.45, 0.0, 0.45),
                end.at(middle, 1.3) + vec3(0.45, 0.0, 0.45),
                STONE,
            );
        }
    }
    let length_m: f32 = line.windows(2).map(|pair| pair[0].point.distance(pair[1].point)).sum();
    let arches = (length_m / ARCH_M).ceil().max(1.0) as usize;
    let steps = arches * STEPS_PER_ARCH;
    // Each cut through the bridge: where it is, how far its stone reaches down to make the arch, and to the bed.
    let cut = |step: usize| {
        let along = step as f32 / steps as f32 * (line.len() - 1) as f32;
        let i = (along as usize).min(line.len() - 2);
        let station = line[i].toward(line[i + 1], along - i as f32);
        let bed_m = road.bed_m[i].min(road.bed_m[i + 1]) - origin[2] as f32;
        let drop_m = (station.point.y - bed_m).max(1.0);
        let across = ((step % STEPS_PER_ARCH) as f32 / STEPS_PER_ARCH as f32 * 2.0 - 1.0) * 1.2;
        let rise_m = (drop_m - DECK_THICKNESS_M).min(length_m / arches as f32 * 0.4);
        (
            station,
            DECK_THICKNESS_M + rise_m * (1.0 - (1.0 - across * across).max(0.0).sqrt()),
            drop_m + 2.0,
        )
    };
    for step in 0..steps {
        let pier = matches!(step % STEPS_PER_ARCH, 0 | 11);
        let [(a, a_down), (b, b_down)] = [cut(step), cut(step + 1)]
            .map(|(station, arch_m, bed_m)| (station, if pier { bed_m } else { arch_m }));
        let stone = shade(STONE, if pier { 0.86 } else { 0.94 + 0.03 * (step % 2) as f32 });
        builder.face(
            &[a.at(half, -a_down), b.at(half, -b_down), b.at(half, 0.0), a.at(half, 0.0)],
            stone,
        );
        builder.face(
            &[b.at(-half, -b_down), a.at(-half, -a_down), a.at(-half, 0.0), b.at(-half, 0.0)],
            stone,
        );
        builder.face(
            &[a.at(-half, -a_down), b.at(-half, -b_down), b.at(half, -b_down), a.at(half, -a_down)],
            shade(STONE, 0.7),
        );
        if pier {
            builder.face(
                &[a.at(-half, -a_down), a.at(half, -a_down), a.at(half, -0.3), a.at(-half, -0.3)],
                stone,
            );
            builder.face(
                &[b.at(half, -b_down), b.at(-half, -b_down), b.at(-half, -0.3), b.at(half, -0.3)],
                stone,
            );
        }
    }
}

/// Adds a wall, hedge or fence, with its gate.
pub(super) fn wall(mesh: &mut Mesh, wall: &Wall, origin: [f64; 3], detail: Detail) {
    let mut line = stations(&wall.points, origin);
    let (mut builder, half, height) = (unturned(mesh), wall.half_width_m() as f32, wall.height_m);
    let tone = |light: f32| shade(wall.colour, light);
    match (wall.kind, detail) {
        (Border::Fence, Detail::Far) => return,
        (_, Detail::Far) => sweep(
            &mut builder,
            &line,
            &[
                (-half * 1.5, -1.0, tone(0.8)),
                (0.0, height, tone(1.05)),
                (half * 1.5, -1.0, tone(0.8)),
            ],
        ),
        (Border::Wall, Detail::Near) => {
            let section = [
                (-half, -1.5, tone(0.66)),
                (-half * 0.6, height, tone(1.04)),
                (half * 0.6, height, tone(1.04)),
                (half, -1.5, tone(0.66)),
            ];
            sweep_solid(&mut builder, &line, &section);
        }
        (Border::Hedge, Detail::Near) => {
            // Uneven height and girth make it a living thing.
            for (station, point) in line.iter_mut().zip(&wall.points) {
                let key = Key::new(point[0].to_bits()).with(point[1].to_bits());
                station.point.y -= key.unit() as f32 * 0.3 * height;
                station.right *= 0.8 + 0.4 * key.with(1).unit() as f32;
            }
            let section = [
                (-0.7, -1.0, 0.55),
                (-1.0, 0.7, 0.95),
                (-0.45, 1.1, 1.2),
                (0.45, 1.1, 1.2),
                (1.0, 0.7, 0.95),
                (0.7, -1.0, 0.55),
            ];
            sweep_solid(
                &mut builder,
                &line,
                &section.map(|(right, up, light)| (right * half, up * height, tone(light))),
            );
        }
        (Border::Fence, Detail::Near) => {
            for ends in line.windows(2) {
                for rail in [0.4, 0.85] {
                    builder.beam(
                        ends[0].at(0.0, rail * height),
                        ends[1].at(0.0, rail * height),
                        0.09,
                        wall.colour,
                    );
                }
                for post in [ends[0], ends[0].toward(ends[1], 0.5)] {
                    builder.beam(post.at(0.0, -0.6), post.at(0.0, height), 0.13, tone(0.85));
                }
            }
        }
    }
    if wall.gated && detail == Detail::Near && wall.kind == Border::Wall && height > 2.0 {
        let posts = [line[0].point, line[line.len() - 1].point];
        let top = posts[0].y.max(posts[1].y) + height + 0.15;
        builder.beam(posts[0].with_y(top), posts[1].with_y(top), 0.3, TIMBER);
        for post in posts {
            builder.block(
                post - vec3(0.36, 1.0, 0.36),
                post.with_y(top + 0.35) + vec3(0.36, 0.0, 0.36),
                wall.colour,
            );
        }
    }
}
