//! Town styles: everything that makes one town look unlike another, as data.

mod keywords;

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

pub(super) use keywords::keyword;
pub use keywords::{Border, Roof, StreetPattern, Tower, Zone};

use super::limits::{self, UNIT, within};
use super::{Edition, World};
use crate::support::{suggest, text, toml_file};
use crate::{Error, Result};

const FORMAT: toml_file::Format = toml_file::Format { name: "town style", version: 1 };

/// Industry looks alike in every style.
static INDUSTRY: LazyLock<ZoneStyle> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../primitives/edition2/industry.toml")).expect("it is valid")
});

/// The rules and colours of a kind of town, made by [`parse`](Self::parse) or [`load`](Self::load).
// Colours are sRGB; pairs are a least and a greatest value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TownStyle {
    /// The version of the file format.
    pub(crate) version: u32,
    /// What towns and buildings call it.
    pub name: String,
    /// Where the centre, the periphery and the farm housing end, as shares of the town's radius.
    #[serde(deserialize_with = "super::array::one")]
    pub(crate) zone_reach: [f64; 3],
    /// The steepest ground that is built on, as rise over run.
    pub(crate) max_slope: f64,
    /// Paved streets and the square.
    #[serde(deserialize_with = "super::array::one")]
    pub(crate) paving_colour: [u8; 3],
    /// Dirt roads.
    #[serde(deserialize_with = "super::array::one")]
    pub(crate) track_colour: [u8; 3],
    /// Doors and shutters.
    #[serde(deserialize_with = "super::array::many")]
    pub(crate) trim_colours: Vec<[u8; 3]>,
    /// What stands on the square.
    pub(crate) landmarks: LandmarkStyle,
    /// What lies outside.
    pub(crate) fields: FieldStyle,
    /// The innermost zone.
    #[serde(alias = "center")]
    pub(crate) centre: ZoneStyle,
    /// The second zone, and buildings placed outside any town.
    pub(crate) periphery: ZoneStyle,
    /// The third zone.
    pub(crate) farm_housing: ZoneStyle,
    /// The outermost zone.
    pub(crate) farmland: ZoneStyle,
}

/// The tower, the hall and the market.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LandmarkStyle {
    /// The tower's shape.
    pub tower: Tower,
    /// To its tip.
    pub tower_height_m: f32,
    /// The roof of the hall beside it.
    pub hall_roof: Roof,
    /// Of tower and hall.
    #[serde(deserialize_with = "super::array::one")]
    pub wall_colour: [u8; 3],
    /// Of tower and hall.
    #[serde(deserialize_with = "super::array::one")]
    pub roof_colour: [u8; 3],
    /// At most this many market stalls.
    pub stalls: u32,
    /// Awnings of stalls and shops.
    #[serde(deserialize_with = "super::array::many")]
    pub cloth_colours: Vec<[u8; 3]>,
}

/// Fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct FieldStyle {
    /// Across the furrows.
    #[serde(deserialize_with = "super::array::one")]
    pub width_m: [f64; 2],
    /// Along the furrows.
    #[serde(deserialize_with = "super::array::one")]
    pub length_m: [f64; 2],
    /// The share of the free farmland that is tilled.
    pub share: f32,
    /// Crops in spring.
    #[serde(deserialize_with = "super::array::many")]
    pub colours: Vec<[u8; 3]>,
    /// What encloses a field.
    pub border: Border,
    /// The share of fields that are enclosed.
    pub bordered: f32,
}

