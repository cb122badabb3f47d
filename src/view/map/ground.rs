//! The colour of the bare ground.

use glam::Vec3A;

use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, smoothstep, split};
use crate::grid::sheet::beyond;
use crate::grid::{Key, Raster, Window};
use crate::layers::splat::colour;
use crate::layers::{Field, Landscape, Surface};

/// The thickness of a bed of rock, and of the thin layers within it.
const STRATA_M: [f32; 2] = [17.0, 4.3];
/// How a drier, more weathered patch differs from the usual colour, channel by channel.
const WEATHERING: Vec3A = Vec3A::new(0.028, 0.017, 0.011);

pub(super) fn colours(landscape: &Landscape, tile: &Window, surface: &Surface) -> Raster<Vec3A> {
    let world = landscape.world();
    let mixture = landscape.mixture(tile, surface, None);
    let has_looks = mixture.colours.is_some();
    let unlaid = || vec![Vec3A::ZERO; surface.heights_m.cells().len()];
    let mut colours = Raster::from_cells(tile.size(), mixture.colours.unwrap_or_else(unlaid));
    let (mut rockiness, mut snow) = (vec![0.0; colours.cells().len()], &[][..]);
    for (material, weights) in mixture.materials.iter().zip(&mixture.weights) {
        let own = colour(material.colour(world.season));
        colours.cells_mut().iter_mut().zip(weights).for_each(|(sum, weight)| *sum += own * *weight);
        if material.rocky {
            rockiness.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight);
        } else if material.name == "snow" {
            snow = weights;
        }
    }

    let key = Key::new(world.seed).named("colour");
    let patches = Grain::new(key.named("patches"), 420.0, 4, 0.7).over(tile);
    let grit = Grain::new(key.named("grit"), 17.0, 7, 0.92).over(tile);
    // A look has washes of its own.
    let washes = (!has_looks).then(|| landscape.field(Field::Flow, tile));
    let mottling = lerp(0.065, 0.024, smoothstep(0.5, 6.0, tile.spacing() as f32));
    let strata =
        STRATA_M.map(|thickness_m| smoothstep(0.8, 2.0, thickness_m / tile.spacing() as f32));
    for (cell, colour) in colours.cells_mut().iter_mut().enumerate() {
        let (patch, rockiness) = (patches.cells()[cell], rockiness[cell]);
        let mut change = WEATHERING * patch
            + lerp(mottling, 0.06, rockiness) * grit.cells()[cell] * Vec3A::new(1.15, 0.95, 0.9);
        if let Some(washes) = &washes {
            // Running water sorts the ground into pale washes on dry land, and feeds darker growth on green.
            let barren = smoothstep(-8.0, 14.0, colour.x - colour.y);
            change += smoothstep(0.06, 0.4, washes.cells()[cell])
                * Vec3A::new(-0.07, -0.03, -0.05).lerp(Vec3A::new(0.07, 0.09, 0.13), barren);
        }
        if rockiness > 0.05 {
            let dipping_m = surface.heights_m.cells()[cell] + 7.0 * patch;
            change += rockiness
                * (0..2)
                    .map(|order| strata[order] * stratum(dipping_m / STRATA_M[order], key))
                    .sum::<f32>()
                * Vec3A::new(0.09, 0.1, 0.11);
        }
        *colour *= 1.0 + change * (1.0 - 0.8 * snow.get(cell).unwrap_or(&0.0));
    }
    drape_aerial(landscape, tile, snow, &mut colours);
    colours
}

/// The shade of the rock at a height counted in beds, from -0.5 to 0.5.
fn stratum(beds: f32, key: Key) -> f32 {
    let (bed, past) = split(beds.into());
    let [below, above] = [bed, bed + 1].map(|bed| key.with(bed as u64).unit() as f32);
    lerp(below, above, smoothstep(0.0, 1.0, past)) - 0.5
}

fn drape_aerial(landscape: &Landscape, tile: &Window, snow: &[f32], colours: &mut Raster<Vec3A>) {
    let world = landscape.world();
    let Some(survey) = world.survey.as_ref().filter(|survey| survey.aerial.is_some()) else {
        return;
    };
    let beyond = beyond(world.size_m, tile);
    let width = tile.size()[0];
    for (cell, own) in colours.cells_mut().iter_mut().enumerate() {
        if let Some(photographed) =
            survey.aerial_at([tile.x(cell % width), tile.y(cell / width)], world.size_m)
        {
            let hidden = beyond
                .as_ref()
                .map_or(0.0, |beyond| (12.0 * beyond.cells()[cell]).min(1.0))
                .max(*snow.get(cell).unwrap_or(&0.0));
            *own = colour(photographed).lerp(*own, hidden);
        }
    }
}
