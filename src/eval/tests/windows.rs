//! The promise that a programme is a function of position.

use super::{TP1, TP3, TP4, every_operator, land, largest_difference};
use crate::eval::{Land, home_frame};
use crate::grid::{Raster, Window};
use crate::programme::Op;

fn correlation(a: &[f32], b: &[f32]) -> f64 {
    let centred = |values: &[f32]| {
        let mean = values.iter().map(|&v| f64::from(v)).sum::<f64>() / values.len() as f64;
        values.iter().map(|&v| f64::from(v) - mean).collect::<Vec<_>>()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (a, b) = (centred(a), centred(b));
    dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()
}

#[test]
fn repeated_shapes_are_the_same_in_a_tile_at_home_as_in_one_that_leaves_it() {
    let land = Land::new(
        &"minus(multiply(plane(0),gauss(0.7)),multiply(plus(plane(0),gauss(0.7)),0.3))"
            .parse()
            .unwrap(),
        0,
    );
    let wide = Window::square(0.5, 0.5, 1.0, 65);
    assert!(land.raw(&wide.crop([0, 0], [30, 30])) == land.raw(&wide).crop([0, 0], [30, 30]));
}

#[test]
fn crops_equal_the_whole_to_the_bit() {
    let window = Window::new([0.31, -0.17], 1.0 / 333.0, [300, 150]);
    for programme in every_operator() {
        let land = Land::new(&programme, 5);
        let part = land.heights(&window.crop([101, 77], [37, 41]));
        assert!(part == land.heights(&window).crop([101, 77], [37, 41]), "{programme}");
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| land("erode(warp(plus(massif,smooth(dunes))))").heights(&home_frame(400)))
    };
    assert!(on(1) == on(5));
}

#[test]
fn four_quarters_join_into_the_whole() {
    for programme in
        every_operator().iter().map(ToString::to_string).chain([TP1, TP3, TP4].map(String::from))
    {
        let land = land(&programme);
        let whole = land.heights(&home_frame(257));
        for first in [[0, 0], [128, 0], [0, 128], [128, 128]] {
            let quarter = land.heights(&Window::square(
                first[0] as f64 / 256.0,
                first[1] as f64 / 256.0,
                0.5,
                129,
            ));
            assert!(
                largest_difference(quarter.cells(), whole.crop(first, [129; 2]).cells()) < 1e-5,
                "{programme}"
            );
        }
    }
}

#[test]
fn landforms_look_the_same_at_high_detail_and_show_more_of_it() {
    for programme in every_operator()
        .into_iter()
        .filter(|programme| (Op::Hills..=Op::Sea).contains(&programme.root().op))
    {
        let land = Land::new(&programme, 0);
        let fine = land.heights(&home_frame(513));
        let thinned = Raster::from_fn([129; 2], |column, row| fine[[4 * column, 4 * row]]);
        assert!(
            correlation(land.heights(&home_frame(129)).cells(), thinned.cells()) > 0.99,
            "{programme}"
        );

        let close = land.raw(&Window::square(0.4, 0.4, 1.0 / 64.0, 129));
        let enlarged = land.raw(&Window::square(0.4, 0.4, 1.0 / 64.0, 3).grown(2));
        let guessed = Raster::from_fn([129; 2], |column, row| {
            enlarged.bicubic(2.0 + column as f64 / 64.0, 2.0 + row as f64 / 64.0)
        });
        assert!(
            largest_difference(close.cells(), guessed.cells()) > 2e-5,
            "{programme} has nothing new to show"
        );
    }
}

#[test]
fn tiny_and_far_windows_have_no_steps() {
    for programme in [TP3, TP4, "fftGen(2)", "erode(warp(massif))"] {
        for window in [
            Window::square(0.4, 0.6, 0.001, 129),
            Window::square(10_000.4, -10_000.0, 0.001, 129),
            Window::square(10_000.0, 10_000.0, 1.0, 257),
        ] {
            let heights = land(programme).heights(&window);
            let [low, high] = heights.range();
            let steps: Vec<f32> = (0..heights.height())
                .flat_map(|row| heights.row(row).windows(2).map(|pair| (pair[1] - pair[0]).abs()))
                .collect();
            let level = steps.iter().filter(|step| **step == 0.0).count();
            assert!(level < steps.len() / 20, "{programme} has {level} level steps in {window:?}");
            assert!(
                steps.iter().all(|step| *step < 0.15 * (high - low)),
                "{programme} jumps in {window:?}"
            );
        }
    }
}

#[test]
fn no_frame_repeats_the_home_frame_or_shows_its_edge() {
    for programme in ["fftGen(2)", "massif", "dunes", "towers"] {
        let wide = land(programme).raw(&Window::new([0.0; 2], 1.0 / 32.0, [1024, 256]));
        let home = wide.crop([0, 0], [96, 96]);
        for first in (0..928)
            .step_by(2)
            .flat_map(|column| [[column, 0], [column, 128]])
            .filter(|first| first[0] + first[1] > 32)
        {
            assert!(
                correlation(home.cells(), wide.crop(first, [96, 96]).cells()) < 0.8,
                "{programme} repeats at {first:?}"
            );
        }
    }
    for programme in ["gauss(0.75)", "gauss(3)", "plane(0.1)", "volcano"] {
        let line = land(programme).raw(&Window::new([-8.0, 0.52], 1.0 / 1024.0, [16 * 1024, 1]));
        assert!(
            line.cells().windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.02),
            "{programme}"
        );
    }
}

#[test]
fn heights_stay_within_0_and_1_and_fill_most_of_it() {
    for programme in [TP1, TP3, TP4, "tan(multiply(9,fftGen(2)))", "massif"] {
        let [low, high] = land(programme).heights(&home_frame(129)).range();
        assert!(high - low > 0.6, "{programme}");
        let [low, high] = land(programme).heights(&Window::square(-20.0, 7.0, 12.0, 513)).range();
        assert!(low >= 0.0 && high <= 1.0, "{programme}");
    }
    assert_eq!(land("3").heights(&home_frame(5)).range(), [0.5; 2]);
}

#[test]
fn absurd_windows_give_finite_land() {
    let land = land("erode(warp(plus(smooth(rand),FFT(dunes))))");
    for (x, width) in [
        (f64::NAN, 1.0),
        (1e300, 1.0),
        (0.0, 0.0),
        (0.0, -1.0),
        (0.0, 1e300),
        (5e8, 1e-12),
        (0.0, 1e5),
    ] {
        assert!(
            land.heights(&Window::square(x, -x, width, 9))
                .cells()
                .iter()
                .all(|height| height.is_finite())
        );
    }
    assert!(land.heights(&Window::new([0.0; 2], 1.0, [0, 3])).cells().is_empty());
}

#[test]
fn a_memo_changes_nothing() {
    let memo = std::sync::Arc::default();
    let mut programmes = every_operator();
    programmes.extend(["fftGen(2)", "fftGen(3)", "massif"].map(|text| text.parse().unwrap()));
    // Windows of one size, which only their place or spacing tells apart.
    let windows =
        [home_frame(129), Window::square(0.25, 0.0, 1.0, 129), Window::square(0.0, 0.0, 2.0, 129)];
    for seed in [0, 1, 0] {
        for programme in &programmes {
            let sharing = Land::sharing(programme, seed, std::sync::Arc::downgrade(&memo));
            let plain = Land::new(programme, seed);
            assert!(
                windows.iter().all(|window| sharing.raw(window) == plain.raw(window)),
                "{programme}"
            );
        }
    }
}
