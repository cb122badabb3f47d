//! What the looks add to the colours of leaves and stones.

use glam::Vec3A;

use super::Landscape;
use crate::grid::{Raster, Window};
use crate::layers::earth::EcotopeCover;
use crate::layers::ground::splat::{colour, foliage_shift};
use crate::layers::vegetation::Plant;
use crate::world::PlantForm;

impl Landscape {
    /// What the looks add to the colours of leaves; `None` in an edition without looks.
    pub(crate) fn foliage_shifts(&self, window: &Window) -> Option<Raster<Vec3A>> {
        let mut shifts = Raster::filled(window.size(), Vec3A::ZERO);
        for cover in self.nature.terrain.earth.covers().over(window) {
            let (change, shares) =
                (foliage_shift(self.ground.look_of(cover)?), cover.share.linear(window));
            shifts
                .cells_mut()
                .iter_mut()
                .zip(shares.cells())
                .for_each(|(shift, share)| *shift += *share * change);
        }
        Some(shifts)
    }

    /// What the looks add to the colour of one plant's leaves, or to that of one stone.
    pub(crate) fn plant_shift(&self, plant: &Plant) -> Vec3A {
        /// The rock that the species of stone are coloured for.
        const PLAIN_ROCK: [u8; 3] = [0x93, 0x8B, 0x82];
        let is_stone = self.species()[usize::from(plant.species)].form == PlantForm::Boulder;
        let change = |cover: &EcotopeCover| {
            let look = self.ground.look_of(cover)?;
            let shift =
                if is_stone { colour(look.rock) - colour(PLAIN_ROCK) } else { foliage_shift(look) };
            Some(cover.share.at([plant.x_m, plant.y_m]) * shift)
        };
        self.nature.terrain.earth.covers().0.iter().filter_map(change).sum()
    }
}
