//! Operators against their formulae.

use super::{land, largest_difference};
use crate::eval::home_frame;
use crate::eval::kernel::math;
use crate::grid::{Raster, Window};

fn assert_formula(text: &str, tolerance: f32, formula: impl Fn(f32, f32) -> f32) {
    let wanted =
        Raster::from_fn([129; 2], |column, row| formula(column as f32 / 128.0, row as f32 / 128.0));
    let error = largest_difference(land(text).raw(&home_frame(129)).cells(), wanted.cells());
    assert!(error <= tolerance, "{text} is off by {error}");
}

fn mean_and_deviation(values: &[f32]) -> (f64, f64) {
    let mean = values.iter().map(|&v| f64::from(v)).sum::<f64>() / values.len() as f64;
    (
        mean,
        (values.iter().map(|&v| (f64::from(v) - mean).powi(2)).sum::<f64>() / values.len() as f64)
            .sqrt(),
    )
}

#[test]
fn fast_functions_match_the_standard_library() {
    for step in -20_000..20_000 {
        let x = step as f32 * 0.004_001;
        let close =
            |got: f32, wanted: f64| (f64::from(got) - wanted).abs() <= 4e-7 * wanted.abs().max(0.5);
        assert!(close(math::sin(100.0 * x), f64::from(100.0 * x).sin()), "sin {x}");
        assert!(close(math::cos(100.0 * x), f64::from(100.0 * x).cos()), "cos {x}");
        assert!(close(math::atan(x), f64::from(x).atan()), "atan {x}");
        assert!(close(math::exp(0.9 * x), f64::from(0.9 * x).exp()), "exp {x}");
        assert!(close(math::ln(x.abs() + 1e-9), f64::from(x.abs() + 1e-9).ln()), "ln {x}");
    }
}

#[test]
fn guarded_operators_follow_their_definitions() {
    for (text, wanted) in [
        ("myLog(0)", 0.0),
        ("myLog(-1)", 0.0),
        ("mySqrt(-9)", 3.0),
        ("myDivide(7,0)", 7.0),
        ("myMod(7,0)", 0.0),
        ("myMod(-1,3)", 2.0),
        ("myMod(1,-3)", -2.0),
        ("myPower(-2,3)", -8.0),
        ("myPower(-2,0.5)", 0.0),
        ("myPower(0,-1)", 0.0),
        ("myPower(0,0)", 1.0),
        ("myPower(10,100)", 0.0),
    ] {
        assert_formula(text, 1e-5, |_, _| wanted);
    }
}

#[test]
fn shapes_are_exact_in_the_home_frame() {
    assert_formula("gauss(0.75)", 1e-6, |x, y| {
        (-((x - 0.5).powi(2) + (y - 0.5).powi(2)) / (2.0 * 0.15 * 0.15)).exp()
    });
    assert_formula("plane(0)", 1e-6, |x, _| x);
    assert_formula("plane(0.25)", 1e-6, |_, y| y);
    assert_formula("plane(5)", 1e-6, |x, y| 1.0 - 0.5 * (x + y));
    assert_formula("step(0.25)", 0.0, |_, y| f32::from(y >= 0.5));
}

#[test]
fn neighbourhood_operators_are_the_filters_they_name() {
    let source = land("rand(4)").raw(&home_frame(129).grown(5));
    let near = |x: f32, y: f32, dx: isize, dy: isize| {
        source.clamped((x * 128.0) as isize + 5 + dx, (y * 128.0) as isize + 5 + dy)
    };
    assert_formula("gradientX(rand(4))", 1e-6, |x, y| 0.5 * (near(x, y, 1, 0) - near(x, y, -1, 0)));
    assert_formula("gradientY(rand(4))", 1e-6, |x, y| 0.5 * (near(x, y, 0, 1) - near(x, y, 0, -1)));
    assert_formula("smooth(rand(4))", 1e-5, |x, y| {
        let square = (-5..=5).flat_map(|dy| (-5..=5).map(move |dx| (dx, dy)));
        square
            .filter(|(dx, dy)| dx * dx + dy * dy <= 25)
            .map(|(dx, dy)| near(x, y, dx, dy))
            .sum::<f32>()
            / 81.0
    });
}

#[test]
fn the_transform_of_a_wave_is_two_spikes() {
    let spike =
        |x: f32, y: f32| if y == 0.5 && (x - 0.5).abs() == 10.0 / 128.0 { 8192.0 } else { 0.0 };
    assert_formula("FFT(cos(multiply(62.831853,plane(0))))", 0.1, spike);
}

#[test]
fn spectral_noise_has_its_mean_deviation_and_slope() {
    for exponent in [1.0, 2.0, 3.0] {
        let noise = land(&format!("fftGen({exponent},1)"));
        let (mean, deviation) =
            mean_and_deviation(noise.raw(&Window::new([0.0; 2], 1.0 / 128.0, [2048; 2])).cells());
        assert!(
            (mean - 0.5).abs() < 0.01 && (deviation - 0.2).abs() < 0.015,
            "{exponent}: {mean}, {deviation}"
        );

        // With amplitude 1/f^r, an octave's deviation is 2^(1-r) times that of the one below it.
        let wide = noise.raw(&Window::new([0.0; 2], 1.0 / 128.0, [512; 2]));
        let band = |sigma: f32| {
            let [a, b, c] = [1.0, 2.0, 3.0_f32].map(|times| {
                wide.blurred(sigma * times.sqrt()).crop([64; 2], [384; 2]).into_cells()
            });
            mean_and_deviation(&(0..a.len()).map(|i| a[i] - 2.0 * b[i] + c[i]).collect::<Vec<_>>())
                .1
        };
        let measured = 1.0 + (band(3.0) / band(1.5)).log2();
        assert!((measured - exponent).abs() < 0.2, "{exponent}: {measured}");
    }
}

#[test]
fn salts_and_seeds_choose_the_field() {
    let window = home_frame(33);
    assert_eq!(land("minus(fftGen(2,7),fftGen(2,7))").raw(&window).range(), [0.0; 2]);
    assert!(land("minus(fftGen(2),fftGen(2))").raw(&window).range()[1] > 0.1);
    assert!(land("plus(0,multiply(1,rand(9)))").raw(&window) == land("rand(9)").raw(&window));
    assert!(
        crate::eval::Land::new(&"rand(9)".parse().unwrap(), 1).raw(&window)
            != land("rand(9)").raw(&window)
    );
}

#[test]
fn midpoint_displacement_keeps_each_level_and_follows_its_parameters() {
    let at = |text: &str, samples: usize| land(text).raw(&Window::square(0.0, 0.0, 4.0, samples));
    let (coarse, fine) = (at("midpoint(0.5,2,0.5,1)", 129), at("midpoint(0.5,2,0.5,1)", 513));
    assert!((0..65).all(|i| (coarse[[2 * i, 2 * i]] - fine[[8 * i, 8 * i]]).abs() < 1e-6));
    let mean = |text: &str| mean_and_deviation(at(text, 129).cells());
    assert!(mean("midpoint(0.5,2,0.7,1)").0 < mean("midpoint(0.5,2,0.4,1)").0);
    assert!(mean("midpoint(0.2,2,0.5,1)").1 < 0.5 * mean("midpoint(0.6,2,0.5,1)").1);
}
