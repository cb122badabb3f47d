//! GeoTIFF: plain strips, or tiles deflated in parallel. A file that may pass 4 GB is a BigTIFF.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Seek, Write};

use super::{Encoder, Layout, Pixel, band_rows, deflate};
use crate::formats::Choice;
use crate::formats::place::Placement;
use crate::formats::tiff_tag::{self as tag, compression, kind, photometric, predictor, sample};
use crate::support::parallel::par_map;

const TILE_WIDTH: usize = 256;
/// Leaves room under 4 GiB for padding, for data that deflate cannot shrink, and for the directory.
const CLASSIC_PIXEL_BYTES: u64 = 3_900_000_000;
/// Room for either kind of header.
const HEADER_BYTES: usize = 16;
const UNASSOCIATED_ALPHA: u16 = 2;

pub(super) struct TiffEncoder {
    layout: Layout,
    compressed: bool,
    big: bool,
    offsets: Vec<u64>,
    lengths: Vec<u64>,
}

/// A tag's type and the bytes of its values.
type Field = (u16, Vec<u8>);

impl TiffEncoder {
    pub(super) fn start(file: &mut File, layout: Layout, compressed: bool) -> io::Result<Self> {
        file.write_all(&[0; HEADER_BYTES])?;
        let big = layout.row_bytes() as u64 * layout.size[1] as u64 > CLASSIC_PIXEL_BYTES;
        Ok(Self { layout, compressed, big, offsets: Vec::new(), lengths: Vec::new() })
    }

    fn add_block(&mut self, file: &mut File, bytes: &[u8]) -> io::Result<()> {
        self.offsets.push(file.stream_position()?);
        self.lengths.push(bytes.len() as u64);
        file.write_all(bytes)
    }

    /// One tile of a band, padded to full size, with the predictor applied.
    fn tile(&self, band: &[u8], index: usize) -> Vec<u8> {
        let pixel = self.layout.pixel;
        let tile_row_bytes = TILE_WIDTH * pixel.bytes();
        let mut tile = vec![0; tile_row_bytes * band_rows(self.layout.size[0])];
        let mut padded = vec![0; tile_row_bytes];
        for (row, out) in band.chunks(self.layout.row_bytes()).zip(tile.chunks_mut(tile_row_bytes))
        {
            let part = &row[index * tile_row_bytes..];
            let length = part.len().min(tile_row_bytes);
            padded[..length].copy_from_slice(&part[..length]);
            predict(pixel, &padded, out);
        }
        tile
    }

    /// An offset or a count, which is twice as wide in a BigTIFF.
    fn word(&self, value: u64) -> Vec<u8> {
        value.to_le_bytes()[..if self.big { 8 } else { 4 }].to_vec()
    }

