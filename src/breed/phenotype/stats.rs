//! Plain statistics of a list of heights.

use crate::grid::Raster;

const LANES: usize = 8;

pub(crate) struct Moments {
    pub mean: f32,
    pub deviation: f32,
    pub skew: f32,
}

pub(crate) fn moments(values: &[f32]) -> Moments {
    let count = values.len() as f64;
    let mean = sum_of(values, |value| value) / count;
    let squares = sum_of(values, |value| (value - mean) * (value - mean));
    let cubes = sum_of(values, |value| (value - mean) * (value - mean) * (value - mean));
    let deviation = (squares / count).sqrt();
    let skew =
        if deviation > 0.0 { cubes / count / (deviation * deviation * deviation) } else { 0.0 };
    Moments { mean: mean as f32, deviation: deviation as f32, skew: skew as f32 }
}

/// Several running sums, so that the additions need not wait for each other.
fn sum_of(values: &[f32], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for chunk in chunks {
        (0..LANES).for_each(|lane| sums[lane] += term(chunk[lane].into()));
    }
    sums.into_iter().chain(rest.iter().map(|&value| term(value.into()))).sum()
}

/// With mean 0 and deviation 1; level ground is all 0.
pub(crate) fn standardised(values: &[f32]) -> Vec<f32> {
    let Moments { mean, deviation, .. } = moments(values);
    let scale = if deviation > 1e-7 * mean.abs().max(1e-20) { 1.0 / deviation } else { 0.0 };
    values.iter().map(|value| (value - mean) * scale).collect()
}

/// The value below which a `share` of the values lie.
pub(crate) fn quantile(values: &[f32], share: f32) -> f32 {
    // Turned so that they order as integers, which compare several times as fast. Turning twice undoes it.
    let turned = |bits: i32| bits ^ ((bits >> 31) as u32 >> 1) as i32;
    let mut keys: Vec<i32> = values.iter().map(|value| turned(value.to_bits() as i32)).collect();
    f32::from_bits(
        turned(*keys.select_nth_unstable((share * (values.len() - 1) as f32) as usize).1) as u32,
    )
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
