//! What each operator of the table means, in kernels.

use super::REFERENCE_CELLS;
use super::graph::{Graph, Id};
use super::kernel::Kernel;
use super::kernel::dissection::{COARSEST_CELLS, Dissection, FINEST_LEVEL, Surface, Valleys};
use super::kernel::home::Home;
use super::kernel::lattice::Filter;
use super::kernel::octaves::{Bands, Fold, Octaves};
use super::kernel::pattern::{DUNES_PER_CELL, FOLDS_PER_CELL, GULLIES_PER_CELL, Pattern};
use super::kernel::point::Point;
use super::kernel::profile::{BELL_RADIUS_SIGMAS, Profile};
use super::tiles::{NOISE_CELLS_PER_CYCLE, Tile};
use crate::grid::Key;
use crate::programme::{Node, Op, Programme};

/// The graph of a programme at a seed, and the vertex that is its result.
pub(super) fn lower(programme: &Programme, seed: u64) -> (Graph, Id) {
    let mut graph = Graph::default();
    let result = graph.node(programme.with_salts().root(), Key::new(seed));
    (graph, result)
}

impl Graph {
    fn node(&mut self, node: &Node, seed: Key) -> Id {
        let inputs: Vec<Id> = node.inputs.iter().map(|input| self.node(input, seed)).collect();
        let [p, q, r, s] =
            [0, 1, 2, 3].map(|index| node.constants.get(index).copied().unwrap_or(0.0));
        let key = seed.with(node.salt.unwrap_or(0).into());
        let mut point = |point: Point| self.point(point, [p, q], &inputs);
        match node.op {
            Op::Plus => point(Point::Plus),
            Op::Minus => point(Point::Minus),
            Op::Multiply => point(Point::Multiply),
            Op::Negative => point(Point::Negative),
            Op::Sin => point(Point::Sin),
            Op::Cos => point(Point::Cos),
            Op::Tan => point(Point::Tan),
            Op::Atan => point(Point::Atan),
            Op::MyLog => point(Point::Log),
            Op::MySqrt => point(Point::Sqrt),
            Op::MyDivide => point(Point::Divide),
            Op::MyMod => point(Point::Mod),
            Op::MyPower => point(Point::Power),
            Op::Terrace => point(Point::Terrace),
            Op::Mesa => point(Point::Mesa),
            Op::Canyon => point(Point::Canyon),
            Op::Basin => point(Point::Basin),
            Op::Fold => point(Point::Fold),
            Op::SmoothMin => point(Point::SmoothMin),
            Op::SmoothMax => point(Point::SmoothMax),
            Op::Blend => point(Point::Blend),
            Op::Sea => point(Point::Sea),
            Op::Curve if p.abs() < 0.05 => inputs[0],
            Op::Curve => self.point(Point::Curve, [p, 1.0 / libm::expm1f(p)], &inputs),
            Op::Invert => self.affine(inputs[0], -1.0, 1.0),
            Op::Mix => self.weighted(inputs[0], inputs[1], [1.0 - p, p]),
            Op::Lock => inputs[0],
            Op::Constant => self.add(Kernel::Constant(p), &[]),

            Op::Smooth => self.add(Kernel::Filtered(inputs[0], Filter::Disc), &[]),
            Op::GradientX => self.add(Kernel::Filtered(inputs[0], Filter::GradientX), &[]),
            Op::GradientY => self.add(Kernel::Filtered(inputs[0], Filter::GradientY), &[]),
            Op::Fft => self.spectrum(inputs[0], key),
            Op::Warp => self.warp(inputs[0], key, p, q),
            Op::Erode => self.erode(inputs[0], key, p, q),
            Op::Dissect => self.dissected(inputs[0], dissection(node, seed, s, Valleys::Rivers))[0],
            Op::Glaciate => {
                let [ground, floor] =
                    self.dissected(inputs[0], dissection(node, seed, 0.75, Valleys::Ice));
                self.point(Point::Trough, [0.04 + 0.2 * s, 0.0], &[ground, floor])
            }
            Op::Floodplain => {
                let [ground, floor] =
                    self.dissected(inputs[0], dissection(node, seed, 0.7, Valleys::Silt));
                self.point(Point::Alluvium, [0.16 * s, 0.0], &[ground, floor])
            }
            Op::Fans => {
                let fans = Valleys::Fans(0.04 + 0.12 * s);
                let [ground, floor] = self.dissected(inputs[0], dissection(node, seed, 0.8, fans));
                self.point(Point::Alluvium, [0.0; 2], &[ground, floor])
            }
            Op::Stretch => {
                let span = if (q - p).abs() < 1e-12 { 1e-12 } else { q - p };
                self.point(Point::Stretch, [0.5 * (p + q), 1.0 / span], &inputs)
            }
            Op::Roughen => self.roughen(inputs[0], key, 0.25 * p / q, q),

            Op::FftGen => self.fractal(Fold::Plain, noise(key, 1.0, libm::exp2f(1.0 - p))),
            Op::Hills => self.fractal(Fold::Plain, noise(key, p, decay(q))),
            Op::Ridged => self.fractal(Fold::Ridged, noise(key, p, decay(q) + 0.06)),
            Op::Billow => self.fractal(Fold::Billow, noise(key, p, decay(q) + 0.03)),
            Op::Massif => self.massif(key, p, q),
            Op::Rand => {
                let lattice =
                    Octaves { aligned: true, ..Octaves::single(key, REFERENCE_CELLS as f32) };
                self.pattern(Pattern::Uniform, [0.0; 2], lattice)
            }
            Op::Gauss => {
                self.round(Profile::Bell, key, [0.5; 2], 0.2 * p * BELL_RADIUS_SIGMAS, 0.0)
            }
            Op::Sphere => {
                let centre =
                    [0, 1].map(|axis| 0.2 + 0.6 * key.named("centre").with(axis).unit() as f32);
                self.round(Profile::Dome, key, centre, 0.5 * p, 0.0)
            }
            Op::Volcano => {
                let cone = self.round(Profile::Cone, key, [0.5; 2], 0.6 * p, q);
                self.roughen(cone, key.named("grain"), 0.008, 5.0 / p)
            }
            Op::Plane => self.ramp(key, compass_point(p, 8)),
            Op::Step => {
                let ramp = self.ramp(key, 2 * compass_point(p, 4));
                self.point(Point::Threshold, [0.5, 0.0], &[ramp])
            }
            Op::Dunes => {
                let cells_per_cycle = f64::from(1.0 / DUNES_PER_CELL);
                let octaves = Octaves {
                    lacunarity: 3.3,
                    decay: 0.1,
                    first_gain: 0.8,
                    ..Octaves::new(key, p, cells_per_cycle)
                };
                let dunes = self.pattern(Pattern::Dunes, [q.rem_euclid(1.0), 0.0], octaves);
                self.affine(dunes, 1.0, 0.42)
            }
            Op::Folds => {
                let octaves = Octaves::single(key, p / FOLDS_PER_CELL);
                let beds = self.pattern(Pattern::Folds, [q.rem_euclid(1.0), 0.0], octaves);
                self.roughen(beds, key.named("grain"), 0.012, 2.0 * p)
            }
            Op::Cells => {
                let octaves = Octaves {
                    lacunarity: 3.1,
                    decay: 0.14,
                    first_gain: 0.85,
                    ..Octaves::new(key, 2.0 * p, 0.5)
                };
                let blocks = self.pattern(Pattern::Blocks, [q, 0.0], octaves);
                self.affine(blocks, 1.0, 0.5)
            }
            Op::Towers => {
                let octaves =
                    Octaves { lacunarity: 1.7, decay: 0.3, count: 2, ..Octaves::new(key, p, 1.0) };
                let towers = self.pattern(Pattern::Scatter(Profile::Tower), [q, 0.85], octaves);
                self.roughen(towers, key.named("grain"), 0.015, 2.5 * p)
            }
            Op::Cones => {
                let cones = self.pattern(
                    Pattern::Scatter(Profile::Cone),
                    [q, 0.8],
                    Octaves::single(key, p),
                );
                self.roughen(cones, key.named("grain"), 0.012, 4.0 * p)
            }
            Op::Craters => {
                let octaves = Octaves {
                    lacunarity: 2.1,
                    decay: 0.45,
                    first_gain: 1.2,
                    ..Octaves::new(key, 1.6 * p, 1.0 / 1.6)
                };
                let craters = self.pattern(Pattern::Scatter(Profile::Crater), [0.0, q], octaves);
                self.affine(craters, 1.0, 0.65)
            }
            Op::Midpoint => {
                let octaves = Octaves {
                    first_gain: p,
                    decay: 1.0 / q,
                    aligned: true,
                    ..Octaves::new(key, 1.0, 2.0)
                };
                let heights = self.pattern(Pattern::Midpoint, [r, 0.0], octaves);
                self.affine(heights, 1.0, 0.35)
            }
        }
    }

