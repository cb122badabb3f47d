//! Pictures of programmes and ecotopes, alone and in contact sheets.
//!
//! A first picture comes at once from the bare heights. The finished one is the map of the thumbnail's own world.

#[cfg(feature = "gpu")]
mod gpu;
mod shade;
#[cfg(test)]
mod tests;

use super::map::{self, MapStyle};
use crate::eval::{Land, home_frame};
use crate::grid::seams::Seams;
use crate::grid::{Raster, Window};
use crate::layers::{Landscape, Quality};
use crate::programme::Programme;
use crate::support::parallel::par_map;
use crate::world::{Ecotope, World};
use crate::{Progress, Result};
#[cfg(feature = "gpu")]
pub(crate) use gpu::GpuPainter;
pub(crate) use shade::Shading;

/// The first picture of any window of a programme: its bare heights in its look, in sRGB with alpha.
pub fn picture(programme: &Programme, seed: u64, window: &Window) -> Raster<[u8; 4]> {
    picture_of(programme, &Land::new(programme, seed), window)
}

/// As [`picture`], from the programme's land, which is quicker when there are several windows to draw.
pub fn picture_of(programme: &Programme, land: &Land, window: &Window) -> Raster<[u8; 4]> {
    Shading::of(&Ecotope::at_true_scale(programme, land), land).picture(land, window)
}

/// An ecotope's thumbnail as the layers make it, with its erosion, water and woods, `samples` a side.
///
/// It is the map of [`World::of_ecotope`] at that seed, and so shows exactly what is built.
pub fn finished(
    ecotope: &Ecotope,
    seed: u64,
    samples: usize,
    progress: &Progress,
) -> Result<Raster<[u8; 4]>> {
    finished_as(ecotope, seed, samples, false, Quality::Final, progress)
}

/// As [`finished`] at seed 0, but a small picture's woods are planned on a coarser grid, which halves the time.
/// It is public for the benchmark, and no part of the library's promises.
#[doc(hidden)]
pub fn in_gallery(
    ecotope: &Ecotope,
    samples: usize,
    progress: &Progress,
) -> Result<Raster<[u8; 4]>> {
    const SMALL_SAMPLES: usize = 257;
    let quality = if samples <= SMALL_SAMPLES { Quality::Thumbnail } else { Quality::Final };
    finished_as(ecotope, 0, samples, false, quality, progress)
}

/// As [`finished`]; if it `wraps`, the picture tiles.
pub(crate) fn finished_as(
    ecotope: &Ecotope,
    seed: u64,
    samples: usize,
    wraps: bool,
    quality: Quality,
    progress: &Progress,
) -> Result<Raster<[u8; 4]>> {
    let world = World { seed, ..World::of_ecotope(ecotope.clone()) };
    let corner_m = 0.5 * (world.size_m[0] - ecotope.frame_m);
    let window = Window::square(corner_m, corner_m, ecotope.frame_m, samples);
    let seams = wraps.then(|| Seams::of(&window));
    Ok(map::render(
        &Landscape::plan_within(&world, seams, quality, progress)?,
        &window,
        &MapStyle::default(),
    ))
}

/// The programmes' [`finished`] thumbnails at seed 0, `samples` a side, in rows of `columns`.
pub fn sheet(programmes: &[Programme], columns: usize, samples: usize) -> Raster<[u8; 4]> {
    let draw = |programme| {
        in_gallery(&Ecotope::of_thumbnail(programme), samples, &Progress::new())
            .unwrap_or_else(|_| picture(programme, 0, &home_frame(samples)))
    };
    laid_out(&par_map(programmes, draw), columns, samples)
}

/// Square pictures of `samples` a side, in rows.
pub(crate) fn laid_out(
    pictures: &[Raster<[u8; 4]>],
    columns: usize,
    samples: usize,
) -> Raster<[u8; 4]> {
    const GUTTER: usize = 6;
    const BACKGROUND: [u8; 4] = [28, 30, 34, 255];
    let columns = columns.max(1);
    let place = |index: usize| GUTTER + index * (samples + GUTTER);
    let mut sheet =
        Raster::filled([place(columns), place(pictures.len().div_ceil(columns))], BACKGROUND);
    for (index, picture) in pictures.iter().enumerate() {
        sheet.paste([place(index % columns), place(index / columns)], picture);
    }
    sheet
}