/// The streets, lots and building template of one zone. Shares run from 0 to 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ZoneStyle {
    /// How the streets run.
    pub pattern: StreetPattern,
    /// The length and the width of a block.
    #[serde(deserialize_with = "super::array::one")]
    pub block_m: [f64; 2],
    /// Of tertiary streets; secondary roads are wider.
    pub street_width_m: f64,
    /// Whether the streets are paved.
    pub paved: bool,
    /// Along the street.
    #[serde(deserialize_with = "super::array::one")]
    pub lot_width_m: [f64; 2],
    /// Back from the street, where the block allows.
    pub lot_depth_m: f64,
    /// The share of lots that are built on.
    pub occupied: f32,
    /// From the lot's front to the house.
    #[serde(deserialize_with = "super::array::one")]
    pub setback_m: [f64; 2],
    /// Along the street, where the lot allows.
    #[serde(deserialize_with = "super::array::one")]
    pub building_width_m: [f64; 2],
    /// Back from the street, where the lot allows.
    #[serde(deserialize_with = "super::array::one")]
    pub building_depth_m: [f64; 2],
    /// Floors, the ground floor included.
    #[serde(deserialize_with = "super::array::one")]
    pub storeys: [u8; 2],
    /// The shape of the roofs.
    pub roof: Roof,
    /// The share of houses with a shop front.
    pub shops: f32,
    /// The share with a wing behind.
    pub wings: f32,
    /// The share of flat-roofed houses whose top storey is smaller.
    pub smaller_top: f32,
    /// The share with outside stairs.
    pub stairs: f32,
    /// The share of flat roofs with small domes.
    pub domes: f32,
    /// The share with a timber frame.
    pub timbered: f32,
    /// Outbuildings on each lot.
    #[serde(deserialize_with = "super::array::one")]
    pub sheds: [u8; 2],
    /// What encloses a lot.
    pub border: Border,
    /// The share of lots that are enclosed.
    pub bordered: f32,
    /// Of the wall, hedge or fence.
    pub border_height_m: f32,
    /// Each building takes one.
    #[serde(deserialize_with = "super::array::many")]
    pub wall_colours: Vec<[u8; 3]>,
    /// Each building takes one.
    #[serde(deserialize_with = "super::array::many")]
    pub roof_colours: Vec<[u8; 3]>,
    /// Yards and gardens.
    #[serde(deserialize_with = "super::array::one")]
    pub ground_colour: [u8; 3],
}

impl Default for TownStyle {
    fn default() -> Self {
        let sparse = |block_m, occupied| ZoneStyle { block_m, occupied, ..ZoneStyle::default() };
        Self {
            version: FORMAT.version,
            name: String::new(),
            zone_reach: [0.2, 0.42, 0.64],
            max_slope: 0.3,
            paving_colour: [148, 142, 132],
            track_colour: [190, 174, 142],
            trim_colours: vec![[96, 66, 44]],
            landmarks: LandmarkStyle::default(),
            fields: FieldStyle::default(),
            centre: ZoneStyle::default(),
            periphery: ZoneStyle::default(),
            farm_housing: sparse([140.0, 100.0], 0.4),
            farmland: sparse([280.0, 200.0], 0.04),
        }
    }
}

impl Default for LandmarkStyle {
    fn default() -> Self {
        Self {
            tower: Tower::Steeple,
            tower_height_m: 28.0,
            hall_roof: Roof::Gable,
            wall_colour: [204, 196, 178],
            roof_colour: [88, 92, 102],
            stalls: 8,
            cloth_colours: vec![[178, 58, 50]],
        }
    }
}

impl Default for FieldStyle {
    fn default() -> Self {
        Self {
            width_m: [30.0, 70.0],
            length_m: [60.0, 130.0],
            share: 0.85,
            colours: vec![[116, 144, 66], [190, 172, 96], [134, 108, 76]],
            border: Border::Hedge,
            bordered: 0.0,
        }
    }
}

