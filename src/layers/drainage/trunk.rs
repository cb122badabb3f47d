//! The drainage of the whole world: its lakes, its drawn rivers, and the widest valleys that lead to them.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::rivers::Rivers;
use super::{Drainage, NodeNetwork, grading, lakes, streams};
use crate::grid::plane::{Bounds, Point, distance};
use crate::grid::sample::smoothstep;
use crate::grid::sheet::{Sheet, lattice, spread, tiled_finely};
use crate::grid::slope::slopes;
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::EarthInputs;
use crate::layers::erosion::{
    Dissection, Flow, Sink, Sites, Trunk, VALLEY_SPACING_M, Valley, smooth,
};
use crate::layers::finding::Finding;
use crate::layers::relief::Relief;
use crate::layers::water::{Basin, Mouth, RiverCourse};
use crate::{Progress, Result};

/// The most nodes along a painted world's longer side, and along a survey's.
const MAX_NODES: f64 = 160.0;
const MAX_SURVEYED_NODES: f64 = 400.0;
/// Times that the water is routed again over the land that it has cut.
const ROUNDS: usize = 4;
/// On real land, a hollow this deep is real too, and its streams end in it.
const REAL_HOLLOW_M: f32 = 25.0;
/// What each metre further from an outlet adds to the height of a pass.
const HANDICAP_SLOPE: f32 = 0.03;

struct WholeTrunk {
    lattice: Window,
    lifts_m: Raster,
    valleys: Vec<Valley>,
}

impl Trunk for WholeTrunk {
    fn spacing_m(&self) -> f64 {
        self.lattice.spacing()
    }

    fn lifts_m(&self, window: &Window) -> Raster {
        smooth(&self.lifts_m, &self.lattice, window)
    }

    fn valleys(&self, bounds: Bounds) -> Vec<Valley> {
        let near = |valley: &&Valley| valley.bounds().grown(valley.radius_m.into()).meets(bounds);
        self.valleys.iter().filter(near).copied().collect()
    }
}

/// A lattice that reaches past the world, so that its edge is no outlet, and so that a small world is part of a larger land.
fn node_lattice(size_m: [f64; 2], spacing_m: f64) -> Window {
    let within = size_m.map(|side_m| (side_m / spacing_m).ceil() as usize + 1);
    let margins = within.map(|nodes| (40_usize.saturating_sub(nodes) / 2).max(7));
    let size = [0, 1].map(|axis| within[axis] + 2 * margins[axis]);
    Window::new([0.0; 2], spacing_m, size).crop(margins.map(|margin| -(margin as i64)), size)
}

