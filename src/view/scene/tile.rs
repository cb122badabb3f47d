//! Squares of the quadtree that covers the plane.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::world::Point;

/// The side of a square at level 0.
const FINEST_SIZE_M: f64 = 16.0;

/// One square. Its side doubles with each level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Tile {
    pub level: u8,
    pub column: i64,
    pub row: i64,
}

impl Tile {
    pub(super) fn containing(at: Point, level: u8) -> Self {
        let [column, row] = at.map(|along| (along / Self::size_at(level)).floor() as i64);
        Self { level, column, row }
    }

    /// The squares of one level that reach within `reach_m` of a place, along each axis.
    pub(super) fn around(at: Point, reach_m: f64, level: u8) -> impl Iterator<Item = Self> {
        let [first, last] =
            [-reach_m, reach_m].map(|shift| Self::containing(at.map(|along| along + shift), level));
        (first.row..=last.row).flat_map(move |row| {
            (first.column..=last.column).map(move |column| Self { level, column, row })
        })
    }

    /// The lowest level whose squares are at least this wide.
    pub(super) fn level_spanning(width_m: f64) -> u8 {
        (width_m / FINEST_SIZE_M).log2().ceil() as u8
    }

    fn size_at(level: u8) -> f64 {
        FINEST_SIZE_M * (1u64 << level) as f64
    }

    pub(super) fn size_m(self) -> f64 {
        Self::size_at(self.level)
    }

    /// The north-west corner.
    pub(super) fn min(self) -> Point {
        [self.column, self.row].map(|index| index as f64 * self.size_m())
    }

    /// The south-east corner.
    pub(super) fn max(self) -> Point {
        self.min().map(|along| along + self.size_m())
    }

    pub(super) fn parent(self) -> Self {
        Self { level: self.level + 1, column: self.column >> 1, row: self.row >> 1 }
    }

    /// Its column and row within its parent.
    pub(super) fn quadrant(self) -> [usize; 2] {
        [self.column, self.row].map(|index| (index & 1) as usize)
    }

    pub(super) fn children(self) -> [Self; 4] {
        [0, 1, 2, 3].map(|index| Self {
            level: self.level - 1,
            column: 2 * self.column + index % 2,
            row: 2 * self.row + index / 2,
        })
    }
}

/// A map from tiles. A frame makes thousands of look-ups, which the default hasher would slow.
pub(super) type TileMap<T> = HashMap<Tile, T, BuildHasherDefault<TileHasher>>;

/// One multiplication for each field.
#[derive(Default)]
pub(super) struct TileHasher(u64);

impl Hasher for TileHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, field: u64) {
        self.0 = (self.0 ^ field).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
