//! The heights of an import's grid at full detail, a band at a time, for a survey too large to hold.
//!
//! What needs the whole map (the unit, the waters, the surface over a large void) was settled on its
//! overview. Each cell then depends only on those near it, so bands join without seams.

use super::blocks::{self, CHUNK_CELLS};
use super::elevation::{Elevation, Label, MIN_DEPTH_M};
use super::{terraces, voids};
use crate::Result;
use crate::formats::read::{Part, Source};
use crate::grid::Raster;

pub(super) struct Detail<'a> {
    pub source: &'a Source,
    pub overview: &'a Elevation,
    /// From corner to corner of the grid.
    pub posts: [usize; 2],
}

impl Detail<'_> {
    /// The heights at some of the posts.
    pub(super) fn heights(&self, posts: Part) -> Result<Raster> {
        const NARROWEST: usize = 64;
        let warp = &self.overview.warp;
        let margin =
            voids::SMOOTHING_PASSES + self.overview.terrace_m.map_or(0, |_| terraces::REACH_CELLS);
        let part = warp
            .part_under(self.posts, posts, margin, self.source.size)
            .unwrap_or(Part::whole([1, 1]));
        // A band that lies askew in the source reaches many of its rows.
        if part.size[0] * part.size[1] > 2 * CHUNK_CELLS && posts.size[0] > NARROWEST {
            let (mut heights, half) = (Raster::filled(posts.size, 0.0), posts.size[0] / 2);
            for (left, width) in [(0, half), (half, posts.size[0] - half)] {
                let side = Part {
                    first: [posts.first[0] + left, posts.first[1]],
                    size: [width, posts.size[1]],
                };
                heights.paste([left, 0], &self.heights(side)?);
            }
            return Ok(heights);
        }
        let cells = self.cells(part)?;
        Ok(warp.fill_part(self.posts, posts, |cell| {
            const ROUNDING: f64 = 1e-6;
            let [x, y] = [0, 1].map(|axis| cell[axis] - part.first[axis] as f64);
            let [column, row] = [x, y].map(|at| (at + 0.5) as isize);
            let is_on_cell = (x - column as f64).abs() + (y - row as f64).abs() < ROUNDING;
            if is_on_cell { cells.clamped(column, row) } else { cells.bicubic(x, y) }
        }))
    }

    fn cells(&self, part: Part) -> Result<Raster> {
        let mut cells = blocks::read(self.source, part)?;
        self.overview.metres.apply(&mut cells);
        let width = part.size[0];
        let block = |cell: usize| {
            self.overview.block_of(
                [part.first[0] + cell % width, part.first[1] + cell / width]
                    .map(|index| index as f64),
            )
        };
        let coarse_m = |cell: usize| {
            let [x, y] = block(cell);
            self.overview.heights_m.bicubic(x, y)
        };
        let beds = self.beds(&cells, block, coarse_m);
        beds.iter().for_each(|&(cell, [surface_m, _])| cells.cells_mut()[cell] = surface_m);
        voids::fill_from(&mut cells, coarse_m);
        if let Some(terrace_m) = self.overview.terrace_m {
            let guide =
                Raster::par_from_fn(part.size, |column, row| coarse_m(row * width + column));
            cells = terraces::smoothed(&cells, terrace_m, Some(guide));
        }
        beds.iter().for_each(|&(cell, [_, bed_m])| cells.cells_mut()[cell] = bed_m);
        Ok(cells)
    }

    /// The cells that are the surface of a water that the overview has close by, with that surface and their beds.
    fn beds(
        &self,
        cells: &Raster,
        block: impl Fn(usize) -> [f64; 2],
        coarse_m: impl Fn(usize) -> f32,
    ) -> Vec<(usize, [f32; 2])> {
        let overview = self.overview;
        let bed = |(cell, &height_m): (usize, &f32)| {
            if height_m != 0.0 && !height_m.is_nan() && !overview.lake_levels_m.contains(&height_m)
            {
                return None;
            }
            let [column, row] = block(cell).map(|at| at.round() as isize);
            let mut near =
                (0..9).map(|tap| overview.labels.clamped(column + tap % 3 - 1, row + tap / 3 - 1));
            let [surface_m, depth_m] = near.find_map(|label| {
                overview.water_m(label).filter(|water| {
                    water[0] == height_m || (label == Label::Sea && height_m.is_nan())
                })
            })?;
            Some((
                cell,
                [
                    surface_m,
                    coarse_m(cell).clamp(surface_m - depth_m, surface_m - MIN_DEPTH_M.min(depth_m)),
                ],
            ))
        };
        cells.cells().iter().enumerate().filter_map(bed).collect()
    }
}
