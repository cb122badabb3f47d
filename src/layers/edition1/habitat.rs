//! The making of the habitat, on a lattice about half as fine as the planning grid.

use crate::grid::noise::Grain;
use crate::grid::plane::around_segment;
use crate::grid::sample::lerp;
use crate::grid::sheet::{Sheet, broadly_blurred, combine, spread};
use crate::grid::slope::{rise, steepness};
use crate::grid::{Key, Raster, Window};
use crate::layers::habitat::{Habitat, HabitatInputs};
use crate::layers::water::Water;

/// The most cells along the habitat's lattice on an 8 km world; larger planning grids are halved once.
const USUAL_CELLS: usize = 512;
/// The ground within about this distance is what relative elevation is measured against.
const NEIGHBOURHOOD_M: f32 = 70.0;
/// How far a desert dries its neighbours.
const DRYING_REACH_M: f32 = 700.0;
/// Metres of green zone that one metre of climb from the water uses up.
const CLIMB_COST: f32 = 5.0;

pub(super) fn plan(world: &HabitatInputs) -> Habitat {
    let (ground_m, water) = (&world.nature.terrain.planning_m, &world.nature.water);
    let halve = ground_m.cells.width().max(ground_m.cells.height()) > USUAL_CELLS + 1;
    let lattice = if halve {
        Window::new(
            [0.0; 2],
            2.0 * ground_m.cell_m,
            ground_m.cells.size().map(|count| count / 2 + 1),
        )
    } else {
        ground_m.lattice()
    };
    let heights_m = Sheet::new(&lattice, ground_m.linear(&lattice));
    let ((mut past_m, ragged, discharge_m2), mut habitat) = rayon::join(
        || {
            (
                past_green_m(&heights_m, water),
                Grain::new(Key::new(world.seed).named("habitat"), 90.0, 3, 0.6).over(&lattice),
                water.discharge_m2.linear(&lattice),
            )
        },
        || dry(world, &heights_m),
    );
    let climate = habitat.climate.linear(&lattice);
    combine(&mut past_m, &ragged, |past_m, ragged| {
        let within_m = (-past_m).max(0.0) * (1.0 + 0.45 * ragged).max(0.15);
        1.25 * within_m / (within_m + 55.0)
    });
    habitat.green.cells = past_m.map(|green| green.min(1.0));
    habitat.dampness.cells = Raster::par_from_fn(lattice.size(), |column, row| {
        let cell = [column, row];
        let (relative_m, climate) = (habitat.relative_m.cells[cell], climate[cell]);
        let gathered = discharge_m2[cell] / (discharge_m2[cell] + 6000.0);
        let lie = -0.16 * relative_m / (relative_m.abs() + 7.0)
            - 0.09 * habitat.sunniness.cells[cell]
            + 0.12 * gathered
            + 0.025 * ragged[cell];
        let moisture = (climate + lie * (0.25 + 1.5 * climate).min(1.0)).clamp(0.0, 1.0);
        lerp(moisture, moisture.max(0.95), habitat.green.cells[cell]) - climate
    });
    habitat
}

/// The habitat before its water is counted.
fn dry(world: &HabitatInputs, heights_m: &Sheet) -> Habitat {
    let (lattice, heights, cell_m) =
        (heights_m.lattice(), heights_m.cells.clone(), heights_m.cell_m);
    let toward_sun =
        if world.origin.is_some_and(|[_, latitude]| latitude < 0.0) { 1.0 } else { -1.0 };
    let rises =
        Raster::from_fn(lattice.size(), |column, row| rise(&heights, cell_m, [column, row]));
    let mut relative_m = broadly_blurred(&heights, (NEIGHBOURHOOD_M / cell_m as f32).max(1.2));
    combine(&mut relative_m, &heights, |around_m, here_m| here_m - around_m);
    let [lowest_m, highest_m] = heights.range().map(|height_m| height_m.max(0.0));
    let tree_line_m = match world.origin.filter(|_| world.is_surveyed) {
        // Real land has the real tree line, which sinks toward the poles.
        Some([_, latitude]) => 3700.0 * ((70.0 - latitude.abs() as f32) / 37.0).clamp(0.0, 1.0),
        // Painted land is a small model of a large country, so its climate is squeezed to fit.
        None => {
            lowest_m
                + (0.6 * (highest_m - lowest_m)).max(if world.is_surveyed { 2500.0 } else { 640.0 })
        }
    };
    let sheet = |cells: Raster| Sheet::new(&lattice, cells);
    // Dry country dries the land around it.
    let mut climate = world.nature.terrain.earth.covers().mean_of(|ecotope| ecotope.moisture);
    let around = broadly_blurred(&climate.cells, DRYING_REACH_M / climate.cell_m.max(20.0) as f32);
    combine(&mut climate.cells, &around, |own, around| own.min(lerp(own, around, 0.85)));
    let slope = rises.map(|&rise| steepness(rise));
    Habitat {
        ruggedness: sheet(slope.blurred(1.2)),
        slope: sheet(slope),
        sunniness: sheet(rises.map(|[_, south]| (2.0 * toward_sun * south).clamp(-1.0, 1.0))),
        heights_m: sheet(heights),
        relative_m: sheet(relative_m),
        green: sheet(Raster::default()),
        dampness: sheet(Raster::default()),
        soil: sheet(Raster::filled(lattice.size(), 1.0)),
        rubble: sheet(Raster::filled(lattice.size(), 0.0)),
        climate,
        tree_line_m,
        lowest_m,
        size_m: world.nature.terrain.size_m,
    }
}

/// How far past the green zone's edge each cell lies; negative within it.
fn past_green_m(heights_m: &Sheet, water: &Water) -> Raster {
    let lattice = heights_m.lattice();
    let cell_m = lattice.spacing() as f32;
    let mut past_m = Raster::filled(lattice.size(), f32::MAX);
    let mut seed = |leg, reach_m: f32| {
        around_segment(&lattice, leg, lattice.spacing(), |cell, distance_m, _| {
            past_m.cells_mut()[cell] = past_m.cells()[cell].min(distance_m - reach_m);
        });
    };
    for river in &water.rivers {
        let min_m = if river.drawn.is_some() { 70.0 } else { 12.0 };
        river
            .points
            .windows(2)
            .for_each(|ends| seed([ends[0].at, ends[1].at], min_m + 5.0 * ends[0].width_m));
    }
    for lake in &water.lakes {
        let reach_m = if lake.drawn.is_some() { 150.0 } else { 60.0 };
        lake.outline.windows(2).for_each(|ends| seed([ends[0], ends[1]], reach_m));
    }
    let heights = heights_m.cells.cells();
    spread(&mut past_m, |from, to, cells| {
        cells * cell_m + CLIMB_COST * (heights[to] - heights[from]).max(0.0)
    });
    past_m
}
