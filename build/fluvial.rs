//! A periodic landscape in which uplift and river erosion are in balance.
//!
//! In that balance a stream's slope falls as the area it drains to the power 5/8, so heights
//! follow from the drainage tree alone. Rerouting and rebuilding a few times on ever finer grids
//! gives branching valleys, with ridgelines where their slopes meet.

use crate::grid::sample::{lerp, split};
use crate::grid::search::flood;
use crate::grid::{Key, Raster};
use crate::noise::band_noise;

/// How many times the coarsest grid is doubled.
const DOUBLINGS: u32 = 3;
/// The drained area, in cells of the finest grid, below which ground is hillside at one slope.
const HILLSIDE_AREA_CELLS: f32 = 22.0;
const NEIGHBOURS: [[i32; 2]; 8] =
    [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

/// Heights of mean 0 and deviation 0.2 on a torus `period` cells round.
pub(super) fn mountains(period: usize, key: Key) -> Raster {
    let coarsest = period >> DOUBLINGS;
    let mut swell = band_noise(coarsest, coarsest as f64 / 3.0, key.named("uplift"));
    let mut heights = swell.clone();
    for doubling in 0..=DOUBLINGS {
        if doubling > 0 {
            let side = 2 * swell.width();
            let bends = bends(side, 0.42, key.named("bends").with(doubling.into()));
            (swell, heights) =
                (resampled(&swell, side, Some(&bends)), resampled(&heights, side, Some(&bends)));
        }
        let mut torus =
            Torus::new(&swell, (period / swell.width()) as f32, key.with(doubling.into()));
        torus.flood(heights.cells());
        torus.rebuild(heights.cells_mut());
        for _ in 0..[5, 4, 4, 2][doubling as usize] {
            torus.reroute(heights.cells());
            torus.rebuild(heights.cells_mut());
        }
    }
    let heights = resampled(&heights, period, Some(&bends(period, 0.35, key.named("last bends"))));
    let count = heights.cells().len() as f64;
    let mean = heights.cells().iter().map(|&h| f64::from(h)).sum::<f64>() / count;
    let variance =
        heights.cells().iter().map(|&h| (f64::from(h) - mean).powi(2)).sum::<f64>() / count;
    heights.map(|&h| ((f64::from(h) - mean) * 0.2 / variance.sqrt()) as f32)
}

/// `tile` at `side` cells round, each read from where `shifts` move it to, in cells of `tile`.
fn resampled(tile: &Raster, side: usize, shifts: Option<&[Raster; 2]>) -> Raster {
    let period = tile.width() as i32;
    let cells_per_sample = period as f32 / side as f32;
    Raster::from_fn([side; 2], |column, row| {
        let [(west, east, across), (north, south, down)] =
            [(0, column), (1, row)].map(|(axis, index)| {
                let position = index as f32 * cells_per_sample
                    + shifts.map_or(0.0, |shifts| shifts[axis][[column, row]]);
                let (cell, fraction) = split(position.into());
                let cell = (cell as i32).rem_euclid(period);
                (cell as usize, if cell + 1 == period { 0 } else { cell as usize + 1 }, fraction)
            });
        let line = |row: usize| lerp(tile[[west, row]], tile[[east, row]], across);
        lerp(line(north), line(south), down)
    })
}

/// Smooth shifts for a grid `side` cells round, which bend the straight reaches of a coarser one.
fn bends(side: usize, deviation_cells: f32, key: Key) -> [Raster; 2] {
    let shifts = |axis| band_noise(side / 2, 6.0, key.with(axis)).map(|it| deviation_cells * it);
    [0, 1].map(|axis| resampled(&shifts(axis), side, None))
}

/// One grid's drainage.
struct Torus {
    side: usize,
    /// In cells of the finest grid.
    cell_size: f32,
    /// Zero in the lowland basins where rivers end.
    uplift: Vec<f32>,
    /// Each cell stands a little off the grid, or streams would run in its eight directions.
    jitter: Vec<[f32; 2]>,
    /// Where each cell drains to, and how far off that is; an outlet drains to itself.
    receivers: Vec<(u32, f32)>,
}

impl Torus {
    fn new(swell: &Raster, cell_size: f32, key: Key) -> Self {
        let count = swell.cells().len();
        let jitter = |cell: usize| {
            [0, 32].map(|shift| {
                0.7 * ((key.with(cell as u64).bits() >> shift) as u16 as f32 / 65535.0 - 0.5)
            })
        };
        Self {
            side: swell.width(),
            cell_size,
            uplift: swell.map(|swell| (0.8 * (swell + 2.0)).clamp(0.0, 1.0)).into_cells(),
            jitter: (0..count).map(jitter).collect(),
            receivers: (0..count as u32).map(|cell| (cell, 0.0)).collect(),
        }
    }

    fn neighbours(&self, cell: usize) -> [usize; 8] {
        let side = self.side;
        let before = |index: usize| if index == 0 { side - 1 } else { index - 1 };
        let after = |index: usize| if index + 1 == side { 0 } else { index + 1 };
        let [columns, rows] = [cell as u32 % side as u32, cell as u32 / side as u32]
            .map(|index| [before(index as usize), index as usize, after(index as usize)]);
        NEIGHBOURS.map(|[dx, dy]| rows[(dy + 1) as usize] * side + columns[(dx + 1) as usize])
    }

    fn squared_distance(&self, cell: usize, neighbour: usize, direction: usize) -> f32 {
        let [dx, dy] = [0, 1].map(|axis| {
            NEIGHBOURS[direction][axis] as f32 + self.jitter[neighbour][axis]
                - self.jitter[cell][axis]
        });
        dx * dx + dy * dy
    }

    /// Routes every cell to an outlet over the lowest passes, whatever hollows the heights have.
    fn flood(&mut self, heights: &[f32]) {
        let outlets = (0..heights.len()).filter(|&cell| self.uplift[cell] == 0.0);
        // Positive floats sort as their bits do.
        let level = |cell: usize| (heights[cell] + 100.0).to_bits();
        let routes = flood(heights.len(), outlets, level, |cell| self.neighbours(cell));
        for (cell, receiver) in routes.receivers.into_iter().enumerate() {
            if let Some(direction) = self.neighbours(receiver).iter().position(|&it| it == cell) {
                let distance = self.squared_distance(receiver, cell, direction).sqrt();
                self.receivers[cell] = (receiver as u32, distance);
            }
        }
    }

    /// Sends each cell down its steepest slope. Rebuilt heights always have one.
    fn reroute(&mut self, heights: &[f32]) {
        for cell in 0..heights.len() {
            let mut steepest = (0.0, 0, 0.0);
            for (direction, neighbour) in self.neighbours(cell).into_iter().enumerate() {
                let drop = heights[cell] - heights[neighbour];
                let squared = self.squared_distance(cell, neighbour, direction);
                let steepness = drop * drop.abs() / squared;
                if steepness > steepest.0 {
                    steepest = (steepness, neighbour, squared);
                }
            }
            if steepest.0 > 0.0 {
                self.receivers[cell] = (steepest.1 as u32, steepest.2.sqrt());
            }
        }
    }

    /// Sets the heights at which this drainage is in balance.
    fn rebuild(&self, heights: &mut [f32]) {
        let mut donors = vec![0_u8; heights.len()];
        self.receivers.iter().for_each(|&(receiver, _)| donors[receiver as usize] += 1);
        // Sources first. An outlet counts itself as a donor, and so is never listed.
        let mut order: Vec<u32> =
            (0..heights.len() as u32).filter(|&cell| donors[cell as usize] == 0).collect();
        let mut area = vec![self.cell_size * self.cell_size; heights.len()];
        let mut next = 0;
        while let Some(&cell) = order.get(next) {
            let receiver = self.receivers[cell as usize].0 as usize;
            area[receiver] += area[cell as usize];
            donors[receiver] -= 1;
            if donors[receiver] == 0 {
                order.push(receiver as u32);
            }
            next += 1;
        }
        heights.fill(0.0);
        for cell in order.into_iter().rev().map(|cell| cell as usize) {
            let (receiver, distance) = self.receivers[cell];
            let root = (1.0 + area[cell] / HILLSIDE_AREA_CELLS).sqrt();
            let slope = (0.1 + self.uplift[cell]) / (root * root.sqrt().sqrt());
            heights[cell] = heights[receiver as usize] + slope * distance * self.cell_size;
        }
    }
}
