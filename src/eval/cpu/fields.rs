//! The kernels that are functions of position, over a tile.

use super::resample::{Resampler, Taps, positions, wrapped};
use super::{Buffer, vectorised};
use crate::eval::kernel::home::{Home, near_home};
use crate::eval::kernel::lattice::Spline;
use crate::eval::kernel::octaves::{Bands, Fold, Layer, Octaves};
use crate::eval::kernel::pattern::{Octave, Pattern, STATE_SLOTS, Spot, State};
use crate::eval::kernel::profile::Profile;
use crate::eval::strips::LANES;
use crate::grid::Window;
use crate::grid::sample::split;

pub(super) fn is_at_home(window: &Window) -> bool {
    window.bounds().as_flattened().iter().all(|position| (0.0..=1.0).contains(position))
}

pub(super) fn bands(bands: &Bands, window: &Window, out: &mut [f32]) {
    let ([width, height], positions) = (window.size(), positions(window));
    // Rows are summed in whole vectors: a scalar tail on every band would cost as much as the rest.
    let padded = positions[0].len();
    let filled = |samples: usize, value: f32| {
        let mut buffer = Buffer::new(samples);
        buffer.fill(value);
        buffer
    };
    let mut sums = filled(padded * height, bands.mean);
    let mut weights = filled(if bands.fold == Fold::Plain { 0 } else { padded * height }, 1.0);
    // One band at a time, so that its spread rows stay in the first-level cache.
    for (tile, layer) in bands.layers(window.spacing()) {
        let period = tile.period();
        let taps = [0, 1].map(|axis| {
            let cells = |position| layer.cells(axis, position);
            Taps::new(&positions[axis], Spline::Smooth, cells, |cell| wrapped(cell, period))
        });
        let mut noise = Resampler::new(tile.strips(), taps);
        let (sums, weights) = (sums.chunks_exact_mut(padded), weights.chunks_exact_mut(padded));
        match bands.fold {
            Fold::Plain => vectorised(
                #[inline(always)]
                || add_plain(&mut noise, layer.gain, sums),
            ),
            Fold::Ridged => vectorised(
                #[inline(always)]
                || add_folded(Fold::Ridged, &mut noise, layer.gain, sums, weights),
            ),
            Fold::Billow => vectorised(
                #[inline(always)]
                || add_folded(Fold::Billow, &mut noise, layer.gain, sums, weights),
            ),
        }
    }
    for (out, sums) in out.chunks_exact_mut(width).zip(sums.chunks_exact(padded)) {
        out.copy_from_slice(&sums[..width]);
    }
}

type Rows<'a> = std::slice::ChunksExactMut<'a, f32>;

#[inline(always)]
fn add_plain(noise: &mut Resampler, gain: f32, sums: Rows) {
    for (row, sums) in sums.enumerate() {
        let noise = noise.row(row).scaled(gain);
        for (sum, noise) in sums.iter_mut().zip(noise.values()) {
            *sum += noise;
        }
    }
}

#[inline(always)]
fn add_folded(fold: Fold, noise: &mut Resampler, gain: f32, sums: Rows, weights: Rows) {
    for (row, (sums, weights)) in sums.zip(weights).enumerate() {
        let noise = noise.row(row);
        for ((sum, weight), noise) in sums.iter_mut().zip(weights).zip(noise.values()) {
            let (rise, next_weight) = fold.apply(noise, *weight);
            (*sum, *weight) = (*sum + gain * rise, next_weight);
        }
    }
}

pub(super) fn home(home: Home, window: &Window, away: &[f32], out: &mut [f32]) {
    let width = window.size()[0];
    let mut xs = Buffer::new(width);
    xs.iter_mut().enumerate().for_each(|(column, x)| *x = near_home(window.x(column)));
    let at_home = is_at_home(window);
    // Each arm rebuilds the shape from literals, so that its loop holds one formula and vectorises.
    macro_rules! fill {
        ($home:expr) => {
            vectorised(
                #[inline(always)]
                || {
                    for (row, (out, away)) in
                        out.chunks_exact_mut(width).zip(away.chunks_exact(width)).enumerate()
                    {
                        let y = near_home(window.y(row));
                        if at_home {
                            for (out, &x) in out.iter_mut().zip(&*xs) {
                                *out = $home.height(x, y);
                            }
                        } else {
                            for ((out, &x), &away) in out.iter_mut().zip(&*xs).zip(away) {
                                *out = $home.blended(x, y, away);
                            }
                        }
                    }
                },
            )
        };
    }
    match home {
        Home::Ramp { level, rise } => fill!(Home::Ramp { level, rise }),
        Home::Round { profile: Profile::Bell, centre, radius, shape } => {
            fill!(Home::Round { profile: Profile::Bell, centre, radius, shape })
        }
        Home::Round { profile: Profile::Cone, centre, radius, shape } => {
            fill!(Home::Round { profile: Profile::Cone, centre, radius, shape })
        }
        Home::Round { profile, centre, radius, shape } => {
            fill!(Home::Round { profile, centre, radius, shape })
        }
    }
}

