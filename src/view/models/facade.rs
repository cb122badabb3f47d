//! What is on a building's walls: windows, doors, shop fronts, balconies and timber frames.

use glam::vec3;

use super::builder::{Colour, MeshBuilder, shade};
use crate::grid::Key;
use crate::layers::urban::STOREY_M;
use crate::layers::{Building, BuildingKind};
use crate::world::{Roof, Zone};

pub(super) const TIMBER: Colour = [84, 60, 42];
pub(super) const OPENING: Colour = [34, 30, 30];
const GLASS: Colour = [52, 64, 78];
const PAINT: Colour = [238, 234, 224];
const CANVAS: Colour = [232, 224, 204];
/// Fruit, grain and spice on a counter.
const GOODS: [Colour; 5] =
    [[196, 62, 40], [226, 160, 44], [104, 146, 56], [206, 184, 126], [128, 60, 84]];
/// The width of wall that takes one window.
const BAY_M: f32 = 2.9;

/// One wall of one part of a building.
pub(super) struct Facade<'a> {
    pub building: &'a Building,
    pub length_m: f32,
    /// The storeys that it has, counted from 0.
    pub storeys: std::ops::Range<u8>,
    /// Whether its lowest storey has a door.
    pub door: bool,
    /// Whether it faces the street.
    pub front: bool,
    pub key: Key,
}

