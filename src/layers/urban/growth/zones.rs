//! A grown town's zones, as outlines.

use std::f64::consts::PI;

use super::Form;
use crate::grid::plane::{Xy, points, polygon, vectors};
use crate::layers::roads::{Network, RoadClass};
use crate::layers::urban::site::{TownSite, Ward};
use crate::layers::urban::{District, Draws};
use crate::world::Zone;

/// An industrial district is never smaller, or it would hold no works.
const SMALLEST_INDUSTRY_M2: f64 = 24_000.0;

/// The wards, each lying over those before it; and the same land as districts, which do not overlap.
pub(super) fn divide(
    site: &TownSite,
    form: &Form,
    town: usize,
    network: &Network,
) -> (Vec<Ward>, Vec<District>) {
    let (mut wards, mut districts) = (Vec::new(), Vec::new());
    let (ends_m, main) = (site.zone_ends_m().map(|end_m| end_m as f32), form.grain(site.centre));
    let (mut drawn, industry) =
        (vectors(&site.town.outline), Industry::choose(site, form, network));
    if polygon::area(&drawn) < 0.0 {
        drawn.reverse();
    }
    let within_m = |index: usize, cell: [usize; 2]| match index {
        1.. if !drawn.is_empty() => -polygon::signed_distance(&drawn, form.place(cell)) as f32,
        _ => ends_m[index] - form.radii_m[cell],
    };
    let industry_m = |cell: [usize; 2]| {
        industry.map_or(f32::MIN, |it| {
            it.depth_m(form.place(cell)).min(within_m(2, cell)).min(-within_m(0, cell))
        })
    };
    let mut add_districts = |zone: Zone, outlines: &[Vec<Xy>]| {
        districts.extend(outlines.iter().map(|outline| District {
            town: site.town.id,
            zone,
            outline: points(outline),
        }));
    };
    for (index, zone) in
        Zone::ALL.into_iter().enumerate().take(if drawn.is_empty() { 4 } else { 2 }).rev()
    {
        let outlines = if index == 1 && !drawn.is_empty() {
            vec![drawn.clone()]
        } else {
            form.outlines(|cell| within_m(index, cell))
        };
        match index.checked_sub(1) {
            None => add_districts(zone, &outlines),
            // An outline has no holes, so a zone that surrounds another is given in two halves.
            Some(inner) => [main.perp(), -main.perp()].into_iter().for_each(|side| {
                let beside_m = |cell: [usize; 2]| (form.place(cell) - site.centre).dot(side) as f32;
                let ring_m = |cell| within_m(index, cell).min(-within_m(inner, cell));
                let half_m = |cell| ring_m(cell).min(beside_m(cell)).min(-industry_m(cell));
                add_districts(zone, &form.outlines(half_m));
            }),
        }
        wards.extend(outlines.into_iter().map(|outline| Ward::new(town, zone, outline, main)));
    }
    if let Some(Industry { axis, .. }) = industry {
        let outlines = form.outlines(industry_m);
        add_districts(Zone::Industry, &outlines);
        wards.extend(outlines.into_iter().map(|outline| Ward {
            occupied: Some(0.95),
            ..Ward::new(town, Zone::Industry, outline, axis)
        }));
    }
    (wards, districts)
}

/// An oblong along a road, on level ground at the edge of town.
#[derive(Clone, Copy)]
struct Industry {
    middle: Xy,
    axis: Xy,
    half_width_m: f64,
}

impl Industry {
    fn choose(site: &TownSite, form: &Form, network: &Network) -> Option<Self> {
        let [centre_m, edge_m, last_m, _] = site.zone_ends_m();
        let area_m2 =
            (f64::from(site.town.industry) * PI * edge_m * edge_m).max(SMALLEST_INDUSTRY_M2);
        let drawback = |link: &usize| {
            let (at, is_primary) =
                (network.line(*link).0, network.links[*link].way.class == RoadClass::Primary);
            let around = [Xy::X, Xy::Y, Xy::NEG_X, Xy::NEG_Y]
                .map(|offset| at + offset * 0.4 * area_m2.sqrt());
            let roughness: f64 = around
                .iter()
                .map(|&near| {
                    form.rise(near).length() + 0.1 * f64::from(form.radius_m(near) > site.radius_m)
                })
                .sum();
            let from_edge =
                (form.radius_m(at) / (0.5 * (edge_m + last_m)).min(0.9 * last_m) - 1.0).abs();
            (3.0 * from_edge
                + 3.0 * roughness
                + 0.3 * f64::from(!is_primary)
                + 0.05 * Draws::at(site.key, at).unit("industry"))
            .to_bits()
        };
        let link = network
            .links_in(site.bounds())
            .into_iter()
            .filter(|_| site.town.industry > 0.0)
            .min_by_key(drawback)?;
        let middle = network.line(link).0;
        let point = Self { middle, axis: form.grain(middle), half_width_m: 0.0 };
        let free =
            form.cells_within(last_m).filter(|&cell| f64::from(form.radii_m[cell]) > centre_m);
        let mut away_m: Vec<f32> = free.map(|cell| -point.depth_m(form.place(cell))).collect();
        away_m.sort_by(f32::total_cmp);
        let half_width_m =
            away_m.get((area_m2 / form.window.spacing().powi(2)) as usize).or(away_m.last())?;
        Some(Self { half_width_m: (*half_width_m).into(), ..point })
    }

    fn depth_m(self, place: Xy) -> f32 {
        let offset = place - self.middle;
        (self.half_width_m
            - (0.7 * offset.dot(self.axis).abs()).max(offset.perp_dot(self.axis).abs()))
            as f32
    }
}
