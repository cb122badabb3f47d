//! What stands on a town's square: the hall, the tower and the market stalls.

use glam::{Vec2, Vec3, vec2, vec3};

use super::Detail;
use super::builder::{Colour, MeshBuilder, shade};
use super::facade::{Awning, OPENING, TIMBER, counter};
use super::house::{FOOTING_M, pitched_roof, walls};
use crate::grid::Key;
use crate::layers::Building;
use crate::layers::urban::STOREY_M;
use crate::world::Roof;

const GILT: Colour = [214, 176, 82];

/// A mosque with a dome and a portal, or a church with buttresses.
pub(super) fn hall(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    let (size, details) = (Vec2::from(building.size_m), &building.details);
    let (half, top) = (size / 2.0, f32::from(building.storeys) * STOREY_M + 1.0);
    let (wall, roof) = (details.wall_colour, details.roof_colour);
    let pitched = matches!(building.roof, Roof::Gable | Roof::Hip);
    walls(builder, building, top);
    if pitched {
        pitched_roof(&mut builder.at(Vec3::Y * top, 0), building, size, detail, None);
    } else {
        builder.ledge(
            vec3(-half.x - 0.2, top, -half.y - 0.2),
            vec3(half.x + 0.2, top + 0.35, half.y + 0.2),
            wall,
        );
        // The portal: a tall frame round a tiled niche.
        builder.block(
            vec3(-3.4, -FOOTING_M, -half.y - 0.4),
            vec3(3.4, top + 2.4, 0.8 - half.y),
            shade(wall, 1.04),
        );
        let (mut front, _) = builder.side(size + 0.8, 0);
        front.panel([-2.9, 2.9], [0.0, top + 1.9], 0.03, roof);
        front.arch([-2.4, 2.4], [0.0, top + 1.0], 0.05, wall);
        front.arch([-2.0, 2.0], [0.0, top + 0.5], 0.07, shade(roof, 0.5));
        front.arch([-1.0, 1.0], [0.0, 3.4], 0.09, TIMBER);
    }
    if building.roof == Roof::Dome {
        let radius = 0.8 * half.min_element();
        let drum = [
            (radius, top, wall),
            (radius, top + 1.4, shade(roof, 0.6)),
            (radius, top + 2.0, wall),
            (0.0, top + 2.0, wall),
        ];
        builder.turn(&drum, 20);
        let rise = (building.height_m - top - 3.4).max(1.0);
        builder.at(Vec3::Y * (top + 2.0), 0).dome(radius, rise, 20, roof);
        finial(&mut builder.at(Vec3::Y * (top + 1.9 + rise), 0));
    }
    for side in (0..4).filter(|_| detail == Detail::Near) {
        let (mut face, length_m) = builder.side(size, side);
        let bays = ((length_m / 3.6) as u32).max(1) | 1;
        for bay in 0..bays {
            let x = ((bay as f32 + 0.5) / bays as f32 - 0.5) * length_m;
            let entrance = side == 0 && bay == bays / 2;
            let (half_m, tall) = if entrance { (1.0, [0.0, 3.6]) } else { (0.6, [2.0, top - 1.6]) };
            face.arch(
                [x - half_m - 0.25, x + half_m + 0.25],
                [tall[0] - 0.2, tall[1] + 0.28],
                0.03,
                if pitched { shade(wall, 1.12) } else { roof },
            );
            face.arch(
                [x - half_m, x + half_m],
                tall,
                0.06,
                if entrance { details.trim_colour } else { [46, 54, 72] },
            );
            if pitched && bay > 0 {
                let edge = x - length_m / bays as f32 / 2.0;
                face.block(
                    vec3(edge - 0.3, -FOOTING_M, -0.55),
                    vec3(edge + 0.3, top * 0.7, 0.0),
                    shade(wall, 0.92),
                );
            }
        }
        if !pitched {
            face.panel([-length_m / 2.0, length_m / 2.0], [top - 0.8, top - 0.3], 0.03, roof);
        }
    }
}

