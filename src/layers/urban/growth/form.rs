//! The shape that the land gives a town: a cost distance from its centre, by Dijkstra's algorithm.
//!
//! Growth is cheap along a shore, a river or a primary road, and costly up a slope or across water. Each place is
//! then given the radius of a disc as large as all the building land that is cheaper to reach. So a style's zones
//! have the areas that they would have on a plain, in whatever shape the land allows.

use std::f64::consts::PI;

use crate::grid::noise::Wobble;
use crate::grid::plane::{Bounds, Segment, Xy, around_segment, contours, line, polygon, vectors};
use crate::grid::sample::smoothstep;
use crate::grid::search::Search;
use crate::grid::sheet::spread;
use crate::grid::slope::slopes;
use crate::grid::{Raster, Window};
use crate::layers::roads::{LandSampler, Network, RoadClass};
use crate::layers::urban::TownSite;

/// Costs are in metres of level, open ground. This is the cost of one metre up or down.
const CLIMB_COST: f32 = 5.0;
/// Ground of this slope costs double.
const DOUBLING_SLOPE: f32 = 0.22;
/// For each of these, the share of the usual cost right beside it, and the distance at which its pull ends.
const SHORE_PULL: [f32; 2] = [0.22, 130.0];
const ROAD_PULL: [f32; 2] = [0.42, 75.0];
const RIVER_PULL: [f32; 2] = [0.6, 90.0];
/// For each metre across a river with no bridge.
const FORD_COST: f32 = 4.0;
/// Water this far from all land makes a shore, which a pond does not.
const OPEN_WATER_M: f32 = 45.0;
/// The share by which noise varies the costs, and the noise's wavelength in the town's radii.
const NOISE_SHARE: f32 = 0.45;
const NOISE_RADII: f64 = 0.45;
/// The radius of land that the town does not reach, in its own radii.
const OUTSIDE_RADII: f32 = 1.15;
/// A narrower stream neither draws a town nor parts it.
pub(super) const RIVER_HALF_WIDTH_M: f64 = 4.5;

/// What the land makes of one town.
pub(crate) struct Form {
    pub(super) window: Window,
    /// See the top of this file. Past the town's own radius it only keeps rising.
    pub(super) radii_m: Raster,
    /// Without what is smaller than a block.
    pub(super) heights_m: Raster,
    pub(super) is_buildable: Raster<bool>,
    /// The direction of the main streets near by, with its angle doubled so that opposite ones agree.
    grain: Raster<Xy>,
}

impl Form {
    pub(super) fn new(
        sites: &[TownSite],
        town: usize,
        ground: &LandSampler,
        network: &Network,
    ) -> Self {
        let site = &sites[town];
        let cell_m = (site.radius_m / 36.0).clamp(7.0, 45.0);
        let half = (site.reach_m / cell_m) as usize + 2;
        let window =
            Window::new((site.centre - half as f64 * cell_m).into(), cell_m, [2 * half + 1; 2]);
        let place = |column: usize, row: usize| Xy::new(window.x(column), window.y(row));
        let (heights_m, water_m) = (ground.nature.heights(&window), ground.nature.water(&window));
        let is_wet = Raster::from_fn(window.size(), |column, row| {
            !water_m[[column, row]].is_nan()
                && (heights_m[[column, row]] < 0.0
                    || !ground.near_river(place(column, row), 1.5 * cell_m))
        });
        let (slopes, outline) = (slopes(&heights_m, cell_m), vectors(&site.town.outline));
        let is_own = Raster::from_fn(window.size(), |column, row| {
            let at = place(column, row);
            let claim = |other: &TownSite| at.distance(other.centre) / other.radius_m;
            let is_claimed = || {
                claim(site) * site.radius_m < site.reach_m
                    && sites.iter().all(|other| claim(other) >= claim(site))
            };
            let is_inside =
                if outline.is_empty() { is_claimed() } else { polygon::contains(&outline, at) };
            is_inside && ground.map.holds(at) && !ground.is_closed(at)
        });
        let is_buildable = Raster::from_fn(window.size(), |column, row| {
            let cell = [column, row];
            is_own[cell] && !is_wet[cell] && f64::from(slopes[cell]) < site.style.max_slope
        });
        let tolls = tolls(site, &window, &slopes, &is_wet, ground, network);
        let mut form = Self {
            window,
            radii_m: Raster::filled(window.size(), OUTSIDE_RADII * site.radius_m as f32),
            heights_m,
            is_buildable,
            grain: Raster::filled(window.size(), Xy::X),
        };
        form.flood(&tolls, &is_wet, &is_own);
        (form.radii_m, form.heights_m) =
            (form.radii_m.blurred(0.7), form.heights_m.blurred((22.0 / cell_m) as f32));
        form
    }

