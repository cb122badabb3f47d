//! Well-known text, in the OGC's two versions and Esri's dialect.

mod tree;
mod write;

use super::crs::{USER_DEFINED, key, unit_code};
use super::method::{self, Method, plain};
use super::{Crs, catalogue};
use crate::formats::HeightUnit;
use tree::Node;

const GEOGRAPHIC: &[&str] = &["GEOGCS", "GEOGCRS", "BASEGEOGCRS", "GEODCRS"];
const PROJECTED: &[&str] = &["PROJCS", "PROJCRS"];
const VERTICAL: &[&str] = &["VERT_CS", "VERTCS", "VERTCRS"];
const UNIT: &[&str] = &["UNIT", "LENGTHUNIT"];

/// Each parameter's key, whether it is an angle, and its names. The first is the one that we write.
const PARAMETERS: [(u16, bool, &[&str]); 9] = [
    (key::FIRST_PARALLEL, true, &["standard_parallel_1", "latitude_of_1st_standard_parallel"]),
    (key::SECOND_PARALLEL, true, &["standard_parallel_2", "latitude_of_2nd_standard_parallel"]),
    (
        key::LONGITUDE[0],
        true,
        &[
            "central_meridian",
            "longitude_of_center",
            "longitude_of_origin",
            "longitude_of_natural_origin",
            "longitude_of_false_origin",
        ],
    ),
    (
        key::LATITUDE[0],
        true,
        &[
            "latitude_of_origin",
            "latitude_of_center",
            "latitude_of_natural_origin",
            "latitude_of_false_origin",
        ],
    ),
    (key::AZIMUTH, true, &["azimuth"]),
    (key::GRID_ANGLE, true, &["rectified_grid_angle", "xy_plane_rotation"]),
    (key::EASTING[0], false, &["false_easting", "easting_at_false_origin"]),
    (key::NORTHING[0], false, &["false_northing", "northing_at_false_origin"]),
    (key::SCALE[0], false, &["scale_factor", "scale_factor_at_natural_origin"]),
];

/// Esri's names for systems whose methods have no GeoTIFF code.
const CODED_BY_NAME: [(&str, u16); 1] = [("sjtskkrovakeastnorth", 5514)];

impl Crs {
    /// The system that the text describes. Of an unknown projection only the units are kept.
    pub(crate) fn from_wkt(text: &str) -> Option<Self> {
        let root = Node::parse(text)?;
        let crs = match root.find(PROJECTED) {
            Some(system) => projected(system),
            None => geographic(root.find(GEOGRAPHIC)?),
        };
        let is_up = |axis: &&Node| axis.is(&["AXIS"]) && axis.has_word("up");
        let third_axis =
            || root.find(PROJECTED).or(root.find(GEOGRAPHIC))?.children.iter().find(is_up);
        let unit_m =
            root.find(VERTICAL).or_else(third_axis).and_then(|system| system.find(UNIT)?.number(1));
        Some(crs.with_height_unit(unit_m.and_then(HeightUnit::of_length)))
    }
}

fn geographic(system: &Node) -> Crs {
    with_datum(Crs::geographic(USER_DEFINED), system)
}

/// Adds the datum of a geographic system: its code if we know it, and otherwise its numbers.
fn with_datum(mut crs: Crs, system: &Node) -> Crs {
    let by_name = || {
        let datum = system.find(&["DATUM", "ENSEMBLE"])?;
        let by_code = || catalogue::geographic_on(datum.epsg()?);
        let code = catalogue::geographic_named(datum.name()).or_else(by_code)?;
        let meridian = system.find(&["PRIMEM"]).filter(|meridian| meridian.number(1) != Some(0.0));
        meridian.map_or(Some(code), |meridian| catalogue::on_meridian(code, meridian.name()))
    };
    if let Some(code) =
        system.epsg().filter(|&code| catalogue::proj(code).is_some()).or_else(by_name)
    {
        return crs.with_code(key::GEOGRAPHIC, code);
    }
    let ellipsoid = system.find(&["SPHEROID", "ELLIPSOID"]);
    if let Some((radius_m, inverse)) = ellipsoid.and_then(|node| node.number(1).zip(node.number(2)))
    {
        crs = crs
            .with_number(key::SEMI_MAJOR_AXIS, radius_m)
            .with_number(key::INVERSE_FLATTENING, inverse);
    }
    match system.find(&["TOWGS84"]) {
        Some(shift) => {
            crs.with_numbers(key::TO_WGS84, (0..7).map_while(|index| shift.number(index)).collect())
        }
        None => crs,
    }
}

fn projected(system: &Node) -> Crs {
    let method_name = system.find(&["PROJECTION", "METHOD"]).map_or("", Node::name);
    let name = plain(system.name());
    if plain(method_name).contains("auxiliarysphere") || name.contains("webmercator") {
        return Crs::web_mercator();
    }
    let by_name = CODED_BY_NAME.iter().find(|known| known.0 == name).map(|known| known.1);
    if let Some(code) = system.epsg().or(by_name).filter(|&code| catalogue::wkt(code).is_some()) {
        return Crs::projected(code);
    }
    let method = Method::named(method_name).map_or(USER_DEFINED, |method| method.code);
    let mut crs = Crs::by_method(method, USER_DEFINED);
    let datum = system.find(GEOGRAPHIC);
    if let Some(datum) = datum {
        crs = with_datum(crs, datum);
    }
    let unit_m = system
        .child(UNIT)
        .or_else(|| system.child(&["AXIS"])?.child(UNIT))
        .and_then(|unit| unit.number(1))
        .unwrap_or(1.0);
    crs = match unit_code(unit_m) {
        Some(code) => crs.with_code(key::LINEAR_UNIT, code),
        None => {
            crs.with_code(key::LINEAR_UNIT, USER_DEFINED).with_number(key::LINEAR_UNIT_SIZE, unit_m)
        }
    };
    // The old French systems count their angles in grads.
    let radians = datum
        .and_then(|datum| datum.child(UNIT)?.number(1))
        .filter(|radians| (1e-6..=1.0).contains(radians));
    let unit_degrees = radians.map_or(1.0, |radians| (radians.to_degrees() * 1e6).round() / 1e6);
    let conversion = system.child(&["CONVERSION"]).unwrap_or(system);
    for parameter in conversion.children.iter().filter(|child| child.is(&["PARAMETER"])) {
        let is_named =
            |names: &[&str]| names.iter().any(|name| plain(name) == plain(parameter.name()));
        let known = PARAMETERS.iter().find(|known| is_named(known.2));
        if let Some((&(key, is_angle, _), value)) = known.zip(parameter.number(1)) {
            let own_units = parameter
                .child(&["LENGTHUNIT"])
                .and_then(|unit| unit.number(1))
                .map_or(1.0, |own_m| own_m / unit_m);
            crs = crs.with_number(key, value * if is_angle { unit_degrees } else { own_units });
        }
    }
    in_geotiff_terms(crs, method).identified()
}

/// Esri gives two methods in forms that GeoTIFF has no place for.
fn in_geotiff_terms(crs: Crs, method: u16) -> Crs {
    let [first, second] = [key::FIRST_PARALLEL, key::SECOND_PARALLEL].map(|key| crs.number(&[key]));
    match (method, first, second) {
        (method::POLAR_STEREOGRAPHIC, Some(parallel), _) => {
            crs.with_number(key::LATITUDE[0], parallel)
        }
        (method::LAMBERT_TWO_PARALLELS, Some(_), None) => {
            crs.with_code(key::METHOD, method::LAMBERT_ONE_PARALLEL)
        }
        _ => crs,
    }
}
