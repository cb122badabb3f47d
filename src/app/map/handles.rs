//! The handles that scale, turn, raise and mirror a stamp or a region's land.

use super::picking::corners;
use crate::app::icons::Icon;
use crate::grid::plane::{Xy, distance, heading};
use crate::world::{LegendEntry, Point, Stamp};

/// How far a round handle stands outside a stamp's frame, in points of the screen.
const STANDOFF_POINTS: f64 = 22.0;
/// Of the ring that carries a region's handles, in points of the screen.
pub(super) const RING_POINTS: f64 = 56.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Handle {
    Scale,
    Turn,
    Raise,
    /// Works when it is pressed; the others are dragged.
    Mirror,
}

impl Handle {
    /// `None` for a plain square.
    pub(super) fn icon(self) -> Option<Icon> {
        match self {
            Self::Scale => None,
            Self::Turn => Some(Icon::REROLL),
            Self::Raise => Some(Icon("L 12 3 12 21; L 7 8 12 3 17 8; L 7 16 12 21 17 16")),
            Self::Mirror => Some(Icon("P 9 5 9 19 2 19; P 15 5 15 19 22 19")),
        }
    }

    /// Also names its undo step.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Scale => "Scale",
            Self::Turn => "Turn",
            Self::Raise => "Raise or lower",
            Self::Mirror => "Mirror",
        }
    }

    pub(super) fn of_stamp(stamp: &Stamp, metres_per_point: f64) -> Vec<(Self, Point)> {
        let away_m = 0.5 * stamp.width_m + STANDOFF_POINTS * metres_per_point;
        let place = |degrees: f32| beside(stamp.centre, stamp.turn_degrees + degrees, away_m);
        let round =
            [(Self::Turn, place(0.0)), (Self::Raise, place(90.0)), (Self::Mirror, place(270.0))];
        let corners = corners(stamp.centre, [stamp.width_m; 2], stamp.turn_degrees);
        corners.into_iter().map(|corner| (Self::Scale, corner)).chain(round).collect()
    }

    pub(super) fn of_region(
        region: &LegendEntry,
        pivot: Point,
        metres_per_point: f64,
    ) -> Vec<(Self, Point)> {
        let place = |degrees: f32| {
            beside(pivot, region.turn_degrees + degrees, RING_POINTS * metres_per_point)
        };
        vec![(Self::Turn, place(0.0)), (Self::Mirror, place(270.0))]
    }

    /// Follows the pointer from one place to the next, which is `up_points` higher on the screen.
    pub(super) fn pull_stamp(self, stamp: &mut Stamp, [from, to]: [Point; 2], up_points: f32) {
        /// Dragging this far raises a stamp by its own relief.
        const RELIEF_POINTS: f32 = 200.0;
        match self {
            Self::Scale => {
                stamp.scale_to((distance(stamp.centre, to) * std::f64::consts::SQRT_2).round())
            }
            Self::Turn => stamp.turn_degrees = turned(stamp.turn_degrees, stamp.centre, [from, to]),
            Self::Raise => stamp.raise(
                (stamp.elevation_m[1] - stamp.elevation_m[0]).max(20.0) * up_points / RELIEF_POINTS,
            ),
            Self::Mirror => stamp.mirrored ^= true,
        }
    }

    pub(super) fn pull_region(self, region: &mut LegendEntry, pivot: Point, pull: [Point; 2]) {
        match self {
            Self::Turn => region.turn_about(pivot, turned(region.turn_degrees, pivot, pull)),
            Self::Mirror => region.mirror_about(pivot),
            Self::Scale | Self::Raise => {}
        }
    }
}

/// The place at a bearing from another, clockwise from north.
fn beside(centre: Point, degrees: f32, away_m: f64) -> Point {
    (Xy::from(centre) + away_m * heading(f64::from(degrees - 90.0).to_radians())).into()
}

/// From -180 to 180, to a tenth of a degree.
fn turned(degrees: f32, pivot: Point, pull: [Point; 2]) -> f32 {
    let [from, to] = pull.map(|at| (at[1] - pivot[1]).atan2(at[0] - pivot[0]).to_degrees() as f32);
    (10.0 * ((degrees + to - from + 180.0).rem_euclid(360.0) - 180.0)).round() / 10.0
}
