//! PNG, 8 or 16 bits a sample.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender, channel};

use png::{BitDepth, ColorType};

use super::{Encoder, Layout, Pixel};

const CHUNK_BYTES: usize = 1 << 18;

pub(super) struct PngEncoder {
    stream: png::StreamWriter<'static, Relay>,
    encoded: Receiver<Vec<u8>>,
    sixteen_bit: bool,
}

/// The `png` crate writes its last chunks while being dropped, where a full disk would go unnoticed.
/// So it writes to this, and we write to the file.
struct Relay(Sender<Vec<u8>>);

impl Write for Relay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.to_vec()).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl PngEncoder {
    pub(super) fn start(layout: &Layout) -> io::Result<Self> {
        let (colour, depth) = match layout.pixel {
            Pixel::Grey8 => (ColorType::Grayscale, BitDepth::Eight),
            Pixel::Grey16 => (ColorType::Grayscale, BitDepth::Sixteen),
            Pixel::Rgb8 => (ColorType::Rgb, BitDepth::Eight),
            Pixel::Rgba8 => (ColorType::Rgba, BitDepth::Eight),
            Pixel::Float => unreachable!("PNG holds no floats"),
        };
        let (sender, encoded) = channel();
        let mut encoder =
            png::Encoder::new(Relay(sender), layout.size[0] as u32, layout.size[1] as u32);
        encoder.set_color(colour);
        encoder.set_depth(depth);
        encoder.set_compression(png::Compression::Fast);
        let stream = encoder.write_header()?.into_stream_writer_with_size(CHUNK_BYTES)?;
        Ok(Self { stream, encoded, sixteen_bit: depth == BitDepth::Sixteen })
    }
}

impl Encoder for PngEncoder {
    fn band(&mut self, file: &mut File, pixels: &[u8]) -> io::Result<()> {
        if self.sixteen_bit {
            let big_endian: Vec<[u8; 2]> =
                pixels.as_chunks().0.iter().map(|&[low, high]| [high, low]).collect();
            self.stream.write_all(big_endian.as_flattened())?;
        } else {
            self.stream.write_all(pixels)?;
        }
        self.encoded.try_iter().try_for_each(|bytes| file.write_all(&bytes))
    }

    fn finish(self: Box<Self>, file: &mut File) -> io::Result<()> {
        self.stream.finish()?;
        self.encoded.try_iter().try_for_each(|bytes| file.write_all(&bytes))
    }
}
