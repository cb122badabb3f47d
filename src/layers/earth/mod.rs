//! The earth layer: the painted sketch, lifted into ridges and worn into valleys.

pub(super) mod drainage;
mod ecomap;
mod erosion;
pub(crate) mod grain;
mod hollows;
pub(crate) mod line;
mod relief;
mod ridge;
mod sculpt;
pub(crate) mod sheet;

pub(super) use ecomap::Ecomap;
pub(super) use hollows::Hollow;
pub(super) use sculpt::Sculpts;

use super::water::Works;
use super::Quality;
use crate::eval::Evaluator;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Key, Raster, Window};
use crate::world::World;
use crate::{Progress, Result};
use erosion::Bed;
use grain::Grain;
use relief::Relief;
use sheet::{Sheet, add_product, beyond, broadly_blurred, combine, lattice, rise, steepness, tiled};

pub(crate) fn tune(name: &str, usual: f32) -> f32 { std::env::var(format!("T_{name}")).map_or(usual, |v| v.parse().unwrap()) }

/// Cells along the longer side of the first planning grid, which is a draft's only one.
const COARSEST_CELLS: usize = 128;

/// Cells along the longer side of a world's finest planning grid.
pub(super) fn planning_cells(world: &World, quality: Quality) -> usize {
    match (quality, world.size_m[0].max(world.size_m[1])) {
        (Quality::Draft, _) => COARSEST_CELLS,
        (_, ..1200.0) => 256,
        (_, ..3000.0) => 512,
        (_, ..20_000.0) => 1024,
        _ => 2048,
    }
}

/// The eroded land, with the valleys of drawn rivers and the basins of drawn lakes.
pub(super) struct Earth {
    relief: Relief,
    size_m: [f64; 2],
    /// On the planning grid.
    pub heights_m: Sheet,
    /// What erosion added, or took away if negative.
    pub change_m: Sheet,
    /// How much fine detail shows: little on silt and near the sea, all of it on bare slopes.
    bareness: Sheet,
    pub hollows: Vec<Hollow>,
    pub works: Works,
    pub quality: Quality,
}

/// The land on one planning grid.
struct Stage {
    raw_m: Sheet,
    heights_m: Raster,
}

impl Earth {
    /// `earlier` lends the programmes that it has already prepared.
    pub(super) fn plan(world: &World, quality: Quality, evaluator: &Evaluator, earlier: Option<&Self>, progress: &Progress) -> Result<Self> {
        progress.begin("Raising the land")?;
        let finest = planning_cells(world, quality);
        let sketch_cells = world.sketch.width().max(world.sketch.height());
        let ecomap_cells = sketch_cells.next_power_of_two().clamp(256, if world.legend.len() > 32 { 512 } else { 1024 }).min(finest);
        let relief = Relief::new(world, Ecomap::new(world, ecomap_cells, evaluator, earlier.map(Self::ecomap)));
        let key = relief.ecomap.key;
        let uplift_m = ridge::uplift(&world.ridges, &lattice(world.size_m, finest.min(256)), key);
        let raw_on = |cells: usize| {
            let lattice = lattice(world.size_m, cells);
            let heights = tiled(&lattice, |tile, _| {
                let mut heights = relief.heights(tile);
                combine(&mut heights, &uplift_m.cubic(tile), |height, lift| height + lift.max(0.0));
                heights
            });
            Sheet::new(&lattice, heights)
        };

        // Real land is eroded already, so it is planned on the finest grid alone.
        let mut cells = if relief.is_surveyed() { finest } else { COARSEST_CELLS };
        let mut raw_m = raw_on(cells);
        let works = Works::plan(world, &raw_m, progress)?;
        let mut outlets = works.shape(&mut raw_m);
        let mut stage = Stage { heights_m: raw_m.cells.clone(), raw_m };
        let mut hollows = Vec::new();
        if !relief.is_surveyed() {
            progress.begin("Eroding")?;
            let mut weather = Weather::new(&relief.ecomap, &stage.raw_m, &uplift_m);
            hollows = weather.lasting_hollows(world, &relief.ecomap, &stage.raw_m, &outlets);
            loop {
                hollows.iter().for_each(|hollow| outlets.cells_mut()[stage.raw_m.cell_at(hollow.bottom)] = true);
                weather.erode(&mut stage, &outlets, cells, cells == finest, progress)?;
                progress.report(cells as f32 / finest as f32)?;
                if cells == finest {
                    break;
                }
                cells *= 2;
                let mut raw_m = raw_on(cells);
                outlets = works.shape(&mut raw_m);
                stage = stage.refined(raw_m, &outlets, key.with(cells as u64));
            }
        }
        let Stage { raw_m: mut change_m, heights_m } = stage;
        combine(&mut change_m.cells, &heights_m, |raw, height| height - raw);
        let heights_m = Sheet::new(&change_m.lattice(), heights_m);
        Ok(Self { bareness: bareness(&heights_m, &change_m), relief, size_m: world.size_m, heights_m, change_m, hollows, works, quality })
    }

