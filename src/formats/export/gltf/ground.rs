//! One patch of a scene's terrain and water, at each level of detail.

use super::glb::Geometry;
use super::rtin::Network;
use crate::formats::export::block::normal;
use crate::grid::plane::Bounds;
use crate::grid::{Raster, Window};
use crate::layers::Landscape;
use crate::support::jpeg;
use crate::view::map::albedo;

/// A patch at one level of detail. Positions count from its north-west corner, at sea level.
pub(super) struct Ground {
    pub terrain: Geometry,
    pub texture: Vec<u8>,
    pub water: Geometry,
    /// The samples of the patch, and the heights of the simplified terrain at them, if it has one.
    simplified: Option<(Window, Raster)>,
}

impl Ground {
    /// The height of the simplified terrain at a place in the world.
    pub(super) fn height_at(&self, [east, south]: [f64; 2]) -> Option<f32> {
        let (window, heights_m) = self.simplified.as_ref()?;
        Some(heights_m.bilinear(
            (east - window.x(0)) / window.spacing(),
            (south - window.y(0)) / window.spacing(),
        ))
    }
}

/// The patch within each of `tolerances_m`, the finest first; each level's texture is half the one before.
pub(super) fn levels(
    landscape: &Landscape,
    window: &Window,
    tolerances_m: &[f32],
    has_terrain: bool,
) -> Vec<Ground> {
    // The halo gives normals, shores and texture filtering what they need to agree with the next patch.
    let wider = window.grown(1);
    let surface = landscape.surface(&wider);
    let mut colours = has_terrain
        .then(|| albedo(landscape, &wider, &surface, true).map(|&[r, g, b, _]| [r, g, b]));
    let heights = surface.heights_m.crop([1, 1], window.size());
    let water = into_the_banks(&surface.water_m);

    // Roads, houses and shallow streams would sink under a simplified surface, so the finest level keeps their ground.
    let shallow_m = tolerances_m[0];
    let is_shallow = |cell: &[usize; 2]| {
        (0.0..shallow_m).contains(&(surface.water_m[cell.map(|index| index + 1)] - heights[*cell]))
    };
    let cells = (0..window.size()[1])
        .flat_map(|row| (0..window.size()[0]).map(move |column| [column, row]));
    let kept = cells
        .filter(is_shallow)
        .chain(under_roads(landscape, window))
        .chain(under_buildings(landscape, window));
    let land_network = has_terrain
        .then(|| Network::new(&heights, kept.map(|cell| (cell, tolerances_m[0].next_up()))));
    let water_network =
        water.cells().iter().any(|level| !level.is_nan()).then(|| Network::new(&water, []));

    let spacing_m = window.spacing();
    let positions = |samples: &[[usize; 2]], field: &Raster| {
        samples
            .iter()
            .map(|&[column, row]| {
                [
                    (column as f64 * spacing_m) as f32,
                    field[[column, row]],
                    (row as f64 * spacing_m) as f32,
                ]
            })
            .collect()
    };
    let level = |&tolerance_m: &f32| {
        let land = land_network.as_ref().map(|network| network.triangles(&heights, tolerance_m));
        let is_finest = tolerance_m == tolerances_m[0];
        let simplified =
            land.as_ref().filter(|_| is_finest).map(|land| (*window, land.heights(&heights)));
        let land = land.unwrap_or_default();
        let terrain = Geometry {
            positions: positions(&land.samples, &heights),
            normals: land
                .samples
                .iter()
                .map(|cell| normal(&surface.heights_m, cell.map(|index| index + 1), spacing_m))
                .collect(),
            uvs: land
                .samples
                .iter()
                .map(|cell| {
                    [0, 1].map(|axis| (cell[axis] as f32 + 1.5) / wider.size()[axis] as f32)
                })
                .collect(),
            indices: land.indices,
            ..Geometry::default()
        };
        let wet = water_network
            .as_ref()
            .map(|network| network.triangles(&water, tolerance_m))
            .unwrap_or_default();
        let normals = vec![[0.0, 1.0, 0.0]; wet.samples.len()];
        let water = Geometry {
            positions: positions(&wet.samples, &water),
            normals,
            indices: wet.indices,
            ..Geometry::default()
        };
        let texture = colours
            .as_ref()
            .map(|colours| jpeg::encode(colours.size(), colours.cells()))
            .unwrap_or_default();
        if tolerances_m.len() > 1 {
            colours = colours.as_ref().map(halved);
        }
        Ground { terrain, texture, water, simplified }
    };
    tolerances_m.iter().map(level).collect()
}

/// The water without its halo, carried one sample under the dry ground so that no gap shows at the shore.
fn into_the_banks(water_m: &Raster) -> Raster {
    Raster::from_fn(water_m.size().map(|side| side - 2), |column, row| {
        match water_m[[column + 1, row + 1]] {
            dry if dry.is_nan() => (0..3)
                .flat_map(|dy| &water_m.row(row + dy)[column..column + 3])
                .fold(dry, |level, &near| level.min(near)),
            wet => wet,
        }
    })
}

/// The samples under the middle and the edges of every road.
fn under_roads(landscape: &Landscape, window: &Window) -> Vec<[usize; 2]> {
    let ([low, _], spacing) = (window.bounds(), window.spacing());
    let mut cells = Vec::new();
    for road in landscape.built().roads.iter().filter(|road| !road.bridge) {
        for ends in road.points.windows(2) {
            let [from, to] = [ends[0], ends[1]].map(|point| {
                (glam::DVec2::new(point[0], point[1]) - glam::DVec2::from(low)) / spacing
            });
            let aside =
                (to - from).normalize_or_zero().perp() * f64::from(road.width_m) / 2.0 / spacing;
            let steps = (from.distance(to) / 2.0).ceil().max(1.0);
            let along = (0..steps as usize).map(|step| from.lerp(to, step as f64 / steps));
            let places =
                along.flat_map(|middle| [middle - aside, middle + aside]).map(|place| place + 0.5);
            let inside = places.filter(|place| {
                (0..2).all(|axis| (0.0..window.size()[axis] as f64).contains(&place[axis]))
            });
            cells.extend(inside.map(|place| [place.x as usize, place.y as usize]));
        }
    }
    cells
}

/// The samples under and just round every building.
fn under_buildings<'a>(
    landscape: &'a Landscape,
    window: &'a Window,
) -> impl Iterator<Item = [usize; 2]> + 'a {
    let buildings = landscape.built().buildings.iter();
    buildings
        .flat_map(|building| Bounds::of(&building.footprint).grown(window.spacing()).cells(window))
}

fn halved(colours: &Raster<[u8; 3]>) -> Raster<[u8; 3]> {
    let size = colours.size().map(|side| side.div_ceil(2));
    let source = |axis: usize, index: usize| {
        (index as f64 + 0.5) * colours.size()[axis] as f64 / size[axis] as f64 - 0.5
    };
    Raster::from_fn(size, |column, row| colours.blend(source(0, column), source(1, row)))
}
