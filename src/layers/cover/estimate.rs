//! Land cover from terrain attributes, by k nearest neighbours, after the GENETICS paper.

use rayon::prelude::*;

use crate::grid::slope::{rise, steepness};
use crate::grid::{Key, Raster};
use crate::{Progress, Result};

const NEIGHBOURS: usize = 25;
/// More exemplars than this add time and little accuracy.
const MAX_EXEMPLARS: usize = 20_000;
/// The most samples on which a hold-out is scored.
const MAX_TRIALS: usize = 20_000;
/// The deviation of the blur that relative elevation is measured from.
const SURROUNDINGS_M: f32 = 150.0;
const LEAF_EXEMPLARS: usize = 16;

/// Elevation, slope, relative elevation, and aspect as its east and north parts.
type Traits = [f32; 5];

/// How each trait counts, once it has unit deviation. Climate follows elevation, so that counts most.
const TRAIT_WEIGHTS: Traits = [2.0, 1.0, 0.5, 0.5, 0.5];

/// Works out the traits of any sample.
struct TerrainAttributes<'a> {
    heights_m: &'a Raster,
    surroundings_m: Raster,
    spacing_m: f32,
    scales: Traits,
}

impl<'a> TerrainAttributes<'a> {
    fn new(heights_m: &'a Raster, spacing_m: f32) -> Self {
        let surroundings_m = heights_m.blurred((SURROUNDINGS_M / spacing_m).clamp(1.5, 12.0));
        let mut attributes = Self { heights_m, surroundings_m, spacing_m, scales: [1.0; 5] };
        let all = thinned(0..heights_m.cells().len(), MAX_TRIALS);
        let traits: Vec<Traits> = all.into_iter().map(|index| attributes.traits(index)).collect();
        attributes.scales = std::array::from_fn(|axis| {
            let mean = traits.iter().map(|one| one[axis]).sum::<f32>() / traits.len() as f32;
            let variance = traits.iter().map(|one| (one[axis] - mean).powi(2)).sum::<f32>()
                / traits.len() as f32;
            TRAIT_WEIGHTS[axis] / variance.sqrt().max(1e-6)
        });
        attributes
    }

    fn traits(&self, index: usize) -> Traits {
        let (column, row) = (index % self.heights_m.width(), index / self.heights_m.width());
        let height_m = self.heights_m[[column, row]];
        let [rise_east, north] = rise(self.heights_m, self.spacing_m.into(), [column, row]);
        let east = -rise_east;
        let secant = (1.0 + east * east + north * north).sqrt();
        let relative_m = height_m - self.surroundings_m[[column, row]];
        // As an angle, aspect would put 359 and 1 degrees far apart, and would count on level ground.
        let bare = [
            height_m,
            steepness([east, north]) / secant,
            relative_m,
            east / secant,
            north / secant,
        ];
        std::array::from_fn(|axis| bare[axis] * self.scales[axis])
    }
}

/// At most about `most` of the indices, chosen evenly and always the same.
fn thinned(indices: impl Iterator<Item = usize> + Clone, max: usize) -> Vec<usize> {
    let share = max as f64 / indices.clone().count() as f64;
    indices.filter(|&index| Key::new(index as u64).unit() < share).collect()
}

/// Exemplars as a k-d tree in one array: the middle of each stretch splits it, on the axis noted there.
struct Exemplars(Vec<Exemplar>);

struct Exemplar {
    traits: Traits,
    code: u8,
    axis: u8,
}

impl Exemplars {
    fn new(
        attributes: &TerrainAttributes,
        known: &Raster<Option<u8>>,
        indices: impl Iterator<Item = usize> + Clone,
    ) -> Self {
        let chosen =
            thinned(indices.filter(|&index| known.cells()[index].is_some()), MAX_EXEMPLARS);
        let exemplar = |index: usize| {
            Some(Exemplar {
                traits: attributes.traits(index),
                code: known.cells()[index]?,
                axis: 0,
            })
        };
        let mut all: Vec<Exemplar> = chosen.into_iter().filter_map(exemplar).collect();
        arrange(&mut all);
        Self(all)
    }

    /// The class that most of the nearest exemplars have.
    fn vote(&self, traits: &Traits) -> u8 {
        let mut nearest = [(f32::INFINITY, 0); NEIGHBOURS];
        search(&self.0, traits, &mut nearest);
        commonest(nearest.iter().filter(|found| found.0.is_finite()).map(|found| found.1))
    }
}

fn arrange(exemplars: &mut [Exemplar]) {
    if exemplars.len() <= LEAF_EXEMPLARS {
        return;
    }
    let spread = |axis: usize| {
        let values = || exemplars.iter().map(|one| one.traits[axis]);
        values().fold(f32::MIN, f32::max) - values().fold(f32::MAX, f32::min)
    };
    let axis =
        (0..TRAIT_WEIGHTS.len()).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
    exemplars.sort_by(|a, b| a.traits[axis].total_cmp(&b.traits[axis]));
    let (below, rest) = exemplars.split_at_mut(exemplars.len() / 2);
    rest[0].axis = axis as u8;
    arrange(below);
    arrange(&mut rest[1..]);
}

