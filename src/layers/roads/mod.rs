//! The road layer: one network of primary roads and streets, routed on the land and given heights.

mod crossing;
mod finish;
mod junction;
mod network;
mod primary;
mod profile;
mod road;
mod route;
mod sampler;
mod spacing;

pub(super) use crossing::square_crossings;
pub(super) use finish::finish;
pub use junction::Junction;
pub(super) use junction::junctions;
pub(super) use network::{Carriageway, Network, STEP_M};
pub(super) use primary::{RoadInputs, course_between, course_over, lay_primary_roads};
pub use road::{RoadClass, RoadLine};
pub(super) use sampler::{LandSampler, Reach};
pub(super) use spacing::Spacing;

/// How an edition lays roads.
pub(super) struct RoadMethods {
    pub routes: primary::Routes,
    pub spacing: Spacing,
    /// Narrower streams are given this much room, so that more or less water in one changes no street.
    pub narrowest_stream_m: f32,
}
