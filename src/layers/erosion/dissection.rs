//! An octave of valleys: wide enough to cut through soil and rock alike, and to have floors.

use super::incision::{Incision, Profile};
use super::sites::{NODE_CELLS, Sites};
use super::valley::{Courses, Valley};
use crate::grid::drainage::neighbour_offsets;
use crate::grid::flow::{Flow, Sink};
use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::slope::steepness;
use crate::grid::{Key, Raster};

/// The spacing of the nodes in the finest such octave. Valleys then lie about 150 m apart.
pub(crate) const VALLEY_SPACING_M: f64 = 64.0;
/// The catchment, in nodes, at which a valley has its full depth.
const FULL_AREA: f32 = 50.0;
/// The catchment, in nodes, at which its floor has its full width.
const WIDEST_AREA: f32 = 300.0;
/// How deep a full stream cuts old, soft land, for each unit of slope.
const CUT_M: f32 = 330.0;
/// The least slope of a stream that drains one node.
const MIN_SLOPE: f32 = 0.04;
/// The share of the valleys' depth that is added back to the land, so that crests stay as high as they were bred.
const LIFT_SHARE: f32 = 0.9;
/// The furthest that a valley's sides reach.
const WIDEST_NODES: f32 = 4.5;
/// The catchment, in nodes, from which finer octaves sharpen a valley.
const MAJOR_AREA: f32 = 4.0;
/// The deepest hollow that old land drains, for each unit of ruggedness.
const DRAINED_M: f32 = 1100.0;
/// The share of the age from detail that also drains hollows and grades streams, which changes what a thumbnail shows.
const DETAIL_RESHAPES: f32 = 0.09;
/// A hollow on a summit outlasts any age from this depth.
const SHALLOWEST_CRATER_M: f32 = 25.0;
/// How much of a hollow fills before its sill is cut.
const SILTED_SHARE: f32 = 0.6;
const SILT_STEP_M: f32 = 4.0;
/// A fan starts where the slope falls to this share of the slope upstream.
const FAN_BREAK: f32 = 0.6;
/// The largest fan's height at its apex, and its slope.
const FAN_HEIGHT_M: f32 = 14.0;
const FAN_SLOPE: f32 = 0.075;
/// The scale of a floor's half width, which grows with the fourth root of its catchment.
const FLOOR_M: f32 = 13.0;
/// About 32 degrees: the threshold slope of a soil-covered valley side.
const STEEPEST_SIDE: f32 = 0.62;

/// The valleys of one octave.
pub(crate) struct Dissection {
    pub profile: Profile,
    /// For each node, the valley from it toward its receiver.
    pub valleys: Vec<Option<Valley>>,
    /// What to add to the land, on the lattice, before the valleys are cut: the sediment in hollows
    /// and fans, and the height that keeps the crests as tall as they were.
    pub lifts_m: Raster,
}

impl Dissection {
    /// How deep a full stream cuts at a node.
    pub fn depth_m(sites: &Sites, node: usize) -> f32 {
        let (rock, octaves) = (sites.rocks[node], sites.spacing_m() / VALLEY_SPACING_M as f32);
        let slope = lerp(sites.slopes[node], rock.ruggedness, 0.5);
        let softness = lerp(1.0, 0.35, rock.hardness);
        let bred_m =
            CUT_M * octaves.sqrt().sqrt() * rock.bred_age() * softness * slope / (1.0 + slope);
        // Detail goes by the slope of the place itself, so that plains and the tops of mesas stay level.
        let own = sites.slopes[node].min(0.7);
        let deepest_m =
            rock.shown_m.min(sites.spacing_m()) * lerp(1.0, 0.8, rock.hardness) * (0.7 + own);
        bred_m + deepest_m * rock.added_age * own / (0.25 + own)
    }

