//! From the stored bytes of one strip or tile to little-endian samples.

use std::io::Read;

use super::directory::Directory;
use crate::formats::read::{damaged, reserved};
use crate::formats::tiff_tag::{self as tag, compression, predictor};
use crate::support::jpeg;
use crate::{Error, Result};

/// How a file's blocks are stored.
pub(super) struct Codec {
    compression: u16,
    predictor: u16,
    big_endian: bool,
    jpeg_tables: Vec<u8>,
    pub sample_bytes: usize,
    /// Samples that a block holds for each pixel.
    pub samples: usize,
}

impl Codec {
    pub(super) fn new(directory: &Directory, samples: usize) -> Result<Self> {
        use compression::{DEFLATE, JPEG, LZW, NONE, OLD_DEFLATE, PACK_BITS};
        let unsupported = |what: String| {
            Error::invalid(format!(
                "{what} is not supported. Convert it with: gdal_translate -co COMPRESS=DEFLATE -ot Float32 IN.tif OUT.tif"
            ))
        };
        let compression = directory.short(tag::COMPRESSION).unwrap_or(NONE);
        let bits = directory.short(tag::BITS_PER_SAMPLE).unwrap_or(1);
        if !matches!(bits, 8 | 16 | 32 | 64)
            || (bits == 16 && directory.short(tag::SAMPLE_FORMAT) == Some(tag::sample::FLOAT))
        {
            return Err(unsupported(format!("this kind of {bits}-bit sample")));
        }
        let predictor = match compression {
            LZW | DEFLATE | OLD_DEFLATE => {
                directory.short(tag::PREDICTOR).unwrap_or(predictor::NONE)
            }
            NONE | PACK_BITS => predictor::NONE,
            JPEG if bits == 8 && samples == 3 => predictor::NONE,
            _ => return Err(unsupported(format!("TIFF compression {compression}"))),
        };
        if !(predictor::NONE..=predictor::FLOAT).contains(&predictor) {
            return Err(unsupported(format!("TIFF predictor {predictor}")));
        }
        let jpeg_tables = directory.bytes(tag::JPEG_TABLES).to_vec();
        Ok(Self {
            compression,
            predictor,
            big_endian: directory.big_endian,
            jpeg_tables,
            sample_bytes: usize::from(bits / 8),
            samples,
        })
    }

    pub(super) fn pixel_bytes(&self) -> usize {
        self.sample_bytes * self.samples
    }

    /// The most bytes that one stored byte can decode to.
    pub(super) fn max_ratio(&self) -> u64 {
        if self.compression == compression::NONE { 1 } else { 4096 }
    }

    pub(super) fn is_jpeg(&self) -> bool {
        self.compression == compression::JPEG
    }

    /// The first `rows` rows of a block `width` pixels wide.
    pub(super) fn decode(&self, stored: Vec<u8>, width: usize, rows: usize) -> Result<Vec<u8>> {
        let row_bytes = width * self.pixel_bytes();
        let length = row_bytes * rows;
        let mut bytes = match self.compression {
            compression::NONE => stored,
            compression::JPEG => self.jpeg(&stored, width)?,
            _ => self.expand(&stored, length)?,
        };
        if bytes.len() < length {
            return Err(damaged("a block of pixels ends early"));
        }
        bytes.truncate(length);
        if self.big_endian && self.predictor != predictor::FLOAT {
            bytes.chunks_exact_mut(self.sample_bytes).for_each(<[u8]>::reverse);
        }
        for row in bytes.chunks_exact_mut(row_bytes) {
            match self.predictor {
                predictor::HORIZONTAL => self.add_up_samples(row),
                predictor::FLOAT => self.gather_floats(row),
                _ => {}
            }
        }
        Ok(bytes)
    }

    fn expand(&self, stored: &[u8], length: usize) -> Result<Vec<u8>> {
        let mut bytes = reserved(length)?;
        match self.compression {
            compression::LZW => lzw(stored, &mut bytes, length)?,
            compression::PACK_BITS => pack_bits(stored, &mut bytes, length),
            _ => drop(
                flate2::read::ZlibDecoder::new(stored)
                    .take(length as u64)
                    .read_to_end(&mut bytes)
                    .map_err(damaged)?,
            ),
        }
        Ok(bytes)
    }

    fn jpeg(&self, stored: &[u8], width: usize) -> Result<Vec<u8>> {
        const MARKER_BYTES: usize = 2;
        const MAX_BLOCK_SIDE: usize = 16_384;
        // The shared tables are a JPEG of their own; its end and the block's start are dropped.
        let whole =
            match (self.jpeg_tables.len().checked_sub(MARKER_BYTES), stored.get(MARKER_BYTES..)) {
                (Some(end), Some(rest)) => [&self.jpeg_tables[..end], rest].concat(),
                _ => stored.to_vec(),
            };
        match jpeg::decode(&whole, MAX_BLOCK_SIDE)? {
            ([found, _], colours) if found == width => Ok(colours.into_flattened()),
            _ => Err(damaged("a JPEG block has the wrong width")),
        }
    }

    /// Each sample was stored as its difference from the one a pixel before.
    fn add_up_samples(&self, row: &mut [u8]) {
        let stride = self.pixel_bytes();
        for start in (stride..row.len()).step_by(self.sample_bytes) {
            let mut carry = 0;
            for byte in start..start + self.sample_bytes {
                let sum = u16::from(row[byte]) + u16::from(row[byte - stride]) + carry;
                (row[byte], carry) = (sum as u8, sum >> 8);
            }
        }
    }

    /// The row was split into planes of bytes, most significant first, and stored as differences.
    fn gather_floats(&self, row: &mut [u8]) {
        let mut planes = row.to_vec();
        for byte in self.samples..planes.len() {
            planes[byte] = planes[byte].wrapping_add(planes[byte - self.samples]);
        }
        for (significance, plane) in planes.rchunks_exact(row.len() / self.sample_bytes).enumerate()
        {
            row[significance..]
                .iter_mut()
                .step_by(self.sample_bytes)
                .zip(plane)
                .for_each(|(out, byte)| *out = *byte);
        }
    }
}

fn lzw(mut stored: &[u8], bytes: &mut Vec<u8>, length: usize) -> Result<()> {
    let configuration =
        weezl::decode::Configuration::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    // Some writers leave out the end code, so stop as soon as the block is full.
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    bytes.resize(length, 0);
    let mut done = 0;
    while done < length {
        let step = decoder.decode_bytes(stored, &mut bytes[done..]);
        (stored, done) = (&stored[step.consumed_in..], done + step.consumed_out);
        if !matches!(step.status.map_err(damaged)?, weezl::LzwStatus::Ok) {
            break;
        }
    }
    bytes.truncate(done);
    Ok(())
}

fn pack_bits(mut stored: &[u8], bytes: &mut Vec<u8>, length: usize) {
    while let ([control, rest @ ..], true) = (stored, bytes.len() < length) {
        let control = *control as i8;
        let (taken, repeats) = match control {
            0.. => (control as usize + 1, 1),
            i8::MIN => (0, 0),
            _ => (1, usize::from(control.unsigned_abs()) + 1),
        };
        let (run, after) = rest.split_at(taken.min(rest.len()));
        (0..repeats).for_each(|_| bytes.extend_from_slice(run));
        stored = after;
    }
}
