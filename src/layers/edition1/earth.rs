//! The earth layer: the painted sketch, lifted into ridges and worn into valleys.

use std::any::Any;
use std::sync::Arc;

use super::ecomap::Ecomap;
use super::relief::Relief;
use super::ridge::Uplift;
use super::weather::{Level, Weather};
use super::works::DrawnWaters;
use crate::eval::Evaluator;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{Sheet, add_product, beyond, combine, lattice, tiled_finely};
use crate::grid::slope::{rise, steepness};
use crate::grid::{Key, Raster, Window};
use crate::layers::drainage::Drainage;
use crate::layers::earth::{Covers, Earth, EarthInputs};
use crate::layers::methods::EarthMethod;
use crate::layers::stage::Quality;
use crate::world::Point;
use crate::{Progress, Result};

/// Cells along the longer side of the first planning grid, which is a draft's only one.
pub(super) const COARSEST_CELLS: usize = 128;

/// Cells along the longer side of a world's finest planning grid.
pub(super) fn planning_cells(size_m: [f64; 2], quality: Quality) -> usize {
    match (quality, size_m[0].max(size_m[1])) {
        (Quality::Draft, _) => COARSEST_CELLS,
        (_, ..1200.0) => 256,
        (_, ..3000.0) => 512,
        (_, ..20_000.0) => 1024,
        _ => 2048,
    }
}

/// The eroded land, with the valleys of drawn rivers and the basins of drawn lakes.
pub(super) struct ErodedGrid {
    relief: Relief,
    size_m: [f64; 2],
    uplift: Arc<Uplift>,
    /// On the planning grid.
    pub heights_m: Sheet,
    /// What erosion added, or took away if negative.
    pub change_m: Sheet,
    /// How much fine detail shows: little on silt and near the sea, all of it on bare slopes.
    bareness: Sheet,
    pub quality: Quality,
}

/// Erodes the whole world on ever finer grids.
pub(super) struct Multigrid;

impl EarthMethod for Multigrid {
    fn spares_towns(&self) -> bool {
        false
    }

    fn plan(
        &self,
        world: &EarthInputs,
        earlier: Option<&dyn Earth>,
        evaluator: &Evaluator,
        progress: &Progress,
    ) -> Result<(Arc<dyn Earth>, Drainage)> {
        let earlier = earlier.and_then(|old| (old as &dyn Any).downcast_ref::<ErodedGrid>());
        progress.begin("Raising the land")?;
        let (quality, finest) = (world.quality, planning_cells(world.size_m, world.quality));
        let sketch_cells = world.sketch.width().max(world.sketch.height());
        let ecomap_cells = sketch_cells
            .next_power_of_two()
            .clamp(256, if world.legend.len() > 32 { 512 } else { 1024 })
            .min(finest);
        let key = Key::new(world.seed).named("earth");
        let (relief, uplift) = rayon::join(
            || {
                Relief::new(
                    world,
                    Ecomap::new(
                        world,
                        ecomap_cells,
                        evaluator,
                        earlier.map(|old| &old.relief.ecomap),
                    ),
                )
            },
            || {
                Uplift::new(
                    &world.ridges,
                    lattice(world.size_m, finest.min(256)),
                    key,
                    earlier.map(|earth| &earth.uplift),
                )
            },
        );
        let uplift_m = &uplift.lift_m;
        let raw_on = |cells: usize| {
            let lattice = lattice(world.size_m, cells);
            let heights = tiled_finely(&lattice, |tile, _| {
                let mut heights = relief.heights(tile);
                combine(&mut heights, &uplift_m.cubic(tile), |height, lift| height + lift.max(0.0));
                heights
            });
            Sheet::new(&lattice, heights)
        };

        // Real land is eroded already, so it is planned on the finest grid alone.
        let mut cells = if relief.is_surveyed() { finest } else { COARSEST_CELLS };
        let mut raw_m = raw_on(cells);
        let works = DrawnWaters::plan(world, &raw_m, progress)?;
        let mut outlets = works.shape(&mut raw_m);
        let mut stage = Level { heights_m: raw_m.cells.clone(), raw_m };
        let mut hollows = Vec::new();
        if !relief.is_surveyed() {
            progress.begin("Eroding")?;
            let mut weather = Weather::new(&relief.ecomap, &stage.raw_m, uplift_m);
            hollows = weather.lasting_hollows(world, &relief.ecomap, &stage.raw_m, &outlets);
            loop {
                hollows.iter().for_each(|hollow| {
                    outlets.cells_mut()[stage.raw_m.cell_at(hollow.bottom)] = true
                });
                weather.erode(&mut stage, &outlets, [cells, finest], progress)?;
                progress.report(cells as f32 / finest as f32)?;
                if cells == finest {
                    relief.ecomap.inland.iter().for_each(|inland| stage.drown_valleys(inland));
                    break;
                }
                cells *= 2;
                let mut raw_m = raw_on(cells);
                outlets = works.shape(&mut raw_m);
                stage = stage.refined(raw_m, &outlets, key.with(cells as u64));
            }
        }
        let Level { raw_m: mut change_m, heights_m } = stage;
        combine(&mut change_m.cells, &heights_m, |raw, height| height - raw);
        let heights_m = Sheet::new(&change_m.lattice(), heights_m);
        let DrawnWaters { rivers, lakes, findings, .. } = works;
        let earth = ErodedGrid {
            bareness: bareness(&heights_m, &change_m),
            relief,
            size_m: world.size_m,
            uplift,
            heights_m,
            change_m,
            quality,
        };
        Ok((Arc::new(earth), Drainage { rivers, lakes, hollows, findings, ..Drainage::default() }))
    }
}