    /// Cuts the valleys. Hollows that hold water back must be outlets already; all others are drained.
    pub fn new(sites: &mut Sites, rounds: usize, key: Key) -> Self {
        let uneroded_m = sites.ground_m.clone();
        let depths_m: Vec<f32> =
            (0..sites.count()).map(|node| Self::depth_m(sites, node)).collect();
        silt_up(sites);
        let each = |value: &dyn Fn(usize) -> f32| (0..sites.count()).map(value).collect();
        let incision = Incision {
            grades: each(&|node| {
                let resistance = lerp(0.9, 2.2, sites.rocks[node].hardness);
                resistance * lerp(sites.slopes[node], sites.rocks[node].ruggedness, 0.5) * 1.7
            }),
            powers: each(&|node| {
                let rock = sites.rocks[node];
                lerp(0.95, 0.7, rock.hardness)
                    * smoothstep(0.0, 0.45, rock.bred_age() + DETAIL_RESHAPES * rock.added_age)
            }),
            depths_m,
            full_area: FULL_AREA,
            min_slopes: each(&|node| MIN_SLOPE * sites.rocks[node].weathered().max(0.01)),
            rounds,
        };
        let mut profile = incision.run(sites, |_, _| false);
        if spread_fans(sites, &profile, &incision.depths_m) {
            profile.heights_m = incision.cut(sites, &profile.flow, &profile.areas);
        }
        undercut(sites, &mut profile, &incision.depths_m);
        let fills_m = sites.raster(|node| {
            (sites.ground_m[node].max(profile.heights_m[node]) - uneroded_m[node])
                * sites.rocks[node].weathered()
        });
        let lifts_m = sites.raster(|node| {
            let (depth_m, fill_m) = (incision.depths_m[node], fills_m.cells()[node]);
            let is_free = !sites.outlets[node] && sites.held_m[node] == f32::NEG_INFINITY;
            let above_sea = smoothstep(0.0, 2.0 * depth_m + 0.1, uneroded_m[node]);
            fill_m + LIFT_SHARE * depth_m * above_sea * f32::from(is_free)
        });
        let half_widths_m = floors(sites, &profile, key);
        let unevenness = Grain::new(key.named("sides"), 1.1 * sites.lattice.spacing(), 1, 0.5)
            .over(&sites.lattice);
        let infills_m: Vec<f32> = (profile.areas.iter().zip(&half_widths_m))
            .map(|(&area, &half_width_m)| {
                let is_head = smoothstep(2.0 * MAJOR_AREA, 0.5 * MAJOR_AREA, area);
                0.08 * sites.spacing_m() * is_head * smoothstep(3.0, 0.0, half_width_m)
            })
            .collect();
        let courses = Courses::new(sites, &profile);
        let valley = |node: usize| {
            let receiver = profile.flow.receivers[node] as usize;
            let cut_m =
                |node: usize| uneroded_m[node] + lifts_m.cells()[node] - profile.heights_m[node];
            let (rock, area, spacing_m) =
                (sites.rocks[node], profile.areas[node], sites.spacing_m());
            let deepest_m = cut_m(node).max(cut_m(receiver)).max(0.0);
            // The hollow at a valley's head is gentler than its sides.
            let [across, along] =
                side_slope(sites, node, incision.depths_m[node].max(0.3 * deepest_m));
            let across = across
                * lerp(0.8, 1.0, smoothstep(1.0, 8.0, area))
                * (1.0 + 0.16 * unevenness.cells()[node].clamp(-2.0, 2.0));
            // A valley that detail hardly cuts must not plane off the bred shapes beside it.
            let has_depth =
                lerp(0.2, 1.0, smoothstep(0.0, 0.125 * spacing_m, incision.depths_m[node]));
            let cell_m = spacing_m / NODE_CELLS as f32;
            Valley {
                side_slope: (across * across + along * along).sqrt(),
                radius_m: (1.5 * deepest_m / across).min(WIDEST_NODES * spacing_m)
                    + half_widths_m[node]
                    + 2.0 * cell_m,
                strength: rock.weathered()
                    * lerp(1.0, has_depth, smoothstep(0.0, 0.1, rock.added_age)),
                is_major: area >= MAJOR_AREA && rock.weathered() > 0.5,
                ..courses.valley(node, Some(&half_widths_m), Some(&infills_m))
            }
        };
        let valleys =
            (0..sites.count()).map(|node| courses.is_valley(node).then(|| valley(node))).collect();
        Self { profile, valleys, lifts_m }
    }

