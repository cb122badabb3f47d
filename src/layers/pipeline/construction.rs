//! The construction stage: roads, then towns, then the merge that fits the land to both.
//!
//! They are planned together because streets join the roads' network, and all ask about the same ground.

use crate::grid::plane::Xy;
use crate::layers::habitat::Habitat;
use crate::layers::merge::{Built, Earthworks};
use crate::layers::nature::Nature;
use crate::layers::roads::{self, LandSampler, RoadInputs, RoadSettings};
use crate::layers::stage::Product;
use crate::layers::urban::{self, Country, Facilities, Placements, Setting, Site, TownInputs};
use crate::{Progress, Result};

#[derive(PartialEq)]
pub(super) struct ConstructionInputs {
    pub nature: Nature,
    pub habitat: Product<Habitat>,
    pub settings: RoadSettings,
    pub roads: RoadInputs,
    pub towns: TownInputs,
    pub facilities: Facilities,
    pub placements: Placements,
}

/// Plans every road, town and building. Fields have their spring colours.
pub(super) fn plan(inputs: &ConstructionInputs, progress: &Progress) -> Result<Built> {
    let ConstructionInputs { nature, habitat, settings, roads, towns, facilities, placements } =
        inputs;
    let mut findings = Vec::new();
    let scattered = urban::scattered_buildings(placements, &mut findings);
    if roads.roads.is_empty()
        && towns.towns.is_empty()
        && facilities.is_empty()
        && placements.is_empty()
        && scattered.is_empty()
    {
        return Ok(Built::default());
    }
    let mut ground = LandSampler::new(nature, *settings);
    ground.closed = facilities.grounds();
    let (seed, country) =
        (towns.seed, towns.follow_land.then(|| Country::new(towns.seed, habitat)));

    progress.begin("Finding roads")?;
    let sites = Site::choose(towns, &ground, &mut findings)?;
    let centre = |id: u32| sites.iter().find(|site| site.town.id == id).map(|site| site.centre);
    let mut network =
        roads::lay_primary_roads(roads, &ground, centre, &mut findings, &progress.part(0.0, 0.3))?;

    progress.begin("Laying streets")?;
    let towns = urban::lay_streets(
        sites,
        country.as_ref(),
        facilities,
        &ground,
        &mut network,
        &progress.part(0.3, 0.6),
    )?;
    network.untangle();
    let (lines, bridged) = roads::finish(&network, &ground, &mut findings);
    let earthworks = Earthworks::of_roads(&lines, |place| ground.height(place));

    progress.begin("Building houses")?;
    let height = |place: Xy| earthworks.height_at(place, ground.height(place));
    let setting = Setting {
        towns: &towns,
        country: country.as_ref(),
        ground: &ground,
        network: &network,
        bridged: &bridged,
        height: &height,
    };
    let mut settlement = urban::settle(&setting, facilities, seed, &progress.part(0.6, 0.85))?;
    let edits =
        placements.apply(&scattered, &setting, &mut settlement, &progress.part(0.85, 0.95))?;
    findings.extend(urban::shortfalls(&towns, &settlement).into_iter().chain(edits));

    let built = Built::merge(lines, towns.districts, settlement, earthworks, &ground, findings);
    progress.report(1.0)?;
    Ok(built)
}
