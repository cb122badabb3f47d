//! Roads, towns and fields on the map and on the ground's colour.

use crate::grid::plane::{Bounds, Rectangle, Segment, Xy, heading, polygon};
use crate::grid::{Key, Raster, Window, noise};
use crate::layers::merge::{Owner, Patch};
use crate::layers::{Building, BuildingKind, Built, PavingKind, RoadClass};
use crate::world::Roof;

/// Where the top of a thing one metre high throws its shadow: the map's sun is in the north-west.
const SHADOW_PER_M: Xy = Xy::new(0.42, 0.42);
const SHADOW: [u8; 3] = [24, 26, 40];
const PARAPET: [u8; 3] = [214, 206, 190];
/// From one furrow to the next.
const FURROW_M: f64 = 2.4;

/// Paints fields, yards and road surfaces into unlit ground colour.
pub(crate) fn ground(
    built: &Built,
    window: &Window,
    roads: bool,
    towns: bool,
    image: &mut Raster<[u8; 4]>,
) {
    let mut canvas = Canvas { window, image };
    let spacing = window.spacing();
    let reach = Bounds::of_window(window).grown(spacing + 3.0);
    for (patch, owner) in built.patches_in(reach) {
        match *owner {
            Owner::Field(i) if towns => {
                let field = &built.fields[i];
                let across = heading(field.furrow_radians).perp();
                let depth = 0.1 * (1.5 - 3.0 * spacing / FURROW_M).clamp(0.0, 1.0);
                canvas.fill(patch, 0.8, 0.92, |place| {
                    let run = place.dot(across);
                    let furrow = ((run / FURROW_M).rem_euclid(1.0) - 0.5).abs() * 4.0 - 1.0;
                    let drills =
                        mottle(Xy::new(run, place.dot(across.perp()) / 12.0), 5.0, spacing);
                    shaded(
                        field.colour,
                        1.0 + depth * furrow + 0.06 * drills + 0.05 * mottle(place, 22.0, spacing),
                    )
                });
            }
            Owner::Lot(i) if towns => {
                let lot = &built.lots[i];
                let (soft_m, opacity) = if lot.square { (0.3, 1.0) } else { (1.5, 0.85) };
                let along = Segment(lot.outline[0].into(), lot.outline[1].into()).direction();
                canvas.fill(patch, soft_m, opacity, |place| {
                    let joints = if lot.square { flagstones(place, along, spacing) } else { 0.0 };
                    shaded(lot.colour, 1.0 + wear(place, spacing) + joints)
                });
            }
            Owner::Paving(i) if towns => {
                let paving = &built.pavings[i];
                let (soft_m, opacity) =
                    if paving.kind == PavingKind::Grass { (4.0, 0.7) } else { (0.15, 1.0) };
                canvas.fill(patch, soft_m, opacity, |place| {
                    shaded(
                        paving.colour,
                        1.0 + 0.5 * wear(place, spacing) + 0.04 * mottle(place, 30.0, spacing),
                    )
                });
            }
            Owner::Junction(i) if roads && spacing < 4.0 => {
                canvas.fill(patch, 0.5, 1.0, |place| {
                    shaded(built.junctions[i].colour, 1.0 + wear(place, spacing))
                });
            }
            Owner::Road(i) if roads && !built.roads[i].bridge => {
                let (road, Patch::Strip(line, half_width_m)) = (&built.roads[i], patch) else {
                    continue;
                };
                // Paving reaches the house fronts; a track frays into the land.
                let (margin_m, soft_m) = if road.paved { (0.9, 0.5) } else { (0.3, 1.2) };
                let strip = Patch::Strip(*line, half_width_m + margin_m);
                canvas.fill(&strip, soft_m, 1.0, |place| {
                    shaded(road.colour, 1.0 + wear(place, spacing))
                });
            }
            _ => {}
        }
    }
}

/// Draws what stands above the ground on the lit map, and keeps primary roads visible at any scale.
pub(crate) fn draw(
    built: &Built,
    window: &Window,
    roads: bool,
    towns: bool,
    image: &mut Raster<[u8; 4]>,
) {
    const LONGEST_SHADOW_M: f64 = 60.0;
    const DETAIL_SHOWS_M: f64 = 12.0;
    let mut canvas = Canvas { window, image };
    let reach = Bounds::of_window(window).grown(LONGEST_SHADOW_M + 2.0 * window.spacing());
    let patches: Vec<_> = built.patches_in(reach).collect();
    if roads {
        draw_roads(built, &patches, &mut canvas);
    }
    if !towns {
        return;
    }
    // From further off walls and shadows are far under a pixel wide, and there are thousands.
    let shows_detail = window.spacing() <= DETAIL_SHOWS_M;
    if shows_detail {
        draw_shadows(built, &patches, &mut canvas);
    }
    for (patch, owner) in &patches {
        match *owner {
            Owner::Wall(i) if shows_detail => {
                canvas.fill(patch, 0.0, 1.0, |_| shaded(built.walls[i].colour, 1.08))
            }
            Owner::Building(i) => draw_roofs(&built.buildings[i], &mut canvas),
            _ => {}
        }
    }
}

