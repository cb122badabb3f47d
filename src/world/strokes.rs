//! Strokes of the brushes that reshape, wear, coat and clear the ground.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::features::usual;
use super::limits::{ELEVATION_M, UNIT, within};
use super::style::keyword;
use super::validate::{Validate, unknown};
use super::{Point, World, array};
use crate::support::suggest;
use crate::{Error, Result};

const RADIUS_M: RangeInclusive<f64> = 1.0..=100_000.0;
/// For the brushes that leave heights alone.
const FINE_RADIUS_M: RangeInclusive<f64> = 0.5..=100_000.0;
const SOFTNESS: RangeInclusive<f32> = 0.01..=1.0;

/// Declares a kind of stroke. All have an `id`, and a path and a radius where `..brush` stands; files keep that order.
macro_rules! stroke {
    ($(#[$doc:meta])* pub struct $name:ident {
        $($(#[$about:meta])* pub $field:ident: $type:ty,)* ..brush, $($rest:tt)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name {
            /// Unique among strokes of its kind.
            #[serde(default)]
            pub id: u32,
            $($(#[$about])* pub $field: $type,)*
            /// The path of the brush; one point is a dab.
            #[serde(deserialize_with = "array::many")]
            pub points: Vec<Point>,
            /// Of the brush.
            #[serde(default = "usual::brush_radius_m")]
            pub radius_m: f64,
            $($rest)*
        }
    };
}

keyword! {
    /// What a [`Sculpt`] does to the ground.
    SculptKind {
        /// Lifts it by the height.
        Raise = "raise",
        /// Sinks it by the height.
        Lower = "lower",
        /// Brings it to the height.
        Flatten = "flatten",
        /// Blurs it.
        Smooth = "smooth",
        /// Brings it to an even slope, from the height at the stroke's start to `end_m`.
        Ramp = "ramp",
        /// Takes back what earlier strokes did to it.
        Erase = "erase",
        /// Makes a bed at `levels_m`, with banks that run out to the ground. Natural streams pass under it.
        Grade = "grade",
        /// As `Grade`, but it only takes ground away.
        Cut = "cut",
    }
}

stroke! {
    /// One stroke of a brush that reshapes the ground.
    pub struct Sculpt {
        /// What it does.
        pub kind: SculptKind,
        ..brush,
        /// How far to raise or lower, or the elevation to flatten to or to start a ramp from.
        #[serde(default = "usual::sculpt_height_m")]
        pub height_m: f32,
        /// The elevation at a ramp's end.
        pub end_m: Option<f32>,
        /// The share of the radius over which it fades. If absent, all of it to raise or lower, and otherwise 0.45.
        pub softness: Option<f32>,
        /// How much of its effect it has, from 0 to 1.
        #[serde(default = "usual::one", skip_serializing_if = "usual::is_one")]
        pub strength: f32,
        /// To grade or cut: the elevation of the bed at each point. If there are none, it is the gentle slope that best fits the ground.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub levels_m: Vec<f32>,
    }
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
            end_m: None,
            softness: None,
            strength: 1.0,
            levels_m: Vec::new(),
        }
    }

    /// A bed that reaches `bed_m` to each side of a path, with room for `banks_m` more.
    pub(crate) fn earthwork(
        kind: SculptKind,
        points: Vec<Point>,
        levels_m: Vec<f32>,
        [bed_m, banks_m]: [f64; 2],
    ) -> Self {
        let radius_m = (bed_m + banks_m).ceil();
        let softness = Some((((1.0 - bed_m / radius_m) * 1e3).floor() / 1e3).max(0.01) as f32);
        Self { levels_m, radius_m, softness, ..Self::new(kind, points) }
    }

    /// Whether it makes a bed with banks.
    pub(crate) fn is_earthwork(&self) -> bool {
        matches!(self.kind, SculptKind::Grade | SculptKind::Cut)
    }

    /// How far from its path it has its whole effect.
    pub(crate) fn core_m(&self) -> f64 {
        self.radius_m * f64::from(1.0 - self.softness())
    }

    /// Its own, or the usual one of its kind.
    pub(crate) fn softness(&self) -> f32 {
        self.softness.unwrap_or(if matches!(self.kind, SculptKind::Raise | SculptKind::Lower) {
            1.0
        } else {
            0.45
        })
    }

    /// Whether the first release could read it.
    pub(super) fn fits_first_version(&self) -> bool {
        matches!(self.kind, SculptKind::Raise | SculptKind::Lower | SculptKind::Flatten)
            && (self.end_m, self.softness, self.strength) == (None, None, 1.0)
            && self.levels_m.is_empty()
    }
}

impl Validate for Sculpt {
    fn validate(&self, world: &World) -> Result<()> {
        if self.is_earthwork() {
            world.needs_second_edition()?;
        }
        if !self.levels_m.is_empty() && self.levels_m.len() != self.points.len() {
            return Err(Error::invalid(
                "`levels_m` and `points` differ in number. Give one level for each point",
            ));
        }
        self.levels_m.iter().try_for_each(|&level_m| within("levels_m", level_m, ELEVATION_M))?;
        within("radius_m", self.radius_m, RADIUS_M)?;
        let range = if matches!(self.kind, SculptKind::Raise | SculptKind::Lower) {
            0.0..=10_000.0
        } else {
            ELEVATION_M
        };
        within("end_m", self.end_m.unwrap_or(0.0), ELEVATION_M)?;
        within("softness", self.softness.unwrap_or(1.0), SOFTNESS)?;
        within("strength", self.strength, UNIT)?;
        within("height_m", self.height_m, range)
    }
}

stroke! {
    /// One stroke of a brush that sets the age of the land, in place of its ecotope's.
    pub struct Weathering {
        ..brush,
        /// The share of the radius over which it fades.
        #[serde(default = "usual::softness")]
        pub softness: f32,
        /// As [`Ecotope::erosion`](super::Ecotope::erosion).
        #[serde(alias = "age")]
        pub erosion: f32,
    }
}

impl Weathering {
    /// A stroke of the usual size.
    pub fn new(points: Vec<Point>, erosion: f32) -> Self {
        Self {
            id: 0,
            points,
            radius_m: usual::brush_radius_m(),
            softness: usual::softness(),
            erosion,
        }
    }
}

impl Validate for Weathering {
    fn validate(&self, world: &World) -> Result<()> {
        world.needs_second_edition()?;
        within("radius_m", self.radius_m, RADIUS_M)?;
        within("softness", self.softness, SOFTNESS)?;
        within("erosion", self.erosion, UNIT)
    }
}

stroke! {
    /// One stroke of a brush that lays a material on the ground.
    pub struct Coat {
        /// The name of a built-in material, or of one of the world's own.
        pub material: String,
        ..brush,
        /// The share of the radius over which it fades.
        #[serde(default = "usual::softness")]
        pub softness: f32,
        /// The share of the ground that it covers.
        #[serde(default = "usual::one")]
        pub strength: f32,
    }
}

impl Coat {
    /// A stroke of the usual size, which covers the ground wholly.
    pub fn new(material: impl Into<String>, points: Vec<Point>) -> Self {
        Self {
            id: 0,
            material: material.into(),
            points,
            radius_m: usual::brush_radius_m(),
            softness: usual::softness(),
            strength: 1.0,
        }
    }
}

impl Validate for Coat {
    fn validate(&self, world: &World) -> Result<()> {
        within("radius_m", self.radius_m, FINE_RADIUS_M)?;
        within("softness", self.softness, SOFTNESS)?;
        within("strength", self.strength, UNIT)?;
        let known = || world.edition.catalogue().materials().iter().chain(&world.materials);
        match known().any(|material| material.is_called(&self.material)) {
            true => Ok(()),
            false => Err(unknown(
                "material",
                &self.material,
                known().map(|material| material.name.as_str()),
            )),
        }
    }
}

stroke! {
    /// One stroke of a brush that keeps plants away.
    pub struct Clearing {
        ..brush,
    }
}

impl Clearing {
    /// Clears `radius_m` to either side of a path.
    pub fn new(points: Vec<Point>, radius_m: f64) -> Self {
        Self { id: 0, points, radius_m }
    }
}

impl Validate for Clearing {
    fn validate(&self, _: &World) -> Result<()> {
        within("radius_m", self.radius_m, FINE_RADIUS_M)
    }
}
