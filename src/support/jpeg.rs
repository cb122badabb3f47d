//! JPEG pictures in memory, as sRGB pixels row by row.

use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::{Error, Result};

const QUALITY: u8 = 90;

/// Encodes a picture of at most 65,535 pixels a side.
pub(crate) fn encode([width, height]: [usize; 2], colours: &[[u8; 3]]) -> Vec<u8> {
    let mut bytes = Vec::new();
    jpeg_encoder::Encoder::new(&mut bytes, QUALITY)
        .encode(colours.as_flattened(), width as u16, height as u16, jpeg_encoder::ColorType::Rgb)
        .expect("the pixels match the size");
    bytes
}

/// The size and pixels of a picture, which is refused if a side is longer than `max_side`.
pub(crate) fn decode(bytes: &[u8], max_side: usize) -> Result<([usize; 2], Vec<[u8; 3]>)> {
    let options = DecoderOptions::default().set_max_width(max_side).set_max_height(max_side);
    let mut decoder = zune_jpeg::JpegDecoder::new_with_options(
        ZCursor::new(bytes),
        options.jpeg_set_out_colorspace(ColorSpace::RGB),
    );
    let unreadable = |cause: &str| {
        Error::invalid(format!("the JPEG cannot be read ({cause}). Save it again, or smaller"))
    };
    let samples = decoder.decode().map_err(|error| unreadable(error.to_string().trim()))?;
    let size = decoder.info().map_or([0; 2], |info| [info.width, info.height].map(usize::from));
    match samples.as_chunks::<3>() {
        (colours, []) if colours.len() == size[0] * size[1] && !colours.is_empty() => {
            Ok((size, colours.to_vec()))
        }
        _ => Err(unreadable("it is not RGB")),
    }
}
