//! Where water runs on a planning grid.

use crate::grid::{Key, Raster};

/// Steps of height that the flood tells apart, for each cell along a grid's side.
const LEVELS_PER_CELL: usize = 64;
/// The most of its slope that a way down can lose to chance.
const GREATEST_HANDICAP: f32 = 0.8;
const NONE: u32 = u32::MAX;
const DIAGONAL: f32 = std::f32::consts::SQRT_2;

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
        // The height of each routed cell, and infinity for the rest, with a spare row at either end.
        let pad = width + 1;
        let mut routed_m = vec![f32::INFINITY; cells.len() + 2 * pad];
        let mut is_dry = vec![false; cells.len() + 2 * pad];
        for (cell, &is_outlet) in outlets.cells().iter().enumerate() {
            is_dry[cell + pad] = !is_outlet;
            routed_m[cell + pad] = if is_outlet { cells[cell] } else { f32::INFINITY };
        }
        // The edge is all outlets, so a step that wraps round it finds nothing dry.
        let dry_ways = |is_dry: &[bool], cell: usize| {
            (0..8).fold(0_u32, |ways, way| {
                ways | u32::from(is_dry[(cell + pad).wrapping_add_signed(offsets[way])]) << way
            })
        };
        for cell in
            (0..cells.len()).filter(|&cell| outlets.cells()[cell] && dry_ways(&is_dry, cell) != 0)
        {
            queue.push(cell, cells[cell]);
        }
        let mut receivers: Vec<u32> = (0..cells.len() as u32).collect();
        let mut order = Vec::with_capacity(cells.len());
        while let Some(cell) = queue.pop() {
            let mut ways = dry_ways(&is_dry, cell);
            while ways != 0 {
                let next = cell.wrapping_add_signed(offsets[ways.trailing_zeros() as usize]);
                (is_dry[next + pad], receivers[next]) = (false, cell as u32);
                queue.push(next, cells[next]);
                ways &= ways - 1;
            }
            if std::mem::replace(&mut routed_m[cell + pad], cells[cell]) != f32::INFINITY {
                continue;
            }
            // Slopes order as their bits do, so the way rides in the lowest three and no branch is needed.
            let handicaps = key.with(cell as u64).bits().to_le_bytes();
            let steepest = (0..8).fold(0, |steepest: i32, way| {
                let drop_m = cells[cell] - routed_m[(cell + pad).wrapping_add_signed(offsets[way])];
                let nearness = if way < 4 { 1.0 } else { 1.0 / DIAGONAL };
                let slope = drop_m
                    * nearness
                    * (1.0 - GREATEST_HANDICAP / 255.0 * f32::from(handicaps[way]));
                steepest.max(slope.to_bits() as i32 & !7 | way as i32)
            });
            if steepest > 7 {
                receivers[cell] = cell.wrapping_add_signed(offsets[steepest as usize & 7]) as u32;
            }
            order.push(cell as u32);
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
