//! Rivers, roads, lakes, towns and goals as GeoJSON, in longitude and latitude.

use std::io::{BufWriter, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::text::{push_fixed, rounded};
use crate::formats::place::Frame;
use crate::layers::{Landscape, Mouth, judge};
use crate::support::atomic::Staged;
use crate::world::{GoalKind, Point};
use crate::{Error, Progress, Result};

/// About a millimetre on the ground.
const DEGREE_DECIMALS: usize = 8;
const HEIGHT_DECIMALS: usize = 3;

type Features<'a> = Box<dyn Iterator<Item = (Shape<'a>, Value)> + 'a>;
type Source = for<'a> fn(&'a Landscape) -> Features<'a>;

/// Each file, and where its features come from.
const FILES: [(&str, Source); 9] = [
    ("rivers.geojson", rivers),
    ("roads.geojson", roads),
    ("lakes.geojson", lakes),
    ("districts.geojson", districts),
    ("lots.geojson", lots),
    ("fields.geojson", fields),
    ("buildings.geojson", buildings),
    ("walls.geojson", walls),
    ("junctions.geojson", junctions),
];

/// Those, and the files for what only some worlds have.
pub(super) fn files(landscape: &Landscape) -> impl Iterator<Item = (&'static str, Source)> {
    let pavings =
        (!landscape.built().pavings.is_empty()).then_some(("pavings.geojson", pavings as Source));
    let goals = (!landscape.world().goals.is_empty()).then_some(("goals.geojson", goals as Source));
    FILES.into_iter().chain(pavings).chain(goals)
}

pub(super) enum Shape<'a> {
    /// East, south and up.
    Place([f64; 3]),
    Line(Vec<[f64; 3]>),
    /// An outline and its holes.
    Area(&'a [Point], &'a [Vec<Point>]),
}

pub(super) fn rivers(landscape: &Landscape) -> Features<'_> {
    let season = landscape.world().season;
    Box::new(landscape.rivers().iter().map(move |river| {
        let line = river.points.iter().map(|point| [point.at[0], point.at[1], point.surface_m(season).into()]);
        let mouth = match river.mouth {
            Mouth::Sea => "sea",
            Mouth::Edge => "edge",
            Mouth::Sink => "sink",
            Mouth::Lake(_) => "lake",
            Mouth::River(_) => "river",
        };
        (Shape::Line(line.collect()), json!({"width_m": rounded(river.width_m()), "mouth": mouth, "drawn": river.drawn.is_some(), "dry": river.is_dry(season)}))
    }))
}

pub(super) fn roads(landscape: &Landscape) -> Features<'_> {
    Box::new(landscape.built().roads.iter().map(|road| {
        let properties = json!({
            "class": road.class.name(), "width_m": rounded(road.width_m), "bridge": road.bridge,
            "town": town_name(landscape, road.town),
        });
        (Shape::Line(road.points.clone()), properties)
    }))
}

fn lakes(landscape: &Landscape) -> Features<'_> {
    Box::new(landscape.lakes().iter().map(|lake| {
        let level_m = rounded(lake.surface_m(landscape.world().season));
        (
            Shape::Area(&lake.outline, &lake.islands),
            json!({"level_m": level_m, "drawn": lake.drawn.is_some()}),
        )
    }))
}

fn districts(landscape: &Landscape) -> Features<'_> {
    Box::new(landscape.built().districts.iter().map(|district| {
        let properties = json!({"zone": district.zone.name(), "town": town_name(landscape, Some(district.town))});
        (Shape::Area(&district.outline, &[]), properties)
    }))
}

fn lots(landscape: &Landscape) -> Features<'_> {
    Box::new(landscape.built().lots.iter().map(|lot| {
        let properties = json!({"zone": lot.zone.name(), "square": lot.square, "town": town_name(landscape, Some(lot.town))});
        (Shape::Area(&lot.outline, &[]), properties)
    }))
}

fn fields(landscape: &Landscape) -> Features<'_> {
    let fields = landscape.built().fields.iter();
    Box::new(fields.map(|field| {
        (Shape::Area(&field.outline, &[]), json!({"town": town_name(landscape, Some(field.town))}))
    }))
}

fn walls(landscape: &Landscape) -> Features<'_> {
    Box::new(landscape.built().walls.iter().map(|wall| {
        let height_m = rounded(wall.height_m);
        (Shape::Line(wall.points.clone()), json!({"kind": wall.kind.name(), "height_m": height_m}))
    }))
}

fn buildings(landscape: &Landscape) -> Features<'_> {
    Box::new(landscape.built().buildings.iter().map(|building| {
        let properties = json!({
            "zone": building.zone.name(), "kind": building.kind.name(), "storeys": building.storeys,
            "floor_m": rounded(building.floor_m), "height_m": rounded(building.height_m),
            "style": building.style, "town": town_name(landscape, building.town),
        });
        (Shape::Area(&building.footprint, &[]), properties)
    }))
}

