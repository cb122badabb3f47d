//! The natural land and water, as builders ask about them: point by point, many times over.

use std::cell::RefCell;
use std::collections::HashMap;

use super::RoadMethods;
use crate::grid::plane::{Bounds, Buckets, Rectangle, Segment, Xy, polygon};
use crate::grid::sample::split;
use crate::grid::slope::rise_at;
use crate::grid::{Raster, Window};
use crate::layers::nature::Nature;
use crate::support::parallel::par_map;

/// The spacing at which the land is sampled.
const CELL_M: f64 = 4.0;
/// Cells along the side of a tile.
const TILE: i64 = 32;

/// A straight piece of a river.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub line: Segment,
    /// From the middle to the bank.
    pub half_width_m: f64,
    /// The highest season's surface, at the upper end.
    pub level_m: f64,
}

struct Tile {
    heights_m: Raster,
    water_m: Raster,
}

impl Tile {
    fn new(nature: &Nature, name: [i64; 2]) -> Self {
        let lattice = Window::new([0.0; 2], CELL_M, [1, 1]);
        let window = lattice.crop(name.map(|tile| tile * TILE), [TILE as usize + 1; 2]);
        Self { heights_m: nature.heights(&window), water_m: nature.water(&window) }
    }
}

/// Samples tiles of the land as they are first asked about.
pub(crate) struct LandSampler<'a> {
    pub nature: &'a Nature,
    pub methods: &'a RoadMethods,
    /// The whole map.
    pub map: Bounds,
    /// The grounds of factories and airfields, which roads and towns keep out of.
    pub closed: Vec<Rectangle>,
    reaches: Vec<Reach>,
    reach_index: Buckets,
    tiles: RefCell<HashMap<[i64; 2], Tile>>,
}

impl<'a> LandSampler<'a> {
    /// Indexes the rivers; the land is left until it is needed.
    pub fn new(nature: &'a Nature, methods: &'a RoadMethods) -> Self {
        let pairs = nature.rivers().iter().flat_map(|river| river.points.windows(2));
        let reaches: Vec<Reach> = pairs
            .map(|pair| Reach {
                line: Segment(pair[0].at.into(), pair[1].at.into()),
                half_width_m: f64::from(
                    pair[0].width_m.max(pair[1].width_m).max(methods.narrowest_stream_m),
                ) / 2.0,
                level_m: pair[0].high_m.into(),
            })
            .collect();
        let mut reach_index = Buckets::new(96.0);
        for reach in &reaches {
            reach_index.push(reach.line.bounds().grown(reach.half_width_m));
        }
        let map = Bounds { min: Xy::ZERO, max: nature.terrain.size_m.into() };
        LandSampler {
            nature,
            methods,
            map,
            closed: Vec::new(),
            reaches,
            reach_index,
            tiles: RefCell::default(),
        }
    }

    /// Samples, on all threads, the part of a box that is about to be asked about throughout.
    pub fn prepare_where(&self, bounds: Bounds, is_needed: impl Fn(Xy) -> bool) {
        let (side_m, nature, bounds) = (CELL_M * TILE as f64, self.nature, bounds.within(self.map));
        let [columns, rows] = [0, 1]
            .map(|axis| split(bounds.min[axis] / side_m).0..=split(bounds.max[axis] / side_m).0);
        let is_wanted = |name: &[i64; 2]| {
            let middle = Xy::from(name.map(|tile| (tile as f64 + 0.5) * side_m));
            is_needed(middle) && !self.tiles.borrow().contains_key(name)
        };
        let names = rows.flat_map(|row| columns.clone().map(move |column| [column, row]));
        let tiles = par_map(names.filter(is_wanted), |name| (name, Tile::new(nature, name)));
        self.tiles.borrow_mut().extend(tiles);
    }

    fn read<T>(&self, place: Xy, answer: impl FnOnce(&Tile, [usize; 2], [f32; 2]) -> T) -> T {
        let ((column, across), (row, down)) = (split(place.x / CELL_M), split(place.y / CELL_M));
        let name = [column, row].map(|cell| cell.div_euclid(TILE));
        let mut tiles = self.tiles.borrow_mut();
        let tile = tiles.entry(name).or_insert_with(|| Tile::new(self.nature, name));
        answer(tile, [column, row].map(|cell| cell.rem_euclid(TILE) as usize), [across, down])
    }

