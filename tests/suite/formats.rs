//! Other programs' files, checked against GDAL and against each format's own rules.

mod engines;
mod fuzz;
mod gltf;
mod headerless;
mod imports;
pub mod models;
mod mosaics;
mod pages;
mod pictures;
mod places;
mod rasters;
mod round_trips;
mod sketches;
mod tiles;
mod units;
mod waters;
mod wrapping;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use landrace::Progress;
use landrace::formats::{ExportOptions, Report, Target, export};
use landrace::grid::Raster;
use landrace::layers::Landscape;
use landrace::world::World;
use serde_json::Value;

use crate::common::read_r32;

/// Oblong, with its mountains in the north-east and its sea in the south-west, so that any flip or turn shows.
const LOPSIDED: &str = r#"
name = "Lopsided, \"Côte\""
size_m = [3000, 1900]
origin = [-3.2, 56.4]
[legend]
"~" = "ocean"
g = "grassland"
m = "mountains"
[sketch]
rows = ["gggggggggmmm", "ggggggggggmm", "gggggggggggg", "gggggggggggg", "gggggggggggg", "~~gggggggggg", "~~~~gggggggg"]
[[river]]
points = [[1300, 0], [1200, 800], [700, 1750]]
width_m = 16
[[lake]]
outline = [[2400, 1450], [2700, 1400], [2750, 1650], [2450, 1700]]
[[road]]
points = [[300, 600], [1200, 850], [1850, 1150]]
[[town]]
name = '=SUM(A1), "Mill"'
centre = [1850, 1150]
diameter_m = 450
"#;

/// A species whose name is a formula, a path and two cells at once.
const ODD_NAME: &str = "=../../oak, \"odd\"";

static LANDSCAPE: LazyLock<Landscape> = LazyLock::new(|| {
    let mut world = World::parse(LOPSIDED).unwrap();
    let mut odd = landrace::world::Species::built_ins()[0].clone();
    odd.name = ODD_NAME.into();
    world.species.push(odd);
    world.add(landrace::world::PlacedPlant::new(ODD_NAME, [500.0, 300.0])).unwrap();
    Landscape::plan(&world, &Progress::new()).unwrap()
});

fn options(target: Target, size: usize) -> ExportOptions {
    let mut options = ExportOptions::default();
    (options.target, options.size, options.preview_size) = (target, size, Some(33));
    options
}

/// Exports the lopsided world, and reads its manifest.
fn exported(folder: &Path, options: &ExportOptions) -> (Report, Value) {
    let report = export(&LANDSCAPE, folder, options, &Progress::new()).unwrap();
    (report, json(&folder.join("manifest.json")))
}

pub fn json(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

pub fn numbers<const N: usize>(value: &Value) -> [f64; N] {
    std::array::from_fn(|index| {
        value[index].as_f64().unwrap_or_else(|| panic!("{value} is not {N} numbers"))
    })
}

/// Runs one of GDAL's commands in `folder`. Returns what it printed, and its warnings.
fn gdal_noisily(folder: &Path, line: &str) -> (String, String) {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    let output = command
        .args(words)
        .current_dir(folder)
        .env("GDAL_PAM_ENABLED", "NO")
        .output()
        .expect("GDAL is installed");
    let [printed, warnings] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{line}: {warnings}");
    (printed, warnings)
}

/// As [`gdal_noisily`], and it must not warn.
pub fn gdal(folder: &Path, line: &str) -> String {
    let (printed, warnings) = gdal_noisily(folder, line);
    assert_eq!(warnings, "", "{line}");
    printed
}

pub fn gdal_info(folder: &Path, name: &str) -> Value {
    serde_json::from_str(&gdal_noisily(folder, &format!("gdalinfo -json {name}")).0).unwrap()
}

/// One band as GDAL reads it, with NaN where GDAL's mask says that there is no data.
pub fn gdal_band(folder: &Path, name: &str, band: usize) -> Raster {
    // One process gives the band, its mask and their header: starting GDAL takes longer than its work.
    let planes = format!("-b {band} -b mask,{band} -co INTERLEAVE=BSQ");
    gdal_noisily(
        folder,
        &format!("gdal_translate -q -of ENVI -ot Float32 {planes} {name} plane.bin"),
    );
    let header = std::fs::read_to_string(folder.join("plane.hdr")).unwrap();
    let value =
        |key: &str| header.lines().find_map(|line| line.strip_prefix(key)?.split('=').nth(1));
    let size = ["samples", "lines"].map(|key| value(key).unwrap().trim().parse().unwrap());
    let (planes, has_voids) = (read_r32(&folder.join("plane.bin")), value("data ignore").is_some());
    let (cells, mask) = planes.split_at(planes.len() / 2);
    let masked =
        |(&cell, &mask): (&f32, &f32)| if has_voids && mask == 0.0 { f32::NAN } else { cell };
    Raster::from_cells(size, cells.iter().zip(mask).map(masked).collect())
}

/// The largest difference; infinite if the sizes or the voids differ.
fn worst_gap(a: &Raster, b: &Raster) -> f32 {
    let gap =
        |(a, b): (&f32, &f32)| if a.is_nan() != b.is_nan() { f32::INFINITY } else { (a - b).abs() };
    if a.size() == b.size() {
        a.cells().iter().zip(b.cells()).map(gap).fold(0.0, f32::max)
    } else {
        f32::INFINITY
    }
}

fn bilinear(raster: &Raster, x: f64, y: f64) -> f64 {
    let [column, row] =
        [(x as usize).min(raster.width() - 2), (y as usize).min(raster.height() - 2)];
    let mix = |a: f64, b: f64, share: f64| a + (b - a) * share;
    let line = |row: usize| {
        mix(raster[[column, row]].into(), raster[[column + 1, row]].into(), x - column as f64)
    };
    mix(line(row), line(row + 1), y - row as f64)
}

/// Writes an ASCII grid, from which GDAL can make any other format.
fn write_grid(path: PathBuf, cells: &Raster, [west, south]: [f64; 2], cell: f64) {
    let [columns, rows] = cells.size();
    let mut text = format!(
        "ncols {columns}\nnrows {rows}\nxllcorner {west}\nyllcorner {south}\ncellsize {cell}\nNODATA_value -9999\n"
    );
    for row in 0..rows {
        text.extend(
            cells
                .row(row)
                .iter()
                .map(|value| format!("{} ", if value.is_nan() { -9999.0 } else { *value })),
        );
        text.push('\n');
    }
    std::fs::write(path, text).unwrap();
}
