//! The smooth surfaces that lie in a patch's valleys.

use crate::eval::kernel::dissection::Valleys;
use crate::eval::kernel::math::{max, min};
use crate::grid::Raster;
use crate::grid::flow::Flow;

/// How far a fan falls over one cell of level 0.
const FAN_SLOPE: f32 = 0.12;
/// A stream is in a valley where the ground strays this far from its mean.
const VALLEY_RELIEF: f32 = 0.023;
/// The catchment, in cells of level 0, that gives a fan its full thickness.
const FULL_FAN_AREA: f32 = 2.0;

/// The streams of a worn patch. `cells` of it make one of level 0, along a side.
pub(super) struct Network<'a> {
    pub flow: &'a Flow,
    pub areas: &'a [f32],
    pub rivers: &'a [f32],
    pub cells: f32,
}

impl Network<'_> {
    pub(super) fn floor(&self, ground: &Raster, valleys: Valleys) -> Raster {
        let mut levels = ground.clone();
        let heights = levels.cells_mut();
        for (node, receiver) in self.flow.upstream().filter(|&(node, _)| self.rivers[node] == 0.0) {
            heights[node] = heights[receiver];
        }
        let mut floor = levels.blurred(0.5 * self.cells);
        if let Valleys::Fans(thickness) = valleys {
            self.lay_fans(&mut floor, ground, thickness);
        }
        floor
    }

    /// Widens each river that hardly falls to two cells, or reading between the cells would dam it and flood the plain above.
    pub(super) fn clear_gorges(&self, ground: &Raster, shown: &mut Raster) {
        let (heights, width, shown) = (ground.cells(), ground.width(), shown.cells_mut());
        for (node, receiver) in self.flow.downstream().filter(|&(node, _)| self.rivers[node] > 0.0)
        {
            if (heights[node] - heights[receiver]) * self.cells < 0.01 {
                for near in [node, node + 1, node + width, node + width + 1] {
                    shown[near] = min(shown[near], heights[node]);
                }
            }
        }
    }

    /// A fan's head is where a stream leaves its valley.
    fn lay_fans(&self, floor: &mut Raster, ground: &Raster, thickness: f32) {
        let mut relief = ground.blurred(0.35 * self.cells);
        for (relief, height) in relief.cells_mut().iter_mut().zip(ground.cells()) {
            *relief = (*relief - height).abs();
        }
        let in_valley =
            relief.blurred(0.2 * self.cells).map(|&relief| relief > VALLEY_RELIEF).into_cells();
        for (head, receiver) in self.flow.downstream() {
            let size =
                min(self.areas[head] / (FULL_FAN_AREA * self.cells * self.cells), 1.0).sqrt();
            if in_valley[head] && !in_valley[receiver] && size > 0.55 {
                lay_cone(
                    floor,
                    head,
                    ground.cells()[head],
                    size * thickness,
                    FAN_SLOPE / self.cells,
                );
            }
        }
    }
}

/// Raises the floor to a cone whose tip is `rise` above `foot`. Far out it steepens, so that it ends on any slope.
fn lay_cone(floor: &mut Raster, node: usize, foot: f32, rise: f32, slope: f32) {
    let (middle, radius) = ([node % floor.width(), node / floor.width()], rise / slope);
    let reach = (3.0 * radius) as usize + 1;
    let [columns, rows] = [0, 1].map(|axis| {
        middle[axis].saturating_sub(reach)..(middle[axis] + reach + 1).min(floor.size()[axis])
    });
    for row in rows {
        for column in columns.clone() {
            let radii = ((column.abs_diff(middle[0]).pow(2) + row.abs_diff(middle[1]).pow(2))
                as f32)
                .sqrt()
                / radius;
            let beyond = max(radii - 1.4, 0.0);
            floor[[column, row]] =
                max(floor[[column, row]], foot + rise * (1.0 - radii - 1.5 * beyond * beyond));
        }
    }
}
