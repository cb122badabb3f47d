//! What every stage of a plan has in common.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

/// How much time a plan may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Quality {
    /// Coarse, and quick enough to follow a brush. Roads and towns stay as they were last planned.
    Draft,
    /// What gets exported.
    Final,
    /// The final ground and water, with the plants and colours of a coarser grid. It is for a thumbnail, which cannot show more.
    #[doc(hidden)]
    Thumbnail,
}

/// What a stage gave. Products are equal only if they are one and the same, so a stage that is
/// planned again changes the inputs of every stage that reads it.
pub(crate) struct Product<T: ?Sized>(pub Arc<T>);

impl<T> From<T> for Product<T> {
    fn from(result: T) -> Self {
        Self(Arc::new(result))
    }
}

impl<T: ?Sized> Clone for Product<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> PartialEq for Product<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: ?Sized> Deref for Product<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// A value that is worked out when it is first wanted.
///
/// Unlike `get_or_init` it never waits, since a pool thread that stole other work while it held the lock could
/// wait on itself. At worst the work is done twice.
pub(super) fn once<T: Copy>(cell: &OnceLock<T>, work: impl FnOnce() -> T) -> T {
    let value = cell.get().copied().unwrap_or_else(work);
    *cell.get_or_init(|| value)
}
