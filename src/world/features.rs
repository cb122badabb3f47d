//! The things drawn over the paint.
//!
//! Each has an `id` that is unique among its kind and keys its randomness, so that editing one
//! feature leaves the others as they were. Constructors leave it at 0, which means "not yet given";
//! [`World::add`](super::World::add) gives it.

use serde::{Deserialize, Serialize};

pub use super::goal::{Goal, GoalKind};
use super::limits::{UNIT, within};
pub use super::lock::Lock;
pub use super::settlement::{Airfield, Factory, Link, Town};
pub use super::stamp::{Stamp, StampHeights};
pub use super::strokes::{Clearing, Coat, Sculpt, SculptKind, Weathering};
use super::validate::Validate;
use super::{Border, Point, World, array};
use crate::grid::plane::line;
use crate::{Error, Result};

/// Hands the table of feature kinds to a macro. `World`'s lists, the file's tables, `Feature`,
/// `FeatureKind` and all editing are written from it.
///
/// A row has the variant and its type; the list in `World`; the key in a file, and the file version that
/// brought it; the most that a world may hold; the `Shape`, and the field with its points; the list's description.
macro_rules! with_feature_kinds {
    ($write:ident) => {
        $write! {
            Ridge(Ridge) in ridges, key ridge since 1, limit 1000, Line(points), "Drawn ridges.";
            River(River) in rivers, key river since 1, limit 1000, Line(points), "Drawn rivers.";
            Lake(Lake) in lakes, key lake since 1, limit 1000, Outline(outline), "Drawn lakes.";
            Forest(Forest) in forests, key forest since 1, limit 1000, Outline(outline), "Drawn forests.";
            Road(Road) in roads, key road since 1, limit 1000, Line(points), "Drawn roads.";
            Town(Town) in towns, key town since 1, limit 200, Place(), "Towns.";
            Link(Link) in links, key link since 1, limit 1000, Nowhere(), "Pairs of towns to connect by road.";
            Sculpt(Sculpt) in sculpts, key sculpt since 1, limit 10_000, Stroke(points), "Brush strokes on the ground, applied in order.";
            Plant(PlacedPlant) in plants, key plant since 1, limit 100_000, Place(at), "Plants put down by hand.";
            Clearing(Clearing) in clearings, key clearing since 1, limit 10_000, Stroke(points), "Ground kept free of plants.";
            Building(PlacedBuilding) in buildings, key building since 1, limit 20_000, Place(at), "Buildings put down by hand.";
            Demolition(Demolition) in demolitions, key demolition since 1, limit 20_000, Place(at), "Generated buildings removed by hand.";
            Wall(PlacedWall) in walls, key wall since 2, limit 2000, Line(points), "Drawn walls, hedges and fences.";
            Stamp(Stamp) in stamps, key stamp since 2, limit 100, Place(centre), "Shapes pressed onto the land, in order.";
            Weathering(Weathering) in weatherings, key weathering since 2, limit 2000, Stroke(points), "Brush strokes that set how deeply the land is worn.";
            Coat(Coat) in coats, key coat since 2, limit 10_000, Stroke(points), "Brush strokes of a material, the last on top.";
            Drain(Drain) in drains, key drain since 2, limit 1000, Place(at), "Natural lakes and streams removed by hand.";
            Lock(Lock) in locks, key lock since 2, limit 8, Outline(outline), "Areas in which nothing changes.";
            Factory(Factory) in factories, key factory since 2, limit 200, Place(centre), "Factories, each in its yard.";
            Airfield(Airfield) in airfields, key airfield since 2, limit 50, Line(runway), "Airfields.";
            Goal(Goal) in goals, key goal since 2, limit 100, Stroke(points), "What must hold for the world to be played in.";
        }
    };
}
pub(super) use with_feature_kinds;

/// The values of keys that a file leaves out. Saved land depends on them, so they never change.
pub(super) mod usual {
    pub(crate) fn is_one(value: &f32) -> bool {
        *value == 1.0
    }

    pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
        *value == T::default()
    }
    macro_rules! values {
        ($($key:ident: $type:ty = $value:expr;)*) => { $(pub(crate) fn $key() -> $type { $value })* };
    }

    values! {
        one: f32 = 1.0;
        softness: f32 = 0.5;
        ridge_height_m: f32 = 300.0;
        river_width_m: f32 = 30.0;
        lake_depth_m: f32 = 12.0;
        forest_density: f32 = 0.85;
        road_width_m: f32 = 8.0;
        road_grade: f32 = 0.12;
        town_diameter_m: f64 = 800.0;
        style: String = "village".into();
        brush_radius_m: f64 = 150.0;
        sculpt_height_m: f32 = 30.0;
        building_size_m: [f32; 2] = [12.0, 8.0];
        storeys: u8 = 2;
        wall_kind: super::Border = super::Border::Wall;
        wall_height_m: f32 = 1.8;
    }
}

/// A mountain ridge along a line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Ridge {
    /// Unique among ridges.
    #[serde(default)]
    pub id: u32,
    /// The crest.
    #[serde(deserialize_with = "array::many")]
    pub points: Vec<Point>,
    /// How far it stands above the land around it.
    #[serde(default = "usual::ridge_height_m")]
    pub height_m: f32,
    /// From foot to foot; in proportion to the height if absent.
    pub width_m: Option<f32>,
}

impl Ridge {
    const WIDTH_PER_HEIGHT: f64 = 4.2;

    /// A ridge of the usual height.
    pub fn new(points: Vec<Point>) -> Self {
        Self { id: 0, points, height_m: usual::ridge_height_m(), width_m: None }
    }

    /// The width that it has when `width_m` is absent.
    pub(crate) fn usual_width_m(&self) -> f32 {
        (Self::WIDTH_PER_HEIGHT * f64::from(self.height_m)) as f32
    }

    /// From foot to foot. The usual width is taken unrounded, so that writing it out moves no ground.
    pub(crate) fn span_m(&self) -> f64 {
        let given_m = self.width_m.filter(|&width_m| width_m != self.usual_width_m());
        given_m.map_or(Self::WIDTH_PER_HEIGHT * f64::from(self.height_m), f64::from)
    }
}

impl Validate for Ridge {
    fn validate(&self, _: &World) -> Result<()> {
        within("height_m", self.height_m, 0.0..=10_000.0)?;
        self.width_m.map_or(Ok(()), |width_m| within("width_m", width_m, 10.0..=100_000.0))
    }
}

/// A river that follows the valley near a line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct River {
    /// Unique among rivers.
    #[serde(default)]
    pub id: u32,
    /// The line drawn, from source to mouth.
    #[serde(deserialize_with = "array::many")]
    pub points: Vec<Point>,
    /// From bank to bank.
    #[serde(default = "usual::river_width_m")]
    pub width_m: f32,
    /// How far it spreads over each bank in spring. The first edition ignores it.
    #[serde(default, skip_serializing_if = "usual::is_default")]
    pub flood_m: f32,
    /// Whether its bed is dry in summer. The first edition ignores it.
    #[serde(default, skip_serializing_if = "usual::is_default")]
    pub dries_in_summer: bool,
    /// In the middle of its bed; in proportion to its width if absent. The first edition ignores this and all below.
    pub depth_m: Option<f32>,
    /// How far it meanders: 0 is not at all, and 1 as usual.
    #[serde(default = "usual::one", skip_serializing_if = "usual::is_one")]
    pub winding: f32,
    /// The width of its valley's floor; as the land has room for if absent.
    pub valley_m: Option<f32>,
    /// How closely it keeps to the line: at 0 it seeks the lowest ground near it, and at 1 none.
    #[serde(default, skip_serializing_if = "usual::is_default")]
    pub follows: f32,
}

impl River {
    /// A river of the usual width.
    pub fn new(points: Vec<Point>) -> Self {
        Self {
            id: 0,
            points,
            width_m: usual::river_width_m(),
            flood_m: 0.0,
            dries_in_summer: false,
            depth_m: None,
            winding: 1.0,
            valley_m: None,
            follows: 0.0,
        }
    }

