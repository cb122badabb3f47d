//! How ecotopes meet.
//!
//! Each is a base level, which is about the height of its valley floors, and a relief above that. Base
//! levels are blended broadly, so that a mesa's plain or a desert among mountains lies level with
//! its neighbours' valleys. Each relief dies away over a width that suits its height, so that a range
//! runs out in spurs and foothills.

use std::sync::Arc;

use super::paint::{FAINTEST, Paint, VAST_M};
use super::placed::Placement;
use crate::eval::{Evaluator, Land, home_frame};
use crate::grid::plane::{Xy, heading};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{self, Sheet, add_product, broadly_blurred, combine};
use crate::grid::slope::slopes;
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::EarthInputs;
use crate::programme::{Node, Programme};
use crate::support::parallel::par_map;
use crate::world::Ecotope;

/// A border is this many deviations of its blur wide.
const BORDER_DEVIATIONS: f32 = 4.0;
/// The width over which the sea bed falls away from the shore, and one bed gives way to another.
const SEA_BED_BORDER_M: f32 = 800.0;
/// Base levels up to each height are blended with a blur of the given deviation.
const BASE_BANDS_M: [(f32, f32); 3] = [(150.0, 170.0), (600.0, 340.0), (f32::INFINITY, 500.0)];
/// A patch of about this radius, or less, has no base level of its own.
const SMALL_PATCH_M: f32 = 230.0;
/// How much of an ecotope's height goes to the ranges of a vast world.
const RANGE_SHARE: f32 = 0.62;

/// The ranges and basins of a vast world.
pub(in crate::layers) struct Ranges {
    pub programme: &'static str,
    /// The width of its frame, given the world's longer side.
    pub frame_m: fn(f64) -> f64,
}

/// A programme ready to evaluate, with the measures of its thumbnail.
#[derive(Clone)]
pub(super) struct Prepared {
    /// The tree, the seed and the view.
    source: (Arc<Node>, u64, [f64; 3]),
    land: Land,
    digest: Key,
    /// The height that a twelfth of the frame lies under, its mean height, and its mean slope.
    floor: f32,
    mean: f32,
    slope: f32,
    /// The middle of its boldest part, from the middle of the frame.
    focus: Xy,
}

impl Prepared {
    fn source(ecotope: &Ecotope, world_seed: u64) -> (Arc<Node>, u64, [f64; 3]) {
        (ecotope.programme.root().clone(), ecotope.seed_in(world_seed), ecotope.view)
    }

    fn new(ecotope: &Ecotope, world_seed: u64, evaluator: &Evaluator) -> Self {
        let seed = ecotope.seed_in(world_seed);
        let (land, frame) = (Land::new(&ecotope.programme, seed), home_frame(33));
        let home = land.heights(&ecotope.in_frames(&frame));
        let mean =
            |values: &Raster| values.cells().iter().sum::<f32>() / values.cells().len() as f32;
        let mut sorted = home.cells().to_vec();
        sorted.sort_by(f32::total_cmp);
        Self {
            source: Self::source(ecotope, world_seed),
            land: land.on(evaluator),
            digest: Key::new(seed).named(&ecotope.programme.root().to_string()),
            floor: sorted[sorted.len() / 12],
            mean: mean(&home),
            slope: mean(&slopes(&home, frame.spacing())),
            focus: boldest_part(&home),
        }
    }
}

/// The place that a small patch should show: high ground with much relief around it. It is in frames from the middle.
fn boldest_part(heights: &Raster) -> Xy {
    let (side, wide_cells) = (heights.width(), heights.width() as f32 / 12.0);
    let mut boldness = slopes(heights, 1.0).blurred(wide_cells);
    combine(&mut boldness, &heights.blurred(0.5 * wide_cells), |slope, height| {
        slope * height * height
    });
    let inner = || side / 5..side - side / 5;
    let cells = inner().flat_map(|row| inner().map(move |column| [column, row]));
    let best = cells.max_by(|&a, &b| boldness[a].total_cmp(&boldness[b])).unwrap_or([side / 2; 2]);
    Xy::from(best.map(|index| index as f64 / (side - 1) as f64 - 0.5))
}

