//! Class tables: what each land-cover code means.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::support::text;
use crate::support::toml_file::{self, Format};
use crate::world::{CoverClass, Species, TownStyle};
use crate::{Error, Result};

const FORMAT: Format = Format { name: "class table", version: 1 };

/// The likelier legend comes last, because it wins a tie.
const BUILT_IN: [(&str, &str); 2] = [
    ("nlcd1992", include_str!("../../../primitives/cover/nlcd1992.toml")),
    ("nlcd", include_str!("../../../primitives/cover/nlcd.toml")),
];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct TableFile {
    version: Option<u32>,
    class: Vec<CoverClass>,
}

/// The tables that a raster may follow, with their names: the one chosen, or else the built-in ones.
pub(super) fn candidates(chosen: Option<&Path>) -> Result<Vec<(String, Vec<CoverClass>)>> {
    let is_chosen =
        |name: &str| chosen.is_none_or(|path| path.as_os_str().eq_ignore_ascii_case(name));
    let built_in: Vec<_> = BUILT_IN.iter().filter(|(name, _)| is_chosen(name)).collect();
    match chosen.filter(|_| built_in.is_empty()) {
        Some(path) => {
            let table = parse(&text::read(path)?).map_err(|error| error.within(path.display()))?;
            Ok(vec![(path.display().to_string(), table)])
        }
        None => {
            built_in.into_iter().map(|(name, text)| Ok((name.to_string(), parse(text)?))).collect()
        }
    }
}

fn parse(text: &str) -> Result<Vec<CoverClass>> {
    let classes = toml_file::parse::<TableFile>(text, FORMAT)?.class;
    CoverClass::validate_all(&classes)?;
    for class in &classes {
        let species: Vec<&str> =
            Species::built_ins().iter().map(|species| species.name.as_str()).collect();
        let styles: Vec<&str> =
            TownStyle::built_ins().iter().map(|style| style.name.as_str()).collect();
        let named = class
            .species
            .iter()
            .map(|name| (name, &species))
            .chain(class.style.iter().map(|name| (name, &styles)));
        for (name, known) in named {
            if !known.iter().any(|known| known.eq_ignore_ascii_case(name.trim())) {
                let hint = crate::support::suggest::did_you_mean(name, known.iter().copied());
                return Err(Error::invalid(format!(
                    "cover class {}: `{name}` is not one of {}.{hint}",
                    class.code,
                    known.join(", ")
                )));
            }
        }
    }
    Ok(classes)
}

/// A table as a file to edit.
pub(crate) fn table_text(classes: &[CoverClass]) -> Result<String> {
    let file = TableFile { version: Some(FORMAT.version), class: classes.to_vec() };
    toml::to_string(&file).map_err(|error| Error::invalid(error.to_string()))
}
