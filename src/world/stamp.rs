//! One shape, put down exactly where it is wanted.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::ecotope::{HOME_VIEW, USUAL_FRAME_M};
use super::features::usual::is_default;
use super::limits::{ELEVATION_M, FRAME_M, UNIT, within};
use super::survey::Packed;
use super::validate::Validate;
use super::{Ecotope, Point, World, array};
use crate::grid::Raster;
use crate::programme::Programme;
use crate::{Error, Result};

/// A thumbnail's shape or a height map's, in place of the ground or on top of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Stamp {
    /// Unique among stamps.
    #[serde(default)]
    pub id: u32,
    /// Its shape and its look, unless it has [`heights`](Self::heights).
    pub programme: Option<Programme>,
    /// The middle of its frame.
    #[serde(alias = "center", deserialize_with = "array::one")]
    pub centre: Point,
    /// The side of its frame.
    pub width_m: f64,
    /// Its lowest and highest ground; if it [`adds`](Self::adds), the least and the most that it adds.
    #[serde(deserialize_with = "array::one")]
    pub elevation_m: [f32; 2],
    /// Clockwise, seen from above.
    #[serde(default)]
    pub turn_degrees: f32,
    /// Whether its east and west change places, before it is turned.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mirrored: bool,
    /// Whether it is added to the ground, which then keeps its own look.
    #[serde(default, skip_serializing_if = "is_default")]
    pub adds: bool,
    /// The width of its soft edge, as a share of its own.
    #[serde(default = "usual_edge")]
    pub edge: f32,
    /// How deeply it is worn. If absent, as its thumbnail is, or less if it is smaller, so that its shape survives.
    #[serde(alias = "age")]
    pub erosion: Option<f32>,
    /// Which of its programme's lands it is. The world's seed does not change it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub seed: u32,
    /// As [`Ecotope::view`].
    #[serde(default, deserialize_with = "array::optional")]
    pub view: Option<[f64; 3]>,
    /// Its shape, unless it has a [`programme`](Self::programme).
    pub heights: Option<StampHeights>,
}

fn usual_erosion(programme: Option<&Programme>) -> f32 {
    const OF_HEIGHT_MAP: f32 = 0.05;
    programme.map_or(OF_HEIGHT_MAP, |programme| {
        Ecotope::plain(String::new(), programme.clone(), [0.0; 2]).erosion
    })
}

/// Valleys have their own size in metres, so a small stamp bears less erosion.
pub(super) fn wear_at(width_m: f64) -> f32 {
    let share = (width_m / USUAL_FRAME_M).min(1.0) as f32;
    share * share
}

fn usual_edge() -> f32 {
    0.22
}

/// A height map as a stamp holds it. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Packed", into = "Packed")]
pub struct StampHeights(Arc<Raster>);

impl StampHeights {
    /// The most samples along a side.
    pub const MAX_SIDE: usize = 1025;
    /// The highest value. With the packing's steps of 1/128, that gives 16 bits.
    pub(crate) const TOP: f32 = 512.0;

    /// The middle square of a height map with no voids, at no more than [`MAX_SIDE`](Self::MAX_SIDE) samples a side.
    pub fn new(heights: &Raster) -> Result<Self> {
        let side = heights.width().min(heights.height());
        if side < 2 || !heights.cells().iter().all(|height| height.is_finite()) {
            return Err(Error::invalid(
                "a stamp's height map needs at least 2 x 2 samples, and no voids",
            ));
        }
        let square = heights.crop(heights.size().map(|length| (length - side) / 2), [side; 2]);
        let samples = side.min(Self::MAX_SIDE);
        let step = (side - 1) as f64 / (samples - 1) as f64;
        let square = square.blurred(0.4 * (step as f32 - 1.0));
        let [low, high] = square.range();
        let level = |column: usize, row: usize| {
            let share = (square.bilinear(column as f64 * step, row as f64 * step) - low)
                / (high - low).max(1e-12);
            (128.0 * Self::TOP * share).round() / 128.0
        };
        Ok(Self(Arc::new(Raster::from_fn([samples; 2], level))))
    }

    /// From 0 to [`TOP`](Self::TOP).
    pub(crate) fn levels(&self) -> &Raster {
        &self.0
    }
}

impl TryFrom<Packed> for StampHeights {
    type Error = Error;

