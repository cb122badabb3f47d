//! Plants, modelled by code from their species. Every model is one unit high, with its foot at the origin.

mod forms;

use glam::Vec3;

pub(crate) use super::Detail;
use super::Mesh;
use crate::world::{PlantForm, Season, Species};

/// A tapering piece of trunk, branch or stem.
pub(crate) struct Limb {
    pub ends: [Vec3; 2],
    pub radii: [f32; 2],
    pub sides: usize,
    pub colour: [u8; 3],
}

/// What grows on a [`Spray`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Growth {
    Leaves,
    Needles,
    Twigs,
    Blades,
}

/// A flat piece of the crown. The renderer cuts its outline from a texture.
pub(crate) struct Spray {
    pub centre: Vec3,
    /// From the centre to the tip.
    pub along: Vec3,
    /// From the centre to one side.
    pub across: Vec3,
    /// Out of the crown, so that it is lit as one body.
    pub outward: Vec3,
    pub growth: Growth,
    pub colour: [u8; 3],
}

/// A plant, before it is turned into triangles.
#[derive(Default)]
pub(crate) struct Shape {
    pub limbs: Vec<Limb>,
    pub sprays: Vec<Spray>,
}

impl Shape {
    pub(crate) fn of(species: &Species, season: Season, detail: Detail) -> Self {
        forms::grow(species, season, detail)
    }

    /// The trunk and branches.
    pub(crate) fn wood(&self) -> Mesh {
        let mut mesh = Mesh::default();
        for limb in &self.limbs {
            let axis = (limb.ends[1] - limb.ends[0]).normalize_or(Vec3::Y);
            let side = axis.any_orthonormal_vector();
            let first = mesh.positions.len() as u32;
            let count = limb.sides as u32;
            for index in 0..count {
                let angle = std::f32::consts::TAU * index as f32 / count as f32;
                let normal = side * libm::cosf(angle) + axis.cross(side) * libm::sinf(angle);
                for end in 0..2 {
                    push_vertex(
                        &mut mesh,
                        limb.ends[end] + normal * limb.radii[end],
                        normal,
                        limb.colour,
                    );
                }
                let (this, next) = (first + 2 * index, first + 2 * ((index + 1) % count));
                mesh.indices.extend([this, next, next + 1, this, next + 1, this + 1]);
            }
        }
        mesh
    }
}

/// A closed mesh that needs no texture, for export.
pub(crate) fn plant(species: &Species, season: Season, detail: Detail) -> Mesh {
    if let Some(model) = &species.model {
        return model.mesh.clone();
    }
    let shape = Shape::of(species, season, detail);
    let mut mesh = shape.wood();
    for spray in &shape.sprays {
        let (width, thickness) = match spray.growth {
            Growth::Leaves => (1.0, 0.6),
            Growth::Needles => (0.9, 0.3),
            Growth::Blades => (0.3, 0.1),
            Growth::Twigs => (0.06, 0.06),
        };
        let across = spray.across * width;
        let through = spray.along.cross(spray.across).normalize_or(Vec3::Y)
            * spray.across.length()
            * thickness;
        let first = mesh.positions.len() as u32;
        for tip in [spray.along, across, -spray.along, -across, through, -through] {
            let normal = (tip.normalize_or(Vec3::Y) + 1.5 * spray.outward).normalize_or(Vec3::Y);
            push_vertex(&mut mesh, spray.centre + tip, normal, spray.colour);
        }
        for side in 0..4 {
            let next = (side + 1) % 4;
            mesh.indices.extend([side, next, 4, next, side, 5].map(|corner| first + corner));
        }
    }
    mesh
}

/// A couple of dozen triangles with the outline of the plant, for the far distance.
pub(crate) fn outline(species: &Species, season: Season) -> Mesh {
    const SIDES: u32 = 5;
    let shape = Shape::of(species, season, Detail::Far);
    let Some(foot) = shape.sprays.iter().map(|spray| spray.centre.y - 0.08).reduce(f32::min) else {
        return shape.wood();
    };
    let foot = foot.max(0.0);
    let trunk = Limb {
        ends: [-0.05 * Vec3::Y, (foot + 0.2) * Vec3::Y],
        radii: [0.03, 0.0],
        sides: 3,
        colour: species.bark(),
    };
    let mut mesh = Shape { limbs: vec![trunk], sprays: Vec::new() }.wood();
    // Each ring's height up the crown, and its share of the crown's radius.
    let rings = match species.form {
        PlantForm::Conifer => [[0.08, 1.0], [0.5, 0.55]],
        _ => [[0.28, 0.95], [0.75, 0.85]],
    };
    let (first, radius) = (mesh.positions.len() as u32, 0.5 * species.crown_ratio);
    let mut crown = |out: Vec3, up: f32| {
        let colour =
            species.crown_colour(season).map(|level| (f32::from(level) * (0.72 + 0.4 * up)) as u8);
        let normal = (out + (2.0 * up - 0.5) * Vec3::Y).normalize_or(Vec3::Y);
        push_vertex(&mut mesh, out * radius + (foot + (1.0 - foot) * up) * Vec3::Y, normal, colour);
    };
    for index in 0..2 * SIDES {
        let ([up, out], angle) =
            (rings[index as usize % 2], std::f32::consts::PI * index as f32 / SIDES as f32);
        crown(out * Vec3::new(libm::cosf(angle), 0.0, libm::sinf(angle)), up);
    }
    [0.0, 1.0].into_iter().for_each(|up| crown(Vec3::ZERO, up));
    let (bottom, top) = (2 * SIDES, 2 * SIDES + 1);
    for low in (0..2 * SIDES).step_by(2) {
        let [high, next_low, next_high] = [1, 2, 3].map(|ahead| (low + ahead) % (2 * SIDES));
        let corners = [
            low, next_low, bottom, low, high, next_low, high, next_high, next_low, high, top,
            next_high,
        ];
        mesh.indices.extend(corners.map(|corner| first + corner));
    }
    mesh
}

fn push_vertex(mesh: &mut Mesh, position: Vec3, normal: Vec3, [red, green, blue]: [u8; 3]) {
    mesh.positions.push(position.into());
    mesh.normals.push(normal.into());
    mesh.colours.push([red, green, blue, 255]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_a_sound_mesh_about_one_unit_high() {
        let mut all = Species::built_ins().to_vec();
        for form in [PlantForm::Umbrella, PlantForm::Cactus] {
            let mut own = all[0].clone();
            own.form = form;
            all.push(own);
        }
        for species in &all {
            for season in [Season::Summer, Season::Winter] {
                let [near, far] =
                    [Detail::Near, Detail::Far].map(|detail| plant(species, season, detail));
                assert!(far.indices.len() < near.indices.len(), "{}", species.name);
                for mesh in [near, far, outline(species, season)] {
                    let top = mesh.positions.iter().map(|position| position[1]).fold(0.0, f32::max);
                    assert!((0.8..1.25).contains(&top), "{:?} is {top} high", species.form);
                    assert!(
                        mesh.indices.iter().all(|&index| (index as usize) < mesh.positions.len())
                    );
                    assert!(mesh.normals.iter().all(|&normal| Vec3::from(normal).is_normalized()));
                }
            }
        }
    }
}
