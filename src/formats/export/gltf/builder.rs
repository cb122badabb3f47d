//! Fills one scene: its ground and water, and the roads, bridges, buildings and plants on them.

use std::collections::BTreeMap;
use std::path::Path;

use glam::{Quat, Vec3};
use serde_json::json;

use super::glb::{Geometry, Glb, Instances};
use super::ground::Ground;
use super::plants::tint;
use crate::Result;
use crate::layers::{Landscape, Plant};
use crate::support::colour::linear_from_srgb;
use crate::view::models::{Detail, Mesh, plants, standing_in, ways_in};
use crate::world::{Point, Species};

/// Keeps a road's surface clear of the ground that it lies on.
const ROAD_LIFT_M: f64 = 0.08;
/// Plants are grouped in squares of this side, which an engine can cull.
const GROUP_M: f64 = 2048.0;

pub(super) struct SceneBuilder<'a> {
    landscape: &'a Landscape,
    pub glb: Glb,
    /// Whether positions count from the world's corner, for importers that take meshes and drop their nodes.
    is_baked: bool,
    /// The material that shows vertex colours, and the water's, once something needs them.
    painted: Option<usize>,
    water: Option<usize>,
}

/// A file that holds one model.
pub(in super::super) fn write_model(
    path: &Path,
    landscape: &Landscape,
    name: &str,
    mesh: Mesh,
) -> Result<()> {
    let mut builder = SceneBuilder::new(landscape, Glb::new(path)?, false);
    builder.put_painted("Model", name, geometry(mesh), [0.0; 3])?;
    builder.glb.finish(name, json!({}))
}

fn geometry(mesh: Mesh) -> Geometry {
    let linear: [u16; 256] = std::array::from_fn(|level| {
        (linear_from_srgb(level as f32 / 255.0) * f32::from(u16::MAX) + 0.5) as u16
    });
    Geometry {
        normals: mesh
            .normals
            .iter()
            .map(|&normal| Vec3::from(normal).normalize_or(Vec3::Y).into())
            .collect(),
        colours: (mesh.colours.iter())
            .map(|&[r, g, b, _]| [r, g, b, u8::MAX].map(|level| linear[usize::from(level)]))
            .collect(),
        positions: mesh.positions,
        indices: mesh.indices,
        uvs: Vec::new(),
    }
}

fn label(corner: Point) -> String {
    format!("{:.0},{:.0}", corner[0], corner[1])
}

/// The square that a plant stands in, and its place and turn there.
fn pose(plant: &Plant) -> ([i64; 2], Vec3, Quat) {
    let group = [plant.x_m, plant.y_m].map(|metres| (metres / GROUP_M).floor());
    let foot = Vec3::new(
        (plant.x_m - group[0] * GROUP_M) as f32,
        plant.z_m,
        (plant.y_m - group[1] * GROUP_M) as f32,
    );
    // Clockwise from above is a negative turn about Y.
    let (sine, cosine) = libm::sincosf(-plant.turn_radians / 2.0);
    (group.map(|index| index as i64), foot, Quat::from_xyzw(0.0, sine, 0.0, cosine))
}

fn corner_of([column, row]: [i64; 2]) -> [f64; 3] {
    [column as f64 * GROUP_M, 0.0, row as f64 * GROUP_M]
}

impl<'a> SceneBuilder<'a> {
    pub(super) fn new(landscape: &'a Landscape, glb: Glb, is_baked: bool) -> Self {
        Self { landscape, glb, is_baked, painted: None, water: None }
    }

