//! Adding, finding, moving, reshaping and removing features, whatever their kind.

use std::collections::BTreeSet;
use std::fmt;

use super::features::*;
use super::shape::{Points, Shape};
use super::validate::Validate;
use super::{Point, World, limits};
use crate::grid::plane::distance;
use crate::{Error, Result};

/// Names one feature of a world for as long as it exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FeatureId {
    /// Which list it is in.
    pub kind: FeatureKind,
    /// Its `id` there.
    pub id: u32,
}

impl fmt::Display for FeatureId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind.name(), self.id)
    }
}

/// Writes what is the same for every kind, from one row each.
macro_rules! feature_kinds {
    ($($kind:ident($data:ident) in $list:ident, key $key:ident since $version:literal, limit $limit:literal, $shape:ident($($points:ident)?), $about:literal;)*) => {
        /// The kinds of feature.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum FeatureKind {
            $(#[doc = concat!("A [`", stringify!($data), "`].")] $kind,)*
        }

        impl FeatureKind {
            pub(crate) const ALL: &[Self] = &[$(Self::$kind),*];

            /// The name of its table in a world file.
            pub fn name(self) -> &'static str {
                match self { $(Self::$kind => stringify!($key),)* }
            }

            /// How many one world may hold.
            pub(super) fn limit(self) -> usize {
                match self { $(Self::$kind => $limit,)* }
            }

            /// The first version of the world file that had its table.
            pub(super) fn file_version(self) -> u32 {
                match self { $(Self::$kind => $version,)* }
            }

            fn shape(self) -> Shape {
                match self { $(Self::$kind => Shape::$shape,)* }
            }
        }

        /// A feature of any kind.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Feature {
            $(#[doc = concat!("A [`", stringify!($data), "`].")] $kind($data),)*
        }

        $(impl From<$data> for Feature {
            fn from(feature: $data) -> Self {
                Self::$kind(feature)
            }
        })*

        impl Feature {
            /// Its kind and number.
            pub fn id(&self) -> FeatureId {
                match self { $(Self::$kind(it) => FeatureId { kind: FeatureKind::$kind, id: it.id },)* }
            }

            /// Its line, outline or place; nothing for a link.
            pub fn points(&self) -> &[Point] {
                match self { $(Self::$kind(it) => Points::all(&(*it)$(.$points)?),)* }
            }

            /// As [`points`](Self::points), to change them.
            pub(crate) fn points_mut(&mut self) -> &mut [Point] {
                match self { $(Self::$kind(it) => Points::all_mut(&mut (*it)$(.$points)?),)* }
            }

            /// The points of a line, outline or stroke, which may grow and shrink in number.
            pub(crate) fn path_mut(&mut self) -> Option<&mut Vec<Point>> {
                match self { $(Self::$kind(it) => Points::path_mut(&mut (*it)$(.$points)?),)* }
            }

            pub(super) fn validate(&self, world: &World) -> Result<()> {
                match self { $(Self::$kind(it) => it.validate(world),)* }
            }

            fn set_id(&mut self, id: u32) {
                match self { $(Self::$kind(it) => it.id = id,)* }
            }
        }

        impl World {
            /// Copies of all the features, kind by kind.
            pub fn features(&self) -> impl Iterator<Item = Feature> + '_ {
                std::iter::empty()$(.chain(self.$list.iter().cloned().map(Feature::$kind)))*
            }

            /// A copy of one feature; change it and give it to [`update`](Self::update).
            pub fn feature(&self, id: FeatureId) -> Option<Feature> {
                match id.kind {
                    $(FeatureKind::$kind => self.$list.iter().find(|it| it.id == id.id).cloned().map(Feature::$kind),)*
                }
            }

            pub(super) fn ids(&self, kind: FeatureKind) -> Vec<u32> {
                match kind { $(FeatureKind::$kind => self.$list.iter().map(|it| it.id).collect(),)* }
            }

            /// Numbers the features that have no `id`, in their order.
            pub(crate) fn number_features(&mut self) {
                $(number(self.$list.iter_mut().map(|it| &mut it.id).collect());)*
            }

            /// Replaces the feature of the same id, or appends.
            pub(super) fn put(&mut self, feature: Feature) {
                match feature {
                    $(Feature::$kind(new) => match self.$list.iter_mut().find(|it| it.id == new.id) {
                        Some(old) => *old = new,
                        None => self.$list.push(new),
                    },)*
                }
            }

            fn discard(&mut self, id: FeatureId) {
                match id.kind { $(FeatureKind::$kind => self.$list.retain(|it| it.id != id.id),)* }
            }
        }
    };
}

with_feature_kinds!(feature_kinds);

/// Gives each 0 the lowest number that is still free.
fn number(ids: Vec<&mut u32>) {
    let taken: BTreeSet<u32> = ids.iter().map(|id| **id).collect();
    let free = (1..).filter(|id| !taken.contains(id));
    ids.into_iter().filter(|id| **id == 0).zip(free).for_each(|(id, next)| *id = next);
}

impl Feature {
    fn shape(&self) -> Shape {
        match self {
            Self::Town(town) if !town.outline.is_empty() => Shape::Outline,
            Self::Goal(goal) => goal.shape(),
            _ => self.id().kind.shape(),
        }
    }

