//! The wgpu evaluator: one shader, compiled once, interprets the tapes of a whole gallery.

mod agreement;
mod batch;
mod device;
mod interpreter;
mod shader;

pub(crate) use device::Gpu;
pub(crate) use interpreter::Interpreter;
#[cfg(test)]
pub(super) use shader::{opcodes, source};