    fn bands(&mut self, fold: Fold, mean: f32, octaves: Octaves) -> Id {
        self.add(Kernel::Bands(Bands { octaves, fold, mean, tile: None }), &[])
    }

    fn pattern(&mut self, pattern: Pattern, constants: [f32; 2], octaves: Octaves) -> Id {
        self.add(Kernel::Pattern(pattern, constants, octaves), &[])
    }

    fn fractal(&mut self, fold: Fold, octaves: Octaves) -> Id {
        self.bands(fold, 0.5, octaves.with_deviation(0.2))
    }

    fn roughen(&mut self, ground: Id, key: Key, deviation: f32, cycles: f32) -> Id {
        let detail =
            self.bands(Fold::Plain, 0.0, noise(key, cycles, 0.5).with_deviation(deviation));
        self.point(Point::Plus, [0.0; 2], &[ground, detail])
    }

    /// Two river-cut tiles of different periods take turns, and a slow swell lifts them, so that no view repeats.
    fn massif(&mut self, key: Key, scale: f32, roughness: f32) -> Id {
        const CELLS_PER_CYCLE: f64 = 100.0;
        let [first, second] = [0, 1].map(|which| {
            let octaves = Octaves {
                count: 1,
                ..Octaves::new(key.named("tile").with(which), scale, CELLS_PER_CYCLE)
            };
            self.add(
                Kernel::Bands(Bands {
                    octaves,
                    fold: Fold::Plain,
                    mean: 0.45,
                    tile: Some(Tile::fluvial(which as u32)),
                }),
                &[],
            )
        });
        let slow = |name: &str, cycles: f32| Octaves {
            count: 2,
            ..noise(key.named(name), cycles * scale, 0.3)
        };
        let turn = self.bands(Fold::Plain, 0.0, slow("turn", 0.3));
        let ground = self.point(Point::Blend, [0.0, 0.2], &[first, second, turn]);
        let swell = self.bands(Fold::Plain, 1.0, slow("swell", 0.45).with_deviation(0.12));
        let ground = self.point(Point::Multiply, [0.0; 2], &[ground, swell]);
        // The tiles end at about 20 cycles; crags carry on from there, most on high ground.
        let crags =
            noise(key.named("crags"), 9.0 * scale, 0.5).with_deviation(0.004 + 0.03 * roughness);
        let crags = self.bands(Fold::Ridged, 1.0, crags);
        self.point(Point::Multiply, [0.0; 2], &[ground, crags])
    }

