//! What a town's layout tells the streets, lots and farms that come after it.

use super::site::{Towns, Ward};
use crate::grid::plane::{Segment, Xy, polygon};
use crate::layers::roads::LandSampler;

/// The shape of one town.
pub(crate) trait TownShape: Sync {
    /// How far out in the town a place is, as a distance from its centre.
    fn radius_m(&self, place: Xy) -> f64;

    /// Whether a piece of road runs within a town of this radius.
    fn holds_road(&self, piece: Segment, radius_m: f64) -> bool;

    /// Whether a place is a ward's own.
    fn is_in_ward(&self, place: Xy, ward: &Ward, towns: &Towns) -> bool;

    /// The direction of irregular streets at a place, and how far they sway from it, in radians.
    fn street_grain(&self, place: Xy, ward: &Ward) -> (Xy, f64);

    /// The slope that streets give way to.
    fn street_rise(&self, place: Xy, ground: &LandSampler) -> Xy;
}

/// A town that reaches equally far all round this centre, as each does until a layout shapes it.
pub(super) struct Disc(pub Xy);

impl TownShape for Disc {
    fn radius_m(&self, place: Xy) -> f64 {
        place.distance(self.0)
    }

    fn holds_road(&self, piece: Segment, radius_m: f64) -> bool {
        piece.distance(self.0) < radius_m
    }

    fn is_in_ward(&self, place: Xy, ward: &Ward, _: &Towns) -> bool {
        polygon::contains(&ward.outline, place)
    }

    fn street_grain(&self, _: Xy, ward: &Ward) -> (Xy, f64) {
        (ward.axis, 0.22)
    }

    fn street_rise(&self, place: Xy, ground: &LandSampler) -> Xy {
        ground.rise(place)
    }
}