    /// Whether a hollow is too deep for this octave to drain, as a crater is.
    pub fn outlasts(sites: &Sites, sink: Sink) -> bool {
        let depth_m = sink.brim_m - sites.ground_m[sink.bottom];
        let rock = sites.rocks[sink.bottom];
        // Given time, even a slow stream fills or breaches a shallow hollow.
        let drained_m = (rock.bred_age() + DETAIL_RESHAPES * rock.added_age)
            * (DRAINED_M * rock.ruggedness + 30.0);
        let scale = (sites.spacing_m() / VALLEY_SPACING_M as f32).sqrt();
        depth_m > drained_m * scale
            || (depth_m > SHALLOWEST_CRATER_M * scale && is_on_summit(sites, sink))
    }
}

/// Whether the land around a hollow lies about as low as its floor, so that it has no stream to breach it.
fn is_on_summit(sites: &Sites, sink: Sink) -> bool {
    const RING_NODES: [[i32; 2]; 8] =
        [[10, 0], [7, 7], [0, 10], [-7, 7], [-10, 0], [-7, -7], [0, -10], [7, -7]];
    let (bottom, bottom_m) = (sites.place(sink.bottom), sites.ground_m[sink.bottom]);
    let height_m = |step: &[i32; 2]| {
        let at = [0, 1].map(|axis| bottom[axis] + f64::from(step[axis]) * sites.lattice.spacing());
        sites.ground_m[sites.nearest(at)]
    };
    RING_NODES.iter().map(height_m).sum::<f32>() / (RING_NODES.len() as f32)
        < lerp(bottom_m, sink.brim_m, 0.4)
}

/// The slope of a valley's sides, across the valley and along it.
fn side_slope(sites: &Sites, node: usize, depth_m: f32) -> [f32; 2] {
    let across = (1.05 * (depth_m / sites.spacing_m()).sqrt()).clamp(0.06, STEEPEST_SIDE);
    [across, sites.slopes[node] * lerp(0.75, 1.15, sites.rocks[node].hardness)]
}

/// Lowers the streams that would be left perched on the side of a deeper valley.
fn undercut(sites: &Sites, profile: &mut Profile, depths_m: &[f32]) {
    let (width, before_m) = (sites.nodes.size[0], profile.heights_m.clone());
    let is_free = |node: usize| !sites.outlets[node] && sites.held_m[node] == f32::NEG_INFINITY;
    for (node, _) in profile
        .flow
        .upstream()
        .filter(|&(node, _)| profile.areas[node] >= 2.0 && sites.rocks[node].weathered() > 0.5)
    {
        let slope = steepness(side_slope(sites, node, depths_m[node]));
        for other in neighbour_offsets(width).map(|offset| node.wrapping_add_signed(offset)) {
            let side_m =
                profile.heights_m[node].max(0.0) + slope * sites.nodes.distance(node, other);
            if side_m < profile.heights_m[other] && is_free(other) && !sites.nodes.is_edge(other) {
                profile.heights_m[other] = side_m;
            }
        }
    }
    // No stream is lowered below the one that it joins.
    for (node, receiver) in profile.flow.upstream() {
        let min_m = before_m[node].min(profile.heights_m[receiver] + 0.004 * sites.spacing_m());
        profile.heights_m[node] = profile.heights_m[node].max(min_m);
    }
}

/// Fills part of each hollow with sediment, so that its sill need not be cut so deep.
fn silt_up(sites: &mut Sites) {
    let flow = Flow::route(&sites.nodes, &sites.ground_m, &sites.outlets, |_| false);
    let mut brims_m = sites.ground_m.clone();
    for (node, receiver) in flow.upstream() {
        brims_m[node] = brims_m[node].max(brims_m[receiver]);
    }
    for (node, brim_m) in brims_m.into_iter().enumerate() {
        let (rock, ground_m) = (sites.rocks[node], &mut sites.ground_m[node]);
        if sites.held_m[node] == f32::NEG_INFINITY {
            // In steps, so that a slight change to a sill leaves the plain behind it as it was.
            let level_m = SILT_STEP_M * (brim_m / SILT_STEP_M).floor();
            *ground_m += SILTED_SHARE * rock.weathered() * (level_m - *ground_m).max(0.0);
        }
    }
}

