//! Valleys as curves, which stay sharp at any level of detail.

use super::incision::Profile;
use super::sites::Sites;
use crate::grid::Key;
use crate::grid::plane::{Bounds, Point, Segment, Xy, distance};
use crate::grid::sample::{lerp, smoothstep};

/// A stretch of valley. Its line, its floor and its width are quadratic Bézier curves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Valley {
    pub points: [Point; 3],
    pub floor_m: [f32; 3],
    /// Of the level floor; 0 for a V.
    pub half_width_m: [f32; 3],
    /// How deep the soil that creeps into it may lie, which finer octaves leave there.
    pub infill_m: [f32; 3],
    pub side_slope: f32,
    /// Where its sides have given way to the land around.
    pub radius_m: f32,
    /// The share of its full depth that it is cut to.
    pub strength: f32,
    /// The depth of a groove along its line, for a runnel too slight to have sides of its own.
    pub groove_m: f32,
    /// How much water it carries, from 0 to 1 on a logarithmic scale.
    pub flow: f32,
    /// Whether it is large enough to have sediment in it, and to be sharpened by finer octaves.
    pub is_major: bool,
    /// Whether a river lies in it, so that finer octaves must leave its line where it is.
    pub is_wet: bool,
}

impl Valley {
    /// The measure of [`flow`](Self::flow) for a catchment: 0 at a square metre, and 1 at 100 square kilometres.
    pub fn flow_of(area_m2: f32) -> f32 {
        // The exponent and the mantissa together are a logarithm, to within a tenth of an octave.
        let octaves = area_m2.max(1.0).to_bits() as f32 / (1 << 23) as f32 - 127.0;
        (octaves / 26.6).min(1.0)
    }

    /// A straight stretch with a river or a lake's shore in it.
    pub fn wet(
        ends: [Point; 2],
        floor_m: [f32; 2],
        half_width_m: [f32; 2],
        side_slope: f32,
        radius_m: f32,
    ) -> Self {
        let even = |[from, to]: [f32; 2]| [from, 0.5 * (from + to), to];
        Self {
            points: [ends[0], Xy::from(ends[0]).midpoint(ends[1].into()).into(), ends[1]],
            floor_m: even(floor_m),
            half_width_m: even(half_width_m),
            infill_m: [0.0; 3],
            side_slope,
            radius_m,
            strength: 1.0,
            groove_m: 0.0,
            flow: 0.0,
            is_major: true,
            is_wet: true,
        }
    }

    /// What finer octaves cut again: its bottom, but not the hollow at its head, or that would end in a pit.
    pub(super) fn to_sharpen(self) -> Option<Self> {
        let floor_m = [0, 1, 2].map(|point| self.floor_m[point] + self.infill_m[point]);
        self.is_major.then_some(Self { floor_m, infill_m: [0.0; 3], ..self })
    }

    /// The two halves, by de Casteljau's method.
    pub fn halves(&self) -> [Self; 2] {
        fn split<T: Copy>([a, b, c]: [T; 3], mean: impl Fn(T, T) -> T) -> [[T; 3]; 2] {
            let (before, after) = (mean(a, b), mean(b, c));
            [[a, before, mean(before, after)], [mean(before, after), after, c]]
        }
        let points = split(self.points, |a, b| [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]);
        let [floors_m, half_widths_m, infills_m] = [self.floor_m, self.half_width_m, self.infill_m]
            .map(|values| split(values, |a, b| 0.5 * (a + b)));
        [0, 1].map(|half| Self {
            points: points[half],
            floor_m: floors_m[half],
            half_width_m: half_widths_m[half],
            infill_m: infills_m[half],
            ..*self
        })
    }

    /// Lowers the nodes on the sides of some valleys, so that streams there are cut from the ground that those leave.
    pub fn lower_all(valleys: &[Self], sites: &mut Sites) {
        let uncut_m = sites.ground_m.clone();
        valleys.iter().for_each(|valley| valley.lower(sites, &uncut_m));
    }

