//! Where each town stands, and which district any place belongs to.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::District;
use super::shape::{Disc, TownShape};
use crate::Result;
use crate::grid::Key;
use crate::grid::plane::{Bounds, Buckets, Xy, heading, polygon, vectors};
use crate::layers::finding::Finding;
use crate::layers::roads::{Carriageway, LandSampler, RoadClass};
use crate::world::{Town, TownStyle, Zone, ZoneStyle};

/// The steepest that a street's deck may be.
const STREET_GRADE: f32 = 0.22;

/// The declarations that towns are made from.
#[derive(Clone, PartialEq)]
pub(crate) struct TownInputs {
    pub seed: u64,
    pub towns: Vec<Town>,
    /// The world's own, and then its edition's.
    pub styles: Vec<TownStyle>,
}

/// A town on its ground.
pub(crate) struct TownSite<'a> {
    pub town: &'a Town,
    pub style: &'a TownStyle,
    /// The declared centre, or the nearest place to it that can be built on.
    pub centre: Xy,
    pub radius_m: f64,
    /// No part of it is further from the centre.
    pub reach_m: f64,
    pub key: Key,
    pub shape: Box<dyn TownShape>,
    /// If it has an outline, the radius of a circle of the same area.
    outline_radius_m: Option<f64>,
}

impl<'a> TownSite<'a> {
    /// A site for every town that has any ground to stand on.
    pub fn choose(
        inputs: &'a TownInputs,
        reach_radii: f64,
        ground: &LandSampler,
        findings: &mut Vec<Finding>,
    ) -> Result<Vec<TownSite<'a>>> {
        const NOTABLE_MOVE_M: f64 = 60.0;
        let mut sites = Vec::new();
        for town in &inputs.towns {
            let mut site = TownSite {
                town,
                style: TownStyle::find(&town.style, &inputs.styles)?,
                centre: town.centre.into(),
                radius_m: town.diameter_m / 2.0,
                reach_m: town.diameter_m / 2.0 * reach_radii,
                shape: Box::new(Disc(town.centre.into())),
                outline_radius_m: (!town.outline.is_empty())
                    .then(|| (polygon::area(&vectors(&town.outline)).abs() / PI).sqrt()),
                key: Key::new(inputs.seed).named("urban").with(town.id.into()),
            };
            let name = site.name();
            let mut report =
                |message: String| findings.push(Finding::not_honoured(town.centre, message));
            let Some(centre) = site.nearest_good_ground(ground) else {
                report(format!("{name} has no dry, gentle ground to stand on. Move it"));
                continue;
            };
            let moved_m = centre.distance(site.centre);
            if moved_m > NOTABLE_MOVE_M {
                report(format!(
                    "the centre of {name} is wet, steep or off the map, so it stands {moved_m:.0} m away"
                ));
            }
            (site.centre, site.shape) = (centre, Box::new(Disc(centre)));
            sites.push(site);
        }
        Ok(sites)
    }

    fn nearest_good_ground(&self, ground: &LandSampler) -> Option<Xy> {
        const ROOM_M: f64 = 22.0;
        let good = |place: &Xy| {
            let around = [Xy::ZERO, Xy::X, Xy::Y, Xy::NEG_X, Xy::NEG_Y]
                .map(|offset| *place + offset * ROOM_M);
            ground.dry(*place, 0.6 * ROOM_M)
                && !ground.is_closed(*place)
                && around.iter().all(|&near| ground.rise(near).length() < self.style.max_slope)
        };
        let step_m = (self.radius_m / 30.0).max(12.0);
        let ring = |ring: u32| {
            let count = (6 * ring).max(1);
            (0..count).map(move |i| {
                self.centre
                    + heading(TAU * f64::from(i) / f64::from(count)) * f64::from(ring) * step_m
            })
        };
        (0..=(self.radius_m / step_m) as u32).flat_map(ring).find(good)
    }

    /// What messages call the town.
    pub fn name(&self) -> String {
        if self.town.name.trim().is_empty() {
            format!("town {}", self.town.id)
        } else {
            self.town.name.clone()
        }
    }

    /// The square round the whole town.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.centre, self.reach_m)
    }

    /// How far from the centre its farms may lie.
    pub fn country_m(&self) -> f64 {
        self.reach_m + f64::from(self.town.countryside) * (0.9 * self.radius_m + 550.0).min(3000.0)
    }

    /// Where each zone ends, in metres from the centre. A hamlet gives more of its room to houses.
    pub fn zone_ends_m(&self) -> [f64; 4] {
        if let Some(edge_m) = self.outline_radius_m {
            // An outline is all centre and periphery.
            let [centre, periphery, _] = self.style.zone_reach;
            let centre_m = edge_m * centre / periphery.max(1e-3);
            return [centre_m, self.radius_m, self.radius_m, self.radius_m];
        }
        let spread = (self.radius_m / 320.0).clamp(0.4, 1.0);
        let [a, b, c] = self.style.zone_reach.map(|share| self.radius_m * libm::pow(share, spread));
        [a, b, c, self.radius_m]
    }

    /// About how many lots the town would have on an open plain.
    pub fn usual_lots(&self) -> f64 {
        /// The share of a zone that ends up in lots, before any are left empty.
        const PACKING: f64 = 0.6;
        let (ends_m, mut inner_m, mut lots) = (self.zone_ends_m(), 0.0, 0.0);
        for (zone, end_m) in Zone::ALL.into_iter().zip(ends_m).take(3) {
            let style = self.style.zone(zone);
            let end_m = end_m.min(self.outline_radius_m.unwrap_or(end_m));
            let lot_m2 = (style.lot_width_m[0] + style.lot_width_m[1]) / 2.0 * style.lot_depth_m;
            lots += PACKING * PI * (end_m * end_m - inner_m * inner_m) / lot_m2
                * f64::from(style.occupied);
            inner_m = end_m;
        }
        lots
    }

    /// What the town's roads of one class are like in one zone.
    pub fn carriageway(&self, class: RoadClass, zone: Zone) -> Carriageway {
        const SECONDARY_EXTRA_M: f64 = 1.5;
        let style = self.style.zone(zone);
        let width_m = style.street_width_m
            + if class == RoadClass::Secondary { SECONDARY_EXTRA_M } else { 0.0 };
        Carriageway {
            class,
            half_width_m: width_m / 2.0,
            max_grade: STREET_GRADE,
            paved: style.paved,
            colour: if style.paved { self.style.paving_colour } else { self.style.track_colour },
            town: Some(self.town.id),
        }
    }

    /// Whether a street may run through a place in a direction.
    pub fn takes_street(&self, place: Xy, direction: Xy, ground: &LandSampler) -> bool {
        let rise = ground.rise(place);
        !ground.is_closed(place)
            && rise.length() < 1.35 * self.style.max_slope
            && rise.dot(direction).abs() < f64::from(STREET_GRADE)
    }
}

