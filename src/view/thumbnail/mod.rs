//! Shaded pictures of programmes, alone and in contact sheets.

#[cfg(feature = "gpu")]
mod painter;
pub(super) mod palette;
mod shade;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::eval::{Land, home_frame};
use crate::grid::{Raster, Window};
use crate::programme::{Programme, Scenery};
#[cfg(feature = "gpu")]
pub(crate) use painter::Painter;
pub(crate) use shade::shade;

/// How one programme's heights are coloured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Look {
    pub scenery: Scenery,
    pub sea_level: Option<f32>,
}

impl Look {
    pub(crate) fn of(programme: &Programme, land: &Land) -> Self {
        Self { scenery: programme.scenery(), sea_level: land.sea_level() }
    }
}

/// Shaded relief of any window of a programme, in sRGB with alpha, as the gallery draws it.
pub fn picture(programme: &Programme, seed: u64, window: &Window) -> Raster<[u8; 4]> {
    picture_of(programme, &Land::new(programme, seed), window)
}

/// As [`picture`], from the programme's land, which is quicker when there are several windows to draw.
pub fn picture_of(programme: &Programme, land: &Land, window: &Window) -> Raster<[u8; 4]> {
    shade(&land.heights(window), window.spacing(), Look::of(programme, land))
}

/// The programmes' home frames at seed 0, `samples` a side, in rows of `columns`.
pub fn sheet(programmes: &[Programme], columns: usize, samples: usize) -> Raster<[u8; 4]> {
    const GUTTER: usize = 6;
    const BACKGROUND: [u8; 4] = [28, 30, 34, 255];
    let columns = columns.max(1);
    let place = |index: usize| GUTTER + index * (samples + GUTTER);
    let pictures: Vec<_> = programmes
        .par_iter()
        .map(|programme| picture(programme, 0, &home_frame(samples)))
        .collect();
    let mut sheet =
        Raster::filled([place(columns), place(programmes.len().div_ceil(columns))], BACKGROUND);
    for (index, picture) in pictures.iter().enumerate() {
        sheet.paste([place(index % columns), place(index / columns)], picture);
    }
    sheet
}
