//! Streams: where enough rain gathers, they wander down the floors of the trunk's valleys.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::{NodeNetwork, WaterInputs};
use crate::grid::noise::Wobble;
use crate::grid::plane::{Bounds, Point, Segment, Xy, distance, line};
use crate::grid::sample::{lerp, smoothstep, split};
use crate::grid::sheet::Sheet;
use crate::grid::{Key, Window};
use crate::layers::earth::Terrain;
use crate::layers::erosion::{Courses, Flow, Profile, Sites};
use crate::layers::water::{Basin, Hydrography, Mouth, RiverCourse, RiverPoint, levels};
use crate::{Progress, Result};

/// The wet land that feeds a spring at the usual stream density.
const SPRING_M2: f32 = 4.5e4;
/// How many times more or less it takes at the ends of the density setting.
const SPRING_SPAN: f32 = 5.0;
/// The width of a stream that carries the rain of one wet square kilometre.
const WIDTH_AT_KM2_M: f32 = 5.0;
const WIDTHS_M: [f32; 2] = [0.6, 250.0];
/// The wavelengths of a stream's long bends, of its short ones, and of a brook's kinks.
const BENDS_M: [f64; 3] = [140.0, 33.0, 13.0];
/// Stations from one node to the next.
const STATIONS: usize = 16;
/// A stream whose catchment sheds less than this share of its rain is dry in summer.
const PERENNIAL_RUNOFF: f32 = 0.07;
/// A stream cuts through a brush stroke that dams it less deeply than this, and otherwise ends there.
const BREACHED_M: f32 = 5.0;

/// The rain that passes each node, as square metres of wet land.
pub(super) fn discharges_m2(sites: &Sites, flow: &Flow) -> Vec<f32> {
    let mut discharges_m2: Vec<f32> =
        sites.rocks.iter().map(|rock| sites.spacing_m().powi(2) * runoff(rock.moisture)).collect();
    flow.accumulate(&mut discharges_m2);
    discharges_m2
}

/// The water that runs off land of this moisture, beside that off the wettest.
fn runoff(moisture: f32) -> f32 {
    0.02 + 0.98 * moisture * moisture
}

/// The discharge at which a stream rises.
pub(super) fn spring_m2(sites: &Sites, stream_density: f32) -> f32 {
    match stream_density {
        0.0 => f32::INFINITY,
        _ => (SPRING_M2
            * libm::powf(SPRING_SPAN, 1.0 - 2.0 * stream_density)
            * (sites.spacing_m() / 64.0).max(1.0).powi(2))
        .max(2.5 * sites.spacing_m().powi(2)),
    }
}

pub(super) fn width_m(discharge_m2: f32) -> f32 {
    (WIDTH_AT_KM2_M * (discharge_m2 * 1e-6).sqrt()).clamp(WIDTHS_M[0], WIDTHS_M[1])
}

/// Turns the steep stretches over hard rock into level pools and falls of up to `ledge_m`. The first `kept` stations stay.
pub(super) fn fall_over_ledges(
    points: &mut [RiverPoint],
    sites: &Sites,
    ledge_m: f32,
    kept: usize,
) {
    for station in kept..points.len().saturating_sub(1) {
        let (here, next) = (points[station], points[station + 1]);
        let slope = (here.high_m - next.high_m) / (distance(here.at, next.at) as f32 + 0.1);
        let rock = sites.rocks[sites.nearest(here.at)];
        let share =
            smoothstep(0.4, 0.7, rock.hardness) * smoothstep(0.008, 0.02, slope) * rock.weathered();
        points[station].high_m -=
            0.85 * share * ledge_m * split(f64::from(here.high_m / ledge_m)).1;
    }
}

/// Adds streams to the drawn rivers, along the paths of the drainage's nodes.
pub(in crate::layers) fn trace_streams(
    inputs: &WaterInputs,
    progress: &Progress,
) -> Result<Hydrography> {
    progress.begin("Running water")?;
    let WaterInputs { terrain, drainage, .. } = inputs;
    let (nodes, key) = (&drainage.network, Key::new(inputs.seed).named("water"));
    let sites = &nodes.sites;
    let sculpted = round_sculpts(nodes, terrain);
    let profile = sculpted.as_ref().unwrap_or(&nodes.profile);
    let discharges_m2 = discharges_m2(sites, &profile.flow);
    let mut rivers = drainage.rivers.clone();
    StreamTracer {
        nodes,
        lakes: &drainage.lakes,
        profile,
        courses: Courses::new(sites, profile),
        discharges_m2: &discharges_m2,
        spring_m2: spring_m2(sites, inputs.stream_density),
        map: Bounds::of(&[[0.0; 2], terrain.size_m]),
        wobble: Wobble::new(key),
    }
    .trace(&mut rivers);
    let first = sites.lattice.first().map(|node| node.unsigned_abs() as usize);
    let within = [0, 1].map(|axis| sites.lattice.size()[axis] - 2 * first[axis]);
    let discharge_m2 =
        Sheet::new(&sites.lattice, sites.raster(|node| discharges_m2[node]).crop(first, within));
    let mut found = Hydrography {
        rivers,
        basins: drainage.lakes.clone(),
        discharge_m2,
        findings: drainage.findings.clone(),
        key,
    };
    found.remove_streams(&inputs.drains);
    found.bury_streams(|point| terrain.buries(point.at, point.high_m, point.width_m));
    Ok(found)
}

