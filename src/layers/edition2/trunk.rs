//! The drainage of the whole world: its lakes, its drawn rivers, and the widest valleys that lead to them.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::relief::Relief;
use super::rivers::Rivers;
use super::{grading, lakes, streams};
use crate::grid::plane::{Bounds, Point, distance};
use crate::grid::sample::smoothstep;
use crate::grid::sheet::{Sheet, lattice, spread, tiled_finely};
use crate::grid::slope::slopes;
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::EarthInputs;
use crate::layers::erosion::{
    Dissection, Flow, Profile, Sink, Sites, Trunk, Uneroded, VALLEY_SPACING_M, Valley,
};
use crate::layers::finding::Finding;
use crate::layers::water::{Basin, Mouth, RiverCourse};
use crate::{Progress, Result};

/// The most nodes along a painted world's longer side, and along a survey's.
const MOST_NODES: f64 = 160.0;
const MOST_SURVEYED_NODES: f64 = 400.0;
/// Times that the water is routed again over the land that it has cut.
const ROUNDS: usize = 4;
/// On real land, a hollow this deep is real too, and its streams end in it.
const REAL_HOLLOW_M: f32 = 25.0;
/// What each metre further from an outlet adds to the height of a pass.
const HANDICAP_SLOPE: f32 = 0.03;

/// Where the water of a world runs.
pub(super) struct Drainage {
    pub sites: Sites,
    pub uneroded_m: Vec<f32>,
    pub profile: Profile,
    /// For each node: the water that is there, and half the width of its valley's floor.
    pub waters: Vec<Option<Mouth>>,
    pub half_widths_m: Vec<f32>,
    pub rivers: Vec<RiverCourse>,
    pub lakes: Vec<Basin>,
    pub findings: Vec<Finding>,
}

/// A lattice that reaches past the world, so that its edge is no outlet, and so that a small world is part of a larger land.
fn node_lattice(size_m: [f64; 2], spacing_m: f64) -> Window {
    let within = size_m.map(|side_m| (side_m / spacing_m).ceil() as usize + 1);
    let margins = within.map(|nodes| (40_usize.saturating_sub(nodes) / 2).max(7));
    let size = [0, 1].map(|axis| within[axis] + 2 * margins[axis]);
    Window::new([0.0; 2], spacing_m, size).crop(margins.map(|margin| -(margin as i64)), size)
}

fn painted_sites(relief: &Relief, lattice: &Window, key: Key) -> Sites {
    let (heights_m, rocks) = rayon::join(
        || tiled_finely(lattice, |tile, _| relief.heights(tile)),
        || relief.rocks(lattice),
    );
    let mut sites = Sites::scattered(lattice, rocks, key);
    for node in 0..sites.count() {
        let [x, y] = sites.nodes.place(node).map(|at_m| f64::from(at_m) / lattice.spacing());
        sites.ground_m[node] = heights_m.bicubic(x, y);
    }
    let land_m = heights_m.map(|height_m| height_m.max(0.0));
    sites.slopes = slopes(&land_m, lattice.spacing()).blurred(1.6).into_cells();
    sites
}

/// Nodes on the lowest of the four posts in each square, so that they lie in the real valleys.
fn surveyed_sites(relief: &Relief, lattice: &Window, key: Key) -> Sites {
    let mut sites = painted_sites(relief, lattice, key);
    let quarter_m = 0.25 * lattice.spacing();
    let posts = Window::new(
        [lattice.x(0) - quarter_m, lattice.y(0) - quarter_m],
        2.0 * quarter_m,
        lattice.size().map(|nodes| 2 * nodes),
    );
    let (heights_m, width) =
        (tiled_finely(&posts, |tile, _| relief.heights(tile)), lattice.size()[0]);
    for node in 0..sites.count() {
        let square = [[0, 0], [1, 0], [0, 1], [1, 1]]
            .map(|[east, south]| [2 * (node % width) + east, 2 * (node / width) + south]);
        let lowest = square
            .into_iter()
            .min_by(|&a, &b| heights_m[a].total_cmp(&heights_m[b]))
            .unwrap_or(square[0]);
        sites.move_to(node, [posts.x(lowest[0]), posts.y(lowest[1])]);
        (sites.ground_m[node], sites.rocks[node].age) = (heights_m[lowest], 0.0);
    }
    sites
}

