//! Holding a world to the rules and limits that the layers rely on.

use std::collections::BTreeSet;

use super::limits::{self, ELEVATION_M, UNIT, at_most, within};
use super::{Feature, FeatureKind, Point, SculptKind, Species, TownStyle, World};
use crate::support::suggest;
use crate::{Error, Result};

impl World {
    /// Fails, naming the feature and the key, if anything is out of range or refers to nothing.
    pub fn validate(&self) -> Result<()> {
        limits::name(&self.name)?;
        self.size_m.iter().try_for_each(|&side_m| within("size_m", side_m, limits::SIDE_M))?;
        within("stream_density", self.stream_density, UNIT)?;
        if let Some([longitude, latitude]) = self.origin {
            within("origin", longitude, -180.0..=180.0)
                .map_err(|error| error.within("longitude"))?;
            within("origin", latitude, -90.0..=90.0).map_err(|error| error.within("latitude"))?;
        }
        self.validate_paint()?;
        validate_own("species", self.species.iter().map(|own| (&own.name, own.validate())))?;
        validate_own("style", self.styles.iter().map(|own| (&own.name, own.validate())))?;
        for &kind in FeatureKind::ALL {
            let ids = self.ids(kind);
            at_most(&format!("{}s", kind.name()), ids.len(), kind.limit())?;
            let mut seen = BTreeSet::new();
            if let Some(id) = ids.into_iter().find(|&id| !seen.insert(id)) {
                let kind = kind.name();
                return Err(Error::invalid(format!(
                    "two {kind}s have `id = {id}`. Remove the id from one"
                )));
            }
        }
        let mut points = 0;
        for feature in self.features() {
            self.validate_feature(&feature)?;
            points += feature.points().len();
        }
        at_most("points in all", points, limits::MAX_TOTAL_POINTS)
    }

    fn validate_paint(&self) -> Result<()> {
        at_most("ecotopes", self.legend.len(), limits::MAX_ECOTOPES)?;
        for entry in &self.legend {
            let checked = entry
                .ecotope
                .validate()
                .and_then(|()| entry.anchor_m.map_or(Ok(()), |at| self.validate_point(at)));
            checked
                .map_err(|error| error.within(format_args!("ecotope `{}`", entry.ecotope.name)))?;
        }
        let [columns, rows] = self.sketch.size();
        at_most("cells along the sketch", columns.max(rows), limits::MAX_SKETCH_CELLS)?;
        match self.sketch.cells().iter().max() {
            None => {
                Err(Error::invalid("the sketch is empty. Give it at least one row of one symbol"))
            }
            Some(&index) if usize::from(index) >= self.legend.len() => {
                Err(Error::invalid(format!(
                    "the sketch uses ecotope {index}, but the legend has only {}",
                    self.legend.len()
                )))
            }
            Some(_) => Ok(()),
        }
    }

    pub(super) fn validate_feature(&self, feature: &Feature) -> Result<()> {
        self.validate_shape(feature)
            .and_then(|()| self.validate_attributes(feature))
            .map_err(|error| error.within(feature.id()))
    }

    fn validate_shape(&self, feature: &Feature) -> Result<()> {
        let (points, fewest) = (feature.points(), feature.id().kind.fewest_points());
        if points.len() < fewest {
            return Err(Error::invalid(format!(
                "it has {} points. Give it at least {fewest}",
                points.len()
            )));
        }
        at_most("points", points.len(), limits::MAX_POINTS)?;
        points.iter().try_for_each(|&point| self.validate_point(point))
    }

