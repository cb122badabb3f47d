//! Fields made from a hash of each lattice cell.
//!
//! A sample's state is started from its inputs. In every octave it visits the sites around it and
//! is then closed. Its first slot is the result. What a visit needs that is the same all down a column of one cell is
//! worked out apart, as [`SiteTerms`], so that an evaluator can keep it from row to row.

use super::math::{ease, ease_out, max, min, mix, pick, turns_of, unit, wave, within};
use super::profile::Profile;

pub(crate) const STATE_SLOTS: usize = 7;
pub(crate) type State = [f32; STATE_SLOTS];
pub(crate) type SiteTerms = [f32; 4];

/// Dune crests across one lattice cell.
pub(crate) const DUNES_PER_CELL: f32 = 1.7;
/// Anticlines across one lattice cell.
pub(crate) const FOLDS_PER_CELL: f32 = 1.6;
/// Gullies across one lattice cell. More would smear where the slope turns.
pub(crate) const GULLIES_PER_CELL: f32 = 0.85;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    /// Uniform values, interpolated.
    Uniform,
    /// Ramps in hashed directions, blended.
    Ramps,
    /// Round forms at hashed places. Constants: the profile's shape, and the share of sites used.
    Scatter(Profile),
    /// Voronoi blocks. Constant: the width of their bevel.
    Blocks,
    /// Constant: the wind's direction in turns.
    Dunes,
    /// Inputs: a height and its slope. Constant: the inverse of the slope at which gullies are full.
    Gullies,
    /// Constant: the water bias W.
    Midpoint,
    /// Plunging folds, worn down to their hard beds. Constant: the direction across them, in turns.
    Folds,
}

/// Where a sample is in one octave's lattice.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub cell: [u32; 2],
    pub fraction: [f32; 2],
}

/// What is the same for every sample in one octave.
#[derive(Clone, Copy)]
pub(crate) struct Octave {
    pub index: u32,
    pub key: u32,
    pub gain: f32,
    pub constants: [f32; 2],
}

#[inline(always)]
fn hash(column: u32, row: u32, key: u32) -> u32 {
    let mut bits = column.wrapping_mul(0x9E37_79B1)
        ^ (row.wrapping_mul(0x85EB_CA77).rotate_left(13).wrapping_add(key));
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x7FEB_352D);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x846C_A68B);
    bits ^ (bits >> 16)
}

/// One of a hash's four bytes, from 0 to 1.
#[inline(always)]
fn byte(hash: u32, which: u32) -> f32 {
    ((hash >> (8 * which)) & 255) as i32 as f32 * (1.0 / 255.0)
}

#[inline(always)]
fn uniform(hash: u32) -> f32 {
    (hash >> 8) as i32 as f32 * (1.0 / 16_777_216.0)
}

#[inline(always)]
fn falloff(offset: f32) -> f32 {
    1.0 - offset * offset * (3.0 - 2.0 * offset.abs())
}

impl Pattern {
    /// The sites visited along each axis, counted from the sample's own cell.
    #[inline(always)]
    pub(crate) fn sites(self) -> std::ops::Range<i32> {
        match self {
            Self::Blocks => -1..2,
            Self::Midpoint => 0..0,
            _ => 0..2,
        }
    }

    #[inline(always)]
    pub(crate) fn start(self, constants: [f32; 2], [height, east, south]: [f32; 3]) -> State {
        match self {
            Self::Blocks => [0.0, 2.0, 2.0, 0.0, 0.0, 0.0, 0.0],
            Self::Gullies => {
                let (east, south) = (within(east, 1e9), within(south, 1e9));
                let slope = max((east * east + south * south).sqrt(), 1e-9);
                let crest = within((height - 0.5) * 1.6, 0.6);
                [
                    height,
                    0.0,
                    0.0,
                    east / slope,
                    south / slope,
                    mix(ease(slope * constants[0]), ease_out(slope * constants[0]), 0.6),
                    crest,
                ]
            }
            _ => [0.0; STATE_SLOTS],
        }
    }

