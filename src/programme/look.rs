//! A programme's look: the colours of its ground, what covers it, and its scale and rock.

use std::fmt;

use super::Scenery;
use crate::support::colour::{colour_of_hex, hex, rgb};
use crate::support::suggest;

const COLOUR_KEYS: [&str; 3] = ["ground", "rock", "foliage"];
/// The key and the range of each number.
const NUMBERS: [(&str, [f32; 2]); 9] = [
    ("bare", [0.1, 4.0]),
    ("snow", [0.0, 1.0]),
    ("strata", [0.0, 1.0]),
    ("moisture", [0.0, 1.0]),
    ("trees", [0.0, 1.0]),
    ("size", [0.25, 4.0]),
    ("height", [0.25, 4.0]),
    ("hardness", [0.0, 1.0]),
    ("detail", [0.0, 1.0]),
];

/// How land is coloured and covered, in every view. Colours are sRGB.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// The kind of place, which sets its ecotope's relief and erosion.
    pub(crate) scenery: Scenery,
    /// Gentle ground, at five even steps from the lowest to the highest.
    pub ground: [[u8; 3]; 5],
    /// Bare rock.
    pub rock: [u8; 3],
    /// Woods in summer.
    pub foliage: [u8; 3],
    /// The rise over run at which half the ground is bare rock.
    pub bare_slope: f32,
    /// The share of the height from which snow lies all year; at 1 there is none.
    pub snow_line: f32,
    /// How strongly beds of rock show as stripes, from 0 to 1.
    pub strata: f32,
    /// From 0, desert, to 1, swamp.
    pub moisture: f32,
    /// The share of suitable ground under trees.
    pub tree_cover: f32,
    /// Of the real place that it was matched to, if any.
    pub(crate) extent: Option<Extent>,
    pub(crate) geology: Geology,
}

/// What an ecotope takes from a look besides its colours and its cover.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Geology {
    /// Times the true width of its frame. Its heights go in step.
    pub size: f32,
    /// Times its true relief.
    pub height: f32,
    /// As the ecotope's fields of these names.
    pub hardness: f32,
    pub detail: f32,
}

impl Geology {
    /// Saved programmes and ecotopes state only how they differ from these, so they never change.
    pub(crate) fn of(scenery: Scenery) -> Self {
        let hardness = match scenery {
            Scenery::Hills | Scenery::Dunes => 0.2,
            Scenery::Islands | Scenery::Lunar => 0.45,
            Scenery::Volcanic | Scenery::Alien => 0.65,
            Scenery::Alpine | Scenery::Canyon | Scenery::Karst => 0.85,
        };
        Self { size: 1.0, height: 1.0, hardness, detail: 0.6 }
    }
}

/// The size of a frame on the ground, and its lowest and highest heights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub frame_m: f32,
    pub elevation_m: [f32; 2],
}

impl Extent {
    /// The nearest to these that an ecotope can have, to a tenth of a metre.
    pub(crate) fn nearest(frame_m: f32, elevation_m: [f32; 2]) -> Self {
        let tidy = |metres: f32, [low, high]: [f32; 2]| {
            (10.0 * metres.max(low).min(high)).round() / 10.0 + 0.0
        };
        let [low_m, high_m] = elevation_m.map(|metres| tidy(metres, [-20_000.0, 30_000.0]));
        Self { frame_m: tidy(frame_m, [10.0, 1e6]), elevation_m: [low_m, high_m.max(low_m)] }
    }

    fn parse(text: &str) -> Option<Self> {
        let numbers: Vec<f32> =
            text.split('/').map(|word| word.trim().parse().ok()).collect::<Option<_>>()?;
        let [frame_m, low_m, high_m] = numbers[..] else { return None };
        let extent = Self::nearest(frame_m, [low_m, high_m]);
        let kept = [extent.frame_m, extent.elevation_m[0], extent.elevation_m[1]];
        kept.iter().zip(numbers).all(|(kept, given)| (kept - given).abs() < 0.2).then_some(extent)
    }
}

impl Look {
    /// The [`foliage`](Self::foliage) of plants in their species' own colours.
    pub(crate) const PLAIN_FOLIAGE: [u8; 3] = rgb(0x3A5F28);

    /// Saved programmes state only how they differ from these, so they never change.
    pub(crate) fn of(scenery: Scenery) -> Self {
        #[rustfmt::skip]
        let (ground, rock, foliage, [bare_slope, snow_line, strata, moisture, tree_cover]) = match scenery {
            Scenery::Hills =>    ([0x5A7F52, 0x77955A, 0x9BA868, 0xBDB47F, 0xD0C29C], 0x968670, 0x4B703A, [0.95, 1.0, 0.0, 0.55, 0.25]),
            Scenery::Alpine =>   ([0x72935A, 0x587B52, 0x8E9668, 0xA39B88, 0xADA8A0], 0x938B82, 0x4C7240, [1.35, 0.68, 0.1, 0.55, 0.35]),
            Scenery::Canyon =>   ([0x8E8A5A, 0xB88A60, 0xC99B6E, 0xD1B084, 0xCEBE98], 0xAE6848, 0x5A7038, [0.75, 1.0, 0.65, 0.12, 0.03]),
            Scenery::Dunes =>    ([0xB08E68, 0xC89E68, 0xD6AC74, 0xDFB980, 0xE6C692], 0xCB9660, 0x5C7238, [0.8, 1.0, 0.0, 0.02, 0.0]),
            Scenery::Karst =>    ([0xA3B270, 0x6F9659, 0x4F7C50, 0x547F50, 0x7A9A60], 0xA09E8C, 0x497A42, [1.7, 1.0, 0.2, 0.8, 0.6]),
            Scenery::Volcanic => ([0x76905A, 0x8A8660, 0x867468, 0x96705F, 0xB58E74], 0x756864, 0x53733F, [1.2, 1.0, 0.15, 0.35, 0.1]),
            Scenery::Lunar =>    ([0x6B6A70, 0x858388, 0xA09D9B, 0xB9B5AE, 0xD6D1C6], 0xB0ABA4, 0x5A6A5C, [0.9, 1.0, 0.0, 0.0, 0.0]),
            Scenery::Alien =>    ([0x4A7880, 0x6E7492, 0x9C8094, 0xC89C90, 0xE4CBA8], 0x70647E, 0x3C6C70, [1.2, 1.0, 0.4, 0.3, 0.05]),
            Scenery::Islands =>  ([0x8CAB66, 0x5B8A52, 0x527B50, 0x7D8B58, 0xA59C84], 0x857B6C, 0x487A40, [1.35, 1.0, 0.1, 0.7, 0.4]),
        };
        Self {
            scenery,
            ground: ground.map(rgb),
            rock: rgb(rock),
            foliage: rgb(foliage),
            bare_slope,
            snow_line,
            strata,
            moisture,
            tree_cover,
            extent: None,
            geology: Geology::of(scenery),
        }
    }

