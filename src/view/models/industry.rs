//! Working buildings: barns, factories, chimneys, tanks, hangars and control towers.

use glam::{Vec2, Vec3, vec2, vec3};

use super::Detail;
use super::builder::{Colour, MeshBuilder, shade};
use super::facade::OPENING;
use super::house::{FOOTING_M, pitched_roof, walls};
use crate::layers::Building;
use crate::layers::urban::STOREY_M;

const GLASS: Colour = [74, 98, 116];
const STEEL: Colour = [96, 102, 108];

/// Draws a roof's cross-section from the front wall to the back, and closes both ends.
fn extrude_roof(
    builder: &mut MeshBuilder,
    building: &Building,
    section: &[Vec2],
    slope_colour: impl Fn(usize) -> Colour,
) {
    let (depth_m, wall) = (0.5 * building.size_m[1], building.details.wall_colour);
    let (front, back) = (|at: &Vec2| at.extend(-depth_m), |at: &Vec2| at.extend(depth_m));
    for (slope, (from, to)) in section.iter().zip(&section[1..]).enumerate() {
        builder.face(&[front(from), back(from), back(to), front(to)], slope_colour(slope));
    }
    builder.face(&section.iter().map(front).collect::<Vec<_>>(), wall);
    builder.face(&section.iter().rev().map(back).collect::<Vec<_>>(), wall);
}

fn eaves_m(building: &Building) -> f32 {
    f32::from(building.storeys) * STOREY_M
}

/// The middles of even bays of about a width, along a wall.
fn bays(length_m: f32, width_m: f32) -> impl Iterator<Item = f32> {
    let count = (length_m / width_m).round().max(1.0);
    (0..count as u32).map(move |bay| ((bay as f32 + 0.5) / count - 0.5) * length_m)
}

/// Boarded walls under a pitched roof, with a cart door in each long side.
pub(super) fn barn(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    let (top_m, wall) = (eaves_m(building), building.details.wall_colour);
    let size = walls(builder, building, top_m);
    pitched_roof(&mut builder.at(Vec3::Y * top_m, 0), building, size, detail, None);
    for side in (0..4).filter(|_| detail == Detail::Near) {
        let (mut face, length_m) = builder.side(size, side);
        bays(length_m, 1.1)
            .for_each(|x| face.panel([x - 0.04, x + 0.04], [0.0, top_m], 0.02, shade(wall, 0.72)));
        if side % 2 == 0 {
            face.panel([-2.0, 2.0], [0.0, top_m - 0.2], 0.04, shade(wall, 1.3));
            face.panel([-1.8, 0.0], [0.0, top_m - 0.4], 0.06, OPENING);
            face.panel([0.0, 1.8], [0.0, top_m - 0.4], 0.06, building.details.trim_colour);
        }
    }
}

/// A hall with tall windows and loading doors, under a saw-tooth roof or a row of low gables.
pub(super) fn factory(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    let (top_m, details) = (eaves_m(building), &building.details);
    let size = walls(builder, building, top_m);
    let is_toothed = !details.variant.is_multiple_of(3);
    let ridges: Vec<f32> = bays(size.x, if is_toothed { 8.0 } else { 16.0 }).collect();
    let (half_m, peak_m) = (0.5 * size.x / ridges.len() as f32, building.height_m);
    for x in ridges {
        let section = [
            vec2(x - half_m, top_m),
            vec2(if is_toothed { x + 0.8 * half_m } else { x }, peak_m),
            vec2(x + half_m, top_m),
        ];
        let colours = [details.roof_colour, if is_toothed { GLASS } else { details.roof_colour }];
        extrude_roof(builder, building, &section, |slope| colours[slope]);
    }
    for side in 0..4 {
        let (mut face, length_m) = builder.side(size, side);
        if detail == Detail::Far {
            face.panel(
                [1.5 - 0.5 * length_m, 0.5 * length_m - 1.5],
                [top_m - 2.4, top_m - 1.0],
                0.05,
                GLASS,
            );
            continue;
        }
        for (bay, x) in bays(length_m, 4.6).enumerate() {
            let is_door = side == 0 && bay % 3 == 1;
            let (heights_m, colour) =
                if is_door { ([0.0, 4.2], STEEL) } else { ([1.8, top_m - 1.0], GLASS) };
            face.panel(
                [x - 1.6, x + 1.6],
                [heights_m[0] - 0.15, heights_m[1] + 0.2],
                0.03,
                shade(details.wall_colour, 1.15),
            );
            for pane in [-1.0, 0.0, 1.0] {
                face.panel([x + pane - 0.45, x + pane + 0.45], heights_m, 0.06, colour);
            }
        }
    }
}

