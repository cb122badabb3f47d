//! PNG as numbers or as colours.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Seek};
use std::path::Path;

use png::{BitDepth, ColorType, OutputInfo, Transformations};

use super::pixel::rgba;
use super::{MAX_CELLS, Source, bytes_of, cell_count, damaged, filled, reserved};
use crate::Result;
use crate::grid::Raster;

/// The best that deflate can do, on pixels of one bit that we widen to four bytes.
const MAX_RATIO: usize = 1032 * 32;

/// The first channel, or the palette index.
pub(super) fn first_band(path: &Path) -> Result<Source> {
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
    Ok(Source::loaded(cells).of_levels(Some(((1u32 << bits) - 1) as f32)))
}

/// The colours at 8 bits, and the depth that the file has them in.
pub(super) fn colours(path: &Path) -> Result<(Raster<[u8; 4]>, BitDepth)> {
    let (bytes, info) = decode(path, Transformations::normalize_to_color8())?;
    let mut colours = filled([info.width as usize, info.height as usize], [0; 4])?;
    for (colour, pixel) in
        colours.cells_mut().iter_mut().zip(bytes.chunks_exact(info.color_type.samples()))
    {
        *colour = rgba(pixel);
    }
    Ok((colours, header(path)?.info().bit_depth))
}

/// Whether its pixels are red, green and blue, as opposed to greys or palette indices.
pub(super) fn is_true_colour(path: &Path) -> Result<bool> {
    Ok(header(path)?.info().color_type.samples() >= 3)
}

/// Whether it can hold neither colour nor transparency.
pub(super) fn is_plain_grey(path: &Path) -> Result<bool> {
    let header = header(path)?;
    Ok(header.info().color_type == ColorType::Grayscale && header.info().trns.is_none())
}

fn header(path: &Path) -> Result<png::Reader<BufReader<File>>> {
    let file = File::open(path).map_err(crate::Error::reading(path))?;
    reader(BufReader::new(file), Transformations::IDENTITY)
}

fn reader<R: BufRead + Seek>(file: R, transformations: Transformations) -> Result<png::Reader<R>> {
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(transformations);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    cell_count([width as usize, height as usize])?;
    decoder.read_info().map_err(damaged)
}

fn decode(path: &Path, transformations: Transformations) -> Result<(Vec<u8>, OutputInfo)> {
    let file = bytes_of(path, 4 * MAX_CELLS)?;
    let mut reader = reader(Cursor::new(&file), transformations)?;
    let length = reader.output_buffer_size().filter(|length| length / MAX_RATIO <= file.len());
    let length = length.ok_or_else(|| damaged("it is too short for the size in its header"))?;
    let mut bytes = reserved(length)?;
    bytes.resize(length, 0);
    let info = reader.next_frame(&mut bytes).map_err(damaged)?;
    Ok((bytes, info))
}
