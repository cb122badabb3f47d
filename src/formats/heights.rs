//! Height maps as files, with the format chosen by the file's extension.

use std::ops::Range;
use std::path::Path;

use super::HeightUnit;
use super::place::Placement;
use super::write::{
    Container, Layout, Pixel, RasterWriter, ascii, band_rows, float_bytes, level_bytes,
    write_while_making,
};
use crate::grid::Raster;
use crate::{Error, Progress, Result};

/// A raster of heights as a file holds it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HeightMap {
    /// The file's own values, north row first, with NaN for its declared voids.
    pub cells: Raster,
    /// What was assumed in reading it.
    pub notes: Vec<String>,
    /// The true distance between cells, where [`read_target_with`](super::read_target_with) knows it and the heights are metres.
    pub cell_m: Option<f64>,
    pub(crate) placement: Option<Placement>,
    /// The value that marked a void in the file.
    pub(crate) nodata: Option<f32>,
    pub(crate) unit: Option<HeightUnit>,
}

impl From<Raster> for HeightMap {
    fn from(cells: Raster) -> Self {
        Self { cells, notes: Vec::new(), cell_m: None, placement: None, nodata: None, unit: None }
    }
}

impl HeightMap {
    /// How many cells are voids.
    pub fn voids(&self) -> usize {
        self.cells.cells().iter().filter(|value| value.is_nan()).count()
    }

    /// The values that 0 and 65535 stand for in a 16-bit file: themselves if every value fits.
    fn level_range(&self) -> [f32; 2] {
        let top = f32::from(u16::MAX);
        let [low, high] = self.cells.range();
        let whole = || self.cells.cells().iter().all(|&v| v.is_nan() || v == f32::from(v as u16));
        match () {
            () if low > high || whole() => [0.0, top],
            () if low == high => [low, low + low.abs().max(1.0)],
            () => [low, high],
        }
    }
}

/// Writes `.tif`, `.asc`, `.exr` or `.r32` as floats, or `.png` or `.r16` as 16-bit levels.
///
/// For the 16-bit formats it returns the values that 0 and 65535 stand for. Whole numbers that fit
/// are kept as they are; anything else is stretched over the full range, and voids become 0.
/// An `.asc` gets a `.prj` beside it if its projection is known.
pub fn write_heights(path: &Path, map: &HeightMap) -> Result<Option<[f32; 2]>> {
    let mut file = HeightFile::new(path, map.cells.size())?;
    file.layout.placement.clone_from(&map.placement);
    file.layout.unit = map.unit;
    if file.layout.container == Container::Ascii {
        file.layout.nodata = Some(ascii::void_mark(map));
        ascii::check(&file.layout).map_err(|error| error.within(path.display()))?;
    }
    if let Container::Tiff { compressed } = &mut file.layout.container {
        *compressed = true;
        file.layout.nodata = map.nodata.or_else(|| (map.voids() > 0).then_some(f32::NAN));
    }
    let levels = file.has_levels().then(|| map.level_range());
    let rows =
        |rows: Range<usize>| map.cells.crop([0, rows.start], [map.cells.width(), rows.len()]);
    file.write(levels.unwrap_or_default(), rows, &Progress::new())?;
    Ok(levels)
}

/// A height file whose name and size have been accepted, before any work is spent on it.
pub(crate) struct HeightFile<'a> {
    path: &'a Path,
    pub layout: Layout,
}

impl<'a> HeightFile<'a> {
    pub(crate) fn new(path: &'a Path, size: [usize; 2]) -> Result<Self> {
        let raw = Container::Raw { south_first: false };
        let (container, pixel) = match super::extension(path).as_str() {
            "tif" | "tiff" => (Container::Tiff { compressed: false }, Pixel::Float),
            "png" => (Container::Png, Pixel::Grey16),
            "asc" => (Container::Ascii, Pixel::Float),
            "exr" => (Container::Exr, Pixel::Float),
            "r16" | "raw" => (raw, Pixel::Grey16),
            "r32" => (raw, Pixel::Float),
            _ => {
                return Err(Error::invalid(format!(
                    "cannot tell which format {} should have. End its name in .png, .tif, .asc, .exr, .r16 or .r32",
                    path.display()
                )));
            }
        };
        if size.contains(&0) {
            return Err(Error::invalid("a height map needs at least one cell"));
        }
        Ok(Self { path, layout: Layout::new(container, pixel, size) })
    }

    /// Whether the format holds 16-bit levels and not floats.
    pub(crate) fn has_levels(&self) -> bool {
        self.layout.pixel == Pixel::Grey16
    }

    /// Asks for the rows a band at a time. In 16 bits, `levels` is what 0 and 65535 stand for.
    pub(crate) fn write(
        self,
        levels: [f32; 2],
        rows: impl Fn(Range<usize>) -> Raster + Sync,
        progress: &Progress,
    ) -> Result<()> {
        let (has_levels, nodata) = (self.has_levels(), self.layout.nodata);
        let [width, height] = self.layout.size;
        let step = band_rows(width);
        let encoded = |first: usize| {
            let band = rows(first..height.min(first + step));
            if has_levels {
                level_bytes(band.cells(), levels)
            } else {
                float_bytes(band.cells(), nodata)
            }
        };
        let mut writer = RasterWriter::create(self.path, self.layout.clone())?;
        let firsts = (0..height).step_by(step);
        write_while_making(firsts, encoded, |band| writer.band(&band), progress)?;
        progress.check()?;
        writer.finish()?;
        if self.layout.container == Container::Ascii {
            ascii::describe(self.path, &self.layout)?;
        }
        Ok(())
    }
}