/// The drainage routed again where brush strokes have moved the ground, and nowhere else.
fn round_sculpts(nodes: &NodeNetwork, terrain: &Terrain) -> Option<Profile> {
    let (sites, old) = (&nodes.sites, &nodes.profile);
    let mut heights_m = old.heights_m.clone();
    let mut is_near = vec![false; sites.count()];
    for node in
        terrain.sculpted_areas().flat_map(|area| sites.nodes_within(area)).collect::<BTreeSet<_>>()
    {
        let at = sites.place(node);
        let sculpted_m = terrain.sculpted(&Window::new(at, 1.0, [1, 1]), heights_m[node]);
        if sculpted_m != heights_m[node] && nodes.waters[node].is_none() {
            heights_m[node] = sculpted_m;
            sites.nodes_near(at, 1.5).for_each(|near| is_near[near] = true);
        }
    }
    is_near.contains(&true).then(|| {
        let outlets: Vec<bool> = (0..sites.count())
            .map(|node| sites.outlets[node] || (is_near[node] && heights_m[node] < 0.0))
            .collect();
        let flow = Flow::reroute(&sites.nodes, &heights_m, &outlets, &old.flow, &is_near, |sink| {
            sink.brim_m - heights_m[sink.bottom] > BREACHED_M
        });
        let mut areas = vec![1.0; sites.count()];
        flow.accumulate(&mut areas);
        Profile { flow, areas, heights_m }
    })
}

struct StreamTracer<'a> {
    nodes: &'a NodeNetwork,
    lakes: &'a [Basin],
    profile: &'a Profile,
    courses: Courses<'a>,
    discharges_m2: &'a [f32],
    spring_m2: f32,
    map: Bounds,
    wobble: Wobble,
}

