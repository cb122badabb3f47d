//! The construction stage: roads, then towns, then the merge that fits the land to both.
//!
//! They are planned together because streets join the roads' network, and all ask about the same ground.

use super::declared::Constructions;
use crate::grid::plane::Xy;
use crate::layers::habitat::Habitat;
use crate::layers::merge::{Built, Earthworks};
use crate::layers::methods::Methods;
use crate::layers::nature::Nature;
use crate::layers::roads::LandSampler;
use crate::layers::stage::Product;
use crate::layers::urban::country::Country;
use crate::layers::urban::{self, Context, TownSite, Towns};
use crate::{Progress, Result};

#[derive(PartialEq)]
pub(super) struct ConstructionInputs {
    pub nature: Nature,
    pub habitat: Product<Habitat>,
    pub declared: Constructions,
}

/// Plans every road, town and building. Fields have their spring colours.
pub(super) fn plan(
    inputs: &ConstructionInputs,
    methods: &Methods,
    progress: &Progress,
) -> Result<Built> {
    let Constructions { roads, towns, facilities, placements } = &inputs.declared;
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
    let mut ground = LandSampler::new(&inputs.nature, &methods.roads);
    ground.closed = facilities.grounds();
    let (seed, country) = (towns.seed, Country::new(towns.seed, &inputs.habitat));

    progress.begin("Finding roads")?;
    let sites = TownSite::choose(towns, methods.towns.reach_radii, &ground, &mut findings)?;
    let centre = |id: u32| sites.iter().find(|site| site.town.id == id).map(|site| site.centre);
    let mut network =
        (methods.roads.primary)(roads, &ground, &centre, &mut findings, &progress.part(0.0, 0.3))?;

    progress.begin("Laying streets")?;
    let (mut towns, streets) = (Towns::new(sites), progress.part(0.3, 0.6));
    for town in 0..towns.sites.len() {
        streets.report(town as f32 / towns.sites.len() as f32)?;
        (methods.towns.layout)(&mut towns, town, &ground, &mut network, &streets)?;
    }
    facilities.lay_roads(&ground, &mut network, &streets)?;
    (methods.towns.farms)(&country, &mut towns, &ground, &mut network, &streets)?;
    network.untangle();
    let (lines, bridged) = (methods.roads.finish)(&network, &ground, &mut findings);
    let earthworks = Earthworks::of_roads(&lines, |place| ground.height(place));

    progress.begin("Building houses")?;
    let height = |place: Xy| earthworks.height_at(place, ground.height(place));
    let context = Context {
        towns: &towns,
        methods: &methods.towns,
        country: &country,
        ground: &ground,
        network: &network,
        bridged: &bridged,
        height: &height,
    };
    let mut settlement = urban::settle(&context, facilities, seed, &progress.part(0.6, 0.85))?;
    let edits =
        placements.apply(&scattered, &context, &mut settlement, &progress.part(0.85, 0.95))?;
    findings.extend(urban::shortfalls(&towns, &settlement).into_iter().chain(edits));

    let built = Built::merge(lines, towns.districts, settlement, earthworks, &ground, findings);
    progress.report(1.0)?;
    Ok(built)
}
