//! What the eroding operators ask of the rivers, and the lattices on which those are worked out.

use super::lattice::{Spline, covering, spacing_for};
use crate::grid::{Key, Window};

/// Cells of the coarsest lattice along a frame, at a scale of 1.
pub(crate) const COARSEST_CELLS: f64 = 7.0;
/// Each level's cells are half as wide as the last one's.
pub(crate) const FINEST_LEVEL: i32 = 5;
/// Valley floors and fans are smooth, so no finer level has them.
pub(crate) const FLOOR_LEVEL: i32 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dissection {
    pub key: Key,
    /// A digest of the input and the settings: equal digests have equal valleys.
    pub digest: Key,
    /// Of level 0, in frames.
    pub cell: f64,
    /// The share of their height that the main rivers cut away.
    pub depth: f32,
    /// From 0, gorges in an unworn upland, to 1, where only ridges are left of it.
    pub age: f32,
    /// From 0, smooth and wide hillsides, to 1, close gullies between sharp crests.
    pub texture: f32,
    pub valleys: Valleys,
}

/// What shapes the main valleys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Valleys {
    Rivers,
    Ice,
    /// Floodplains, each with its channel.
    Silt,
    /// Alluvial fans, up to this thick at their heads.
    Fans(f32),
}

/// One result of a dissection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surface {
    Ground,
    /// The level of the river that each place drains to or, if there are fans, their surface.
    Floor,
}

/// The samples of one level from which a window is interpolated. Under level 0 they are the input's own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Support {
    pub level: i32,
    pub lattice: Window,
    pub spline: Spline,
}

impl Dissection {
    /// The width of a level's cells, in frames.
    pub(crate) fn cell_at(&self, level: i32) -> f64 {
        self.cell / f64::from(1 << level)
    }

    /// The level whose cells are as wide as the flat floors of the main valleys.
    pub(crate) fn flats_level(&self) -> i32 {
        if self.valleys == Valleys::Ice { 2 } else { 3 }
    }

    /// A river that falls less than this over a cell of level 0 has a flat floor.
    pub(crate) fn sluggish_fall(&self) -> f32 {
        if self.valleys == Valleys::Ice { 0.08 } else { 0.025 }
    }

    pub(crate) fn support(&self, surface: Surface, window: &Window) -> Support {
        let finest = if surface == Surface::Ground { FINEST_LEVEL } else { FLOOR_LEVEL };
        // A litter is glimpsed at the coarse levels, where speed counts for more than detail.
        let shows = |&level: &i32| {
            self.cell_at(level) >= window.spacing() * if level > 3 { 1.0 } else { 1.4 }
        };
        let Some(level) =
            (0..=finest).rev().find(shows).or((window.spacing() < 2.0 * self.cell).then_some(0))
        else {
            let lattice = covering(window.bounds(), spacing_for(self.cell, window.spacing()));
            return Support { level: -1, lattice, spline: Spline::Smooth };
        };
        // A curve through the samples is the sharper, but from close by it shows their grid.
        let is_close = self.cell_at(level) > 3.5 * window.spacing();
        let spline =
            if is_close || surface == Surface::Floor { Spline::Smooth } else { Spline::CatmullRom };
        Support { level, lattice: covering(window.bounds(), self.cell_at(level)), spline }
    }
}