impl Drainage {
    pub fn plan(
        world: &EarthInputs,
        relief: &Relief,
        key: Key,
        progress: &Progress,
    ) -> Result<(Self, Trunk)> {
        let longer_m = world.size_m[0].max(world.size_m[1]);
        let octaves = libm::log2(longer_m / (MOST_NODES * VALLEY_SPACING_M)).ceil().max(0.0);
        let trunk_lattice = node_lattice(world.size_m, VALLEY_SPACING_M * libm::exp2(octaves));
        let mut sites = match relief.post_m() {
            Some(post_m) => surveyed_sites(
                relief,
                &node_lattice(
                    world.size_m,
                    f64::from(post_m).max(longer_m / MOST_SURVEYED_NODES).max(4.0),
                ),
                key,
            ),
            None => painted_sites(relief, &trunk_lattice, key),
        };
        let uneroded_m = sites.ground_m.clone();
        let below_sea = |node: usize| {
            (sites.ground_m[node] < 0.0)
                .then(|| if relief.is_diked(sites.place(node)) { Mouth::Sink } else { Mouth::Sea })
        };
        let mut waters: Vec<Option<Mouth>> = (0..sites.count()).map(below_sea).collect();
        sites.outlets = waters.iter().map(Option::is_some).collect();

        let (mut lakes, rivers, findings) =
            drawn_waters(world, relief, &sites, key.named("water"), progress)?;
        let mut valleys: Vec<Valley> =
            rivers.iter().flat_map(|course| grading::valleys(course, &sites)).collect();
        valleys.extend(
            lakes
                .iter()
                .filter(|lake| !lake.is_measured)
                .flat_map(|lake| lakes::shore_valleys(lake, &sites)),
        );
        Valley::lower_all(&valleys, &mut sites);
        for (index, course) in rivers.iter().enumerate() {
            hold_river(&mut sites, &mut waters, index, course);
        }
        for (index, lake) in lakes.iter().enumerate() {
            hold_lake(&mut sites, &mut waters, index, lake, false);
        }
        if relief.post_m().is_none() {
            favour_short_ways(&mut sites);
        }
        progress.check()?;

        let (density, lake_key) =
            (if relief.post_m().is_some() { 0.0 } else { world.lake_density }, key.named("lakes"));
        let is_lasting = |sites: &Sites, sink| match relief.post_m() {
            Some(_) => sink_depth_m(sites, sink) > REAL_HOLLOW_M,
            None => Dissection::outlasts(sites, sink),
        };
        let lasts = |sink: Sink| {
            waters[sink.bottom].is_none()
                && (is_lasting(&sites, sink) || lakes::is_spared(&sites, sink, density, lake_key))
        };
        let mut sinks = Flow::route(&sites.nodes, &sites.ground_m, &sites.outlets, lasts).sinks;
        sinks.sort_by_key(|sink| sink.bottom);
        let map = Bounds::of(&[[0.0; 2], world.size_m]);
        for sink in sinks {
            let is_closed = is_lasting(&sites, sink);
            let is_clear = |lake: &Basin| {
                let is_wet = |&at: &Point| {
                    !map.holds(at.into())
                        || lakes.iter().any(|other| other.inside_m(at) > -60.0)
                        || sites.nodes_near(at, 1.5).any(|node| waters[node].is_some())
                };
                !lake.body.outline.iter().step_by(4).any(is_wet)
                    && world.drains.iter().all(|&at| lake.inside_m(at) < 0.0)
            };
            match lakes::natural(&sites, sink, relief, density, lake_key).filter(is_clear) {
                Some(lake) => {
                    let shore = lakes::shore_valleys(&lake, &sites);
                    Valley::lower_all(&shore, &mut sites);
                    valleys.extend(shore);
                    hold_lake(&mut sites, &mut waters, lakes.len(), &lake, is_closed);
                    lakes.push(lake);
                }
                None => sites.outlets[sink.bottom] |= is_closed,
            }
        }

        let Dissection { profile, valleys: own, lifts_m } =
            Dissection::new(&mut sites, if relief.post_m().is_some() { 1 } else { ROUNDS }, key);
        let mut half_widths_m: Vec<f32> =
            own.iter().map(|valley| valley.map_or(0.0, |valley| valley.half_width_m[1])).collect();
        let trunk = match relief.post_m() {
            Some(_) => Trunk {
                lifts_m: Raster::filled(trunk_lattice.size(), 0.0),
                lattice: trunk_lattice,
                valleys,
            },
            None => {
                let (discharges_m2, spring_m2) = (
                    discharges_m2(&sites, &profile.flow),
                    streams::spring_m2(&sites, world.stream_density),
                );
                let [width, height] = sites.nodes.size;
                let inward = |node: usize| {
                    let (column, row) = (node % width, node / width);
                    smoothstep(
                        0.0,
                        5.0,
                        column.min(row).min(width - 1 - column).min(height - 1 - row) as f32,
                    )
                };
                let dry = own.into_iter().enumerate().filter(|(node, _)| waters[*node].is_none());
                for (node, mut valley) in dry.filter_map(|(node, valley)| Some((node, valley?))) {
                    if discharges_m2[node] >= spring_m2 {
                        make_room(&mut valley, discharges_m2[node]);
                        half_widths_m[node] = valley.half_width_m[1];
                    }
                    valley.strength *= inward(node);
                    valley.is_major &= inward(node) == 1.0;
                    valleys.extend(Some(valley).filter(|valley| valley.strength > 0.0));
                }
                let lifts_m = sites.raster(|node| lifts_m.cells()[node] * inward(node));
                Trunk { lattice: trunk_lattice, lifts_m, valleys }
            }
        };
        Ok((
            Self { sites, uneroded_m, profile, waters, half_widths_m, rivers, lakes, findings },
            trunk,
        ))
    }
}

