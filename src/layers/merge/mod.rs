//! The merge: fits the land to its roads and buildings, and says what they leave to plants.

mod cover;
mod earthworks;

pub(crate) use cover::{GroundUse, Owner, Patch};
pub(super) use earthworks::Earthworks;

use std::sync::Arc;

use super::finding::Finding;
use super::roads::{LandSampler, RoadLine};
use super::stage::Product;
use super::urban::{Building, District, FarmField, Lot, Settlement, Wall, crop_colour};
use crate::grid::plane::{Point, Xy, flat, polygon, vectors};
use crate::grid::{Raster, Window};
use crate::world::Season;

/// Everything that people have built in a world. The default is nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Built {
    /// Primary roads and town streets, split at junctions and bridge ends.
    pub roads: Vec<RoadLine>,
    /// The districts of every town.
    pub districts: Vec<District>,
    /// The lots of every town.
    pub lots: Vec<Lot>,
    /// The fields round every town.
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

/// All that the colours of the fields depend on.
#[derive(PartialEq)]
pub(super) struct CropInputs {
    /// With the colours of spring.
    pub built: Product<Built>,
    pub season: Season,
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
        findings: Vec<Finding>,
    ) -> Self {
        let Settlement { lots, fields, buildings, mut walls, .. } = settlement;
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
        let (earthworks, patches) = (Arc::new(earthworks), Arc::default());
        let built = Self {
            roads,
            districts,
            lots,
            fields,
            buildings,
            walls,
            findings,
            earthworks,
            patches,
        };
        Self { patches: Arc::new(cover::Patches::of(&built)), ..built }
    }

    /// The same, with each field in the colour of the season.
    pub(super) fn in_season(CropInputs { built, season }: &CropInputs) -> Product<Self> {
        if built.fields.is_empty() {
            return built.clone();
        }
        let mut built = Self::clone(built);
        built.fields.iter_mut().for_each(|field| field.colour = crop_colour(field.colour, *season));
        built.into()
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
        Self { patches: Arc::new(cover::Patches::of(&built)), ..built }
    }

    /// Cuts and fills a window of natural heights for roads and buildings.
    pub(crate) fn stamp(&self, window: &Window, heights: &mut Raster) {
        self.earthworks.stamp(window, heights);
    }
}
