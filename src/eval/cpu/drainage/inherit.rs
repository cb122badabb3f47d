//! Handing one level's results down to the next, whose cells are half as wide.

use glam::Vec4;

use crate::eval::kernel::math::{max, unit};
use crate::grid::Raster;
use crate::grid::sample::lerp;

/// The level above, at a patch's cells.
pub(super) struct Inherited {
    pub ground: Vec<f32>,
    pub rivers: Vec<f32>,
    pub flats: Vec<f32>,
}

impl Inherited {
    /// Reads the fields from `origin` on, half a cell at a step and moved by `bends`.
    pub(super) fn new(
        [ground, rivers, flats]: &[Raster; 3],
        origin: [f32; 2],
        bends: &[Raster; 2],
    ) -> Self {
        let ([width, height], stride) = (bends[0].size(), ground.width());
        let empty = || Vec::with_capacity(width * height);
        let mut read = Self { ground: empty(), rivers: empty(), flats: empty() };
        for row in 0..height {
            for (column, (east, south)) in
                bends[0].row(row).iter().zip(bends[1].row(row)).enumerate()
            {
                let (x, y) =
                    (origin[0] + 0.5 * column as f32 + east, origin[1] + 0.5 * row as f32 + south);
                let (across, down) = (x - x as i32 as f32, y - y as i32 as f32);
                let first = y as i32 as usize * stride + x as i32 as usize;
                let corners = |field: &Raster| {
                    let cells = &field.cells()[first..first + stride + 2];
                    Vec4::new(cells[0], cells[1], cells[stride], cells[stride + 1])
                };
                let weights = Vec4::new(1.0 - across, across, 1.0 - across, across)
                    * Vec4::new(1.0 - down, 1.0 - down, down, down);
                let sum = |terms: Vec4| (terms.x + terms.y) + (terms.z + terms.w);
                let (heights, shares) = (corners(ground), weights * corners(rivers));
                // Near a river its own heights count for more, or its banks would dam it.
                let (river, bed) = (sum(shares), sum(shares * heights) / max(sum(shares), 0.01));
                read.ground.push(lerp(sum(weights * heights), bed, 0.55 * unit(3.0 * river - 0.5)));
                read.rivers.push(river);
                read.flats.push(sum(weights * corners(flats)));
            }
        }
        read
    }
}
