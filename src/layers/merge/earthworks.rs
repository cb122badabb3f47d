//! Cutting and filling the land for roads and buildings.
//!
//! Each work fixes the height on its own ground and allows a band of heights that widens with
//! distance. The land is clamped to where all the bands agree. That takes only minima and maxima,
//! so a sample's height does not depend on the window that it is part of.

use rayon::prelude::*;

use crate::grid::sample::smoothstep;
use crate::grid::{Raster, Window};
use crate::layers::plane::{Bounds, Buckets, Rectangle, Segment, Xy};
use crate::layers::roads::{RoadClass, RoadLine};

/// Level ground on either side of a carriageway.
const SHOULDER_M: f64 = 1.5;
/// Level ground round a building.
const APRON_M: f64 = 0.8;
/// The steepness of cuttings and embankments, as rise over run.
const BANK_SLOPE: f64 = 0.7;
/// The distance over which a bank rounds off from level.
const ROUNDING_M: f64 = 2.0;
/// The ground lies this far under a deck, so that a model of the road shows above it.
const PAVING_M: f64 = 0.06;
/// Fill stops at a river's edge, and fades in over this distance from it.
const RIVER_FADE_M: f32 = 3.0;
/// A river is kept open for this many samples to each side at least, so that it drains on any grid.
const OPEN_SAMPLES: f64 = 0.72;
/// Rows that one thread works on at a time.
const BAND_ROWS: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Shape {
    /// A piece of road. Under a bridge, land is only ever taken away.
    Bed {
        line: Segment,
        deck_m: [f64; 2],
        half_width_m: f64,
        class: RoadClass,
        bridge: bool,
    },
    Pad {
        area: Rectangle,
        floor_m: f64,
    },
    /// A piece of river, which is left as it is.
    Channel {
        line: Segment,
        half_width_m: f64,
    },
}

/// Every change that building makes to the land.
#[derive(Clone, Debug, Default)]
pub(crate) struct Earthworks {
    /// Each shape, with the distance past its level ground at which it stops mattering.
    works: Vec<(Shape, f64)>,
    index: Buckets,
}

/// What the works ask of one sample.
#[derive(Clone, Copy)]
struct Demands {
    lowest_m: f64,
    highest_m: f64,
    /// The strongest claim to set the height outright; lower is stronger.
    claim: f64,
    claimed_m: f64,
    from_river_m: f64,
}

impl Earthworks {
    /// Adds a road's bed. `natural` gives the height of the untouched land.
    pub fn add_road(&mut self, road: &RoadLine, natural: impl Fn(Xy) -> f64) {
        let (half_width_m, class, bridge) = (road.half_width_m(), road.class, road.bridge);
        for (line, deck_m) in road.pieces() {
            let out = line.direction().perp() * (half_width_m + 6.0);
            let probes = [-out, Xy::ZERO, out].map(|offset| natural(line.at(0.5) + offset));
            let reach_m = reach_m(&probes, (deck_m[0] + deck_m[1]) / 2.0);
            self.index.push(line.bounds().grown(half_width_m + SHOULDER_M + reach_m));
            self.works.push((Shape::Bed { line, deck_m, half_width_m, class, bridge }, reach_m));
        }
    }

    /// Adds level ground under part of a building.
    pub fn add_pad(&mut self, area: Rectangle, floor_m: f64, natural: impl Fn(Xy) -> f64) {
        let area = area.grown(APRON_M);
        let reach_m = reach_m(&area.corners().map(natural), floor_m);
        self.index.push(Bounds::of(&area.corners()).grown(reach_m));
        self.works.push((Shape::Pad { area, floor_m }, reach_m));
    }

    /// Keeps a piece of river open, if any work added so far comes near it.
    pub fn spare_river(&mut self, line: Segment, half_width_m: f64) {
        let bounds = line.bounds().grown(half_width_m + f64::from(RIVER_FADE_M));
        if self.index.near(bounds).any(|i| !matches!(self.works[i].0, Shape::Channel { .. })) {
            self.index.push(bounds);
            self.works.push((Shape::Channel { line, half_width_m }, 0.0));
        }
    }

    /// The finished height of one place.
    pub fn height_at(&self, place: Xy, natural_m: f64) -> f64 {
        let mut demands = Demands::NONE;
        for work in self.index.near(Bounds::around(place, 0.0)) {
            demands.add(self.works[work], place, 0.0);
        }
        demands.settle(natural_m)
    }

