//! The scalar reference: one sample at a time, straight from the graph, with no tape, tiles or vectors.
//!
//! It works in `f64` with the standard library's functions, and rounds each vertex to `f32`.
//! Landform formulae are shared with the CPU evaluator; the shader is their second writing. All three share the routing
//! of rivers, and each interpolates its results.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::Weak;

use super::REFERENCE_CELLS;
use super::cpu::Machine;
use super::graph::{Graph, Id};
use super::kernel::Kernel;
use super::kernel::home::{Home, near_home};
use super::kernel::lattice::{Filter, Spline, reference_spacing, spacing_for};
use super::kernel::math::{LARGEST, LARGEST_ANGLE, SMALLEST};
use super::kernel::pattern::{Octave, Spot};
use super::kernel::point::Point;
use super::tape::Tape;
use crate::grid::sample::split;
use crate::grid::{Key, Raster, Window};
use crate::programme::Programme;

/// The rounding that an evaluator may add at each vertex, relative to the value.
const ROUNDING: f64 = 1e-6;

pub(super) struct Reference {
    graph: Graph,
    result: Id,
    /// With a key, every vertex is disturbed by about its rounding, to find the samples that magnify it.
    disturbance: Option<Key>,
    /// How far every jump is moved, to find the samples that lie at one.
    jump_shift: f64,
    known: HashMap<(Id, [u64; 3]), f64>,
    spectra: HashMap<Id, Raster<f64>>,
    /// For the inputs of eroding operators.
    machines: HashMap<Id, Machine>,
}

impl Reference {
    pub(super) fn new(programme: &Programme, seed: u64, disturbance: Option<Key>) -> Self {
        let (graph, result) = super::lower::lower(programme, seed);
        Self {
            graph,
            result,
            disturbance,
            jump_shift: 0.0,
            known: HashMap::new(),
            spectra: HashMap::new(),
            machines: HashMap::new(),
        }
    }

    /// Moves the jumps of `step` and `myMod`, and changes no value away from them.
    pub(super) fn with_jumps_moved(self, jump_shift: f64) -> Self {
        Self { jump_shift, ..self }
    }

    pub(super) fn raw(&mut self, window: &Window) -> Raster {
        Raster::from_fn(window.size(), |column, row| {
            self.value(self.result, [window.x(column), window.y(row)], window.spacing()) as f32
        })
    }

    fn value(&mut self, id: Id, at: [f64; 2], spacing: f64) -> f64 {
        let place = [at[0], at[1], spacing].map(f64::to_bits);
        if let Some(&value) = self.known.get(&(id, place)) {
            return value;
        }
        // A dome's rim is so steep that the rounding of the position outweighs that of the value.
        let slip = match (self.disturbance, &self.graph.vertices[id].kernel) {
            (Some(key), Kernel::Home(Home::Round { .. })) => {
                0.2 * ROUNDING * (key.with(place[0]).with(place[1]).unit() - 0.5)
            }
            _ => 0.0,
        };
        let mut value = self.compute(id, at.map(|position| position + slip), spacing);
        if let Some(key) = self.disturbance {
            let size = match self.graph.vertices[id].kernel {
                Kernel::Constant(_) => return value,
                // Every evaluator gives the level parts of steps and domes exactly.
                Kernel::Point(..) | Kernel::Home(_) if value == 0.0 || value.abs() == 1.0 => 0.0,
                Kernel::Point(..) => value.abs(),
                Kernel::Home(_) => value.abs() + 0.2,
                // Sums of terms round as the terms do, however small the total.
                Kernel::Bands(bands) => value.abs() + f64::from(4.0 * bands.octaves.first_gain),
                Kernel::Spectrum(_) => value.abs() + 10.0,
                _ => value.abs() + 0.5,
            };
            let noise = 2.0 * key.with(id as u64).with(place[0]).with(place[1]).unit() - 1.0;
            value += noise * ROUNDING * size;
        }
        let value = f64::from((value as f32).clamp(-LARGEST, LARGEST));
        self.known.insert((id, place), value);
        value
    }

