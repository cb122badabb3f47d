//! Rasters, windows onto the plane, sampling and keyed randomness.

mod blur;
mod key;
mod raster;
pub(crate) mod sample;
mod simd;
mod window;

pub(crate) use key::Key;
pub use raster::Raster;
pub(crate) use simd::vectorised;
pub use window::Window;
