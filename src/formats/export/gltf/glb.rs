//! The binary glTF container. Data goes to a scratch file as it comes, since the JSON that describes it must stand first.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::support::atomic::Staged;
use crate::{Error, Result};

const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const LINEAR: u32 = 9729;
const LINEAR_MIPMAP_LINEAR: u32 = 9987;
const CLAMP_TO_EDGE: u32 = 33071;
/// The file's header, and those of its two chunks.
const FRAMING_BYTES: u64 = 12 + 8 + 8;
const INSTANCING: &str = "EXT_mesh_gpu_instancing";

/// Triangles to be stored. Any attribute but the positions may be empty.
#[derive(Clone, Default)]
pub(super) struct Geometry {
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub uvs: Vec<[f32; 2]>,
    /// Linear, not sRGB.
    pub colours: Vec<[u16; 4]>,
    pub indices: Vec<u32>,
}

/// Where the copies of a mesh stand.
#[derive(Default)]
pub(super) struct Instances {
    pub translations: Vec<[f32; 3]>,
    pub rotations: Vec<[f32; 4]>,
    pub scales: Vec<[f32; 3]>,
}

pub(super) struct Glb {
    path: PathBuf,
    data: File,
    data_bytes: u64,
    /// The top-level arrays of the JSON, by name.
    lists: BTreeMap<&'static str, Vec<Value>>,
    /// The nodes under each named root.
    groups: BTreeMap<&'static str, Vec<usize>>,
    has_instances: bool,
}

