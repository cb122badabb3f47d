//! The tuned evaluator: runs a tape over cache-sized tiles, with SIMD chosen at run time.

mod drainage;
mod fields;
mod memo;
mod neighbours;
mod pattern;
mod resample;
mod scratch;
mod shuffle;

use std::sync::{Arc, OnceLock, Weak};

use rayon::prelude::*;

use super::kernel::Kernel;
use super::kernel::lattice::{covering, spacing_for};
use super::strips::Strips;
use super::tape::{StageId, Step, Tape};
use crate::grid::{Key, Raster, Window, vectorised};
use drainage::Patches;
pub(crate) use memo::Memo;
use scratch::Buffer;

/// The largest tile of a window that one thread takes; a few registers of it fit the second-level cache.
const TILE: [usize; 2] = [272, 136];
/// A source's window is larger than its reader's, and is cut up only when it is much larger.
const LARGEST_UNCUT_SAMPLES: usize = 8 * TILE[0] * TILE[1];
/// Samples that a run of pointwise steps takes at a time, to stay in the first-level cache.
const CHUNK_SAMPLES: usize = 768;
/// Positions and spacings are held within what whole-cell arithmetic can count, in frames.
const FARTHEST_FRAMES: f64 = 1e9;
const MAX_CELLS_FROM_HOME: f64 = 1e14;
const SPACINGS: [f64; 2] = [1e-9, 1e6];

/// A tape with what it computes once for all windows.
#[derive(Debug)]
pub(super) struct Machine {
    pub tape: Tape,
    /// By source stage.
    spectra: Vec<OnceLock<Strips>>,
    /// A shorter way to the same values within the home frame.
    at_home: Option<Box<Machine>>,
    /// Weak, so that a land kept for long does not keep its relatives' work too.
    memo: Weak<Memo>,
    /// The memo's, if there was one.
    patches: Arc<Patches>,
}

impl Machine {
    pub(super) fn new(tape: Tape, home_tape: Option<Tape>, memo: Weak<Memo>) -> Self {
        let patches = memo.upgrade().unwrap_or_default().patches.clone();
        let machine = |tape: Tape, at_home| Self {
            spectra: tape.stages.iter().map(|_| OnceLock::new()).collect(),
            at_home,
            memo: memo.clone(),
            patches: patches.clone(),
            tape,
        };
        machine(tape, home_tape.map(|tape| Box::new(machine(tape, None))))
    }

    /// The programme over a window, with `finish` applied to each value, on all threads.
    pub(super) fn fill(
        &self,
        window: &Window,
        finish: impl Fn(f32) -> f32 + Sync + Copy,
    ) -> Raster {
        let window = tamed(window);
        let mut raster = Raster::filled(window.size(), 0.0);
        split_into_tiles(&window, raster.cells_mut()).into_par_iter().for_each(|(tile, rows)| {
            let machine =
                self.at_home.as_deref().filter(|_| fields::is_at_home(&tile)).unwrap_or(self);
            let values = machine.run(machine.tape.last_stage(), &tile);
            vectorised(
                #[inline(always)]
                || {
                    for (row, values) in rows.into_iter().zip(values.chunks_exact(tile.size()[0])) {
                        for (out, &value) in row.iter_mut().zip(values) {
                            *out = finish(value);
                        }
                    }
                },
            );
        });
        raster
    }

    /// The programme over a window, on this thread.
    pub(super) fn whole(&self, window: &Window) -> Raster {
        Raster::from_cells(window.size(), self.stage(self.tape.last_stage(), window).to_vec())
    }

    /// One stage over a window of any size, on this thread.
    fn stage(&self, stage: StageId, window: &Window) -> Buffer {
        let [width, height] = window.size();
        if width * height <= LARGEST_UNCUT_SAMPLES {
            return self.run(stage, window);
        }
        let mut whole = Buffer::new(width * height);
        for (tile, rows) in split_into_tiles(window, &mut whole) {
            let values = self.run(stage, &tile);
            rows.into_iter()
                .zip(values.chunks_exact(tile.size()[0]))
                .for_each(|(row, values)| row.copy_from_slice(values));
        }
        whole
    }

    fn run(&self, stage: StageId, window: &Window) -> Buffer {
        let stage = &self.tape.stages[stage];
        let mut registers = self.run_steps(&stage.steps, &stage.transient, window);
        registers.swap_remove(stage.steps[stage.steps.len() - 1].output)
    }