fn draw_shadows(built: &Built, patches: &[&(Patch, Owner)], canvas: &mut Canvas) {
    let window = canvas.window;
    let mut shadows = Raster::filled(window.size(), 0u8);
    for (patch, owner) in patches {
        let mut cast = |outline: &[Xy], height_m: f32| {
            let moved = outline.iter().map(|&corner| corner + SHADOW_PER_M * f64::from(height_m));
            let shadow = Patch::Area(polygon::hull(
                &moved.chain(outline.iter().copied()).collect::<Vec<_>>(),
            ));
            coverage(&shadow, window, 0.3, |sample, _, share| {
                shadows[sample] = shadows[sample].max((share * 255.0) as u8);
            });
        };
        match (*owner, patch) {
            (Owner::Building(i), _) => {
                let building = &built.buildings[i];
                cast(&building.body().corners(), building.height_m * 0.85);
                building.wing().inspect(|wing| cast(&wing.corners(), 3.5));
            }
            (Owner::Wall(i), Patch::Strip(line, half_width_m)) if *half_width_m > 0.1 => {
                cast(&strip_corners(*line, *half_width_m), built.walls[i].height_m);
            }
            _ => {}
        }
    }
    for (pixel, &share) in canvas.image.cells_mut().iter_mut().zip(shadows.cells()) {
        if share > 0 {
            blend(pixel, SHADOW, 0.45 * f64::from(share) / 255.0);
        }
    }
}

fn draw_roads(built: &Built, patches: &[&(Patch, Owner)], canvas: &mut Canvas) {
    let spacing = canvas.window.spacing();
    let pieces = || {
        patches.iter().filter_map(|(patch, owner)| match (patch, owner) {
            (Patch::Strip(line, half_width_m), Owner::Road(i)) => {
                Some((*line, *half_width_m, &built.roads[*i]))
            }
            _ => None,
        })
    };
    let symbolic =
        |half_width_m: f64, class| class == RoadClass::Primary && half_width_m < 1.2 * spacing;
    for (line, half_width_m, road) in pieces() {
        if symbolic(half_width_m, road.class) {
            canvas.fill(
                &Patch::Strip(line, half_width_m.max(0.6 * spacing) + 0.6 * spacing),
                0.0,
                1.0,
                |_| [96, 84, 70],
            );
        } else if road.bridge {
            let deck = strip_corners(line, half_width_m + 0.5);
            let shadow = deck.iter().map(|&corner| corner + SHADOW_PER_M * 3.0).collect();
            canvas.fill(&Patch::Area(shadow), 0.0, 0.4, |_| SHADOW);
        }
    }
    for (line, half_width_m, road) in pieces() {
        if symbolic(half_width_m, road.class) {
            canvas.fill(&Patch::Strip(line, half_width_m.max(0.6 * spacing)), 0.0, 1.0, |_| {
                [240, 226, 190]
            });
        } else if road.bridge {
            let lap = line.direction() * spacing.min(1.0);
            for (reach_m, colour) in [(half_width_m + 0.6, PARAPET), (half_width_m, road.colour)] {
                let side = line.direction().perp() * reach_m;
                let lap = if colour == PARAPET { lap / 2.0 } else { lap * 1.5 };
                let (from, to) = (line.0 - lap, line.1 + lap);
                canvas.fill(
                    &Patch::Area(vec![from - side, to - side, to + side, from + side]),
                    0.0,
                    1.0,
                    |_| colour,
                );
            }
        }
    }
}

fn strip_corners(line: Segment, half_width_m: f64) -> [Xy; 4] {
    let side = line.direction().perp() * half_width_m;
    [line.0 - side, line.1 - side, line.1 + side, line.0 + side]
}

fn draw_roofs(building: &Building, canvas: &mut Canvas) {
    let wing = building.wing().map(|wing| (wing, false));
    for (part, body) in wing.into_iter().chain([(building.body(), true)]) {
        let eaves_m = if matches!(building.roof, Roof::Gable | Roof::Hip) { 0.35 } else { 0.0 };
        let is_round = matches!(building.kind, BuildingKind::Tank | BuildingKind::Chimney);
        let outline = if is_round {
            Patch::Strip(Segment(part.centre, part.centre), 0.5 * part.size.x)
        } else {
            Patch::Area(part.grown(eaves_m).corners().to_vec())
        };
        canvas.fill(&outline, 0.0, 1.0, |place| roof_colour(building, part, body, place));
    }
}

