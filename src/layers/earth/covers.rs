//! Each ecotope's share of the ground.

use crate::grid::sheet::{Sheet, combine};
use crate::grid::{Raster, Window};
use crate::world::Ecotope;

/// One ecotope, and where it lies.
pub(crate) struct EcotopeCover {
    pub legend_index: u8,
    pub ecotope: Ecotope,
    /// From 0 to 1, to be read with [`Sheet::smooth`].
    pub share: Sheet,
    /// The heights that its look is laid between, where its paint leaves it lower than its `elevation_m`.
    pub span_m: Option<[Sheet; 2]>,
}

impl EcotopeCover {
    /// The [`span_m`](Self::span_m) at each sample of a window.
    pub(crate) fn spans_m(&self, window: &Window) -> Option<[Raster; 2]> {
        self.span_m.as_ref().map(|span_m| span_m.each_ref().map(|sheet| sheet.smooth(window)))
    }
}

/// Every painted ecotope, and so at least one, on one lattice. At each sample the shares total about 1.
pub(crate) struct Covers(pub Vec<EcotopeCover>);

impl Covers {
    /// Those that have any share of a window.
    pub(crate) fn over<'a>(&'a self, window: &Window) -> impl Iterator<Item = &'a EcotopeCover> {
        self.0.iter().filter(|cover| !cover.share.is_zero_over(window))
    }

    /// A property of the ecotopes, weighted by their shares.
    pub(crate) fn mean_of(&self, property: impl Fn(&Ecotope) -> f32) -> Sheet {
        let lattice = self.0[0].share.lattice();
        let mut mean = Raster::filled(lattice.size(), 0.0);
        for cover in &self.0 {
            let value = property(&cover.ecotope);
            combine(&mut mean, &cover.share.cells, |mean, share| mean + value * share);
        }
        Sheet::new(&lattice, mean)
    }
}