fn junctions(landscape: &Landscape) -> Features<'_> {
    let junctions = landscape.built().junctions.iter().filter(|junction| junction.arms > 2);
    Box::new(junctions.map(|junction| (Shape::Place(junction.at), json!({"arms": junction.arms}))))
}

fn pavings(landscape: &Landscape) -> Features<'_> {
    Box::new(
        landscape
            .built()
            .pavings
            .iter()
            .map(|paving| (Shape::Area(&paving.outline, &[]), json!({"kind": paving.kind.name()}))),
    )
}

fn goals(landscape: &Landscape) -> Features<'_> {
    // Judging fails only when it is cancelled.
    let verdicts = judge(landscape, &Progress::new()).unwrap_or_default();
    Box::new(landscape.world().goals.iter().zip(verdicts).map(|(goal, verdict)| {
        let on_ground = |at: Point| [at[0], at[1], landscape.height_at(at).into()];
        let shape = match goal.points[..] {
            [at] => Shape::Place(on_ground(at)),
            [_, _] if goal.kind == GoalKind::Way && verdict.holds && verdict.trace.len() > 1 => Shape::Line(verdict.trace.iter().copied().map(on_ground).collect()),
            [from, to] => Shape::Line([from, to].map(on_ground).into()),
            _ => Shape::Area(&goal.points, &[]),
        };
        let properties = json!({
            "goal": goal.id, "name": goal.name, "kind": goal.kind.name(), "holds": verdict.holds, "evidence": verdict.evidence,
            "radius_m": (goal.points.len() == 1).then(|| rounded(goal.radius_m)),
        });
        (shape, properties)
    }))
}

fn town_name(landscape: &Landscape, id: Option<u32>) -> Option<&str> {
    landscape.world().towns.iter().find(|town| Some(town.id) == id).map(|town| town.name.as_str())
}

/// Writes one feature a line.
pub(super) fn write(path: &Path, features: Features, frame: &Frame) -> Result<()> {
    let mut staged = Staged::new(path)?;
    let mut file = BufWriter::new(staged.file());
    let mut text = Text { out: br#"{"type":"FeatureCollection","features":["#.to_vec(), frame };
    for (index, (shape, properties)) in features.enumerate() {
        text.put(if index == 0 { "\n" } else { ",\n" });
        text.put(&format!(r#"{{"type":"Feature","properties":{properties},"geometry":"#));
        text.geometry(&shape);
        text.put("}");
        file.write_all(&text.out).map_err(Error::writing(path))?;
        text.out.clear();
    }
    text.put("\n]}\n");
    file.write_all(&text.out).and_then(|()| file.flush()).map_err(Error::writing(path))?;
    drop(file);
    staged.commit()
}

struct Text<'a> {
    out: Vec<u8>,
    frame: &'a Frame,
}

impl Text<'_> {
    fn put(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    fn geometry(&mut self, shape: &Shape) {
        match shape {
            &Shape::Place([east, south, up]) => {
                self.put(r#"{"type":"Point","coordinates":"#);
                self.position([east, south], Some(up));
            }
            Shape::Line(points) => {
                self.put(r#"{"type":"LineString","coordinates":"#);
                self.positions(points.iter().map(|&[east, south, up]| ([east, south], Some(up))));
            }
            Shape::Area(outline, holes) => {
                self.put(r#"{"type":"Polygon","coordinates":["#);
                self.ring(outline, true);
                for hole in holes.iter() {
                    self.put(",");
                    self.ring(hole, false);
                }
                self.put("]");
            }
        }
        self.put("}");
    }

    /// A closed ring: counter-clockwise on the map if it is an outer one, and clockwise if a hole.
    fn ring(&mut self, points: &[Point], outer: bool) {
        let mut ring: Vec<Point> = points.iter().chain(points.first()).copied().collect();
        ring.dedup();
        // The second axis runs south, so a positive sum is clockwise on the map.
        let twice_area: f64 =
            ring.windows(2).map(|side| side[0][0] * side[1][1] - side[1][0] * side[0][1]).sum();
        if (twice_area > 0.0) == outer {
            ring.reverse();
        }
        self.positions(ring.into_iter().map(|point| (point, None)));
    }

    fn position(&mut self, point: Point, up: Option<f64>) {
        self.put("[");
        let [longitude, latitude] = self.frame.to_degrees(point);
        push_fixed(&mut self.out, longitude, DEGREE_DECIMALS);
        self.put(",");
        push_fixed(&mut self.out, latitude, DEGREE_DECIMALS);
        if let Some(up) = up {
            self.put(",");
            push_fixed(&mut self.out, up, HEIGHT_DECIMALS);
        }
        self.put("]");
    }

    fn positions(&mut self, points: impl Iterator<Item = (Point, Option<f64>)>) {
        self.put("[");
        for (index, (point, up)) in points.enumerate() {
            self.put(if index == 0 { "" } else { "," });
            self.position(point, up);
        }
        self.put("]");
    }
}
