//! The table of editions, and the one place in the layers that picks between them.

use crate::layers::methods::Methods;
use crate::layers::{edition1, edition2, edition3};
use crate::world::Edition;

pub(super) fn methods(edition: Edition) -> &'static Methods {
    match edition {
        Edition::First => &edition1::METHODS,
        Edition::Second => &edition2::METHODS,
        Edition::Third => &edition3::METHODS,
    }
}
