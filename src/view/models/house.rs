//! Houses, shops and sheds: their masses, roofs and outside stairs.

use glam::{Vec2, Vec3, vec2, vec3};

use super::Detail;
use super::builder::{Colour, MeshBuilder, shade};
use super::facade::{Facade, TIMBER};
use crate::grid::Key;
use crate::layers::urban::{PARAPET_M, SHED_M, STAIRS_WIDTH_M, STOREY_M, roof_rise_m};
use crate::layers::{Building, BuildingKind};
use crate::world::Roof;

/// Walls go this far into the ground, so that coarse terrain never shows under them.
pub(super) const FOOTING_M: f32 = 2.5;
const EAVES_M: f32 = 0.4;

/// One box of a building, with its roof.
struct Mass {
    centre: Vec2,
    size: Vec2,
    storeys: std::ops::Range<u8>,
    /// The side with a door, if any.
    door: Option<u32>,
    /// The side that stands against another mass.
    hidden: Option<u32>,
    /// Whether things may stand on its roof.
    topmost: bool,
}

/// Builds a house, shop or shed about the middle of its body.
pub(super) fn build(builder: &mut MeshBuilder, building: &Building, detail: Detail) {
    let (details, size) = (&building.details, Vec2::from(building.size_m));
    let full = building.storeys - u8::from(details.smaller_top);
    let body = Mass {
        centre: Vec2::ZERO,
        size,
        storeys: 0..full,
        door: Some(0),
        hidden: None,
        topmost: !details.smaller_top,
    };
    let mut masses = vec![body];
    if details.smaller_top {
        // The terrace lies on the side that the stairs reach.
        let side =
            details.stairs.unwrap_or(if details.variant.is_multiple_of(2) { 1.0 } else { -1.0 });
        let top = vec2(size.x * 0.58, size.y) - 0.02;
        let (centre, door) =
            (vec2(-side * (size.x - top.x - 0.02) / 2.0, 0.0), if side > 0.0 { 1 } else { 3 });
        masses.push(Mass {
            centre,
            size: top,
            storeys: full..full + 1,
            door: Some(door),
            hidden: None,
            topmost: true,
        });
    }
    if let Some(wing) = details.wing {
        let wing_size = Vec2::from(wing.size_m);
        let centre = vec2(wing.side * (size.x - wing_size.x), size.y + wing_size.y) / 2.0;
        let door = if wing.side > 0.0 { 3 } else { 1 };
        masses.push(Mass {
            centre,
            size: wing_size,
            storeys: 0..wing.storeys,
            door: Some(door),
            hidden: Some(0),
            topmost: false,
        });
    }
    for (i, mass) in masses.iter().enumerate() {
        let key = Key::new(details.variant).with(i as u64);
        mass.build(
            &mut builder.at(vec3(mass.centre.x, 0.0, mass.centre.y), 0),
            building,
            detail,
            key,
        );
    }
    if let (Some(side), Detail::Near) = (details.stairs, detail) {
        let pitched = matches!(building.roof, Roof::Gable | Roof::Hip);
        let flights = if pitched { 1 } else { full.min(2) };
        stairs(builder, building, side, f32::from(flights) * STOREY_M);
    }
}

