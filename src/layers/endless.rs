//! One ecotope as land without end, for a game that makes its terrain as it runs.

use std::sync::Arc;

use crate::eval::Land;
use crate::grid::{Raster, Window};
use crate::world::Ecotope;

/// An ecotope's relief in metres, over the whole plane. Cloning is cheap, and threads may share it.
///
/// It needs no planning, because it has none of what a [`Landscape`](super::Landscape) solves for a
/// whole world: no drainage, rivers, plants or towns.
///
/// ```
/// use landrace::{grid::Window, layers::EndlessLand, world::Ecotope};
///
/// let land = EndlessLand::new(&Ecotope::built_in("mountains").unwrap(), 7);
/// let here = land.heights(&Window::square(0.0, 0.0, 256.0, 65));
/// let to_the_east = land.heights(&Window::square(256.0, 0.0, 256.0, 65));
/// assert!((here[[64, 10]] - to_the_east[[0, 10]]).abs() < 0.01);
/// ```
#[derive(Clone, Debug)]
pub struct EndlessLand {
    land: Land,
    ecotope: Arc<Ecotope>,
}

impl EndlessLand {
    /// At seed 0, the square from 0 to the ecotope's `frame_m` is the land of its thumbnail.
    pub fn new(ecotope: &Ecotope, seed: u64) -> Self {
        Self {
            land: Land::new(&ecotope.programme, ecotope.seed_in(seed)),
            ecotope: Arc::new(ecotope.clone()),
        }
    }

    /// Heights in metres over a window in metres. Detail finer than its spacing is left out.
    pub fn heights(&self, window: &Window) -> Raster {
        let [low_m, high_m] = self.ecotope.elevation_m;
        let mut heights = self
            .land
            .heights(&self.ecotope.in_frames(&window.mapped([0.0; 2], 1.0 / self.ecotope.frame_m)));
        self.ecotope.level_shore(&self.land, heights.cells_mut());
        heights
            .cells_mut()
            .iter_mut()
            .for_each(|height| *height = low_m + (high_m - low_m) * *height);
        heights
    }
}
