//! The hidden litter from which a gallery is chosen.

use rand::RngExt;

use super::Steering;
use super::grow::Grower;
use super::vary::Parent;
use crate::grid::Key;
use crate::programme::Programme;
use crate::support::parallel::par_filter_map;

pub(super) const LITTER_SIZE: usize = 96;
/// The share of a litter that is given one of the designer's primitives, if there are any.
const PRIMITIVE_SHARE: f64 = 0.25;

/// One member of a litter. Members differ in boldness, so that there are close and far ones to choose from.
pub(super) fn offspring(
    steering: &Steering,
    parents: &[Parent],
    strength: f32,
    key: Key,
) -> Option<Programme> {
    let (mut grower, sea) = (Grower::new(&steering.set.0, key), steering.wishes.sea);
    if !steering.primitives.is_empty() && grower.random.random_bool(PRIMITIVE_SHARE) {
        let primitive =
            &steering.primitives[grower.random.random_range(0..steering.primitives.len())];
        return grower.with_primitive(parents, primitive, sea);
    }
    if parents.is_empty() {
        return grower.founder("land", sea);
    }
    let boldness = (grower.random.random::<f32>() * (0.2 + 1.7 * strength)).clamp(0.0, 1.0);
    grower.child(parents, boldness, sea)
}

pub(super) fn litter(
    steering: &Steering,
    parents: &[Parent],
    strength: f32,
    count: usize,
    key: Key,
) -> Vec<Programme> {
    par_filter_map(0..count as u64, |index| offspring(steering, parents, strength, key.with(index)))
}

/// A few children that show both parents by place, in the look of the one that `lead` picks.
pub(super) fn side_by_side(
    steering: &Steering,
    parents: &[Parent],
    lead: usize,
    key: Key,
) -> Vec<Programme> {
    const TRIES: u64 = 2;
    let pair = [lead, lead + 1].map(|index| &parents[index % parents.len()]);
    par_filter_map(0..TRIES, |index| {
        Grower::new(&steering.set.0, key.with(index)).side_by_side(pair)
    })
}

/// Bold children of the best of each niche, alone and in pairs, which reach land that no rule describes.
pub(super) fn explorers(
    steering: &Steering,
    elites: &[&Programme],
    count: usize,
    key: Key,
) -> Vec<Programme> {
    let explorer = |index: usize| {
        let mut grower = Grower::new(&steering.set.0, key.with(index as u64));
        let mut elite = || Parent::new(elites[grower.random.random_range(0..elites.len())]);
        let parents: Vec<Parent> = (0..1 + index % 2).map(|_| elite()).collect();
        let child = grower.child(&parents, 0.7, steering.wishes.sea)?;
        // It is a founder, and has no look yet.
        Programme::from_root(child.root().clone()).ok()
    };
    par_filter_map(0..if elites.is_empty() { 0 } else { count }, explorer)
}
