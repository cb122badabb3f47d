//! The urban layer: districts, streets, blocks, lots, buildings and fields.

mod blocks;
mod country;
mod districts;
mod facilities;
mod fields;
mod growth;
mod houses;
mod lots;
mod parts;
mod placed;
mod scattered;
mod secondary;
mod site;
mod square;
mod streets;
mod taken;
mod walls;

pub(super) use country::Country;
pub(super) use facilities::Facilities;
pub(super) use fields::crop_colour;
pub use parts::{Building, BuildingKind, District, FarmField, Lot, Paving, PavingKind, Wall};
pub(crate) use parts::{PARAPET_M, SHED_M, STAIRS_WIDTH_M, STOREY_M, roof_rise_m};
pub(super) use placed::Placements;
pub(super) use scattered::scattered_buildings;
pub(super) use site::{Site, TownInputs, Towns};

use super::finding::Finding;
use super::roads::{LandSampler, Network};
use crate::grid::Key;
use crate::grid::plane::{Bounds, Xy, points};
use crate::{Progress, Result};
use taken::Taken;

/// Divides each town into districts, and adds its streets to the network; then the facilities' roads, and the farms' tracks.
///
/// Only where there is `country` do the towns follow the land.
pub(super) fn lay_streets<'a>(
    sites: Vec<Site<'a>>,
    country: Option<&Country>,
    facilities: &Facilities,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<Towns<'a>> {
    let mut towns = Towns::new(sites);
    let lay_out = if country.is_some() { growth::grow } else { lay_rings };
    for town in 0..towns.sites.len() {
        progress.report(town as f32 / towns.sites.len() as f32)?;
        lay_out(&mut towns, town, ground, network, progress)?;
    }
    facilities.lay_roads(ground, network, progress)?;
    if let Some(country) = country {
        country::settle_farms(country, &mut towns, ground, network, progress)?;
    }
    Ok(towns)
}

/// The first edition's town: rings and spokes.
fn lay_rings(
    towns: &mut Towns,
    town: usize,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let Site { centre, radius_m, .. } = towns.sites[town];
    ground.prepare_where(Bounds::around(centre, radius_m), |at| at.distance(centre) < radius_m);
    let layout = districts::divide(&towns.sites, town, ground, network);
    let id = towns.sites[town].town.id;
    towns.districts.extend(layout.wards.iter().map(|ward| District {
        town: id,
        zone: ward.zone,
        outline: points(&ward.outline),
    }));
    let wards = towns.add_wards(layout.wards);
    let (site, first_link) = (&towns.sites[town], network.links.len());
    secondary::lay(site, &layout.borders, ground, network, progress)?;
    for ward in wards {
        progress.check()?;
        streets::grow(towns, ward, ground, network);
    }
    secondary::keep_connected(site, first_link, network);
    secondary::prune_stubs(site, network);
    Ok(())
}

/// What stands between the streets.
#[derive(Default)]
pub(super) struct Settlement {
    pub lots: Vec<Lot>,
    pub fields: Vec<FarmField>,
    pub buildings: Vec<Building>,
    /// Their heights are not yet set.
    pub walls: Vec<Wall>,
    /// Those of the countryside, at the height of the untouched land.
    pub hedges: Vec<Wall>,
    pub pavings: Vec<Paving>,
    pub findings: Vec<Finding>,
    taken: Taken,
}

/// The land as builders find it once the roads are in.
pub(super) struct Setting<'a> {
    pub towns: &'a Towns<'a>,
    pub country: Option<&'a Country<'a>>,
    pub ground: &'a LandSampler<'a>,
    pub network: &'a Network,
    /// For each link of the network, whether it is part of a bridge.
    pub bridged: &'a [bool],
    /// The height of the ground, road works included.
    pub height: &'a dyn Fn(Xy) -> f64,
}

/// Fills every town's blocks with lots and buildings, and its outskirts with fields.
pub(super) fn settle(
    setting: &Setting,
    facilities: &Facilities,
    seed: u64,
    progress: &Progress,
) -> Result<Settlement> {
    let mut settlement =
        Settlement { taken: Taken::by_roads_and_rivers(setting), ..Settlement::default() };
    settlement.findings = facilities.build(seed, setting, &mut settlement);
    let blocks = blocks::of(setting);
    for site in &setting.towns.sites {
        square::build(site, &blocks, setting, &mut settlement);
    }
    for (i, block) in blocks.iter().enumerate() {
        progress.report(0.8 * i as f32 / blocks.len() as f32)?;
        for frontage in &block.frontages {
            lots::line(frontage, setting, &mut settlement);
        }
    }
    if let Some(country) = setting.country {
        country::till(country, setting, &mut settlement, progress)?;
        return Ok(settlement);
    }
    for ward in &setting.towns.wards {
        progress.check()?;
        fields::till(ward, setting, &mut settlement);
    }
    Ok(settlement)
}

/// Reports the towns that water, steep ground or a neighbour left with few houses or none.
pub(super) fn shortfalls(towns: &Towns, settlement: &Settlement) -> Vec<Finding> {
    /// A town with less than this share of its usual houses is reported.
    const NOTABLE_SHARE: f64 = 0.3;
    let mut counts = std::collections::BTreeMap::new();
    settlement.lots.iter().for_each(|lot| *counts.entry(lot.town).or_insert(0) += 1);
    let shortfall = |site: &Site| {
        let (count, usual) = (counts.get(&site.town.id).copied().unwrap_or(0), site.usual_lots());
        (f64::from(count) < NOTABLE_SHARE * usual || count == 0).then(|| {
            let message = format!(
                "{} has room for only {count} of about {usual:.0} lots: water, steep ground, the map's edge or another town takes the rest",
                site.name()
            );
            Finding::not_honoured(site.centre.into(), message)
        })
    };
    towns.sites.iter().filter_map(shortfall).collect()
}

/// Choices that depend only on a key.
#[derive(Clone, Copy)]
struct Dice(Key);

impl Dice {
    /// The dice of one place, to the nearest metre.
    fn at(key: Key, place: Xy) -> Dice {
        Dice(key.at(place.x.round() as i64, place.y.round() as i64))
    }

    fn unit(self, name: &str) -> f64 {
        self.0.named(name).unit()
    }

    fn chance(self, name: &str, share: f32) -> bool {
        self.unit(name) < f64::from(share)
    }

    fn between(self, name: &str, [least, most]: [f64; 2]) -> f64 {
        least + (most - least) * self.unit(name)
    }

    fn count(self, name: &str, [least, most]: [u8; 2]) -> u8 {
        self.between(name, [least.into(), f64::from(most) + 1.0]) as u8
    }

    /// -1 or 1.
    fn side(self, name: &str) -> f64 {
        if self.chance(name, 0.5) { -1.0 } else { 1.0 }
    }

    /// One of some colours, a little lighter or darker.
    fn colour(self, name: &str, colours: &[[u8; 3]]) -> [u8; 3] {
        let light = 0.95 + 0.1 * self.0.named(name).with(1).unit();
        colours[(self.unit(name) * colours.len() as f64) as usize]
            .map(|channel| (f64::from(channel) * light) as u8)
    }
}
