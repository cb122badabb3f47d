//! What covers the ground: the mixture of materials over a tile, and the ways of laying an ecotope's own.

mod facet;
mod looks;
mod mixture;
pub(crate) mod splat;

pub(super) use facet::Facet;
pub(super) use looks::Looks;
pub(super) use mixture::{Mixture, SiteFactors, Spot};

use super::earth::{Earth, EcotopeCover};
use super::habitat::Habitat;
use crate::grid::{Raster, Window};
use crate::programme::Look;
use crate::world::{Materials, Season};

/// One tile, once its snow, coats and shores are laid.
pub(super) struct GroundTile<'a> {
    pub window: &'a Window,
    pub factors: &'a SiteFactors<'a>,
    /// Each ecotope there, with its share of each sample.
    pub covers: &'a [(&'a EcotopeCover, Raster)],
    pub earth: &'a dyn Earth,
    pub habitat: &'a Habitat,
    pub season: Season,
    pub is_surveyed: bool,
    /// Whether only its colour is wanted.
    pub is_picture: bool,
}

/// A way to cover the ground of each ecotope.
pub(super) trait GroundCover: Send + Sync {
    fn lay(&self, mixture: &mut Mixture, tile: &GroundTile);

    /// Whether it lays a material for an ecotope that does not name it.
    fn adds(&self, material: &str, named: &Materials) -> bool;

    /// The look that colours an ecotope's leaves and stones, if any does.
    fn look_of(&self, cover: &EcotopeCover) -> Option<&Look>;
}
