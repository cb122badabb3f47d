//! Soil creep: diffusion that rounds crests and spurs, while the streams carry off most of what reaches the hollows.

use super::carve::fast_min;
use super::rock::Rock;
use super::sites::{NODE_CELLS, Sites};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Raster, vectorised};

/// The share of what creeps into a hollow that stays there.
const KEPT_IN_HOLLOWS: f32 = 0.13;

/// `rocks` and `bareness` are at the nodes.
pub(super) fn creep(bedrock_m: &mut Raster, rocks: &[Rock], bareness: &[f32], steps: usize) {
    let rate = |(rock, bareness): (&Rock, &f32)| {
        smoothstep(0.0, 0.4, rock.age) * (1.0 - 0.97 * bareness) * (1.0 - rock.hardness).powi(2)
    };
    let nodes = bedrock_m.size().map(|cells| cells.div_ceil(NODE_CELLS));
    let rates = Raster::from_cells(nodes, rocks.iter().zip(bareness).map(rate).collect());
    let rates = Sites::spread(&rates, bedrock_m.size());
    let rates = rates.cells();
    for _ in 0..steps {
        *bedrock_m = relaxed(bedrock_m, |cell, here_m, mean_m| {
            lerp(here_m, fast_min(mean_m, lerp(here_m, mean_m, KEPT_IN_HOLLOWS)), rates[cell])
        });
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
