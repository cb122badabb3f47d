//! The road layer: one network of primary roads and streets, routed on the land and given heights.

mod crossing;
mod finish;
mod junction;
mod methods;
mod network;
mod primary;
mod profile;
mod road;
mod route;
mod sampler;
mod spacing;

pub(super) use crossing::square_crossings;
pub use junction::Junction;
pub(super) use junction::junctions;
pub(super) use methods::RoadMethods;
pub(super) use network::{Carriageway, Network, STEP_M};
pub(super) use primary::{RoadInputs, course_between, course_over};
pub use road::{RoadClass, RoadLine};
pub(super) use sampler::{LandSampler, Reach};
pub(super) use spacing::Spacing;
