//! Arguments that several commands share.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::breed::{Population, Primitive, look_presets};
use crate::eval::Device;
use crate::formats::look_from_photograph;
use crate::programme::{Look, Programme};
use crate::support::file_kind::FileKind;
use crate::support::text;
use crate::world::{Ecotope, Edition, World};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct DeviceArgument {
    /// Where to evaluate. `auto` takes a hardware GPU for galleries, and the CPU for files, which makes them reproducible
    #[arg(long = "device", value_name = "DEVICE", default_value = "auto", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["auto", "cpu", "gpu"]).try_map(|name| name.parse::<Device>()))]
    pub chosen: Device,
}

/// Samples along a side.
pub(super) fn side<const MAX: usize>(text: &str) -> Result<usize, String> {
    let samples = text.trim().parse().ok().filter(|samples| (2..=MAX).contains(samples));
    samples.ok_or_else(|| format!("give a whole number of samples from 2 to {MAX}"))
}

/// `N` finite numbers with commas between them.
pub(super) fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let number = |word: &str| word.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    let all: Option<Vec<f64>> = text.split(',').map(number).collect();
    all.and_then(|all| all.try_into().ok()).ok_or_else(|| match N {
        1 => "give a number, with a point for decimals".into(),
        _ => format!("give {N} numbers with commas between them, and points for decimals"),
    })
}

/// A number from 0 to 1.
pub(super) fn share(text: &str) -> Result<f32, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| "give a number from 0 to 1".into())
}

/// A square as `X,Y,W`.
pub(super) fn square(text: &str) -> Result<[f64; 3], String> {
    const NARROWEST: f64 = 1e-6;
    const FURTHEST: f64 = 1e9;
    let [x, y, width] = numbers(text)?;
    if width < NARROWEST || [x, y, width].iter().any(|number| number.abs() > FURTHEST) {
        return Err(format!(
            "the width must be at least {NARROWEST}, and all three numbers within {FURTHEST} of zero"
        ));
    }
    Ok([x, y, width])
}

/// The path of a picture to write.
pub(super) fn png_path(text: &str) -> Result<std::path::PathBuf, String> {
    let is_png = crate::formats::extension(Path::new(text)) == "png";
    is_png
        .then(|| text.into())
        .ok_or_else(|| "pictures are written as PNG; end the name in .png".into())
}

/// What a PROGRAMME argument gives.
pub(super) enum Given {
    Programme(Programme),
    Ecotope(Box<Ecotope>),
}

impl Given {
    /// From text, a programme or ecotope file, or `POPULATION#K`.
    pub(super) fn read(argument: &str) -> Result<Self> {
        let path = Path::new(argument);
        if path.exists() && !path.is_dir() {
            Self::in_file(path)
        } else {
            programme(argument).map(Self::Programme)
        }
    }

    fn in_file(path: &Path) -> Result<Self> {
        let text = text::read(path)?;
        let given = match FileKind::of(&text) {
            Some(FileKind::Programme) => text.parse().map(Self::Programme),
            Some(FileKind::Ecotope) | None => {
                Ecotope::parse(&text).map(Box::new).map(Self::Ecotope)
            }
            Some(FileKind::Primitive) => {
                Primitive::parse(&text).map(|own| Self::Programme(own.programme().clone()))
            }
            Some(other) => Err(other.mistaken_for(FileKind::Programme)),
        };
        given.map_err(|error| error.within(path.display()))
    }

    pub(super) fn programme(&self) -> &Programme {
        match self {
            Self::Programme(programme) => programme,
            Self::Ecotope(ecotope) => &ecotope.programme,
        }
    }

    /// The ecotope itself, or the one that keeping the programme would give.
    pub(super) fn into_ecotope(self) -> Ecotope {
        match self {
            Self::Programme(programme) => Ecotope::of_thumbnail(&programme),
            Self::Ecotope(ecotope) => *ecotope,
        }
    }
}

