//! Contour lines.

use glam::Vec3A;

use crate::grid::sample::smoothstep;
use crate::grid::slope::steepness;
use crate::grid::{Raster, Window};
use crate::layers::{Landscape, Surface};

const INK: Vec3A = Vec3A::new(74.0, 44.0, 22.0);
/// Every fifth line is heavier.
const INDEX_EVERY: f32 = 5.0;

/// The height between contour lines on a map with this spacing: 1, 2 or 5 times a power of ten.
pub fn contour_interval_m(landscape: &Landscape, spacing_m: f64) -> f32 {
    const MIN_LINES: f32 = 25.0;
    let [low_m, high_m] = landscape.planned_range_m();
    let wanted_m = (2.2 * spacing_m as f32).min((high_m - low_m.max(0.0)) / MIN_LINES);
    let mut steps = [0.1_f32, 1.0, 10.0, 100.0, 1e3, 1e4]
        .into_iter()
        .flat_map(|decade| [1.0, 2.0, 5.0].map(|step| step * decade));
    steps.find(|&step_m| step_m >= wanted_m).unwrap_or(1e5)
}

pub(super) fn draw(interval_m: f32, tile: &Window, surface: &Surface, colours: &mut Raster<Vec3A>) {
    for (cell, colour) in colours
        .cells_mut()
        .iter_mut()
        .enumerate()
        .filter(|(cell, _)| surface.water_m.cells()[*cell].is_nan())
    {
        let lines = surface.heights_m.cells()[cell] / interval_m;
        let samples_apart = interval_m
            / (steepness(surface.facets.cells()[cell].rise()) * tile.spacing() as f32).max(1e-4);
        let off_samples = (lines - lines.round()).abs() * samples_apart;
        let (half_width, ink) = if lines.round() % INDEX_EVERY == 0.0 {
            (1.15, 0.6)
        } else {
            (0.85, 0.42 * smoothstep(1.8, 4.0, samples_apart))
        };
        *colour = colour.lerp(INK, ink * (half_width - off_samples).clamp(0.0, 1.0));
    }
}
