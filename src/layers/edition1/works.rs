//! Drawn rivers and lakes. They are laid out before erosion, so that the land's valleys grow toward them.

use rayon::prelude::*;

use super::layout::Layout;
use super::stroke::spline;
use crate::grid::drainage::mark_edge;
use crate::grid::noise::Wobble;
use crate::grid::plane::line::length;
use crate::grid::plane::{Nearest, distance, polygon, vectors};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::Sheet;
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::EarthInputs;
use crate::layers::finding::Finding;
use crate::layers::water::{Basin, RiverCourse};
use crate::world::Lake;
use crate::{Progress, Result};

/// From the flood plain down to the highest water.
pub(super) const FREEBOARD_M: f32 = 0.9;

/// The drawn water of a world, with its levels settled.
#[derive(Default)]
pub(crate) struct DrawnWaters {
    pub(super) rivers: Vec<RiverCourse>,
    pub(super) lakes: Vec<Basin>,
    pub(super) findings: Vec<Finding>,
    /// For each river, how level the land is at each station, and how far its valley reaches.
    pub(super) valleys: Vec<(Vec<f64>, f64)>,
}

impl DrawnWaters {
    pub(crate) fn plan(world: &EarthInputs, ground_m: &Sheet, progress: &Progress) -> Result<Self> {
        let key = Key::new(world.seed).named("water");
        let mut layout = Layout::new(ground_m, world.size_m);
        for lake in &world.lakes {
            progress.check()?;
            match drawn_basin(lake, ground_m, world.size_m, key.named("lake").with(lake.id.into()))
            {
                Ok(basin) => layout.works.lakes.push(basin),
                Err(why) => layout.works.findings.push(Finding::not_honoured(
                    lake.outline[0],
                    format!("lake {} is left out: {why}", lake.id),
                )),
            }
        }
        for river in &world.rivers {
            progress.check()?;
            let before = layout.works.rivers.len();
            layout.add(river, key.named("river").with(river.id.into()));
            if layout.works.rivers.len() == before {
                let why = "too little of its line lies on dry land inside the world. Draw it longer, or move it";
                layout.works.findings.push(Finding::not_honoured(
                    river.points[0],
                    format!("river {} is left out: {why}", river.id),
                ));
            }
        }
        layout.settle();
        let forks = super::forks::findings(&world.rivers, &layout.works.rivers);
        layout.works.findings.extend(forks);
        Ok(layout.works)
    }

    /// Opens valleys and basins in a planning grid, and returns the cells where water leaves it.
    pub(crate) fn shape(&self, ground_m: &mut Sheet) -> Raster<bool> {
        const BANDS: usize = 4;
        let lattice = ground_m.lattice();
        let mut outlets = Raster::filled(lattice.size(), false);
        let (width, rows) = (lattice.size()[0], lattice.size()[1].div_ceil(BANDS));
        let bands = ground_m.cells.cells_mut().par_chunks_mut(width * rows);
        bands.zip(outlets.cells_mut().par_chunks_mut(width * rows)).enumerate().for_each(
            |(band, (heights, wet))| {
                self.shape_band(
                    &lattice.crop([0, (band * rows) as i64], [width, heights.len() / width]),
                    heights,
                    wet,
                );
            },
        );
        mark_edge(&mut outlets);
        outlets
    }

    fn shape_band(&self, lattice: &Window, heights: &mut [f32], wet: &mut [bool]) {
        let mut nearest = Nearest::new(lattice);
        for (river, (flatness, reach_m)) in self.rivers.iter().zip(&self.valleys) {
            let (points, last) = (&river.points, river.points.len() - 1);
            let stride = ((reach_m / 14.0 / distance(points[0].at, points[1].at).max(1.0))
                as usize)
                .clamp(1, 8);
            for from in (0..last).step_by(stride) {
                nearest.offer(
                    from,
                    [points[from].at, points[(from + stride).min(last)].at],
                    *reach_m,
                );
            }
            nearest.drain(|cell, distance_m, from, share| {
                let (point, height_m) = (&points[from], heights[cell]);
                let level_m = lerp(point.high_m, points[(from + stride).min(last)].high_m, share);
                let plain_m = level_m + FREEBOARD_M.min(0.3 + level_m);
                let out_m =
                    (distance_m - point.width_m * (0.7 + 1.6 * flatness[from] as f32)).max(0.0);
                let wall_m = if out_m < 90.0 { out_m * out_m / 300.0 } else { 0.6 * out_m - 27.0 };
                let lowest_m =
                    if height_m < 0.0 || wet[cell] { height_m } else { plain_m - 0.2 * out_m };
                let shaped_m = height_m.max(lowest_m).min(plain_m + 0.006 * distance_m + wall_m);
                heights[cell] =
                    lerp(shaped_m, height_m, smoothstep(0.55, 1.0, distance_m / *reach_m as f32));
                wet[cell] |=
                    distance_m < (0.5 * point.width_m).max(0.75 * lattice.spacing() as f32);
            });
        }
        for lake in &self.lakes {
            lake.around(lattice, |cell, inside_m| {
                if inside_m > 0.0 || !wet[cell] {
                    // The bed is left to the stamp: here the lake's surface is the level that streams cut down to.
                    heights[cell] = lake.shaped(heights[cell], inside_m.min(0.0), true);
                }
                wet[cell] |= inside_m > 0.0;
            });
        }
        wet.iter_mut().zip(heights).for_each(|(wet, height_m)| *wet |= *height_m < 0.0);
    }
}

fn drawn_basin(
    lake: &Lake,
    ground_m: &Sheet,
    size_m: [f64; 2],
    key: Key,
) -> Result<Basin, &'static str> {
    const SHORE_POINTS: f64 = 320.0;
    if let Some(level_m) = lake.level_m {
        return Basin::measured(lake, level_m, ground_m);
    }
    let girth_m = length(&lake.outline);
    let area_m2 = polygon::area(&vectors(&lake.outline)).abs();
    let smooth = spline(&lake.outline, true, (girth_m / SHORE_POINTS).max(0.1));
    let breadth_m = (4.0 * area_m2 / girth_m.max(1.0)).max(0.05 * girth_m);
    let mut shore = Wobble::new(key).roughened(&smooth, (0.1 * breadth_m).max(0.01));
    shore.iter_mut().for_each(|at| {
        *at = [0, 1].map(|axis| at[axis].clamp(-0.02 * size_m[axis], 1.02 * size_m[axis]))
    });
    Basin::within(shore, (0.6 * breadth_m).clamp(25.0, 400.0), lake, ground_m)
}
