//! The road layer.

mod road;

pub use road::{RoadClass, RoadLine};
