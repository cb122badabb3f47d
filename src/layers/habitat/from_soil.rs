//! The habitat that follows from the soil which erosion leaves.
//!
//! Nothing in it depends on the highest or lowest ground of a painted world, which one dab can change.

use super::{Habitat, HabitatInputs};
use crate::grid::noise::Grain;
use crate::grid::plane::around_segment;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{Sheet, broadly_blurred, combine, spread, tiled};
use crate::grid::slope::{rise, steepness};
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::{Covers, Soil};
use crate::layers::water::Water;

/// The ground within about this distance is what relative elevation is measured against.
const NEIGHBOURHOOD_M: f32 = 70.0;
/// How far a desert dries its neighbours.
const DRYING_REACH_M: f32 = 330.0;
/// Metres of green zone that one metre of climb from the water uses up.
const CLIMB_COST: f32 = 5.0;
/// An ecotope counts toward the tree line if it covers this share of the world.
const PREVAILING_SHARE: f32 = 0.05;

pub(in crate::layers) fn from_soil(inputs: &HabitatInputs) -> Habitat {
    let (terrain, water) = (&inputs.nature.terrain, &inputs.nature.water);
    let (heights_m, covers) = (&terrain.planning_m, terrain.earth.covers());
    let (lattice, cell_m) = (heights_m.lattice(), heights_m.cell_m);
    let toward_sun =
        if inputs.origin.is_some_and(|[_, latitude]| latitude < 0.0) { 1.0 } else { -1.0 };
    let relief = || {
        let rises = Raster::from_fn(lattice.size(), |column, row| {
            rise(&heights_m.cells, cell_m, [column, row])
        });
        let mut relative_m =
            broadly_blurred(&heights_m.cells, (NEIGHBOURHOOD_M / cell_m as f32).max(1.2));
        combine(&mut relative_m, &heights_m.cells, |around_m, here_m| here_m - around_m);
        // Dry country dries the land around it.
        let mut climate = covers.mean_of(|ecotope| ecotope.moisture);
        let around =
            broadly_blurred(&climate.cells, DRYING_REACH_M / climate.cell_m.max(20.0) as f32);
        combine(&mut climate.cells, &around, |own, around| own.min(lerp(own, around, 0.85)));
        let sunniness = rises.map(|[_, south]| (2.0 * toward_sun * south).clamp(-1.0, 1.0));
        let soils = tiled(&lattice, |tile, _| {
            let Soil { bareness, sediment, flow } = terrain.earth.soil(tile);
            Raster::from_fn(tile.size(), |column, row| {
                [&bareness, &sediment, &flow].map(|values| values[[column, row]])
            })
        });
        (rises.map(|&rise| steepness(rise)), sunniness, relative_m, climate, soils)
    };
    let greening = || {
        let ragged =
            Grain::new(Key::new(inputs.seed).named("habitat"), 90.0, 3, 0.6).over(&lattice);
        let mut green = past_green_m(heights_m, water);
        combine(&mut green, &ragged, |past_m, ragged| {
            let within_m = (-past_m).max(0.0) * (1.0 + 0.45 * ragged).max(0.15);
            (1.25 * within_m / (within_m + 55.0)).min(1.0)
        });
        (green, ragged)
    };
    let ((slope, sunniness, relative_m, climate, soils), (green, ragged)) =
        rayon::join(relief, greening);
    let climates = climate.linear(&lattice);
    let dampness = Raster::par_from_fn(lattice.size(), |column, row| {
        let cell = [column, row];
        let ([bareness, sediment, flow], relative_m, climate) =
            (soils[cell], relative_m[cell], climates[cell]);
        let added = -0.12 * relative_m / (relative_m.abs() + 7.0) - 0.09 * sunniness[cell]
            + 0.2 * flow * flow
            + 0.05 * sediment
            - 0.08 * bareness
            + 0.025 * ragged[cell];
        let moisture = (climate + added * (0.25 + 1.5 * climate).min(1.0)).clamp(0.0, 1.0);
        lerp(moisture, moisture.max(0.95), green[cell]) - climate
    });
    let [lowest_m, tree_line_m] = tree_belt_m(inputs, covers);
    let sheet = |cells: Raster| Sheet::new(&lattice, cells);
    Habitat {
        heights_m: heights_m.clone(),
        ruggedness: sheet(slope.blurred(1.2)),
        sunniness: sheet(sunniness),
        relative_m: sheet(relative_m),
        green: sheet(green),
        dampness: sheet(dampness),
        soil: sheet(soil_depth(inputs, &soils, &slope)),
        rubble: sheet(rubble(covers, &soils, &lattice)),
        slope: sheet(slope),
        climate,
        tree_line_m,
        lowest_m,
        size_m: terrain.size_m,
    }
}

