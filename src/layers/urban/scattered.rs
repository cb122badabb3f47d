//! Where buildings stand on developed land cover.

use rayon::prelude::*;

use super::{Draws, Placements};
use crate::grid::Key;
use crate::grid::plane::Xy;
use crate::layers::finding::Finding;
use crate::world::PlacedBuilding;

/// Each cell of this size holds at most one building, so land takes up to 16 a hectare.
const CELL_M: f64 = 25.0;
/// Buildings within a square of this size share a direction, as if along the same streets.
const NEIGHBOURHOOD_M: f64 = 300.0;
/// Past this many, they are thinned evenly.
const MAX_BUILDINGS: usize = 100_000;
/// Past this many cells, the cells grow.
const MAX_CELLS: f64 = 20e6;

/// The buildings that the world's land cover asks for, before any are found not to fit.
pub(crate) fn scattered_buildings(
    placements: &Placements,
    findings: &mut Vec<Finding>,
) -> Vec<PlacedBuilding> {
    let Some(land) = placements.land_cover.as_ref().filter(|land| land.is_developed()) else {
        return Vec::new();
    };
    let key = Key::new(placements.seed).named("scattered");
    let cell_m = CELL_M.max((land.size_m[0] * land.size_m[1] / MAX_CELLS).sqrt());
    let [columns, rows] = land.size_m.map(|side_m| (side_m / cell_m) as i64);
    let middle = |[column, row]: [i64; 2]| (Xy::new(column as f64, row as f64) + 0.5) * cell_m;
    let wanted = |cell: &[i64; 2]| {
        let share = land.class_at(middle(*cell).into()).map_or(0.0, |class| class.buildings_per_ha)
            * (cell_m * cell_m / 10_000.0) as f32;
        share > 0.0 && Draws(key.at(cell[0], cell[1])).chance("built", share)
    };
    let mut cells: Vec<[i64; 2]> = (0..rows)
        .into_par_iter()
        .flat_map_iter(|row| (0..columns).map(move |column| [column, row]).filter(wanted))
        .collect();
    if cells.len() > MAX_BUILDINGS {
        let message = format!(
            "the land cover asks for {} buildings, and about {MAX_BUILDINGS} are built. Import a smaller area for all of them",
            cells.len()
        );
        findings.push(Finding::not_honoured(middle(cells[cells.len() / 2]).into(), message));
        let share = MAX_BUILDINGS as f32 / cells.len() as f32;
        cells.retain(|cell| Draws(key.at(cell[0], cell[1])).chance("kept", share));
    }
    let building = |cell: [i64; 2]| {
        let draws = Draws(key.at(cell[0], cell[1]));
        let place = middle(cell)
            + Xy::new(draws.between("x", [-0.14, 0.14]), draws.between("y", [-0.14, 0.14]))
                * cell_m;
        let class = land.class_at(middle(cell).into())?;
        let mut building = PlacedBuilding::new(place.into());
        let grain = Draws::at(key, (place / NEIGHBOURHOOD_M).floor()).between("turn", [0.0, 90.0]);
        building.turn_degrees = (grain + 90.0 * f64::from(draws.count("facing", [0, 3]))) as f32;
        building.storeys =
            draws.count("storeys", [class.storeys.div_ceil(2).max(1), class.storeys.max(1)]);
        let bulk = 1.0 + 0.08 * f64::from(building.storeys.min(5) - 1);
        building.size_m = [draws.between("width", [9.0, 14.0]), draws.between("depth", [7.0, 9.5])]
            .map(|side_m| (side_m * bulk) as f32);
        building.style = class.style.clone().unwrap_or(building.style);
        Some(building)
    };
    cells.into_iter().filter_map(building).collect()
}

#[cfg(test)]
mod tests {
    use crate::Progress;
    use crate::grid::Raster;
    use crate::layers::{Landscape, check};
    use crate::world::{Cover, CoverClass, Ecotope, Survey, World};

    #[test]
    fn developed_land_gets_its_density_of_buildings_and_other_land_none() {
        let class = |code: u8, buildings_per_ha: f32| -> CoverClass {
            let keys = "colour = [0, 0, 0]\necotope = 'grassland'\nstoreys = 2";
            toml::from_str(&format!(
                "code = {code}\nname = 'c{code}'\nbuildings_per_ha = {buildings_per_ha:?}\n{keys}"
            ))
            .unwrap()
        };
        let mut survey = Survey::new(&Raster::from_fn([41, 41], |column, row| {
            100.0 + 0.4 * (column + row) as f32
        }))
        .unwrap();
        let codes = Raster::from_fn([41, 41], |column, _| if column < 20 { 22 } else { 71 });
        survey.cover = Some(Cover { codes, classes: vec![class(22, 6.0), class(71, 0.0)] });
        let mut world = World::new("Suburb", [1000.0; 2], Ecotope::built_in("grassland").unwrap());
        world.survey = Some(survey.into());
        let landscape = Landscape::plan(&world, &Progress::new()).unwrap();
        let buildings = &landscape.built().buildings;
        // About 49 hectares at 6 each, less those that do not fit.
        assert!((220..340).contains(&buildings.len()), "{}", buildings.len());
        assert!(buildings.iter().all(|building| building.at[0] < 530.0));
        assert_eq!(check(&landscape, &Progress::new()).unwrap(), []);
    }
}
