//! Streams that arise from drainage.

use super::stroke::evenly;
use crate::grid::drainage::{Drainage, neighbour_offsets};
use crate::grid::plane::line::{length, smooth, smooth_values};
use crate::grid::sheet::Sheet;
use crate::grid::{Key, Raster};
use crate::layers::water::{Basin, Mouth, RiverCourse, levels, route};
use crate::world::Point;

/// The width of a stream that carries the rain of one wet square kilometre.
const WIDTH_AT_KM2_M: f32 = 6.5;
const WIDTHS_M: [f32; 2] = [1.5, 250.0];
/// Side streams of fewer cells are left as damp gullies.
const MIN_CELLS: usize = 14;
const NONE: u32 = u32::MAX;

/// The drainage of the finished planning grid.
pub(super) struct Network<'a> {
    pub ground_m: &'a Sheet,
    pub size_m: [f64; 2],
    pub drainage: &'a Drainage,
    /// The rain that passes each cell, as square metres of wet land.
    pub discharge_m2: &'a Raster,
    /// The water that is there already.
    pub waters: &'a Raster<Option<Mouth>>,
    /// The discharge at which a stream rises.
    pub spring_m2: f32,
    pub key: Key,
}

impl Network<'_> {
    /// Adds every stream, each after the river that it joins.
    pub(super) fn trace(&self, rivers: &mut Vec<RiverCourse>, lakes: &[Basin]) {
        let (discharge, waters) = (self.discharge_m2.cells(), self.waters.cells());
        let flowing: Vec<(usize, usize)> = self
            .drainage
            .upstream()
            .filter(|&(cell, _)| discharge[cell] >= self.spring_m2 && waters[cell].is_none())
            .collect();
        let mut main_donors = vec![NONE; discharge.len()];
        for &(cell, receiver) in &flowing {
            if main_donors[receiver] == NONE
                || discharge[cell] > discharge[main_donors[receiver] as usize]
            {
                main_donors[receiver] = cell as u32;
            }
        }
        let mut owners = vec![NONE; discharge.len()];
        for &(mouth_cell, receiver) in &flowing {
            let [width, height] = self.waters.size();
            let is_edge = (receiver % width).is_multiple_of(width - 1)
                || (receiver / width).is_multiple_of(height - 1);
            let mouth = match waters[receiver] {
                _ if owners[mouth_cell] != NONE => continue,
                Some(water) => water,
                None if is_edge => Mouth::Edge,
                None if owners[receiver] != NONE => Mouth::River(owners[receiver] as usize),
                None => continue,
            };
            let upstream = |&cell: &usize| {
                Some(main_donors[cell]).filter(|&donor| donor != NONE).map(|donor| donor as usize)
            };
            let mut cells: Vec<usize> = std::iter::successors(Some(mouth_cell), upstream).collect();
            let head = cells[cells.len() - 1];
            let feeding = |cell: &usize| {
                self.drainage.receivers[*cell] as usize == head
                    && discharge[*cell] >= self.spring_m2
            };
            let around = neighbour_offsets(self.waters.width())
                .map(|offset| head.wrapping_add_signed(offset));
            let outflow = around.into_iter().filter(feeding).find_map(|cell| match waters[cell] {
                Some(Mouth::Lake(lake)) => Some((cell, lakes[lake].body.high_m)),
                _ => None,
            });
            if cells.len() < MIN_CELLS
                && outflow.is_none()
                && discharge[mouth_cell] < 2.0 * self.spring_m2
            {
                continue;
            }
            cells.iter().for_each(|&cell| owners[cell] = rivers.len() as u32);
            cells.extend(outflow.map(|(cell, _)| cell));
            cells.reverse();
            let course = self.course(
                &cells,
                receiver,
                mouth,
                outflow.map(|(_, level_m)| level_m),
                (rivers, lakes),
            );
            rivers.push(course);
        }
    }

    fn course(
        &self,
        cells: &[usize],
        last: usize,
        mouth: Mouth,
        outflow_m: Option<f32>,
        (rivers, lakes): (&[RiverCourse], &[Basin]),
    ) -> RiverCourse {
        let mut line: Vec<Point> =
            cells.iter().chain([&last]).map(|&cell| self.ground_m.place_of(cell)).collect();
        if let Mouth::River(other) = mouth {
            line[cells.len()] =
                rivers[other].points[levels::nearest_station(&rivers[other], line[cells.len()])].at;
        }
        smooth(&mut line, 5);
        let line = evenly(&line, (0.7 * self.ground_m.cell_m).min(length(&line) / 2.0).max(1e-3));
        let widths_m: Vec<f32> = (0..line.len())
            .map(|station| {
                let discharge_m2 =
                    self.discharge_m2.cells()[cells[station * cells.len() / line.len()]];
                (WIDTH_AT_KM2_M * (discharge_m2 * 1e-6).sqrt()).clamp(WIDTHS_M[0], WIDTHS_M[1])
            })
            .collect();
        // Bends that the stations are too far apart to trace would come out as a zigzag.
        let traceable =
            |station: usize| f64::from(widths_m[station].max(7.0)) > 0.5 * self.ground_m.cell_m;
        let mut flatness: Vec<f64> = (0..line.len())
            .map(|station| {
                let reach_m = 14.0 + 2.5 * f64::from(widths_m[station]);
                if traceable(station) {
                    route::flatness(&line, station, self.ground_m, reach_m).into()
                } else {
                    0.0
                }
            })
            .collect();
        smooth_values(&mut flatness, 20);
        let line = route::meander(&line, &widths_m, &flatness, self.key.with(cells[0] as u64));

        let mut points: Vec<_> = line
            .iter()
            .zip(widths_m)
            .map(|(&at, width_m)| {
                let at = [0, 1].map(|axis| at[axis].clamp(0.0, self.size_m[axis]));
                levels::station(at, self.ground_m.cubic_at(at) - 0.25 - 0.02 * width_m, width_m)
            })
            .collect();
        if let Some(level_m) = outflow_m {
            points.iter_mut().take(4).for_each(|point| point.high_m = level_m);
        }
        levels::fall_to_mouth(&mut points, mouth, rivers, lakes);
        RiverCourse::new(points, mouth, None)
    }
}
