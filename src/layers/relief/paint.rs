//! The sketch as smooth shares of the ground, with no trace of its cells.

use crate::grid::noise::Grain;
use crate::grid::sample::smoothstep;
use crate::grid::sheet::{Sheet, add_product, broadly_blurred, combine, lattice};
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::{Covers, EarthInputs, EcotopeCover};
use crate::support::parallel::par_map;

/// The relief of worlds from this size up gains forms of their own scale, which are whole at the second.
pub(super) const VAST_M: [f32; 2] = [11_000.0, 36_000.0];
/// Shares below this are dropped, so that a programme is evaluated only near its paint.
pub(super) const FAINTEST: f32 = 0.004;

/// Where each ecotope is painted.
pub(super) struct Paint {
    pub lattice: Window,
    /// The side of a sketch cell, or less if the sketch has very few.
    pub sketch_m: f64,
    /// How much wider than usual the borders of so large a world are.
    pub scale: f32,
    /// From 0 to 1 where a beach has given way, and the land ends in a bluff.
    pub bluffs: Raster,
    /// For each painted ecotope, its legend index and its share of each sample.
    pub shares: Vec<(u8, Raster)>,
}

impl Paint {
    pub fn new(world: &EarthInputs, key: Key) -> Self {
        let sketch_cells = world.sketch.width().max(world.sketch.height());
        let mut is_painted = [false; 256];
        world.sketch.cells().iter().for_each(|&index| is_painted[usize::from(index)] = true);
        let painted: Vec<u8> =
            (0..=u8::MAX).filter(|&index| is_painted[usize::from(index)]).collect();
        let longer_m = world.size_m[0].max(world.size_m[1]);
        let is_even = painted.len() == 1
            && world.ridges.is_empty()
            && world.stamps.is_empty()
            && world.weatherings.is_empty()
            && world.town_sites.is_empty()
            && longer_m <= f64::from(VAST_M[0]);
        let cells = match sketch_cells {
            _ if is_even => 16,
            ..=64 => 128,
            65..=256 => 256,
            _ if world.survey.is_none() || world.legend.len() > 32 => 512,
            _ => sketch_cells.next_power_of_two().min(1024),
        };
        let lattice = lattice(world.size_m, cells);
        let cell_m = [0, 1].map(|axis| world.size_m[axis] / world.sketch.size()[axis] as f64);
        let sketch_m = cell_m[0].min(cell_m[1]).min(longer_m / 24.0);
        // Surveyed cover is where it is; only painted borders wander.
        let wander_m = 0.2 * sketch_m + if world.survey.is_some() { 0.0 } else { 0.003 * longer_m };
        let shifts_cells = [0, 1].map(|axis| {
            let grain = Grain::new(key.named("wander").with(axis), 6.0 * wander_m, 3, 0.6);
            grain.over(&lattice).map(|shift| shift * (wander_m / lattice.spacing()) as f32)
        });
        let indices = Raster::from_fn(lattice.size(), |column, row| {
            let [east, south] = [lattice.x(column) / cell_m[0], lattice.y(row) / cell_m[1]];
            world.sketch.clamped(east as isize, south as isize)
        });
        let rounding_cells = (0.6 * sketch_m / lattice.spacing()).max(0.7) as f32;
        let share = |legend_index: u8| {
            let rounded =
                indices.map(|&index| f32::from(index == legend_index)).blurred(rounding_cells);
            let moved = Raster::from_fn(rounded.size(), |column, row| {
                let [east, south] = [0, 1].map(|axis| f64::from(shifts_cells[axis][[column, row]]));
                rounded.bilinear(column as f64 + east, row as f64 + south)
            });
            (legend_index, moved)
        };
        let scale = libm::powf((longer_m as f32 / VAST_M[0]).max(1.0), 0.75);
        Self {
            lattice,
            sketch_m,
            scale,
            bluffs: Raster::filled(lattice.size(), 0.0),
            shares: par_map(painted, share),
        }
    }

    /// Noise that is high where the land stands to the shore as a headland.
    pub fn headlands(&self, key: Key) -> Raster {
        Grain::new(key.named("headlands"), f64::from(420.0 * self.scale), 2, 0.5)
            .over(&self.lattice)
    }

    /// Gives a beach's share at the headlands to the land that lies close behind it, so that sand is left in the bays.
    /// A wide beach, or one with nothing behind it, stays whole.
    pub fn break_beaches(&mut self, world: &EarthInputs, key: Key) {
        let ecotope = |index: u8| &world.legend[usize::from(index)].ecotope;
        let is_sea = |index: u8| ecotope(index).elevation_m[1] <= 0.0;
        let is_beach = |index: u8| ecotope(index).is_beach();
        let has = |kind: &dyn Fn(u8) -> bool| self.shares.iter().any(|&(index, _)| kind(index));
        if !has(&is_sea) || !has(&is_beach) {
            return;
        }
        let reach_cells = (self.sketch_m.max(120.0) / self.lattice.spacing()) as f32;
        let nears = par_map(&self.shares, |(index, share)| {
            (!is_beach(*index)).then(|| broadly_blurred(share, reach_cells))
        });
        let [mut land, mut sea, mut freed] =
            [(); 3].map(|()| Raster::filled(self.lattice.size(), 0.0));
        for (&(index, _), near) in self.shares.iter().zip(&nears) {
            let sum = if is_sea(index) { &mut sea } else { &mut land };
            near.iter().for_each(|near| combine(sum, near, |sum, near| sum + near));
        }
        let mut broken = self.headlands(key).map(|&noise| smoothstep(-0.55, -0.05, noise));
        for side in [&land, &sea] {
            combine(&mut broken, side, |broken, near| broken * smoothstep(0.002, 0.02, near));
        }
        for (_, share) in self.shares.iter_mut().filter(|(index, _)| is_beach(*index)) {
            add_product(&mut freed, share, &broken);
            combine(share, &broken, |share, broken| share * (1.0 - broken));
        }
        // Shores that had no beach stay as they are.
        self.bluffs = broadly_blurred(&freed, reach_cells);
        combine(&mut self.bluffs, &broken, |near, broken| broken * smoothstep(0.01, 0.1, near));
        combine(&mut freed, &land, |freed, land| freed / land.max(1e-6));
        for ((index, share), near) in self.shares.iter_mut().zip(&nears) {
            near.iter()
                .filter(|_| !is_sea(*index))
                .for_each(|near| add_product(share, &freed, near));
        }
    }

    /// The shares with narrower borders, for materials and plants.
    pub fn covers(&self, world: &EarthInputs) -> Covers {
        let squared = |share: &Raster| {
            share.map(|share| (share * share - 0.1 * FAINTEST * FAINTEST).max(0.0))
        };
        let mut total = Raster::filled(self.lattice.size(), 0.0);
        self.shares
            .iter()
            .for_each(|(_, share)| combine(&mut total, &squared(share), |a, b| a + b));
        let cover = |(legend_index, share): &(u8, Raster)| {
            let mut share = squared(share);
            combine(&mut share, &total, |own, total| {
                if own > 0.5 * FAINTEST * total { own / total } else { 0.0 }
            });
            EcotopeCover {
                legend_index: *legend_index,
                ecotope: world.legend[usize::from(*legend_index)].ecotope.clone(),
                share: Sheet::new(&self.lattice, share),
                span_m: None,
            }
        };
        Covers(self.shares.iter().map(cover).collect())
    }
}
