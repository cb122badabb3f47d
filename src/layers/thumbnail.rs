//! A thumbnail as an ecotope.

use crate::eval::Land;
use crate::programme::Programme;
use crate::world::Ecotope;

impl Ecotope {
    /// What keeping a thumbnail gives: as [`new`](Self::new), named for its kind of land, and with its shore at 0 m.
    ///
    /// [`World::of_ecotope`](crate::world::World::of_ecotope) makes the world of that one thumbnail.
    pub fn of_thumbnail(programme: &Programme) -> Self {
        let name = format!("My {}", programme.scenery().name().to_lowercase());
        let (mut ecotope, land) = (Self::new(name, programme.clone()), Land::new(programme, 0));
        ecotope.erosion = (1000.0 * ecotope.erosion * Self::bearable_wear(&land)).round() / 1000.0;
        match programme.has_sea().then(|| land.sea_level()).flatten() {
            Some(shore) => {
                let relief_m = ecotope.elevation_m[1] - ecotope.elevation_m[0];
                Self {
                    elevation_m: [-shore, 1.0 - shore].map(|share| (share * relief_m).round()),
                    ..ecotope
                }
            }
            None => ecotope,
        }
    }

    /// The share of the usual erosion that a land's shape survives. Valleys are cut in proportion to its
    /// whole relief, which would drown the low forms of a plain that has a few peaks. Saved stamps depend on it.
    pub(crate) fn bearable_wear(land: &Land) -> f32 {
        /// The interquartile range of land that is hilly throughout.
        const HILLY_SPREAD: f32 = 0.3;
        let mut heights = land.heights(&crate::eval::home_frame(33)).into_cells();
        heights.sort_by(f32::total_cmp);
        let spread = (heights[3 * heights.len() / 4] - heights[heights.len() / 4]) / HILLY_SPREAD;
        (spread * spread).min(1.0)
    }

    /// The share of its range of heights that is under the sea, if it has both sea and land.
    pub(crate) fn shore(&self) -> Option<f32> {
        let [low_m, high_m] = self.elevation_m;
        (low_m < 0.0 && high_m > 0.0).then(|| -low_m / (high_m - low_m))
    }

    /// Moves a programme's heights so that its own shore is the ecotope's, whatever the elevations and the seed.
    pub(crate) fn level_shore(&self, land: &Land, heights: &mut [f32]) {
        let Some((own, wanted)) = land.sea_level().zip(self.shore()) else { return };
        let (own, stretch) = (own.max(1e-3), (1.0 - wanted) / (1.0 - own).max(1e-3));
        // A shallow sea still falls away from the shore as steeply as the land rises.
        let steepening = (stretch * own / wanted).max(1.0);
        for height in heights {
            let depth = 1.0 - *height / own;
            *height = match depth > 0.0 {
                true => wanted * (1.0 - steepening * depth / (1.0 + (steepening - 1.0) * depth)),
                false => wanted + (*height - own) * stretch,
            };
        }
    }
}
