//! Rivers and lakes as the rest of the product sees them.

use crate::world::{Point, Season};

/// How far the water stands below its highest level, as a share of the year's whole fall.
pub(super) fn ebb(season: Season) -> f32 {
    match season {
        Season::Spring => 0.0,
        Season::Summer => 1.0,
        Season::Autumn => 0.7,
        Season::Winter => 0.4,
    }
}

/// Rounding keeps order here, so a surface that falls at high and at low water falls in every season.
pub(super) fn level_m(high_m: f32, low_m: f32, season: Season) -> f32 {
    let ebb = f64::from(ebb(season));
    ((1.0 - ebb) * f64::from(high_m) + ebb * f64::from(low_m)) as f32
}

/// One station along a river.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RiverPoint {
    /// The middle of the channel.
    pub at: Point,
    /// The water surface in spring, when it is highest.
    pub high_m: f32,
    /// The water surface in summer, when it is lowest.
    pub low_m: f32,
    /// From bank to bank; the water never spreads wider.
    pub width_m: f32,
    /// From the highest surface down to the middle of the bed.
    pub depth_m: f32,
}

impl RiverPoint {
    /// The water surface in one season.
    pub fn surface_m(&self, season: Season) -> f32 {
        level_m(self.high_m, self.low_m, season)
    }
}

/// Where a river ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mouth {
    /// In the sea.
    Sea,
    /// At the edge of the world.
    Edge,
    /// In the lake with this index.
    Lake(usize),
    /// In the river with this index.
    River(usize),
    /// In a closed hollow, where it soaks away.
    Sink,
}

/// A river or stream from its source to its mouth. Its surface never rises on the way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RiverCourse {
    /// At least two stations, source first.
    pub points: Vec<RiverPoint>,
    /// What it flows into.
    pub mouth: Mouth,
    /// The id of the river that was drawn, or `None` for a stream that arose from drainage.
    pub drawn: Option<u32>,
    /// Whether its bed is dry in summer, whatever the [`low_m`](RiverPoint::low_m) of its stations.
    pub dries_in_summer: bool,
    /// The share of its width that is channel. The rest is under water only in spring.
    pub(crate) channel_share: f32,
    /// The width of its valley's floor, if that was declared.
    pub(crate) valley_m: Option<f32>,
}

impl RiverCourse {
    /// A river that runs all year and keeps to its channel.
    pub(crate) fn new(points: Vec<RiverPoint>, mouth: Mouth, drawn: Option<u32>) -> Self {
        Self { points, mouth, drawn, dries_in_summer: false, channel_share: 1.0, valley_m: None }
    }

    /// Whether its bed is dry in a season.
    pub fn is_dry(&self, season: Season) -> bool {
        self.dries_in_summer && season == Season::Summer
    }

    /// Its mean width from bank to bank.
    pub fn width_m(&self) -> f32 {
        self.points.iter().map(|point| point.width_m).sum::<f32>() / self.points.len() as f32
    }
}

/// A level body of still water.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LakeBody {
    /// The shore at high water; the last point joins the first.
    pub outline: Vec<Point>,
    /// The shores of its islands.
    pub islands: Vec<Vec<Point>>,
    /// The surface in spring, when it is highest.
    pub high_m: f32,
    /// The surface in summer, when it is lowest.
    pub low_m: f32,
    /// The id of the lake that was drawn, or `None` for one that arose from drainage.
    pub drawn: Option<u32>,
}

impl LakeBody {
    /// The surface in one season.
    pub fn surface_m(&self, season: Season) -> f32 {
        level_m(self.high_m, self.low_m, season)
    }
}
