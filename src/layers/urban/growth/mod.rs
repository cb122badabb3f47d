//! Towns that grow from the land: their form, their districts and their main streets.

mod form;
mod main_streets;
mod zones;

use super::shape::TownShape;
use super::site::{Towns, Ward};
use super::{secondary, streets};
use crate::grid::plane::{Segment, Xy};
use crate::layers::roads::{LandSampler, Network};
use crate::world::Zone;
use crate::{Progress, Result};
use form::Form;

/// Grows the town with this index.
pub(in crate::layers) fn grow(
    towns: &mut Towns,
    town: usize,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let first_link = network.links.len();
    let (site, mut form) = (&towns.sites[town], Form::new(&towns.sites, town, ground, network));
    let quays = main_streets::lay(site, &form, ground, network, progress)?;
    secondary::keep_connected(site, &form, first_link, network);
    form.follow(network, site.zone_ends_m()[2]);
    let (wards, districts) = zones::divide(site, &form, town, network);
    towns.sites[town].shape = Box::new(form);
    towns.districts.extend(districts);
    // Further out, houses only line the lanes.
    for ward in towns.add_wards(wards).rev() {
        progress.check()?;
        if !matches!(towns.wards[ward].zone, Zone::FarmHousing | Zone::Farmland) {
            streets::grow(towns, ward, ground, network);
        }
    }
    let site = &towns.sites[town];
    secondary::keep_connected(site, &*site.shape, first_link, network);
    secondary::prune_stubs(site, network);
    main_streets::add_piers(site, &quays, ground, network);
    Ok(())
}

impl TownShape for Form {
    fn radius_m(&self, place: Xy) -> f64 {
        self.radius_m(place)
    }

    fn holds_road(&self, piece: Segment, radius_m: f64) -> bool {
        self.radius_m(piece.0) < 1.03 * radius_m
    }

    /// Later wards lie over earlier ones, and take their land from them.
    fn is_in_ward(&self, place: Xy, ward: &Ward, towns: &Towns) -> bool {
        towns.ward_at(place).is_some_and(|found| std::ptr::eq(found, ward))
    }

    fn street_grain(&self, place: Xy, _: &Ward) -> (Xy, f64) {
        (self.grain(place), 0.09)
    }

    fn street_rise(&self, place: Xy, _: &LandSampler) -> Xy {
        self.rise(place)
    }
}
