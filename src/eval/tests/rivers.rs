//! The eroding operators.

use super::land;
use crate::eval::home_frame;
use crate::grid::{Raster, Window};

const HILLS: &str = "hills(2.5,0.3,7)";

/// The share of ground that water would stand on, by relaxing its level from the edge until nothing changes.
fn undrained(heights: &Raster) -> f32 {
    let ([low, high], side) = (heights.range(), heights.width());
    let is_edge = |at: usize| at == 0 || at == side - 1;
    let mut water =
        Raster::from_fn(
            [side; 2],
            |x, y| if is_edge(x) || is_edge(y) { heights[[x, y]] } else { high },
        );
    let mut inner: Vec<[usize; 2]> =
        (1..side - 1).flat_map(|y| (1..side - 1).map(move |x| [x, y])).collect();
    loop {
        let before = water.clone();
        for &[x, y] in &inner {
            let lowest =
                (0..9).map(|near| water[[x + near % 3 - 1, y + near / 3 - 1]]).fold(high, f32::min);
            water[[x, y]] = lowest.max(heights[[x, y]]);
        }
        inner.reverse();
        if water == before {
            let flooded = water
                .cells()
                .iter()
                .zip(heights.cells())
                .filter(|(water, ground)| *water - *ground > 1e-3 * (high - low));
            return flooded.count() as f32 / (side * side) as f32;
        }
    }
}

#[test]
fn rivers_drain_the_hollows_of_their_input_at_home_and_across_patches() {
    for window in [home_frame(129), Window::square(2.3, -1.4, 1.0, 129)] {
        assert!(undrained(&land(HILLS).raw(&window)) > 0.1);
        for operator in ["dissect", "glaciate", "floodplain"] {
            let share = undrained(&land(&format!("{operator}({HILLS})")).raw(&window));
            assert!(share < 0.06, "{operator} leaves {share}");
        }
    }
}

#[test]
fn rivers_take_more_away_with_depth_and_age() {
    let mean =
        |text: &str| land(text).raw(&home_frame(65)).cells().iter().sum::<f32>() / (65.0 * 65.0);
    let means = ["0.2,0.1", "0.8,0.1", "0.8,0.9"]
        .map(|constants| mean(&format!("dissect({HILLS},{constants})")));
    assert!(mean(HILLS) > means[0] && means[0] > means[1] && means[1] > means[2], "{means:?}");
}

#[test]
fn no_seam_shows_between_patches() {
    let heights = land("dissect(hills(1,0.2,3),0.7,0.5,1,0.3)").raw(&Window::new(
        [-1.0, 0.0],
        1.0 / 256.0,
        [768, 768],
    ));
    // The median down each column, which a gorge along part of it does not move.
    let bend = |x: usize| {
        let mut bends: Vec<f32> = (0..768)
            .map(|y| (heights[[x - 1, y]] - 2.0 * heights[[x, y]] + heights[[x + 1, y]]).abs())
            .collect();
        *bends.select_nth_unstable_by(384, f32::total_cmp).1
    };
    let bends: Vec<f32> = (1..767).map(bend).collect();
    for near in bends.windows(31) {
        assert!(near[15] < 1.6 * near.iter().sum::<f32>() / 31.0);
    }
}

#[test]
fn a_stretch_maps_its_bounds_to_0_and_1_and_holds_the_rest() {
    let value = |input: f32| land(&format!("stretch({input},-2,6)")).raw(&home_frame(2))[[0, 0]];
    assert_eq!([-2.0, 0.0, 6.0].map(value), [0.0, 0.25, 1.0]);
    assert!(value(7.0) > 1.0 && value(1e9) <= 1.3001 && value(-1e9) >= -0.3001);
}