    /// Whether the first release could read it.
    pub(super) fn fits_first_version(&self) -> bool {
        *self == Self { id: self.id, width_m: self.width_m, ..Self::new(self.points.clone()) }
    }
}

impl Validate for River {
    fn validate(&self, _: &World) -> Result<()> {
        within("depth_m", self.depth_m.unwrap_or(1.0), 0.2..=100.0)?;
        within("winding", self.winding, 0.0..=2.0)?;
        within("valley_m", self.valley_m.unwrap_or(1.0), 1.0..=5000.0)?;
        within("follows", self.follows, UNIT)?;
        within("flood_m", self.flood_m, 0.0..=1000.0)?;
        within("width_m", self.width_m, 1.0..=2000.0)
    }
}

/// A level lake within an outline.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lake {
    /// Unique among lakes.
    #[serde(default)]
    pub id: u32,
    /// The shore; the last point joins the first.
    #[serde(deserialize_with = "array::many")]
    pub outline: Vec<Point>,
    /// At the deepest place.
    #[serde(default = "usual::lake_depth_m")]
    pub depth_m: f32,
    /// The surface of a measured lake. The ground is then left as it is, and `depth_m` is ignored:
    /// water stands wherever the ground within the outline is lower.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level_m: Option<f32>,
}

impl Lake {
    /// A lake of the usual depth.
    pub fn new(outline: Vec<Point>) -> Self {
        Self { id: 0, outline, depth_m: usual::lake_depth_m(), level_m: None }
    }
}

impl Validate for Lake {
    fn validate(&self, _: &World) -> Result<()> {
        self.level_m.map_or(Ok(()), |level_m| within("level_m", level_m, 0.0..=30_000.0))?;
        within("depth_m", self.depth_m, 0.5..=2000.0)
    }
}

/// Woodland within an outline.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Forest {
    /// Unique among forests.
    #[serde(default)]
    pub id: u32,
    /// The edge; the last point joins the first.
    #[serde(deserialize_with = "array::many")]
    pub outline: Vec<Point>,
    /// From 0, bare, to 1, a closed canopy.
    #[serde(default = "usual::forest_density")]
    pub density: f32,
    /// The species that grow here; whatever suits the ground if empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub species: Vec<String>,
}

impl Forest {
    /// A dense forest of whatever suits the ground.
    pub fn new(outline: Vec<Point>) -> Self {
        Self { id: 0, outline, density: usual::forest_density(), species: Vec::new() }
    }
}

impl Validate for Forest {
    fn validate(&self, world: &World) -> Result<()> {
        within("density", self.density, UNIT)?;
        self.species.iter().try_for_each(|name| world.validate_species(name))
    }
}

/// A primary road near a line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Road {
    /// Unique among roads.
    #[serde(default)]
    pub id: u32,
    /// The line drawn.
    #[serde(deserialize_with = "array::many")]
    pub points: Vec<Point>,
    /// Of the carriageway.
    #[serde(default = "usual::road_width_m")]
    pub width_m: f32,
    /// The steepest rise over run; 0.12 is 12%.
    #[serde(default = "usual::road_grade")]
    pub max_grade: f32,
}

impl Road {
    /// A two-lane road no steeper than 12%.
    pub fn new(points: Vec<Point>) -> Self {
        Self { id: 0, points, width_m: usual::road_width_m(), max_grade: usual::road_grade() }
    }
}

impl Validate for Road {
    fn validate(&self, _: &World) -> Result<()> {
        within("width_m", self.width_m, 2.0..=60.0)?;
        within("max_grade", self.max_grade, 0.01..=1.0)
    }
}

/// One plant put down by hand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PlacedPlant {
    /// Unique among placed plants.
    #[serde(default)]
    pub id: u32,
    /// Where it stands.
    #[serde(deserialize_with = "array::one")]
    pub at: Point,
    /// The name of a built-in species, or of one of the world's own.
    pub species: String,
    /// Full grown if absent.
    pub height_m: Option<f32>,
}

impl PlacedPlant {
    /// A full-grown plant.
    pub fn new(species: impl Into<String>, at: Point) -> Self {
        Self { id: 0, at, species: species.into(), height_m: None }
    }
}

