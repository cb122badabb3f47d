//! The nodes of one octave, and what the land is like at each.

use super::rock::Rock;
use crate::grid::flow::Nodes;
use crate::grid::plane::{Bounds, Point};
use crate::grid::sample::{b_spline, lerp, smoothstep};
use crate::grid::sheet::{clamp, resample};
use crate::grid::{Key, Raster, Window};

/// Raster cells from one node to the next.
pub(crate) const NODE_CELLS: usize = 4;

/// Nodes scattered about a lattice, with the land at each.
pub(crate) struct Sites {
    pub lattice: Window,
    /// From the lattice's first sample.
    pub nodes: Nodes,
    pub ground_m: Vec<f32>,
    /// The slope of the land around.
    pub slopes: Vec<f32>,
    pub rocks: Vec<Rock>,
    /// Where water leaves, at a level that erosion does not change.
    pub outlets: Vec<bool>,
    /// The lowest that erosion may leave each node.
    pub held_m: Vec<f32>,
}

impl Default for Sites {
    fn default() -> Self {
        Self::scattered(&Window::new([0.0; 2], 1.0, [0; 2]), Raster::default(), Key::new(0))
    }
}

impl Sites {
    /// Level ground, with each node at a keyed place within its square.
    pub fn scattered(lattice: &Window, rocks: Raster<Rock>, key: Key) -> Self {
        /// In node spacings. Squares overlap a little, which hides the lattice's rows.
        const JITTER: f32 = 1.3;
        let ([width, height], first) = (lattice.size(), lattice.first());
        let (count, spacing_m) = (width * height, lattice.spacing() as f32);
        let mut places = [Vec::with_capacity(count), Vec::with_capacity(count)];
        for row in 0..height {
            let key = key.with((first[1] + row as i64) as u64);
            for column in 0..width {
                let bits = key.with((first[0] + column as i64) as u64).bits();
                for (axis, index) in [column, row].into_iter().enumerate() {
                    let share = f32::from((bits >> (16 * axis)) as u16) / 65536.0;
                    places[axis].push((index as f32 + JITTER * (share - 0.5)) * spacing_m);
                }
            }
        }
        Self {
            lattice: *lattice,
            nodes: Nodes { size: lattice.size(), places, handicaps_m: Vec::new() },
            ground_m: vec![0.0; count],
            slopes: vec![0.0; count],
            rocks: rocks.into_cells(),
            outlets: vec![false; count],
            held_m: vec![f32::NEG_INFINITY; count],
        }
    }

    pub fn count(&self) -> usize {
        self.nodes.count()
    }

    pub fn spacing_m(&self) -> f32 {
        self.lattice.spacing() as f32
    }

    /// Where a node is in the world.
    pub fn place(&self, node: usize) -> Point {
        self.in_world(self.nodes.place(node))
    }

    pub(super) fn in_world(&self, place: [f32; 2]) -> Point {
        [0, 1].map(|axis| self.lattice.along(axis, 0) + f64::from(place[axis]))
    }

    /// The node of the square that a place is in, or of the nearest square.
    pub fn nearest(&self, at: Point) -> usize {
        let index = |axis: usize| {
            let along = (at[axis] - self.lattice.along(axis, 0)) / self.lattice.spacing();
            ((along + 0.5) as usize).min(self.nodes.size[axis] - 1)
        };
        index(1) * self.nodes.size[0] + index(0)
    }

    /// The nodes of the squares that a box touches.
    pub fn nodes_within(&self, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
        let width = self.nodes.size[0];
        bounds.cells(&self.lattice).map(move |[column, row]| row * width + column)
    }

    /// Those within so many squares of a place.
    pub fn nodes_near(&self, at: Point, squares: f64) -> impl Iterator<Item = usize> + use<> {
        self.nodes_within(Bounds::around(at.into(), squares * self.lattice.spacing()))
    }

