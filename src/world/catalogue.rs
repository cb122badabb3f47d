//! The built-in ecotopes, species, town styles and materials of each edition.

use std::sync::OnceLock;

use super::{Ecotope, Edition, Material, Species, TownStyle};
use crate::Result;

/// The files of one kind, in the order that they are offered in, each read when the first is needed.
struct Files<T> {
    names: &'static [&'static str],
    texts: &'static [&'static str],
    read: OnceLock<Vec<T>>,
}

/// One edition's built-ins.
pub(crate) struct Catalogue {
    ecotopes: Files<Ecotope>,
    species: Files<Species>,
    styles: Files<TownStyle>,
    materials: Files<Material>,
}

macro_rules! catalogue {
    ($folder:literal, $($kind:ident: $($name:literal)+,)+) => {
        Catalogue {$(
            $kind: Files {
                names: &[$($name),+],
                texts: &[$(include_str!(concat!(
                    "../../primitives/", $folder, "/", stringify!($kind), "/", $name, ".toml"
                ))),+],
                read: OnceLock::new(),
            },
        )+}
    };
}

static FIRST: Catalogue = catalogue! {
    "edition1",
    ecotopes: "ocean" "beach" "grassland" "wetland" "hills" "mountains" "desert" "dunes" "badlands" "volcanic",
    species: "oak" "birch" "pine" "spruce" "willow" "poplar" "juniper" "palm" "shrub" "sagebrush" "reed",
    styles: "loam" "village",
    materials: "ground",
};

static SECOND: Catalogue = catalogue! {
    "edition2",
    ecotopes: "ocean" "beach" "grassland" "wetland" "hills" "mountains" "desert" "dunes" "badlands" "volcanic",
    species: "oak" "birch" "pine" "spruce" "willow" "poplar" "juniper" "palm" "shrub" "sagebrush" "reed" "boulder" "rocks",
    styles: "loam" "village",
    materials: "ground",
};

impl Edition {
    pub(crate) fn catalogue(self) -> &'static Catalogue {
        match self {
            Self::First => &FIRST,
            Self::Second | Self::Third => &SECOND,
        }
    }
}

impl<T> Files<T> {
    fn read<Items: IntoIterator<Item = T>>(&self, parse: impl Fn(&str) -> Result<Items>) -> &[T] {
        let items = |(name, text): (&&str, &&str)| {
            parse(text).unwrap_or_else(|error| panic!("the built-in {name}.toml: {error}"))
        };
        self.read.get_or_init(|| self.names.iter().zip(self.texts).flat_map(items).collect())
    }
}

impl Catalogue {
    pub(crate) fn ecotopes(&self) -> &[Ecotope] {
        self.ecotopes.read(|text| Ecotope::parse_with(text, self).map(Some))
    }

    /// What a legend calls each of the [`ecotopes`](Self::ecotopes).
    pub(crate) fn ecotope_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.ecotopes.names.iter().copied()
    }

    /// The ecotope of this name, in any letter case.
    pub(crate) fn ecotope(&self, name: &str) -> Option<&Ecotope> {
        let index = self.ecotope_names().position(|own| own.eq_ignore_ascii_case(name.trim()))?;
        Some(&self.ecotopes()[index])
    }

    /// This edition's version of an ecotope that is an unchanged built-in of the `other`.
    pub(crate) fn counterpart(&self, ecotope: &Ecotope, other: &Self) -> Option<&Ecotope> {
        self.ecotope(other.ecotopes.names[other.ecotopes().iter().position(|own| own == ecotope)?])
    }

    pub(crate) fn species(&self) -> &[Species] {
        self.species.read(|text| Species::parse(text).map(Some))
    }

    pub(crate) fn styles(&self) -> &[TownStyle] {
        self.styles.read(|text| TownStyle::parse(text).map(Some))
    }

    pub(crate) fn materials(&self) -> &[Material] {
        self.materials.read(Material::parse_all)
    }

    pub(crate) fn material(&self, name: &str) -> Option<&Material> {
        self.materials().iter().find(|known| known.is_called(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Or an upgraded world, or a saved ecotope, could name what is gone.
    #[test]
    fn the_newest_edition_has_every_name_that_an_older_one_had() {
        let newest = Edition::NEWEST.catalogue();
        for old in Edition::ALL.iter().map(|edition| edition.catalogue()) {
            assert_eq!(old.ecotopes().len(), old.ecotope_names().count());
            assert!(old.ecotope_names().all(|name| newest.ecotope(name).is_some()));
            assert!(old.materials().iter().all(|it| newest.material(&it.name).is_some()));
            for species in old.species() {
                assert!(newest.species().iter().any(|it| it.is_called(&species.name)));
            }
            for style in old.styles() {
                TownStyle::find(&style.name, newest.styles()).unwrap();
            }
        }
    }
}
