//! The hollows that erosion must leave: craters, pans between dunes, and the beds of lakes.

use crate::grid::drainage::{Drainage, neighbour_offsets};
use crate::grid::sheet::Sheet;
use crate::grid::{Key, Raster};
use crate::layers::drainage::Hollow;

/// The share of its wet catchment that a lake covers in the wettest climate.
const LAKE_SHARE: f32 = 0.7;

/// The water that runs off land of this moisture, beside that off the wettest.
pub(crate) fn runoff(moisture: f32) -> f32 {
    0.01 + 0.99 * moisture * moisture
}

/// What decides whether a hollow stays, each on the lattice of the heights.
pub(super) struct Conditions<'a> {
    pub erosion: &'a Raster,
    pub relief_m: &'a Raster,
    pub moisture: &'a Raster,
    /// With the moisture, the chance that a middling hollow is left to hold a lake.
    pub stream_density: f32,
}

/// The hollows too deep for their ecotope's erosion to breach, and some more by chance.
///
/// Also gives 1 for the cells to spare from erosion: lake beds, and craters with their rims.
pub(super) fn lasting(
    heights: &Sheet,
    outlets: &Raster<bool>,
    conditions: &Conditions,
    key: Key,
) -> (Vec<Hollow>, Raster) {
    const SHALLOWEST_M: f32 = 0.4;
    /// A hollow that is deeper than this share of its width is a crater.
    const CRATER_STEEPNESS: f32 = 0.12;
    const LAKE_DEPTH_M: f32 = 3.0;
    const LAKE_AREAS_M2: std::ops::Range<f32> = 2e4..1.5e6;
    let (cells, cell_m2) = (heights.cells.cells(), (heights.cell_m * heights.cell_m) as f32);
    let mut brims = cells.to_vec();
    for (cell, receiver) in Drainage::new(&heights.cells, outlets, key).upstream() {
        brims[cell] = brims[cell].max(brims[receiver]);
    }
    let mut flooded: Vec<bool> =
        brims.iter().zip(cells).map(|(brim, height)| brim > height).collect();
    let (mut hollows, mut spared) = (Vec::new(), Raster::filled(heights.cells.size(), 0.0_f32));
    for start in 0..cells.len() {
        if !std::mem::take(&mut flooded[start]) {
            continue;
        }
        let (mut within, mut open) = (Vec::new(), vec![start]);
        while let Some(cell) = open.pop() {
            within.push(cell);
            let around = neighbour_offsets(heights.cells.width())
                .map(|offset| cell.wrapping_add_signed(offset));
            open.extend(around.into_iter().filter(|&next| std::mem::take(&mut flooded[next])));
        }
        within.sort_by(|&a, &b| cells[a].total_cmp(&cells[b]));
        let bottom = within[0];
        let (depth_m, area_m2) = (brims[bottom] - cells[bottom], within.len() as f32 * cell_m2);
        let breached_m =
            conditions.relief_m.cells()[bottom] * (0.02 + 0.5 * conditions.erosion.cells()[bottom]);
        let lucky = key.with(bottom as u64).unit()
            < f64::from(conditions.moisture.cells()[bottom].powi(2) * conditions.stream_density);
        if depth_m > breached_m.max(SHALLOWEST_M)
            || (lucky && depth_m > LAKE_DEPTH_M && LAKE_AREAS_M2.contains(&area_m2))
        {
            if depth_m > CRATER_STEEPNESS * area_m2.sqrt() {
                within.iter().for_each(|&cell| spared.cells_mut()[cell] = 1.0);
            }
            hollows.push(within);
        }
    }

    if hollows.is_empty() {
        return (Vec::new(), spared);
    }
    let mut floors = spared.blurred(1.5).map(|near| (4.0 * near).min(1.0));
    let mut sinks = outlets.clone();
    hollows.iter().for_each(|within| sinks.cells_mut()[within[0]] = true);
    let mut gathered = conditions.moisture.map(|&moisture| runoff(moisture));
    Drainage::new(&heights.cells, &sinks, key).accumulate(gathered.cells_mut());
    let sized = |within: Vec<usize>| {
        let bottom = within[0];
        let lake_cells =
            (LAKE_SHARE * conditions.moisture.cells()[bottom].max(0.1) * gathered.cells()[bottom])
                .min(within.len() as f32);
        within
            .iter()
            .take(1 + (1.5 * lake_cells) as usize)
            .for_each(|&cell| floors.cells_mut()[cell] = 1.0);
        Hollow { bottom: heights.place_of(bottom), lake_m2: lake_cells * cell_m2 }
    };
    (hollows.into_iter().map(sized).collect(), floors)
}
