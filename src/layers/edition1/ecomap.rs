//! The ecomap: the painted sketch as smooth weights, with no trace of its grid.

use rayon::prelude::*;

use crate::eval::{Evaluator, Land, home_frame};
use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{Sheet, add_product, broadly_blurred, combine, lattice, spread};
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::{Covers, EarthInputs, EcotopeCover};
use crate::programme::Programme;
use crate::world::{Ecotope, Point};

/// Blur that rounds the sketch's stairs, in sketch cells.
const ROUNDING_CELLS: f64 = 0.6;
/// Blur that blends heights across borders, unless that is more than `BLEND_SHARE` of the world.
const BLEND_M: f64 = 170.0;
const BLEND_SHARE: f64 = 0.022;
/// Weights below this are dropped, so that a programme is evaluated only near its paint.
const FAINTEST: f32 = 0.004;
/// How far the base elevation strays from the middle of its range, as a share of the range.
const BASE_STRAY: f32 = 0.025;

/// A programme ready to evaluate.
#[derive(Clone)]
pub(crate) struct Prepared {
    programme: Programme,
    seed: u64,
    pub(super) land: Land,
    /// The mean height of its home frame.
    pub(super) mean: f32,
}

impl Prepared {
    fn new(programme: &Programme, seed: u64, evaluator: &Evaluator) -> Self {
        let land = Land::new(programme, seed);
        let home = land.heights(&home_frame(33));
        let mean = home.cells().iter().sum::<f32>() / home.cells().len() as f32;
        Self { programme: programme.clone(), seed, land: land.on(evaluator), mean }
    }
}

/// One ecotope, and where it is painted.
pub(crate) struct Patch {
    pub legend_index: u8,
    pub ecotope: Ecotope,
    /// Its share of the ground, with crisp borders, until that moves to the ecomap's `covers`.
    cover: Sheet,
    /// Metres of relief for a unit of its programme's height.
    pub(super) gain_m: Sheet,
    pub(super) prepared: Prepared,
    pub(super) anchor_m: Point,
}

impl Patch {
    /// Its programme's heights, from 0 to 1, over a window in metres.
    pub(super) fn relief(&self, window: &Window) -> Raster {
        let frame_m = self.ecotope.frame_m;
        self.prepared
            .land
            .heights(&window.mapped(self.anchor_m.map(|at| 0.5 * frame_m - at), 1.0 / frame_m))
    }
}

/// Whether an ecotope is sea bed, which ends at a shore where the paint ends.
pub(super) fn is_sea(ecotope: &Ecotope) -> bool {
    ecotope.elevation_m[1] <= 0.0
}

/// Every painted ecotope's weights, and the base elevation that they give.
pub(crate) struct Ecomap {
    pub patches: Vec<Patch>,
    pub covers: Covers,
    /// The base of the land, and that of the sea bed.
    pub(super) base_m: [Sheet; 2],
    /// 1 well inland, 0 at the shore and -1 well out to sea; `None` if no sea is painted.
    pub(super) inland: Option<Sheet>,
    /// The size of the shore's bays and headlands.
    pub(super) cove_m: f64,
    pub(super) key: Key,
}

