//! The 3D renderer, behind the app's views and the windowless [`shot`].
//!
//! A `SceneCache` keeps the terrain blocks and the cells of plants and buildings that a camera needs,
//! and knows nothing of the GPU. A `Renderer` draws its contents. Both work in metres from the eye, so
//! that precision does not depend on where the eye is.

mod accumulator;
#[cfg(feature = "app")]
mod aim;
mod block;
mod cache;
mod camera;
mod controller;
mod gpu;
mod ground;
mod live;
mod measure;
mod props;
mod shot;
mod terrain;
#[cfg(test)]
mod tests;
mod tile;
mod viewpoint;
mod workers;

pub use ground::Subject;

pub(crate) use live::{LiveView, Settings, Status};
// For the benchmark, and no part of the library's promises.
pub(crate) use controller::{CameraMode, Motion};
#[doc(hidden)]
pub use measure::{FlightFigures, FrameFigures, measure_flight, measure_frame};
pub(crate) use shot::{MAX_SIDE_PX, OffscreenRenderer, Snapshot};
pub use shot::{ShotOptions, shot};
