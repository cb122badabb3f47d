//! Rasters, windows onto the plane, sampling, keyed randomness, and the tools that work on them.

mod blur;
pub(crate) mod drainage;
pub(crate) mod flow;
pub(crate) mod grade;
mod key;
pub(crate) mod noise;
pub(crate) mod plane;
mod raster;
pub(crate) mod sample;
pub(crate) mod seams;
pub(crate) mod search;
pub(crate) mod sheet;
mod simd;
pub(crate) mod slope;
mod window;

pub(crate) use key::Key;
pub use raster::Raster;
pub(crate) use simd::{vectorised, widely_vectorised};
pub use window::Window;
