//! The ground of one of our own glTF exports, laid back onto the grid that it was made from.

use std::path::Path;

use serde_json::Value;

use super::{Source, bytes_of, damaged, filled, manifest};
use crate::grid::Raster;
use crate::{Error, Result};

const MAX_BYTES: usize = 1 << 30;
/// Our triangles do not overlap, so their bounding boxes cover the grid only a few times over.
const MAX_COVERINGS: usize = 32;

pub(super) fn open(path: &Path) -> Result<Source> {
    let (first, size, spacing_m) = manifest::grid_of(path).ok_or_else(|| {
        Error::invalid("a mesh can be read only as Landrace exports it, beside its manifest.json. Bake any other to a height map")
    })?;
    let bytes = bytes_of(path, MAX_BYTES)?;
    let unsound = || damaged("it is not the glTF that Landrace writes");
    let scene = Scene::parse(&bytes).ok_or_else(unsound)?;
    let mut cells = filled(size, f32::NAN)?;
    let mut budget = MAX_COVERINGS * cells.cells().len();
    for node in scene.ground().ok_or_else(unsound)? {
        let to_cell = |[x, y, z]: [f64; 3]| {
            [
                (x / spacing_m[0]).round() - first[0] as f64,
                (z / spacing_m[1]).round() - first[1] as f64,
                y,
            ]
        };
        for corners in scene.triangles(node).ok_or_else(unsound)? {
            budget = rasterise(corners.map(to_cell), &mut cells, budget).ok_or_else(unsound)?;
        }
    }
    let mut source = Source::loaded(cells);
    if let Some(error_m) = scene.json["asset"]["extras"]["max_error_m"].as_f64() {
        source.notes.push(format!("The heights come from a mesh, which is within {error_m:.2} m of the land that was exported."));
    }
    Ok(source)
}

struct Scene<'a> {
    json: Value,
    data: &'a [u8],
}

fn index(value: &Value) -> Option<usize> {
    usize::try_from(value.as_u64()?).ok()
}

impl<'a> Scene<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let chunk = |bytes: &'a [u8]| {
            let (length, rest) = bytes.split_first_chunk::<4>()?;
            rest.get(4..)?.split_at_checked(u32::from_le_bytes(*length) as usize)
        };
        let (text, rest) = chunk(bytes.strip_prefix(b"glTF")?.get(8..)?)?;
        Some(Self { json: serde_json::from_slice(text).ok()?, data: chunk(rest)?.0 })
    }

    /// The nodes under the root called Terrain.
    fn ground(&self) -> Option<Vec<&Value>> {
        let nodes = self.json["nodes"].as_array()?;
        let root = nodes.iter().find(|node| node["name"] == "Terrain")?;
        root["children"].as_array()?.iter().map(|child| nodes.get(index(child)?)).collect()
    }

    /// An accessor's 32-bit words, in threes.
    fn triples(&self, accessor: &Value) -> Option<&'a [[[u8; 4]; 3]]> {
        let view = &self.json["bufferViews"]
            [index(&self.json["accessors"][index(accessor)?]["bufferView"])?];
        let bytes =
            self.data.get(index(&view["byteOffset"])?..)?.get(..index(&view["byteLength"])?)?;
        Some(bytes.as_chunks::<4>().0.as_chunks().0)
    }

    fn triangles(&self, node: &Value) -> Option<Vec<[[f64; 3]; 3]>> {
        let primitive = &self.json["meshes"][index(&node["mesh"])?]["primitives"][0];
        let shift = [0, 1, 2].map(|axis| node["translation"][axis].as_f64().unwrap_or(0.0));
        let positions = self.triples(&primitive["attributes"]["POSITION"])?;
        let corner = |word: [u8; 4]| {
            let position = positions.get(u32::from_le_bytes(word) as usize)?;
            Some([0, 1, 2].map(|axis| shift[axis] + f64::from(f32::from_le_bytes(position[axis]))))
        };
        let triangles = self.triples(&primitive["indices"])?.iter();
        triangles.map(|&[a, b, c]| Some([corner(a)?, corner(b)?, corner(c)?])).collect()
    }
}

/// Interpolates a triangle of column, row and height over the cells within it. Returns what is left of the budget of cells.
fn rasterise([a, b, c]: [[f64; 3]; 3], cells: &mut Raster, budget: usize) -> Option<usize> {
    let [columns, rows] = [0, 1].map(|axis| {
        let (low, high) = (a[axis].min(b[axis]).min(c[axis]), a[axis].max(b[axis]).max(c[axis]));
        low as usize..((high + 1.0) as usize).min(cells.size()[axis])
    });
    let budget = budget.checked_sub(1 + columns.len() * rows.len())?;
    let area = |p: [f64; 3], q: [f64; 3], [x, y]: [f64; 2]| {
        (q[0] - p[0]) * (y - p[1]) - (q[1] - p[1]) * (x - p[0])
    };
    let whole = area(a, b, [c[0], c[1]]);
    for row in rows {
        for column in columns.clone() {
            let at = [column as f64, row as f64];
            let shares = [area(b, c, at), area(c, a, at), area(a, b, at)].map(|area| area / whole);
            if shares.iter().all(|&share| share >= 0.0) {
                cells[[column, row]] =
                    (shares[0] * a[2] + shares[1] * b[2] + shares[2] * c[2]) as f32;
            }
        }
    }
    Some(budget)
}
