//! Simplifies a height field to a right-triangulated irregular network, after Evans, Kirkpatrick and Townsend.
//!
//! Each sample is the middle of the long side of two triangles. Its error is how far it lies from
//! that side, plus the largest error below it, which bounds how far those triangles stray anywhere.

use crate::grid::Raster;

type Cell = [usize; 2];

/// A field ready to be triangulated at any tolerance.
pub(super) struct Network {
    /// On a square of 2^n + 1 that covers the field.
    errors: Raster,
    /// The field's last column and row.
    last: Cell,
}

/// Triangles that face up, over the samples that they use.
#[derive(Default)]
pub(super) struct Triangles {
    pub samples: Vec<Cell>,
    pub indices: Vec<u32>,
}

impl Triangles {
    /// The height of the triangles over each sample of the field that they were made from.
    pub(super) fn heights(&self, field: &Raster) -> Raster {
        let mut heights = field.clone();
        for corners in self.indices.as_chunks::<3>().0 {
            let [a, b, c] = corners.map(|index| self.samples[index as usize]);
            let span =
                |axis: usize| a[axis].min(b[axis]).min(c[axis])..=a[axis].max(b[axis]).max(c[axis]);
            let area = twice_area(a, b, c);
            for cell in span(1).flat_map(|y| span(0).map(move |x| [x, y])) {
                let shares =
                    [twice_area(cell, b, c), twice_area(a, cell, c), twice_area(a, b, cell)];
                if shares.iter().all(|&share| share >= 0.0) {
                    heights[cell] =
                        (shares[0] * field[a] + shares[1] * field[b] + shares[2] * field[c]) / area;
                }
            }
        }
        heights
    }
}

/// Positive if the triangle faces up.
fn twice_area(a: Cell, b: Cell, c: Cell) -> f32 {
    let [a, b, c] = [a, b, c].map(|cell| cell.map(|index| index as f32));
    (b[1] - a[1]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[1] - a[1])
}

