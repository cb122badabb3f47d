//! Triangle meshes with a colour at each vertex.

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
    /// Adds another mesh's triangles.
    pub fn append(&mut self, other: &Mesh) {
        let first = self.positions.len() as u32;
        self.positions.extend_from_slice(&other.positions);
        self.normals.extend_from_slice(&other.normals);
        self.colours.extend_from_slice(&other.colours);
        self.indices.extend(other.indices.iter().map(|index| first + index));
    }
}

/// How much of a model to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Detail {
    /// Everything, for the view from a street.
    Near,
    /// The masses only, for the view from the air.
    Far,
}
