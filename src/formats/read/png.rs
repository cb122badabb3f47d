//! PNG as numbers (the first channel, or the palette index) or as colours.

use std::io::Cursor;
use std::path::Path;

use png::{BitDepth, ColorType, OutputInfo, Transformations};

use super::{MAX_CELLS, Source, bytes_of, cell_count, damaged, filled, reserved};
use crate::Result;
use crate::grid::Raster;

/// The best that deflate can do, on pixels of one bit that we widen to four bytes.
const MAX_RATIO: usize = 1032 * 32;

pub(super) fn open(path: &Path) -> Result<Source> {
    let (bytes, info) = decode(path, Transformations::IDENTITY)?;
    let bits = info.bit_depth as usize;
    let pixel_bits = bits * info.color_type.samples();
    let mut cells = filled([info.width as usize, info.height as usize], 0.0)?;
    for (row, line) in bytes.chunks_exact(info.line_size).take(cells.height()).enumerate() {
        for (column, cell) in cells.row_mut(row).iter_mut().enumerate() {
            let (byte, bit) = (column * pixel_bits / 8, column * pixel_bits % 8);
            *cell = match info.bit_depth {
                BitDepth::Sixteen => u16::from_be_bytes([line[byte], line[byte + 1]]).into(),
                _ => (line[byte] << bit >> (8 - bits)).into(),
            };
        }
    }
    Ok(Source { top_level: Some(((1u32 << bits) - 1) as f32), ..Source::loaded(cells) })
}

pub(super) fn colours(path: &Path) -> Result<Raster<[u8; 4]>> {
    let (bytes, info) = decode(path, Transformations::normalize_to_color8())?;
    let mut colours = filled([info.width as usize, info.height as usize], [0; 4])?;
    for (colour, pixel) in
        colours.cells_mut().iter_mut().zip(bytes.chunks_exact(info.color_type.samples()))
    {
        *colour = super::picture::rgba(pixel);
    }
    Ok(colours)
}

/// What its pixels are, from the header alone.
pub(super) fn colour_type(path: &Path) -> Result<ColorType> {
    let file = std::fs::File::open(path).map_err(crate::Error::reading(path))?;
    Ok(png::Decoder::new(std::io::BufReader::new(file))
        .read_header_info()
        .map_err(damaged)?
        .color_type)
}

fn decode(path: &Path, transformations: Transformations) -> Result<(Vec<u8>, OutputInfo)> {
    let file = bytes_of(path, 4 * MAX_CELLS)?;
    let mut decoder = png::Decoder::new(Cursor::new(&file));
    decoder.set_transformations(transformations);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    cell_count([width as usize, height as usize])?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let length = reader.output_buffer_size().filter(|length| length / MAX_RATIO <= file.len());
    let length = length.ok_or_else(|| damaged("it is too short for the size in its header"))?;
    let mut bytes = reserved(length)?;
    bytes.resize(length, 0);
    let info = reader.next_frame(&mut bytes).map_err(damaged)?;
    Ok((bytes, info))
}
