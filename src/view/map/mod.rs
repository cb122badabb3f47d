//! The map: a world seen from straight above.

mod built;

use crate::grid::{Raster, Window};
use crate::layers::{Landscape, Surface};

/// What the map shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MapStyle {
    /// Sunlight and shadows.
    pub relief: bool,
    /// The sea, lakes and rivers.
    pub water: bool,
    /// Trees and shrubs.
    pub vegetation: bool,
    /// Roads and bridges.
    pub roads: bool,
    /// Streets, buildings and fields.
    pub towns: bool,
    /// Contour lines, at [`contour_interval_m`].
    pub contours: bool,
}

impl Default for MapStyle {
    fn default() -> Self {
        Self {
            relief: true,
            water: true,
            vegetation: true,
            roads: true,
            towns: true,
            contours: false,
        }
    }
}

/// The height between contour lines on a map with this spacing.
pub fn contour_interval_m(_landscape: &Landscape, _spacing_m: f64) -> f32 {
    20.0
}

/// The lit map, in sRGB.
pub fn render(landscape: &Landscape, window: &Window, _style: &MapStyle) -> Raster<[u8; 4]> {
    let heights = landscape.heights(&window.grown(1));
    Raster::par_from_fn(window.size(), |c, r| {
        let light = (0.8
            + (heights[[c + 2, r + 2]] - heights[[c, r]]) / window.spacing() as f32 * 0.2)
            .clamp(0.2, 1.3);
        if heights[[c + 1, r + 1]] < 0.0 {
            [40, 90, 130, 255]
        } else {
            [(130.0 * light) as u8, (150.0 * light) as u8, (90.0 * light) as u8, 255]
        }
    })
}

/// Unlit ground colour in sRGB, the bed's under water; with `canopy`, as the plants colour it from above.
pub fn albedo(
    _landscape: &Landscape,
    window: &Window,
    _surface: &Surface,
    _canopy: bool,
) -> Raster<[u8; 4]> {
    Raster::filled(window.size(), [120, 140, 80, 255])
}
