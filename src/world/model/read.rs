//! Reading a `.glb` into one mesh with a colour at each vertex.

use std::path::Path;

use glam::{Mat3, Mat4, Vec2, Vec3, Vec4};
use gltf::accessor::{DataType, Dimensions};
use gltf::{Accessor, Semantic};

use super::{BUILDING_KINDS, Mesh};
use crate::grid::Raster;
use crate::support::colour::{linear_from_srgb, srgb_from_linear};
use crate::support::jpeg;
use crate::{Error, Result};

const MAX_BYTES: u64 = 64 << 20;
/// A plant is drawn as instances of one mesh, but each building is a copy.
const MAX_PLANT_TRIANGLES: usize = 50_000;
const MAX_BUILDING_TRIANGLES: usize = 5_000;
const MAX_NODES: usize = 10_000;
const MAX_TEXTURE_SIDE: usize = 8192;

/// A user's model, as the views draw it and as its file holds it.
#[derive(Debug, PartialEq)]
pub(crate) struct OwnModel {
    /// One unit high over its origin.
    pub mesh: Mesh,
    /// The least and the greatest coordinates of that.
    pub corners: [Vec3; 2],
    /// The whole file, which exports pass on with its textures.
    pub bytes: Vec<u8>,
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!(
        "it is not a sound .glb ({cause}). Export it again as binary glTF, without compression"
    ))
}

impl OwnModel {
    /// `subject` names the species or the kind of building that it is for.
    pub(crate) fn read(path: &Path, subject: &str) -> Result<Self> {
        let Some(about) = std::fs::metadata(path).ok().filter(|about| about.is_file()) else {
            return Err(Error::invalid(
                "there is no such file. Paths start from the world file's folder",
            ));
        };
        if about.len() > MAX_BYTES {
            let (size, limit) = (about.len() >> 20, MAX_BYTES >> 20);
            return Err(Error::invalid(format!(
                "it is {size} MB, and the limit is {limit} MB. Make its textures smaller"
            )));
        }
        let bytes = std::fs::read(path)
            .map_err(|cause| Error::invalid(format!("it cannot be read ({cause})")))?;
        let is_building = BUILDING_KINDS.contains(&subject.trim().to_lowercase().as_str());
        let mut mesh = scene_of(
            &bytes,
            if is_building { MAX_BUILDING_TRIANGLES } else { MAX_PLANT_TRIANGLES },
        )?
        .welded();
        let corners = mesh.corners();
        let top = corners[1].y;
        if !(top > 1e-6 && (corners[1] - corners[0]).min_element() > 1e-4 * top) {
            return Err(Error::invalid(
                "it has no body above its origin. Stand it on the origin, with +Y up",
            ));
        }
        mesh.positions.iter_mut().flatten().for_each(|coordinate| *coordinate /= top);
        Ok(Self { mesh, corners: corners.map(|corner| corner / top), bytes })
    }
}

fn scene_of(bytes: &[u8], max_triangles: usize) -> Result<Mesh> {
    // The crate trusts the length in the header.
    if bytes.len() < 20
        || bytes[..4] != *b"glTF"
        || bytes[8..12] != (bytes.len() as u32).to_le_bytes()
    {
        return Err(broken("its header is wrong, or it is cut short"));
    }
    let unchecked = gltf::Gltf::from_slice_without_validation(bytes).map_err(broken)?;
    let (json, data) = (unchecked.document.into_json(), unchecked.blob.unwrap_or_default());
    // Its check looks these up before it checks them.
    let mut attributes = json
        .meshes
        .iter()
        .flat_map(|mesh| &mesh.primitives)
        .flat_map(|part| part.attributes.values());
    if attributes.any(|accessor| accessor.value() >= json.accessors.len()) {
        return Err(broken("a mesh has no data"));
    }
    if json.buffers.iter().any(|buffer| buffer.uri.is_some())
        || json.images.iter().any(|image| image.buffer_view.is_none() || image.mime_type.is_none())
    {
        return Err(Error::invalid("it refers to other files. Export it with everything embedded"));
    }
    let document = gltf::Document::from_json(json).map_err(broken)?;
    let scene = document
        .default_scene()
        .or_else(|| document.scenes().next())
        .ok_or_else(|| broken("it has no scene"))?;
    let mut reader =
        Reader { data: &data, max_triangles, textures: Vec::new(), mesh: Mesh::default() };
    let mut open: Vec<_> = scene.nodes().map(|node| (node, Mat4::IDENTITY)).collect();
    for _ in 0..MAX_NODES {
        let Some((node, above)) = open.pop() else { return Ok(reader.mesh) };
        let place = above * Mat4::from_cols_array_2d(&node.transform().matrix());
        node.mesh()
            .iter()
            .flat_map(gltf::Mesh::primitives)
            .try_for_each(|part| reader.add(&part, place))?;
        open.extend(node.children().take(MAX_NODES).map(|child| (child, place)));
        open.truncate(MAX_NODES + 1);
    }
    Err(Error::invalid(format!("it has over {MAX_NODES} nodes. Join its parts")))
}