impl Ecomap {
    /// `earlier` lends the programmes that it has already prepared.
    pub(crate) fn new(
        world: &EarthInputs,
        cells: usize,
        evaluator: &Evaluator,
        earlier: Option<&Self>,
    ) -> Self {
        let key = Key::new(world.seed).named("earth");
        let lattice = lattice(world.size_m, cells);
        let mut painted = [false; 256];
        world.sketch.cells().iter().for_each(|&index| painted[usize::from(index)] = true);
        let indices: Vec<u8> = (0..=u8::MAX).filter(|&index| painted[usize::from(index)]).collect();

        let paint = Paint::new(world, &lattice, key);
        let (mut patches, mut blends): (Vec<Patch>, Vec<Raster>) = indices
            .par_iter()
            .map(|&legend_index| {
                let entry = &world.legend[usize::from(legend_index)];
                let mut known =
                    earlier.iter().flat_map(|map| &map.patches).map(|patch| &patch.prepared);
                let prepared = known
                    .find(|known| {
                        known.seed == world.seed && known.programme == entry.ecotope.programme
                    })
                    .map_or_else(
                        || Prepared::new(&entry.ecotope.programme, world.seed, evaluator),
                        Prepared::clone,
                    );
                let cover = paint.share_of(legend_index);
                let blend = cover.blurred(paint.blend_cells);
                let patch = Patch {
                    legend_index,
                    ecotope: entry.ecotope.clone(),
                    cover: Sheet::new(&lattice, cover),
                    gain_m: Sheet::new(&lattice, Raster::default()),
                    prepared,
                    anchor_m: entry.anchor_m.unwrap_or_else(|| {
                        crate::world::largest_patch(&world.sketch, world.size_m, legend_index).0
                    }),
                };
                (patch, blend)
            })
            .unzip();

        let inland = || {
            patches.iter().any(|patch| is_sea(&patch.ecotope)).then(|| {
                let mut inland = Raster::filled(lattice.size(), 1.0);
                for patch in patches.iter().filter(|patch| is_sea(&patch.ecotope)) {
                    combine(&mut inland, &patch.cover.cells, |inland, sea| inland - 2.0 * sea);
                }
                // A fine sketch would otherwise leave the shore no room to wander.
                let inland = inland.blurred(0.3 * paint.blend_cells);
                Sheet::new(&lattice, inland)
            })
        };
        let stray = || {
            Grain::new(
                key.named("base"),
                5.0 * f64::from(paint.blend_cells) * lattice.spacing(),
                2,
                0.5,
            )
            .over(&lattice)
        };
        let (inland, stray) = rayon::join(inland, stray);
        let (mut sea, mut land): (Vec<_>, Vec<_>) =
            patches.iter_mut().zip(&mut blends).partition(|(patch, _)| is_sea(&patch.ecotope));
        let base = |side: &mut [_], sea| {
            Sheet::new(&lattice, blend(side, &stray, lattice.spacing() as f32, sea))
        };
        let base_m = rayon::join(|| base(&mut land, false), || base(&mut sea, true)).into();
        sharpen(&mut patches);
        let cover = |patch: &mut Patch| EcotopeCover {
            span_m: None,
            legend_index: patch.legend_index,
            ecotope: patch.ecotope.clone(),
            share: Sheet::new(&lattice, std::mem::take(&mut patch.cover.cells)),
        };
        Self {
            covers: Covers(patches.iter_mut().map(cover).collect()),
            patches,
            base_m,
            inland,
            cove_m: 1.2 * f64::from(paint.blend_cells) * lattice.spacing(),
            key,
        }
    }

    pub(crate) fn mean_of(&self, property: impl Fn(&Ecotope) -> f32) -> Sheet {
        self.covers.mean_of(property)
    }
}

/// The sketch as seen through a random displacement.
struct Paint {
    /// Legend indices on a lattice at least as fine as the ecomap's.
    indices: Raster<u8>,
    rounding_cells: f32,
    blend_cells: f32,
    shifts_cells: [Raster; 2],
}

impl Paint {
    fn new(world: &EarthInputs, lattice: &Window, key: Key) -> Self {
        let cell_m = [0, 1].map(|axis| world.size_m[axis] / world.sketch.size()[axis] as f64);
        let longer_m = world.size_m[0].max(world.size_m[1]);
        // A sketch of very few cells is not blurred away.
        let sketch_m = cell_m[0].min(cell_m[1]).min(longer_m / 24.0);
        let blend_m = (0.5 * sketch_m).max(BLEND_M.min(BLEND_SHARE * longer_m));
        // Surveyed cover is where it is; only painted borders wander.
        let wander_m =
            if world.survey.is_some() { 0.2 * sketch_m } else { 0.2 * sketch_m + 0.12 * blend_m };
        let sketch_cell =
            |axis: usize, index: usize| (lattice.along(axis, index) / cell_m[axis]) as isize;
        let shifts_cells = |axis: u64| {
            let grain = Grain::new(key.named("wander").with(axis), 6.0 * wander_m, 3, 0.55);
            grain.over(lattice).map(|shift| shift * (wander_m / lattice.spacing()) as f32)
        };
        Self {
            indices: Raster::par_from_fn(lattice.size(), |column, row| {
                world.sketch.clamped(sketch_cell(0, column), sketch_cell(1, row))
            }),
            rounding_cells: (ROUNDING_CELLS * sketch_m / lattice.spacing()).max(0.7) as f32,
            blend_cells: (blend_m / lattice.spacing()).max(1.0) as f32,
            shifts_cells: rayon::join(|| shifts_cells(0), || shifts_cells(1)).into(),
        }
    }

    fn share_of(&self, legend_index: u8) -> Raster {
        let rounded = self
            .indices
            .map(|&index| f32::from(index == legend_index))
            .blurred(self.rounding_cells);
        Raster::par_from_fn(rounded.size(), |column, row| {
            let [east, south] =
                [0, 1].map(|axis| f64::from(self.shifts_cells[axis][[column, row]]));
            rounded.bilinear(column as f64 + east, row as f64 + south)
        })
    }
}

