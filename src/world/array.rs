//! Reading arrays of a fixed length.
//!
//! Serde would drop any further ones in silence, and so misread `[1,500, 2,500]` as `[1, 500]`.

use serde::de::{Deserialize, Deserializer};

#[derive(serde::Deserialize)]
#[serde(try_from = "Vec<T>")]
struct Exact<T, const N: usize>([T; N]);

impl<T, const N: usize> TryFrom<Vec<T>> for Exact<T, N> {
    type Error = String;

    fn try_from(values: Vec<T>) -> Result<Self, String> {
        let count = values.len();
        let complaint = |_| {
            format!(
                "{N} values belong here, not {count}. Write decimals with a point, and no commas within a number"
            )
        };
        values.try_into().map(Self).map_err(complaint)
    }
}

pub(super) fn one<'de, D: Deserializer<'de>, T: Deserialize<'de>, const N: usize>(
    from: D,
) -> Result<[T; N], D::Error> {
    Exact::deserialize(from).map(|exact| exact.0)
}

pub(super) fn optional<'de, D: Deserializer<'de>, T: Deserialize<'de>, const N: usize>(
    from: D,
) -> Result<Option<[T; N]>, D::Error> {
    one(from).map(Some)
}

pub(super) fn many<'de, D: Deserializer<'de>, T: Deserialize<'de>, const N: usize>(
    from: D,
) -> Result<Vec<[T; N]>, D::Error> {
    Ok(Vec::<Exact<T, N>>::deserialize(from)?.into_iter().map(|exact| exact.0).collect())
}
