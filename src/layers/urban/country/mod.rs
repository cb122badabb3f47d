//! The countryside between towns: farms, hamlets, tracks, fields and hedges.
//!
//! It is laid out on one warped lattice that covers the whole world. The cells are furlongs, which are cut into
//! fields; farms stand at the corners, and tracks follow the edges. So an edit changes only the furlongs near it.

mod farms;
mod fields;

pub(in crate::layers) use farms::settle_farms;
pub(in crate::layers) use fields::till;

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::site::TownSite;
use super::{Context, Draws};
use crate::grid::Key;
use crate::grid::noise::Wobble;
use crate::grid::plane::{Xy, heading};
use crate::layers::habitat::Habitat;
use crate::layers::roads::Reach;

/// The usual side of a furlong.
const FURLONG_M: f64 = 240.0;
/// The lattice is pushed about by up to this much, in waves of this length.
const WARP_M: [f64; 2] = [300.0, 1700.0];

/// A corner of the lattice, and the furlong that follows it along both axes.
type Corner = [i32; 2];

/// Where the furlongs lie, and which are worth farming.
pub(crate) struct Country<'a> {
    key: Key,
    axis: Xy,
    wobble: Wobble,
    habitat: &'a Habitat,
}

impl<'a> Country<'a> {
    pub(in crate::layers) fn new(seed: u64, habitat: &'a Habitat) -> Self {
        let key = Key::new(seed).named("country");
        Self { key, axis: heading(TAU * key.unit()), wobble: Wobble::new(key), habitat }
    }

    fn draws(&self, [column, row]: Corner) -> Draws {
        Draws(self.key.at(column.into(), row.into()))
    }

    fn place(&self, corner: Corner) -> Xy {
        let jitter = ["x", "y"].map(|axis| self.draws(corner).between(axis, [-0.17, 0.17]));
        let even = self.axis.rotate(Xy::from(corner.map(f64::from)) + Xy::from(jitter)) * FURLONG_M;
        even + WARP_M[0]
            * Xy::from(
                [0.0, 41.3].map(|shift| self.wobble.smoothly_at((even / WARP_M[1] + shift).into())),
            )
    }

    /// Those that some town's farmers might reach.
    fn corners(&self, sites: &[TownSite]) -> BTreeSet<Corner> {
        let around = |site: &TownSite| {
            let (centre, reach_m) = (site.centre, site.country_m() + 1.5 * FURLONG_M);
            let middle = (Xy::new(centre.dot(self.axis), centre.dot(self.axis.perp())) / FURLONG_M)
                .as_ivec2();
            let count = ((reach_m + WARP_M[0]) / FURLONG_M) as i32 + 1;
            let all = (-count..=count).flat_map(move |column| {
                (-count..=count).map(move |row| [middle.x + column, middle.y + row])
            });
            all.filter(move |&corner| self.place(corner).distance(centre) < reach_m)
        };
        sites.iter().flat_map(around).collect()
    }

    /// The index of the town that would farm a place, if its climate, soil and distance make it worth while.
    fn farmer(&self, place: Xy, sites: &[TownSite]) -> Option<usize> {
        let remoteness = |site: &TownSite| place.distance(site.centre) / site.country_m();
        let (town, site) =
            sites.iter().enumerate().min_by_key(|(_, site)| remoteness(site).to_bits())?;
        let (habitat, at) = (self.habitat, place.into());
        let moisture =
            habitat.climate.at(at) + habitat.dampness.at(at) + 0.3 * habitat.green.at(at);
        let is_fertile = moisture > 0.3
            && habitat.climate.at(at) < 0.85
            && habitat.heights_m.at(at) < habitat.tree_line_m;
        let noise = |size_m: f64| self.wobble.smoothly_at((place / size_m).into());
        // A town waters the land at its door, however dry. Further out, some good land is left as woods.
        let is_home = site.shape.radius_m(place) < site.radius_m * (0.88 + 0.3 * noise(330.0))
            || (!site.town.outline.is_empty() && place.distance(site.centre) < site.radius_m);
        let is_worked =
            remoteness(site) < 0.8 + 0.3 * noise(900.0).min(0.66) && noise(520.0) > -0.42;
        let has_soil = habitat.soil.at(at) > 0.35;
        (has_soil && (is_home || (is_fertile && is_worked))).then_some(town)
    }
}

/// The rivers wherever a farm or a field may lie.
pub(in crate::layers) fn riverbanks(context: &Context) -> Vec<Reach> {
    let is_farmed = |reach: &&Reach| {
        let mut sites = context.towns.sites.iter();
        sites.any(|site| reach.line.0.distance(site.centre) < site.country_m() + 600.0)
    };
    context.ground.all_reaches().iter().filter(is_farmed).copied().collect()
}