    fn compute(&mut self, id: Id, at: [f64; 2], spacing: f64) -> f64 {
        let mut inputs = [0.0; 3];
        for (slot, input) in self.graph.vertices[id].inputs.clone().into_iter().enumerate() {
            inputs[slot] = self.value(input, at, spacing) as f32;
        }
        match self.graph.vertices[id].kernel.clone() {
            Kernel::Constant(value) => value.into(),
            Kernel::Point(which, constants) => point(which, constants, inputs, self.jump_shift),
            Kernel::Home(home) => {
                home.blended(near_home(at[0]), near_home(at[1]), inputs[0]).into()
            }
            Kernel::Bands(bands) => {
                let (mut sum, mut weight) = (f64::from(bands.mean), 1.0);
                for (tile, layer) in bands.layers(spacing) {
                    let cells = [0, 1].map(|axis| layer.cells(axis, at[axis]));
                    let noise = interpolate(cells, [Spline::Smooth; 2], |cell| {
                        tile.padded()
                            [cell.map(|index| index.rem_euclid(tile.period() as i64) as usize)]
                        .into()
                    });
                    let value;
                    (value, weight) = bands.fold.apply(noise as f32, weight);
                    sum += f64::from(layer.gain) * f64::from(value);
                }
                sum
            }
            Kernel::Pattern(pattern, constants, octaves) => {
                let mut state = pattern.start(constants, inputs);
                for layer in octaves.layers(spacing) {
                    let places = [0, 1].map(|axis| split(layer.cells(axis, at[axis])));
                    let spot = Spot {
                        cell: places.map(|place| place.0 as u32),
                        fraction: places.map(|place| place.1),
                    };
                    let octave =
                        Octave { index: layer.index, key: layer.key, gain: layer.gain, constants };
                    for site in pattern
                        .sites()
                        .flat_map(|row| pattern.sites().map(move |column| [column, row]))
                    {
                        let dy = spot.fraction[1] - site[1] as f32;
                        state = pattern.visit(state, pattern.site(spot, site, octave), dy, octave);
                    }
                    state = pattern.close(state, spot, octave);
                }
                state[0].into()
            }
            Kernel::Filtered(source, filter) => {
                let lattice = reference_spacing(spacing);
                interpolate(
                    at.map(|position| position / lattice),
                    [Spline::CatmullRom; 2],
                    |cell| self.filtered(source, filter, cell, lattice),
                )
            }
            Kernel::Slope { source, axis, spacing: finest } => {
                let lattice = spacing_for(finest, spacing);
                interpolate(
                    at.map(|position| position / lattice),
                    Spline::slope_along(axis),
                    |cell| self.on_lattice(source, cell, lattice),
                ) / lattice
            }
            Kernel::Warp(source) => {
                let cells = [0, 1].map(|axis| (at[axis] + f64::from(inputs[axis])) / spacing);
                interpolate(cells, [Spline::CatmullRom; 2], |cell| {
                    self.on_lattice(source, cell, spacing)
                })
            }
            Kernel::Dissected(source, dissection, surface) => {
                let machine = self.machines.entry(source).or_insert_with(|| {
                    Machine::new(Tape::new(&self.graph, source), None, Weak::new())
                });
                let support = dissection.support(surface, &Window::new(at, spacing, [1; 2]));
                let values =
                    machine.supporting(machine.tape.last_stage(), &dissection, surface, &support);
                let (cell, first) = (support.lattice.spacing(), support.lattice.first());
                interpolate(at.map(|position| position / cell), [support.spline; 2], |cell| {
                    values[[0, 1].map(|axis| (cell[axis] - first[axis]) as usize)].into()
                })
            }
            Kernel::Spectrum(source) => {
                if !self.spectra.contains_key(&source) {
                    let spectrum = self.spectrum(source);
                    self.spectra.insert(source, spectrum);
                }
                let cells = at.map(|position| position * REFERENCE_CELLS as f64);
                interpolate(cells, [Spline::Linear; 2], |cell| {
                    self.spectra[&source]
                        [cell.map(|index| index.rem_euclid(REFERENCE_CELLS as i64) as usize)]
                })
            }
        }
    }

    fn on_lattice(&mut self, source: Id, cell: [i64; 2], spacing: f64) -> f64 {
        self.value(source, cell.map(|index| index as f64 * spacing), spacing)
    }