    fn flood(&mut self, tolls: &Raster, is_wet: &Raster<bool>, is_own: &Raster<bool>) {
        /// However little room it finds, no town takes land that costs more than this many of its radii to reach.
        const MAX_COST_RADII: f64 = 3.0;
        let (cell_m, side) = (self.window.spacing(), self.window.size()[0]);
        // Numbered by columns, so that ties go to the west first.
        let node = |[column, row]: [usize; 2]| column * side + row;
        let mut search = Search::new(side * side, [(node([side / 2; 2]), 0.0_f32)]);
        let mut area_m2 = 0.0;
        while let Some((settled, cost)) = search.settle() {
            let cell = [settled / side, settled % side];
            area_m2 += if self.is_buildable[cell] { cell_m * cell_m } else { 0.0 };
            let radius_m = (area_m2 / PI).sqrt().max(f64::from(cost) / MAX_COST_RADII) as f32;
            if radius_m >= self.radii_m[cell] {
                return;
            }
            // The water's edge is part of the town, but what is a neighbour's or off limits is not.
            if !is_own[cell] && cost > 0.0 {
                continue;
            }
            self.radii_m[cell] = radius_m;
            if is_wet[cell] && cost > 0.0 {
                continue;
            }
            // Knights' moves too, or every town would be an octagon.
            for [east, south] in (0..25)
                .map(|step: isize| [step % 5 - 2, step / 5 - 2])
                .filter(|step| step[0] % 2 != 0 || step[1] % 2 != 0)
            {
                let next = [cell[0].wrapping_add_signed(east), cell[1].wrapping_add_signed(south)];
                if next[0] < side && next[1] < side {
                    let run_m = ((east * east + south * south) as f32).sqrt() * cell_m as f32;
                    let rise_m = self.heights_m[next] - self.heights_m[cell];
                    let climb_cost = if is_wet[next] { 0.0 } else { CLIMB_COST * rise_m.abs() };
                    let run_cost = 0.5 * run_m * (tolls[cell] + tolls[next]);
                    search.offer(node(next), cost + run_cost + climb_cost);
                }
            }
        }
    }

    fn in_cells(&self, place: Xy) -> Xy {
        let last = self.window.size()[0] as f64 - 1.0;
        ((place - self.place([0, 0])) / self.window.spacing()).clamp(Xy::ZERO, Xy::splat(last))
    }

    pub(super) fn place(&self, [column, row]: [usize; 2]) -> Xy {
        Xy::new(self.window.x(column), self.window.y(row))
    }

    /// The building land within a radius, as the top of this file measures it.
    pub(super) fn cells_within(&self, radius_m: f64) -> impl Iterator<Item = [usize; 2]> + '_ {
        let side = self.window.size()[0];
        let cells = (0..side * side).map(move |index| [index % side, index / side]);
        cells.filter(move |&cell| {
            self.is_buildable[cell] && f64::from(self.radii_m[cell]) < radius_m
        })
    }

    pub(crate) fn radius_m(&self, place: Xy) -> f64 {
        let Xy { x, y } = self.in_cells(place);
        self.radii_m.bilinear(x, y).into()
    }

    /// The direction and steepness of the rise, taken over about a block.
    pub(crate) fn rise(&self, place: Xy) -> Xy {
        let height =
            |at: Xy| self.heights_m.bilinear(self.in_cells(at).x, self.in_cells(at).y).into();
        crate::grid::slope::rise_at(height, place, self.window.spacing())
    }

    /// The outlines of where `depth` is positive, largest first and without their holes.
    pub(super) fn outlines(&self, depth: impl Fn([usize; 2]) -> f32) -> Vec<Vec<Xy>> {
        let mut rings = rings(&self.window, depth);
        let sign = rings.first().map_or(1.0, |largest| polygon::area(largest).signum());
        rings.retain(|ring| sign * polygon::area(ring) > 2.0 * self.window.spacing().powi(2));
        rings.iter_mut().filter(|_| sign < 0.0).for_each(|ring| ring.reverse());
        rings
    }

    /// Takes the grain from the roads that are there now, as a tensor field (Chen and others, 2008).
    pub(super) fn follow(&mut self, network: &Network, within_m: f64) {
        let links = network.links_in(Bounds::of_window(&self.window));
        let lines = links.into_iter().map(|link| network.line(link));
        let near = lines.filter(|line| self.radius_m(line.0) < within_m);
        // Thinned by place and not by order, so that a change to one road moves no other's samples.
        let stride_m = 2.0 * self.window.spacing();
        let guides: Vec<Segment> = near
            .filter(|line| (line.0 / stride_m).floor() != (line.1 / stride_m).floor())
            .collect();
        self.grain = Raster::par_from_fn(self.window.size(), |column, row| {
            let pull = |guide: &Segment| {
                let along = guide.direction();
                let spread_m2 = guide.0.distance_squared(self.place([column, row])) + 900.0;
                along.rotate(along) / (spread_m2 * spread_m2)
            };
            let is_near = f64::from(self.radii_m[[column, row]]) < 1.2 * within_m;
            guides.iter().filter(|_| is_near).map(pull).sum::<Xy>().normalize_or(Xy::X)
        });
    }

    /// The way that streets run at a place.
    pub(crate) fn grain(&self, place: Xy) -> Xy {
        let doubled =
            self.grain[self.in_cells(place).round().to_array().map(|index| index as usize)];
        (doubled + Xy::X).normalize_or(Xy::Y)
    }
}

