//! Fluvial and thermal erosion on one planning grid.
//!
//! Each round routes the water and then moves every cell toward the graded profile of its stream,
//! whose slope falls with the area drained. The step is implicit, so a few rounds are enough.

use rayon::prelude::*;

use super::drainage::Drainage;
use super::sheet::{broadly_blurred, combine};
use super::tune;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Key, Raster};

/// What erosion needs to know of each cell.
pub(super) struct Bed<'a> {
    pub cell_m: f32,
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
        let (strength, ruggedness, cells) = (self.strength.cells(), self.ruggedness.cells(), heights.cells_mut());
        let hillside = self.cell_m * self.cell_m / tune("hillside", 6000.0);
        let (grade, silt, least, raise) = (tune("grade", 1.0), tune("silt", 0.25), tune("least", 0.002), tune("raise", 0.0));
        let fill = tune("fill", 0.5);
        for (cell, receiver) in drainage.upstream() {
            let (height, below, strength) = (cells[cell], cells[receiver].max(0.0), strength[cell]);
            let run_m = self.cell_m * drainage.step_cells(cell, receiver);
            let slope = grade * ruggedness[cell] / (1.0 + areas[cell] * hillside).sqrt();
            let graded = below + run_m * (slope + least);
            let silted = below + run_m * (silt * slope + least);
            cells[cell] = if height > graded {
                let power = pace * strength * (areas[cell].sqrt() - 0.9);
                lerp(graded, height, 1.0 / (1.0 + power))
            } else if height < silted {
                lerp(height, silted, fill * smoothstep(0.02, 0.15, strength))
            } else {
                lerp(height, graded, raise * strength)
            };
        }
        self.follow_at_edge(heights);
    }

    /// Leaves no hollow that erosion could clear: half by cutting its sill, and the rest by filling it.
    pub(super) fn drain(&self, heights: &mut Raster, key: Key) {
        const LEAST_SLOPE: f32 = 0.0008;
        let drainage = Drainage::new(heights, self.outlets, key);
        let yields = |cell: usize| smoothstep(0.02, 0.15, self.strength.cells()[cell]);
        let cells = heights.cells_mut();
        let mut floors = cells.to_vec();
        for (cell, receiver) in drainage.upstream().rev() {
            floors[receiver] = floors[receiver].min(lerp(floors[receiver], floors[cell], yields(cell)));
        }
        for (cell, receiver) in drainage.upstream() {
            let cut = lerp(cells[cell], floors[cell], tune_breach() * yields(cell));
            let least = cells[receiver].max(0.0) + LEAST_SLOPE * self.cell_m * drainage.step_cells(cell, receiver);
            cells[cell] = cut.max(lerp(cut, least, yields(cell)));
        }
    }

    /// The edge is an outlet, and would be left standing as a wall if it did not wear with the land inside.
    fn follow_at_edge(&self, heights: &mut Raster) {
        let [width, height] = heights.size();
        let along = (0..width).flat_map(|column| [[column, 0], [column, height - 1]]);
        for edge in along.chain((0..height).flat_map(|row| [[0, row], [width - 1, row]])) {
            let inner = [edge[0].clamp(1, width - 2), edge[1].clamp(1, height - 2)];
            if !self.outlets[inner] && self.raw_m[edge] > 0.0 {
                heights[edge] = (self.raw_m[edge] + heights[inner] - self.raw_m[inner]).max(0.2 * self.raw_m[edge]);
            }
        }
    }

    /// Slopes steeper than the talus angle shed ground to their foot; `creep` softens all the rest a little.
    pub(super) fn slump(&self, heights: &mut Raster, creep: f32) {
        let talus_m = tune("talus", 0.85) * self.cell_m;
        let before = heights.clone();
        let [width, height] = before.size();
        heights.par_rows_mut().enumerate().filter(|(row, _)| (1..height - 1).contains(row)).for_each(|(row, out)| {
            let rows = [before.row(row - 1), before.row(row), before.row(row + 1)].map(|row| &row[..width]);
            let (strength, outlets) = (self.strength.row(row), self.outlets.row(row));
            for column in 1..width - 1 {
                let here = rows[1][column];
                let exchange = |other: f32, steepest_m: f32| {
                    let step = other - here;
                    step - (1.0 - creep) * step.max(-steepest_m).min(steepest_m)
                };
                let sides = [rows[0][column], rows[2][column], rows[1][column - 1], rows[1][column + 1]];
                let corners = [rows[0][column - 1], rows[0][column + 1], rows[2][column - 1], rows[2][column + 1]];
                let gain = sides.map(|other| exchange(other, talus_m)).iter().sum::<f32>()
                    + 0.4 * corners.map(|other| exchange(other, talus_m * std::f32::consts::SQRT_2)).iter().sum::<f32>();
                let rate = if outlets[column] { 0.0 } else { 0.15 * (2.0 * strength[column]).min(1.0) };
                out[column] = (here + rate * gain).max(here.min(0.05));
            }
        });
    }

    /// Gives back to the high ground the height that the land around has lost, so ranges stand as tall as painted.
    pub(super) fn rebound(&self, heights: &mut Raster) {
        let sigma_cells = (tune("rebound_m", 260.0) / self.cell_m).max(2.0);
        let mut lost = self.raw_m.clone();
        combine(&mut lost, heights, |raw, height| raw - height);
        let lost = broadly_blurred(&lost, sigma_cells);
        let share = tune("rebound", 0.5);
        for (cell, height) in heights.cells_mut().iter_mut().enumerate().filter(|(cell, _)| !self.outlets.cells()[*cell]) {
            *height += share * lost.cells()[cell].max(0.0).min(*height) * smoothstep(0.0, 0.3, self.strength.cells()[cell]);
        }
    }
}
fn tune_breach() -> f32 { 0.6 }