    fn painted(&mut self) -> usize {
        let painted = json!({"name": "Painted", "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.9}});
        *self.painted.get_or_insert_with(|| self.glb.material(painted))
    }

    fn put(
        &mut self,
        group: &'static str,
        name: &str,
        geometry: &Geometry,
        material: usize,
        at: [f64; 3],
    ) -> Result<()> {
        let baked = self.is_baked.then(|| {
            let moved =
                |point: &[f32; 3]| [0, 1, 2].map(|axis| (f64::from(point[axis]) + at[axis]) as f32);
            Geometry {
                positions: geometry.positions.iter().map(moved).collect(),
                ..geometry.clone()
            }
        });
        let mesh = self.glb.mesh(name, baked.as_ref().unwrap_or(geometry), material)?;
        self.glb.place(group, name, mesh, if self.is_baked { [0.0; 3] } else { at }, None)
    }

    fn put_painted(
        &mut self,
        group: &'static str,
        name: &str,
        geometry: Geometry,
        at: [f64; 3],
    ) -> Result<()> {
        if geometry.indices.is_empty() {
            return Ok(());
        }
        let material = self.painted();
        self.put(group, name, &geometry, material, at)
    }

    pub(super) fn add_ground(&mut self, corner: Point, ground: &Ground) -> Result<()> {
        let (label, at) = (label(corner), [corner[0], 0.0, corner[1]]);
        if !ground.terrain.indices.is_empty() {
            let name = format!("Terrain {label}");
            let surface = json!({"baseColorTexture": {"index": self.glb.texture(&ground.texture)?}, "metallicFactor": 0.0, "roughnessFactor": 1.0});
            let material =
                self.glb.material(json!({"name": name, "pbrMetallicRoughness": surface}));
            self.put("Terrain", &name, &ground.terrain, material, at)?;
        }
        if !ground.water.indices.is_empty() {
            let surface = json!({"baseColorFactor": [0.02, 0.12, 0.19, 0.82], "metallicFactor": 0.0, "roughnessFactor": 0.15});
            let water =
                json!({"name": "Water", "alphaMode": "BLEND", "pbrMetallicRoughness": surface});
            let material = *self.water.get_or_insert_with(|| self.glb.material(water));
            self.put("Water", &format!("Water {label}"), &ground.water, material, at)?;
        }
        Ok(())
    }

    /// Adds what is built from `min` up to `max`, with positions that count from `corner`.
    /// Each kind of building is a mesh of its own, so that an importer can put other models in its place.
    pub(super) fn add_built(
        &mut self,
        [min, max]: [Point; 2],
        corner: Point,
        detail: Detail,
    ) -> Result<()> {
        let (built, origin, label) =
            (self.landscape.built(), [corner[0], corner[1], 0.0], label(corner));
        for (kind, mesh) in standing_in(built, min, max, origin, detail) {
            let name = format!("Buildings {kind} {label}");
            self.put_painted("Buildings", &name, geometry(mesh), [corner[0], 0.0, corner[1]])?;
        }
        for (group, mesh) in ["Bridges", "Roads"].into_iter().zip(ways_in(built, min, max, origin))
        {
            self.put_painted(
                group,
                &format!("{group} {label}"),
                geometry(mesh),
                [corner[0], ROAD_LIFT_M, corner[1]],
            )?;
        }
        Ok(())
    }

    /// Adds plants as plain meshes, which every program shows.
    pub(super) fn merge_plants(&mut self, chosen: &[Plant]) -> Result<()> {
        /// A user's model with more is too large to copy for each plant, and is instanced.
        const MAX_MERGED_TRIANGLES: usize = 200;
        let season = self.landscape.world().season;
        let model = |species: &Species| match &species.model {
            Some(own) => geometry(own.mesh.clone()),
            None => geometry(plants::outline(species, season)),
        };
        let models: Vec<Geometry> = self.landscape.drawn_species().iter().map(model).collect();
        let (chosen, heavy): (Vec<Plant>, Vec<Plant>) = chosen.iter().partition(|plant| {
            models[self.landscape.drawn_as(plant)].indices.len() <= 3 * MAX_MERGED_TRIANGLES
        });
        self.add_plants(&heavy)?;
        let mut groups: BTreeMap<[i64; 2], Geometry> = BTreeMap::new();
        for plant in &chosen {
            let ((group, foot, turn), tint) = (pose(plant), tint(self.landscape, plant));
            let (model, merged) =
                (&models[self.landscape.drawn_as(plant)], groups.entry(group).or_default());
            merged
                .indices
                .extend(model.indices.iter().map(|index| merged.positions.len() as u32 + index));
            merged.positions.extend(
                model
                    .positions
                    .iter()
                    .map(|&at| (foot + turn * Vec3::from(at) * plant.height_m).to_array()),
            );
            merged
                .normals
                .extend(model.normals.iter().map(|&normal| (turn * Vec3::from(normal)).to_array()));
            merged.colours.extend(model.colours.iter().map(|colour| {
                let [red, green, blue] =
                    [0, 1, 2].map(|channel| (f32::from(colour[channel]) * tint[channel]) as u16);
                [red, green, blue, u16::MAX]
            }));
        }
        groups.into_iter().try_for_each(|(group @ [column, row], merged)| {
            self.put_painted("Plants", &format!("Plants {column},{row}"), merged, corner_of(group))
        })
    }

    /// Adds plants as instances.
    pub(super) fn add_plants(&mut self, chosen: &[Plant]) -> Result<()> {
        let mut by_species: BTreeMap<usize, BTreeMap<[i64; 2], Instances>> = BTreeMap::new();
        for plant in chosen {
            let (group, foot, turn) = pose(plant);
            let instances = by_species
                .entry(self.landscape.drawn_as(plant))
                .or_default()
                .entry(group)
                .or_default();
            instances.translations.push(foot.into());
            instances.rotations.push(turn.into());
            instances.scales.push([plant.height_m; 3]);
        }
        for (index, groups) in by_species {
            let species = &self.landscape.drawn_species()[index];
            let model =
                geometry(plants::plant(species, self.landscape.world().season, Detail::Far));
            let material = self.painted();
            let mesh = self.glb.mesh(&species.name, &model, material)?;
            for (group @ [column, row], instances) in groups {
                let name = format!("{} {column},{row}", species.name);
                self.glb.place("Plants", &name, mesh, corner_of(group), Some(&instances))?;
            }
        }
        Ok(())
    }
}
