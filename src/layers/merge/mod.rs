//! The merge: fits the land to its roads and buildings, and says what they leave to plants.

mod cover;
mod earthworks;

pub(crate) use cover::{GroundUse, Owner, Patch};
pub(super) use earthworks::Earthworks;

use std::sync::Arc;

use rayon::prelude::*;

use super::finding::Finding;
use super::models::Models;
use super::roads::{Junction, LandSampler, RoadLine, junctions};
use super::stage::Product;
use super::urban::{Building, District, FarmField, Lot, Paving, Settlement, Wall};
use crate::grid::plane::{Point, Xy, flat, polygon, vectors};
use crate::grid::sample::lerp;
use crate::grid::{Raster, Window};
use crate::world::Season;

/// Everything that people have built in a world. The default is nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Built {
    /// Primary roads and town streets, split at junctions and bridge ends.
    pub roads: Vec<RoadLine>,
    /// Where they meet.
    pub junctions: Vec<Junction>,
    /// The made surfaces of factories and airfields.
    pub pavings: Vec<Paving>,
    /// The districts of every town.
    pub districts: Vec<District>,
    /// The lots of every town.
    pub lots: Vec<Lot>,
    /// The fields of the countryside.
    pub fields: Vec<FarmField>,
    /// Generated, scattered and hand-placed buildings.
    pub buildings: Vec<Building>,
    /// Compound walls, hedges and fences.
    pub walls: Vec<Wall>,
    /// What could not be built as declared.
    pub findings: Vec<Finding>,
    earthworks: Arc<Earthworks>,
    patches: Arc<cover::Patches>,
}

/// All that the finishing touches depend on, none of which moves any ground.
#[derive(PartialEq)]
pub(super) struct CropInputs {
    /// With the colours of spring.
    pub built: Product<Built>,
    pub season: Season,
    pub models: Product<Models>,
    /// The outlines of the drawn forests, in which no field lies.
    pub forests: Vec<Vec<Xy>>,
    /// The outline of each lock, and the forests that were there when it was locked.
    pub locks: Vec<(Vec<Xy>, Vec<Vec<Xy>>)>,
}

impl Built {
    /// Levels the ground under buildings, keeps the rivers open, and stands the walls on what results.
    ///
    /// `earthworks` already has the beds of the roads.
    pub(super) fn merge(
        roads: Vec<RoadLine>,
        districts: Vec<District>,
        settlement: Settlement,
        mut earthworks: Earthworks,
        ground: &LandSampler,
        mut findings: Vec<Finding>,
    ) -> Self {
        let Settlement {
            lots,
            fields,
            buildings,
            mut walls,
            mut hedges,
            pavings,
            findings: reported,
            ..
        } = settlement;
        findings.extend(reported);
        for building in &buildings {
            // Only a town's ground has been sampled.
            let natural = |place: Xy| match building.town {
                Some(_) => ground.height(place),
                None => ground.nature.height_at(place.into()).into(),
            };
            for part in [building.body()].into_iter().chain(building.wing()) {
                earthworks.add_pad(part, building.floor_m.into(), natural);
            }
        }
        for reach in ground.all_reaches() {
            earthworks.spare_river(reach.line, reach.half_width_m);
        }
        for point in walls.iter_mut().flat_map(|wall| &mut wall.points) {
            point[2] = earthworks.height_at(flat(*point), ground.height(flat(*point)));
        }
        hedges
            .par_iter_mut()
            .flat_map_iter(|hedge| &mut hedge.points)
            .for_each(|point| point[2] = earthworks.height_at(flat(*point), point[2]));
        walls.append(&mut hedges);
        let (earthworks, patches) = (Arc::new(earthworks), Arc::default());
        let built = Self {
            roads,
            junctions: Vec::new(),
            pavings,
            districts,
            lots,
            fields,
            buildings,
            walls,
            findings,
            earthworks,
            patches,
        };
        built.indexed()
    }

