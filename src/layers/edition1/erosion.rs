//! Fluvial and thermal erosion on one planning grid.
//!
//! Each round routes the water and then moves every cell toward the graded profile of its stream,
//! whose slope falls with the area drained. The step is implicit, so a few rounds are enough.

use rayon::prelude::*;

use crate::grid::drainage::Drainage;
use crate::grid::sheet::{broadly_blurred, combine};

use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Key, Raster};

/// A hillside's graded slope, beside the usual slope of the land around.
const GRADE: f32 = 1.1;
/// Even the largest stream keeps this fall.
const MIN_SLOPE: f32 = 0.002;
/// A stream drops its load where it is less steep than this share of its graded slope.
const SILTING_SHARE: f32 = 0.25;
/// How far ground below its graded profile rises toward it in a round, which sharpens the ridges.
const RAISING: f32 = 0.3;
/// The steepest slope that loose rock keeps, about 36 degrees.
const TALUS: f32 = 0.72;
/// The share of a step too steep that slides in one round; much more would overshoot.
const SLUMP_RATE: f32 = 0.15;
/// Over what distance the land rebounds as it is unloaded, and by how much of its loss.
const REBOUND_M: f32 = 260.0;
const REBOUND_SHARE: f32 = 0.9;

/// What erosion needs to know of each cell.
pub(super) struct Bed<'a> {
    pub cell_m: f32,
    /// The area drained at which a hillside becomes a valley.
    pub hillside_m2: f32,
    /// The land before erosion.
    pub raw_m: &'a Raster,
    pub outlets: &'a Raster<bool>,
    /// From 0 to 1.
    pub strength: &'a Raster,
    /// The usual slope of the land around.
    pub ruggedness: &'a Raster,
}

impl Bed<'_> {
    /// One round of cutting valleys and filling hollows; `pace` is how hard a stream of one cell's area cuts.
    pub(super) fn run_water(&self, heights: &mut Raster, pace: f32, key: Key) {
        let drainage = Drainage::new(heights, self.outlets, key);
        let mut areas = vec![1.0; heights.cells().len()];
        drainage.accumulate(&mut areas);
        let (strength, ruggedness, cells) =
            (self.strength.cells(), self.ruggedness.cells(), heights.cells_mut());
        let hillside = self.cell_m * self.cell_m / self.hillside_m2;
        for (cell, receiver) in drainage.upstream() {
            let (height, below, strength) = (cells[cell], cells[receiver].max(0.0), strength[cell]);
            let run_m = self.cell_m * drainage.step_cells(cell, receiver);
            let slope = GRADE * ruggedness[cell] / (1.0 + areas[cell] * hillside).sqrt();
            let graded = below + run_m * (slope + MIN_SLOPE);
            let silted = below + run_m * (SILTING_SHARE * slope + MIN_SLOPE);
            let power = pace * strength * (areas[cell].sqrt() - 0.9);
            let cut = (height - graded).max(0.0) * power / (1.0 + power);
            let laid = (graded - height).max(0.0) * RAISING * strength;
            cells[cell] = height - cut + laid.max(0.5 * (silted - height) * yielding(strength));
        }
        self.follow_at_edge(heights);
    }

    /// Leaves no hollow that erosion could clear: half by cutting its sill, and the rest by filling it.
    pub(super) fn drain(&self, heights: &mut Raster, key: Key) {
        const BREACHED_SHARE: f32 = 0.6;
        let drainage = Drainage::new(heights, self.outlets, key);
        let yields = |cell: usize| yielding(self.strength.cells()[cell]);
        let cells = heights.cells_mut();
        let mut floors = cells.to_vec();
        for (cell, receiver) in drainage.upstream().rev() {
            floors[receiver] =
                floors[receiver].min(lerp(floors[receiver], floors[cell], yields(cell)));
        }
        for (cell, receiver) in drainage.upstream() {
            let cut = lerp(cells[cell], floors[cell], BREACHED_SHARE * yields(cell));
            let min = cells[receiver].max(0.0)
                + 0.4 * MIN_SLOPE * self.cell_m * drainage.step_cells(cell, receiver);
            cells[cell] = cut.max(lerp(cut, min, yields(cell)));
        }
    }

    /// The edge is an outlet, and would be left standing as a wall if it did not wear with the land inside.
    fn follow_at_edge(&self, heights: &mut Raster) {
        let [width, height] = heights.size();
        let along = (0..width).flat_map(|column| [[column, 0], [column, height - 1]]);
        for edge in along.chain((0..height).flat_map(|row| [[0, row], [width - 1, row]])) {
            let inner = [edge[0].clamp(1, width - 2), edge[1].clamp(1, height - 2)];
            if !self.outlets[inner] && self.raw_m[edge] > 0.0 {
                heights[edge] = (self.raw_m[edge] + heights[inner] - self.raw_m[inner])
                    .max(0.2 * self.raw_m[edge]);
            }
        }
    }

    /// Slopes steeper than the talus angle shed ground to their foot; `creep` softens all the rest a little.
    pub(super) fn slump(&self, heights: &mut Raster, creep: f32) {
        let talus_m = TALUS * self.cell_m;
        let before = heights.clone();
        let [width, height] = before.size();
        heights
            .par_rows_mut()
            .enumerate()
            .filter(|(row, _)| (1..height - 1).contains(row))
            .for_each(|(row, out)| {
                let inner = width - 2;
                let here = &before.row(row)[1..=inner];
                let strength = &self.strength.row(row)[1..=inner];
                let outlets = &self.outlets.row(row)[1..=inner];
                let mut gains = vec![0.0; inner];
                for (east, south) in
                    [(1, 0), (1, 2), (0, 1), (2, 1), (0, 0), (2, 0), (0, 2), (2, 2)]
                {
                    let (weight, steepest_m) = if east == 1 || south == 1 {
                        (1.0, talus_m)
                    } else {
                        (0.4, talus_m * std::f32::consts::SQRT_2)
                    };
                    for (gain, (here, other)) in
                        gains.iter_mut().zip(here.iter().zip(&before.row(row + south - 1)[east..]))
                    {
                        let step = other - here;
                        *gain +=
                            weight * (step - (1.0 - creep) * step.max(-steepest_m).min(steepest_m));
                    }
                }
                for (column, out) in out[1..=inner].iter_mut().enumerate() {
                    let rate = if outlets[column] {
                        0.0
                    } else {
                        SLUMP_RATE * (2.0 * strength[column]).min(1.0)
                    };
                    *out = (here[column] + rate * gains[column]).max(here[column].min(0.05));
                }
            });
    }

    /// Gives back to the high ground the height that the land around has lost, so ranges stand as tall as painted.
    pub(super) fn rebound(&self, heights: &mut Raster) {
        let sigma_cells = (REBOUND_M / self.cell_m).max(2.0);
        let mut lost = self.raw_m.clone();
        combine(&mut lost, heights, |raw, height| raw - height);
        let lost = broadly_blurred(&lost, sigma_cells);

        for (cell, height) in heights
            .cells_mut()
            .iter_mut()
            .enumerate()
            .filter(|(cell, _)| !self.outlets.cells()[*cell])
        {
            *height += REBOUND_SHARE
                * lost.cells()[cell].max(0.0).min(*height)
                * smoothstep(0.0, 0.3, self.strength.cells()[cell]);
        }
    }
}

/// How readily a hollow in ground of this strength is cleared; the faintest erosion leaves them all.
fn yielding(strength: f32) -> f32 {
    smoothstep(0.02, 0.15, strength)
}
