//! Making land tile. Near an edge it fades into the land that lies past the opposite edge, so nothing is mirrored.
//!
//! Heights fade in two bands of frequency (Burt and Adelson): broad forms slowly, and detail quickly along a winding
//! line, so that no strip of the map is smoother than the rest or shows two sets of valleys.

use std::f64::consts::TAU;

use super::sample::smoothstep;
use super::sheet::{Sheet, add_product, tiled};
use super::{Raster, Window};

/// How far from an edge the land changes, as a share of the shorter side.
const BAND: f64 = 0.125;
/// Cells across that band in the raster of broad forms.
const BROAD_CELLS: f64 = 8.0;

/// How one side of a seam gives way to the other.
#[derive(Clone, Copy)]
pub(crate) enum Fade {
    /// Over most of the band. Wherever a side has a share in another fade, it has one in this.
    Broad,
    /// Over a part of it, along a line that winds more widely.
    Winding,
    /// Within this distance of the edge.
    Within(f64),
}

/// The edges of a rectangle that repeats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seams {
    pub origin: [f64; 2],
    pub period: [f64; 2],
}

impl Seams {
    /// The rectangle from a window's first sample to its last.
    pub(crate) fn of(window: &Window) -> Self {
        let [origin, end] = window.bounds();
        Self { origin, period: [0, 1].map(|axis| end[axis] - origin[axis]) }
    }

    /// Land further than this from every edge stays as it is.
    pub(crate) fn band(&self) -> f64 {
        BAND * self.period[0].min(self.period[1])
    }

    /// The window moved by whole periods, each with its share of every sample. The shares total 1.
    ///
    /// Opposite edges get the same places and shares in the same order, and so the same bits.
    pub(crate) fn copies(&self, window: &Window, fade: Fade) -> Vec<(Window, Raster)> {
        let band = self.band();
        let (half_width, sway) = match fade {
            Fade::Broad => (0.62 * band, 0.38 * band),
            Fade::Winding => (0.3 * band, 0.55 * band),
            Fade::Within(reach) => (reach.min(0.2 * band), 0.0),
        };
        let [low, high] = window.bounds();
        let turns = |axis: usize| {
            let turn = |at: f64| (self.origin[axis] - at) / self.period[axis];
            turn(high[axis] + half_width + sway).ceil() as i64
                ..=turn(low[axis] - half_width - sway).floor() as i64 + 1
        };
        let copy = |turns: [i64; 2]| {
            let moved = self.moved(window, turns);
            let [across, down] = [0, 1].map(|axis| -> Vec<(f64, f64)> {
                let place = |index| moved.along(axis, index) - self.origin[axis];
                let line =
                    |at: f64| (at, sway * winding(at / self.period[axis] + 0.37 * axis as f64));
                (0..window.size()[axis]).map(place).map(line).collect()
            });
            let share = |axis: usize, at: f64| {
                let past = |edge: f64| smoothstep(-1.0, 1.0, ((at - edge) / half_width) as f32);
                past(0.0) - past(self.period[axis])
            };
            let shares = Raster::from_fn(window.size(), |column, row| {
                let ((east, south_shift), (south, east_shift)) = (across[column], down[row]);
                share(0, east - east_shift) * share(1, south - south_shift)
            });
            (moved, shares)
        };
        let all = turns(1).flat_map(|down| turns(0).map(move |across| [across, down])).map(copy);
        all.filter(|(_, shares)| shares.cells().iter().any(|&share| share > 0.0)).collect()
    }

    /// By whole samples where a period is that, which keeps positions exact.
    fn moved(&self, window: &Window, turns: [i64; 2]) -> Window {
        let shift = [0, 1].map(|axis| turns[axis] as f64 * self.period[axis]);
        let samples = shift.map(|shift| shift / window.spacing());
        if samples.iter().all(|samples| (samples - samples.round()).abs() < 1e-6) {
            window.crop(samples.map(|samples| samples.round() as i64), window.size())
        } else {
            window.mapped(shift, 1.0)
        }
    }

