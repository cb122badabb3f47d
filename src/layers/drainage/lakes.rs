//! Lakes: drawn ones with a natural shore, and the few that lie in the land's own hollows.

use crate::grid::drainage::neighbour_offsets;
use crate::grid::noise::Grain;
use crate::grid::plane::{Bounds, Point, Xy, contours, line, polygon, signed_distances, vectors};
use crate::grid::sheet::combine;
use crate::grid::{Key, Raster, Window};
use crate::layers::erosion::{Dissection, Sink, Sites, Valley};
use crate::layers::relief::Relief;
use crate::layers::water::Basin;
use crate::world::Lake;

/// Cells across the window in which a shore is traced.
const SHORE_CELLS: f64 = 112.0;
/// From a lake's surface up to the level ground round it.
pub(super) const BANK_M: f32 = 0.7;
/// How far from its shore a lake's stamp shapes the ground.
const MARGIN_M: f64 = 25.0;

/// The window round a box in which to trace a shore. Its cells keep to one lattice for each size.
fn shore_window(bounds: Bounds) -> Window {
    let cell_m = libm::exp2(
        (2.0 * libm::log2((bounds.max - bounds.min).max_element() / SHORE_CELLS)).ceil() / 2.0,
    );
    let first = (bounds.min / cell_m).floor();
    let size = ((bounds.max / cell_m).ceil() - first + 1.0).to_array().map(|cells| cells as usize);
    Window::new([0.0; 2], cell_m, size).crop(first.to_array().map(|cell| cell as i64), size)
}

/// The shores where `depths` is positive, largest first, each ending where it began.
fn shores(mut depths: Raster, window: &Window) -> Vec<Vec<Point>> {
    let [width, height] = depths.size();
    for cell in (0..width)
        .flat_map(|column| [[column, 0], [column, height - 1]])
        .chain((0..height).flat_map(|row| [[0, row], [width - 1, row]]))
    {
        depths[cell] = depths[cell].min(-1e-3);
    }
    let mut rings = contours(&depths, window);
    rings.iter_mut().for_each(|ring| ring.push(ring[0]));
    rings
}

/// A drawn lake, with bays where the land round it is low and points where it is high; or why there can be none.
pub(super) fn drawn(
    lake: &Lake,
    relief: &dyn Relief,
    size_m: [f64; 2],
    cut_m: f32,
    key: Key,
) -> Result<Basin, &'static str> {
    const TOO_SMALL: &str = "its outline encloses almost nothing inside the world. Draw it larger";
    let confined =
        |at: Point| [0, 1].map(|axis| at[axis].clamp(-0.02 * size_m[axis], 1.02 * size_m[axis]));
    let outline: Vec<Point> = line::spline(&lake.outline, true).into_iter().map(confined).collect();
    let breadth_m = 4.0 * polygon::area(&vectors(&outline)).abs() / line::length(&outline).max(1.0);
    if breadth_m < 2.0 {
        return Err(TOO_SMALL);
    }
    let window = shore_window(Bounds::of(&outline).grown(0.35 * breadth_m));
    let (ground_m, mut inside_m) = (relief.heights(&window), signed_distances(&window, &outline));
    let height_at = |at: &Point| {
        ground_m.bilinear(
            (at[0] - window.x(0)) / window.spacing(),
            (at[1] - window.y(0)) / window.spacing(),
        )
    };
    let mut rim_m: Vec<f32> = outline.iter().map(height_at).collect();
    rim_m.sort_by(f32::total_cmp);
    if rim_m[0] < 0.0 {
        return Err("it reaches into the sea. Move it inland");
    }
    let [low_m, middle_m, high_m] = [1, 3, 5].map(|sixths| rim_m[rim_m.len() * sixths / 6]);
    let mut bays = Grain::new(key, 0.2 * breadth_m, 4, 0.55).over(&window);
    combine(&mut bays, &ground_m, |noise, ground_m| {
        let hollow = (middle_m - ground_m) / (high_m - low_m + 2.0);
        0.24 * (0.4 * noise + 0.7 * hollow).clamp(-1.0, 1.0)
    });
    combine(&mut inside_m, &bays, |inside_m, bay| inside_m + bay * breadth_m as f32);
    let shore = shores(inside_m, &window).into_iter().next().ok_or(TOO_SMALL)?;
    // In steps, so that a slight change to the land around does not move the whole shore up or down.
    let level_m = (2.0 * (0.5 * (low_m - BANK_M - cut_m)).floor()).max(0.5 * low_m);
    Basin::at_level(shore, MARGIN_M, lake.depth_m, level_m, Some(lake.id))
        .map(Basin::with_smooth_bed)
}

/// Whether a hollow that erosion would drain is left to hold a lake.
pub(super) fn is_spared(sites: &Sites, sink: Sink, density: f32, key: Key) -> bool {
    const SHALLOWEST_M: f32 = 5.0;
    let width = sites.lattice.size()[0];
    let luck = key.at((sink.bottom % width) as i64, (sink.bottom / width) as i64).unit() as f32;
    let depth_m = sink.brim_m - sites.ground_m[sink.bottom];
    depth_m > SHALLOWEST_M
        && luck < 0.9 * density.powi(3) * sites.rocks[sink.bottom].moisture.powi(2)
}

