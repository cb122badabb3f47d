//! BIL, BIP, BSQ and `.flt`, with a `.hdr` in Esri's form or ENVI's.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::layout::Layout;
use crate::formats::extension;
use crate::formats::place::{Crs, Placement};
use crate::formats::read::source::{UNSCALED, void_mark};
use crate::formats::read::{SampleType, Source, bytes_of, sidecar};
use crate::support::text;
use crate::{Error, Result};

const MAX_BYTES: usize = 1 << 20;
const MAX_BANDS: f64 = 256.0;

pub(super) fn beside(path: &Path) -> Option<PathBuf> {
    sidecar::beside(path, "hdr")
        .or_else(|| Some(path.with_added_extension("hdr")).filter(|path| path.is_file()))
}

pub(in super::super) fn open(path: &Path) -> Result<Source> {
    let header = beside(path).ok_or_else(|| {
        Error::invalid("there is no .hdr file beside it. Restore that, or end its name in .raw to have its shape judged")
    })?;
    let text = text::decode(&bytes_of(&header, MAX_BYTES)?);
    let described = text.and_then(|text| {
        if text.starts_with("ENVI") { envi(&text) } else { esri(&text, &extension(path)) }
    });
    let Label { layout, placement, nodata, scale, unit } =
        described.map_err(|error| error.within(header.display()))?;
    let mut source = layout.open(path)?.placed(placement.filter(Placement::is_usable), nodata);
    source.scale = scale;
    source.state_unit(&unit);
    Ok(source)
}

struct Label {
    layout: Layout,
    placement: Option<Placement>,
    nodata: Option<f32>,
    scale: [f64; 2],
    unit: String,
}

/// A header's values by their keys in lower case.
struct Keys<'a>(BTreeMap<String, &'a str>);

impl Keys<'_> {
    fn text(&self, key: &str) -> String {
        self.0.get(key).map_or_else(String::new, |value| value.to_lowercase())
    }

    fn number(&self, key: &str) -> Result<Option<f64>> {
        let Some(value) = self.0.get(key) else { return Ok(None) };
        let first = value.split(", ").next().unwrap_or_default();
        let parsed = first.trim().replace(',', ".").parse();
        parsed.map(Some).map_err(|_| Error::invalid(format!("`{key}` is not a number. Correct it")))
    }

    /// A whole number, which must be there unless it has a `usual` value.
    fn count(&self, key: &str, usual: Option<f64>, max: f64) -> Result<usize> {
        match self.number(key)?.or(usual) {
            Some(count) if (0.0..=max).contains(&count) && count.fract() == 0.0 => {
                Ok(count as usize)
            }
            Some(count) => Err(Error::invalid(format!(
                "`{key}` is {count}. It must be a whole number up to {max}"
            ))),
            None => Err(Error::invalid(format!("the header has no `{key}`. Add it"))),
        }
    }
}

const MAX_COUNT: f64 = u32::MAX as f64;

fn interleaved(layout: Layout, interleave: &str, bands: usize) -> Layout {
    let bands = if interleave == "bsq" { 1 } else { bands.max(1) };
    let column_bytes = layout.column_bytes * if interleave == "bip" { bands } else { 1 };
    Layout { column_bytes, row_bytes: layout.row_bytes * bands as u64, ..layout }
}

fn unknown_samples() -> Error {
    Error::invalid(
        "its kind of sample is not supported. Convert it with: gdal_translate -ot Float32 IN OUT.tif",
    )
}

fn esri(text: &str, extension: &str) -> Result<Label> {
    let pairs = text.lines().filter_map(|line| line.trim().split_once(char::is_whitespace));
    let keys = Keys(pairs.map(|(key, value)| (key.to_lowercase(), value.trim())).collect());
    let size = [keys.count("ncols", None, MAX_COUNT)?, keys.count("nrows", None, MAX_COUNT)?];
    let nodata = keys.number("nodata")?.or(keys.number("nodata_value")?);
    let (kind, is_flt) = (keys.text("pixeltype"), extension == "flt");
    // Old headers leave the sign unsaid, and a void below zero gives it away.
    let is_signed =
        kind.starts_with("signed") || (kind.is_empty() && nodata.is_some_and(|value| value < 0.0));
    let is_float = is_flt || kind.starts_with("float");
    let sample =
        match (keys.count("nbits", Some(if is_float { 32.0 } else { 8.0 }), 64.0)?, is_signed) {
            (32, _) if is_float => SampleType::F32,
            (64, _) if is_float => SampleType::F64,
            (8, false) => SampleType::U8,
            (8, true) => SampleType::I8,
            (16, false) => SampleType::U16,
            (16, true) => SampleType::I16,
            (32, false) => SampleType::U32,
            (32, true) => SampleType::I32,
            _ => return Err(unknown_samples()),
        };
    let big_endian = !keys.text("byteorder").starts_with(['i', 'l']);
    let interleave =
        Some(keys.text("layout")).filter(|layout| !layout.is_empty()).unwrap_or(extension.into());
    let bands = keys.count("nbands", Some(1.0), MAX_BANDS)?;
    let mut layout = interleaved(Layout::packed(size, sample, big_endian), &interleave, bands);
    layout.header_bytes = keys.count("skipbytes", Some(0.0), MAX_COUNT)? as u64;
    if interleave != "bsq" {
        layout.row_bytes =
            layout.row_bytes.max(keys.count("totalrowbytes", Some(0.0), MAX_COUNT)? as u64);
    }
    let (placement, nodata) = (esri_placement(&keys, size[1])?, nodata.map(void_mark));
    Ok(Label { layout, placement, nodata, scale: UNSCALED, unit: String::new() })
}

