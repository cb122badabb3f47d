//! The sizes of height map that each engine takes.

use crate::{Error, Result};

/// The sides that Epic recommends. All have 2 x 2 sections to a component.
const RECOMMENDED_SIDES: [usize; 7] = [127, 253, 505, 1009, 2017, 4033, 8129];
/// 32 components of the largest kind, which is the most that one import should have.
const LARGEST_SIDE: usize = 16_321;
/// Sections along a side of one of Unreal's components.
pub(super) const SECTIONS: usize = 2;
const MAX_COMPONENTS: usize = 32;

/// The sides of a region of Godot's Terrain3D.
const REGION_SIZES: [usize; 4] = [256, 512, 1024, 2048];
/// Regions from the origin to the edge of Terrain3D's world.
const MAX_REGIONS: usize = 16;
/// Its vertex spacing goes from 0.25 m to 100 m, in twentieths.
const SPACING_STEPS_PER_M: f64 = 20.0;
const SPACINGS_M: [f64; 2] = [0.25, 100.0];

/// The side of Unreal's whole landscape. Only tiles go past the largest that one file should have.
pub(super) fn unreal_side(wanted: usize, tiles: usize) -> usize {
    let larger = (2..=tiles.min(4)).map(|times| times * (LARGEST_SIDE - 1) + 1);
    nearest(RECOMMENDED_SIDES.into_iter().chain([LARGEST_SIDE]).chain(larger), wanted)
}

pub(super) fn quads_per_section(longer_side: usize) -> usize {
    [63, 127]
        .into_iter()
        .find(|quads| longer_side <= MAX_COMPONENTS * SECTIONS * quads + 1)
        .unwrap_or(255)
}

/// The shortest side of at least `min_side` samples that is made of the same components as `longer_side`.
pub(super) fn unreal_shorter_side(longer_side: usize, min_side: usize) -> usize {
    (min_side - 1).max(1).next_multiple_of(SECTIONS * quads_per_section(longer_side)) + 1
}

/// One of 33, 65 and so on up to 4097.
pub(super) fn unity_side(wanted: usize) -> usize {
    nearest((5..=12).map(|power| (1 << power) + 1), wanted)
}

/// The vertex spacing, and a tile's columns and rows in whole regions, that cover a world with about `wanted` samples
/// along a tile's longer side.
pub(super) fn terrain3d_grid(
    size_m: [f64; 2],
    wanted: usize,
    tiles: usize,
) -> Result<(f64, [usize; 2])> {
    let longer_m = size_m[0].max(size_m[1]);
    let covering = |side_m: f64, spacing_m: f64| {
        ((side_m / spacing_m - 1e-6).ceil() as usize + 1).div_ceil(tiles)
    };
    let min_side = covering(longer_m, SPACINGS_M[1]);
    let fitted = REGION_SIZES.map(|region| {
        let side = nearest((1..=MAX_REGIONS + 1).map(|count| count * region), wanted);
        (side.max(min_side.next_multiple_of(region)), region)
    });
    let (side, region) =
        fitted.into_iter().find(|(side, region)| side * tiles <= MAX_REGIONS * region).ok_or_else(|| {
            let max_side = MAX_REGIONS * REGION_SIZES[REGION_SIZES.len() - 1];
            Error::invalid(format!("Terrain3D holds at most {max_side} samples and {MAX_REGIONS} tiles a side. Ask for fewer"))
        })?;
    let steps = (SPACING_STEPS_PER_M * longer_m / (side * tiles - 1) as f64 - 1e-9).ceil();
    let spacing_m = (steps / SPACING_STEPS_PER_M).max(SPACINGS_M[0]);
    let covers =
        size_m.map(|side_m| covering(side_m, spacing_m).next_multiple_of(region).min(side));
    let is_longer = |axis: usize| size_m[axis] == longer_m && spacing_m > SPACINGS_M[0];
    Ok((spacing_m, [0, 1].map(|axis| if is_longer(axis) { side } else { covers[axis] })))
}

/// The smallest of Terrain3D's regions that can hold this many samples.
pub(super) fn terrain3d_region(samples: [usize; 2]) -> usize {
    let fits = |region: &usize| samples.iter().all(|&side| side <= MAX_REGIONS * region);
    REGION_SIZES.into_iter().find(fits).unwrap_or(REGION_SIZES[0])
}

/// The candidate nearest to `wanted`; the larger of two that are equally near.
fn nearest(candidates: impl Iterator<Item = usize>, wanted: usize) -> usize {
    candidates
        .min_by_key(|&side| (side.abs_diff(wanted), std::cmp::Reverse(side)))
        .unwrap_or(wanted)
}
