//! Where each sample of a world's grid falls in a raster of another projection.

use rayon::prelude::*;

use super::post_grid::Locator;
use crate::formats::read::Part;
use crate::grid::Raster;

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
        bounding_part(self.knots.cells().iter().copied(), 0, size)
    }

    /// The same for some of the `samples` that span the world, with `margin` more cells all round.
    pub(super) fn part_under(
        &self,
        samples: [usize; 2],
        some: Part,
        margin: usize,
        size: [usize; 2],
    ) -> Option<Part> {
        let [last_column, last_row] = [0, 1].map(|axis| some.span(axis).end - 1);
        let across = some.span(0).flat_map(|column| [[column, some.first[1]], [column, last_row]]);
        let down = some.span(1).flat_map(|row| [[some.first[0], row], [last_column, row]]);
        bounding_part(across.chain(down).map(|sample| self.cell(samples, sample)), margin, size)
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
        self.fill_part(size, Part::whole(size), |cell| {
            sample([0, 1].map(|axis| cell[axis] - part.first[axis] as f64))
        })
    }

    /// Some of the `samples` that span the world. `sample` is given each place in the cells of the whole raster.
    pub(super) fn fill_part<T: Send + Clone + Default>(
        &self,
        samples: [usize; 2],
        some: Part,
        sample: impl Fn([f64; 2]) -> T + Sync,
    ) -> Raster<T> {
        let columns: Vec<(usize, f64)> =
            some.span(0).map(|column| knot_before(column, samples[0])).collect();
        let mut raster = Raster::filled(some.size, T::default());
        raster.par_rows_mut().enumerate().for_each(|(row, out)| {
            let (top, down) = knot_before(some.first[1] + row, samples[1]);
            let line: [[f64; 2]; KNOTS] = std::array::from_fn(|knot| {
                mix(self.knots[[knot, top]], self.knots[[knot, top + 1]], down)
            });
            for (out, &(left, across)) in out.iter_mut().zip(&columns) {
                *out = sample(mix(line[left], line[left + 1], across));
            }
        });
        raster
    }

    fn cell(&self, samples: [usize; 2], sample: [usize; 2]) -> [f64; 2] {
        let [(left, across), (top, down)] =
            [0, 1].map(|axis| knot_before(sample[axis], samples[axis]));
        let side = |knot: usize| mix(self.knots[[knot, top]], self.knots[[knot, top + 1]], down);
        mix(side(left), side(left + 1), across)
    }
}

/// The knot at or before one of `count` samples, and the share of the way on to the next.
fn knot_before(sample: usize, count: usize) -> (usize, f64) {
    let at = (sample * (KNOTS - 1)) as f64 / (count - 1) as f64;
    let knot = (at as usize).min(KNOTS - 2);
    (knot, at - knot as f64)
}

#[inline]
fn mix(a: [f64; 2], b: [f64; 2], share: f64) -> [f64; 2] {
    [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share]
}

/// The cells of a raster of `size` around these places.
fn bounding_part(
    cells: impl Iterator<Item = [f64; 2]>,
    margin: usize,
    size: [usize; 2],
) -> Option<Part> {
    let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
    for cell in cells {
        (low, high) = (
            [0, 1].map(|axis| low[axis].min(cell[axis])),
            [0, 1].map(|axis| high[axis].max(cell[axis])),
        );
    }
    let margin = MARGIN_CELLS + margin as f64;
    let first = low.map(|cell| (cell - margin) as usize);
    let end = [0, 1].map(|axis| ((high[axis] + margin + 1.0) as usize).min(size[axis]));
    (first[0] < end[0] && first[1] < end[1])
        .then(|| Part { first, size: [end[0] - first[0], end[1] - first[1]] })
}

/// The cell at a place, unless the place is outside the raster.
pub(super) fn nearest<T: Copy>(raster: &Raster<T>, cell: [f64; 2]) -> Option<T> {
    let is_inside =
        (0..2).all(|axis| (-0.5..raster.size()[axis] as f64 - 0.5).contains(&cell[axis]));
    is_inside.then(|| raster.clamped((cell[0] + 0.5) as isize, (cell[1] + 0.5) as isize))
}
