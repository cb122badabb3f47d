//! The map: a world seen from straight above.

mod built;
mod canopy;
mod contours;
mod ground;
mod light;
mod mask;
pub(super) mod water;

pub use contours::contour_interval_m;
pub use mask::Mask;

use glam::Vec3A;

use super::lighting::pixel;
use crate::grid::sheet::{tiled, tiled_finely};
use crate::grid::{Raster, Window};
use crate::layers::splat::colour;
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
    /// Drawn in place of all the rest.
    pub mask: Option<Mask>,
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
            mask: None,
        }
    }
}

/// The lit map, in sRGB.
pub fn render(landscape: &Landscape, window: &Window, style: &MapStyle) -> Raster<[u8; 4]> {
    match landscape.seams() {
        Some(seams) => {
            tiled(window, |tile, _| seams.picture(tile, |copy| draw(landscape, copy, style)))
        }
        None => draw(landscape, window, style),
    }
}

fn draw(landscape: &Landscape, window: &Window, style: &MapStyle) -> Raster<[u8; 4]> {
    if let Some(mask) = style.mask {
        return mask.picture(landscape, window);
    }
    let daylight = style.relief.then(|| landscape.daylight());
    let shows_crowns = window.spacing() <= canopy::CROWNS_SHOW_M;
    tiled_finely(window, |tile, _| {
        let surface = landscape.scenery(tile);
        let mut colours = ground::colours(landscape, tile, &surface);
        if style.vegetation && !shows_crowns {
            canopy::tint(landscape, tile, &surface, style.relief, &mut colours);
        }
        paint_built(landscape, tile, style, &mut colours);
        let light = daylight.map(|daylight| light::over(landscape, daylight, tile, &surface));
        if style.water {
            water::flood(landscape, tile, &surface, &mut colours);
        }
        if style.vegetation && shows_crowns {
            canopy::draw_crowns(landscape, tile, &mut colours);
        }
        if let Some(light) = light {
            colours
                .cells_mut()
                .iter_mut()
                .zip(light.cells())
                .for_each(|(colour, light)| *colour *= *light);
        }
        if style.contours {
            contours::draw(
                contour_interval_m(landscape, tile.spacing()),
                tile,
                &surface,
                &mut colours,
            );
        }
        let mut image = colours.map(pixel);
        built::draw(landscape.built(), tile, style.roads, style.towns, &mut image);
        landscape.with_locks(tile, image, |old, tile| render(old, tile, style))
    })
}

/// Unlit ground colour in sRGB, given the [`Landscape::surface`] of the same window.
///
/// Under water it is the bed's. With `canopy`, it is tinted as plants and rivers colour it from afar.
pub fn albedo(
    landscape: &Landscape,
    window: &Window,
    surface: &Surface,
    canopy: bool,
) -> Raster<[u8; 4]> {
    tiled(window, |tile, first| {
        let surface = surface.crop(first, tile.size());
        let mut colours = ground::colours(landscape, tile, &surface);
        if canopy {
            canopy::tint(landscape, tile, &surface, false, &mut colours);
        }
        let bed_share = if canopy { water::far_bed_share(tile.spacing()) } else { 0.0 };
        water::draw_threads(landscape, &surface, bed_share, &mut colours);
        let mut image = colours.map(pixel);
        built::ground(landscape.built(), tile, true, true, &mut image);
        landscape.with_locks(tile, image, |old, tile| albedo(old, tile, &surface, canopy))
    })
}

fn paint_built(
    landscape: &Landscape,
    tile: &Window,
    style: &MapStyle,
    colours: &mut Raster<Vec3A>,
) {
    let mut image = colours.map(pixel);
    built::ground(landscape.built(), tile, style.roads, style.towns, &mut image);
    *colours = image.map(|&[red, green, blue, _]| colour([red, green, blue]));
}
