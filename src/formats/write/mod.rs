//! Raster files, written a band of rows at a time so that no whole image is ever held.

pub(super) mod ascii;
mod exr;
mod png;
mod raw;
mod tiff;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::HeightUnit;
use super::place::Placement;
use crate::grid::Raster;
use crate::support::atomic::Staged;
use crate::{Error, Progress, Result};

/// What one pixel holds. In memory every sample is little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pixel {
    Grey8,
    Grey16,
    Float,
    Rgb8,
    Rgba8,
}

impl Pixel {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::Grey8 => 1,
            Self::Grey16 => 2,
            Self::Rgb8 => 3,
            Self::Float | Self::Rgba8 => 4,
        }
    }
}

/// The kind of file around the pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    Png,
    Tiff { compressed: bool },
    Exr,
    Ascii,
    Raw { south_first: bool },
}

/// Everything about a raster file but its pixels.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub container: Container,
    pub pixel: Pixel,
    pub size: [usize; 2],
    /// Only a TIFF and an ASCII grid record this, `nodata` and `unit`.
    pub placement: Option<Placement>,
    pub nodata: Option<f32>,
    pub unit: Option<HeightUnit>,
}

impl Layout {
    pub(crate) fn new(container: Container, pixel: Pixel, size: [usize; 2]) -> Self {
        Self { container, pixel, size, placement: None, nodata: None, unit: None }
    }

    fn row_bytes(&self) -> usize {
        self.size[0] * self.pixel.bytes()
    }
}

/// Rows in every band but the last. Wide rasters get fewer, so that a band's memory stays bounded.
pub(crate) fn band_rows(width: usize) -> usize {
    const BAND_CELLS: usize = 1 << 22;
    // TIFF tiles and EXR blocks come in multiples of 16 rows.
    (BAND_CELLS / width.next_power_of_two() * 2).clamp(16, 256)
}

/// One container's way of laying bands out in a file.
trait Encoder: Send {
    fn band(&mut self, file: &mut File, pixels: &[u8]) -> io::Result<()>;

    fn finish(self: Box<Self>, _: &mut File) -> io::Result<()> {
        Ok(())
    }
}

/// A raster file on its way to the disk. It appears only once finished.
pub(crate) struct RasterWriter {
    staged: Staged,
    encoder: Box<dyn Encoder>,
    path: PathBuf,
}

impl RasterWriter {
    pub(crate) fn create(path: &Path, layout: Layout) -> Result<Self> {
        let mut staged = Staged::new(path)?;
        let encoder = start(staged.file(), layout).map_err(Error::writing(path))?;
        Ok(Self { staged, encoder, path: path.into() })
    }

    /// Adds the next [`band_rows`] rows, north to south.
    pub(crate) fn band(&mut self, pixels: &[u8]) -> Result<()> {
        self.encoder
            .band(self.staged.file(), pixels)
            .and_then(|()| self.staged.flush_behind())
            .map_err(Error::writing(&self.path))
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.encoder.finish(self.staged.file()).map_err(Error::writing(&self.path))?;
        self.staged.commit()
    }
}

fn start(file: &mut File, layout: Layout) -> io::Result<Box<dyn Encoder>> {
    Ok(match layout.container {
        Container::Png => Box::new(png::PngEncoder::start(&layout)?),
        Container::Tiff { compressed } => {
            Box::new(tiff::TiffEncoder::start(file, layout, compressed)?)
        }
        Container::Ascii => Box::new(ascii::AsciiEncoder::start(file, &layout)?),
        Container::Exr => Box::new(exr::ExrEncoder::start(file, &layout)?),
        Container::Raw { south_first } => Box::new(raw::RawEncoder::new(&layout, south_first)),
    })
}

/// Writes a picture as an 8-bit PNG, with an alpha channel only if some pixel needs one.
pub fn write_png(path: &Path, picture: &Raster<[u8; 4]>) -> Result<()> {
    if picture.cells().is_empty() {
        return Err(Error::invalid("a picture needs at least one pixel"));
    }
    let opaque = picture.cells().iter().all(|colour| colour[3] == u8::MAX);
    let pixel = if opaque { Pixel::Rgb8 } else { Pixel::Rgba8 };
    let mut writer =
        RasterWriter::create(path, Layout::new(Container::Png, pixel, picture.size()))?;
    for band in picture.cells().chunks(picture.width() * band_rows(picture.width())) {
        if opaque { writer.band(&rgb_bytes(band))? } else { writer.band(band.as_flattened())? }
    }
    writer.finish()
}

/// Writes what `make` gives for each item, in order, while the next is being made.
pub(crate) fn write_while_making<I: Send, T: Send>(
    mut items: impl ExactSizeIterator<Item = I>,
    make: impl Fn(I) -> T + Sync,
    mut write: impl FnMut(T) -> Result<()> + Send,
    progress: &Progress,
) -> Result<()> {
    progress.check()?;
    let count = items.len();
    let Some(mut ready) = items.next().map(&make) else { return Ok(()) };
    for (done, item) in (1..).zip(items) {
        progress.report(done as f32 / count as f32)?;
        let (written, next) = rayon::join(|| write(ready), || make(item));
        written?;
        ready = next;
    }
    write(ready)
}

/// Colours without their alpha.
pub(crate) fn rgb_bytes(colours: &[[u8; 4]]) -> Vec<u8> {
    colours.iter().map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>().into_flattened()
}

/// Values as [`Pixel::Float`], with NaN turned into `nodata` if there is one.
pub(crate) fn float_bytes(values: &[f32], nodata: Option<f32>) -> Vec<u8> {
    let void = nodata.unwrap_or(f32::NAN);
    values
        .iter()
        .map(|&v| if v.is_nan() { void } else { v }.to_le_bytes())
        .collect::<Vec<_>>()
        .into_flattened()
}

/// Values as [`Pixel::Grey16`], with `range` spread over 0 to 65535 and NaN as 0.
pub(crate) fn level_bytes(values: &[f32], [low, high]: [f32; 2]) -> Vec<u8> {
    let levels_per_unit = f64::from(u16::MAX) / (f64::from(high) - f64::from(low));
    let level = |value: f32| ((f64::from(value) - f64::from(low)) * levels_per_unit + 0.5) as u16;
    values.iter().map(|&v| level(v).to_le_bytes()).collect::<Vec<_>>().into_flattened()
}

/// A zlib stream, at the fastest level that still fits its codes to the data.
pub(crate) fn deflate(bytes: &[u8]) -> Vec<u8> {
    use io::Write;
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(2));
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}