    pub(super) fn ecomap(&self) -> &Ecomap {
        &self.relief.ecomap
    }

    /// The planning grid with the detail that it cannot hold. Past the edge it gives way to the bare programmes.
    pub(super) fn heights(&self, window: &Window) -> Raster {
        let beyond = beyond(self.size_m, window);
        if beyond.as_ref().is_some_and(|beyond| beyond.cells().iter().all(|&share| share == 1.0)) {
            return self.relief.heights(window);
        }
        let cell_m = self.heights_m.cell_m;
        let mut heights = self.heights_m.cubic(window);
        if let Some(missed) = self.relief.between_cells(cell_m, window) {
            combine(&mut heights, &missed, |height, missed| height + missed);
        }
        if window.spacing() < cell_m {
            add_product(&mut heights, &self.relief.detail(cell_m, window), &self.bareness.linear(window));
        }
        if let Some(beyond) = beyond {
            let far = self.relief.heights(window);
            for ((height, &far), &share) in heights.cells_mut().iter_mut().zip(far.cells()).zip(beyond.cells()) {
                *height = if share == 1.0 { far } else { lerp(*height, far, share) };
            }
        }
        heights
    }
}

impl Stage {
    /// The same erosion on a finer grid, displaced a little so that the coarse grid's directions are lost.
    fn refined(self, raw_m: Sheet, outlets: &Raster<bool>, key: Key) -> Self {
        let lattice = raw_m.lattice();
        let coarse_raw_m = self.raw_m.clone();
        let mut change_m = self.raw_m;
        combine(&mut change_m.cells, &self.heights_m, |raw, height| height - raw);
        let grains = [0, 1].map(|axis| Grain::new(key.with(axis), f64::from(tune("warpcell", 1.5)) * change_m.cell_m, 1, 0.5));
        let reach_m = f64::from(tune("warp", 0.25)) * change_m.cell_m;
        let damp = tune("damp", 0.7);
        let heights_m = tiled(&lattice, |tile, first| {
            let [east, south] = grains.map(|grain| grain.over(tile));
            let coarse = coarse_raw_m.cubic(tile);
            Raster::from_fn(tile.size(), |column, row| {
                let (local, cell) = ([column, row], [first[0] + column, first[1] + row]);
                let raw = raw_m.cells[cell];
                if outlets[cell] {
                    if raw <= 0.0 || !(cell[0] == 0 || cell[1] == 0 || cell[0] + 1 == outlets.width() || cell[1] + 1 == outlets.height()) {
                        return raw;
                    }
                }
                let at = [tile.x(column) + reach_m * f64::from(east[local]), tile.y(row) + reach_m * f64::from(south[local])];
                let (change, band) = (change_m.cubic_at(at), raw - coarse[local]);
                // Relief that is shallower than what was cut or laid down here has gone with it.
                let buried = if change > 0.0 { 0.92 } else { damp } * change.abs() / (change.abs() + 2.0 * band.abs() + 1e-3);
                (raw + change - buried * band).max(raw.min(0.1))
            })
        });
        Self { raw_m, heights_m }
    }
}

/// How hard each part of the world erodes.
struct Weather {
    strength: Sheet,
    ruggedness: Sheet,
    key: Key,
}

