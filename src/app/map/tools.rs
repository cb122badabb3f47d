//! What a tool of the map is, and the tools that make no feature.

use egui::Key;

use crate::app::icons::Icon;
use crate::world::{Feature, FeatureKind};

pub(super) struct Tool {
    /// Also names its undo step.
    pub name: &'static str,
    pub icon: Icon,
    pub key: Key,
    /// How to use it.
    pub help: &'static str,
    pub group: Group,
    pub usage: Usage,
}

/// The parts of the toolbar, from left to right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Selecting,
    Painting,
    Drawing,
    Sculpting,
    Details,
    Settling,
    Goals,
    Measuring,
}

impl Group {
    /// The name of its one button, if its tools are offered in the panel and not on the toolbar.
    pub(super) fn folded_name(self) -> Option<&'static str> {
        match self {
            Self::Sculpting => Some("Sculpt"),
            Self::Details => Some("Details"),
            Self::Settling => Some("Sites"),
            Self::Goals => Some("Goals"),
            Self::Selecting | Self::Painting | Self::Drawing | Self::Measuring => None,
        }
    }
}

/// What a tool does.
#[derive(Clone, Copy)]
pub(super) enum Usage {
    Select,
    /// Takes hold of the land under a patch of paint.
    Region,
    Paint,
    Fill,
    /// Puts down the shelf's ecotope, or a height map.
    Stamp,
    /// Adds features. The function gives the first template, with no place yet.
    Make(Input, fn() -> Feature),
    Demolish,
    Observe,
}

/// How the pointer gives a new feature its points.
#[derive(Clone, Copy)]
pub(super) enum Input {
    /// A line or an outline, dragged or clicked out, and added when it is finished.
    Trace,
    /// A straight line, dragged or clicked at each end.
    Span,
    /// A brush stroke, added at once and lengthened as it goes.
    Stroke,
    Click,
    /// A click at the centre, or a drag out from it.
    Circle,
}

impl Tool {
    pub(super) const SELECT: Self = Self {
        name: "Select",
        icon: Icon::SELECT,
        key: Key::V,
        help: "Click something you drew, a building, or a lake or stream, then drag it or its points. Double-click a line to add a point; right-click a point to remove it.",
        group: Group::Selecting,
        usage: Usage::Select,
    };
    pub(super) const REGION: Self = Self {
        name: "Region",
        icon: Icon(
            "L 12 2 12 22; L 2 12 22 12; L 9 5 12 2 15 5; L 9 19 12 22 15 19; L 5 9 2 12 5 15; L 19 9 22 12 19 15",
        ),
        key: Key::A,
        help: "Click a patch of paint to change, turn or breed its land. Drag to slide the land under it.",
        group: Group::Selecting,
        usage: Usage::Region,
    };
    pub(super) const STAMP: Self = Self {
        name: "Stamp",
        icon: Icon::STAMP,
        key: Key::S,
        help: "Click to put down this very shape, or drag out its size. You can also drag one here from the left, or from the gallery.",
        group: Group::Painting,
        usage: Usage::Stamp,
    };
    pub(super) const BRUSH: Self = Self {
        name: "Brush",
        icon: Icon::BRUSH,
        key: Key::B,
        help: "Choose an ecotope on the left, then drag over the map.",
        group: Group::Painting,
        usage: Usage::Paint,
    };
    pub(super) const FILL: Self = Self {
        name: "Fill",
        icon: Icon::FILL,
        key: Key::G,
        help: "Choose an ecotope on the left, then click the patch to repaint.",
        group: Group::Painting,
        usage: Usage::Fill,
    };
    pub(super) const SIGHT: Self = Self {
        name: "Sight",
        icon: Icon::EYE,
        key: Key::O,
        help: "Click to put down an observer and see what is in view.",
        group: Group::Measuring,
        usage: Usage::Observe,
    };

    /// The kind of feature that it adds.
    pub(super) fn kind(&self) -> Option<FeatureKind> {
        match self.usage {
            Usage::Make(_, template) => Some(template().id().kind),
            Usage::Demolish => Some(FeatureKind::Demolition),
            Usage::Stamp => Some(FeatureKind::Stamp),
            Usage::Select | Usage::Region | Usage::Paint | Usage::Fill | Usage::Observe => None,
        }
    }

    /// Whether it works with the shelf's ecotope.
    pub(super) fn paints(&self) -> bool {
        self.group == Group::Painting
    }
}

impl PartialEq for Tool {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
