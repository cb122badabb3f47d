//! Plants competing for space, after Deussen.
//!
//! Every seedbed draws from its own key, and a plant's fate depends only on its near neighbours,
//! so a plant is the same however the world is cut up.

use std::f32::consts::TAU;

use super::{Plant, Planting, SEEDBED_M};
use crate::grid::plane::{Bounds, line};
use crate::grid::sample::{lerp, split};
use crate::grid::sheet::combine;
use crate::grid::slope::steepness;
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::Terrain;
use crate::layers::water::{Flood, Narrow};
use crate::support::parallel::par_map;
use crate::world::{Point, Season, Species};

/// Seedbeds along the side of the plots that are grown one at a time.
const PLOT: usize = 128;
/// How many seedbeds away a plant can overshadow another.
const REACH: usize = 2;
/// Seedbeds beyond a plot that decide its plants: winners, those they kill, and the second winners.
const HALO: usize = 3 * REACH;
/// Kept between a plant and its species' steepest slope, for ground finer than the seedbeds.
const SLOPE_MARGIN_DEGREES: f32 = 3.0;
/// Kept between a plant and the spring level of water nearby.
const FREEBOARD_M: f32 = 0.25;
/// Plants keep above the waves.
const LOWEST_M: f32 = 0.5;

/// A plant that has sprouted, and may yet be overshadowed.
#[derive(Clone, Copy, Default)]
pub(super) struct Seedling {
    /// Within its seedbed, from 0 to 1.
    offset: [f32; 2],
    /// Its ecological neighbourhood, in seedbeds.
    radius: f32,
    /// Zero where there is no plant.
    vigour: f32,
    height_m: f32,
    species: u16,
}

impl Seedling {
    /// One that had no rivals.
    pub(super) fn grown(offset: [f32; 2], species: usize, height_m: f32) -> Self {
        Self { offset, height_m, species: species as u16, ..Self::default() }
    }
}

/// The ground at the corners of a plot's seedbeds, and two more all round.
pub(super) struct PlotGround {
    heights_m: Raster,
    /// How far banks and beds have moved the ground.
    cut_m: Raster,
    flood: Flood,
    /// If the land has relief that the seedbeds miss: the dry land at the same samples and at twice as many,
    /// and the latter with its banks, whose notches the seedbeds miss too.
    relief_m: Option<[Raster; 3]>,
}

/// Why a plant cannot stand somewhere.
pub(super) enum Unfit {
    Wet,
    Elevation,
    Steep,
}

impl PlotGround {
    pub(super) fn new(planting: &Planting, seedbeds: &Window) -> Self {
        let window = seedbeds.grown(2);
        let mut cut_m = planting.nature.terrain.heights(&window);
        let mut heights_m = cut_m.clone();
        let relief_m = planting.settings.reads_finer_relief.then(|| {
            let (first, size) =
                (window.first().map(|bed| 2 * bed), window.size().map(|beds| 2 * beds - 1));
            let halved = Window::new([0.0; 2], 0.5 * SEEDBED_M, size).crop(first, size);
            let fine_m = planting.nature.terrain.heights(&halved);
            let mut banked_m = fine_m.clone();
            planting.nature.water.stamp(&halved, &mut banked_m, Narrow::Widened);
            [cut_m.clone(), fine_m, banked_m]
        });
        let mut flood = planting.nature.water.stamp(&window, &mut heights_m, Narrow::Widened);
        flood.dry = planting.nature.terrain.dry_over(&window);
        combine(&mut cut_m, &heights_m, |uncut_m, height_m| (uncut_m - height_m).abs());
        planting.built.stamp(&window, &mut heights_m);
        Self { heights_m, cut_m, flood, relief_m }
    }

