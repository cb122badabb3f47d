//! The first edition's ground, which an ecotope's named materials cover whatever its look.

use crate::grid::sample::{lerp, smoothstep};
use crate::layers::earth::EcotopeCover;
use crate::layers::ground::{GroundCover, GroundTile, Mixture, Spot};
use crate::programme::Look;
use crate::world::{Ecotope, Materials};

pub(super) struct NamedMaterials;

impl GroundCover for NamedMaterials {
    fn lay(&self, mixture: &mut Mixture, tile: &GroundTile) {
        mixture.share_out(tile.covers, |mixture, cover| lay(mixture, tile, &cover.ecotope));
    }

    fn adds(&self, _: &str, _: &Materials) -> bool {
        false
    }

    fn look_of(&self, _: &EcotopeCover) -> Option<&Look> {
        None
    }
}

fn lay(mixture: &mut Mixture, tile: &GroundTile, ecotope: &Ecotope) {
    let (materials, habitat, site) = (&ecotope.materials, tile.habitat, tile.factors);
    // Dry ground has no turf to hold it, so its rock shows on gentler slopes.
    let bare_slope = lerp(0.5, 0.98, smoothstep(0.05, 0.5, ecotope.moisture));
    let [low_m, high_m] = ecotope.elevation_m;
    let (line_m, belt_m) = match materials.high.as_deref() {
        _ if tile.is_surveyed => (habitat.tree_line_m, habitat.belt_m()),
        Some("snow") => (lerp(low_m, high_m, 0.72), high_m - low_m),
        _ => (lerp(low_m, high_m, 0.52), high_m - low_m),
    };
    let altitude = |spot: Spot| {
        (spot.height_m - line_m) / belt_m.max(1.0)
            + 0.08 * spot.crest
            + 0.025 * spot.blotch
            + 0.018 * spot.speckle
    };
    let alpine = f32::from(materials.high.is_some());
    mixture.lay(&materials.steep, site, |spot| {
        let slope = spot.slope.max(lerp(spot.slope, spot.ruggedness, 0.8));
        let exposure = slope + 0.06 * spot.speckle + 0.03 * spot.blotch + 0.26 * spot.crest
            - 0.25 * spot.canopy;
        smoothstep(
            -0.14,
            0.14,
            exposure - bare_slope + 0.25 * alpine * smoothstep(-0.2, 0.1, altitude(spot)),
        )
    });
    if let Some(high) = &materials.high {
        mixture.lay(high, site, |spot| smoothstep(-0.07, 0.09, altitude(spot)));
    }
    mixture.lay("litter", site, |spot| {
        0.85 * smoothstep(0.25, 0.95, spot.canopy + 0.06 * spot.speckle)
    });
    let damp = |spot: Spot| spot.moisture + 0.03 * spot.blotch + 0.022 * spot.speckle;
    if materials.flat == "grass" {
        mixture.lay("meadow", site, |spot| smoothstep(0.55, 0.88, damp(spot)));
        mixture.lay("grass", site, |spot| smoothstep(0.22, 0.56, damp(spot)));
        mixture.lay("steppe", site, |_| 1.0);
    } else {
        // Turf creeps over other ground wherever it is damper than the ecotope itself.
        let turf = mixture.materials[mixture.index_of(&materials.flat)].fertility.unwrap_or(0.0);
        let spare =
            |spot: Spot| (damp(spot) - ecotope.moisture) * smoothstep(0.5, 3.0, spot.height_m);
        mixture.lay("meadow", site, |spot| smoothstep(0.3, 0.72, spare(spot)));
        mixture
            .lay("steppe", site, |spot| lerp(0.55, 0.9, turf) * smoothstep(0.03, 0.3, spare(spot)));
        // Wind leaves stones on the rises and slopes of dry plains, and gathers sand in the dips.
        let sorting = |spot: Spot| {
            0.5 * spot.blotch + 0.2 * spot.speckle + 5.0 * spot.crest + 4.0 * spot.ruggedness - 0.2
        };
        let sorted = f32::from(materials.flat == "desert");
        mixture.lay("mud", site, |spot| 0.13 * sorted * smoothstep(-0.1, 1.4, sorting(spot)));
        mixture.lay("sand", site, |spot| 0.42 * sorted * smoothstep(0.0, -1.2, sorting(spot)));
        mixture.lay(&materials.flat, site, |_| 1.0);
    }
}
