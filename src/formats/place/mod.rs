//! Where a raster or a world lies on Earth.

mod arc_info;
mod catalogue;
mod crs;
mod frame;
mod method;
mod projection;
mod wkt;

pub(crate) use crs::{Crs, GeoKeys};
pub(crate) use frame::Frame;
pub(crate) use projection::Projection;

/// How a raster's cells lie in a coordinate system.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Placement {
    /// The outer corner of the first cell.
    pub corner: [f64; 2],
    /// The step to the next column.
    pub across: [f64; 2],
    /// The step to the next row.
    pub down: [f64; 2],
    pub crs: Option<Crs>,
}

impl Placement {
    /// A north-up raster whose first cell has its centre at `first`.
    pub(crate) fn north_up(first: [f64; 2], cell: [f64; 2], crs: Option<Crs>) -> Self {
        Self::from_corner([first[0] - cell[0] / 2.0, first[1] + cell[1] / 2.0], cell, crs)
    }

    /// A north-up raster with this north-west corner.
    pub(crate) fn from_corner(corner: [f64; 2], cell: [f64; 2], crs: Option<Crs>) -> Self {
        Self { corner, across: [cell[0], 0.0], down: [0.0, -cell[1]], crs }
    }

    /// From GDAL's six numbers: x, its steps across and down, then the same for y.
    pub(crate) fn of_geo_transform([x, a, b, y, d, e]: [f64; 6]) -> Option<Self> {
        Some(Self { corner: [x, y], across: [a, d], down: [b, e], crs: None })
            .filter(Self::is_usable)
    }

    /// Whether its numbers are finite and its cells have an area.
    pub(crate) fn is_usable(&self) -> bool {
        self.corner.iter().all(|v| v.is_finite()) && self.determinant().is_normal()
    }

    fn determinant(&self) -> f64 {
        self.across[0] * self.down[1] - self.across[1] * self.down[0]
    }

    /// The coordinates of a place given in cells, where whole numbers are the cells' centres.
    pub(crate) fn position(&self, [column, row]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| {
            self.corner[axis] + (column + 0.5) * self.across[axis] + (row + 0.5) * self.down[axis]
        })
    }

    /// The inverse of [`position`](Self::position).
    pub(crate) fn cell(&self, position: [f64; 2]) -> [f64; 2] {
        let [x, y] = [0, 1].map(|axis| position[axis] - self.corner[axis]);
        let scaled = [x * self.down[1] - y * self.down[0], y * self.across[0] - x * self.across[1]];
        scaled.map(|value| value / self.determinant() - 0.5)
    }

    /// The placement of the part that starts at cell `first`.
    pub(crate) fn starting_at(&self, first: [f64; 2]) -> Self {
        Self { corner: self.position(first.map(|index| index - 0.5)), ..self.clone() }
    }
}
