//! From the stored bytes of one strip or tile to little-endian samples.

use std::io::Read;

use ruzstd::decoding::StreamingDecoder;

use super::directory::Directory;
use crate::formats::read::{damaged, reserved};
use crate::formats::tiff_tag::{self as tag, compression, predictor, sample};
use crate::support::jpeg;
use crate::{Error, Result};

/// How a file's blocks are stored.
pub(super) struct Codec {
    compression: u16,
    predictor: u16,
    big_endian: bool,
    jpeg_tables: Vec<u8>,
    /// The compression that is laid over LERC.
    over_lerc: u16,
    pub format: u16,
    pub bits: usize,
    /// Bytes in a decoded sample. One of under 8 bits takes a whole byte.
    pub sample_bytes: usize,
    /// Samples that a block holds for each pixel.
    pub samples: usize,
}

impl Codec {
    pub(super) fn new(directory: &Directory, samples: usize) -> Result<Self> {
        use compression::{DEFLATE, JPEG, LERC, LZW, NONE, OLD_DEFLATE, PACK_BITS, ZSTD};
        let unsupported = |what: String| {
            Error::invalid(format!(
                "{what} is not supported. Convert it with: gdal_translate -co COMPRESS=DEFLATE -ot Float32 IN.tif OUT.tif"
            ))
        };
        let compression = directory.short(tag::COMPRESSION).unwrap_or(NONE);
        let bits = directory.short(tag::BITS_PER_SAMPLE).unwrap_or(1);
        let format = directory.short(tag::SAMPLE_FORMAT).unwrap_or(sample::UNSIGNED);
        if !matches!((format, bits), (sample::UNSIGNED, 1 | 2 | 4) | (sample::FLOAT, 16 | 32 | 64))
            && (format == sample::FLOAT || !matches!(bits, 8 | 16 | 32 | 64))
        {
            return Err(unsupported(format!("this kind of {bits}-bit sample")));
        }
        let predictor = match compression {
            LZW | DEFLATE | OLD_DEFLATE | ZSTD => {
                directory.short(tag::PREDICTOR).unwrap_or(predictor::NONE)
            }
            NONE | PACK_BITS => predictor::NONE,
            LERC if bits >= 8 => predictor::NONE,
            JPEG if bits == 8 && matches!(samples, 1 | 3) => predictor::NONE,
            _ => return Err(unsupported(format!("TIFF compression {compression}"))),
        };
        if !(predictor::NONE..=predictor::FLOAT).contains(&predictor)
            || (bits < 8 && predictor != predictor::NONE)
        {
            return Err(unsupported(format!("TIFF predictor {predictor}")));
        }
        let jpeg_tables = directory.bytes(tag::JPEG_TABLES).to_vec();
        Ok(Self {
            compression,
            predictor,
            big_endian: directory.big_endian,
            jpeg_tables,
            over_lerc: match directory.integers(tag::LERC_PARAMETERS).nth(1) {
                Some(1) => DEFLATE,
                Some(2) => ZSTD,
                _ => NONE,
            },
            format,
            bits: bits.into(),
            sample_bytes: usize::from(bits).div_ceil(8),
            samples,
        })
    }

    pub(super) fn pixel_bytes(&self) -> usize {
        self.sample_bytes * self.samples
    }

    /// The most bytes that one stored byte can decode to.
    pub(super) fn max_ratio(&self) -> u64 {
        let widening = (8 * self.sample_bytes / self.bits) as u64;
        match self.compression {
            compression::NONE => widening,
            // These say in a few bytes that a whole block is level.
            compression::LERC | compression::ZSTD => widening << 18,
            _ => widening << 12,
        }
    }

    /// Whether rows lie in the file as they are, so that any of them can be read alone.
    pub(super) fn is_plain(&self) -> bool {
        self.compression == compression::NONE && self.bits >= 8
    }

    pub(super) fn is_jpeg(&self) -> bool {
        self.compression == compression::JPEG
    }

