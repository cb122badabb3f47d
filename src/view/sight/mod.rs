//! Line of sight: which ground an observer can see.

mod obstacles;
mod sweep;

use crate::grid::{Raster, Window};
use crate::layers::Landscape;
use crate::world::limits;
use crate::{Progress, Result};

/// The most samples on the longer side.
const MAX_SAMPLES: usize = 8193;
/// The Earth's diameter, enlarged by the usual seventh because light bends with the ground.
const APPARENT_DIAMETER_M: f64 = 2.0 * 6_378_137.0 * 7.0 / 6.0;

/// Who looks, and what is in the way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SightOptions {
    /// Metres east, south, and above the ground. The observer stands on the nearest sample.
    pub from: [f64; 3],
    /// Samples on the longer side, up to 8,193; the grid is that of an export of this size.
    pub size: usize,
    /// Ignores plants and buildings.
    pub bare: bool,
    /// Takes the surface of water for ground. Otherwise the observer sees through it to the bed.
    pub on_water: bool,
}

impl SightOptions {
    /// An observer among plants and buildings, on a grid of 1,025.
    pub fn new(from: [f64; 3]) -> Self {
        Self { from, size: 1025, bare: false, on_water: false }
    }

    /// Refuses what is out of range for a world of this size, before any work is done.
    pub fn validate(&self, size_m: [f64; 2]) -> Result<()> {
        limits::within("the size", self.size, 2..=MAX_SAMPLES)?;
        limits::within("the observer's x", self.from[0], 0.0..=size_m[0])?;
        limits::within("the observer's y", self.from[1], 0.0..=size_m[1])?;
        limits::within("the observer's height above the ground", self.from[2], 0.0..=100_000.0)
    }
}

/// What an observer sees.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sight {
    /// Where the samples lie, in metres.
    pub window: Window,
    /// 1 where the ground is visible, else 0.
    pub visible: Raster<u8>,
}

impl Sight {
    /// The share of the world that is visible, from 0 to 1.
    pub fn visible_share(&self) -> f64 {
        self.visible.cells().iter().filter(|&&seen| seen == 1).count() as f64
            / self.visible.cells().len() as f64
    }
}

/// Finds the ground that an observer sees, allowing for the Earth's curve.
pub fn sight(landscape: &Landscape, options: &SightOptions, progress: &Progress) -> Result<Sight> {
    options.validate(landscape.world().size_m)?;
    progress.begin("Finding what is in sight")?;
    let window = Window::spanning(landscape.world().size_m, options.size);
    let mut ground_m = if options.on_water {
        let surface = landscape.scenery(&window);
        Raster::par_from_fn(window.size(), |column, row| {
            surface.heights_m[[column, row]].max(surface.water_m[[column, row]])
        })
    } else {
        landscape.heights(&window)
    };
    progress.report(0.4)?;
    let observer = [0, 1].map(|axis| {
        ((options.from[axis] / window.spacing()).round() as usize).min(window.size()[axis] - 1)
    });
    let mut tops_m = ground_m.clone();
    if !options.bare {
        obstacles::raise(&mut tops_m, landscape, &window, observer, &progress.part(0.4, 0.9))?;
    }
    let eye_m = f64::from(ground_m[observer]) + options.from[2];
    let width = window.size()[0];
    for (index, (ground, top)) in
        ground_m.cells_mut().iter_mut().zip(tops_m.cells_mut()).enumerate()
    {
        let [east, south] =
            [(index % width).abs_diff(observer[0]), (index / width).abs_diff(observer[1])]
                .map(|cells| cells as f64 * window.spacing());
        let level_m = (eye_m + (east * east + south * south) / APPARENT_DIAMETER_M) as f32;
        *ground -= level_m;
        *top -= level_m;
    }
    let visible = sweep::visible(&ground_m, tops_m, observer);
    progress.report(1.0)?;
    Ok(Sight { window, visible })
}
