//! An aerial image, reprojected onto an import's grid.

use std::path::Path;

use super::percent;
use super::post_grid::PostGrid;
use super::warp::{Warp, nearest};
use crate::formats::read::Picture;
use crate::formats::read::swatches::opaque;
use crate::world::Survey;
use crate::world::survey::Aerial;
use crate::{Error, Result};

/// Of a block larger than this a side, only some pixels are averaged.
const MAX_TAPS: f64 = 4.0;
/// Black stands for no image, so true black is lifted to this.
const DARKEST: u8 = 12;

pub(super) fn read(path: &Path, grid: &PostGrid, notes: &mut Vec<String>) -> Result<Aerial> {
    let picture = Picture::open(path)?;
    let note = |assumption: &str| notes.push(format!("The aerial image {assumption}."));
    let warp =
        Warp::new(grid.size_m(), &grid.in_overlay(picture.placement.clone(), picture.size, note));
    let elsewhere = || {
        Error::invalid(format!(
            "{} does not show any of this ground. Check that both files are of one place",
            path.display()
        ))
    };
    let part = warp.part(picture.size).ok_or_else(elsewhere)?;
    let pixels = picture.read(part).map_err(|error| error.within(path.display()))?;

    let spanned = warp.cells_spanned();
    let shrink = (spanned[0].max(spanned[1]) / (Survey::MAX_SIDE - 1) as f64).max(1.0);
    let size = spanned.map(|cells| ((cells / shrink) as usize + 1).clamp(2, Survey::MAX_SIDE));
    let taps = (2.0 * shrink).min(MAX_TAPS) as usize;
    let offset = |tap: usize| ((tap as f64 + 0.5) / taps as f64 - 0.5) * shrink;
    let colours = warp.fill(size, part, |[x, y]| {
        let (mut sum, mut count) = ([0u32; 3], 0);
        for tap in 0..taps * taps {
            // Pure black is how warped images mark their margins.
            let pixel = nearest(&pixels, [x + offset(tap % taps), y + offset(tap / taps)]);
            if let Some(colour) = pixel.and_then(opaque).filter(|&colour| colour != [0; 3]) {
                (0..3).for_each(|channel| sum[channel] += u32::from(colour[channel]));
                count += 1;
            }
        }
        sum.map(|total| total.checked_div(count).map_or(0, |level| (level as u8).max(DARKEST)))
    });
    let (unseen, total) =
        (colours.cells().iter().filter(|colour| **colour == [0; 3]).count(), colours.cells().len());
    if unseen == total {
        return Err(elsewhere());
    }
    notes.push(format!(
        "The aerial image covers {} of the ground, at {:.1} m a pixel.",
        percent(total - unseen, total),
        grid.size_m()[0] / (size[0] - 1) as f64
    ));
    Aerial::new(&colours)
}
