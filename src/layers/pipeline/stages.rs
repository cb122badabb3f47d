//! The stages, in order: earth, terrain, water, habitat, then vegetation beside construction, and crops.
//!
//! A stage is handed one struct, of the declarations and earlier products that it reads, and never the
//! world. It runs again exactly when that struct differs, so nothing says by hand what an edit invalidates.

use std::fmt;
use std::sync::Arc;

use super::construction::{self, ConstructionInputs};
use super::declared::Declared;
use super::editions;
use super::history::{History, Run, Shared};
use crate::eval::Evaluator;
use crate::grid::plane::{Xy, vectors};
use crate::grid::seams::Seams;
use crate::layers::drainage::{Drainage, WaterInputs};
use crate::layers::earth::{Earth, EarthInputs, LockedTerrain, Terrain, TerrainInputs};
use crate::layers::habitat::{Habitat, HabitatInputs};
use crate::layers::landscape::{Landscape, Locked};
use crate::layers::merge::{Built, CropInputs};
use crate::layers::methods::Methods;
use crate::layers::models::{ModelInputs, Models};
use crate::layers::nature::Nature;
use crate::layers::stage::{Product, Quality};
use crate::layers::vegetation::{Planting, Vegetation, VegetationInputs};
use crate::layers::water::Water;
use crate::layers::wrap;
use crate::world::{Forest, World};
use crate::{Progress, Result};

type EarthRun = Arc<Run<EarthInputs, (Product<dyn Earth>, Product<Drainage>)>>;

/// A landscape, with the run of each stage that made it.
#[derive(Clone)]
pub(super) struct Plan {
    earth: EarthRun,
    terrain: Shared<TerrainInputs, Terrain>,
    water: Shared<WaterInputs, Water>,
    habitat: Shared<HabitatInputs, Habitat>,
    vegetation: Shared<VegetationInputs, Vegetation>,
    /// A draft has none, unless the last final one still holds.
    construction: Option<Shared<ConstructionInputs, Built>>,
    models: Shared<ModelInputs, Models>,
    crops: Shared<CropInputs, Built>,
    /// The plan of each lock's world.
    locked: Vec<Self>,
    pub landscape: Landscape,
}

/// What every stage of one plan draws on.
struct Stages<'a> {
    declared: Declared,
    methods: &'static Methods,
    history: History<'a, Plan>,
    locked: Vec<Plan>,
    quality: Quality,
    progress: &'a Progress,
}

impl Plan {
    /// `earlier` holds the last final plan before the last draft.
    pub(super) fn new(
        world: &World,
        quality: Quality,
        earlier: &[&Self],
        evaluator: &Evaluator,
        seams: Option<Seams>,
        progress: &Progress,
    ) -> Result<Self> {
        let methods = editions::methods(world.edition);
        let is_alike = |plan: &&Self| plan.landscape.world().edition == world.edition;
        let stages = Stages {
            declared: Declared::of(world, methods),
            methods,
            history: History(earlier.iter().copied().filter(is_alike).collect()),
            locked: locked_plans(world, earlier, evaluator, progress)?,
            quality,
            progress,
        };
        let models = stages.models()?;
        let earth = stages.earth(evaluator)?;
        let terrain = stages.terrain(&earth)?;
        let (water, _) = rayon::join(
            || stages.water(&earth, &terrain.product),
            // A draft is made to be drawn at once, and routing its water leaves a thread free.
            || (earth.inputs.quality == Quality::Draft).then(|| terrain.product.daylight()),
        );
        let water = water?;
        let nature = Nature { terrain: terrain.product.clone(), water: water.product.clone() };
        let nature = seams.map_or_else(|| nature.clone(), |seams| wrap::wrapped(&nature, seams));
        let habitat = stages.habitat(&nature)?;

        progress.begin("Planting and building")?;
        let (construction, vegetation) = rayon::join(
            || stages.construction(&nature, &habitat.product),
            || stages.vegetation(&earth, &habitat.product),
        );
        let (construction, vegetation) = (construction?, vegetation?);
        let built = construction.as_ref().map(|run| run.product.clone());
        let quality = if built.is_some() { Quality::Final } else { Quality::Draft };
        let crops = stages.crops(built.unwrap_or_else(|| stages.last_built()), &models.product)?;

        let Stages { declared, locked, .. } = stages;
        let planting = Planting {
            nature,
            habitat: habitat.product.clone(),
            vegetation: vegetation.product.clone(),
            built: crops.product.clone(),
            settings: methods.plants,
            seed: declared.earth.seed,
            clearings: declared.vegetation.clearings,
            placed: declared.plants,
        };
        let locks = (declared.locks.into_iter().zip(&locked))
            .map(|((outline, _), plan)| Locked { outline, landscape: plan.landscape.clone() })
            .collect();
        let own_models = models.product.clone();
        let landscape =
            Landscape::new(world.clone(), methods, planting, own_models, locks, quality);
        Ok(Self {
            earth,
            terrain,
            water,
            habitat,
            vegetation,
            construction,
            models,
            crops,
            locked,
            landscape,
        })
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.landscape.fmt(f)
    }
}

