//! Factories and airfields: their platforms, their roads, and what stands on them.

use super::placed::{clear_of_roads, is_dry};
use super::walls::WallType;
use super::{Building, BuildingKind, Context, Draws, Paving, PavingKind, Settlement};
use crate::grid::Key;
use crate::grid::plane::{Bounds, Rectangle, Segment, Xy, heading, points};
use crate::layers::finding::Finding;
use crate::layers::roads::{Carriageway, LandSampler, Network, RoadClass, course_between};
use crate::world::{Airfield, Border, Factory, Sculpt, SculptKind, TownStyle, Zone};
use crate::{Progress, Result};

/// From the edge of a runway: to the middle of its taxiway, to its hangars' doors, and to its fence.
const TAXIWAY_M: f64 = 40.0;
const HANGARS_M: f64 = 96.0;
const FENCE_M: f64 = 136.0;
/// Mown grass on the other side, and past each end.
const STRIP_M: f64 = 28.0;
/// None gets a longer road.
const LONGEST_ROAD_M: f64 = 4000.0;

const ASPHALT: [u8; 3] = [84, 85, 88];
const CONCRETE: [u8; 3] = [164, 162, 154];

/// The declarations of factories and airfields.
#[derive(Clone, PartialEq)]
pub(crate) struct Facilities {
    pub factories: Vec<Factory>,
    pub airfields: Vec<Airfield>,
}

/// One of either kind, in a frame whose x runs along it.
struct Facility {
    name: String,
    /// All that is within its fence.
    grounds: Rectangle,
    /// On the fence, and the direction out of it.
    gate: [Xy; 2],
    pavings: Vec<(PavingKind, Rectangle, [u8; 3])>,
    /// Each with its storeys.
    buildings: Vec<(BuildingKind, Rectangle, u8)>,
}

impl Facility {
    fn factory(factory: &Factory) -> Self {
        let size = Xy::from(factory.size_m());
        let grounds = Rectangle {
            centre: factory.centre.into(),
            across: heading(f64::from(factory.turn_degrees).to_radians()),
            size,
        };
        // Places are in shares of the yard.
        let at = |x: f64, y: f64, size: Xy| Rectangle {
            centre: grounds.place(Xy::new(x, y) * grounds.size),
            size,
            ..grounds
        };
        let tank = Xy::splat((0.075 * size.x).min(22.0));
        let mut buildings = vec![
            (BuildingKind::Factory, at(-0.19, 0.17, Xy::new(0.5, 0.48) * size), 3),
            (BuildingKind::Factory, at(0.32, 0.24, Xy::new(0.25, 0.32) * size), 2),
            (BuildingKind::Chimney, at(0.13, 0.32, Xy::splat(4.6)), 13),
            (BuildingKind::House, at(-0.3, -0.33, Xy::new(0.2 * size.x, 9.5)), 3),
        ];
        buildings.extend(
            [(0.2, -0.3), (0.3, -0.3), (0.4, -0.3), (0.4, -0.1)]
                .map(|(x, y)| (BuildingKind::Tank, at(x, y, tank), 3)),
        );
        let pavings = vec![
            (PavingKind::Yard, grounds, CONCRETE),
            (PavingKind::Yard, at(0.0, -0.31, Xy::new(9.0, 0.38 * size.y)), ASPHALT),
            (PavingKind::Yard, at(-0.06, -0.14, Xy::new(0.74 * size.x, 7.0)), ASPHALT),
        ];
        Self {
            name: format!("factory {}", factory.id),
            grounds,
            gate: [grounds.place(Xy::new(0.0, -0.5 * size.y)), -grounds.across.perp()],
            pavings,
            buildings,
        }
    }

