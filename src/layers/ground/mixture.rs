//! The materials of one tile while they are being laid, and the fields that decide them.

use std::sync::Arc;

use glam::Vec3A;

use super::Facet;
use crate::grid::Raster;
use crate::layers::earth::EcotopeCover;
use crate::layers::merge::GroundUse;
use crate::world::Material;

/// Materials laid from the top down, each taking a share of what those above have left.
pub(crate) struct Mixture {
    pub materials: Arc<[&'static Material]>,
    /// For each of those; empty where it is absent.
    pub weights: Vec<Vec<f32>>,
    /// For a picture: the colour of the ground that looks cover, times its share. That ground then has no weights.
    pub colours: Option<Vec<Vec3A>>,
    pub left: Vec<f32>,
}

impl Mixture {
    pub fn index_of(&self, material: &str) -> usize {
        self.materials.iter().position(|known| known.is_called(material)).unwrap_or_default()
    }

    #[inline(always)]
    pub fn lay(&mut self, material: &str, site: &SiteFactors, share: impl Fn(Spot) -> f32) {
        let index = self.index_of(material);
        let weights = &mut self.weights[index];
        weights.resize(self.left.len(), 0.0);
        let count = site.heights_m.len();
        let (weights, left) = (&mut weights[..count], &mut self.left[..count]);
        site.for_each(|cell, spot| {
            let taken = left[cell] * share(spot);
            (weights[cell], left[cell]) = (weights[cell] + taken, left[cell] - taken);
        });
    }

    /// Lets each ecotope lay its share of what is left.
    pub fn share_out(
        &mut self,
        covers: &[(&EcotopeCover, Raster)],
        mut lay: impl FnMut(&mut Self, &EcotopeCover),
    ) {
        let left = self.left.clone();
        for (cover, shares) in covers {
            for (own, (left, share)) in self.left.iter_mut().zip(left.iter().zip(shares.cells())) {
                *own = left * share;
            }
            lay(self, cover);
        }
    }
}

/// The fields that decide materials over one tile.
pub(crate) struct SiteFactors<'a> {
    pub heights_m: &'a [f32],
    pub water_m: &'a [f32],
    pub facets: &'a [Facet],
    pub uses: &'a [GroundUse],
    pub slope: Vec<f32>,
    pub ruggedness: Vec<f32>,
    pub moisture: Vec<f32>,
    pub green: Vec<f32>,
    pub canopy: Vec<f32>,
    /// From -1 in gullies to 1 on crests.
    pub crest: Vec<f32>,
    /// Noise of deviation 1 that frays every border: broad, and fine.
    pub blotch: Vec<f32>,
    pub speckle: Vec<f32>,
}

/// One sample of a [`SiteFactors`].
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub height_m: f32,
    pub water_m: f32,
    pub facet: Facet,
    pub used: GroundUse,
    pub slope: f32,
    pub ruggedness: f32,
    pub moisture: f32,
    pub green: f32,
    pub canopy: f32,
    pub crest: f32,
    pub blotch: f32,
    pub speckle: f32,
}

impl SiteFactors<'_> {
    /// With every field cut to one length, this loop has no bounds to check and vectorises.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, Spot)) {
        let count = self.heights_m.len();
        let (water_m, facets, uses) =
            (&self.water_m[..count], &self.facets[..count], &self.uses[..count]);
        let slope = &self.slope[..count];
        let ruggedness = &self.ruggedness[..count];
        let moisture = &self.moisture[..count];
        let green = &self.green[..count];
        let canopy = &self.canopy[..count];
        let crest = &self.crest[..count];
        let blotch = &self.blotch[..count];
        let speckle = &self.speckle[..count];
        let heights_m = self.heights_m;
        for cell in 0..count {
            visit(
                cell,
                Spot {
                    height_m: heights_m[cell],
                    water_m: water_m[cell],
                    facet: facets[cell],
                    used: uses[cell],
                    slope: slope[cell],
                    ruggedness: ruggedness[cell],
                    moisture: moisture[cell],
                    green: green[cell],
                    canopy: canopy[cell],
                    crest: crest[cell],
                    blotch: blotch[cell],
                    speckle: speckle[cell],
                },
            );
        }
    }
}