    /// A round form in the home frame, and others like it scattered over the plane.
    fn round(
        &mut self,
        profile: Profile,
        key: Key,
        centre: [f32; 2],
        radius: f32,
        shape: f32,
    ) -> Id {
        let radius = radius.max(1e-6);
        let cell_frames = (radius / 0.55).max(1.0);
        let constants = [if profile == Profile::Cone { shape } else { radius / cell_frames }, 0.85];
        let lattice = Octaves { away_only: true, ..Octaves::single(key, 1.0 / cell_frames) };
        let away = self.pattern(Pattern::Scatter(profile), constants, lattice);
        self.add(Kernel::Home(Home::Round { profile, centre, radius, shape }), &[away])
    }

    /// A ramp that rises toward a compass point, counted clockwise from east.
    fn ramp(&mut self, key: Key, compass_point: usize) -> Id {
        const EAST: [f32; 8] = [1.0, 0.5, 0.0, -0.5, -1.0, -0.5, 0.0, 0.5];
        let rise = [EAST[compass_point], EAST[(compass_point + 6) % 8]];
        let away = self.pattern(
            Pattern::Ramps,
            [0.0; 2],
            Octaves { away_only: true, ..Octaves::single(key, 0.7) },
        );
        self.add(Kernel::Home(Home::Ramp { level: 0.5, rise }), &[away])
    }

