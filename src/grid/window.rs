//! A regular lattice of sample positions on the plane.

/// Where to sample: x runs east and y south, in frames for a programme and metres for a world.
///
/// Crops keep their parent's origin and count from it, so a position is the same to the last bit
/// in a tile as in the whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    origin: [f64; 2],
    spacing: f64,
    first: [i64; 2],
    size: [usize; 2],
}

impl Window {
    /// `size` samples, the first at `origin`, `spacing` apart.
    pub fn new(origin: [f64; 2], spacing: f64, size: [usize; 2]) -> Self {
        Self { origin, spacing, first: [0, 0], size }
    }

    /// A square `width` across with `samples` a side. Both edges are sampled, so neighbours share a row.
    pub fn square(x: f64, y: f64, width: f64, samples: usize) -> Self {
        Self::new([x, y], width / (samples.max(2) - 1) as f64, [samples; 2])
    }

    /// A rectangle from the origin, with square cells and `samples` on its longer side: the grid of a build.
    pub fn spanning(extent: [f64; 2], samples: usize) -> Self {
        let spacing = extent[0].max(extent[1]) / (samples.max(2) - 1) as f64;
        Self::new(
            [0.0; 2],
            spacing,
            extent.map(|side| ((side / spacing).round() as usize + 1).max(2)),
        )
    }

    /// The distance between neighbouring samples.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// Columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// The position of a column.
    #[inline]
    pub fn x(&self, column: usize) -> f64 {
        self.along(0, column)
    }

    /// The position of a row.
    #[inline]
    pub fn y(&self, row: usize) -> f64 {
        self.along(1, row)
    }

    /// The position of sample `index` along axis 0 (x) or 1 (y).
    #[inline]
    pub(crate) fn along(&self, axis: usize, index: usize) -> f64 {
        self.origin[axis] + (self.first[axis] + index as i64) as f64 * self.spacing
    }

    /// The positions of the north-west and the south-east sample.
    pub(crate) fn bounds(&self) -> [[f64; 2]; 2] {
        let [last_column, last_row] = self.size.map(|count| count.saturating_sub(1));
        [[self.x(0), self.y(0)], [self.x(last_column), self.y(last_row)]]
    }

    /// The `size` samples that start at `first`, which may lie outside this window.
    pub fn crop(&self, first: [i64; 2], size: [usize; 2]) -> Self {
        Self { first: [self.first[0] + first[0], self.first[1] + first[1]], size, ..*self }
    }

    /// This window with `halo` more samples on every side.
    pub(crate) fn grown(&self, halo: usize) -> Self {
        self.crop([-(halo as i64); 2], self.size.map(|count| count + 2 * halo))
    }

    /// The same samples in other units: each position becomes `(position + shift) * scale`.
    pub(crate) fn mapped(&self, shift: [f64; 2], scale: f64) -> Self {
        let origin = [0, 1].map(|axis| (self.origin[axis] + shift[axis]) * scale);
        Self { origin, spacing: self.spacing * scale, ..*self }
    }

    /// How far this window's first sample is from that of the window it was cropped from.
    pub(crate) fn first(&self) -> [i64; 2] {
        self.first
    }

    /// The columns (axis 0) or rows (axis 1) whose positions lie from `low` to `high`.
    pub(crate) fn indices_between(
        &self,
        axis: usize,
        low: f64,
        high: f64,
    ) -> std::ops::Range<usize> {
        let index = |position: f64| (position - self.origin[axis]) / self.spacing;
        let inside = |index: f64| {
            (index - self.first[axis] as f64).clamp(0.0, self.size[axis] as f64) as usize
        };
        let start = inside(index(low).ceil());
        start..inside(index(high).floor() + 1.0).max(start)
    }
}
