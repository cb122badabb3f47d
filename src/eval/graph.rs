//! Kernels joined into a graph in which equal work appears once.

use super::kernel::Kernel;
use super::kernel::point::Point;

/// A vertex's place in the graph; inputs come before what reads them.
pub(super) type Id = usize;

#[derive(Debug, PartialEq)]
pub(super) struct Vertex {
    pub inputs: Vec<Id>,
    pub kernel: Kernel<Id>,
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub vertices: Vec<Vertex>,
}

impl Graph {
    pub(super) fn add(&mut self, kernel: Kernel<Id>, inputs: &[Id]) -> Id {
        let vertex = Vertex { inputs: inputs.to_vec(), kernel };
        self.vertices.iter().position(|known| *known == vertex).unwrap_or_else(|| {
            self.vertices.push(vertex);
            self.vertices.len() - 1
        })
    }

    /// A pointwise vertex. A constant that is only added or multiplied by goes into the step itself.
    pub(super) fn point(&mut self, point: Point, constants: [f32; 2], inputs: &[Id]) -> Id {
        let constant = |index: usize| match self.vertices[*inputs.get(index)?].kernel {
            Kernel::Constant(value) => Some(value),
            _ => None,
        };
        match (point, constant(0), constant(1)) {
            (Point::Plus, _, Some(b)) => return self.affine(inputs[0], 1.0, b),
            (Point::Plus, Some(a), _) => return self.affine(inputs[1], 1.0, a),
            (Point::Minus, _, Some(b)) => return self.affine(inputs[0], 1.0, -b),
            (Point::Minus, Some(a), _) => return self.affine(inputs[1], -1.0, a),
            (Point::Multiply, _, Some(b)) => return self.affine(inputs[0], b, 0.0),
            (Point::Multiply, Some(a), _) => return self.affine(inputs[1], a, 0.0),
            _ => {}
        }
        self.add(Kernel::Point(point, constants), inputs)
    }

    /// `a` and `b`, each times its weight.
    pub(super) fn weighted(&mut self, a: Id, b: Id, weights: [f32; 2]) -> Id {
        self.point(Point::Weighted, weights, &[a, b])
    }

    /// `a * scale + shift`.
    pub(super) fn affine(&mut self, a: Id, scale: f32, shift: f32) -> Id {
        self.point(Point::Affine, [scale, shift], &[a])
    }
}