impl Default for ZoneStyle {
    fn default() -> Self {
        Self {
            pattern: StreetPattern::Irregular,
            block_m: [85.0, 55.0],
            street_width_m: 4.5,
            paved: false,
            lot_width_m: [14.0, 22.0],
            lot_depth_m: 26.0,
            occupied: 1.0,
            setback_m: [1.0, 4.0],
            building_width_m: [8.0, 13.0],
            building_depth_m: [6.5, 9.0],
            storeys: [1, 2],
            roof: Roof::Gable,
            shops: 0.0,
            wings: 0.0,
            smaller_top: 0.0,
            stairs: 0.0,
            domes: 0.0,
            timbered: 0.0,
            sheds: [0, 0],
            border: Border::Wall,
            bordered: 0.0,
            border_height_m: 1.5,
            wall_colours: vec![[226, 218, 200]],
            roof_colours: vec![[156, 80, 56]],
            ground_colour: [140, 138, 100],
        }
    }
}

impl TownStyle {
    /// The styles that every world of the newest edition can use, such as `loam` and `village`.
    pub fn built_ins() -> &'static [TownStyle] {
        Edition::NEWEST.catalogue().styles()
    }

    /// Reads and validates the text of a style file.
    pub fn parse(text: &str) -> Result<TownStyle> {
        let style: TownStyle = toml_file::parse(text, FORMAT)?;
        style.validate()?;
        Ok(style)
    }

    /// Reads and validates a style file.
    pub fn load(path: impl AsRef<Path>) -> Result<TownStyle> {
        let path = path.as_ref();
        Self::parse(&text::read(path)?).map_err(|error| error.within(path.display()))
    }

    /// The first of `styles` with that name, in any letter case.
    pub(crate) fn find<'a>(
        name: &str,
        styles: impl IntoIterator<Item = &'a TownStyle> + Clone,
    ) -> Result<&'a TownStyle> {
        let all = || styles.clone().into_iter();
        let wanted = name.trim().to_lowercase();
        all().find(|style| style.name.trim().to_lowercase() == wanted).ok_or_else(|| {
            let offer = suggest::did_you_mean(name, all().map(|style| style.name.as_str()));
            Error::invalid(format!("there is no town style `{name}`.{offer}"))
        })
    }

    /// The template of one zone.
    pub(crate) fn zone(&self, zone: Zone) -> &ZoneStyle {
        match zone {
            Zone::Centre => &self.centre,
            Zone::Periphery => &self.periphery,
            Zone::FarmHousing => &self.farm_housing,
            Zone::Farmland => &self.farmland,
            Zone::Industry => &INDUSTRY,
        }
    }

    /// Fails, naming the key, if a value is missing or out of range.
    pub(crate) fn validate(&self) -> Result<()> {
        if self.name.trim().is_empty() {
            return Err(Error::invalid("a town style needs a `name`. Add one"));
        }
        limits::name(&self.name)?;
        within("version", self.version, 1..=FORMAT.version)?;
        rising("zone_reach", &self.zone_reach, 0.0..=1.0)?;
        within("max_slope", self.max_slope, 0.02..=1.0)?;
        some_colours("trim_colours", &self.trim_colours)?;
        within("landmarks.tower_height_m", self.landmarks.tower_height_m, 10.0..=150.0)?;
        within("landmarks.stalls", self.landmarks.stalls, 0..=200)?;
        some_colours("landmarks.cloth_colours", &self.landmarks.cloth_colours)?;
        rising("fields.width_m", &self.fields.width_m, 15.0..=500.0)?;
        rising("fields.length_m", &self.fields.length_m, 15.0..=500.0)?;
        within("fields.share", self.fields.share, UNIT)?;
        within("fields.bordered", self.fields.bordered, UNIT)?;
        some_colours("fields.colours", &self.fields.colours)?;
        Zone::ALL.into_iter().try_for_each(|zone| {
            self.zone(zone).validate().map_err(|error| error.within(format!("[{}]", zone.name())))
        })
    }
}

impl World {
    /// The world's own styles and then its edition's, so that its own are found first.
    pub(crate) fn all_styles(&self) -> impl Iterator<Item = &TownStyle> + Clone {
        self.styles.iter().chain(self.edition.catalogue().styles())
    }
}

