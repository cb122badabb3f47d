//! Laying an ecotope's look: as colour for a picture, or as the weights of its materials for an export.

use glam::Vec3A;

use super::Landscape;
use super::materials::{Mixture, SiteFactors, Spot};
use crate::grid::sample::smoothstep;
use crate::grid::{Raster, Window};
use crate::layers::Plant;
use crate::layers::earth::{EcotopeCover, Soil};
use crate::layers::splat::{Palette, Site, colour, foliage_shift};
use crate::programme::Look;
use crate::world::{Ecotope, Materials, PlantForm, Season};

/// On real land, the share of a look's rise that lies under the tree line.
const TREE_LINE: f32 = 0.55;

/// What lies under an ecotope's cliffs: grey scree, or its own level ground.
pub(super) fn rubble(materials: &Materials) -> &str {
    if materials.steep == "rock" { "scree" } else { &materials.flat }
}

impl Landscape {
    pub(super) fn look_of(&self, cover: &EcotopeCover) -> Option<&Look> {
        self.looks.as_ref().map(|looks| &looks[usize::from(cover.legend_index)])
    }

    /// Lays all that the mixture has left.
    pub(super) fn lay_look(
        &self,
        mixture: &mut Mixture,
        factors: &SiteFactors,
        soil: &Soil,
        ecotope: &Ecotope,
        look: &Look,
        tile: &Window,
    ) {
        let (materials, habitat) = (&ecotope.materials, &self.habitat);
        let [low_m, high_m] = match self.world.survey {
            Some(_) => [
                habitat.lowest_m,
                habitat.lowest_m
                    + (habitat.tree_line_m - habitat.lowest_m).max(habitat.belt_m()) / TREE_LINE,
            ],
            None => ecotope.elevation_m.map(|height_m| height_m.max(0.0)),
        };
        let relief_m = (high_m - low_m).max(1.0);
        let [now, summer] = [self.world.season, Season::Summer].map(|season| {
            colour(mixture.materials[mixture.index_of(&materials.flat)].colour(season)) + 1.0
        });
        let palette = Palette::new(*look, relief_m, tile.spacing() as f32).tinted(now / summer);
        let site = |cell: usize, spot: Spot| Site {
            rise: (spot.height_m - low_m) / relief_m,
            slope: spot.slope,
            hollow: -0.2 * spot.crest / (1.6 - spot.crest.abs()) + 0.5 * spot.facet.hollow(),
            outcrop: 2.0 * soil.bareness.cells()[cell] - 1.0,
            sediment: soil.sediment.cells()[cell],
            wash: smoothstep(0.3, 0.75, soil.flow.cells()[cell]),
            damp: (spot.moisture - ecotope.moisture) * smoothstep(0.5, 3.0, spot.height_m),
            canopy: spot.canopy,
            blotch: spot.blotch,
            speckle: spot.speckle,
        };
        if let Some(colours) = &mut mixture.colours {
            return factors.for_each(|cell, spot| {
                if mixture.left[cell] > 0.0 {
                    colours[cell] += mixture.left[cell] * palette.colour(&site(cell, spot));
                }
            });
        }
        let high = materials.high.as_deref().filter(|name| *name != "snow");
        let names = [
            "snow",
            rubble(materials),
            &materials.steep,
            "litter",
            "meadow",
            high.unwrap_or(&materials.flat),
            &materials.flat,
        ];
        let indices = names.map(|name| mixture.index_of(name));
        indices.iter().for_each(|&index| mixture.weights[index].resize(mixture.left.len(), 0.0));
        factors.for_each(|cell, spot| {
            let mut left = mixture.left[cell];
            if left > 0.0 {
                let splat = palette.splat(&site(cell, spot));
                let shares = [
                    splat.snow,
                    splat.rubble,
                    splat.rock,
                    splat.litter,
                    splat.lush,
                    smoothstep(0.5, 0.7, splat.zone),
                    1.0,
                ];
                for (index, share) in indices.into_iter().zip(shares) {
                    mixture.weights[index][cell] += left * share;
                    left -= left * share;
                }
            }
        });
    }

    /// What the looks add to the colours of leaves; `None` in an edition without looks.
    pub(crate) fn foliage_shifts(&self, window: &Window) -> Option<Raster<Vec3A>> {
        let mut shifts = Raster::filled(window.size(), Vec3A::ZERO);
        for cover in self.nature.terrain.earth.covers().over(window) {
            let (change, shares) =
                (foliage_shift(self.look_of(cover)?), cover.share.linear(window));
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
            let look = self.look_of(cover)?;
            let shift =
                if is_stone { colour(look.rock) - colour(PLAIN_ROCK) } else { foliage_shift(look) };
            Some(cover.share.at([plant.x_m, plant.y_m]) * shift)
        };
        self.nature.terrain.earth.covers().0.iter().filter_map(change).sum()
    }
}
