//! A planned world, which fills any window on demand.

mod editing;
mod field;
mod locked;
mod materials;
mod range;
mod settle;
mod surface;
mod tints;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use editing::NaturalWater;
pub use field::Field;
pub(super) use locked::Locked;
pub use materials::MaterialWeights;
pub use surface::Surface;

use super::earth::Daylight;
use super::finding::Finding;
use super::ground::GroundCover;
use super::habitat::Habitat;
use super::merge::Built;
use super::methods::Methods;
use super::models::Models;
use super::nature::{self, Nature};
use super::roads;
use super::stage::{Product, Quality};
use super::vegetation::{Plant, Planting, Vegetation};
use super::water::{LakeBody, Narrow, RiverCourse};
use crate::grid::plane::Xy;
use crate::grid::seams::Seams;
use crate::grid::{Raster, Window};
use crate::world::{Material, Point, Species, World};
use crate::{Progress, Result};

/// A planned world. Cloning is cheap.
///
/// Windows are in metres and may reach past the world's edge, where the land goes on. A sample
/// depends on its position and the window's spacing, never on how the window is cut into tiles.
#[derive(Clone)]
pub struct Landscape {
    world: Arc<World>,
    nature: Nature,
    habitat: Product<Habitat>,
    vegetation: Product<Vegetation>,
    built: Product<Built>,
    planting: Arc<Planting>,
    models: Product<Models>,
    /// The edition's and the world's own.
    all_materials: Arc<[&'static Material]>,
    ground: Arc<dyn GroundCover>,
    locks: Arc<[Locked]>,
    quality: Quality,
    height_range_m: Arc<OnceLock<[f32; 2]>>,
    planned_range_m: Arc<OnceLock<[f32; 2]>>,
}

impl Landscape {
    /// The planting is the last stage, and holds the products of all the others.
    pub(super) fn new(
        world: World,
        methods: &Methods,
        planting: Planting,
        models: Product<Models>,
        locks: Vec<Locked>,
        quality: Quality,
    ) -> Self {
        let looks = world.all_ecotopes().map(|ecotope| ecotope.look_among(&world.materials));
        Self {
            all_materials: world.all_materials().into(),
            ground: (methods.ground)(looks.collect()),
            world: Arc::new(world),
            nature: planting.nature.clone(),
            habitat: planting.habitat.clone(),
            vegetation: planting.vegetation.clone(),
            built: planting.built.clone(),
            planting: Arc::new(planting),
            models,
            locks: locks.into(),
            quality,
            height_range_m: Arc::default(),
            planned_range_m: Arc::default(),
        }
    }

    /// What was declared.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// `Final` if every layer is as it would be exported, which a draft's can be if little was edited.
    pub fn quality(&self) -> Quality {
        self.quality
    }

    /// Shadows and ambient light on the planning grid.
    pub(crate) fn daylight(&self) -> &Daylight {
        self.nature.terrain.daylight()
    }

    /// The edges across which it tiles, if it was planned to.
    pub(crate) fn seams(&self) -> Option<Seams> {
        self.nature.terrain.seams()
    }

    pub(super) fn nature(&self) -> &Nature {
        &self.nature
    }

    /// Roads, towns and buildings.
    pub fn built(&self) -> &Built {
        &self.built
    }

    /// The finished ground at one place.
    pub fn height_at(&self, at: Point) -> f32 {
        self.at(at).ground(&Window::new(at, nature::POINT_SPACING_M, [1, 1]), Narrow::Faded).0
            [[0, 0]]
    }

    /// The ground at one place, quickly: without roads, towns or the finest detail.
    pub(crate) fn rough_height_at(&self, at: Point) -> f32 {
        self.nature.height_at(at)
    }

    /// The ground at one place on the planning grid, which takes no work.
    pub(crate) fn planned_height_at(&self, at: Point) -> f32 {
        self.nature.terrain.planning_m.at(at)
    }

    /// Drawn rivers and then streams, each after the river that it joins.
    pub fn rivers(&self) -> &[RiverCourse] {
        self.nature.rivers()
    }

    /// Drawn lakes, and then those that gather in hollows.
    pub fn lakes(&self) -> &[LakeBody] {
        self.nature.lakes()
    }

    /// The species that plants refer to.
    pub fn species(&self) -> &[Species] {
        &self.vegetation.species
    }

    /// The species as they are drawn: with the user's own models, and once for each of those.
    pub(crate) fn drawn_species(&self) -> &[Species] {
        &self.models.species
    }

    /// An index into [`drawn_species`](Self::drawn_species).
    pub(crate) fn drawn_as(&self, plant: &Plant) -> usize {
        self.models.of_plant(plant.species, [plant.x_m, plant.y_m])
    }

    /// A smooth course from one place to another that seeks to keep to a grade; in parts if wide water breaks it.
    pub(crate) fn course(
        &self,
        ends: [Point; 2],
        max_grade: f32,
        progress: &Progress,
    ) -> Result<Vec<Vec<Xy>>> {
        roads::course_over(&self.nature, ends.map(Xy::from), max_grade, progress)
    }

    /// The plants from `min` up to but not including `max`, north to south in plots.
    ///
    /// They are grown on demand; a plant is the same whatever area it is asked for in.
    pub fn plants_in(&self, min: Point, max: Point) -> Vec<Plant> {
        self.with_locked_plants(self.planting.plants_in(min, max), [min, max])
    }

    /// Each species that may grow in a window, with its chance there.
    pub(crate) fn chances<'a>(
        &'a self,
        window: &'a Window,
    ) -> impl Iterator<Item = (usize, Raster)> + 'a {
        self.planting.chances(window)
    }

    /// What could not be built as declared. [`check`](super::check) adds faults of geometry.
    pub fn findings(&self) -> Vec<Finding> {
        let planned = self
            .nature
            .water
            .findings
            .iter()
            .chain(&self.vegetation.findings)
            .chain(&self.built.findings)
            .chain(&self.models.findings);
        planned.cloned().chain(self.planting.placed_plant_findings()).collect()
    }
}

impl fmt::Debug for Landscape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Landscape({:?}, {:?})", self.world.name, self.quality)
    }
}