impl Mass {
    fn build(&self, builder: &mut MeshBuilder, building: &Building, detail: Detail, key: Key) {
        let (wall, half) = (building.details.wall_colour, self.size / 2.0);
        let shed = building.kind == BuildingKind::Shed;
        let pitched = matches!(building.roof, Roof::Gable | Roof::Hip);
        let top = if shed { SHED_M } else { f32::from(self.storeys.end) * STOREY_M };
        let crown = if pitched { top } else { top + PARAPET_M };
        let corner = |sign: f32, y: f32| vec3(sign * half.x, y, sign * half.y);
        let mut foot = f32::from(self.storeys.start) * STOREY_M;
        if self.storeys.start == 0 && detail == Detail::Near {
            // A plinth of stone, or the band of damp at the foot of loam.
            foot = 0.55;
            let plinth =
                if pitched { [[128, 122, 112]; 2] } else { [shade(wall, 0.5), shade(wall, 0.84)] };
            builder.shell(corner(-1.0, -FOOTING_M), corner(1.0, foot), plinth);
        } else if self.storeys.start == 0 {
            foot = -FOOTING_M;
        }
        builder.shell(
            corner(-1.0, foot),
            corner(1.0, crown),
            [shade(wall, 0.92), shade(wall, 1.03)],
        );
        if pitched {
            // A wing's ridge runs on into the body's roof.
            let joined = self.hidden.is_some();
            let lap =
                if joined { (self.size.x / 2.0).min(building.size_m[1] / 2.0 - 0.5) } else { 0.0 };
            let size = self.size + vec2(0.0, lap);
            let lengthwise = size.x >= size.y && !joined;
            let mut frame = builder.at(vec3(0.0, top, -lap / 2.0), u32::from(!lengthwise));
            let size = if lengthwise { size } else { vec2(size.y, size.x) };
            pitched_roof(
                &mut frame,
                building,
                size,
                detail,
                (self.topmost && !shed).then_some(key),
            );
        } else {
            self.flat_roof(&mut builder.at(vec3(0.0, top, 0.0), 0), building, detail, key);
        }
        if detail == Detail::Far {
            return;
        }
        for side in (0..4).filter(|&side| Some(side) != self.hidden) {
            let (mut frame, length_m) = builder.side(self.size, side);
            let (door, storeys) = (Some(side) == self.door, self.storeys.clone());
            Facade {
                building,
                length_m,
                storeys,
                door,
                front: side == 0,
                key: key.with(side.into()),
            }
            .build(&mut frame);
            if !pitched && side == 0 {
                joist_ends(&mut frame, length_m, top);
            }
        }
    }

    fn flat_roof(&self, builder: &mut MeshBuilder, building: &Building, detail: Detail, key: Key) {
        const THICKNESS_M: f32 = 0.3;
        let (details, half) = (&building.details, self.size / 2.0);
        let deck = if detail == Detail::Near { 0.0 } else { PARAPET_M };
        builder.floor(-half, half, deck, details.roof_colour);
        let sides = if detail == Detail::Near { 10 } else { 6 };
        if building.roof == Roof::Dome && self.topmost {
            let radius = 0.8 * half.min_element();
            builder.dome(radius, radius, sides + 4, details.roof_colour);
        } else if details.domed && self.topmost {
            let count = (self.size.x / self.size.y).round().max(1.0);
            let radius = (half.y - 0.6).min(half.x / count - 0.4);
            for i in 0..count as u32 {
                let x = ((i as f32 + 0.5) / count - 0.5) * self.size.x;
                builder.at(vec3(x, 0.0, 0.0), 0).dome(
                    radius,
                    (radius * 0.7).min(2.0),
                    sides,
                    details.roof_colour,
                );
            }
        } else if detail == Detail::Near
            && building.kind != BuildingKind::Shed
            && half.min_element() > 2.2
        {
            roof_clutter(builder, building, half, key);
        }
        for side in (0..4).filter(|_| detail == Detail::Near) {
            let (mut frame, length_m) = builder.side(self.size, side);
            let end = length_m / 2.0;
            frame.floor(
                vec2(-end, 0.0),
                vec2(end - THICKNESS_M, THICKNESS_M),
                PARAPET_M,
                shade(details.wall_colour, 1.08),
            );
            frame.at(vec3(0.0, 0.0, THICKNESS_M), 2).panel(
                [-end, end],
                [0.0, PARAPET_M],
                0.0,
                details.wall_colour,
            );
        }
    }
}

/// Builds the four walls, and returns the size of their plan.
pub(super) fn walls(builder: &mut MeshBuilder, building: &Building, top_m: f32) -> Vec2 {
    let (size, wall) = (Vec2::from(building.size_m), building.details.wall_colour);
    builder.shell(
        vec3(-0.5 * size.x, -FOOTING_M, -0.5 * size.y),
        vec3(0.5 * size.x, top_m, 0.5 * size.y),
        [shade(wall, 0.8), wall],
    );
    size
}