/// One ecotope's relief, and how much of it shows where.
pub(super) struct Region {
    pub ecotope: Ecotope,
    pub prepared: Prepared,
    /// Metres for a unit of its programme's height.
    pub gain_m: Sheet,
    /// Its weight in the mean of the rock.
    pub influence: Raster,
    placement: Placement,
    /// The programme's height that lies at the base level.
    floor: f32,
}

impl Region {
    pub fn is_sea(&self) -> bool {
        self.ecotope.elevation_m[1] <= 0.0
    }

    fn range_m(&self) -> f32 {
        self.ecotope.elevation_m[1] - self.ecotope.elevation_m[0]
    }

    fn base_m(&self) -> f32 {
        self.ecotope.elevation_m[0] + self.range_m() * self.floor
    }

    /// Its mean height above the base level, in the programme's units.
    pub fn mean(&self) -> f32 {
        self.prepared.mean - self.floor
    }

    /// The least and the greatest of [`relief`](Self::relief).
    pub fn limits(&self) -> [f32; 2] {
        [-self.floor, 1.0 - self.floor]
    }

    /// Its mean slope for each metre of gain.
    pub fn slope_per_m(&self) -> f32 {
        self.prepared.slope / self.ecotope.frame_m as f32
    }

    /// Its programme's heights above the base level, over a window in metres.
    pub fn relief(&self, window: &Window) -> Raster {
        let mut heights = self.placement.heights(&self.ecotope, &self.prepared.land, window);
        heights.cells_mut().iter_mut().for_each(|height| *height -= self.floor);
        heights
    }

    /// Its lowest and its highest ground near each place, where those are under the ecotope's at its `true_size`.
    pub fn span_m(&self, true_size: &Ecotope, base_m: &Sheet, scale: f32) -> Option<[Sheet; 2]> {
        /// How fast a summit ceases to count with its distance.
        const FALL: f32 = 0.2;
        /// The programme's low ground is no summit, however far it lies from one.
        const LOWEST_TOP: f32 = 0.7;
        if !true_size.is_bold() {
            return None;
        }
        let ([bottom, top], lattice) = (self.limits(), base_m.lattice());
        let [low_m, high_m] = true_size.elevation_m.map(|height_m| height_m.max(0.0));
        // Only snow is worth the time that it takes to find the true summits.
        let relief = true_size.look().has_snow().then(|| self.relief(&lattice));
        let ground_m =
            |cell: [usize; 2], height: f32| base_m.cells[cell] + self.gain_m.cells[cell] * height;
        let feet_m = Raster::from_fn(lattice.size(), |column, row| {
            ground_m([column, row], bottom).clamp(0.0, low_m)
        });
        let mut depths_m = Raster::from_fn(lattice.size(), |column, row| {
            let cell = [column, row];
            let own_m = ground_m(
                cell,
                relief.as_ref().map_or(top, |relief| relief[cell].max(LOWEST_TOP * top)),
            );
            let is_wide = smoothstep(0.93, 1.0, self.gain_m.cells[cell] / self.range_m());
            -lerp(own_m, ground_m(cell, top), is_wide)
        });
        // The ranges of a vast world lie far apart, and the basins between them are no summits.
        let fall = FALL / (scale * scale);
        sheet::spread(&mut depths_m, |_, _, cells| fall * cells * base_m.cell_m as f32);
        let mut tops_m = feet_m.clone();
        combine(&mut tops_m, &depths_m, |foot_m, depth_m| {
            (-depth_m).max(foot_m + 0.1 * (high_m - low_m)).min(high_m)
        });
        Some([feet_m, tops_m].map(|cells| Sheet::new(&lattice, cells)))
    }

    /// Differs if [`relief`](Self::relief) does.
    pub fn digest(&self) -> Key {
        (self.placement.values().iter())
            .chain(&[self.floor.into()])
            .chain(&self.ecotope.view)
            .chain(&[self.ecotope.shore().unwrap_or(0.0).into()])
            .fold(self.prepared.digest, |key, value| key.with(value.to_bits()))
    }
}