/// Makes hollows drain toward the nearest sea, river or edge unless another way is much lower.
/// Otherwise the slightest change to one sill could turn a stream round along the whole length of a plain.
fn favour_short_ways(sites: &mut Sites) {
    let mut handicaps_m = sites.raster(|node| {
        if sites.outlets[node] || sites.nodes.is_edge(node) { 0.0 } else { f32::INFINITY }
    });
    let step_m = HANDICAP_SLOPE
        * VALLEY_SPACING_M as f32
        * (sites.spacing_m() / VALLEY_SPACING_M as f32).sqrt().sqrt();
    spread(&mut handicaps_m, |_, _, nodes| nodes * step_m);
    sites.nodes.handicaps_m = handicaps_m.into_cells();
}

fn sink_depth_m(sites: &Sites, sink: Sink) -> f32 {
    sink.brim_m - sites.ground_m[sink.bottom]
}

/// The rain that passes each node, as square metres of wet land.
pub(super) fn discharges_m2(sites: &Sites, flow: &Flow) -> Vec<f32> {
    let mut discharges_m2: Vec<f32> =
        sites.rocks.iter().map(|rock| sites.spacing_m().powi(2) * runoff(rock.moisture)).collect();
    flow.accumulate(&mut discharges_m2);
    discharges_m2
}

/// Makes a valley fit for its stream, however young the land.
fn make_room(valley: &mut Valley, discharge_m2: f32) {
    /// A catchment past which the floor gains no more, so that a far edit does not reshape it.
    const LARGEST_M2: f32 = 3e5;
    let least_m = 1.5 + streams::width_m(discharge_m2.min(LARGEST_M2));
    valley.half_width_m = valley.half_width_m.map(|half_width_m| half_width_m.max(least_m));
    valley.side_slope = valley.side_slope.max(0.8 * (1.0 - valley.strength));
    valley.infill_m = [0.0; 3];
    (valley.strength, valley.is_major, valley.is_wet) = (1.0, true, true);
}