/// How well plants take root. `soils` has the bareness, the sediment and the flow of each cell.
fn soil_depth(inputs: &HabitatInputs, soils: &Raster<[f32; 3]>, slope: &Raster) -> Raster {
    let (heights_m, covers) =
        (&inputs.nature.terrain.planning_m, inputs.nature.terrain.earth.covers());
    let lattice = heights_m.lattice();
    let mut depth = Raster::from_fn(lattice.size(), |column, row| {
        let ([bareness, sediment, _], slope) = (soils[[column, row]], slope[[column, row]]);
        // Scree takes few roots; silt takes all.
        lerp(smoothstep(0.95, 0.25, bareness), smoothstep(0.8, 0.35, slope), sediment)
    });
    for cover in covers.0.iter().filter(|_| !inputs.is_surveyed) {
        let look = cover.ecotope.look();
        if look.has_snow() {
            // Plants give out below the lasting snow.
            let [low_m, high_m] = cover.ecotope.elevation_m.map(|height_m| height_m.max(0.0));
            let [from_m, to_m] = [0.26, 0.04]
                .map(|below| lerp(low_m, high_m.max(low_m + 1.0), look.snow_line - below));
            let mut frozen = cover.share.linear(&lattice);
            let mut felt_m = heights_m.cells.clone();
            if let Some([feet_m, tops_m]) = cover.spans_m(&lattice) {
                for ((felt_m, foot_m), top_m) in
                    felt_m.cells_mut().iter_mut().zip(feet_m.cells()).zip(tops_m.cells())
                {
                    *felt_m = lerp(low_m, high_m, (*felt_m - foot_m) / (top_m - foot_m));
                }
            }
            combine(&mut frozen, &felt_m, |share, height_m| {
                share * smoothstep(from_m, to_m, height_m)
            });
            combine(&mut depth, &frozen, |depth, frozen| depth * (1.0 - frozen));
        }
    }
    depth
}

/// Stone falls from hard, bare rock, and comes to rest on the scree and the slopes just below it.
fn rubble(covers: &Covers, soils: &Raster<[f32; 3]>, lattice: &Window) -> Raster {
    /// About how far it rolls.
    const RUNOUT_M: f64 = 25.0;
    let mut rubble = soils.map(|soil| soil[0]).blurred((RUNOUT_M / lattice.spacing()) as f32);
    combine(&mut rubble, &soils.map(|soil| soil[1]), |bareness, sediment| {
        smoothstep(0.08, 0.6, bareness) * lerp(0.3, 1.0, sediment)
    });
    combine(
        &mut rubble,
        &covers.mean_of(|ecotope| smoothstep(0.2, 0.7, ecotope.hardness)).linear(lattice),
        |a, b| a * b,
    );
    rubble
}

/// The lowest dry land, and where trees give out.
fn tree_belt_m(inputs: &HabitatInputs, covers: &Covers) -> [f32; 2] {
    if inputs.is_surveyed {
        let [lowest_m, highest_m] =
            inputs.nature.terrain.planning_m.cells.range().map(|height_m| height_m.max(0.0));
        // Real land has the real tree line, which sinks toward the poles.
        let by_latitude = inputs
            .origin
            .map(|[_, latitude]| 3700.0 * ((70.0 - latitude.abs() as f32) / 37.0).clamp(0.0, 1.0));
        return [
            lowest_m,
            by_latitude.unwrap_or(lowest_m + (0.6 * (highest_m - lowest_m)).max(2500.0)),
        ];
    }
    let share = |cells: &[f32]| cells.iter().sum::<f32>() / cells.len() as f32;
    let prevailing = covers.0.iter().filter(|cover| {
        share(cover.share.cells.cells()) >= PREVAILING_SHARE.min(0.5 / covers.0.len() as f32)
    });
    let [lowest_m, highest_m] =
        prevailing.fold([f32::INFINITY, 0.0_f32], |[low_m, high_m], cover| {
            [
                low_m.min(cover.ecotope.elevation_m[0].max(0.0)),
                high_m.max(cover.ecotope.elevation_m[1]),
            ]
        });
    // Painted land is a small model of a large country, so its climate is squeezed to fit.
    [lowest_m, lowest_m + (0.55 * (highest_m - lowest_m)).max(640.0)]
}

/// How far past the green zone's edge each cell lies; negative within it.
fn past_green_m(heights_m: &Sheet, water: &Water) -> Raster {
    let lattice = heights_m.lattice();
    let mut past_m = Raster::filled(lattice.size(), f32::MAX);
    let mut seed = |leg: [_; 2], reach_m: f32| {
        around_segment(&lattice, leg, lattice.spacing(), |cell, distance_m, _| {
            past_m.cells_mut()[cell] = past_m.cells()[cell].min(distance_m - reach_m);
        });
    };
    for river in &water.rivers {
        let lushness = if river.dries_in_summer { 0.4 } else { 1.0 };
        for ends in river.points.windows(2) {
            // A stream's zone soon stops growing, so that water turned aside far upstream moves no tree.
            let reach_m = if river.drawn.is_some() {
                70.0 + 5.0 * ends[0].width_m
            } else {
                10.0 + 6.0 * ends[0].width_m.min(3.0)
            };
            seed([ends[0].at, ends[1].at], lushness * reach_m);
        }
    }
    for lake in &water.lakes {
        let reach_m = if lake.drawn.is_some() { 150.0 } else { 60.0 };
        lake.outline.windows(2).for_each(|ends| seed([ends[0], ends[1]], reach_m));
    }
    if water.rivers.is_empty() && water.lakes.is_empty() {
        return past_m;
    }
    let (heights_m, cell_m) = (heights_m.cells.cells(), heights_m.cell_m as f32);
    spread(&mut past_m, |from, to, cells| {
        cells * cell_m + CLIMB_COST * (heights_m[to] - heights_m[from]).max(0.0)
    });
    past_m
}