/// Samples of one row whose state is worked on together, in the first-level cache.
const STRIP: usize = 144;

/// One octave's cells and fractions along one axis of a tile.
struct Axis {
    cells: Vec<u32>,
    fractions: Vec<f32>,
}

impl Axis {
    fn new(layer: &Layer, window: &Window, axis: usize) -> Self {
        let place = |sample| split(layer.cells(axis, window.along(axis, sample)));
        let (cells, fractions) = (0..window.size()[axis].next_multiple_of(LANES))
            .map(place)
            .map(|(cell, fraction)| (cell as u32, fraction))
            .unzip();
        Self { cells, fractions }
    }
}

/// A pattern's work over one tile.
struct PatternJob<'a> {
    constants: [f32; 2],
    octaves: Vec<(Octave, [Axis; 2])>,
    width: usize,
    inputs: &'a [&'a [f32]],
}

pub(super) fn pattern(
    pattern: Pattern,
    constants: [f32; 2],
    octaves: &Octaves,
    window: &Window,
    inputs: &[&[f32]],
    out: &mut [f32],
) {
    let place = |layer: Layer| {
        (
            Octave { index: layer.index, key: layer.key, gain: layer.gain, constants },
            [0, 1].map(|axis| Axis::new(&layer, window, axis)),
        )
    };
    let job = PatternJob {
        constants,
        octaves: octaves.layers(window.spacing()).into_iter().map(place).collect(),
        width: window.size()[0],
        inputs,
    };
    // One copy of the loops for each pattern, so that they hold one formula and vectorise.
    macro_rules! specialised {
        ($($known:ident $(($profile:ident))?),*) => {
            match pattern {
                $(Pattern::$known $((Profile::$profile))? => {
                    vectorised(#[inline(always)] || job.run(Pattern::$known $((Profile::$profile))?, out))
                })*
            }
        };
    }
    specialised!(
        Uniform,
        Ramps,
        Scatter(Bell),
        Scatter(Dome),
        Scatter(Cone),
        Scatter(Tower),
        Scatter(Crater),
        Blocks,
        Dunes,
        Gullies,
        Midpoint
    );
}

/// A strip's states, slot by slot.
struct States([[f32; STRIP]; STATE_SLOTS]);

impl States {
    #[inline(always)]
    fn get(&self, lane: usize) -> State {
        let [a, b, c, d, e, f, g] = &self.0;
        [a[lane], b[lane], c[lane], d[lane], e[lane], f[lane], g[lane]]
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, state: State) {
        let [a, b, c, d, e, f, g] = &mut self.0;
        [a[lane], b[lane], c[lane], d[lane], e[lane], f[lane], g[lane]] = state;
    }
}

impl PatternJob<'_> {
    #[inline(always)]
    fn run(&self, pattern: Pattern, out: &mut [f32]) {
        let mut states = States([[0.0; STRIP]; STATE_SLOTS]);
        let mut inputs = [[0.0; STRIP]; 3];
        for (row, out) in out.chunks_exact_mut(self.width).enumerate() {
            for (strip, out) in out.chunks_mut(STRIP).enumerate() {
                let first = strip * STRIP;
                // Whole vectors only: a scalar tail would cost as much as the rest.
                let lanes = out.len().next_multiple_of(LANES).min(STRIP);
                for (copy, input) in inputs.iter_mut().zip(self.inputs) {
                    copy[..out.len()]
                        .copy_from_slice(&input[row * self.width + first..][..out.len()]);
                }
                let [first_input, second_input, third_input] = &inputs;
                for lane in 0..lanes {
                    states.set(
                        lane,
                        pattern.start(
                            self.constants,
                            [first_input[lane], second_input[lane], third_input[lane]],
                        ),
                    );
                }
                for &(octave, [ref columns, ref rows]) in &self.octaves {
                    let (cells, fractions) =
                        (&columns.cells[first..][..lanes], &columns.fractions[first..][..lanes]);
                    let (row_cell, row_fraction) = (rows.cells[row], rows.fractions[row]);
                    let spot = |lane: usize| Spot {
                        cell: [cells[lane], row_cell],
                        fraction: [fractions[lane], row_fraction],
                    };
                    for site_row in pattern.sites() {
                        for site_column in pattern.sites() {
                            for lane in 0..lanes {
                                states.set(
                                    lane,
                                    pattern.visit(
                                        states.get(lane),
                                        spot(lane),
                                        [site_column, site_row],
                                        octave,
                                    ),
                                );
                            }
                        }
                    }
                    for lane in 0..lanes {
                        states.set(lane, pattern.close(states.get(lane), spot(lane), octave));
                    }
                }
                out.copy_from_slice(&states.0[0][..out.len()]);
            }
        }
    }
}