/// The regions of a world, on the paint's lattice.
pub(super) struct Borders {
    pub regions: Vec<Region>,
    /// The base level of the land, and that of the sea bed.
    pub base_m: [Sheet; 2],
    /// The share of each sample that is painted as land; `None` if no sea is painted.
    pub land: Option<Raster>,
}

impl Borders {
    /// `earlier` lends the programmes that it has already prepared.
    pub fn new(
        world: &EarthInputs,
        paint: &Paint,
        fits_patches: bool,
        ranges: &Ranges,
        evaluator: &Evaluator,
        earlier: &[Region],
        key: Key,
    ) -> Self {
        let (lattice, longer_m) = (&paint.lattice, world.size_m[0].max(world.size_m[1]) as f32);
        let mut regions = par_map(&paint.shares, |&(index, _)| {
            let entry = &world.legend[usize::from(index)];
            let scale = fits_patches.then(|| entry.scale_on(&world.sketch, world.size_m, index));
            region(world, (index, scale.unwrap_or(1.0)), lattice, evaluator, earlier)
        });
        let shares = || paint.shares.iter().map(|(_, share)| share);
        let zeros = || Raster::filled(lattice.size(), 0.0);
        let scale = paint.scale;
        let blurred = |values: &Raster, sigma_m: f32| {
            let sigma_m = sigma_m.max(0.3 * paint.sketch_m as f32).min(0.1 * longer_m);
            broadly_blurred(values, sigma_m / lattice.spacing() as f32)
        };
        let (mut sides, mut beds_m) = ([zeros(), zeros()], zeros());
        for (region, share) in regions.iter().zip(shares()) {
            let (side, base_m) = (usize::from(region.is_sea()), region.base_m());
            combine(&mut sides[side], share, |sum, share| sum + share);
            if region.is_sea() {
                combine(&mut beds_m, share, |sum, share| sum + base_m * share);
            }
        }
        let has_sea = regions.iter().any(Region::is_sea);
        // Where it is high, the land stands to the shore as a headland; elsewhere it sinks toward a bay.
        let mut boldness =
            paint.headlands(key).map(|&noise| lerp(0.1, 0.62, smoothstep(-0.4, 1.1, noise)));
        combine(&mut boldness, &paint.bluffs, |bold, bluff| lerp(bold, 0.75, bluff));
        // A mean over one side of the shore alone, and how much of its height the land keeps so near the sea.
        let spread = |values: &Raster, side: usize, sigma_m: f32| {
            let (mut mean, mut kept) =
                (blurred(values, sigma_m), Raster::filled(lattice.size(), 1.0));
            if has_sea {
                kept = blurred(&sides[side], sigma_m);
                combine(&mut mean, &kept, |sum, presence| sum / presence.max(1e-3));
                combine(&mut kept, &boldness, |presence, bold| match side {
                    0 => lerp(bold, 1.0, smoothstep(0.4, 1.0, presence)),
                    _ => lerp(0.25 * bold, 1.0, smoothstep(0.4, 1.0, presence).powi(3)),
                });
            }
            (mean, kept)
        };

        let lands = regions.iter().zip(shares()).filter(|(region, _)| !region.is_sea());
        let lands: Vec<(f32, &Raster)> =
            lands.map(|(region, share)| (region.base_m(), share)).collect();
        let levels_m = own_levels_m(&lands, |share| blurred(share, SMALL_PATCH_M * scale));
        let land_base_m = |stretch: f32| {
            let (mut land_m, mut below_m) = (zeros(), 0.0);
            for (top_m, sigma_m) in BASE_BANDS_M {
                let mut band_m = zeros();
                for (share, level_m) in
                    levels_m.iter().filter(|(_, level_m)| level_m.range()[1] > below_m)
                {
                    add_product(
                        &mut band_m,
                        share,
                        &level_m.map(|level_m| (level_m.min(top_m) - below_m).max(0.0)),
                    );
                }
                if band_m.range()[1] > 0.0 {
                    let (mean_m, kept) = spread(&band_m, 0, sigma_m * scale * stretch);
                    add_product(&mut land_m, &mean_m, &kept);
                }
                below_m = top_m;
            }
            land_m
        };
        let mut land_m = land_base_m(1.0);
        for (region, share) in regions.iter().zip(shares()).filter(|(region, _)| !region.is_sea()) {
            // Writing out the usual border changes nothing; any other scales the blend of the base level with it.
            let stretch = region
                .ecotope
                .border_m
                .map_or(1.0, |border_m| border_m / region.ecotope.usual_border_m());
            if stretch == 1.0 {
                continue;
            }
            let mut own_m = land_base_m(stretch);
            combine(&mut own_m, &land_m, |own_m, usual_m| own_m - usual_m);
            let near = blurred(share, stretch.max(1.0) * BASE_BANDS_M[1].1 * scale);
            add_product(&mut land_m, &own_m, &near.map(|&near| smoothstep(0.0, 0.12, near)));
        }
        let (mut bed_m, kept) = spread(&beds_m, 1, SEA_BED_BORDER_M * scale / BORDER_DEVIATIONS);
        combine(&mut bed_m, &kept, |mean_m, kept| mean_m * kept);

        par_map(regions.iter_mut().zip(&paint.shares), |(region, (_, share))| {
            let (side, range_m) = (usize::from(region.is_sea()), region.range_m());
            let mean_m = range_m * region.mean().abs();
            let usual_m =
                if region.is_sea() { SEA_BED_BORDER_M } else { region.ecotope.usual_border_m() };
            let sigma_m = region.ecotope.border_m.unwrap_or(usual_m) * scale / BORDER_DEVIATIONS;
            // The narrower blur lets a small patch show.
            let ((mut shown, kept), (near, _)) =
                (spread(share, side, sigma_m), spread(share, side, 0.35 * sigma_m));
            combine(&mut shown, &near, |broad, near| {
                ramp(broad) + 0.35 * smoothstep(0.06, 0.96, near) * (1.0 - ramp(broad)).powi(2)
            });
            let shown = shown.map(|&shown| if shown > FAINTEST { shown } else { 0.0 });
            region.gain_m.cells = shown.map(|shown| shown * range_m);
            combine(&mut region.gain_m.cells, &kept, |gain_m, kept| gain_m * kept);
            region.influence = shown.map(|shown| shown * (5.0 + mean_m).sqrt());
            combine(&mut region.influence, share, |influence, share| {
                if side == 0 { influence + 0.01 * share } else { 1e-4 * share }
            });
        });
        let vastness = smoothstep(VAST_M[0], VAST_M[1], longer_m);
        if vastness > 0.0 {
            raise_ranges(&mut regions, &mut land_m, lattice, ranges, vastness, world.seed);
        }
        let [land, _] = sides;
        Self {
            regions,
            base_m: [land_m, bed_m].map(|cells| Sheet::new(lattice, cells)),
            land: has_sea.then_some(land),
        }
    }
}

