//! Locked areas, within which another landscape answers.

use super::Landscape;
use crate::grid::plane::{Bounds, Point, Xy, polygon};
use crate::grid::{Raster, Window};
use crate::layers::Plant;

/// An outline, and the landscape of the world as it was when that was locked.
#[derive(Clone)]
pub(crate) struct Locked {
    pub outline: Vec<Xy>,
    pub landscape: Landscape,
}

impl Locked {
    fn holds(&self, at: Point) -> bool {
        polygon::contains(&self.outline, at.into())
    }

    /// The samples of a window that it holds.
    pub(super) fn cells_in(&self, window: &Window) -> Vec<[usize; 2]> {
        let near = Bounds::of(&self.outline).cells(window);
        near.filter(|&[column, row]| self.holds([window.x(column), window.y(row)])).collect()
    }
}

impl Landscape {
    /// The landscape that answers for a place. The oldest lock counts.
    pub(super) fn at(&self, at: Point) -> &Self {
        self.locks.iter().find(|lock| lock.holds(at)).map_or(self, |lock| &lock.landscape)
    }

    /// `values` with each locked sample replaced by what `answer` gives for that lock's landscape.
    pub(crate) fn with_locks<T: Copy>(
        &self,
        window: &Window,
        mut values: Raster<T>,
        answer: impl Fn(&Self, &Window) -> Raster<T>,
    ) -> Raster<T> {
        for lock in self.locks.iter().rev() {
            let cells = lock.cells_in(window);
            if !cells.is_empty() {
                let old = answer(&lock.landscape, window);
                cells.into_iter().for_each(|cell| values[cell] = old[cell]);
            }
        }
        values
    }

    /// `plants` of an area, with those of each lock in place of those that stand in it.
    pub(super) fn with_locked_plants(
        &self,
        mut plants: Vec<Plant>,
        [min, max]: [Point; 2],
    ) -> Vec<Plant> {
        let area = Bounds::of(&[min, max]);
        for lock in self.locks.iter().rev().filter(|lock| Bounds::of(&lock.outline).meets(area)) {
            plants.retain(|plant| !lock.holds([plant.x_m, plant.y_m]));
            let shared = Bounds::of(&lock.outline).within(area);
            let old = lock.landscape.plants_in(shared.min.into(), shared.max.into());
            plants.extend(
                old.into_iter().filter(|plant| lock.holds([plant.x_m, plant.y_m])).filter_map(
                    |plant| {
                        let name = &lock.landscape.species()[usize::from(plant.species)].name;
                        Some(Plant {
                            species: self.species().iter().position(|own| own.name == *name)?
                                as u16,
                            ..plant
                        })
                    },
                ),
            );
        }
        plants
    }
}
