//! Taking the terraces out of land that was rounded to a few levels.
//!
//! Each place takes the widest blur that still rounds to the levels round it: wide on a gentle slope,
//! and next to none at a crest. Each blur is applied again to what it left (Tukey's twicing), so that
//! it does not flatten hills.

use crate::grid::Raster;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{broadly_blurred, combine};

const SIGMAS_CELLS: [f32; 7] = [0.7, 1.4, 2.8, 5.6, 11.0, 22.0, 44.0];
/// How many of them are used under a guide, and how far a cell's neighbours then affect it.
const NARROW_BLURS: usize = 3;
pub(super) const REACH_CELLS: usize = 36;
/// In levels: a blur is taken whole if it oversteps them by the first of these on average, and not at all by the second.
const OVERSTEP: [f32; 2] = [0.015, 0.045];
/// In levels. Holding cells to exactly their own would scratch the contours back in.
const MAX_MOVE: f32 = 0.75;

/// The step between the levels that a picture uses, if it is coarse enough to show.
pub(super) fn step_of(top_level: f32, cells: &Raster) -> Option<f32> {
    // An 8-bit picture is often saved at 16 bits, with each byte twice or with a zero after it.
    let is_multiple =
        |step: &f32| cells.cells().iter().all(|level| level.is_nan() || level % step == 0.0);
    match top_level {
        ..3.0 => None,
        ..256.0 => Some(1.0),
        _ => [257.0, 256.0].into_iter().find(is_multiple),
    }
}

/// The cells without terraces, which are `step` high. They must have no voids.
///
/// A `guide` is the same land, already smoothed at less detail. It stands in for the wide blurs.
pub(super) fn smoothed(cells: &Raster, step: f32, guide: Option<Raster>) -> Raster {
    let sigmas = &SIGMAS_CELLS[..if guide.is_some() { NARROW_BLURS } else { SIGMAS_CELLS.len() }];
    let blurs = sigmas
        .iter()
        .map(|&sigma_cells| (twiced(cells, sigma_cells), sigma_cells.max(SIGMAS_CELLS[1])));
    let (mut surface, mut share) = (cells.clone(), Raster::filled(cells.size(), 1.0));
    for (candidate, sigma_cells) in
        blurs.chain(guide.map(|guide| (guide, SIGMAS_CELLS[NARROW_BLURS - 1])))
    {
        let mut overstep = candidate.clone();
        combine(&mut overstep, cells, |height, level| {
            (((height - level) / step).abs() - 0.5).max(0.0).powi(2)
        });
        combine(&mut share, &broadly_blurred(&overstep, sigma_cells), |share, square| {
            share * smoothstep(OVERSTEP[1], OVERSTEP[0], square.max(0.0).sqrt())
        });
        for ((height, &other), &share) in
            surface.cells_mut().iter_mut().zip(candidate.cells()).zip(share.cells())
        {
            *height = lerp(*height, other, share);
        }
        if share.range()[1] == 0.0 {
            break;
        }
    }
    combine(&mut surface, cells, |height, level| {
        // Land at 0 m must not dip into the sea.
        let lowest =
            if level >= 0.0 { (level - MAX_MOVE * step).max(0.0) } else { level - MAX_MOVE * step };
        height.clamp(lowest, level + MAX_MOVE * step)
    });
    surface
}

fn twiced(cells: &Raster, sigma_cells: f32) -> Raster {
    let (mut blurred, mut left) = (broadly_blurred(cells, sigma_cells), cells.clone());
    combine(&mut left, &blurred, |height, blurred| height - blurred);
    combine(&mut blurred, &broadly_blurred(&left, sigma_cells), |blurred, left| blurred + left);
    blurred
}
