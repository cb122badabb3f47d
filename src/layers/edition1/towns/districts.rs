//! The first edition's districts: small Voronoi cells, merged by zone and sector, inside a ring of ghost cells.
//!
//! The cells' sites are a triangular lattice, jittered little enough that its triangles stay the
//! Delaunay ones. So each Voronoi corner is the circumcentre of a triangle with a whole-number
//! name, and neighbouring districts share their corners exactly.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use crate::grid::plane::{Bounds, Segment, Xy, bearing, heading, polygon};
use crate::layers::roads::{LandSampler, Network, RoadClass};
use crate::layers::urban::{Draws, TownSite, Ward};
use crate::world::Zone;

/// The usual length of a district's side, in each zone.
const SIDE_M: [f64; 4] = [210.0, 240.0, 330.0, 480.0];
/// No border that stays this near to the centre gets a road.
const TIGHTEST_RING_M: f64 = 62.0;
/// How far a site may stray, in cells. Past 0.18 the triangles could flip.
const JITTER: f64 = 0.18;
/// The six neighbours of a cell, in order round it.
const AROUND: [[i32; 2]; 6] = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]];

/// A district's zone, its ring within the zone, and its sector of that ring.
type Label = (Zone, u32, u32);
/// A corner is named by the sum of its three cells.
type Corner = [i32; 2];

/// A border between two districts.
pub(super) struct Border {
    pub line: Vec<Xy>,
    /// The inner of the two districts' zones.
    pub zone: Zone,
}

/// One town's districts and the borders between them.
pub(super) struct Layout {
    pub wards: Vec<Ward>,
    pub borders: Vec<Border>,
}

/// One side of a cell that is on a district's border, with the district on its `perp` side.
struct Side {
    to: Corner,
    /// The district across it; none for a ghost.
    across: Option<Label>,
}

/// Divides the town with this index.
pub(super) fn divide(
    sites: &[TownSite],
    town: usize,
    ground: &LandSampler,
    network: &Network,
) -> Layout {
    let site = &sites[town];
    let zoning = Zoning::new(site, network);
    let cell_m = (site.radius_m / 12.0).clamp(14.0, 90.0);
    let turn = heading(Draws(site.key).unit("lattice") * TAU);
    let place = |[q, r]: [i32; 2]| {
        let draws = Draws(site.key.at(q.into(), r.into()));
        let lattice = Xy::new(f64::from(q) + f64::from(r) / 2.0, f64::from(r) * 3f64.sqrt() / 2.0);
        site.centre
            + turn.rotate(
                lattice + heading(draws.unit("way") * TAU) * JITTER * draws.unit("far").sqrt(),
            ) * cell_m
    };
    let rivals: Vec<(usize, &TownSite)> =
        sites.iter().enumerate().filter(|(_, other)| other.bounds().meets(site.bounds())).collect();
    let owned = |at: Xy| {
        let claim = |(_, other): &&(usize, &TownSite)| {
            (at.distance(other.centre) / other.radius_m).to_bits()
        };
        rivals.iter().min_by_key(claim).is_some_and(|(owner, _)| *owner == town)
    };
    let rings = (1.2 * site.radius_m / cell_m) as i32 + 1;
    let cells = (-rings..=rings).flat_map(|q| (-rings..=rings).map(move |r| [q, r]));
    let labels: BTreeMap<[i32; 2], Label> = cells
        .filter_map(|cell| {
            let at = place(cell);
            let label = zoning.label(at)?;
            (owned(at) && ground.map.holds(at) && !ground.still_water(at)).then_some((cell, label))
        })
        .collect();

    let mut corners = BTreeMap::new();
    let mut sides: BTreeMap<(Label, Corner), Side> = BTreeMap::new();
    for (&cell, &label) in &labels {
        let next = |i: usize| [cell[0] + AROUND[i % 6][0], cell[1] + AROUND[i % 6][1]];
        for i in (0..6).filter(|&i| labels.get(&next(i)) != Some(&label)) {
            let [from, to] = [i + 5, i].map(|first| {
                let three = [cell, next(first), next(first + 1)];
                let name = [0, 1].map(|axis| three.iter().map(|cell| cell[axis]).sum());
                corners.entry(name).or_insert_with(|| circumcentre(three.map(place)));
                name
            });
            sides.insert((label, from), Side { to, across: labels.get(&next(i)).copied() });
        }
    }
    straighten(&mut corners, &sides, ground.map);
    trace(town, site, &zoning, &corners, sides)
}

/// The rule that gives each place its zone and sector.
struct Zoning<'a> {
    site: &'a TownSite<'a>,
    /// The bearing of the main road out of town.
    main_bearing: f64,
    /// The sector borders that run from the centre to the edge.
    spokes: u32,
}

impl<'a> Zoning<'a> {
    fn new(site: &'a TownSite<'a>, network: &Network) -> Self {
        let outside = |place: Xy| place.distance(site.centre) > 0.4 * site.radius_m;
        let primary = network
            .links_in(site.bounds())
            .into_iter()
            .filter(|&link| network.links[link].way.class == RoadClass::Primary);
        let exits: Vec<Xy> = primary
            .map(|link| network.line(link))
            .filter(|line| outside(line.0) != outside(line.1))
            .map(|line| line.0)
            .collect();
        let main_bearing = exits
            .first()
            .map_or(Draws(site.key).unit("main") * TAU, |&exit| bearing(exit - site.centre));
        Zoning { site, main_bearing, spokes: if matches!(exits.len(), 2 | 4) { 4 } else { 3 } }
    }

