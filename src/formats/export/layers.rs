//! The weight layers of an export: the ground materials, without the empty ones and merged down to a number.

use glam::Vec3;

use super::grid::Grid;
use super::{ExportOptions, Target};
use crate::grid::Window;
use crate::layers::Landscape;
use crate::support::colour::oklab;
use crate::view::map::albedo;

/// Samples along the overview that the materials are weighed on.
const OVERVIEW_SAMPLES: usize = 385;
/// A material that has less than this share everywhere does not show.
const MIN_SHARE: f32 = 0.02;
/// The textures that a control map can name without being NaN as a float.
const MAX_TERRAIN3D_LAYERS: usize = 30;

/// One or more materials under the name of the commonest.
#[derive(Clone)]
pub(super) struct Layer {
    pub name: &'static str,
    /// Indices into [`Landscape::ground_materials`].
    pub materials: Vec<usize>,
    /// As the world shows it, in sRGB.
    pub colour: [u8; 3],
    is_rocky: bool,
    /// In samples of the overview.
    area: f32,
    shows: bool,
}

pub(super) fn choose(landscape: &Landscape, options: &ExportOptions, grid: &Grid) -> Vec<Layer> {
    let (world, materials) = (landscape.world(), landscape.ground_materials());
    let layer = |(index, material): (usize, &&'static crate::world::Material)| Layer {
        name: &material.name,
        materials: vec![index],
        colour: material.colour(world.season),
        is_rocky: material.rocky,
        area: 0.0,
        shows: true,
    };
    let mut layers: Vec<Layer> = materials.iter().enumerate().map(layer).collect();
    let drops_empty =
        matches!(options.target, Target::Unreal | Target::Godot) || options.max_layers.is_some();
    if !drops_empty && options.target != Target::Unity {
        return layers;
    }
    // Every few of the export's own samples, so that what shows here shows there.
    let stride = grid.window.size().into_iter().max().unwrap_or(1).div_ceil(OVERVIEW_SAMPLES);
    let size = grid.window.size().map(|side| side.div_ceil(stride));
    weigh(
        &mut layers,
        landscape,
        &Window::new([0.0; 2], stride as f64 * grid.window.spacing(), size),
    );
    while let Some(empty) = layers.iter().position(|layer| drops_empty && !layer.shows) {
        let others = (0..layers.len()).filter(|&other| other != empty);
        let from_empty = |&other: &usize| difference(&layers[empty], &layers[other]).to_bits();
        let Some(nearest) = others.filter(|&other| layers[other].shows).min_by_key(from_empty)
        else {
            break;
        };
        merge(&mut layers, nearest, empty);
    }
    let limit = if options.target == Target::Godot { MAX_TERRAIN3D_LAYERS } else { usize::MAX };
    while layers.len() > options.max_layers.unwrap_or(limit).min(limit) {
        // Ward's criterion: the merge that changes the picture least.
        let cost = |&[a, b]: &[usize; 2]| {
            let (a, b) = (&layers[a], &layers[b]);
            (difference(a, b) * a.area * b.area / (a.area + b.area).max(1.0)).to_bits()
        };
        let pairs = (0..layers.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
        let Some([a, b]) = pairs.min_by_key(cost) else { break };
        let [larger, smaller] = if layers[a].area > layers[b].area { [a, b] } else { [b, a] };
        merge(&mut layers, larger, smaller);
    }
    layers
}

/// Finds each material's area and colour.
fn weigh(layers: &mut [Layer], landscape: &Landscape, overview: &Window) {
    let surface = landscape.surface(overview);
    let colours = albedo(landscape, overview, &surface, false);
    for (layer, shares) in layers.iter_mut().zip(landscape.materials(overview, &surface).weights) {
        let (mut sum, mut total) = (Vec3::ZERO, 0.0);
        for (share, &[red, green, blue, _]) in shares.cells().iter().zip(colours.cells()) {
            // The samples that it has to itself show its colour best.
            let weight = share * share * share;
            (sum, total) =
                (sum + weight * Vec3::from([red, green, blue].map(f32::from)), total + weight);
        }
        if total > 1.0 {
            layer.colour = (sum / total).to_array().map(|level| level.round() as u8);
        }
        layer.area = shares.cells().iter().sum();
        let is_painted = landscape
            .world()
            .coats
            .iter()
            .any(|coat| coat.material.trim().eq_ignore_ascii_case(layer.name));
        layer.shows = is_painted || shares.range()[1] >= MIN_SHARE;
    }
}

fn difference(a: &Layer, b: &Layer) -> f32 {
    /// Stone and soil differ by as much as two plainly different colours do.
    const STONE_AND_SOIL: f32 = 0.02;
    oklab(a.colour).distance_squared(oklab(b.colour))
        + STONE_AND_SOIL * f32::from(a.is_rocky != b.is_rocky)
}

fn merge(layers: &mut Vec<Layer>, into: usize, gone: usize) {
    let Layer { materials, area, .. } = layers[gone].clone();
    layers[into].materials.extend(materials);
    layers[into].area += area;
    layers.remove(gone);
}
