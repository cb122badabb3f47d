//! Headerless `.r16`, `.raw` and `.r32`: little-endian, north row first.

use std::path::Path;

use super::{MAX_CELLS, Source, bytes_of, cell_count, reserved};
use crate::grid::Raster;
use crate::support::text;
use crate::{Error, Result};

pub(super) fn open_levels(path: &Path) -> Result<Source> {
    let source = open(path, |bytes| u16::from_le_bytes(bytes).into())?;
    Ok(Source { top_level: Some(u16::MAX.into()), ..source })
}

pub(super) fn open_floats(path: &Path) -> Result<Source> {
    open(path, f32::from_le_bytes)
}

fn open<const N: usize>(path: &Path, value: fn([u8; N]) -> f32) -> Result<Source> {
    let bytes = bytes_of(path, MAX_CELLS * N)?;
    let (samples, rest) = bytes.as_chunks::<N>();
    let candidates = [size_beside(path), size_in_name(path), Some([samples.len().isqrt(); 2])];
    let fits =
        |size: &[usize; 2]| rest.is_empty() && size[0].checked_mul(size[1]) == Some(samples.len());
    let size = candidates.into_iter().flatten().find(fits).ok_or_else(|| {
        Error::invalid(format!(
            "its {} bytes are not a square of {N}-byte samples. If it is complete, put its size in its name, as in land_640x480",
            bytes.len()
        ))
    })?;
    let mut cells = reserved(cell_count(size)?)?;
    cells.extend(samples.iter().map(|sample| value(*sample)));
    Ok(Source::loaded(Raster::from_cells(size, cells)))
}

/// From the JSON file that Unreal keeps beside a raw one.
fn size_beside(path: &Path) -> Option<[usize; 2]> {
    let json: serde_json::Value =
        serde_json::from_str(&text::read(&path.with_extension("json")).ok()?).ok()?;
    let side = |key: &str| usize::try_from(json.get(key)?.as_u64()?).ok();
    Some([side("width")?, side("height")?])
}

fn size_in_name(path: &Path) -> Option<[usize; 2]> {
    let name = path.file_stem()?.to_string_lossy().to_lowercase();
    name.rsplit(|c: char| c != 'x' && !c.is_ascii_digit()).find_map(|word| {
        let (width, height) = word.split_once('x')?;
        Some([width.parse().ok()?, height.parse().ok()?])
    })
}