fn painted_sites(relief: &dyn Relief, lattice: &Window, key: Key) -> Sites {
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
fn surveyed_sites(relief: &dyn Relief, lattice: &Window, key: Key) -> Sites {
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

/// Lays out the water and cuts the widest octave, once for the whole world.
pub(in crate::layers) fn solve_whole_world(
    world: &EarthInputs,
    relief: &dyn Relief,
    key: Key,
    progress: &Progress,
) -> Result<(Drainage, Box<dyn Trunk>)> {
    let longer_m = world.size_m[0].max(world.size_m[1]);
    let octaves = libm::log2(longer_m / (MAX_NODES * VALLEY_SPACING_M)).ceil().max(0.0);
    let lattice = node_lattice(world.size_m, VALLEY_SPACING_M * libm::exp2(octaves));
    let is_surveyed = relief.post_m().is_some();
    let mut sites = match relief.post_m() {
        Some(post_m) => {
            let spacing_m = f64::from(post_m).max(longer_m / MAX_SURVEYED_NODES).max(4.0);
            surveyed_sites(relief, &node_lattice(world.size_m, spacing_m), key)
        }
        None => painted_sites(relief, &lattice, key),
    };
    let below_sea = |node: usize| {
        (sites.ground_m[node] < 0.0)
            .then(|| if relief.is_diked(sites.place(node)) { Mouth::Sink } else { Mouth::Sea })
    };
    let waters: Vec<Option<Mouth>> = (0..sites.count()).map(below_sea).collect();
    sites.outlets = waters.iter().map(Option::is_some).collect();

    let mut drainage = drawn_waters(world, relief, &sites, key.named("water"), progress)?;
    let uneroded_m = sites.ground_m.clone();
    drainage.network = NodeNetwork { sites, uneroded_m, waters, ..NodeNetwork::default() };
    let mut valleys = hold_drawn_waters(&mut drainage);
    if !is_surveyed {
        favour_short_ways(&mut drainage.network.sites);
    }
    progress.check()?;
    valleys.extend(fill_hollows(&mut drainage, world, relief, key.named("lakes")));

    let network = &mut drainage.network;
    let Dissection { profile, valleys: own, lifts_m } =
        Dissection::new(&mut network.sites, if is_surveyed { 1 } else { ROUNDS }, key);
    network.profile = profile;
    network.half_widths_m =
        own.iter().map(|valley| valley.map_or(0.0, |valley| valley.half_width_m[1])).collect();
    // Real land has its valleys already.
    let lifts_m = if is_surveyed {
        Raster::filled(lattice.size(), 0.0)
    } else {
        valleys.extend(dry_valleys(network, own, world.stream_density));
        network.sites.raster(|node| lifts_m.cells()[node] * inwardness(&network.sites, node))
    };
    Ok((drainage, Box::new(WholeTrunk { lattice, lifts_m, valleys })))
}

/// Lowers the nodes to the drawn rivers and lakes, and returns the valleys of those.
fn hold_drawn_waters(Drainage { rivers, lakes, network, .. }: &mut Drainage) -> Vec<Valley> {
    let NodeNetwork { sites, waters, .. } = network;
    let dug = lakes.iter().filter(|lake| !lake.is_measured);
    let valleys: Vec<Valley> = (rivers.iter().flat_map(|course| grading::valleys(course, sites)))
        .chain(dug.flat_map(|lake| lakes::shore_valleys(lake, sites)))
        .collect();
    Valley::lower_all(&valleys, sites);
    for (index, course) in rivers.iter().enumerate() {
        hold_river(sites, waters, index, course);
    }
    for (index, lake) in lakes.iter().enumerate() {
        hold_lake(sites, waters, index, lake, false);
    }
    valleys
}

/// Makes a lake or an outlet of each hollow that erosion leaves, and returns the valleys along the new shores.
fn fill_hollows(
    Drainage { lakes, network, .. }: &mut Drainage,
    world: &EarthInputs,
    relief: &dyn Relief,
    key: Key,
) -> Vec<Valley> {
    /// No natural lake comes nearer to another.
    const APART_M: f32 = 60.0;
    let NodeNetwork { sites, waters, .. } = network;
    let density = if relief.post_m().is_some() { 0.0 } else { world.lake_density };
    let is_lasting = |sites: &Sites, sink: Sink| match relief.post_m() {
        Some(_) => sink.brim_m - sites.ground_m[sink.bottom] > REAL_HOLLOW_M,
        None => Dissection::outlasts(sites, sink),
    };
    let lasts = |sink: Sink| {
        waters[sink.bottom].is_none()
            && (is_lasting(sites, sink) || lakes::is_spared(sites, sink, density, key))
    };
    let mut sinks = Flow::route(&sites.nodes, &sites.ground_m, &sites.outlets, lasts).sinks;
    sinks.sort_by_key(|sink| sink.bottom);
    let (map, mut valleys) = (Bounds::of(&[[0.0; 2], world.size_m]), Vec::new());
    for sink in sinks {
        let is_closed = is_lasting(sites, sink);
        let is_clear = |lake: &Basin| {
            let is_wet = |&at: &Point| {
                !map.holds(at.into())
                    || lakes.iter().any(|other| other.inside_m(at) > -APART_M)
                    || sites.nodes_near(at, 1.5).any(|node| waters[node].is_some())
            };
            !lake.body.outline.iter().step_by(4).any(is_wet)
                && world.drains.iter().all(|&at| lake.inside_m(at) < 0.0)
        };
        match lakes::natural(sites, sink, relief, density, key).filter(is_clear) {
            Some(lake) => {
                let shore = lakes::shore_valleys(&lake, sites);
                Valley::lower_all(&shore, sites);
                valleys.extend(shore);
                hold_lake(sites, waters, lakes.len(), &lake, is_closed);
                lakes.push(lake);
            }
            None => sites.outlets[sink.bottom] |= is_closed,
        }
    }
    valleys
}

/// The valleys of the nodes that are not under water, with room for their streams.
fn dry_valleys(
    network: &mut NodeNetwork,
    own: Vec<Option<Valley>>,
    stream_density: f32,
) -> Vec<Valley> {
    let NodeNetwork { sites, profile, waters, half_widths_m, .. } = network;
    let discharges_m2 = streams::discharges_m2(sites, &profile.flow);
    let spring_m2 = streams::spring_m2(sites, stream_density);
    let fitted = |(node, valley): (usize, Option<Valley>)| {
        let mut valley = valley.filter(|_| waters[node].is_none())?;
        if discharges_m2[node] >= spring_m2 {
            make_room(&mut valley, discharges_m2[node]);
            half_widths_m[node] = valley.half_width_m[1];
        }
        valley.strength *= inwardness(sites, node);
        valley.is_major &= inwardness(sites, node) == 1.0;
        (valley.strength > 0.0).then_some(valley)
    };
    own.into_iter().enumerate().filter_map(fitted).collect()
}

/// Erosion fades out toward the edge of the lattice, where this is 0.
fn inwardness(sites: &Sites, node: usize) -> f32 {
    const FADE_NODES: f32 = 5.0;
    let [width, height] = sites.nodes.size;
    let (column, row) = (node % width, node / width);
    smoothstep(
        0.0,
        FADE_NODES,
        column.min(row).min(width - 1 - column).min(height - 1 - row) as f32,
    )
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

/// Makes a valley fit for its stream, however young the land.
fn make_room(valley: &mut Valley, discharge_m2: f32) {
    /// A catchment past which the floor gains no more, so that a far edit does not reshape it.
    const LARGEST_M2: f32 = 3e5;
    let min_m = 1.5 + streams::width_m(discharge_m2.min(LARGEST_M2));
    valley.half_width_m = valley.half_width_m.map(|half_width_m| half_width_m.max(min_m));
    valley.side_slope = valley.side_slope.max(0.8 * (1.0 - valley.strength));
    valley.infill_m = [0.0; 3];
    (valley.strength, valley.is_major, valley.is_wet) = (1.0, true, true);
}

fn drawn_waters(
    world: &EarthInputs,
    relief: &dyn Relief,
    sites: &Sites,
    key: Key,
    progress: &Progress,
) -> Result<Drainage> {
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
        let key = key.named("lake").with(lake.id.into());
        let basin = match lake.level_m {
            Some(level_m) => Basin::measured(lake, level_m, &ground_m),
            None => lakes::drawn(lake, relief, world.size_m, cut_m, key),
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
        return Ok(Drainage { lakes, findings, ..Drainage::default() });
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
    Ok(Drainage { rivers: rivers.courses, lakes, findings, ..Drainage::default() })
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
