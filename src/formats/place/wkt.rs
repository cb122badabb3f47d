//! The well-known text of a `.prj` file, in its OGC and Esri dialects.

use super::crs::{Crs, METHODS, UNITS, USER_DEFINED, WGS84, key};

const NAD83: u16 = 4269;
const ETRS89: u16 = 4258;
const WEB_MERCATOR: u16 = 3857;

const PARAMETERS: [(&str, u16); 9] = [
    ("standard_parallel_1", key::FIRST_PARALLEL),
    ("standard_parallel_2", key::SECOND_PARALLEL),
    ("central_meridian", key::LONGITUDE[0]),
    ("longitude_of_center", key::LONGITUDE[0]),
    ("latitude_of_origin", key::LATITUDE[0]),
    ("latitude_of_center", key::LATITUDE[0]),
    ("false_easting", key::EASTING[0]),
    ("false_northing", key::NORTHING[0]),
    ("scale_factor", key::SCALE[0]),
];

impl Crs {
    /// The system that the text describes, if it is one that we know.
    pub(crate) fn from_wkt(text: &str) -> Option<Self> {
        let text: String =
            text.to_lowercase().chars().filter(|c| !c.is_whitespace() && *c != '"').collect();
        let datum = match () {
            () if text.contains("north_american_1983") || text.contains("nad83") => NAD83,
            () if text.contains("etrs") => ETRS89,
            () if text.contains("wgs_1984") || text.contains("wgs84") => WGS84,
            () => USER_DEFINED,
        };
        if text.starts_with("geog") {
            return Some(Self::geographic(
                closing_code(&text).unwrap_or(if datum == USER_DEFINED { WGS84 } else { datum }),
            ));
        }
        if !text.starts_with("proj") {
            return None;
        }
        if let Some(code) =
            closing_code(&text).or(text.contains("auxiliary_sphere").then_some(WEB_MERCATOR))
        {
            return Some(Self::projected(code));
        }
        let method = arguments(&text, "projection[")?.next()?;
        let (method, ..) = METHODS.iter().find(|known| method.starts_with(known.2))?;
        let mut crs = Self::by_method(*method, datum);
        for (name, key) in PARAMETERS {
            if let Some(value) = arguments(&text, &format!("parameter[{name},"))
                .and_then(|mut all| all.next()?.parse().ok())
            {
                crs = crs.with_number(key, value);
            }
        }
        let number = |opening: &str, index: usize| {
            arguments(&text, opening)?.nth(index)?.parse::<f64>().ok()
        };
        if let (USER_DEFINED, Some(axis), Some(inverse)) =
            (datum, number("spheroid[", 1), number("spheroid[", 2))
        {
            crs = crs
                .with_number(key::SEMI_MAJOR_AXIS, axis)
                .with_number(key::INVERSE_FLATTENING, inverse);
        }
        let unit_m = number("unit[", 1).unwrap_or(1.0);
        let (unit, _) = UNITS.iter().find(|unit| (unit.1 - unit_m).abs() < 1e-8)?;
        Some(crs.with_code(key::LINEAR_UNIT, *unit))
    }
}

/// What stands between the last `opening` and the bracket that follows it.
fn arguments<'a>(text: &'a str, opening: &str) -> Option<impl Iterator<Item = &'a str> + use<'a>> {
    let (_, after) = text.rsplit_once(opening)?;
    Some(after.split(']').next()?.split(','))
}

/// The EPSG code of the whole system, which is the last thing in it; its parts have codes too.
fn closing_code(text: &str) -> Option<u16> {
    let (before, code) = text.strip_suffix("]]")?.rsplit_once(',')?;
    before.ends_with("[epsg").then(|| code.parse().ok())?
}