    /// With what follows from its lists.
    fn indexed(mut self) -> Self {
        self.junctions = junctions(&mut self.roads);
        Self { patches: Arc::new(cover::Patches::of(&self)), ..self }
    }

    /// The same, with fields in the colours of the season and out of the drawn forests, and with the user's own models.
    pub(super) fn in_season(
        CropInputs { built, season, models, forests, locks }: &CropInputs,
    ) -> Product<Self> {
        if built.fields.is_empty() && models.buildings.is_empty() {
            return built.clone();
        }
        let mut seasonal = Self::clone(built);
        let is_wooded = |at: Xy| {
            let forests = locks
                .iter()
                .find(|(outline, _)| polygon::contains(outline, at))
                .map_or(forests, |(_, forests)| forests);
            forests.iter().any(|outline| polygon::contains(outline, at))
        };
        seasonal.fields.retain(|field| !is_wooded(polygon::middle(&vectors(&field.outline))));
        seasonal.walls.retain(|wall| {
            !(wall.is_round_field && is_wooded(flat(wall.points[wall.points.len() / 2])))
        });
        seasonal
            .fields
            .iter_mut()
            .for_each(|field| field.colour = crop_colour(field.colour, *season));
        for building in &mut seasonal.buildings {
            building.details.model = models.of_building(building.kind.name(), building.at).cloned();
        }
        let is_whole = (seasonal.fields.len(), seasonal.walls.len())
            == (built.fields.len(), built.walls.len());
        if is_whole { seasonal } else { seasonal.indexed() }.into()
    }

    /// These things outside an outline, and the `other` ones inside it. Each goes by its middle.
    pub(super) fn spliced(&self, other: &Self, outline: &[Xy]) -> Self {
        fn parted<T: Clone>(
            [own, other]: [&[T]; 2],
            outline: &[Xy],
            middle: fn(&T) -> Xy,
        ) -> Vec<T> {
            let is_inside = |thing: &&T| polygon::contains(outline, middle(thing));
            own.iter()
                .filter(|thing| !is_inside(thing))
                .chain(other.iter().filter(is_inside))
                .cloned()
                .collect()
        }
        fn middle(outline: &[Point]) -> Xy {
            polygon::middle(&vectors(outline))
        }
        let built = Self {
            roads: parted([&self.roads, &other.roads], outline, |road| {
                flat(road.points[road.points.len() / 2])
            }),
            junctions: Vec::new(),
            pavings: parted([&self.pavings, &other.pavings], outline, |it| middle(&it.outline)),
            districts: parted([&self.districts, &other.districts], outline, |it| {
                middle(&it.outline)
            }),
            lots: parted([&self.lots, &other.lots], outline, |it| middle(&it.outline)),
            fields: parted([&self.fields, &other.fields], outline, |it| middle(&it.outline)),
            buildings: parted([&self.buildings, &other.buildings], outline, |it| it.at.into()),
            walls: parted([&self.walls, &other.walls], outline, |wall| {
                flat(wall.points[wall.points.len() / 2])
            }),
            findings: self.findings.clone(),
            earthworks: self.earthworks.clone(),
            patches: Arc::default(),
        };
        built.indexed()
    }

    /// Cuts and fills a window of natural heights for roads and buildings.
    pub(crate) fn stamp(&self, window: &Window, heights: &mut Raster) {
        self.earthworks.stamp(window, heights);
    }
}

/// A spring colour as it ripens, is cut and lies bare.
fn crop_colour(colour: [u8; 3], season: Season) -> [u8; 3] {
    let (toward, share) = match season {
        Season::Spring => (colour, 0.0),
        Season::Summer => ([196, 176, 92], 0.25),
        Season::Autumn => ([164, 132, 84], 0.55),
        Season::Winter => ([128, 112, 92], 0.75),
    };
    [0, 1, 2].map(|i| lerp(colour[i].into(), toward[i].into(), share) as u8)
}
