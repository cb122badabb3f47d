//! A finished road, as the map, the 3D view and the exports see it.

use crate::grid::plane::{Segment, flat};

/// A road's rank, highest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RoadClass {
    /// Drawn by the designer, or found between two towns.
    Primary,
    /// Runs between a town's districts.
    Secondary,
    /// Runs between the blocks of a district.
    Tertiary,
}

impl RoadClass {
    /// The name used in exported files.
    pub fn name(self) -> &'static str {
        match self {
            RoadClass::Primary => "primary",
            RoadClass::Secondary => "secondary",
            RoadClass::Tertiary => "tertiary",
        }
    }
}

/// A stretch of road between junctions or bridge ends. Stretches that meet share an end point exactly.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoadLine {
    /// The centre line: metres east, metres south, and the height of the deck.
    pub points: Vec<[f64; 3]>,
    /// Its rank.
    pub class: RoadClass,
    /// From edge to edge.
    pub width_m: f32,
    /// Whether the whole stretch is a bridge.
    pub bridge: bool,
    /// The greatest rise per metre that it may have.
    pub max_grade: f32,
    /// Paved, or a dirt track.
    pub paved: bool,
    /// The surface's colour, in sRGB.
    pub colour: [u8; 3],
    /// The id of the town whose street this is; none for a primary road.
    pub town: Option<u32>,
    /// For a bridge, the height of the ground under each point; otherwise empty.
    pub bed_m: Vec<f32>,
    /// For a bridge that ends in the water, and so is a pier: the level of that water.
    pub pier_water_m: Option<f32>,
    /// How much of each end belongs to a [`Junction`](super::Junction).
    pub(crate) trims_m: [f64; 2],
}

impl RoadLine {
    /// From the centre line to the edge.
    pub(crate) fn half_width_m(&self) -> f64 {
        f64::from(self.width_m) / 2.0
    }

    /// On the map, without its rise.
    pub(crate) fn length_m(&self) -> f64 {
        self.pieces().map(|(line, _)| line.length()).sum()
    }

    /// The point some way in from its start (0) or its end (1).
    pub(crate) fn point_from(&self, end: usize, mut in_m: f64) -> [f64; 3] {
        let last = self.points.len() - 1;
        let point = |index: usize| {
            glam::DVec3::from(self.points[if end == 0 { index } else { last - index }])
        };
        for index in 0..last {
            let run_m = (point(index + 1) - point(index)).truncate().length();
            if in_m < run_m {
                return point(index).lerp(point(index + 1), in_m / run_m).into();
            }
            in_m -= run_m;
        }
        point(last).into()
    }

    /// The centre line, less what belongs to its junctions.
    pub(crate) fn between_junctions(&self) -> Vec<[f64; 3]> {
        let (mut along_m, until_m) = (0.0, self.length_m() - self.trims_m[1]);
        let inner = self.pieces().zip(&self.points[1..]).filter_map(|((line, _), point)| {
            along_m += line.length();
            (self.trims_m[0] + 0.3 < along_m && along_m < until_m - 0.3).then_some(*point)
        });
        let [first, last] = [0, 1].map(|end| self.point_from(end, self.trims_m[end]));
        [first].into_iter().chain(inner).chain([last]).collect()
    }

    /// Each straight piece, with the deck's height at its ends.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (Segment, [f64; 2])> + '_ {
        self.points
            .windows(2)
            .map(|pair| (Segment(flat(pair[0]), flat(pair[1])), [pair[0][2], pair[1][2]]))
    }
}