impl StreamTracer<'_> {
    /// The water at a node, which is the sea wherever a valley has been cut below it.
    fn water(&self, node: usize) -> Option<Mouth> {
        self.nodes.waters[node].or((self.profile.heights_m[node] < 0.0).then_some(Mouth::Sea))
    }

    fn is_on_map(&self, node: usize) -> bool {
        self.map.holds(self.nodes.sites.place(node).into())
    }

    fn flows(&self, node: usize) -> bool {
        self.discharges_m2[node] >= self.spring_m2
            && self.water(node).is_none()
            && self.is_on_map(node)
    }

    /// Adds every stream, each after the river that it joins.
    fn trace(&self, rivers: &mut Vec<RiverCourse>) {
        /// Side streams of fewer nodes are left as damp hollows.
        const MIN_NODES: usize = 3;
        let stations: Vec<Vec<RiverPoint>> = (0..self.discharges_m2.len())
            .into_par_iter()
            .with_min_len(512)
            .map(|node| if self.flows(node) { self.stations(node) } else { Vec::new() })
            .collect();
        let mut owners: Vec<Option<usize>> = vec![None; self.discharges_m2.len()];
        for (last, receiver) in self.profile.flow.upstream().filter(|&(node, _)| self.flows(node)) {
            let is_end = self.profile.flow.receivers[receiver] as usize == receiver;
            let mouth = match (self.water(receiver), owners[receiver]) {
                _ if owners[last].is_some() => continue,
                (Some(water), _) => water,
                (_, Some(river)) => Mouth::River(river),
                _ if !self.is_on_map(receiver) => Mouth::Edge,
                _ if is_end => Mouth::Sink,
                _ => continue,
            };
            let upstream = |&node: &usize| {
                let donor = self.courses.donors[node] as usize;
                let others = || {
                    self.profile
                        .flow
                        .donors(&self.nodes.sites.nodes, node)
                        .filter(|&other| self.flows(other))
                };
                if donor != node && self.flows(donor) {
                    Some(donor)
                } else {
                    others()
                        .max_by(|&a, &b| self.discharges_m2[a].total_cmp(&self.discharges_m2[b]))
                }
            };
            let mut nodes: Vec<usize> = std::iter::successors(Some(last), upstream).collect();
            nodes.reverse();
            let head = self.courses.donors[nodes[0]] as usize;
            let is_fed = head != nodes[0] && self.discharges_m2[head] >= self.spring_m2;
            if nodes.len() >= MIN_NODES || is_fed {
                let points = nodes.iter().flat_map(|&node| &stations[node]).copied().collect();
                let course = self.course(points, last, is_fed.then_some(head), mouth, rivers);
                if course.points.len() >= 2 {
                    nodes.iter().for_each(|&node| owners[node] = Some(rivers.len()));
                    rivers.push(course);
                }
            }
        }
    }

    /// The stations through one node, from its donor's last to its own last.
    fn stations(&self, node: usize) -> Vec<RiverPoint> {
        let (receiver, mut points) = (self.profile.flow.receivers[node] as usize, Vec::new());
        let valley = self.courses.valley(node, Some(&self.nodes.half_widths_m), None);
        let rock = self.nodes.sites.rocks[node];
        let onward_m2 = if self.courses.donors[receiver] as usize == node {
            self.discharges_m2[receiver]
        } else {
            self.discharges_m2[node]
        };
        for share in (0..STATIONS).map(|station| station as f32 / STATIONS as f32) {
            let weights = [(1.0 - share).powi(2), 2.0 * share * (1.0 - share), share * share];
            let along =
                |values: [f32; 3]| (0..3).map(|point| weights[point] * values[point]).sum::<f32>();
            let [from, through, to] = valley.points.map(Xy::from);
            let at = through
                + (from - through) * f64::from(weights[0])
                + (to - through) * f64::from(weights[2]);
            let discharge_m2 = lerp(self.discharges_m2[node], onward_m2, 0.5 * share);
            let width_m = width_m(discharge_m2)
                * lerp(0.4, 1.0, smoothstep(self.spring_m2, 1.6 * self.spring_m2, discharge_m2));
            // Its bends belong to the place, not to the distance from the spring, so they outlast edits upstream.
            let room_m =
                (along(valley.half_width_m) - 2.5).clamp(0.0, 0.5 * self.nodes.sites.spacing_m());
            let scale = f64::from(self.nodes.sites.spacing_m() / 64.0).max(1.0);
            let noise = |wavelength_m: f64, shift: f64| {
                self.wobble.smoothly_at((at / (wavelength_m * scale) + shift).into())
            };
            let room = f64::from(room_m);
            let swing_m = 2.2 * noise(BENDS_M[0], 0.0) * room
                + noise(BENDS_M[1], 5.0) * (1.1 * room).min(8.0 * scale)
                + noise(BENDS_M[2], 9.0)
                    * (0.5 * room).min(4.0)
                    * f64::from(smoothstep(9.0, 4.0, width_m));
            let ahead =
                (through - from).lerp(to - through, f64::from(share).max(0.01)).normalize_or(Xy::X);
            let incision_m = lerp(
                0.15,
                0.45 + 1.6 * noise(170.0, 31.0) as f32 + 1.4 * noise(37.0, 13.0) as f32,
                smoothstep(0.0, 0.4, rock.age) * smoothstep(0.0, 5.0, room_m),
            )
            .max(0.15);
            let limit_m = (room * room + 0.8 * swing_m * swing_m + 1e-6).sqrt();
            let swung = at + ahead.perp() * room * swing_m / limit_m;
            let surface_m = along(valley.floor_m) - incision_m - 0.1;
            points.push(levels::station(swung.into(), surface_m, width_m.max(WIDTHS_M[0])));
        }
        points
    }

    fn step_m(&self) -> f64 {
        self.nodes.sites.lattice.spacing() / STATIONS as f64
    }

    /// Ends a stream where it first comes to a river, which may wander to meet it, and returns the place on the river.
    fn join(&self, points: &mut Vec<RiverPoint>, river: &RiverCourse, receiver: usize) -> Point {
        let (sites, end) = (&self.nodes.sites, points[points.len() - 1].at);
        let reach_m = 4.0 * sites.lattice.spacing() + distance(end, sites.place(receiver));
        let apart = |point: &RiverPoint, at: Point| Xy::from(point.at).distance_squared(at.into());
        let mut near: Vec<&RiverPoint> =
            river.points.iter().filter(|point| apart(point, end) < reach_m * reach_m).collect();
        near.push(&river.points[levels::nearest_station(river, end)]);
        let nearest = |point: &RiverPoint| {
            let gaps = near.iter().map(|near| (apart(near, point.at), near));
            **gaps.min_by(|a, b| a.0.total_cmp(&b.0)).expect("one station was added").1
        };
        let touches = |point: &RiverPoint| {
            let met = nearest(point);
            distance(met.at, point.at) < f64::from(0.5 * met.width_m) + self.step_m()
        };
        let tail = points.len().saturating_sub(2 * STATIONS).max(1);
        if let Some(station) = points[tail..].iter().position(touches) {
            points.truncate(tail + station);
        }
        nearest(&points[points.len() - 1]).at
    }

    /// The stream through the stations of some nodes, down to the `last`.
    /// `fed_by` is the node in a lake or past the edge that its water comes from.
    fn course(
        &self,
        mut points: Vec<RiverPoint>,
        last: usize,
        fed_by: Option<usize>,
        mouth: Mouth,
        rivers: &[RiverCourse],
    ) -> RiverCourse {
        let (sites, lakes, receivers) =
            (&self.nodes.sites, self.lakes, &self.profile.flow.receivers);
        let mut line: Vec<Point> = points.iter().map(|point| point.at).collect();
        line::smooth(&mut line, 1);
        points.iter_mut().zip(line).for_each(|(point, at)| point.at = at);
        let towards = |from: RiverPoint, to: Point, high_m: f32| {
            let places: Vec<Xy> =
                Segment(from.at.into(), to.into()).samples(self.step_m()).skip(1).collect();
            let count = places.len() as f32;
            places.into_iter().zip(1..).map(move |(at, step)| RiverPoint {
                at: at.into(),
                high_m: lerp(from.high_m, high_m, step as f32 / count),
                ..from
            })
        };
        let (end, receiver) = (points[points.len() - 1], receivers[last] as usize);
        let target = match mouth {
            Mouth::River(river) => self.join(&mut points, &rivers[river], receiver),
            _ => sites.place(receiver),
        };
        points.extend(towards(
            points[points.len() - 1],
            target,
            end.high_m.min(self.profile.heights_m[receiver]),
        ));
        let mut level_stations = 0;
        if let Some(source) = fed_by {
            let first = points[0];
            let mut lead: Vec<RiverPoint> =
                towards(first, sites.place(source), first.high_m).collect();
            lead.reverse();
            points.splice(..0, lead);
            if let Some(Mouth::Lake(lake)) = self.water(source) {
                let is_in_lake = |point: &RiverPoint| lakes[lake].inside_m(point.at) > -4.0;
                level_stations = points
                    .iter()
                    .take(4 * STATIONS)
                    .rposition(is_in_lake)
                    .map_or(1, |station| station + 1);
                points[..level_stations]
                    .iter_mut()
                    .for_each(|point| point.high_m = lakes[lake].body.high_m);
            }
        }
        if let Mouth::Lake(lake) = mouth {
            let within = points
                .iter()
                .skip(level_stations)
                .position(|point| lakes[lake].inside_m(point.at) > 3.0);
            points.truncate(
                within.map_or(points.len(), |station| (level_stations + station + 1).max(2)),
            );
        }
        level_stations = level_stations.saturating_sub(confine(&mut points, self.map));

        make_shallow(&mut points, fed_by.is_none());
        fall_over_ledges(&mut points, sites, 2.5, level_stations.max(STATIONS));
        levels::fall_to_mouth(&mut points, mouth, rivers, lakes);
        let runoff =
            self.discharges_m2[last] / (self.profile.areas[last] * sites.spacing_m().powi(2));
        RiverCourse {
            dries_in_summer: runoff < PERENNIAL_RUNOFF,
            ..RiverCourse::new(points, mouth, None)
        }
    }
}

