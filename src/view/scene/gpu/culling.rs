//! Turns a scene into the list of draw calls for one pass.

use std::collections::HashSet;
use std::ops::Range;

use glam::Vec3;

use super::pipelines::DrawMode;
use super::uniforms::DrawUniforms;
use crate::view::scene::block::{Block, CELLS};
use crate::view::scene::cache::{PLANT_CULL_PX, STREET_SCALE_PX, SceneCache};
use crate::view::scene::camera::{Bounds, Camera, Frustum};
use crate::view::scene::props::{PlantInstance, Props, Role, STREET_LEVEL};
use crate::view::scene::terrain::Piece;
use crate::view::scene::tile::Tile;

/// Grass grows on blocks of this level, whose cells are a metre across.
const GRASS_LEVEL: u8 = 1;
/// Mirrors `GRASS_REACH_M` in grass.wgsl.
const GRASS_REACH_M: f32 = 42.0;
/// Mirrors `BLADES_PER_CELL` in grass.wgsl.
const BLADES_PER_CELL: f32 = 72.0;
/// Grass is culled in runs of this many cells.
const GRASS_RUN: usize = 8;
/// Buildings are left out below this many pixels a metre.
const BUILT_CULL_PX: f32 = 0.06;

/// The heights on the screen from which a plant is a picture, a far mesh and a near mesh.
pub(super) fn plant_steps_px(mode: DrawMode) -> [f32; 3] {
    match mode {
        DrawMode::Fine => [PLANT_CULL_PX, 56.0, 130.0],
        DrawMode::Draft => [2.0 * PLANT_CULL_PX, 70.0, 260.0],
        DrawMode::Shadow => [3.0, 70.0, 220.0],
    }
}

/// What the passes of one frame share.
pub(super) struct Lists {
    /// The first is for `instances`; then come one for each piece, and one for each tile of props.
    pub draws: Vec<DrawUniforms>,
    /// Plants drawn as meshes, placed from the point at sea level under the eye.
    pub instances: Vec<PlantInstance>,
    /// The tiles whose buildings are there in full detail.
    detailed: HashSet<Tile>,
}

/// The draw calls of one pass. Each starts with its index in [`Lists::draws`].
#[derive(Default)]
pub(super) struct Calls<'a> {
    pub pieces: Vec<(usize, &'a Piece)>,
    /// With the index of the structure.
    pub structures: Vec<(usize, &'a Props, usize)>,
    /// With the number of plants.
    pub impostors: Vec<(usize, &'a Props, u32)>,
    /// With the cells, and the blades in each.
    pub grass: Vec<(usize, &'a Block, Range<u32>, u32)>,
    /// For each of the flora's meshes, its part of [`Lists::instances`].
    pub plants: Vec<Range<u32>>,
}

impl Lists {
    pub(super) fn new(cache: &SceneCache, camera: &Camera) -> Self {
        let under_eye =
            DrawUniforms { corner: camera.relative(camera.place(), 0.0), ..Default::default() };
        let pieces = cache.terrain.pieces.iter().map(|piece| DrawUniforms {
            morph: piece.morph,
            skirt_m: piece.skirt_m,
            ..of_tile(piece.block.tile, camera)
        });
        let props = cache.props_in_view.iter().map(|props| of_tile(props.tile, camera));
        Self {
            draws: std::iter::once(under_eye).chain(pieces).chain(props).collect(),
            instances: Vec::new(),
            detailed: cache
                .props_in_view
                .iter()
                .map(|props| props.tile)
                .filter(|tile| tile.level == STREET_LEVEL)
                .collect(),
        }
    }

    pub(super) fn cull<'a>(
        &mut self,
        cache: &'a SceneCache,
        camera: &Camera,
        frustum: &Frustum,
        mode: DrawMode,
    ) -> Calls<'a> {
        let pieces = &cache.terrain.pieces;
        let mut calls = Calls {
            pieces: (1..).zip(pieces).filter(|(_, piece)| frustum.touches(&piece.bounds)).collect(),
            ..Default::default()
        };
        let mut by_mesh = vec![Vec::new(); 2 * cache.ground.species().len()];
        for (draw, props) in (1 + pieces.len()..).zip(&cache.props_in_view) {
            for (index, structure) in props.structures.iter().enumerate() {
                let bounds = props.bounds_of(structure, camera);
                let scale_px = frustum.scale_px(bounds.distance_m());
                let shows = match structure.role {
                    Role::Solid => true,
                    Role::Masses(part) => !self.detailed.contains(&part),
                    Role::Road => frustum.perspective && scale_px > STREET_SCALE_PX,
                };
                if shows && scale_px > BUILT_CULL_PX && frustum.touches(&bounds) {
                    calls.structures.push((draw, props, index));
                }
            }
            let pictured = sort_plants(props, camera, frustum, plant_steps_px(mode), &mut by_mesh);
            if pictured > 0 {
                calls.impostors.push((draw, props, pictured as u32));
            }
        }
        for plants in by_mesh {
            let start = self.instances.len() as u32;
            self.instances.extend(plants);
            calls.plants.push(start..self.instances.len() as u32);
        }
        if mode == DrawMode::Fine {
            self.cull_grass(cache, camera, frustum, &mut calls);
        }
        calls
    }

    fn cull_grass<'a>(
        &mut self,
        cache: &'a SceneCache,
        camera: &Camera,
        frustum: &Frustum,
        calls: &mut Calls<'a>,
    ) {
        for tile in Tile::around(camera.place(), GRASS_REACH_M.into(), GRASS_LEVEL) {
            let Some(block) = cache.terrain.current_block(tile).filter(|block| block.grassy) else {
                continue;
            };
            let whole = camera.bounds(tile.min(), tile.max(), block.range_m);
            let cell_m = tile.size_m() as f32 / CELLS as f32;
            for first in (0..CELLS * CELLS).step_by(GRASS_RUN) {
                let min = whole.min
                    + cell_m * Vec3::new((first % CELLS) as f32, 0.0, (first / CELLS) as f32);
                let bounds = Bounds {
                    min,
                    max: (min + cell_m * Vec3::new(GRASS_RUN as f32, 0.0, 1.0)).with_y(whole.max.y),
                }
                .grown(0.5);
                let blades =
                    BLADES_PER_CELL * ((1.0 - bounds.distance_m() / GRASS_REACH_M) / 0.8).min(1.0);
                if blades >= 1.0 && frustum.touches(&bounds) {
                    calls.grass.push((
                        self.draws.len(),
                        block,
                        first as u32..(first + GRASS_RUN) as u32,
                        blades as u32,
                    ));
                }
            }
            self.draws.push(of_tile(tile, camera));
        }
    }
}