    /// Cuts and fills a window of heights.
    pub fn stamp(&self, window: &Window, heights: &mut Raster) {
        let width = heights.width();
        let mut bands = vec![Vec::new(); heights.height().div_ceil(BAND_ROWS)];
        for work in self.index.sorted(Bounds::of_window(window).grown(window.spacing())) {
            let [columns, rows] =
                self.index.bounds(work).grown(window.spacing() / 2.0).samples(window);
            if !columns.is_empty() && !rows.is_empty() {
                for band in &mut bands[rows.start / BAND_ROWS..=(rows.end - 1) / BAND_ROWS] {
                    band.push((work, columns.clone(), rows.clone()));
                }
            }
        }
        if bands.iter().all(Vec::is_empty) {
            return;
        }
        let chunks = heights.cells_mut().par_chunks_mut(width * BAND_ROWS);
        chunks.zip(&bands).enumerate().for_each(|(band, (cells, works))| {
            let Some(west) = works.iter().map(|(_, columns, _)| columns.start).min() else {
                return;
            };
            let span =
                works.iter().map(|(_, columns, _)| columns.end).fold(west, usize::max) - west;
            let (north, count) = (band * BAND_ROWS, cells.len() / width);
            let mut demands = vec![Demands::NONE; span * count];
            for (work, columns, rows) in works {
                for row in rows.start.max(north)..rows.end.min(north + count) {
                    for column in columns.clone() {
                        let place = Xy::new(window.x(column), window.y(row));
                        demands[(row - north) * span + column - west].add(
                            self.works[*work],
                            place,
                            window.spacing(),
                        );
                    }
                }
            }
            for (row, asked) in cells.chunks_mut(width).zip(demands.chunks(span)) {
                for (height, demands) in row[west..].iter_mut().zip(asked) {
                    *height = demands.settle(f64::from(*height)) as f32;
                }
            }
        });
    }
}

/// How far a bank needs to meet land that lies at these heights.
fn reach_m(natural_m: &[f64], level_m: f64) -> f64 {
    let depth_m = natural_m.iter().map(|height| (height - level_m).abs()).fold(0.0, f64::max);
    (5.0 + 2.2 * depth_m / BANK_SLOPE).min(150.0)
}

impl Demands {
    const NONE: Demands = Demands {
        lowest_m: f64::NEG_INFINITY,
        highest_m: f64::INFINITY,
        claim: f64::INFINITY,
        claimed_m: 0.0,
        from_river_m: f64::INFINITY,
    };

    fn add(&mut self, (shape, reach_m): (Shape, f64), place: Xy, spacing_m: f64) {
        // Claims rank in steps: carriageways by class, then floors, then shoulders, then aprons.
        const STEP: f64 = 1000.0;
        let (beyond_m, level_m, claim) = match shape {
            Shape::Channel { line, half_width_m } => {
                self.from_river_m = self
                    .from_river_m
                    .min(line.distance(place) - half_width_m.max(OPEN_SAMPLES * spacing_m));
                return;
            }
            Shape::Bed { line, deck_m, half_width_m, class, bridge } => {
                let along = line.nearest(place);
                let outside_m = line.at(along).distance(place) - half_width_m;
                let rank = if outside_m <= 0.0 { f64::from(class as u8) } else { 4.0 };
                let level_m = deck_m[0] + (deck_m[1] - deck_m[0]) * along - PAVING_M;
                (outside_m - SHOULDER_M, level_m, (!bridge).then_some(rank * STEP + outside_m))
            }
            Shape::Pad { area, floor_m } => {
                let offset = place - area.centre;
                let local = Xy::new(offset.dot(area.across), offset.dot(area.across.perp()));
                let past = local.abs() - area.size / 2.0;
                let beyond_m = past.max(Xy::ZERO).length() + past.max_element().min(0.0);
                let rank = if beyond_m <= -APRON_M { 3.0 } else { 5.0 };
                (beyond_m, floor_m, Some(rank * STEP + beyond_m))
            }
        };
        if beyond_m >= reach_m {
            return;
        }
        let out_m = beyond_m.max(0.0);
        let spent = out_m / reach_m;
        // The band opens without limit toward the reach, so that no step is left there.
        let opening = 1.0 - (spent * spent) * (spent * spent);
        let play_m = BANK_SLOPE * out_m * out_m / ((out_m + ROUNDING_M) * opening);
        self.highest_m = self.highest_m.min(level_m + play_m);
        let Some(claim) = claim else { return };
        self.lowest_m = self.lowest_m.max(level_m - play_m);
        if beyond_m <= 0.0 && claim < self.claim {
            (self.claim, self.claimed_m) = (claim, level_m);
        }
    }

    fn settle(&self, natural_m: f64) -> f64 {
        if self.highest_m == f64::INFINITY || self.from_river_m <= 0.0 {
            return natural_m;
        }
        if self.claim.is_finite() {
            return self.claimed_m;
        }
        let wanted_m = if self.lowest_m <= self.highest_m {
            natural_m.clamp(self.lowest_m, self.highest_m)
        } else {
            (self.lowest_m + self.highest_m) / 2.0
        };
        let share = smoothstep(0.0, RIVER_FADE_M, self.from_river_m as f32);
        natural_m + (wanted_m - natural_m) * f64::from(share)
    }
}
