//! A periodic landscape in which uplift and river erosion are in balance.
//!
//! In that balance a stream's slope falls with the square root of the area it drains, so heights
//! follow from the drainage tree alone. Rerouting and rebuilding a few times on ever finer grids
//! gives branching valleys, with ridgelines where their slopes meet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::band_noise;
use crate::grid::{Key, Raster};

/// How many times the coarsest grid is doubled.
const DOUBLINGS: u32 = 3;
/// The drained area, in cells of the finest grid, below which ground is hillside at one slope.
const HILLSIDE_AREA_CELLS: f32 = 14.0;
const NEIGHBOURS: [[i32; 2]; 8] = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
    [1, 1],
    [-1, 1],
    [-1, -1],
    [1, -1],
];

/// Heights of mean 0 and deviation 0.2 on a torus `period` cells round.
pub(super) fn mountains(period: usize, key: Key) -> Raster {
    let coarsest = period >> DOUBLINGS;
    let mut swell = band_noise(coarsest, coarsest as f64 / 2.2, key.named("uplift"));
    let mut heights = swell.map(|swell| 12.0 * swell);
    for doubling in 0..=DOUBLINGS {
        if doubling > 0 {
            (swell, heights) = (doubled(&swell), doubled(&heights));
        }
        let mut torus = Torus::new(
            &swell,
            (period / swell.width()) as f32,
            key.with(doubling.into()),
        );
        torus.flood(heights.cells());
        torus.rebuild(heights.cells_mut());
        for _ in 0..[8, 5, 3, 1][doubling as usize] {
            torus.reroute(heights.cells());
            torus.rebuild(heights.cells_mut());
        }
    }
    let count = heights.cells().len() as f64;
    let mean = heights.cells().iter().map(|&h| f64::from(h)).sum::<f64>() / count;
    let variance = heights
        .cells()
        .iter()
        .map(|&h| (f64::from(h) - mean).powi(2))
        .sum::<f64>()
        / count;
    heights.map(|&h| ((f64::from(h) - mean) * 0.2 / variance.sqrt()) as f32)
}

fn doubled(coarse: &Raster) -> Raster {
    let side = coarse.width();
    let pair = |index: usize| {
        [
            index / 2,
            if index + 1 == 2 * side {
                0
            } else {
                index.div_ceil(2)
            },
        ]
    };
    Raster::from_fn([2 * side; 2], |column, row| {
        let ([west, east], [north, south]) = (pair(column), pair(row));
        0.25 * (coarse[[west, north]]
            + coarse[[east, north]]
            + coarse[[west, south]]
            + coarse[[east, south]])
    })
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
            uplift: swell
                .cells()
                .iter()
                .map(|swell| (0.5 * (swell + 1.75)).clamp(0.0, 1.0))
                .collect(),
            jitter: (0..count).map(jitter).collect(),
            receivers: (0..count as u32).map(|cell| (cell, 0.0)).collect(),
        }
    }

    fn neighbours(&self, cell: usize) -> [usize; 8] {
        let side = self.side;
        let around = |index: usize| {
            [
                if index == 0 { side - 1 } else { index - 1 },
                index,
                if index + 1 == side { 0 } else { index + 1 },
            ]
        };
        let (columns, rows) = (
            around((cell as u32 % side as u32) as usize),
            around((cell as u32 / side as u32) as usize),
        );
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
        let mut reached: Vec<bool> = self.uplift.iter().map(|&uplift| uplift == 0.0).collect();
        let entry =
            |cell: usize| Reverse(u64::from((heights[cell] + 100.0).to_bits()) << 32 | cell as u64);
        let mut shore: BinaryHeap<_> = (0..heights.len())
            .filter(|&cell| reached[cell])
            .map(entry)
            .collect();
        while let Some(Reverse(lowest)) = shore.pop() {
            let cell = lowest as u32 as usize;
            for (direction, neighbour) in self.neighbours(cell).into_iter().enumerate() {
                if !std::mem::replace(&mut reached[neighbour], true) {
                    self.receivers[neighbour] = (
                        cell as u32,
                        self.squared_distance(cell, neighbour, direction).sqrt(),
                    );
                    shore.push(entry(neighbour));
                }
            }
        }
    }

    /// Sends each cell down its steepest slope. Rebuilt heights always have one.
    fn reroute(&mut self, heights: &[f32]) {
        for cell in 0..heights.len() {
            let mut steepest = (0.0, 0, 0.0);
            for (direction, neighbour) in self.neighbours(cell).into_iter().enumerate() {
                let (drop, squared) = (
                    heights[cell] - heights[neighbour],
                    self.squared_distance(cell, neighbour, direction),
                );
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
        self.receivers
            .iter()
            .for_each(|&(receiver, _)| donors[receiver as usize] += 1);
        // Sources first. An outlet counts itself as a donor, and so is never listed.
        let mut order: Vec<u32> = (0..heights.len() as u32)
            .filter(|&cell| donors[cell as usize] == 0)
            .collect();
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
            let slope =
                (0.02 + self.uplift[cell]) / (1.0 + area[cell] / HILLSIDE_AREA_CELLS).sqrt();
            heights[cell] = heights[receiver as usize] + slope * distance * self.cell_size;
        }
    }
}