    fn airfield(airfield: &Airfield) -> Self {
        use PavingKind::{Apron, Grass, Marking, Runway, Taxiway};
        const WHITE: [u8; 3] = [232, 232, 226];
        const GREY: [u8; 3] = [112; 3];
        const YELLOW: [u8; 3] = [214, 180, 64];
        let line = Segment(airfield.runway[0].into(), airfield.runway[1].into());
        let (length_m, width_m, across) =
            (line.length(), f64::from(airfield.width_m), line.direction());
        let at = |x: f64, y: f64, long_m: f64, wide_m: f64| Rectangle {
            centre: line.at(0.5) + across.rotate(Xy::new(x, y)),
            across,
            size: Xy::new(long_m, wide_m),
        };
        let (edge_m, end_m, apron_m) =
            (0.5 * width_m, 0.5 * length_m, (0.3 * length_m).clamp(150.0, 330.0));
        let grounds_m = [length_m + 2.0 * STRIP_M, width_m + FENCE_M + STRIP_M];
        let grounds = at(0.0, 0.5 * (FENCE_M - STRIP_M), grounds_m[0], grounds_m[1]);
        // Between two distances from the runway's edge.
        let band = |x: f64, long_m: f64, [near_m, far_m]: [f64; 2]| {
            at(x, edge_m + 0.5 * (near_m + far_m), long_m, far_m - near_m)
        };
        let mut pavings = vec![
            (Grass, grounds, [122, 146, 78]),
            (Apron, band(0.0, apron_m, [TAXIWAY_M, HANGARS_M]), CONCRETE),
            (Apron, band(0.0, 7.0, [HANGARS_M, FENCE_M]), CONCRETE),
            (Taxiway, at(0.0, edge_m + TAXIWAY_M, length_m, 12.0), GREY),
        ];
        let exits_m = [6.0 - end_m, -0.5 * apron_m + 6.0, 0.5 * apron_m - 6.0, end_m - 6.0];
        pavings.extend(exits_m.map(|x| (Taxiway, band(x, 12.0, [0.0, TAXIWAY_M]), GREY)));
        pavings.push((Runway, at(0.0, 0.0, length_m, width_m), ASPHALT));
        pavings.push((Marking, at(0.0, edge_m + TAXIWAY_M, length_m - 12.0, 0.5), YELLOW));
        let mut mark =
            |x, y, long_m, wide_m| pavings.push((Marking, at(x, y, long_m, wide_m), WHITE));
        for side in [-1.0, 1.0] {
            let bars = (1..=(edge_m / 3.4) as u32)
                .flat_map(|bar| [-1.0, 1.0].map(|half| half * (3.2 * f64::from(bar) - 0.6)));
            bars.for_each(|y| mark(side * (end_m - 20.0), y, 26.0, 1.7));
            let aiming_m = side * (end_m - (0.2 * length_m).min(250.0));
            [-0.45, 0.45]
                .into_iter()
                .for_each(|y| mark(aiming_m, y * edge_m, 32.0, 0.13 * width_m));
            mark(0.0, side * (edge_m - 0.8), length_m, 0.6);
        }
        let dashes = ((end_m - 60.0) / 45.0) as i32;
        (-dashes..=dashes).for_each(|dash| mark(45.0 * f64::from(dash), 0.0, 26.0, 0.9));
        let back = |x: f64, size: Xy| at(x, edge_m + HANGARS_M + 0.5 * size.y, size.x, size.y);
        let hangars = (0..(apron_m / 84.0) as u32).map(|index| {
            (BuildingKind::Hangar, back(-28.0 - 42.0 * f64::from(index), Xy::new(34.0, 30.0)), 2)
        });
        let others = [
            (BuildingKind::ControlTower, back(16.0, Xy::splat(7.0)), 6),
            (BuildingKind::House, back(44.0, Xy::new(34.0, 12.0)), 2),
            (BuildingKind::Tank, back(0.5 * apron_m + 2.0, Xy::splat(8.0)), 2),
        ];
        let gate = [at(0.0, edge_m + FENCE_M, 0.0, 0.0).centre, across.perp()];
        let name = format!("airfield {}", airfield.id);
        Self { name, grounds, gate, pavings, buildings: hangars.chain(others).collect() }
    }
}

impl Facilities {
    pub(crate) fn is_empty(&self) -> bool {
        self.factories.is_empty() && self.airfields.is_empty()
    }