struct Reader<'a> {
    data: &'a [u8],
    max_triangles: usize,
    /// Each with the index of its image.
    textures: Vec<(usize, Raster<[u8; 4]>)>,
    mesh: Mesh,
}

impl Reader<'_> {
    /// Whether the crate can read an accessor as one of these, which it takes for granted.
    fn holds(&self, accessor: &Accessor, types: &[DataType], shapes: &[Dimensions]) -> bool {
        let fits = |view: gltf::buffer::View| {
            let stride = view.stride().unwrap_or(accessor.size());
            let end = stride
                .saturating_mul(accessor.count() - 1)
                .saturating_add(accessor.size())
                .saturating_add(accessor.offset());
            stride >= accessor.size()
                && end <= view.length()
                && view.offset().saturating_add(view.length()) <= self.data.len()
        };
        types.contains(&accessor.data_type())
            && shapes.contains(&accessor.dimensions())
            && accessor.sparse().is_none()
            && accessor.count() > 0
            && accessor.view().is_some_and(fits)
    }

    fn add(&mut self, part: &gltf::Primitive, place: Mat4) -> Result<()> {
        use {DataType::*, Dimensions::*};
        if part.mode() != gltf::mesh::Mode::Triangles {
            return Ok(());
        }
        let is_sound = |(what, accessor): (Semantic, Accessor)| match what {
            Semantic::Positions | Semantic::Normals => self.holds(&accessor, &[F32], &[Vec3]),
            Semantic::Colors(0) => self.holds(&accessor, &[U8, U16, F32], &[Vec3, Vec4]),
            Semantic::TexCoords(0) => self.holds(&accessor, &[U8, U16, F32], &[Vec2]),
            _ => true,
        };
        if !part.attributes().all(is_sound)
            || part.indices().is_some_and(|it| !self.holds(&it, &[U8, U16, U32], &[Scalar]))
        {
            return Err(broken("a mesh's data is missing or of the wrong kind"));
        }
        let count =
            part.indices().or_else(|| part.get(&Semantic::Positions)).map_or(0, |it| it.count());
        if self.mesh.indices.len() + count > 3 * self.max_triangles {
            return Err(Error::invalid(format!(
                "it has over {} triangles, and there may be thousands of it. Simplify it",
                self.max_triangles
            )));
        }
        self.add_checked(part, place)
    }

    fn add_checked(&mut self, part: &gltf::Primitive, place: Mat4) -> Result<()> {
        let (data, material) = (self.data, part.material());
        let surface = material.pbr_metallic_roughness();
        let texture = surface
            .base_color_texture()
            .map(|used| self.texture(&used.texture().source()))
            .transpose()?;
        let texture = texture.map(|index| &self.textures[index].1);
        let source = part.reader(|_| Some(data));
        let positions: Vec<Vec3> = source
            .read_positions()
            .into_iter()
            .flatten()
            .map(|at| place.transform_point3(at.into()))
            .collect();
        let turn = Mat3::from_mat4(place).inverse().transpose();
        let normals: Vec<Vec3> = source
            .read_normals()
            .into_iter()
            .flatten()
            .map(|normal| turn * Vec3::from(normal))
            .collect();
        let tints: Vec<Vec4> = source
            .read_colors(0)
            .into_iter()
            .flat_map(|it| it.into_rgba_f32())
            .map(Vec4::from)
            .collect();
        let uvs: Vec<Vec2> = source
            .read_tex_coords(0)
            .into_iter()
            .flat_map(|it| it.into_f32())
            .map(Vec2::from)
            .collect();
        let indices: Vec<u32> = source
            .read_indices()
            .map_or_else(|| (0..positions.len() as u32).collect(), |it| it.into_u32().collect());
        let is_cut_out = material.alpha_mode() != gltf::material::AlphaMode::Opaque;
        for corners in indices.as_chunks::<3>().0 {
            let mut corners = corners.map(|index| index as usize);
            if !corners.iter().all(|&corner| positions.get(corner).is_some_and(|at| at.is_finite()))
            {
                return Err(broken("a triangle has no corner"));
            }
            if place.determinant() < 0.0 {
                corners.reverse();
            }
            let uvs = corners.map(|corner| uvs.get(corner).copied().unwrap_or_default());
            let (texel, cover) =
                texture.map_or((Vec3::ONE, 1.0), |texture| mean_texel(texture, uvs, is_cut_out));
            let [a, b, c] = corners.map(|corner| positions[corner]);
            let (facing, middle) = ((b - a).cross(c - a).normalize_or(Vec3::Y), (a + b + c) / 3.0);
            for corner in corners {
                // A card of leaves shrinks to the area that its leaves cover.
                let at = if cover < 1.0 {
                    middle.lerp(positions[corner], cover.sqrt())
                } else {
                    positions[corner]
                };
                let tint = Vec4::from(surface.base_color_factor())
                    * tints.get(corner).copied().unwrap_or(Vec4::ONE);
                let [red, green, blue] = (tint.truncate() * texel).to_array().map(srgb_from_linear);
                self.mesh.indices.push(self.mesh.positions.len() as u32);
                self.mesh.positions.push(at.into());
                self.mesh.normals.push(
                    normals.get(corner).map_or(facing, |normal| normal.normalize_or(facing)).into(),
                );
                self.mesh.colours.push([red, green, blue, 255]);
            }
        }
        Ok(())
    }

    /// Its place in `textures`.
    fn texture(&mut self, image: &gltf::Image) -> Result<usize> {
        if let Some(known) = self.textures.iter().position(|(index, _)| *index == image.index()) {
            return Ok(known);
        }
        let gltf::image::Source::View { view, .. } = image.source() else {
            return Err(broken("a texture is missing"));
        };
        let bytes = self
            .data
            .get(view.offset()..)
            .and_then(|rest| rest.get(..view.length()))
            .unwrap_or_default();
        let pixels = if bytes.starts_with(b"\x89PNG") {
            decode_png(bytes)
                .ok_or_else(|| broken("a texture cannot be read, or is over 8192 pixels wide"))?
        } else {
            let (size, pixels) = jpeg::decode(bytes, MAX_TEXTURE_SIDE)?;
            Raster::from_cells(size, pixels).map(|&[red, green, blue]| [red, green, blue, 255])
        };
        self.textures.push((image.index(), pixels));
        Ok(self.textures.len() - 1)
    }
}

