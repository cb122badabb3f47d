//! The eroded land at every level of detail, made a patch at a time as it is asked for.
//!
//! Patches are aligned to the world and not to any export, are solved with a halo, and fade into one
//! another. So a sample depends only on its place and its level. A patch is filed under a digest of all
//! that it was made from, and the next version of the world finds those that an edit did not reach.

use std::sync::{Arc, OnceLock};

use super::carve::{BURIED_CELLS, fast_max};
use super::dissection::VALLEY_SPACING_M;
use super::octave::{FinerOctaves, OctaveInputs};
use super::rock::{Rock, Uneroded};
use super::sites::{NODE_CELLS, Sites};
use super::surfaces::{Surfaces, cubic, keep_hidden, node_lattice, node_slopes, smooth};
use super::valley::Valley;
use crate::grid::plane::Bounds;
use crate::grid::sample::{smoothstep, split};
use crate::grid::sheet::{add_product, combine};
use crate::grid::{Key, Raster, Window};
use crate::support::parallel::par_map;
use crate::support::recent::Recent;

/// A level's cells are 2 to its power, in metres. This one's are 0.5 m.
const FINEST_LEVEL: i32 = -1;
/// Cells from one patch to the next.
const PATCH_CELLS: i64 = 288;
/// The first patch starts this far before the world's corner, so that the world needs none to its west or north.
const LEAD_CELLS: i64 = 32;
/// Patches kept, at about 0.7 MiB each: enough for two rows of them across an export of 16,385 samples.
const KEPT_PATCHES: usize = 360;
/// The height over which the foot of a slope is rounded into the sediment.
const FOOT_M: f32 = 1.8;

/// The widest octave.
pub(crate) trait Trunk: Send + Sync {
    /// The spacing of its nodes, which is a power of two.
    fn spacing_m(&self) -> f64;

    /// What to add to the land before its valleys are cut.
    fn lifts_m(&self, window: &Window) -> Raster;

    /// The valleys whose sides reach into a box.
    fn valleys(&self, bounds: Bounds) -> Vec<Valley>;
}

/// One level's land within one square, and a little past it.
struct Patch {
    bedrock_m: Raster,
    sediment_m: Raster,
    /// The flow and the bareness.
    marks: Raster<[u8; 2]>,
    valleys: Vec<Valley>,
}

type Slot = Arc<OnceLock<Patch>>;
/// The part of making a patch that uses no other thread.
type Work = Box<dyn FnOnce() -> (Surfaces, Vec<Valley>)>;

/// The eroded land.
pub(crate) struct Pyramid {
    land: Arc<dyn Uneroded>,
    trunk: Box<dyn Trunk>,
    methods: &'static FinerOctaves,
    /// The finest level that is cut straight from the trunk's valleys.
    root: i32,
    /// The world's longer side.
    extent_m: f64,
    key: Key,
    /// By level, column and row.
    digests: Recent<(i32, [i64; 2]), Key>,
    patches: Arc<Recent<Key, Slot>>,
}

/// How the patches of one level overlap, in cells.
#[derive(Clone, Copy)]
struct Margins {
    /// To each side of a border, where two patches are blended.
    fade: i64,
    /// Beyond that, solved and thrown away.
    halo: i64,
}

/// The eroded land over one window.
pub(crate) struct Eroded {
    /// How thick the sediment is; negative where the bedrock stands above it.
    pub sediment_m: Raster,
    pub flow: Raster,
    pub bareness: Raster,
}

fn cells(level: i32, first: [i64; 2], size: [usize; 2]) -> Window {
    Window::new([0.0; 2], libm::exp2(level.into()), size).crop(first, size)
}

/// The cells of a level that cubic interpolation reads for a window.
fn covering(level: i32, window: &Window) -> Window {
    let cell_m = libm::exp2(level.into());
    let [first, last] = window.bounds().map(|corner| corner.map(|at| split(at / cell_m).0));
    cells(
        level,
        first.map(|cell| cell - 1),
        [0, 1].map(|axis| (last[axis] - first[axis] + 4) as usize),
    )
}

/// A thumbnail's world takes one patch at each level up to its own, and no more cells than it needs.
pub(crate) fn patch_cells_fitting_world(world_cells: i64) -> i64 {
    const LARGEST: i64 = 432;
    let whole =
        (LEAD_CELLS + world_cells + if world_cells > PATCH_CELLS { 16 } else { 32 }) / 8 * 8;
    if whole > PATCH_CELLS / 2 && whole <= LARGEST { whole } else { PATCH_CELLS }
}

