//! Judging bare samples by how much like land they are. Land is smooth, and any wrong reading of it is not.

/// A rival must be this much smoother to displace the usual reading.
pub(super) const CLEAR_GAIN: f64 = 0.8;
/// About how many pairs of samples a measure takes.
const PAIRS: usize = 1 << 15;
/// No map is this many times as long as it is wide.
const MAX_ASPECT: usize = 64;
const MIN_SIDE: usize = 8;

/// The mean of `measure` over the differences between samples `lag` apart, voids aside.
fn mean_over_pairs(values: &[f32], lag: usize, measure: impl Fn(f64) -> f64) -> f64 {
    let pairs = values.iter().zip(values.get(lag..).unwrap_or_default());
    // An odd stride falls on both halves of a 16-bit sample that is read as bytes.
    let gaps = pairs
        .step_by((values.len() / PAIRS) | 1)
        .map(|(a, b)| measure(f64::from(*a) - f64::from(*b)));
    let (sum, count) = gaps
        .filter(|gap| gap.is_finite())
        .fold((0.0, 0.0), |(sum, count), gap| (sum + gap, count + 1.0));
    sum / count
}

pub(super) fn difference(values: &[f32], lag: usize) -> f64 {
    mean_over_pairs(values, lag, f64::abs)
}

/// The difference beyond the part that all pairs share, which is only the tilt of the land.
fn variation(values: &[f32], lag: usize) -> f64 {
    let tilt = mean_over_pairs(values, lag, |gap| gap);
    mean_over_pairs(values, lag, |gap| (gap - tilt).abs())
}

/// The difference between neighbours over that between far samples: near 0 for land, and 1 for noise.
pub(super) fn roughness(values: &[f32]) -> f64 {
    /// Irrational shares of the length, so that no lag is a whole number of rows by design.
    const FAR: [f64; 4] = [0.1459, 0.2361, 0.382, 0.618];
    let apart = FAR.iter().zip(0..).map(|(share, odd)| {
        difference(values, (share * values.len() as f64) as usize / 2 * 2 + odd % 2)
    });
    let far_difference = apart.sum::<f64>() / FAR.len() as f64;
    if far_difference > 0.0 { difference(values, 1) / far_difference } else { 1.0 }
}

/// The columns and rows of `count` samples, of which `values` is a run. `None` if nothing tells.
///
/// A sample is most like the one a whole row on, so the difference has a dip at the true width.
pub(super) fn shape(values: &[f32], count: usize) -> Option<[usize; 2]> {
    /// Cells to either side with which a dip is compared.
    const ASIDE: usize = 4;
    let side = count.isqrt();
    let square = (side * side == count).then_some(side);
    let widths = (MIN_SIDE..=side).rev().take_while(|short| count / short <= MAX_ASPECT * short);
    let widths = widths
        .filter(|short| count.is_multiple_of(*short))
        .flat_map(|short| [short, count / short]);
    let deepest_dip = |widths: &mut dyn Iterator<Item = usize>| {
        let dips = widths.map(|width| (width, variation(values, width))).filter(|&(width, at)| {
            let either_side = [width - ASIDE, width + ASIDE].map(|lag| variation(values, lag));
            at < CLEAR_GAIN * (either_side[0] + either_side[1]) / 2.0
        });
        let beats_square = |dip: &(usize, f64)| {
            square.is_none_or(|side| dip.1 < CLEAR_GAIN * variation(values, side))
        };
        dips.min_by(|a, b| a.1.total_cmp(&b.1)).filter(beats_square).map(|dip| dip.0)
    };
    // A file that was cut short may happen to be a square, and then has its rows at some width near by.
    let is_cut = |&side: &usize| {
        let is_smooth_down = variation(values, side) <= 3.0 * variation(values, 1);
        !is_smooth_down && deepest_dip(&mut (side.max(MIN_SIDE)..2 * side)).is_some()
    };
    let width = deepest_dip(&mut { widths }).or_else(|| square.filter(|side| !is_cut(side)))?;
    Some([width, count / width])
}
