//! Judges goals on a plain grid of heights, with no code of the product's.

use std::collections::VecDeque;

use landrace::grid::Raster;
use landrace::world::Point;

/// Deeper water stops a walker or a vehicle.
const FORD_M: f32 = 0.8;

pub struct Ground {
    pub heights_m: Raster,
    /// NaN where it is dry.
    pub water_m: Raster,
    pub cell_m: f64,
}

impl Ground {
    pub fn cell(&self, at: Point) -> [usize; 2] {
        at.map(|metres| (metres / self.cell_m).round() as usize)
    }

    fn is_deep(&self, cell: [usize; 2]) -> bool {
        self.water_m[cell] - self.heights_m[cell] > FORD_M
    }

    fn slope(&self, [x, y]: [usize; 2]) -> f32 {
        let heights = &self.heights_m;
        (heights[[x + 1, y]] - heights[[x - 1, y]]).hypot(heights[[x, y + 1]] - heights[[x, y - 1]])
            / (2.0 * self.cell_m as f32)
    }

    fn disc(&self, middle: Point, radius_m: f64) -> Vec<[usize; 2]> {
        let [first, last] =
            [-radius_m, radius_m].map(|offset_m| self.cell(middle.map(|metres| metres + offset_m)));
        let square = (first[1]..=last[1]).flat_map(|y| (first[0]..=last[0]).map(move |x| [x, y]));
        square
            .filter(|&[x, y]| {
                (x as f64 * self.cell_m - middle[0]).hypot(y as f64 * self.cell_m - middle[1])
                    <= radius_m
            })
            .collect()
    }

    /// The share of a disc that is no steeper than a grade, and not under deep water.
    pub fn gentle_share(&self, middle: Point, radius_m: f64, grade: f32) -> f32 {
        let cells = self.disc(middle, radius_m);
        cells.iter().filter(|&&cell| self.slope(cell) <= grade && !self.is_deep(cell)).count()
            as f32
            / cells.len() as f32
    }

    /// What can be reached from a place in steps to the eight neighbours, breadth first.
    pub fn reached(&self, from: Point, grade: f32) -> Raster<bool> {
        let (mut reached, mut open) =
            (self.heights_m.map(|_| false), VecDeque::from([self.cell(from)]));
        reached[self.cell(from)] = true;
        while let Some(here @ [x, y]) = open.pop_front() {
            let [columns, rows] = [(x, reached.width()), (y, reached.height())]
                .map(|(at, count)| at.saturating_sub(1)..(at + 2).min(count));
            for next in rows.flat_map(|y| columns.clone().map(move |x| [x, y])) {
                let run_m = (next[0].abs_diff(x) as f32).hypot(next[1].abs_diff(y) as f32)
                    * self.cell_m as f32;
                if !reached[next]
                    && !self.is_deep(next)
                    && (self.heights_m[next] - self.heights_m[here]).abs() <= grade * run_m
                {
                    reached[next] = true;
                    open.push_back(next);
                }
            }
        }
        reached
    }

    /// How far the line between two eyes stays above the ground; negative if the ground blocks it.
    pub fn clearance_m(&self, from: Point, to: Point) -> f32 {
        let [start_m, end_m] = [from, to].map(|at| self.heights_m[self.cell(at)] + 2.0);
        let gap_m = |step: u16| {
            let share = f64::from(step) / 500.0;
            start_m + (end_m - start_m) * share as f32
                - self.heights_m
                    [self.cell([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share))]
        };
        (0..=500).map(gap_m).fold(f32::MAX, f32::min)
    }
}
