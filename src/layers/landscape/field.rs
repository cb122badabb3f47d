//! The by-products of the layers, for masks and exports.

use super::Landscape;
use crate::grid::sheet::{combine, tiled};
use crate::grid::slope::steepness;
use crate::grid::{Raster, Window};
use crate::layers::merge::Owner;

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
    /// The share that roads cover.
    Roads,
    /// 1 under rivers, lakes and the sea, and 0 on dry ground.
    Water,
    /// The share that buildings cover.
    Buildings,
    /// The share under the crowns of trees.
    Forest,
}

impl Landscape {
    /// One by-product over a window.
    pub fn field(&self, field: Field, window: &Window) -> Raster {
        let (earth, habitat) = (&self.nature.terrain.earth, &self.habitat);
        let values = tiled(window, |tile, _| match field {
            Field::Flow => earth.flow(tile, &self.nature.water.discharge_m2),
            Field::Wear => earth.wear_m(tile),
            Field::Deposit => earth.deposit_m(tile),
            Field::Slope => self
                .surface(tile)
                .facets
                .map(|facet| libm::atanf(steepness(facet.rise())).to_degrees()),
            Field::Aspect => self.surface(tile).facets.map(|facet| {
                let [east, south] = facet.rise();
                libm::atan2f(-east, south).to_degrees().rem_euclid(360.0) + 0.0
            }),
            Field::RelativeElevation => habitat.fading(&habitat.relative_m, tile),
            Field::Moisture => habitat.moisture(tile),
            Field::Ecotope => {
                let mut best = Raster::filled(tile.size(), (0.0, 0));
                for cover in earth.covers().over(tile) {
                    for (best, &share) in
                        best.cells_mut().iter_mut().zip(cover.share.smooth(tile).cells())
                    {
                        *best = if share > best.0 { (share, cover.legend_index) } else { *best };
                    }
                }
                best.map(|&(_, index)| f32::from(index))
            }
            Field::Species(index) => self
                .chances(tile)
                .find(|(species, _)| *species == index)
                .map_or_else(|| Raster::filled(tile.size(), 0.0), |(_, chance)| chance),
            Field::Roads => self.built.share(tile, |owner| matches!(owner, Owner::Road(_))),
            Field::Buildings => self.built.share(tile, |owner| matches!(owner, Owner::Building(_))),
            Field::Water => self.surface(tile).water_m.map(|level_m| f32::from(!level_m.is_nan())),
            Field::Forest => {
                let mut canopy = habitat.fading(&self.vegetation.canopy, tile);
                for cleared in [self.built.share(tile, |_| true), self.field(Field::Water, tile)] {
                    combine(&mut canopy, &cleared, |canopy, cleared| {
                        canopy.clamp(0.0, 1.0) * (1.0 - cleared)
                    });
                }
                canopy
            }
        });
        self.with_locks(window, values, |old, part| old.field(field, part))
    }
}