fn roof_colour(building: &Building, part: Rectangle, body: bool, place: Xy) -> [u8; 3] {
    let details = &building.details;
    let axes = [part.across, part.across.perp()];
    let local = Xy::from(axes.map(|axis| (place - part.centre).dot(axis)));
    let to_edge = part.size / 2.0 - local.abs();
    let facing = |axis: usize| {
        1.0 - 0.24 * (axes[axis] * local[axis].signum()).dot(SHADOW_PER_M.normalize())
    };
    let nearest_edge = usize::from(to_edge.y < to_edge.x);
    let dome_m = 0.4 * part.size.min_element();
    match building.roof {
        _ if building.kind == BuildingKind::Tank => {
            shaded([214, 214, 206], 1.0 - 0.2 * (place - part.centre).dot(SHADOW_PER_M) / dome_m)
        }
        Roof::Gable => shaded(details.roof_colour, facing(usize::from(part.size.x >= part.size.y))),
        Roof::Hip => shaded(details.roof_colour, facing(nearest_edge)),
        Roof::Dome if body && local.length() < dome_m => shaded(
            details.roof_colour,
            1.0 - 0.5 * (place - part.centre).dot(SHADOW_PER_M) / dome_m,
        ),
        Roof::Dome => details.wall_colour,
        Roof::Flat if to_edge.min_element() < 0.4 => {
            shaded(details.wall_colour, facing(nearest_edge))
        }
        Roof::Flat => shaded(details.roof_colour, if body { 1.04 } else { 0.94 }),
    }
}

struct Canvas<'a> {
    window: &'a Window,
    image: &'a mut Raster<[u8; 4]>,
}

impl Canvas<'_> {
    fn fill(&mut self, patch: &Patch, soft_m: f64, opacity: f64, colour: impl Fn(Xy) -> [u8; 3]) {
        coverage(patch, self.window, soft_m, |sample, place, share| {
            blend(&mut self.image[sample], colour(place), share * opacity);
        });
    }
}

/// Visits each pixel with the share of it that a patch covers; the edge fades over at least `soft_m`.
fn coverage(
    patch: &Patch,
    window: &Window,
    soft_m: f64,
    mut visit: impl FnMut([usize; 2], Xy, f64),
) {
    let edge_m = window.spacing().max(soft_m);
    // A patch that is smaller than a pixel covers only its own share of it.
    let max_share = match patch {
        Patch::Strip(line, half_width_m) => {
            (2.0 * half_width_m / edge_m).min(1.0)
                * ((line.length() + 2.0 * half_width_m) / edge_m).min(1.0)
        }
        Patch::Area(outline) => (2.0 * polygon::area(outline).abs() / (edge_m * edge_m)).min(1.0),
    };
    patch.scan(window, edge_m / 2.0, |sample, place, distance| {
        visit(sample, place, (0.5 - distance / edge_m).min(1.0) * max_share);
    });
}

fn blend(pixel: &mut [u8; 4], colour: [u8; 3], share: f64) {
    for (old, new) in pixel.iter_mut().zip(colour) {
        *old = (f64::from(*old) + (f64::from(new) - f64::from(*old)) * share + 0.5) as u8;
    }
}

fn shaded(colour: [u8; 3], light: f64) -> [u8; 3] {
    colour.map(|channel| (f64::from(channel) * light) as u8)
}

/// The unevenness of trodden ground, as a change of brightness.
fn wear(place: Xy, spacing: f64) -> f64 {
    0.05 * mottle(place, 6.0, spacing) + 0.035 * mottle(place, 1.1, spacing)
}

/// The stones of a square, laid in courses along a direction, as a change of brightness.
fn flagstones(place: Xy, along: Xy, spacing: f64) -> f64 {
    const STONE_M: Xy = Xy::new(1.5, 1.0);
    let course = (place.dot(along.perp()) / STONE_M.y).floor();
    let stone = (place.dot(along) / STONE_M.x + course / 2.0).floor();
    0.14 * (Key::new(1).at(stone as i64, course as i64).unit() - 0.5)
        * (2.0 - 3.0 * spacing).clamp(0.0, 1.0)
}

/// Smooth noise from -1 to 1 in blotches of a given size, faded out where samples are too far apart to show it.
fn mottle(place: Xy, size_m: f64, spacing: f64) -> f64 {
    let strength = (2.0 - 2.0 * spacing / size_m).min(1.0);
    if strength <= 0.0 {
        return 0.0;
    }
    f64::from(noise::mottle(place.into(), size_m)) * strength
}
