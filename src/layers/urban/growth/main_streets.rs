//! A grown town's main streets: along its water, along its contours, and out to wherever no road comes near.

use super::Form;
use super::form::{RIVER_HALF_WIDTH_M, distances_m, rings};
use crate::grid::plane::{Bounds, Segment, Xy, heading, line};
use crate::grid::{Raster, Window};
use crate::layers::roads::{
    Carriageway, LandSampler, Network, RoadClass, STEP_M, course_between, square_crossings,
};
use crate::layers::urban::secondary::{lay_high_street, passable};
use crate::layers::urban::{Draws, TownSite};
use crate::world::Zone;
use crate::{Progress, Result};

/// From the water to the middle of a quay.
const QUAY_M: f32 = 14.0;
/// On gentler ground streets need not keep to the contours.
const HILLSIDE: f64 = 0.085;
/// A shorter stretch of shore or contour gets no street.
const SHORTEST_M: f64 = 70.0;
/// No lane crosses more steep ground.
const LONGEST_CUTTING_M: f64 = 30.0;

/// Lays them, and returns the quays.
pub(super) fn lay(
    site: &TownSite,
    form: &Form,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<Vec<Vec<Xy>>> {
    let [_, edge_m, last_m, _] = site.zone_ends_m();
    let land: Vec<Xy> =
        form.cells_within(last_m).map(|cell| form.place(cell)).chain([site.centre]).collect();
    let built = Bounds::of(&land).grown(60.0).within(ground.map);
    ground.prepare_where(built, |at| {
        [Xy::ZERO, Xy::X, Xy::Y, Xy::NEG_X, Xy::NEG_Y]
            .iter()
            .any(|&side| form.radius_m(at + 64.0 * side) < edge_m)
    });
    lay_high_street(site, ground, network, progress)?;

    let street = site.carriageway(RoadClass::Secondary, Zone::Periphery);
    let mut lay_along = |rings: Vec<Vec<Xy>>, apart_m: f64, is_wanted: &dyn Fn(Xy) -> bool| {
        let mut laid = Vec::new();
        for ring in rings {
            for part in stretches(&ring, apart_m, is_wanted, network) {
                let course = square_crossings(&part, street.half_width_m, ground);
                let parts = passable(site, &course, street, ground);
                for part in parts.into_iter().filter(|part| line::length(part) > SHORTEST_M) {
                    // In two halves, so that one which goes all the way round meets itself in a junction.
                    network.lay(&part[..=part.len() / 2], street);
                    network.lay(&part[part.len() / 2..], street);
                    laid.push(part);
                }
            }
        }
        laid
    };
    let is_in_town = |at: Xy, limit_m: f64| {
        form.radius_m(at) < limit_m.min(last_m) && built.grown(-20.0).holds(at)
    };
    let quays = lay_along(shores(built, ground), 24.0, &|at| is_in_town(at, 1.1 * edge_m));
    let block_m = site.style.periphery.block_m[1];
    let terraces = lay_along(contours(form, edge_m, block_m), 0.62 * block_m, &|at| {
        is_in_town(at, edge_m) && form.rise(at).length() > HILLSIDE
    });

    for part in quays.iter().chain(&terraces) {
        let from = part
            .iter()
            .min_by_key(|at| form.radius_m(**at).to_bits())
            .copied()
            .unwrap_or(site.centre);
        let [own, centre] = [from, site.centre]
            .map(|at| network.nearest_end(network.links_in(Bounds::around(at, 60.0)), at));
        let reached = network.reachable(centre.into_iter().collect(), site.bounds());
        if own.is_some_and(|node| !reached.contains(&node)) {
            lay_lane(site, form, from, ground, network, progress)?;
        }
    }
    lay_outward_lanes(site, form, ground, network, progress)?;
    Ok(quays)
}

/// The lines that keep a quay's distance from the sea, from lakes and from rivers.
fn shores(bounds: Bounds, ground: &LandSampler) -> Vec<Vec<Xy>> {
    /// The shore of a pond gets no quay.
    const SHORTEST_SHORE_M: f64 = 550.0;
    let size_m = (bounds.max - bounds.min).max(Xy::splat(50.0));
    let cell_m = (size_m.max_element() / 300.0).max(6.0);
    let window = Window::new(
        bounds.min.into(),
        cell_m,
        size_m.to_array().map(|side_m| (side_m / cell_m) as usize + 1),
    );
    let water_m = ground.nature.water(&window);
    let is_wet = Raster::from_fn(window.size(), |column, row| {
        let at = Xy::new(window.x(column), window.y(row));
        let mut rivers = ground
            .reaches(Bounds::around(at, 0.0))
            .filter(|reach| reach.half_width_m > RIVER_HALF_WIDTH_M);
        (!water_m[[column, row]].is_nan() && !ground.near_river(at, 1.5 * cell_m))
            || rivers.any(|reach| reach.line.distance(at) < reach.half_width_m)
    });
    let away_m = distances_m(&is_wet, cell_m).map(|&away_m| away_m.min(60.0));
    // Blurred, it cuts across inlets; but it must not cut across the water's own headlands.
    let smooth_m = away_m.blurred((12.0 / cell_m) as f32);
    let mut lines = rings(&window, |cell| QUAY_M + 3.0 - smooth_m[cell].min(away_m[cell] + 3.0));
    lines.retain(|ring| {
        line::length(ring) > SHORTEST_SHORE_M
            || ring.iter().any(|&at| !bounds.grown(-2.0 * cell_m).holds(at))
    });
    lines
}

/// Contours about a block apart on the town's usual hillside, from its centre's level outward.
fn contours(form: &Form, within_m: f64, block_m: f64) -> Vec<Vec<Xy>> {
    const MAX_LEVELS: usize = 14;
    let cells: Vec<[usize; 2]> = form.cells_within(within_m).collect();
    let slopes: Vec<f64> = cells
        .iter()
        .map(|&cell| form.rise(form.place(cell)).length())
        .filter(|&slope| slope > HILLSIDE)
        .collect();
    if 3 * slopes.len() <= cells.len() {
        return Vec::new();
    }
    let interval_m = (slopes.iter().sum::<f64>() / slopes.len() as f64 * block_m) as f32;
    let middle_m = form.heights_m[[form.window.size()[0] / 2; 2]] - 0.5 * interval_m;
    let mut levels: Vec<i32> = cells
        .iter()
        .map(|&cell| ((form.heights_m[cell] - middle_m) / interval_m).round() as i32)
        .collect();
    levels.sort_by_key(|&level| (level.abs(), level));
    levels.dedup();
    let at_level = |level: i32| {
        rings(&form.window, |cell| form.heights_m[cell] - middle_m - level as f32 * interval_m)
    };
    levels.into_iter().take(MAX_LEVELS).flat_map(at_level).collect()
}

/// The smoothed parts of a closed line that are wanted, and that no road runs beside.
fn stretches(
    ring: &[Xy],
    apart_m: f64,
    is_wanted: &dyn Fn(Xy) -> bool,
    network: &Network,
) -> Vec<Vec<Xy>> {
    let mut course = line::resampled(&[ring, &ring[..1]].concat(), STEP_M);
    line::relax(&mut course, 8, |_, _, _| true);
    let is_free = |piece: Segment| {
        let is_beside = |road: Segment| {
            road.distance(piece.0) < apart_m && road.direction().dot(piece.direction()).abs() > 0.85
        };
        !network
            .links_near(Bounds::around(piece.0, apart_m))
            .any(|link| is_beside(network.line(link)))
    };
    let mut marked: Vec<(Xy, bool)> = line::segments(&course)
        .map(|piece| (piece.0, is_wanted(piece.0) && is_free(piece)))
        .collect();
    let gap = marked.iter().position(|(_, is_kept)| !is_kept);
    marked.rotate_left(gap.unwrap_or(0));
    let runs = marked
        .chunk_by(|a, b| a.1 == b.1)
        .filter(|run| run[0].1 && run.len() as f64 * STEP_M > SHORTEST_M);
    runs.map(|run| run.iter().map(|(at, _)| *at).collect()).collect()
}

/// Again and again, a lane to the centre from the building land that is furthest from any road.
fn lay_outward_lanes(
    site: &TownSite,
    form: &Form,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let last_m = site.zone_ends_m()[2];
    let unserved_m = (0.42 * last_m).clamp(85.0, 260.0);
    let mut tried = Raster::filled(form.window.size(), false);
    for _ in 0..(last_m / 60.0).clamp(2.0, 24.0) as usize {
        for at in network.links_in(site.bounds()).into_iter().map(|link| network.line(link).0) {
            let [columns, rows] =
                Bounds::around(at, 0.5 * form.window.spacing()).samples(&form.window);
            columns.zip(rows).for_each(|(column, row)| tried[[column, row]] = true);
        }
        let away_m = distances_m(&tried, form.window.spacing());
        let open = form.cells_within(last_m).filter(|&cell| {
            f64::from(away_m[cell]) > unserved_m && ground.map.grown(-20.0).holds(form.place(cell))
        });
        let Some(cell) = open.max_by_key(|&cell| away_m[cell].to_bits()) else { break };
        tried[cell] = true;
        if ground.dry(form.place(cell), 10.0) {
            lay_lane(site, form, form.place(cell), ground, network, progress)?;
        }
    }
    Ok(())
}

/// A lane from a place to the centre, unless it would have to cross a lake, the sea or a cliff.
fn lay_lane(
    site: &TownSite,
    form: &Form,
    from: Xy,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let [street, track] = [Zone::Periphery, Zone::FarmHousing]
        .map(|zone| site.carriageway(RoadClass::Secondary, zone));
    let gentle = Carriageway { max_grade: 0.16, ..street };
    let parts = course_between([from, site.centre], gentle, ground, network, progress)?;
    let [course] = &parts[..] else { return Ok(()) };
    if course.iter().any(|&at| ground.still_water(at)) {
        return Ok(());
    }
    // It ends on the first main road that already leads to the centre.
    let centre =
        network.nearest_end(network.links_in(Bounds::around(site.centre, 60.0)), site.centre);
    let reached = network.reachable(centre.into_iter().collect(), site.bounds());
    let meets =
        |at: &Xy| network.nearest_node(*at, 2.0).is_some_and(|node| reached.contains(&node));
    let course = &course[..course.iter().position(meets).map_or(course.len(), |last| last + 1)];
    let steep = course.iter().filter(|&&at| {
        ground.rise(at).length() > 1.35 * site.style.max_slope && !ground.near_river(at, 15.0)
    });
    if steep.count() as f64 * STEP_M > LONGEST_CUTTING_M {
        return Ok(());
    }
    let edge = course
        .iter()
        .position(|&at| form.radius_m(at) < site.zone_ends_m()[1])
        .unwrap_or(course.len());
    let edge = if edge < 8 {
        0
    } else if edge + 8 > course.len() {
        course.len() - 1
    } else {
        edge
    };
    for (part, way) in [(&course[edge..], street), (&course[..=edge], track)] {
        if part.len() > 2 {
            network.lay(part, way);
        }
    }
    Ok(())
}

/// Builds piers out from the quays, nearest the centre first, wherever there is open water.
pub(super) fn add_piers(
    site: &TownSite,
    quays: &[Vec<Xy>],
    ground: &LandSampler,
    network: &mut Network,
) {
    const APART_M: f64 = 62.0;
    const OPEN_WATER_M: f64 = 150.0;
    const PLANKS: [u8; 3] = [138, 116, 90];
    let way = Carriageway {
        half_width_m: 2.2,
        paved: false,
        colour: PLANKS,
        ..site.carriageway(RoadClass::Tertiary, Zone::Centre)
    };
    let mut places: Vec<Segment> = quays
        .iter()
        .flat_map(|quay| quay.windows(7).step_by(2).map(|run| Segment(run[0], run[6])))
        .collect();
    places.sort_by_key(|chord| chord.at(0.5).distance(site.centre).to_bits());
    let mut piers: Vec<Segment> = Vec::new();
    for chord in places {
        let Some(node) = network
            .nearest_node(chord.at(0.5), 2.0)
            .filter(|&node| network.nodes[node].links.len() == 2)
        else {
            continue;
        };
        let (root, across) = (network.nodes[node].at, chord.direction().perp());
        let is_open = |out: &Xy| {
            let fan = [-0.35, 0.0, 0.35].map(|turn| out.rotate(heading(turn)));
            fan.iter()
                .flat_map(|&ray| {
                    Segment(root + ray * 36.0, root + ray * OPEN_WATER_M).samples(12.0)
                })
                .all(|at| ground.map.holds(at) && ground.still_water(at))
        };
        let Some(out) = [across, -across].into_iter().find(is_open) else { continue };
        let pier =
            Segment(root, root + out * Draws::at(site.key, root).between("pier", [58.0, 92.0]));
        let is_low =
            ground.water(pier.1).is_some_and(|level_m| ground.height(root) - level_m < 7.0);
        if is_low
            && piers.len() <= (site.radius_m / 130.0) as usize
            && piers.iter().all(|other| other.gap(pier) > APART_M)
            && network.first_crossed(pier, &[node]).is_none()
        {
            network.add(&pier.samples(STEP_M).collect::<Vec<_>>(), [Some(node), None], way);
            piers.push(pier);
        }
    }
}