/// A round tower with tiled bands, a gallery and a small dome.
pub(super) fn minaret(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    let (wall, tile) = (building.details.wall_colour, building.details.roof_colour);
    let (half, height) = (building.size_m[0] / 2.0, building.height_m - 1.4);
    builder.block(
        vec3(-half, -FOOTING_M, -half),
        vec3(half, 0.16 * height, half),
        shade(wall, 0.93),
    );
    builder.at(vec3(0.0, 0.0, -half), 0).arch(
        [-0.55, 0.55],
        [0.0, 2.2],
        0.04,
        building.details.trim_colour,
    );
    let profile = [
        (0.86, 0.16, wall),
        (0.8, 0.33, tile),
        (0.79, 0.36, wall),
        (0.73, 0.52, tile),
        (0.72, 0.55, wall),
        (0.68, 0.67, shade(tile, 0.7)),
        (0.67, 0.7, wall),
        (1.02, 0.745, tile),
        (1.02, 0.785, wall),
        (0.5, 0.785, wall),
        (0.5, 0.83, OPENING),
        (0.5, 0.87, wall),
        (0.5, 0.9, wall),
        (0.62, 0.915, wall),
        (0.0, 0.915, wall),
    ];
    let sides = if detail == Detail::Near { 16 } else { 8 };
    builder.turn(&profile.map(|(out, up, colour)| (out * half, up * height, colour)), sides);
    for quarters in 0..4 {
        let mut pier = builder.at(Vec3::ZERO, quarters);
        pier.block(
            vec3(0.24 * half, 0.82 * height, 0.24 * half),
            vec3(0.42 * half, 0.88 * height, 0.42 * half),
            wall,
        );
    }
    builder.at(Vec3::Y * 0.915 * height, 0).dome(0.56 * half, 0.085 * height, sides, tile);
    finial(&mut builder.at(Vec3::Y * (height - 0.1), 0));
}

/// A square tower with a clock, a belfry and a spire.
pub(super) fn steeple(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    let (wall, slate) = (building.details.wall_colour, building.details.roof_colour);
    let (half, tip) = (building.size_m[0] / 2.0, building.height_m - 1.4);
    let top = 0.62 * tip;
    builder.shell(vec3(-half, -FOOTING_M, -half), vec3(half, top, half), [shade(wall, 0.8), wall]);
    for course in [0.33, 0.68, 0.99] {
        builder.ledge(
            vec3(-half - 0.15, course * top, -half - 0.15),
            vec3(half + 0.15, course * top + 0.3, half + 0.15),
            shade(wall, 1.08),
        );
    }
    for side in 0..4 {
        let (mut face, _) = builder.side(Vec2::splat(2.0 * half), side);
        let (out, waist) = (half + 0.35, 0.62 * half);
        let skirt = [
            vec3(out, top, half - out),
            vec3(-out, top, half - out),
            vec3(-waist, top + 2.0, half - waist),
            vec3(waist, top + 2.0, half - waist),
        ];
        face.face(&skirt, slate);
        face.face(&[skirt[3], skirt[2], vec3(0.0, tip, half)], slate);
        for x in [-0.42 * half, 0.42 * half] {
            face.arch([x - 0.5, x + 0.5], [0.75 * top, 0.93 * top], 0.05, OPENING);
        }
        if detail == Detail::Far {
            continue;
        }
        let clock = vec2(0.0, 0.56 * top);
        for (radius, out, colour) in [(1.15, 0.04, GILT), (1.0, 0.06, [36, 44, 66])] {
            let rim = (0..12).map(|i| {
                clock + Vec2::from_angle(i as f32 * std::f32::consts::TAU / -12.0) * radius
            });
            face.face(&rim.map(|point| point.extend(-out)).collect::<Vec<_>>(), colour);
        }
        face.panel([-0.05, 0.05], [clock.y, clock.y + 0.85], 0.08, GILT);
        face.panel([0.0, 0.6], [clock.y - 0.05, clock.y + 0.05], 0.08, GILT);
        if side == 0 {
            face.arch([-1.15, 1.15], [0.0, 3.5], 0.04, shade(wall, 1.12));
            face.arch([-0.85, 0.85], [0.0, 3.2], 0.06, building.details.trim_colour);
        }
    }
    finial(&mut builder.at(Vec3::Y * (tip - 0.1), 0));
}

fn finial(builder: &mut MeshBuilder) {
    builder.turn(
        &[(0.08, 0.0), (0.08, 0.3), (0.26, 0.55), (0.06, 0.8), (0.0, 1.5)]
            .map(|(radius, y)| (radius, y, GILT)),
        6,
    );
}

/// A table of goods under cloth on four poles.
pub(super) fn stall(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    let (half, ridge) = (Vec2::from(building.size_m) / 2.0, building.height_m);
    let awning = Awning {
        half_width_m: half.x + 0.1,
        reach_m: half.y + 0.2,
        heights_m: [ridge - 0.6, ridge],
    };
    for quarters in [0, 2] {
        awning.hang(&mut builder.at(Vec3::ZERO, quarters), building);
    }
    if detail == Detail::Far {
        return;
    }
    for (x, z) in [(-half.x, -half.y), (half.x, -half.y), (half.x, half.y), (-half.x, half.y)] {
        builder.beam(vec3(x, -0.5, z), vec3(x, ridge - 0.55, z), 0.08, TIMBER);
    }
    counter(
        &mut builder.at(vec3(0.0, 0.0, 0.5 - half.y), 0),
        half.x - 0.1,
        0.45,
        Key::new(building.details.variant),
    );
    builder.block(
        vec3(-half.x + 0.2, -0.5, half.y - 0.8),
        vec3(-half.x + 0.9, 0.55, half.y - 0.2),
        shade(TIMBER, 1.8),
    );
}