/// The final plan of each lock's world. One that was locked just now has nearly all its stages in an `earlier` plan.
fn locked_plans(
    world: &World,
    earlier: &[&Plan],
    evaluator: &Evaluator,
    progress: &Progress,
) -> Result<Vec<Plan>> {
    let (mut plans, progress) = (Vec::<Plan>::new(), progress.part(0.0, 0.0));
    for old in world.locks.iter().map(|lock| world.within_lock(lock)) {
        let known = earlier.iter().flat_map(|&plan| plan.locked.iter().chain([plan]));
        let known: Vec<&Plan> = known.chain(&plans).collect();
        let is_same = |plan: &&&Plan| plan.construction.is_some() && *plan.landscape.world() == old;
        plans.push(match known.iter().find(is_same) {
            Some(&same) => same.clone(),
            None => Plan::new(&old, Quality::Final, &known, evaluator, None, &progress)?,
        });
    }
    Ok(plans)
}

impl Stages<'_> {
    /// The outline, the margin and the plan of each lock, oldest first.
    fn locks(&self) -> impl DoubleEndedIterator<Item = (&(Vec<Xy>, f64), &Plan)> {
        self.declared.locks.iter().zip(&self.locked)
    }

    fn models(&self) -> Result<Shared<ModelInputs, Models>> {
        let inputs = self.declared.models.clone();
        self.history.run(|old| Some(&old.models), inputs, |inputs| Ok(Models::read(inputs).into()))
    }

    fn earth(&self, evaluator: &Evaluator) -> Result<EarthRun> {
        let (Declared { earth, sculpts, .. }, plans) = (&self.declared, &self.history.0);
        // Water on a final grid is too slow for a brush, so a draft keeps the final land whole or not at all.
        let is_kept = plans
            .iter()
            .any(|old| old.earth.inputs == *earth && old.terrain.inputs.sculpts == *sculpts);
        let quality = if is_kept { Quality::Final } else { self.quality };
        let plan = |inputs: &EarthInputs| {
            let (earlier, progress) =
                (plans.last().map(|old| &*old.earth.product.0), self.progress.part(0.0, 0.6));
            let (earth, drainage) =
                self.methods.earth.plan(inputs, earlier, evaluator, &progress)?;
            Ok((Product(earth), drainage.into()))
        };
        self.history.run(|old| Some(&old.earth), EarthInputs { quality, ..earth.clone() }, plan)
    }

    fn terrain(&self, earth: &EarthRun) -> Result<Shared<TerrainInputs, Terrain>> {
        let locks = self.locks().map(|((outline, margin_m), plan)| LockedTerrain {
            outline: outline.clone(),
            margin_m: *margin_m,
            terrain: plan.terrain.product.clone(),
        });
        let inputs = TerrainInputs {
            earth: earth.product.0.clone(),
            size_m: earth.inputs.size_m,
            sculpts: self.declared.sculpts.clone(),
            survey: earth.inputs.survey.clone(),
            locks: locks.collect(),
        };
        self.history.run(|old| Some(&old.terrain), inputs, |inputs| Ok(Terrain::new(inputs).into()))
    }

    fn water(
        &self,
        earth: &EarthRun,
        terrain: &Product<Terrain>,
    ) -> Result<Shared<WaterInputs, Water>> {
        let inputs = WaterInputs {
            terrain: terrain.clone(),
            drainage: earth.product.1.clone(),
            seed: earth.inputs.seed,
            stream_density: earth.inputs.stream_density,
            drains: earth.inputs.drains.clone(),
        };
        // The terrain names the locks, so this runs again when one of them changes.
        let plan = |inputs: &WaterInputs| {
            let found = (self.methods.streams)(inputs, &self.progress.part(0.6, 0.75))?;
            let mut water = Water::new(found, self.methods.channels);
            for ((outline, _), old) in self.locks().rev() {
                water = water.spliced(&old.water.product, outline);
            }
            Ok(water.into())
        };
        self.history.run(|old| Some(&old.water), inputs, plan)
    }

    fn habitat(&self, nature: &Nature) -> Result<Shared<HabitatInputs, Habitat>> {
        let Declared { earth, origin, .. } = &self.declared;
        let inputs = HabitatInputs {
            nature: nature.clone(),
            seed: earth.seed,
            origin: *origin,
            is_surveyed: earth.survey.is_some(),
        };
        let plan =
            |inputs: &_| Ok((self.methods.habitat)(inputs).behind_dikes(&nature.terrain).into());
        self.history.run(|old| Some(&old.habitat), inputs, plan)
    }

    fn vegetation(
        &self,
        earth: &EarthRun,
        habitat: &Product<Habitat>,
    ) -> Result<Shared<VegetationInputs, Vegetation>> {
        let inputs = VegetationInputs {
            earth: earth.product.0.clone(),
            habitat: habitat.clone(),
            settings: self.methods.plants,
            declared: self.declared.vegetation.clone(),
        };
        self.history.run(
            |old| Some(&old.vegetation),
            inputs,
            |inputs| Ok((self.methods.vegetation)(inputs).into()),
        )
    }

    fn construction(
        &self,
        nature: &Nature,
        habitat: &Product<Habitat>,
    ) -> Result<Option<Shared<ConstructionInputs, Built>>> {
        let declared = self.declared.constructions.clone();
        let inputs =
            ConstructionInputs { nature: nature.clone(), habitat: habitat.clone(), declared };
        if self.quality == Quality::Draft {
            return Ok(self.history.find(|old| old.construction.as_ref(), &inputs));
        }
        let plan = |inputs: &ConstructionInputs| {
            let mut built =
                construction::plan(inputs, self.methods, &self.progress.part(0.75, 1.0))?;
            for ((outline, _), old) in self.locks().rev() {
                built = old
                    .construction
                    .iter()
                    .fold(built, |own, old| own.spliced(&old.product, outline));
            }
            Ok(built.into())
        };
        self.history.run(|old| old.construction.as_ref(), inputs, plan).map(Some)
    }

    /// What a draft shows of roads and towns: those of the last final plan, if that was of the same place.
    fn last_built(&self) -> Product<Built> {
        let place = |earth: &EarthInputs| (earth.size_m, earth.seed);
        let alike = self
            .history
            .0
            .iter()
            .filter(|old| place(&old.earth.inputs) == place(&self.declared.earth));
        let mut runs = alike.filter_map(|old| old.construction.as_ref());
        runs.next().map_or_else(|| Built::default().into(), |run| run.product.clone())
    }

    fn crops(
        &self,
        built: Product<Built>,
        models: &Product<Models>,
    ) -> Result<Shared<CropInputs, Built>> {
        let woods = |forests: &[Forest], methods: &Methods| {
            let clearing = forests.iter().filter(|_| methods.towns.forests_clear_fields);
            clearing.map(|forest| vectors(&forest.outline)).collect()
        };
        let locks = self.locks().map(|((outline, _), old)| {
            let old = old.landscape.world();
            (outline.clone(), woods(&old.forests, editions::methods(old.edition)))
        });
        let inputs = CropInputs {
            built,
            season: self.declared.season,
            models: models.clone(),
            forests: woods(&self.declared.vegetation.forests, self.methods),
            locks: locks.collect(),
        };
        self.history.run(|old| Some(&old.crops), inputs, |inputs| Ok(Built::in_season(inputs)))
    }
}
