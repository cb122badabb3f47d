//! Telling from its pixels what a picture is.

use super::swatches;
use crate::formats::read::PictureKind;
use crate::formats::read::pixel::is_opaque;
use crate::grid::Raster;

/// A grey picture may have marks in colour on this share of it.
const MAX_COLOURED_SHARE: f64 = 0.05;
/// From the shore of the Dead Sea to over Everest. Terrain-RGB has no sea bed.
const LAND_M: std::ops::RangeInclusive<f32> = -1000.0..=9000.0;
const LAND_AND_SEA_M: std::ops::RangeInclusive<f32> = -11_100.0..=9000.0;

pub(super) struct Verdict {
    /// `None` for a map or a photograph.
    pub kind: Option<PictureKind>,
    /// How many pixels are not grey.
    pub coloured: usize,
}

pub(super) fn is_coloured([r, g, b]: [u8; 3]) -> bool {
    const GREY_WITHIN: u8 = 6;
    r.max(g).max(b) - r.min(g).min(b) > GREY_WITHIN
}

/// Brightness by the weights of Rec. 601.
pub(super) fn luma([r, g, b]: [u8; 3]) -> f32 {
    0.299 * f32::from(r) + 0.587 * f32::from(g) + 0.114 * f32::from(b)
}

pub(super) fn terrain_rgb_m([r, g, b]: [u8; 3]) -> f32 {
    (i32::from_be_bytes([0, r, g, b]) - 100_000) as f32 / 10.0
}

pub(super) fn terrarium_m([r, g, b]: [u8; 3]) -> f32 {
    (i32::from_be_bytes([0, r, g, b]) - (32_768 << 8)) as f32 / 256.0
}

pub(super) fn judge(pixels: &Raster<[u8; 4]>) -> Verdict {
    let shown =
        || pixels.cells().iter().filter(|pixel| is_opaque(pixel[3])).map(|&[r, g, b, _]| [r, g, b]);
    let (total, coloured) =
        (shown().count(), shown().filter(|&colour| is_coloured(colour)).count());
    let decodes_within = |height_m: fn([u8; 3]) -> f32, range: &std::ops::RangeInclusive<f32>| {
        let wild = shown().filter(|&colour| colour != [0; 3] && !range.contains(&height_m(colour)));
        wild.take(total / 100 + 1).count() <= total / 100
    };
    let kind = if coloured == 0
        || (coloured as f64 <= MAX_COLOURED_SHARE * total as f64 && has_many_greys(shown()))
    {
        Some(PictureKind::Grey)
    } else if decodes_within(terrain_rgb_m, &LAND_M) {
        Some(PictureKind::TerrainRgb)
    } else if decodes_within(terrarium_m, &LAND_AND_SEA_M) && green_carries_into_red(pixels) {
        Some(PictureKind::Terrarium)
    } else {
        swatches::is_painted(pixels).then_some(PictureKind::Sketch)
    };
    Verdict { kind, coloured }
}

/// Land passes through its greys; paper and ink are a few of them.
fn has_many_greys(colours: impl Iterator<Item = [u8; 3]>) -> bool {
    const PAINTS: usize = 4;
    let mut counts = [0usize; 256];
    colours
        .filter(|&colour| !is_coloured(colour))
        .for_each(|[grey, ..]| counts[usize::from(grey)] += 1);
    counts.sort_unstable();
    10 * counts[..counts.len() - PAINTS].iter().sum::<usize>() > counts.iter().sum()
}

/// Where a Terrarium tile's red steps by one, its green wraps round. In any other picture green goes on smoothly.
fn green_carries_into_red(pixels: &Raster<[u8; 4]>) -> bool {
    const SEA_LEVEL_RED: u8 = 128;
    let is_height = |pixel: &[u8; 4]| is_opaque(pixel[3]) && pixel[..3] != [0; 3];
    let cells = pixels.cells();
    let beside = cells.chunks(pixels.width()).flat_map(|row| row.iter().zip(&row[1..]));
    let pairs = beside.chain(cells.iter().zip(&cells[pixels.width()..]));
    let (mut steps, mut carries, mut others) = (0usize, 0usize, 0usize);
    for (a, b) in pairs.filter(|(a, b)| is_height(a) && is_height(b) && a != b) {
        let [red, green] = [0, 1].map(|channel| i32::from(b[channel]) - i32::from(a[channel]));
        steps += usize::from(red != 0);
        carries += usize::from(red.abs() == 1 && red * green < -64);
        others += usize::from(red == 0);
    }
    let is_level_sea = || {
        cells.iter().filter(|pixel| is_height(pixel)).all(|pixel| pixel[..2] == [SEA_LEVEL_RED, 0])
    };
    if steps > 0 { 3 * carries > steps } else { others > cells.len() / 4 || is_level_sea() }
}