    /// The first `rows` rows of a block `width` pixels wide.
    pub(super) fn decode(&self, stored: Vec<u8>, width: usize, rows: usize) -> Result<Vec<u8>> {
        let row_bytes = (width * self.samples * self.bits).div_ceil(8);
        let length = row_bytes * rows;
        let mut bytes = match self.compression {
            compression::NONE => stored,
            compression::JPEG => self.jpeg(&stored, width)?,
            compression::LERC => return self.lerc(stored, width, rows),
            compression => expand(compression, &stored, length)?,
        };
        if bytes.len() < length {
            return Err(damaged("a block of pixels ends early"));
        }
        bytes.truncate(length);
        if self.bits < 8 {
            return Ok(self.widened(&bytes, width * self.samples, row_bytes));
        }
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

    /// A byte for each of the `count` samples of each row.
    fn widened(&self, packed: &[u8], count: usize, row_bytes: usize) -> Vec<u8> {
        let sample = |row: &[u8], bit: usize| row[bit / 8] << (bit % 8) >> (8 - self.bits);
        let rows = packed.chunks_exact(row_bytes);
        rows.flat_map(|row| (0..count).map(move |index| sample(row, index * self.bits))).collect()
    }

    /// Esri's Limited Error Raster Compression. Its mask becomes NaN in floats, and alpha in pictures.
    fn lerc(&self, stored: Vec<u8>, width: usize, rows: usize) -> Result<Vec<u8>> {
        /// The last tile of a column is stored whole, however few of its rows are in the image.
        const MAX_SPARE_ROWS: usize = 4096;
        let max_bytes = width * (rows + MAX_SPARE_ROWS) * (self.pixel_bytes() + 1);
        let blob = match self.over_lerc {
            compression::NONE => stored,
            compression => expand(compression, &stored, max_bytes)?,
        };
        let info = lerc_reader::inspect_first(&blob).map_err(damaged)?;
        let [columns, stored_rows, depth] =
            [info.width, info.height, info.depth].map(|count| count as usize);
        if columns != width
            || !(rows..=rows + MAX_SPARE_ROWS).contains(&stored_rows)
            || !(1..=self.samples).contains(&depth)
        {
            return Err(damaged("a LERC block has the wrong size"));
        }
        let block = lerc_reader::decode_first_to_f64(&blob).map_err(damaged)?;
        let mut bytes = reserved(width * rows * self.pixel_bytes())?;
        for (index, pixel) in block.pixels.chunks_exact(depth).take(width * rows).enumerate() {
            let is_valid = block.mask.as_ref().is_none_or(|mask| mask.get(index) != Some(&0));
            for sample in 0..self.samples {
                let value =
                    if is_valid { pixel.get(sample).copied().unwrap_or(255.0) } else { f64::NAN };
                let bits = match (self.format, self.sample_bytes) {
                    (sample::FLOAT, 4) => (value as f32).to_bits().into(),
                    (sample::FLOAT, _) => value.to_bits(),
                    _ => value as i64 as u64,
                };
                bytes.extend_from_slice(&bits.to_le_bytes()[..self.sample_bytes]);
            }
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
            ([found, _], colours) if found == width && self.samples == 1 => {
                Ok(colours.iter().map(|colour| colour[0]).collect())
            }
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

/// At most `length` bytes.
fn expand(compression: u16, stored: &[u8], length: usize) -> Result<Vec<u8>> {
    let mut bytes = reserved(length)?;
    let mut drain = |decoder: &mut dyn Read| {
        decoder.take(length as u64).read_to_end(&mut bytes).map(drop).map_err(damaged)
    };
    match compression {
        compression::LZW => lzw(stored, &mut bytes, length)?,
        compression::PACK_BITS => pack_bits(stored, &mut bytes, length),
        compression::ZSTD => {
            /// What the highest level of compression asks for.
            const MAX_WINDOW_BYTES: u64 = 128 << 20;
            let decoder = StreamingDecoder::new_with_max_window_size(stored, MAX_WINDOW_BYTES);
            drain(&mut decoder.map_err(damaged)?)?;
        }
        _ => drain(&mut flate2::read::ZlibDecoder::new(stored))?,
    }
    Ok(bytes)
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
