//! Encoding tapes and windows as the words that `interpreter.wgsl` reads.
//!
//! A job fills one window into the heap. Positions are split into whole cells and a fraction here,
//! in `f64`, because the shader has only `f32`.

use crate::eval::REFERENCE_CELLS;
use crate::eval::cpu::Machine;
use crate::eval::kernel::Kernel;
use crate::eval::kernel::home::Home;
use crate::eval::kernel::lattice::{self, Filter, Spline, covering, covering_warp};
use crate::eval::kernel::octaves::Layer;
use crate::eval::kernel::pattern::Pattern;
use crate::eval::tape::StageId;
use crate::eval::tiles::Tile;
use crate::grid::Window;
use crate::grid::sample::split;

pub(super) const REGISTERS: usize = 24;
pub(super) const WORKGROUP_SAMPLES: usize = 64;
/// Floats in the heap, within wgpu's default limit for one binding.
pub(super) const HEAP_FLOATS: usize = 30 << 20;
/// Longer stages could pass the number of loop turns at which some drivers silently stop.
const LONGEST_STAGE: usize = 256;
/// In frames; with samples further apart, `f32` cannot count the cells between them.
const WIDEST_SPACING: f64 = 0.25;

macro_rules! codes {
    ($name:ident: $($variant:ident),*) => {
        #[derive(Clone, Copy, Debug)]
        pub(super) enum $name { $($variant),* }

        impl $name {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}
codes!(Instruction: Constant, Point, Bands, Pattern, Ramp, Round, Lattice, Runs, RowWaves, Modulus, Given);
codes!(PatternCode: Uniform, Ramps, Scatter, Blocks, Dunes, Gullies, Midpoint, Folds);

/// Samples in the heap, and the level of dispatch after which they are there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placed {
    pub offset: usize,
    level: usize,
}

/// Work for one submission.
#[derive(Default)]
pub(super) struct Batch {
    /// Each job: width, height, heap offset, step count, then its steps.
    pub code: Vec<u32>,
    /// The jobs of each dispatch, as their place in `code` and their samples. A job reads only earlier levels.
    pub levels: Vec<Vec<(usize, usize)>>,
    pub heap_floats: usize,
    pub tiles: Vec<Tile>,
}

/// Where a tile starts in the buffer of all tiles, in floats; `None` gives their total.
pub(super) fn tile_offset(tile: Option<Tile>) -> usize {
    Tile::all()
        .take_while(|&earlier| Some(earlier) != tile)
        .map(|earlier| (earlier.period() + 3).pow(2))
        .sum()
}

/// One job's steps while they are written.
#[derive(Default)]
struct Job {
    words: Vec<u32>,
    steps: usize,
    level: usize,
}

impl Job {
    fn step(&mut self, instruction: Instruction, output: usize, inputs: &[usize]) -> &mut Self {
        let registers =
            inputs.iter().rev().fold(0, |packed, register| packed << 8 | register) << 8 | output;
        self.steps += 1;
        self.counts(&[instruction as usize, registers])
    }

    fn counts(&mut self, counts: &[usize]) -> &mut Self {
        self.words.extend(counts.iter().map(|&count| count as u32));
        self
    }

    fn floats(&mut self, floats: &[f32]) -> &mut Self {
        self.words.extend(floats.iter().map(|float| float.to_bits()));
        self
    }

    fn reads(&mut self, source: Placed) -> &mut Self {
        self.level = self.level.max(source.level + 1);
        self.counts(&[source.offset])
    }

    /// Along each axis: the first sample's cell, less `first` and wrapped to any `period`; its fraction; cells a sample.
    fn axes(
        &mut self,
        start: [f64; 2],
        step: [f64; 2],
        first: [i64; 2],
        period: Option<usize>,
    ) -> &mut Self {
        for axis in 0..2 {
            let (cell, fraction) = split(start[axis]);
            let cell = period.map_or(cell - first[axis], |period| cell.rem_euclid(period as i64));
            self.counts(&[cell as u32 as usize]).floats(&[fraction, step[axis] as f32]);
        }
        self
    }

    fn layer(&mut self, layer: &Layer, window: &Window, period: Option<usize>) -> &mut Self {
        let start = [0, 1].map(|axis| layer.cells(axis, window.along(axis, 0)));
        self.axes(
            start,
            layer.cells_per_frame.map(|cells| cells * window.spacing()),
            [0; 2],
            period,
        )
        .floats(&[layer.gain])
    }

    fn frames(&mut self, window: &Window) -> &mut Self {
        self.floats(&[window.x(0) as f32, window.y(0) as f32, window.spacing() as f32])
    }
}

/// A read of a lattice in the heap.
struct Read {
    source: Placed,
    lattice: Window,
    splines: [Spline; 2],
    gain: f32,
    wraps: bool,
}

impl Read {
    fn new(source: Placed, lattice: Window, spline: Spline) -> Self {
        Self { source, lattice, splines: [spline; 2], gain: 1.0, wraps: false }
    }
}

impl Batch {
    /// Adds a window of a programme, or gives `None` and leaves it to the CPU.
    pub(super) fn add(&mut self, machine: &Machine, window: &Window) -> Option<Placed> {
        let fits = |stage: &crate::eval::tape::TapeStage| {
            stage.transient.len() <= REGISTERS && stage.steps.len() <= LONGEST_STAGE
        };
        if window.spacing() > WIDEST_SPACING || !machine.tape.stages.iter().all(fits) {
            return None;
        }
        let before = (self.code.len(), self.heap_floats);
        let placed = self.stage(machine, machine.tape.last_stage(), window);
        if placed.is_none() {
            self.code.truncate(before.0);
            self.heap_floats = before.1;
            self.levels.iter_mut().for_each(|jobs| jobs.retain(|job| job.0 < before.0));
            self.levels.retain(|jobs| !jobs.is_empty());
        }
        placed
    }

    fn place(&mut self, job: &Job, [width, height]: [usize; 2]) -> Option<Placed> {
        let placed = Placed { offset: self.heap_floats, level: job.level };
        self.heap_floats += width * height;
        self.levels.resize_with(self.levels.len().max(job.level + 1), Vec::new);
        self.levels[job.level].push((self.code.len(), width * height));
        self.code.extend([width, height, placed.offset, job.steps].map(|word| word as u32));
        self.code.extend(&job.words);
        (self.heap_floats <= HEAP_FLOATS).then_some(placed)
    }

    fn stage(&mut self, machine: &Machine, stage: StageId, window: &Window) -> Option<Placed> {
        let stage = &machine.tape.stages[stage];
        let mut job = Job::default();
        let mut slope_source = None;
        for (index, step) in stage.steps.iter().enumerate() {
            let (output, inputs) = (step.output, step.inputs.as_slice());
            let read = match step.kernel {
                Kernel::Filtered(source, filter) => {
                    self.filtered(machine, source, filter, window)?
                }
                Kernel::Spectrum(source) => self.spectrum(machine, source)?,
                Kernel::Slope { source, axis, spacing } => {
                    let lattice =
                        covering(window.bounds(), lattice::spacing_for(spacing, window.spacing()));
                    let placed = match slope_source {
                        Some((known, placed)) if known == (source, lattice) => placed,
                        _ => self.stage(machine, source, &lattice)?,
                    };
                    slope_source = Some(((source, lattice), placed));
                    Read {
                        source: placed,
                        lattice,
                        splines: Spline::slope_along(axis),
                        gain: (1.0 / lattice.spacing()) as f32,
                        wraps: false,
                    }
                }
                Kernel::Warp(source) => {
                    // The shifts are cheap, and only they can say which part of the source is read.
                    let shifts =
                        machine.run_steps(&stage.steps_feeding(index), &stage.transient, window);
                    let lattice = covering_warp(window, [&shifts[inputs[0]], &shifts[inputs[1]]]);
                    Read::new(self.stage(machine, source, &lattice)?, lattice, Spline::CatmullRom)
                }
                Kernel::Dissected(source, dissection, surface) => {
                    // Routing goes in order and turns on the last bit, so it is the CPU's work for every evaluator.
                    let support = dissection.support(surface, window);
                    let values = machine.supporting(source, &dissection, surface, &support);
                    let mut given = Job::default();
                    given
                        .step(Instruction::Given, 0, &[])
                        .counts(&[values.width()])
                        .floats(values.cells());
                    Read::new(self.place(&given, values.size())?, support.lattice, support.spline)
                }
                ref kernel => {
                    self.field(&mut job, kernel, output, inputs, window);
                    continue;
                }
            };
            let cells_per_frame = 1.0 / read.lattice.spacing();
            let shift_cells_per_frame =
                if inputs.is_empty() { 0.0 } else { cells_per_frame as f32 };
            let start = window.bounds()[0].map(|position| position / read.lattice.spacing());
            (job.step(Instruction::Lattice, output, inputs).reads(read.source))
                .counts(&read.lattice.size())
                .counts(&[read.splines[0] as usize, read.splines[1] as usize, read.wraps.into()])
                .floats(&[read.gain, shift_cells_per_frame])
                .axes(
                    start,
                    [window.spacing() / read.lattice.spacing(); 2],
                    read.lattice.first(),
                    read.wraps.then_some(REFERENCE_CELLS),
                );
        }
        self.place(&job, window.size())
    }

    /// A step that reads no other stage.
    fn field(
        &mut self,
        job: &mut Job,
        kernel: &Kernel<StageId>,
        output: usize,
        inputs: &[usize],
        window: &Window,
    ) {
        match *kernel {
            Kernel::Constant(value) => {
                _ = job.step(Instruction::Constant, output, inputs).floats(&[value])
            }
            Kernel::Point(point, constants) => {
                _ = job
                    .step(Instruction::Point, output, inputs)
                    .counts(&[point as usize])
                    .floats(&constants)
            }
            Kernel::Home(Home::Ramp { level, rise }) => {
                _ = job
                    .step(Instruction::Ramp, output, inputs)
                    .frames(window)
                    .floats(&[level])
                    .floats(&rise)
            }
            Kernel::Home(Home::Round { profile, centre, radius, shape }) => {
                job.step(Instruction::Round, output, inputs)
                    .frames(window)
                    .counts(&[profile as usize])
                    .floats(&centre)
                    .floats(&[radius, shape]);
            }
            Kernel::Bands(bands) => {
                let layers = bands.layers(window.spacing());
                job.step(Instruction::Bands, output, inputs)
                    .counts(&[bands.fold as usize, layers.len()])
                    .floats(&[bands.mean]);
                for (tile, layer) in layers {
                    job.layer(&layer, window, Some(tile.period()))
                        .counts(&[tile_offset(Some(tile)), tile.period()]);
                    if !self.tiles.contains(&tile) {
                        self.tiles.push(tile);
                    }
                }
            }
            Kernel::Pattern(pattern, constants, octaves) => {
                let (code, profile) = match pattern {
                    Pattern::Uniform => (PatternCode::Uniform, 0),
                    Pattern::Ramps => (PatternCode::Ramps, 0),
                    Pattern::Scatter(profile) => (PatternCode::Scatter, profile as usize),
                    Pattern::Blocks => (PatternCode::Blocks, 0),
                    Pattern::Dunes => (PatternCode::Dunes, 0),
                    Pattern::Gullies => (PatternCode::Gullies, 0),
                    Pattern::Midpoint => (PatternCode::Midpoint, 0),
                    Pattern::Folds => (PatternCode::Folds, 0),
                };
                let layers = octaves.layers(window.spacing());
                job.step(Instruction::Pattern, output, inputs)
                    .counts(&[code as usize, profile, layers.len()])
                    .floats(&constants);
                for layer in layers {
                    job.layer(&layer, window, None).counts(&[layer.key as usize]);
                }
            }
            Kernel::Filtered(..)
            | Kernel::Slope { .. }
            | Kernel::Spectrum(_)
            | Kernel::Warp(_)
            | Kernel::Dissected(..) => {
                unreachable!("these read another stage")
            }
        }
    }

    fn filtered(
        &mut self,
        machine: &Machine,
        source: StageId,
        filter: Filter,
        window: &Window,
    ) -> Option<Read> {
        let lattice = covering(window.bounds(), lattice::reference_spacing(window.spacing()));
        let runs = filter.runs(lattice.spacing());
        let reach = lattice::reach(&runs);
        let source = self.stage(machine, source, &lattice.grown(reach))?;
        let mut job = Job::default();
        job.step(Instruction::Runs, 0, &[])
            .reads(source)
            .counts(&[lattice.grown(reach).size()[0], runs.len()]);
        for run in runs {
            job.counts(
                &[run.row, run.columns[0], run.columns[1]]
                    .map(|offset| (offset + reach as i64) as usize),
            )
            .floats(&[run.weight]);
        }
        Some(Read::new(self.place(&job, lattice.size())?, lattice, Spline::CatmullRom))
    }

    fn spectrum(&mut self, machine: &Machine, source: StageId) -> Option<Read> {
        const SIDE: usize = REFERENCE_CELLS;
        let lattice = Window::new([0.0; 2], 1.0 / SIDE as f64, [SIDE; 2]);
        let mut source = self.stage(machine, source, &lattice)?;
        // Along the rows, giving real parts above imaginary ones; then down the columns.
        for (instruction, rows) in [(Instruction::RowWaves, 2 * SIDE), (Instruction::Modulus, SIDE)]
        {
            let mut job = Job::default();
            job.step(instruction, 0, &[]).reads(source);
            source = self.place(&job, [SIDE, rows])?;
        }
        Some(Read { wraps: true, ..Read::new(source, lattice, Spline::Linear) })
    }
}
