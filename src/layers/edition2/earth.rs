//! The second edition's earth: the relief, its drainage, and the pyramid of erosion over both.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::draft::{self, NodeSoil};
use super::paint::Paint;
use super::relief::Relief;
use super::trunk::Drainage;
use crate::eval::Evaluator;
use crate::grid::sample::smoothstep;
use crate::grid::sheet::{Sheet, combine, lattice, tiled};
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::{Covers, Earth, EarthInputs, Soil};
use crate::layers::erosion::{Pyramid, Uneroded};
use crate::layers::stage::Quality;
use crate::world::Point;
use crate::{Progress, Result};

/// Cells along the longer side of the planning grid, and of a draft's.
const PLANNING_CELLS: usize = 512;
const DRAFT_CELLS: usize = 128;
/// Worlds of about a thumbnail's size make do with half as many, which are still as fine as those of a usual world.
const THUMBNAIL_WORLDS_M: RangeInclusive<f64> = 1500.0..=3000.0;

pub(super) struct ErodedLand {
    pub relief: Arc<Relief>,
    pub drainage: Drainage,
    pyramid: Pyramid,
    covers: Covers,
    planning_m: Sheet,
    /// Only in a draft, whose heights and soil do not come from the pyramid.
    draft_soil: Option<NodeSoil>,
}

impl ErodedLand {
    /// `earlier` lends its programmes, and the patches of land that have not changed.
    pub fn plan(
        world: &EarthInputs,
        evaluator: &Evaluator,
        earlier: Option<&Self>,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("Raising the land")?;
        let key = Key::new(world.seed).named("earth");
        let paint = Paint::new(world, key);
        let (relief, mut covers) = rayon::join(
            || {
                Arc::new(Relief::new(
                    world,
                    &paint,
                    evaluator,
                    earlier.map(|old| &*old.relief),
                    key,
                ))
            },
            || paint.covers(world),
        );
        let with_looks = relief.stamps.iter().filter(|stamp| stamp.ecotope().is_some());
        with_looks
            .zip(world.legend.len()..)
            .for_each(|(stamp, index)| stamp.cover(&mut covers, index as u8));
        progress.begin("Eroding")?;
        let (drainage, trunk) = Drainage::plan(world, &relief, key, progress)?;
        progress.report(0.5)?;
        // The digests of patches say nothing of a survey.
        let lender = earlier.filter(|old| old.relief.survey == relief.survey);
        let pyramid = Pyramid::new(
            relief.clone(),
            trunk,
            world.size_m[0].max(world.size_m[1]),
            key,
            lender.map(|old| &old.pyramid),
        );
        let is_draft = world.quality == Quality::Draft;
        let is_small = world.survey.is_none()
            && THUMBNAIL_WORLDS_M.contains(&world.size_m[0].max(world.size_m[1]));
        let cells = if is_draft {
            DRAFT_CELLS
        } else if is_small {
            PLANNING_CELLS / 2
        } else {
            PLANNING_CELLS
        };
        let grid = lattice(world.size_m, cells);
        let (planning_m, draft_soil) = if is_draft {
            (draft::planning_m(&relief, &drainage, &grid), Some(NodeSoil::new(&drainage)))
        } else {
            pyramid.prepare(&grid);
            (Sheet::new(&grid, tiled(&grid, |tile, _| pyramid.heights(tile))), None)
        };
        Ok(Self { relief, drainage, pyramid, covers, planning_m, draft_soil })
    }
}

impl Earth for ErodedLand {
    fn planning_m(&self) -> &Sheet {
        &self.planning_m
    }

    fn heights(&self, window: &Window) -> Raster {
        match (&self.draft_soil, &self.relief.survey) {
            (None, _) => self.pyramid.heights(window),
            (Some(_), None) => self.planning_m.cubic(window),
            (Some(_), Some(_)) => self.relief.heights(window),
        }
    }

    fn height_at(&self, at: Point) -> f32 {
        let detail_m = (0.25 * self.planning_m.cell_m).max(4.0);
        self.heights(&Window::new(at, detail_m, [1, 1]))[[0, 0]]
    }

    fn sufficient_spacing_m(&self) -> Option<f64> {
        Some(2.0)
    }

    fn envelope_m(&self) -> [Raster; 2] {
        /// Finer octaves move the ground by less than this many times its relief within two cells.
        const DETAIL: f32 = 1.2;
        let (planning_m, lattice) = (&self.planning_m.cells, self.planning_m.lattice());
        let unresolved_m = self.relief.unresolved_m(&lattice);
        let room_m = Raster::par_from_fn(lattice.size(), |column, row| {
            let around = (0..25).map(|near| {
                planning_m.clamped(column as isize + near % 5 - 2, row as isize + near / 5 - 2)
            });
            let relief_m = around.fold(0.0, |most_m: f32, near_m| {
                most_m.max((near_m - planning_m[[column, row]]).abs())
            });
            2.0 + DETAIL * relief_m + unresolved_m[[column, row]]
        });
        [-1.0, 1.0].map(|side| {
            let mut limit_m = planning_m.clone();
            combine(&mut limit_m, &room_m, |height_m, room_m| height_m + side * room_m);
            limit_m
        })
    }

    fn wear_m(&self, window: &Window) -> Raster {
        let mut wear_m = self.relief.heights(window);
        combine(&mut wear_m, &self.heights(window), |before_m, after_m| {
            (before_m - after_m).max(0.0)
        });
        // Land of no age is lowered only by its own bumps and the beds of its streams, which is not wear.
        combine(&mut wear_m, &self.relief.weathered(window), |wear_m, weathered| {
            wear_m * weathered
        });
        wear_m
    }

    fn deposit_m(&self, window: &Window) -> Raster {
        self.pyramid.eroded(window).sediment_m.map(|thickness_m| thickness_m.max(0.0))
    }

    fn flow(&self, window: &Window, _: &Sheet) -> Raster {
        match &self.draft_soil {
            Some(soil) => soil.over(&self.drainage.sites, window).flow,
            None => self.pyramid.eroded(window).flow,
        }
    }

    fn soil(&self, window: &Window) -> Option<Soil> {
        if let Some(soil) = &self.draft_soil {
            return Some(soil.over(&self.drainage.sites, window));
        }
        let eroded = self.pyramid.eroded(window);
        // The edge of the sediment is as soft as a sample is wide.
        let edge_m = 0.1 + 0.15 * window.spacing() as f32;
        let sediment =
            eroded.sediment_m.map(|&thickness_m| smoothstep(-edge_m, edge_m, thickness_m));
        Some(Soil { bareness: eroded.bareness, sediment, flow: eroded.flow })
    }

    fn covers(&self) -> &Covers {
        &self.covers
    }
}
