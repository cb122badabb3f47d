//! What the map must know about a kind of feature. `features` answers for each kind.

use egui::{Color32, Ui};

use super::tools::Tool;
use crate::Result;
use crate::app::action::ViewContext;
use crate::layers::Landscape;
use crate::world::{Point, World};

/// The shape that a feature is drawn and picked by, round its points.
pub(super) enum Figure {
    /// A line or an outline through them.
    Path,
    /// The track of a brush along them.
    Stroke {
        radius_m: f64,
    },
    Dot,
    Cross,
    Circle {
        diameter_m: f64,
    },
    Rectangle {
        size_m: [f32; 2],
        turn_degrees: f32,
    },
    /// A square with handles, whose whole area can be taken hold of.
    Frame {
        width_m: f64,
        turn_degrees: f32,
    },
    /// A faint line between other features' places, for a feature with no points.
    Tie(Vec<Point>),
}

/// Where and how a new feature is being put down.
pub(super) struct Placing<'a> {
    pub world: &'a World,
    /// `None` until the world has been planned.
    pub landscape: Option<&'a Landscape>,
    /// At least one.
    pub points: &'a [Point],
    /// Of the circle that was dragged out, if one was.
    pub diameter_m: Option<f64>,
}

/// The defaults are those of a white line with no tool and nothing to set.
pub(super) trait MapFeature {
    /// The tools that make it.
    fn tools() -> &'static [Tool]
    where
        Self: Sized,
    {
        &[]
    }

    fn colour(&self) -> Color32 {
        Color32::WHITE
    }

    fn figure(&self, _world: &World) -> Figure {
        Figure::Path
    }

    /// Always shown above it.
    fn label(&self) -> Option<&str> {
        None
    }

    /// What the bracket keys change, and the ring round the pointer shows.
    fn brush_radius_m(&mut self) -> Option<&mut f64> {
        None
    }

    /// Edits the feature, which is in `world` if `placed` and otherwise a tool's template.
    fn attributes_ui(&mut self, _ui: &mut Ui, _world: &World, _placed: bool) {}

    /// Edits how a selected feature is tied to others.
    fn relations_ui(&self, _ui: &mut Ui, _context: &mut ViewContext) -> Result<()> {
        Ok(())
    }

    /// Suits the tool's template to its place. Gives whether it can be put down yet.
    fn prepare(&mut self, _placing: &Placing) -> bool {
        true
    }
}
