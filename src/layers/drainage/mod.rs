//! Where the water runs. Drawn `rivers` and `lakes` are laid out on the relief, the widest valleys are cut round them
//! (`trunk`), and `streams` then follow those.
//!
//! Nothing here depends on a far place but through the water that comes from it.

mod grading;
mod lakes;
mod rivers;
mod streams;
mod trunk;

pub(super) use streams::trace_streams;
pub(super) use trunk::solve_whole_world;

use super::earth::Terrain;
use super::erosion::{Profile, Sites};
use super::finding::Finding;
use super::stage::Product;
use super::water::{Basin, Mouth, RiverCourse};
use crate::grid::plane::Point;

/// All that the water is made from.
#[derive(Clone, PartialEq)]
pub(super) struct WaterInputs {
    pub terrain: Product<Terrain>,
    pub drainage: Product<Drainage>,
    pub seed: u64,
    pub stream_density: f32,
    /// Places where a natural stream is removed.
    pub drains: Vec<Point>,
}

/// What eroding the land has settled about its water.
#[derive(Default)]
pub(super) struct Drainage {
    /// The rivers and lakes that have shaped their valleys.
    pub rivers: Vec<RiverCourse>,
    pub lakes: Vec<Basin>,
    /// Those that may yet fill.
    pub hollows: Vec<Hollow>,
    /// It has no nodes if the land was eroded on its planning grid.
    pub network: NodeNetwork,
    pub findings: Vec<Finding>,
}

/// A closed hollow that keeps its rim.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hollow {
    pub bottom: Point,
    /// The area of the lake that would lose to the air as much as the hollow gathers.
    pub lake_m2: f32,
}

/// The nodes of the widest valleys, and the paths between them.
#[derive(Default)]
pub(super) struct NodeNetwork {
    pub sites: Sites,
    pub uneroded_m: Vec<f32>,
    pub profile: Profile,
    /// For each node: the water that is there, and half the width of its valley's floor.
    pub waters: Vec<Option<Mouth>>,
    pub half_widths_m: Vec<f32>,
}