impl Pyramid {
    /// `earlier` lends the patches that it has made.
    pub fn new(
        land: Arc<dyn Uneroded>,
        trunk: Box<dyn Trunk>,
        methods: &'static FinerOctaves,
        extent_m: f64,
        key: Key,
        earlier: Option<&Self>,
    ) -> Self {
        let root = (trunk.spacing_m() as u64 / NODE_CELLS as u64).ilog2() as i32;
        let patches =
            earlier.map_or_else(|| Arc::new(Recent::new(KEPT_PATCHES)), |old| old.patches.clone());
        Self {
            land,
            trunk,
            methods,
            root,
            extent_m,
            key,
            digests: Recent::new(4 * KEPT_PATCHES),
            patches,
        }
    }

    /// The level whose cells are nearest to a spacing, or the finer of two that are about as near.
    fn level(&self, spacing_m: f64) -> i32 {
        ((libm::log2(spacing_m) - 0.06).round() as i32).max(FINEST_LEVEL)
    }

    /// The ground over a window, with the detail that its spacing can show.
    pub fn heights(&self, window: &Window) -> Raster {
        let from = covering(self.level(window.spacing()), window);
        let surfaces = self.gather(&from, false);
        let mut heights_m = cubic(&surfaces.bedrock_m, &from, window);
        combine(
            &mut heights_m,
            &smooth(&surfaces.sediment_m, &from, window),
            |bedrock_m, sediment_m| {
                // A smooth maximum: the colluvium at the foot of a slope.
                let near_m = fast_max(FOOT_M - (bedrock_m - sediment_m).abs(), 0.0);
                fast_max(bedrock_m, sediment_m) + near_m * near_m * (0.25 / FOOT_M)
            },
        );
        if self.land.post_m().is_some() {
            // Measured ground is interpolated once, from its own posts.
            let mut missed_m = self.land.heights(window);
            combine(&mut missed_m, &cubic(&self.land.heights(&from), &from, window), |a, b| a - b);
            combine(&mut heights_m, &missed_m, |a, b| a + b);
        }
        heights_m
    }

    /// What erosion has left over a window, with the detail that its spacing can show.
    pub fn eroded(&self, window: &Window) -> Eroded {
        let from = covering(self.level(window.spacing()), window);
        let surfaces = self.gather(&from, true);
        let mut sediment_m = smooth(&surfaces.sediment_m, &from, window);
        combine(&mut sediment_m, &cubic(&surfaces.bedrock_m, &from, window), |a, b| a - b);
        let [flow, bareness] =
            [&surfaces.flow, &surfaces.bareness].map(|values| smooth(values, &from, window));
        Eroded { sediment_m, flow, bareness }
    }

    fn margins(&self, level: i32) -> Margins {
        match level {
            _ if level >= self.root => Margins { fade: 4, halo: 12 },
            _ if libm::exp2(level.into()) * NODE_CELLS as f64 >= self.methods.finest_valleys_m => {
                Margins { fade: 16, halo: 40 }
            }
            _ => Margins { fade: 4, halo: 12 },
        }
    }

    /// The cells from one patch to the next. Coarse levels have few cells in the whole world.
    fn stride(&self, level: i32) -> i64 {
        match level > self.root {
            true => PATCH_CELLS / 2,
            false => (self.methods.patch_cells)((self.extent_m / libm::exp2(level.into())) as i64),
        }
    }

    /// The patches that some cells of one level are blended from.
    fn indices(&self, window: &Window) -> impl Iterator<Item = [i64; 2]> + use<> {
        let level = self.level(window.spacing());
        let (fade, stride, first) = (self.margins(level).fade, self.stride(level), window.first());
        let [columns, rows] = [0, 1].map(|axis| {
            let first = first[axis] + LEAD_CELLS;
            (first - fade).div_euclid(stride)
                ..=(first + window.size()[axis] as i64 - 1 + fade).div_euclid(stride)
        });
        rows.flat_map(move |row| columns.clone().map(move |column| [column, row]))
    }

    /// Makes the patches of a small window on all threads, which would otherwise wait on one another for them.
    pub fn prepare(&self, window: &Window) {
        let level = self.level(window.spacing());
        par_map(self.indices(&covering(level, window)), |index| drop(self.patch(level, index)));
    }

