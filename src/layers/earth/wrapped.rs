//! A terrain made to tile.

use std::sync::Arc;

use super::Terrain;
use crate::grid::sample::b_spline;
use crate::grid::seams::Tiling;
use crate::grid::sheet::{combine, resample};
use crate::grid::{Raster, Window};
use crate::layers::stage::Product;

#[derive(Clone)]
pub(crate) struct Wrapped {
    pub plain: Product<Terrain>,
    pub tiling: Arc<Tiling>,
    /// What is dug out for the streams that cross the seams, on a lattice that repeats with them.
    pub valleys_m: Raster,
    /// The land past the edges has no bounds of its own, so it is held within these.
    pub range_m: [f32; 2],
}

impl Wrapped {
    /// `ground` is one of the ways in which a terrain gives its heights.
    pub(crate) fn heights(
        &self,
        window: &Window,
        ground: fn(&Terrain, &Window) -> Raster,
    ) -> Raster {
        let seams = self.tiling.seams;
        let mut heights_m = self.tiling.heights(window, |copy| ground(&self.plain, copy));
        let valleys_m = resample(
            &self.valleys_m,
            [0, 1].map(|axis| seams.period[axis] / self.valleys_m.size()[axis] as f64),
            &window.mapped(seams.origin.map(|at| -at), 1.0),
            |index, count| index.rem_euclid(count as i64) as usize,
            b_spline,
        );
        let [low_m, high_m] = self.range_m;
        combine(&mut heights_m, &valleys_m, |height_m, dug_m| {
            (height_m - dug_m).clamp(low_m, high_m)
        });
        heights_m
    }
}