    /// The registers after `steps`.
    pub(super) fn run_steps(
        &self,
        steps: &[Step],
        transient: &[bool],
        window: &Window,
    ) -> Vec<Buffer> {
        let samples = window.size()[0] * window.size()[1];
        let mut registers: Vec<Buffer> = transient
            .iter()
            .map(|&transient| Buffer::new(if transient { CHUNK_SAMPLES } else { samples }))
            .collect();
        // A slope's two axes read the same source.
        let mut slope_source: Option<(StageId, Window, Buffer)> = None;
        let is_point = |step: &Step| matches!(step.kernel, Kernel::Point(..));
        for run in steps.chunk_by(|a, b| is_point(a) && is_point(b)) {
            let step = &run[0];
            if is_point(step) {
                run_points(run, &mut registers, samples);
                continue;
            }
            let mut out = std::mem::take(&mut registers[step.output]);
            let inputs: Vec<&[f32]> = step.inputs.iter().map(|&input| &*registers[input]).collect();
            match step.kernel {
                Kernel::Point(..) => unreachable!("pointwise steps ran above"),
                Kernel::Constant(value) => out.fill(value),
                Kernel::Bands(bands) => {
                    self.remembering(bands.octaves.key, step, window, &mut out, |out| {
                        fields::bands(&bands, window, out)
                    })
                }
                Kernel::Pattern(_, _, octaves)
                    if octaves.away_only && fields::is_at_home(window) => {}
                Kernel::Pattern(pattern, constants, octaves) => {
                    self.remembering(octaves.key, step, window, &mut out, |out| {
                        pattern::fill(pattern, constants, &octaves, window, &inputs, out)
                    })
                }
                Kernel::Home(home) => fields::home(home, window, inputs[0], &mut out),
                Kernel::Filtered(source, filter) => self.filtered(source, filter, window, &mut out),
                Kernel::Dissected(source, dissection, surface) => {
                    self.dissected(source, &dissection, surface, window, &mut out)
                }
                Kernel::Spectrum(source) => self.spectrum(source, window, &mut out),
                Kernel::Warp(source) => self.warp(source, window, [inputs[0], inputs[1]], &mut out),
                Kernel::Slope { source, axis, spacing } => {
                    let lattice = covering(window.bounds(), spacing_for(spacing, window.spacing()));
                    slope_source.take_if(|(known, known_lattice, _)| {
                        (*known, *known_lattice) != (source, lattice)
                    });
                    let (.., values) = slope_source
                        .get_or_insert_with(|| (source, lattice, self.stage(source, &lattice)));
                    neighbours::slope(values, &lattice, axis, window, &mut out);
                }
            }
            registers[step.output] = out;
        }
        registers
    }

    /// Runs a step over octaves through the memo, if there is one and the step is a terminal.
    fn remembering(
        &self,
        key: Key,
        step: &Step,
        window: &Window,
        out: &mut [f32],
        compute: impl FnOnce(&mut [f32]),
    ) {
        match self.memo.upgrade().filter(|_| step.inputs.is_empty()) {
            Some(memo) => memo.fill(key, &step.kernel, window, out, compute),
            None => compute(out),
        }
    }
}

fn run_points(steps: &[Step], registers: &mut [Buffer], samples: usize) {
    vectorised(
        #[inline(always)]
        || {
            for start in (0..samples).step_by(CHUNK_SAMPLES) {
                let length = CHUNK_SAMPLES.min(samples - start);
                // A transient register is one chunk long, and is used from its start each time.
                let chunk = |register: &Buffer| {
                    if register.len() == CHUNK_SAMPLES { 0..length } else { start..start + length }
                };
                for step in steps {
                    let Kernel::Point(point, constants) = step.kernel else {
                        continue;
                    };
                    let (before, rest) = registers.split_at_mut(step.output);
                    let (out, after) = rest.split_first_mut().expect("the output is a register");
                    let input = |index: usize| {
                        let register = step.inputs[index.min(step.inputs.len() - 1)];
                        let register = before
                            .get(register)
                            .unwrap_or_else(|| &after[register - step.output - 1]);
                        &register[chunk(register)]
                    };
                    let written = chunk(out);
                    point.apply(constants, [input(0), input(1), input(2)], &mut out[written]);
                }
            }
        },
    );
}

/// The window itself, unless it is so far, small, large or ill-formed that lattices cannot be laid on it.
pub(super) fn tamed(window: &Window) -> Window {
    let hold = |value: f64, [low, high]: [f64; 2]| {
        if value.is_nan() { low } else { value.clamp(low, high) }
    };
    let [corner, _] = window.bounds();
    let origin = corner.map(|at| hold(at, [-FARTHEST_FRAMES, FARTHEST_FRAMES]));
    let spacing = hold(window.spacing(), SPACINGS)
        .max(origin[0].abs().max(origin[1].abs()) / MAX_CELLS_FROM_HOME);
    if (origin, spacing) == (corner, window.spacing()) {
        *window
    } else {
        Window::new(origin, spacing, window.size())
    }
}

/// Even tiles of a window, each with its rows of `cells`.
fn split_into_tiles<'a>(
    window: &Window,
    cells: &'a mut [f32],
) -> Vec<(Window, Vec<&'a mut [f32]>)> {
    if cells.is_empty() {
        return Vec::new();
    }
    let [width, height] = window.size();
    let even = |length: usize, max: usize| length.div_ceil(length.div_ceil(max));
    let (tile_width, tile_height) =
        (even(width, TILE[0]).next_multiple_of(8), even(height, TILE[1]));
    let across = width.div_ceil(tile_width);
    let mut tiles: Vec<Vec<&mut [f32]>> = Vec::new();
    tiles.resize_with(across * height.div_ceil(tile_height), Vec::new);
    for (row, cells) in cells.chunks_exact_mut(width).enumerate() {
        for (column, part) in cells.chunks_mut(tile_width).enumerate() {
            tiles[row / tile_height * across + column].push(part);
        }
    }
    let place = |(index, rows): (usize, Vec<&'a mut [f32]>)| {
        let first = [(index % across * tile_width) as i64, (index / across * tile_height) as i64];
        (window.crop(first, [rows[0].len(), rows.len()]), rows)
    };
    tiles.into_iter().enumerate().map(place).collect()
}
