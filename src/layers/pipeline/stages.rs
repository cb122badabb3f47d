//! The stages, in order: earth, terrain, water, habitat, then vegetation beside construction, and crops.
//!
//! A stage is handed one struct, of the declarations and earlier products that it reads, and never the
//! world. It runs again exactly when that struct differs, so nothing says by hand what an edit invalidates.

use std::fmt;
use std::sync::Arc;

use super::construction::{self, ConstructionInputs};
use super::editions;
use crate::eval::Evaluator;
use crate::grid::plane::{Xy, vectors};
use crate::grid::seams::Seams;
use crate::layers::cover::LandCover;
use crate::layers::earth::{Earth, EarthInputs, LockedTerrain, Terrain, TerrainInputs};
use crate::layers::habitat::{Habitat, HabitatInputs};
use crate::layers::landscape::{Landscape, Locked};
use crate::layers::merge::{Built, CropInputs};
use crate::layers::models::{ModelInputs, Models};
use crate::layers::nature::Nature;
use crate::layers::roads::RoadInputs;
use crate::layers::stage::{Earlier, Product, Quality, Run};
use crate::layers::urban::{Facilities, Placements, TownInputs};
use crate::layers::vegetation::{Planting, Vegetation, VegetationInputs};
use crate::layers::water::{Water, WaterInputs};
use crate::layers::wrap;
use crate::world::{Forest, Lock, Point, World};
use crate::{Progress, Result};

type Stage<Inputs, T> = Arc<Run<Inputs, T>>;

/// A landscape, with the run of each stage that made it.
#[derive(Clone)]
pub(super) struct Plan {
    earth: Stage<EarthInputs, dyn Earth>,
    terrain: Stage<TerrainInputs, Terrain>,
    water: Stage<WaterInputs, Water>,
    habitat: Stage<HabitatInputs, Habitat>,
    vegetation: Stage<VegetationInputs, Vegetation>,
    /// A draft has none, unless the last final one still holds.
    construction: Option<Stage<ConstructionInputs, Built>>,
    models: Stage<ModelInputs, Models>,
    crops: Stage<CropInputs, Built>,
    /// The plan of each lock's world.
    locked: Vec<Self>,
    pub landscape: Landscape,
}

