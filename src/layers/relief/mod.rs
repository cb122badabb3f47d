//! The land before erosion. The paint gives a relief (`paint`, `borders`, `painted`), and `ridges` and `stamps` go on that.

mod borders;
mod paint;
mod painted;
mod placed;
mod ridges;
mod rock;
mod stamps;

pub(super) use borders::Ranges;
pub(super) use painted::{PaintedRelief, ReliefSettings};

use std::any::Any;

use super::erosion::Uneroded;
use crate::grid::plane::Point;
use crate::grid::{Raster, Window};

/// What laying out the water needs to know of the uneroded land, beside what erosion does.
pub(super) trait Relief: Uneroded + Any {
    /// The height at which a large river would lie. It knows nothing of the programmes' own hills.
    fn river_level_m(&self, at: Point) -> f32;

    /// How high the programmes' own hills stand above the base level, on average.
    fn hills_m(&self, at: Point) -> f32;

    /// Whether ground below 0 m at a place is dry land behind a dike.
    fn is_diked(&self, at: Point) -> bool;

    /// [`Rock::weathered`](super::erosion::Rock::weathered) at each sample.
    fn weathered(&self, window: &Window) -> Raster;

    /// A bound on the relief, and on the ecotopes' bumps, that a lattice is too coarse to hold.
    fn unresolved_m(&self, lattice: &Window) -> Raster;
}