    fn label(&self, place: Xy) -> Option<Label> {
        let offset = place - self.site.centre;
        let (angle, distance_m) = (bearing(offset) - self.main_bearing, offset.length());
        let wave = |name: &str, i: usize, turns: f64| {
            libm::sin(turns + TAU * self.site.key.named(name).with(i as u64).unit())
        };
        let mut inner_m = 0.0;
        for (i, end_m) in self.site.zone_ends_m().into_iter().enumerate() {
            // Towns stretch along their main road, and no zone is a true circle.
            let lumps = 0.09 * wave("lumps", i, 3.0 * angle) + 0.05 * wave("bumps", i, 5.0 * angle);
            let stretch = if i == 3 {
                0.93 + 0.5 * lumps
            } else {
                1.0 + 0.11 * libm::cos(2.0 * angle) + lumps
            };
            let outer_m = (end_m * stretch).min(self.site.radius_m);
            if distance_m < outer_m {
                let [from_m, to_m] =
                    [i.checked_sub(1).map_or(0.0, |i| self.site.zone_ends_m()[i]), end_m];
                let rings = ((to_m - from_m) / SIDE_M[i]).round().max(1.0);
                let ring = ((distance_m - inner_m) / (outer_m - inner_m) * rings).floor();
                let girth_m = TAU * (from_m + (to_m - from_m) * (ring + 0.5) / rings);
                let doublings =
                    libm::log2(girth_m / SIDE_M[i] / f64::from(self.spokes)).round().max(0.0);
                // A small centre is one district, so that its pattern is not cut to pieces.
                let sectors = if to_m < 0.8 * SIDE_M[0] && i == 0 {
                    1.0
                } else {
                    f64::from(self.spokes << doublings as u32)
                };
                let bent = angle
                    + 0.16 * libm::sin(2.0 * angle) * wave("skew", 0, 0.0)
                    + 0.2
                        * libm::sin(angle / 2.0).abs()
                        * wave("bend", 0, 6.0 * distance_m / self.site.radius_m + 2.0 * angle);
                return Some((
                    Zone::ALL[i],
                    ring as u32,
                    ((bent / TAU).rem_euclid(1.0) * sectors) as u32,
                ));
            }
            inner_m = outer_m;
        }
        None
    }
}

fn circumcentre([a, b, c]: [Xy; 3]) -> Xy {
    let (u, v) = (b - a, c - a);
    a + (v * u.length_squared() - u * v.length_squared()).perp() / (-2.0 * u.perp_dot(v))
}

/// Irons the honeycomb out of the borders. Where three meet, the one round the town runs through.
fn straighten(
    corners: &mut BTreeMap<Corner, Xy>,
    sides: &BTreeMap<(Label, Corner), Side>,
    map: Bounds,
) {
    const ROUNDS: usize = 4;
    let mut neighbours: BTreeMap<Corner, BTreeMap<Corner, bool>> = BTreeMap::new();
    for (&(label, from), side) in sides {
        let ring_road = side.across.is_none_or(|other| (other.0, other.1) != (label.0, label.1));
        neighbours.entry(from).or_default().insert(side.to, ring_road);
        neighbours.entry(side.to).or_default().insert(from, ring_road);
    }
    for near in neighbours
        .values_mut()
        .filter(|near| near.values().filter(|&&ring_road| ring_road).count() == 2)
    {
        near.retain(|_, ring_road| *ring_road);
    }
    for _ in 0..ROUNDS {
        let moved = |(name, near): (&Corner, &BTreeMap<Corner, bool>)| {
            let mean = near.keys().map(|other| corners[other]).sum::<Xy>() / near.len() as f64;
            (*name, corners[name].lerp(mean, 0.55).clamp(map.min, map.max))
        };
        *corners = neighbours.iter().map(moved).collect();
    }
}

/// Walks round each district, collecting its outline and its borders with later districts.
fn trace(
    town: usize,
    site: &TownSite,
    zoning: &Zoning,
    corners: &BTreeMap<Corner, Xy>,
    mut sides: BTreeMap<(Label, Corner), Side>,
) -> Layout {
    let mut layout = Layout { wards: Vec::new(), borders: Vec::new() };
    while let Some(((label, from), mut side)) = sides.pop_first() {
        let mut ring = vec![(Segment(corners[&from], corners[&side.to]), side.across)];
        while let Some(next) = sides.remove(&(label, side.to)) {
            ring.push((Segment(corners[&side.to], corners[&next.to]), next.across));
            side = next;
        }
        let change = ring.iter().position(|(_, across)| *across != ring[0].1);
        ring.rotate_left(change.unwrap_or(0));
        let mut longest = Xy::ZERO;
        for run in ring.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1.is_some()) {
            let line: Vec<Xy> =
                [run[0].0.0].into_iter().chain(run.iter().map(|(side, _)| side.1)).collect();
            let chord = line[line.len() - 1] - line[0];
            longest = if chord.length() > longest.length() { chord } else { longest };
            if run[0].1 > Some(label) {
                layout.borders.push(Border { line, zone: label.0 });
            }
        }
        let mut outline: Vec<Xy> = ring.iter().map(|(side, _)| side.0).collect();
        outline.dedup();
        if outline.len() > 2 && polygon::area(&outline) > 1.0 {
            let main = heading(zoning.main_bearing);
            let axis = if label.0 == Zone::Centre { main } else { longest.normalize_or(main) };
            layout.wards.push(Ward::new(town, label.0, outline, axis));
        }
    }
    // A ring too tight to build in is left out.
    layout.borders.retain(|border| {
        border.line.iter().any(|place| place.distance(site.centre) > TIGHTEST_RING_M)
    });
    layout
}
