//! SRTM `.hgt`: one degree of big-endian metres, placed by the file's name and sized by its length.

use std::io::Read;
use std::path::Path;

use super::{Source, bytes_of, damaged};
use crate::formats::extension;
use crate::formats::place::{Crs, Placement};
use crate::grid::Raster;
use crate::{Error, Result};

const SIZES: [[usize; 2]; 3] = [[1201, 1201], [1801, 3601], [3601, 3601]];
const MAX_BYTES: usize = 2 * 3601 * 3601;
const VOID: f32 = -32768.0;

pub(super) fn open(path: &Path) -> Result<Source> {
    decode(&bytes_of(path, MAX_BYTES)?, south_west(path))
}

pub(super) fn open_zipped(path: &Path) -> Result<Source> {
    let bytes = bytes_of(path, 2 * MAX_BYTES)?;
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).map_err(damaged)?;
    // macOS adds a hidden twin of each file to the archives it makes.
    let is_tile =
        |name: &&str| extension(Path::new(name)) == "hgt" && !name.starts_with("__MACOSX");
    let names: Vec<String> = archive.file_names().filter(is_tile).map(str::to_owned).collect();
    let [name] = &names[..] else {
        return Err(Error::invalid(format!(
            "it holds {} .hgt files, not one. Unpack it, and give the file or folder",
            names.len()
        )));
    };
    let mut tile = Vec::new();
    archive
        .by_name(name)
        .map_err(damaged)?
        .take(MAX_BYTES as u64 + 1)
        .read_to_end(&mut tile)
        .map_err(damaged)?;
    decode(&tile, south_west(Path::new(name)).or_else(|| south_west(path)))
}

fn decode(bytes: &[u8], corner: Option<[f64; 2]>) -> Result<Source> {
    let size = SIZES.into_iter().find(|[width, height]| 2 * width * height == bytes.len());
    let size = size.ok_or_else(|| {
        damaged(format_args!("{} bytes is not the length of any SRTM tile", bytes.len()))
    })?;
    let [west, south] = corner.ok_or_else(|| {
        Error::invalid("an SRTM tile is placed by its name. Give it back the name it came with, such as N44W072.hgt")
    })?;
    let cells = bytes.as_chunks().0.iter().map(|pair| i16::from_be_bytes(*pair).into()).collect();
    let placement = Placement::north_up(
        [west, south + 1.0],
        size.map(|side| 1.0 / (side - 1) as f64),
        Some(Crs::wgs84()),
    );
    Ok(Source::loaded(Raster::from_cells(size, cells)).placed(Some(placement), Some(VOID)))
}

/// Longitude and latitude from a name that holds something like `N44W072`.
fn south_west(path: &Path) -> Option<[f64; 2]> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    name.as_bytes().windows(7).find_map(|word| {
        let degrees = |text: &[u8], [plus, minus]: [u8; 2], max: u8| {
            let value = str::from_utf8(&text[1..])
                .ok()?
                .parse::<u8>()
                .ok()
                .filter(|&value| value <= max)?;
            (text[0] == plus || text[0] == minus)
                .then(|| f64::from(value) * if text[0] == plus { 1.0 } else { -1.0 })
        };
        Some([degrees(&word[3..], *b"ew", 180)?, degrees(&word[..3], *b"ns", 90)?])
    })
}
