//! Carries the horizon outward from the observer, one cell at a time.

use crate::grid::Raster;
use crate::grid::sample::lerp;

/// 1 where `ground` reaches the sight line that clears all nearer `tops`. Heights count from the eye.
pub(super) fn visible(ground: &Raster, tops: Raster, observer: [usize; 2]) -> Raster<u8> {
    let outward =
        |axis: usize| (observer[axis]..ground.size()[axis]).chain((0..observer[axis]).rev());
    let inward = |axis: usize, index: usize| {
        if index > observer[axis] { index - 1 } else { index + usize::from(index < observer[axis]) }
    };
    // A cell that has been passed holds the height below which it hides what lies behind.
    let mut horizon = tops;
    let mut visible = Raster::filled(ground.size(), 1);
    for row in outward(1) {
        for column in outward(0) {
            let [across, down] =
                [column.abs_diff(observer[0]) as f32, row.abs_diff(observer[1]) as f32];
            let (major, minor) = (across.max(down), across.min(down));
            if major <= 1.0 {
                continue;
            }
            let diagonal = [inward(0, column), inward(1, row)];
            let straight = if across > down { [diagonal[0], row] } else { [column, diagonal[1]] };
            let line =
                lerp(horizon[straight], horizon[diagonal], minor / major) * major / (major - 1.0);
            visible[[column, row]] = u8::from(ground[[column, row]] >= line);
            horizon[[column, row]] = horizon[[column, row]].max(line);
        }
    }
    visible
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_wall_hides_the_ground_that_similar_triangles_say() {
        // From 10 m up, a 6 m wall that ends 20 cells away hides the ground out to 20 * 10 / 4 cells.
        let distance = |column: usize, row: usize| (column as f32 - 60.0).hypot(row as f32 - 80.0);
        let ground = Raster::filled([141, 151], -10.0);
        let tops = Raster::from_fn(ground.size(), |column, row| {
            if (17.0..20.5).contains(&distance(column, row)) { -4.0 } else { -10.0 }
        });
        let seen = visible(&ground, tops, [60, 80]);
        for (column, row) in (0..141 * 151).map(|index| (index % 141, index / 141)) {
            match distance(column, row) {
                ..17.0 | 53.0.. => assert_eq!(seen[[column, row]], 1, "at {column}, {row}"),
                21.0..47.0 => assert_eq!(seen[[column, row]], 0, "at {column}, {row}"),
                _ => {}
            }
        }
    }
}
