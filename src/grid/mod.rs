//! Rasters, windows onto the plane, sampling and keyed randomness.

mod blur;
mod key;
mod raster;
pub(crate) mod sample;
mod window;

pub(crate) use key::Key;
pub use raster::Raster;
pub use window::Window;