impl Validate for PlacedPlant {
    fn validate(&self, world: &World) -> Result<()> {
        self.height_m.map_or(Ok(()), |height_m| within("height_m", height_m, 0.1..=200.0))?;
        world.validate_species(&self.species)
    }
}

/// One building put down by hand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PlacedBuilding {
    /// Unique among placed buildings.
    #[serde(default)]
    pub id: u32,
    /// The middle of its footprint.
    #[serde(deserialize_with = "array::one")]
    pub at: Point,
    /// Clockwise on the map; at 0 its width runs east.
    #[serde(default)]
    pub turn_degrees: f32,
    /// Width and depth.
    #[serde(default = "usual::building_size_m", deserialize_with = "array::one")]
    pub size_m: [f32; 2],
    /// Floors, the ground floor included.
    #[serde(default = "usual::storeys")]
    pub storeys: u8,
    /// The name of a built-in style, or of one of the world's own.
    #[serde(default = "usual::style")]
    pub style: String,
}

impl PlacedBuilding {
    /// A two-storey village house.
    pub fn new(at: Point) -> Self {
        Self {
            id: 0,
            at,
            turn_degrees: 0.0,
            size_m: usual::building_size_m(),
            storeys: usual::storeys(),
            style: usual::style(),
        }
    }
}

impl Validate for PlacedBuilding {
    fn validate(&self, world: &World) -> Result<()> {
        within("turn_degrees", self.turn_degrees, -360.0..=360.0)?;
        self.size_m.iter().try_for_each(|&side_m| within("size_m", side_m, 2.0..=300.0))?;
        within("storeys", self.storeys, 1..=100)?;
        world.validate_style(&self.style)
    }
}

/// Removes the generated building that stands at a place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Demolition {
    /// Unique among demolitions.
    #[serde(default)]
    pub id: u32,
    /// A place within the building's footprint.
    #[serde(deserialize_with = "array::one")]
    pub at: Point,
}

impl Demolition {
    /// Removes whatever building is generated at `at`.
    pub fn new(at: Point) -> Self {
        Self { id: 0, at }
    }
}

impl Validate for Demolition {
    fn validate(&self, _: &World) -> Result<()> {
        Ok(())
    }
}

/// Removes the natural lake that lies at a place, or the natural stream that runs there with all that flows into it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Drain {
    /// Unique among drains.
    #[serde(default)]
    pub id: u32,
    /// A place in the lake, or within 30 m of the stream.
    #[serde(deserialize_with = "array::one")]
    pub at: Point,
}

impl Drain {
    /// Removes whatever water arises by itself at `at`.
    pub fn new(at: Point) -> Self {
        Self { id: 0, at }
    }
}

impl Validate for Drain {
    fn validate(&self, world: &World) -> Result<()> {
        world.needs_second_edition()
    }
}

/// A wall, hedge or fence along a line. It leaves a gap at every road, water and building.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PlacedWall {
    /// Unique among walls.
    #[serde(default)]
    pub id: u32,
    /// Its corners.
    #[serde(deserialize_with = "array::many")]
    pub points: Vec<Point>,
    /// What it is made as.
    #[serde(default = "usual::wall_kind")]
    pub kind: Border,
    /// Above the ground.
    #[serde(default = "usual::wall_height_m")]
    pub height_m: f32,
}

impl PlacedWall {
    /// A stone wall of about a person's height.
    pub fn new(points: Vec<Point>) -> Self {
        Self { id: 0, points, kind: usual::wall_kind(), height_m: usual::wall_height_m() }
    }
}

impl Validate for PlacedWall {
    fn validate(&self, _: &World) -> Result<()> {
        const LONGEST_M: f64 = 20_000.0;
        let length_m = line::length(&self.points);
        if length_m > LONGEST_M {
            return Err(Error::invalid(format!(
                "it is {length_m:.0} m long, and the limit is {LONGEST_M} m. Draw it in parts"
            )));
        }
        within("height_m", self.height_m, 0.3..=8.0)
    }
}
