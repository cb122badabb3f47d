//! Settings with a few named values, which the command line and the app both list.

/// A setting that has one of a few values.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Each value, with its word on the command line and its label in the app.
    const ALL: &'static [(Self, &'static str, &'static str)];

    fn word(self) -> &'static str {
        row(self).1
    }

    fn label(self) -> &'static str {
        row(self).2
    }
}

fn row<T: Choice>(value: T) -> (T, &'static str, &'static str) {
    *T::ALL.iter().find(|known| known.0 == value).expect("every value has its row")
}

/// The values alone, so that a public list cannot differ from the rows.
pub(crate) const fn values<T: Choice, const COUNT: usize>() -> [T; COUNT] {
    assert!(COUNT == T::ALL.len());
    let (mut values, mut index) = ([T::ALL[0].0; COUNT], 0);
    while index < COUNT {
        (values[index], index) = (T::ALL[index].0, index + 1);
    }
    values
}
