//! A rectangle of samples.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

/// Samples in rows, north row first. Index it with `[column, row]`.
#[derive(Clone, Default, PartialEq)]
pub struct Raster<T = f32> {
    width: usize,
    height: usize,
    cells: Vec<T>,
}

impl<T> Raster<T> {
    /// Wraps `cells`, given row by row.
    ///
    /// # Panics
    /// If there are not `width * height` of them.
    pub fn from_cells([width, height]: [usize; 2], cells: Vec<T>) -> Self {
        assert_eq!(cells.len(), width * height, "a raster needs width x height cells");
        Self { width, height, cells }
    }

    /// Calls `cell(column, row)` for every sample.
    pub fn from_fn([width, height]: [usize; 2], mut cell: impl FnMut(usize, usize) -> T) -> Self {
        let mut cells = Vec::with_capacity(width * height);
        for row in 0..height {
            cells.extend((0..width).map(|column| cell(column, row)));
        }
        Self { width, height, cells }
    }

    /// As [`from_fn`](Self::from_fn), with rows shared among threads.
    pub(crate) fn par_from_fn(
        [width, height]: [usize; 2],
        cell: impl Fn(usize, usize) -> T + Sync,
    ) -> Self
    where
        T: Send + Clone + Default,
    {
        let mut raster = Self::filled([width, height], T::default());
        // Behind a pointer, so that the threading is compiled once for each type and not for each caller.
        let fill: &(dyn Fn(_) + Sync) = &|(row, cells): (usize, &mut [T])| {
            cells.iter_mut().enumerate().for_each(|(column, out)| *out = cell(column, row));
        };
        raster.par_rows_mut().enumerate().for_each(fill);
        raster
    }

    /// Every sample set to `value`.
    pub fn filled([width, height]: [usize; 2], value: T) -> Self
    where
        T: Clone,
    {
        Self { width, height, cells: vec![value; width * height] }
    }

    /// Samples in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Width and height.
    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    /// All samples, row by row.
    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    /// All samples, row by row.
    pub fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }

    /// Gives up the samples, row by row.
    pub fn into_cells(self) -> Vec<T> {
        self.cells
    }

    /// One row, west to east.
    pub fn row(&self, row: usize) -> &[T] {
        &self.cells[row * self.width..][..self.width]
    }

    /// One row, west to east.
    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.cells[row * self.width..][..self.width]
    }

    pub(crate) fn par_rows_mut(&mut self) -> rayon::slice::ChunksMut<'_, T>
    where
        T: Send,
    {
        self.cells.par_chunks_mut(self.width.max(1))
    }

    /// A raster of the same size with `change` applied to each sample.
    pub fn map<U>(&self, change: impl FnMut(&T) -> U) -> Raster<U> {
        Raster::from_cells(self.size(), self.cells.iter().map(change).collect())
    }
}

impl<T: Copy> Raster<T> {
    /// The sample at a place, or the nearest one on the edge.
    #[inline]
    pub(crate) fn clamped(&self, column: isize, row: isize) -> T {
        let inside = |index: isize, count: usize| index.clamp(0, count as isize - 1) as usize;
        self[[inside(column, self.width), inside(row, self.height)]]
    }

    /// A copy with `margin` more samples on every side, where the edge repeats.
    pub(crate) fn with_margin(&self, margin: usize) -> Self {
        let size = self.size().map(|count| count + 2 * margin);
        let mut cells = Vec::with_capacity(size[0] * size[1]);
        for row in 0..size[1] {
            let line = self.row(row.saturating_sub(margin).min(self.height - 1));
            cells.extend(std::iter::repeat_n(line[0], margin));
            cells.extend_from_slice(line);
            cells.extend(std::iter::repeat_n(line[self.width - 1], margin));
        }
        Self::from_cells(size, cells)
    }

    /// A copy of the `size` samples that start at `first`.
    pub(crate) fn crop(&self, first: [usize; 2], size: [usize; 2]) -> Self {
        let mut cells = Vec::with_capacity(size[0] * size[1]);
        for row in first[1]..first[1] + size[1] {
            cells.extend_from_slice(&self.row(row)[first[0]..][..size[0]]);
        }
        Self::from_cells(size, cells)
    }

    /// Copies `part` in, with its first sample at `first`.
    pub(crate) fn paste(&mut self, first: [usize; 2], part: &Self) {
        for row in 0..part.height {
            self.row_mut(first[1] + row)[first[0]..][..part.width].copy_from_slice(part.row(row));
        }
    }
}

impl Raster {
    /// The lowest and highest sample, ignoring NaN.
    pub fn range(&self) -> [f32; 2] {
        // Several running bounds, so that comparisons need not wait for each other.
        const LANES: usize = 16;
        let (mut lows, mut highs) = ([f32::INFINITY; LANES], [f32::NEG_INFINITY; LANES]);
        let mut widen = |cells: &[f32]| {
            for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(cells) {
                *low = if value < *low { value } else { *low };
                *high = if value > *high { value } else { *high };
            }
        };
        let (groups, rest) = self.cells.as_chunks::<LANES>();
        groups.iter().for_each(|group| widen(group));
        widen(rest);
        [
            lows.into_iter().fold(f32::INFINITY, f32::min),
            highs.into_iter().fold(f32::NEG_INFINITY, f32::max),
        ]
    }
}

impl<T> Index<[usize; 2]> for Raster<T> {
    type Output = T;

    #[inline]
    fn index(&self, [column, row]: [usize; 2]) -> &T {
        debug_assert!(column < self.width);
        &self.cells[row * self.width + column]
    }
}

impl<T> IndexMut<[usize; 2]> for Raster<T> {
    #[inline]
    fn index_mut(&mut self, [column, row]: [usize; 2]) -> &mut T {
        debug_assert!(column < self.width);
        &mut self.cells[row * self.width + column]
    }
}

impl<T> std::fmt::Debug for Raster<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Raster({} x {})", self.width, self.height)
    }
}