    /// The spectrum repeats every frame, so outside the home frame it is pushed about.
    fn spectrum(&mut self, input: Id, key: Key) -> Id {
        let repeating = self.add(Kernel::Spectrum(input), &[]);
        let shifts = [0, 1].map(|axis| {
            let octaves = Octaves {
                first_gain: 0.3,
                count: 2,
                fades: false,
                ..noise(key.with(axis), 0.23, 0.4)
            };
            let away = self.bands(Fold::Plain, 0.0, octaves);
            self.add(Kernel::Home(Home::Ramp { level: 0.0, rise: [0.0; 2] }), &[away])
        });
        self.add(Kernel::Warp(repeating), &shifts)
    }

    fn warp(&mut self, input: Id, key: Key, amount: f32, scale: f32) -> Id {
        let shifts = [0, 1].map(|axis| {
            let octaves = Octaves {
                first_gain: 0.09 * amount / scale,
                count: 4,
                ..noise(key.with(axis), scale, 0.38)
            };
            self.bands(Fold::Plain, 0.0, octaves)
        });
        self.add(Kernel::Warp(input), &shifts)
    }

    /// The ground that rivers leave, and its floor.
    fn dissected(&mut self, input: Id, dissection: Dissection) -> [Id; 2] {
        let [ground, floor] = [Surface::Ground, Surface::Floor]
            .map(|surface| self.add(Kernel::Dissected(input, dissection, surface), &[]));
        // Rubble carries on from the finest gullies.
        let cycles = 0.25 / dissection.cell_at(FINEST_LEVEL) as f32;
        let deviation = (0.005 + 0.02 * dissection.texture) / cycles;
        [self.roughen(ground, dissection.key.named("rubble"), deviation, cycles), floor]
    }

    fn erode(&mut self, input: Id, key: Key, depth: f32, scale: f32) -> Id {
        // Gullies follow the slope as it is at about their own size.
        let spacing = 1.0 / (5.0 * f64::from(scale));
        let [east, south] = [0, 1].map(|axis| {
            let slope = self.add(Kernel::Slope { source: input, axis, spacing }, &[]);
            // A slope that wavers makes gullies wander, where they would sweep in long arcs.
            let waver = Octaves {
                first_gain: 0.07,
                count: 4,
                ..noise(key.named("waver").with(axis as u64), 2.0 * scale, 0.6)
            };
            let waver = self.bands(Fold::Plain, 0.0, waver);
            self.point(Point::Plus, [0.0; 2], &[slope, waver])
        });
        let first_gain = 0.9 * depth / scale;
        let octaves = Octaves {
            first_gain,
            decay: 0.46,
            count: 5,
            ..Octaves::new(key, scale, f64::from(1.0 / GULLIES_PER_CELL))
        };
        let full_slope = 1.3 + 1.4 * depth;
        let cut = self.add(
            Kernel::Pattern(Pattern::Gullies, [1.0 / full_slope, 0.0], octaves),
            &[input, east, south],
        );
        // Still finer gullies would comb the ground; it breaks into rubble instead.
        self.roughen(cut, key.named("rubble"), 0.032 * first_gain, 7.0 * scale)
    }
}

/// For an eroding operator, whose first constants are its depth, age and scale.
fn dissection(node: &Node, seed: Key, texture: f32, valleys: Valleys) -> Dissection {
    let [depth, age, scale] = [0, 1, 2].map(|index| node.constants[index]);
    let key = seed.with(node.salt.unwrap_or(0).into());
    Dissection {
        key,
        digest: key.named(&node.to_string()),
        cell: 1.0 / (COARSEST_CELLS * f64::from(scale)),
        depth,
        age,
        texture,
        valleys,
    }
}

fn noise(key: Key, cycles: f32, decay: f32) -> Octaves {
    Octaves { decay, ..Octaves::new(key, cycles, NOISE_CELLS_PER_CYCLE) }
}

fn decay(roughness: f32) -> f32 {
    0.28 + 0.28 * roughness
}

/// Fractions from 0 to 1 go once round the compass, and so do the whole numbers up to `points`.
fn compass_point(direction: f32, points: usize) -> usize {
    ((direction * points as f32).floor() + direction.floor()).rem_euclid(points as f32) as usize
        % points
}
