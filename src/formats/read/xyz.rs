//! Gridded XYZ: a point on each line, in any order, with any of them left out.

use std::path::Path;

use super::{Source, bytes_of, cell_count, filled, reserved};
use crate::formats::place::Placement;
use crate::support::text;
use crate::{Error, Result};

const MAX_BYTES: usize = 256 << 20;
/// Points that fill less of their grid than one cell in this many are scattered, and on no grid.
const MAX_CELLS_PER_POINT: usize = 20;
/// How far from its grid line, in cells, rounding may have put a point.
const OFF_GRID: f64 = 0.1;

pub(super) fn open(path: &Path) -> Result<Source> {
    let points = points(&text::decode(&bytes_of(path, MAX_BYTES)?)?)?;
    let scattered = || {
        Error::invalid(
            "its points do not lie on a grid of at least 2 x 2. Grid them first, with gdal_grid or a lidar tool",
        )
    };
    let [Some(across), Some(down)] =
        [0, 1].map(|axis| Axis::through(points.iter().map(|point| point[axis])))
    else {
        return Err(scattered());
    };
    let size = [across.count, down.count];
    if size[0].saturating_mul(size[1]) / MAX_CELLS_PER_POINT > points.len() {
        return Err(scattered());
    }
    cell_count(size)?;
    let mut cells = filled(size, f32::NAN)?;
    for &[x, y, z] in &points {
        cells[[across.index(x), down.count - 1 - down.index(y)]] = z as f32;
    }
    let north = down.first + (down.count - 1) as f64 * down.step;
    let placement = Placement::north_up([across.first, north], [across.step, down.step], None);
    Ok(Source::loaded(cells).placed(Some(placement).filter(Placement::is_usable), None))
}

/// Evenly spaced grid lines.
struct Axis {
    first: f64,
    step: f64,
    count: usize,
}

impl Axis {
    fn through(positions: impl Iterator<Item = f64>) -> Option<Self> {
        let mut lines: Vec<f64> = positions.collect();
        lines.sort_unstable_by(f64::total_cmp);
        lines.dedup();
        let mut gaps: Vec<f64> = lines.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_unstable_by(f64::total_cmp);
        // Gaps are counted one by one, because the rounding of a single gap would add up over a long side.
        let usual = *gaps.get(gaps.len().checked_sub(1)? / 2)?;
        let steps: f64 = gaps.iter().map(|gap| (gap / usual).round()).sum();
        let axis = Self {
            first: lines[0],
            step: (lines[gaps.len()] - lines[0]) / steps,
            count: (steps as usize).checked_add(1)?,
        };
        let is_on_grid = |&line: &f64| {
            ((line - axis.first) / axis.step - axis.index(line) as f64).abs() <= OFF_GRID
        };
        lines.iter().all(is_on_grid).then_some(axis)
    }

    fn index(&self, position: f64) -> usize {
        (((position - self.first) / self.step).round() as usize).min(self.count - 1)
    }
}

/// Each line's x, y and z. A first line of names may give them in another order.
fn points(text: &str) -> Result<Vec<[f64; 3]>> {
    let is_data =
        |(line, _): &(&str, usize)| !line.trim().is_empty() && !line.starts_with(['#', '/']);
    let mut lines = text.lines().zip(1..).filter(is_data).peekable();
    let names = lines.next_if(|(line, _)| {
        line.trim_start_matches([' ', '\t', '"']).starts_with(char::is_alphabetic)
    });
    let columns = names.and_then(|(line, _)| named_columns(line)).unwrap_or([0, 1, 2]);
    let mut points = reserved(text.lines().count())?;
    let mut words = Vec::new();
    for (line, number) in lines {
        split(line, &mut words);
        let value = |column: usize| -> Option<f64> {
            let word = words.get(column)?;
            word.parse().ok().or_else(|| word.replacen(',', ".", 1).parse().ok())
        };
        match columns.map(value) {
            [Some(x), Some(y), Some(z)] if x.is_finite() && y.is_finite() => points.push([x, y, z]),
            _ => {
                return Err(Error::invalid(format!(
                    "line {number} is not three numbers. Give x, y and a height on each line"
                )));
            }
        }
    }
    Ok(points)
}

/// Commas separate the values only where nothing else does; otherwise they are decimal marks.
fn split<'a>(line: &'a str, words: &mut Vec<&'a str>) {
    words.clear();
    let spaced = line.split(|c: char| c == ';' || c.is_whitespace());
    words.extend(spaced.map(|word| word.trim_matches([',', '"'])).filter(|word| !word.is_empty()));
    if words.len() < 3 {
        words.clear();
        words.extend(line.split(',').map(|word| word.trim().trim_matches('"')));
    }
}

fn named_columns(line: &str) -> Option<[usize; 3]> {
    const NAMES: [&[&str]; 3] =
        [&["x", "lon", "east"], &["y", "lat", "north"], &["z", "alt", "height", "elev"]];
    let (line, mut words) = (line.to_lowercase(), Vec::new());
    split(&line, &mut words);
    let [x, y, z] = NAMES.map(|starts| {
        words.iter().position(|word| starts.iter().any(|start| word.starts_with(start)))
    });
    Some([x?, y?, z?])
}
