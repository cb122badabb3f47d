//! The bedrock and the sediment of one patch, and what every octave does to them.

use super::carve::{carve, fast_max, lay_floors};
use super::creep::creep;
use super::dissection::VALLEY_SPACING_M;
use super::rock::Rock;
use super::sites::{NODE_CELLS, Sites};
use super::valley::Valley;
use crate::grid::sample::{b_spline, catmull_rom, lerp, smoothstep};
use crate::grid::sheet::{add_product, clamp, combine, resample_from};
use crate::grid::slope::{rise, slopes, steepness};
use crate::grid::{Raster, Window};

/// How far under the bedrock the sediment lies where there is none.
pub(super) const HIDDEN_M: f32 = 32.0;

/// The land over one window. The ground is whichever of the bedrock and the sediment is higher,
/// so the foot of a slope is sharp however finely the two are interpolated.
#[derive(Clone)]
pub(crate) struct Surfaces {
    pub bedrock_m: Raster,
    /// Smooth, and under the bedrock where there is none.
    pub sediment_m: Raster,
    /// How much water passes, from 0 to 1.
    pub flow: Raster,
    /// The share of the bedrock that has no soil.
    pub bareness: Raster,
}

/// Values on one lattice of the plane, interpolated onto a window.
pub(crate) fn cubic(values: &Raster, from: &Window, onto: &Window) -> Raster {
    resample_from(values, from.first(), [from.spacing(); 2], onto, clamp, catmull_rom)
}

/// As [`cubic`], by a B-spline, which never overshoots.
pub(crate) fn smooth(values: &Raster, from: &Window, onto: &Window) -> Raster {
    resample_from(values, from.first(), [from.spacing(); 2], onto, clamp, b_spline)
}

/// The lattice of the nodes over a window.
pub(super) fn node_lattice(window: &Window) -> Window {
    let size = window.size().map(|cells| cells.div_ceil(NODE_CELLS));
    let first = window.first().map(|cell| cell.div_euclid(NODE_CELLS as i64));
    Window::new([0.0; 2], window.spacing() * NODE_CELLS as f64, size).crop(first, size)
}

/// The slope at each node of a window's lattice.
pub(super) fn node_slopes(heights_m: &Raster, window: &Window) -> Raster {
    let rise_at = |column: usize, row: usize| {
        rise(heights_m, window.spacing(), [column, row].map(|node| node * NODE_CELLS))
    };
    Raster::from_fn(node_lattice(window).size(), |column, row| steepness(rise_at(column, row)))
}

/// The share of the programmes' own detail, at this cell size, that has not been worn away.
pub(crate) fn surviving_detail(rocks: &Raster<Rock>, slopes: &Raster, cell_m: f32) -> Raster {
    let kept = |(rock, &slope): (&Rock, &f32)| {
        let resisting = rock.bareness(slope)
            * smoothstep(0.15, 0.9, rock.hardness)
            * smoothstep(0.6, 0.15, rock.age);
        lerp(1.0, resisting, smoothstep(0.0, (0.15 + 0.035 * cell_m).min(0.7), rock.age))
    };
    Raster::from_cells(rocks.size(), rocks.cells().iter().zip(slopes.cells()).map(kept).collect())
}

/// As [`surviving_detail`], but all that a thumbnail shows goes by the age that was bred, and so do cliffs.
pub(crate) fn shown_detail(rocks: &Raster<Rock>, slopes: &Raster, cell_m: f32) -> Raster {
    /// The share of a moon's own roughness that is left between its craters.
    const REGOLITH: f32 = 0.2;
    /// Cells of half this size add the programme's relief of the octave above too, which every thumbnail shows.
    const WIDEST_SHOWN_M: f32 = 32.0;
    let bred = rocks.map(|rock| Rock { age: rock.bred_age(), ..*rock });
    let mut shares = surviving_detail(&bred, slopes, cell_m);
    for ((share, rock), &slope) in
        shares.cells_mut().iter_mut().zip(rocks.cells()).zip(slopes.cells())
    {
        let shown_m = rock.shown_m.min(WIDEST_SHOWN_M);
        let is_shown = smoothstep(0.22 * shown_m, 0.5 * shown_m, cell_m);
        let is_cliff = smoothstep(1.3, 2.0, slope)
            * smoothstep(0.15, 0.6, rock.hardness)
            * smoothstep(1.0, 4.0, cell_m);
        let replaced = smoothstep(0.0, 0.25, rock.added_age)
            .max(rock.detailed() * (rock.sand + rock.craters).min(1.0));
        *share *= lerp(1.0, is_shown.max(is_cliff).max(REGOLITH * rock.craters), replaced);
    }
    shares
}

