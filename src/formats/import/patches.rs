//! Connected patches of a raster's cells, which are given by their indices.

use crate::grid::Raster;

/// The cells beside one: west, east, north and south. `None` is beyond the edge.
pub(super) fn beside(cell: usize, [width, height]: [usize; 2]) -> [Option<usize>; 4] {
    let column = cell % width;
    [
        (column > 0).then(|| cell - 1),
        (column + 1 < width).then(|| cell + 1),
        cell.checked_sub(width),
        Some(cell + width).filter(|&next| next < width * height),
    ]
}

/// The cells that can be reached from the `starts` through those that `claim` takes. It must take none twice.
pub(super) fn flood(
    size: [usize; 2],
    starts: impl IntoIterator<Item = usize>,
    mut claim: impl FnMut(usize) -> bool,
) -> Vec<usize> {
    let mut patch: Vec<usize> = starts.into_iter().filter(|&cell| claim(cell)).collect();
    let mut done = 0;
    while let Some(&cell) = patch.get(done) {
        patch.extend(beside(cell, size).into_iter().flatten().filter(|&next| claim(next)));
        done += 1;
    }
    patch
}

/// Each patch of the cells that are set. It starts with the westernmost cell of its top row.
pub(super) fn of(mut members: Raster<bool>) -> impl Iterator<Item = Vec<usize>> {
    let size = members.size();
    let mut start = 0;
    std::iter::from_fn(move || {
        start += members.cells()[start..].iter().position(|&is_member| is_member)?;
        Some(flood(size, [start], |cell| std::mem::take(&mut members.cells_mut()[cell])))
    })
}

/// What lies beside each cell of a patch, its own cells included.
pub(super) fn around(patch: &[usize], size: [usize; 2]) -> impl Iterator<Item = Option<usize>> {
    patch.iter().flat_map(move |&cell| beside(cell, size))
}

/// The heights of the same places, with NaN beyond the edge.
pub(super) fn heights_around(patch: &[usize], cells: &Raster) -> impl Iterator<Item = f32> {
    around(patch, cells.size()).map(|next| next.map_or(f32::NAN, |cell| cells.cells()[cell]))
}
