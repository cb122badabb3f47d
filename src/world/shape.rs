//! How a feature lies on the map.

use std::slice;

use super::{Link, Point, Town};

/// What a feature's points mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Nowhere,
    Place,
    /// The path of a brush; one point is a dab.
    Stroke,
    Line,
    /// The last point joins the first.
    Outline,
}

impl Shape {
    pub(super) fn fewest_points(self) -> usize {
        match self {
            Self::Nowhere => 0,
            Self::Place | Self::Stroke => 1,
            Self::Line => 2,
            Self::Outline => 3,
        }
    }
}

/// The field that holds a feature's points, or a feature that has none.
pub(super) trait Points {
    fn all(&self) -> &[Point] {
        &[]
    }

    fn all_mut(&mut self) -> &mut [Point] {
        &mut []
    }

    /// The points, if their number may change.
    fn path_mut(&mut self) -> Option<&mut Vec<Point>> {
        None
    }
}

impl Points for Link {}

/// Its outline if it has one, and otherwise its centre.
impl Points for Town {
    fn all(&self) -> &[Point] {
        if self.outline.is_empty() { self.centre.all() } else { &self.outline }
    }

    fn all_mut(&mut self) -> &mut [Point] {
        if self.outline.is_empty() { self.centre.all_mut() } else { &mut self.outline }
    }

    fn path_mut(&mut self) -> Option<&mut Vec<Point>> {
        Some(&mut self.outline).filter(|outline| !outline.is_empty())
    }
}

impl Points for Point {
    fn all(&self) -> &[Point] {
        slice::from_ref(self)
    }

    fn all_mut(&mut self) -> &mut [Point] {
        slice::from_mut(self)
    }
}

impl Points for Vec<Point> {
    fn all(&self) -> &[Point] {
        self
    }

    fn all_mut(&mut self) -> &mut [Point] {
        self
    }

    fn path_mut(&mut self) -> Option<&mut Vec<Point>> {
        Some(self)
    }
}
