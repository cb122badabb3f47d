//! Evolving programmes toward the character of a height map.

use rand::RngExt;
use rayon::prelude::*;

use super::grow::Grower;
use super::portrait::character::Character;
use super::portrait::stats::{likeness, moments, ranks};
use super::portrait::{flaws, honesty};
use super::vary::Parent;
use super::{GALLERY_SIZE, OperatorSet, Population};
use crate::eval::{Evaluator, Land, THUMBNAIL_SAMPLES, home_frame};
use crate::grid::{Key, Raster};
use crate::programme::Programme;
use crate::{Error, Progress, Result};

/// Enough for most real places, in a few seconds on two cores.
pub const DEFAULT_MATCH_GENERATIONS: usize = 16;

const FOUNDERS: usize = 384;
const CHILDREN: usize = 96;
const SURVIVORS: usize = 24;
/// Survivors must be this unlike each other, or one family takes every place.
const SURVIVOR_LIKENESS: f32 = 0.97;
const SMALLEST_TARGET_SAMPLES: usize = 8;

/// Programmes like a real place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match {
    /// The nearest first.
    pub population: Population,
    /// Each one's distance in character from the target. Patches of one real region lie 0.3 to 1 apart.
    pub distances: Vec<f32>,
}

struct Contender {
    programme: Programme,
    distance: f32,
    /// The distance, and a penalty for anything that would spoil it as land.
    badness: f32,
    layout: Vec<f32>,
}

/// Evolves endless land of the same kind as the middle square of `target`, whose cells should be square.
pub fn match_character(
    target: &Raster,
    seed: u64,
    generations: usize,
    evaluator: &Evaluator,
    progress: &Progress,
) -> Result<Match> {
    progress.begin("Evolving toward the place")?;
    let wanted = Character::of(&as_thumbnail(target)?);
    let set = OperatorSet::default();
    let mut survivors: Vec<Contender> = Vec::new();
    let batches = generations.saturating_add(FOUNDERS / CHILDREN);
    for batch in 0..batches {
        let parents: Vec<Parent> =
            survivors.iter().map(|survivor| Parent::new(&survivor.programme)).collect();
        let breed = |index: usize| {
            let mut grower =
                Grower::new(&set.0, Key::new(seed).named("match").at(batch as i64, index as i64));
            if batch < FOUNDERS / CHILDREN || parents.is_empty() {
                return grower.founder("natural", Some(0.0));
            }
            let mut favourite =
                || (grower.random.random::<f32>().powi(3) * parents.len() as f32) as usize;
            let (first, second) = (favourite(), favourite());
            match index % 8 {
                0 => {
                    grower.child(&[parents[first].clone(), parents[second].clone()], 0.3, Some(0.0))
                }
                1..4 => grower.child(&parents[first..=first], 0.3, Some(0.0)),
                _ => {
                    let step = grower.between([0.02, 0.15]);
                    Programme::from_root(grower.nudged(
                        survivors[first].programme.root(),
                        0.5,
                        step,
                        0.15,
                    ))
                    .ok()
                }
            }
        };
        // Each goes by the look that its own operators suggest.
        let unlooked = |child: Programme| Programme::from_root(child.root().clone()).ok();
        let litter = (0..CHILDREN).into_par_iter().filter_map(breed).filter_map(unlooked).collect();
        let to_beat =
            if survivors.len() < SURVIVORS { f32::MAX } else { survivors[SURVIVORS - 1].badness };
        survivors.extend(judge(litter, &wanted, to_beat, evaluator));
        survivors = fittest(survivors);
        progress.report((batch + 1) as f32 / batches as f32)?;
    }
    survivors.truncate(GALLERY_SIZE);
    survivors.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let (programmes, distances) =
        survivors.into_iter().map(|survivor| (survivor.programme, survivor.distance)).unzip();
    Ok(Match { population: Population::new(programmes)?, distances })
}

/// How unlike in kind two height maps are, wherever their hills stand, on the scale of [`Match::distances`].
pub fn character_distance(a: &Raster, b: &Raster) -> Result<f32> {
    Ok(Character::of(&as_thumbnail(a)?).distance(&Character::of(&as_thumbnail(b)?)))
}

fn as_thumbnail(target: &Raster) -> Result<Raster> {
    let side = target.width().min(target.height());
    if side < SMALLEST_TARGET_SAMPLES {
        return Err(Error::invalid(format!(
            "the height map is too small to have a character. Use one at least {SMALLEST_TARGET_SAMPLES} samples a side"
        )));
    }
    let corner = target.size().map(|length| ((length - side) / 2) as f64);
    let step = (side - 1) as f64 / (THUMBNAIL_SAMPLES - 1) as f64;
    let thumbnail = Raster::from_fn([THUMBNAIL_SAMPLES; 2], |column, row| {
        target.bilinear(corner[0] + column as f64 * step, corner[1] + row as f64 * step)
    });
    match moments(thumbnail.cells()).deviation {
        deviation if !deviation.is_finite() => {
            Err(Error::invalid("the height map has voids. Fill them first"))
        }
        0.0 => Err(Error::invalid(
            "the height map is level, so there is nothing to match. Choose a place with some relief",
        )),
        _ => Ok(thumbnail),
    }
}

/// Those of the litter that could be nearer than `to_beat`.
fn judge(
    litter: Vec<Programme>,
    wanted: &Character,
    to_beat: f32,
    evaluator: &Evaluator,
) -> Vec<Contender> {
    let lands: Vec<Land> = litter.iter().map(|programme| Land::new(programme, 0)).collect();
    let thumbnails = evaluator
        .raw(&lands.iter().map(|land| (land, home_frame(THUMBNAIL_SAMPLES))).collect::<Vec<_>>());
    let contender = |(programme, land, raw): (Programme, Land, Raster)| {
        land.keep_thumbnail(raw.clone());
        let distance = Character::of(&land.scaled(&raw)).distance(wanted);
        (distance < to_beat).then(|| {
            let penalty = (flaws::worst_fault(&raw) - 1.0).clamp(0.0, 3.0)
                + 20.0 * (0.97 - honesty(&land, &raw)).max(0.0);
            let badness = distance + penalty + 0.006 * programme.root().size() as f32;
            Contender {
                programme,
                distance,
                badness,
                layout: ranks(&raw.cells().iter().step_by(5).copied().collect::<Vec<_>>()),
            }
        })
    };
    (litter, lands, thumbnails).into_par_iter().filter_map(contender).collect()
}

fn fittest(mut contenders: Vec<Contender>) -> Vec<Contender> {
    contenders.sort_by(|a, b| a.badness.total_cmp(&b.badness));
    let mut kept: Vec<Contender> = Vec::new();
    for contender in contenders {
        if kept.len() < SURVIVORS
            && kept
                .iter()
                .all(|other| likeness(&other.layout, &contender.layout) < SURVIVOR_LIKENESS)
        {
            kept.push(contender);
        }
    }
    kept
}
