//! GDAL's virtual rasters, as far as they are mosaics of local files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use roxmltree::Node;

use super::mosaic::{Joining, MAX_TILES, Mosaic, Tile};
use super::source::{UNSCALED, void_mark};
use super::{MAX_SIDE, ReadOptions, Source, damaged, file, pam};
use crate::formats::extension;
use crate::world::limits;
use crate::{Error, Result};

/// How many virtual rasters may stand one within another.
const MAX_DEPTH: usize = 4;

pub(super) fn is_named(path: &Path) -> bool {
    extension(path) == "vrt"
}

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Source> {
    file::completed(open_nested(path, options, 1, &mut 0)?, path, options)
}

fn not_a_plain_mosaic(what: &str) -> Error {
    Error::invalid(format!(
        "it has {what}, and only a plain mosaic can be read. Convert it with: gdal_translate IN.vrt OUT.tif"
    ))
}

/// `sources` counts those of every level, so that nesting cannot multiply the work.
fn open_nested(
    path: &Path,
    options: &ReadOptions,
    depth: usize,
    sources: &mut usize,
) -> Result<Source> {
    limits::at_most("virtual rasters one within another", depth, MAX_DEPTH)?;
    let text = pam::read(path)?;
    let xml = pam::parse(&text)?;
    let dataset = xml.root_element();
    let side = |name: &str| {
        dataset.attribute(name)?.parse().ok().filter(|side| (1..=4 * MAX_SIDE).contains(side))
    };
    let (Some(width), Some(height), Some(band)) =
        (side("rasterXSize"), side("rasterYSize"), pam::first_band(dataset))
    else {
        return Err(damaged(format_args!(
            "it has no band, or no size of 1 to {} cells a side",
            4 * MAX_SIDE
        )));
    };
    if [dataset, band]
        .iter()
        .any(|node| node.attribute("subClass").is_some_and(|kind| kind != "VRTSourcedRasterBand"))
    {
        return Err(not_a_plain_mosaic("a warped, raw or derived band"));
    }
    let own_options = ReadOptions { picture: options.picture, ..ReadOptions::default() };
    let mut tiles = Vec::new();
    for node in band.children().filter(|node| node.tag_name().name().ends_with("Source")) {
        *sources += 1;
        limits::at_most("rasters in the mosaic", *sources, MAX_TILES)?;
        let mut tile = tile(node, path, &own_options, [width, height])?;
        if is_named(&tile.path) {
            let inner = open_nested(&tile.path, &own_options, depth + 1, sources);
            let mut inner = inner.map_err(|error| error.within(tile.path.display()))?;
            inner.scale = UNSCALED;
            tile.pinned = Some(Arc::new(inner));
        }
        tiles.push(tile);
    }
    let first = tiles.first().ok_or_else(|| damaged("it names no rasters"))?;
    let first = first
        .pinned
        .clone()
        .map_or_else(|| file::open(&first.path, &own_options).map(Arc::new), Ok)?;
    let is_rescaled = tiles.iter().any(|tile| tile.scale != UNSCALED);
    let mut source = Source::stored([width, height], Mosaic::new(tiles, Joining::Nearest));
    pam::apply(dataset, &mut source);
    // GDAL's own tools leave the unit out of the mosaics that they build.
    if !is_rescaled {
        source.reading.height_unit = source.reading.height_unit.or(first.reading.height_unit);
        source.top_level = first.top_level;
    }
    source.reading.picture = first.reading.picture;
    source.notes.extend_from_slice(&first.notes);
    Ok(source)
}

fn tile(node: Node, vrt: &Path, options: &ReadOptions, size: [usize; 2]) -> Result<Tile> {
    let is_plain = ["SimpleSource", "ComplexSource", "AveragedSource"]
        .iter()
        .any(|name| node.has_tag_name(*name));
    if !is_plain
        || ["LUT", "Exponent", "ColorTableComponent"]
            .iter()
            .any(|name| pam::child(node, name).is_some())
    {
        return Err(not_a_plain_mosaic("a filter or a look-up table"));
    }
    if pam::text_of(node, "SourceBand").is_some_and(|band| band != "1") {
        return Err(not_a_plain_mosaic("another band than a raster's first"));
    }
    let name =
        pam::child(node, "SourceFilename").ok_or_else(|| damaged("a source has no file name"))?;
    let mut tile = Tile::at(&local_raster(name, vrt)?, options, [0.0; 2], size);
    let rectangle = |name: &str| {
        let Some(node) = pam::child(node, name) else { return Ok(None) };
        let numbers = ["xOff", "yOff", "xSize", "ySize"]
            .map(|name| node.attribute(name)?.parse::<f64>().ok().filter(|n| n.abs() < 1e9));
        match numbers {
            [Some(x), Some(y), Some(width), Some(height)] if width > 0.0 && height > 0.0 => {
                Ok(Some([[x, y], [width, height]]))
            }
            _ => Err(damaged(format_args!("a {name} is not a rectangle"))),
        }
    };
    if let (Some(own), Some(covers)) = (rectangle("SrcRect")?, rectangle("DstRect")?) {
        (tile.own, tile.covers) = (own, covers);
    }
    tile.nodata = pam::number(node, "NODATA").map(void_mark);
    tile.scale = [
        pam::number(node, "ScaleRatio").unwrap_or(1.0),
        pam::number(node, "ScaleOffset").unwrap_or(0.0),
    ];
    Ok(tile)
}

/// An ordinary file on this machine, in a format that we read. GDAL would also follow URLs, archives and drivers' names.
fn local_raster(name: Node, vrt: &Path) -> Result<PathBuf> {
    let text = name.text().unwrap_or_default().trim().replace('\\', "/");
    let after_drive = text.get(1..).and_then(|rest| rest.strip_prefix(":/")).unwrap_or(&text);
    let refused = |cause: &str| {
        Error::invalid(format!(
            "it names `{}`, which {cause}. A VRT may name only local raster files",
            text.escape_debug()
        ))
    };
    if text.starts_with("/vsi") || text.starts_with("//") || after_drive.contains(':') {
        return Err(refused("is an address or a driver's name"));
    }
    let beside = vrt.with_file_name("").join(&text);
    // GDAL starts such a path from wherever it was run, which was most likely the VRT's folder.
    let is_beside = name.attribute("relativeToVRT") == Some("1") || beside.is_file();
    let path = if is_beside { beside } else { PathBuf::from(&text) };
    match (file::is_named(&path) || is_named(&path), path.is_file()) {
        (false, _) => Err(refused("is not a raster")),
        (_, false) => Err(refused("is missing")),
        _ => Ok(path),
    }
}
