//! Digests of land, stage by stage, and their comparison with those that a release recorded.

use std::fmt::Write;
use std::path::Path;

use landrace::Progress;
use landrace::grid::{Raster, Window};
use landrace::layers::{Built, Field, Landscape, Mouth, Planner, Quality};
use landrace::world::{Edition, Point, Season, World};

/// FNV-1a over the bits of numbers, which no platform or compiler changes.
pub struct Digest {
    hash: u64,
    numbers: usize,
}

impl Digest {
    pub fn add<T: Into<f64>>(&mut self, numbers: impl IntoIterator<Item = T>) {
        for number in numbers.into_iter().map(Into::into) {
            // Platforms give NaN different signs.
            let bits = if number.is_nan() { u64::MAX } else { number.to_bits() };
            for byte in bits.to_le_bytes() {
                self.hash = (self.hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            }
            self.numbers += 1;
        }
    }

    pub fn raster(&mut self, raster: &Raster) {
        self.add(raster.cells().iter().copied());
    }

    fn outline(&mut self, points: &[Point]) {
        self.add([points.len() as u32]);
        self.add(points.iter().flatten().copied());
    }

    pub fn word(&mut self, word: &str) {
        self.add(word.bytes());
    }
}

/// One line for each stage: its name, how many numbers it has, and their digest.
#[derive(Default)]
pub struct Pins(String);

impl Pins {
    pub fn pin(&mut self, stage: &str, fill: impl FnOnce(&mut Digest)) {
        let mut digest = Digest { hash: 0xcbf2_9ce4_8422_2325, numbers: 0 };
        fill(&mut digest);
        writeln!(self.0, "{stage:<20} {:>8} {:016x}", digest.numbers, digest.hash).unwrap();
    }

    /// Fails, and names the stages that differ, unless these are the pins in a file.
    pub fn assert_recorded_in(&self, file: &Path) {
        if std::env::var_os("LANDRACE_REWRITE_FIXTURES").is_some() {
            std::fs::write(file, &self.0).unwrap();
        }
        let promised = std::fs::read_to_string(file).unwrap();
        let moved: Vec<&str> = promised
            .lines()
            .filter(|&line| !self.0.lines().any(|now| now == line))
            .filter_map(|line| line.split(' ').next())
            .collect();
        let name = file.display();
        assert!(
            moved.is_empty(),
            "in {name}, and so in people's land, these have changed: {moved:?}"
        );
        assert_eq!(self.0.lines().count(), promised.lines().count());
    }

    /// Erosion differs with the rock, the slope and the spacing, so every level is pinned in several places.
    pub fn close_ups(&mut self, name: &str, landscape: &Landscape, places: &[Point]) {
        self.pin(name, |digest| {
            for &[x, y] in places {
                for spacing_m in [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 64.0, 256.0] {
                    let window = Window::new([x, y], spacing_m, [1, 1]).crop([-24; 2], [49; 2]);
                    digest.raster(&landscape.heights(&window));
                }
            }
        });
    }

    /// `state` tells the land before anything is built from the land after.
    fn ground_and_plants(&mut self, state: &str, landscape: &Landscape, focus: Point) {
        let [coarse, fine] = windows(landscape, focus);
        self.pin(&format!("{state}-coarse"), |digest| digest.raster(&landscape.heights(&coarse)));
        self.pin(&format!("{state}-fine"), |digest| digest.raster(&landscape.heights(&fine)));
        self.pin(&format!("{state}-plants"), |digest| {
            for plant in landscape.plants_in(focus.map(|at| at - 900.0), focus.map(|at| at + 900.0))
            {
                digest.add([plant.x_m, plant.y_m]);
                digest.add([plant.z_m, plant.height_m, plant.turn_radians]);
                digest.word(&landscape.species()[usize::from(plant.species)].name);
            }
        });
    }

    fn masks(&mut self, landscape: &Landscape, window: &Window) {
        self.pin("masks", |digest| {
            use Field::*;
            for field in [Flow, Wear, Deposit, RelativeElevation, Moisture, Ecotope] {
                digest.raster(&landscape.field(field, window));
            }
        });
        self.pin("materials", |digest| {
            let weights = landscape.materials(window, &landscape.surface(window)).weights;
            for (material, weights) in landscape.ground_materials().iter().zip(&weights) {
                digest.word(&material.name);
                digest.raster(weights);
            }
        });
    }

    fn waters(&mut self, landscape: &Landscape) {
        self.pin("rivers", |digest| {
            for river in landscape.rivers() {
                digest.add(match river.mouth {
                    Mouth::Sea => [0, 0],
                    Mouth::Lake(lake) => [1, lake as u32],
                    Mouth::River(other) => [2, other as u32],
                    _ => [3, 0],
                });
                digest.add(river.drawn);
                for point in &river.points {
                    digest.add(point.at);
                    digest.add([point.high_m, point.low_m, point.width_m, point.depth_m]);
                }
            }
        });
        self.pin("lakes", |digest| {
            for lake in landscape.lakes() {
                lake.islands.iter().chain([&lake.outline]).for_each(|shore| digest.outline(shore));
                digest.add([lake.high_m, lake.low_m]);
                digest.add(lake.drawn);
            }
        });
    }