impl ErodedGrid {
    /// The bare programmes where a window reaches past the world's edge, which is often only in a thin halo.
    fn far_heights(&self, window: &Window) -> Raster {
        let [width, height] = window.size();
        // A sample right on the edge may round to either side, so it is not counted as within.
        let [columns, rows] =
            [0, 1].map(|axis| window.indices_between(axis, 1e-3, self.size_m[axis] - 1e-3));
        let mut far = Raster::filled(window.size(), 0.0);
        for (columns, rows) in [
            (0..width, 0..rows.start),
            (0..width, rows.end..height),
            (0..columns.start, rows.clone()),
            (columns.end..width, rows.clone()),
        ] {
            if !columns.is_empty() && !rows.is_empty() {
                let part = window
                    .crop([columns.start as i64, rows.start as i64], [columns.len(), rows.len()]);
                far.paste([columns.start, rows.start], &self.relief.heights(&part));
            }
        }
        far
    }
}

impl Earth for ErodedGrid {
    fn planning_m(&self) -> &Sheet {
        &self.heights_m
    }

    /// The planning grid with the detail that it cannot hold. Past the edge it gives way to the bare programmes.
    fn heights(&self, window: &Window) -> Raster {
        let beyond = beyond(self.size_m, window);
        if beyond.as_ref().is_some_and(|beyond| beyond.cells().iter().all(|&share| share == 1.0)) {
            return self.relief.heights(window);
        }
        let cell_m = self.heights_m.cell_m;
        let mut heights = self.heights_m.cubic(window);
        if let Some(beyond) = &beyond {
            // The grid is mirrored past the edge; turning it over at first keeps the slope, and leaves no crease.
            let edge = self.heights_m.cubic_within(window);
            for ((height, &edge), &share) in
                heights.cells_mut().iter_mut().zip(edge.cells()).zip(beyond.cells())
            {
                let turned = *height
                    + f32::from(share > 0.0)
                        * 2.0
                        * (edge - *height)
                        * (1.0 - 6.0 * share).max(0.0).powi(2);
                *height = if edge < 0.0 && share > 0.0 { turned.min(0.5 * edge) } else { turned };
            }
        }
        if let Some(missed) = self.relief.between_cells(cell_m, window) {
            combine(&mut heights, &missed, |height, missed| height + missed);
        }
        // A draft's first, small picture does without detail, to keep up with the brush.
        if window.spacing() < cell_m * if self.quality == Quality::Draft { 0.45 } else { 1.0 } {
            add_product(
                &mut heights,
                &self.relief.detail(cell_m, window),
                &self.bareness.linear(window),
            );
        }
        if let Some(beyond) = beyond {
            let far = self.far_heights(window);
            for ((height, &far), &share) in
                heights.cells_mut().iter_mut().zip(far.cells()).zip(beyond.cells())
            {
                *height = if share == 1.0 { far } else { lerp(*height, far, share) };
            }
        }
        heights
    }

    fn height_at(&self, at: Point) -> f32 {
        self.heights_m.cubic_at(at)
    }

    fn envelope_m(&self) -> [Raster; 2] {
        super::envelope::around(&self.heights_m, &self.change_m, &self.relief)
    }

    fn wear_m(&self, window: &Window) -> Raster {
        self.change_m.linear(window).map(|change_m| (-change_m).max(0.0))
    }

    fn deposit_m(&self, window: &Window) -> Raster {
        self.change_m.linear(window).map(|change_m| change_m.max(0.0))
    }

    fn flow(&self, window: &Window, discharge_m2: &Sheet) -> Raster {
        let cell_m2 = (discharge_m2.cell_m * discharge_m2.cell_m) as f32;
        let decades = libm::log10f(1.0 + discharge_m2.cells.cells().len() as f32 / 8.0);
        discharge_m2
            .linear(window)
            .map(|passing_m2| (libm::log10f(1.0 + passing_m2 / cell_m2) / decades).min(1.0))
    }

    fn covers(&self) -> &Covers {
        &self.relief.ecomap.covers
    }
}

fn bareness(heights_m: &Sheet, change_m: &Sheet) -> Sheet {
    let lattice = heights_m.lattice();
    let cells = Raster::par_from_fn(lattice.size(), |column, row| {
        let cell = [column, row];
        let sloping =
            smoothstep(0.02, 0.35, steepness(rise(&heights_m.cells, heights_m.cell_m, cell)));
        let reworked = smoothstep(0.0, 1.5, change_m.cells[cell].abs());
        let buried = smoothstep(0.5, 6.0, change_m.cells[cell]);
        lerp(1.0, lerp(0.12, 1.0, sloping), reworked)
            * lerp(1.0, 0.55, buried)
            * smoothstep(0.0, 4.0, heights_m.cells[cell].abs())
    });
    Sheet::new(&lattice, cells)
}
