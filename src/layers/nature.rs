//! Earth and water together, before anything is built.

use super::earth::Terrain;
use super::stage::Product;
use super::water::{Flood, LakeBody, Narrow, RiverCourse, Water};
use crate::grid::sheet::tiled;
use crate::grid::{Raster, Window};
use crate::world::{Point, Season};

/// The spacing that a single place is sampled at: fine enough that no stream is widened or lost.
pub(super) const POINT_SPACING_M: f64 = 0.25;

/// The natural land and its water. Cloning is cheap.
#[derive(Clone, PartialEq)]
pub(crate) struct Nature {
    pub terrain: Product<Terrain>,
    pub water: Product<Water>,
}

impl Nature {
    /// The ground of one tile with its beds cut, and the water over it.
    pub(in crate::layers) fn tile(&self, tile: &Window, narrow: Narrow) -> (Raster, Flood) {
        self.flooded(self.terrain.heights(tile), tile, narrow)
    }

    /// As [`tile`](Self::tile) for a window of one sample, with no more than sufficient detail.
    pub(in crate::layers) fn spot(&self, point: &Window, narrow: Narrow) -> (Raster, Flood) {
        self.flooded(self.terrain.spot_height(point), point, narrow)
    }

    fn flooded(&self, mut heights: Raster, tile: &Window, narrow: Narrow) -> (Raster, Flood) {
        let mut flood = self.water.stamp(tile, &mut heights, narrow);
        flood.dry = self.terrain.dry_over(tile);
        (heights, flood)
    }

    /// The ground, with streams too narrow for the spacing left out.
    pub(crate) fn heights(&self, window: &Window) -> Raster {
        tiled(window, |tile, _| self.tile(tile, Narrow::Faded).0)
    }

    /// The highest season's surface, with narrow streams widened to stay unbroken; NaN where dry.
    pub(crate) fn water(&self, window: &Window) -> Raster {
        tiled(window, |tile, _| {
            let (mut heights, flood) = self.tile(tile, Narrow::Widened);
            for (cell, height) in heights.cells_mut().iter_mut().enumerate() {
                *height = flood.surface_m(cell, *height, Season::Spring);
            }
            heights
        })
    }

    fn probe(&self, at: Point) -> (f32, Flood) {
        let window = Window::new(at, POINT_SPACING_M, [1, 1]);
        let mut heights = self.terrain.probe(&window);
        let mut flood = self.water.stamp(&window, &mut heights, Narrow::Widened);
        flood.dry = self.terrain.dry_over(&window);
        (heights[[0, 0]], flood)
    }

    /// The ground at one place, quickly: without the detail that is finer than the planning grid.
    pub(crate) fn height_at(&self, at: Point) -> f32 {
        self.probe(at).0
    }

    /// The highest season's surface at one place, if it is wet then.
    pub(crate) fn water_at(&self, at: Point) -> Option<f32> {
        let (height_m, flood) = self.probe(at);
        Some(flood.surface_m(0, height_m, Season::Spring)).filter(|surface_m| !surface_m.is_nan())
    }

    pub(crate) fn rivers(&self) -> &[RiverCourse] {
        &self.water.rivers[..self.water.own_rivers]
    }

    pub(crate) fn lakes(&self) -> &[LakeBody] {
        &self.water.lakes
    }
}
