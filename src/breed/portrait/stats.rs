//! Plain statistics of a list of heights.

use crate::grid::Raster;

pub(crate) struct Moments {
    pub mean: f32,
    pub deviation: f32,
    pub skew: f32,
}

pub(crate) fn moments(values: &[f32]) -> Moments {
    let count = values.len() as f64;
    let mean = values.iter().map(|&value| f64::from(value)).sum::<f64>() / count;
    let (squares, cubes) = values
        .iter()
        .map(|&value| f64::from(value) - mean)
        .fold((0.0, 0.0), |(squares, cubes), d| (squares + d * d, cubes + d * d * d));
    let deviation = (squares / count).sqrt();
    let skew =
        if deviation > 0.0 { cubes / count / (deviation * deviation * deviation) } else { 0.0 };
    Moments { mean: mean as f32, deviation: deviation as f32, skew: skew as f32 }
}

/// With mean 0 and deviation 1; level ground is all 0.
pub(crate) fn standardised(values: &[f32]) -> Vec<f32> {
    let Moments { mean, deviation, .. } = moments(values);
    let scale = if deviation > 1e-7 * mean.abs().max(1e-20) { 1.0 / deviation } else { 0.0 };
    values.iter().map(|value| (value - mean) * scale).collect()
}

/// The value below which a `share` of the values lie. It reorders them.
pub(crate) fn quantile(values: &mut [f32], share: f32) -> f32 {
    *values.select_nth_unstable_by((share * (values.len() - 1) as f32) as usize, f32::total_cmp).1
}

/// Each value's rank, ties shared, standardised.
pub(crate) fn ranks(values: &[f32]) -> Vec<f32> {
    // The value's bits, turned so that they order as it does, above its index: one integer sort.
    let ordered = |value: f32| {
        (value + 0.0).to_bits() ^ (((value + 0.0).to_bits() as i32 >> 31) as u32 | 1 << 31)
    };
    let mut order: Vec<u64> = values
        .iter()
        .zip(0..)
        .map(|(&value, index)| u64::from(ordered(value)) << 32 | index)
        .collect();
    order.sort_unstable();
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tied in order.chunk_by(|a, b| a >> 32 == b >> 32) {
        tied.iter().for_each(|&entry| {
            ranks[entry as u32 as usize] = below as f32 + 0.5 * tied.len() as f32
        });
        below += tied.len();
    }
    standardised(&ranks)
}

/// The rank correlation of two lists of [`ranks`]: 1 is the same land, 0 unrelated.
pub(crate) fn likeness(a: &[f32], b: &[f32]) -> f32 {
    const LANES: usize = 8;
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    (sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>())
        / a.len() as f32
}

/// `a` less `b`, sample by sample.
pub(crate) fn difference(a: &Raster, b: &Raster) -> Vec<f32> {
    a.cells().iter().zip(b.cells()).map(|(a, b)| a - b).collect()
}

/// The steepness at each sample, in height per cell.
pub(crate) fn slopes(heights: &Raster) -> Vec<f32> {
    let [width, height] = heights.size();
    let around = |index: usize, count: usize| (index.saturating_sub(1), (index + 1).min(count - 1));
    Raster::from_fn(heights.size(), |column, row| {
        let ((west, east), (north, south)) = (around(column, width), around(row, height));
        let across = (heights[[east, row]] - heights[[west, row]])
            * if east - west == 2 { 0.5 } else { 1.0 };
        let down = (heights[[column, south]] - heights[[column, north]])
            * if south - north == 2 { 0.5 } else { 1.0 };
        (across * across + down * down).sqrt()
    })
    .into_cells()
}
