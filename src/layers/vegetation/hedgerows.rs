//! The trees that stand in the hedges round fields.

use super::competition::Seedling;
use super::{Planting, SEEDBED_M};
use crate::grid::noise::mottle;
use crate::grid::plane::Bounds;
use crate::grid::sample::{lerp, split};
use crate::grid::sheet::Sheet;
use crate::grid::{Key, Window};
use crate::layers::merge::{Owner, Patch};
use crate::world::{Border, PlantForm, Species};

/// The chance of a tree in one piece of hedge, where they stand thickest.
const THICKEST: f32 = 0.3;
/// Stretches with many trees and with few are about this long.
const STRETCH_M: f64 = 260.0;

impl Planting {
    /// Each with its seedbed in the plot. They are of the broadleaved species that suit the place.
    pub(super) fn hedgerow_trees(&self, plot: &Window) -> Vec<([usize; 2], Seedling)> {
        let tree = |(patch, owner): &(Patch, Owner)| {
            let (Patch::Strip(line, _), &Owner::Wall(wall)) = (patch, owner) else { return None };
            let wall = &self.built.walls[wall];
            let key = Key::new(self.seed).named("hedgerow").at(line.0.x as i64, line.0.y as i64);
            let at: [f64; 2] = line.at(0.15 + 0.7 * key.named("along").unit()).into();
            if !wall.is_round_field
                || wall.kind != Border::Hedge
                || key.unit() as f32 > THICKEST * (0.45 + 0.55 * mottle(at, STRETCH_M)).max(0.15)
            {
                return None;
            }
            let [(column, east), (row, south)] = at.map(|metres| split(metres / SEEDBED_M));
            let cell = [
                usize::try_from(column - plot.first()[0]).ok()?,
                usize::try_from(row - plot.first()[1]).ok()?,
            ];
            let broadleaved = self.vegetation.chances.iter().filter(|(species, _)| {
                let Species { form, elevation_m: [low_m, high_m], .. } = self.species()[*species];
                form == PlantForm::Broadleaf
                    && (low_m..high_m).contains(&(wall.points[0][2] as f32))
            });
            let merit = |(species, chance): &&(usize, Sheet)| {
                ((chance.at(at).max(0.0) + 1e-4) * key.with(*species as u64).unit() as f32)
                    .to_bits()
            };
            let (species, _) = broadleaved
                .max_by_key(merit)
                .filter(|_| (0..2).all(|axis| cell[axis] < plot.size()[axis]))?;
            let [young_m, grown_m] = self.species()[*species].height_m;
            let height_m = lerp(0.8 * young_m, 0.85 * grown_m, key.named("age").unit() as f32);
            Some((cell, Seedling::grown([east, south], *species, height_m)))
        };
        self.built.patches_in(Bounds::of_window(plot).grown(SEEDBED_M)).filter_map(tree).collect()
    }
}
