//! What stands on a scene's ground: roads, bridges, buildings and plants.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde_json::json;

use super::glb::{Geometry, Glb, Instances};
use crate::formats::export::placements::squares;
use crate::grid::Key;
use crate::layers::{Landscape, Plant};
use crate::view::models::{Detail, Mesh, built_in, plants};
use crate::world::Point;
use crate::{Progress, Result};

/// Keeps a road's surface clear of the ground that it lies on.
const ROAD_LIFT_M: f64 = 0.08;
/// Plants are grouped in squares of this side, which an engine can cull.
const GROUP_M: f64 = 2048.0;
const SQUARES_AT_ONCE: usize = 32;

/// Adds things to one file.
pub(super) struct Things<'a> {
    pub landscape: &'a Landscape,
    pub glb: &'a mut Glb,
    /// The material that shows vertex colours, once something needs it.
    pub painted: Option<usize>,
}

impl Things<'_> {
    fn mesh(&mut self, name: &str, mesh: Mesh) -> Result<Option<usize>> {
        if mesh.indices.is_empty() {
            return Ok(None);
        }
        let painted = json!({"name": "Painted", "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.9}});
        let material = *self.painted.get_or_insert_with(|| self.glb.material(painted));
        let linear: [u16; 256] = std::array::from_fn(|level| {
            (linear_from_srgb(level as f32 / 255.0) * f32::from(u16::MAX) + 0.5) as u16
        });
        let geometry = Geometry {
            normals: mesh
                .normals
                .iter()
                .map(|&normal| glam::Vec3::from(normal).normalize_or(glam::Vec3::Y).into())
                .collect(),
            colours: mesh
                .colours
                .iter()
                .map(|&[r, g, b, _]| [r, g, b, u8::MAX].map(|level| linear[usize::from(level)]))
                .collect(),
            positions: mesh.positions,
            indices: mesh.indices,
            uvs: Vec::new(),
        };
        self.glb.mesh(name, &geometry, material).map(Some)
    }

    /// Adds what is built from `min` up to `max`, with positions that count from `corner`.
    pub(super) fn add_built(
        &mut self,
        label: &str,
        [min, max]: [Point; 2],
        corner: Point,
        detail: Detail,
    ) -> Result<()> {
        let meshes =
            built_in(self.landscape.built(), min, max, [corner[0], corner[1], 0.0], detail);
        for (group, mesh, lift_m) in [
            ("Buildings", meshes.buildings, 0.0),
            ("Bridges", meshes.bridges, ROAD_LIFT_M),
            ("Roads", meshes.roads, ROAD_LIFT_M),
        ] {
            let name = format!("{group} {label}");
            if let Some(mesh) = self.mesh(&name, mesh)? {
                self.glb.place(group, &name, mesh, [corner[0], lift_m, corner[1]], None)?;
            }
        }
        Ok(())
    }

    pub(super) fn add_plants(&mut self, chosen: &[Plant]) -> Result<()> {
        let mut by_species: BTreeMap<u16, BTreeMap<[i64; 2], Instances>> = BTreeMap::new();
        for plant in chosen {
            let group = [plant.x_m, plant.y_m].map(|metres| (metres / GROUP_M).floor());
            let instances = by_species
                .entry(plant.species)
                .or_default()
                .entry(group.map(|index| index as i64))
                .or_default();
            instances.translations.push([
                (plant.x_m - group[0] * GROUP_M) as f32,
                plant.z_m,
                (plant.y_m - group[1] * GROUP_M) as f32,
            ]);
            // Clockwise from above is a negative turn about Y.
            let (sine, cosine) = libm::sincosf(-plant.turn_radians / 2.0);
            instances.rotations.push([0.0, sine, 0.0, cosine]);
            instances.scales.push([plant.height_m; 3]);
        }
        for (index, groups) in by_species {
            let species = &self.landscape.species()[usize::from(index)];
            let Some(mesh) = self.mesh(
                &species.name,
                plants::plant(species, self.landscape.world().season, Detail::Far),
            )?
            else {
                continue;
            };
            for ([column, row], instances) in groups {
                let corner = [column as f64 * GROUP_M, 0.0, row as f64 * GROUP_M];
                self.glb.place(
                    "Plants",
                    &format!("{} {column},{row}", species.name),
                    mesh,
                    corner,
                    Some(&instances),
                )?;
            }
        }
        Ok(())
    }
}

fn linear_from_srgb(level: f32) -> f32 {
    if level <= 0.04045 { level / 12.92 } else { libm::powf((level + 0.055) / 1.055, 2.4) }
}

/// At most `most` of an area's plants, by a lottery in which taller ones stand a better chance, and how many it has.
pub(super) fn choose_plants(
    landscape: &Landscape,
    [min, max]: [Point; 2],
    most: usize,
    progress: &Progress,
) -> Result<(Vec<Plant>, usize)> {
    let ticket = |plant: Plant| {
        (
            Key::new(plant.x_m.to_bits()).with(plant.y_m.to_bits()).unit()
                / f64::from(plant.height_m),
            plant,
        )
    };
    let (mut chosen, mut total): (Vec<(f64, Plant)>, usize) = (Vec::new(), 0);
    for batch in squares(min, max).chunks(SQUARES_AT_ONCE).filter(|_| most > 0) {
        progress.check()?;
        let before = chosen.len();
        chosen.par_extend(
            batch
                .par_iter()
                .flat_map_iter(|&[min, max]| landscape.plants_in(min, max).into_iter().map(ticket)),
        );
        total += chosen.len() - before;
        if chosen.len() > most {
            chosen.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0));
            chosen.truncate(most);
        }
    }
    Ok((chosen.into_iter().map(|(_, plant)| plant).collect(), total))
}