impl Glb {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let data = tempfile::tempfile_in(path.parent().unwrap_or(Path::new(".")))
            .map_err(Error::writing(path))?;
        Ok(Self {
            path: path.into(),
            data,
            data_bytes: 0,
            lists: BTreeMap::new(),
            groups: BTreeMap::new(),
            has_instances: false,
        })
    }

    fn push(&mut self, list: &'static str, item: Value) -> usize {
        let items = self.lists.entry(list).or_default();
        items.push(item);
        items.len() - 1
    }

    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> Result<usize> {
        let mut view =
            json!({"buffer": 0, "byteOffset": self.data_bytes, "byteLength": bytes.len()});
        if let Some(target) = target {
            view["target"] = target.into();
        }
        let padding = &[0; 3][..bytes.len().next_multiple_of(4) - bytes.len()];
        self.data
            .write_all(bytes)
            .and_then(|()| self.data.write_all(padding))
            .map_err(Error::writing(&self.path))?;
        self.data_bytes += (bytes.len() + padding.len()) as u64;
        within_limit(self.data_bytes)?;
        Ok(self.push("bufferViews", view))
    }

    fn floats<const N: usize>(
        &mut self,
        vectors: &[[f32; N]],
        target: Option<u32>,
    ) -> Result<usize> {
        let bytes: Vec<[u8; 4]> =
            vectors.as_flattened().iter().map(|number| number.to_le_bytes()).collect();
        let view = self.view(bytes.as_flattened(), target)?;
        let bound = |pick: fn(f32, f32) -> f32| {
            (0..N)
                .map(|axis| vectors.iter().map(|vector| vector[axis]).fold(f32::NAN, pick))
                .collect::<Vec<_>>()
        };
        let mut accessor = json!({"bufferView": view, "componentType": FLOAT, "count": vectors.len(), "type": format!("VEC{N}")});
        if N == 3 {
            (accessor["min"], accessor["max"]) = (bound(f32::min).into(), bound(f32::max).into());
        }
        Ok(self.push("accessors", accessor))
    }

    pub(super) fn material(&mut self, material: Value) -> usize {
        self.push("materials", material)
    }

    pub(super) fn texture(&mut self, jpeg: &[u8]) -> Result<usize> {
        if !self.lists.contains_key("samplers") {
            self.push("samplers", json!({"magFilter": LINEAR, "minFilter": LINEAR_MIPMAP_LINEAR, "wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE}));
        }
        let view = self.view(jpeg, None)?;
        let image = self.push("images", json!({"bufferView": view, "mimeType": "image/jpeg"}));
        Ok(self.push("textures", json!({"sampler": 0, "source": image})))
    }

    /// Stores triangles, of which there must be some.
    pub(super) fn mesh(
        &mut self,
        name: &str,
        geometry: &Geometry,
        material: usize,
    ) -> Result<usize> {
        let mut attributes = json!({"POSITION": self.floats(&geometry.positions, Some(VERTICES))?});
        if !geometry.normals.is_empty() {
            attributes["NORMAL"] = self.floats(&geometry.normals, Some(VERTICES))?.into();
        }
        if !geometry.uvs.is_empty() {
            attributes["TEXCOORD_0"] = self.floats(&geometry.uvs, Some(VERTICES))?.into();
        }
        if !geometry.colours.is_empty() {
            let bytes: Vec<[u8; 2]> =
                geometry.colours.as_flattened().iter().map(|level| level.to_le_bytes()).collect();
            let (view, count) =
                (self.view(bytes.as_flattened(), Some(VERTICES))?, geometry.colours.len());
            let accessor = json!({"bufferView": view, "componentType": UNSIGNED_SHORT, "normalized": true, "count": count, "type": "VEC4"});
            attributes["COLOR_0"] = self.push("accessors", accessor).into();
        }
        let bytes: Vec<[u8; 4]> =
            geometry.indices.iter().map(|index| index.to_le_bytes()).collect();
        let view = self.view(bytes.as_flattened(), Some(INDICES))?;
        let indices = self.push("accessors", json!({"bufferView": view, "componentType": UNSIGNED_INT, "count": bytes.len(), "type": "SCALAR"}));
        Ok(self.push("meshes", json!({"name": name, "primitives": [{"attributes": attributes, "indices": indices, "material": material}]})))
    }

    /// Puts a mesh in the scene, under the root called `group`.
    pub(super) fn place(
        &mut self,
        group: &'static str,
        name: &str,
        mesh: usize,
        at: [f64; 3],
        instances: Option<&Instances>,
    ) -> Result<()> {
        let mut node = json!({"name": name, "mesh": mesh, "translation": at});
        if let Some(Instances { translations, rotations, scales }) = instances {
            let translation = self.floats(translations, None)?;
            let rotation = self.floats(rotations, None)?;
            let scale = self.floats(scales, None)?;
            node["extensions"] = json!({INSTANCING: {"attributes": {"TRANSLATION": translation, "ROTATION": rotation, "SCALE": scale}}});
            self.has_instances = true;
        }
        let index = self.push("nodes", node);
        self.groups.entry(group).or_default().push(index);
        Ok(())
    }

    pub(super) fn finish(mut self, name: &str, extras: Value) -> Result<()> {
        let groups = std::mem::take(&mut self.groups).into_iter();
        let roots: Vec<usize> = groups
            .map(|(name, children)| self.push("nodes", json!({"name": name, "children": children})))
            .collect();
        let mut document = json!({
            "asset": {"version": "2.0", "generator": concat!("landrace ", env!("CARGO_PKG_VERSION")), "extras": extras},
            "scene": 0, "scenes": [{"name": name, "nodes": roots}], "buffers": [{"byteLength": self.data_bytes}],
        });
        std::mem::take(&mut self.lists)
            .into_iter()
            .for_each(|(list, items)| document[list] = items.into());
        if self.has_instances {
            document["extensionsUsed"] = json!([INSTANCING]);
        }
        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let total = within_limit(FRAMING_BYTES + text.len() as u64 + self.data_bytes)?;
        let [version, total, text_bytes, data_bytes] =
            [2, total, text.len() as u32, self.data_bytes as u32].map(u32::to_le_bytes);
        let head =
            [b"glTF", &version, &total, &text_bytes, b"JSON", &text[..], &data_bytes, b"BIN\0"]
                .concat();
        let mut staged = Staged::new(&self.path)?;
        let written = staged.file().write_all(&head).and_then(|()| self.data.rewind());
        written
            .and_then(|()| io::copy(&mut self.data, staged.file()))
            .map_err(Error::writing(&self.path))?;
        staged.commit()
    }
}

fn within_limit(bytes: u64) -> Result<u32> {
    u32::try_from(bytes).map_err(|_| {
        Error::invalid("a .glb holds at most 4 GB. Use tiles, a smaller size or a larger error")
    })
}