    /// Some cells of one level, blended from its patches. The flow and the bareness are left at 0 unless `marked`.
    fn gather(&self, window: &Window, marked: bool) -> Surfaces {
        let level = self.level(window.spacing());
        let (fade, stride) = (self.margins(level).fade, self.stride(level));
        let (first, size) = (window.first(), window.size());
        let zeros = |size| Raster::filled(size, 0.0);
        let marks = if marked { size } else { [0; 2] };
        let mut sum = Surfaces {
            bedrock_m: zeros(size),
            sediment_m: zeros(size),
            flow: zeros(marks),
            bareness: zeros(marks),
        };
        for index in self.indices(window) {
            let slot = self.patch(level, index);
            let patch = slot.wait();
            // For each axis: the first shared cell in the window and in the patch, and the patch's weights from there.
            let [(left, own_left, across), (top, own_top, down)] = [0, 1].map(|axis| {
                let start = index[axis] * stride - LEAD_CELLS - fade;
                let end = (index[axis] + 1) * stride - LEAD_CELLS + fade;
                let shared = start.max(first[axis])..end.min(first[axis] + size[axis] as i64);
                let weight = |cell: i64| match (cell - start).min(end - 1 - cell) {
                    inside if inside >= 2 * fade => 1.0,
                    inside => (inside as f32 + 0.5) / (2 * fade) as f32,
                };
                (
                    (shared.start - first[axis]) as usize,
                    (shared.start - start) as usize,
                    shared.map(weight).collect::<Vec<f32>>(),
                )
            });
            for (row, down) in down.into_iter().enumerate() {
                for (sum, own) in [
                    (&mut sum.bedrock_m, &patch.bedrock_m),
                    (&mut sum.sediment_m, &patch.sediment_m),
                ] {
                    let pairs = sum.row_mut(top + row)[left..]
                        .iter_mut()
                        .zip(&own.row(own_top + row)[own_left..]);
                    pairs.zip(&across).for_each(|((sum, own), across)| *sum += across * down * own);
                }
                for (mark, sum) in
                    [&mut sum.flow, &mut sum.bareness].into_iter().enumerate().filter(|_| marked)
                {
                    let pairs = sum.row_mut(top + row)[left..]
                        .iter_mut()
                        .zip(&patch.marks.row(own_top + row)[own_left..]);
                    pairs.zip(&across).for_each(|((sum, own), across)| {
                        *sum += across * down * (1.0 / 255.0) * f32::from(own[mark])
                    });
                }
            }
        }
        sum
    }

    /// One patch, made if it is not kept.
    ///
    /// Whatever may use other threads is done before the patch is claimed. A thread that stole other
    /// work while it held the claim could come to wait on itself.
    fn patch(&self, level: i32, index: [i64; 2]) -> Slot {
        if let Some(slot) =
            self.digests.get((level, index)).and_then(|digest| self.patches.get(digest))
        {
            return slot;
        }
        let (Margins { fade, halo }, stride) = (self.margins(level), self.stride(level));
        let window = cells(
            level,
            index.map(|at| at * stride - LEAD_CELLS - fade - halo),
            [(stride + 2 * (fade + halo)) as usize; 2],
        );
        let digest = self
            .key
            .with(level as u64)
            .with(stride as u64)
            .at(index[0], index[1])
            .with(self.land.digest(&window).bits());
        let find_or_make = |digest: Key, work: &mut dyn FnMut() -> Work| {
            let slot = self.patches.get(digest).unwrap_or_else(|| {
                let erode = work();
                let slot = self.patches.get_or_insert(digest, Slot::default());
                slot.get_or_init(|| Patch::new(erode(), halo as usize));
                slot
            });
            self.digests.get_or_insert((level, index), digest);
            slot
        };
        if level >= self.root {
            let lifts_m = self.trunk.lifts_m(&window);
            let reach =
                Bounds::of_window(&window).grown(f64::from(BURIED_CELLS) * window.spacing());
            let valleys = self.trunk.valleys(reach);
            let digest = valleys
                .iter()
                .fold(digest.with(self.root as u64), |key, valley| valley.digest(key));
            return find_or_make(digest.with_values(lifts_m.cells()), &mut || {
                self.root_work(window, &lifts_m, &valleys, level)
            });
        }
        let from = covering(level + 1, &window);
        let parent = self.gather(&from, true);
        let reach = Bounds::of_window(&window).grown(NODE_CELLS as f64 * window.spacing());
        let middle = index.map(|at| {
            ((at * stride + stride / 2 - LEAD_CELLS) / 2 + LEAD_CELLS)
                .div_euclid(self.stride(level + 1))
        });
        // A patch lies within one of its parent's, unless their strides differ.
        let parents = if self.stride(level + 1) == stride {
            vec![middle]
        } else {
            self.indices(&from).collect()
        };
        let mut valleys: Vec<Valley> = Vec::new();
        for index in parents {
            let slot = self.patch(level + 1, index);
            valleys
                .extend(slot.wait().valleys.iter().filter(|valley| valley.bounds().meets(reach)));
        }
        let digest = [&parent.bedrock_m, &parent.sediment_m, &parent.flow]
            .iter()
            .fold(digest, |key, values| key.with_values(values.cells()));
        let digest = valleys.iter().fold(digest, |key, valley| valley.digest(key));
        find_or_make(digest, &mut || {
            let (octave, methods) =
                (self.octave(window, &parent, &from, valleys.clone()), self.methods);
            Box::new(move || octave.erode(methods))
        })
    }

