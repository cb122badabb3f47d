//! The urban layer.

mod parts;

pub use parts::{Building, BuildingKind, District, FarmField, Lot, Wall};
pub(crate) use parts::{PARAPET_M, SHED_M, STAIRS_WIDTH_M, STOREY_M, roof_rise_m};
