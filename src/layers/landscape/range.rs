//! Bounds on the finished ground, which 16-bit exports are scaled by.

use super::Landscape;
use crate::layers::stage::once;
use crate::layers::water::Basin;

/// Kept above and below the planning grid, in metres and as a share of its relief. Most detail fits in it.
const ROOM_M: f32 = 8.0;
const ROOM_SHARE: f32 = 0.015;
/// The most that a bank stands above its water, or a bed is cut below its depth, beside the river's own levee.
const BANK_PLAY_M: f32 = 1.0;

impl Landscape {
    /// Bounds on every height within the world, whatever the export's size. They are whole metres.
    pub fn height_range_m(&self) -> [f32; 2] {
        once(&self.height_range_m, || self.bounds_m())
    }

    fn bounds_m(&self) -> [f32; 2] {
        let (water, built) = (&self.nature.water, &self.built);
        let stations = self.rivers().iter().flat_map(|river| &river.points);
        let channels = stations.flat_map(|at| [at.high_m - at.depth_m, water.levee_top_m(at)]);
        let lakes =
            water.basins.iter().flat_map(|it| [it.body.high_m - it.depth_m, it.body.high_m]);
        let decks = built.roads.iter().flat_map(|road| &road.points).map(|point| point[2] as f32);
        let floors = built.buildings.iter().map(|building| building.floor_m);
        // Channels and earthworks only ever draw the ground toward their own levels.
        let levels = channels.chain(lakes).chain(decks).chain(floors);
        let reached = levels.flat_map(|level_m| [level_m - BANK_PLAY_M, level_m + BANK_PLAY_M]);
        let reached =
            reached.chain(self.locks.iter().flat_map(|lock| lock.landscape.height_range_m()));
        let [low_m, high_m] =
            spanning(self.planned_range_m(), reached.chain(self.nature.terrain.height_range_m()));
        [low_m.floor(), high_m.ceil()]
    }

    /// The range of the planning grid, its beds and its brush strokes, with some room. It is quick, but no bound.
    pub(crate) fn planned_range_m(&self) -> [f32; 2] {
        once(&self.planned_range_m, || self.measure_plan_m())
    }

    fn measure_plan_m(&self) -> [f32; 2] {
        let (terrain, water) = (&self.nature.terrain, &self.nature.water);
        let stations = self.rivers().iter().flat_map(|river| &river.points);
        let beds = stations.map(|point| point.high_m - point.depth_m);
        let places = terrain.sculpted_places().chain(water.basins.iter().map(Basin::middle));
        let heights = beds.chain(places.map(|at| self.nature.height_at(at)));
        let [low_m, high_m] = spanning(terrain.planning_m.cells.range(), heights);
        let room_m = ROOM_M + ROOM_SHARE * (high_m - low_m);
        [(low_m - room_m).floor(), (high_m + room_m).ceil()]
    }
}

fn spanning(range: [f32; 2], heights: impl Iterator<Item = f32>) -> [f32; 2] {
    heights.fold(range, |[low, high], height| [low.min(height), high.max(height)])
}
