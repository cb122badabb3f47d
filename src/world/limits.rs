//! How large a world may be, and the checks that hold a value to its range.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::{Error, Result};

/// The length of either side of a world.
pub(crate) const SIDE_M: RangeInclusive<f64> = 100.0..=500_000.0;
/// Cells along either side of the sketch.
pub(crate) const MAX_SKETCH_CELLS: usize = 2048;
/// Entries in the legend.
pub(crate) const MAX_ECOTOPES: usize = 250;
/// A world's own species, or its own town styles.
pub(crate) const MAX_OWN: usize = 200;
/// The materials that a world and its ecotopes define.
pub(crate) const MAX_MATERIALS: usize = 64;
/// Points in one line or outline.
pub(crate) const MAX_POINTS: usize = 10_000;
/// Points in all the features of a world.
pub(crate) const MAX_TOTAL_POINTS: usize = 1_000_000;
/// Characters in a name.
pub(crate) const MAX_NAME_CHARS: usize = 200;
/// Heights above and below the sea.
pub(crate) const ELEVATION_M: RangeInclusive<f32> = -20_000.0..=30_000.0;
/// The side of a programme's frame.
pub(crate) const FRAME_M: RangeInclusive<f64> = 10.0..=1_000_000.0;
/// A share or a strength.
pub(crate) const UNIT: RangeInclusive<f32> = 0.0..=1.0;

/// Fails, naming `key`, unless `value` is a number within `range`.
pub(crate) fn within<T: PartialOrd + Display>(
    key: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let (low, high) = (range.start(), range.end());
    Err(Error::invalid(format!("`{key}` is {value}. Give a number from {low} to {high}")))
}

/// Fails, naming `what`, if there are more than `limit`.
pub(crate) fn at_most(what: &str, count: usize, limit: usize) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::invalid(format!("there are {count} {what}, and the limit is {limit}. Use fewer")))
}

/// Fails unless `name` is of a sane length.
pub(crate) fn name(name: &str) -> Result<()> {
    at_most("characters in `name`", name.chars().count(), MAX_NAME_CHARS)
}
