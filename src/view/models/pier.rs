//! A pier's piles, and the boats that lie along it.

use glam::{Vec3, vec3};

use super::Mesh;
use super::builder::{Colour, MeshBuilder, shade};
use super::facade::TIMBER;
use crate::grid::Key;
use crate::layers::RoadLine;

const HULLS: [Colour; 5] =
    [[226, 222, 210], [52, 84, 124], [156, 58, 46], [56, 100, 82], [96, 72, 52]];

/// `water_m` is the level that the boats float at. The deck's surface is a road.
pub(super) fn build(mesh: &mut Mesh, road: &RoadLine, water_m: f32, origin: [f64; 3]) {
    let half_m = 0.5 * road.width_m;
    for (index, (piece, decks_m)) in road.pieces().enumerate() {
        let mut builder = MeshBuilder::new(mesh, origin, piece.0, 0.0, piece.direction());
        let ([from_m, to_m], length_m) =
            (decks_m.map(|deck_m| deck_m as f32), piece.length() as f32);
        let bed_m = road.bed_m[index + 1].max(water_m - 6.0);
        let key = Key::new(piece.0.x.to_bits()).with(piece.0.y.to_bits());
        for side in [-1.0, 1.0] {
            let edge_m = side * (half_m + 0.3);
            builder.beam(
                vec3(0.0, from_m - 0.2, edge_m),
                vec3(length_m, to_m - 0.2, edge_m),
                0.45,
                shade(TIMBER, 1.2),
            );
            builder.beam(
                vec3(length_m, bed_m - 1.0, edge_m),
                vec3(length_m, to_m + 0.7, edge_m),
                0.35,
                TIMBER,
            );
            let berth = key.with(u64::from(side > 0.0));
            if index % 3 == 2 && road.bed_m[index] < water_m - 0.3 && berth.unit() < 0.75 {
                boat(
                    &mut builder.at(
                        vec3(0.0, water_m, side * (half_m + 3.0)),
                        2 * (berth.bits() % 2) as u32,
                    ),
                    berth,
                );
            }
        }
    }
}

/// Its bow points along x.
fn boat(builder: &mut MeshBuilder, key: Key) {
    /// Each station of the hull: its place, its half beam and its sheer, in half lengths.
    const STATIONS: [[f32; 3]; 5] = [
        [-1.0, 0.24, 0.2],
        [-0.4, 0.34, 0.17],
        [0.25, 0.32, 0.19],
        [0.7, 0.19, 0.24],
        [1.0, 0.0, 0.3],
    ];
    let size_m = 3.4 + 2.2 * key.named("size").unit() as f32;
    let hull = HULLS[(key.named("hull").bits() % 5) as usize];
    let rail = |[x, beam, sheer]: [f32; 3], side: f32| size_m * vec3(x, sheer, side * beam);
    let keel = |[x, beam, _]: [f32; 3], side: f32| size_m * vec3(0.86 * x, -0.1, 0.6 * side * beam);
    for pair in STATIONS.windows(2) {
        let (aft, fore) = (pair[0], pair[1]);
        builder.face(&[keel(aft, 1.0), keel(fore, 1.0), rail(fore, 1.0), rail(aft, 1.0)], hull);
        builder.face(&[keel(fore, -1.0), keel(aft, -1.0), rail(aft, -1.0), rail(fore, -1.0)], hull);
        builder.face(
            &[rail(aft, -1.0), rail(aft, 1.0), rail(fore, 1.0), rail(fore, -1.0)],
            [182, 156, 118],
        );
    }
    builder.face(
        &[
            keel(STATIONS[0], -1.0),
            keel(STATIONS[0], 1.0),
            rail(STATIONS[0], 1.0),
            rail(STATIONS[0], -1.0),
        ],
        hull,
    );
    if key.named("cabin").unit() < 0.5 {
        builder.block(size_m * vec3(-0.65, 0.15, -0.17), size_m * vec3(-0.2, 0.52, 0.17), HULLS[0]);
    }
    let foot = size_m * vec3(0.25, 0.15, 0.0);
    builder.beam(foot, foot + 1.7 * size_m * Vec3::Y, 0.14, TIMBER);
    builder.beam(
        foot + 0.45 * size_m * Vec3::Y,
        size_m * vec3(-0.75, 0.66, 0.0),
        0.26,
        [222, 210, 184],
    );
}
