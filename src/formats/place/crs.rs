//! Coordinate reference systems, held as GeoTIFF keys so that they pass from file to file unchanged.

use std::collections::BTreeMap;
use std::fmt::Write;

use proj4rs::Proj;

use crate::formats::tiff_tag::{GEO_NUMBERS, GEO_TEXT};

/// The numbers of the keys.
pub(super) mod key {
    pub(crate) const MODEL: u16 = 1024;
    pub(crate) const RASTER_TYPE: u16 = 1025;
    pub(crate) const CITATIONS: [u16; 4] = [1026, 2049, 3073, 4097];
    pub(crate) const GEOGRAPHIC: u16 = 2048;
    pub(crate) const SEMI_MAJOR_AXIS: u16 = 2057;
    pub(crate) const INVERSE_FLATTENING: u16 = 2059;
    pub(crate) const PROJECTED: u16 = 3072;
    pub(crate) const PROJECTION: u16 = 3074;
    pub(crate) const METHOD: u16 = 3075;
    pub(crate) const LINEAR_UNIT: u16 = 3076;
    pub(crate) const LINEAR_UNIT_SIZE: u16 = 3077;
    pub(crate) const FIRST_PARALLEL: u16 = 3078;
    pub(crate) const SECOND_PARALLEL: u16 = 3079;
    pub(crate) const VERTICAL_UNIT: u16 = 4099;
    // Each of these has several keys; which one a file uses depends on its method and its writer.
    pub(crate) const LONGITUDE: [u16; 4] = [3080, 3084, 3088, 3095];
    pub(crate) const LATITUDE: [u16; 3] = [3081, 3085, 3089];
    pub(crate) const EASTING: [u16; 3] = [3082, 3086, 3090];
    pub(crate) const NORTHING: [u16; 3] = [3083, 3087, 3091];
    pub(crate) const SCALE: [u16; 2] = [3092, 3093];
}

pub(super) const USER_DEFINED: u16 = 32767;
pub(super) const WGS84: u16 = 4326;
pub(super) const METRE: u16 = 9001;
const MODEL_PROJECTED: u16 = 1;
const MODEL_GEOGRAPHIC: u16 = 2;
const PIXEL_IS_AREA: u16 = 1;
const PIXEL_IS_POINT: u16 = 2;
const TRANSVERSE_MERCATOR: u16 = 1;
const LAMBERT_ONE_PARALLEL: u16 = 9;
const POLAR_STEREOGRAPHIC: u16 = 15;

/// Projection methods: the GeoTIFF code, PROJ's name, and how their names start in a `.prj` file.
pub(super) const METHODS: [(u16, &str, &str); 11] = [
    (TRANSVERSE_MERCATOR, "tmerc", "transverse_mercator"),
    (7, "merc", "mercator"),
    (LAMBERT_ONE_PARALLEL, "lcc", "lambert_conformal_conic_1sp"),
    (8, "lcc", "lambert_conformal_conic"),
    (10, "laea", "lambert_azimuthal"),
    (11, "aea", "albers"),
    (12, "aeqd", "azimuthal_equidistant"),
    (POLAR_STEREOGRAPHIC, "stere", "polar_stereographic"),
    (16, "sterea", "oblique_stereographic"),
    (17, "eqc", "equirectangular"),
    (24, "sinu", "sinusoidal"),
];

/// Units of length by their EPSG codes, in metres.
pub(super) const UNITS: [(u16, f64); 3] = [(METRE, 1.0), (9002, 0.3048), (9003, 1200.0 / 3937.0)];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Code(u16),
    Numbers(Vec<f64>),
    Text(String),
}

/// A coordinate reference system.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Crs {
    keys: BTreeMap<u16, Value>,
}

/// The three TIFF tags that hold the keys.
#[derive(Default)]
pub(crate) struct GeoKeys {
    pub directory: Vec<u16>,
    pub numbers: Vec<f64>,
    pub text: String,
}

impl GeoKeys {
    /// The keys that make sense. Faulty keys over good pixels are common, so those are passed over.
    pub(crate) fn to_crs(&self) -> Option<Crs> {
        const MAX_KEYS: usize = 128;
        const MAX_NUMBERS: usize = 16;
        let entries = self.directory.as_chunks::<4>().0.iter().skip(1).take(MAX_KEYS);
        let keys = entries.filter(|entry| entry[0] >= key::MODEL).filter_map(
            |&[number, location, count, value]| {
                let span = usize::from(value)..usize::from(value) + usize::from(count);
                let value = match location {
                    0 if !key::CITATIONS.contains(&number) => Value::Code(value),
                    GEO_NUMBERS if span.len() <= MAX_NUMBERS => {
                        Value::Numbers(self.numbers.get(span)?.to_vec())
                    }
                    GEO_TEXT => {
                        Value::Text(self.text.get(span)?.trim_end_matches(['|', '\0']).into())
                    }
                    _ => return None,
                };
                Some((number, value))
            },
        );
        Some(Crs { keys: keys.collect() })
            .filter(|crs| crs.keys.keys().any(|&number| number != key::RASTER_TYPE))
    }

