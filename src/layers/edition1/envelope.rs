//! How far the land can stray from its planning grid between the samples.
//!
//! Bumps are bounded exactly. So is a programme that has poles or jumps, or is too small for the grid to
//! see: it may go anywhere in its ecotope's elevations. Any other programme's detail is measured, and
//! doubled for safety, because that whole span would waste most of a 16-bit file's levels.

use rayon::prelude::*;

use super::ecomap::Patch;
use super::relief::{Relief, through_lattice};
use crate::grid::sheet::{Sheet, add_product, combine};
use crate::grid::{Raster, Window};
use crate::programme::Op;
use crate::support::parallel::par_map;

const UNRULY: [Op; 6] = [Op::Tan, Op::MyLog, Op::MyDivide, Op::MyPower, Op::MyMod, Op::Step];
/// A frame of fewer planning cells may hide whole landforms between them.
const MIN_FRAME_CELLS: f64 = 48.0;
/// Catmull-Rom interpolation leaves its samples' range by less than this share of their second differences.
const OVERSHOOT: f32 = 0.2;
/// A cliff or a spike that the grid only glimpses is within this share of them.
const GLIMPSED: f32 = 0.5;
/// Rows that one thread takes at a time.
const BAND_ROWS: usize = 64;

pub(super) fn around(heights_m: &Sheet, change_m: &Sheet, relief: &Relief) -> [Raster; 2] {
    let (lattice, patches) = (heights_m.lattice(), &relief.ecomap.patches);
    let unseen: Vec<(&Patch, f32)> =
        par_map(patches, |it| (it, unseen_share(it, lattice.spacing())));
    // A programme's heights stay within 0 to 1, which is worth knowing only if they stray far.
    let (far, near): (Vec<_>, Vec<_>) = unseen.into_iter().partition(|&(_, share)| share > 0.1);
    let mut reach_m = relief.bump_reach_m();
    for (patch, share) in near {
        combine(&mut reach_m.cells, &patch.gain_m.cells, |reach_m, gain_m| {
            reach_m + share * gain_m
        });
    }

    let width = lattice.size()[0];
    let mut envelope_m = [(); 2].map(|()| heights_m.cells.clone());
    let [lows_m, highs_m] =
        envelope_m.each_mut().map(|it| it.cells_mut().par_chunks_mut(width * BAND_ROWS));
    lows_m.zip(highs_m).enumerate().for_each(|(band, (lows_m, highs_m))| {
        let (top, rows) = (band * BAND_ROWS, lows_m.len() / width);
        let band = lattice.crop([0, top as i64], [width, rows]);
        let mut down_m = reach_m.smooth(&band);
        let mut up_m = down_m.clone();
        for &(patch, share) in far.iter().filter(|(patch, _)| !patch.gain_m.is_zero_over(&band)) {
            let (gain_m, seen) = (patch.gain_m.smooth(&band), patch.relief(&band));
            add_product(&mut down_m, &gain_m, &seen.map(|&seen| share.min(seen)));
            add_product(&mut up_m, &gain_m, &seen.map(|&seen| share.min(1.0 - seen)));
        }
        if let Some((_, _, ruggedness)) = relief.survey() {
            let ruggedness = ruggedness.smooth(&band);
            for reach_m in [&mut down_m, &mut up_m] {
                combine(reach_m, &ruggedness, |reach_m, share| reach_m * share);
            }
        }
        for (row, (lows_m, highs_m)) in
            lows_m.chunks_mut(width).zip(highs_m.chunks_mut(width)).enumerate()
        {
            let [worn, change] = [heights_m, change_m].map(|sheet| bends(&sheet.cells, top + row));
            let (down_m, up_m) = (down_m.row(row), up_m.row(row));
            for (column, (worn, change)) in worn.iter().zip(change).enumerate() {
                let raw = (worn[0] - change[0]).abs() + (worn[1] - change[1]).abs();
                let bent_m = OVERSHOOT * (worn[0].abs() + worn[1].abs()) + GLIMPSED * raw;
                lows_m[column] -= down_m[column] + bent_m;
                highs_m[column] += up_m[column] + bent_m;
            }
        }
    });
    if let Some((survey, post_m, _)) = relief.survey() {
        admit_posts(&mut envelope_m, &survey.heights_m, post_m, heights_m);
    }
    envelope_m
}

/// How far a programme strays from what a lattice of `cell_m` holds of it, as a share of its elevations.
fn unseen_share(patch: &Patch, cell_m: f64) -> f32 {
    const SAFETY: f32 = 2.0;
    /// Each probe looks this many times closer than the last.
    const ZOOM: f64 = 4.0;
    const PROBES: [[f64; 2]; 3] = [[0.0, 0.0], [-0.3, 0.2], [0.25, -0.35]];
    let (programme, frame_m) = (&patch.ecotope.programme, patch.ecotope.frame_m);
    if frame_m < MIN_FRAME_CELLS * cell_m || UNRULY.iter().any(|&op| programme.root().uses(op)) {
        return 1.0;
    }
    let missed = |cell_m: f64, offset: [f64; 2]| {
        let corner = [0, 1].map(|axis| patch.anchor_m[axis] + offset[axis] * frame_m);
        let window = Window::new(corner, cell_m / ZOOM, [33; 2]);
        let mut missed = through_lattice(cell_m, &window, |lattice| patch.relief(lattice));
        combine(&mut missed, &patch.relief(&window), |coarse, fine| (fine - coarse).abs());
        missed.range()[1]
    };
    let scales = [1.0, ZOOM, ZOOM * ZOOM].map(|zoom| cell_m / zoom);
    let greatest =
        |cell_m: f64| PROBES.map(|offset| missed(cell_m, offset)).into_iter().fold(0.0, f32::max);
    (SAFETY * scales.map(greatest).iter().sum::<f32>()).min(1.0)
}

/// The second differences, eastward and southward, along one row. Beyond the edge, the edge repeats.
fn bends(heights: &Raster, row: usize) -> Vec<[f32; 2]> {
    let [north, here, south] = [row.saturating_sub(1), row, (row + 1).min(heights.height() - 1)]
        .map(|row| heights.row(row));
    let padded = [&here[..1], here, &here[here.len() - 1..]].concat();
    let bend = |(three, (north, south)): (&[f32], (&f32, &f32))| {
        [three[0] + three[2] - 2.0 * three[1], north + south - 2.0 * three[1]]
    };
    padded.windows(3).zip(north.iter().zip(south)).map(bend).collect()
}

/// Widens the envelope for a survey's posts, which may lie between the planning grid's samples.
fn admit_posts(
    [lows_m, highs_m]: &mut [Raster; 2],
    posts_m: &Raster,
    post_m: [f64; 2],
    grid_m: &Sheet,
) {
    for row in 0..posts_m.height() {
        for (column, (height_m, bend)) in
            posts_m.row(row).iter().zip(bends(posts_m, row)).enumerate()
        {
            let cell = grid_m.cell_at([column as f64 * post_m[0], row as f64 * post_m[1]]);
            let bent_m = OVERSHOOT * (bend[0].abs() + bend[1].abs());
            lows_m.cells_mut()[cell] = lows_m.cells()[cell].min(height_m - bent_m);
            highs_m.cells_mut()[cell] = highs_m.cells()[cell].max(height_m + bent_m);
        }
    }
}