impl Plan {
    /// `earlier` holds the last final plan before the last draft.
    // A new field of `World` does not compile until it is named here and handed to a stage.
    #[deny(unused_variables)]
    pub(super) fn new(
        world: &World,
        quality: Quality,
        earlier: &[&Self],
        evaluator: &Evaluator,
        seams: Option<Seams>,
        progress: &Progress,
    ) -> Result<Self> {
        let World {
            edition,
            name: _,
            size_m,
            seed,
            season,
            origin,
            stream_density,
            lake_density,
            legend,
            sketch,
            ridges,
            rivers,
            lakes,
            forests,
            roads,
            towns,
            links,
            sculpts,
            plants,
            clearings,
            buildings,
            demolitions,
            walls,
            stamps,
            weatherings,
            drains,
            locks,
            factories,
            airfields,
            goals: _, // They are judged on the landscape, and change none of it.
            models,
            styles: _, // With the edition's own, below.
            species: _,
            materials: _, // They colour the landscape, and change no layer.
            coats: _,     // So do these.
            survey,
        } = world.clone();
        let (styles, species): (Vec<_>, _) =
            (world.all_styles().cloned().collect(), world.all_species());
        let (is_surveyed, land_cover) = (survey.is_some(), LandCover::of(survey.as_ref(), size_m));
        let methods = editions::methods(edition);
        let history = History(
            earlier
                .iter()
                .copied()
                .filter(|plan| plan.landscape.world().edition == edition)
                .collect(),
        );

        let inputs = ModelInputs::new(models, species.clone());
        let models = history.run(
            |old| Some(&old.models),
            inputs,
            |inputs, _| Ok(Models::read(inputs).into()),
        )?;
        let facilities = Facilities { factories, airfields };
        let sculpts = [sculpts, facilities.platforms()].concat();

        let locked = history.locked_plans(world, evaluator, progress)?;
        let outlines: Vec<Vec<Xy>> = locks.iter().map(|lock| vectors(&lock.outline)).collect();
        let drains: Vec<Point> = drains.iter().map(|drain| drain.at).collect();

        let mut inputs = EarthInputs {
            quality: Quality::Final,
            size_m,
            seed,
            stream_density,
            lake_density,
            legend,
            sketch,
            survey: survey.clone(),
            ridges,
            rivers,
            lakes,
            town_sites: (towns.iter().filter(|_| methods.spares_towns()))
                .map(|town| (town.centre, 0.5 * town.diameter_m))
                .collect(),
            stamps,
            weatherings,
            drains: drains.clone(),
        };
        // Water on a final grid is too slow for a brush, so a draft keeps the final land whole or not at all.
        if !history
            .0
            .iter()
            .any(|old| old.earth.inputs == inputs && old.terrain.inputs.sculpts == sculpts)
        {
            inputs.quality = quality;
        }
        let earth = history.run(
            |old| Some(&old.earth),
            inputs,
            |inputs, earlier| methods.earth(inputs, earlier, evaluator, &progress.part(0.0, 0.6)),
        )?;

        let hold = |((lock, outline), plan): ((&Lock, &Vec<Xy>), &Self)| LockedTerrain {
            outline: outline.clone(),
            margin_m: lock.margin_m,
            terrain: plan.terrain.product.clone(),
        };
        let locks = locks.iter().zip(&outlines).zip(&locked).map(hold).collect();
        let inputs = TerrainInputs { earth: earth.product.clone(), size_m, sculpts, survey, locks };
        let terrain = history.run(
            |old| Some(&old.terrain),
            inputs,
            |inputs, _| Ok(Terrain::new(inputs).into()),
        )?;

        let inputs = WaterInputs { terrain: terrain.product.clone(), seed, stream_density, drains };
        let (water, _) = rayon::join(
            || {
                history.run(
                    |old| Some(&old.water),
                    inputs,
                    |inputs, earlier| {
                        // The terrain names the locks, so this runs again when one of them changes.
                        let water = methods.water(inputs, earlier, &progress.part(0.6, 0.75))?;
                        let old = locked.iter().zip(&outlines).rev();
                        Ok(old
                            .fold(water, |water, (old, outline)| {
                                water.spliced(&old.water.product, outline)
                            })
                            .into())
                    },
                )
            },
            // A draft is made to be drawn at once, and routing its water leaves a thread free.
            || (earth.inputs.quality == Quality::Draft).then(|| terrain.product.daylight()),
        );
        let water = water?;
        let nature = Nature { terrain: terrain.product.clone(), water: water.product.clone() };
        let nature = seams.map_or_else(|| nature.clone(), |seams| wrap::wrapped(&nature, seams));

        let inputs = HabitatInputs { nature: nature.clone(), seed, origin, is_surveyed };
        let habitat = history.run(
            |old| Some(&old.habitat),
            inputs,
            |inputs, earlier| {
                Ok(methods.habitat(inputs, earlier).behind_dikes(&inputs.nature.terrain).into())
            },
        )?;

        progress.begin("Planting and building")?;
        let to_plant = VegetationInputs {
            earth: earth.product.clone(),
            habitat: habitat.product.clone(),
            settings: methods.woodland(),
            seed,
            species,
            forests: forests.clone(),
            clearings: clearings.clone(),
            land_cover: land_cover.clone(),
        };
        let to_build = ConstructionInputs {
            nature: nature.clone(),
            habitat: habitat.product.clone(),
            settings: methods.roads(),
            roads: RoadInputs { roads, links, towns: towns.clone() },
            towns: TownInputs {
                seed,
                towns,
                styles: styles.clone(),
                follow_land: methods.towns_follow_land(),
            },
            facilities,
            placements: Placements { seed, styles, land_cover, buildings, demolitions, walls },
        };
        let (construction, vegetation) = rayon::join(
            || match quality {
                Quality::Draft => Ok(history.find(|old| old.construction.as_ref(), &to_build)),
                Quality::Final => history
                    .run(
                        |old| old.construction.as_ref(),
                        to_build,
                        |inputs, _| {
                            let built = construction::plan(inputs, &progress.part(0.75, 1.0))?;
                            let old =
                                locked.iter().zip(&outlines).rev().filter_map(|(old, outline)| {
                                    Some((old.construction.as_ref()?, outline))
                                });
                            Ok(old
                                .fold(built, |built, (old, outline)| {
                                    built.spliced(&old.product, outline)
                                })
                                .into())
                        },
                    )
                    .map(Some),
            },
            || {
                history.run(
                    |old| Some(&old.vegetation),
                    to_plant,
                    |inputs, _| Ok(Vegetation::plan(inputs).into()),
                )
            },
        );
        let (construction, vegetation) = (construction?, vegetation?);

        let built = construction
            .as_ref()
            .map_or_else(|| history.last_built_at(size_m, seed), |run| run.product.clone());
        let woods = |forests: &[Forest]| {
            forests
                .iter()
                .filter(|_| methods.towns_follow_land())
                .map(|forest| vectors(&forest.outline))
                .collect()
        };
        let locks = outlines
            .iter()
            .zip(&locked)
            .map(|(outline, old)| (outline.clone(), woods(&old.landscape.world().forests)))
            .collect();
        let crops = history.run(
            |old| Some(&old.crops),
            CropInputs {
                built,
                season,
                models: models.product.clone(),
                forests: woods(&forests),
                locks,
            },
            |inputs, _| Ok(Built::in_season(inputs)),
        )?;

        let planting = Planting {
            nature,
            habitat: habitat.product.clone(),
            vegetation: vegetation.product.clone(),
            built: crops.product.clone(),
            seed,
            clearings,
            placed: plants,
        };
        let quality = if construction.is_some() { Quality::Final } else { Quality::Draft };
        let locks = outlines
            .into_iter()
            .zip(&locked)
            .map(|(outline, plan)| Locked { outline, landscape: plan.landscape.clone() });
        let landscape = Landscape::new(
            world.clone(),
            planting,
            models.product.clone(),
            locks.collect(),
            quality,
        );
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

/// The earlier plans that a new one may draw on.
struct History<'a>(Vec<&'a Plan>);

impl History<'_> {
    /// The final plan of each lock's world. One that was locked just now has nearly all its stages in this history.
    fn locked_plans(
        &self,
        world: &World,
        evaluator: &Evaluator,
        progress: &Progress,
    ) -> Result<Vec<Plan>> {
        let mut plans: Vec<Plan> = Vec::new();
        for old in world.locks.iter().map(|lock| world.within_lock(lock)) {
            let known: Vec<&Plan> = self
                .0
                .iter()
                .flat_map(|&plan| plan.locked.iter().chain([plan]))
                .chain(&plans)
                .collect();
            let same = known
                .iter()
                .find(|plan| plan.construction.is_some() && *plan.landscape.world() == old);
            let plan = same.map_or_else(
                || {
                    Plan::new(
                        &old,
                        Quality::Final,
                        &known,
                        evaluator,
                        None,
                        &progress.part(0.0, 0.0),
                    )
                },
                |&plan| Ok(plan.clone()),
            )?;
            plans.push(plan);
        }
        Ok(plans)
    }

