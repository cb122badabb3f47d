//! The table of editions, and the one place in the layers that picks between them.

use crate::eval::Land;
use crate::layers::methods::Methods;
use crate::layers::{edition1, edition2, edition3};
use crate::programme::Programme;
use crate::world::{Ecotope, Edition, World};

pub(super) fn methods(edition: Edition) -> &'static Methods {
    match edition {
        Edition::First => &edition1::METHODS,
        Edition::Second => &edition2::METHODS,
        Edition::Third => &edition3::METHODS,
    }
}

impl World {
    /// The world of one thumbnail as an edition builds it. Before the third, every frame is 3 km wide unless its look says otherwise.
    pub fn of_thumbnail(programme: &Programme, edition: Edition) -> Self {
        let ecotope = match edition {
            Edition::First | Edition::Second => {
                let land = Land::new(programme, 0);
                Ecotope::new("", programme.clone()).on_its_shore(&land).kept(&land)
            }
            Edition::Third => Ecotope::of_thumbnail(programme),
        };
        Self { edition, ..Self::of_ecotope(ecotope) }
    }
}