fn esri_placement(keys: &Keys, rows: usize) -> Result<Option<Placement>> {
    let square = keys.number("cellsize")?;
    let (Some(dx), Some(dy)) = (keys.number("xdim")?.or(square), keys.number("ydim")?.or(square))
    else {
        return Ok(None);
    };
    let south_west = |axis: &str, step: f64| -> Result<Option<f64>> {
        let by_corner = keys.number(&format!("{axis}llcorner"))?.map(|corner| corner + step / 2.0);
        Ok(keys.number(&format!("{axis}llcenter"))?.or(by_corner))
    };
    let x = keys.number("ulxmap")?.or(south_west("x", dx)?).unwrap_or(0.0);
    let north = |south: f64| south + (rows as f64 - 1.0) * dy;
    let y = keys.number("ulymap")?.unwrap_or(north(south_west("y", dy)?.unwrap_or(0.0)));
    Ok(Some(Placement::north_up([x, y], [dx, dy], None)))
}

fn envi(text: &str) -> Result<Label> {
    let (mut keys, mut rest) = (Keys(BTreeMap::new()), text);
    while let Some((before, after)) = rest.split_once('=') {
        let after = after.trim_start_matches([' ', '\t']);
        let split = after
            .strip_prefix('{')
            .map_or_else(|| after.split_once('\n'), |list| list.split_once('}'));
        let (value, following) = split.unwrap_or((after, ""));
        keys.0
            .insert(before.lines().last().unwrap_or_default().trim().to_lowercase(), value.trim());
        rest = following;
    }
    let size = [keys.count("samples", None, MAX_COUNT)?, keys.count("lines", None, MAX_COUNT)?];
    let sample = match keys.count("data type", None, MAX_COUNT)? {
        1 => SampleType::U8,
        2 => SampleType::I16,
        3 => SampleType::I32,
        4 => SampleType::F32,
        5 => SampleType::F64,
        12 => SampleType::U16,
        13 => SampleType::U32,
        _ => return Err(unknown_samples()),
    };
    let packed = Layout::packed(size, sample, keys.text("byte order") == "1");
    let mut layout =
        interleaved(packed, &keys.text("interleave"), keys.count("bands", Some(1.0), MAX_BANDS)?);
    layout.header_bytes = keys.count("header offset", Some(0.0), MAX_COUNT)? as u64;
    Ok(Label {
        layout,
        placement: envi_placement(&keys)?,
        nodata: keys.number("data ignore value")?.map(void_mark),
        scale: [
            keys.number("data gain values")?.unwrap_or(1.0),
            keys.number("data offset values")?.unwrap_or(0.0),
        ],
        unit: keys.text("data units"),
    })
}

/// `map info` holds a projection's name, a place in cells from 1, its coordinates, the cell's size, and more.
fn envi_placement(keys: &Keys) -> Result<Option<Placement>> {
    let info = keys.text("map info");
    let words: Vec<&str> = info.split(',').map(str::trim).collect();
    let numbers: Vec<f64> = words.iter().skip(1).map_while(|word| word.parse().ok()).collect();
    let &[column, row, x, y, dx, dy, ref zone @ ..] = &numbers[..] else { return Ok(None) };
    let turn = words.iter().find_map(|word| word.strip_prefix("rotation=")?.parse::<f64>().ok());
    if turn.is_some_and(|degrees| degrees != 0.0) {
        return Err(Error::invalid("its grid is turned. Convert it with: gdalwarp IN OUT.tif"));
    }
    let by_name = || match (words[0], zone) {
        _ if !words.contains(&"wgs-84") => None,
        ("utm", &[zone @ 1.0..=60.0]) => {
            Crs::of_epsg(zone as u16 + if words.contains(&"south") { 32700 } else { 32600 })
        }
        ("geographic lat/lon", _) => Some(Crs::wgs84()),
        _ => None,
    };
    let crs = keys
        .0
        .get("coordinate system string")
        .and_then(|text| Crs::from_wkt(text))
        .or_else(by_name);
    let corner = [x - (column - 1.0) * dx, y + (row - 1.0) * dy];
    Ok(Some(Placement::from_corner(corner, [dx, dy], crs)))
}
