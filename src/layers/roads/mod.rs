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
mod settings;

pub(super) use crossing::square_crossings;
pub(super) use finish::finish;
pub use junction::Junction;
pub(super) use junction::junctions;
pub(super) use network::{Carriageway, Network, STEP_M};
pub(super) use primary::{RoadInputs, course_between, course_over, lay_primary_roads};
pub use road::{RoadClass, RoadLine};
pub(super) use sampler::LandSampler;
pub(super) use settings::RoadSettings;