    fn built(&mut self, built: &Built) {
        self.pin("roads", |digest| {
            for road in &built.roads {
                digest.add(road.points.iter().flatten().copied());
                digest.add([road.width_m, road.max_grade, road.bridge.into(), road.paved.into()]);
                digest.word(road.class.name());
            }
        });
        self.pin("districts", |digest| {
            for district in &built.districts {
                digest.outline(&district.outline);
                digest.word(district.zone.name());
            }
        });
        self.pin("lots", |digest| {
            for lot in &built.lots {
                digest.outline(&lot.outline);
                digest.add([lot.town, lot.square.into()]);
                digest.word(lot.zone.name());
            }
        });
        self.pin("fields", |digest| {
            for field in &built.fields {
                digest.outline(&field.outline);
                digest.add([field.furrow_radians]);
            }
        });
        self.pin("buildings", |digest| {
            for building in &built.buildings {
                digest.outline(&building.footprint);
                digest.add([building.height_m, building.turn_degrees, building.storeys.into()]);
                for word in [building.kind.name(), building.roof.name(), &building.style] {
                    digest.word(word);
                }
            }
        });
        self.pin("floors", |digest| digest.add(built.buildings.iter().map(|it| it.floor_m)));
        self.pin("walls", |digest| {
            for wall in &built.walls {
                digest.add(wall.points.iter().flat_map(|&[x, y, _]| [x, y]));
                digest.add([wall.height_m, wall.gated.into()]);
                digest.word(wall.kind.name());
            }
        });
        self.pin("wall-feet", |digest| {
            digest.add(built.walls.iter().flat_map(|wall| &wall.points).map(|point| point[2]));
        });
    }
}

/// The whole world and a margin beyond it, and a close look at a place.
fn windows(landscape: &Landscape, [x, y]: Point) -> [Window; 2] {
    let whole = Window::spanning(landscape.world().size_m, 257);
    [
        whole.crop([-30; 2], whole.size().map(|count| count + 60)),
        Window::square(x - 80.0, y - 80.0, 160.0, 321),
    ]
}

/// The middle of each ninth of the world, and the steepest place on its shore.
fn places_to_look(landscape: &Landscape) -> Vec<Point> {
    let size_m = landscape.world().size_m;
    let ninths =
        (0..9).map(|ninth| [ninth % 3, ninth / 3].map(|step| (f64::from(step) + 0.5) / 3.0));
    let whole = Window::spanning(size_m, 257);
    let heights = landscape.heights(&whole);
    let cells = (1..whole.size()[1]).flat_map(|y| (0..whole.size()[0]).map(move |x| [x, y]));
    let cliff = cells
        .filter(|&[x, y]| heights[[x, y]] < 0.0 && heights[[x, y - 1]] > 0.0)
        .max_by_key(|&[x, y]| heights[[x, y - 1]].to_bits());
    (ninths.map(|[east, south]| [east * size_m[0], south * size_m[1]]))
        .chain(cliff.map(|[x, y]| [whole.x(x), whole.y(y)]))
        .collect()
}

pub fn pins_of(world: &World) -> Pins {
    let (mut pins, mut planner) = (Pins::default(), Planner::default());
    let mut plan = |world: &World| planner.plan(world, Quality::Final, &Progress::new()).unwrap();

    let mut wild = world.clone();
    (wild.roads, wild.towns, wild.links) = Default::default();
    (wild.buildings, wild.demolitions) = Default::default();
    let landscape = plan(&wild);
    let river = &landscape.rivers()[0].points;
    let riverside = river[river.len() / 2].at;
    let windows = windows(&landscape, riverside);
    pins.ground_and_plants("wild", &landscape, riverside);
    pins.masks(&landscape, &windows[0]);
    pins.waters(&landscape);
    for season in [Season::Spring, Season::Summer] {
        wild.season = season;
        let landscape = plan(&wild);
        pins.pin(&format!("water-{season}"), |digest| {
            windows.iter().for_each(|window| digest.raster(&landscape.surface(window).water_m));
        });
    }

    let landscape = plan(world);
    if let Some(building) = landscape.built().buildings.first() {
        pins.ground_and_plants("built", &landscape, building.at);
        pins.built(landscape.built());
    }
    pins.pin("findings", |digest| digest.add(landscape.findings().iter().flat_map(|it| it.at_m)));
    if world.edition > Edition::First {
        pins.close_ups("close-ups", &landscape, &places_to_look(&landscape));
        pins.pin("pavings", |digest| {
            for paving in &landscape.built().pavings {
                digest.outline(&paving.outline);
                digest.word(paving.kind.name());
            }
        });
    }
    pins
}
