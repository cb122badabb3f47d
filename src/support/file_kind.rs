//! Telling Landrace's own text files apart, by the keys that they set.

use toml::de::DeTable;

/// What a text file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Programme,
    World,
    Population,
    Ecotope,
    Species,
    TownStyle,
    OperatorSet,
    ClassTable,
    Primitive,
}

/// Keys of every kind of TOML file, which tell none from another.
const COMMON_KEYS: [&str; 2] = ["version", "name"];

/// The top-level keys that mark each kind. Every valid file sets one of its own, but for a style
/// that has nothing but a name.
const MARKS: [(FileKind, &[&str]); 8] = [
    (FileKind::World, &["size_m", "legend", "sketch"]),
    (FileKind::Population, &["generation", "current"]),
    (FileKind::Ecotope, &["programme", "elevation_m", "frame_m"]),
    (FileKind::Species, &["form", "elevation_m", "crown_ratio", "water_need", "foliage"]),
    (
        FileKind::TownStyle,
        &[
            "zone_reach",
            "max_slope",
            "paving_colour",
            "track_colour",
            "trim_colours",
            "landmarks",
            "fields",
            "centre",
            "center",
            "periphery",
            "farm_housing",
            "farmland",
        ],
    ),
    (FileKind::OperatorSet, &["operators", "mutations", "rules"]),
    (FileKind::ClassTable, &["class"]),
    (FileKind::Primitive, &["tree"]),
];

impl FileKind {
    /// The kind with the most marks in `text`. `None` for TOML that has none, or is broken.
    pub(crate) fn of(text: &str) -> Option<Self> {
        if !text.lines().any(is_toml) {
            return Some(Self::Programme);
        }
        let root = DeTable::parse(text).ok()?;
        let keys: Vec<String> =
            root.get_ref().keys().map(|key| key.get_ref().trim().to_lowercase()).collect();
        let count =
            |marks: &[&str]| keys.iter().filter(|key| marks.contains(&key.as_str())).count();
        // Of equals, the last is taken, which is the first in the table.
        let counts = MARKS.iter().rev().map(|&(kind, marks)| (kind, count(marks)));
        counts.filter(|&(_, count)| count > 0).max_by_key(|&(_, count)| count).map(|(kind, _)| kind)
    }

    /// The kind of TOML file that has this [`name`](Self::name).
    pub(crate) fn named(name: &str) -> Option<Self> {
        MARKS.iter().map(|&(kind, _)| kind).find(|kind| kind.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Programme => "programme",
            Self::World => "world",
            Self::Population => "population",
            Self::Ecotope => "ecotope",
            Self::Species => "species",
            Self::TownStyle => "town style",
            Self::OperatorSet => "operator set",
            Self::ClassTable => "class table",
            Self::Primitive => "primitive",
        }
    }

    /// The error for a file of this kind that was given in the place of another.
    pub(crate) fn mistaken_for(self, wanted: Self) -> crate::Error {
        let a = |kind: Self| match kind {
            Self::Ecotope | Self::OperatorSet => format!("an {}", kind.name()),
            _ => format!("a {}", kind.name()),
        };
        let advice = match (self, wanted) {
            (Self::Population, Self::Programme) => {
                "Choose one of its programmes by adding #1 to #12 to its name"
            }
            _ => self.usage(),
        };
        crate::Error::invalid(format!("this is {}, not {}. {advice}", a(self), a(wanted)))
    }

    /// What to do with such a file.
    pub(crate) fn usage(self) -> &'static str {
        match self {
            Self::Programme => "Use `landrace render`, or open it in the designer",
            Self::World => "Use `landrace build`, or open it in the designer",
            Self::Population => {
                "Use `landrace list` or `landrace breed`, or open it in the designer"
            }
            Self::Ecotope => "Name it in a world's legend, or open it in the designer",
            Self::Species => {
                "Name it as the `species` of a forest or a plant, or open it in the designer"
            }
            Self::TownStyle => "Name it as a town's `style`, or open it in the designer",
            Self::OperatorSet => "Give it to `landrace breed --set`, or open it in the designer",
            Self::Primitive => {
                "Give it to `landrace breed --primitive`, or open it in the designer"
            }
            Self::ClassTable => {
                "Give it to `landrace import --classes`, or choose it when importing real terrain"
            }
        }
    }
}

/// Whether a line opens a table, quotes a value or sets a known key. The label of a programme,
/// as in `TP4 = plus(...)`, does none of these.
fn is_toml(line: &str) -> bool {
    let code = line.split('#').next().unwrap_or_default().trim();
    let Some((key, value)) = code.split_once('=') else { return code.starts_with('[') };
    // `tree` is as likely to be a programme's label.
    let mut known = COMMON_KEYS.iter().chain(MARKS.iter().flat_map(|(_, marks)| *marks));
    value.contains(['"', '['])
        || known.any(|known| *known != "tree" && known.eq_ignore_ascii_case(key.trim()))
}
