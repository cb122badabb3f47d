//! What the ground is made of, by ecotope, slope, height, moisture and season. Each ecotope's own ground is laid
//! by its edition's method.

use super::{Landscape, Surface};
use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::combine;
use crate::grid::slope::steepness;
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::{EcotopeCover, under_brush};
use crate::layers::ground::{GroundTile, Mixture, SiteFactors, Spot};
use crate::layers::merge::GroundUse;
use crate::support::parallel::par_map;
use crate::world::Material;

/// The materials that any world may show, whatever its ecotopes name.
const EVERYWHERE: [&str; 9] =
    ["snow", "soil", "gravel", "sand", "mud", "litter", "meadow", "grass", "steppe"];
/// Rows that one thread takes at a time.
const BAND_ROWS: usize = 16;

/// How much of each material shows over one window.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MaterialWeights {
    /// One raster for each of [`Landscape::ground_materials`]; at every sample they total 1.
    pub weights: Vec<Raster>,
}

impl Landscape {
    /// The materials that this world can show, in the order of [`MaterialWeights::weights`].
    pub fn ground_materials(&self) -> Vec<&'static Material> {
        let covers = &self.nature.terrain.earth.covers().0;
        let named = |name: &str| {
            let mut materials = covers.iter().map(|cover| &cover.ecotope.materials);
            materials.any(|own| {
                own.names().any(|own| own.eq_ignore_ascii_case(name)) || self.ground.adds(name, own)
            })
        };
        let locked: Vec<&Material> =
            self.locks.iter().flat_map(|lock| lock.landscape.ground_materials()).collect();
        self.all_materials
            .iter()
            .copied()
            .filter(|material| {
                EVERYWHERE.contains(&material.name.as_str())
                    || named(&material.name)
                    || self.world.coats.iter().any(|coat| material.is_called(&coat.material))
                    || locked.iter().any(|old| old.name == material.name)
            })
            .collect()
    }

    /// The share of each material, snow included, given the [`surface`](Self::surface) of the same window.
    pub fn materials(&self, window: &Window, surface: &Surface) -> MaterialWeights {
        let [width, height] = window.size();
        let indices: Vec<usize> = self
            .ground_materials()
            .iter()
            .filter_map(|material| self.all_materials.iter().position(|known| known == material))
            .collect();
        let mut weights = vec![Raster::filled(window.size(), 0.0); indices.len()];
        let mut bands: Vec<Vec<&mut [f32]>> =
            (0..height.div_ceil(BAND_ROWS)).map(|_| Vec::new()).collect();
        for raster in &mut weights {
            let rows = raster.cells_mut().chunks_mut(BAND_ROWS * width.max(1));
            rows.zip(&mut bands).for_each(|(cells, band)| band.push(cells));
        }
        par_map(bands.into_iter().enumerate(), |(band, outputs)| {
            let (top, size) = (band * BAND_ROWS, [width, BAND_ROWS.min(height - band * BAND_ROWS)]);
            let part = window.crop([0, top as i64], size);
            let mixture =
                self.mixture(&part, &surface.crop([0, top], size), Some(&self.built.cover(&part)));
            for (output, weights) in
                outputs.into_iter().zip(indices.iter().map(|&index| &mixture.weights[index]))
            {
                output[..weights.len()].copy_from_slice(weights);
            }
        });
        MaterialWeights { weights: self.with_locked_materials(window, weights) }
    }

    /// A lock's material that this world no longer has goes to the first.
    fn with_locked_materials(&self, window: &Window, mut weights: Vec<Raster>) -> Vec<Raster> {
        let names: Vec<&str> =
            self.ground_materials().iter().map(|material| material.name.as_str()).collect();
        for lock in self.locks.iter().rev() {
            let cells = lock.cells_in(window);
            if cells.is_empty() {
                continue;
            }
            let old = &lock.landscape;
            weights
                .iter_mut()
                .for_each(|weights| cells.iter().for_each(|&cell| weights[cell] = 0.0));
            let shares = old.materials(window, &old.surface(window)).weights;
            for (material, old) in old.ground_materials().iter().zip(shares) {
                let index = names.iter().position(|name| *name == material.name).unwrap_or(0);
                cells.iter().for_each(|&cell| weights[index][cell] += old[cell]);
            }
        }
        weights
    }

    /// The materials of one tile; with `uses`, roads are gravel, and yards and fields are soil. Without, it is for a picture.
    pub(crate) fn mixture(
        &self,
        tile: &Window,
        surface: &Surface,
        uses: Option<&Raster<GroundUse>>,
    ) -> Mixture {
        let (habitat, key) = (&self.habitat, Key::new(self.world.seed).named("materials"));
        let facets = surface.facets.cells();
        let all_natural = vec![GroundUse::Natural; facets.len()];
        let lifted_m = self.nature.terrain.lift_dry_land(tile, surface.heights_m.cells());
        let above_m = habitat.fading(&habitat.relative_m, tile);
        let site = SiteFactors {
            heights_m: lifted_m.as_deref().unwrap_or(surface.heights_m.cells()),
            water_m: surface.water_m.cells(),
            facets,
            uses: uses.map_or(&all_natural, Raster::cells),
            slope: facets.iter().map(|facet| steepness(facet.rise())).collect(),
            ruggedness: habitat.fading(&habitat.ruggedness, tile).into_cells(),
            moisture: habitat.moisture(tile).into_cells(),
            green: habitat.fading(&habitat.green, tile).into_cells(),
            canopy: habitat.fading(&self.vegetation.canopy, tile).into_cells(),
            crest: above_m.map(|above_m| above_m / (above_m.abs() + 8.0)).into_cells(),
            blotch: Grain::new(key.named("blotch"), 110.0, 3, 0.7).over(tile).into_cells(),
            speckle: Grain::new(key.named("speckle"), 11.0, 5, 0.72).over(tile).into_cells(),
        };
        let mut mixture = Mixture {
            weights: vec![Vec::new(); self.all_materials.len()],
            left: vec![1.0; facets.len()],
            materials: self.all_materials.clone(),
            colours: None,
        };
        if uses.is_some() {
            mixture.lay("gravel", &site, |spot| f32::from(matches!(spot.used, GroundUse::Road)));
        }
        self.lay_snow(&mut mixture, &site);
        if uses.is_some() {
            mixture.lay("soil", &site, |spot| {
                f32::from(matches!(spot.used, GroundUse::Yard | GroundUse::Field))
            });
        }
        self.lay_coats(&mut mixture, &site, tile);
        self.lay_shores(&mut mixture, &site);

        let ground = GroundTile {
            window: tile,
            factors: &site,
            covers: &self.covers(tile, &site),
            earth: &*self.nature.terrain.earth,
            habitat,
            season: self.world.season,
            is_surveyed: self.world.survey.is_some(),
            is_picture: uses.is_none(),
        };
        self.ground.lay(&mut mixture, &ground);
        mixture
    }

    /// Each ecotope's share of the tile, with borders that interlock rather than fade.
    fn covers(&self, tile: &Window, site: &SiteFactors) -> Vec<(&EcotopeCover, Raster)> {
        let mut total = Raster::filled(tile.size(), 0.0);
        let painted = self.nature.terrain.earth.covers().over(tile);
        let mut covers: Vec<_> = painted
            .map(|painted| {
                let mut cover = painted.share.smooth(tile);
                // Each ecotope mixes the noises its own way, and the higher one holds the crests.
                let (across, along) = libm::sincosf(2.4 * f32::from(painted.legend_index));
                let [low_m, high_m] = painted.ecotope.elevation_m;
                let uphill = smoothstep(0.0, 400.0, high_m - low_m);
                let shares = &mut cover.cells_mut()[..site.heights_m.len()];
                site.for_each(|cell, spot| {
                    let favour = 0.3 * across * spot.blotch
                        + 0.16 * along * spot.speckle
                        + 0.9 * uphill * spot.crest;
                    let weight = shares[cell] * (1.0 + favour).max(0.15);
                    shares[cell] = weight * weight;
                });
                combine(&mut total, &cover, |sum, cover| sum + cover);
                (painted, cover)
            })
            .collect();
        covers
            .iter_mut()
            .for_each(|(_, cover)| combine(cover, &total, |cover, total| cover / total));
        covers
    }

    fn lay_coats(&self, mixture: &mut Mixture, site: &SiteFactors, tile: &Window) {
        for coat in self.world.coats.iter().rev() {
            let mut index = None;
            under_brush(&coat.points, coat.radius_m, coat.softness, tile, |cell, share| {
                let index = *index.get_or_insert_with(|| mixture.index_of(&coat.material));
                let frayed =
                    (share + 0.8 * site.speckle[cell] * share * (1.0 - share)).clamp(0.0, 1.0);
                let taken = mixture.left[cell] * coat.strength * frayed;
                mixture.weights[index].resize(mixture.left.len(), 0.0);
                mixture.weights[index][cell] += taken;
                mixture.left[cell] -= taken;
            });
        }
    }

    fn lay_snow(&self, mixture: &mut Mixture, site: &SiteFactors) {
        let habitat = &self.habitat;
        let (line_m, belt_m) = (habitat.snow_line_m(self.world.season), habitat.belt_m());

        let shade =
            if self.world.origin.is_some_and(|[_, latitude]| latitude < 0.0) { -1.0 } else { 1.0 };
        if site.heights_m.iter().all(|&height_m| height_m < line_m - 0.4 * belt_m) {
            return;
        }
        mixture.lay("snow", site, |spot| {
            // It lingers in gullies and shade, slides off cliffs, and hardly falls on deserts.
            let shelter = 0.1 * (shade * spot.facet.rise()[1]).clamp(-1.0, 1.0) - 0.16 * spot.crest
                + 0.02 * spot.blotch
                + 0.014 * spot.speckle;
            let drought = 0.3 * smoothstep(0.35, 0.05, spot.moisture * (1.0 - 0.35 * spot.green));
            let depth = (spot.height_m - line_m) / belt_m + shelter.min(0.3) - drought;
            let holds = smoothstep(1.25, 0.8, spot.slope + 0.07 * spot.speckle + 0.25 * spot.crest);
            smoothstep(-0.03, 0.05, depth)
                * holds
                * f32::from(spot.water_m.is_nan())
                * smoothstep(0.5, 2.5, spot.height_m)
        });
    }

    fn lay_shores(&self, mixture: &mut Mixture, site: &SiteFactors) {
        const STRAND_M: f32 = 1.6;

        if site.facets.iter().any(|facet| facet.bed() > 0.0) {
            mixture.lay("gravel", site, |spot| spot.facet.bed());
        }
        if site.water_m.iter().any(|&level_m| level_m > 0.0) {
            mixture.lay("mud", site, |spot| f32::from(spot.water_m > 0.0));
        }
        if site.heights_m.iter().any(|&height_m| height_m < 2.0 * STRAND_M) {
            // A river's green zone ends at the shore, or its mud would lie as a blot on a sandy bed.
            let marshy = |spot: Spot| {
                spot.moisture
                    * (1.0 - (2.0 * spot.green).min(1.0) * smoothstep(0.2, -0.5, spot.height_m))
            };
            mixture.lay("mud", site, |spot| {
                smoothstep(0.3, 0.0, spot.height_m) * smoothstep(0.75, 0.95, marshy(spot))
            });
            mixture.lay("sand", site, |spot| {
                let strand_m = STRAND_M
                    * (1.0 + 0.2 * spot.speckle.clamp(-3.0, 3.0))
                    * lerp(1.0, 0.01, smoothstep(0.6, 0.9, marshy(spot)));
                smoothstep(strand_m, 0.5 * strand_m, spot.height_m)
                    * smoothstep(0.7, 0.4, spot.slope)
            });
        }
    }
}