impl ZoneStyle {
    fn validate(&self) -> Result<()> {
        self.block_m.into_iter().try_for_each(|side| within("block_m", side, 30.0..=600.0))?;
        within("street_width_m", self.street_width_m, 2.0..=12.0)?;
        rising("lot_width_m", &self.lot_width_m, 6.0..=120.0)?;
        within("lot_depth_m", self.lot_depth_m, 8.0..=120.0)?;
        rising("setback_m", &self.setback_m, 0.0..=50.0)?;
        rising("building_width_m", &self.building_width_m, 4.0..=100.0)?;
        rising("building_depth_m", &self.building_depth_m, 4.0..=100.0)?;
        rising("storeys", &self.storeys, 1..=40)?;
        rising("sheds", &self.sheds, 0..=8)?;
        within("border_height_m", self.border_height_m, 0.3..=8.0)?;
        some_colours("wall_colours", &self.wall_colours)?;
        some_colours("roof_colours", &self.roof_colours)?;
        let shares = [
            ("occupied", self.occupied),
            ("shops", self.shops),
            ("wings", self.wings),
            ("smaller_top", self.smaller_top),
            ("stairs", self.stairs),
            ("domes", self.domes),
            ("timbered", self.timbered),
            ("bordered", self.bordered),
        ];
        shares.into_iter().try_for_each(|(key, share)| within(key, share, UNIT))
    }
}

fn rising<T: PartialOrd + Copy + std::fmt::Display>(
    key: &str,
    values: &[T],
    range: RangeInclusive<T>,
) -> Result<()> {
    values.iter().try_for_each(|&value| within(key, value, range.clone()))?;
    if values.is_sorted() {
        return Ok(());
    }
    Err(Error::invalid(format!("`{key}` is out of order. Put the smallest number first")))
}

fn some_colours(key: &str, colours: &[[u8; 3]]) -> Result<()> {
    if colours.is_empty() {
        return Err(Error::invalid(format!(
            "`{key}` is empty. Give at least one [red, green, blue]"
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_ins_survive_being_written_and_read() {
        for style in TownStyle::built_ins() {
            assert_eq!(&TownStyle::parse(&toml::to_string(style).unwrap()).unwrap(), style);
        }
    }

    #[test]
    fn a_worlds_own_style_comes_before_a_built_in_one() {
        let mut world = World::island("", [1000.0; 2]);
        world.styles.push(TownStyle::parse("name = 'Loam'\n[centre]\nroof = ' HIP '").unwrap());
        assert_eq!(TownStyle::find("loam", world.all_styles()).unwrap().centre.roof, Roof::Hip);
        assert_eq!(
            TownStyle::find("loam", TownStyle::built_ins()).unwrap().centre.roof,
            Roof::Flat
        );
        let message = TownStyle::find("vilage", world.all_styles()).unwrap_err().to_string();
        assert!(message.contains("`village`"), "{message}");
    }

    #[test]
    fn mistakes_are_named() {
        for (text, named) in [
            ("[centre]\nroof = 'gabel'", "`gable`"),
            ("[centre]\nstoreys = [3, 1]", "[centre]: `storeys`"),
            ("[farmland]\nblock_m = [nan, 50]", "block_m"),
            ("[fields]\ncolours = []", "fields.colours"),
            ("[centre]\nlot_width_m = [9,5, 15]", "2 values"),
            ("[centre]\nground_colour = [1, 2, 3, 4]", "3 values"),
            ("zone_reach = [0,2, 0,4, 0,6]", "3 values"),
            ("trim_colours = [[1, 2, 3, 255]]", "3 values"),
            ("max_slop = 0.2", "`max_slope`"),
        ] {
            let message = TownStyle::parse(&format!("name = 'x'\n{text}")).unwrap_err().to_string();
            assert!(message.contains(named), "{message}");
        }
    }
}
