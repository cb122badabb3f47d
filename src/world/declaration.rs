//! The world itself.

use super::features::*;
use super::limits::SIDE_M;
use super::{Ecotope, Edition, Point, Season};
use crate::grid::Raster;

/// Cells along the longer side of a new world's sketch.
const NEW_SKETCH_CELLS: f64 = 128.0;
pub(super) const USUAL_LAKE_DENSITY: f32 = 0.5;
pub(super) const USUAL_STREAM_DENSITY: f32 = 0.5;

macro_rules! world {
    ($($kind:ident($data:ident) in $list:ident, key $key:ident since $version:literal, limit $limit:literal, $shape:ident($($points:ident)?), $about:literal;)*) => {
        /// Everything a designer has declared about one world.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct World {
            /// The methods and built-ins that make its land. [`upgrade`](Self::upgrade) moves it to the newest.
            pub edition: Edition,
            /// The title.
            pub name: String,
            /// West to east, and north to south.
            pub size_m: [f64; 2],
            /// Changes everything random at once.
            pub seed: u64,
            /// The time of year.
            pub season: Season,
            /// Longitude and latitude of the north-west corner.
            pub origin: Option<[f64; 2]>,
            /// How many streams arise without being drawn, from 0 for none to 1.
            pub stream_density: f32,
            /// How many lakes lie in the land's own hollows, from 0 for none to 1. The first edition goes by `stream_density`.
            pub lake_density: f32,
            /// The ecotopes that the sketch refers to.
            pub legend: Vec<LegendEntry>,
            /// Indices into the legend; the cells stretch over `size_m`.
            pub sketch: Raster<u8>,
            $(#[doc = $about] pub $list: Vec<$data>,)*
            /// The world's own town styles, beside the built-in ones.
            pub styles: Vec<super::TownStyle>,
            /// The world's own species, beside the built-in ones.
            pub species: Vec<super::Species>,
            /// The world's own materials, which take the place of any others of their names.
            pub materials: Vec<super::Material>,
            /// The user's own models, which take the place of ours.
            pub models: Vec<super::Model>,
            /// Real ground, which takes the place of the ecotopes' elevation ranges.
            pub survey: Option<std::sync::Arc<super::Survey>>,
        }

        impl World {
            /// A painted world with nothing drawn, and all else as usual.
            fn bare(name: String, size_m: [f64; 2], legend: Vec<LegendEntry>, sketch: Raster<u8>) -> Self {
                Self {
                    edition: Edition::NEWEST,
                    name,
                    size_m,
                    seed: 0,
                    season: Season::default(),
                    origin: None,
                    stream_density: USUAL_STREAM_DENSITY,
                    lake_density: USUAL_LAKE_DENSITY,
                    legend,
                    sketch,
                    $($list: Vec::new(),)*
                    styles: Vec::new(),
                    species: Vec::new(),
                    materials: Vec::new(),
                    models: Vec::new(),
                    survey: None,
                }
            }
        }
    };
}
with_feature_kinds!(world);

/// An ecotope as one world uses it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LegendEntry {
    /// The kind of land.
    pub ecotope: Ecotope,
    /// Where the middle of the programme's thumbnail lies; the middle of the largest painted patch if absent.
    pub anchor_m: Option<Point>,
    /// How far its land is turned about the anchor, clockwise. This and all below need the second edition.
    pub turn_degrees: f32,
    /// Whether the east and the west of its land change places.
    pub mirrored: bool,
    /// Which of its programme's lands it has here; 0 is the ecotope's own.
    pub roll: u32,
    /// How large its land is here, beside its true size. Under 1, the boldest part of its thumbnail lies at the anchor.
    /// With neither this nor an anchor, it is made small enough to show in its largest patch. This needs the third edition.
    pub scale: Option<f64>,
}

impl From<Ecotope> for LegendEntry {
    fn from(ecotope: Ecotope) -> Self {
        Self { ecotope, anchor_m: None, turn_degrees: 0.0, mirrored: false, roll: 0, scale: None }
    }
}

impl World {
    /// A world of the newest edition and seed 0, covered in `ground`, with nothing drawn.
    pub fn new(name: impl Into<String>, size_m: [f64; 2], ground: Ecotope) -> Self {
        let longer_m = size_m[0].max(size_m[1]);
        let cells = size_m.map(|side_m| {
            (NEW_SKETCH_CELLS * side_m / longer_m).round().clamp(1.0, NEW_SKETCH_CELLS) as usize
        });
        Self::bare(name.into(), size_m, vec![ground.into()], Raster::filled(cells, 0))
    }

    /// The world of one thumbnail: the square of an ecotope that it shows, with nothing drawn.
    ///
    /// A square outside the limits on a world's size is widened or cropped about its middle.
    pub fn of_ecotope(ecotope: Ecotope) -> Self {
        let side_m = ecotope.frame_m.clamp(*SIDE_M.start(), *SIDE_M.end());
        let mut world = Self::new(ecotope.name.clone(), [side_m; 2], ecotope);
        world.legend[0].anchor_m = Some([0.5 * side_m; 2]);
        world
    }

    /// The ecotopes of the legend, and then those of the stamps, as the ecotope mask numbers them.
    pub(crate) fn all_ecotopes(&self) -> impl Iterator<Item = Ecotope> {
        let stamped = self.stamps.iter().filter(|stamp| !stamp.adds).filter_map(Stamp::ecotope);
        self.legend.iter().map(|entry| entry.ecotope.clone()).chain(stamped)
    }

    /// The names of the built-in town styles and then of the world's own.
    pub(crate) fn style_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for style in self.edition.catalogue().styles().iter().chain(&self.styles) {
            if !names.contains(&style.name) {
                names.push(style.name.clone());
            }
        }
        names
    }

    /// The town with this name, whatever the letter case.
    pub fn town_named(&self, name: &str) -> Option<&Town> {
        Town::named(name, &self.towns)
    }
}
