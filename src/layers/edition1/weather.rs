//! Erosion from the coarsest planning grid to the finest: main valleys first, and gullies last.

use super::earth::COARSEST_CELLS;
use super::ecomap::Ecomap;
use super::erosion::Bed;
use super::hollows;
use crate::grid::noise::Grain;
use crate::grid::sample::smoothstep;
use crate::grid::sheet::{Sheet, broadly_blurred, combine, tiled};
use crate::grid::slope::{rise, steepness};
use crate::grid::{Key, Raster};
use crate::layers::drainage::Hollow;
use crate::layers::earth::EarthInputs;
use crate::{Progress, Result};

/// The area drained at which a hillside becomes a valley.
const HILLSIDE_M2: f32 = 22_000.0;
/// Bounds on that area in cells of the coarsest grid, so that small and vast worlds get valleys too.
const HILLSIDE_CELLS: [f32; 2] = [2.0, 20.0];

/// The land on one planning grid.
pub(super) struct Level {
    pub raw_m: Sheet,
    pub heights_m: Raster,
}

impl Level {
    /// The same erosion on a finer grid, displaced a little so that the coarse grid's directions are lost.
    pub(super) fn refined(self, raw_m: Sheet, outlets: &Raster<bool>, key: Key) -> Self {
        /// The share of finer relief that is lost where ground was laid down, and where it was cut away.
        const BURIED: [f32; 2] = [0.92, 0.5];
        let mut change_m = self.raw_m.clone();
        combine(&mut change_m.cells, &self.heights_m, |raw, height| height - raw);
        let grains = [0, 1].map(|axis| Grain::new(key.with(axis), 1.8 * change_m.cell_m, 1, 0.5));
        let reach_m = 0.36 * change_m.cell_m;
        let is_edge = |cell: [usize; 2]| {
            (0..2).any(|axis| cell[axis] == 0 || cell[axis] + 1 == outlets.size()[axis])
        };
        let heights_m = tiled(&raw_m.lattice(), |tile, first| {
            let [east, south] = grains.map(|grain| grain.over(tile));
            let coarse = self.raw_m.cubic(tile);
            Raster::from_fn(tile.size(), |column, row| {
                let (local, cell) = ([column, row], [first[0] + column, first[1] + row]);
                let raw = raw_m.cells[cell];
                if outlets[cell] && (raw <= 0.0 || !is_edge(cell)) {
                    return raw;
                }
                let at = [
                    tile.x(column) + reach_m * f64::from(east[local]),
                    tile.y(row) + reach_m * f64::from(south[local]),
                ];
                let (change, band) = (change_m.cubic_at(at), raw - coarse[local]);
                let buried = BURIED[usize::from(change < 0.0)] * change.abs()
                    / (change.abs() + 2.0 * band.abs() + 1e-3);
                (raw + change - buried * band).max(raw.min(0.1))
            })
        });
        Self { raw_m, heights_m }
    }

    /// Lets the sea into the mouths of the valleys, as if it had risen since they were cut.
    pub(super) fn drown_valleys(&mut self, inland: &Sheet) {
        const RISE_M: f32 = 4.0;
        let inland = inland.linear(&self.raw_m.lattice());
        for ((height_m, raw_m), &inland) in
            self.heights_m.cells_mut().iter_mut().zip(self.raw_m.cells.cells()).zip(inland.cells())
        {
            let worn_m = (raw_m - *height_m).clamp(0.0, RISE_M);
            *height_m -=
                worn_m * smoothstep(1.5 * RISE_M, 0.0, *height_m) * smoothstep(1.0, 0.9, inland);
        }
    }
}

/// How hard each part of the world erodes.
pub(super) struct Weather {
    strength: Sheet,
    ruggedness: Sheet,
    key: Key,
}

