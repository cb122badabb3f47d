//! Series of ever finer lattices, cut off where a window can no longer show them.

use super::math::{max, unit};
use crate::eval::tiles::Tile;
use crate::grid::{Key, sample::smoothstep};

/// No `f32` height can hold an octave fainter than this.
const FAINTEST_GAIN: f32 = 1e-8;
/// Above this many cycles a frame, octaves at least halve, or rough land would be static at high LOD.
const ROUGH_CYCLES_LIMIT: f64 = 32.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Octaves {
    pub key: Key,
    /// Of the first octave, per frame.
    pub cycles: f64,
    pub cells_per_cycle: f64,
    /// How much finer each octave is than the last.
    pub lacunarity: f64,
    pub first_gain: f32,
    /// Each octave's gain over the last one's.
    pub decay: f32,
    pub count: u32,
    /// Whether octaves too fine for the window are left out.
    pub fades: bool,
    /// Whether every lattice has a corner at the origin, and not at a hashed offset.
    pub aligned: bool,
    /// Whether it goes unseen inside the home frame, and so may be skipped there.
    pub away_only: bool,
}

/// One octave's lattice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layer {
    pub index: u32,
    pub key: u32,
    /// Negative where the lattice is mirrored.
    pub cells_per_frame: [f64; 2],
    pub offset_cells: [f64; 2],
    pub gain: f32,
}

impl Layer {
    /// A position in frames as a position in this lattice's cells.
    #[inline]
    pub(crate) fn cells(&self, axis: usize, position: f64) -> f64 {
        position * self.cells_per_frame[axis] + self.offset_cells[axis]
    }
}

impl Octaves {
    /// Octaves without end, each half as large and half as high as the last.
    pub(crate) fn new(key: Key, cycles: f32, cells_per_cycle: f64) -> Self {
        Self {
            key,
            cycles: cycles.into(),
            cells_per_cycle,
            lacunarity: 2.0,
            first_gain: 1.0,
            decay: 0.5,
            count: 28,
            fades: true,
            aligned: false,
            away_only: false,
        }
    }

    /// One lattice that never fades.
    pub(crate) fn single(key: Key, cells_per_frame: f32) -> Self {
        Self { count: 1, fades: false, ..Self::new(key, cells_per_frame, 1.0) }
    }

    /// The octaves that samples `spacing` apart can show. One fades from four samples a cycle to two.
    pub(crate) fn layers(&self, spacing: f64) -> Vec<Layer> {
        let (mut cycles, mut gain) = (self.cycles, self.first_gain);
        let mut layers = Vec::new();
        for index in 0..self.count {
            let visible =
                if self.fades { smoothstep(0.5, 0.25, (cycles * spacing) as f32) } else { 1.0 };
            if visible.is_nan() || visible == 0.0 || gain.abs() < FAINTEST_GAIN {
                break;
            }
            let key = self.key.with(index.into());
            let offset = |axis: u64| {
                if self.aligned { 0.0 } else { 4096.0 * key.with(axis).unit() }
            };
            layers.push(Layer {
                index,
                key: key.bits() as u32,
                cells_per_frame: [cycles * self.cells_per_cycle; 2],
                offset_cells: [offset(0), offset(1)],
                gain: gain * visible,
            });
            cycles *= self.lacunarity;
            gain *= if cycles > ROUGH_CYCLES_LIMIT { self.decay.min(0.5) } else { self.decay };
        }
        layers
    }

    /// Scaled so that independent unit-variance octaves add up to `deviation`.
    pub(crate) fn with_deviation(self, deviation: f32) -> Self {
        let variance: f32 = Self { first_gain: 1.0, ..self }
            .layers(0.0)
            .iter()
            .map(|layer| layer.gain * layer.gain)
            .sum();
        Self { first_gain: deviation / variance.sqrt(), ..self }
    }
}

/// Periodic tiles summed over octaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bands {
    pub octaves: Octaves,
    pub fold: Fold,
    pub mean: f32,
    /// One tile for every octave, or `None` for the noise tiles in turn.
    pub tile: Option<Tile>,
}

impl Bands {
    /// Each visible octave with its tile. Mirroring gives four times as many different views of one.
    pub(crate) fn layers(&self, spacing: f64) -> Vec<(Tile, Layer)> {
        let place = |mut layer: Layer| {
            for axis in 0..2 {
                if layer.key >> axis & 1 == 1 {
                    layer.cells_per_frame[axis] *= -1.0;
                }
            }
            (self.tile.unwrap_or(Tile::noise(layer.index)), layer)
        };
        self.octaves.layers(spacing).into_iter().map(place).collect()
    }
}

/// What is done to each octave before it is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fold {
    Plain,
    Ridged,
    Billow,
}

impl Fold {
    pub(crate) const ALL: &[Self] = &[Self::Plain, Self::Ridged, Self::Billow];

    /// What an octave's `noise` adds, with a mean near zero, and the `weight` it hands to the next.
    #[inline(always)]
    pub(crate) fn apply(self, noise: f32, weight: f32) -> (f32, f32) {
        match self {
            Self::Plain => (noise, weight),
            Self::Ridged => {
                let crest = max(1.0 - 0.4 * noise.abs(), 0.0);
                let crest = crest * crest;
                ((crest - 0.52) * 3.5 * weight, unit(0.15 + 1.45 * crest * weight))
            }
            Self::Billow => {
                let swell = noise.abs();
                ((swell - 0.8) * 1.66 * weight, unit(0.12 + 1.3 * swell * weight))
            }
        }
    }
}