fn drawn_waters(
    world: &EarthInputs,
    relief: &Relief,
    sites: &Sites,
    key: Key,
    progress: &Progress,
) -> Result<(Vec<Basin>, Vec<RiverCourse>, Vec<Finding>)> {
    let ground_m = LazyCell::new(|| {
        let is_measured =
            relief.post_m().is_some() || world.lakes.iter().any(|lake| lake.level_m.is_some());
        let grid = lattice(world.size_m, if is_measured { 512 } else { 128 });
        Sheet::new(&grid, tiled_finely(&grid, |tile, _| relief.heights(tile)))
    });
    let (mut lakes, mut findings) = (Vec::<Basin>::new(), Vec::new());
    for lake in &world.lakes {
        progress.check()?;
        let cut_m = 0.5 * Dissection::depth_m(sites, sites.nearest(lake.outline[0]));
        let basin = match lake.level_m {
            Some(level_m) => Basin::measured(lake, level_m, &ground_m),
            None => lakes::drawn(
                lake,
                relief,
                world.size_m,
                cut_m,
                key.named("lake").with(lake.id.into()),
            ),
        };
        match basin {
            Ok(basin) => lakes.push(basin),
            Err(why) => findings.push(Finding::not_honoured(
                lake.outline[0],
                format!("lake {} is left out: {why}", lake.id),
            )),
        }
    }
    lakes::level_touching(&mut lakes);
    if world.rivers.is_empty() {
        return Ok((lakes, Vec::new(), findings));
    }
    let mut rivers = Rivers::new(relief, sites, &ground_m, &lakes, world.size_m);
    for river in &world.rivers {
        progress.check()?;
        if !rivers.add(river, key.named("river").with(river.id.into())) {
            let why = "too little of its line lies on dry land inside the world. Draw it longer, or move it";
            findings.push(Finding::not_honoured(
                river.points[0],
                format!("river {} is left out: {why}", river.id),
            ));
        }
    }
    let courses = rivers.courses;
    Ok((lakes, courses, findings))
}

/// Moves the node of each square that a river crosses onto it, as an outlet at its flood plain.
fn hold_river(sites: &mut Sites, waters: &mut [Option<Mouth>], index: usize, course: &RiverCourse) {
    let mut nearest: BTreeMap<usize, (f64, Point, f32)> = BTreeMap::new();
    for ends in course.points.windows(2) {
        let pieces =
            (distance(ends[0].at, ends[1].at) / (0.3 * sites.lattice.spacing())).ceil().max(1.0);
        for share in (0..pieces as usize).map(|piece| piece as f64 / pieces) {
            let at: Point =
                [0, 1].map(|axis| ends[0].at[axis] + share * (ends[1].at[axis] - ends[0].at[axis]));
            for node in sites.nodes_near(at, f64::from(0.5 * ends[0].width_m / sites.spacing_m())) {
                let away_m = distance(at, sites.place(node));
                let known = nearest.entry(node).or_insert((f64::INFINITY, at, 0.0));
                if away_m < known.0 {
                    let is_within =
                        away_m < f64::from(0.5 * ends[0].width_m) || node != sites.nearest(at);
                    *known =
                        (away_m, if is_within { sites.place(node) } else { at }, ends[0].high_m);
                }
            }
        }
    }
    for (node, (_, at, high_m)) in
        nearest.into_iter().filter(|(node, _)| waters[*node].is_none()).collect::<Vec<_>>()
    {
        sites.move_to(node, at);
        (sites.ground_m[node], sites.outlets[node]) = (high_m + grading::FREEBOARD_M, true);
        waters[node] = Some(Mouth::River(index));
    }
}

/// Levels the nodes in a lake. Water passes through it and spills, unless it `is_closed`.
fn hold_lake(
    sites: &mut Sites,
    waters: &mut [Option<Mouth>],
    index: usize,
    lake: &Basin,
    is_closed: bool,
) {
    let (floor_m, middle) = (lake.body.high_m + lakes::BANK_M, lake.middle());
    let nodes = sites.nodes_within(lake.bounds());
    let mut within: Vec<usize> =
        nodes.filter(|&node| lake.inside_m(sites.place(node)) > 0.0).collect();
    if within.is_empty() {
        within.push(sites.nearest(middle));
        sites.move_to(within[0], middle);
    }
    for node in within {
        (sites.ground_m[node], sites.held_m[node]) = (floor_m, floor_m);
        sites.outlets[node] |= is_closed;
        waters[node] = Some(Mouth::Lake(index));
    }
}

/// The water that runs off land of this moisture, beside that off the wettest.
fn runoff(moisture: f32) -> f32 {
    0.02 + 0.98 * moisture * moisture
}
