//! Triangle meshes with a colour at each vertex.

use glam::Vec3;

/// Triangles, counter-clockwise from outside. X is east, Y up and Z south, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<[f32; 3]>,
    /// Of unit length.
    pub normals: Vec<[f32; 3]>,
    /// sRGB and alpha.
    pub colours: Vec<[u8; 4]>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
}

impl Mesh {
    /// The smallest and the largest coordinates.
    pub(crate) fn corners(&self) -> [Vec3; 2] {
        let points = self.positions.iter().copied().map(Vec3::from);
        points.fold([Vec3::MAX, Vec3::MIN], |[min, max], at| [min.min(at), max.max(at)])
    }

    /// The same, with vertices that are alike made one.
    pub fn welded(&self) -> Self {
        let (mut welded, mut known) = (Self::default(), std::collections::HashMap::new());
        for index in self.indices.iter().map(|&index| index as usize) {
            let (position, normal, colour) =
                (self.positions[index], self.normals[index], self.colours[index]);
            let place = known
                .entry((position.map(f32::to_bits), normal.map(f32::to_bits), colour))
                .or_insert_with(|| {
                    welded.positions.push(position);
                    welded.normals.push(normal);
                    welded.colours.push(colour);
                    welded.positions.len() as u32 - 1
                });
            welded.indices.push(*place);
        }
        welded
    }

    /// Adds another mesh's triangles.
    pub fn append(&mut self, other: &Mesh) {
        let first = self.positions.len() as u32;
        self.positions.extend_from_slice(&other.positions);
        self.normals.extend_from_slice(&other.normals);
        self.colours.extend_from_slice(&other.colours);
        self.indices.extend(other.indices.iter().map(|index| first + index));
    }
}
