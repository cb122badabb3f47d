//! A programme's land, placed on the world: moved, scaled, turned and mirrored.

use crate::eval::Land;
use crate::grid::plane::{Bounds, Point, Xy, heading};
use crate::grid::sample::{catmull_rom, split};
use crate::grid::{Raster, Window};
use crate::world::Ecotope;

/// Where a frame lies.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub centre: Point,
    pub width_m: f64,
    pub turn_degrees: f32,
    pub mirrored: bool,
}

impl Placement {
    /// Takes a place in the world to one in the frame, which runs from 0 to 1.
    pub fn in_frame(self) -> impl Fn(Xy) -> Xy {
        let back = heading(-f64::from(self.turn_degrees).to_radians()) / self.width_m;
        let flip = Xy::new(if self.mirrored { -1.0 } else { 1.0 }, 1.0);
        move |place| back.rotate(place - Xy::from(self.centre)) * flip + 0.5
    }

    pub fn values(self) -> [f64; 5] {
        let Self { centre: [east, south], width_m, turn_degrees, mirrored } = self;
        [east, south, width_m, turn_degrees.into(), mirrored.into()]
    }

    /// The heights of an ecotope's land from 0 to 1, over a window in metres.
    pub fn heights(self, ecotope: &Ecotope, land: &Land, window: &Window) -> Raster {
        let mut heights = if self.turn_degrees == 0.0 && !self.mirrored {
            let in_frames =
                window.mapped(self.centre.map(|at| 0.5 * self.width_m - at), 1.0 / self.width_m);
            land.heights(&ecotope.in_frames(&in_frames))
        } else {
            self.turned(window, |lattice| land.heights(&ecotope.in_frames(lattice)))
        };
        ecotope.level_shore(land, heights.cells_mut());
        heights
    }

    /// Programmes fill only upright windows, so a turned one is read from a lattice that is fixed to the frame.
    fn turned(self, window: &Window, fill: impl FnOnce(&Window) -> Raster) -> Raster {
        let (in_frame, spacing) = (self.in_frame(), window.spacing() / self.width_m);
        let in_cells = |place: Xy| in_frame(place) / spacing;
        let Bounds { min, max } = Bounds::of(&Bounds::of_window(window).corners().map(in_cells));
        let first = [min.x, min.y].map(|cell| split(cell).0 - 2);
        let size = [0, 1].map(|axis| (split(max[axis]).0 + 4 - first[axis]) as usize);
        let upright = fill(&Window::new([0.0; 2], spacing, [0; 2]).crop(first, size));
        Raster::from_fn(window.size(), |column, row| {
            let at = in_cells(Xy::new(window.x(column), window.y(row)));
            let [(column, across), (row, down)] = [0, 1].map(|axis| {
                let (cell, fraction) = split(at[axis]);
                ((cell - 1 - first[axis]) as usize, catmull_rom(fraction))
            });
            let line = |tap: usize| {
                upright.row(row + tap)[column..][..4]
                    .iter()
                    .zip(across)
                    .map(|(height, weight)| height * weight)
                    .sum::<f32>()
            };
            (0..4).map(|tap| down[tap] * line(tap)).sum()
        })
    }
}
