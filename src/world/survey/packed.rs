//! Rasters as deflated base64, short enough to stand in a text file.

use std::io::{Read, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Serialize};

use super::Survey;
use crate::grid::Raster;
use crate::{Error, Result};

/// A raster as a world file holds it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Packed {
    #[serde(deserialize_with = "crate::world::array::one")]
    size: [usize; 2],
    data: String,
}

impl Packed {
    pub(crate) fn of_bytes(cells: &Raster<u8>) -> Self {
        Self::new(cells.size(), cells.cells())
    }

    pub(crate) fn bytes(&self) -> Result<Raster<u8>> {
        Ok(Raster::from_cells(self.size, self.inflated(1)?))
    }

    /// Stores how far each number is from the plane through its three earlier neighbours. The misses
    /// are small, so with their sign moved to the lowest bit their upper bytes are runs of zeros.
    pub(crate) fn of_steps(cells: &Raster<i32>) -> Self {
        let misses = Raster::from_fn(cells.size(), |column, row| {
            let miss = cells[[column, row]].wrapping_sub(predicted(cells, column, row));
            ((miss << 1) ^ (miss >> 31)).to_le_bytes()
        });
        let planes: Vec<u8> =
            (0..4).flat_map(|byte| misses.cells().iter().map(move |miss| miss[byte])).collect();
        Self::new(cells.size(), &planes)
    }

    pub(crate) fn steps(&self) -> Result<Raster<i32>> {
        let planes = self.inflated(4)?;
        let mut cells = Raster::filled(self.size, 0);
        let count = cells.cells().len();
        for index in 0..count {
            let (column, row) = (index % self.size[0], index / self.size[0]);
            let folded = u32::from_le_bytes([0, 1, 2, 3].map(|byte| planes[byte * count + index]));
            let miss = (folded >> 1) as i32 ^ -((folded & 1) as i32);
            cells[[column, row]] = predicted(&cells, column, row).wrapping_add(miss);
        }
        Ok(cells)
    }

    fn new(size: [usize; 2], bytes: &[u8]) -> Self {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(2));
        let deflated = encoder.write_all(bytes).and_then(|()| encoder.finish());
        Self { size, data: to_text(&deflated.expect("writing to memory cannot fail")) }
    }

    fn inflated(&self, bytes_per_cell: usize) -> Result<Vec<u8>> {
        check_size(self.size)?;
        let expected = self.size[0] * self.size[1] * bytes_per_cell;
        let (deflated, mut bytes) = (from_text(&self.data)?, Vec::new());
        let read = flate2::read::ZlibDecoder::new(&deflated[..])
            .take(expected as u64 + 1)
            .read_to_end(&mut bytes);
        if read.ok() == Some(expected) { Ok(bytes) } else { Err(damaged()) }
    }
}

fn predicted(cells: &Raster<i32>, column: usize, row: usize) -> i32 {
    match (column, row) {
        (0, 0) => 0,
        (0, _) => cells[[0, row - 1]],
        (_, 0) => cells[[column - 1, 0]],
        _ => cells[[column - 1, row]]
            .wrapping_add(cells[[column, row - 1]])
            .wrapping_sub(cells[[column - 1, row - 1]]),
    }
}

pub(super) fn check_size(size: [usize; 2]) -> Result<()> {
    if size.iter().all(|side| (2..=Survey::MAX_SIDE).contains(side)) {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "a survey has 2 to {} samples a side, not {} x {}",
        Survey::MAX_SIDE,
        size[0],
        size[1]
    )))
}

/// Base64 in short lines, which editors and mail programs can cope with.
pub(super) fn to_text(bytes: &[u8]) -> String {
    const LINE_BYTES: usize = 90;
    let mut text = String::new();
    for line in bytes.chunks(LINE_BYTES) {
        BASE64_STANDARD.encode_string(line, &mut text);
        text.push('\n');
    }
    text
}

pub(super) fn from_text(text: &str) -> Result<Vec<u8>> {
    BASE64_STANDARD.decode(text.split_ascii_whitespace().collect::<String>()).map_err(|_| damaged())
}

fn damaged() -> Error {
    Error::invalid(
        "the survey's packed data is damaged. Restore the file, or import the elevation again",
    )
}