/// A district while its town is being planned.
pub(crate) struct Ward {
    /// An index into the sites.
    pub town: usize,
    pub zone: Zone,
    pub outline: Vec<Xy>,
    /// The direction that its streets and fields line up with.
    pub axis: Xy,
    /// The share of its lots that are built on, if not as its zone has it.
    pub occupied: Option<f32>,
}

impl Ward {
    pub fn new(town: usize, zone: Zone, outline: Vec<Xy>, axis: Xy) -> Self {
        Self { town, zone, outline, axis, occupied: None }
    }
}

/// Every town's site and districts.
pub(crate) struct Towns<'a> {
    pub sites: Vec<TownSite<'a>>,
    pub wards: Vec<Ward>,
    /// The wards as others see them.
    pub districts: Vec<District>,
    index: Buckets,
}

impl<'a> Towns<'a> {
    pub fn new(sites: Vec<TownSite<'a>>) -> Self {
        Towns { sites, wards: Vec::new(), districts: Vec::new(), index: Buckets::new(200.0) }
    }

    /// Adds districts, and returns their indices.
    pub fn add_wards(&mut self, wards: Vec<Ward>) -> Range<usize> {
        let first = self.wards.len();
        wards.iter().for_each(|ward| self.index.push(Bounds::of(&ward.outline)));
        self.wards.extend(wards);
        first..self.wards.len()
    }

    /// The district that a place is in.
    pub fn ward_at(&self, place: Xy) -> Option<&Ward> {
        let near = self.index.near(Bounds::around(place, 0.0)).map(|i| &self.wards[i]);
        near.filter(|ward| polygon::contains(&ward.outline, place)).last()
    }

    /// The template of a district's zone.
    pub fn template(&self, ward: &Ward) -> &'a ZoneStyle {
        self.sites[ward.town].style.zone(ward.zone)
    }
}