impl Network {
    /// `floors` gives samples a least error, to keep them. The border is always kept whole, so that
    /// neighbours meet without cracks at any two tolerances. NaN marks where there is no surface.
    pub(super) fn new(field: &Raster, floors: impl IntoIterator<Item = (Cell, f32)>) -> Self {
        let last = field.size().map(|side| side - 1);
        let cells = last[0].max(last[1]).next_power_of_two();
        let on_border = |x: usize, y: usize| {
            x <= last[0] && y <= last[1] && (x == 0 || y == 0 || x == last[0] || y == last[1])
        };
        let mut errors =
            Raster::from_fn(
                [cells + 1; 2],
                |x, y| if on_border(x, y) { f32::INFINITY } else { 0.0 },
            );
        floors.into_iter().for_each(|(cell, floor)| errors[cell] = errors[cell].max(floor));

        let mut measure = |[x, y]: Cell, [dx, dy]: [isize; 2], children: [[isize; 2]; 4]| {
            let at = |dx: isize, dy: isize| field.clamped(x as isize + dx, y as isize + dy);
            let offset = (at(0, 0) - (at(dx, dy) + at(-dx, -dy)) / 2.0).abs();
            let diamond = [at(0, 0), at(dx, dy), at(-dx, -dy), at(dy, -dx), at(-dy, dx)];
            let own = match diamond.iter().filter(|height| height.is_nan()).count() {
                0 => offset,
                5 => 0.0,
                _ => f32::INFINITY,
            };
            let child = |[dx, dy]: [isize; 2]| {
                let cell = [x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)];
                if cell != [x, y] && cell[0] <= cells && cell[1] <= cells {
                    errors[cell]
                } else {
                    0.0
                }
            };
            let below = children.map(child).into_iter().fold(0.0, f32::max);
            errors[[x, y]] = errors[[x, y]].max(own + below);
        };
        for step in (0..cells.ilog2()).map(|level| 1usize << level) {
            let (full, half) = (step as isize, step as isize / 2);
            for y in (0..=cells).step_by(step) {
                let is_odd_row = y & step != 0;
                for x in (if is_odd_row { 0 } else { step }..=cells).step_by(2 * step) {
                    let side = if is_odd_row { [0, full] } else { [full, 0] };
                    measure(
                        [x, y],
                        side,
                        [[half, half], [half, -half], [-half, half], [-half, -half]],
                    );
                }
            }
            for y in (step..cells).step_by(2 * step) {
                for x in (step..cells).step_by(2 * step) {
                    // Diagonals point at the middle of the square above.
                    let diagonal =
                        if (x ^ y) & (2 * step) == 0 { [full, full] } else { [full, -full] };
                    measure([x, y], diagonal, [[full, 0], [-full, 0], [0, full], [0, -full]]);
                }
            }
        }
        Self { errors, last }
    }

    /// The fewest triangles that are known to stay within `tolerance` of every sample of `field`.
    pub(super) fn triangles(&self, field: &Raster, tolerance: f32) -> Triangles {
        const UNUSED: u32 = u32::MAX;
        let end = self.errors.width() - 1;
        let mut numbers = Raster::filled(field.size(), UNUSED);
        let mut triangles = Triangles::default();
        // The long side runs from the first corner to the second.
        let mut pending = vec![[[0, 0], [end, end], [end, 0]], [[end, end], [0, 0], [0, end]]];
        while let Some(corners @ [a, b, c]) = pending.pop() {
            if (0..2).any(|axis| corners.iter().all(|corner| corner[axis] >= self.last[axis])) {
                continue;
            }
            let middle = [0, 1].map(|axis| (a[axis] + b[axis]) / 2);
            if a[0].abs_diff(c[0]) + a[1].abs_diff(c[1]) > 1 && self.errors[middle] > tolerance {
                pending.extend([[c, a, middle], [b, c, middle]]);
            } else if corners.iter().all(|&corner| !field[corner].is_nan()) {
                for corner in corners {
                    if numbers[corner] == UNUSED {
                        numbers[corner] = triangles.samples.len() as u32;
                        triangles.samples.push(corner);
                    }
                    triangles.indices.push(numbers[corner]);
                }
            }
        }
        triangles
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::grid::Key;

    #[test]
    fn any_rectangle_is_covered_once_without_cracks_and_within_the_tolerance() {
        const TOLERANCE: f32 = 0.4;
        for size in [[65, 65], [2, 2], [3, 2], [50, 23], [34, 64], [2, 41]] {
            let field = Raster::from_fn(size, |x, y| {
                9.0 * (x as f32 / 19.0).sin()
                    + (y as f32 / 7.0).cos()
                    + 0.1 * Key::new(1).at(x as i64, y as i64).unit() as f32
            });
            let mesh = Network::new(&field, []).triangles(&field, TOLERANCE);
            let (mut area, mut sides) = (0.0, BTreeSet::new());
            for corners in mesh.indices.as_chunks::<3>().0 {
                let [a, b, c] = corners.map(|index| mesh.samples[index as usize]);
                assert!(twice_area(a, b, c) > 0.0, "a triangle faces down");
                area += twice_area(a, b, c) / 2.0;
                sides.extend([(a, b), (b, c), (c, a)]);
                for cell in (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| [x, y])) {
                    let shares =
                        [twice_area(cell, b, c), twice_area(a, cell, c), twice_area(a, b, cell)]
                            .map(|part| part / twice_area(a, b, c));
                    let height = shares[0] * field[a] + shares[1] * field[b] + shares[2] * field[c];
                    assert!(
                        shares.iter().any(|&share| share < 0.0)
                            || (height - field[cell]).abs() <= TOLERANCE + 1e-4
                    );
                }
            }
            assert_eq!(area as usize, (size[0] - 1) * (size[1] - 1));
            let on_border = |a: Cell, b: Cell| {
                (0..2).any(|axis| a[axis] == b[axis] && (a[axis] == 0 || a[axis] == size[axis] - 1))
            };
            assert!(
                sides.iter().all(|&(a, b)| sides.contains(&(b, a)) || on_border(a, b)),
                "{size:?} has a crack"
            );
            assert!(
                size != [65, 65] || mesh.samples.len() < 65 * 65 / 3,
                "{} samples were kept",
                mesh.samples.len()
            );
        }
    }
}