    /// An earlier run of a stage on these very inputs.
    fn find<Inputs: PartialEq, T: ?Sized>(
        &self,
        stage: fn(&Plan) -> Option<&Stage<Inputs, T>>,
        inputs: &Inputs,
    ) -> Option<Stage<Inputs, T>> {
        self.0.iter().filter_map(|plan| stage(plan)).find(|run| run.inputs == *inputs).cloned()
    }

    /// Runs a stage, unless it has already run on these inputs.
    fn run<Inputs: PartialEq, T: ?Sized>(
        &self,
        stage: fn(&Plan) -> Option<&Stage<Inputs, T>>,
        inputs: Inputs,
        plan: impl FnOnce(&Inputs, Earlier<Inputs, T>) -> Result<Product<T>>,
    ) -> Result<Stage<Inputs, T>> {
        if let Some(run) = self.find(stage, &inputs) {
            return Ok(run);
        }
        let earlier: Vec<&Run<_, _>> =
            self.0.iter().filter_map(|plan| stage(plan)).map(Arc::as_ref).collect();
        Ok(Arc::new(Run { product: plan(&inputs, &earlier)?, inputs }))
    }

    /// What a draft shows of roads and towns: those of the last final plan, if that was of the same place.
    fn last_built_at(&self, size_m: [f64; 2], seed: u64) -> Product<Built> {
        let same_place = self
            .0
            .iter()
            .filter(|old| (old.earth.inputs.size_m, old.earth.inputs.seed) == (size_m, seed));
        let mut runs = same_place.filter_map(|old| old.construction.as_ref());
        runs.next().map_or_else(|| Built::default().into(), |run| run.product.clone())
    }
}
