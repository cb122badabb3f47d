//! The world file.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::de::{self, value::MapAccessDeserializer};
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::declaration::{USUAL_LAKE_DENSITY, USUAL_STREAM_DENSITY};
use super::ecotope_file::{EcotopeFile, to_toml};
use super::features::*;
use super::{
    Catalogue, Ecotope, Edition, FeatureKind, LegendEntry, Season, TownStyle, World, array, limits,
    validate,
};
use crate::grid::Raster;
use crate::programme::Programme;
use crate::support::toml_file::{self, Format};
use crate::support::{atomic, text};
use crate::{Error, Result};

const FORMAT: Format = Format { name: "world", version: 3 };

macro_rules! world_file {
    ($($kind:ident($data:ident) in $list:ident, key $key:ident since $version:literal, limit $limit:literal, $shape:ident($($points:ident)?), $about:literal;)*) => {
        /// A world as a file spells it.
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct WorldFile {
            #[serde(rename = "version")]
            _version: Option<u32>,
            edition: Option<i64>,
            #[serde(default)]
            name: String,
            #[serde(deserialize_with = "array::one")]
            size_m: [f64; 2],
            #[serde(default)]
            seed: u64,
            #[serde(default)]
            season: Season,
            #[serde(default, deserialize_with = "array::optional")]
            origin: Option<[f64; 2]>,
            stream_density: Option<f32>,
            lake_density: Option<f32>,
            legend: BTreeMap<String, Spanned<LegendValue>>,
            sketch: SketchFile,
            $(#[serde(default)] $key: Vec<$data>,)*
            #[serde(default)]
            style: Vec<TownStyle>,
            #[serde(default)]
            species: Vec<super::Species>,
            #[serde(default)]
            material: Vec<super::Material>,
            #[serde(default)]
            model: Vec<super::Model>,
            survey: Option<std::sync::Arc<super::Survey>>,
        }

        impl WorldFile {
            fn into_world(self, source: &str, folder: &Path) -> Result<World> {
                let edition = self.edition.map_or(Ok(Edition::First), Edition::numbered)?;
                super::Material::validate_all(&self.material)?;
                let (symbols, legend) = read_legend(self.legend, edition.catalogue(), &self.material, source, folder)?;
                Ok(World {
                    edition,
                    name: self.name,
                    size_m: self.size_m,
                    seed: self.seed,
                    season: self.season,
                    origin: self.origin,
                    stream_density: self.stream_density.unwrap_or(USUAL_STREAM_DENSITY),
                    lake_density: self.lake_density.unwrap_or(USUAL_LAKE_DENSITY),
                    legend,
                    sketch: read_sketch(&self.sketch.rows, &symbols, source)?,
                    $($list: self.$key,)*
                    styles: self.style,
                    species: self.species,
                    materials: self.material,
                    models: self.model,
                    survey: self.survey,
                })
            }
        }

        fn append_features(text: &mut String, world: &World) -> Result<()> {
            $(append(text, stringify!($key), &world.$list)?;)*
            Ok(())
        }
    };
}
with_feature_kinds!(world_file);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SketchFile {
    rows: Vec<Spanned<String>>,
}

/// The keys that come before any table.
#[derive(Serialize)]
struct Header<'a> {
    version: u32,
    edition: Option<u32>,
    name: &'a str,
    size_m: [f64; 2],
    seed: u64,
    season: Season,
    origin: Option<[f64; 2]>,
    stream_density: f32,
    lake_density: Option<f32>,
    legend: BTreeMap<String, EcotopeFile>,
}

/// What a legend symbol stands for.
enum LegendValue {
    NameOrPath(String),
    Inline(Box<EcotopeFile>),
}

// By hand, because an untagged enum would hide the line and the misspelt key of an inline ecotope.
impl<'de> Deserialize<'de> for LegendValue {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = LegendValue;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a built-in ecotope's name, the path of an ecotope file, or an ecotope")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<LegendValue, E> {
                Ok(LegendValue::NameOrPath(text.into()))
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<LegendValue, A::Error> {
                Deserialize::deserialize(MapAccessDeserializer::new(map)).map(LegendValue::Inline)
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

impl LegendValue {
    fn resolve(
        self,
        catalogue: &Catalogue,
        materials: &[super::Material],
        folder: &Path,
    ) -> Result<LegendEntry> {
        let name = match self {
            Self::Inline(file) => return file.into_entry(catalogue, materials),
            Self::NameOrPath(name) => name,
        };
        if let Some(ecotope) = catalogue.ecotope(&name) {
            return Ok(ecotope.clone().into());
        }
        if name.contains(['/', '\\', '.']) {
            return Ecotope::load(existing_file(folder, &name)?).map(LegendEntry::from);
        }
        Err(validate::unknown("built-in ecotope", &name, catalogue.ecotope_names()))
    }
}

impl World {
    /// Reads and validates a world file. Paths in its legend start from the file's folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::parse_in(&text::read(path)?, folder).map_err(|error| error.within(path.display()))
    }

    /// As [`load`](Self::load), from text. Paths in its legend start from the current folder.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_in(text, Path::new(""))
    }