/// A brook is a shallow groove between its banks and not a slot, and it deepens from its spring.
fn make_shallow(points: &mut [RiverPoint], has_spring: bool) {
    for (station, point) in points.iter_mut().enumerate() {
        point.depth_m = point.depth_m.min(0.08 + 0.07 * point.width_m);
        if has_spring && station < 2 * STATIONS {
            point.depth_m *= lerp(0.3, 1.0, station as f32 / (2 * STATIONS) as f32);
        }
    }
}

/// Keeps one station past the map's edge at each end, moves all onto the map, and drops any that would
/// then turn back on themselves. Returns how many went from the start.
fn confine(points: &mut Vec<RiverPoint>, map: Bounds) -> usize {
    let is_within = |point: &RiverPoint| map.holds(point.at.into());
    let first = points.iter().position(is_within).map_or(0, |station| station.saturating_sub(1));
    let end = points.iter().rposition(is_within).map_or(1, |station| station + 2).min(points.len());
    let mut kept: Vec<RiverPoint> = Vec::with_capacity(end - first);
    for point in &points[first..end] {
        let at = Xy::from(point.at).clamp(map.min, map.max);
        let turns_back = |kept: &[RiverPoint]| match kept {
            [.., before, last] => {
                (at - Xy::from(last.at)).dot(Xy::from(last.at) - Xy::from(before.at)) < 0.0
            }
            _ => false,
        };
        while turns_back(&kept) {
            kept.pop();
        }
        if kept.last().is_none_or(|last| Xy::from(last.at) != at) {
            kept.push(RiverPoint { at: at.into(), ..*point });
        }
    }
    *points = kept;
    first
}
