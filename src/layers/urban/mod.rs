//! The urban layer: districts, streets, blocks, lots, buildings and fields.

mod blocks;
pub(super) mod country;
mod facilities;
pub(super) mod growth;
mod houses;
pub(super) mod lots;
mod parts;
mod placed;
mod scattered;
pub(super) mod secondary;
mod shape;
mod site;
mod square;
pub(super) mod streets;
mod taken;
mod walls;

pub(super) use facilities::Facilities;
pub use parts::{Building, BuildingKind, District, FarmField, Lot, Paving, PavingKind, Wall};
pub(crate) use parts::{PARAPET_M, SHED_M, STAIRS_WIDTH_M, STOREY_M, roof_rise_m};
pub(super) use placed::Placements;
pub(super) use scattered::scattered_buildings;
pub(super) use site::{TownInputs, TownSite, Towns, Ward};
pub(super) use taken::is_sound;
pub(super) use walls::WallType;

use super::finding::Finding;
use super::roads::{LandSampler, Network, Reach};
use crate::grid::Key;
use crate::grid::plane::Xy;
use crate::{Progress, Result};
use country::Country;
use taken::Taken;

/// How an edition builds towns and the country between them, in the order that these run.
pub(super) struct TownMethods {
    /// How far a town may stretch from its centre.
    pub reach_radii: f64,
    /// Divides the town with an index into districts, and adds its streets to the network.
    pub layout: fn(&mut Towns, usize, &LandSampler, &mut Network, &Progress) -> Result<()>,
    /// Adds the farms, and their tracks.
    pub farms: fn(&Country, &mut Towns, &LandSampler, &mut Network, &Progress) -> Result<()>,
    /// The pieces of river that lots and fields keep back from.
    pub riverbanks: fn(&Context) -> Vec<Reach>,
    pub lots: fn(&Context, &mut Settlement, &Progress) -> Result<()>,
    pub has_barns: bool,
    pub fields: fn(&Context, &mut Settlement, &Progress) -> Result<()>,
    /// How many samples of their ground fields keep back from the sea and lakes, which finer octaves cut cliffs into.
    pub field_setback_cells: usize,
    /// Whether a drawn forest takes the place of the fields under it.
    pub forests_clear_fields: bool,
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
    pub taken: Taken,
}

/// The land as builders find it once the roads are in.
pub(super) struct Context<'a> {
    pub towns: &'a Towns<'a>,
    pub methods: &'a TownMethods,
    pub country: &'a Country<'a>,
    pub ground: &'a LandSampler<'a>,
    pub network: &'a Network,
    /// For each link of the network, whether it is part of a bridge.
    pub bridged: &'a [bool],
    /// The height of the ground, road works included.
    pub height: &'a dyn Fn(Xy) -> f64,
}

/// Fills every town's blocks with lots and buildings, and its outskirts with fields.
pub(super) fn settle(
    context: &Context,
    facilities: &Facilities,
    seed: u64,
    progress: &Progress,
) -> Result<Settlement> {
    let mut settlement =
        Settlement { taken: Taken::by_roads_and_rivers(context), ..Settlement::default() };
    settlement.findings = facilities.build(seed, context, &mut settlement);
    (context.methods.lots)(context, &mut settlement, &progress.part(0.0, 0.8))?;
    (context.methods.fields)(context, &mut settlement, progress)?;
    Ok(settlement)
}

/// Reports the towns that water, steep ground or a neighbour left with few houses or none.
pub(super) fn shortfalls(towns: &Towns, settlement: &Settlement) -> Vec<Finding> {
    /// A town with less than this share of its usual houses is reported.
    const NOTABLE_SHARE: f64 = 0.3;
    let mut counts = std::collections::BTreeMap::new();
    settlement.lots.iter().for_each(|lot| *counts.entry(lot.town).or_insert(0) += 1);
    let shortfall = |site: &TownSite| {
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
pub(super) struct Draws(pub Key);

impl Draws {
    /// The draws of one place, to the nearest metre.
    pub fn at(key: Key, place: Xy) -> Draws {
        Draws(key.at(place.x.round() as i64, place.y.round() as i64))
    }

    pub fn unit(self, name: &str) -> f64 {
        self.0.named(name).unit()
    }

    pub fn chance(self, name: &str, share: f32) -> bool {
        self.unit(name) < f64::from(share)
    }

    pub fn between(self, name: &str, [min, max]: [f64; 2]) -> f64 {
        min + (max - min) * self.unit(name)
    }

    pub fn count(self, name: &str, [min, max]: [u8; 2]) -> u8 {
        self.between(name, [min.into(), f64::from(max) + 1.0]) as u8
    }

    /// -1 or 1.
    pub fn side(self, name: &str) -> f64 {
        if self.chance(name, 0.5) { -1.0 } else { 1.0 }
    }

    /// One of some colours, a little lighter or darker.
    pub fn colour(self, name: &str, colours: &[[u8; 3]]) -> [u8; 3] {
        let light = 0.95 + 0.1 * self.0.named(name).with(1).unit();
        colours[(self.unit(name) * colours.len() as f64) as usize]
            .map(|channel| (f64::from(channel) * light) as u8)
    }
}