    /// Whether the tie point marks a cell's centre and not its corner.
    pub(crate) fn ties_centres(&self) -> bool {
        self.directory
            .as_chunks::<4>()
            .0
            .iter()
            .skip(1)
            .any(|entry| *entry == [key::RASTER_TYPE, 0, 1, PIXEL_IS_POINT])
    }
}

impl Crs {
    /// Longitude and latitude on the datum with this EPSG code.
    pub(super) fn geographic(code: u16) -> Self {
        Self::default().with_code(key::MODEL, MODEL_GEOGRAPHIC).with_code(key::GEOGRAPHIC, code)
    }

    pub(crate) fn wgs84() -> Self {
        Self::geographic(WGS84)
    }

    /// The projected system with this EPSG code.
    pub(crate) fn projected(code: u16) -> Self {
        Self::default().with_code(key::MODEL, MODEL_PROJECTED).with_code(key::PROJECTED, code)
    }

    /// A projection spelled out in further keys.
    pub(super) fn by_method(method: u16, geographic: u16) -> Self {
        Self::projected(USER_DEFINED)
            .with_code(key::GEOGRAPHIC, geographic)
            .with_code(key::PROJECTION, USER_DEFINED)
            .with_code(key::METHOD, method)
            .with_code(key::LINEAR_UNIT, METRE)
    }

    /// Transverse Mercator in true metres, with its zero at this longitude and latitude.
    pub(super) fn centred_on([longitude, latitude]: [f64; 2]) -> Self {
        let mut crs = Self::by_method(TRANSVERSE_MERCATOR, WGS84)
            .with_number(key::LONGITUDE[0], longitude)
            .with_number(key::LATITUDE[0], latitude)
            .with_number(key::EASTING[0], 0.0)
            .with_number(key::NORTHING[0], 0.0)
            .with_number(key::SCALE[0], 1.0);
        crs.keys.insert(key::CITATIONS[0], Value::Text("Landrace local metres".into()));
        crs
    }

    pub(super) fn with_code(mut self, key: u16, code: u16) -> Self {
        self.keys.insert(key, Value::Code(code));
        self
    }

    pub(super) fn with_number(mut self, key: u16, number: f64) -> Self {
        self.keys.insert(key, Value::Numbers(vec![number]));
        self
    }

    fn code(&self, key: u16) -> Option<u16> {
        match self.keys.get(&key)? {
            Value::Code(code) if (1..USER_DEFINED).contains(code) => Some(*code),
            _ => None,
        }
    }

