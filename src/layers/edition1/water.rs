//! The lakes that gather in hollows, and the streams that the land's drainage makes.

use super::earth::planning_cells;
use super::hollows::runoff;
use super::streams;
use crate::grid::drainage::{Drainage, mark_edge, neighbour_offsets};
use crate::grid::plane::around_segment;
use crate::grid::sheet::Sheet;
use crate::grid::{Key, Raster};
use crate::layers::drainage::WaterInputs;
use crate::layers::stage::Quality;
use crate::layers::water::{Basin, Hydrography, Mouth, RiverCourse};
use crate::{Progress, Result};

/// The wet land that feeds a spring at the usual stream density, on a planning grid of `USUAL_CELL_M`.
const SPRING_M2: f32 = 6e4;
const USUAL_CELL_M: f64 = 8.0;
/// How many times more or less it takes at the ends of the density setting.
const SPRING_SPAN: f32 = 7.0;

pub(super) fn plan(world: &WaterInputs, progress: &Progress) -> Result<Hydrography> {
    let (settled, ground_m) = (&world.drainage, &world.terrain.planning_m);
    let size_m = world.terrain.size_m;
    progress.begin("Running water")?;
    let key = Key::new(world.seed).named("water");
    let lattice = ground_m.lattice();
    let (mut rivers, mut basins) = (settled.rivers.clone(), settled.lakes.clone());
    let mut waters = drawn_waters(ground_m, &rivers, &basins);
    let mut outlets = waters.map(Option::is_some);
    mark_edge(&mut outlets);

    let cell_m2 = (lattice.spacing() * lattice.spacing()) as f32;
    let mut discharge_m2 = world
        .terrain
        .earth
        .covers()
        .mean_of(|ecotope| cell_m2 * runoff(ecotope.moisture))
        .linear(&lattice);
    let mut blocked = outlets.clone();
    for hollow in settled.hollows.iter().filter(|_| world.stream_density > 0.0) {
        progress.check()?;
        // The finer grids have moved the lowest point a little.
        let (start, heights) = (ground_m.cell_at(hollow.bottom), ground_m.cells.cells());
        let downhill = |&cell: &usize| {
            let around =
                neighbour_offsets(lattice.size()[0]).map(|offset| cell.wrapping_add_signed(offset));
            around
                .into_iter()
                .filter(|&next| !blocked.cells()[cell] && heights[next] < heights[cell])
                .min_by(|&a, &b| heights[a].total_cmp(&heights[b]))
        };
        let bottom = std::iter::successors(Some(start), downhill).last().unwrap_or(start);

        let Some((basin, spills)) = Basin::gathered(ground_m, bottom, hollow.lake_m2, &mut blocked)
        else {
            // What runs into a dry pan sinks there, and must not cut a way out through the rim.
            outlets.cells_mut()[bottom] = true;
            continue;
        };
        basin.around(&lattice, |cell, inside_m| {
            if inside_m > 0.0
                && ground_m.cells.cells()[cell] < basin.body.high_m
                && waters.cells()[cell].is_none()
            {
                waters.cells_mut()[cell] = Some(Mouth::Lake(basins.len()));
                outlets.cells_mut()[cell] |= !spills;
            }
        });
        basins.push(basin);
    }
    let drainage = Drainage::new(&ground_m.cells, &outlets, key);
    drainage.accumulate(discharge_m2.cells_mut());
    progress.report(0.7)?;

    if world.stream_density > 0.0 {
        // A draft uses the final grid's threshold, so that it shows the same streams.
        let cell_m = size_m[0].max(size_m[1]) / planning_cells(size_m, Quality::Final) as f64;
        let spring_m2 = SPRING_M2
            * (cell_m / USUAL_CELL_M).max(1.0).powi(2) as f32
            * libm::powf(SPRING_SPAN, 1.0 - 2.0 * world.stream_density);
        let network = streams::Network {
            ground_m,
            size_m,
            drainage: &drainage,
            discharge_m2: &discharge_m2,
            waters: &waters,
            spring_m2,
            key,
        };
        network.trace(&mut rivers, &basins);
    }

    Ok(Hydrography {
        rivers,
        basins,
        discharge_m2: Sheet::new(&lattice, discharge_m2),
        findings: settled.findings.clone(),
        key,
    })
}

/// The cells of the planning grid that the sea and the drawn waters cover.
fn drawn_waters(
    ground_m: &Sheet,
    rivers: &[RiverCourse],
    lakes: &[Basin],
) -> Raster<Option<Mouth>> {
    let lattice = ground_m.lattice();
    let mut waters = ground_m.cells.map(|&height_m| (height_m < 0.0).then_some(Mouth::Sea));
    for (index, river) in rivers.iter().enumerate() {
        for ends in river.points.windows(2) {
            let reach_m = (0.5 * f64::from(ends[0].width_m)).max(0.75 * lattice.spacing());
            around_segment(&lattice, [ends[0].at, ends[1].at], reach_m, |cell, _, _| {
                waters.cells_mut()[cell].get_or_insert(Mouth::River(index));
            });
        }
    }
    for (index, lake) in lakes.iter().enumerate() {
        lake.around(&lattice, |cell, inside_m| {
            if inside_m > 0.0 {
                waters.cells_mut()[cell] = Some(Mouth::Lake(index));
            }
        });
    }
    waters
}