fn decode_png(bytes: &[u8]) -> Option<Raster<[u8; 4]>> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().ok()?;
    let size = [reader.info().width, reader.info().height].map(|side| side as usize);
    let mut levels =
        vec![0; reader.output_buffer_size().filter(|_| size[0].max(size[1]) <= MAX_TEXTURE_SIDE)?];
    let channels = reader.next_frame(&mut levels).ok()?.color_type.samples();
    let pixels = levels.chunks(channels).map(|pixel| {
        let alpha = if channels % 2 == 0 { pixel[channels - 1] } else { 255 };
        if channels < 3 {
            [pixel[0], pixel[0], pixel[0], alpha]
        } else {
            [pixel[0], pixel[1], pixel[2], alpha]
        }
    });
    Some(Raster::from_cells(size, pixels.collect()))
}

/// The mean linear colour of a triangle of a texture, and the share of it that is not cut out.
fn mean_texel(texture: &Raster<[u8; 4]>, [a, b, c]: [Vec2; 3], is_cut_out: bool) -> (Vec3, f32) {
    const STEPS: u8 = 5;
    let probes = (0..STEPS).flat_map(|along| (0..STEPS - along).map(move |across| [along, across]));
    let (mut sum, mut count) = (Vec4::ZERO, 0.0);
    for [along, across] in
        probes.map(|probe| probe.map(|step| (f32::from(step) + 0.33) / f32::from(STEPS)))
    {
        let at = (a + (b - a) * along + (c - a) * across).fract_gl();
        let texel = texture.clamped(
            (at.x * texture.width() as f32) as isize,
            (at.y * texture.height() as f32) as isize,
        );
        let [red, green, blue, alpha] = texel.map(|level| f32::from(level) / 255.0);
        sum += Vec3::new(red, green, blue).map(linear_from_srgb).extend(1.0)
            * if is_cut_out { alpha } else { 1.0 };
        count += 1.0;
    }
    (sum.truncate() / sum.w.max(1e-6), sum.w / count)
}