/// Keeps `nearest` in order of squared distance.
fn search(exemplars: &[Exemplar], traits: &Traits, nearest: &mut [(f32, u8); NEIGHBOURS]) {
    let mut offer = |one: &Exemplar| {
        let distance: f32 = one.traits.iter().zip(traits).map(|(a, b)| (a - b) * (a - b)).sum();
        if distance < nearest[NEIGHBOURS - 1].0 {
            let place = nearest.partition_point(|found| found.0 <= distance);
            nearest.copy_within(place..NEIGHBOURS - 1, place + 1);
            nearest[place] = (distance, one.code);
        }
    };
    if exemplars.len() <= LEAF_EXEMPLARS {
        return exemplars.iter().for_each(offer);
    }
    let (below, rest) = exemplars.split_at(exemplars.len() / 2);
    let (middle, above) = (&rest[0], &rest[1..]);
    offer(middle);
    let gap = traits[usize::from(middle.axis)] - middle.traits[usize::from(middle.axis)];
    let (near, far) = if gap < 0.0 { (below, above) } else { (above, below) };
    search(near, traits, nearest);
    if gap * gap < nearest[NEIGHBOURS - 1].0 {
        search(far, traits, nearest);
    }
}

fn commonest(codes: impl Iterator<Item = u8>) -> u8 {
    let mut counts = [0u32; 256];
    codes.for_each(|code| counts[usize::from(code)] += 1);
    (0..=u8::MAX).max_by_key(|&code| counts[usize::from(code)]).unwrap_or(0)
}

/// `known` with its gaps filled. It has the size of `heights_m`, and at least one known sample.
pub(crate) fn estimate(
    heights_m: &Raster,
    spacing_m: f32,
    known: &Raster<Option<u8>>,
    progress: &Progress,
) -> Result<Raster<u8>> {
    let attributes = TerrainAttributes::new(heights_m, spacing_m);
    let exemplars = Exemplars::new(&attributes, known, 0..known.cells().len());
    let mut codes = Raster::filled(known.size(), 0);
    codes.par_rows_mut().enumerate().try_for_each(|(row, codes)| {
        for (column, code) in codes.iter_mut().enumerate() {
            *code = known[[column, row]].unwrap_or_else(|| {
                exemplars.vote(&attributes.traits(row * known.width() + column))
            });
        }
        progress.check()
    })?;
    Ok(codes)
}

/// Trains on the western half of the known samples and tries the eastern half. Returns the share that the
/// estimate gets right, and the share that the eastern half's own commonest class would.
pub(crate) fn hold_out(
    heights_m: &Raster,
    spacing_m: f32,
    known: &Raster<Option<u8>>,
) -> Option<[f32; 2]> {
    let all = (0..known.cells().len()).filter(|&index| known.cells()[index].is_some());
    let mut columns: Vec<usize> =
        thinned(all.clone(), MAX_TRIALS).iter().map(|index| index % known.width()).collect();
    columns.sort_unstable();
    let middle = *columns.get(columns.len() / 2)?;
    let attributes = TerrainAttributes::new(heights_m, spacing_m);
    let exemplars = Exemplars::new(
        &attributes,
        known,
        all.clone().filter(|index| index % known.width() < middle),
    );
    let trials = thinned(all.filter(|index| index % known.width() >= middle), MAX_TRIALS);
    let usual = commonest(trials.iter().filter_map(|&index| known.cells()[index]));
    let score = |guess: &(dyn Fn(usize) -> u8 + Sync)| {
        trials.par_iter().filter(|&&index| known.cells()[index] == Some(guess(index))).count()
            as f32
            / trials.len() as f32
    };
    (!exemplars.0.is_empty())
        .then(|| [score(&|index| exemplars.vote(&attributes.traits(index))), score(&|_| usual)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_finds_what_a_full_search_finds() {
        let point = |seed: u64| -> Traits {
            std::array::from_fn(|axis| Key::new(seed).with(axis as u64).unit() as f32)
        };
        let mut all: Vec<Exemplar> =
            (0..3000).map(|seed| Exemplar { traits: point(seed), code: 0, axis: 0 }).collect();
        arrange(&mut all);
        for query in (5000..5050).map(point) {
            let mut nearest = [(f32::INFINITY, 0); NEIGHBOURS];
            search(&all, &query, &mut nearest);
            let distance = |one: &Exemplar| {
                one.traits.iter().zip(query).map(|(a, b)| (a - b) * (a - b)).sum::<f32>()
            };
            let mut distances: Vec<f32> = all.iter().map(distance).collect();
            distances.sort_by(f32::total_cmp);
            assert_eq!(nearest.map(|found| found.0), distances[..NEIGHBOURS]);
        }
    }
}
