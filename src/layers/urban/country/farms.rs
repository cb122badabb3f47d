//! Farms and hamlets, and the tracks that lead to them.

use std::collections::BTreeMap;

use super::{Corner, Country, FURLONG_M};
use crate::grid::plane::{Bounds, Rectangle, Segment, Xy, line};
use crate::grid::search::Frontier;
use crate::layers::roads::{
    Carriageway, LandSampler, Network, RoadClass, STEP_M, square_crossings,
};
use crate::layers::urban::secondary::passable;
use crate::layers::urban::site::{TownSite, Towns, Ward};
use crate::world::Zone;
use crate::{Progress, Result};

/// The share of the lattice's good corners that are settled, and the share of those that are hamlets.
const SETTLED_SHARE: f32 = 0.2;
const HAMLET_SHARE: f32 = 0.22;
/// The most that a track may cost, in metres of level track.
const MAX_TRACK_COST_M: f64 = 1300.0;
/// A corner this near to a road needs no track.
const ROADSIDE_M: f64 = 45.0;
/// The steepest ground for a farm, and for a track.
const MAX_FARM_SLOPE: f32 = 0.16;
const MAX_TRACK_SLOPE: f64 = 0.3;

/// Adds a ward for each farm and hamlet that a track can reach, nearest to its town first.
pub(in crate::layers) fn settle_farms(
    country: &Country,
    towns: &mut Towns,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let is_settled = |&corner: &Corner| country.draws(corner).chance("settled", SETTLED_SHARE);
    let settled = country.corners(&towns.sites).into_iter().filter(is_settled);
    let mut farms: Vec<(Corner, Xy, usize)> = settled
        .map(|corner| (corner, country.place(corner)))
        .filter(|&(_, at)| {
            ground.map.grown(-60.0).holds(at)
                && country.habitat.slope.at(at.into()) < MAX_FARM_SLOPE
        })
        .filter_map(|(corner, at)| Some((corner, at, country.farmer(at, &towns.sites)?)))
        .collect();
    farms.sort_by_key(|&(_, at, town)| at.distance(towns.sites[town].centre).to_bits());
    for (corner, at, town) in farms {
        progress.check()?;
        let (site, draws) = (&towns.sites[town], country.draws(corner));
        let is_clear =
            |offset: Xy| towns.ward_at(at + offset).is_none_or(|ward| ward.zone == Zone::Farmland);
        let sides = [Xy::ZERO, Xy::X, Xy::Y, Xy::NEG_X, Xy::NEG_Y];
        if site.town.countryside == 0.0 || !sides.iter().all(|&side| is_clear(70.0 * side)) {
            continue;
        }
        let way = site.carriageway(RoadClass::Tertiary, Zone::Farmland);
        let tracks = Tracks { country, site, ground, way };
        let Some(node) = tracks.reach(corner, network) else { continue };
        let behind = network.links[network.nodes[node].links[0]].other(node);
        let gate = network.nodes[node].at;
        let inward = Segment(gate, network.nodes[behind].at).direction();
        let is_hamlet =
            draws.chance("hamlet", HAMLET_SHARE) && site.shape.radius_m(at) > site.radius_m;
        let (zone, occupied, centre, size) = if is_hamlet {
            tracks.add_lanes(corner, network);
            (Zone::FarmHousing, 0.85, gate, Xy::splat(190.0))
        } else {
            let side = inward.perp() * draws.side("side");
            (Zone::Farmland, 1.0, gate + 22.0 * inward + 30.0 * side, Xy::new(48.0, 60.0))
        };
        let area = Rectangle { centre, across: inward, size };
        towns.add_wards(vec![Ward {
            occupied: Some(occupied),
            ..Ward::new(town, zone, area.corners().to_vec(), inward)
        }]);
    }
    Ok(())
}

fn neighbours([x, y]: Corner) -> [Corner; 4] {
    [[x + 1, y], [x, y + 1], [x - 1, y], [x, y - 1]]
}

struct Tracks<'a> {
    country: &'a Country<'a>,
    site: &'a TownSite<'a>,
    ground: &'a LandSampler<'a>,
    way: Carriageway,
}

