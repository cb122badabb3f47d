//! The finished ground and water over a window.

use super::Landscape;
use crate::grid::sheet::tiled;
use crate::grid::{Raster, Window};
use crate::layers::ground::Facet;
use crate::layers::stage::Quality;
use crate::layers::water::{Flood, HALO, Narrow};

/// The ground and the water over one window.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surface {
    /// The ground, river and sea beds included.
    pub heights_m: Raster,
    /// The water surface in the world's season; NaN where dry.
    pub water_m: Raster,
    pub(crate) facets: Raster<Facet>,
}

impl Surface {
    /// Ground with no water but the sea.
    pub(crate) fn with_sea(heights_m: Raster) -> Self {
        let water_m = heights_m.map(|&height| if height < 0.0 { 0.0 } else { f32::NAN });
        Self { facets: Raster::filled(heights_m.size(), Facet::default()), heights_m, water_m }
    }

    /// The part that a tile covers.
    pub(crate) fn crop(&self, first: [usize; 2], size: [usize; 2]) -> Self {
        Self {
            heights_m: self.heights_m.crop(first, size),
            water_m: self.water_m.crop(first, size),
            facets: self.facets.crop(first, size),
        }
    }
}

impl Landscape {
    /// The finished ground, in metres above the sea. It is the same in every season.
    pub fn heights(&self, window: &Window) -> Raster {
        tiled(window, |tile, _| {
            let heights =
                self.ground(&tile.grown(HALO), Narrow::Widened).0.crop([HALO; 2], tile.size());
            self.with_locks(tile, heights, Self::heights)
        })
    }

    /// The finished ground and its water. A stream narrower than the spacing is widened to one
    /// sample, so that it stays unbroken, or left out if it is under a tenth of the spacing.
    pub fn surface(&self, window: &Window) -> Surface {
        self.surface_with(window, Narrow::Widened)
    }

    /// As [`surface`](Self::surface), for pictures: a stream too narrow for the spacing leaves the ground alone.
    pub(crate) fn scenery(&self, window: &Window) -> Surface {
        self.surface_with(window, Narrow::Faded)
    }

    fn surface_with(&self, window: &Window, narrow: Narrow) -> Surface {
        let samples = tiled(window, |tile, _| {
            self.with_locks(tile, self.samples(tile, narrow), |old, part| old.samples(part, narrow))
        });
        Surface {
            heights_m: samples.map(|sample| sample.0),
            water_m: samples.map(|sample| sample.1),
            facets: samples.map(|sample| sample.2),
        }
    }

    /// The ground, the water and the facet of each sample of one tile.
    fn samples(&self, tile: &Window, narrow: Narrow) -> Raster<(f32, f32, Facet)> {
        let halo = if narrow == Narrow::Widened { HALO + 1 } else { 1 };
        let (season, spacing_m) = (self.world.season, tile.spacing() as f32);
        let (heights, flood) = self.ground(&tile.grown(halo), narrow);
        let (width, heights) = (heights.width(), heights.cells());
        Raster::from_fn(tile.size(), |column, row| {
            let cell = (row + halo) * width + column + halo;
            let facet =
                Facet::new(heights, cell, width, spacing_m, flood.bed_and_thread(cell, season));
            (heights[cell], flood.surface_m(cell, heights[cell], season), facet)
        })
    }

    /// One tile's finished ground; when streams are widened, its outer [`HALO`] samples are not final.
    pub(in crate::layers) fn ground(&self, tile: &Window, narrow: Narrow) -> (Raster, Flood) {
        self.built_on(self.nature.tile(tile, narrow), tile, narrow)
    }

    /// The finished ground at a window of one sample, with no more than sufficient detail.
    pub(in crate::layers) fn spot(&self, point: &Window) -> (Raster, Flood) {
        let own = self.at([point.x(0), point.y(0)]);
        own.built_on(own.nature.spot(point, Narrow::Faded), point, Narrow::Faded)
    }

    fn built_on(
        &self,
        (mut heights, flood): (Raster, Flood),
        tile: &Window,
        narrow: Narrow,
    ) -> (Raster, Flood) {
        // A draft's roads and towns were fitted to other land, and would cut canyons through this.
        if self.quality == Quality::Final {
            self.built.stamp(tile, &mut heights);
            flood.mend_rims(&mut heights);
        }
        if narrow == Narrow::Widened {
            flood.hold_in(&mut heights);
        }
        (heights, flood)
    }
}
