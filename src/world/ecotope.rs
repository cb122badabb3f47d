//! Ecotopes: programmes kept as kinds of land to paint with.

use serde::{Deserialize, Serialize};

use super::limits::{self, ELEVATION_M, FRAME_M, UNIT, within};
use super::{Catalogue, Edition, Material, validate::unknown};
use crate::grid::Window;
use crate::programme::{Extent, Op, Programme, Scenery};
use crate::{Error, Result};

pub(super) const USUAL_FRAME_M: f64 = 3000.0;
/// The view of a thumbnail.
pub(crate) const HOME_VIEW: [f64; 3] = [0.0, 0.0, 1.0];

/// A kind of land: a programme for its relief, with a scale, a climate and ground materials.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ecotope {
    /// What the designer calls it.
    pub name: String,
    /// The shape of its relief, and its look.
    pub programme: Programme,
    /// Its paint on the sketch, in sRGB.
    pub colour: [u8; 3],
    /// The lowest and highest ground; the sea is at 0.
    pub elevation_m: [f32; 2],
    /// The side of the square that its thumbnail shows.
    pub frame_m: f64,
    /// Which square of the programme that is: its north-west corner and its width, in frames.
    /// The first edition ignores it.
    pub view: [f64; 3],
    /// Added to the world's seed, for other land of the same character. The first edition ignores it.
    pub seed: u32,
    /// The height of small bumps added to the relief.
    pub variation_m: f32,
    /// How jagged those bumps are, from 0 to 1.
    pub roughness: f32,
    /// Its age: how deeply water and weather have worn it, from 0, not at all, to 1.
    pub erosion: f32,
    /// How deeply it is worn at the scales that its thumbnail is too coarse to show, whatever its age.
    /// At 0 only its age counts, as it does before the third edition.
    pub detail: f32,
    /// From 0, clay that rounds and rills, to 1, rock that keeps its cliffs. The first edition ignores it.
    pub hardness: f32,
    /// How much of what is worn stays as scree, fans and valley floors, from 0 to 1. The first edition ignores it.
    pub sediment: f32,
    /// The width over which it gives way to its neighbours; in proportion to its relief if absent.
    /// The first edition ignores it.
    pub border_m: Option<f32>,
    /// From 0, desert, to 1, swamp.
    pub moisture: f32,
    /// The share of suitable ground under trees, from 0 to 1.
    pub tree_cover: f32,
    /// What the ground is made of.
    pub materials: Materials,
    /// Materials that it defines itself, beside the built-in ones.
    pub own_materials: Vec<Material>,
}

/// The names of an ecotope's ground materials.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Materials {
    /// On level ground.
    pub flat: String,
    /// On steep slopes.
    pub steep: String,
    /// On the highest ground.
    pub high: Option<String>,
}

impl Materials {
    /// Materials by name.
    pub fn new(flat: &str, steep: &str, high: Option<&str>) -> Self {
        Self { flat: flat.into(), steep: steep.into(), high: high.map(Into::into) }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        [&self.flat, &self.steep].into_iter().chain(&self.high)
    }

    /// Without stray spaces or capitals.
    pub(super) fn tidied(self) -> Self {
        let tidy = |name: String| name.trim().to_lowercase();
        Self { flat: tidy(self.flat), steep: tidy(self.steep), high: self.high.map(tidy) }
    }
}

impl Ecotope {
    /// An ecotope with the heights, colour and climate that suit the programme's kind of land.
    pub fn new(name: impl Into<String>, programme: Programme) -> Self {
        if let Some(Extent { frame_m, elevation_m }) = programme.look().extent {
            return Self {
                frame_m: frame_m.into(),
                ..Self::plain(name.into(), programme, elevation_m)
            };
        }
        let scenery = programme.scenery();
        let relief_m = (scenery.relief() * USUAL_FRAME_M as f32).round();
        let low_m = match scenery {
            _ if programme.has_sea() => (-0.3 * relief_m).round(),
            Scenery::Alpine => 120.0,
            _ => 40.0,
        };
        Self::plain(name.into(), programme, [low_m, low_m + relief_m])
    }