    /// The same kind and size of place, in the colours and cover of `other`.
    pub(crate) fn recoloured(&self, other: &Self) -> Self {
        Self { scenery: self.scenery, extent: self.extent, geology: self.geology, ..*other }
    }

    /// The look that a word in a programme's text names, or why there is none.
    pub(super) fn named(word: &str) -> Result<Self, String> {
        let found = Scenery::ALL.into_iter().find(|kind| kind.keyword().eq_ignore_ascii_case(word));
        found.map(Self::of).ok_or_else(|| {
            format!("a look starts from one of {}", Scenery::ALL.map(Scenery::keyword).join(", "))
        })
    }

    /// Sets one key from its text, or says why it cannot.
    pub(super) fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let key = key.to_lowercase();
        let shown = |text: &str| text.chars().take(40).collect::<String>();
        let colour = |text: &str| {
            colour_of_hex(text).ok_or_else(|| {
                format!(
                    "`{}` in `{key}` is not a colour. Give six hexadecimal digits, such as 6a9a4b",
                    shown(text)
                )
            })
        };
        match (key.as_str(), NUMBERS.iter().position(|(known, _)| *known == key)) {
            ("ground", _) => {
                let colours = value.split('-').map(colour).collect::<Result<Vec<_>, _>>()?;
                self.ground = match colours[..] {
                    [only] => [only; 5],
                    _ => colours
                        .try_into()
                        .map_err(|_| "`ground` takes one colour, or five with `-` between them")?,
                };
            }
            ("metres", _) => {
                let wrong = "`metres` takes a frame's width (10 to 1,000,000), then its lowest and highest ground, such as 7680/1200/2300";
                self.extent = Some(Extent::parse(value).ok_or(wrong)?);
            }
            ("rock", _) => self.rock = colour(value)?,
            ("foliage", _) => self.foliage = colour(value)?,
            (_, Some(index)) => {
                let [low, high] = NUMBERS[index].1;
                let number = value.parse().ok().filter(|number| (low..=high).contains(number));
                *self.numbers_mut()[index] = number
                    .ok_or_else(|| format!("`{key}` must be a number from {low} to {high}"))?;
            }
            _ => {
                let hint = suggest::did_you_mean(
                    &key,
                    COLOUR_KEYS.into_iter().chain(NUMBERS.map(|(key, _)| key)).chain(["metres"]),
                );
                return Err(format!("a look has no key `{}`.{hint}", shown(&key)));
            }
        }
        Ok(())
    }

    fn numbers_mut(&mut self) -> [&mut f32; 9] {
        [
            &mut self.bare_slope,
            &mut self.snow_line,
            &mut self.strata,
            &mut self.moisture,
            &mut self.tree_cover,
            &mut self.geology.size,
            &mut self.geology.height,
            &mut self.geology.hardness,
            &mut self.geology.detail,
        ]
    }

    /// With each number in its range, and to two decimals, which keeps the text short.
    pub(super) fn tidied(mut self) -> Self {
        for (number, (_, [low, high])) in self.numbers_mut().into_iter().zip(NUMBERS) {
            *number = (100.0 * number.max(low).min(high)).round() / 100.0 + 0.0;
        }
        self
    }

    /// Whether snow lies on its heights all year.
    pub(crate) fn has_snow(&self) -> bool {
        self.snow_line < 1.0
    }
}

/// As a programme's text has it: the kind of place, and each key that differs from that kind's.
impl fmt::Display for Look {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = |mut look: Self| {
            let colours = [look.ground.map(hex).join("-"), hex(look.rock), hex(look.foliage)];
            colours.into_iter().chain(look.numbers_mut().map(|number| number.to_string()))
        };
        let keys = COLOUR_KEYS.into_iter().chain(NUMBERS.map(|(key, _)| key));
        f.write_str(self.scenery.keyword())?;
        keys.zip(values(*self).zip(values(Self::of(self.scenery))))
            .filter(|(_, (own, usual))| own != usual)
            .try_for_each(|(key, (own, _))| write!(f, ",{key}={own}"))?;
        self.extent.iter().try_for_each(|Extent { frame_m, elevation_m: [low_m, high_m] }| {
            write!(f, ",metres={frame_m}/{low_m}/{high_m}")
        })
    }
}
