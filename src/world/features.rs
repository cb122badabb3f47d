//! The things drawn over the paint.
//!
//! Each has an `id` that is unique among its kind and keys its randomness, so that editing one
//! feature leaves the others as they were. Constructors leave it at 0, which means "not yet given";
//! [`World::add`](super::World::add) gives it.

use serde::{Deserialize, Serialize};

use super::{Point, array};
use crate::support::suggest;
use crate::{Error, Result};

/// The values of keys that a file leaves out.
mod usual {
    pub(super) fn ridge_height_m() -> f32 {
        300.0
    }
    pub(super) fn river_width_m() -> f32 {
        30.0
    }
    pub(super) fn lake_depth_m() -> f32 {
        12.0
    }
    pub(super) fn forest_density() -> f32 {
        0.85
    }
    pub(super) fn road_width_m() -> f32 {
        8.0
    }
    pub(super) fn road_grade() -> f32 {
        0.12
    }
    pub(super) fn town_diameter_m() -> f64 {
        800.0
    }
    pub(super) fn style() -> String {
        "village".into()
    }
    pub(super) fn brush_radius_m() -> f64 {
        150.0
    }
    pub(super) fn sculpt_height_m() -> f32 {
        30.0
    }
    pub(super) fn building_size_m() -> [f32; 2] {
        [12.0, 8.0]
    }
    pub(super) fn storeys() -> u8 {
        2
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
    /// A ridge of the usual height.
    pub fn new(points: Vec<Point>) -> Self {
        Self { id: 0, points, height_m: usual::ridge_height_m(), width_m: None }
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
}

impl River {
    /// A river of the usual width.
    pub fn new(points: Vec<Point>) -> Self {
        Self { id: 0, points, width_m: usual::river_width_m() }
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
}

impl Lake {
    /// A lake of the usual depth.
    pub fn new(outline: Vec<Point>) -> Self {
        Self { id: 0, outline, depth_m: usual::lake_depth_m() }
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

/// A town with its streets, lots, buildings and fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Town {
    /// Unique among towns.
    #[serde(default)]
    pub id: u32,
    /// Shown on the map, and used by a [`Link`].
    #[serde(default)]
    pub name: String,
    /// The middle of the town.
    #[serde(alias = "center", deserialize_with = "array::one")]
    pub centre: Point,
    /// Across the whole town.
    #[serde(default = "usual::town_diameter_m")]
    pub diameter_m: f64,
    /// The name of a built-in style, or of one of the world's own.
    #[serde(default = "usual::style")]
    pub style: String,
}

impl Town {
    /// A village of the usual size.
    pub fn new(name: impl Into<String>, centre: Point) -> Self {
        Self {
            id: 0,
            name: name.into(),
            centre,
            diameter_m: usual::town_diameter_m(),
            style: usual::style(),
        }
    }
}

/// A wish for a road between two towns, with no line drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Link {
    /// Unique among links.
    #[serde(default)]
    pub id: u32,
    /// The names of the towns.
    #[serde(deserialize_with = "array::one")]
    pub towns: [String; 2],
}

impl Link {
    /// Connects two towns by name.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { id: 0, towns: [from.into(), to.into()] }
    }
}

/// What a [`Sculpt`] does to the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", try_from = "String")]
#[non_exhaustive]
pub enum SculptKind {
    /// Lifts it by the height.
    Raise,
    /// Sinks it by the height.
    Lower,
    /// Brings it to the height.
    Flatten,
}

impl TryFrom<String> for SculptKind {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "raise" => Ok(Self::Raise),
            "lower" => Ok(Self::Lower),
            "flatten" => Ok(Self::Flatten),
            word => {
                let offer = suggest::did_you_mean(word, ["raise", "lower", "flatten"]);
                Err(Error::invalid(format!("`{text}` is not raise, lower or flatten.{offer}")))
            }
        }
    }
}

/// One stroke of a brush that reshapes the ground.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Sculpt {
    /// Unique among sculpts.
    #[serde(default)]
    pub id: u32,
    /// Raise, lower or flatten.
    pub kind: SculptKind,
    /// The path of the brush; one point is a dab.
    #[serde(deserialize_with = "array::many")]
    pub points: Vec<Point>,
    /// Of the brush.
    #[serde(default = "usual::brush_radius_m")]
    pub radius_m: f64,
    /// How far to raise or lower, or the elevation to flatten to.
    #[serde(default = "usual::sculpt_height_m")]
    pub height_m: f32,
}

impl Sculpt {
    /// A stroke of the usual size and strength.
    pub fn new(kind: SculptKind, points: Vec<Point>) -> Self {
        Self {
            id: 0,
            kind,
            points,
            radius_m: usual::brush_radius_m(),
            height_m: usual::sculpt_height_m(),
        }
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

/// One stroke of a brush that keeps plants away.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Clearing {
    /// Unique among clearings.
    #[serde(default)]
    pub id: u32,
    /// The path of the brush; one point is a dab.
    #[serde(deserialize_with = "array::many")]
    pub points: Vec<Point>,
    /// Of the brush.
    #[serde(default = "usual::brush_radius_m")]
    pub radius_m: f64,
}

impl Clearing {
    /// Clears `radius_m` to either side of a path.
    pub fn new(points: Vec<Point>, radius_m: f64) -> Self {
        Self { id: 0, points, radius_m }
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
