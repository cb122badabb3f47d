//! Lakes drawn round the open water of a land cover.

use geo::Simplify;

use crate::Result;
use crate::grid::Raster;
use crate::world::{Cover, Lake, Survey, World};

const MAX_LAKES: usize = 100;
const MAX_OUTLINE_POINTS: usize = 400;
const LEAST_SAMPLES: usize = 16;
/// Water whose middle half of heights spans more than this is a river, or a shadow mistaken for water.
const LEVEL_WITHIN_M: f32 = 4.0;
/// East, south, west and north: each is a right turn from the one before.
const HEADINGS: [[isize; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/// Adds a lake for each of the largest level bodies of water above the sea. Returns how many.
pub(super) fn draw(world: &mut World, survey: &Survey, cover: &Cover) -> Result<usize> {
    let is_water = cover
        .codes
        .map(|&code| cover.classes.iter().any(|class| class.water && class.code == code));
    let size_m = world.size_m;
    let place = |cell: [f64; 2]| {
        [0, 1].map(|axis| cell[axis] * size_m[axis] / (is_water.size()[axis] - 1) as f64)
    };
    let is_lake = |body: &Vec<[usize; 2]>| {
        let mut heights: Vec<f32> = body
            .iter()
            .map(|cell| survey.height_at(place(cell.map(|index| index as f64)), size_m))
            .collect();
        heights.sort_by(f32::total_cmp);
        let [low, high] = [1, 3].map(|quarter| heights[quarter * heights.len() / 4]);
        low > 0.0 && high - low <= LEVEL_WITHIN_M
    };
    let mut lakes: Vec<_> = bodies(&is_water).into_iter().filter(is_lake).collect();
    lakes.sort_by_key(|body| std::cmp::Reverse(body.len()));
    let mut count = 0;
    for outline in
        lakes.iter().take(MAX_LAKES).filter_map(|body| simplified(shore(&is_water, body[0])))
    {
        world.add(Lake::new(
            outline.into_iter().map(|cell| place(cell).map(f64::round)).collect(),
        ))?;
        count += 1;
    }
    Ok(count)
}

fn neighbour(cell: [usize; 2], step: [isize; 2], size: [usize; 2]) -> Option<[usize; 2]> {
    let next = [0, 1].map(|axis| cell[axis].wrapping_add_signed(step[axis]));
    (next[0] < size[0] && next[1] < size[1]).then_some(next)
}

/// The connected patches that are large enough. Each starts with the westernmost sample of its top row.
fn bodies(is_water: &Raster<bool>) -> Vec<Vec<[usize; 2]>> {
    let (mut unvisited, size, mut bodies) = (is_water.clone(), is_water.size(), Vec::new());
    for start in (0..size[1]).flat_map(|row| (0..size[0]).map(move |column| [column, row])) {
        if !std::mem::take(&mut unvisited[start]) {
            continue;
        }
        let (mut body, mut done) = (vec![start], 0);
        while let Some(&cell) = body.get(done) {
            let around = HEADINGS.iter().filter_map(|&step| neighbour(cell, step, size));
            body.extend(around.filter(|&next| std::mem::take(&mut unvisited[next])));
            done += 1;
        }
        bodies.extend((body.len() >= LEAST_SAMPLES).then_some(body));
    }
    bodies
}

/// Walks round a patch with the water on the right, and gives the middle of each cell's edge on the way.
fn shore(is_water: &Raster<bool>, start: [usize; 2]) -> Vec<[f64; 2]> {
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

/// Few enough points to edit by hand; `None` if that leaves no area.
fn simplified(points: Vec<[f64; 2]>) -> Option<Vec<[f64; 2]>> {
    let line = geo::LineString::from(points);
    let tolerances = std::iter::successors(Some(0.5), |cells| Some(cells * 1.5));
    let fewer = tolerances
        .map(|cells| line.simplify(cells))
        .find(|fewer| fewer.0.len() <= MAX_OUTLINE_POINTS)?;
    (fewer.0.len() > 3).then(|| fewer.coords().map(|point| [point.x, point.y]).collect())
}