/// A rug or fruit laid out to dry, a water jar, or a shade on poles.
fn roof_clutter(builder: &mut MeshBuilder, building: &Building, half: Vec2, key: Key) {
    let spot = |name: &str| key.named(name).unit() as f32 * 2.0 - 1.0;
    let mut here = builder.at(vec3(spot("x") * (half.x - 2.0), 0.0, spot("z") * (half.y - 2.0)), 0);
    let cloth = building.details.cloth_colour;
    match key.named("clutter").bits() % 6 {
        0 => here.floor(vec2(-1.3, -0.9), vec2(1.3, 0.9), 0.05, shade(cloth, 0.85)),
        1 => here.turn(
            &[
                (0.3, 0.0, [150, 96, 62]),
                (0.5, 0.5, [150, 96, 62]),
                (0.25, 1.0, [60, 44, 36]),
                (0.0, 1.0, TIMBER),
            ],
            7,
        ),
        2 => {
            for (x, z) in [(-1.4, -1.1), (1.4, -1.1), (1.4, 1.1), (-1.4, 1.1)] {
                here.beam(vec3(x, 0.0, z), vec3(x, 2.1, z), 0.09, TIMBER);
            }
            let shade_cloth = [
                vec3(1.6, 2.1, -1.3),
                vec3(-1.6, 2.1, -1.3),
                vec3(-1.6, 2.2, 1.3),
                vec3(1.6, 2.2, 1.3),
            ];
            here.sheet(&shade_cloth, [176, 150, 100], [140, 116, 76]);
        }
        _ => {}
    }
}

/// The ends of the roof's joists, which stick out of a loam wall.
fn joist_ends(builder: &mut MeshBuilder, length_m: f32, top_m: f32) {
    let count = (length_m / 1.3) as u32;
    for i in 0..count {
        let x = ((i as f32 + 0.5) / count as f32 - 0.5) * length_m;
        builder.ledge(
            vec3(x - 0.07, top_m - 0.2, -0.35),
            vec3(x + 0.07, top_m - 0.06, 0.0),
            TIMBER,
        );
    }
}

/// A gable or hip roof whose ridge runs along x, standing on y = 0. With a key it gets a chimney.
pub(super) fn pitched_roof(
    builder: &mut MeshBuilder,
    building: &Building,
    size: Vec2,
    detail: Detail,
    chimney: Option<Key>,
) {
    let (details, half) = (&building.details, size / 2.0);
    let rise = roof_rise_m(size.y);
    let hipped = building.roof == Roof::Hip;
    let ridge_end = if hipped { (half.x - 0.7 * half.y).max(0.0) } else { half.x + EAVES_M / 2.0 };
    let eaves = vec3(
        half.x + if hipped { EAVES_M } else { EAVES_M / 2.0 },
        0.1 - EAVES_M * rise / half.y,
        half.y + EAVES_M,
    );
    let ridge = vec3(ridge_end, rise + 0.1, 0.0);
    for quarters in [0, 2] {
        let mut side = builder.at(Vec3::ZERO, quarters);
        let (right, left) = (eaves * vec3(1.0, 1.0, -1.0), eaves * vec3(-1.0, 1.0, -1.0));
        slope(
            &mut side,
            [right, left, ridge.with_x(-ridge_end), ridge],
            details.roof_colour,
            detail,
        );
        if hipped {
            slope(&mut side, [eaves, right, ridge, ridge], details.roof_colour, detail);
            continue;
        }
        let (mut end, _) = side.side(size, 1);
        end.face(
            &[vec3(half.y, 0.0, 0.0), vec3(-half.y, 0.0, 0.0), vec3(0.0, rise, 0.0)],
            shade(details.wall_colour, 1.03),
        );
        if detail == Detail::Near {
            for foot in [-eaves.z, eaves.z] {
                end.beam(
                    vec3(foot, eaves.y - 0.08, -EAVES_M / 2.0),
                    vec3(0.0, rise, -EAVES_M / 2.0),
                    0.16,
                    TIMBER,
                );
            }
            if details.timbered {
                end.panel([-0.09, 0.09], [0.0, rise - 0.1], 0.025, TIMBER);
                end.panel(
                    [-half.y * 0.48, half.y * 0.48],
                    [rise * 0.45, rise * 0.45 + 0.16],
                    0.025,
                    TIMBER,
                );
            } else if rise > 2.2 {
                end.panel([-0.42, 0.42], [0.52, 1.48], 0.03, details.trim_colour);
                end.panel([-0.32, 0.32], [0.62, 1.38], 0.05, [52, 64, 78]);
            }
        }
    }
    let (Some(key), Detail::Near) = (chimney, detail) else { return };
    builder.beam(ridge.with_x(-ridge_end), ridge, 0.2, shade(details.roof_colour, 0.8));
    let x = (key.named("chimney").unit() as f32 * 1.4 - 0.7) * ridge_end;
    builder.block(vec3(x - 0.35, rise - 1.2, 0.3), vec3(x + 0.35, rise + 0.7, 0.9), [142, 92, 74]);
    builder.ledge(
        vec3(x - 0.43, rise + 0.7, 0.22),
        vec3(x + 0.43, rise + 0.82, 0.98),
        [104, 98, 92],
    );
    if rise > 2.8 && ridge_end > 2.0 && key.named("dormer").unit() < 0.6 {
        dormer(
            &mut builder.at(vec3(-x * 0.5, rise * 0.22, -half.y * 0.78), 0),
            building,
            half.y * 0.7,
        );
    }
}