/// The lake in a hollow, if its climate and its size allow one.
pub(super) fn natural(
    sites: &Sites,
    sink: Sink,
    relief: &dyn Relief,
    density: f32,
    key: Key,
) -> Option<Basin> {
    /// The most nodes that a lake floods, in the wettest climate.
    const LARGEST_NODES: f32 = 70.0;
    let (rock, bottom_m) = (sites.rocks[sink.bottom], sites.ground_m[sink.bottom]);
    let depth_m = sink.brim_m - bottom_m;
    let is_crater = Dissection::outlasts(sites, sink) && depth_m > 12.0;
    if density == 0.0
        || rock.moisture < 0.25
        || !(is_crater || is_spared(sites, sink, density, key))
    {
        return None;
    }
    // Floods the hollow from its bottom, lowest node first.
    let highest_m = bottom_m + depth_m * if is_crater { 0.5 * rock.moisture } else { 0.85 };
    let (mut flooded, mut shore, mut level_m) = (Vec::new(), vec![sink.bottom], bottom_m);
    while let Some(lowest) = (0..shore.len())
        .min_by(|&a, &b| sites.ground_m[shore[a]].total_cmp(&sites.ground_m[shore[b]]))
    {
        let node = shore.swap_remove(lowest);
        level_m = level_m.max(sites.ground_m[node]).min(highest_m);
        if level_m == highest_m
            || flooded.len() as f32 >= LARGEST_NODES * rock.moisture
            || sites.nodes.is_edge(node)
        {
            break;
        }
        flooded.push(node);
        for next in
            neighbour_offsets(sites.nodes.size[0]).map(|offset| node.wrapping_add_signed(offset))
        {
            if !flooded.contains(&next) && !shore.contains(&next) {
                shore.push(next);
            }
        }
    }
    if level_m - bottom_m < 1.5 || level_m < 1.0 || flooded.len() < if is_crater { 1 } else { 4 } {
        return None;
    }
    let places: Vec<Point> = flooded.iter().map(|&node| sites.place(node)).collect();
    let spacing_m = sites.lattice.spacing();
    let window = shore_window(Bounds::of(&places).grown(1.6 * spacing_m));
    let mut depths_m = relief.heights(&window).map(|ground_m| level_m - ground_m);
    let deepest_m = depths_m.range()[1].clamp(level_m - bottom_m, 2.0 * (level_m - bottom_m));
    let bays = Grain::new(key.named("bays"), 0.7 * spacing_m, 3, 0.5).over(&window);
    combine(&mut depths_m, &bays, |depth_m, bay| depth_m + 0.1 * (level_m - bottom_m) * bay);
    // The water stays near the nodes that it floods, whatever lies lower beyond them.
    let depths_m = Raster::from_fn(window.size(), |column, row| {
        let at = Xy::new(window.x(column), window.y(row));
        let away_m = places
            .iter()
            .map(|&place| at.distance_squared(place.into()))
            .fold(f64::INFINITY, f64::min)
            .sqrt();
        depths_m[[column, row]].min(0.2 * (1.3 * spacing_m - away_m) as f32)
    });
    let shore = shores(depths_m, &window).into_iter().next()?;
    Basin::at_level(shore, MARGIN_M, deepest_m.min(60.0), level_m, None)
        .map(Basin::with_smooth_bed)
        .ok()
}

/// A ring of valleys along a lake's shore, which brings the land down to it and makes a bank.
pub(super) fn shore_valleys(basin: &Basin, sites: &Sites) -> Vec<Valley> {
    let mut ring = basin.body.outline.clone();
    ring.push(ring[0]);
    let ring = line::resampled(&ring, 0.4 * sites.lattice.spacing());
    let floor_m = basin.body.high_m + BANK_M;
    let valley = |ends: &[Point]| {
        let node = sites.nearest(ends[0]);
        let side_slope = (0.1 + 2.5 * sites.slopes[node]).min(1.5);
        let depth_m = (sites.ground_m[node] + Dissection::depth_m(sites, node) - floor_m).max(0.0);
        let radius_m =
            (1.8 * depth_m / side_slope).min(6.0 * sites.spacing_m()) + 0.7 * sites.spacing_m();
        Valley::wet([ends[0], ends[1]], [floor_m; 2], [4.0; 2], side_slope, radius_m)
    };
    ring.windows(2).map(valley).collect()
}

/// Brings lakes that touch down to the lowest of them.
pub(super) fn level_touching(lakes: &mut [Basin]) {
    let pairs = (0..lakes.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
    let touching: Vec<[usize; 2]> = pairs
        .filter(|pair| pair.iter().all(|&lake| !lakes[lake].is_measured))
        .filter(|&[a, b]| lakes[a].touches(&lakes[b]))
        .collect();
    while let Some(&[a, b]) =
        touching.iter().find(|&&[a, b]| lakes[a].body.high_m != lakes[b].body.high_m)
    {
        let level_m = lakes[a].body.high_m.min(lakes[b].body.high_m);
        [a, b].into_iter().for_each(|lake| lakes[lake].lower_to(level_m));
    }
}
