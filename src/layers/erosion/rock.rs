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
    /// The age of what is finer than `shown_m`, which is the spacing of a thumbnail's samples.
    pub detail: T,
    pub shown_m: T,
    /// The shares of the land whose detail is made by the wind and by impacts, and not by water.
    pub sand: T,
    pub craters: T,
    /// The part of `age` that comes from `detail`.
    pub added_age: f32,
}

impl<T> Rock<T> {
    #[inline(always)]
    pub fn map<U>(&self, mut change: impl FnMut(&T) -> U) -> Rock<U> {
        Rock {
            age: change(&self.age),
            hardness: change(&self.hardness),
            sediment: change(&self.sediment),
            moisture: change(&self.moisture),
            ruggedness: change(&self.ruggedness),
            coast: change(&self.coast),
            variation_m: change(&self.variation_m),
            roughness: change(&self.roughness),
            detail: change(&self.detail),
            shown_m: change(&self.shown_m),
            sand: change(&self.sand),
            craters: change(&self.craters),
            added_age: self.added_age,
        }
    }
}

impl Rock {
    /// As nodes of this spacing wear it: by its age where a thumbnail would show their work, and by its detail below that.
    pub fn worn_in_detail(self, spacing_m: f32) -> Self {
        let unseen = smoothstep(2.9 * self.shown_m, 1.6 * self.shown_m, spacing_m);
        let by_water = self.detail * self.water_share();
        let added_age = unseen * (by_water - self.age).max(0.0);
        Self { age: self.age + added_age, added_age, ..self }
    }

    /// 0 where the designer has turned detail off, and 1 where there is the usual amount.
    pub fn detailed(&self) -> f32 {
        smoothstep(0.0, 0.45, self.detail)
    }

    /// As [`detailed`](Self::detailed), where it is water that makes the detail.
    pub fn washed(&self) -> f32 {
        self.detailed() * self.water_share()
    }

    /// Water does no work on land that is level throughout, such as a lawn or a salt flat.
    fn water_share(&self) -> f32 {
        (1.0 - self.sand - self.craters).max(0.0) * smoothstep(0.004, 0.03, self.ruggedness)
    }

    /// The age that decides which of its cliffs and hollows are left.
    pub fn bred_age(&self) -> f32 {
        (self.age - self.added_age).max(0.0)
    }

    /// How much of a slope has no soil. Turf holds soil on steep ground, and hard rock makes little.
    pub fn bareness(&self, slope: f32) -> f32 {
        let turf = smoothstep(0.05, 0.5, self.moisture);
        let bare_slope = lerp(BARE_DRY_SLOPE, 1.05 - 0.35 * self.hardness, turf);
        smoothstep(0.72 * bare_slope, 1.15 * bare_slope, slope)
    }

    /// 0 where the bred shape must stay as it is, and 1 once there is any erosion to speak of.
    pub fn weathered(&self) -> f32 {
        smoothstep(0.0, 0.15, self.bred_age()).max(smoothstep(0.0, 0.5, self.added_age))
    }
}
