//! Plants and buildings as solid shapes on the observer's grid.

use geo::{Contains, LineString, Polygon};

use crate::grid::{Raster, Window};
use crate::layers::{Building, Landscape, Plant};
use crate::support::parallel::par_map;
use crate::world::Point;
use crate::{Progress, Result};

/// Plants are fetched in squares of this side.
const SQUARE_M: f64 = 512.0;

/// Raises `tops_m` to the crowns and roofs over each sample. What the observer stands in is left out.
pub(super) fn raise(
    tops_m: &mut Raster,
    landscape: &Landscape,
    window: &Window,
    observer: [usize; 2],
    progress: &Progress,
) -> Result<()> {
    let observer = [window.x(observer[0]), window.y(observer[1])];
    let [columns, rows] = landscape.world().size_m.map(|side| (side / SQUARE_M).ceil() as usize);
    for row in 0..rows {
        let squares = par_map(0..columns, |column| {
            let min = [column, row].map(|index| index as f64 * SQUARE_M);
            landscape.plants_in(min, min.map(|along| along + SQUARE_M))
        });
        for plant in squares.iter().flatten() {
            let radius_m =
                0.5 * plant.height_m * landscape.species()[usize::from(plant.species)].crown_ratio;
            raise_crown(tops_m, window, plant, radius_m.into(), observer);
        }
        progress.report((row + 1) as f32 / rows as f32)?;
    }
    for building in &landscape.built().buildings {
        raise_roof(tops_m, window, building, observer);
    }
    Ok(())
}

/// Visits the samples within `reach_m` of a place along each axis; `top_m` gives the obstacle's height there.
fn stamp(
    tops_m: &mut Raster,
    window: &Window,
    [east, south]: Point,
    reach_m: f64,
    top_m: impl Fn(Point) -> Option<f32>,
) {
    for row in window.indices_between(1, south - reach_m, south + reach_m) {
        for column in window.indices_between(0, east - reach_m, east + reach_m) {
            if let Some(top_m) = top_m([window.x(column), window.y(row)]) {
                tops_m[[column, row]] = tops_m[[column, row]].max(top_m);
            }
        }
    }
}

/// A dome on a drum, each half the plant's height.
fn raise_crown(
    tops_m: &mut Raster,
    window: &Window,
    plant: &Plant,
    radius_m: f64,
    observer: Point,
) {
    let top_m = |[east, south]: Point| {
        let inside = 1.0
            - ((east - plant.x_m).powi(2) + (south - plant.y_m).powi(2)) / (radius_m * radius_m);
        (inside > 0.0).then(|| plant.z_m + 0.5 * plant.height_m * (1.0 + inside.sqrt() as f32))
    };
    if top_m(observer).is_none() {
        stamp(tops_m, window, [plant.x_m, plant.y_m], radius_m, top_m);
    }
}

fn raise_roof(tops_m: &mut Raster, window: &Window, building: &Building, observer: Point) {
    let footprint = Polygon::new(LineString::from(building.footprint.clone()), Vec::new());
    let top_m = |at: Point| {
        footprint.contains(&geo::Point::from(at)).then_some(building.floor_m + building.height_m)
    };
    if top_m(observer).is_none() {
        stamp(
            tops_m,
            window,
            building.at,
            f64::from(building.size_m[0] + building.size_m[1]),
            top_m,
        );
    }
}