    fn rocks(&self, window: &Window) -> Raster<Rock> {
        let lattice = node_lattice(window);
        let mut rocks = self.land.rocks(&lattice);
        if let Some(post_m) = self.land.post_m() {
            let share = smoothstep(1.2 * post_m, 0.4 * post_m, lattice.spacing() as f32);
            rocks.cells_mut().iter_mut().for_each(|rock| {
                (rock.age, rock.variation_m) = (share * rock.age, share * rock.variation_m)
            });
        }
        rocks
    }

    /// Adds the relief that lies between the cells of `from`, where it has not been worn away.
    fn add_detail(
        &self,
        bedrock_m: &mut Raster,
        window: &Window,
        from: &Window,
        rocks: &Raster<Rock>,
        slopes: &Raster,
    ) {
        let shares = match self.land.post_m() {
            Some(_) => slopes.map(|_| 1.0),
            None => (self.methods.surviving_detail)(rocks, slopes, window.spacing() as f32),
        };
        if shares.range()[1] > 0.0 {
            let mut detail_m = self.land.heights(window);
            combine(&mut detail_m, &cubic(&self.land.heights(from), from, window), |a, b| a - b);
            add_product(bedrock_m, &detail_m, &Sites::spread(&shares, window.size()));
        }
    }

    fn root_work(&self, window: Window, lifts_m: &Raster, valleys: &[Valley], level: i32) -> Work {
        let from = covering(level.max(self.root + NODE_CELLS.ilog2() as i32), &window);
        let mut bedrock_m = cubic(&self.land.heights(&from), &from, &window);
        let rocks = self.rocks(&window);
        if from.spacing() > window.spacing() {
            let slopes = node_slopes(&bedrock_m, &window);
            self.add_detail(&mut bedrock_m, &window, &from, &rocks, &slopes);
        }
        combine(&mut bedrock_m, lifts_m, |a, b| a + b);
        let valleys: Vec<Valley> = match level == self.root {
            true => valleys.iter().flat_map(Valley::halves).collect(),
            false => valleys.to_vec(),
        };
        let open_valleys = self.methods.open_trunk;
        Box::new(move || {
            let filled = |value| Raster::filled(window.size(), value);
            let mut surfaces = Surfaces {
                bedrock_m,
                sediment_m: filled(f32::NEG_INFINITY),
                flow: filled(0.0),
                bareness: filled(0.0),
            };
            open_valleys(&window, &mut surfaces, &valleys, rocks.cells());
            (surfaces, valleys.into_iter().filter_map(Valley::to_sharpen).collect())
        })
    }

    fn octave(
        &self,
        window: Window,
        parent: &Surfaces,
        from: &Window,
        valleys: Vec<Valley>,
    ) -> OctaveInputs {
        /// A valley's flow is blurred by each octave, and would widen without this.
        const FLOW_KEPT: f32 = 0.8;
        let mut bedrock_m = cubic(&parent.bedrock_m, from, &window);
        let is_valleys = window.spacing() * NODE_CELLS as f64 >= VALLEY_SPACING_M;
        let slopes = node_slopes(&bedrock_m, &window).blurred(if is_valleys { 2.0 } else { 0.9 });
        let rocks = self.rocks(&window);
        let mut sediment_m = smooth(&parent.sediment_m, from, &window);
        let before_m = bedrock_m.clone();
        self.add_detail(&mut bedrock_m, &window, from, &rocks, &slopes);
        keep_hidden(&mut sediment_m, &before_m, &bedrock_m);
        let flow = smooth(&parent.flow, from, &window).map(|flow| FLOW_KEPT * flow);
        let surfaces = Surfaces { bedrock_m, sediment_m, flow, bareness: Raster::default() };
        OctaveInputs { window, surfaces, valleys, rocks, slopes, key: self.key }
    }
}

impl Patch {
    fn new((surfaces, valleys): (Surfaces, Vec<Valley>), halo: usize) -> Self {
        let size = surfaces.bedrock_m.size().map(|cells| cells - 2 * halo);
        let [bedrock_m, sediment_m, flow, bareness] =
            [surfaces.bedrock_m, surfaces.sediment_m, surfaces.flow, surfaces.bareness]
                .map(|values| values.crop([halo; 2], size));
        let marks =
            flow.cells().iter().zip(bareness.cells()).map(|(&flow, &bareness)| {
                [flow, bareness].map(|share| (255.0 * share + 0.5) as u8)
            });
        Self { bedrock_m, sediment_m, marks: Raster::from_cells(size, marks.collect()), valleys }
    }
}
