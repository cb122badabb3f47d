//! The choices in a town style that files spell as one word.

use serde::{Deserialize, Serialize};

use crate::support::suggest;
use crate::{Error, Result};

/// Declares an enum that files spell as one word, in any letter case.
macro_rules! keyword {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case", try_from = "String")]
        #[non_exhaustive]
        pub enum $name { $($(#[$about])* $variant,)+ }

        impl $name {
            /// The word used in files.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $word,)+ }
            }
        }

        impl TryFrom<String> for $name {
            type Error = Error;

            fn try_from(text: String) -> Result<Self> {
                match text.trim().to_lowercase().as_str() {
                    $($word => Ok(Self::$variant),)+
                    word => Err(Error::invalid(format!(
                        "`{text}` is not one of {}.{}",
                        [$(Self::$variant.name()),+].join(", "),
                        suggest::did_you_mean(word, [$($word),+])
                    ))),
                }
            }
        }
    };
}
pub(in crate::world) use keyword;

keyword! {
    /// A part of a town, from the inside out.
    Zone {
        /// Shops and tall houses, wall to wall.
        Centre = "centre",
        /// Houses with yards.
        Periphery = "periphery",
        /// Farmhouses with sheds.
        FarmHousing = "farm_housing",
        /// Fields, tracks and a few farms.
        Farmland = "farmland",
        /// Factories and warehouses.
        Industry = "industry",
    }
}

impl Zone {
    /// The four that every town has, from the inside out.
    pub(crate) const ALL: [Zone; 4] =
        [Zone::Centre, Zone::Periphery, Zone::FarmHousing, Zone::Farmland];
}

keyword! {
    /// How a district's streets run.
    StreetPattern {
        /// Straight, and square to each other.
        Grid = "grid",
        /// Toward the town's centre, and round it.
        Radial = "radial",
        /// Winding.
        Irregular = "irregular",
    }
}

keyword! {
    /// The shape of a roof.
    Roof {
        /// Level, behind a parapet.
        Flat = "flat",
        /// Two slopes.
        Gable = "gable",
        /// Four slopes.
        Hip = "hip",
        /// One great dome on a level roof.
        Dome = "dome",
    }
}

keyword! {
    /// What encloses a lot or a field.
    Border {
        /// Solid loam or stone.
        Wall = "wall",
        /// Clipped bushes.
        Hedge = "hedge",
        /// Posts and rails.
        Fence = "fence",
    }
}

keyword! {
    /// The shape of a town's tower.
    Tower {
        /// Round and slender, with a gallery.
        Minaret = "minaret",
        /// Square, with a belfry and a spire.
        Steeple = "steeple",
    }
}
