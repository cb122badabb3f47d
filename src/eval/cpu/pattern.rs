//! Patterns over a tile.

use crate::eval::kernel::octaves::{Layer, Octaves};
use crate::eval::kernel::pattern::{Octave, Pattern, STATE_SLOTS, SiteTerms, Spot, State};
use crate::eval::kernel::profile::Profile;
use crate::grid::sample::split;
use crate::grid::{Window, widely_vectorised};

/// Columns that are worked on together from the top of a tile to its bottom, with their sites in the first-level cache.
const STRIP: usize = 48;

/// One octave's cells and fractions along one axis of a tile.
struct Axis {
    cells: Vec<u32>,
    fractions: Vec<f32>,
}

impl Axis {
    fn new(layer: &Layer, window: &Window, axis: usize) -> Self {
        let place = |sample| split(layer.cells(axis, window.along(axis, sample)));
        let (cells, fractions) = (0..window.size()[axis].next_multiple_of(STRIP))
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

pub(super) fn fill(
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
                    widely_vectorised(#[inline(always)] || job.run(Pattern::$known $((Profile::$profile))?, out))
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
        Midpoint,
        Folds
    );
}

/// A strip's states, slot by slot.
#[repr(align(64))]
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

/// One of the sites around each of a strip's samples, slot by slot.
#[derive(Clone)]
#[repr(align(64))]
struct Sites([[f32; STRIP]; 4]);

impl Sites {
    #[inline(always)]
    fn get(&self, lane: usize) -> SiteTerms {
        let [a, b, c, d] = &self.0;
        [a[lane], b[lane], c[lane], d[lane]]
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, site: SiteTerms) {
        let [a, b, c, d] = &mut self.0;
        [a[lane], b[lane], c[lane], d[lane]] = site;
    }
}

impl PatternJob<'_> {
    #[inline(always)]
    fn run(&self, pattern: Pattern, out: &mut [f32]) {
        let (side, first_step) = (pattern.sites().len(), pattern.sites().start);
        let mut states = States([[0.0; STRIP]; STATE_SLOTS]);
        let mut inputs = [[0.0; STRIP]; 3];
        let mut sites = vec![Sites([[0.0; STRIP]; 4]); self.octaves.len() * side * side];
        for first in (0..self.width).step_by(STRIP) {
            // Whole strips only: a loop of known length has no tail.
            let count = STRIP.min(self.width - first);
            for (row, out) in out.chunks_exact_mut(self.width).enumerate() {
                for (copy, input) in inputs.iter_mut().zip(self.inputs) {
                    copy[..count].copy_from_slice(&input[row * self.width + first..][..count]);
                }
                let [first_input, second_input, third_input] = &inputs;
                for lane in 0..STRIP {
                    let inputs = [first_input[lane], second_input[lane], third_input[lane]];
                    states.set(lane, pattern.start(self.constants, inputs));
                }
                for (index, &(octave, [ref columns, ref rows])) in self.octaves.iter().enumerate() {
                    let sites = &mut sites[index * side * side..][..side * side];
                    let (cells, fractions) =
                        (&columns.cells[first..][..STRIP], &columns.fractions[first..][..STRIP]);
                    let (row_cell, row_fraction) = (rows.cells[row], rows.fractions[row]);
                    let spot = |lane: usize| Spot {
                        cell: [cells[lane], row_cell],
                        fraction: [fractions[lane], row_fraction],
                    };
                    if row == 0 || rows.cells[row - 1] != row_cell {
                        for (index, sites) in sites.iter_mut().enumerate() {
                            let step = [
                                first_step + (index % side) as i32,
                                first_step + (index / side) as i32,
                            ];
                            for lane in 0..STRIP {
                                sites.set(lane, pattern.site(spot(lane), step, octave));
                            }
                        }
                    }
                    for line in 0..side {
                        let dy = row_fraction - (first_step + line as i32) as f32;
                        let [west, middle, east] = [
                            &sites[line * side],
                            &sites[line * side + 1],
                            &sites[line * side + side - 1],
                        ];
                        for lane in 0..STRIP {
                            let mut state =
                                pattern.visit(states.get(lane), west.get(lane), dy, octave);
                            if side > 2 {
                                state = pattern.visit(state, middle.get(lane), dy, octave);
                            }
                            states.set(lane, pattern.visit(state, east.get(lane), dy, octave));
                        }
                    }
                    for lane in 0..STRIP {
                        states.set(lane, pattern.close(states.get(lane), spot(lane), octave));
                    }
                }
                out[first..][..count].copy_from_slice(&states.0[0][..count]);
            }
        }
    }
}
