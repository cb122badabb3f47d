//! GDAL's XML description of a raster, which `.aux.xml` and `.vrt` files share.

use std::path::Path;

use roxmltree::{Document, Node, ParsingOptions};

use super::source::void_mark;
use super::{Source, bytes_of, damaged};
use crate::Result;
use crate::formats::place::{Crs, Placement};
use crate::support::text;

const MAX_BYTES: usize = 16 << 20;
const MAX_NODES: u32 = 1 << 20;

pub(super) fn read(path: &Path) -> Result<String> {
    text::decode(&bytes_of(path, MAX_BYTES)?)
}

/// Entities are refused, so nothing expands and nothing outside the text is read.
pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    /// The parser descends by recursion.
    const MAX_DEPTH: usize = 64;
    let mut depth = 0usize;
    for tag in text.split('<').skip(1) {
        let is_empty = tag.trim_end().ends_with("/>") && tag.matches('>').count() == 1;
        match tag.as_bytes().first() {
            Some(b'/') => depth = depth.saturating_sub(1),
            Some(b'?' | b'!') => {}
            _ => depth += usize::from(!is_empty),
        }
        if depth > MAX_DEPTH {
            return Err(damaged(format_args!("its XML is nested more than {MAX_DEPTH} deep")));
        }
    }
    let options = ParsingOptions { nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(damaged)
}

pub(super) fn child<'a, 'text>(node: Node<'a, 'text>, name: &str) -> Option<Node<'a, 'text>> {
    node.children().find(|child| child.has_tag_name(name))
}

pub(super) fn text_of<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    child(node, name)?.text().map(str::trim)
}

pub(super) fn number(node: Node, name: &str) -> Option<f64> {
    text_of(node, name)?.parse().ok()
}

/// The first band's element.
pub(super) fn first_band<'a, 'text>(dataset: Node<'a, 'text>) -> Option<Node<'a, 'text>> {
    let is_band = |node: &Node| node.tag_name().name().ends_with("RasterBand");
    dataset
        .children()
        .filter(is_band)
        .find(|band| band.attribute("band").is_none_or(|band| band == "1"))
}

/// Lays what the description states over what the raster says of itself.
pub(super) fn apply(dataset: Node, source: &mut Source) {
    let numbers = text_of(dataset, "GeoTransform").and_then(|text| {
        text.split(',').map(|word| word.trim().parse().ok()).collect::<Option<Vec<f64>>>()
    });
    if let Some(stated) = numbers.and_then(|six| Placement::of_geo_transform(six.try_into().ok()?))
    {
        source.placement =
            Some(Placement { crs: source.placement.take().and_then(|own| own.crs), ..stated });
    }
    let system = text_of(dataset, "SRS").and_then(|text| match text.strip_prefix("EPSG:") {
        Some(code) => Crs::of_epsg(code.parse().ok()?),
        None => Crs::from_wkt(text),
    });
    if let Some(crs) = system {
        source.reading.height_unit = crs.height_unit().or(source.reading.height_unit);
        source.placement.iter_mut().for_each(|placement| placement.crs = Some(crs.clone()));
    }
    let Some(band) = first_band(dataset) else { return };
    source.nodata = number(band, "NoDataValue").map(void_mark).or(source.nodata);
    let [factor, offset] =
        ["Scale", "Offset"].map(|name| number(band, name).filter(|n| n.is_finite()));
    if factor.or(offset).is_some() {
        source.scale =
            [factor.filter(|&factor| factor != 0.0).unwrap_or(1.0), offset.unwrap_or(0.0)];
    }
    if let Some(unit) = text_of(band, "UnitType") {
        source.state_unit(unit);
    }
}