/// The world in a file, or that of the one thumbnail which a PROGRAMME argument gives.
pub(super) fn world(argument: &Path) -> Result<World> {
    world_in(argument, None)
}

/// As [`world`], on an `edition` other than the newest. A world file must be of that edition already.
pub(super) fn world_in(argument: &Path, edition: Option<Edition>) -> Result<World> {
    let world = World::load(argument).or_else(|as_world| {
        let word = argument.to_string_lossy();
        let is_programme = match text::read(argument) {
            Ok(text) => match FileKind::of(&text) {
                Some(FileKind::Programme) => {
                    text.contains('(') || text.parse::<Programme>().is_ok()
                }
                kind => matches!(
                    kind,
                    Some(FileKind::Ecotope | FileKind::Population | FileKind::Primitive)
                ),
            },
            Err(_) => {
                !argument.exists()
                    && (word.contains('#')
                        || word.parse::<Programme>().is_ok()
                        || (word.contains('(') && !word.ends_with(".toml")))
            }
        };
        if is_programme {
            let edition = edition.unwrap_or(Edition::NEWEST);
            Ok(match Given::read(&word)? {
                Given::Programme(programme) => World::of_thumbnail(&programme, edition),
                Given::Ecotope(ecotope) => World { edition, ..World::of_ecotope(*ecotope) },
            })
        } else {
            Err(as_world)
        }
    })?;
    match edition.filter(|&edition| edition != world.edition) {
        Some(other) => Err(Error::invalid(format!(
            "{} is a world of edition {}, not {other}. Leave out --edition, which is for programmes and ecotopes; `landrace upgrade` moves a world on",
            argument.display(),
            world.edition
        ))),
        None => Ok(world),
    }
}

pub(super) fn edition(text: &str) -> Result<Edition, String> {
    let known = Edition::ALL.iter().find(|edition| edition.to_string() == text.trim());
    known.copied().ok_or_else(|| format!("give a number from 1 to {}", Edition::NEWEST))
}

/// `look` as a built-in one of this name, or in the colours of the photograph at this path.
pub(super) fn look(argument: &str, look: Look) -> Result<Look> {
    let path = Path::new(argument);
    match look_presets()
        .iter()
        .find(|preset| preset.name.eq_ignore_ascii_case(&argument.trim().replace(['-', '_'], " ")))
    {
        Some(preset) => Ok(look.recoloured(&preset.look)),
        None if path.exists() || path.extension().is_some() => look_from_photograph(path, look),
        None => {
            let names: Vec<&str> =
                look_presets().iter().map(|preset| preset.name.as_str()).collect();
            Err(Error::invalid(format!(
                "there is no look or photograph called `{argument}`. The looks are {}",
                names.join(", ")
            )))
        }
    }
}

fn programme(argument: &str) -> Result<Programme> {
    if let Some((file, number)) = argument
        .rsplit_once('#')
        .filter(|(file, _)| Path::new(file).is_file() || file.ends_with(".toml"))
    {
        let number = number.trim().parse().map_err(|_| {
            Error::invalid(format!("`#{number}` is not a thumbnail's number. Write #1 to #12"))
        })?;
        return programme_at(&Population::load(file)?, number).map_err(|error| error.within(file));
    }
    if !argument.contains('(')
        && argument.contains(['/', '\\', '.'])
        && argument.trim().parse::<f64>().is_err()
    {
        return Err(Error::invalid(format!(
            "there is no file at {argument}. Check the name, or give the programme as text"
        )));
    }
    argument.parse()
}

/// The programme of thumbnail `number`, counted from 1.
pub(super) fn programme_at(population: &Population, number: usize) -> Result<Programme> {
    let all = population.programmes();
    let found = number.checked_sub(1).and_then(|place| all.get(place));
    found.cloned().ok_or_else(|| {
        Error::invalid(format!("the population has no thumbnail {number}. Give 1 to {}", all.len()))
    })
}