    fn number(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|key| match self.keys.get(key)? {
            Value::Numbers(numbers) => numbers.first().copied().filter(|number| number.is_finite()),
            _ => None,
        })
    }

    fn unit_m(&self, key: u16) -> Option<f64> {
        let code = self.code(key)?;
        UNITS.iter().find(|unit| unit.0 == code).map(|unit| unit.1)
    }

    /// The EPSG code of a projected system.
    pub(crate) fn projected_code(&self) -> Option<u16> {
        self.code(key::PROJECTED).filter(|_| !self.is_geographic())
    }

    pub(crate) fn is_geographic(&self) -> bool {
        match self.code(key::MODEL) {
            Some(model) => model == MODEL_GEOGRAPHIC,
            None => {
                self.keys.contains_key(&key::GEOGRAPHIC) && !self.keys.contains_key(&key::PROJECTED)
            }
        }
    }

    /// Metres in one unit of easting or northing.
    pub(crate) fn linear_unit_m(&self) -> f64 {
        let stated = self.unit_m(key::LINEAR_UNIT).or(self.number(&[key::LINEAR_UNIT_SIZE]));
        stated.filter(|&size| size > 0.0).unwrap_or(1.0)
    }

    /// Metres in one unit of height.
    pub(crate) fn vertical_unit_m(&self) -> f64 {
        self.unit_m(key::VERTICAL_UNIT).unwrap_or(1.0)
    }

    pub(crate) fn to_geo_keys(&self) -> GeoKeys {
        let all = self.clone().with_code(key::RASTER_TYPE, PIXEL_IS_AREA).keys;
        let has_vertical = all.keys().any(|&number| number >= key::VERTICAL_UNIT - 3);
        let mut keys = GeoKeys {
            directory: vec![1, 1, has_vertical.into(), all.len() as u16],
            ..GeoKeys::default()
        };
        for (number, value) in all {
            let [location, count, start] = match value {
                Value::Code(code) => [0, 1, code],
                Value::Numbers(numbers) => {
                    keys.numbers.extend(&numbers);
                    [GEO_NUMBERS, numbers.len() as u16, (keys.numbers.len() - numbers.len()) as u16]
                }
                Value::Text(text) => {
                    const LONGEST_TEXT: usize = 500;
                    let start = keys.text.len();
                    keys.text.extend(
                        text.chars().filter(char::is_ascii).take(LONGEST_TEXT).chain(['|']),
                    );
                    [GEO_TEXT, (keys.text.len() - start) as u16, start as u16]
                }
            };
            keys.directory.extend([number, location, count, start]);
        }
        keys
    }

    /// The way to and from longitude and latitude, if the keys define one that we know.
    pub(crate) fn projection(&self) -> Option<Projection> {
        let coded = |key: u16| Proj::from_epsg_code(self.code(key)?).ok();
        let own = if self.is_geographic() {
            coded(key::GEOGRAPHIC)
                .filter(Proj::is_latlong)
                .or_else(|| Proj::from_epsg_code(WGS84).ok())
        } else {
            coded(key::PROJECTED).or_else(|| Proj::from_proj_string(&self.spelled_out()?).ok())
        }?;
        Some(Projection { own, earth: Proj::from_epsg_code(WGS84).ok()? })
    }

    /// A PROJ string from the keys of a user-defined projection. Its datum is taken as WGS 84.
    fn spelled_out(&self) -> Option<String> {
        let mut text = match self.code(key::PROJECTION) {
            Some(north @ 16001..=16060) => format!("+proj=utm +zone={}", north % 100),
            Some(south @ 16101..=16160) => format!("+proj=utm +zone={} +south", south % 100),
            _ => self.method_and_parameters()?,
        };
        let datum = self.code(key::GEOGRAPHIC).and_then(|code| Proj::from_epsg_code(code).ok());
        let stated =
            self.number(&[key::SEMI_MAJOR_AXIS]).zip(self.number(&[key::INVERSE_FLATTENING]));
        let stated =
            stated.map(|(a, inverse)| (a, if inverse > 1.0 { a - a / inverse } else { a }));
        match datum.map(|datum| datum.ellipse_parameters()).or(stated) {
            Some((a, b)) => write!(text, " +a={a} +b={b}").ok()?,
            None => text.push_str(" +ellps=WGS84"),
        }
        Some(format!("{text} +to_meter={}", self.linear_unit_m()))
    }

    fn method_and_parameters(&self) -> Option<String> {
        let method = self.code(key::METHOD)?;
        let (_, name, _) = METHODS.iter().find(|known| known.0 == method)?;
        let mut latitude = self.number(&key::LATITUDE);
        let mut parallel = self.number(&[key::FIRST_PARALLEL]);
        if matches!(method, LAMBERT_ONE_PARALLEL | POLAR_STEREOGRAPHIC) {
            parallel = latitude;
        }
        if method == POLAR_STEREOGRAPHIC {
            latitude = latitude.map(|latitude| 90f64.copysign(latitude));
        }
        let metres = |keys: &[u16]| self.number(keys).map(|length| length * self.linear_unit_m());
        let parameters = [
            ("lon_0", self.number(&key::LONGITUDE)),
            ("lat_0", latitude),
            (if matches!(*name, "lcc" | "aea") { "lat_1" } else { "lat_ts" }, parallel),
            ("lat_2", self.number(&[key::SECOND_PARALLEL])),
            ("x_0", metres(&key::EASTING)),
            ("y_0", metres(&key::NORTHING)),
            ("k", self.number(&key::SCALE)),
        ];
        let given =
            parameters.into_iter().filter_map(|(name, value)| Some(format!(" +{name}={}", value?)));
        Some(format!("+proj={name}{}", given.collect::<String>()))
    }
}

/// Converts between a system's coordinates and WGS 84 degrees. Where it cannot, it gives NaN.
pub(crate) struct Projection {
    own: Proj,
    earth: Proj,
}

impl Projection {
    pub(crate) fn to_degrees(&self, position: [f64; 2]) -> [f64; 2] {
        convert(&self.own, &self.earth, position)
    }

    pub(crate) fn to_own(&self, degrees: [f64; 2]) -> [f64; 2] {
        convert(&self.earth, &self.own, degrees)
    }
}

fn convert(from: &Proj, to: &Proj, position: [f64; 2]) -> [f64; 2] {
    let [x, y] = if from.is_latlong() { position.map(f64::to_radians) } else { position };
    match proj4rs::adaptors::transform_xy(from, to, x, y) {
        Ok((x, y)) if to.is_latlong() => [x.to_degrees(), y.to_degrees()],
        Ok((x, y)) => [x, y],
        // Old datums need shift grids that we do not carry; without them a place is some tens of metres out.
        Err(_) if from.is_latlong() && to.is_latlong() => position,
        Err(_) => [f64::NAN; 2],
    }
}
