//! The layers that expand a sketch into a landscape.

mod check;
pub(crate) mod cover;
pub(crate) mod merge;
mod roads;
mod urban;
