//! A thumbnail as an ecotope.

use crate::eval::{Land, THUMBNAIL_SAMPLES, home_frame};
use crate::grid::slope::slopes;
use crate::programme::{Extent, Geology, Programme, Scenery};
use crate::world::Ecotope;

/// The widths that a frame is given, unless its look or the designer asks for another.
const TRUE_FRAME_M: [f32; 2] = [2500.0, 8000.0];

/// What real land of one kind measures.
struct Proportions {
    /// The rise over run that a fifth of it exceeds, between a thumbnail's samples.
    steep_slope: f32,
    /// From its lowest ground to its highest.
    relief_m: f32,
}

impl Proportions {
    fn of(scenery: Scenery) -> Self {
        let (steep_slope, relief_m) = match scenery {
            Scenery::Hills => (0.36, 380.0),
            Scenery::Alpine => (0.66, 1100.0),
            Scenery::Canyon => (0.55, 520.0),
            Scenery::Dunes => (0.33, 160.0),
            Scenery::Karst => (0.68, 360.0),
            Scenery::Volcanic => (0.5, 900.0),
            Scenery::Lunar => (0.4, 480.0),
            Scenery::Alien => (0.55, 560.0),
            Scenery::Islands => (0.52, 700.0),
        };
        Self { steep_slope, relief_m }
    }
}

/// The width of a land's frame and its relief, at which its slopes are those of real land of its kind.
fn true_scale_m(scenery: Scenery, land: &Land) -> [f32; 2] {
    /// A twentieth of the land may be this many times as steep as its steep slope, which leaves room for bred cliffs.
    const CLIFFS: f32 = 2.6;
    let (frame, real) = (home_frame(THUMBNAIL_SAMPLES), Proportions::of(scenery));
    land.measure();
    let (heights, shore) = (land.heights(&frame), land.sea_level().unwrap_or(f32::MIN));
    let slopes = slopes(&heights, frame.spacing()).into_cells().into_iter().zip(heights.cells());
    let mut dry: Vec<f32> =
        slopes.filter(|(_, height)| **height > shore).map(|(slope, _)| slope).collect();
    dry.push(0.0);
    let [steep, steepest] = [80, 95].map(|percent| {
        let rank = dry.len() * percent / 100;
        *dry.select_nth_unstable_by(rank, f32::total_cmp).1
    });
    // A plain with one peak stays a plain.
    let relief_per_width = (real.steep_slope / steep.max(steepest / CLIFFS)).min(scenery.relief());
    let frame_m = (real.relief_m / relief_per_width).clamp(TRUE_FRAME_M[0], TRUE_FRAME_M[1]);
    [frame_m, frame_m * relief_per_width]
}

impl Ecotope {
    /// What keeping a thumbnail gives: its land at the size and the height that suit its slopes, named for its kind,
    /// and with its shore at 0 m.
    ///
    /// [`World::of_ecotope`](crate::world::World::of_ecotope) makes the world of that one thumbnail.
    pub fn of_thumbnail(programme: &Programme) -> Self {
        let land = Land::new(programme, 0);
        Self::at_true_scale(programme, &land).kept(&land)
    }

    /// As [`new`](Self::new), with the size and the relief of [`of_thumbnail`](Self::of_thumbnail). `land` is the programme's.
    pub(crate) fn at_true_scale(programme: &Programme, land: &Land) -> Self {
        let (mut ecotope, look) = (Self::new("", programme.clone()), programme.look());
        let ([low_m, high_m], Geology { size, height, .. }) = (ecotope.elevation_m, look.geology);
        if look.extent.is_none() {
            let [frame_m, relief_m] = true_scale_m(look.scenery, land);
            ecotope.frame_m = f64::from(100.0 * (size * frame_m / 100.0).round());
            ecotope.elevation_m[1] = low_m + (size * height * relief_m).round();
            // Erosion gives it all the roughness that it needs.
            ecotope.variation_m = 0.1;
        } else if [size, height] != [1.0; 2] {
            let extent = Extent::nearest(
                size * ecotope.frame_m as f32,
                [low_m, low_m + size * height * (high_m - low_m)],
            );
            (ecotope.frame_m, ecotope.elevation_m) = (extent.frame_m.into(), extent.elevation_m);
        }
        ecotope.on_its_shore(land)
    }

    /// Named for its kind of land, and no older than its shape can bear.
    pub(super) fn kept(mut self, land: &Land) -> Self {
        self.name = format!("My {}", self.programme.scenery().name().to_lowercase());
        self.erosion = (1000.0 * self.erosion * Self::bearable_wear(land)).round() / 1000.0;
        self
    }

    /// With its programme's shore at 0 m, if it has one.
    pub(super) fn on_its_shore(mut self, land: &Land) -> Self {
        if let Some(shore) = land.sea_level() {
            let relief_m = self.elevation_m[1] - self.elevation_m[0];
            self.elevation_m = [-shore, 1.0 - shore].map(|share| (share * relief_m).round());
        }
        self
    }

    /// The share of the usual erosion that a land's shape survives. Valleys are cut in proportion to its
    /// whole relief, which would drown the low forms of a plain that has a few peaks. Saved stamps depend on it.
    pub(crate) fn bearable_wear(land: &Land) -> f32 {
        /// The interquartile range of land that is hilly throughout.
        const HILLY_SPREAD: f32 = 0.3;
        let mut heights = land.heights(&home_frame(33)).into_cells();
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
