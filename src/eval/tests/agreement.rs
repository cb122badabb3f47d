//! The SIMD and GPU evaluators against the scalar reference; docs/operators.md states the tolerance.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::{every_operator, land};
use crate::eval::reference::Reference;
use crate::eval::{Evaluator, Land};
use crate::grid::{Key, Raster, Window};
use crate::programme::{Node, Op, Programme};

/// Allowed error as a share of the window's range, and of the value itself.
const RANGE_TOLERANCE: f32 = 1e-4;
const VALUE_TOLERANCE: f32 = 2e-5;
/// Where disturbing the reference by its rounding moves a sample, the error may be this many times that move.
const MAGNIFIED_ROUNDING: f32 = 8.0;
/// A sample lies at a jump if moving the jump this far, in the input of `step` or the quotient of `myMod`, changes it.
const JUMP_WIDTH: f64 = 1e-4;
/// The share of a window's samples that may be wrong at jumps. None may be wrong elsewhere.
const JUMP_SHARE: f32 = 0.01;

/// Bare values from the CPU and, where it is built in, from the GPU, which must not decline or fail.
fn evaluated(lands: &[(&Land, Window)]) -> Vec<(&'static str, Vec<Raster>)> {
    #[cfg(feature = "gpu")]
    let on_gpu = Some(("GPU", {
        let read = gpu()
            .with_gpu(|interpreter| interpreter.read(lands))
            .unwrap_or_else(|| panic!("{:?}", gpu().take_notice()));
        read.into_iter().map(|raster| raster.expect("the GPU takes this programme")).collect()
    }));
    #[cfg(not(feature = "gpu"))]
    let on_gpu = None;
    on_gpu.into_iter().chain([("SIMD", Evaluator::default().raw(lands))]).collect()
}

#[cfg(feature = "gpu")]
fn gpu() -> &'static Evaluator {
    static GPU: std::sync::OnceLock<Evaluator> = std::sync::OnceLock::new();
    GPU.get_or_init(|| Evaluator::for_gallery(crate::eval::Device::Gpu))
}

/// The reference's values, and how far an evaluator may be from each.
struct Expected {
    exact: Raster,
    allowed: Vec<f32>,
    at_jump: Vec<bool>,
    /// Of the samples whose tolerance had to be widened tenfold or more.
    magnified_share: f32,
}

impl Expected {
    fn new(programme: &Programme, window: &Window) -> Self {
        let exact = Reference::new(programme, 0, None).raw(window);
        let [low, high] = exact.range();
        let tolerance =
            |value: &f32| RANGE_TOLERANCE * (high - low) + VALUE_TOLERANCE * value.abs() + 1e-6;
        let plain: Vec<f32> = exact.cells().iter().map(tolerance).collect();
        let mut allowed = plain.clone();
        // A wave of a quotient can be as good as random, and three runs may then all land close by chance.
        for run in 0..if programme.root().uses(Op::MyDivide) { 7 } else { 3 } {
            let disturbed = Reference::new(programme, 0, Some(Key::new(run))).raw(window);
            for (index, allowed) in allowed.iter_mut().enumerate() {
                *allowed = allowed.max(
                    MAGNIFIED_ROUNDING * (disturbed.cells()[index] - exact.cells()[index]).abs(),
                );
            }
        }
        let mut at_jump = vec![false; plain.len()];
        if programme.root().uses(Op::MyMod) || programme.root().uses(Op::Step) {
            for shift in [-JUMP_WIDTH, JUMP_WIDTH] {
                let moved = Reference::new(programme, 0, None).with_jumps_moved(shift).raw(window);
                for (index, at_jump) in at_jump.iter_mut().enumerate() {
                    *at_jump |= moved.cells()[index] != exact.cells()[index];
                }
            }
        }
        let magnified = allowed
            .iter()
            .zip(&plain)
            .filter(|(allowed, plain)| **allowed > 10.0 * **plain)
            .count();
        Self { exact, allowed, at_jump, magnified_share: magnified as f32 / plain.len() as f32 }
    }

    /// What is wrong with an evaluator's values, if anything.
    fn objection(&self, values: &[f32]) -> Option<String> {
        let exact = self.exact.cells();
        if !values.iter().chain(exact).all(|value| value.is_finite()) {
            return Some("a value that is not finite".into());
        }
        let wrong = (0..exact.len()).filter(|&i| (values[i] - exact[i]).abs() > self.allowed[i]);
        let (at_jumps, elsewhere): (Vec<_>, Vec<_>) = wrong.partition(|&i| self.at_jump[i]);
        let too_many = at_jumps.len() as f32 > JUMP_SHARE * exact.len() as f32;
        let &example = elsewhere.first().or(at_jumps.first().filter(|_| too_many))?;
        Some(format!(
            "{} samples at jumps and {} elsewhere, such as {} for {}",
            at_jumps.len(),
            elsewhere.len(),
            values[example],
            exact[example]
        ))
    }
}

