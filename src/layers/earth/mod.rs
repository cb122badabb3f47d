//! The earth layer: the land as an edition raises and erodes it, and the brush strokes over that.

mod covers;
mod daylight;
mod sculpt;
mod terrain;
mod wrapped;

pub(crate) use covers::{Covers, EcotopeCover};
pub(crate) use daylight::Daylight;
pub(crate) use sculpt::{Sculpts, under_brush};
pub(crate) use terrain::{LockedTerrain, Terrain, TerrainInputs};
pub(crate) use wrapped::Wrapped;

use std::any::Any;
use std::sync::Arc;

use super::stage::Quality;
use crate::grid::sheet::Sheet;
use crate::grid::{Raster, Window};
use crate::world::{Lake, LegendEntry, Point, Ridge, River, Stamp, Survey, Weathering};

/// All that the earth is made from.
#[derive(Clone, PartialEq)]
pub(crate) struct EarthInputs {
    pub quality: Quality,
    pub size_m: [f64; 2],
    pub seed: u64,
    pub stream_density: f32,
    pub lake_density: f32,
    pub legend: Vec<LegendEntry>,
    pub sketch: Raster<u8>,
    pub survey: Option<Arc<Survey>>,
    pub ridges: Vec<Ridge>,
    /// Drawn waters shape the valleys that they lie in.
    pub rivers: Vec<River>,
    pub lakes: Vec<Lake>,
    /// The centre and the radius of each town, if the edition spares their ground.
    pub town_sites: Vec<(Point, f64)>,
    pub stamps: Vec<Stamp>,
    pub weatherings: Vec<Weathering>,
    /// Places where no lake may gather.
    pub drains: Vec<Point>,
}

/// What erosion has left on the ground over one window, each from 0 to 1.
pub(crate) struct Soil {
    /// The share of the bedrock that has no soil on it.
    pub bareness: Raster,
    /// The share of each sample that lies under scree, a fan or a valley's floor.
    pub sediment: Raster,
    /// As [`Earth::flow`].
    pub flow: Raster,
}

/// The eroded land, before brush strokes, channels and earthworks.
///
/// Windows may reach past the world's edge. A sample depends only on its position and the window's
/// spacing. Callers cut large windows into tiles and share those among threads.
pub(crate) trait Earth: Any + Send + Sync {
    /// The heights on the planning grid.
    fn planning_m(&self) -> &Sheet;

    /// The heights, with all the detail that the spacing can show.
    fn heights(&self, window: &Window) -> Raster;

    /// The height at one place, quickly: it may leave out what is finer than the planning grid.
    fn height_at(&self, at: Point) -> f32;

    /// As [`heights`](Self::heights) for a window of one sample, with enough detail to stand a plant on or to check a rule.
    fn spot_height(&self, point: &Window) -> Raster {
        self.heights(point)
    }

    /// On the planning grid, the lowest and the highest that [`heights`](Self::heights) gets within half a cell
    /// of each sample, at any spacing.
    fn envelope_m(&self) -> [Raster; 2];

    /// The depth of ground that erosion took away.
    fn wear_m(&self, window: &Window) -> Raster;

    /// The depth of ground that erosion laid down.
    fn deposit_m(&self, window: &Window) -> Raster;

    /// How much water passes, from 0 to 1 on a logarithmic scale. `discharge_m2` is what the water stage found.
    fn flow(&self, window: &Window, discharge_m2: &Sheet) -> Raster;

    /// What covers the bedrock. By default, soil does everywhere.
    fn soil(&self, window: &Window) -> Soil {
        let none = || Raster::filled(window.size(), 0.0);
        Soil { bareness: none(), sediment: none(), flow: none() }
    }

    /// Where each ecotope lies.
    fn covers(&self) -> &Covers;
}
