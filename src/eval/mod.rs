//! Turning programmes into heights.
//!
//! A tree is lowered to a graph of a few kinds of kernel. The scalar reference walks that graph;
//! the CPU and GPU evaluators run its tape.

mod cpu;
mod evaluator;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
mod graph;
mod kernel;
mod land;
mod lower;
mod range;
#[cfg(test)]
mod reference;
mod strips;
mod tape;
#[cfg(test)]
mod tests;
mod tiles;

pub(crate) use cpu::Memo;
pub use evaluator::{Device, Evaluator};
pub use land::Land;
pub(crate) use range::HEADROOM;

/// Cells of the reference lattice along one side of a frame.
pub(crate) const REFERENCE_CELLS: usize = 128;
/// Samples along one side of a thumbnail.
pub(crate) const THUMBNAIL_SAMPLES: usize = REFERENCE_CELLS + 1;

/// The home frame with `samples` a side.
pub(crate) fn home_frame(samples: usize) -> crate::grid::Window {
    crate::grid::Window::square(0.0, 0.0, 1.0, samples)
}
