//! One octave of erosion over one patch of land: a list of passes, which all work on the same state.

use std::ops::RangeInclusive;

use super::rock::Rock;
use super::sites::Sites;
use super::surfaces::{Surfaces, node_lattice};
use super::valley::Valley;
use crate::grid::flow::Flow;
use crate::grid::sheet::combine;
use crate::grid::{Key, Raster, Window};

/// One process that shapes the ground, with its settings.
pub(crate) trait Pass: Sync {
    fn run(&self, octave: &mut Octave);
}

/// Passes in order, each with the cell sizes, in metres, of the octaves that it runs in.
pub(crate) type Passes = &'static [(RangeInclusive<f32>, &'static dyn Pass)];

/// How an edition wears the land below its widest valleys.
pub(crate) struct FinerOctaves {
    /// The cells from one patch to the next, given how many lie along the world.
    pub patch_cells: fn(i64) -> i64,
    /// The spacing of the nodes in the finest octave that cuts whole valleys, whose patches must overlap more.
    pub finest_valleys_m: f64,
    /// Cuts the widest valleys into the cells, given the rock at the nodes.
    pub open_trunk: fn(&Window, &mut Surfaces, &[Valley], &[Rock]),
    /// The share of the programmes' own detail that is left at each node, given the rock, the slope and the cell size.
    pub surviving_detail: fn(&Raster<Rock>, &Raster, f32) -> Raster,
    /// In groups, so that a later edition can keep some and add its own between.
    pub passes: &'static [Passes],
}

/// What one octave starts from.
pub(super) struct OctaveInputs {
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

/// A patch of land while its passes run.
pub(crate) struct Octave {
    pub(super) window: Window,
    pub(super) cell_m: f32,
    /// For forms that are alike in every octave, and for those of this one alone.
    pub(super) world_key: Key,
    pub(super) key: Key,
    pub(super) surfaces: Surfaces,
    /// The bedrock before any pass; the same, smoothed; and how far the first lies under the second.
    pub(super) before_m: Raster,
    pub(super) smoothed_m: Raster,
    pub(super) sunk_m: Raster,
    pub(super) sites: Sites,
    /// Those that the next octave sharpens.
    pub(super) valleys: Vec<Valley>,
    /// Dry valleys whose bottoms lie under their floors. The next octave gets these too.
    pub(super) floored: Vec<Valley>,
    /// Valleys with streams whose bottoms lie under their floors. They go no further unless a pass hands them on.
    pub(super) flood_plains: Vec<Valley>,
    /// At the nodes, once a pass has found them: the share with no soil, and noise from 0 to 1 that gathers marks into patches.
    pub(super) bareness: Vec<f32>,
    pub(super) patchiness: Vec<f32>,
    /// This octave's own gullies until they are carved, and the paths of their water.
    pub(super) gullies: Vec<Valley>,
    pub(super) gully_flow: Option<Flow>,
}

impl OctaveInputs {
    /// The eroded land, and the major valleys for the next octave to sharpen.
    pub fn erode(self, methods: &FinerOctaves) -> (Surfaces, Vec<Valley>) {
        let mut octave = Octave::new(self);
        for (cells_m, pass) in methods.passes.iter().copied().flatten() {
            if cells_m.contains(&octave.cell_m) {
                pass.run(&mut octave);
            }
        }
        octave.valleys.append(&mut octave.floored);
        (octave.surfaces, octave.valleys)
    }
}

impl Octave {
    fn new(OctaveInputs { window, surfaces, valleys, rocks, slopes, key }: OctaveInputs) -> Self {
        /// From this half width, the bottom of a valley is under its floor.
        const FLOORED_CELLS: f32 = 3.0;
        const SMOOTHING_CELLS: f32 = 1.6;
        let (cell_m, own_key) = (window.spacing() as f32, key.with(window.spacing().to_bits()));
        let (mut valleys, floored): (Vec<Valley>, Vec<Valley>) =
            (valleys.iter().flat_map(Valley::halves))
                .partition(|valley| valley.half_width_m[1] < FLOORED_CELLS * cell_m);
        valleys.iter_mut().for_each(|valley| valley.groove_m = 0.0);
        let (flood_plains, floored) = floored.into_iter().partition(|valley| valley.is_wet);
        let before_m = surfaces.bedrock_m.clone();
        let smoothed_m = before_m.blurred(SMOOTHING_CELLS);
        let mut sunk_m = smoothed_m.clone();
        combine(&mut sunk_m, &before_m, |smoothed_m, here_m| smoothed_m - here_m);

        let mut sites = Sites::scattered(&node_lattice(&window), rocks, own_key);
        sites.slide_into_creases(&sunk_m);
        let [bedrock_m, sediment_m] =
            [&before_m, &surfaces.sediment_m].map(|cells| sites.sample(cells));
        sites.slopes = slopes.into_cells();
        for node in 0..sites.count() {
            sites.ground_m[node] = bedrock_m[node].max(sediment_m[node]);
            sites.outlets[node] = sediment_m[node] > bedrock_m[node] || bedrock_m[node] < 0.0;
        }
        Self {
            window,
            cell_m,
            world_key: key,
            key: own_key,
            surfaces,
            before_m,
            smoothed_m,
            sunk_m,
            sites,
            valleys,
            floored,
            flood_plains,
            bareness: Vec::new(),
            patchiness: Vec::new(),
            gullies: Vec::new(),
            gully_flow: None,
        }
    }

    /// Every valley of the octaves before.
    pub(super) fn all_valleys(&self) -> impl Iterator<Item = &Valley> {
        self.valleys.iter().chain(&self.floored).chain(&self.flood_plains)
    }

    /// Values at the nodes, spread smoothly over the cells.
    pub(super) fn spread(&self, values: &Raster) -> Raster {
        Sites::spread(values, self.window.size())
    }

    /// Raises the bedrock and the sediment alike, by a height at each cell.
    pub(super) fn raise_ground(&mut self, rises_m: &Raster) {
        for surface_m in [&mut self.surfaces.bedrock_m, &mut self.surfaces.sediment_m] {
            combine(surface_m, rises_m, |height_m, rise_m| height_m + rise_m);
        }
    }

    /// Raises the bedrock by a height at each node.
    pub(super) fn lift(&mut self, lifts_m: &Raster) {
        let lifts_m = self.spread(lifts_m);
        combine(&mut self.surfaces.bedrock_m, &lifts_m, |bedrock_m, lift_m| bedrock_m + lift_m);
    }
}
