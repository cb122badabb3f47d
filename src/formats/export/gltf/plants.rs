//! `plants.bin`, the list that the importers plant from, and the choice of the few that a scene itself holds.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use glam::Vec3A;

use super::ground::Ground;
use crate::formats::export::placements::squares;
use crate::grid::Key;
use crate::layers::splat::colour;
use crate::layers::{Landscape, Plant};
use crate::support::atomic::Staged;
use crate::support::colour::linear_from_srgb;
use crate::support::parallel::par_map;
use crate::world::Point;
use crate::{Error, Progress, Result};

/// Plants are listed in squares of this side, which an engine can cull.
const GROUP_M: f64 = 256.0;
const SQUARES_AT_ONCE: usize = 32;

pub(super) struct PlantList<'a> {
    landscape: &'a Landscape,
    file: Staged,
    path: PathBuf,
    /// Each with a random rank. The lowest are kept, and taller plants tend to rank lower.
    chosen: Vec<(f64, Plant)>,
    max_chosen: usize,
    total: usize,
}

impl<'a> PlantList<'a> {
    pub(super) fn new(landscape: &'a Landscape, path: &Path, max_chosen: usize) -> Result<Self> {
        Ok(Self {
            landscape,
            file: Staged::new(path)?,
            path: path.into(),
            chosen: Vec::new(),
            max_chosen,
            total: 0,
        })
    }

    /// Lists the plants of an area, standing on its mesh if that is simplified.
    pub(super) fn add(
        &mut self,
        [min, max]: [Point; 2],
        ground: &Ground,
        progress: &Progress,
    ) -> Result<()> {
        let landscape = self.landscape;
        let plants_of = |&[min, max]: &[Point; 2]| {
            let mut plants = landscape.plants_in(min, max);
            for plant in &mut plants {
                plant.z_m = ground.height_at([plant.x_m, plant.y_m]).unwrap_or(plant.z_m);
            }
            (groups(landscape, &plants), plants)
        };
        let ranked = |plant: Plant| {
            (
                Key::new(plant.x_m.to_bits()).with(plant.y_m.to_bits()).unit()
                    / f64::from(plant.height_m),
                plant,
            )
        };
        for batch in squares(min, max).chunks(SQUARES_AT_ONCE) {
            progress.check()?;
            for (bytes, plants) in par_map(batch, plants_of) {
                self.file.file().write_all(&bytes).map_err(Error::writing(&self.path))?;
                self.total += plants.len();
                self.chosen.extend(plants.into_iter().filter(|_| self.max_chosen > 0).map(ranked));
            }
            if self.chosen.len() > self.max_chosen {
                self.chosen.select_nth_unstable_by(self.max_chosen, |a, b| a.0.total_cmp(&b.0));
                self.chosen.truncate(self.max_chosen);
            }
        }
        Ok(())
    }

    /// The chosen plants, and how many there are in all.
    pub(super) fn finish(self) -> Result<(Vec<Plant>, usize)> {
        self.file.commit()?;
        Ok((self.chosen.into_iter().map(|(_, plant)| plant).collect(), self.total))
    }
}

/// For each model in each square: its index and the count, and then eight floats for each plant.
fn groups(landscape: &Landscape, plants: &[Plant]) -> Vec<u8> {
    let mut groups: BTreeMap<(u32, [i64; 2]), Vec<[f32; 8]>> = BTreeMap::new();
    for plant in plants {
        let square = [plant.x_m, plant.y_m].map(|metres| (metres / GROUP_M) as i64);
        let [red, green, blue] = tint(landscape, plant);
        let record = [
            plant.x_m as f32,
            plant.z_m,
            plant.y_m as f32,
            plant.height_m,
            plant.turn_radians,
            red,
            green,
            blue,
        ];
        groups.entry((landscape.drawn_as(plant) as u32, square)).or_default().push(record);
    }
    let mut bytes = Vec::new();
    for ((model, _), records) in groups {
        bytes.extend([model, records.len() as u32].map(u32::to_le_bytes).as_flattened());
        bytes.extend(records.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
    }
    bytes
}

/// What a plant's look and its own chance multiply the linear colours of its model by.
pub(super) fn tint(landscape: &Landscape, plant: &Plant) -> [f32; 3] {
    let species = &landscape.species()[usize::from(plant.species)];
    if landscape.drawn_species()[usize::from(plant.species)].model.is_some() {
        return [1.0; 3];
    }
    let usual = colour(species.crown_colour(landscape.world().season)).max(Vec3A::splat(16.0));
    let light = 0.88 + 0.2 * (7.0 * plant.turn_radians).fract().abs();
    let own = ((usual + landscape.plant_shift(plant)) * light).max(Vec3A::ZERO);
    [0, 1, 2].map(|channel| {
        (linear_from_srgb(own[channel] / 255.0) / linear_from_srgb(usual[channel] / 255.0)).min(4.0)
    })
}