    /// A point may lie past the edge, so that a line can leave the map, but not far past.
    fn validate_point(&self, [x, y]: Point) -> Result<()> {
        let [width, depth] = self.size_m;
        let margin_m = width.max(depth);
        if (-margin_m..=width + margin_m).contains(&x)
            && (-margin_m..=depth + margin_m).contains(&y)
        {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "[{x}, {y}] is not on or near the map. Give metres east and south of the north-west corner, up to [{width}, {depth}]"
        )))
    }

    fn validate_attributes(&self, feature: &Feature) -> Result<()> {
        match feature {
            Feature::Ridge(ridge) => {
                within("height_m", ridge.height_m, 0.0..=10_000.0)?;
                ridge.width_m.map_or(Ok(()), |width_m| within("width_m", width_m, 10.0..=100_000.0))
            }
            Feature::River(river) => within("width_m", river.width_m, 1.0..=2000.0),
            Feature::Lake(lake) => within("depth_m", lake.depth_m, 0.5..=2000.0),
            Feature::Forest(forest) => {
                within("density", forest.density, UNIT)?;
                forest.species.iter().try_for_each(|name| self.validate_species(name))
            }
            Feature::Road(road) => {
                within("width_m", road.width_m, 2.0..=60.0)?;
                within("max_grade", road.max_grade, 0.01..=1.0)
            }
            Feature::Town(town) => {
                limits::name(&town.name)?;
                within("diameter_m", town.diameter_m, 50.0..=10_000.0)?;
                self.validate_style(&town.style)
            }
            Feature::Link(link) => {
                let [from, to] = link.towns.each_ref().map(|name| {
                    self.town_named(name).ok_or_else(|| {
                        unknown("town", name, self.towns.iter().map(|town| town.name.as_str()))
                    })
                });
                if from?.id == to?.id {
                    return Err(Error::invalid(
                        "both ends are the same town. Name two different towns",
                    ));
                }
                Ok(())
            }
            Feature::Sculpt(sculpt) => {
                within("radius_m", sculpt.radius_m, 1.0..=100_000.0)?;
                let range =
                    if sculpt.kind == SculptKind::Flatten { ELEVATION_M } else { 0.0..=10_000.0 };
                within("height_m", sculpt.height_m, range)
            }
            Feature::Plant(plant) => {
                plant
                    .height_m
                    .map_or(Ok(()), |height_m| within("height_m", height_m, 0.1..=200.0))?;
                self.validate_species(&plant.species)
            }
            Feature::Clearing(clearing) => within("radius_m", clearing.radius_m, 0.5..=100_000.0),
            Feature::Building(building) => {
                within("turn_degrees", building.turn_degrees, -360.0..=360.0)?;
                building
                    .size_m
                    .iter()
                    .try_for_each(|&side_m| within("size_m", side_m, 2.0..=300.0))?;
                within("storeys", building.storeys, 1..=100)?;
                self.validate_style(&building.style)
            }
            Feature::Demolition(_) => Ok(()),
        }
    }

    fn validate_species(&self, name: &str) -> Result<()> {
        let known = || Species::built_ins().iter().chain(&self.species);
        if known().any(|species| species.name == name)
            || known().any(|species| species.is_called(name))
        {
            return Ok(());
        }
        Err(unknown("species", name, known().map(|species| species.name.as_str())))
    }

    fn validate_style(&self, name: &str) -> Result<()> {
        TownStyle::find(name, &self.styles).map(drop)
    }
}

/// Checks a world's own species or styles, given each one's name and what validating it gave.
fn validate_own<'a>(
    what: &str,
    own: impl ExactSizeIterator<Item = (&'a String, Result<()>)>,
) -> Result<()> {
    at_most(&format!("`[[{what}]]` tables"), own.len(), limits::MAX_OWN)?;
    let mut seen = BTreeSet::new();
    for (name, validity) in own {
        validity.map_err(|error| error.within(format_args!("{what} `{name}`")))?;
        if !seen.insert(name.trim().to_lowercase()) {
            return Err(Error::invalid(format!(
                "the {what} `{name}` is declared twice. Rename one"
            )));
        }
    }
    Ok(())
}

/// The complaint about a name that is none of `known`.
pub(super) fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    Error::invalid(format!(
        "there is no {what} called `{name}`.{}",
        suggest::did_you_mean(name, known)
    ))
}
