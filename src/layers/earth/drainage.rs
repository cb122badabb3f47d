//! Where water runs on a planning grid.

use crate::grid::{Key, Raster};
use super::tune;

/// Steps of height that the flood tells apart, for each cell along a grid's side.
const LEVELS_PER_CELL: usize = 64;
const NONE: u32 = u32::MAX;
const DIAGONAL: f32 = std::f32::consts::SQRT_2;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Dry,
    Queued,
    Routed,
}

/// A forest of flow paths that leads every cell to an outlet.
pub(crate) struct Drainage {
    /// Every cell but the outlets, each after the one that it drains to.
    pub order: Vec<u32>,
    /// An outlet drains to itself.
    pub receivers: Vec<u32>,
    width: usize,
}

/// The offsets of a cell's eight neighbours, the four nearest first.
pub(crate) fn neighbour_offsets(width: usize) -> [isize; 8] {
    let width = width as isize;
    [1, -1, width, -width, width + 1, width - 1, 1 - width, -1 - width]
}

/// The water that runs off land of this moisture, beside that off the wettest.
pub(crate) fn runoff(moisture: f32) -> f32 {
    0.01 + 0.99 * moisture * moisture
}

/// Marks the cells along a grid's edge.
pub(crate) fn mark_edge(outlets: &mut Raster<bool>) {
    let [width, height] = outlets.size();
    for row in 0..height {
        let cells = outlets.row_mut(row);
        (cells[0], cells[width - 1]) = (true, true);
    }
    outlets.row_mut(0).fill(true);
    outlets.row_mut(height - 1).fill(true);
}

impl Drainage {
    /// Floods from the outlets, which must include the edge, always taking the lowest ground next.
    ///
    /// A hollow is entered over its lowest pass and then followed along its own floor, so no path
    /// crosses it in a straight line. On slopes a cell takes its steepest way down after each way is
    /// given a random handicap, or streams would run in the grid's eight directions.
    pub(crate) fn new(heights: &Raster, outlets: &Raster<bool>, key: Key) -> Self {
        let (width, cells) = (heights.width(), heights.cells());
        let offsets = neighbour_offsets(width);
        let mut queue = Queue::new(heights, key);
        let mut states: Vec<State> = outlets.cells().iter().map(|&outlet| if outlet { State::Routed } else { State::Dry }).collect();
        let mut receivers: Vec<u32> = (0..cells.len() as u32).collect();
        for cell in 0..cells.len() {
            // The edge is all outlets, so a step that wraps round it finds nothing dry.
            let is_dry = |&offset: &isize| states.get(cell.wrapping_add_signed(offset)) == Some(&State::Dry);
            if states[cell] == State::Routed && offsets.iter().any(is_dry) {
                queue.push(cell, cells[cell]);
            }
        }
        let jitter = tune("jitter", 0.6) / 255.0;
        let mut order = Vec::with_capacity(cells.len());
        while let Some(cell) = queue.pop() {
            let is_outlet = std::mem::replace(&mut states[cell], State::Routed) == State::Routed;
            let handicaps = key.with(cell as u64).bits().to_le_bytes();
            let mut steepest = (0.0, receivers[cell]);
            for (direction, offset) in offsets.into_iter().enumerate() {
                let next = cell.wrapping_add_signed(offset);
                match states.get(next) {
                    Some(State::Dry) => {
                        (states[next], receivers[next]) = (State::Queued, cell as u32);
                        queue.push(next, cells[next]);
                    }
                    Some(State::Routed) => {
                        let nearness = if direction < 4 { 1.0 } else { 1.0 / DIAGONAL };
                        let slope = (cells[cell] - cells[next]) * nearness * (1.0 - jitter * f32::from(handicaps[direction]));
                        if slope > steepest.0 {
                            steepest = (slope, next as u32);
                        }
                    }
                    _ => {}
                }
            }
            if !is_outlet {
                receivers[cell] = steepest.1;
                order.push(cell as u32);
            }
        }
        Self { order, receivers, width }
    }

    /// Each cell with its receiver, outlets' neighbours first.
    pub(crate) fn upstream(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.order.iter().map(|&cell| (cell as usize, self.receivers[cell as usize] as usize))
    }

    /// The length of the step between neighbours, in cells.
    pub(crate) fn step_cells(&self, from: usize, to: usize) -> f32 {
        let apart = from.abs_diff(to);
        if apart == 1 || apart == self.width { 1.0 } else { DIAGONAL }
    }

    /// Adds to each cell's amount all that drains through it.
    pub(crate) fn accumulate(&self, amounts: &mut [f32]) {
        for (cell, receiver) in self.upstream().rev() {
            amounts[receiver] += amounts[cell];
        }
    }
}

/// Cells by height in buckets, which is several times faster than a heap.
struct Queue {
    heads: Vec<u32>,
    next: Vec<u32>,
    lowest: usize,
    floor_m: f32,
    scale: f32,
    key: Key,
}

impl Queue {
    /// Spare buckets for the shuffle that makes paths wander on level ground.
    const SHUFFLE: usize = 4;

    fn new(heights: &Raster, key: Key) -> Self {
        let levels = LEVELS_PER_CELL * heights.width().max(heights.height());
        let [low_m, high_m] = heights.range();
        let floor_m = low_m.max(-1.0);
        Self {
            heads: vec![NONE; levels + Self::SHUFFLE + 1],
            next: vec![NONE; heights.cells().len()],
            lowest: 0,
            floor_m,
            scale: levels as f32 / (high_m - floor_m).max(1.0).sqrt(),
            key: key.named("shuffle"),
        }
    }

    #[inline]
    fn push(&mut self, cell: usize, height_m: f32) {
        // The square root gives the finest steps to the lowlands, where slopes are slightest.
        let level = ((height_m - self.floor_m).max(0.0).sqrt() * self.scale) as u32 as usize;
        let level = level + self.key.with(cell as u64).bits() as usize % Self::SHUFFLE;
        self.next[cell] = std::mem::replace(&mut self.heads[level], cell as u32);
        self.lowest = self.lowest.min(level);
    }

    #[inline]
    fn pop(&mut self) -> Option<usize> {
        while *self.heads.get(self.lowest)? == NONE {
            self.lowest += 1;
        }
        let cell = self.heads[self.lowest] as usize;
        self.heads[self.lowest] = self.next[cell];
        Some(cell)
    }
}