/// A tapering brick stack with a sooty lip.
pub(super) fn chimney(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    const BRICK: Colour = [148, 84, 64];
    let (half_m, height_m) = (0.5 * building.size_m[0], building.height_m);
    builder.block(
        vec3(-half_m, -FOOTING_M, -half_m),
        vec3(half_m, 0.1 * height_m, half_m),
        shade(BRICK, 0.85),
    );
    let profile = [
        (0.88, 0.1, BRICK),
        (0.6, 0.8, [214, 206, 194]),
        (0.59, 0.84, BRICK),
        (0.55, 0.94, shade(BRICK, 0.6)),
        (0.64, 0.96, shade(BRICK, 0.45)),
        (0.62, 1.0, OPENING),
        (0.0, 1.0, OPENING),
    ];
    builder.turn(
        &profile.map(|(out, up, colour)| (out * half_m, up * height_m, colour)),
        if detail == Detail::Near { 14 } else { 8 },
    );
}

/// A steel drum with a low cone for a roof, and a ladder.
pub(super) fn tank(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    const PAINT: Colour = [214, 214, 206];
    let (radius_m, top_m) = (0.5 * building.size_m[0] - 0.3, eaves_m(building));
    let profile = [
        (radius_m, -FOOTING_M, STEEL),
        (radius_m, 0.5, PAINT),
        (radius_m, top_m - 0.9, STEEL),
        (radius_m, top_m - 0.6, PAINT),
        (radius_m, top_m, shade(PAINT, 0.9)),
        (0.0, building.height_m, PAINT),
    ];
    builder.turn(&profile, if detail == Detail::Near { 20 } else { 10 });
    for x in [-0.3, 0.3].into_iter().filter(|_| detail == Detail::Near) {
        builder.beam(
            vec3(x, 0.0, -radius_m - 0.15),
            vec3(x, top_m + 0.6, -radius_m - 0.15),
            0.08,
            STEEL,
        );
    }
}

/// A barrel vault, with its sliding doors half open.
pub(super) fn hangar(builder: &mut MeshBuilder, building: &Building, _: Detail) {
    const FACETS: u32 = 10;
    let (top_m, details) = (eaves_m(building), &building.details);
    let size = walls(builder, building, top_m);
    let arc = |facet: u32| {
        let across = 2.0 * facet as f32 / FACETS as f32 - 1.0;
        vec2(0.5 * size.x * across, top_m + (building.height_m - top_m) * (1.0 - across * across))
    };
    let section: Vec<Vec2> = (0..=FACETS).map(arc).collect();
    extrude_roof(builder, building, &section, |_| details.roof_colour);
    let (mut front, length_m) = builder.side(size, 0);
    for (leaf, x) in bays(length_m - 2.0, (length_m - 2.0) / 6.0).enumerate() {
        let (half_m, is_open) = ((length_m - 2.0) / 12.0, leaf / 2 == details.variant as usize % 4);
        front.panel(
            [x - half_m + 0.05, x + half_m - 0.05],
            [0.0, top_m - 0.2],
            0.06,
            if is_open { OPENING } else { shade(STEEL, 1.2 + 0.15 * (leaf % 2) as f32) },
        );
    }
}

/// A shaft that carries a glazed cab and a mast.
pub(super) fn control_tower(builder: &mut MeshBuilder, building: &Building, _: Detail) {
    const RENDER: Colour = [226, 222, 212];
    let (half_m, top_m) = (0.5 * building.size_m[0], eaves_m(building));
    builder.block(vec3(-half_m, -FOOTING_M, -half_m), vec3(half_m, STOREY_M, half_m), RENDER);
    builder.side(Vec2::splat(2.0 * half_m), 0).0.panel([-0.6, 0.6], [0.0, 2.2], 0.04, STEEL);
    let cab_m = top_m - STOREY_M;
    let profile = [
        (0.55, STOREY_M, RENDER),
        (0.55, 0.55 * cab_m, [184, 62, 52]),
        (0.55, 0.7 * cab_m, RENDER),
        (0.55, cab_m - 1.5, RENDER),
        (1.0, cab_m - 0.3, RENDER),
        (1.0, cab_m + 0.6, RENDER),
        (0.85, cab_m + 0.6, GLASS),
        (1.0, top_m - 0.3, STEEL),
        (1.05, top_m, STEEL),
        (0.0, top_m + 0.5, STEEL),
    ];
    builder.turn(&profile.map(|(out, up_m, colour)| (out * half_m, up_m, colour)), 8);
    builder.beam(Vec3::Y * top_m, Vec3::Y * building.height_m, 0.15, STEEL);
}
