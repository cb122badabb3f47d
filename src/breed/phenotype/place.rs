//! What the eye goes by when it tells one real place from another.

use super::character::Character;
use super::stats::{difference, moments, quantile, standardised};
use crate::eval::REFERENCE_CELLS;
use crate::grid::Raster;
use crate::grid::flow::{Flow, Nodes};
use crate::grid::slope::slopes;

/// The catchments of gullies, streams and rivers, in reference cells.
const CATCHMENTS: [f32; 3] = [6.0, 50.0, 400.0];
/// Ground lies in a closed hollow if it is this share of the relief under the hollow's brim.
const HOLLOW_DEPTH: f32 = 1e-3;

/// The traits of one square frame, each scaled so that a difference of 1 is plain to see.
#[derive(Clone, Debug)]
pub(crate) struct PlaceTraits {
    traits: Vec<f32>,
    /// The share of it that lies in closed hollows.
    pub undrained: f32,
}

impl PlaceTraits {
    pub(crate) fn of(heights: &Raster) -> Self {
        let ground = Raster::from_cells(heights.size(), standardised(heights.cells()));
        let samples_per_cell = (ground.width() - 1) / REFERENCE_CELLS;
        let thinned = Raster::from_fn([REFERENCE_CELLS + 1; 2], |column, row| {
            ground[[column * samples_per_cell, row * samples_per_cell]]
        });
        let mut traits = Character::of(&thinned).0.to_vec();
        traits.extend([0.1, 0.9].map(|share| 0.7 * quantile(thinned.cells(), share)));
        traits.extend(texture(&ground));
        traits.extend(landforms(&thinned));
        let (valleys, undrained) = drainage(&ground, samples_per_cell as f32);
        traits.extend(valleys);
        Self { traits, undrained }
    }

    /// For two frames of one size. Patches of one real region lie 0.3 to 1 apart.
    pub(crate) fn distance(&self, other: &Self) -> f32 {
        let squares: f32 =
            self.traits.iter().zip(&other.traits).map(|(a, b)| (a - b) * (a - b)).sum();
        (0.3 * squares + (10.0 * (self.undrained - other.undrained)).powi(2)).sqrt()
    }
}

fn log(value: f32) -> f32 {
    libm::logf(value + 1e-5)
}

/// The spread of slopes, and how crisp the finest detail is.
fn texture(ground: &Raster) -> [f32; 6] {
    let slopes = slopes(ground, 1.0);
    let [flattest, usual, steep, steepest] =
        [0.1, 0.5, 0.9, 0.99].map(|share| log(quantile(slopes.cells(), share) + 1e-3));
    let finest = moments(&difference(ground, &ground.blurred(0.7)));
    [
        0.7 * flattest,
        usual,
        steep,
        0.7 * steepest,
        1.5 * log(finest.deviation),
        0.4 * finest.skew.clamp(-3.0, 3.0),
    ]
}

/// The shares of crests and hollows by topographic position (Weiss 2001), where the rough ground lies, and the grain.
fn landforms(ground: &Raster) -> [f32; 7] {
    let (smooth, side) = (ground.blurred(1.0), ground.width());
    let position = standardised(&difference(&smooth, &ground.blurred(4.0)));
    let share = |test: fn(f32) -> bool| {
        position.iter().filter(|&&at| test(at)).count() as f32 / position.len() as f32
    };
    let roughness = Raster::from_cells(ground.size(), difference(ground, &smooth))
        .map(|bump| bump.abs())
        .blurred(4.0);
    let unevenness = moments(roughness.cells());
    let rough_heights: f32 = standardised(roughness.cells())
        .iter()
        .zip(ground.cells())
        .map(|(rough, height)| rough * height)
        .sum();
    // The structure tensor of the middling forms, as a doubled angle and its strength.
    let forms = Raster::from_cells(ground.size(), position.clone());
    let tensor = |part: fn(f32, f32) -> f32| {
        Raster::from_fn([side - 1; 2], |x, y| {
            let [a, b, c, d] = [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]].map(|at| forms[at]);
            part(b - a + d - c, c - a + d - b)
        })
    };
    let parts =
        [tensor(|x, y| x * x - y * y), tensor(|x, y| 2.0 * x * y), tensor(|x, y| x * x + y * y)];
    let [along, across, strength] = parts.each_ref().map(|part| moments(part.cells()).mean);
    let [near_along, near_across] = [&parts[0], &parts[1]].map(|part| part.blurred(5.0));
    let near: f32 = near_along
        .cells()
        .iter()
        .zip(near_across.cells())
        .map(|(a, b)| (a * a + b * b).sqrt())
        .sum();
    [
        6.0 * share(|at| at > 1.0),
        6.0 * share(|at| at < -1.0),
        3.0 * share(|at| at.abs() < 0.25),
        2.5 * unevenness.deviation / (unevenness.mean + 1e-9),
        0.9 * rough_heights / ground.cells().len() as f32,
        1.5 * (along * along + across * across).sqrt() / (strength + 1e-9),
        3.0 * near / near_along.cells().len() as f32 / (strength + 1e-9),
    ]
}

/// For each order of valley, how far the land stands above it and how sharply it is cut; and the undrained share.
fn drainage(ground: &Raster, samples_per_cell: f32) -> (Vec<f32>, f32) {
    let (heights, side) = (ground.cells(), ground.width());
    let along = |place: fn(usize, usize) -> usize| {
        Raster::from_fn([side; 2], |x, y| place(x, y) as f32).into_cells()
    };
    let nodes = Nodes {
        size: [side; 2],
        places: [along(|x, _| x), along(|_, y| y)],
        handicaps_m: Vec::new(),
    };
    let flow = Flow::route(&nodes, heights, &vec![false; heights.len()], |_| false);
    let mut areas = vec![1.0 / (samples_per_cell * samples_per_cell); heights.len()];
    flow.accumulate(&mut areas);
    let (mut brims, mut beds) =
        (heights.to_vec(), heights.iter().map(|&height| [height; 3]).collect::<Vec<_>>());
    for (node, receiver) in flow.upstream() {
        brims[node] = brims[node].max(brims[receiver]);
        beds[node] = [0, 1, 2].map(|order| {
            beds[if areas[node] < CATCHMENTS[order] { receiver } else { node }][order]
        });
    }
    let cut = standardised(&difference(ground, &ground.blurred(1.5 * samples_per_cell)));
    let mut traits = Vec::new();
    for (order, catchment) in CATCHMENTS.into_iter().enumerate() {
        let above: f32 =
            heights.iter().zip(&beds).map(|(height, beds)| (height - beds[order]).abs()).sum();
        let streams = cut.iter().zip(&areas).filter(|(_, area)| **area >= catchment);
        let (depth, count) =
            streams.fold((0.0, 1.0), |(depth, count), (cut, _)| (depth + cut, count + 1.0));
        traits.extend([0.8 * log(above / heights.len() as f32), depth / count]);
    }
    let [low, high] = ground.range();
    let flooded = brims
        .iter()
        .zip(heights)
        .filter(|(brim, height)| *brim - *height > HOLLOW_DEPTH * (high - low));
    (traits, flooded.count() as f32 / heights.len() as f32)
}
