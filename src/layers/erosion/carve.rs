//! Cutting valleys into a raster, and laying their floors on it.

use super::valley::Valley;
use crate::grid::plane::Point;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Raster, Window, vectorised};

pub(super) const LANES: usize = 8;
/// The bottom of a V is rounded over this many cells, or a slanting valley would be a string of beads.
const ROUNDING_CELLS: f32 = 0.6;
/// How far from a valley's line its flow shows.
const FLOW_CELLS: f32 = 1.8;
/// How far past a floor's edge its sediment is known, under the valley's sides.
pub(super) const BURIED_CELLS: f32 = 5.0;

fn in_cells(window: &Window, at: Point) -> [f32; 2] {
    [0, 1].map(|axis| ((at[axis] - window.along(axis, 0)) / window.spacing()) as f32)
}

fn ends(window: &Window, valley: &Valley) -> [[f32; 2]; 2] {
    [valley.points[0], valley.points[2]].map(|at| in_cells(window, at))
}

/// Lowers the bedrock to a V along the chord of each valley, and marks the flow there.
pub(super) fn carve(
    window: &Window,
    valleys: &[Valley],
    bedrock_m: &mut Raster,
    flow: &mut Raster,
) {
    if valleys.is_empty() {
        return;
    }
    let (before, cell_m) = (bedrock_m.cells().to_vec(), window.spacing() as f32);
    let (after, flow) = (bedrock_m.cells_mut(), flow.cells_mut());
    vectorised(
        #[inline(always)]
        || {
            for valley in valleys {
                let (ends, radius) = (ends(window, valley), valley.radius_m / cell_m);
                let (rise_m, fading) = (valley.side_slope * cell_m, 1.0 / (0.45 * radius));
                // The V runs on under the floor, which is laid in it afterwards.
                let [from_m, to_m] = [0, 2].map(|end| {
                    valley.floor_m[end]
                        - valley.side_slope * valley.half_width_m[end]
                        - 0.5 * rise_m * ROUNDING_CELLS
                });
                if valley.strength > 0.0 {
                    around(
                        window.size(),
                        ends,
                        radius,
                        #[inline(always)]
                        |first, squared, shares| {
                            let (before, after) =
                                (&before[first..first + LANES], run(after, first));
                            let mut lowest = *after;
                            for lane in 0..LANES {
                                let distance =
                                    (squared[lane] + ROUNDING_CELLS * ROUNDING_CELLS).sqrt();
                                let side_m = lerp(from_m, to_m, shares[lane]) + rise_m * distance;
                                let held =
                                    fast_min(fast_max((radius - distance) * fading, 0.0), 1.0);
                                let held = valley.strength * held * held * (3.0 - 2.0 * held);
                                lowest[lane] =
                                    fast_min(lowest[lane], lerp(before[lane], side_m, held));
                            }
                            *after = lowest;
                        },
                    );
                }
                let shown = valley.flow
                    * valley.strength.max(0.7 * smoothstep(0.0, 0.1 * cell_m, valley.groove_m));
                around(
                    window.size(),
                    ends,
                    FLOW_CELLS,
                    #[inline(always)]
                    |first, squared, _| {
                        let (before, after, flow) =
                            (&before[first..first + LANES], run(after, first), run(flow, first));
                        let (mut lowest, mut fullest) = (*after, *flow);
                        for lane in 0..LANES {
                            let near = fast_max(
                                1.0 - squared[lane] * (1.0 / (FLOW_CELLS * FLOW_CELLS)),
                                0.0,
                            );
                            fullest[lane] = fast_max(fullest[lane], shown * near);
                            lowest[lane] = fast_min(
                                lowest[lane],
                                before[lane] - valley.groove_m * near * near,
                            );
                        }
                        (*after, *flow) = (lowest, fullest);
                    },
                );
            }
        },
    );
}

