//! What happens to hillsides between the streams: soil creep, scree, and the grain of the ground.

use super::carve::{least, most};
use super::incision::Profile;
use super::patch::{HIDDEN_M, Surfaces, node_lattice, node_slopes};
use super::sites::{NODE_CELLS, Sites};
use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, power, smoothstep};
use crate::grid::sheet::{add_product, combine};
use crate::grid::{Key, Raster, Window, vectorised};

/// Unevenness, in cells for each unit of slope: of soil in wide octaves, of soil in fine ones, and of rock.
const SLUMPS: f32 = 0.065;
const SOIL_GRAIN: f32 = 0.035;
const ROCK_GRAIN: f32 = 0.07;

/// Soil creep: diffusion that rounds crests and spurs, while the streams carry off most of what reaches the hollows.
pub(super) fn creep(bedrock_m: &mut Raster, rates: &Raster, passes: usize) {
    let rates = rates.cells();
    for _ in 0..passes {
        *bedrock_m = relaxed(bedrock_m, |cell, here_m, mean_m| {
            lerp(here_m, least(mean_m, lerp(here_m, mean_m, 0.13)), rates[cell])
        });
    }
}

/// Buries the foot of each bare, steep slope in what has fallen from it. The scree follows the
/// smoothed ground, so it fills the gullies first and the ribs between them last.
pub(super) fn heap_scree(
    surfaces: &mut Surfaces,
    smoothed_m: &Raster,
    sites: &Sites,
    profile: &Profile,
    bareness: &[f32],
) {
    /// About 34 degrees.
    const REPOSE: f32 = 0.68;
    /// The share of the debris that rolls on past each node.
    const ROLLING: f32 = 0.72;
    let mut debris: Vec<f32> = (0..sites.count())
        .map(|node| bareness[node] * smoothstep(REPOSE, 1.7 * REPOSE, sites.slopes[node]))
        .collect();
    for (node, receiver) in profile.flow.downstream() {
        debris[receiver] += ROLLING * debris[node];
    }
    let shares = sites.raster(|node| {
        let (rock, slope) = (sites.rocks[node], sites.slopes[node]);
        let rests = smoothstep(1.0, 1.05 * REPOSE, slope) * smoothstep(0.15, 0.4, slope);
        rests * rock.weathered() * smoothstep(0.0, 1.0, 2.5 * rock.sediment * debris[node])
    });
    if shares.range()[1] == 0.0 {
        return;
    }
    let spacing_m = sites.spacing_m();
    let shares = shares.blurred(0.6).map(|share| (1.5 * share).min(1.0));
    let depths_m = shares.map(|share| {
        spacing_m * (0.8 * (1.0 - share).powi(2) - 0.03 * share) + HIDDEN_M * (1.0 - share).powi(8)
    });
    let mut scree_m = Sites::spread(&depths_m, smoothed_m.size());
    combine(&mut scree_m, &smoothed_m.blurred(2.5), |depth_m, smoothed_m| smoothed_m - depth_m);
    combine(&mut surfaces.sediment_m, &scree_m, most);
}

/// Adds the unevenness of one octave: slight on soil and sediment, and strong on hard rock.
pub(super) fn roughen(
    surfaces: &mut Surfaces,
    window: &Window,
    sites: &Sites,
    bareness: &[f32],
    patchiness: &[f32],
    key: Key,
) {
    /// An ecotope's `variation_m` is the height of the bumps in the octave of this cell size.
    const VARIATION_CELL_M: f32 = 4.0;
    let cell_m = sites.spacing_m() / NODE_CELLS as f32;
    let octaves = (VARIATION_CELL_M / cell_m).max(1.0) as u32;
    let heights_m = sites.raster(|node| {
        let rock = sites.rocks[node];
        // Soil slumps in lumps some tens of metres across.
        let on_soil = match cell_m {
            4.0.. => SLUMPS,
            _ => {
                SOIL_GRAIN
                    * if cell_m < 2.0 { 0.8 } else { 1.0 }
                    * lerp(0.6, 1.5, smoothstep(0.2, 0.65, sites.slopes[node]))
            }
        };
        let grain = lerp(on_soil, ROCK_GRAIN, bareness[node] * rock.hardness);
        let natural_m = cell_m
            * grain
            * (lerp(0.1, 0.25, smoothstep(0.05, 0.25, sites.rocks[node].ruggedness))
                + sites.slopes[node].min(1.2))
            * (0.6 + 0.9 * patchiness[node].powi(3));
        natural_m * rock.weathered()
    });
    let coarseness = if cell_m <= 1.0 { 1.25 } else { 1.9 };
    let mut grain =
        Grain::new(key.named("grain"), f64::from(coarseness * cell_m), 1, 0.5).over(window);
    if cell_m == 1.0 {
        streak(&mut grain, window, key);
    }
    if cell_m <= VARIATION_CELL_M {
        let decay = |roughness: f32| power(lerp(0.3, 0.6, roughness), octaves.ilog2());
        let bumps_m = sites.raster(|node| {
            0.2 * sites.rocks[node].variation_m * decay(sites.rocks[node].roughness)
        });
        add_product(&mut surfaces.bedrock_m, &grain, &Sites::spread(&bumps_m, window.size()));
    }
    // Heavy tails: here and there a mound or a scar stands out from the rest.
    let tails = if cell_m <= 2.0 { 3.0 } else { 0.0 };
    grain
        .cells_mut()
        .iter_mut()
        .for_each(|grain| *grain += tails * (*grain - grain.clamp(-2.3, 2.1)));
    add_product(&mut surfaces.bedrock_m, &grain, &Sites::spread(&heights_m, window.size()));
    let slopes = node_slopes(&surfaces.sediment_m, window);
    let heights_m = sites.raster(|node| {
        let slope = slopes.cells()[node].min(sites.slopes[node]).min(0.7);
        cell_m.sqrt().min(1.4)
            * (lerp(0.012, 0.03, smoothstep(0.05, 0.3, sites.slopes[node]))
                + 0.11 * slope * lerp(0.4, 1.0, bareness[node]))
    });
    add_product(&mut surfaces.sediment_m, &grain, &Sites::spread(&heights_m, window.size()));
}

