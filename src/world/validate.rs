//! Holding a world to the rules and limits that the layers rely on.

use std::collections::BTreeSet;

use super::limits::{self, UNIT, at_most, within};
use super::{Edition, Feature, FeatureKind, LegendEntry, Point, TownStyle, World};
use crate::support::suggest;
use crate::{Error, Result};

/// What one kind of feature asks of its keys, beyond what its shape asks of its points.
pub(super) trait Validate {
    /// Fails, naming the key.
    fn validate(&self, world: &World) -> Result<()>;
}

impl World {
    /// Fails, naming the feature and the key, if anything is out of range or refers to nothing.
    pub fn validate(&self) -> Result<()> {
        limits::name(&self.name)?;
        self.size_m.iter().try_for_each(|&side_m| within("size_m", side_m, limits::SIDE_M))?;
        within("stream_density", self.stream_density, UNIT)?;
        within("lake_density", self.lake_density, UNIT)?;
        if let Some([longitude, latitude]) = self.origin {
            within("origin", longitude, -180.0..=180.0)
                .map_err(|error| error.within("longitude"))?;
            within("origin", latitude, -90.0..=90.0).map_err(|error| error.within("latitude"))?;
        }
        super::Material::validate_all(&self.materials)?;
        self.validate_paint()?;
        self.pages().map_or(Ok(()), |pages| pages.check())?;
        validate_own("species", self.species.iter().map(|own| (&own.name, own.validate())))?;
        validate_own("style", self.styles.iter().map(|own| (&own.name, own.validate())))?;
        self.validate_models()?;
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
        at_most(
            "ecotopes and stamps",
            self.legend.len() + self.stamps.len(),
            limits::MAX_ECOTOPES,
        )?;
        for entry in &self.legend {
            let checked = entry
                .ecotope
                .validate_with(self.edition.catalogue(), &self.materials)
                .and_then(|()| self.validate_placing(entry));
            checked
                .map_err(|error| error.within(format_args!("ecotope `{}`", entry.ecotope.name)))?;
        }
        at_most("materials", self.declared_materials().len(), limits::MAX_MATERIALS)?;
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

    fn validate_placing(&self, entry: &LegendEntry) -> Result<()> {
        within("turn_degrees", entry.turn_degrees, -360.0..=360.0)?;
        if (entry.turn_degrees, entry.mirrored, entry.roll) != (0.0, false, 0) {
            self.needs_second_edition()?;
        }
        within("scale", entry.scale.unwrap_or(1.0), 0.001..=1.0)?;
        if entry.scale.is_some() && !self.edition.fits_land_to_paint() {
            return Err(Error::invalid("`scale` needs the third edition. Upgrade the world first"));
        }
        // Sliding a region's land, or cropping the world, can leave its anchor far off the map.
        entry.anchor_m.iter().flatten().try_for_each(|&at| within("anchor_m", at, -2e6..=2e6))
    }

    pub(crate) fn needs_second_edition(&self) -> Result<()> {
        match self.edition {
            Edition::First => {
                Err(Error::invalid("this needs the second edition. Upgrade the world first"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn validate_feature(&self, feature: &Feature) -> Result<()> {
        self.validate_shape(feature)
            .and_then(|()| feature.validate(self))
            .map_err(|error| error.within(feature.id()))
    }

    fn validate_shape(&self, feature: &Feature) -> Result<()> {
        let (points, fewest) = (feature.points(), feature.fewest_points());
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
    pub(super) fn validate_point(&self, [x, y]: Point) -> Result<()> {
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

    pub(super) fn validate_species(&self, name: &str) -> Result<()> {
        let known = || self.edition.catalogue().species().iter().chain(&self.species);
        if known().any(|species| species.name == name)
            || known().any(|species| species.is_called(name))
        {
            return Ok(());
        }
        Err(unknown("species", name, known().map(|species| species.name.as_str())))
    }

    pub(super) fn validate_style(&self, name: &str) -> Result<()> {
        TownStyle::find(name, self.all_styles()).map(drop)
    }
}

/// Checks a world's own species or styles, given each one's name and what validating it gave.
pub(super) fn validate_own<'a>(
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
