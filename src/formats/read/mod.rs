//! Raster files of other programs: heights, class codes and pictures.
//!
//! No header is trusted: sizes are checked against the limits and the file's length before
//! anything of that size is allocated.

mod ascii;
mod dted;
mod exr;
mod hgt;
mod picture;
mod png;
mod raw;
mod sidecar;
mod tiff;

use std::io::Read;
use std::path::Path;

pub(crate) use picture::Picture;

use super::HeightMap;
use super::place::Placement;
use crate::grid::Raster;
use crate::{Error, Result};

/// The most cells read into memory at once. A larger GeoTIFF can still be read in part.
const MAX_CELLS: usize = 16_385 * 16_385;

type Reader = fn(&Path) -> Result<Source>;

/// The reader for each extension.
const READERS: [(&str, Reader); 13] = [
    ("tif", tiff::open),
    ("tiff", tiff::open),
    ("hgt", hgt::open),
    ("zip", hgt::open_zipped),
    ("dt0", dted::open),
    ("dt1", dted::open),
    ("dt2", dted::open),
    ("asc", ascii::open),
    ("png", png::open),
    ("exr", exr::open),
    ("r16", raw::open_levels),
    ("raw", raw::open_levels),
    ("r32", raw::open_floats),
];

/// A rectangle of a raster's cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub first: [usize; 2],
    pub size: [usize; 2],
}

impl Part {
    pub(crate) fn whole(size: [usize; 2]) -> Self {
        Self { first: [0, 0], size }
    }
}

/// An opened file of one number a cell.
pub(crate) struct Source {
    pub size: [usize; 2],
    pub placement: Option<Placement>,
    nodata: Option<f32>,
    /// The highest level, for formats that hold levels of grey and not metres.
    pub top_level: Option<f32>,
    cells: Cells,
}

enum Cells {
    Loaded(Raster),
    /// Left on the disk, because only a part may be wanted.
    Tiff(Box<tiff::Tiff>),
}

impl Source {
    fn loaded(cells: Raster) -> Self {
        Self {
            size: cells.size(),
            placement: None,
            nodata: None,
            top_level: None,
            cells: Cells::Loaded(cells),
        }
    }

    /// Opens a file with the reader that its extension names.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let opened = reader_for(path).ok_or_else(|| {
            let known = READERS.map(|(extension, _)| format!(".{extension}")).join(", ");
            Error::invalid(format!(
                "cannot tell the format from the name. It should end in one of {known}"
            ))
        });
        let mut source =
            opened.and_then(|read| read(path)).map_err(|error| error.within(path.display()))?;
        source.placement = sidecar::complete(path, source.placement.take())?;
        Ok(source)
    }

    /// The values in `part`, with NaN for voids.
    pub(crate) fn read(self, part: Part) -> Result<Raster> {
        let mut cells = match self.cells {
            Cells::Loaded(cells) if part.size == cells.size() => cells,
            Cells::Loaded(cells) => cells.crop(part.first, part.size),
            Cells::Tiff(tiff) => tiff.numbers(part)?,
        };
        for cell in cells.cells_mut() {
            if !cell.is_finite() || Some(*cell) == self.nodata {
                *cell = f32::NAN;
            }
        }
        Ok(cells)
    }
}

fn reader_for(path: &Path) -> Option<Reader> {
    let extension = super::extension(path);
    READERS.iter().find(|(known, _)| *known == extension).map(|(_, reader)| *reader)
}

/// Whether the file's name is that of a format that [`read_heights`] reads.
pub fn is_raster(path: &Path) -> bool {
    reader_for(path).is_some()
}

/// Reads GeoTIFF, SRTM `.hgt` or `.hgt.zip`, DTED, Esri ASCII, PNG, EXR, `.r16` or `.r32`, cell for cell.
pub fn read_heights(path: &Path) -> Result<HeightMap> {
    let source = Source::open(path)?;
    let (placement, nodata, whole) =
        (source.placement.clone(), source.nodata, Part::whole(source.size));
    let cells = source.read(whole).map_err(|error| error.within(path.display()))?;
    Ok(HeightMap { cells, placement, nodata })
}

/// The number of cells, if a raster of this size may be held in memory.
fn cell_count([width, height]: [usize; 2]) -> Result<usize> {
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
fn reserved<T>(count: usize) -> Result<Vec<T>> {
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

fn filled<T: Clone>(size: [usize; 2], value: T) -> Result<Raster<T>> {
    let count = cell_count(size)?;
    let mut cells = reserved(count)?;
    cells.resize(count, value);
    Ok(Raster::from_cells(size, cells))
}

/// A whole file, which its format keeps below `most` bytes.
fn bytes_of(path: &Path, most: usize) -> Result<Vec<u8>> {
    let file = std::fs::File::open(path).map_err(Error::reading(path))?;
    let length = file.metadata().map_err(Error::reading(path))?.len();
    if length > most as u64 {
        return Err(Error::invalid(format!(
            "it is {length} bytes long, and the limit for its format is {most}. Check that it is the right file"
        )));
    }
    let mut bytes = reserved(length as usize)?;
    file.take(length).read_to_end(&mut bytes).map_err(Error::reading(path))?;
    Ok(bytes)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!(
        "the file is damaged or cut short: {cause}. Download or export it again"
    ))
}
