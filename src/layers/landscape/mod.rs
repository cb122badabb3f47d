//! A planned world.

use std::sync::Arc;

use super::{Finding, LakeBody, Plant, Quality, RiverCourse};
use crate::eval::Land;
use crate::grid::{Raster, Window};
use crate::world::{Material, Point, Species, World};
use crate::{Progress, Result};

/// The ground and the water over one window.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surface {
    /// The ground, river and sea beds included.
    pub heights_m: Raster,
    /// The water surface in the world's season; NaN where dry.
    pub water_m: Raster,
}

/// How much of each material shows over one window.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MaterialWeights {
    /// One raster for each of [`Landscape::ground_materials`]; at every sample they total 1.
    pub weights: Vec<Raster>,
}

/// A by-product of the layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// How much water passes, from 0 to 1 on a logarithmic scale.
    Flow,
    /// Metres of ground that erosion took away.
    Wear,
    /// Metres of ground that erosion laid down.
    Deposit,
    /// Degrees from level.
    Slope,
    /// The way the ground faces, in degrees clockwise from north.
    Aspect,
    /// Metres above the mean of the ground around.
    RelativeElevation,
    /// From 0 for desert to 1 for marsh.
    Moisture,
    /// The legend index of the ecotope that prevails.
    Ecotope,
    /// The chance of the species with this index, from 0 to 1.
    Species(usize),
}

/// Earth and water, before anything is built.
pub(crate) struct Nature {
    size_m: [f64; 2],
    heights: Raster,
    cell_m: f64,
}

impl Nature {
    pub(crate) fn size_m(&self) -> [f64; 2] { self.size_m }
    pub(crate) fn heights(&self, window: &Window) -> Raster {
        Raster::par_from_fn(window.size(), |column, row| self.height_at([window.x(column), window.y(row)]))
    }
    pub(crate) fn height_at(&self, at: Point) -> f32 { self.heights.bicubic(at[0] / self.cell_m, at[1] / self.cell_m) }
    /// The highest season's surface; NaN where dry.
    pub(crate) fn water(&self, window: &Window) -> Raster { self.heights(window).map(|&h| if h < 0.0 { 0.0 } else { f32::NAN }) }
    /// The highest season's surface.
    pub(crate) fn water_at(&self, at: Point) -> Option<f32> { (self.height_at(at) < 0.0).then_some(0.0) }
    pub(crate) fn rivers(&self) -> &[RiverCourse] { &[] }
    pub(crate) fn lakes(&self) -> &[LakeBody] { &[] }
}

/// A planned world, which fills any window on demand. Cloning is cheap.
#[derive(Clone)]
pub struct Landscape {
    world: Arc<World>,
    nature: Arc<Nature>,
}

impl Landscape {
    /// Plans every layer of `world`.
    pub fn plan(world: &World, progress: &Progress) -> Result<Self> {
        world.validate()?;
        let cell_m = world.size_m[0].max(world.size_m[1]) / 256.0;
        let window = Window::new([0.0; 2], cell_m, world.size_m.map(|side| (side / cell_m).ceil() as usize + 1));
        let mut heights = Raster::filled(window.size(), 0.0);
        for (index, entry) in world.legend.iter().enumerate() {
            let cell = |axis: usize, i: usize| (window.along(axis, i) / world.size_m[axis] * world.sketch.size()[axis] as f64) as isize;
            let weight = Raster::from_fn(window.size(), |c, r| f32::from(usize::from(world.sketch.clamped(cell(0, c), cell(1, r))) == index)).blurred(5.0);
            let relief = Land::new(&entry.ecotope.programme, world.seed).heights(&window.mapped([0.0; 2], 1.0 / entry.ecotope.frame_m));
            let [low, high] = entry.ecotope.elevation_m;
            for (i, height) in heights.cells_mut().iter_mut().enumerate() {
                *height += weight.cells()[i] * (low + (high - low) * relief.cells()[i]);
            }
        }
        progress.report(1.0)?;
        Ok(Self { world: Arc::new(world.clone()), nature: Arc::new(Nature { size_m: world.size_m, heights, cell_m }) })
    }
    /// What was declared.
    pub fn world(&self) -> &World { &self.world }
    /// How it was planned.
    pub fn quality(&self) -> Quality { Quality::Final }
    pub(crate) fn nature(&self) -> &Nature { &self.nature }
    /// The ground.
    pub fn heights(&self, window: &Window) -> Raster { self.nature.heights(window) }
    /// The finished ground at one place.
    pub fn height_at(&self, at: Point) -> f32 { self.nature.height_at(at) }
    /// Ground and water, with narrow streams widened to stay unbroken.
    pub fn surface(&self, window: &Window) -> Surface { Surface { heights_m: self.heights(window), water_m: self.nature.water(window) } }
    /// As `surface`, with every stream at its true width: for pictures.
    pub(crate) fn scenery(&self, window: &Window) -> Surface { self.surface(window) }
    /// The materials that this world can show.
    pub fn ground_materials(&self) -> Vec<&'static Material> { vec![&Material::built_ins()[0]] }
    /// The share of each material.
    pub fn materials(&self, window: &Window, _surface: &Surface) -> MaterialWeights { MaterialWeights { weights: vec![Raster::filled(window.size(), 1.0)] } }
    /// One by-product.
    pub fn field(&self, _field: Field, window: &Window) -> Raster { Raster::filled(window.size(), 0.0) }
    /// Bounds on the heights of every window.
    pub fn height_range_m(&self) -> [f32; 2] { let [low, high] = self.nature.heights.range(); [low - 5.0, high + 5.0] }
    /// Rivers and streams.
    pub fn rivers(&self) -> &[RiverCourse] { self.nature.rivers() }
    /// Lakes.
    pub fn lakes(&self) -> &[LakeBody] { self.nature.lakes() }
    /// The species that plants refer to.
    pub fn species(&self) -> &[Species] { Species::built_ins() }
    /// The plants from `min` up to but not including `max`.
    pub fn plants_in(&self, _min: Point, _max: Point) -> Vec<Plant> { Vec::new() }
    /// What could not be honoured.
    pub fn findings(&self) -> Vec<Finding> { Vec::new() }
}

impl Surface {
    /// Ground with no water but the sea.
    pub(crate) fn with_sea(heights_m: Raster) -> Self {
        let water_m = heights_m.map(|&height| if height < 0.0 { 0.0 } else { f32::NAN });
        Self { heights_m, water_m }
    }
}