    /// The site that lies `step` cells from a spot. It does not depend on how far down its cell the spot is.
    #[inline(always)]
    pub(crate) fn site(self, spot: Spot, step: [i32; 2], octave: Octave) -> SiteTerms {
        let hash = hash(
            spot.cell[0].wrapping_add(step[0] as u32),
            spot.cell[1].wrapping_add(step[1] as u32),
            octave.key,
        );
        let dx = spot.fraction[0] - step[0] as f32;
        let [first, second] = octave.constants;
        match self {
            Self::Uniform => [falloff(dx), uniform(hash), 0.0, 0.0],
            Self::Ramps => {
                let turns = byte(hash, 0);
                [falloff(dx), 0.2 + 0.6 * byte(hash, 1) + dx * wave(turns + 0.25), wave(turns), 0.0]
            }
            Self::Scatter(profile) => {
                // A site strays as far as it can while its form stays within one cell of it.
                let (size, lot) = (byte(hash, 2), byte(hash, 3));
                let radius = match profile {
                    Profile::Bell | Profile::Dome => first * (0.65 + 0.35 * size),
                    Profile::Cone => 0.35 + 0.4 * size,
                    Profile::Tower => 0.3 + 0.32 * size,
                    Profile::Crater => 0.22 + 0.45 * size * size,
                };
                let stray = min(2.0 - 2.0 * radius, 1.0);
                let dx = dx - (byte(hash, 0) - 0.5) * stray;
                let height =
                    if profile == Profile::Tower { 0.35 + 0.35 * lot + 0.3 * size } else { radius };
                // An unused site is out of reach.
                [
                    pick(lot <= second, dx * dx, 4.0),
                    (byte(hash, 1) - 0.5) * stray,
                    radius * radius,
                    height,
                ]
            }
            Self::Blocks => {
                let dx = dx - 0.1 - 0.8 * byte(hash, 0);
                [dx * dx, 0.8 * byte(hash, 1), byte(hash, 2), 0.0]
            }
            Self::Dunes => {
                let wind = first + 0.11 * (octave.index & 1) as f32 + 0.13 * (byte(hash, 0) - 0.5);
                [falloff(dx), dx * wave(wind + 0.25), wave(wind), byte(hash, 1)]
            }
            Self::Folds => {
                let across = first + 0.05 * (byte(hash, 0) - 0.5);
                let folds = FOLDS_PER_CELL * (0.75 + 0.5 * byte(hash, 2));
                [
                    falloff(dx),
                    dx * wave(across + 0.25) * folds + byte(hash, 1),
                    wave(across) * folds,
                    0.0,
                ]
            }
            Self::Gullies => [falloff(dx), dx + 0.5 - byte(hash, 0), byte(hash, 1), 0.0],
            Self::Midpoint => [0.0; 4],
        }
    }

    /// `dy` is how far the sample lies south of the site's cell corner.
    #[inline(always)]
    pub(crate) fn visit(
        self,
        mut state: State,
        [a, b, c, d]: SiteTerms,
        dy: f32,
        octave: Octave,
    ) -> State {
        let weight = a * falloff(dy);
        match self {
            Self::Uniform => state[1] += weight * b,
            Self::Ramps | Self::Folds => {
                let value = b + dy * c;
                state[1] += weight * if self == Self::Folds { wave(value) } else { value };
            }
            Self::Scatter(profile) => {
                let squared = (a + (dy - b) * (dy - b)) / c;
                let height = pick(squared < 1.0, profile.height(squared, octave.constants[0]), 0.0);
                state[1] = match profile {
                    Profile::Bell => state[1] + height * unit(4.0 - 4.0 * squared),
                    Profile::Dome => max(state[1], height),
                    Profile::Cone => max(state[1], height * d * (1.0 / 0.75)),
                    Profile::Tower => max(state[1], height * d),
                    Profile::Crater => state[1] + height * d,
                };
            }
            Self::Blocks => {
                let dy = dy - 0.1 - b;
                // No site outside the nine visited is nearer than this cap.
                let distance = min((a + dy * dy).sqrt(), 1.1);
                state[3] = pick(distance < state[1], c, state[3]);
                state[2] = min(state[2], max(state[1], distance));
                state[1] = min(state[1], distance);
            }
            Self::Dunes | Self::Gullies => {
                // Gullies are stripes that run down the slope, through a point near the site.
                let phase = match self {
                    Self::Dunes => (b + dy * c) * DUNES_PER_CELL + d,
                    _ => ((dy + 0.5 - c) * state[3] - b * state[4]) * GULLIES_PER_CELL,
                };
                state[1] += weight * wave(phase + 0.25);
                state[2] += weight * wave(phase);
            }
            Self::Midpoint => {}
        }
        state
    }

