//! Laying an ecotope's look: as colour for a picture, or as the weights of its materials for an export.

use glam::Vec3A;

use super::splat::{GroundSample, Palette, colour};
use super::{GroundCover, GroundTile, Mixture, Spot};
use crate::grid::sample::smoothstep;
use crate::layers::earth::{EcotopeCover, Soil};
use crate::programme::Look;
use crate::world::{Ecotope, Materials, Season};

/// On real land, the share of a look's rise that lies under the tree line.
const TREE_LINE: f32 = 0.55;

/// What lies under an ecotope's cliffs: grey scree, or its own level ground.
fn rubble(materials: &Materials) -> &str {
    if materials.steep == "rock" { "scree" } else { &materials.flat }
}

pub(in crate::layers) struct Looks {
    /// By legend index.
    pub looks: Vec<Look>,
    /// The rise over run at which half of an ecotope's ground is rock.
    pub bare_slope: fn(&Ecotope, &Look) -> f32,
}

impl GroundCover for Looks {
    fn lay(&self, mixture: &mut Mixture, tile: &GroundTile) {
        let soil = tile.earth.soil(tile.window);
        mixture.colours = tile.is_picture.then(|| vec![Vec3A::ZERO; mixture.left.len()]);
        mixture.share_out(tile.covers, |mixture, cover| self.lay_look(mixture, tile, &soil, cover));
    }

    fn adds(&self, material: &str, named: &Materials) -> bool {
        rubble(named) == material
    }

    fn look_of(&self, cover: &EcotopeCover) -> Option<&Look> {
        self.looks.get(usize::from(cover.legend_index))
    }
}

impl Looks {
    /// Lays all that the mixture has left.
    fn lay_look(
        &self,
        mixture: &mut Mixture,
        tile: &GroundTile,
        soil: &Soil,
        cover: &EcotopeCover,
    ) {
        let (ecotope, look) = (&cover.ecotope, self.looks[usize::from(cover.legend_index)]);
        let look = Look { bare_slope: (self.bare_slope)(ecotope, &look), ..look };
        let spans_m = cover.spans_m(tile.window);
        let (materials, habitat, factors) = (&ecotope.materials, tile.habitat, tile.factors);
        let [low_m, high_m] = match tile.is_surveyed {
            true => [
                habitat.lowest_m,
                habitat.lowest_m
                    + (habitat.tree_line_m - habitat.lowest_m).max(habitat.belt_m()) / TREE_LINE,
            ],
            false => ecotope.elevation_m.map(|height_m| height_m.max(0.0)),
        };
        let relief_m = (high_m - low_m).max(1.0);
        let [now, summer] = [tile.season, Season::Summer].map(|season| {
            colour(mixture.materials[mixture.index_of(&materials.flat)].colour(season)) + 1.0
        });
        let palette =
            Palette::new(look, relief_m, tile.window.spacing() as f32).tinted(now / summer);
        let site = |cell: usize, spot: Spot| GroundSample {
            rise: match &spans_m {
                Some([feet_m, tops_m]) => {
                    (spot.height_m - feet_m.cells()[cell])
                        / (tops_m.cells()[cell] - feet_m.cells()[cell])
                }
                None => (spot.height_m - low_m) / relief_m,
            },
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
}