/// Builds an alluvial fan wherever a stream leaves steep land for gentle. Tells whether there are any.
fn spread_fans(sites: &mut Sites, profile: &Profile, depths_m: &[f32]) -> bool {
    /// The share of its load that a stream still carries one node further on.
    const CARRIED: f32 = 0.88;
    const SMALLEST_AREA: f32 = 14.0;
    const RADIUS_NODES: usize = 7;
    let (mut weights, mut sums) = (vec![1.0; sites.count()], sites.slopes.clone());
    for (node, receiver) in profile.flow.downstream() {
        weights[receiver] += CARRIED * weights[node];
        sums[receiver] += CARRIED * sums[node];
    }
    let is_spent = |node: usize| {
        let upstream = sums[node] / weights[node];
        upstream > 0.16
            && sites.slopes[node] < FAN_BREAK * upstream
            && depths_m[node] < 0.25 * sites.spacing_m()
    };
    let donors = profile.flow.main_donors(&profile.areas);
    let apexes: Vec<usize> = (0..sites.count())
        .filter(|&node| profile.areas[node] >= SMALLEST_AREA && !sites.outlets[node])
        .filter(|&node| is_spent(node) && !is_spent(donors[node] as usize))
        .collect();
    let ([width, height], spacing_m) = (sites.nodes.size, sites.spacing_m());
    let before_m = sites.ground_m.clone();
    for &apex in &apexes {
        let rock = sites.rocks[apex];
        let size = rock.sediment * rock.weathered() * (weights[apex] / 40.0).min(1.0).sqrt();
        let apex_m = 0.5 * (before_m[apex] + profile.heights_m[apex])
            + FAN_HEIGHT_M * size * (spacing_m / VALLEY_SPACING_M as f32).sqrt().sqrt();
        let slope = FAN_SLOPE * (VALLEY_SPACING_M as f32 / spacing_m).sqrt();
        let span = |at: usize, count: usize| {
            at.saturating_sub(RADIUS_NODES)..(at + RADIUS_NODES + 1).min(count)
        };
        for row in span(apex / width, height) {
            for node in span(apex % width, width).map(|column| row * width + column) {
                let distance_m = sites.nodes.distance(node, apex);
                let out = distance_m / (RADIUS_NODES as f32 * spacing_m);
                let cone_m = apex_m - slope * distance_m * (1.0 - 0.2 * out);
                let share = smoothstep(1.0, 0.45, out) * smoothstep(0.0, 0.2, size);
                let fan_m = lerp(before_m[node], cone_m, share);
                if fan_m > sites.ground_m[node] && !sites.outlets[node] && before_m[node] > 0.0 {
                    sites.ground_m[node] = fan_m;
                    // Its channels are shallow.
                    sites.held_m[node] = sites.held_m[node].max(
                        fan_m - 1.0 - depths_m[node] * smoothstep(3.0, 0.0, fan_m - before_m[node]),
                    );
                }
            }
        }
    }
    !apexes.is_empty()
}

/// Half the width of the floor at each node: wide where a large stream falls slowly.
fn floors(sites: &Sites, profile: &Profile, key: Key) -> Vec<f32> {
    let swelling =
        Grain::new(key.named("floors"), 1.3 * sites.lattice.spacing(), 2, 0.7).over(&sites.lattice);
    let scale = (sites.spacing_m() / VALLEY_SPACING_M as f32).sqrt();
    let mut half_widths_m = vec![0.0; sites.count()];
    for (node, receiver) in profile.flow.upstream() {
        let (rock, area) = (sites.rocks[node], profile.areas[node]);
        let fall = (profile.heights_m[node] - profile.heights_m[receiver])
            / (sites.nodes.distance(node, receiver) + 0.1);
        let own_m = FLOOR_M
            * scale
            * rock.sediment
            * (area.min(WIDEST_AREA).sqrt().sqrt() - 1.15).max(0.0)
            * smoothstep(0.35, 0.0, fall)
            * (1.0 + 0.35 * swelling.cells()[node]).max(0.3);
        // The main floor reaches up into each side valley.
        let backed_m = 0.5
            * half_widths_m[receiver]
            * smoothstep(2.0, 6.0, area)
            * smoothstep(0.4, 0.15, fall);
        half_widths_m[node] = own_m.max(backed_m) * rock.weathered();
    }
    half_widths_m
}
