//! One octave of erosion over one patch of land.

use super::carve::{carve, lay_floors, most};
use super::dissection::{Dissection, VALLEY_SPACING_M};
use super::gullies::Gullies;
use super::rock::Rock;
use super::sites::{NODE_CELLS, Sites};
use super::valley::Valley;
use super::{beds, turf, weathering};
use crate::grid::flow::Flow;
use crate::grid::noise::Grain;
use crate::grid::plane::Point;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{add_product, combine};
use crate::grid::slope::{rise, slopes, steepness};
use crate::grid::{Key, Raster, Window};

/// How far under the bedrock the sediment lies where there is none.
pub(super) const HIDDEN_M: f32 = 32.0;

/// The land over one window. The ground is whichever of the bedrock and the sediment is higher,
/// so the foot of a slope is sharp however finely the two are interpolated.
#[derive(Clone)]
pub(super) struct Surfaces {
    pub bedrock_m: Raster,
    /// Smooth, and under the bedrock where there is none.
    pub sediment_m: Raster,
    /// How much water passes, from 0 to 1.
    pub flow: Raster,
    /// The share of the bedrock that has no soil.
    pub bareness: Raster,
}

/// What one octave starts from.
pub(super) struct Octave {
    /// Its first sample is a node of the octave's lattice.
    pub window: Window,
    /// The last octave's, interpolated.
    pub surfaces: Surfaces,
    /// The major valleys of the octaves before.
    pub valleys: Vec<Valley>,
    /// At the nodes.
    pub rocks: Raster<Rock>,
    /// The slope of the last octave's bedrock, at the nodes.
    pub slopes: Raster,
    /// The world's key, and not the octave's own.
    pub key: Key,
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
pub(super) fn surviving(rocks: &Raster<Rock>, slopes: &Raster, cell_m: f32) -> Raster {
    let kept = |(rock, &slope): (&Rock, &f32)| {
        let resisting = rock.bareness(slope)
            * smoothstep(0.15, 0.9, rock.hardness)
            * smoothstep(0.6, 0.15, rock.age);
        lerp(1.0, resisting, smoothstep(0.0, (0.15 + 0.035 * cell_m).min(0.7), rock.age))
    };
    Raster::from_cells(rocks.size(), rocks.cells().iter().zip(slopes.cells()).map(kept).collect())
}

/// How fast soil creeps at each node.
pub(super) fn creep_rates(
    rocks: &[Rock],
    bareness: impl Fn(usize) -> f32,
    size: [usize; 2],
) -> Raster {
    let rate = |(node, rock): (usize, &Rock)| {
        smoothstep(0.0, 0.4, rock.age)
            * (1.0 - 0.97 * bareness(node))
            * (1.0 - rock.hardness).powi(2)
    };
    Raster::from_cells(size, rocks.iter().enumerate().map(rate).collect())
}

/// Cuts whole valleys and lays their floors, but spares the cliffs of hard rock.
pub(super) fn open_valleys(
    window: &Window,
    surfaces: &mut Surfaces,
    valleys: &[Valley],
    rocks: &Raster<Rock>,
) {
    let before_m = surfaces.bedrock_m.clone();
    carve(window, valleys, &mut surfaces.bedrock_m, &mut surfaces.flow);
    let mut spared =
        slopes(&before_m, window.spacing()).map(|&slope| smoothstep(0.9, 1.7, slope)).blurred(1.0);
    let firmness = rocks.map(|rock| rock.hardness * smoothstep(0.6, 0.2, rock.age));
    combine(&mut spared, &Sites::spread(&firmness, window.size()), |steep, firm| {
        (2.0 * steep * firm).min(1.0)
    });
    combine(&mut spared, &surfaces.flow, |spared, flow| spared * smoothstep(0.6, 0.3, flow));
    let mut lost_m = before_m.clone();
    combine(&mut lost_m, &surfaces.bedrock_m, |before_m, after_m| before_m - after_m);
    add_product(&mut surfaces.bedrock_m, &lost_m, &spared);

    let slopes = node_slopes(&surfaces.bedrock_m, window).blurred(0.9);
    let bareness = |node: usize| rocks.cells()[node].bareness(slopes.cells()[node]);
    if window.spacing() * NODE_CELLS as f64 <= VALLEY_SPACING_M {
        let rates = creep_rates(rocks.cells(), bareness, rocks.size());
        weathering::creep(&mut surfaces.bedrock_m, &Sites::spread(&rates, window.size()), 2);
    }
    let bareness =
        Raster::from_cells(rocks.size(), (0..rocks.cells().len()).map(bareness).collect());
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

impl Octave {
    /// The eroded land, and the major valleys for the next octave to sharpen.
    pub fn erode(self) -> (Surfaces, Vec<Valley>) {
        let Self { window, mut surfaces, valleys, rocks, slopes, key } = self;
        let (cell_m, own_key) = (window.spacing() as f32, key.with(window.spacing().to_bits()));
        let (lattice, before_m) = (node_lattice(&window), surfaces.bedrock_m.clone());
        // The bottom of a wide valley is under its floor.
        let (shown, floored): (Vec<Valley>, Vec<Valley>) =
            (valleys.iter().flat_map(Valley::halves))
                .partition(|valley| valley.half_width_m[1] < 3.0 * cell_m);
        let floored: Vec<Valley> = floored.into_iter().filter(|valley| !valley.is_wet).collect();
        let mut valleys = sharpened(shown, &window, own_key);
        let smoothed_m = before_m.blurred(1.6);
        let mut sunk_m = smoothed_m.clone();
        combine(&mut sunk_m, &before_m, |smoothed_m, here_m| smoothed_m - here_m);

        let mut sites = Sites::scattered(&lattice, rocks.clone(), own_key);
        sites.slide_into_creases(&sunk_m);
        let [bedrock_m, sediment_m] =
            [&before_m, &surfaces.sediment_m].map(|cells| sites.sample(cells));
        sites.slopes = slopes.into_cells();
        for node in 0..sites.count() {
            sites.ground_m[node] = bedrock_m[node].max(sediment_m[node]);
            sites.outlets[node] = sediment_m[node] > bedrock_m[node] || bedrock_m[node] < 0.0;
        }
        if lattice.spacing() >= VALLEY_SPACING_M {
            let lasts = |sink| Dissection::outlasts(&sites, sink);
            for sink in Flow::route(&sites.nodes, &sites.ground_m, &sites.outlets, lasts).sinks {
                sites.outlets[sink.bottom] = true;
            }
            let Dissection { valleys: own, lifts_m, .. } = Dissection::new(&mut sites, 3, own_key);
            let own: Vec<Valley> = own.iter().flatten().flat_map(Valley::halves).collect();
            combine(&mut surfaces.bedrock_m, &Sites::spread(&lifts_m, window.size()), |a, b| a + b);
            carve(&window, &valleys, &mut surfaces.bedrock_m, &mut surfaces.flow);
            open_valleys(&window, &mut surfaces, &own, &rocks);
            valleys.extend(own.into_iter().filter_map(Valley::to_sharpen).chain(floored));
            return (surfaces, valleys);
        }

        let bareness = sites.raster(|node| sites.rocks[node].bareness(sites.slopes[node]));
        surfaces.bareness = Sites::spread(&bareness, window.size());
        let patchiness =
            Grain::new(own_key.named("patches"), 3.0 * lattice.spacing(), 2, 0.7).over(&lattice);
        let patchiness = patchiness.map(|&noise| smoothstep(-1.5, 1.3, noise));
        let (bareness, patchiness) = (bareness.cells(), patchiness.cells());
        let older = [&sunk_m, &surfaces.flow].map(|cells| sites.sample(cells));
        let inherited = valleys.len();
        if let Some(gullies) = Gullies::new(&sites, bareness, patchiness, [&older[0], &older[1]]) {
            let lifts_m = Sites::spread(&gullies.lifts_m, window.size());
            combine(&mut surfaces.bedrock_m, &lifts_m, |bedrock_m, lift_m| bedrock_m + lift_m);
            if cell_m >= 2.0 {
                weathering::heap_scree(
                    &mut surfaces,
                    &smoothed_m,
                    &sites,
                    &gullies.profile,
                    bareness,
                );
                // A stream carries off the scree that reaches it.
                let bare_sides = |valley: &Valley| Valley {
                    half_width_m: [0.0; 3],
                    side_slope: 0.6,
                    radius_m: 7.0 * cell_m,
                    flow: 0.0,
                    ..*valley
                };
                let wet: Vec<Valley> =
                    valleys.iter().filter(|valley| valley.is_wet).map(bare_sides).collect();
                carve(&window, &wet, &mut surfaces.sediment_m, &mut surfaces.flow);
            }
            valleys.extend(gullies.valleys);
        }
        weathering::roughen(&mut surfaces, &window, &sites, bareness, patchiness, own_key);
        beds::crop_out(&mut surfaces.bedrock_m, &sites, bareness, key);
        carve(&window, &valleys, &mut surfaces.bedrock_m, &mut surfaces.flow);
        valleys.truncate(inherited);
        if cell_m >= 4.0 {
            let rates = creep_rates(&sites.rocks, |node| bareness[node], lattice.size());
            weathering::creep(
                &mut surfaces.bedrock_m,
                &Sites::spread(&rates, window.size()),
                if cell_m >= 8.0 { 5 } else { 3 },
            );
        }
        if (2.0..=4.0).contains(&cell_m) {
            beds::cut_sea_cliffs(&mut surfaces.bedrock_m, &sites);
        }
        if let Some(scars) = turf::Scars::at(cell_m) {
            scars.dig(&mut surfaces, &window, &sites, bareness, own_key);
        }
        if cell_m == 1.0 {
            turf::tread_terracettes(&mut surfaces.bedrock_m, &sites, bareness, key);
            turf::trench_floors(&mut surfaces, &window, &floored, key);
            weathering::scour(&mut surfaces, &window, &sites, bareness, own_key);
        } else {
            valleys.extend(floored);
        }
        keep_hidden(&mut surfaces.sediment_m, &before_m, &surfaces.bedrock_m);
        (surfaces, valleys)
    }
}

/// Lowers the sediment that lay well under the bedrock along with it, so that cutting does not lay it bare.
pub(super) fn keep_hidden(sediment_m: &mut Raster, before_m: &Raster, after_m: &Raster) {
    let [shallow_m, deep_m] = [0.3, 0.75].map(|share| share * HIDDEN_M);
    for ((sediment_m, before_m), after_m) in
        sediment_m.cells_mut().iter_mut().zip(before_m.cells()).zip(after_m.cells())
    {
        *sediment_m -=
            most(before_m - after_m, 0.0) * smoothstep(shallow_m, deep_m, before_m - *sediment_m);
    }
}

/// The pieces of older valleys, bent a little, to cut again only along their lines.
fn sharpened(mut pieces: Vec<Valley>, window: &Window, key: Key) -> Vec<Valley> {
    const BEND_CELLS: f64 = 0.3;
    let cell_m = window.spacing() as f32;
    if pieces.is_empty() {
        return pieces;
    }
    let lattice = node_lattice(window);
    let bends = [0, 1].map(|axis| {
        Grain::new(key.named("bends").with(axis), 1.3 * lattice.spacing(), 1, 0.5).over(&lattice)
    });
    let trenching =
        Grain::new(key.named("trenches"), 2.5 * lattice.spacing(), 2, 1.0).over(&lattice);
    let in_lattice =
        |at: Point| [0, 1].map(|axis| (at[axis] - lattice.along(axis, 0)) / lattice.spacing());
    for piece in &mut pieces {
        if (1.0..=2.0).contains(&cell_m) && !piece.is_wet {
            // Steep hollows are trenched in stretches, each below a small headcut.
            let [x, y] = in_lattice(piece.points[1]);

            piece.groove_m = piece.strength
                * cell_m
                * (1.8 * piece.fall()).clamp(0.0, 0.1)
                * smoothstep(-0.4, 1.0, trenching.bilinear(x, y));
        } else {
            piece.groove_m = 0.0;
        }

        piece.radius_m = 4.0 * cell_m + piece.half_width_m[1];
        for at in piece.points.iter_mut().filter(|_| !piece.is_wet) {
            let [x, y] = in_lattice(*at);
            *at = [0, 1].map(|axis| {
                at[axis] + BEND_CELLS * window.spacing() * f64::from(bends[axis].bilinear(x, y))
            });
        }
    }
    pieces
}
