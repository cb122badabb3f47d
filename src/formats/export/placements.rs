//! Where plants, buildings, roads and rivers go, in the axes of the target.

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::Target;
use super::geojson::{self, Shape};
use super::job::Job;
use super::text::{csv_cell, push_fixed, rounded};
use crate::formats::write::write_while_making;
use crate::layers::Plant;
use crate::support::atomic::{self, Staged};
use crate::support::parallel::par_map;
use crate::world::Point;
use crate::{Error, Progress, Result};

/// Plants are fetched in squares of this side, a few at a time.
const SQUARE_M: f64 = 512.0;
const SQUARES_AT_ONCE: usize = 32;

/// A target's coordinate system, with the terrain placed as the import instructions say.
#[derive(Clone, Copy)]
pub(super) struct Axes {
    target: Target,
    /// From the world's north edge to its south edge.
    length_m: f64,
}

impl Axes {
    pub(super) fn of(job: &Job) -> Self {
        Self { target: job.options.target, length_m: job.landscape.world().size_m[1] }
    }

    pub(super) fn description(self) -> &'static str {
        match self.target {
            Target::Plain | Target::Gis => {
                "x east, y south, z up; metres from the north-west corner; yaw clockwise from above"
            }
            Target::Unreal => {
                "x east, y south, z up; centimetres from the north-west corner; yaw clockwise from above"
            }
            Target::Unity => {
                "x east, y up, z north; metres from the south-west corner; yaw clockwise from above"
            }
            Target::Godot | Target::Gltf => {
                "x east, y up, z south; metres from the north-west corner; yaw counter-clockwise from above"
            }
        }
    }

    /// The name of the unit, how many make a metre, and the decimals that resolve a millimetre.
    fn unit(self) -> (&'static str, f64, usize) {
        if self.target == Target::Unreal { ("cm", 100.0, 1) } else { ("m", 1.0, 3) }
    }

    /// A place in the target's order of axes, still in metres.
    fn position(self, [east, south, up]: [f64; 3]) -> [f64; 3] {
        match self.target {
            Target::Plain | Target::Gis | Target::Unreal => [east, south, up],
            Target::Unity => [east, up, self.length_m - south],
            Target::Godot | Target::Gltf => [east, up, south],
        }
    }

    /// Appends lengths as cells.
    fn push_lengths(self, row: &mut Vec<u8>, lengths_m: &[f64]) {
        let (_, per_metre, decimals) = self.unit();
        for length_m in lengths_m {
            push_fixed(row, length_m * per_metre, decimals);
            row.push(b',');
        }
    }

    /// Ends a row with its yaw.
    fn push_yaw(self, row: &mut Vec<u8>, clockwise_degrees: f32) {
        let is_right_handed = matches!(self.target, Target::Godot | Target::Gltf);
        let degrees = if is_right_handed { -clockwise_degrees } else { clockwise_degrees };
        push_fixed(row, degrees.rem_euclid(360.0).into(), 1);
        row.push(b'\n');
    }
}

/// The north-west and south-east corners of squares that cover an area.
pub(super) fn squares(min: Point, max: Point) -> Vec<[Point; 2]> {
    let [across, down] = [0, 1].map(|axis| ((max[axis] - min[axis]) / SQUARE_M).ceil() as usize);
    let corner = |cell: [usize; 2]| {
        [0, 1].map(|axis| (min[axis] + cell[axis] as f64 * SQUARE_M).min(max[axis]))
    };
    (0..across * down)
        .map(|index| [index % across, index / across])
        .map(|[x, y]| [corner([x, y]), corner([x + 1, y + 1])])
        .collect()
}

pub(super) fn write_plants(path: &Path, job: &Job, progress: &Progress) -> Result<()> {
    let (landscape, axes) = (job.landscape, Axes::of(job));
    let names: Vec<String> =
        landscape.species().iter().map(|species| csv_cell(&species.name) + ",").collect();
    let rows = |&[min, max]: &[Point; 2]| {
        let mut rows = Vec::new();
        for Plant { x_m, y_m, z_m, species, height_m, turn_radians, .. } in
            landscape.plants_in(min, max)
        {
            axes.push_lengths(&mut rows, &axes.position([x_m, y_m, z_m.into()]));
            rows.extend_from_slice(names[usize::from(species)].as_bytes());
            axes.push_lengths(&mut rows, &[height_m.into()]);
            axes.push_yaw(&mut rows, turn_radians.to_degrees());
        }
        rows
    };
    let (unit, ..) = axes.unit();
    let mut staged = Staged::new(path)?;
    let mut write = |text: &[u8]| staged.file().write_all(text).map_err(Error::writing(path));
    write(format!("x_{unit},y_{unit},z_{unit},species,height_{unit},yaw_degrees\n").as_bytes())?;
    if job.omitted_plants.is_none() {
        write_while_making(
            squares([0.0; 2], landscape.world().size_m).chunks(SQUARES_AT_ONCE),
            |batch| par_map(batch, rows),
            |texts: Vec<Vec<u8>>| texts.iter().try_for_each(|text| write(text)),
            progress,
        )?;
    }
    staged.commit()
}

pub(super) fn write_buildings(path: &Path, job: &Job) -> Result<()> {
    let axes = Axes::of(job);
    let (unit, ..) = axes.unit();
    let header = format!(
        "x_{unit},y_{unit},z_{unit},kind,style,zone,storeys,width_{unit},depth_{unit},height_{unit},yaw_degrees\n"
    );
    let mut rows = header.into_bytes();
    for building in &job.landscape.built().buildings {
        axes.push_lengths(
            &mut rows,
            &axes.position([building.at[0], building.at[1], building.floor_m.into()]),
        );
        let (kind, style, zone) =
            (building.kind.name(), csv_cell(&building.style), building.zone.name());
        rows.extend(format!("{kind},{style},{zone},{},", building.storeys).bytes());
        axes.push_lengths(
            &mut rows,
            &[building.size_m[0], building.size_m[1], building.height_m].map(f64::from),
        );
        axes.push_yaw(&mut rows, building.turn_degrees);
    }
    atomic::write(path, &rows)
}

/// Roads and rivers as lists of points, for an engine's spline tools.
pub(super) fn splines(job: &Job) -> Value {
    let (landscape, axes) = (job.landscape, Axes::of(job));
    let (_, per_metre, _) = axes.unit();
    let spline = |(shape, mut properties): (Shape, Value)| {
        let Shape::Line(points) = shape else { return None };
        let points = points
            .into_iter()
            .map(|point| axes.position(point).map(|metres| rounded(metres * per_metre)));
        properties["points"] = json!(points.collect::<Vec<_>>());
        Some(properties)
    };
    let [roads, rivers] = [geojson::roads(landscape), geojson::rivers(landscape)]
        .map(|all| all.filter_map(spline).collect::<Vec<_>>());
    json!({"version": 1, "axes": axes.description(), "roads": roads, "rivers": rivers})
}
