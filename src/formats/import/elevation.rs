//! The heights of a site, in metres at its posts.

use super::mosaic::Mosaic;
use super::site::Site;
use super::warp::Warp;
use super::{ImportOptions, all_void, percent, voids};
use crate::formats::place::Crs;
use crate::grid::Raster;
use crate::{Error, Progress, Result};

/// What levels of grey span when nobody says.
const USUAL_ELEVATION_M: [f32; 2] = [0.0, 1000.0];
/// Floats within this range are shares, as `render` and other tools write them, and not metres.
const SHARES: [f32; 2] = [-0.25, 1.25];
const SEA_DEPTH_M: f32 = 12.0;

pub(super) fn heights(
    mosaic: &Mosaic,
    site: &Site,
    options: &ImportOptions,
    notes: &mut Vec<String>,
    progress: &Progress,
) -> Result<Raster> {
    let warp = Warp::new(site.size_m(), &site.in_elevation());
    let part =
        warp.part(mosaic.size).ok_or_else(|| Error::invalid("the area is outside the data"))?;
    let step = [0, 1].map(|axis| {
        (part.size[axis] as f64 / site.posts.size()[axis] as f64).round().max(1.0) as usize
    });
    let mut cells = mosaic.read(part, step, &progress.part(0.0, 0.7))?;
    notes.extend(
        (mosaic.tile_count() > 1).then(|| format!("{} tiles were joined.", mosaic.tile_count())),
    );
    let filled = voids::fill(&mut cells).ok_or_else(all_void)?;
    notes.extend((filled > 0).then(|| {
        format!(
            "{filled} voids ({} of the cells) were filled smoothly.",
            percent(filled, cells.cells().len())
        )
    }));
    progress.report(0.8)?;

    if !to_metres(&mut cells, mosaic, options, notes)? {
        let sunken = cells.cells().iter().filter(|&&cell| cell < 0.0).count();
        notes.extend((sunken * 200 > cells.cells().len()).then(|| format!("{} of the cells are below 0 m, and so under the sea. If they are dry land, lift them all with --elevation.", percent(sunken, cells.cells().len()))));
        deepen_sea(&mut cells, notes);
    }
    let in_blocks =
        |cell: f64, axis: usize| (cell - (step[axis] - 1) as f64 / 2.0) / step[axis] as f64;
    Ok(warp.fill(site.posts.size(), part, |[x, y]| cells.bicubic(in_blocks(x, 0), in_blocks(y, 1))))
}

/// Returns whether the cells were levels that had to be stretched.
fn to_metres(
    cells: &mut Raster,
    mosaic: &Mosaic,
    options: &ImportOptions,
    notes: &mut Vec<String>,
) -> Result<bool> {
    let [low, high] = cells.range();
    let is_shares = mosaic.placement.is_none() && low >= SHARES[0] && high <= SHARES[1];
    let levels = mosaic.top_level.or(is_shares.then_some(1.0)).map(|top| [0.0, top]);
    let (from, to) = match (levels, options.elevation_m) {
        (_, Some([low_m, high_m])) if low_m >= high_m => {
            return Err(Error::invalid("give the lower elevation first"));
        }
        (levels, Some(elevation_m)) => (levels.unwrap_or([low, high.max(low + 1.0)]), elevation_m),
        (Some(levels), None) => {
            let [low_m, high_m] = USUAL_ELEVATION_M;
            notes.push(format!("The raster is not in metres, so its levels 0 and {} were made {low_m} and {high_m} m (--elevation).", levels[1]));
            (levels, USUAL_ELEVATION_M)
        }
        (None, None) => {
            let crs = mosaic.placement.as_ref().and_then(|placement| placement.crs.as_ref());
            let unit_m = crs.map_or(1.0, Crs::vertical_unit_m) as f32;
            notes.extend((unit_m != 1.0).then(|| "The heights were in feet.".into()));
            cells.cells_mut().iter_mut().for_each(|cell| *cell *= unit_m);
            return Ok(false);
        }
    };
    let scale = (to[1] - to[0]) / (from[1] - from[0]);
    cells.cells_mut().iter_mut().for_each(|cell| *cell = to[0] + (*cell - from[0]) * scale);
    Ok(true)
}

/// Surveys record the sea's surface, at exactly 0, and a world needs a bed under it.
fn deepen_sea(cells: &mut Raster, notes: &mut Vec<String>) {
    const SHELF_CELLS: f32 = 3.0;
    const LEAST_SHARE: f64 = 0.005;
    let count = cells.cells().iter().filter(|&&cell| cell == 0.0).count();
    if (count as f64) < LEAST_SHARE * cells.cells().len() as f64 {
        return;
    }
    let openness = cells.map(|&cell| f32::from(cell == 0.0)).blurred(SHELF_CELLS);
    for (cell, open) in
        cells.cells_mut().iter_mut().zip(openness.cells()).filter(|(cell, _)| **cell == 0.0)
    {
        *cell = -SEA_DEPTH_M * open.powi(3);
    }
    notes.push(format!(
        "{} of the cells are at exactly 0 m; they became sea, up to {SEA_DEPTH_M} m deep.",
        percent(count, cells.cells().len())
    ));
}