    fn filtered(
        &mut self,
        source: Id,
        filter: Filter,
        [column, row]: [i64; 2],
        spacing: f64,
    ) -> f64 {
        let reference_cells = spacing * REFERENCE_CELLS as f64;
        let mut near = |dx: i64, dy: i64| self.on_lattice(source, [column + dx, row + dy], spacing);
        let value = match filter {
            Filter::GradientX => (near(1, 0) - near(-1, 0)) / (2.0 * reference_cells),
            Filter::GradientY => (near(0, 1) - near(0, -1)) / (2.0 * reference_cells),
            Filter::Disc => {
                let square = (-5..=5_i64).flat_map(|dy| (-5..=5).map(move |dx| (dx, dy)));
                let disc = square.filter(|(dx, dy)| {
                    ((dx * dx + dy * dy) as f64).sqrt() * reference_cells <= 5.0
                });
                let (sum, count) = disc
                    .fold((0.0, 0.0), |(sum, count), (dx, dy)| (sum + near(dx, dy), count + 1.0));
                sum / count
            }
        };
        value.clamp(-0.5e18, 0.5e18)
    }

    /// The discrete Fourier transform, term by term.
    fn spectrum(&mut self, source: Id) -> Raster<f64> {
        const SIDE: usize = REFERENCE_CELLS;
        let turns: Vec<(f64, f64)> =
            (0..SIDE).map(|step| (-TAU * step as f64 / SIDE as f64).sin_cos()).collect();
        let mut waves = Raster::from_fn([SIDE; 2], |x, y| {
            [self.on_lattice(source, [x as i64, y as i64], 1.0 / SIDE as f64), 0.0]
        });
        for _axis in 0..2 {
            waves = Raster::from_fn([SIDE; 2], |line, place| {
                waves.row(line).iter().enumerate().fold(
                    [0.0; 2],
                    |sum, (index, [real, imaginary])| {
                        let (sine, cosine) = turns[(place + SIDE / 2) * index % SIDE];
                        [
                            sum[0] + real * cosine - imaginary * sine,
                            sum[1] + real * sine + imaginary * cosine,
                        ]
                    },
                )
            });
        }
        waves.map(|[real, imaginary]| real.hypot(*imaginary).min(0.5e18))
    }
}

fn interpolate(
    cells: [f64; 2],
    splines: [Spline; 2],
    mut sample: impl FnMut([i64; 2]) -> f64,
) -> f64 {
    let [(column, across), (row, down)] = cells.map(split);
    let mut sum = 0.0;
    for (dy, down) in (-1..).zip(splines[1].weights(down)) {
        for (dx, across) in (-1..).zip(splines[0].weights(across)) {
            if down * across != 0.0 {
                sum += f64::from(down) * f64::from(across) * sample([column + dx, row + dy]);
            }
        }
    }
    sum
}

fn point(which: Point, constants: [f32; 2], inputs: [f32; 3], jump_shift: f64) -> f64 {
    let [a, b, _] = inputs.map(f64::from);
    let is_zero = |value: f64| value.abs() < SMALLEST.into();
    let angle = a.clamp(-f64::from(LARGEST_ANGLE), LARGEST_ANGLE.into());
    match which {
        Point::Plus => a + b,
        Point::Minus => a - b,
        Point::Multiply => a * b,
        Point::Negative => -a,
        Point::Sin => angle.sin(),
        Point::Cos => angle.cos(),
        Point::Tan => angle.tan(),
        Point::Atan => a.atan(),
        Point::Sqrt => a.abs().sqrt(),
        Point::Log if is_zero(a) => 0.0,
        Point::Log => a.abs().ln(),
        Point::Divide if is_zero(b) => a,
        Point::Divide => a / b,
        Point::Mod if is_zero(a) || is_zero(b) => 0.0,
        Point::Mod => (a - b * (a / b + jump_shift).floor()).clamp(-b.abs(), b.abs()),
        Point::Threshold => f64::from(a + jump_shift >= constants[0].into()),
        Point::Power => Some(if is_zero(a) { 0.0 } else { a }.powf(b))
            .filter(|power| (*power as f32).is_finite())
            .unwrap_or(0.0),
        _ => {
            let mut out = [0.0];
            which.apply(constants, inputs.each_ref().map(std::slice::from_ref), &mut out);
            out[0].into()
        }
    }
}