/// Cuts whole valleys and lays their floors, but spares the cliffs of hard rock.
pub(crate) fn open_valleys(
    window: &Window,
    surfaces: &mut Surfaces,
    valleys: &[Valley],
    rocks: &[Rock],
) {
    let (nodes, before_m) = (node_lattice(window).size(), surfaces.bedrock_m.clone());
    carve(window, valleys, &mut surfaces.bedrock_m, &mut surfaces.flow);
    let mut spared =
        slopes(&before_m, window.spacing()).map(|&slope| smoothstep(0.9, 1.7, slope)).blurred(1.0);
    let firmness = rocks
        .iter()
        .map(|rock| rock.hardness * smoothstep(0.6, 0.2, rock.bred_age()) * (1.0 - rock.added_age));
    let firmness = Raster::from_cells(nodes, firmness.collect());
    combine(&mut spared, &Sites::spread(&firmness, window.size()), |steep, firm| {
        (2.0 * steep * firm).min(1.0)
    });
    combine(&mut spared, &surfaces.flow, |spared, flow| spared * smoothstep(0.6, 0.3, flow));
    let mut lost_m = before_m.clone();
    combine(&mut lost_m, &surfaces.bedrock_m, |before_m, after_m| before_m - after_m);
    add_product(&mut surfaces.bedrock_m, &lost_m, &spared);

    let slopes = node_slopes(&surfaces.bedrock_m, window).blurred(0.9);
    let bareness = rocks.iter().zip(slopes.cells()).map(|(rock, &slope)| rock.bareness(slope));
    let bareness = Raster::from_cells(nodes, bareness.collect());
    if window.spacing() * NODE_CELLS as f64 <= VALLEY_SPACING_M {
        creep(&mut surfaces.bedrock_m, rocks, bareness.cells(), 2);
    }
    surfaces.bareness = Sites::spread(&bareness, window.size());
    keep_hidden(&mut surfaces.sediment_m, &before_m, &surfaces.bedrock_m);
    combine(&mut surfaces.sediment_m, &surfaces.bedrock_m, |sediment_m, bedrock_m| {
        if sediment_m.is_finite() { sediment_m } else { bedrock_m - HIDDEN_M }
    });
    lay_floors(window, valleys, &surfaces.bedrock_m, &mut surfaces.sediment_m, HIDDEN_M);
    // A side valley's floor sags where it crosses the buried V of a river's, and must not drag that floor down.
    let wet: Vec<Valley> = valleys.iter().filter(|valley| valley.is_wet).copied().collect();
    if !wet.is_empty() {
        lay_floors(window, &wet, &surfaces.bedrock_m, &mut surfaces.sediment_m, HIDDEN_M);
    }
}

/// Lowers the sediment that lay well under the bedrock along with it, so that cutting does not lay it bare.
pub(super) fn keep_hidden(sediment_m: &mut Raster, before_m: &Raster, after_m: &Raster) {
    let [shallow_m, deep_m] = [0.3, 0.75].map(|share| share * HIDDEN_M);
    for ((sediment_m, before_m), after_m) in
        sediment_m.cells_mut().iter_mut().zip(before_m.cells()).zip(after_m.cells())
    {
        *sediment_m -= fast_max(before_m - after_m, 0.0)
            * smoothstep(shallow_m, deep_m, before_m - *sediment_m);
    }
}
