//! An earth made in three steps: a relief, its widest valleys, and the pyramid of finer erosion over both.

mod draft;

use std::any::Any;
use std::sync::Arc;

use super::drainage::Drainage;
use super::earth::{Covers, Earth, EarthInputs, Soil};
use super::erosion::{FinerOctaves, Pyramid, Trunk};
use super::methods::EarthMethod;
use super::relief::Relief;
use super::stage::Quality;
use crate::eval::Evaluator;
use crate::grid::sample::smoothstep;
use crate::grid::sheet::{Sheet, combine, lattice, tiled};
use crate::grid::{Key, Raster, Window};
use crate::world::{Point, Survey};
use crate::{Progress, Result};
use draft::NodeSoil;

/// Cells along the longer side of the planning grid, and of a draft's.
const PLANNING_CELLS: usize = 512;
const DRAFT_CELLS: usize = 128;
/// Every finer octave takes work, and this spacing is enough for a single place.
const SPOT_SPACING_M: f64 = 2.0;

type ReliefMethod =
    fn(&EarthInputs, Option<&dyn Relief>, &Evaluator, Key) -> (Arc<dyn Relief>, Covers);
type WidestOctave =
    fn(&EarthInputs, &dyn Relief, Key, &Progress) -> Result<(Drainage, Box<dyn Trunk>)>;

/// A version of each step.
pub(super) struct Multiscale {
    pub relief: ReliefMethod,
    pub widest_octave: WidestOctave,
    pub finer_octaves: &'static FinerOctaves,
    /// The lattice on which the later stages see the land.
    pub planning_grid: fn(&EarthInputs) -> Window,
}

/// A fixed number of cells along the world's longer side.
pub(super) fn grid_fitting_world(world: &EarthInputs) -> Window {
    // Worlds of about a thumbnail's size make do with half as many, which are still as fine as those of a usual world.
    let is_small = (1500.0..=3000.0).contains(&world.size_m[0].max(world.size_m[1]));
    let cells = match world.quality {
        Quality::Draft => DRAFT_CELLS,
        Quality::Thumbnail => PLANNING_CELLS / 2,
        _ if is_small && world.survey.is_none() => PLANNING_CELLS / 2,
        _ => PLANNING_CELLS,
    };
    lattice(world.size_m, cells)
}

struct ErodedLand {
    relief: Arc<dyn Relief>,
    survey: Option<Arc<Survey>>,
    pyramid: Pyramid,
    covers: Covers,
    planning_m: Sheet,
    /// Only in a draft, whose heights and soil do not come from the pyramid.
    draft_soil: Option<NodeSoil>,
}

impl EarthMethod for Multiscale {
    fn spares_towns(&self) -> bool {
        true
    }

    fn plan(
        &self,
        world: &EarthInputs,
        earlier: Option<&dyn Earth>,
        evaluator: &Evaluator,
        progress: &Progress,
    ) -> Result<(Arc<dyn Earth>, Drainage)> {
        let earlier = earlier.and_then(|old| (old as &dyn Any).downcast_ref::<ErodedLand>());
        let (key, longer_m) =
            (Key::new(world.seed).named("earth"), world.size_m[0].max(world.size_m[1]));
        progress.begin("Raising the land")?;
        let (relief, covers) =
            (self.relief)(world, earlier.map(|old| &*old.relief), evaluator, key);
        progress.begin("Eroding")?;
        let (drainage, trunk) = (self.widest_octave)(world, &*relief, key, progress)?;
        progress.report(0.5)?;
        // The digests of patches say nothing of a survey.
        let lender = earlier.filter(|old| old.survey == world.survey).map(|old| &old.pyramid);
        let pyramid =
            Pyramid::new(relief.clone(), trunk, self.finer_octaves, longer_m, key, lender);
        let (nodes, grid) = (&drainage.network, (self.planning_grid)(world));
        let (planning_m, draft_soil) = if world.quality == Quality::Draft {
            (draft::planning_m(&*relief, nodes, &grid), Some(NodeSoil::new(nodes)))
        } else {
            pyramid.prepare(&grid);
            (Sheet::new(&grid, tiled(&grid, |tile, _| pyramid.heights(tile))), None)
        };
        let survey = world.survey.clone();
        Ok((
            Arc::new(ErodedLand { relief, survey, pyramid, covers, planning_m, draft_soil }),
            drainage,
        ))
    }
}

impl Earth for ErodedLand {
    fn planning_m(&self) -> &Sheet {
        &self.planning_m
    }

    fn heights(&self, window: &Window) -> Raster {
        match (&self.draft_soil, &self.survey) {
            (None, _) => self.pyramid.heights(window),
            (Some(_), None) => self.planning_m.cubic(window),
            (Some(_), Some(_)) => self.relief.heights(window),
        }
    }

    fn height_at(&self, at: Point) -> f32 {
        let detail_m = (0.25 * self.planning_m.cell_m).max(4.0);
        self.heights(&Window::new(at, detail_m, [1, 1]))[[0, 0]]
    }

    fn spot_height(&self, point: &Window) -> Raster {
        self.heights(&Window::new([point.x(0), point.y(0)], SPOT_SPACING_M, [1, 1]))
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
            let relief_m = around.fold(0.0, |max_m: f32, near_m| {
                max_m.max((near_m - planning_m[[column, row]]).abs())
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
            Some(soil) => soil.over(window).flow,
            None => self.pyramid.eroded(window).flow,
        }
    }

    fn soil(&self, window: &Window) -> Soil {
        if let Some(soil) = &self.draft_soil {
            return soil.over(window);
        }
        let eroded = self.pyramid.eroded(window);
        // The edge of the sediment is as soft as a sample is wide.
        let edge_m = 0.1 + 0.15 * window.spacing() as f32;
        let sediment =
            eroded.sediment_m.map(|&thickness_m| smoothstep(-edge_m, edge_m, thickness_m));
        Soil { bareness: eroded.bareness, sediment, flow: eroded.flow }
    }

    fn covers(&self) -> &Covers {
        &self.covers
    }
}