/// Raises the sediment to the floors of the major valleys, blended by inverse distance (Shepard's method).
/// Away from them it sinks to `hidden_m` under the bedrock.
pub(super) fn lay_floors(
    window: &Window,
    valleys: &[Valley],
    bedrock_m: &Raster,
    sediment_m: &mut Raster,
    hidden_m: f32,
) {
    /// A floor rises this much toward its edges, so that it drains to its middle.
    const DISHING: f32 = 0.03;
    let (count, cell_m) = (bedrock_m.cells().len(), window.spacing() as f32);
    let [mut weights, mut sums, mut withins] = [(); 3].map(|()| vec![0.0; count]);
    vectorised(
        #[inline(always)]
        || {
            for valley in
                valleys.iter().filter(|valley| valley.is_major && valley.half_width_m[1] > 0.4)
            {
                let (ends, half_width) = (ends(window, valley), valley.half_width_m[1] / cell_m);
                let radius = half_width + BURIED_CELLS;
                let (spread, core) = (1.0 / (radius * radius), 1.0 + 0.1 * half_width * half_width);
                // Where a deeper valley has cut this one's side away, its floor goes too.
                let [from_m, to_m] = [0, 2].map(|end| {
                    let [x, y] = ends[end / 2].map(f64::from);
                    let deepest_m = valley.side_slope * (valley.half_width_m[end] + 0.3 * cell_m)
                        + 3.0 * f32::from(valley.is_wet);
                    valley.floor_m[end].min(bedrock_m.bilinear(x, y) + deepest_m)
                });
                around(
                    window.size(),
                    ends,
                    radius,
                    #[inline(always)]
                    |first, squared, shares| {
                        let runs = [
                            run(&mut weights, first),
                            run(&mut sums, first),
                            run(&mut withins, first),
                        ];
                        let [mut weight, mut sum, mut within] = [*runs[0], *runs[1], *runs[2]];
                        for lane in 0..LANES {
                            let distance = squared[lane].sqrt();
                            let floor_m = lerp(from_m, to_m, shares[lane])
                                + DISHING * cell_m * fast_min(distance, half_width + 1.0)
                                - 0.45;
                            let near = fast_max(1.0 - squared[lane] * spread, 0.0)
                                / (squared[lane] + core);
                            weight[lane] += near * near;
                            sum[lane] += near * near * floor_m;
                            within[lane] = fast_max(within[lane], radius - distance);
                        }
                        let [weights, sums, withins] = runs;
                        (*weights, *sums, *withins) = (weight, sum, within);
                    },
                );
            }
            let (sediment, bedrock) =
                (&mut sediment_m.cells_mut()[..count], &bedrock_m.cells()[..count]);
            for cell in 0..count {
                // Where the ground beside a floor is lower, the sediment thins out onto it.
                let thickness_m = sums[cell] / (weights[cell] + 1e-30) - bedrock[cell];
                let thinned_m = fast_min(
                    thickness_m,
                    thickness_m * smoothstep(BURIED_CELLS - 2.4, BURIED_CELLS - 0.4, withins[cell]),
                );
                let laid_m = lerp(
                    -hidden_m,
                    fast_max(thinned_m, -hidden_m),
                    smoothstep(0.0, 2.2, withins[cell]),
                );
                sediment[cell] = fast_max(sediment[cell], bedrock[cell] + laid_m);
            }
        },
    );
}

/// Calls `visit(first_cell, distances_m, shares)` for runs of cells that cover all within `radius_m` of a valley's chord.
#[inline(always)]
pub(super) fn along_valley(
    window: &Window,
    valley: &Valley,
    radius_m: f32,
    mut visit: impl FnMut(usize, [f32; LANES], [f32; LANES]),
) {
    let cell_m = window.spacing() as f32;
    around(
        window.size(),
        ends(window, valley),
        radius_m / cell_m,
        #[inline(always)]
        |first, mut distances, shares| {
            for distance in &mut distances {
                *distance = cell_m * distance.sqrt();
            }
            visit(first, distances, shares)
        },
    );
}

/// Calls `visit(first_cell, squared_distances, shares)` for runs of cells that cover all within `radius` of a segment.
#[inline(always)]
fn around(
    [width, height]: [usize; 2],
    [from, to]: [[f32; 2]; 2],
    radius: f32,
    mut visit: impl FnMut(usize, [f32; LANES], [f32; LANES]),
) {
    let span = |axis: usize, count: usize| {
        let (low, high) = (from[axis].min(to[axis]) - radius, from[axis].max(to[axis]) + radius);
        (low + 1.0) as usize..((high + 1.0) as usize).min(count)
    };
    let (columns, rows) = (span(0, width), span(1, height));
    let runs = columns.len().div_ceil(LANES).min(width / LANES);
    let start = columns.start.min(width - runs * LANES);
    let along = [to[0] - from[0], to[1] - from[1]];
    let scale = 1.0 / (along[0] * along[0] + along[1] * along[1] + 1e-6);
    for row in rows {
        let south = row as f32 - from[1];
        for column in (0..runs).map(|run| start + run * LANES) {
            let (mut squared, mut shares) = ([0.0; LANES], [0.0; LANES]);
            let west = column as f32 - from[0];
            for lane in 0..LANES {
                let east = west + lane as f32;
                let share =
                    fast_min(fast_max((east * along[0] + south * along[1]) * scale, 0.0), 1.0);
                let (x, y) = (east - share * along[0], south - share * along[1]);
                (squared[lane], shares[lane]) = (x * x + y * y, share);
            }
            visit(row * width + column, squared, shares);
        }
    }
}

/// `f32::min` and `max` take care over NaN, which costs three instructions for one.
#[inline(always)]
pub(super) fn fast_min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn fast_max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn run(cells: &mut [f32], first: usize) -> &mut [f32; LANES] {
    cells[first..].first_chunk_mut().expect("runs stay within their row")
}