fn of_tile(tile: Tile, camera: &Camera) -> DrawUniforms {
    DrawUniforms {
        corner: camera.relative(tile.min(), 0.0),
        size_m: tile.size_m() as f32,
        quadrant: tile.quadrant().map(|half| half as f32),
        morph: 1.0,
        ..Default::default()
    }
}

/// Adds the plants large enough for a mesh to `by_mesh`, and returns how many may need a picture.
fn sort_plants(
    props: &Props,
    camera: &Camera,
    frustum: &Frustum,
    [cull_px, far_px, near_px]: [f32; 3],
    by_mesh: &mut [Vec<PlantInstance>],
) -> usize {
    let Some(tallest) = props.plants.first() else {
        return 0;
    };
    let bounds = camera
        .bounds(props.tile.min(), props.tile.max(), props.plant_range_m)
        .grown(tallest.height_m);
    if !frustum.touches(&bounds) {
        return 0;
    }
    let max_scale_px = frustum.scale_px(bounds.distance_m());
    let taller_than = |size_px: f32| {
        props.plants.partition_point(|plant| plant.height_m * max_scale_px >= size_px)
    };
    let corner = props.corner(camera);
    // How many of its own heights away a plant is still a mesh.
    let mesh_reach = frustum.focal_px / far_px;
    for plant in &props.plants[..taller_than(far_px)] {
        let [east, up, south] = plant.foot;
        let foot = corner + Vec3::new(east, up * camera.vertical_scale, south);
        if frustum.perspective && foot.length_squared() > (plant.height_m * mesh_reach).powi(2) {
            continue;
        }
        let size_px = plant.height_m * frustum.scale_px(foot.length());
        // A plant that the eye is inside of would fill the picture.
        let engulfs = frustum.perspective
            && foot.y + plant.height_m > 0.0
            && foot.with_y(0.0).length() < 1.0 + 0.12 * plant.height_m;
        if size_px >= far_px
            && !engulfs
            && frustum.touches_ball(
                foot + 0.5 * plant.height_m * Vec3::Y,
                1.3 * plant.reach * plant.height_m,
            )
        {
            by_mesh[2 * usize::from(plant.species) + usize::from(size_px < near_px)]
                .push(PlantInstance { foot: [foot.x, up, foot.z], ..*plant });
        }
    }
    taller_than(cull_px)
}
