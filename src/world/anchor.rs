//! Where the land of an ecotope's thumbnail lies when its legend entry does not say.

use super::{Edition, Point, World};
use crate::grid::Raster;

/// The unseen cells that are connected to `start`, which are then seen.
pub(super) fn patch_from(start: [usize; 2], unseen: &mut Raster<bool>) -> Vec<[usize; 2]> {
    let ([width, height], mut patch) = (unseen.size(), Vec::new());
    let mut open = Vec::from_iter(std::mem::take(&mut unseen[start]).then_some(start));
    while let Some([column, row]) = open.pop() {
        patch.push([column, row]);
        for next in [
            [column.wrapping_sub(1), row],
            [column + 1, row],
            [column, row.wrapping_sub(1)],
            [column, row + 1],
        ] {
            if next[0] < width && next[1] < height && std::mem::take(&mut unseen[next]) {
                open.push(next);
            }
        }
    }
    patch
}

/// The cells of the largest connected stretch of one paint.
pub(super) fn largest_cells(sketch: &Raster<u8>, legend_index: u8) -> Vec<[usize; 2]> {
    let mut unseen = sketch.map(|&index| index == legend_index);
    let [width, height] = unseen.size();
    let mut largest: Vec<[usize; 2]> = Vec::new();
    for start in 0..width * height {
        let patch = patch_from([start % width, start / width], &mut unseen);
        if patch.len() > largest.len() {
            largest = patch;
        }
    }
    largest
}

/// The centroid of that stretch, and the longer side of the box round it.
pub(crate) fn largest_patch(
    sketch: &Raster<u8>,
    size_m: [f64; 2],
    legend_index: u8,
) -> (Point, f64) {
    let largest = largest_cells(sketch, legend_index);
    let along = |axis: usize| largest.iter().map(move |cell| cell[axis]);
    let in_metres = |cells: f64, axis: usize| cells * size_m[axis] / sketch.size()[axis] as f64;
    let middle = [0, 1].map(|axis| {
        in_metres(along(axis).sum::<usize>() as f64 / largest.len() as f64 + 0.5, axis)
    });
    let [across_m, down_m] = [0, 1].map(|axis| {
        in_metres(
            (along(axis).max().unwrap_or(0) + 1 - along(axis).min().unwrap_or(0)) as f64,
            axis,
        )
    });
    (middle, across_m.max(down_m))
}

/// An anchor that a dab of paint seldom moves: the middle of the world, unless the
/// largest patch is small enough to be one landform. It is then that patch's middle, in steps of a sixteenth of a frame.
pub(crate) fn steady_anchor_m(
    sketch: &Raster<u8>,
    size_m: [f64; 2],
    legend_index: u8,
    frame_m: f64,
) -> Point {
    let ((middle, extent_m), step_m) =
        (largest_patch(sketch, size_m, legend_index), frame_m / 16.0);
    let steps = |axis: usize| {
        if extent_m > frame_m {
            0.0
        } else {
            ((middle[axis] - 0.5 * size_m[axis]) / step_m).round()
        }
    };
    [0, 1].map(|axis| (0.5 * size_m[axis] + steps(axis) * step_m).clamp(0.0, size_m[axis]))
}

impl World {
    /// Writes down where each painted ecotope is anchored now, and its scale, so that later paint cannot slide its land.
    pub(crate) fn pin_anchors(&mut self) {
        for (entry, index) in
            self.legend.iter_mut().zip(0..).filter(|(entry, _)| entry.anchor_m.is_none())
        {
            if self.sketch.cells().contains(&index) {
                if self.edition.fits_land_to_paint() {
                    entry.scale = Some(entry.scale_on(&self.sketch, self.size_m, index))
                        .filter(|&scale| scale < 1.0);
                }
                let frame_m = entry.scale.unwrap_or(1.0) * entry.ecotope.frame_m;
                entry.anchor_m = Some(match self.edition {
                    Edition::First => largest_patch(&self.sketch, self.size_m, index).0,
                    Edition::Second | Edition::Third => {
                        steady_anchor_m(&self.sketch, self.size_m, index, frame_m)
                    }
                });
            }
        }
    }
}