/// Each land's share, with its base level. A small patch stands on the level of those around it,
/// or it would make a swell or a dip far wider than itself, and turn their streams.
fn own_levels_m<'a>(
    lands: &[(f32, &'a Raster)],
    blurred: impl Fn(&Raster) -> Raster + Sync,
) -> Vec<(&'a Raster, Raster)> {
    let presences = par_map(lands, |(_, share)| blurred(share));
    let Some(first) = presences.first() else { return Vec::new() };
    let (mut totals, mut sums_m) = (first.map(|_| 0.0), first.map(|_| 0.0));
    for (&(base_m, _), presence) in lands.iter().zip(&presences) {
        combine(&mut totals, presence, |total, presence| total + presence);
        combine(&mut sums_m, presence, |sum_m, presence| sum_m + base_m * presence);
    }
    let level = |(&(base_m, share), mut level_m): (&(f32, &'a Raster), Raster)| {
        for ((cell, total), sum_m) in
            level_m.cells_mut().iter_mut().zip(totals.cells()).zip(sums_m.cells())
        {
            let around_m = (sum_m - base_m * *cell) / (total - *cell + 1e-6);
            *cell =
                base_m - (base_m - around_m) * smoothstep(0.5 * total + 1e-6, 0.25 * total, *cell);
        }
        (share, level_m)
    };
    lands.iter().zip(presences).map(level).collect()
}

/// How much of a relief shows where it has this share of the paint around: a long foot, and a short shoulder.
fn ramp(share: f32) -> f32 {
    let share = ((share - 0.05) / 0.93).clamp(0.0, 1.0);
    lerp(share * share.sqrt(), smoothstep(0.0, 1.0, share), 0.3)
}

fn region(
    world: &EarthInputs,
    (index, scale): (u8, f64),
    lattice: &Window,
    evaluator: &Evaluator,
    earlier: &[Region],
) -> Region {
    let entry = &world.legend[usize::from(index)];
    let (ecotope, mut known) = (&entry.ecotope, earlier.iter().map(|region| &region.prepared));
    let seed = world.seed.wrapping_add(u64::from(entry.roll) << 32);
    let prepared = known
        .find(|known| known.source == Prepared::source(ecotope, seed))
        .map_or_else(|| Prepared::new(ecotope, seed, evaluator), Prepared::clone);
    let ecotope = ecotope.scaled(scale);
    let mut centre = entry.anchor_m.unwrap_or_else(|| {
        crate::world::steady_anchor_m(&world.sketch, world.size_m, index, ecotope.frame_m)
    });
    if scale < 1.0 {
        let flip = Xy::new(if entry.mirrored { -1.0 } else { 1.0 }, 1.0);
        let focus =
            heading(f64::from(entry.turn_degrees).to_radians()).rotate(prepared.focus * flip);
        centre = (Xy::from(centre)
            - focus * ecotope.frame_m * f64::from(smoothstep(1.0, 0.7, scale as f32)))
        .into();
    }
    Region {
        // Land with its own seas, such as islands, has sea level for its base.
        floor: prepared.floor.max(ecotope.shore().unwrap_or(0.0)),
        prepared,
        gain_m: Sheet::new(lattice, Raster::default()),
        influence: Raster::default(),
        placement: Placement {
            centre,
            width_m: ecotope.frame_m,
            turn_degrees: entry.turn_degrees,
            mirrored: entry.mirrored,
        },
        ecotope,
    }
}

/// Gives most of each ecotope's height to ranges and basins that are a good part of the world across.
/// Its own relief is then boldest along the ranges.
fn raise_ranges(
    regions: &mut [Region],
    base_m: &mut Raster,
    lattice: &Window,
    ranges: &Ranges,
    vastness: f32,
    seed: u64,
) {
    let programme: Programme =
        ranges.programme.parse().expect("the programme of the ranges is valid");
    let longer_m = lattice.spacing() * lattice.size()[0].max(lattice.size()[1]) as f64;
    let frame_m = (ranges.frame_m)(longer_m);
    let ranges = Land::new(&programme, seed).heights(&lattice.mapped([0.0; 2], 1.0 / frame_m));
    let ranges = ranges.map(|&range| lerp(range, smoothstep(0.12, 0.8, range), 0.75));
    for region in regions {
        let (is_sea, top) = (region.is_sea(), region.limits()[1]);
        // A programme that is scaled to the world has forms of that size already.
        let vastness = vastness * smoothstep(1.5, 4.0, (longer_m / region.ecotope.frame_m) as f32);
        if !is_sea {
            add_product(
                base_m,
                &region.gain_m.cells,
                &ranges.map(|range| vastness * RANGE_SHARE * top * range),
            );
        }
        combine(&mut region.gain_m.cells, &ranges, |gain_m, range| {
            gain_m * lerp(1.0, if is_sea { 0.1 } else { 0.06 + 0.42 * range }, vastness)
        });
    }
}
