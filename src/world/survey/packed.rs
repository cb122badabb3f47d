//! Rasters as deflated base64, short enough to stand in a text file.

use std::io::{Read, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Serialize};

use super::{STEPS_PER_M, Survey};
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
        Self { size: cells.size(), data: to_text(&deflate(cells.cells())) }
    }

    pub(crate) fn bytes(&self) -> Result<Raster<u8>> {
        check_size(self.size)?;
        Ok(Raster::from_cells(
            self.size,
            inflate(&from_text(&self.data)?, self.size[0] * self.size[1])?,
        ))
    }

    pub(crate) fn size(&self) -> [usize; 2] {
        self.size
    }

    pub(crate) fn of_heights(heights_m: &Raster) -> Self {
        Self { size: heights_m.size(), data: to_text(&pack_heights(heights_m)) }
    }

    pub(crate) fn heights(&self) -> Result<Raster> {
        check_size(self.size)?;
        unpack_heights(self.size, &from_text(&self.data)?)
    }
}

/// Stores how far each height, in steps, is from the plane through its three earlier neighbours. The
/// misses are small, so with their sign moved to the lowest bit their upper bytes are runs of zeros.
pub(super) fn pack_heights(heights_m: &Raster) -> Vec<u8> {
    // A cast rounds many at once, where `round` is a library call for each.
    let cells = heights_m.map(|height| (height * STEPS_PER_M + 0.5f32.copysign(*height)) as i32);
    let misses = Raster::from_fn(cells.size(), |column, row| {
        let miss = cells[[column, row]].wrapping_sub(predicted(&cells, column, row));
        ((miss << 1) ^ (miss >> 31)).to_le_bytes()
    });
    let mut planes = Vec::with_capacity(4 * misses.cells().len());
    (0..4).for_each(|byte| planes.extend(misses.cells().iter().map(|miss| miss[byte])));
    deflate(&planes)
}

pub(super) fn unpack_heights(size: [usize; 2], packed: &[u8]) -> Result<Raster> {
    let count = size[0] * size[1];
    let planes = inflate(packed, 4 * count)?;
    let mut cells = Raster::filled(size, 0);
    for row in 0..size[1] {
        for column in 0..size[0] {
            let index = row * size[0] + column;
            let folded = u32::from_le_bytes([0, 1, 2, 3].map(|byte| planes[byte * count + index]));
            let miss = (folded >> 1) as i32 ^ -((folded & 1) as i32);
            cells[[column, row]] = predicted(&cells, column, row).wrapping_add(miss);
        }
    }
    Ok(cells.map(|&steps| steps as f32 / STEPS_PER_M))
}

fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(2));
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}

fn inflate(deflated: &[u8], expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read =
        flate2::read::ZlibDecoder::new(deflated).take(expected as u64 + 1).read_to_end(&mut bytes);
    if read.ok() == Some(expected) { Ok(bytes) } else { Err(damaged()) }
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
