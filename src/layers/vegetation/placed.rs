//! Plants put down by hand.

use super::competition::{PlotGround, Unfit, seedbeds, steepest};
use super::{Plant, Planting, SEEDBED_M};
use crate::grid::sample::split;
use crate::grid::{Key, Window};
use crate::layers::finding::Finding;
use crate::world::PlacedPlant;

impl Planting {
    /// Those that stand in a plot of seedbeds.
    pub(super) fn placed_plants_in(&self, plot: &Window) -> Vec<Plant> {
        let in_plot = |placed: &&PlacedPlant| {
            (0..2).all(|axis| {
                (0..plot.size()[axis] as i64)
                    .contains(&(split(placed.at[axis] / SEEDBED_M).0 - plot.first()[axis]))
            })
        };
        self.placed.iter().filter(in_plot).filter_map(|placed| self.stand(placed).ok()).collect()
    }

    /// Why each of the others cannot stand where it was put.
    pub(in crate::layers) fn placed_plant_findings(&self) -> impl Iterator<Item = Finding> {
        self.placed.iter().filter_map(|placed| {
            let why = self.stand(placed).err()?;
            Some(Finding::not_honoured(
                placed.at,
                format!("plant {} ({}) is left out: {why}", placed.id, placed.species),
            ))
        })
    }

    fn stand(&self, placed: &PlacedPlant) -> Result<Plant, String> {
        let index = self
            .species()
            .iter()
            .position(|species| species.is_called(&placed.species))
            .ok_or("there is no such species")?;
        let species = &self.species()[index];
        if (0..2).any(|axis| !(0.0..self.nature.terrain.size_m[axis]).contains(&placed.at[axis])) {
            return Err("it is outside the world".into());
        }
        if self.built.blocks_plant(placed.at) {
            return Err("it would stand on a road or in a building".into());
        }
        let [(column, east), (row, south)] = placed.at.map(|at| split(at / SEEDBED_M));
        let ground = PlotGround::new(self, &seedbeds([column, row], [1, 1]));
        let z_m =
            ground.footing([0, 0], [east, south], species, steepest(species)).map_err(|unfit| {
                match unfit {
                    Unfit::Wet => "it would stand in water in spring".into(),
                    Unfit::Elevation => format!(
                        "its species grows only from {} to {} m",
                        species.elevation_m[0], species.elevation_m[1]
                    ),
                    Unfit::Steep => format!(
                        "the ground is too steep for its species, whose limit is {} degrees",
                        species.max_slope_degrees
                    ),
                }
            })?;
        let turn = Key::new(self.seed).named("placed").with(placed.id.into()).unit();
        Ok(Plant {
            x_m: placed.at[0],
            y_m: placed.at[1],
            z_m,
            species: index as u16,
            height_m: placed.height_m.unwrap_or(species.full_height_m()),
            turn_radians: (turn * std::f64::consts::TAU) as f32,
        })
    }
}
