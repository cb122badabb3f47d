//! Sunlight, shadow and light from the sky.

use glam::Vec3A;

use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::beyond;
use crate::grid::{Raster, Window};
use crate::layers::{Daylight, Landscape, Surface};
use crate::view::lighting::{exaggeration, light};

/// What to multiply each sRGB colour by.
pub(super) fn over(
    landscape: &Landscape,
    daylight: &Daylight,
    tile: &Window,
    surface: &Surface,
) -> Raster<Vec3A> {
    let (sun, sky) = (daylight.sun.linear(tile), daylight.sky.linear(tile));
    let beyond = beyond(landscape.world().size_m, tile);
    let exaggeration = exaggeration(tile.spacing() as f32);
    let light = surface.facets.cells().iter().enumerate().map(|(cell, facet)| {
        let planned =
            1.0 - beyond.as_ref().map_or(0.0, |beyond| (6.0 * beyond.cells()[cell]).min(1.0));
        let (sun, sky) =
            (lerp(1.0, sun.cells()[cell], planned), lerp(1.0, sky.cells()[cell], planned).max(0.3));
        // Through deepening water the bed's relief fades, and the level surface takes over.
        let depth_m = surface.water_m.cells()[cell] - surface.heights_m.cells()[cell];
        let shown = if depth_m > 0.0 { 0.35 * smoothstep(6.0, 0.0, depth_m) } else { 1.0 };
        let openness = 1.0 + 0.5 * (sky - 1.0) - 0.35 * facet.hollow().clamp(-0.25, 0.35);
        let sunlit = lerp(1.0, sun, shown);
        light(
            facet.rise().map(|rise| shown * rise),
            exaggeration,
            sunlit,
            lerp(1.0, openness, shown),
        )
    });
    Raster::from_cells(tile.size(), light.collect())
}