/// Sets the gains of the ecotopes on one side of the shore, and returns their base elevation.
fn blend(side: &mut [(&mut Patch, &mut Raster)], stray: &Raster, cell_m: f32, sea: bool) -> Raster {
    let zeros = || Raster::filled(stray.size(), 0.0);
    let (mut presence, mut total) = (zeros(), zeros());
    for (_, weights) in side.iter_mut() {
        combine(&mut presence, weights, |sum, weight| sum + weight);
        // Leaning toward the strongest keeps a narrow stroke from being averaged away.
        weights
            .cells_mut()
            .iter_mut()
            .for_each(|weight| *weight = (*weight * weight.sqrt() - FAINTEST).max(0.0));
        combine(&mut total, weights, |sum, weight| sum + weight);
    }
    let (mut base_m, mut relief_m, mut power) = (zeros(), zeros(), zeros());
    for (patch, weights) in side.iter_mut() {
        let [low_m, high_m] = patch.ecotope.elevation_m;
        combine(weights, &total, |weight, total| weight / total.max(1e-6));
        let middle_m = stray.map(|stray| {
            low_m + (high_m - low_m) * (patch.prepared.mean + BASE_STRAY * stray.clamp(-2.0, 2.0))
        });
        add_product(&mut base_m, weights, &middle_m);
        patch.gain_m.cells = weights.map(|weight| weight * (high_m - low_m));
        combine(&mut relief_m, &patch.gain_m.cells, |sum, gain| sum + gain);
        add_product(&mut power, &patch.gain_m.cells, &patch.gain_m.cells);
    }
    // Both land and sea bed ease toward the shore.
    let min = if sea { 0.04 } else { 0.12 };
    let easing = presence.map(|&presence| {
        min + (1.0 - min)
            * crate::grid::sample::power(smoothstep(0.4, 1.0, presence), if sea { 4 } else { 1 })
    });
    combine(&mut base_m, &easing, |base_m, easing| base_m * easing);
    // Unrelated reliefs partly cancel when mixed; this brings the mixture back to full height.
    combine(&mut relief_m, &power, |relief_m, power| relief_m / power.sqrt().max(1e-6));
    combine(&mut relief_m, &easing, |boost, easing| boost * easing);
    if !sea {
        let foothills = foothills(&base_m, cell_m);
        for heights in [&mut base_m, &mut relief_m] {
            combine(heights, &foothills, |height, share| height * share);
        }
    }
    for (patch, _) in side {
        combine(&mut patch.gain_m.cells, &relief_m, |gain_m, boost| gain_m * boost);
    }
    base_m
}

/// The share of its height that land keeps so as to rise from lower land through foothills, not in a wall.
fn foothills(base_m: &Raster, cell_m: f32) -> Raster {
    /// Land this far from anything lower has its full height, however steep the way up.
    const WIDEST_M: f32 = 550.0;
    const STEEPEST: f32 = 0.45;
    let mut shares = base_m.map(|height_m| height_m.max(0.0));
    spread(&mut shares, |_, _, cells| STEEPEST * cells * cell_m);
    let around_m = broadly_blurred(
        base_m,
        (WIDEST_M / cell_m).min(0.07 * base_m.width().max(base_m.height()) as f32),
    );
    for ((share, &base_m), around_m) in
        shares.cells_mut().iter_mut().zip(base_m.cells()).zip(around_m.cells())
    {
        *share = if base_m > 1.0 {
            lerp(
                *share / base_m,
                1.0,
                smoothstep(0.8, 1.0, around_m / base_m) * smoothstep(0.8, 0.4, *share / base_m),
            )
        } else {
            1.0
        };
    }
    broadly_blurred(&shares, 0.012 * base_m.width().max(base_m.height()) as f32)
}

/// Narrows the borders between covers, which still total 1.
fn sharpen(patches: &mut [Patch]) {
    let mut total = Raster::filled(patches[0].cover.cells.size(), 0.0);
    for patch in patches.iter_mut() {
        patch
            .cover
            .cells
            .cells_mut()
            .iter_mut()
            .for_each(|cover| *cover = (*cover * *cover - 0.1 * FAINTEST * FAINTEST).max(0.0));
        combine(&mut total, &patch.cover.cells, |sum, cover| sum + cover);
    }
    for patch in patches {
        combine(&mut patch.cover.cells, &total, |cover, total| {
            if cover > FAINTEST * 0.5 * total { cover / total } else { 0.0 }
        });
    }
}
