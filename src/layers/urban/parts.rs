//! What a finished town is made of. Outlines are open rings: the last point joins the first.

use std::sync::Arc;

use crate::grid::plane::{Rectangle, Segment, Xy, flat, heading};
use crate::world::model::OwnModel;
use crate::world::{Border, Point, Roof, Tower, Zone};

/// Floor to floor, in every building.
pub(crate) const STOREY_M: f32 = 3.0;
/// The height of a shed's walls.
pub(crate) const SHED_M: f32 = 2.3;
/// How far walls stand above a flat roof.
pub(crate) const PARAPET_M: f32 = 0.5;
/// How far outside stairs stand out from their wall.
pub(crate) const STAIRS_WIDTH_M: f32 = 1.1;

/// From eaves to ridge, for a pitched roof of this span.
pub(crate) fn roof_rise_m(span_m: f32) -> f32 {
    (0.45 * span_m).min(6.0)
}

/// A part of one zone of a town, with a street pattern of its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct District {
    /// The town's id.
    pub town: u32,
    /// The zone that it belongs to.
    pub zone: Zone,
    /// Its border.
    pub outline: Vec<Point>,
}

/// A plot of land on a street.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lot {
    /// The town's id.
    pub town: u32,
    /// The zone of its district.
    pub zone: Zone,
    /// Its border, always convex.
    pub outline: Vec<Point>,
    /// Whether it is the market square.
    pub square: bool,
    /// The colour of its open ground, in sRGB.
    pub colour: [u8; 3],
}

/// Tilled land or pasture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FarmField {
    /// The town's id.
    pub town: u32,
    /// Its border, always convex.
    pub outline: Vec<Point>,
    /// The direction of the furrows, clockwise from east.
    pub furrow_radians: f64,
    /// The crop's colour in the world's season, in sRGB.
    pub colour: [u8; 3],
}

/// A compound wall, hedge or fence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// Its foot: metres east, metres south, and the height of the ground.
    pub points: Vec<[f64; 3]>,
    /// What it is made as.
    pub kind: Border,
    /// Above the ground.
    pub height_m: f32,
    /// In sRGB.
    pub colour: [u8; 3],
    /// Whether its ends are the two sides of a gate.
    pub gated: bool,
    pub(crate) is_round_field: bool,
}

/// A made surface of a factory or an airfield. Later ones lie over earlier ones.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Paving {
    /// What it is for.
    pub kind: PavingKind,
    /// Its four corners.
    pub outline: Vec<Point>,
    /// In sRGB.
    pub colour: [u8; 3],
}

/// What a [`Paving`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PavingKind {
    /// The mown grounds of an airfield.
    Grass,
    /// A factory's yard.
    Yard,
    /// Where aircraft park.
    Apron,
    /// Between the apron and the runway.
    Taxiway,
    /// Where aircraft land.
    Runway,
    /// Paint on another paving.
    Marking,
}

impl PavingKind {
    /// The name used in exported files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Grass => "grass",
            Self::Yard => "yard",
            Self::Apron => "apron",
            Self::Taxiway => "taxiway",
            Self::Runway => "runway",
            Self::Marking => "marking",
        }
    }
}

/// What a building is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildingKind {
    /// A dwelling.
    House,
    /// A dwelling over a shop front with an awning.
    Shop,
    /// An outbuilding.
    Shed,
    /// The mosque or church on the square.
    Hall,
    /// The town's tower.
    Tower(Tower),
    /// A market stall.
    Stall,
    /// A farm's great outbuilding.
    Barn,
    /// An industrial hall.
    Factory,
    /// A factory's stack.
    Chimney,
    /// For fuel or grain.
    Tank,
    /// For aircraft.
    Hangar,
    /// An airfield's tower.
    ControlTower,
}

impl BuildingKind {
    /// The name used in exported files.
    pub fn name(self) -> &'static str {
        match self {
            BuildingKind::House => "house",
            BuildingKind::Shop => "shop",
            BuildingKind::Shed => "shed",
            BuildingKind::Hall => "hall",
            BuildingKind::Tower(_) => "tower",
            BuildingKind::Stall => "stall",
            BuildingKind::Barn => "barn",
            BuildingKind::Factory => "factory",
            BuildingKind::Chimney => "chimney",
            BuildingKind::Tank => "tank",
            BuildingKind::Hangar => "hangar",
            BuildingKind::ControlTower => "control_tower",
        }
    }
}

/// A building: a main body, perhaps with a wing behind it and stairs beside it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Building {
    /// The middle of the main body.
    pub at: Point,
    /// Clockwise on the map. At 0 the width runs east and the door faces north.
    pub turn_degrees: f32,
    /// Width and depth of the main body.
    pub size_m: [f32; 2],
    /// The outline of body and wing together.
    pub footprint: Vec<Point>,
    /// The height of the levelled ground.
    pub floor_m: f32,
    /// From the floor to the highest point.
    pub height_m: f32,
    /// Storeys of the main body.
    pub storeys: u8,
    /// What it is for.
    pub kind: BuildingKind,
    /// The shape of its roof.
    pub roof: Roof,
    /// The zone whose template it follows.
    pub zone: Zone,
    /// The name of its town style.
    pub style: String,
    /// The id of the town that it grew in, if it did.
    pub town: Option<u32>,
    /// The id of its declaration, if the designer placed it.
    pub placed: Option<u32>,
    pub(crate) details: Details,
}

/// What only the model of a building needs.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Details {
    pub wall_colour: [u8; 3],
    pub roof_colour: [u8; 3],
    /// Doors and shutters.
    pub trim_colour: [u8; 3],
    /// Awnings.
    pub cloth_colour: [u8; 3],
    pub wing: Option<Wing>,
    /// The side, -1 or 1 along the width, that has outside stairs.
    pub stairs: Option<f32>,
    /// The top storey covers only part of the body, and leaves a terrace.
    pub smaller_top: bool,
    pub timbered: bool,
    /// A flat roof carries a row of small domes.
    pub domed: bool,
    /// Chooses the smallest things, such as which windows are shuttered.
    pub variant: u64,
    /// The user's own, which takes the place of all the above.
    pub model: Option<Arc<OwnModel>>,
}

/// A part that runs back from one end of the body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wing {
    /// The end that it is flush with: -1 or 1 along the width.
    pub side: f32,
    /// Width, and depth behind the body.
    pub size_m: [f32; 2],
    pub storeys: u8,
}

impl Building {
    /// The main body. Its depth runs away from the door.
    pub(crate) fn body(&self) -> Rectangle {
        Rectangle {
            centre: self.at.into(),
            across: heading(f64::from(self.turn_degrees).to_radians()),
            size: Xy::from(self.size_m.map(f64::from)),
        }
    }

    /// The wing, if there is one.
    pub(crate) fn wing(&self) -> Option<Rectangle> {
        let (body, wing) = (self.body(), self.details.wing?);
        let size = Xy::from(wing.size_m.map(f64::from));
        let offset = Xy::new(f64::from(wing.side) * (body.size.x - size.x), body.size.y + size.y);
        Some(Rectangle { centre: body.place(offset / 2.0), size, ..body })
    }
}

impl Wall {
    /// Each straight piece.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = Segment> + '_ {
        self.points.windows(2).map(|pair| Segment(flat(pair[0]), flat(pair[1])))
    }

    /// Half its thickness at the foot.
    pub(crate) fn half_width_m(&self) -> f64 {
        match self.kind {
            Border::Wall => 0.28,
            Border::Hedge => 0.4 + 0.25 * f64::from(self.height_m - 1.0).max(0.0),
            Border::Fence => 0.08,
        }
    }
}
