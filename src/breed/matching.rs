//! Evolving programmes toward the look of a real place.

use rand::RngExt;

use super::grow::Grower;
use super::phenotype::flaws;
use super::phenotype::place::PlaceTraits;
use super::phenotype::stats::{likeness, moments, ranks};
use super::vary::Parent;
use super::{GALLERY_SIZE, OperatorSet, Population};
use crate::eval::{Evaluator, Land, THUMBNAIL_SAMPLES, home_frame};
use crate::grid::{Key, Raster, Window};
use crate::programme::{Extent, Look, Programme};
use crate::support::parallel::par_filter_map;
use crate::{Error, Progress, Result};

/// Enough for most real places, in about a quarter of a minute on two cores.
pub const DEFAULT_MATCH_GENERATIONS: usize = 16;

const FOUNDERS: usize = 320;
const CHILDREN: usize = 80;
const SURVIVORS: usize = 24;
/// The last generations are fewer and are judged at this size, if the target has that much detail.
const CLOSE_SAMPLES: usize = 257;
const CLOSE_CHILDREN: usize = 36;
/// What a frame away from home counts for in those, so that the land goes on being like the place.
const AWAY_WEIGHT: f32 = 0.25;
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

struct Candidate {
    programme: Programme,
    distance: f32,
    /// The distance, and a penalty for anything that would spoil it as land.
    cost: f32,
    layout: Vec<f32>,
}

/// How a litter is looked at.
struct Scorer<'a> {
    evaluator: &'a Evaluator,
    samples: usize,
    wanted: PlaceTraits,
    /// The target at thumbnail size, where a frame away from home is judged too.
    away: Option<PlaceTraits>,
    /// How flawed the target itself is as a thumbnail, which its matches may be too.
    allowed_fault: f32,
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
    let (thumbnail, samples) = (middle_square(target, THUMBNAIL_SAMPLES)?, judged_samples(target));
    let (wanted, allowed_fault) =
        (PlaceTraits::of(&thumbnail), flaws::worst_fault(&thumbnail).clamp(1.0, 10.0));
    let quick = Scorer {
        evaluator,
        samples: THUMBNAIL_SAMPLES,
        wanted: wanted.clone(),
        away: None,
        allowed_fault,
    };
    let close = Scorer {
        samples,
        wanted: PlaceTraits::of(&middle_square(target, samples)?),
        away: Some(wanted),
        ..quick
    };
    let batches = generations.saturating_add(FOUNDERS / CHILDREN);
    let last_quick = batches - 1 - generations / 2;
    let mut survivors: Vec<Candidate> = Vec::new();
    for batch in 0..batches {
        let (scorer, count) =
            if batch <= last_quick { (&quick, CHILDREN) } else { (&close, CLOSE_CHILDREN) };
        let parents = if batch < FOUNDERS / CHILDREN { &[] } else { &survivors[..] };
        let litter = litter(parents, count, Key::new(seed).named("match").with(batch as u64));
        let to_beat = survivors.get(SURVIVORS - 1).map_or(f32::MAX, |last| last.cost);
        survivors.extend(scorer.score(litter, to_beat));
        survivors = fittest(survivors);
        if batch == last_quick {
            survivors = fittest(close.score(
                survivors.into_iter().map(|survivor| survivor.programme).collect(),
                f32::MAX,
            ));
        }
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
    let samples = judged_samples(a).min(judged_samples(b));
    Ok(PlaceTraits::of(&middle_square(a, samples)?)
        .distance(&PlaceTraits::of(&middle_square(b, samples)?)))
}

impl Match {
    /// With the size and the heights of the `target` that it was matched to, whose cells are `cell_m` apart if that is known.
    ///
    /// Each programme then gives an ecotope with the place's true slopes.
    pub fn scaled_to(mut self, target: &Raster, cell_m: Option<f64>) -> Result<Self> {
        let Some(cell_m) = cell_m else { return Ok(self) };
        let square = middle_square(target, THUMBNAIL_SAMPLES)?;
        let (real, frame_m) =
            (moments(square.cells()), cell_m * (target.width().min(target.height()) - 1) as f64);
        for (place, programme) in self.population.programmes().to_vec().into_iter().enumerate() {
            let heights = Land::new(&programme, 0).heights(&home_frame(THUMBNAIL_SAMPLES));
            let own = moments(heights.cells());
            let relief_m = real.deviation / own.deviation.max(1e-3);
            let low_m = real.mean - own.mean * relief_m;
            // Dry land stays dry.
            let low_m = if square.range()[0] > 0.0 { low_m.max(1.0) } else { low_m };
            let extent = Some(Extent::nearest(frame_m as f32, [low_m, low_m + relief_m]));
            self.population
                .replace(place, programme.with_look(Look { extent, ..programme.look() }));
        }
        Ok(self)
    }
}