/// Checks every case, and gives the mean share of samples whose tolerance had to be widened tenfold or more.
fn assert_agreement(cases: &[(Programme, Window)]) -> f32 {
    let lands: Vec<Land> = cases.iter().map(|(programme, _)| Land::new(programme, 0)).collect();
    let requests: Vec<_> =
        lands.iter().zip(cases).map(|(land, (_, window))| (land, *window)).collect();
    let expected: Vec<_> =
        cases.par_iter().map(|(programme, window)| Expected::new(programme, window)).collect();
    let mut failures = Vec::new();
    for (evaluator, rasters) in evaluated(&requests) {
        for ((raster, expected), (programme, window)) in rasters.iter().zip(&expected).zip(cases) {
            failures.extend(expected.objection(raster.cells()).map(|objection| {
                format!("{evaluator}: {objection}, in {programme} at {:?}", window.bounds())
            }));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    expected.iter().map(|expected| expected.magnified_share).sum::<f32>() / cases.len() as f32
}

#[test]
fn one_wrong_sample_passes_only_at_a_jump() {
    // Column 8 lies just short of x = 0.5, where the remainder falls back to 0.
    let window = Window::square(0.09998, 0.1, 0.8, 17);
    let passes = |programme: &str, column: usize| {
        let expected = Expected::new(&programme.parse().unwrap(), &window);
        let mut values = expected.exact.cells().to_vec();
        values[column] -= 0.5;
        expected.objection(&values).is_none()
    };
    assert!(passes("myMod(plane(0),0.5)", 8));
    assert!(!passes("myMod(plane(0),0.5)", 7));
    assert!(!passes("plane(0)", 8));
}

#[test]
fn evaluators_agree_on_every_operator() {
    let windows = [
        Window::square(0.0, 0.0, 1.0, 17),
        Window::square(0.4, 0.43, 0.13, 19),
        Window::square(0.8, -0.4, 0.6, 21),
        Window::square(-10_000.3, 9_999.6, 0.02, 17),
    ];
    let cases: Vec<_> = every_operator()
        .into_iter()
        .flat_map(|programme| windows.map(|window| (programme.clone(), window)))
        .collect();
    let magnified_share = assert_agreement(&cases);
    assert!(magnified_share < 0.03, "{magnified_share}");
}

#[test]
fn evaluators_agree_on_awkward_values() {
    const AWKWARD: [f32; 15] = [
        0.0,
        -0.0,
        1.0,
        -1.0,
        2.0,
        -3.0,
        0.5,
        -0.75,
        1e-30,
        1e-12,
        std::f32::consts::FRAC_PI_2,
        200.0,
        -8000.5,
        1e18,
        -1e18,
    ];
    let mut cases = Vec::new();
    for &op in Op::ALL.iter().filter(|op| !op.spec().inputs.is_empty()) {
        let count = op.spec().inputs.len();
        let few = if op == Op::Fft { 3 } else { AWKWARD.len() };
        for &a in &AWKWARD[..few] {
            // The remainder of a huge quotient, and the slope of a huge level, are rounding alone.
            let meaningful = |b: f32| {
                (op != Op::MyMod || b.abs() < 1e-18 || (a / b).abs() < 1e3)
                    && (!op.spec().neighbourhood || a.abs() < 10.0)
            };
            for &b in AWKWARD[..if count > 1 { few } else { 1 }].iter().filter(|&&b| meaningful(b))
            {
                let inputs = [a, b, a][..count]
                    .iter()
                    .map(|&value| Arc::new(Node::constant(value)))
                    .collect();
                cases.push((
                    Programme::from_root(Arc::new(Node::new(op, inputs))).unwrap(),
                    Window::square(0.3, 0.3, 0.01, 2),
                ));
            }
        }
    }
    assert_agreement(&cases);
}

fn random_tree(random: &mut impl RngExt, operators: &[Op], depth: usize) -> Arc<Node> {
    let wants_leaf = depth == 1 || (depth < 5 && random.random_bool(0.25));
    let choices: Vec<Op> =
        operators.iter().copied().filter(|op| op.spec().inputs.is_empty() == wants_leaf).collect();
    let op = *choices.choose(random).unwrap();
    let inputs =
        op.spec().inputs.iter().map(|_| random_tree(random, operators, depth - 1)).collect();
    let constants = op
        .spec()
        .parameters
        .iter()
        .map(|parameter| random.random_range(parameter.usual[0]..parameter.usual[1]))
        .collect();
    Arc::new(Node { op, inputs, constants, salt: None })
}

fn random_programme(seed: u64, depth: usize) -> Programme {
    let published: Vec<Op> = Op::ALL.iter().copied().filter(|&op| op <= Op::Step).collect();
    let is_of_rivers = |op: Op| op.erodes() || matches!(op, Op::Folds | Op::Stretch);
    let dry: Vec<Op> = Op::ALL.iter().copied().filter(|&op| !is_of_rivers(op)).collect();
    let operators = match seed {
        200.. => Op::ALL,
        _ if seed.is_multiple_of(2) => &published,
        _ => &dry,
    };
    Programme::from_root(random_tree(&mut Key::new(seed).stream(), operators, depth)).unwrap()
}

#[test]
fn evaluators_agree_on_260_random_trees() {
    let window = |seed: u64| Window::square(0.3 + (seed % 3) as f64 * 0.37, 0.41, 0.15, 20);
    let cases: Vec<_> = (0..260).map(|seed| (random_programme(seed, 5), window(seed))).collect();
    let magnified_share = assert_agreement(&cases);
    println!("tolerance widened tenfold for {magnified_share} of the samples");
    assert!(
        magnified_share < 0.1,
        "the tolerance is widened for {magnified_share} of the samples, so the check is too weak"
    );
}

#[test]
fn no_tree_yields_nan_or_infinity() {
    let mut lands: Vec<Land> =
        (1000..1200).map(|seed| Land::new(&random_programme(seed, 7), seed)).collect();
    let huge = "multiply(1e18,myDivide(minus(rand,0.5),1e-9))";
    for &op in Op::ALL {
        for end in 0..2 {
            let inputs =
                vec![huge.parse::<Programme>().unwrap().root().clone(); op.spec().inputs.len()];
            let constants =
                op.spec().parameters.iter().map(|parameter| parameter.limit[end]).collect();
            let extreme = Node { op, inputs, constants, salt: None };
            lands.push(land(&format!("multiply({extreme},{extreme})")));
        }
    }
    let requests: Vec<_> =
        lands.iter().map(|land| (land, Window::square(0.9, 0.9, 0.2, 13))).collect();
    for (evaluator, rasters) in evaluated(&requests) {
        for (index, raster) in rasters.iter().enumerate() {
            assert!(
                raster.cells().iter().all(|value| value.is_finite()),
                "{evaluator}: case {index}"
            );
        }
    }
}

#[cfg(feature = "gpu")]
mod on_the_gpu {
    use std::sync::atomic::Ordering;

    use super::super::{TP4, largest_difference};
    use super::*;
    use crate::eval::gpu::{Gpu, opcodes, source};
    use crate::eval::home_frame;

    #[test]
    fn the_shader_handles_every_opcode() {
        let source = source();
        for (name, _) in opcodes() {
            let uses = source
                .split(|c: char| !(c.is_alphanumeric() || c == '_'))
                .filter(|word| *word == name)
                .count();
            assert!(uses >= 2, "{name} is declared and never used");
        }
    }

    #[test]
    fn a_window_larger_than_one_job_is_whole() {
        let window = Window::new([0.0; 2], 1.0 / 700.0, [700, 530]);
        assert!(gpu().uses_gpu());
        assert!(
            largest_difference(
                land(TP4).on(gpu()).heights(&window).cells(),
                land(TP4).heights(&window).cells()
            ) < 0.02
        );
    }

    #[test]
    fn a_gallery_compiles_nothing_and_a_lost_device_hands_over_to_the_cpu_once() {
        let device = Gpu::request().unwrap();
        let evaluator = Evaluator::on_gpu(device.clone());
        let lands: Vec<Land> =
            (0..12).map(|seed| Land::new(&random_programme(seed, 4), 0)).collect();
        let requests: Vec<_> = lands.iter().map(|land| (land, home_frame(33))).collect();
        evaluator.raw(&requests);
        assert_eq!(device.traffic.bytes_down.load(Ordering::Relaxed), 12 * 33 * 33 * 4);
        assert_eq!(device.traffic.pipelines.load(Ordering::Relaxed), 1);
        assert_eq!(evaluator.take_notice(), None);

        device.device.destroy();
        assert!(evaluator.raw(&requests) == Evaluator::default().raw(&requests));
        assert!(evaluator.take_notice().unwrap().contains("CPU"));
        evaluator.raw(&requests);
        assert_eq!((evaluator.take_notice(), evaluator.uses_gpu()), (None, false));
    }
}