    /// What the finer relief adds to the height at a place within a seedbed, and its own slope there.
    fn finer(&self, cell: [usize; 2], offset: [f32; 2]) -> (f32, f32) {
        let Some([coarse_m, fine_m, banked_m]) = &self.relief_m else { return (0.0, 0.0) };
        let [x, y] = [0, 1].map(|axis| (cell[axis] + 2) as f64 + f64::from(offset[axis]));
        let [column, row] = [x, y].map(|at| (2.0 * at + 0.5) as usize);
        let rise_m = [
            banked_m[[column + 2, row]] - banked_m[[column - 2, row]],
            banked_m[[column, row + 2]] - banked_m[[column, row - 2]],
        ];
        (
            fine_m.bicubic(2.0 * x, 2.0 * y) - coarse_m.bilinear(x, y),
            steepness(rise_m) / (2.0 * SEEDBED_M as f32),
        )
    }

    /// The height at a place within a seedbed, if the species can stand there.
    pub(super) fn footing(
        &self,
        [column, row]: [usize; 2],
        [east, south]: [f32; 2],
        species: &Species,
        steepest: f32,
    ) -> Result<f32, Unfit> {
        let (width, heights) = (self.heights_m.width(), self.heights_m.cells());
        let first = (row + 2) * width + column + 2;
        let corners = [first, first + 1, first + width, first + width + 1];
        // A stream is widened to pass no seedbed without wetting a corner.
        if corners.iter().any(|&cell| {
            self.flood.bed[cell] > 0.5
                || !self.flood.surface_m(cell, heights[cell], Season::Spring).is_nan()
        }) {
            return Err(Unfit::Wet);
        }
        let [a, b, c, d] = corners.map(|cell| heights[cell]);
        let (finer_m, finer_slope) = self.finer([column, row], [east, south]);
        let height_m = lerp(lerp(a, b, east), lerp(c, d, east), south) + finer_m;
        // A bend nearby means that the ground between the corners may be steeper than they show.
        let steepest_step = |step: usize| {
            let bounded = |from: usize| {
                let [before, here, after] = [from - step, from, from + step]
                    .map(|cell| heights[cell + step] - heights[cell]);
                here.abs() + 0.7 * (before - here).abs().max((after - here).abs())
            };
            bounded(first).max(bounded(first + width + 1 - step))
        };
        // A bank's shape changes with the spacing, so the ground that it moves counts as slope too.
        let bank_m =
            corners.iter().fold(0.0, |max_m: f32, &cell| max_m.max(self.cut_m.cells()[cell]));
        let slope =
            (steepness([steepest_step(1), steepest_step(width)]) + 2.0 * bank_m) / SEEDBED_M as f32;
        // A shore may bulge between the corners, so a plant keeps well above any water close by.
        let mut around = (0..16).map(|index| first + index / 4 * width + index % 4 - width - 1);
        let lapped_m = height_m - FREEBOARD_M - 0.5 * SEEDBED_M as f32 * slope;
        if around.any(|cell| self.flood.surface_m(cell, heights[cell], Season::Spring) > lapped_m) {
            return Err(Unfit::Wet);
        }
        let is_diked = self.flood.dry.as_ref().is_some_and(|dry| dry.cells()[first]);
        match if is_diked { height_m.max(Terrain::DIKED_LAND_M) } else { height_m } {
            ..LOWEST_M => Err(Unfit::Wet),
            felt_m if felt_m < species.elevation_m[0] || felt_m > species.elevation_m[1] => {
                Err(Unfit::Elevation)
            }
            _ if slope.max(finer_slope) > steepest => Err(Unfit::Steep),
            _ => Ok(height_m),
        }
    }
}

/// The steepest rise over run that a species is planted on.
pub(super) fn steepest(species: &Species) -> f32 {
    libm::tanf((species.max_slope_degrees - SLOPE_MARGIN_DEGREES).clamp(0.5, 89.0).to_radians())
}

/// The seedbeds from this one on.
pub(super) fn seedbeds(first: [i64; 2], size: [usize; 2]) -> Window {
    Window::new([0.0; 2], SEEDBED_M, size).crop(first, size)
}

