//! What erosion needs to know of the land that it wears.

use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Key, Raster, Window};

/// The slope from which land with no turf holds no soil.
const BARE_DRY_SLOPE: f32 = 0.24;

/// The land before erosion.
pub(crate) trait Uneroded: Send + Sync {
    /// In metres, without the detail that the window's spacing cannot show.
    fn heights(&self, window: &Window) -> Raster;

    fn rocks(&self, window: &Window) -> Raster<Rock>;

    /// Changes whenever the heights or the rocks of the window could.
    fn digest(&self, window: &Window) -> Key;

    /// The spacing down to which the land is measured, and so must not be worn further.
    fn post_m(&self) -> Option<f32>;
}

/// The ecotopes' settings at one place, or over many. Each is from 0 to 1 unless it has a unit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rock<T = f32> {
    pub age: T,
    pub hardness: T,
    pub sediment: T,
    pub moisture: T,
    /// The usual slope of the land here.
    pub ruggedness: T,
    /// 1 along the sea.
    pub coast: T,
    pub variation_m: T,
    pub roughness: T,
}

impl<T> Rock<T> {
    #[inline(always)]
    pub fn map<U>(&self, mut change: impl FnMut(&T) -> U) -> Rock<U> {
        let [age, hardness, sediment, moisture, ruggedness, coast, variation_m, roughness] =
            self.fields().map(&mut change);
        Rock { age, hardness, sediment, moisture, ruggedness, coast, variation_m, roughness }
    }

    #[inline(always)]
    pub fn fields(&self) -> [&T; 8] {
        let Self { age, hardness, sediment, moisture, ruggedness, coast, variation_m, roughness } =
            self;
        [age, hardness, sediment, moisture, ruggedness, coast, variation_m, roughness]
    }
}

impl Rock {
    /// How much of a slope has no soil. Turf holds soil on steep ground, and hard rock makes little.
    pub fn bareness(&self, slope: f32) -> f32 {
        let turf = smoothstep(0.05, 0.5, self.moisture);
        let bare_slope = lerp(BARE_DRY_SLOPE, 1.05 - 0.35 * self.hardness, turf);
        smoothstep(0.72 * bare_slope, 1.15 * bare_slope, slope)
    }

    /// 0 where the bred shape must stay as it is, and 1 once there is any erosion to speak of.
    pub fn weathered(&self) -> f32 {
        smoothstep(0.0, 0.15, self.age)
    }
}
