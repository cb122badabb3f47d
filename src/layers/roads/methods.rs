//! How an edition lays roads.

use super::primary::{self, RoadInputs, TownCentre};
use super::{Carriageway, LandSampler, Network, RoadLine, Spacing, finish};
use crate::grid::plane::Xy;
use crate::layers::finding::Finding;
use crate::{Progress, Result};

type Primary =
    fn(&RoadInputs, &LandSampler, TownCentre, &mut Vec<Finding>, &Progress) -> Result<Network>;
type Route =
    fn(&[Xy], bool, Carriageway, &LandSampler, &Network, &Progress) -> Result<Vec<Vec<Xy>>>;
type Finish = fn(&Network, &LandSampler, &mut Vec<Finding>) -> (Vec<RoadLine>, Vec<bool>);

pub(crate) struct RoadMethods {
    /// Lays the drawn roads and the links.
    pub primary: Primary,
    /// Finds the course of any road or lane along a line, given whether that was drawn.
    pub route: Route,
    /// Gives the network its heights and its bridges.
    pub finish: Finish,
    pub spacing: Spacing,
    /// Narrower streams are given this much room, so that more or less water in one changes no street.
    pub narrowest_stream_m: f32,
}

impl RoadMethods {
    pub const PLAIN: Self = Self {
        primary: primary::lay_primary_roads,
        route: primary::course,
        finish: finish::finish,
        spacing: Spacing::Even,
        narrowest_stream_m: 0.0,
    };
}
