//! Towns that grow from the land: their form, their districts and their main streets.

mod form;
mod main_streets;
mod zones;

pub(super) use form::Form;

use super::site::Towns;
use super::{secondary, streets};
use crate::layers::roads::{LandSampler, Network};
use crate::world::Zone;
use crate::{Progress, Result};

/// Grows the town with this index.
pub(super) fn grow(
    towns: &mut Towns,
    town: usize,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let first_link = network.links.len();
    towns.sites[town].form = Some(Form::new(&towns.sites, town, ground, network));
    let site = &towns.sites[town];
    let quays = main_streets::lay(site, ground, network, progress)?;
    secondary::keep_connected(site, first_link, network);

    let built_m = site.zone_ends_m()[2];
    if let Some(form) = &mut towns.sites[town].form {
        form.follow(network, built_m);
    }
    let (wards, districts) = zones::divide(&towns.sites[town], town, network);
    towns.districts.extend(districts);
    // Further out, houses only line the lanes.
    for ward in towns.add_wards(wards).rev() {
        progress.check()?;
        if !matches!(towns.wards[ward].zone, Zone::FarmHousing | Zone::Farmland) {
            streets::grow(towns, ward, ground, network);
        }
    }
    let site = &towns.sites[town];
    secondary::keep_connected(site, first_link, network);
    secondary::prune_stubs(site, network);
    main_streets::add_piers(site, &quays, ground, network);
    Ok(())
}