    /// The height of the untouched land.
    pub fn height(&self, place: Xy) -> f64 {
        self.read(place, |tile, [column, row], [across, down]| {
            tile.heights_m
                .bilinear(column as f64 + f64::from(across), row as f64 + f64::from(down))
                .into()
        })
    }

    /// The direction and steepness of the rise, taken over about a house's width.
    pub fn rise(&self, place: Xy) -> Xy {
        const REACH_M: f64 = 7.0;
        rise_at(|place| self.height(place), place, REACH_M)
    }

    /// The highest surface of any water within a few metres. Narrow streams may slip between the
    /// samples, so ask for [`reaches`](Self::reaches) too.
    pub fn water(&self, place: Xy) -> Option<f64> {
        let level = self.read(place, |tile, [column, row], _| {
            let corners = [[0, 0], [1, 0], [0, 1], [1, 1]]
                .map(|[dx, dy]| tile.water_m[[column + dx, row + dy]]);
            corners.into_iter().fold(f32::NAN, f32::max)
        });
        (!level.is_nan()).then_some(level.into())
    }

    /// The pieces of river whose water may reach into a box.
    pub fn reaches(&self, bounds: Bounds) -> impl Iterator<Item = &Reach> {
        self.reach_index.near(bounds).map(|i| &self.reaches[i])
    }

    /// Every piece of every river.
    pub fn all_reaches(&self) -> &[Reach] {
        &self.reaches
    }

    /// Whether a river's bank is within a distance.
    pub fn near_river(&self, place: Xy, within_m: f64) -> bool {
        self.reaches(Bounds::around(place, within_m))
            .any(|reach| reach.line.distance(place) < reach.half_width_m + within_m)
    }

    /// Whether a place is in closed grounds, or too near them for a road.
    pub fn is_closed(&self, place: Xy) -> bool {
        const MARGIN_M: f64 = 14.0;
        self.closed
            .iter()
            .any(|grounds| polygon::contains(&grounds.grown(MARGIN_M).corners(), place))
    }

    /// Whether a lake or the sea is here.
    pub fn still_water(&self, place: Xy) -> bool {
        self.water(place).is_some() && !self.near_river(place, 2.5 * CELL_M)
    }

    /// Whether a place is on the map, and no water is within about `margin_m`.
    pub fn dry(&self, place: Xy, margin_m: f64) -> bool {
        let around = [Xy::ZERO, Xy::X, Xy::Y, Xy::NEG_X, Xy::NEG_Y];
        self.map.grown(-margin_m).holds(place)
            && !self.near_river(place, margin_m)
            && around.iter().all(|&offset| self.water(place + offset * margin_m).is_none())
    }

    /// The lowest that a road or floor with this much level ground round it may lie, so that its
    /// cutting lets no water in.
    pub fn flood_line(&self, place: Xy, level_for_m: f64) -> f64 {
        const FREEBOARD_M: f64 = 0.5;
        /// A little gentler than the banks of a cutting.
        const BANK_SLOPE: f64 = 0.6;
        const LOOK_M: f64 = 36.0;
        let needed = |level_m: f64, away_m: f64| {
            level_m + FREEBOARD_M - BANK_SLOPE * (away_m - level_for_m - 6.0).max(0.0)
        };
        // Land just above the sea is never dug below it.
        let mut line_m = self.height(place).min(FREEBOARD_M);
        if line_m < 0.0 {
            line_m = f64::NEG_INFINITY;
        }
        for reach in self.reaches(Bounds::around(place, LOOK_M)) {
            line_m =
                line_m.max(needed(reach.level_m, reach.line.distance(place) - reach.half_width_m));
        }
        for away_m in [level_for_m + 4.0, level_for_m + 14.0, level_for_m + LOOK_M] {
            for toward in [Xy::X, Xy::ONE, Xy::Y, Xy::new(-1.0, 1.0)] {
                for probe in [-away_m, away_m].map(|step_m| place + toward.normalize() * step_m) {
                    if let Some(level_m) = self.water(probe).filter(|_| self.still_water(probe)) {
                        line_m = line_m.max(needed(level_m, away_m - 6.0));
                    }
                }
            }
        }
        line_m
    }
}
