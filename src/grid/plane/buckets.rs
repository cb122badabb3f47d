//! Boxes, and a grid of buckets that finds the things near a place.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

use super::{Place, Xy};
use crate::grid::Window;

/// A box with sides along the axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub min: Xy,
    pub max: Xy,
}

impl Bounds {
    /// The square that reaches a distance from a place.
    pub fn around(place: Xy, reach_m: f64) -> Bounds {
        Bounds { min: place - reach_m, max: place + reach_m }
    }

    /// The smallest box that holds the places.
    pub fn of(places: &[impl Place]) -> Bounds {
        let empty = Bounds { min: Xy::INFINITY, max: Xy::NEG_INFINITY };
        places.iter().fold(empty, |so_far, &place| Bounds {
            min: so_far.min.min(place.into()),
            max: so_far.max.max(place.into()),
        })
    }

    /// The box from a window's first sample to its last.
    pub fn of_window(window: &Window) -> Bounds {
        let [min, max] = window.bounds().map(Xy::from);
        Bounds { min, max }
    }

    /// The same box with a margin on every side.
    pub fn grown(self, margin_m: f64) -> Bounds {
        Bounds { min: self.min - margin_m, max: self.max + margin_m }
    }

    /// The part that lies in another box too.
    pub fn within(self, other: Bounds) -> Bounds {
        let min = self.min.clamp(other.min, other.max);
        Bounds { min, max: self.max.clamp(min, other.max) }
    }

    /// Whether a place is inside or on the border.
    pub fn holds(self, place: Xy) -> bool {
        self.meets(Bounds { min: place, max: place })
    }

    /// Whether two boxes share any place.
    pub fn meets(self, other: Bounds) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// The outline, with positive area.
    pub fn corners(self) -> [Xy; 4] {
        [self.min, self.min.with_x(self.max.x), self.max, self.max.with_x(self.min.x)]
    }

    /// The columns and rows of a window that cover the box, with up to one to spare on each side.
    pub fn samples(self, window: &Window) -> [Range<usize>; 2] {
        let padded = self.grown(window.spacing() / 2.0);
        [0, 1].map(|axis| window.indices_between(axis, padded.min[axis], padded.max[axis]))
    }

    /// Each of those [`samples`](Self::samples), row by row.
    pub fn cells(self, window: &Window) -> impl Iterator<Item = [usize; 2]> + use<> {
        let [columns, rows] = self.samples(window);
        rows.flat_map(move |row| columns.clone().map(move |column| [column, row]))
    }

    /// The part of a window that lies within the box, with its first column and row.
    pub fn part_of(self, window: &Window) -> ([usize; 2], Window) {
        let ranges =
            [0, 1].map(|axis| window.indices_between(axis, self.min[axis], self.max[axis]));
        let first = ranges.clone().map(|range| range.start);
        (first, window.crop(first.map(|cell| cell as i64), ranges.map(|range| range.len())))
    }
}

/// Numbers of things, filed under every grid cell that their boxes touch.
#[derive(Clone, Debug)]
pub(crate) struct Buckets {
    cell_m: f64,
    cells: HashMap<u64, Vec<u32>, BuildHasherDefault<CellHasher>>,
    boxes: Vec<Bounds>,
}

impl Default for Buckets {
    /// Cells about the size of a lot.
    fn default() -> Self {
        Buckets::new(32.0)
    }
}

impl Buckets {
    /// An empty index with square cells.
    pub fn new(cell_m: f64) -> Buckets {
        Buckets { cell_m, cells: HashMap::default(), boxes: Vec::new() }
    }

    /// An index of the boxes, numbered in order.
    pub fn of(boxes: impl IntoIterator<Item = Bounds>) -> Buckets {
        let mut buckets = Buckets::default();
        for bounds in boxes {
            buckets.push(bounds);
        }
        buckets
    }

    /// Files the next thing. Things are numbered from 0 in the order they come.
    pub fn push(&mut self, bounds: Bounds) {
        let (first, last) = (self.cell(bounds.min), self.cell(bounds.max));
        for row in first[1]..=last[1] {
            for column in first[0]..=last[0] {
                self.cells.entry(name(column, row)).or_default().push(self.boxes.len() as u32);
            }
        }
        self.boxes.push(bounds);
    }

    /// Each thing whose box meets the given one, once, in an order that is the same on every run.
    pub fn near(&self, bounds: Bounds) -> impl Iterator<Item = usize> + '_ {
        let (first, last) = (self.cell(bounds.min), self.cell(bounds.max));
        let cells = (first[1]..=last[1])
            .flat_map(move |row| (first[0]..=last[0]).map(move |column| [column, row]));
        cells.flat_map(move |cell| {
            let filed = self.cells.get(&name(cell[0], cell[1])).into_iter().flatten();
            filed.map(|&thing| thing as usize).filter(move |&thing| {
                // A thing is reported only from the first cell that it shares with the query.
                let own = self.boxes[thing];
                own.meets(bounds) && self.cell(own.min.max(bounds.min)) == cell
            })
        })
    }

    /// The same things in rising order. Quick even when the box is far larger than the cells.
    pub fn sorted(&self, bounds: Bounds) -> Vec<usize> {
        let cells = ((bounds.max - bounds.min) / self.cell_m + 1.0).element_product();
        if cells * 4.0 > self.boxes.len() as f64 {
            return (0..self.boxes.len()).filter(|&i| self.boxes[i].meets(bounds)).collect();
        }
        let mut found: Vec<usize> = self.near(bounds).collect();
        found.sort_unstable();
        found
    }

    /// The box of one thing.
    pub fn bounds(&self, thing: usize) -> Bounds {
        self.boxes[thing]
    }

    fn cell(&self, place: Xy) -> [i32; 2] {
        // Truncation after a shift is much quicker than `floor`, and worlds are far smaller than the shift.
        const SHIFT: f64 = (1 << 24) as f64;
        (place * self.cell_m.recip() + SHIFT).as_ivec2().to_array()
    }
}

fn name(column: i32, row: i32) -> u64 {
    u64::from(column as u32) << 32 | u64::from(row as u32)
}

/// One multiplication in place of SipHash: cell names are not chosen by an adversary.
#[derive(Clone, Debug, Default)]
struct CellHasher(u64);

impl Hasher for CellHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(u64::from(byte)));
    }

    fn write_u64(&mut self, value: u64) {
        let product = (self.0 ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.0 = product ^ (product >> 32);
    }
}