    fn fields(&self) -> BTreeMap<u16, Field> {
        let Layout { pixel, size: [width, height], .. } = self.layout;
        let (samples, bits, format) = match pixel {
            Pixel::Grey8 => (1, 8, sample::UNSIGNED),
            Pixel::Grey16 => (1, 16, sample::UNSIGNED),
            Pixel::Float => (1, 32, sample::FLOAT),
            Pixel::Rgb8 => (3, 8, sample::UNSIGNED),
            Pixel::Rgba8 => (4, 8, sample::UNSIGNED),
        };
        let long = |value: usize| (kind::LONG, (value as u32).to_le_bytes().to_vec());
        let word_kind = if self.big { kind::LONG8 } else { kind::LONG };
        let words =
            |values: &[u64]| (word_kind, values.iter().flat_map(|&v| self.word(v)).collect());
        let mut fields = BTreeMap::from([
            (tag::WIDTH, long(width)),
            (tag::HEIGHT, long(height)),
            (tag::BITS_PER_SAMPLE, shorts(&vec![bits; samples])),
            (
                tag::PHOTOMETRIC,
                shorts(&[if samples == 1 { photometric::GREY } else { photometric::RGB }]),
            ),
            (tag::SAMPLES_PER_PIXEL, shorts(&[samples as u16])),
            (tag::PLANAR, shorts(&[1])),
            (tag::SAMPLE_FORMAT, shorts(&vec![format; samples])),
        ]);
        if self.compressed {
            fields.extend([
                (tag::COMPRESSION, shorts(&[compression::DEFLATE])),
                (tag::PREDICTOR, shorts(&[predictor_of(pixel)])),
                (tag::TILE_WIDTH, long(TILE_WIDTH)),
                (tag::TILE_HEIGHT, long(band_rows(width))),
                (tag::TILE_OFFSETS, words(&self.offsets)),
                (tag::TILE_BYTES, words(&self.lengths)),
            ]);
        } else {
            fields.extend([
                (tag::COMPRESSION, shorts(&[compression::NONE])),
                (tag::ROWS_PER_STRIP, long(band_rows(width).min(height))),
                (tag::STRIP_OFFSETS, words(&self.offsets)),
                (tag::STRIP_BYTES, words(&self.lengths)),
            ]);
        }
        fields.extend(
            (pixel == Pixel::Rgba8).then(|| (tag::EXTRA_SAMPLES, shorts(&[UNASSOCIATED_ALPHA]))),
        );
        fields
            .extend(self.layout.nodata.map(|value| (tag::GDAL_NODATA, text(&nodata_text(value)))));
        fields.extend(self.layout.unit.map(|unit| {
            let item = format!(
                "<Item name=\"UNITTYPE\" sample=\"0\" role=\"unittype\">{}</Item>",
                unit.word()
            );
            (tag::GDAL_METADATA, text(&format!("<GDALMetadata>{item}</GDALMetadata>")))
        }));
        fields.extend(self.layout.placement.iter().flat_map(placement_fields));
        fields
    }

    /// The directory that starts at byte `start`, followed by the values too long to stand in it.
    fn directory(&self, start: u64) -> Vec<u8> {
        let fields = self.fields();
        let word_bytes = self.word(0).len();
        let count = fields.len();
        let mut entries =
            if self.big { self.word(count as u64) } else { (count as u16).to_le_bytes().to_vec() };
        let values_start =
            start + (entries.len() + count * (4 + 2 * word_bytes) + word_bytes) as u64;
        let mut values = Vec::new();
        for (number, (kind, mut bytes)) in fields {
            entries.extend([number, kind].map(u16::to_le_bytes).as_flattened());
            entries.extend(self.word((bytes.len() / kind::bytes(kind).unwrap_or(1)) as u64));
            if bytes.len() <= word_bytes {
                bytes.resize(word_bytes, 0);
                entries.extend(bytes);
            } else {
                entries.extend(self.word(values_start + values.len() as u64));
                bytes.resize(bytes.len().next_multiple_of(2), 0);
                values.extend(bytes);
            }
        }
        [entries, self.word(0), values].concat()
    }
}

impl Encoder for TiffEncoder {
    fn band(&mut self, file: &mut File, pixels: &[u8]) -> io::Result<()> {
        if !self.compressed {
            return self.add_block(file, pixels);
        }
        let across = self.layout.size[0].div_ceil(TILE_WIDTH);
        let tiles = par_map(0..across, |index| deflate(&self.tile(pixels, index)));
        tiles.iter().try_for_each(|tile| self.add_block(file, tile))
    }

    fn finish(self: Box<Self>, file: &mut File) -> io::Result<()> {
        if file.stream_position()? % 2 == 1 {
            file.write_all(&[0])?;
        }
        let start = file.stream_position()?;
        file.write_all(&self.directory(start))?;
        let version = if self.big { shorts(&[tag::BIG, 8, 0]) } else { shorts(&[tag::CLASSIC]) };
        file.rewind()?;
        file.write_all(&[b"II".to_vec(), version.1, self.word(start)].concat())
    }
}

fn predictor_of(pixel: Pixel) -> u16 {
    match pixel {
        Pixel::Float => predictor::FLOAT,
        Pixel::Grey16 => predictor::NONE,
        Pixel::Grey8 | Pixel::Rgb8 | Pixel::Rgba8 => predictor::HORIZONTAL,
    }
}

