//! Cropping, extending and stretching a world.

use super::limits::{MAX_SKETCH_CELLS, SIDE_M, within};
use super::{Feature, Point, World};
use crate::grid::Raster;
use crate::{Error, Result};

impl World {
    /// Crops or extends the world to the rectangle of `size_m` whose north-west corner is now at `corner`.
    ///
    /// The paint along an edge runs on into new ground. Features that are left far outside are removed.
    pub fn reframe(&mut self, corner: Point, size_m: [f64; 2]) -> Result<()> {
        corner
            .into_iter()
            .try_for_each(|at| within("corner", at, -SIDE_M.end()..=*SIDE_M.end()))?;
        self.remap(size_m, corner, [1.0; 2])
    }

    /// Stretches the sketch, and the places of all that is drawn, to another size. Landforms and features keep their sizes.
    pub fn resize(&mut self, size_m: [f64; 2]) -> Result<()> {
        self.remap(size_m, [0.0; 2], [0, 1].map(|axis| size_m[axis] / self.size_m[axis]))
    }

    fn remap(&mut self, size_m: [f64; 2], corner: Point, scale: [f64; 2]) -> Result<()> {
        size_m.into_iter().try_for_each(|side_m| within("size_m", side_m, SIDE_M))?;
        if self.survey.is_some() {
            return Err(Error::invalid(
                "real terrain has its own size. Import another area of it instead",
            ));
        }
        if !self.locks.is_empty() {
            return Err(Error::invalid("a locked area would change. Remove the locks first"));
        }
        let mut world = self.clone();
        world.pin_anchors();
        world.size_m = size_m;
        let moved = |at: Point| {
            [0, 1].map(|axis| (10.0 * (at[axis] - corner[axis]) * scale[axis]).round() / 10.0)
        };
        let cell_m = self.cell_m();
        let cells = [0, 1].map(|axis| {
            (size_m[axis] / (scale[axis] * cell_m[axis]))
                .round()
                .clamp(1.0, MAX_SKETCH_CELLS as f64) as usize
        });
        world.sketch = Raster::from_fn(cells, |column, row| {
            let [x, y] = [(0, column), (1, row)].map(|(axis, cell)| {
                (corner[axis]
                    + (cell as f64 + 0.5) * size_m[axis] / (cells[axis] as f64 * scale[axis]))
                    / cell_m[axis]
            });
            self.sketch.clamped(x.floor() as isize, y.floor() as isize)
        });
        world.legend.iter_mut().for_each(|entry| entry.anchor_m = entry.anchor_m.map(moved));
        for mut feature in self.features() {
            feature.points_mut().iter_mut().for_each(|point| *point = moved(*point));
            let near: Vec<Point> = feature
                .points()
                .iter()
                .copied()
                .filter(|&point| world.validate_point(point).is_ok())
                .collect();
            // A graded bed has a level for each point, so it is kept whole or not at all.
            let is_broken = matches!(&feature, Feature::Sculpt(it) if !it.levels_m.is_empty() && near.len() < it.points.len());
            if is_broken || near.len() < feature.fewest_points() {
                world.remove(feature.id());
            } else if !near.is_empty() {
                feature.path_mut().into_iter().for_each(|path| path.clone_from(&near));
                world.put(feature.fitted());
            }
        }
        if let Some([longitude, latitude]) = &mut world.origin {
            const M_PER_DEGREE: f64 = 111_320.0;
            *longitude += corner[0] / (M_PER_DEGREE * libm::cos(latitude.to_radians()).max(0.01));
            *latitude -= corner[1] / M_PER_DEGREE;
        }
        world.validate()?;
        *self = world;
        Ok(())
    }
}
