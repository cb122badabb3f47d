//! A simulated designer, who always picks the thumbnail nearest in character to a hidden target.
//!
//! `cargo bench --bench designer -- RASTER...` cuts its targets from the height maps given, and
//! prints how many generations each way of breeding takes.

use landrace::breed::{Breeder, OperatorSet, Steering, character_distance};
use landrace::formats::read_heights;
use landrace::grid::{Raster, Window};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

const SIDE: usize = 129;
const TARGETS_PER_RASTER: usize = 4;
/// Patches of one real region lie 0.3 to 1 apart, so this is "the same kind of place".
const NEAR_ENOUGH: f32 = 0.8;
/// A designer who has not arrived by now is counted as arriving now.
const PATIENCE: usize = 60;

/// Patches that have no voids and are mostly above the sea.
fn targets(path: &str) -> landrace::Result<Vec<Raster>> {
    let heights = read_heights(path.as_ref())?.cells;
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let patch = |_| {
        let [west, north] =
            heights.size().map(|length| random.random_range(0..=length.saturating_sub(SIDE)));
        let patch =
            Raster::from_fn(heights.size().map(|length| length.min(SIDE)), |column, row| {
                heights[[west + column, north + row]]
            });
        let dry = patch.cells().iter().filter(|&&height| height > 0.0).count();
        (patch.cells().iter().all(|height| height.is_finite())
            && dry > patch.cells().len() * 7 / 10)
            .then_some(patch)
    };
    Ok((0..10_000).filter_map(patch).take(TARGETS_PER_RASTER).collect())
}

fn generations_to_reach(target: &Raster, steering: &Steering, seed: u64) -> usize {
    let mut breeder = Breeder::default();
    let mut population = breeder.first(steering, seed);
    for generation in 1..PATIENCE {
        let distance = |programme| {
            character_distance(
                &breeder.land(programme).heights(&Window::square(0.0, 0.0, 1.0, SIDE)),
                target,
            )
            .unwrap_or(f32::MAX)
        };
        let distances =
            population.programmes().par_iter().map(|programme| (distance(programme), programme));
        let (distance, nearest) =
            distances.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a gallery is never empty");
        if distance <= NEAR_ENOUGH {
            return generation;
        }
        population = breeder.next(&population, std::slice::from_ref(nearest), steering, seed);
    }
    PATIENCE
}

fn main() -> landrace::Result<()> {
    let paths = std::env::args().skip(1).filter(|argument| !argument.starts_with('-'));
    let targets = paths.map(|path| targets(&path)).collect::<landrace::Result<Vec<_>>>()?.concat();
    if targets.is_empty() {
        println!("The simulated designer was not run: name some height maps after `--`.");
        return Ok(());
    }
    println!(
        "| Breeding | Median generations | Mean | Not there by {PATIENCE}, of {} |\n|---|---|---|---|",
        targets.len()
    );
    for (name, set, screening, learning) in [
        ("`gentp`, unscreened", "gentp", false, false),
        ("`landforms`, screened, no learning", "landforms", true, false),
        ("`landforms`, screened, with learning (the default)", "landforms", true, true),
    ] {
        let mut steering = Steering::default();
        (steering.set, steering.screening, steering.learning) =
            (OperatorSet::named(set)?, screening, learning);
        let mut counts: Vec<usize> = targets
            .iter()
            .zip(0..)
            .map(|(target, seed)| generations_to_reach(target, &steering, seed))
            .collect();
        counts.sort_unstable();
        let median = (counts[(counts.len() - 1) / 2] + counts[counts.len() / 2]) as f64 / 2.0;
        let mean = counts.iter().sum::<usize>() as f64 / counts.len() as f64;
        println!(
            "| {name} | {median} | {mean:.1} | {} |",
            counts.iter().filter(|&&count| count == PATIENCE).count()
        );
    }
    Ok(())
}