    /// Whether the points enclose an area.
    pub(crate) fn is_outline(&self) -> bool {
        self.shape() == Shape::Outline
    }

    /// The fewest points that make one of its form.
    pub(crate) fn fewest_points(&self) -> usize {
        self.shape().fewest_points()
    }

    /// With whatever follows from its points brought up to date.
    pub(super) fn fitted(mut self) -> Self {
        if let Self::Town(town) = &mut self {
            town.fit_outline();
        }
        self
    }
}

impl World {
    /// Adds a feature under a new id. A refused feature leaves the world as it was.
    pub fn add(&mut self, feature: impl Into<Feature>) -> Result<FeatureId> {
        let mut feature = feature.into().fitted();
        let kind = feature.id().kind;
        let mut ids = self.ids(kind);
        limits::at_most(&format!("{}s", kind.name()), ids.len() + 1, kind.limit())?;
        if kind == FeatureKind::Stamp {
            limits::at_most(
                "ecotopes and stamps",
                self.legend.len() + ids.len() + 1,
                limits::MAX_ECOTOPES,
            )?;
        }
        let mut id = 0;
        number(ids.iter_mut().chain([&mut id]).collect());
        feature.set_id(id);
        self.validate_feature(&feature)?;
        self.put(feature);
        self.freeze_locks();
        Ok(FeatureId { kind, id })
    }

    /// Replaces the feature that has the same id. Links follow a town that is renamed, and the ends of roads one that is moved.
    pub fn update(&mut self, feature: impl Into<Feature>) -> Result<()> {
        let feature = feature.into().fitted();
        let old = self.existing(feature.id())?;
        self.validate_feature(&feature)?;
        if let (Feature::Town(old), Feature::Town(new)) = (&old, &feature) {
            let ends = self.links_to(old);
            let namesake = self.town_named(&new.name).is_some_and(|other| other.id != new.id);
            if namesake && old.name != new.name && (!ends.is_empty() || self.is_linked(&new.name)) {
                return Err(Error::invalid(format!(
                    "another town is called `{}`. Linked towns need names of their own",
                    new.name
                )));
            }
            for (link, end) in ends {
                self.links[link].towns[end].clone_from(&new.name);
            }
            if old.centre != new.centre {
                self.carry_road_ends(old, new.centre);
            }
        }
        self.put(feature);
        Ok(())
    }

    /// Moves a whole feature east and south.
    pub fn translate(&mut self, id: FeatureId, by_m: [f64; 2]) -> Result<()> {
        let mut feature = self.existing(id)?;
        for point in feature.points_mut() {
            *point = [point[0] + by_m[0], point[1] + by_m[1]];
        }
        self.update(feature)
    }

    /// Gives a feature a new line, outline or place.
    pub fn reshape(&mut self, id: FeatureId, points: Vec<Point>) -> Result<()> {
        let mut feature = self.existing(id)?;
        let expected = feature.points().len();
        match feature.path_mut() {
            Some(path) => *path = points,
            None if points.len() == expected => feature.points_mut().copy_from_slice(&points),
            None => {
                return Err(Error::invalid(format!(
                    "{id} takes {expected} points, not {}",
                    points.len()
                )));
            }
        }
        self.update(feature)
    }

    /// Takes a feature out; a town's links go with it.
    pub fn remove(&mut self, id: FeatureId) -> Option<Feature> {
        let feature = self.feature(id)?;
        if let Feature::Town(town) = &feature {
            let linked: Vec<u32> =
                self.links_to(town).iter().map(|&(link, _)| self.links[link].id).collect();
            self.links.retain(|link| !linked.contains(&link.id));
        }
        self.discard(id);
        Some(feature)
    }

    /// Moves each end of a road that lies in a town, and nearer to it than to any other, as the town moves to `centre`.
    fn carry_road_ends(&mut self, town: &Town, centre: Point) {
        let mut roads = std::mem::take(&mut self.roads);
        for points in roads.iter_mut().map(|road| &mut road.points) {
            for end in [0, points.len() - 1] {
                let away_m = |town: &Town| distance(town.centre, points[end]);
                let moved = [0, 1].map(|axis| points[end][axis] + centre[axis] - town.centre[axis]);
                let is_its_own = away_m(town) <= 0.5 * town.diameter_m
                    && self.towns.iter().all(|other| away_m(other) >= away_m(town));
                if is_its_own && self.validate_point(moved).is_ok() {
                    points[end] = moved;
                }
            }
        }
        self.roads = roads;
    }

    fn existing(&self, id: FeatureId) -> Result<Feature> {
        self.feature(id).ok_or_else(|| Error::invalid(format!("this world has no {id}")))
    }

    fn is_linked(&self, name: &str) -> bool {
        self.town_named(name).is_some_and(|town| !self.links_to(town).is_empty())
    }

    /// The index of each link that names `town`, and which of its ends does.
    fn links_to(&self, town: &Town) -> Vec<(usize, usize)> {
        let ends = (0..self.links.len()).flat_map(|link| [(link, 0), (link, 1)]);
        ends.filter(|&(link, end)| {
            self.town_named(&self.links[link].towns[end]).is_some_and(|named| named.id == town.id)
        })
        .collect()
    }
}