/// One slope of a roof, from its two lower corners up. Near by, it is laid in courses.
fn slope(
    builder: &mut MeshBuilder,
    [right, left, top_left, top_right]: [Vec3; 4],
    colour: Colour,
    detail: Detail,
) {
    if detail == Detail::Far {
        return builder.face(&[right, left, top_left, top_right], shade(colour, 0.96));
    }
    let courses = (right.distance(top_right) / 0.8).ceil().clamp(1.0, 12.0);
    for course in 0..courses as u32 {
        let (low, high) = (course as f32 / courses, (course + 1) as f32 / courses);
        let corners = [
            right.lerp(top_right, low),
            left.lerp(top_left, low),
            left.lerp(top_left, high),
            right.lerp(top_right, high),
        ];
        builder.graded(&corners, |corner| shade(colour, if corner < 2 { 1.04 } else { 0.88 }));
    }
    let under = Vec3::NEG_Y * 0.14;
    builder.face(
        &[top_right + under, top_left + under, left + under, right + under],
        shade(TIMBER, 1.2),
    );
    builder.face(&[right + under, left + under, left, right], TIMBER);
}

/// A window in the roof, whose front stands at z = 0.
fn dormer(builder: &mut MeshBuilder, building: &Building, depth_m: f32) {
    let details = &building.details;
    builder.shell(vec3(-0.7, 0.0, 0.0), vec3(0.7, 1.25, depth_m * 0.8), [details.wall_colour; 2]);
    builder.panel([-0.45, 0.45], [0.3, 1.1], 0.03, [52, 64, 78]);
    builder.panel([-0.03, 0.03], [0.3, 1.1], 0.05, details.wall_colour);
    let lid = [
        vec3(0.9, 1.22, -0.25),
        vec3(-0.9, 1.22, -0.25),
        vec3(-0.9, 1.7, depth_m),
        vec3(0.9, 1.7, depth_m),
    ];
    builder.sheet(&lid, details.roof_colour, TIMBER);
}

/// Solid steps that climb along one end of the body, from the front to a landing at the back.
fn stairs(builder: &mut MeshBuilder, building: &Building, side: f32, height_m: f32) {
    const LANDING_M: f32 = 1.2;
    let (half, colour) =
        (Vec2::from(building.size_m) / 2.0, shade(building.details.wall_colour, 0.95));
    let (inner, outer) = (side * half.x, side * (half.x + STAIRS_WIDTH_M));
    let steps = (height_m / 0.3) as u32;
    let tread_m = ((2.0 * half.y - LANDING_M) / steps as f32).min(0.4);
    for step in 0..steps {
        let back = half.y - LANDING_M - (steps - 1 - step) as f32 * tread_m;
        let far = if step + 1 == steps { half.y } else { back };
        let top = height_m * (step + 1) as f32 / steps as f32;
        builder.block(vec3(inner, -1.0, back - tread_m), vec3(outer, top, far), colour);
    }
    if matches!(building.roof, Roof::Gable | Roof::Hip) {
        let mut landing =
            builder.at(vec3(inner, height_m, half.y - 0.7), if side > 0.0 { 1 } else { 3 });
        landing.panel([-0.5, 0.5], [0.0, 2.1], 0.09, building.details.trim_colour);
    }
}
