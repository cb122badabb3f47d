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
        // So does a factor of at most 1 in a sum, which cannot take a value out of range.
        let scaled = |id: Id| match &self.vertices[id] {
            Vertex { kernel: Kernel::Point(Point::Affine, [scale, 0.0]), inputs }
                if scale.abs() <= 1.0 =>
            {
                (inputs[0], *scale)
            }
            _ => (id, 1.0),
        };
        if let (Point::Plus | Point::Minus, &[first, second]) = (point, inputs) {
            let ((a, a_scale), (b, b_scale)) = (scaled(first), scaled(second));
            if (a, b) != (first, second) {
                return self.weighted(
                    a,
                    b,
                    [a_scale, if point == Point::Plus { b_scale } else { -b_scale }],
                );
            }
        }
        self.add(Kernel::Point(point, constants), inputs)
    }

    /// The vertex that equals `result` within the home frame, if that is less work. There the land away from home
    /// goes unseen, so shapes that differ only in it are one.
    pub(super) fn at_home(&mut self, result: Id) -> Option<Id> {
        let is_away = |kernel: &Kernel<Id>| matches!(kernel, Kernel::Pattern(_, _, octaves) if octaves.away_only);
        let (mut twins, mut shapes, mut repeats) = (Vec::new(), Vec::new(), false);
        for id in 0..=result {
            let Vertex { kernel, inputs } = &self.vertices[id];
            let is_shape = matches!(kernel, Kernel::Home(_));
            let (kernel, inputs): (_, Vec<Id>) = (
                kernel.with_source(|source| source),
                inputs.iter().map(|&input| twins[input]).collect(),
            );
            let twin = if is_away(&kernel) {
                self.add(Kernel::Constant(0.0), &[])
            } else {
                self.add(kernel, &inputs)
            };
            if is_shape {
                repeats |= shapes.contains(&twin);
                shapes.push(twin);
            }
            twins.push(twin);
        }
        repeats.then(|| twins[result])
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
