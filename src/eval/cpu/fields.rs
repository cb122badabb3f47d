//! The kernels that are functions of position, over a tile.

use super::resample::{Resampler, Taps, positions, wrapped};
use super::{Buffer, vectorised};
use crate::eval::kernel::home::{Home, near_home};
use crate::eval::kernel::lattice::Spline;
use crate::eval::kernel::octaves::{Bands, Fold};
use crate::eval::kernel::profile::Profile;
use crate::grid::Window;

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
