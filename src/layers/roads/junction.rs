//! Junctions: each road stops short of where it meets others, and one surface with rounded corners joins them.

use std::collections::BTreeMap;

use super::RoadLine;
use crate::grid::plane::{Segment, Xy, bearing, flat};

/// How far a corner's curve runs back along each road.
const KERB_CURVE_M: f64 = 2.6;
/// However sharp a fork is, its junction reaches no further.
const LONGEST_ARM_M: f64 = 18.0;

/// The surface on which roads meet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Junction {
    /// The end point that its roads share: metres east, metres south, and the height of the deck.
    pub at: [f64; 3],
    /// Across the mouth of each road, and round the corners between them.
    pub outline: Vec<[f64; 3]>,
    /// How many roads leave it.
    pub arms: usize,
    /// That of its greatest road, in sRGB.
    pub colour: [u8; 3],
}

/// One end of one road.
#[derive(Clone, Copy)]
struct Arm {
    road: usize,
    end: usize,
    outward: Xy,
    half_width_m: f64,
}

impl Arm {
    /// How far out its edge meets the nearer edge of another arm; none if the two run straight on.
    fn corner_m(self, other: Self, side: f64) -> Option<f64> {
        let (cosine, sine) =
            (self.outward.dot(other.outward), side * self.outward.perp_dot(other.outward));
        (sine.abs() > 0.2 || cosine > 0.0).then(|| {
            ((other.half_width_m + self.half_width_m * cosine) / sine)
                .clamp(-self.half_width_m, LONGEST_ARM_M)
        })
    }
}

/// Finds every place where two or more roads end, and sets how far short of it each of them stops.
pub(crate) fn junctions(roads: &mut [RoadLine]) -> Vec<Junction> {
    let mut meetings: BTreeMap<[u64; 3], Vec<Arm>> = BTreeMap::new();
    for (index, road) in roads.iter_mut().enumerate() {
        road.trims_m = [0.0; 2];
        for end in 0..2 {
            let [at, near] = [0.0, 7.0].map(|in_m| road.point_from(end, in_m));
            let arm = Arm {
                road: index,
                end,
                outward: Segment(flat(at), flat(near)).direction(),
                half_width_m: road.half_width_m(),
            };
            meetings.entry(at.map(f64::to_bits)).or_default().push(arm);
        }
    }
    meetings.retain(|_, arms| {
        arms.len() > 2 || (arms.len() == 2 && arms.iter().all(|arm| !roads[arm.road].bridge))
    });
    meetings.into_iter().map(|(at, arms)| join(at.map(f64::from_bits), arms, roads)).collect()
}

fn join(at: [f64; 3], mut arms: Vec<Arm>, roads: &mut [RoadLine]) -> Junction {
    arms.sort_by(|a, b| bearing(a.outward).total_cmp(&bearing(b.outward)));
    let count = arms.len();
    // The two corners of each mouth, in the order that the outline passes them.
    let mut mouths = Vec::new();
    for (index, arm) in arms.iter().enumerate() {
        let corners_m = [
            arm.corner_m(arms[(index + 1) % count], 1.0),
            arm.corner_m(arms[(index + count - 1) % count], -1.0),
        ];
        let road = &mut roads[arm.road];
        let trim_m = (corners_m.into_iter().flatten().fold(0.0, f64::max) + KERB_CURVE_M)
            .min(0.45 * road.length_m());
        road.trims_m[arm.end] = trim_m;
        let [middle, further] = [trim_m, trim_m + 0.3].map(|in_m| road.point_from(arm.end, in_m));
        let aside = (Segment(flat(middle), flat(further)).direction().perp() * arm.half_width_m)
            .extend(0.0);
        mouths.push([glam::DVec3::from(middle) - aside, glam::DVec3::from(middle) + aside]);
    }
    let mut outline: Vec<[f64; 3]> = Vec::new();
    for (index, arm) in arms.iter().enumerate() {
        let (from, to) = (mouths[index][1], mouths[(index + 1) % count][0]);
        let corner_m = arm
            .corner_m(arms[(index + 1) % count], 1.0)
            .filter(|&out_m| out_m < roads[arm.road].trims_m[arm.end]);
        let control = corner_m.map_or(from.midpoint(to), |out_m| {
            (flat(at) + arm.outward.rotate(Xy::new(out_m, arm.half_width_m)))
                .extend(from.midpoint(to).z)
        });
        outline.push(mouths[index][0].into());
        outline.extend([0.0, 0.25, 0.5, 0.75].map(|share| {
            from.lerp(control, share).lerp(control.lerp(to, share), share).to_array()
        }));
    }
    let greatest =
        arms.iter().map(|arm| &roads[arm.road]).min_by_key(|road| (!road.paved, road.class));
    Junction { at, outline, arms: count, colour: greatest.map_or([0; 3], |road| road.colour) }
}