    fn parse_in(source: &str, folder: &Path) -> Result<Self> {
        let mut world =
            toml_file::parse::<WorldFile>(source, FORMAT)?.into_world(source, folder)?;
        limits::at_most(
            "styles or species",
            world.styles.len().max(world.species.len()),
            limits::MAX_OWN,
        )?;
        world.number_features();
        for town in &mut world.towns {
            town.fit_outline();
            if town.centre[0].is_nan() {
                return Err(Error::invalid(format!(
                    "town {} has no `centre`. Add that, or an `outline`",
                    town.id
                )));
            }
        }
        world.find_models_from(folder);
        world.embed_named_files(folder)?;
        world.respell_names();
        world.pages().map_or(Ok(()), |pages| pages.open(folder))?;
        world.validate()?;
        world.freeze_locks();
        Ok(world)
    }

    /// Loads each style or species that a feature gives as a path, and refers to it by name instead.
    fn embed_named_files(&mut self, folder: &Path) -> Result<()> {
        let styled = self.towns.iter_mut().map(|town| &mut town.style);
        let styled = styled.chain(self.buildings.iter_mut().map(|building| &mut building.style));
        embed(styled, folder, &mut self.styles, |path| TownStyle::load(path), |style| &style.name)?;
        let planted = self.forests.iter_mut().flat_map(|forest| &mut forest.species);
        let planted = planted.chain(self.plants.iter_mut().map(|plant| &mut plant.species));
        embed(
            planted,
            folder,
            &mut self.species,
            |path| super::Species::load(path),
            |species| &species.name,
        )
    }

    /// Spells each style and species as its owner does, whatever case and spaces the file gave it.
    fn respell_names(&mut self) {
        let styles: Vec<TownStyle> = self.all_styles().cloned().collect();
        let styled = self.towns.iter_mut().map(|town| &mut town.style);
        for name in styled.chain(self.buildings.iter_mut().map(|building| &mut building.style)) {
            TownStyle::find(name, &styles)
                .into_iter()
                .for_each(|style| name.clone_from(&style.name));
        }
        let known = self.all_species();
        let planted = self.forests.iter_mut().flat_map(|forest| &mut forest.species);
        for name in planted.chain(self.plants.iter_mut().map(|plant| &mut plant.species)) {
            known
                .iter()
                .find(|species| species.is_called(name))
                .into_iter()
                .for_each(|species| name.clone_from(&species.name));
        }
    }

    /// Writes the world whole, with its ecotopes embedded, or leaves the old file as it was.
    ///
    /// The pages of a large survey are put beside it first.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        let text = match self.models.is_empty() {
            true => self.to_text()?,
            false => self.with_models_seen_from(folder).to_text()?,
        };
        self.pages().map_or(Ok(()), |pages| pages.save_in(folder))?;
        atomic::write(path, text.as_bytes())
    }

    /// The lowest version that tells all of the world, so that older releases open every file that they can.
    fn file_version(&self) -> u32 {
        let kinds = FeatureKind::ALL.iter().filter(|&&kind| !self.ids(kind).is_empty());
        let has_new_keys = self.edition > Edition::First
            || self.lake_density != USUAL_LAKE_DENSITY
            || !self.rivers.iter().all(River::fits_first_version)
            || !self.sculpts.iter().all(Sculpt::fits_first_version)
            || !self.materials.is_empty()
            || !self.models.is_empty()
            || self.lakes.iter().any(|lake| lake.level_m.is_some())
            || self.survey.as_ref().is_some_and(|survey| !survey.fits_first_version());
        let stamped = self.stamps.iter().filter_map(|stamp| stamp.programme.as_ref());
        (kinds.map(|kind| kind.file_version()))
            .chain(self.legend.iter().map(|entry| EcotopeFile::from(entry).version()))
            .chain(stamped.map(Programme::file_version))
            .fold(if has_new_keys { 2 } else { 1 }, u32::max)
    }

    /// The text that [`save`](Self::save) writes.
    pub fn to_text(&self) -> Result<String> {
        self.validate()?;
        let entries = self.legend.iter().enumerate();
        let mut text = to_toml(&Header {
            version: self.file_version(),
            edition: (self.edition > Edition::First).then(|| self.edition.number()),
            name: &self.name,
            size_m: self.size_m,
            seed: self.seed,
            season: self.season,
            origin: self.origin,
            stream_density: self.stream_density,
            lake_density: Some(self.lake_density).filter(|&density| density != USUAL_LAKE_DENSITY),
            legend: entries
                .map(|(index, entry)| {
                    (symbol(index as u8).into(), EcotopeFile::from(entry).without(&self.materials))
                })
                .collect(),
        })?;
        text.push_str("\n[sketch]\nrows = [\n");
        for row in 0..self.sketch.height() {
            text.push_str("  \"");
            text.extend(self.sketch.row(row).iter().map(|&index| symbol(index)));
            text.push_str("\",\n");
        }
        text.push_str("]\n");
        append_features(&mut text, self)?;
        append(&mut text, "style", &self.styles)?;
        append(&mut text, "species", &self.species)?;
        append(&mut text, "material", &self.materials)?;
        append(&mut text, "model", &self.models)?;
        if let Some(survey) = &self.survey {
            text.push('\n');
            text.push_str(&to_toml(&BTreeMap::from([("survey", survey)]))?);
        }
        Ok(text)
    }
}

