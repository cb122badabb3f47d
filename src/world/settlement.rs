//! Towns, the links between them, factories and airfields.

use serde::{Deserialize, Serialize};

use super::features::usual;
use super::limits::{self, UNIT, within};
use super::validate::{Validate, unknown};
use super::{Point, World, array};
use crate::grid::plane::{distance, polygon, vectors};
use crate::{Error, Result};

const DIAMETERS_M: std::ops::RangeInclusive<f64> = 50.0..=10_000.0;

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
    #[serde(default = "not_given", alias = "center", deserialize_with = "array::one")]
    pub centre: Point,
    /// Across the whole town.
    #[serde(default = "usual::town_diameter_m")]
    pub diameter_m: f64,
    /// The name of a built-in style, or of one of the world's own.
    #[serde(default = "usual::style")]
    pub style: String,
    /// The edge of what is built, if it is drawn. The centre and the diameter then follow from it.
    /// This and all below need the second edition.
    #[serde(default, deserialize_with = "array::many", skip_serializing_if = "Vec::is_empty")]
    pub outline: Vec<Point>,
    /// The share of what is built that is an industrial district.
    #[serde(default, skip_serializing_if = "usual::is_default")]
    pub industry: f32,
    /// How far its farms and hamlets reach: 0 is not at all, and 1 as usual.
    #[serde(default = "usual::one", skip_serializing_if = "usual::is_one")]
    pub countryside: f32,
}

fn not_given() -> Point {
    [f64::NAN; 2]
}

impl Town {
    /// The one of `towns` with this name, whatever the letter case.
    pub(crate) fn named<'a>(name: &str, towns: &'a [Self]) -> Option<&'a Self> {
        let name = name.trim().to_lowercase();
        towns.iter().find(|town| town.name.trim().to_lowercase() == name)
    }

    /// A village of the usual size.
    pub fn new(name: impl Into<String>, centre: Point) -> Self {
        Self {
            id: 0,
            name: name.into(),
            centre,
            diameter_m: usual::town_diameter_m(),
            style: usual::style(),
            outline: Vec::new(),
            industry: 0.0,
            countryside: 1.0,
        }
    }

    /// A village that fills an outline.
    pub fn within(name: impl Into<String>, outline: Vec<Point>) -> Self {
        let mut town = Self { outline, ..Self::new(name, not_given()) };
        town.fit_outline();
        town
    }

    /// Sets the centre and the diameter from the outline, if there is one.
    pub(super) fn fit_outline(&mut self) {
        if self.outline.is_empty() {
            return;
        }
        let outline = vectors(&self.outline);
        let centre = polygon::deepest_within(&outline).round();
        let reach_m = outline.iter().map(|corner| corner.distance(centre)).fold(0.0, f64::max);
        (self.centre, self.diameter_m) =
            (centre.into(), (2.0 * reach_m).ceil().max(*DIAMETERS_M.start()));
    }

    /// Whether the first release could read it.
    pub(super) fn fits_first_version(&self) -> bool {
        self.outline.is_empty() && (self.industry, self.countryside) == (0.0, 1.0)
    }
}

impl Validate for Town {
    fn validate(&self, world: &World) -> Result<()> {
        limits::name(&self.name)?;
        within("diameter_m", self.diameter_m, DIAMETERS_M)?;
        within("industry", self.industry, UNIT)?;
        within("countryside", self.countryside, 0.0..=3.0)?;
        if !self.fits_first_version() {
            world.needs_second_edition()?;
        }
        world.validate_style(&self.style)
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

impl Validate for Link {
    fn validate(&self, world: &World) -> Result<()> {
        let [from, to] = self.towns.each_ref().map(|name| {
            world.town_named(name).ok_or_else(|| {
                unknown("town", name, world.towns.iter().map(|town| town.name.as_str()))
            })
        });
        if from?.id == to?.id {
            return Err(Error::invalid("both ends are the same town. Name two different towns"));
        }
        Ok(())
    }
}

impl World {
    /// A name that none of its towns has.
    pub(crate) fn unused_town_name(&self) -> String {
        const STEMS: [&str; 7] = ["Ash", "Mill", "Stone", "Elm", "Fair", "Oak", "Thorn"];
        const ENDINGS: [&str; 5] = ["ford", "bury", "wick", "haven", "field"];
        let name = |count: usize| match count / (STEMS.len() * ENDINGS.len()) {
            0 => format!("{}{}", STEMS[count % STEMS.len()], ENDINGS[count % ENDINGS.len()]),
            _ => format!("Town {count}"),
        };
        (0..).map(name).find(|name| self.town_named(name).is_none()).unwrap_or_default()
    }
}

/// A factory in its levelled yard, with a road to the nearest other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Factory {
    /// Unique among factories.
    #[serde(default)]
    pub id: u32,
    /// The middle of its yard.
    #[serde(alias = "center", deserialize_with = "array::one")]
    pub centre: Point,
    /// The length of its yard.
    #[serde(default = "usual_yard_m")]
    pub length_m: f64,
    /// Clockwise on the map; at 0 its length runs east and its gate faces north.
    #[serde(default)]
    pub turn_degrees: f32,
}

fn usual_yard_m() -> f64 {
    180.0
}

impl Factory {
    /// A factory of the usual size.
    pub fn new(centre: Point) -> Self {
        Self { id: 0, centre, length_m: usual_yard_m(), turn_degrees: 0.0 }
    }

    /// The length and the depth of its yard.
    pub(crate) fn size_m(&self) -> [f64; 2] {
        [self.length_m, (0.6 * self.length_m).max(60.0)]
    }
}

impl Validate for Factory {
    fn validate(&self, world: &World) -> Result<()> {
        world.needs_second_edition()?;
        within("turn_degrees", self.turn_degrees, -360.0..=360.0)?;
        within("length_m", self.length_m, 70.0..=600.0)
    }
}

/// A graded runway, with an apron, hangars and a tower on its right-hand side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Airfield {
    /// Unique among airfields.
    #[serde(default)]
    pub id: u32,
    /// The two ends.
    #[serde(deserialize_with = "array::many")]
    pub runway: Vec<Point>,
    /// Of the runway.
    #[serde(default = "usual_runway_width_m")]
    pub width_m: f32,
}

fn usual_runway_width_m() -> f32 {
    30.0
}

impl Airfield {
    /// A runway of the usual width.
    pub fn new(from: Point, to: Point) -> Self {
        Self { id: 0, runway: vec![from, to], width_m: usual_runway_width_m() }
    }
}

impl Validate for Airfield {
    fn validate(&self, world: &World) -> Result<()> {
        world.needs_second_edition()?;
        let [from, to] = self.runway[..] else {
            return Err(Error::invalid("a runway is straight. Give just its two ends"));
        };
        let length_m = distance(from, to);
        if !(300.0..=5000.0).contains(&length_m) {
            return Err(Error::invalid(format!(
                "its runway is {length_m:.0} m long. Make it 300 to 5000 m"
            )));
        }
        within("width_m", self.width_m, 15.0..=60.0)
    }
}