    fn plans(&self) -> impl Iterator<Item = Facility> + '_ {
        let factories = self.factories.iter().map(Facility::factory);
        factories.chain(self.airfields.iter().map(Facility::airfield))
    }

    /// The ground that no road or town may take.
    pub(crate) fn grounds(&self) -> Vec<Rectangle> {
        self.plans().map(|plan| plan.grounds).collect()
    }

    /// They are graded with the terrain, so that water finds its way round them.
    pub(crate) fn platforms(&self) -> Vec<Sculpt> {
        let platform = |Rectangle { centre, across, size }: Rectangle| {
            let half = across * (0.5 * size.x - (0.25 * size.y).min(STRIP_M)).max(1.0);
            let line = points(&[centre - half, centre + half]);
            Sculpt::earthwork(SculptKind::Grade, line, Vec::new(), [0.57 * size.y + 2.0, 110.0])
        };
        self.grounds().into_iter().map(platform).collect()
    }

    /// Lays a road from each gate to the nearest other.
    pub fn lay_roads(
        &self,
        ground: &LandSampler,
        network: &mut Network,
        progress: &Progress,
    ) -> Result<()> {
        let way = Carriageway {
            class: RoadClass::Secondary,
            half_width_m: 3.25,
            max_grade: 0.12,
            paved: true,
            colour: [132, 128, 120],
            town: None,
        };
        for [gate, out] in self.plans().map(|plan| plan.gate) {
            let drive = Segment(gate + 3.0 * out, gate + 33.0 * out);
            let is_ashore =
                |link: &usize| ground.nature.water_at(network.line(*link).0.into()).is_none();
            let mut links = network.links_in(Bounds::around(drive.1, LONGEST_ROAD_M));
            links.sort_by_key(|&link| network.line(link).0.distance(drive.1).to_bits());
            let is_dry = drive.samples(5.0).all(|at| ground.dry(at, 6.0));
            let Some(link) = links.into_iter().find(is_ashore).filter(|_| is_dry) else { continue };
            let ends = [drive.1, network.line(link).0];
            if let [course] = &course_between(ends, way, ground, network, progress)?[..] {
                let mut course =
                    ground.methods.spacing.in_steps(&[&[drive.0][..], course].concat());
                crate::grid::plane::line::relax(&mut course, 6, |_, index, _| index < 14);
                network.lay(&course, way);
            }
        }
        Ok(())
    }

    /// Paves, builds and fences each of them, and reports those that something else is in the way of.
    pub(super) fn build(
        &self,
        seed: u64,
        context: &Context,
        settlement: &mut Settlement,
    ) -> Vec<Finding> {
        let style = TownStyle { name: Zone::Industry.name().into(), ..TownStyle::default() };
        let mut findings = Vec::new();
        let mut taken = super::Taken::default();
        for Facility { name, grounds, gate, pavings, buildings } in self.plans() {
            let mut report = |what: &str| {
                let message = format!("{name} {what}. Move it");
                findings.push(Finding::not_honoured(grounds.centre.into(), message))
            };
            if !taken.admits(&grounds.corners())
                || !grounds.corners().iter().all(|&corner| context.ground.map.holds(corner))
            {
                report(
                    "reaches off the map or overlaps another factory or airfield, and only its ground is graded",
                );
                continue;
            }
            let is_clear = |area: Rectangle| is_dry(area, context) && clear_of_roads(area, context);
            if !is_clear(grounds.grown(-8.0)) {
                report("has water or a road running through it");
            }
            let draws = Draws(Key::new(seed).named(&name));
            let standing = buildings.into_iter().enumerate().filter(|(_, it)| is_clear(it.1));
            for (index, (kind, area, storeys)) in standing {
                let mut building =
                    Building::new(area, storeys, &style, Zone::Industry, draws).of_kind(kind);
                building.details.variant = building.details.variant.wrapping_add(index as u64);
                let floor_m = super::houses::floor_m(area, false, context);
                settlement.buildings.push(building.standing_at(floor_m));
            }
            settlement.pavings.extend(pavings.into_iter().map(|(kind, area, colour)| Paving {
                kind,
                outline: points(&area.corners()),
                colour,
            }));
            let (fence, corners) =
                (WallType::new(Border::Fence, 2.0, [0; 3], draws), grounds.corners());
            let is_open = |at: Xy| {
                at.distance(gate[0]) < 5.0
                    || !context.ground.dry(at, 1.0)
                    || context.network.nearest_node(at, 0.5).is_some()
            };
            for side in crate::grid::plane::polygon::sides(&corners) {
                let posts: Vec<Xy> = side.samples(45.0).collect();
                settlement
                    .walls
                    .extend(posts.windows(2).flat_map(|ends| fence.broken(ends, is_open)));
            }
            taken.add(corners.to_vec());
            settlement.taken.add(grounds.grown(2.0).corners().to_vec());
        }
        findings
    }
}