impl Weather {
    pub(super) fn new(ecomap: &Ecomap, raw_m: &Sheet, uplift_m: &Sheet) -> Self {
        /// A drawn ridge has no bred shape to protect, and needs valleys to look like rock.
        const ON_RIDGES: f32 = 0.75;
        let lattice = raw_m.lattice();
        let mut strength = ecomap.mean_of(|ecotope| ecotope.erosion).smooth(&lattice);
        combine(&mut strength, &uplift_m.linear(&lattice), |strength, lift| {
            strength.max(ON_RIDGES * smoothstep(0.0, 40.0, lift))
        });
        let land_m = raw_m.cells.map(|height| height.max(0.0));
        let slopes = Raster::from_fn(lattice.size(), |column, row| {
            steepness(rise(&land_m, raw_m.cell_m, [column, row]))
        });
        Self {
            strength: Sheet::new(&lattice, strength),
            ruggedness: Sheet::new(&lattice, broadly_blurred(&slopes, 2.0)),
            key: ecomap.key.named("erosion"),
        }
    }

    /// Finds the hollows that stay, and spares their floors from erosion.
    pub(super) fn lasting_hollows(
        &mut self,
        world: &EarthInputs,
        ecomap: &Ecomap,
        raw_m: &Sheet,
        outlets: &Raster<bool>,
    ) -> Vec<Hollow> {
        let lattice = raw_m.lattice();
        let conditions = hollows::Conditions {
            erosion: &self.strength.cells,
            relief_m: &ecomap
                .mean_of(|ecotope| ecotope.elevation_m[1] - ecotope.elevation_m[0])
                .linear(&lattice),
            moisture: &ecomap.mean_of(|ecotope| ecotope.moisture).linear(&lattice),
            stream_density: world.stream_density,
        };
        let (hollows, floors) = hollows::lasting(raw_m, outlets, &conditions, self.key);
        combine(&mut self.strength.cells, &floors, |strength, floor| strength * (1.0 - floor));
        hollows
    }

    /// Erodes a grid of `cells` along its longer side, on the way to one of `finest`.
    pub(super) fn erode(
        &self,
        stage: &mut Level,
        outlets: &Raster<bool>,
        [cells, finest]: [usize; 2],
        progress: &Progress,
    ) -> Result<()> {
        let lattice = stage.raw_m.lattice();
        let (strength, ruggedness) =
            rayon::join(|| self.strength.linear(&lattice), || self.ruggedness.linear(&lattice));
        let cell_m = stage.raw_m.cell_m as f32;
        let [min_m2, max_m2] =
            HILLSIDE_CELLS.map(|cells| cells * self.strength.cell_m.powi(2) as f32);
        let hillside_m2 = HILLSIDE_M2.clamp(min_m2, max_m2);
        let bed = Bed {
            cell_m,
            hillside_m2,
            raw_m: &stage.raw_m.cells,
            outlets,
            strength: &strength,
            ruggedness: &ruggedness,
        };
        let is_draft = finest == COARSEST_CELLS;
        let (rounds, pace, creep) = match cells / COARSEST_CELLS {
            1 if is_draft => (3, 1.2, 0.3),
            1 => (6, 0.55, 0.3),
            2 => (4, 0.5, 0.3),
            4 => (3, 0.5, 0.25),
            _ => (2, 0.4, 0.14),
        };
        let key = self.key.with(cells as u64);
        for round in 0..rounds {
            progress.check()?;
            bed.run_water(&mut stage.heights_m, pace, key.with(round));
            bed.slump(&mut stage.heights_m, creep);
            if cells <= 2 * COARSEST_CELLS && round % 2 == 1 && round + 1 < rounds {
                bed.rebound(&mut stage.heights_m);
            }
        }
        // On the finest grids the hollows that are left are too slight to be worth another flood.
        if !is_draft && (cells == COARSEST_CELLS || cells == finest.min(4 * COARSEST_CELLS)) {
            bed.drain(&mut stage.heights_m, key);
        }
        Ok(())
    }
}
