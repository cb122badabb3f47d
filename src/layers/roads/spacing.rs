//! How a course is cut into the nodes of a road.

use super::STEP_M;
use crate::grid::plane::line::{self, Ruler};
use crate::grid::plane::{Segment, Xy};

/// How steady a road's nodes are under an edit elsewhere.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Spacing {
    /// Evenly from end to end.
    #[default]
    Even,
    /// Afresh wherever it crosses a grid. A detour then moves no node beyond it, and so no street or lot that hangs on one.
    Local { grid_m: f64 },
}

impl Spacing {
    pub fn in_steps(self, course: &[Xy]) -> Vec<Xy> {
        match self {
            Self::Even => line::resampled(course, STEP_M),
            Self::Local { grid_m } => line::resampled_locally(course, STEP_M, grid_m),
        }
    }

    /// The stretch of a course between two distances along it.
    pub(super) fn between(self, ruler: &Ruler, from_m: f64, to_m: f64) -> Vec<Xy> {
        let marks = Segment(Xy::X * from_m, Xy::X * to_m).samples(STEP_M);
        match self {
            Self::Even => marks.map(|mark| ruler.at(mark.x)).collect(),
            Self::Local { .. } => ruler.between(from_m, to_m),
        }
    }
}
