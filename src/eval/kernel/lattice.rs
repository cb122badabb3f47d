//! Lattices fixed to the plane, on which operators read their input's neighbourhood.

use crate::eval::REFERENCE_CELLS;
use crate::grid::Window;
use crate::grid::sample::{b_spline, catmull_rom, split};

const DISC_RADIUS_CELLS: f64 = 5.0;

/// How a value is drawn from four lattice samples in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spline {
    Linear,
    CatmullRom,
    /// The cubic B-spline.
    Smooth,
    /// The B-spline's rise per cell.
    SmoothSlope,
}

impl Spline {
    pub(crate) const ALL: &[Self] =
        &[Self::Linear, Self::CatmullRom, Self::Smooth, Self::SmoothSlope];

    #[inline(always)]
    pub(crate) fn weights(self, t: f32) -> [f32; 4] {
        let u = 1.0 - t;
        match self {
            Self::Linear => [0.0, u, t, 0.0],
            Self::CatmullRom => catmull_rom(t),
            Self::Smooth => b_spline(t),
            Self::SmoothSlope => {
                [-0.5 * u * u, t * (1.5 * t - 2.0), u * (2.0 - 1.5 * u), 0.5 * t * t]
            }
        }
    }

    /// The splines along x and y that give the rise along `axis`.
    pub(crate) fn slope_along(axis: usize) -> [Self; 2] {
        [0, 1].map(|other| if other == axis { Self::SmoothSlope } else { Self::Smooth })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Filter {
    Disc,
    GradientX,
    GradientY,
}

/// A weighted run of neighbours in one row: those from `columns[0]` to `columns[1]` inclusive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub row: i64,
    pub columns: [i64; 2],
    pub weight: f32,
}

impl Filter {
    /// The filter on a lattice of this spacing.
    pub(crate) fn runs(self, spacing: f64) -> Vec<Run> {
        let reference_cells = spacing * REFERENCE_CELLS as f64;
        let difference = |dx: i64, dy: i64| {
            let tap = |sign: i64| Run {
                row: sign * dy,
                columns: [sign * dx; 2],
                weight: (sign as f64 * 0.5 / reference_cells) as f32,
            };
            vec![tap(1), tap(-1)]
        };
        match self {
            Self::GradientX => difference(1, 0),
            Self::GradientY => difference(0, 1),
            Self::Disc => {
                let radius = DISC_RADIUS_CELLS / reference_cells;
                let half_width = |row: i64| (radius * radius - (row * row) as f64).sqrt() as i64;
                let rows = -(radius as i64)..=radius as i64;
                let area: i64 = rows.clone().map(|row| 2 * half_width(row) + 1).sum();
                rows.map(|row| Run {
                    row,
                    columns: [-half_width(row), half_width(row)],
                    weight: 1.0 / area as f32,
                })
                .collect()
            }
        }
    }
}

/// How many cells around a sample the runs read.
pub(crate) fn reach(runs: &[Run]) -> usize {
    let farthest = |run: &Run| run.row.abs().max(run.columns[0].abs()).max(run.columns[1].abs());
    runs.iter().map(farthest).max().unwrap_or(0) as usize
}

/// `finest`, doubled until the window's samples are under two cells apart, so that a view from far off costs no more.
pub(crate) fn spacing_for(finest: f64, window_spacing: f64) -> f64 {
    let mut spacing = finest;
    while 2.0 * spacing <= window_spacing && spacing.is_finite() {
        spacing *= 2.0;
    }
    spacing
}

/// The reference lattice's spacing for a window.
pub(crate) fn reference_spacing(window_spacing: f64) -> f64 {
    spacing_for(1.0 / REFERENCE_CELLS as f64, window_spacing)
}

/// The part of the lattice of `spacing` that splines need for every position from `low` to `high`.
pub(crate) fn covering([low, high]: [[f64; 2]; 2], spacing: f64) -> Window {
    let cell = |position: f64| split(position / spacing).0;
    let size = [0, 1].map(|axis| (cell(high[axis]) - cell(low[axis])) as usize + 4);
    Window::new([0.0; 2], spacing, [0; 2]).crop(low.map(|position| cell(position) - 1), size)
}

/// The part of the window's own lattice that a warp reads, given how far each sample moves in frames.
pub(crate) fn covering_warp(window: &Window, shifts: [&[f32]; 2]) -> Window {
    let mut bounds = window.bounds();
    for (axis, shifts) in shifts.into_iter().enumerate() {
        let (low, high) = shifts.iter().fold((f32::MAX, f32::MIN), |(low, high), &shift| {
            (super::math::min(low, shift), super::math::max(high, shift))
        });
        bounds[0][axis] += f64::from(low);
        bounds[1][axis] += f64::from(high);
    }
    // One cell more, for rounding.
    covering(bounds, window.spacing()).grown(1)
}