fn judged_samples(target: &Raster) -> usize {
    if target.width().min(target.height()) > 200 { CLOSE_SAMPLES } else { THUMBNAIL_SAMPLES }
}

fn middle_square(target: &Raster, samples: usize) -> Result<Raster> {
    let side = target.width().min(target.height());
    if side < SMALLEST_TARGET_SAMPLES {
        return Err(Error::invalid(format!(
            "the height map is too small to have a character. Use one at least {SMALLEST_TARGET_SAMPLES} samples a side"
        )));
    }
    let corner = target.size().map(|length| ((length - side) / 2) as f64);
    let step = (side - 1) as f64 / (samples - 1) as f64;
    let square = Raster::from_fn([samples; 2], |column, row| {
        target.bilinear(corner[0] + column as f64 * step, corner[1] + row as f64 * step)
    });
    match moments(square.cells()).deviation {
        deviation if !deviation.is_finite() => {
            Err(Error::invalid("the height map has voids. Fill them first"))
        }
        0.0 => Err(Error::invalid(
            "the height map is level, so there is nothing to match. Choose a place with some relief",
        )),
        _ => Ok(square),
    }
}

/// Children of the survivors, most of them of the best; founders if there are none.
fn litter(survivors: &[Candidate], count: usize, key: Key) -> Vec<Programme> {
    let parents: Vec<Parent> =
        survivors.iter().map(|survivor| Parent::new(&survivor.programme)).collect();
    let breed = |index: usize| {
        let mut grower = Grower::new(&OperatorSet::for_matching().0, key.with(index as u64));
        if parents.is_empty() {
            return grower.founder("land", Some(0.0));
        }
        let mut favourite =
            || (grower.random.random::<f32>().powi(3) * parents.len() as f32) as usize;
        let (first, second) = (favourite(), favourite());
        let tree = match index % 8 {
            0 => grower
                .child(&[parents[first].clone(), parents[second].clone()], 0.3, Some(0.0))?
                .root()
                .clone(),
            1..4 => grower.child(&parents[first..=first], 0.3, Some(0.0))?.root().clone(),
            _ => {
                let step = grower.between([0.02, 0.15]);
                grower.nudged(survivors[first].programme.root(), 0.4, step, 0.15)
            }
        };
        // Each goes by the look that its own operators suggest.
        Programme::from_root(tree).ok()
    };
    par_filter_map(0..count, breed)
}

impl Scorer<'_> {
    /// Those of the litter that could be better than `to_beat`.
    fn score(&self, litter: Vec<Programme>, to_beat: f32) -> Vec<Candidate> {
        let lands: Vec<Land> = litter.iter().map(|programme| Land::new(programme, 0)).collect();
        let frames = self
            .evaluator
            .raw(&lands.iter().map(|land| (land, home_frame(self.samples))).collect::<Vec<_>>());
        let candidate = |((programme, land), raw): ((Programme, Land), Raster)| {
            let step = self.samples / (THUMBNAIL_SAMPLES - 1);
            let thinned = Raster::from_fn([THUMBNAIL_SAMPLES; 2], |column, row| {
                raw[[column * step, row * step]]
            });
            if step == 1 {
                land.keep_thumbnail(raw.clone(), &land.raw_here(&Land::surroundings()));
            }
            let distance = PlaceTraits::of(&land.scaled(&raw)).distance(&self.wanted);
            (distance < to_beat).then(|| {
                let away = self.away.as_ref().map_or(0.0, |wanted| {
                    let frame = land.raw_here(&Window::square(1.5, 0.0, 1.0, THUMBNAIL_SAMPLES));
                    AWAY_WEIGHT * (PlaceTraits::of(&frame).distance(wanted) - distance).max(0.0)
                });
                let fault =
                    (flaws::worst_fault(&thinned) / self.allowed_fault - 1.0).clamp(0.0, 3.0);
                Candidate {
                    cost: distance + away + fault + 0.012 * programme.root().size() as f32,
                    layout: ranks(&thinned.cells().iter().step_by(5).copied().collect::<Vec<_>>()),
                    programme,
                    distance,
                }
            })
        };
        par_filter_map(litter.into_iter().zip(lands).zip(frames), candidate)
    }
}

fn fittest(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut kept: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        if kept.len() < SURVIVORS
            && kept
                .iter()
                .all(|other| likeness(&other.layout, &candidate.layout) < SURVIVOR_LIKENESS)
        {
            kept.push(candidate);
        }
    }
    kept
}
