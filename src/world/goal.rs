//! What must hold for a world to be played in.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::limits::{self, within};
use super::shape::Shape;
use super::style::keyword;
use super::validate::Validate;
use super::{Point, World, array};
use crate::support::suggest;
use crate::{Error, Result};

const USUAL_RADIUS_M: f64 = 80.0;
const USUAL_SHARE: f32 = 0.8;

keyword! {
    /// What a [`Goal`] asks for.
    GoalKind {
        /// An area is dry, and nowhere steeper than the grade.
        Level = "level",
        /// Two places are joined by a way that is nowhere steeper than the grade.
        Way = "way",
        /// No such way joins them.
        NoWay = "no_way",
        /// One place sees the other, both 2 m over the bare ground.
        Sees = "sees",
        /// The ground hides each from the other.
        Hidden = "hidden",
        /// A share of an area is dry and no steeper than the grade.
        Walkable = "walkable",
    }
}

impl GoalKind {
    /// Whether it is about an area, and not about two places.
    pub(crate) fn has_area(self) -> bool {
        matches!(self, Self::Level | Self::Walkable)
    }

    fn usual_grade(self) -> f32 {
        match self {
            Self::Level => 0.05,
            Self::Walkable => 0.3,
            Self::Way | Self::NoWay | Self::Sees | Self::Hidden => 0.15,
        }
    }
}

/// Something that must hold on the finished ground. It changes no land until it is [met](crate::meet).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "GoalFile", into = "GoalFile")]
#[non_exhaustive]
pub struct Goal {
    /// Unique among goals.
    pub id: u32,
    /// Shown on the map and in reports.
    pub name: String,
    /// What it asks for.
    pub kind: GoalKind,
    /// Its two places; or the middle of its area, or that area's outline.
    pub points: Vec<Point>,
    /// Of an area that has no outline.
    pub radius_m: f64,
    /// The steepest rise over run.
    pub max_grade: f32,
    /// How much of an area must be walkable.
    pub share: f32,
}

impl Goal {
    /// A goal with the usual numbers of its kind.
    pub fn new(kind: GoalKind, points: Vec<Point>) -> Self {
        Self {
            id: 0,
            name: String::new(),
            kind,
            points,
            radius_m: USUAL_RADIUS_M,
            max_grade: kind.usual_grade(),
            share: USUAL_SHARE,
        }
    }

    pub(super) fn shape(&self) -> Shape {
        match (self.kind.has_area(), self.points.len()) {
            (false, _) => Shape::Line,
            (true, 1) => Shape::Place,
            (true, _) => Shape::Outline,
        }
    }
}

/// Such as "goal 2 (way)", or with a name, "goal 2 (way, To the fort)".
impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = if self.name.is_empty() { "" } else { ", " };
        write!(f, "goal {} ({}{comma}{})", self.id, self.kind.name(), self.name)
    }
}

impl Validate for Goal {
    fn validate(&self, world: &World) -> Result<()> {
        world.needs_second_edition()?;
        limits::name(&self.name)?;
        if !self.kind.has_area() && self.points.len() != 2 {
            return Err(Error::invalid("it is about two places. Give just `from` and `to`"));
        }
        within("radius_m", self.radius_m, 2.0..=20_000.0)?;
        within("max_grade", self.max_grade, 0.01..=2.0)?;
        within("share", self.share, 0.01..=1.0)
    }
}

/// A goal as a file spells it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct GoalFile {
    #[serde(default)]
    id: u32,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    kind: GoalKind,
    #[serde(default, deserialize_with = "array::optional")]
    at: Option<Point>,
    radius_m: Option<f64>,
    #[serde(default, deserialize_with = "array::many", skip_serializing_if = "Vec::is_empty")]
    outline: Vec<Point>,
    #[serde(default, deserialize_with = "array::optional")]
    from: Option<Point>,
    #[serde(default, deserialize_with = "array::optional")]
    to: Option<Point>,
    max_grade: Option<f32>,
    share: Option<f32>,
}

impl TryFrom<GoalFile> for Goal {
    type Error = Error;

    fn try_from(file: GoalFile) -> Result<Self> {
        let kind = file.kind;
        let points = match (kind.has_area(), file.at, file.outline.len(), file.from, file.to) {
            (true, Some(at), 0, None, None) => vec![at],
            (true, None, 3.., None, None) => file.outline,
            (false, None, 0, Some(from), Some(to)) => vec![from, to],
            (has_area, ..) => {
                let keys = if has_area {
                    "either `at` and `radius_m`, or an `outline` of three points or more"
                } else {
                    "`from` and `to`"
                };
                return Err(Error::invalid(format!(
                    "a `{}` goal takes {keys}, and no other places",
                    kind.name()
                )));
            }
        };
        let usual = Self::new(kind, points);
        Ok(Self {
            id: file.id,
            name: file.name,
            radius_m: file.radius_m.unwrap_or(usual.radius_m),
            max_grade: file.max_grade.unwrap_or(usual.max_grade),
            share: file.share.unwrap_or(usual.share),
            ..usual
        })
    }
}

impl From<Goal> for GoalFile {
    fn from(goal: Goal) -> Self {
        let (shape, usual) = (goal.shape(), Goal::new(goal.kind, Vec::new()));
        let point =
            |of: Shape, index: usize| goal.points.get(index).copied().filter(|_| shape == of);
        let is_sight = matches!(goal.kind, GoalKind::Sees | GoalKind::Hidden);
        Self {
            id: goal.id,
            kind: goal.kind,
            at: point(Shape::Place, 0),
            radius_m: Some(goal.radius_m)
                .filter(|&own| shape == Shape::Place || own != usual.radius_m),
            from: point(Shape::Line, 0),
            to: point(Shape::Line, 1),
            max_grade: Some(goal.max_grade).filter(|&own| !is_sight || own != usual.max_grade),
            share: Some(goal.share)
                .filter(|&own| goal.kind == GoalKind::Walkable || own != usual.share),
            outline: if shape == Shape::Outline { goal.points } else { Vec::new() },
            name: goal.name,
        }
    }
}