/// Rewrites a row as differences, which deflate better.
fn predict(pixel: Pixel, row: &[u8], out: &mut [u8]) {
    let differences = |row: &[u8], out: &mut [u8], stride: usize| {
        out[..stride].copy_from_slice(&row[..stride]);
        for (out, (byte, before)) in out[stride..].iter_mut().zip(row[stride..].iter().zip(row)) {
            *out = byte.wrapping_sub(*before);
        }
    };
    match predictor_of(pixel) {
        predictor::FLOAT => {
            // All the most significant bytes first, then all the next, and so on.
            let mut planes = [[0; TILE_WIDTH]; 4];
            for (plane, shift) in planes.iter_mut().zip([24, 16, 8, 0]) {
                for (out, sample) in plane.iter_mut().zip(row.as_chunks().0) {
                    *out = (u32::from_le_bytes(*sample) >> shift) as u8;
                }
            }
            differences(planes.as_flattened(), out, 1);
        }
        predictor::HORIZONTAL => differences(row, out, pixel.bytes()),
        _ => out.copy_from_slice(row),
    }
}

fn nodata_text(value: f32) -> String {
    if value.is_nan() { "nan".into() } else { format!("{:?}", f64::from(value)) }
}

fn shorts(values: &[u16]) -> Field {
    (kind::SHORT, values.iter().flat_map(|value| value.to_le_bytes()).collect())
}

fn doubles(values: &[f64]) -> Field {
    (kind::DOUBLE, values.iter().flat_map(|value| value.to_le_bytes()).collect())
}

fn text(text: &str) -> Field {
    (kind::TEXT, text.bytes().chain([0]).collect())
}

fn placement_fields(placement: &Placement) -> Vec<(u16, Field)> {
    let Placement { corner: [x, y], across, down, crs } = placement;
    let mut fields = if across[1] == 0.0 && down[0] == 0.0 && down[1] < 0.0 {
        vec![
            (tag::PIXEL_SCALE, doubles(&[across[0], -down[1], 0.0])),
            (tag::TIE_POINT, doubles(&[0.0, 0.0, 0.0, *x, *y, 0.0])),
        ]
    } else {
        let matrix = [
            [across[0], down[0], 0.0, *x],
            [across[1], down[1], 0.0, *y],
            [0.0; 4],
            [0.0, 0.0, 0.0, 1.0],
        ];
        vec![(tag::TRANSFORMATION, doubles(matrix.as_flattened()))]
    };
    if let Some(crs) = crs {
        let keys = crs.to_geo_keys();
        fields.push((tag::GEO_KEYS, shorts(&keys.directory)));
        fields
            .extend((!keys.numbers.is_empty()).then(|| (tag::GEO_NUMBERS, doubles(&keys.numbers))));
        fields.extend((!keys.text.is_empty()).then(|| (tag::GEO_TEXT, text(&keys.text))));
    }
    fields
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::write::{Container, float_bytes};

    /// No test can afford 4 GB, so this one asks for the wide form of a small file.
    #[test]
    fn gdal_reads_a_bigtiff() {
        let folder = tempfile::tempdir().unwrap();
        let (path, copy) = (folder.path().join("big.tif"), folder.path().join("copy.bin"));
        let pixels = float_bytes(&(0..300 * 7).map(|n| n as f32 * 0.37).collect::<Vec<_>>(), None);
        for compressed in [false, true] {
            let mut file = File::create(&path).unwrap();
            let layout = Layout::new(Container::Tiff { compressed }, Pixel::Float, [300, 7]);
            let mut encoder = Box::new(TiffEncoder::start(&mut file, layout, compressed).unwrap());
            encoder.big = true;
            encoder.band(&mut file, &pixels).unwrap();
            encoder.finish(&mut file).unwrap();
            assert_eq!(std::fs::read(&path).unwrap()[..4], *b"II+\0");
            let mut gdal = std::process::Command::new("gdal_translate");
            let output = gdal
                .args(["-q", "-of", "ENVI"])
                .args([&path, &copy])
                .output()
                .expect("GDAL is installed");
            assert_eq!(String::from_utf8_lossy(&output.stderr), "");
            assert_eq!(std::fs::read(&copy).unwrap(), pixels);
        }
    }
}
