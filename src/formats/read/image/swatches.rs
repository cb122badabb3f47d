//! The paints that a picture was made with.

use crate::formats::read::pixel::is_opaque;
use crate::grid::Raster;

const MAX_SWATCHES: usize = 16;
/// Colours nearer than this, in levels, are one paint.
pub(crate) const ONE_PAINT: f32 = 36.0;
/// A paint that covers less of the picture is a slip of the brush.
const MIN_SHARE: f64 = 0.001;

pub(crate) fn opaque([r, g, b, alpha]: [u8; 4]) -> Option<[u8; 3]> {
    is_opaque(alpha).then_some([r, g, b])
}

pub(crate) fn distance(a: [u8; 3], b: [u8; 3]) -> f32 {
    ((0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2)).sum::<u32>() as f32)
        .sqrt()
}

/// The index of the nearest colour in `palette`, the first of equals, and how far it is.
pub(crate) fn nearest(colour: [u8; 3], palette: &[[u8; 3]]) -> Option<(usize, f32)> {
    palette
        .iter()
        .map(|&other| distance(colour, other))
        .enumerate()
        .min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Whether the pixel is within a patch of one paint, and not on a soft edge between two.
pub(crate) fn is_inside_patch(pixels: &Raster<[u8; 4]>, [column, row]: [usize; 2]) -> bool {
    let at = |[dx, dy]: [isize; 2]| opaque(pixels.clamped(column as isize + dx, row as isize + dy));
    let is_like =
        |step| at(step).zip(at([0, 0])).is_some_and(|(a, b)| distance(a, b) < ONE_PAINT / 2.0);
    [[-2, 0], [2, 0], [0, -2], [0, 2]].into_iter().all(is_like)
}

/// The picture with the grain of a textured brush or a scan blurred away, if it has any.
pub(crate) fn without_grain(pixels: Raster<[u8; 4]>) -> Raster<[u8; 4]> {
    const GRAIN: f32 = 8.0;
    const SIGMA_PIXELS: f32 = 1.2;
    // Pixel art differs from one pixel to the next too, but by whole paints.
    let is_grain = |pair: &&[[u8; 4]]| {
        opaque(pair[0])
            .zip(opaque(pair[1]))
            .is_some_and(|(a, b)| (GRAIN..2.0 * ONE_PAINT).contains(&distance(a, b)))
    };
    let is_small = pixels.width().min(pixels.height()) < 48;
    if is_small || 4 * pixels.cells().windows(2).filter(is_grain).count() < pixels.cells().len() {
        return pixels;
    }
    let channels = [0, 1, 2]
        .map(|channel| pixels.map(|pixel| f32::from(pixel[channel])).blurred(SIGMA_PIXELS));
    Raster::from_fn(pixels.size(), |column, row| {
        let [r, g, b] = channels.each_ref().map(|levels| levels[[column, row]].round() as u8);
        [r, g, b, pixels[[column, row]][3]]
    })
}

/// The picture's paints, commonest first.
pub(crate) fn of(pixels: &Raster<[u8; 4]>) -> Vec<[u8; 3]> {
    let inside =
        Raster::par_from_fn(pixels.size(), |column, row| is_inside_patch(pixels, [column, row]));
    // A tiny picture has no patches to speak of.
    let has_patches =
        2 * inside.cells().iter().filter(|&&inside| inside).count() > inside.cells().len();
    let chosen =
        pixels.cells().iter().zip(inside.cells()).filter(|(_, inside)| **inside || !has_patches);
    peaks(chosen.filter_map(|(pixel, _)| opaque(*pixel)))
}

/// The peaks of a histogram of colours, highest first, no two of them one paint.
fn peaks(colours: impl Iterator<Item = [u8; 3]>) -> Vec<[u8; 3]> {
    let mut bins = vec![[0u64; 4]; 1 << 15];
    for colour in colours {
        let bin =
            &mut bins[colour.iter().fold(0, |bin, &level| bin << 5 | usize::from(level >> 3))];
        (0..3).for_each(|channel| bin[channel] += u64::from(colour[channel]));
        bin[3] += 1;
    }
    let total: u64 = bins.iter().map(|bin| bin[3]).sum();
    let mean = |bin: &[u64; 4]| {
        ([0, 1, 2].map(|channel| ((bin[channel] + bin[3] / 2) / bin[3]) as u8), bin[3])
    };
    let mut left: Vec<([u8; 3], u64)> = bins.iter().filter(|bin| bin[3] > 0).map(mean).collect();
    left.sort_by_key(|bin| std::cmp::Reverse(bin.1));
    let mut peaks = Vec::new();
    for _ in 0..MAX_SWATCHES {
        let Some(&(peak, _)) = left.first() else { break };
        let count: u64 =
            left.extract_if(.., |bin| distance(bin.0, peak) < ONE_PAINT).map(|bin| bin.1).sum();
        peaks.extend((count as f64 >= MIN_SHARE * total as f64).then_some(peak));
    }
    peaks
}

/// Whether most of the picture is a few paints. The colours of a map or a photograph run into each other.
pub(super) fn is_painted(pixels: &Raster<[u8; 4]>) -> bool {
    const TRUE_TO_PAINT: f32 = 8.0;
    const MIN_PAINTED_SHARE: f64 = 0.65;
    const BLOCKS: usize = 96;
    let is_mostly_paint = |colours: &[[u8; 3]]| {
        let paints = peaks(colours.iter().copied());
        let is_paint = |colour: &&[u8; 3]| {
            nearest(**colour, &paints).is_some_and(|found| found.1 <= TRUE_TO_PAINT)
        };
        colours.iter().filter(is_paint).count() as f64 >= MIN_PAINTED_SHARE * colours.len() as f64
    };
    // The means of blocks are free of a brush's grain.
    let block = (pixels.width().max(pixels.height()) / BLOCKS).max(3);
    let means = Raster::par_from_fn(pixels.size().map(|side| side / block), |column, row| {
        let lines = (0..block).map(|dy| &pixels.row(row * block + dy)[column * block..][..block]);
        let sums = lines.flatten().try_fold([0usize; 3], |sums, pixel| {
            opaque(*pixel)
                .map(|colour| [0, 1, 2].map(|channel| sums[channel] + usize::from(colour[channel])))
        });
        sums.map(|sums| sums.map(|sum| (sum / (block * block)) as u8))
    });
    let stride = (pixels.cells().len() >> 16) | 1;
    let some: Vec<[u8; 3]> =
        pixels.cells().iter().step_by(stride).filter_map(|pixel| opaque(*pixel)).collect();
    let means: Vec<[u8; 3]> = means.into_cells().into_iter().flatten().collect();
    is_mostly_paint(&some) || (means.len() >= BLOCKS && is_mostly_paint(&means))
}