    fn lower(&self, sites: &mut Sites, uncut_m: &[f32]) {
        let line = Segment(self.points[0].into(), self.points[2].into());
        for node in sites.nodes_within(self.bounds().grown(self.radius_m.into())) {
            let distance_m = line.distance(sites.place(node).into()) as f32;
            let side_m =
                self.floor_m[1] + self.side_slope * (distance_m - self.half_width_m[1]).max(0.0);
            let held = smoothstep(self.radius_m, 0.55 * self.radius_m, distance_m);
            let ground_m = &mut sites.ground_m[node];
            *ground_m = ground_m.min(lerp(uncut_m[node], side_m, held));
        }
    }

    /// The drop of its floor over its length.
    pub(super) fn fall(&self) -> f32 {
        (self.floor_m[0] - self.floor_m[2])
            / (distance(self.points[0], self.points[2]) as f32 + 0.1)
    }

    /// The box round its line.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(&self.points.map(Xy::from))
    }

    pub(super) fn digest(&self, key: Key) -> Key {
        let key = self.points.as_flattened().iter().fold(key, |key, at| key.with(at.to_bits()));
        let marks = f32::from(self.is_major) + 2.0 * f32::from(self.is_wet);
        let rest = [self.side_slope, self.radius_m, self.strength, self.groove_m, self.flow, marks];
        key.with_values([self.floor_m, self.half_width_m, self.infill_m].as_flattened())
            .with_values(&rest)
    }
}

/// The paths of a [`Profile`] as smooth curves: a quadratic B-spline down each main stem.
pub(crate) struct Courses<'a> {
    sites: &'a Sites,
    profile: &'a Profile,
    /// For each node, the neighbour that brings it the most water; itself if there is none.
    pub donors: Vec<u32>,
}

impl<'a> Courses<'a> {
    /// The area, in nodes, at which a hillside becomes a valley.
    const HEAD_AREA: f32 = 2.0;

    pub fn new(sites: &'a Sites, profile: &'a Profile) -> Self {
        Self { sites, profile, donors: profile.flow.main_donors(&profile.areas) }
    }

    /// Whether there is a valley from a node to its receiver. The head of each runs up to the divide.
    pub(super) fn is_valley(&self, node: usize) -> bool {
        let (receiver, areas) = (self.profile.flow.receivers[node] as usize, &self.profile.areas);
        let is_head = self.donors[receiver] as usize == node && areas[receiver] > Self::HEAD_AREA;
        receiver != node && (areas[node] >= Self::HEAD_AREA || is_head)
    }

    /// The stretch through a node, with no depth of its own yet.
    pub fn valley(
        &self,
        node: usize,
        half_widths_m: Option<&[f32]>,
        infills_m: Option<&[f32]>,
    ) -> Valley {
        let receivers = &self.profile.flow.receivers;
        let (donor, receiver) = (self.donors[node] as usize, receivers[node] as usize);
        let donor = if self.is_valley(donor) { donor } else { node };
        let (main, onward) = (self.donors[receiver] as usize, receivers[receiver] as usize);
        // A tributary ends on the middle of the curve that it joins.
        let curve = |values: &[f32]| {
            let end = match (onward == receiver, main == node) {
                (true, _) => values[receiver],
                (_, true) => 0.5 * (values[node] + values[receiver]),
                _ => 0.75 * values[receiver] + 0.125 * (values[main] + values[onward]),
            };
            [0.5 * (values[donor] + values[node]), values[node], end]
        };
        let [east, south] = [0, 1].map(|axis| curve(&self.sites.nodes.places[axis]));
        let mut floor_m = curve(&self.profile.heights_m);
        floor_m[2] = floor_m[2].min(floor_m[1]);
        let mut half_width_m = half_widths_m.map_or([0.0; 3], curve);
        if main != node || onward == receiver {
            half_width_m[2] = 1.5 * half_width_m[1];
        }
        Valley {
            points: [0, 1, 2].map(|point| self.sites.in_world([east[point], south[point]])),
            floor_m,
            half_width_m,
            infill_m: infills_m.map_or([0.0; 3], curve),
            side_slope: 0.0,
            radius_m: 0.0,
            strength: 0.0,
            groove_m: 0.0,
            flow: Valley::flow_of(self.profile.areas[node] * self.sites.spacing_m().powi(2)),
            is_major: false,
            is_wet: false,
        }
    }
}
