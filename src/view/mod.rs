//! Pictures of land: thumbnails, the map, the 3D scene and line of sight.

mod lighting;
pub mod map;
pub(crate) mod models;
#[cfg(feature = "gpu")]
pub mod scene;
pub mod sight;
pub mod thumbnail;