/// The closed lines on which `depth` is zero. The window's edge counts as outside.
pub(super) fn rings(window: &Window, depth: impl Fn([usize; 2]) -> f32) -> Vec<Vec<Xy>> {
    let [width, height] = window.size();
    let depths = Raster::from_fn([width, height], |column, row| {
        let is_edge = column == 0 || row == 0 || column + 1 == width || row + 1 == height;
        if is_edge { -1.0 } else { depth([column, row]) }
    });
    let rings = contours(&depths, window)
        .into_iter()
        .filter(|ring| line::length(ring) > 3.0 * window.spacing());
    rings.map(|ring| vectors(&ring)).collect()
}

/// The distance from each sample to the nearest that is marked, in metres.
pub(super) fn distances_m(marked: &Raster<bool>, cell_m: f64) -> Raster {
    let mut distances_m = marked.map(|&is_marked| if is_marked { 0.0 } else { 1e6 });
    spread(&mut distances_m, |_, _, cells| cells * cell_m as f32);
    distances_m
}

/// The cost of a level metre in each cell.
fn tolls(
    site: &TownSite,
    window: &Window,
    slopes: &Raster,
    is_wet: &Raster<bool>,
    ground: &LandSampler,
    network: &Network,
) -> Raster {
    let (bounds, cell_m) = (Bounds::of_window(window), window.spacing());
    let away_m = |lines: &mut dyn Iterator<Item = (Segment, f64)>| {
        let mut away_m = Raster::filled(window.size(), 1e6_f32);
        let cells = away_m.cells_mut();
        for (line, half_width_m) in lines {
            around_segment(window, line, half_width_m + 100.0, |cell, distance_m, _| {
                cells[cell] = cells[cell].min(distance_m - half_width_m as f32);
            });
        }
        away_m
    };
    let is_primary = |&link: &usize| network.links[link].way.class == RoadClass::Primary;
    let primary = network.links_in(bounds).into_iter().filter(is_primary);
    let road_m = away_m(&mut primary.map(|link| (network.line(link), 0.0)));
    let rivers = ground.reaches(bounds).filter(|reach| reach.half_width_m > RIVER_HALF_WIDTH_M);
    let river_m = away_m(&mut rivers.map(|reach| (reach.line, reach.half_width_m)));
    let is_open_water =
        distances_m(&is_wet.map(|wet| !wet), cell_m).map(|&from_land_m| from_land_m > OPEN_WATER_M);
    let (shore_m, noise) =
        (distances_m(&is_open_water, cell_m), Wobble::new(site.key.named("form")));
    Raster::from_fn(window.size(), |column, row| {
        let cell = [column, row];
        let pull = |away_m: f32, [min_share, reach_m]: [f32; 2]| {
            min_share + (1.0 - min_share) * smoothstep(0.3 * reach_m, reach_m, away_m)
        };
        let pulls = pull(shore_m[cell] - OPEN_WATER_M, SHORE_PULL)
            .min(pull(road_m[cell], ROAD_PULL))
            .min(pull(river_m[cell], RIVER_PULL));
        let steepness = if is_wet[cell] { 0.0 } else { slopes[cell] / DOUBLING_SLOPE };
        let is_ford = river_m[cell] < 0.5 * cell_m as f32 && road_m[cell] > cell_m as f32;
        let at = [window.x(column), window.y(row)].map(|at| at / (NOISE_RADII * site.radius_m));
        let variation = 1.0 + NOISE_SHARE * noise.smoothly_at(at) as f32;
        (1.0 + (steepness * steepness).min(8.0)) * pulls.min(1.0) * variation
            + if is_ford { FORD_COST } else { 0.0 }
    })
}