fn embed<'a, T: PartialEq>(
    references: impl Iterator<Item = &'a mut String>,
    folder: &Path,
    own: &mut Vec<T>,
    load: impl Fn(&Path) -> Result<T>,
    name: impl Fn(&T) -> &String,
) -> Result<()> {
    let mut names = BTreeMap::new();
    for reference in
        references.filter(|reference| reference.trim().to_lowercase().ends_with(".toml"))
    {
        if !names.contains_key(reference) && own.iter().all(|known| name(known) != reference) {
            let loaded = load(&existing_file(folder, reference)?)?;
            names.insert(reference.clone(), name(&loaded).clone());
            if !own.contains(&loaded) {
                limits::at_most("styles or species", own.len() + 1, limits::MAX_OWN)?;
                own.push(loaded);
            }
        }
        if let Some(name) = names.get(reference) {
            reference.clone_from(name);
        }
    }
    Ok(())
}

/// The file that a world refers to. Worlds travel between systems, so either slash separates folders.
fn existing_file(folder: &Path, reference: &str) -> Result<std::path::PathBuf> {
    let path = folder.join(reference.trim().replace('\\', "/"));
    if path.is_file() {
        return Ok(path);
    }
    Err(Error::invalid(format!(
        "there is no file at {}. Paths start from the world file's folder",
        path.display()
    )))
}

/// Adds an array of tables, unless it is empty.
fn append<T: Serialize>(text: &mut String, key: &str, tables: &[T]) -> Result<()> {
    if !tables.is_empty() {
        text.push('\n');
        text.push_str(&to_toml(&BTreeMap::from([(key, tables)]))?);
    }
    Ok(())
}

/// The symbol saved for a legend index. Symbols rise with the index, so the order survives a save.
fn symbol(index: u8) -> char {
    /// The start of a run of some hundreds of Latin letters.
    const BEYOND_Z: u32 = 0x100;
    let code = if index < 26 { u32::from(b'a' + index) } else { BEYOND_Z + u32::from(index) };
    char::from_u32(code).expect("Latin letters are characters")
}

/// The legend, and the index in it of each symbol.
fn read_legend(
    entries: BTreeMap<String, Spanned<LegendValue>>,
    catalogue: &Catalogue,
    materials: &[super::Material],
    source: &str,
    folder: &Path,
) -> Result<(BTreeMap<char, u8>, Vec<LegendEntry>)> {
    limits::at_most("ecotopes", entries.len(), limits::MAX_ECOTOPES)?;
    let (mut symbols, mut legend) = (BTreeMap::new(), Vec::new());
    for (key, value) in entries {
        let line = text::line_of(source, value.span().start);
        let at_line = |error: Error| error.within(format_args!("line {line}"));
        let symbol: char = key.parse().map_err(|_| at_line(Error::invalid(format!("the legend key `{key}` is not one character. Use the symbol that the sketch's rows use"))))?;
        symbols.insert(symbol, legend.len() as u8);
        legend.push(value.into_inner().resolve(catalogue, materials, folder).map_err(at_line)?);
    }
    Ok((symbols, legend))
}

fn read_sketch(
    rows: &[Spanned<String>],
    symbols: &BTreeMap<char, u8>,
    source: &str,
) -> Result<Raster<u8>> {
    limits::at_most("rows in the sketch", rows.len(), limits::MAX_SKETCH_CELLS)?;
    let (mut width, mut cells) = (None, Vec::new());
    for row in rows {
        let at_line = |error: Error| {
            error.within(format_args!("line {}", text::line_of(source, row.span().start)))
        };
        let text = if symbols.contains_key(&' ') { row.get_ref() } else { row.get_ref().trim() };
        let length = text.chars().count();
        limits::at_most("symbols in this row", length, limits::MAX_SKETCH_CELLS)
            .map_err(at_line)?;
        let first = *width.get_or_insert(length);
        if length != first {
            return Err(at_line(Error::invalid(format!(
                "this row has {length} symbols and the first has {first}. Make all rows the same length"
            ))));
        }
        for symbol in text.chars() {
            cells.push(*symbols.get(&symbol).ok_or_else(|| {
                at_line(Error::invalid(format!("the symbol `{symbol}` is not in the legend. Add it there; letter case matters in symbols")))
            })?);
        }
    }
    Ok(Raster::from_cells([width.unwrap_or(0), rows.len()], cells))
}