/// Scours and heaps the ground where water runs, so that no crease is ruled.
pub(super) fn scour(
    surfaces: &mut Surfaces,
    window: &Window,
    sites: &Sites,
    bareness: &[f32],
    key: Key,
) {
    let mut grain = Grain::new(key.named("scour"), 2.2 * window.spacing(), 2, 0.6).over(window);
    let height_m = 0.06 * window.spacing() as f32;
    combine(&mut grain, &surfaces.flow, |grain, flow| {
        height_m * (grain + 1.5 * (grain + 1.2).min(0.0)) * smoothstep(0.1, 0.5, flow)
    });
    let weathered = Sites::spread(
        &sites.raster(|node| {
            sites.rocks[node].weathered()
                * (1.0 - bareness[node])
                * smoothstep(0.02, 0.3, sites.slopes[node])
        }),
        window.size(),
    );
    add_product(&mut surfaces.bedrock_m, &grain, &weathered);
    add_product(&mut surfaces.sediment_m, &grain, &weathered);
}

/// Draws noise out along the strike of the ground, which turns from place to place.
fn streak(grain: &mut Raster, window: &Window, key: Key) {
    /// Half of a line that lies midway between an axis and a diagonal.
    const LINE: [[isize; 2]; 4] = [[1, 0], [2, 1], [3, 1], [4, 2]];
    const REACH: usize = 4;
    let turning = Grain::new(key.named("strike"), 260.0, 1, 0.5).over(&node_lattice(window));
    let turning = Sites::spread(&turning.map(|&turn| smoothstep(-0.4, 0.4, turn)), grain.size());
    let (padded, width) = (grain.with_margin(REACH), grain.width());
    let mut sums = [vec![0.0; width], vec![0.0; width]];
    for row in 0..grain.height() {
        for (sum, is_turned) in sums.iter_mut().zip([false, true]) {
            sum.copy_from_slice(grain.row(row));
            for (side, [along, across]) in
                [-1, 1].into_iter().flat_map(|side| LINE.map(|step| (side, step)))
            {
                let [east, south] = if is_turned { [across, along] } else { [along, -across] };
                let line = padded.row((row + REACH).wrapping_add_signed(side * south));
                let line = &line[REACH.wrapping_add_signed(side * east)..];
                sum.iter_mut().zip(line).for_each(|(sum, value)| *sum += value);
            }
        }
        let lines = sums[0].iter().zip(&sums[1]).zip(turning.row(row));
        for (grain, ((&first, &second), &turn)) in grain.row_mut(row).iter_mut().zip(lines) {
            *grain = 0.85 * *grain + 0.07 * lerp(first, second, turn);
        }
    }
}

/// One pass of the 3 x 3 binomial filter; `change(cell, value, smoothed)` gives the new value. The edge stays.
#[inline(always)]
fn relaxed(values: &Raster, change: impl Fn(usize, f32, f32) -> f32) -> Raster {
    let [width, height] = values.size();
    let mut out = values.clone();
    let mut sums = vec![0.0; width];
    vectorised(
        #[inline(always)]
        || {
            for row in 1..height - 1 {
                let (north, here, south) =
                    (values.row(row - 1), values.row(row), values.row(row + 1));
                for (sum, ((north, here), south)) in
                    sums.iter_mut().zip(north.iter().zip(here).zip(south))
                {
                    *sum = 0.25 * (north + south) + 0.5 * here;
                }
                let (out, count) = (&mut out.row_mut(row)[1..width - 1], width - 2);
                let (west, middle, east, here) =
                    (&sums[..count], &sums[1..][..count], &sums[2..][..count], &here[1..][..count]);
                for column in 0..count {
                    let smoothed = 0.25 * (west[column] + east[column]) + 0.5 * middle[column];
                    out[column] = change(row * width + column + 1, here[column], smoothed);
                }
            }
        },
    );
    out
}
