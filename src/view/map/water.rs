//! Water, coloured by its depth.

use glam::Vec3A;

use crate::grid::noise::Grain;
use crate::grid::sample::smoothstep;
use crate::grid::slope::steepness;
use crate::grid::{Key, Raster, Window};
use crate::layers::{Field, Landscape, Surface};
use crate::world::Season;

/// A kind of water: its colour when shallow and when deep, and how far one sees into it.
pub(in crate::view) struct Kind {
    pub shallow: Vec3A,
    pub deep: Vec3A,
    pub clear_m: f32,
    pub deep_m: f32,
}

pub(in crate::view) const SEA: Kind = Kind {
    shallow: Vec3A::new(95.0, 189.0, 184.0),
    deep: Vec3A::new(23.0, 69.0, 107.0),
    clear_m: 1.3,
    deep_m: 30.0,
};
const FRESH: Kind = Kind {
    shallow: Vec3A::new(84.0, 150.0, 158.0),
    deep: Vec3A::new(32.0, 86.0, 116.0),
    clear_m: 0.3,
    deep_m: 8.0,
};
const FOAM: Vec3A = Vec3A::new(240.0, 246.0, 245.0);
const ICE: Vec3A = Vec3A::new(186.0, 208.0, 218.0);

impl Kind {
    pub fn over(&self, bed: Vec3A, depth_m: f32) -> Vec3A {
        let fading = |scale_m: f32| {
            // Close to an exponential, and far quicker.
            let depth = depth_m / scale_m;
            1.0 / (1.0 + depth * (1.0 + 0.7 * depth))
        };
        self.deep.lerp(self.shallow, fading(self.deep_m)).lerp(bed * 0.92, fading(self.clear_m))
    }
}

pub(super) fn flood(
    landscape: &Landscape,
    tile: &Window,
    surface: &Surface,
    colours: &mut Raster<Vec3A>,
) {
    draw_threads(landscape, surface, 0.0, colours);
    if surface.water_m.cells().iter().all(|level_m| level_m.is_nan()) {
        return;
    }
    let (world, spacing_m) = (landscape.world(), tile.spacing() as f32);
    let (key, moisture) =
        (Key::new(world.seed).named("waves"), landscape.field(Field::Moisture, tile));
    let swell = Grain::new(key, 260.0, 4, 0.6).over(tile);
    let ripples = Grain::new(key.with(1), 9.0, 4, 0.8).over(tile);
    for (cell, colour) in colours.cells_mut().iter_mut().enumerate() {
        let (level_m, facet) = (surface.water_m.cells()[cell], surface.facets.cells()[cell]);
        if level_m.is_nan() {
            continue;
        }
        let (depth_m, slope) = (level_m - surface.heights_m.cells()[cell], steepness(facet.rise()));
        let (swell, ripple) = (swell.cells()[cell], ripples.cells()[cell]);
        let water = if level_m > 0.0 {
            let ice = f32::from(world.season == Season::Winter)
                * smoothstep(0.55, 0.3, depth_m + 0.1 * ripple);
            FRESH.over(*colour, depth_m).lerp(ICE, 0.8 * ice)
        } else {
            let surf =
                smoothstep(9.0 + 2.5 * swell + 3.0 * ripple, 0.0, depth_m / slope.max(0.012))
                    * (1.0 - facet.bed());
            let open = SEA
                .over(*colour, depth_m * (1.0 + 0.14 * swell).max(0.3))
                .lerp(FOAM, 0.5 * surf * f32::from(depth_m < 1.0));
            // Marsh pools and river mouths are as dark as fresh water.
            open.lerp(
                FRESH.over(*colour, 3.0 * depth_m),
                smoothstep(0.7, 0.95, moisture.cells()[cell]) * smoothstep(6.0, 2.0, depth_m),
            )
        };
        // The shore crosses this sample if the water is shallower than the ground falls over it.
        let covered = (depth_m / (0.6 * slope * spacing_m).max(1e-3)).min(1.0);
        *colour = colour.lerp(water * (1.0 + 0.008 * ripple), covered);
    }
}

/// The share of a river's bed to colour as water in a view from afar, where its summer
/// flow is lost among the gravel and the river would pass for a road.
pub(super) fn far_bed_share(spacing_m: f64) -> f32 {
    smoothstep(2.0, 8.0, spacing_m as f32)
}

/// Streams narrower than a sample, which would otherwise vanish from the map, and `bed_share` of the wider ones' beds.
pub(super) fn draw_threads(
    landscape: &Landscape,
    surface: &Surface,
    bed_share: f32,
    colours: &mut Raster<Vec3A>,
) {
    let strength = if landscape.world().season == Season::Summer { 0.8 } else { 0.95 };
    let water = FRESH.over(FRESH.shallow, 1.2);
    let ground = surface.facets.cells().iter().zip(surface.heights_m.cells());
    for (colour, (facet, &height_m)) in colours.cells_mut().iter_mut().zip(ground) {
        // The sea covers the last of a bed anyway.
        let cover = facet.thread().max(bed_share * facet.bed() * f32::from(height_m > 0.0));
        *colour = colour.lerp(water, strength * cover * (2.0 - cover));
    }
}
