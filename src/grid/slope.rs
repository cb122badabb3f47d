//! Slopes, by central differences.

use super::Raster;
use super::plane::Xy;

/// The rise per metre, eastward and southward, at a sample; one-sided at the edges.
pub(crate) fn rise(heights: &Raster, cell_m: f64, [column, row]: [usize; 2]) -> [f32; 2] {
    let (west, east) = (column.saturating_sub(1), (column + 1).min(heights.width() - 1));
    let (north, south) = (row.saturating_sub(1), (row + 1).min(heights.height() - 1));
    let run = |cells: usize| cells.max(1) as f32 * cell_m as f32;
    [
        (heights[[east, row]] - heights[[west, row]]) / run(east - west),
        (heights[[column, south]] - heights[[column, north]]) / run(south - north),
    ]
}

/// Rise over run, whatever the direction.
pub(crate) fn steepness([east, south]: [f32; 2]) -> f32 {
    (east * east + south * south).sqrt()
}

/// The [`steepness`] at a sample, with the edge repeated. It rounds otherwise than [`rise`], and saved roads depend on that.
pub(crate) fn clamped_slope(heights: &Raster, cell_m: f32, [column, row]: [usize; 2]) -> f32 {
    let near = |east, south| heights.clamped(column as isize + east, row as isize + south);
    steepness([near(1, 0) - near(-1, 0), near(0, 1) - near(0, -1)]) / (2.0 * cell_m)
}

/// The [`steepness`] of the [`rise`] at every sample, a row at a time so that it vectorises.
pub(crate) fn slopes(heights: &Raster, cell_m: f64) -> Raster {
    let ([width, height], cell_m) = (heights.size(), cell_m as f32);
    let mut slopes = Vec::with_capacity(width * height);
    let mut across = vec![0.0; width];
    for row in 0..height {
        let (line, north, south) =
            (heights.row(row), row.saturating_sub(1), (row + 1).min(height - 1));
        across[1..]
            .iter_mut()
            .zip(line[2..].iter().zip(line))
            .for_each(|(rise, (east, west))| *rise = (east - west) / (2.0 * cell_m));
        across[0] = (line[1] - line[0]) / cell_m;
        across[width - 1] = (line[width - 1] - line[width - 2]) / cell_m;
        let run_m = (south - north) as f32 * cell_m;
        let down = heights.row(south).iter().zip(heights.row(north));
        let down = down.map(|(south, north)| (south - north) / run_m);
        slopes.extend(down.zip(&across).map(|(down, &across)| steepness([across, down])));
    }
    Raster::from_cells(heights.size(), slopes)
}

/// The rise per metre of any surface, taken over `reach_m` to each side of a place.
pub(crate) fn rise_at(height: impl Fn(Xy) -> f64, place: Xy, reach_m: f64) -> Xy {
    let along = |axis: Xy| height(place + axis * reach_m) - height(place - axis * reach_m);
    Xy::new(along(Xy::X), along(Xy::Y)) / (2.0 * reach_m)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_asking_gives_the_slope_of_a_plane_up_to_its_edges() {
        let plane = |place: Xy| 0.75 * place.x - place.y;
        let heights = Raster::from_fn([5, 4], |column, row| {
            plane(2.0 * Xy::new(column as f64, row as f64)) as f32
        });
        assert_eq!(
            [[0, 0], [2, 1], [4, 3]].map(|cell| rise(&heights, 2.0, cell)),
            [[0.75, -1.0]; 3]
        );
        assert_eq!(slopes(&heights, 2.0).range(), [1.25; 2]);
        assert_eq!(rise_at(plane, Xy::new(3.0, 5.0), 7.0), Xy::new(0.75, -1.0));
    }
}
