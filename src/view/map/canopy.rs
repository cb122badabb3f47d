//! Plants from above: a textured tint from afar, and single crowns with their shadows from near.

use glam::Vec3A;

use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Key, Raster, Window};
use crate::layers::splat::colour;
use crate::layers::{Landscape, Plant, Surface, crown_seedbeds};
use crate::view::lighting::SUN;
use crate::world::{PlantForm, Season, Species};

/// The widest spacing at which single plants are drawn.
pub(super) const CROWNS_SHOW_M: f64 = 4.0;
/// A wood is darker than its leaves, for the shadows among them.
const SELF_SHADOW: f32 = 0.92;
const SHADOW: Vec3A = Vec3A::new(0.56, 0.6, 0.68);
/// Where the top of a plant one metre high throws its shadow, east and south.
const SHADOW_PER_M: f32 = 0.42;
/// Plants further than this outside a tile are not looked for.
const FURTHEST_REACH_M: f64 = 28.0;

/// Bare twigs hide only part of the ground.
fn opacity(species: &Species, season: Season) -> f32 {
    if species.foliage(season).is_some() { 1.0 } else { 0.55 }
}

/// Colours the ground as its plants would from afar; `lit` adds the sunny and shaded sides of clumps.
pub(super) fn tint(
    landscape: &Landscape,
    tile: &Window,
    surface: &Surface,
    lit: bool,
    colours: &mut Raster<Vec3A>,
) {
    let world = landscape.world();
    if world.survey.as_ref().is_some_and(|survey| survey.aerial.is_some()) {
        return;
    }
    // The colour, the opacity and the number of the crowns over each sample, summed.
    let mut crowns = vec![(Vec3A::ZERO, 0.0, 0.0); colours.cells().len()];
    for (index, chances) in landscape.chances(tile) {
        let species = &landscape.species()[index];
        if species.form == PlantForm::Boulder {
            continue;
        }
        let leaves = colour(species.crown_colour(world.season));
        let opacity = opacity(species, world.season);
        let size = crown_seedbeds(species);
        for (sum, chance) in crowns.iter_mut().zip(chances.cells()) {
            let count = chance * size;
            *sum = (sum.0 + leaves * count, sum.1 + opacity * count, sum.2 + count);
        }
    }
    for (crown, shift) in
        crowns.iter_mut().zip(landscape.foliage_shifts(tile).iter().flat_map(Raster::cells))
    {
        crown.0 += crown.2 * *shift;
    }
    let clumps =
        Grain::new(Key::new(world.seed).named("clumps"), 30.0, 4, 1.2).over(&tile.grown(1));
    // Where clumps are too small to show, cover blends evenly.
    let distinct = smoothstep(22.0, 5.0, tile.spacing() as f32);
    let width = tile.size()[0];
    for (cell, (ground, (leaves, opacity, count))) in
        colours.cells_mut().iter_mut().zip(crowns).enumerate()
    {
        if count < 1e-3 || !surface.water_m.cells()[cell].is_nan() {
            continue;
        }
        let (column, row) = (cell % width + 1, cell / width + 1);
        let (clump, sunward) = (clumps[[column, row]], clumps[[column - 1, row - 1]]);
        let cover = 1.0 - 1.0 / (1.0 + count * (1.0 + 0.9 * count));
        let covers = |clump: f32| {
            lerp(
                cover,
                smoothstep(-0.14, 0.14, cover - 0.5 + 0.56 * clump / (0.9 + clump * clump).sqrt()),
                0.75 * distinct,
            )
        };
        let (here, open) = (covers(clump), 1.0 - surface.facets.cells()[cell].bed());
        let relief = f32::from(lit) * distinct;
        let shaded = *ground * Vec3A::ONE.lerp(SHADOW, 0.6 * relief * covers(sunward) * open);
        let crown = leaves / count
            * SELF_SHADOW
            * (1.0 + 0.055 * clump + 0.085 * relief * (clump - sunward));
        *ground = shaded.lerp(crown, here * open * opacity / count);
    }
}

