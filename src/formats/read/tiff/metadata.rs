//! What a TIFF's tags say of its numbers: their place, scale, unit and voids.

use super::Tiff;
use crate::formats::place::{GeoKeys, Placement};
use crate::formats::read::source::void_mark;
use crate::formats::tiff_tag as tag;

impl Tiff {
    pub(super) fn nodata(&self) -> Option<f32> {
        let text = self.directory.text(tag::GDAL_NODATA);
        text.trim_matches(['\0', ' ']).replace(',', ".").parse().ok().map(void_mark)
    }

    /// An item of GDAL's metadata on the first band.
    pub(super) fn band_item(&self, role: &str) -> Option<String> {
        let metadata = self.directory.text(tag::GDAL_METADATA);
        let (_, after) = metadata.split_once(&format!("sample=\"0\" role=\"{role}\">"))?;
        Some(after.split('<').next()?.trim().into())
    }

    /// What turns stored numbers into true ones. Beside a vertical system it is in the Z of the placement's tags.
    pub(super) fn scale_and_offset(&self, is_vertical: bool) -> [f64; 2] {
        let [scale, tie] =
            [tag::PIXEL_SCALE, tag::TIE_POINT].map(|tag| self.directory.numbers(tag));
        let in_z = match (&scale[..], &tie[..]) {
            (&[_, _, factor], &[_, _, stored, _, _, height, ..])
                if is_vertical && factor != 0.0 =>
            {
                [Some(factor), Some(height - stored * factor)]
            }
            _ => [None; 2],
        };
        let item = |role: &str, in_z: Option<f64>| {
            self.band_item(role)
                .and_then(|text| text.parse().ok())
                .or(in_z)
                .filter(|value| value.is_finite())
        };
        [
            item("scale", in_z[0]).filter(|&scale| scale != 0.0).unwrap_or(1.0),
            item("offset", in_z[1]).unwrap_or(0.0),
        ]
    }

    pub(in super::super) fn placement(&self) -> Option<Placement> {
        let tags = &self.directory;
        let keys = GeoKeys {
            directory: tags.integers(tag::GEO_KEYS).map(|value| value as u16).collect(),
            numbers: tags.numbers(tag::GEO_NUMBERS),
            text: tags.text(tag::GEO_TEXT),
        };
        let crs = keys.to_crs();
        let [scale, tie, matrix] =
            [tag::PIXEL_SCALE, tag::TIE_POINT, tag::TRANSFORMATION].map(|tag| tags.numbers(tag));
        let placement = match (&scale[..], &tie[..], &matrix[..]) {
            (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => {
                Placement::from_corner([x - column * dx, y + row * dy], [dx, dy], crs)
            }
            (_, _, &[a, b, _, x, d, e, _, y, ..]) => {
                Placement { corner: [x, y], across: [a, d], down: [b, e], crs }
            }
            _ => return None,
        };
        Some(if keys.ties_centres() { placement.starting_at([-0.5; 2]) } else { placement })
            .filter(Placement::is_usable)
    }
}
