//! Where each sample of a world's grid falls in a raster of another projection.

use super::site::Locator;
use crate::formats::read::Part;
use crate::grid::Raster;
use crate::grid::sample::split;

/// Projecting is slow, so it is done this often along a side and interpolated. Over 500 km that errs by a metre.
const KNOTS: usize = 129;
/// Cells beyond those asked for that interpolation reaches.
const MARGIN_CELLS: f64 = 3.0;

pub(super) struct Warp {
    knots: Raster<[f64; 2]>,
}

impl Warp {
    pub(super) fn new(size_m: [f64; 2], locate: &Locator) -> Self {
        let at = |axis: usize, knot: usize| size_m[axis] * knot as f64 / (KNOTS - 1) as f64;
        Self {
            knots: Raster::par_from_fn([KNOTS; 2], |column, row| {
                locate([at(0, column), at(1, row)])
            }),
        }
    }

    /// The part of a raster of `size` that the world needs, if they meet.
    pub(super) fn part(&self, size: [usize; 2]) -> Option<Part> {
        bounding_part(self.knots.cells().iter().copied(), size)
    }

    /// How many of the raster's cells the world spans, from west to east and from north to south.
    pub(super) fn cells_spanned(&self) -> [f64; 2] {
        let (middle, last) = (KNOTS / 2, KNOTS - 1);
        [([0, middle], [last, middle]), ([middle, 0], [middle, last])].map(|(from, to)| {
            let (from, to) = (self.knots[from], self.knots[to]);
            (to[0] - from[0]).hypot(to[1] - from[1])
        })
    }

    /// A raster from corner to corner of the world. `sample` is given each place in the cells of `part`.
    pub(super) fn fill<T: Send + Clone + Default>(
        &self,
        size: [usize; 2],
        part: Part,
        sample: impl Fn([f64; 2]) -> T + Sync,
    ) -> Raster<T> {
        Raster::par_from_fn(size, |column, row| {
            let [x, y] = [(column, 0), (row, 1)]
                .map(|(index, axis)| (index * (KNOTS - 1)) as f64 / (size[axis] - 1) as f64);
            let [left, top] = [x, y].map(|knot| (split(knot).0 as usize).min(KNOTS - 2));
            let mix = |a: [f64; 2], b: [f64; 2], share: f64| {
                [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * share)
            };
            let line = |row: usize| {
                mix(self.knots[[left, row]], self.knots[[left + 1, row]], x - left as f64)
            };
            let cell = mix(line(top), line(top + 1), y - top as f64);
            sample([0, 1].map(|axis| cell[axis] - part.first[axis] as f64))
        })
    }
}

/// The cells of a raster of `size` around these places.
pub(super) fn bounding_part(
    cells: impl Iterator<Item = [f64; 2]>,
    size: [usize; 2],
) -> Option<Part> {
    let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
    for cell in cells {
        (low, high) = (
            [0, 1].map(|axis| low[axis].min(cell[axis])),
            [0, 1].map(|axis| high[axis].max(cell[axis])),
        );
    }
    let first = low.map(|cell| (cell - MARGIN_CELLS) as usize);
    let end = [0, 1].map(|axis| ((high[axis] + MARGIN_CELLS + 1.0) as usize).min(size[axis]));
    (first[0] < end[0] && first[1] < end[1])
        .then(|| Part { first, size: [end[0] - first[0], end[1] - first[1]] })
}

/// The cell at a place, unless the place is outside the raster.
pub(super) fn nearest<T: Copy>(raster: &Raster<T>, cell: [f64; 2]) -> Option<T> {
    let is_inside =
        (0..2).all(|axis| (-0.5..raster.size()[axis] as f64 - 0.5).contains(&cell[axis]));
    is_inside.then(|| raster.clamped((cell[0] + 0.5) as isize, (cell[1] + 0.5) as isize))
}