pub(super) fn draw_crowns(landscape: &Landscape, tile: &Window, colours: &mut Raster<Vec3A>) {
    let [low, high] = tile.bounds();
    let mut plants = landscape
        .plants_in(low.map(|at| at - FURTHEST_REACH_M), high.map(|at| at + FURTHEST_REACH_M));
    plants.sort_unstable_by(|a, b| a.height_m.total_cmp(&b.height_m).then(a.x_m.total_cmp(&b.x_m)));
    let season = landscape.world().season;
    let radius_m = |plant: &Plant| {
        0.5 * plant.height_m * landscape.species()[usize::from(plant.species)].crown_ratio
    };

    let mut shade = vec![0.0_f32; colours.cells().len()];
    for plant in &plants {
        let (species, radius_m) =
            (&landscape.species()[usize::from(plant.species)], radius_m(plant));
        let tapers = species.form == PlantForm::Conifer;
        for (share, size) in [(0.35, 0.95), (0.7, if tapers { 0.55 } else { 0.85 })] {
            let thrown_m = f64::from(SHADOW_PER_M * share * plant.height_m);
            disc(
                tile,
                [plant.x_m + thrown_m, plant.y_m + thrown_m],
                size * radius_m,
                |_| 1.0,
                |cell, _, cover| {
                    shade[cell] = shade[cell].max(cover * opacity(species, season));
                },
            );
        }
    }
    colours
        .cells_mut()
        .iter_mut()
        .zip(shade)
        .for_each(|(colour, shade)| *colour *= Vec3A::ONE.lerp(SHADOW, shade));

    for plant in &plants {
        let species = &landscape.species()[usize::from(plant.species)];
        let own = plant.turn_radians / std::f32::consts::TAU - 0.5;
        let maturity = (plant.height_m / species.height_m[1]).min(1.0);
        let leaves = (colour(species.crown_colour(season)) + landscape.plant_shift(plant))
            * (Vec3A::new(0.2, 0.1, 0.05) * own + lerp(0.8, 1.0, maturity));
        let (sin, cos) = libm::sincosf(plant.turn_radians);
        // Five lobes, turned with the plant, from the fifth power of a direction.
        let lobes = |[east, south]: [f32; 2]| {
            let way = (east * cos + south * sin) / (east * east + south * south).sqrt().max(1e-4);
            way * (5.0 + way * way * (16.0 * way * way - 20.0))
        };
        disc(
            tile,
            [plant.x_m, plant.y_m],
            radius_m(plant),
            |offset| 0.93 + 0.07 * lobes(offset),
            |cell, offset @ [east, south], cover| {
                let out = (east * east + south * south).min(1.0);
                let up = if species.form == PlantForm::Conifer {
                    0.75 * out.sqrt() + 0.05
                } else {
                    (1.1 - out).sqrt()
                };
                let sunlit = Vec3A::new(east, south, up).normalize().dot(SUN).max(-0.1);
                let tuft = Key::new(plant.x_m.to_bits())
                    .at((6.0 * east + 9.0) as i64, (6.0 * south + 9.0) as i64);
                let crown = leaves
                    * (0.64
                        + 0.5 * sunlit
                        + 0.07 * out * lobes(offset)
                        + 0.2 * (tuft.unit() as f32 - 0.5));
                colours.cells_mut()[cell] =
                    colours.cells()[cell].lerp(crown, cover * opacity(species, season));
            },
        );
    }
}

/// Calls `visit(cell, offset in radii, cover)` for the samples of a disc whose edge is scaled by `edge(offset)`.
#[inline(always)]
fn disc(
    tile: &Window,
    centre: [f64; 2],
    radius_m: f32,
    edge: impl Fn([f32; 2]) -> f32,
    mut visit: impl FnMut(usize, [f32; 2], f32),
) {
    let spacing_m = tile.spacing() as f32;
    // A crown smaller than a sample is spread over one, more faintly.
    let drawn_m = radius_m.max(0.5 * spacing_m);
    let faintness = (radius_m / drawn_m).powi(2);
    let reach_m = f64::from(drawn_m + 0.5 * spacing_m);
    let [columns, rows] = [0, 1]
        .map(|axis| tile.indices_between(axis, centre[axis] - reach_m, centre[axis] + reach_m));
    for row in rows {
        for column in columns.clone() {
            let offset = [tile.x(column) - centre[0], tile.y(row) - centre[1]]
                .map(|offset_m| offset_m as f32 / drawn_m);
            let within_m =
                (edge(offset) - (offset[0] * offset[0] + offset[1] * offset[1]).sqrt()) * drawn_m;
            let cover = (within_m / spacing_m + 0.5).min(1.0);
            if cover > 0.0 {
                visit(row * tile.size()[0] + column, offset, cover * faintness);
            }
        }
    }
}
