//! Making a land small enough to be recognised in a narrow patch of paint. Its slopes stay as they are.

use super::anchor::largest_cells;
use super::stamp::wear_at;
use super::{Ecotope, LegendEntry, Point, World};
use crate::grid::Raster;

/// No frame is fitted narrower, or its valleys would be too few to make a landscape.
const NARROWEST_FRAME_M: f64 = 2400.0;
/// Lower land is known by its colours and its cover, which show in any patch.
const BOLD_RELIEF_M: f32 = 150.0;

impl Ecotope {
    /// Whether it is known by its heights.
    pub(crate) fn is_bold(&self) -> bool {
        self.elevation_m[1] - self.elevation_m[0].max(0.0) > BOLD_RELIEF_M
    }

    /// The scale at which its frame is about so wide, in steps of half an octave; 1 if it is nearly that narrow already.
    pub(super) fn scale_to_fit(&self, frame_m: f64) -> f64 {
        let octaves = libm::log2(frame_m.max(NARROWEST_FRAME_M) / self.frame_m);
        match self.is_bold() && octaves < -0.55 {
            true => (1000.0 * libm::exp2((2.0 * octaves).round() / 2.0)).ceil() / 1000.0,
            false => 1.0,
        }
    }

    /// The scale for a patch of this area, which then shows about a quarter of the thumbnail.
    pub(super) fn scale_for_patch(&self, area_m2: f64) -> f64 {
        self.scale_to_fit(2.0 * area_m2.sqrt())
    }

    /// The same land at another size, standing on the same lowest ground or the same shore.
    pub(crate) fn scaled(&self, scale: f64) -> Self {
        if scale == 1.0 {
            return self.clone();
        }
        let (frame_m, base_m) = (scale * self.frame_m, self.elevation_m[0].max(0.0));
        Self {
            frame_m,
            elevation_m: self
                .elevation_m
                .map(|height_m| base_m + scale as f32 * (height_m - base_m)),
            erosion: self.erosion * wear_at(frame_m) / wear_at(self.frame_m),
            ..self.clone()
        }
    }
}

impl World {
    /// The scale of the land that is painted at a place, if this edition has scales.
    pub(crate) fn scale_at(&self, at: Point) -> Option<f64> {
        self.cell_at(at).filter(|_| self.edition.fits_land_to_paint()).map(|cell| {
            let index = self.sketch[cell];
            self.legend[usize::from(index)].scale_on(&self.sketch, self.size_m, index)
        })
    }
}

impl LegendEntry {
    /// Its own [`scale`](Self::scale), or if it has no anchor either, that for its largest patch.
    /// Paint over most of a world is at its true size.
    pub(crate) fn scale_on(&self, sketch: &Raster<u8>, size_m: [f64; 2], legend_index: u8) -> f64 {
        self.scale.unwrap_or_else(|| {
            if self.anchor_m.is_some() || self.ecotope.scale_to_fit(0.0) == 1.0 {
                return 1.0;
            }
            match largest_cells(sketch, legend_index).len() as f64 / sketch.cells().len() as f64 {
                0.5.. => 1.0,
                share => self.ecotope.scale_for_patch(share * size_m[0] * size_m[1]),
            }
        })
    }
}