    /// A picture that tiles.
    pub(crate) fn picture(
        &self,
        window: &Window,
        draw: impl Fn(&Window) -> Raster<[u8; 4]>,
    ) -> Raster<[u8; 4]> {
        let mut sums = Raster::filled(window.size(), glam::Vec4::splat(0.5));
        for (copy, shares) in self.copies(window, Fade::Winding) {
            let pixels = draw(&copy).into_cells();
            for ((sum, pixel), share) in sums.cells_mut().iter_mut().zip(pixels).zip(shares.cells())
            {
                *sum += *share * glam::Vec4::from(pixel.map(f32::from));
            }
        }
        sums.map(|sum| sum.to_array().map(|level| level as u8))
    }
}

/// From -1 to 1, repeating once a turn.
fn winding(turns: f64) -> f64 {
    let waves = [(2.0, 0.4, 0.3), (5.0, 0.38, 1.7), (11.0, 0.15, 4.1), (19.0, 0.07, 2.6)];
    waves.iter().map(|(count, size, phase)| size * libm::sin(TAU * count * turns + phase)).sum()
}

/// What it takes to make one source of heights tile.
pub(crate) struct Tiling {
    pub seams: Seams,
    /// The source's broad forms, from `margin` before the origin.
    broad: Sheet,
    margin: f64,
}

impl Tiling {
    pub(crate) fn new(seams: Seams, source: impl Fn(&Window) -> Raster + Sync) -> Self {
        /// A long strip of land gets wider cells, to keep their number down.
        const MAX_CELLS: f64 = 512.0;
        let cell =
            (seams.band() / BROAD_CELLS).max(seams.period[0].max(seams.period[1]) / MAX_CELLS);
        let margin = seams.band() + 4.0 * cell;
        let size = seams.period.map(|side| ((side + 2.0 * margin) / cell) as usize + 2);
        let lattice = Window::new(seams.origin.map(|at| at - margin), cell, size);
        let broad = Sheet::new(&lattice, tiled(&lattice, |tile, _| source(tile)).blurred(1.2));
        Self { seams, broad, margin }
    }

    /// The heights of a window, given the same source.
    pub(crate) fn heights(&self, window: &Window, source: impl Fn(&Window) -> Raster) -> Raster {
        let broadly = self.seams.copies(window, Fade::Broad);
        if let [(only, _)] = &broadly[..] {
            return source(only);
        }
        let broad = |copy: &Window| {
            self.broad.smooth(&copy.mapped(self.seams.origin.map(|at| self.margin - at), 1.0))
        };
        let (mut heights, mut forms, mut taken) =
            ([(); 3].map(|()| Raster::filled(window.size(), 0.0))).into();
        for (copy, shares) in self.seams.copies(window, Fade::Winding) {
            add_product(&mut heights, &shares, &source(&copy));
            add_product(&mut taken, &shares, &broad(&copy));
        }
        broadly.iter().for_each(|(copy, shares)| add_product(&mut forms, shares, &broad(copy)));
        for ((height, form), taken) in
            heights.cells_mut().iter_mut().zip(forms.cells()).zip(taken.cells())
        {
            *height += form - taken;
        }
        heights
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_total_one_and_opposite_edges_are_equal() {
        let window = Window::new([0.3, -2.0], 0.01, [101, 61]);
        let seams = Seams::of(&window);
        for fade in [Fade::Broad, Fade::Winding, Fade::Within(0.02)] {
            let copies = seams.copies(&window.grown(30), fade);
            for cell in 0..copies[0].1.cells().len() {
                let total: f32 = copies.iter().map(|(_, shares)| shares.cells()[cell]).sum();
                assert!((total - 1.0).abs() < 1e-5);
            }
        }
        let slope = |part: &Window| {
            Raster::from_fn(part.size(), |x, y| (part.x(x) + libm::sin(40.0 * part.y(y))) as f32)
        };
        let heights = Tiling::new(seams, slope).heights(&window, slope);
        assert_eq!(heights.row(0), heights.row(60));
        assert!((0..61).all(|row| heights[[0, row]] == heights[[100, row]]));
        assert_eq!(heights[[50, 30]], slope(&window)[[50, 30]]);
    }
}