    fn try_from(packed: Packed) -> Result<Self> {
        packed.size().into_iter().try_for_each(|side| within("size", side, 2..=Self::MAX_SIDE))?;
        Ok(Self(Arc::new(packed.heights()?.map(|level| level.clamp(0.0, Self::TOP)))))
    }
}

impl From<StampHeights> for Packed {
    fn from(heights: StampHeights) -> Self {
        Self::of_heights(&heights.0)
    }
}

impl Stamp {
    /// An ecotope's thumbnail, at its own size and heights.
    pub fn of(ecotope: &Ecotope, centre: Point) -> Self {
        Self {
            programme: Some(ecotope.as_parent()),
            erosion: Some(ecotope.erosion),
            seed: ecotope.seed,
            view: Some(ecotope.view).filter(|&view| view != HOME_VIEW),
            ..Self::shapeless(centre, ecotope.frame_m, ecotope.elevation_m)
        }
    }

    /// A height map, which keeps the look of the paint under it.
    pub fn of_heights(
        heights: StampHeights,
        centre: Point,
        width_m: f64,
        elevation_m: [f32; 2],
    ) -> Self {
        Self { heights: Some(heights), ..Self::shapeless(centre, width_m, elevation_m) }
    }

    fn shapeless(centre: Point, width_m: f64, elevation_m: [f32; 2]) -> Self {
        Self {
            id: 0,
            programme: None,
            centre,
            width_m,
            elevation_m,
            turn_degrees: 0.0,
            mirrored: false,
            adds: false,
            edge: usual_edge(),
            erosion: None,
            seed: 0,
            view: None,
            heights: None,
        }
    }

    /// Changes its width, and its heights and erosion in step, so that its slopes stay as they are. A shore stays at the sea.
    pub fn scale_to(&mut self, width_m: f64) {
        let width_m = width_m.clamp(*FRAME_M.start(), *FRAME_M.end());
        let (scale, base_m) = ((width_m / self.width_m) as f32, self.elevation_m[0].max(0.0));
        if width_m != self.width_m {
            self.erosion =
                self.erosion.map(|age| (age * wear_at(width_m) / wear_at(self.width_m)).min(1.0));
            self.set_elevation(
                self.elevation_m.map(|height_m| base_m + scale * (height_m - base_m)),
            );
        }
        self.width_m = width_m;
    }

    /// Lifts all of it.
    pub fn raise(&mut self, by_m: f32) {
        self.set_elevation(self.elevation_m.map(|height_m| height_m + by_m));
    }

    /// To a decimetre, which keeps saved worlds readable.
    fn set_elevation(&mut self, elevation_m: [f32; 2]) {
        self.elevation_m = elevation_m.map(|height_m| {
            ((10.0 * height_m).round() / 10.0).clamp(*ELEVATION_M.start(), *ELEVATION_M.end())
        });
    }

    /// Its own erosion, or the usual one.
    pub(crate) fn age(&self) -> f32 {
        self.erosion
            .unwrap_or_else(|| wear_at(self.width_m) * usual_erosion(self.programme.as_ref()))
    }

    /// The kind of land that it is, if it has a programme.
    pub fn ecotope(&self) -> Option<Ecotope> {
        let usual =
            Ecotope::plain(format!("Stamp {}", self.id), self.programme.clone()?, self.elevation_m);
        Some(Ecotope {
            frame_m: self.width_m,
            seed: self.seed,
            view: self.view.unwrap_or(HOME_VIEW),
            erosion: self.age(),
            ..usual
        })
    }
}

impl Validate for Stamp {
    fn validate(&self, world: &World) -> Result<()> {
        world.needs_second_edition()?;
        if self.programme.is_some() == self.heights.is_some() {
            return Err(Error::invalid("give it either a `programme` or `heights`"));
        }
        within("width_m", self.width_m, FRAME_M)?;
        self.elevation_m
            .into_iter()
            .try_for_each(|height_m| within("elevation_m", height_m, ELEVATION_M))?;
        if self.elevation_m[0] > self.elevation_m[1] {
            return Err(Error::invalid("`elevation_m` runs downward. Give the lower height first"));
        }
        within("turn_degrees", self.turn_degrees, -360.0..=360.0)?;
        within("edge", self.edge, 0.01..=1.0)?;
        within("erosion", self.erosion.unwrap_or(0.0), UNIT)?;
        self.ecotope().map_or(Ok(()), |ecotope| ecotope.validate())
    }
}
