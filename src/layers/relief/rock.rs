//! The rock over a whole world, on the paint's lattice.

use super::borders::Region;
use super::stamps::PlacedStamp;
use crate::eval::THUMBNAIL_SAMPLES;
use crate::grid::plane::{Bounds, Point, distance};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{Sheet, combine};
use crate::grid::slope::slopes;
use crate::grid::{Raster, Window};
use crate::layers::earth::under_brush;
use crate::layers::erosion::Rock;
use crate::programme::{Op, Scenery};
use crate::world::{Ecotope, Weathering};

/// How the rock of a drawn ridge erodes. It has no bred shape to protect, and needs valleys.
const RIDGE_AGE: f32 = 0.65;
const RIDGE_HARDNESS: f32 = 0.7;
/// The height from which a ridge has that rock alone.
const WHOLE_RIDGE_M: f32 = 60.0;
/// The most that the land under a town has aged.
const TOWN_AGE: f32 = 0.1;
const DUNES_SHOWN_M: f32 = 1.0;
/// Means are rounded to these steps, so that a property which two ecotopes share is not disturbed where they meet.
const MEAN_STEPS: f32 = 4096.0;

/// The spacing of a thumbnail's samples, below which the programme's own detail gives way.
fn shown_m(ecotope: &Ecotope) -> f32 {
    // The operator's dunes have crests and slip faces that are sharp at any spacing.
    if sand(ecotope) > 0.0 && ecotope.programme.root().uses(Op::Dunes) {
        return DUNES_SHOWN_M;
    }
    // Nothing coarser is told apart, and means of larger values would be disturbed by their rounding.
    (ecotope.frame_m as f32 / (THUMBNAIL_SAMPLES - 1) as f32).min(512.0)
}

/// Dry sand is shaped by the wind. A beach is too damp, and a sea bed is out of its reach.
fn sand(ecotope: &Ecotope) -> f32 {
    f32::from(ecotope.programme.scenery() == Scenery::Dunes && ecotope.elevation_m[1] > 0.0)
        * smoothstep(0.35, 0.2, ecotope.moisture)
}

fn craters(ecotope: &Ecotope) -> f32 {
    f32::from(ecotope.programme.scenery() == Scenery::Lunar)
}

impl Rock<Raster> {
    /// The weighted mean of the ecotopes' own, with no coast.
    pub(super) fn of_regions(regions: &[Region], base_m: &Sheet) -> Self {
        let zeros = || Raster::filled(base_m.cells.size(), 0.0);
        let (mut ruggedness, mut influences) = (slopes(&base_m.cells, base_m.cell_m), zeros());
        for region in regions {
            combine(&mut influences, &region.influence, |sum, influence| sum + influence);
            if !region.is_sea() {
                combine(&mut ruggedness, &region.gain_m.cells, |sum, gain_m| {
                    sum + gain_m * region.slope_per_m()
                });
            }
        }
        let mean_of = |property: &dyn Fn(&Ecotope) -> f32| {
            let mut mean = zeros();
            for region in regions {
                let value = property(&region.ecotope);
                combine(&mut mean, &region.influence, |sum, influence| sum + value * influence);
            }
            combine(&mut mean, &influences, |sum, total| {
                (MEAN_STEPS * sum / total.max(1e-9) + 0.5) as u32 as f32 / MEAN_STEPS
            });
            mean
        };
        Self {
            age: mean_of(&|ecotope| ecotope.erosion),
            hardness: mean_of(&|ecotope| ecotope.hardness),
            sediment: mean_of(&|ecotope| ecotope.sediment),
            moisture: mean_of(&|ecotope| ecotope.moisture),
            ruggedness,
            coast: zeros(),
            variation_m: mean_of(&|ecotope| ecotope.variation_m),
            roughness: mean_of(&|ecotope| ecotope.roughness),
            detail: mean_of(&|ecotope| ecotope.detail),
            shown_m: mean_of(&shown_m),
            sand: mean_of(&sand),
            craters: mean_of(&craters),
            added_age: 0.0,
        }
    }

    pub(super) fn add_ridges(&mut self, lift_m: &Raster, grid: &Window) {
        for (values, min) in [(&mut self.age, RIDGE_AGE), (&mut self.hardness, RIDGE_HARDNESS)] {
            combine(values, lift_m, |own, lift_m| {
                own.max(min * smoothstep(0.0, WHOLE_RIDGE_M, lift_m))
            });
        }
        combine(&mut self.sand, lift_m, |sand, lift_m| {
            sand * smoothstep(WHOLE_RIDGE_M, 0.0, lift_m)
        });
        combine(&mut self.ruggedness, &slopes(lift_m, grid.spacing()), |a, b| {
            (a * a + b * b).sqrt()
        });
    }

    /// Takes a stamp's own values where it lies.
    pub(super) fn add_stamp(&mut self, stamp: &PlacedStamp, grid: &Window) {
        let shares = stamp.shares(grid);
        let blend = |field: &mut Raster, value: f32| {
            combine(field, &shares, |old, share| lerp(old, value, share));
        };
        blend(&mut self.age, stamp.age());
        blend(&mut self.ruggedness, stamp.ruggedness());
        if let Some(spacing_m) = stamp.shape_ecotope().map(shown_m).or(stamp.post_m()) {
            blend(&mut self.shown_m, spacing_m);
        }
        if stamp.is_unworn() {
            blend(&mut self.detail, 0.0);
        }
        if let Some(ecotope) = stamp.ecotope() {
            blend(&mut self.detail, ecotope.detail);
            blend(&mut self.sand, sand(ecotope));
            blend(&mut self.craters, craters(ecotope));
            blend(&mut self.hardness, ecotope.hardness);
            blend(&mut self.sediment, ecotope.sediment);
            blend(&mut self.moisture, ecotope.moisture);
            blend(&mut self.variation_m, ecotope.variation_m);
            blend(&mut self.roughness, ecotope.roughness);
        }
    }

    pub(super) fn add_weathering(&mut self, stroke: &Weathering, grid: &Window) {
        // No stroke is too fine for the lattice to hold.
        let (age, radius_m) = (self.age.cells_mut(), stroke.radius_m.max(grid.spacing()));
        under_brush(&stroke.points, radius_m, stroke.softness, grid, |cell, share| {
            age[cell] = lerp(age[cell], stroke.erosion, share);
            // A stroke of no age at all shields the ground from detail too.
            if stroke.erosion == 0.0 {
                self.detail.cells_mut()[cell] *= 1.0 - share;
            }
        });
    }

    /// Keeps the land under a town young, since deep valleys would leave it nowhere to build.
    pub(super) fn spare_town(&mut self, centre: Point, radius_m: f64, grid: &Window) {
        let [inner_m, outer_m] = [0.75 * radius_m, 1.1 * radius_m + 150.0];
        for cell in Bounds::around(centre.into(), outer_m).cells(grid) {
            let away_m = distance(centre, [grid.x(cell[0]), grid.y(cell[1])]);
            let within = smoothstep(outer_m as f32, inner_m as f32, away_m as f32);
            self.age[cell] = lerp(self.age[cell], self.age[cell].min(TOWN_AGE), within);
            self.detail[cell] *= 1.0 - within;
        }
    }
}