    /// The values of the keys that a file may leave out. Saved land and stamps depend on them, so they never change.
    pub(super) fn plain(name: String, programme: Programme, elevation_m: [f32; 2]) -> Self {
        // Erosion is light, because the shapes that were bred should survive it.
        let look = programme.look();
        let (colour, erosion) = match look.scenery {
            Scenery::Hills => ([0x7f, 0xa0, 0x50], 0.2),
            Scenery::Alpine => ([0x8e, 0x94, 0xa8], 0.2),
            Scenery::Canyon => ([0xc4, 0x70, 0x45], 0.1),
            Scenery::Dunes => ([0xe6, 0xbc, 0x72], 0.0),
            Scenery::Karst => ([0x3f, 0x8f, 0x68], 0.05),
            Scenery::Volcanic => ([0x7a, 0x55, 0x55], 0.1),
            Scenery::Lunar => ([0xa5, 0xa2, 0x9c], 0.0),
            Scenery::Alien => ([0x9a, 0x6f, 0xb5], 0.05),
            Scenery::Islands => ([0x45, 0xa8, 0xa0], 0.15),
        };
        // Rivers have worn it already.
        let erosion =
            if programme.root().uses(Op::Dissect) { f32::min(erosion, 0.04) } else { erosion };
        Self {
            name,
            detail: look.geology.detail,
            hardness: look.geology.hardness,
            sediment: 0.5,
            border_m: None,
            programme,
            colour,
            elevation_m,
            frame_m: USUAL_FRAME_M,
            variation_m: 1.0,
            roughness: 0.4,
            erosion,
            view: HOME_VIEW,
            seed: 0,
            moisture: look.moisture,
            tree_cover: look.tree_cover,
            materials: Materials::suiting(&look),
            own_materials: Vec::new(),
        }
    }

    /// The newest edition's built-in ecotope of this name, in any letter case.
    pub fn built_in(name: &str) -> Option<Self> {
        Edition::NEWEST.catalogue().ecotope(name).cloned()
    }

    /// All the newest edition's built-in ecotopes.
    pub fn built_ins() -> &'static [Self] {
        Edition::NEWEST.catalogue().ecotopes()
    }

    pub(crate) fn built_in_names() -> impl Iterator<Item = &'static str> {
        Edition::NEWEST.catalogue().ecotope_names()
    }

    /// The same land, with another square of it as its thumbnail. That is given as `view` is, but in its present thumbnails.
    pub fn viewing(mut self, [x, y, width]: [f64; 3]) -> Self {
        let [west, north, scale] = self.view;
        self.view = [west + scale * x, north + scale * y, scale * width];
        self.frame_m *= width;
        self
    }

    /// A window in its thumbnails, as one in its programme's frames.
    pub(crate) fn in_frames(&self, window: &Window) -> Window {
        let [west, north, scale] = self.view;
        window.mapped([west / scale, north / scale], scale)
    }

    /// The seed of its programme in a world.
    pub(crate) fn seed_in(&self, world_seed: u64) -> u64 {
        world_seed.wrapping_add(self.seed.into())
    }

    /// The width of its border where `border_m` is absent, in a world of up to 11 km: wider for bolder relief.
    pub(crate) fn usual_border_m(&self) -> f32 {
        (1.35 * (self.elevation_m[1] - self.elevation_m[0])).clamp(180.0, 1400.0)
    }

    /// Whether it is sand that lies just above the sea.
    pub(crate) fn is_beach(&self) -> bool {
        self.programme.scenery() == Scenery::Dunes
            && self.elevation_m[1] > 0.0
            && self.elevation_m[1] <= 12.0
    }

    /// Fails, naming the key, if a value is out of range.
    pub fn validate(&self) -> Result<()> {
        self.validate_with(Edition::NEWEST.catalogue(), &[])
    }

    /// As [`validate`](Self::validate), where the materials are those of `catalogue` and a world's `shared` ones.
    pub(super) fn validate_with(&self, catalogue: &Catalogue, shared: &[Material]) -> Result<()> {
        limits::name(&self.name)?;
        let [low_m, high_m] = self.elevation_m;
        within("elevation_m", low_m, ELEVATION_M)?;
        within("elevation_m", high_m, ELEVATION_M)?;
        if low_m > high_m {
            return Err(Error::invalid(format!(
                "`elevation_m` runs from {low_m} down to {high_m}. Give the lower height first"
            )));
        }
        within("frame_m", self.frame_m, FRAME_M)?;
        within("variation_m", self.variation_m, 0.0..=1000.0)?;
        within("roughness", self.roughness, UNIT)?;
        within("erosion", self.erosion, UNIT)?;
        within("detail", self.detail, UNIT)?;
        within("hardness", self.hardness, UNIT)?;
        within("sediment", self.sediment, UNIT)?;
        self.border_m.map_or(Ok(()), |border_m| within("border_m", border_m, 1.0..=100_000.0))?;
        within("moisture", self.moisture, UNIT)?;
        within("tree_cover", self.tree_cover, UNIT)?;
        self.view[..2].iter().try_for_each(|&at| within("view", at, -1e9..=1e9))?;
        within("view", self.view[2], 1e-6..=1e6)?;
        Material::validate_all(&self.own_materials)?;
        let known = || self.own_materials.iter().chain(shared).chain(catalogue.materials());
        match self.materials.names().find(|name| !known().any(|known| known.is_called(name))) {
            Some(name) => Err(unknown("material", name, known().map(|known| known.name.as_str()))),
            None => Ok(()),
        }
    }
}