impl Facade<'_> {
    /// Adds everything on the wall.
    pub fn build(&self, builder: &mut MeshBuilder) {
        let bays = (self.length_m / BAY_M).floor().max(1.0);
        let bay_m = self.length_m / bays;
        let door_bay = (self.key.named("door").unit() as f32 * bays).floor();
        let pitched = matches!(self.building.roof, Roof::Gable | Roof::Hip);
        for storey in self.storeys.clone() {
            let mut level = builder.at(vec3(0.0, f32::from(storey) * STOREY_M, 0.0), 0);
            if self.building.details.timbered && (storey > 0 || self.building.storeys == 1) {
                self.frame(&mut level, bays as u32, bay_m);
            }
            for bay in 0..bays as u32 {
                let key = self.key.at(storey.into(), bay.into());
                let mut here =
                    level.at(vec3((bay as f32 + 0.5) * bay_m - self.length_m / 2.0, 0.0, 0.0), 0);
                let shop = self.front && self.building.kind == BuildingKind::Shop;
                let above_door = self.front && bay as f32 == door_bay;
                if self.door && storey == self.storeys.start && bay as f32 == door_bay {
                    self.doorway(&mut here, pitched);
                } else if shop && storey == 0 {
                    self.shop_front(&mut here, bay_m, key);
                } else if above_door && storey == 1 && !pitched && key.unit() < 0.55 {
                    self.balcony(&mut here);
                } else if key.unit() < self.window_share(storey, pitched) {
                    self.window(&mut here, pitched, key.with(1));
                }
            }
        }
    }

    fn window_share(&self, storey: u8, pitched: bool) -> f64 {
        match (self.building.kind, self.front) {
            (BuildingKind::Shed, _) => 0.15,
            (_, true) if pitched || storey > 0 => 1.0,
            (_, true) => 0.75,
            _ if pitched => 0.6,
            _ => 0.45,
        }
    }

    fn window(&self, builder: &mut MeshBuilder, glazed: bool, key: Key) {
        let details = &self.building.details;
        let grand = self.building.zone == Zone::Centre;
        let (half, tall) = if grand || glazed { (0.46, [1.0, 2.35]) } else { (0.38, [1.3, 2.2]) };
        if !glazed && grand && details.variant.is_multiple_of(2) {
            builder.arch(
                [-half - 0.16, half + 0.16],
                [tall[0] - 0.1, tall[1] + 0.3],
                0.03,
                shade(details.wall_colour, 1.12),
            );
            builder.arch([-half, half], [tall[0], tall[1] + 0.14], 0.05, OPENING);
            builder.panel([-half, half], [tall[0], tall[0] + 0.45], 0.07, details.trim_colour);
            return;
        }
        let frame = if glazed { PAINT } else { details.trim_colour };
        builder.panel([-half - 0.09, half + 0.09], [tall[0] - 0.09, tall[1] + 0.09], 0.04, frame);
        builder.panel([-half, half], tall, 0.055, if glazed { GLASS } else { OPENING });
        builder.panel([-0.03, 0.03], tall, 0.07, frame);
        if !self.front {
            return;
        }
        builder.panel([-half, half], [tall[1] - 0.45, tall[1] - 0.4], 0.07, frame);
        if glazed {
            let flowers = key.unit() < 0.35;
            let (colour, depth) =
                if flowers { (TIMBER, 0.22) } else { (shade(details.wall_colour, 0.85), 0.1) };
            builder.ledge(
                vec3(-half - 0.1, tall[0] - 0.09 - depth, -depth),
                vec3(half + 0.1, tall[0] - 0.09, 0.0),
                colour,
            );
            if flowers {
                builder.block(
                    vec3(-half, tall[0] - 0.09, -0.2),
                    vec3(half, tall[0] + 0.06, -0.07),
                    [190, 52, 58],
                );
            }
        } else {
            builder.ledge(
                vec3(-half - 0.3, tall[1] + 0.09, -0.1),
                vec3(half + 0.3, tall[1] + 0.23, 0.0),
                TIMBER,
            );
        }
        if !details.timbered && (details.variant / 2).is_multiple_of(2) {
            for side in [-1.0, 1.0] {
                let middle = side * (1.5 * half + 0.1);
                builder.panel(
                    [middle - half / 2.0, middle + half / 2.0],
                    tall,
                    0.06,
                    details.trim_colour,
                );
            }
        }
    }

    fn doorway(&self, builder: &mut MeshBuilder, pitched: bool) {
        let details = &self.building.details;
        if self.building.kind == BuildingKind::Shed {
            builder.panel([-0.7, 0.7], [0.0, 1.9], 0.04, shade(TIMBER, 0.8));
            return;
        }
        if pitched {
            builder.panel([-0.68, 0.68], [0.0, 2.3], 0.04, PAINT);
            builder.panel([-0.54, 0.54], [0.0, 2.16], 0.06, details.trim_colour);
            builder.panel([-0.3, 0.3], [1.45, 1.95], 0.075, GLASS);
            let hood = [
                vec3(0.95, 2.4, -0.65),
                vec3(-0.95, 2.4, -0.65),
                vec3(-0.95, 2.8, 0.0),
                vec3(0.95, 2.8, 0.0),
            ];
            builder.sheet(&hood, details.roof_colour, TIMBER);
        } else {
            builder.arch([-0.88, 0.88], [0.0, 2.62], 0.04, shade(details.wall_colour, 1.14));
            builder.arch([-0.66, 0.66], [0.0, 2.38], 0.06, details.trim_colour);
            builder.panel([-0.02, 0.02], [0.0, 2.35], 0.075, shade(details.trim_colour, 0.5));
        }
        builder.block(
            vec3(-0.8, -1.0, -0.45),
            vec3(0.8, 0.12, 0.0),
            shade(details.wall_colour, 0.72),
        );
    }

    fn shop_front(&self, builder: &mut MeshBuilder, bay_m: f32, key: Key) {
        let half = bay_m / 2.0 - 0.3;
        builder.panel(
            [-half - 0.1, half + 0.1],
            [0.0, 2.45],
            0.04,
            self.building.details.trim_colour,
        );
        builder.panel([-half, half], [0.1, 2.33], 0.06, OPENING);
        counter(&mut builder.at(vec3(0.0, 0.0, -0.3), 0), half, 0.3, key);
        let awning =
            Awning { half_width_m: bay_m / 2.0 - 0.08, reach_m: 1.35, heights_m: [2.3, 2.85] };
        awning.hang(builder, self.building);
    }

    fn balcony(&self, builder: &mut MeshBuilder) {
        let trim = self.building.details.trim_colour;
        builder.panel([-0.6, 0.6], [0.1, 2.35], 0.04, trim);
        builder.panel([-0.48, 0.48], [0.1, 2.23], 0.06, OPENING);
        builder.ledge(vec3(-1.2, -0.05, -0.85), vec3(1.2, 0.1, 0.0), TIMBER);
        let rail = [
            vec3(-1.15, 1.0, 0.0),
            vec3(-1.15, 1.0, -0.8),
            vec3(1.15, 1.0, -0.8),
            vec3(1.15, 1.0, 0.0),
        ];
        rail.windows(2).for_each(|pair| builder.beam(pair[0], pair[1], 0.08, trim));
        for post in 0..8 {
            let top = rail[1].lerp(rail[2], post as f32 / 7.0);
            builder.beam(top.with_y(0.1), top, 0.06, trim);
        }
    }

    fn frame(&self, builder: &mut MeshBuilder, bays: u32, bay_m: f32) {
        let half = self.length_m / 2.0;
        for rail in [[0.0, 0.2], [0.78, 0.9], [STOREY_M - 0.18, STOREY_M]] {
            builder.panel([-half, half], rail, 0.025, TIMBER);
        }
        for post in 0..=bays {
            let x = (post as f32 * bay_m - half).clamp(0.1 - half, half - 0.1);
            builder.panel([x - 0.1, x + 0.1], [0.0, STOREY_M], 0.025, TIMBER);
            // Braces lean on the corner posts, and on every other one between.
            for lean in [-1.0, 1.0]
                .into_iter()
                .filter(|lean| (x + lean).abs() < half && (post % 2 == 0 || post == bays))
            {
                let (foot, head) = (x + lean * 0.75, x + lean * 0.1);
                let brace = [
                    (foot + 0.08, 0.2),
                    (foot - 0.08, 0.2),
                    (head - 0.08, 2.6),
                    (head + 0.08, 2.6),
                ];
                builder.face(&brace.map(|(x, y)| vec3(x, y, -0.025)), TIMBER);
            }
        }
    }
}

