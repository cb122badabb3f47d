//! Regions: connected patches of one paint, whose land can be changed apart from the rest.

use super::{LegendEntry, Point, World, limits};
use crate::grid::plane::{Xy, contours, heading};
use crate::grid::{Raster, Window};
use crate::{Error, Result};

/// These need the anchor set, as [`World::edit_region`] gives it.
impl LegendEntry {
    /// Moves its land under the paint.
    pub fn slide(&mut self, by_m: [f64; 2]) {
        self.move_anchor(|anchor| anchor + Xy::from(by_m));
    }

    /// Turns its land to `degrees`, leaving what lies at `pivot` there.
    pub fn turn_about(&mut self, pivot: Point, degrees: f32) {
        let (pivot, turn) =
            (Xy::from(pivot), heading(f64::from(degrees - self.turn_degrees).to_radians()));
        self.move_anchor(|anchor| pivot + turn.rotate(anchor - pivot));
        self.turn_degrees = degrees;
    }

    /// Makes the land east of `pivot` change places with the land west of it.
    pub fn mirror_about(&mut self, pivot: Point) {
        self.move_anchor(|anchor| anchor.with_x(2.0 * pivot[0] - anchor.x));
        (self.mirrored, self.turn_degrees) = (!self.mirrored, 0.0 - self.turn_degrees);
    }

    fn move_anchor(&mut self, moved: impl FnOnce(Xy) -> Xy) {
        self.anchor_m =
            self.anchor_m.map(|anchor| ((100.0 * moved(anchor.into())).round() / 100.0).into());
    }
}

impl World {
    /// The cells of the sketch in the region that holds a place; none if that is off the map.
    pub(crate) fn region_cells(&self, at: Point) -> Vec<[usize; 2]> {
        let Some(start) = self.cell_at(at) else { return Vec::new() };
        let mut unseen = self.sketch.map(|&index| index == self.sketch[start]);
        super::anchor::patch_from(start, &mut unseen)
    }

    /// The edges of the region that holds a place, the longest first.
    pub fn region_outlines(&self, at: Point) -> Vec<Vec<Point>> {
        let mut inside = Raster::filled(self.sketch.size().map(|cells| cells + 2), -1.0);
        self.region_cells(at)
            .into_iter()
            .for_each(|cell| inside[cell.map(|index| index + 1)] = 1.0);
        let (in_cells, cell_m) =
            (Window::new([-0.5; 2], 1.0, inside.size()), Xy::from(self.cell_m()));
        let in_metres = |outline: Vec<Point>| {
            outline.into_iter().map(|corner| (Xy::from(corner) * cell_m).into()).collect()
        };
        contours(&inside, &in_cells).into_iter().map(in_metres).collect()
    }

    /// The ecotope of the region that holds a place, and how its land lies.
    pub fn region(&self, at: Point) -> Option<&LegendEntry> {
        self.legend.get(usize::from(self.sketch[self.cell_at(at)?]))
    }

    /// Changes the region that holds a place: slides, turns or re-rolls its land, or gives it another programme.
    ///
    /// Other regions of its ecotope stay as they are. `change` finds the anchor set. A refused change leaves the world as it was.
    pub fn edit_region(&mut self, at: Point, change: impl FnOnce(&mut LegendEntry)) -> Result<()> {
        self.needs_second_edition()?;
        let cells = self.region_cells(at);
        let Some(&first) = cells.first() else {
            return Err(Error::invalid(format!(
                "[{}, {}] is off the map. Choose a place on it",
                at[0], at[1]
            )));
        };
        let mut world = self.clone();
        world.pin_anchors();
        let mut index = usize::from(world.sketch[first]);
        let mut entry = world.legend[index].clone();
        change(&mut entry);
        if world.sketch.cells().iter().filter(|&&other| usize::from(other) == index).count()
            > cells.len()
        {
            index = world.vacant_legend_index()?;
            cells.into_iter().for_each(|cell| world.sketch[cell] = index as u8);
        }
        world.put_in_legend(index, entry);
        world.validate()?;
        *self = world;
        Ok(())
    }

    /// An entry that has been painted over gives up its place, so the legend does not silt up.
    pub(super) fn vacant_legend_index(&self) -> Result<usize> {
        let vacant =
            (0..self.legend.len()).find(|&index| !self.sketch.cells().contains(&(index as u8)));
        let index = vacant.unwrap_or(self.legend.len());
        limits::at_most("ecotopes", index + 1, limits::MAX_ECOTOPES).map(|()| index)
    }

    pub(super) fn put_in_legend(&mut self, index: usize, entry: LegendEntry) {
        match self.legend.get_mut(index) {
            Some(old) => *old = entry,
            None => self.legend.push(entry),
        }
    }
}