impl Tracks<'_> {
    /// The nearest node of a primary road or of the town's own. Roads beyond its countryside change nothing in it.
    fn road_near(&self, at: Xy, within_m: f64, network: &Network) -> Option<usize> {
        let is_ours = |&link: &usize| {
            let way = network.links[link].way;
            let is_near = network.line(link).0.distance(self.site.centre) < self.site.country_m();
            is_near && (way.class == RoadClass::Primary || way.town == Some(self.site.town.id))
        };
        let node = network
            .nearest_end(network.links_near(Bounds::around(at, within_m)).filter(is_ours), at)?;
        let place = network.nodes[node].at;
        (place.distance(at) < within_m && self.ground.dry(place, 10.0)).then_some(node)
    }

    /// The node at which a corner lies on a road, once it has a track if it needs one.
    fn reach(&self, corner: Corner, network: &mut Network) -> Option<usize> {
        let at = self.country.place(corner);
        if let Some(node) = self.road_near(at, ROADSIDE_M, network) {
            return Some(node);
        }
        let course = self.passable(&self.search(corner, network)?)?;
        network.lay(&course, self.way);
        self.road_near(at, STEP_M, network)
    }

    /// The cheapest way along the lattice to a road, by Dijkstra's algorithm.
    fn search(&self, start: Corner, network: &Network) -> Option<Vec<Xy>> {
        let mut came_from: BTreeMap<Corner, Corner> = BTreeMap::new();
        let mut open = Frontier::new([(0_u32, (start, start, None::<usize>))]);
        while let Some((cost_m, (corner, before, road))) = open.pop() {
            if let Some(node) = road {
                let back = std::iter::successors(Some(before), |here| {
                    (*here != start).then(|| came_from[here])
                });
                let mut way: Vec<Xy> = back.map(|corner| self.country.place(corner)).collect();
                way.reverse();
                way.push(network.nodes[node].at);
                return Some(way);
            }
            if came_from.contains_key(&corner) {
                continue;
            }
            came_from.insert(corner, before);
            for next in neighbours(corner).into_iter().filter(|it| !came_from.contains_key(it)) {
                let edge = Segment(self.country.place(corner), self.country.place(next));
                let road =
                    edge.samples(20.0).skip(1).find_map(|at| self.road_near(at, 24.0, network));
                let end = road.map_or(edge.1, |node| network.nodes[node].at);
                let total_m = f64::from(cost_m) + self.cost_m(Segment(edge.0, end));
                if total_m < MAX_TRACK_COST_M {
                    open.push(total_m as u32, (next, corner, road));
                }
            }
        }
        None
    }

    /// Judged on the planning grid, which is quick. Infinite if no track could go there.
    fn cost_m(&self, edge: Segment) -> f64 {
        const BRIDGE_COST_M: f64 = 180.0;
        let (ground, habitat) = (self.ground, self.country.habitat);
        let steepest =
            edge.samples(25.0).map(|at| f64::from(habitat.slope.at(at.into()))).fold(0.0, f64::max);
        let crossed: Vec<f64> = ground
            .reaches(edge.bounds())
            .filter(|reach| edge.crossing(reach.line).is_some())
            .map(|reach| reach.half_width_m)
            .collect();
        let is_barred = |at: Xy| {
            !ground.map.grown(-12.0).holds(at)
                || ground.is_closed(at)
                || (ground.nature.water_at(at.into()).is_some() && !ground.near_river(at, 2.0))
        };
        if steepest > MAX_TRACK_SLOPE
            || crossed.iter().any(|&half_width_m| half_width_m > 7.0)
            || ground.near_river(edge.1, 8.0)
            || edge.samples(FURLONG_M / 4.0).any(is_barred)
        {
            return f64::INFINITY;
        }
        edge.length() * (1.0 + 20.0 * steepest * steepest) + BRIDGE_COST_M * crossed.len() as f64
    }

    /// The rounded course through some corners, if all of it can be built.
    fn passable(&self, corners: &[Xy]) -> Option<Vec<Xy>> {
        let mut course = line::resampled(corners, STEP_M);
        line::relax(&mut course, 12, |_, _, _| true);
        let course = square_crossings(&course, self.way.half_width_m, self.ground);
        passable(self.site, &course, self.way, self.ground)
            .pop()
            .filter(|part| part.len() == course.len())
    }

    /// Short lanes out from a hamlet's corner, for its houses to stand on.
    fn add_lanes(&self, corner: Corner, network: &mut Network) {
        let at = self.country.place(corner);
        let Some(root) = self.road_near(at, ROADSIDE_M, network) else { return };
        let root = network.nodes[root].at;
        for next in neighbours(corner) {
            let out = Segment(at, self.country.place(next)).direction();
            let is_free = |m: f64| network.nearest_node(root + m * out, 0.6 * m).is_none();
            if [45.0, 90.0].into_iter().all(is_free)
                && let Some(lane) = self.passable(&[root, root + 90.0 * out])
            {
                network.lay(&lane, self.way);
            }
        }
    }
}