impl Planting {
    /// The plants from `min` up to but not including `max`.
    pub(crate) fn plants_in(&self, min: Point, max: Point) -> Vec<Plant> {
        // Nothing grows further out than the land is planned.
        let margin_m = 0.1 * self.nature.terrain.size_m[0].max(self.nature.terrain.size_m[1]);
        let first = min.map(|at| split(at.max(-margin_m) / SEEDBED_M).0);
        let end = [0, 1].map(|axis| {
            (max[axis].min(self.nature.terrain.size_m[axis] + margin_m) / SEEDBED_M).ceil() as i64
        });
        let plots: Vec<Window> = (first[1]..end[1])
            .step_by(PLOT)
            .flat_map(|row| (first[0]..end[0]).step_by(PLOT).map(move |column| [column, row]))
            .map(|start| {
                seedbeds(start, [0, 1].map(|axis| PLOT.min((end[axis] - start[axis]) as usize)))
            })
            .collect();
        let wanted = |plant: &Plant| {
            (min[0]..max[0]).contains(&plant.x_m) && (min[1]..max[1]).contains(&plant.y_m)
        };
        let grown: Vec<Vec<Plant>> =
            par_map(&plots, |plot| self.grow(plot).into_iter().filter(wanted).collect());
        grown.concat()
    }

    fn grow(&self, plot: &Window) -> Vec<Plant> {
        let key = Key::new(self.seed).named("plants");
        let winners = compete(self.sprout(&plot.grown(HALO), key));
        let mut plants = self.placed_plants_in(plot);
        let inside = |&(cell, _): &([usize; 2], Seedling)| {
            (0..2).all(|axis| (HALO..HALO + plot.size()[axis]).contains(&cell[axis]))
        };
        let wild = winners
            .into_iter()
            .filter(inside)
            .map(|(cell, seedling)| (cell.map(|index| index - HALO), seedling, true));
        let winners: Vec<_> = wild
            .chain(self.hedgerow_trees(plot).into_iter().map(|(cell, tree)| (cell, tree, false)))
            .collect();
        if winners.is_empty() {
            return plants;
        }
        let ground = PlotGround::new(self, plot);
        let slopes: Vec<f32> = self.species().iter().map(steepest).collect();
        // Plants put down by hand keep a little room of their own.
        let cleared =
            self.clearings.iter().map(|clearing| (clearing.points.as_slice(), clearing.radius_m));
        let cleared: Vec<_> = cleared
            .chain(
                self.placed.iter().map(|plant| (std::slice::from_ref(&plant.at), 0.75 * SEEDBED_M)),
            )
            .filter(|(path, radius_m)| {
                Bounds::of(path).grown(radius_m + SEEDBED_M).meets(Bounds::of_window(plot))
            })
            .collect();
        for (cell, seedling, is_wild) in winners {
            let index = usize::from(seedling.species);
            let species = &self.species()[index];
            let Ok(z_m) = ground.footing(cell, seedling.offset, species, slopes[index]) else {
                continue;
            };
            let at = [0, 1].map(|axis| {
                plot.along(axis, cell[axis]) + SEEDBED_M * f64::from(seedling.offset[axis])
            });
            let crown_m = 0.5 * species.crown_ratio * seedling.height_m;
            if !(if is_wild {
                self.built.clears_plant(at, crown_m.into())
            } else {
                self.built.blocks_plant(at)
            }) && cleared.iter().all(|(path, radius_m)| line::distance(path, at) > *radius_m)
            {
                let turn_radians =
                    TAU * key.with(at[0].to_bits()).with(at[1].to_bits()).unit() as f32;
                plants.push(Plant {
                    x_m: at[0],
                    y_m: at[1],
                    z_m,
                    species: seedling.species,
                    height_m: seedling.height_m,
                    turn_radians,
                });
            }
        }
        plants
    }

