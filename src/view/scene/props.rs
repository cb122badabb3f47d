//! What stands on the ground in one tile: plants, buildings, bridges and roads.

use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::camera::{Bounds, Camera};
use super::gpu::PropBuffers;
use super::ground::HeightSource;
use super::tile::Tile;
use crate::layers::Built;
use crate::view::models::{self, Detail, Mesh};
use crate::world::{PlantForm, Species};

/// Props are made, culled and dropped in tiles of this level: 512 m.
pub(super) const PROP_LEVEL: u8 = 5;
/// Near the eye, tiles of this level, 128 m, hold the buildings in full detail and nothing else.
pub(super) const STREET_LEVEL: u8 = 3;

/// One plant, as the shader reads it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PlantInstance {
    /// From the tile's north-west corner at sea level.
    pub foot: [f32; 3],
    pub height_m: f32,
    /// See [`plant_reach`].
    pub reach: f32,
    pub species: u16,
    /// In 65,536ths of a circle.
    pub turn: u16,
    /// What the look adds to its sRGB colour, in 127ths; then 127 for a stone, which has no bark to spare.
    pub shift: [i8; 4],
}

/// The radius of a ball round the middle of a plant that holds it, as a share of its height.
pub(super) fn plant_reach(species: &Species) -> f32 {
    (0.6 * species.crown_ratio).max(0.56)
}

/// A mesh placed from the north-west corner of its props' tile.
pub(super) struct Structure {
    pub mesh: Mesh,
    pub role: Role,
    /// The least and the greatest coordinates.
    pub corners: [Vec3; 2],
}

/// When a structure is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Solid,
    /// Plain buildings, which stand in until this tile has its own props.
    Masses(Tile),
    /// Only from near; farther off, the ground's colour shows the road.
    Road,
}

/// The props of one tile.
pub(super) struct Props {
    pub tile: Tile,
    /// Tallest first, so that culling the small ones leaves a prefix.
    pub plants: Vec<PlantInstance>,
    /// From the lowest foot to the highest top.
    pub plant_range_m: [f32; 2],
    pub structures: Vec<Structure>,
    pub buffers: OnceLock<PropBuffers>,
}

impl Props {
    pub(super) fn generate(ground: &HeightSource, tile: Tile) -> Self {
        let [west, north] = tile.min();
        let species = ground.species();
        let standing = if tile.level == PROP_LEVEL {
            ground.plants_in(tile.min(), tile.size_m())
        } else {
            Vec::new()
        };
        let mut plants: Vec<_> = (standing.iter())
            .map(|plant| {
                (
                    plant,
                    ground.landscape().map_or(plant.species.into(), |land| land.drawn_as(plant)),
                )
            })
            .map(|(plant, drawn_as)| PlantInstance {
                foot: [(plant.x_m - west) as f32, plant.z_m, (plant.y_m - north) as f32],
                height_m: plant.height_m,
                reach: plant_reach(&species[drawn_as]),
                species: drawn_as as u16,
                turn: (plant.turn_radians / std::f32::consts::TAU * 65536.0) as i64 as u16,
                shift: (0.5 * ground.plant_shift(plant))
                    .extend(
                        127.0
                            * f32::from(
                                species[usize::from(plant.species)].form == PlantForm::Boulder,
                            ),
                    )
                    .to_array()
                    .map(|level| level as i8),
            })
            .collect();
        plants.sort_by(|a, b| b.height_m.total_cmp(&a.height_m));
        let plant_range_m = plants.iter().fold([f32::MAX, f32::MIN], |[low, high], plant| {
            [low.min(plant.foot[1]), high.max(plant.foot[1] + plant.height_m)]
        });
        let structures = ground
            .landscape()
            .map_or_else(Vec::new, |landscape| structures(landscape.built(), tile));
        Self { tile, plants, plant_range_m, structures, buffers: OnceLock::new() }
    }

    /// The tile's north-west corner at sea level, from the eye.
    pub(super) fn corner(&self, camera: &Camera) -> Vec3 {
        camera.relative(self.tile.min(), 0.0)
    }

    pub(super) fn bounds_of(&self, structure: &Structure, camera: &Camera) -> Bounds {
        let [min, max] = structure
            .corners
            .map(|corner| self.corner(camera) + corner.with_y(corner.y * camera.vertical_scale));
        Bounds { min, max }
    }

    /// The memory that they take, counting their copy on the GPU.
    pub(super) fn bytes(&self) -> usize {
        let mesh_bytes = |mesh: &Mesh| {
            size_of_val(&mesh.positions[..])
                + size_of_val(&mesh.normals[..])
                + size_of_val(&mesh.colours[..])
                + size_of_val(&mesh.indices[..])
        };
        let built: usize =
            self.structures.iter().map(|structure| mesh_bytes(&structure.mesh)).sum();
        size_of::<Self>() + 2 * (size_of_val(&self.plants[..]) + built)
    }
}

impl Structure {
    fn new(mesh: Mesh, role: Role) -> Option<Self> {
        let corners = mesh.corners();
        (!mesh.indices.is_empty()).then_some(Self { mesh, role, corners })
    }
}

fn structures(built: &Built, tile: Tile) -> Vec<Structure> {
    let origin = [tile.min()[0], tile.min()[1], 0.0];
    if tile.level == STREET_LEVEL {
        let meshes = models::built_in(built, tile.min(), tile.max(), origin, Detail::Near);
        return Structure::new(meshes.buildings, Role::Solid).into_iter().collect();
    }
    let mut parts = vec![tile];
    for _ in STREET_LEVEL..tile.level {
        parts = parts.into_iter().flat_map(Tile::children).collect();
    }
    let of_part = |part: Tile| {
        let meshes = models::built_in(built, part.min(), part.max(), origin, Detail::Far);
        [
            (meshes.buildings, Role::Masses(part)),
            (meshes.bridges, Role::Solid),
            (meshes.roads, Role::Road),
        ]
    };
    parts
        .into_iter()
        .flat_map(of_part)
        .filter_map(|(mesh, role)| Structure::new(mesh, role))
        .collect()
}