    pub fn move_to(&mut self, node: usize, at: Point) {
        for (axis, at) in at.into_iter().enumerate() {
            self.nodes.places[axis][node] = (at - self.lattice.along(axis, 0)) as f32;
        }
    }

    /// One value for each node, as a raster on the lattice.
    pub fn raster(&self, value: impl FnMut(usize) -> f32) -> Raster {
        Raster::from_cells(self.nodes.size, (0..self.count()).map(value).collect())
    }

    /// The value at each node of a raster that starts with the lattice and has [`NODE_CELLS`] cells to its one.
    pub(super) fn sample(&self, cells: &Raster) -> Vec<f32> {
        let ([width, height], values) = (cells.size(), cells.cells());
        let at = |node: usize| {
            let [x, y] = self.cell_of(node);
            let (column, row) = ((x as usize).min(width - 2), (y as usize).min(height - 2));
            let (across, first) = (x - column as f32, row * width + column);
            let line = |first: usize| lerp(values[first], values[first + 1], across);
            lerp(line(first), line(first + width), y - row as f32)
        };
        (0..self.count()).map(at).collect()
    }

    /// A raster on the lattice, at any place.
    pub(super) fn interpolate(&self, values: &Raster, at: Point) -> f32 {
        let [x, y] =
            [0, 1].map(|axis| (at[axis] - self.lattice.along(axis, 0)) / self.lattice.spacing());
        values.bilinear(x, y)
    }

    fn cell_of(&self, node: usize) -> [f32; 2] {
        self.nodes.place(node).map(|at_m| at_m * (NODE_CELLS as f32 / self.spacing_m()))
    }

    /// Values on the lattice, spread smoothly over such a raster.
    pub(super) fn spread(values: &Raster, cells: [usize; 2]) -> Raster {
        let window = Window::new([0.0; 2], 1.0, cells);
        resample(values, [NODE_CELLS as f64; 2], &window, clamp, b_spline)
    }

    /// Slides each node into any crease beside it, so that this octave finds the valleys of the last.
    /// `sunk_m` is how far each cell lies under the ground around.
    pub(super) fn slide_into_creases(&mut self, sunk_m: &Raster) {
        const NEWTON_STEPS: usize = 2;
        /// A crease shallower than this share of a cell draws no node.
        const FAINTEST: f32 = 0.01;
        let ([width, height], sunk) = (sunk_m.size(), sunk_m.cells());
        let cell_m = self.spacing_m() / NODE_CELLS as f32;
        for node in 0..self.count() {
            let [mut x, mut y] = self.cell_of(node);
            for _ in 0..NEWTON_STEPS {
                let (column, row) = ((x + 0.5) as usize, (y + 0.5) as usize);
                let cell = row * width + column;
                if column < 1
                    || row < 1
                    || column + 1 >= width
                    || row + 1 >= height
                    || sunk[cell] <= 0.0
                {
                    break;
                }
                let [west, here, east] = [sunk[cell - 1], sunk[cell], sunk[cell + 1]];
                let (north, south) =
                    (&sunk[cell - width - 1..][..3], &sunk[cell + width - 1..][..3]);
                let (xx, yy) = (west + east - 2.0 * here, north[1] + south[1] - 2.0 * here);
                let xy = 0.25 * (north[0] + south[2] - north[2] - south[0]);
                let (across, down) = (x - column as f32, y - row as f32);
                let eastward = 0.5 * (east - west) + xx * across + xy * down;
                let southward = 0.5 * (south[1] - north[1]) + xy * across + yy * down;
                let damping =
                    (-xx - yy).max(0.0) + (eastward * eastward + southward * southward).sqrt();
                let pull = smoothstep(0.0, FAINTEST * cell_m, here) / (damping + 1e-6);
                (x, y) = (x + pull * eastward, y + pull * southward);
            }
            (self.nodes.places[0][node], self.nodes.places[1][node]) = (x * cell_m, y * cell_m);
        }
    }
}