    /// Draws against the probability maps, once for each seedbed.
    fn sprout(&self, beds: &Window, key: Key) -> Raster<Seedling> {
        let middles = beds.mapped([0.5 * SEEDBED_M; 2], 1.0);
        let chances: Vec<(usize, Raster)> = self.chances(&middles).collect();
        let mut seedlings = Raster::filled(beds.size(), Seedling::default());
        if chances.is_empty() {
            return seedlings;
        }
        let mut totals = vec![0.0; seedlings.cells().len()];
        chances.iter().for_each(|(_, chance)| {
            totals.iter_mut().zip(chance.cells()).for_each(|(total, chance)| *total += chance)
        });
        let [width, height] = beds.size();
        for row in 0..height {
            let row_key = key.with((beds.first()[1] + row as i64) as u64);
            for (column, cell) in (row * width..(row + 1) * width).enumerate() {
                let key = row_key.with((beds.first()[0] + column as i64) as u64);
                let mut draw = key.unit() as f32 * totals[cell].max(1.0);
                if draw >= totals[cell] {
                    continue;
                }
                let mut drawn = chances.iter().skip_while(|(_, chance)| {
                    draw -= chance.cells()[cell];
                    draw >= 0.0
                });
                let Some((index, chance)) = drawn.next() else { continue };
                let species = &self.species()[*index];
                let [east, south, age, luck] = [0, 16, 32, 48]
                    .map(|shift| f32::from((key.with(1).bits() >> shift) as u16) / 65536.0);
                // A long life is mostly spent full grown.
                let grown = lerp(
                    age,
                    age.sqrt(),
                    species.lifespan_years / (species.lifespan_years + 100.0),
                );
                let height_m = lerp(species.height_m[0], species.height_m[1], grown);
                let at_home = chance.cells()[cell] / totals[cell];
                seedlings.cells_mut()[cell] = Seedling {
                    offset: [east, south],
                    radius: ((0.4 + 0.13 * species.crown_ratio * height_m) / SEEDBED_M as f32)
                        .min(0.5 * REACH as f32),
                    vigour: height_m * (0.5 + 0.5 * at_home + luck),
                    height_m,
                    species: *index as u16,
                };
            }
        }
        seedlings
    }
}

/// Two rounds: plants that no neighbour outgrows win and kill those they overlap; then the rest try again.
fn compete(mut seedlings: Raster<Seedling>) -> Vec<([usize; 2], Seedling)> {
    let [width, height] = seedlings.size();
    let mut alive: Vec<[usize; 2]> = (REACH..height - REACH)
        .flat_map(|row| (REACH..width - REACH).map(move |column| [column, row]))
        .filter(|&cell| seedlings[cell].vigour > 0.0)
        .collect();
    let mut winners = Vec::new();
    for is_last in [false, true] {
        alive.retain(|&cell| seedlings[cell].vigour > 0.0);
        let round = winners.len();
        for &cell in &alive {
            let own = seedlings[cell];
            let mut outgrown = false;
            around(&seedlings, cell, |_, rival, overlaps| {
                outgrown |= overlaps & (rival.vigour > own.vigour)
            });
            winners.extend((!outgrown).then_some((cell, own)));
        }
        if !is_last {
            let mut fallen = Vec::new();
            for &(cell, _) in &winners[round..] {
                around(&seedlings, cell, |other, _, overlaps| {
                    fallen.extend(overlaps.then_some(other))
                });
            }
            fallen.into_iter().for_each(|cell| seedlings.cells_mut()[cell].vigour = 0.0);
        }
    }
    winners
}

/// Calls `visit(cell, seedling, overlaps)` for every seedbed within reach of one, itself included.
#[inline(always)]
fn around(
    seedlings: &Raster<Seedling>,
    [column, row]: [usize; 2],
    mut visit: impl FnMut(usize, &Seedling, bool),
) {
    let own = seedlings[[column, row]];
    for down in 0..=2 * REACH {
        let first = (row + down - REACH) * seedlings.width() + column - REACH;
        for (across, other) in seedlings.cells()[first..][..=2 * REACH].iter().enumerate() {
            let east = (across as f32 - REACH as f32) + (other.offset[0] - own.offset[0]);
            let south = (down as f32 - REACH as f32) + (other.offset[1] - own.offset[1]);
            let room = own.radius + other.radius;
            visit(first + across, other, east * east + south * south < room * room);
        }
    }
}
