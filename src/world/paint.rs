//! Painting ecotopes onto the sketch.

use super::{Ecotope, LegendEntry, Point, World, limits};
use crate::Result;
use crate::grid::Raster;
use crate::grid::plane::Segment;

impl World {
    /// Paints a stroke of a round brush from one place to another.
    ///
    /// The first stroke of an ecotope puts the land of its thumbnail under `from`, at a [scale](LegendEntry::scale) that suits the brush.
    pub fn paint(
        &mut self,
        ecotope: &Ecotope,
        from: Point,
        to: Point,
        radius_m: f64,
    ) -> Result<()> {
        let cell_m = self.cell_m();
        let span = |axis: usize| {
            let index =
                |at_m: f64| (at_m / cell_m[axis]).clamp(0.0, self.sketch.size()[axis] as f64);
            let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
            index(low - radius_m) as usize..index(high + radius_m).ceil() as usize
        };
        let under_brush = |cell: &[usize; 2]| {
            let centre = [0, 1].map(|axis| (cell[axis] as f64 + 0.5) * cell_m[axis]);
            Segment::from([from, to]).distance(centre.into()) <= radius_m
        };
        let mut cells: Vec<_> = span(1)
            .flat_map(|row| span(0).map(move |column| [column, row]))
            .filter(under_brush)
            .collect();
        // A brush finer than the sketch still leaves a mark.
        cells.extend(self.cell_at(to));
        if !cells.is_empty() {
            let index = self.legend_index(ecotope, from, ecotope.scale_to_fit(8.0 * radius_m))?;
            cells.into_iter().for_each(|cell| self.sketch[cell] = index);
        }
        Ok(())
    }

    /// Repaints the connected patch of one ecotope that holds `at`.
    pub fn fill(&mut self, ecotope: &Ecotope, at: Point) -> Result<()> {
        let cells = self.region_cells(at);
        if !cells.is_empty() {
            let area_m2 = cells.len() as f64 * self.cell_m()[0] * self.cell_m()[1];
            let is_most = 2 * cells.len() >= self.sketch.cells().len();
            let scale = if is_most { 1.0 } else { ecotope.scale_for_patch(area_m2) };
            let index = self.legend_index(ecotope, at, scale)?;
            cells.into_iter().for_each(|cell| self.sketch[cell] = index);
        }
        Ok(())
    }

    /// A world of open sea round a low island, to paint on.
    pub(crate) fn island(name: &str, size_m: [f64; 2]) -> Self {
        /// The coast's waves: how many go round it, their share of its radius, and their phase.
        const BAYS: [(f64, f64, f64); 3] = [(2.0, 0.07, 0.6), (3.0, 0.09, 2.2), (5.0, 0.05, 4.0)];
        let [ocean, beach, grassland] = ["ocean", "beach", "grassland"]
            .map(|name| Ecotope::built_in(name).expect("these are built in"));
        let mut world = Self::new(name, size_m, ocean);
        world.legend.extend([beach, grassland].map(LegendEntry::from));
        let size = world.sketch.size();
        world.sketch = Raster::from_fn(size, |column, row| {
            let [x, y] = [(column, size[0]), (row, size[1])]
                .map(|(cell, cells)| (2 * cell + 1) as f64 / cells as f64 - 1.0);
            let bearing = libm::atan2(y, x);
            let coast = 0.8
                * BAYS.iter().fold(1.0, |radius, (count, share, phase)| {
                    radius + share * libm::sin(count * bearing + phase)
                });
            let inland = coast - libm::hypot(x, y);
            u8::from(inland > 0.0) + u8::from(inland > 0.05)
        });
        world
    }

    /// The ecotope painted at a place within the world.
    pub fn ecotope_at(&self, at: Point) -> Option<&Ecotope> {
        let index = self.sketch[self.cell_at(at)?];
        self.legend.get(usize::from(index)).map(|entry| &entry.ecotope)
    }

    /// Splits each cell of the sketch in four, so that smaller shapes can be painted.
    pub fn refine_sketch(&mut self) -> Result<()> {
        let size = self.sketch.size().map(|cells| cells * 2);
        limits::at_most("cells along the sketch", size[0].max(size[1]), limits::MAX_SKETCH_CELLS)?;
        self.sketch = Raster::from_fn(size, |column, row| self.sketch[[column / 2, row / 2]]);
        Ok(())
    }

    /// The sides of one cell of the sketch.
    pub(crate) fn cell_m(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.size_m[axis] / self.sketch.size()[axis] as f64)
    }

    pub(super) fn cell_at(&self, at: Point) -> Option<[usize; 2]> {
        let inside = (0..2).all(|axis| (0.0..=self.size_m[axis]).contains(&at[axis]));
        let cell = |axis: usize| {
            ((at[axis] / self.cell_m()[axis]) as usize).min(self.sketch.size()[axis] - 1)
        };
        (inside && !self.sketch.cells().is_empty()).then(|| [cell(0), cell(1)])
    }

    /// Finds `ecotope` in the legend or enters it; if it is not yet on the map, anchors it at that scale.
    fn legend_index(&mut self, ecotope: &Ecotope, anchor_m: Point, scale: f64) -> Result<u8> {
        if self.edition > super::Edition::First {
            self.pin_anchors();
        }
        let painted = |index: &usize| self.sketch.cells().contains(&(*index as u8));
        // A stroke that starts in a region of its ecotope goes on with that region's land.
        let under = self.cell_at(anchor_m).map(|cell| usize::from(self.sketch[cell]));
        let known = under
            .into_iter()
            .chain(0..self.legend.len())
            .find(|&index| self.legend[index].ecotope == *ecotope);
        if let Some(index) = known.filter(painted) {
            return Ok(index as u8);
        }
        ecotope.validate_with(self.edition.catalogue(), &self.materials)?;
        let anchor_m = [0, 1].map(|axis| anchor_m[axis].round().max(0.0).min(self.size_m[axis]));
        let index = known.map_or_else(|| self.vacant_legend_index(), Ok)?;
        let scale = Some(scale).filter(|&scale| scale < 1.0 && self.edition.fits_land_to_paint());
        self.put_in_legend(
            index,
            LegendEntry { anchor_m: Some(anchor_m), scale, ..ecotope.clone().into() },
        );
        Ok(index as u8)
    }
}
