//! Each species on the GPU: a near mesh, a far mesh, and pictures of it for the distance.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles, vec3};
use rayon::prelude::*;

use super::device::Device;
use super::textures::{self, WOOD_UVS, spray_uv};
use crate::grid::Raster;
use crate::view::models::Detail;
use crate::view::models::plants::Shape;
use crate::view::scene::props::plant_reach;
use crate::world::{Season, Species};

/// How far above level each of a species' pictures looks down on it.
const PITCHES_DEGREES: [f32; 4] = [0.0, 26.0, 53.0, 79.0];
const PICTURE_SIDE: usize = 64;
/// The tallest texture that every device takes.
const MAX_ROWS: usize = 8192;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: [f32; 3],
    normal: [f32; 3],
    colour: [u8; 4],
    uv: [f32; 2],
}

/// The species of one ground, in one season.
pub(super) struct Flora {
    pub species: Vec<Species>,
    pub season: Season,
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    /// The indices of each species' near mesh and then of its far one.
    pub meshes: Vec<Range<u32>>,
    /// A row for each species, and a column for each pitch.
    pub impostors: wgpu::TextureView,
}

impl Flora {
    pub(super) fn new(
        gpu: &Device,
        species: &[Species],
        season: Season,
        sprays: &Raster<[u8; 4]>,
    ) -> Self {
        let side =
            if species.len() * PICTURE_SIDE > MAX_ROWS { PICTURE_SIDE / 2 } else { PICTURE_SIDE };
        let made: Vec<_> = (species.par_iter())
            .map(|species| {
                let meshes =
                    [Detail::Near, Detail::Far].map(|detail| cards(species, season, detail));
                let pictures = PITCHES_DEGREES
                    .map(|pitch| picture(&meshes[0], species, season, pitch, side, sprays));
                (meshes, pictures)
            })
            .collect();
        let (mut vertices, mut indices, mut meshes) = (Vec::new(), Vec::new(), Vec::new());
        let mut sheet =
            Raster::filled([PITCHES_DEGREES.len() * side, species.len() * side], [0; 4]);
        for (row, (own_meshes, pictures)) in made.into_iter().enumerate() {
            for (own_vertices, own_indices) in own_meshes {
                let start = indices.len() as u32;
                indices.extend(own_indices.iter().map(|index| index + vertices.len() as u32));
                vertices.extend(own_vertices);
                meshes.push(start..indices.len() as u32);
            }
            for (column, picture) in pictures.iter().enumerate() {
                sheet.paste([column * side, row * side], picture);
            }
        }
        Self {
            species: species.to_vec(),
            season,
            vertices: gpu.buffer(&vertices, wgpu::BufferUsages::VERTEX),
            indices: gpu.buffer(&indices, wgpu::BufferUsages::INDEX),
            meshes,
            impostors: textures::upload(gpu, sheet, 4, 1.04),
        }
    }
}

