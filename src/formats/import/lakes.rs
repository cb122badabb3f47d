//! Lakes drawn round the open water of a land cover, and round those that a survey has measured.

use geo::Simplify;

use super::elevation::Label;
use super::level_lakes::MAX_LAKES;
use super::patches;
use crate::Result;
use crate::grid::Raster;
use crate::world::{Cover, Lake, Survey, World};

const MAX_OUTLINE_POINTS: usize = 400;
/// A measured shore is not drawn for the hand, and must follow its bays.
const MAX_MEASURED_POINTS: usize = 4000;
const MIN_SAMPLES: usize = 16;
/// Water whose middle half of heights spans more than this is a river, or a shadow mistaken for water.
const LEVEL_WITHIN_M: f32 = 4.0;
/// East, south, west and north: each is a right turn from the one before.
const HEADINGS: [[isize; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/// Adds a lake for each of the largest level bodies of water above the sea. Returns how many.
pub(super) fn draw(world: &mut World, survey: &Survey, cover: &Cover) -> Result<usize> {
    let is_water = cover
        .codes
        .map(|&code| cover.classes.iter().any(|class| class.water && class.code == code));
    let (size_m, width) = (world.size_m, is_water.width());
    let place = |cell: [f64; 2]| {
        [0, 1].map(|axis| cell[axis] * size_m[axis] / (is_water.size()[axis] - 1) as f64)
    };
    let is_lake = |body: &Vec<usize>| {
        let mut heights: Vec<f32> = body
            .iter()
            .map(|cell| {
                survey.height_at(
                    place([cell % width, cell / width].map(|index| index as f64)),
                    size_m,
                )
            })
            .collect();
        heights.sort_by(f32::total_cmp);
        let [low, high] = [1, 3].map(|quarter| heights[quarter * heights.len() / 4]);
        low > 0.0 && high - low <= LEVEL_WITHIN_M
    };
    let lakes = largest_first(&is_water).into_iter().filter(is_lake).take(MAX_LAKES);
    let mut count = 0;
    for outline in
        lakes.filter_map(|body| simplified(shore(&is_water, body[0]), MAX_OUTLINE_POINTS))
    {
        world.add(Lake::new(
            outline.into_iter().map(|cell| place(cell).map(f64::round)).collect(),
        ))?;
        count += 1;
    }
    Ok(count)
}

/// Adds a lake at its own level round each that the `labels`, which span the world, mark.
pub(super) fn add_measured(
    world: &mut World,
    labels: &Raster<Label>,
    levels_m: &[f32],
    notes: &mut Vec<String>,
) {
    let cell_m = [0, 1].map(|axis| world.size_m[axis] / (labels.size()[axis] - 1) as f64);
    let is_water = labels.map(|label| matches!(label, Label::Lake(_)));
    let bodies = largest_first(&is_water);
    for body in bodies.iter().take(2 * MAX_LAKES) {
        let (Label::Lake(index), Some(outline)) =
            (labels.cells()[body[0]], simplified(shore(&is_water, body[0]), MAX_MEASURED_POINTS))
        else {
            continue;
        };
        let place =
            |cell: [f64; 2]| [0, 1].map(|axis| (10.0 * cell[axis] * cell_m[axis]).round() / 10.0);
        let mut lake = Lake::new(outline.into_iter().map(place).collect());
        (lake.id, lake.level_m) =
            (world.lakes.len() as u32 + 1, Some(levels_m[usize::from(index)]));
        world.lakes.push(lake);
    }
    if let (Some(level_m), Some(body)) =
        (world.lakes.first().and_then(|lake| lake.level_m), bodies.first())
    {
        let (count, area_km2) =
            (world.lakes.len(), body.len() as f64 * cell_m[0] * cell_m[1] / 1e6);
        let which =
            if count == 1 { "a lake".into() } else { format!("{count} lakes, the largest") };
        notes.push(format!("Perfectly level ground with a shore became {which} of {area_km2:.2} km2 at {level_m:.1} m (--no-lakes)."));
    }
}

/// The bodies of water that are large enough to be lakes.
fn largest_first(is_water: &Raster<bool>) -> Vec<Vec<usize>> {
    let mut bodies: Vec<_> =
        patches::of(is_water.clone()).filter(|body| body.len() >= MIN_SAMPLES).collect();
    bodies.sort_by_key(|body| std::cmp::Reverse(body.len()));
    bodies
}

fn neighbour(cell: [usize; 2], step: [isize; 2], size: [usize; 2]) -> Option<[usize; 2]> {
    let next = [0, 1].map(|axis| cell[axis].wrapping_add_signed(step[axis]));
    (next[0] < size[0] && next[1] < size[1]).then_some(next)
}

/// Walks round a patch with the water on the right, and gives the middle of each cell's edge on the way.
fn shore(is_water: &Raster<bool>, start: usize) -> Vec<[f64; 2]> {
    let start = [start % is_water.width(), start / is_water.width()];
    let wet = |cell: [usize; 2], step: [isize; 2]| {
        neighbour(cell, step, is_water.size()).filter(|&next| is_water[next])
    };
    let (mut cell, mut heading, mut points) = (start, 0, Vec::new());
    while points.is_empty() || (cell, heading) != (start, 0) {
        let left = (heading + 3) % 4;
        points.push([0, 1].map(|axis| cell[axis] as f64 + HEADINGS[left][axis] as f64 / 2.0));
        (cell, heading) = match wet(cell, HEADINGS[heading]) {
            None => (cell, (heading + 1) % 4),
            Some(ahead) => wet(ahead, HEADINGS[left])
                .map_or((ahead, heading), |round_the_corner| (round_the_corner, left)),
        };
    }
    points
}

/// At most so many points; `None` if that leaves no area.
fn simplified(points: Vec<[f64; 2]>, max_points: usize) -> Option<Vec<[f64; 2]>> {
    let line = geo::LineString::from(points);
    let tolerances = std::iter::successors(Some(0.5), |cells| Some(cells * 1.5));
    let fewer =
        tolerances.map(|cells| line.simplify(cells)).find(|fewer| fewer.0.len() <= max_points)?;
    (fewer.0.len() > 3).then(|| fewer.coords().map(|point| [point.x, point.y]).collect())
}
