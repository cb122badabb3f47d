//! The vegetation layer.

/// One tree, shrub or tuft.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plant {
    /// East of the world's north-west corner.
    pub x_m: f64,
    /// South of the world's north-west corner.
    pub y_m: f64,
    /// The ground at its foot.
    pub z_m: f32,
    /// An index into [`Landscape::species`](super::Landscape::species).
    pub species: u16,
    /// From foot to top.
    pub height_m: f32,
    /// About its trunk.
    pub turn_radians: f32,
}