    #[inline(always)]
    pub(crate) fn close(self, state: State, spot: Spot, octave: Octave) -> State {
        let summed = |value: f32| [state[0] + octave.gain * value, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        match self {
            Self::Uniform | Self::Ramps | Self::Scatter(_) => summed(state[1]),
            Self::Blocks => {
                let inside =
                    ease_out((state[2] - state[1]) * (1.0 / (0.12 + 0.7 * octave.constants[0])));
                let [height, ..] = summed(inside * (0.45 + 0.55 * state[3]) - 0.5);
                [height, 2.0, 2.0, 0.0, 0.0, 0.0, 0.0]
            }
            Self::Dunes => {
                const CREST: f32 = 0.7;
                let along = turns_of(state[1], state[2]) + 0.5;
                let (back, face) = (along * (1.0 / CREST), (1.0 - along) * (1.0 / (1.0 - CREST)));
                let height = pick(
                    along < CREST,
                    back * back * (2.0 - back),
                    face * face * (1.6 - 0.6 * face),
                );
                // Where the waves cancel, a crest ends or forks.
                let strength = ease_out((state[1] * state[1] + state[2] * state[2]).sqrt() * 1.15);
                summed((height - 0.42) * strength)
            }
            Self::Folds => {
                // Two hard beds stand up as ridges where the folds bring them to the surface.
                let ridge = |bed: f32| ease(1.0 - (state[1] - bed).abs() * 2.2);
                summed(0.25 + 0.1 * state[1] + 0.55 * ridge(0.42) + 0.3 * ridge(-0.45))
            }
            Self::Gullies => close_gullies(state, octave),
            Self::Midpoint => subdivide(state, spot, octave),
        }
    }
}

/// Cuts one octave of gullies, and turns the slope toward them so that the next octave branches off.
#[inline(always)]
fn close_gullies([height, cosine, sine, east, south, mask, crest]: State, octave: Octave) -> State {
    const BRANCHING: f32 = 0.9;
    let scale = 1.0 / max((cosine * cosine + sine * sine).sqrt(), 0.45);
    let (cosine, sine) = (cosine * scale, sine * scale);
    // On the crests and floors of larger forms the mask is shut, and they are sharpened, not cut.
    let cut = mix(crest, cosine * 0.6, mask);
    let turn = -BRANCHING * within(sine * 30.0, 1.0);
    let length = 1.0 / (1.0 + turn * turn).sqrt();
    let mask = mix(mask, ease_out(mask), 0.5) * ease(sine.abs() * 1.3);
    let (east, south) = ((east - south * turn) * length, (south + east * turn) * length);
    [height + octave.gain * cut, 0.0, 0.0, east, south, mask, 0.75 * cut]
}

/// Halves the cell whose corner heights are in slots 1 to 4, displacing the new corners.
#[inline(always)]
fn subdivide(state: State, spot: Spot, octave: Octave) -> State {
    #[inline(always)]
    fn between(state: &State, across: f32, down: f32) -> f32 {
        mix(mix(state[1], state[2], across), mix(state[3], state[4], across), down)
    }
    #[inline(always)]
    fn corner(state: &State, spot: Spot, octave: Octave, [right, below]: [u32; 2]) -> f32 {
        let (column, row) = (spot.cell[0].wrapping_add(right), spot.cell[1].wrapping_add(below));
        let half = |cell: u32, step: u32| ((cell & 1) + step) as i32 as f32 * 0.5;
        let average = between(state, half(spot.cell[0], right), half(spot.cell[1], below));
        let lift = 1.0 + within(average, 0.8);
        let displacement = (uniform(hash(column, row, octave.key)) - octave.constants[0])
            * lift
            * lift
            * octave.gain;
        average + pick((octave.index == 0) | ((column | row) & 1 == 1), displacement, 0.0)
    }
    let mut next = [
        0.0,
        corner(&state, spot, octave, [0, 0]),
        corner(&state, spot, octave, [1, 0]),
        corner(&state, spot, octave, [0, 1]),
        corner(&state, spot, octave, [1, 1]),
        0.0,
        0.0,
    ];
    next[0] = between(&next, spot.fraction[0], spot.fraction[1]);
    next
}
