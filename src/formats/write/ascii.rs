//! Esri ASCII grids, with the files that describe them.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::{Encoder, Layout};
use crate::formats::place::Placement;
use crate::formats::{Choice, HeightMap, HeightUnit};
use crate::support::atomic;
use crate::support::parallel::par_map;
use crate::{Error, Result};

pub(super) struct AsciiEncoder {
    row_bytes: usize,
}

/// A number that marks voids, is no cell's value, and is one that any reader takes.
pub(in crate::formats) fn void_mark(map: &HeightMap) -> f32 {
    let is_free = |mark: &f32| mark.abs() < 1e7 && !map.cells.cells().contains(mark);
    map.nodata.into_iter().chain([-9999.0, -32_768.0, -999_999.0]).find(is_free).unwrap_or(f32::MIN)
}

/// Fails unless the header can say where the raster lies.
pub(in crate::formats) fn check(layout: &Layout) -> Result<()> {
    match &layout.placement {
        Some(Placement { across, down, .. })
            if across[1] != 0.0 || down[0] != 0.0 || across[0] < 0.0 || down[1] > 0.0 =>
        {
            Err(Error::invalid(
                "an ASCII grid has north at its top, and this raster is turned. Write a .tif",
            ))
        }
        _ => Ok(()),
    }
}

/// Writes the projection as a `.prj`, and a unit other than metres as GDAL does, in an `.aux.xml`.
pub(in crate::formats) fn describe(path: &Path, layout: &Layout) -> Result<()> {
    if let Some(text) =
        layout.placement.as_ref().and_then(|placement| placement.crs.as_ref()?.to_wkt())
    {
        atomic::write(&path.with_extension("prj"), text.as_bytes())?;
    }
    let aux = path.with_added_extension("aux.xml");
    // One that is left from an earlier grid of this name would outrank the header.
    if layout.unit.is_some_and(|unit| unit != HeightUnit::Metres) || aux.is_file() {
        let unit = layout.unit.map_or("", Choice::word);
        let text = format!(
            "<PAMDataset><PAMRasterBand band=\"1\"><UnitType>{unit}</UnitType></PAMRasterBand></PAMDataset>\n"
        );
        atomic::write(&aux, text.as_bytes())?;
    }
    Ok(())
}

impl AsciiEncoder {
    pub(super) fn start(file: &mut File, layout: &Layout) -> io::Result<Self> {
        let [columns, rows] = layout.size;
        let unplaced = ([0.0, rows as f64], [1.0; 2]);
        let ([west, north], [dx, dy]) = layout
            .placement
            .as_ref()
            .map_or(unplaced, |own| (own.corner, [own.across[0], -own.down[1]]));
        let mut header = format!(
            "ncols {columns}\nnrows {rows}\nxllcorner {west}\nyllcorner {}\n",
            north - rows as f64 * dy
        );
        header += &if (dx / dy - 1.0).abs() < 1e-9 {
            format!("cellsize {dx}\n")
        } else {
            format!("dx {dx}\ndy {dy}\n")
        };
        header.extend(layout.nodata.map(|mark| format!("NODATA_value {mark}\n")));
        file.write_all(header.as_bytes())?;
        Ok(Self { row_bytes: layout.row_bytes() })
    }
}

impl Encoder for AsciiEncoder {
    fn band(&mut self, file: &mut File, pixels: &[u8]) -> io::Result<()> {
        // Each is the shortest text that reads back as the same float.
        let line = |row: &[u8]| {
            let mut text = Vec::new();
            row.as_chunks()
                .0
                .iter()
                .try_for_each(|bytes| write!(text, " {:?}", f32::from_le_bytes(*bytes)))?;
            text.push(b'\n');
            Ok(text)
        };
        let lines: io::Result<Vec<Vec<u8>>> =
            par_map(pixels.chunks(self.row_bytes), line).into_iter().collect();
        file.write_all(&lines?.concat())
    }
}
