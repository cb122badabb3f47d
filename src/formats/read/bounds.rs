//! The limits that keep a damaged or hostile header from exhausting memory.

use std::io::Read;
use std::path::Path;

use crate::grid::Raster;
use crate::{Error, Result};

/// The most cells read into memory at once. A larger raster can still be read in parts.
pub(super) const MAX_CELLS: usize = 16_385 * 16_385;
/// The most cells along a side of one file. A continent at 10 m is narrower.
pub(super) const MAX_SIDE: usize = 1 << 20;

/// The number of cells, if a raster of this size may be held in memory.
pub(super) fn cell_count([width, height]: [usize; 2]) -> Result<usize> {
    match width.checked_mul(height) {
        Some(0) => Err(damaged("its header gives it no cells")),
        Some(count) if count <= MAX_CELLS => Ok(count),
        _ => Err(Error::invalid(format!(
            "its header claims {width} x {height} cells, and the limit is {} million. Check the file, or use a part of it",
            MAX_CELLS / 1_000_000
        ))),
    }
}

/// An empty vector with room for `count` items, or an error where a plain allocation would abort.
pub(super) fn reserved<T>(count: usize) -> Result<Vec<T>> {
    const LARGE_BYTES: usize = 64 << 20;
    let (mut items, mut spare) = (Vec::new(), Vec::<u8>::new());
    // A large raster must leave room for the work that is done on it.
    let spare_bytes = if count > LARGE_BYTES / size_of::<T>() { 3 * LARGE_BYTES } else { 0 };
    items
        .try_reserve_exact(count)
        .and_then(|()| std::hint::black_box(&mut spare).try_reserve_exact(spare_bytes))
        .map_err(|_| {
            let mib = count.saturating_mul(size_of::<T>()) >> 20;
            Error::invalid(format!(
                "it needs {mib} MiB of memory, which is not available. Use a smaller raster"
            ))
        })?;
    Ok(items)
}

pub(super) fn filled<T: Clone>(size: [usize; 2], value: T) -> Result<Raster<T>> {
    let count = cell_count(size)?;
    let mut cells = reserved(count)?;
    cells.resize(count, value);
    Ok(Raster::from_cells(size, cells))
}

/// A whole file, which its format keeps below `max_bytes` bytes.
pub(super) fn bytes_of(path: &Path, max_bytes: usize) -> Result<Vec<u8>> {
    let file = std::fs::File::open(path).map_err(Error::reading(path))?;
    let length = file.metadata().map_err(Error::reading(path))?.len();
    if length > max_bytes as u64 {
        return Err(Error::invalid(format!(
            "it is {length} bytes long, and the limit for its format is {max_bytes}. Check that it is the right file"
        )));
    }
    let mut bytes = reserved(length as usize)?;
    file.take(length).read_to_end(&mut bytes).map_err(Error::reading(path))?;
    Ok(bytes)
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!(
        "the file is damaged or cut short: {cause}. Download or export it again"
    ))
}