/// Cloth that slopes down from z = 0 toward -z.
pub(super) struct Awning {
    pub half_width_m: f32,
    pub reach_m: f32,
    /// At the hem and at the top.
    pub heights_m: [f32; 2],
}

impl Awning {
    /// Hangs it in the building's cloth, plain or striped.
    pub fn hang(&self, builder: &mut MeshBuilder, building: &Building) {
        let stripes = if building.details.variant.is_multiple_of(3) { 1 } else { 5 };
        let ([hem, top], z) = (self.heights_m, -self.reach_m);
        for stripe in 0..stripes {
            let [left, right] = [stripe, stripe + 1]
                .map(|edge| self.half_width_m * (2.0 * edge as f32 / stripes as f32 - 1.0));
            let colour = if stripe % 2 == 0 { building.details.cloth_colour } else { CANVAS };
            builder.sheet(
                &[
                    vec3(right, hem, z),
                    vec3(left, hem, z),
                    vec3(left, top, 0.0),
                    vec3(right, top, 0.0),
                ],
                colour,
                colour,
            );
            builder.panel([left, right], [hem - 0.18, hem], self.reach_m, colour);
        }
    }
}

/// A table heaped with goods.
pub(super) fn counter(builder: &mut MeshBuilder, half_width_m: f32, half_depth_m: f32, key: Key) {
    builder.block(
        vec3(-half_width_m, -0.5, -half_depth_m),
        vec3(half_width_m, 0.75, half_depth_m),
        shade(TIMBER, 1.45),
    );
    for heap in 0..3 {
        let colour = GOODS[key.with(heap).bits() as usize % GOODS.len()];
        let x = (heap as f32 - 1.0) * half_width_m * 0.64;
        let radius = (half_width_m * 0.3).min(half_depth_m * 1.1);
        builder
            .at(vec3(x, 0.75, 0.0), 0)
            .turn(&[(radius, 0.0, colour), (radius * 0.6, 0.2, colour), (0.0, 0.28, colour)], 6);
    }
}
