//! Where water runs on land that tiles: Priority-Flood on a lattice whose opposite edges are neighbours.

use std::collections::BTreeMap;

use crate::grid::plane::Xy;
use crate::grid::seams::Seams;
use crate::grid::search::{Routes, flood};
use crate::grid::{Key, Raster};

/// Cells along the longer side.
const CELLS: f64 = 448.0;
/// Streams cut through a lower rim than this, and otherwise end behind it.
const MAX_BREACH_M: f32 = 22.0;
/// Random height, which keeps streams on level ground from running straight.
const JITTER_M: f32 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Torus {
    pub seams: Seams,
    pub size: [usize; 2],
    pub cell_m: Xy,
}

impl Torus {
    pub fn new(seams: Seams) -> Self {
        let period = Xy::from(seams.period);
        let size = (CELLS * period / period.max_element()).round().max(Xy::splat(8.0));
        Self { seams, size: size.to_array().map(|cells| cells as usize), cell_m: period / size }
    }

    pub fn place(&self, cell: usize) -> Xy {
        let index = Xy::new((cell % self.size[0]) as f64, (cell / self.size[0]) as f64);
        Xy::from(self.seams.origin) + index * self.cell_m
    }

    pub fn cell_at(&self, place: Xy) -> usize {
        let index = ((place - Xy::from(self.seams.origin)) / self.cell_m).round();
        self.beside(0, index.to_array().map(|index| index as i64))
    }

    pub fn beside(&self, cell: usize, [east, south]: [i64; 2]) -> usize {
        let along = |index: usize, step: i64, count: usize| {
            (index as i64 + step).rem_euclid(count as i64) as usize
        };
        let [width, height] = self.size;
        along(cell / width, south, height) * width + along(cell % width, east, width)
    }

    /// The copy of a place that is nearest to another.
    pub fn nearest_copy(&self, place: Xy, to: Xy) -> Xy {
        let period = Xy::from(self.seams.period);
        place + ((to - place) / period).round() * period
    }

    /// Routes to the outlets, and to the bottoms of hollows that are too deep to breach.
    pub fn route(&self, ground_m: &Raster, mut outlets: Vec<usize>) -> Routes {
        let ground_m = ground_m.cells();
        if outlets.is_empty() {
            outlets
                .extend((0..ground_m.len()).min_by(|&a, &b| ground_m[a].total_cmp(&ground_m[b])));
        }
        // Hollows lie within hollows, and each round finds the outermost.
        for _ in 0..6 {
            let routes = self.flood(ground_m, &outlets);
            let mut rims: Vec<usize> = (0..ground_m.len()).collect();
            let mut bottoms: BTreeMap<usize, usize> = BTreeMap::new();
            for &cell in &routes.order {
                let rim = rims[routes.receivers[cell]];
                rims[cell] = if ground_m[rim] > ground_m[cell] { rim } else { cell };
                if ground_m[rim] - ground_m[cell] > MAX_BREACH_M {
                    let bottom = bottoms.entry(rim).or_insert(cell);
                    *bottom = if ground_m[cell] < ground_m[*bottom] { cell } else { *bottom };
                }
            }
            if bottoms.is_empty() {
                return routes;
            }
            outlets.extend(bottoms.into_values());
        }
        self.flood(ground_m, &outlets)
    }

    fn flood(&self, ground_m: &[f32], outlets: &[usize]) -> Routes {
        const AROUND: [[i64; 2]; 8] =
            [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]];
        let jitter_m = |cell: usize| JITTER_M * Key::new(cell as u64).unit() as f32;
        let level_mm = |cell: usize| ((ground_m[cell] + jitter_m(cell)) * 1e3) as i64;
        let neighbours = |cell: usize| AROUND.map(|step| self.beside(cell, step));
        flood(ground_m.len(), outlets.iter().copied(), level_mm, neighbours)
    }
}
