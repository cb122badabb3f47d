//! Reading arrays of exactly two values.
//!
//! Serde would drop any further ones in silence, and so misread `[1,500, 2,500]` as `[1, 500]`.

use serde::de::{Deserialize, Deserializer};

#[derive(serde::Deserialize)]
#[serde(try_from = "Vec<T>")]
struct Pair<T>([T; 2]);

impl<T> TryFrom<Vec<T>> for Pair<T> {
    type Error = String;

    fn try_from(values: Vec<T>) -> Result<Self, String> {
        let count = values.len();
        let complaint = |_| {
            format!(
                "two values belong here, not {count}. Write decimals with a point, and no commas within a number"
            )
        };
        values.try_into().map(Self).map_err(complaint)
    }
}

pub(super) fn one<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<[T; 2], D::Error> {
    Pair::deserialize(from).map(|pair| pair.0)
}

pub(super) fn optional<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Option<[T; 2]>, D::Error> {
    one(from).map(Some)
}

pub(super) fn many<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<[T; 2]>, D::Error> {
    Ok(Vec::<Pair<T>>::deserialize(from)?.into_iter().map(|pair| pair.0).collect())
}
