//! A world's declarations, sorted by the stage that reads them.

use crate::grid::plane::{Xy, vectors};
use crate::layers::cover::LandCover;
use crate::layers::earth::EarthInputs;
use crate::layers::methods::Methods;
use crate::layers::models::ModelInputs;
use crate::layers::roads::RoadInputs;
use crate::layers::stage::Quality;
use crate::layers::urban::{Facilities, Placements, TownInputs};
use crate::layers::vegetation::PlantDeclarations;
use crate::world::{PlacedPlant, Sculpt, Season, World};

/// What roads, towns and buildings are made from.
#[derive(Clone, PartialEq)]
pub(super) struct Constructions {
    pub roads: RoadInputs,
    pub towns: TownInputs,
    pub facilities: Facilities,
    pub placements: Placements,
}

pub(super) struct Declared {
    pub earth: EarthInputs,
    /// With the platforms of factories and airfields.
    pub sculpts: Vec<Sculpt>,
    /// The outline and the margin of each.
    pub locks: Vec<(Vec<Xy>, f64)>,
    pub origin: Option<[f64; 2]>,
    pub season: Season,
    pub vegetation: PlantDeclarations,
    pub plants: Vec<PlacedPlant>,
    pub constructions: Constructions,
    pub models: ModelInputs,
}

impl Declared {
    // A new field of `World` does not compile until it is named here and handed to a stage.
    #[deny(unused_variables)]
    pub fn of(world: &World, methods: &Methods) -> Self {
        let World {
            edition: _, // It chose the methods.
            name: _,
            size_m,
            seed,
            season,
            origin,
            stream_density,
            lake_density,
            legend,
            sketch,
            ridges,
            rivers,
            lakes,
            forests,
            roads,
            towns,
            links,
            sculpts,
            plants,
            clearings,
            buildings,
            demolitions,
            walls,
            stamps,
            weatherings,
            drains,
            locks,
            factories,
            airfields,
            goals: _, // They are judged on the landscape, and change none of it.
            models,
            styles: _, // With the edition's own, below.
            species: _,
            materials: _, // They colour the landscape, and change no layer.
            coats: _,     // So do these.
            survey,
        } = world.clone();
        let (styles, species): (Vec<_>, _) =
            (world.all_styles().cloned().collect(), world.all_species());
        let land_cover = LandCover::of(survey.as_ref(), size_m);
        let facilities = Facilities { factories, airfields };
        let spared = towns.iter().filter(|_| methods.earth.spares_towns());
        Self {
            earth: EarthInputs {
                quality: Quality::Final,
                size_m,
                seed,
                stream_density,
                lake_density,
                legend,
                sketch,
                survey,
                ridges,
                rivers,
                lakes,
                town_sites: spared.map(|town| (town.centre, 0.5 * town.diameter_m)).collect(),
                stamps,
                weatherings,
                drains: drains.iter().map(|drain| drain.at).collect(),
            },
            sculpts: [sculpts, facilities.platforms()].concat(),
            locks: locks.iter().map(|lock| (vectors(&lock.outline), lock.margin_m)).collect(),
            origin,
            season,
            models: ModelInputs::new(models, species.clone()),
            vegetation: PlantDeclarations {
                seed,
                species,
                forests,
                clearings,
                land_cover: land_cover.clone(),
            },
            plants,
            constructions: Constructions {
                roads: RoadInputs { roads, links, towns: towns.clone() },
                towns: TownInputs { seed, towns, styles: styles.clone() },
                facilities,
                placements: Placements { seed, styles, land_cover, buildings, demolitions, walls },
            },
        }
    }
}
