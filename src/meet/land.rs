//! A beam search over the land under the paint, judged on drafts by how much earthwork each would still need.

use crate::breed::Breeder;
use crate::grid::Key;
use crate::grid::plane::{Point, Segment, heading};
use crate::layers::goals::{Judge, Margin};
use crate::layers::{Planner, Quality};
use crate::support::parallel::par_filter_map;
use crate::vary::{Site, variations};
use crate::world::{Goal, World};
use crate::{Progress, Result};

const ROUNDS: usize = 4;
const CHILDREN: usize = 30;
const PARENTS: usize = 3;
/// Children stay close to their parent, so that the land keeps its character.
const BREEDING_STRENGTH: f32 = 0.15;
/// What a failing goal counts for, however little it lacks.
const FAILURE_M3: f64 = 15_000.0;
/// A change must spare this share of the earthwork to be worth making.
const WORTHWHILE: f64 = 0.15;

#[derive(Clone)]
pub(super) struct Candidate {
    pub world: World,
    pub changes: Vec<String>,
    shortfall_m3: f64,
    /// Places whose land affects the goals that fail.
    failing_places: Vec<Point>,
}

impl Candidate {
    pub(super) fn unchanged(world: &World) -> Self {
        Self {
            world: world.clone(),
            changes: Vec::new(),
            shortfall_m3: 0.0,
            failing_places: Vec::new(),
        }
    }

    fn judged(
        mut self,
        goals: &[Goal],
        planner: &mut Planner,
        progress: &Progress,
    ) -> Result<Self> {
        let draft = planner.plan(&self.world, Quality::Draft, progress)?;
        let mut verdicts = Judge::new(&draft, goals, progress)?.verdicts(goals, Margin::Ample);
        verdicts.retain(|verdict| !verdict.holds);
        self.shortfall_m3 = verdicts.iter().map(|verdict| FAILURE_M3 + verdict.shortfall_m3).sum();
        let along = |points: &[Point]| {
            let line = Segment(points[0].into(), points[points.len() / 2].into());
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| Point::from(line.at(share)))
        };
        self.failing_places =
            verdicts.iter().flat_map(|verdict| along(&verdict.goal.points)).collect();
        // Changing the sea's bed helps no goal.
        self.failing_places.retain(|&at| {
            self.world.ecotope_at(at).is_some_and(|ecotope| ecotope.elevation_m[1] > 0.0)
        });
        Ok(self)
    }

    fn cost(&self) -> f64 {
        self.shortfall_m3 * (1.0 + WORTHWHILE * self.changes.len() as f64)
    }

    /// With one region slid, re-rolled or bred; none if that cannot be done.
    fn child(&self, key: Key, breeder: &mut Option<Breeder>) -> Option<Self> {
        let random = |name: &str| key.named(name).unit();
        let at = *self
            .failing_places
            .get((random("place") * self.failing_places.len() as f64) as usize)?;
        let (mut child, ecotope) = (self.clone(), &self.world.region(at)?.ecotope);
        let what = if let Some(breeder) = breeder {
            let bred =
                variations(&self.world, Site::Region(at), breeder, BREEDING_STRENGTH, key.bits())
                    .ok()?;
            let kin = &bred[key.bits() as usize % 4].region(at)?.ecotope;
            // Its heights and its age stay as the designer set them.
            let kin = crate::world::Ecotope {
                elevation_m: ecotope.elevation_m,
                erosion: ecotope.erosion,
                ..kin.clone()
            };
            child.world.edit_region(at, |region| region.ecotope = kin).ok()?;
            "bred".into()
        } else if random("how") < 0.35 {
            child
                .world
                .edit_region(at, |region| region.roll = 1 + key.bits() as u32 % 9999)
                .ok()?;
            "re-rolled".into()
        } else {
            let by = (heading(std::f64::consts::TAU * random("way"))
                * ecotope.frame_m
                * (0.02 + 0.4 * random("far").powi(2)))
            .round();
            child.world.edit_region(at, |region| region.slide(by.into())).ok()?;
            format!("slid {:.0} m", by.length())
        };
        child.changes.push(format!("{} at {:.0}, {:.0}: {what}", ecotope.name, at[0], at[1]));
        Some(child)
    }
}

/// The `count` most promising lands, best first. The land as it is comes last if it is not among them.
pub(super) fn search(
    world: &World,
    goals: &[Goal],
    count: usize,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<Candidate>> {
    progress.begin("Sliding, re-rolling and breeding the land")?;
    let (mut planner, quiet) = (Planner::default(), progress.part(0.0, 0.0));
    let unchanged = Candidate::unchanged(world).judged(goals, &mut planner, &quiet)?;
    let mut pool = vec![unchanged.clone()];
    for round in 0..ROUNDS {
        progress.report(round as f32 / ROUNDS as f32)?;
        let child = |index: usize| {
            // Breeding changes the most, so it comes after the first round and is the rarest.
            let mut breeder = (round > 0 && index < PARENTS).then(Breeder::default);
            let key = Key::new(seed).named("meet").at(round as i64, index as i64);
            let child = pool[index % pool.len().min(PARENTS)].child(key, &mut breeder)?;
            Some(child.judged(goals, &mut planner.clone(), &quiet))
        };
        let children: Result<Vec<Candidate>> =
            par_filter_map(0..CHILDREN, child).into_iter().collect();
        pool.extend(children?);
        pool.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    }
    pool.truncate(count);
    if pool.iter().all(|candidate| !candidate.changes.is_empty()) {
        pool.pop();
        pool.push(unchanged);
    }
    Ok(pool)
}