impl Weather {
    fn new(ecomap: &Ecomap, raw_m: &Sheet, uplift_m: &Sheet) -> Self {
        /// A drawn ridge has no bred shape to protect, and needs valleys to look like rock.
        const ON_RIDGES: f32 = 0.75;
        let lattice = raw_m.lattice();
        let mut strength = ecomap.mean_of(|ecotope| ecotope.erosion).smooth(&lattice);
        combine(&mut strength, &uplift_m.linear(&lattice), |strength, lift| strength.max(ON_RIDGES * smoothstep(0.0, 40.0, lift)));
        let land_m = raw_m.cells.map(|height| height.max(0.0));
        let slopes = Raster::from_fn(lattice.size(), |column, row| steepness(rise(&land_m, raw_m.cell_m, [column, row])));
        Self { strength: Sheet::new(&lattice, strength), ruggedness: Sheet::new(&lattice, broadly_blurred(&slopes, tune("rugblur", 2.0))), key: ecomap.key.named("erosion") }
    }

    /// Finds the hollows that stay, and spares their floors from erosion.
    fn lasting_hollows(&mut self, world: &World, ecomap: &Ecomap, raw_m: &Sheet, outlets: &Raster<bool>) -> Vec<Hollow> {
        let lattice = raw_m.lattice();
        let setting = hollows::Setting {
            erosion: &self.strength.cells,
            relief_m: &ecomap.mean_of(|ecotope| ecotope.elevation_m[1] - ecotope.elevation_m[0]).smooth(&lattice),
            moisture: &ecomap.mean_of(|ecotope| ecotope.moisture).smooth(&lattice),
            stream_density: world.stream_density,
        };
        let (hollows, floors) = hollows::lasting(raw_m, outlets, &setting, self.key);
        combine(&mut self.strength.cells, &floors, |strength, floor| strength * (1.0 - floor));
        hollows
    }

    fn erode(&self, stage: &mut Stage, outlets: &Raster<bool>, cells: usize, is_last: bool, progress: &Progress) -> Result<()> {
        let lattice = stage.raw_m.lattice();
        let (strength, ruggedness) = rayon::join(|| self.strength.linear(&lattice), || self.ruggedness.linear(&lattice));
        let bed = Bed { cell_m: stage.raw_m.cell_m as f32, raw_m: &stage.raw_m.cells, outlets, strength: &strength, ruggedness: &ruggedness };
        let (rounds, pace) = match cells / COARSEST_CELLS {
            1 => (tune("n0", 6.0), tune("p0", 0.08)),
            2 => (tune("n1", 5.0), tune("p1", 0.08)),
            4 => (tune("n2", 4.0), tune("p2", 0.08)),
            _ => (tune("n3", 2.0), tune("p3", 0.08)),
        };
        let key = self.key.with(cells as u64);
        for round in 0..rounds as u64 {
            progress.check()?;
            bed.run_water(&mut stage.heights_m, pace, key.with(round * tune("rekey", 0.0) as u64));
            bed.slump(&mut stage.heights_m, tune("creep", 0.1));
            if cells <= 2 * COARSEST_CELLS && round % 2 == 1 && round + 1 < rounds as u64 {
                bed.rebound(&mut stage.heights_m);
            }
        }
        if is_last || cells == COARSEST_CELLS {
            bed.drain(&mut stage.heights_m, key);
        }
        Ok(())
    }
}

fn bareness(heights_m: &Sheet, change_m: &Sheet) -> Sheet {
    let lattice = heights_m.lattice();
    let cells = Raster::par_from_fn(lattice.size(), |column, row| {
        let cell = [column, row];
        let sloping = smoothstep(0.02, 0.35, steepness(rise(&heights_m.cells, heights_m.cell_m, cell)));
        let reworked = smoothstep(0.0, 1.5, change_m.cells[cell].abs());
        lerp(1.0, lerp(0.12, 1.0, sloping), reworked) * smoothstep(0.0, 4.0, heights_m.cells[cell].abs())
    });
    Sheet::new(&lattice, cells)
}