/// The wood, and one textured card for each spray; or the user's own model, which is drawn as wood is.
fn cards(species: &Species, season: Season, detail: Detail) -> (Vec<Vertex>, Vec<u32>) {
    let shape =
        if species.model.is_some() { Shape::default() } else { Shape::of(species, season, detail) };
    let wood = species.model.as_ref().map_or_else(|| shape.wood(), |model| model.mesh.clone());
    let mut vertices: Vec<_> = (wood.positions.iter().zip(&wood.normals).zip(&wood.colours))
        .zip(WOOD_UVS.into_iter().cycle())
        .map(|(((&position, &normal), &colour), uv)| Vertex { position, normal, colour, uv })
        .collect();
    let mut indices = wood.indices;
    for spray in &shape.sprays {
        indices.extend([0, 1, 2, 2, 1, 3].map(|corner| vertices.len() as u32 + corner));
        let [red, green, blue] = spray.colour;
        vertices.extend([[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(
            |[along, across]: [f32; 2]| {
                let corner = along * spray.along + across * spray.across;
                Vertex {
                    position: (spray.centre + corner).into(),
                    normal: (spray.outward + 0.45 * corner.normalize_or_zero()).into(),
                    colour: [red, green, blue, 255],
                    uv: spray_uv(spray.growth, along, across),
                }
            },
        ));
    }
    (vertices, indices)
}

/// The unlit plant from one pitch, drawn at twice the size and halved.
fn picture(
    (vertices, indices): &(Vec<Vertex>, Vec<u32>),
    species: &Species,
    season: Season,
    pitch_degrees: f32,
    side: usize,
    sprays: &Raster<[u8; 4]>,
) -> Raster<[u8; 4]> {
    let (sin, cos) = pitch_degrees.to_radians().sin_cos();
    let (up, toward) = (vec3(0.0, cos, -sin), vec3(0.0, sin, cos));
    let project = |vertex: &Vertex| {
        let from_middle = (Vec3::from(vertex.position) - 0.5 * Vec3::Y) / plant_reach(species);
        (vec3(from_middle.x, -from_middle.dot(up), from_middle.dot(toward)) + 1.0) * side as f32
    };
    let mut nearest = Raster::filled([2 * side; 2], None::<(f32, Vec3)>);
    for triangle in indices.as_chunks::<3>().0 {
        let corners = triangle.map(|index| &vertices[index as usize]);
        let [a, b, c] = corners.map(project);
        let area = (b - a).xy().perp_dot((c - a).xy());
        let [min, max] = [a.min(b).min(c), a.max(b).max(c)]
            .map(|corner| corner.as_usizevec3().min(glam::USizeVec3::splat(2 * side - 1)));
        for (column, row) in
            (min.y..=max.y).flat_map(|row| (min.x..=max.x).map(move |column| (column, row)))
        {
            let at = Vec2::new(column as f32, row as f32) + 0.5;
            let weights = Vec3::from(
                [(b, c), (c, a), (a, b)]
                    .map(|(from, to)| (from.xy() - at).perp_dot(to.xy() - at) / area),
            );
            let depth = weights.dot(vec3(a.z, b.z, c.z));
            if !weights.cmpge(Vec3::ZERO).all()
                || nearest[[column, row]].is_some_and(|(other, _)| other > depth)
            {
                continue;
            }
            let [u, v] = [0, 1].map(|axis| {
                (weights.dot(corners.map(|corner| corner.uv[axis]).into())
                    * sprays.size()[axis] as f32) as isize
            });
            let [shade, _, _, alpha] = sprays.clamped(u, v);
            if alpha > 0 {
                let colour =
                    Vec3::from([0, 1, 2].map(|channel| f32::from(corners[0].colour[channel])));
                nearest[[column, row]] = Some((depth, colour * (f32::from(shade) / 128.0).sqrt()));
            }
        }
    }
    // Empty texels take the leaves' colour, so that filtering leaves no dark fringe.
    let fallback = Vec3::from(species.crown_colour(season).map(f32::from));
    Raster::from_fn([side; 2], |column, row| {
        let four = [[0, 0], [1, 0], [0, 1], [1, 1]]
            .map(|[right, below]| nearest[[2 * column + right, 2 * row + below]]);
        let colour =
            four.iter().map(|hit| hit.map_or(fallback, |(_, colour)| colour)).sum::<Vec3>() / 4.0
                * openness(&nearest, 2 * column, 2 * row);
        colour
            .extend(four.iter().flatten().count() as f32 * 63.75)
            .to_array()
            .map(|channel| channel as u8)
    })
}

/// Darkens what lies behind or under the parts around it, as shadows do on the mesh.
fn openness(nearest: &Raster<Option<(f32, Vec3)>>, column: usize, row: usize) -> f32 {
    let Some((depth, _)) = nearest[[column, row]] else {
        return 1.0;
    };
    let step = nearest.width() as isize / 32;
    let around = [[-1, 0], [1, 0], [0, -1], [0, 1], [-1, -2], [1, -2], [-2, -1], [2, -1]];
    let overhang = |[right, below]: &[isize; 2]| {
        let other = nearest.clamped(column as isize + right * step, row as isize + below * step);
        other.map_or(0.0, |(other, _)| ((other - depth) / (3 * step) as f32).clamp(0.0, 1.0))
    };
    1.06 - 0.62 * around.iter().map(overhang).sum::<f32>() / around.len() as f32
}
