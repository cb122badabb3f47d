//! Lakes that a survey shows as perfectly level ground, as SRTM and hydro-flattened lidar do.

use super::patches;
use crate::grid::Raster;

pub(super) const MAX_LAKES: usize = 100;
const MIN_CELLS: usize = 64;
const MIN_AREA_M2: f64 = 5000.0;
/// A lake has level ground this many cells to every side of somewhere.
const CORE_CELLS: usize = 2;
/// Land may be lower than the water along this share of the shore, at an outlet or a dam.
const MAX_LOWER_SHARE: f64 = 0.1;

/// The cells of the largest lakes above the sea.
pub(super) fn find(cells: &Raster, cell_m2: f64) -> Vec<Vec<usize>> {
    let (size, heights) = (cells.size(), cells.cells());
    let is_core = |[column, row]: [usize; 2]| {
        let level_m = cells[[column, row]];
        let is_level = |row: usize| {
            cells.row(row)[column - CORE_CELLS..=column + CORE_CELLS]
                .iter()
                .all(|&cell| cell == level_m)
        };
        level_m > 0.0 && (row - CORE_CELLS..=row + CORE_CELLS).all(is_level)
    };
    let inner = |axis: usize| CORE_CELLS..size[axis].saturating_sub(CORE_CELLS);
    let (mut is_seen, mut lakes) = (vec![false; heights.len()], Vec::new());
    for (row, column) in inner(1).flat_map(|row| inner(0).map(move |column| (row, column))) {
        let start = row * size[0] + column;
        if is_seen[start] || !is_core([column, row]) {
            continue;
        }
        let patch = patches::flood(size, [start], |cell| {
            heights[cell] == heights[start] && !std::mem::replace(&mut is_seen[cell], true)
        });
        if patch.len() >= MIN_CELLS
            && patch.len() as f64 * cell_m2 >= MIN_AREA_M2
            && holds_water(cells, &patch)
        {
            lakes.push(patch);
        }
    }
    lakes.sort_by_key(|lake| std::cmp::Reverse(lake.len()));
    lakes.truncate(MAX_LAKES);
    lakes
}

/// Whether level ground has a shore. A plain runs off the map, a terrace has lower ground on one side,
/// and the floor of a gentle hollow in rounded heights lies within another terrace as large as itself.
fn holds_water(cells: &Raster, patch: &[usize]) -> bool {
    let (size, heights) = (cells.size(), cells.cells());
    let level_m = heights[patch[0]];
    let around_m = || patches::heights_around(patch, cells);
    let rises = || around_m().map(|height| height - level_m);
    let [higher, lower, unknown] =
        [|rise: &f32| *rise > 0.0, |rise: &f32| *rise < 0.0, |rise: &f32| rise.is_nan()]
            .map(|is| rises().filter(is).count());
    if unknown >= higher || lower as f64 > MAX_LOWER_SHARE * (higher + lower) as f64 {
        return false;
    }
    let next_m = around_m().filter(|&height| height > level_m).fold(f32::MAX, f32::min);
    let (max_cells, mut terrace) = (patch.len() / 2, std::collections::HashSet::new());
    patches::flood(size, patches::around(patch, size).flatten(), |cell| {
        heights[cell] == next_m && terrace.len() < max_cells && terrace.insert(cell)
    });
    terrace.len() < max_cells
}
