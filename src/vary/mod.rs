//! Breeding in place: variations of one part of a world, among its surroundings.
//!
//! ```no_run
//! use landrace::{breed::Breeder, vary::{Site, variations}, world::World};
//!
//! let world = World::load("island.toml")?;
//! let twelve = variations(&world, Site::Region([4500.0, 4300.0]), &mut Breeder::default(), 0.35, 0)?;
//! twelve[4].save("island.toml")?;
//! # Ok::<(), landrace::Error>(())
//! ```

use crate::breed::{Breeder, GALLERY_SIZE, Hold, Population, Steering, Wishes};
use crate::grid::plane::{Bounds, Xy};
use crate::grid::{Key, Raster, Window};
use crate::layers::{Planner, Quality};
use crate::programme::Programme;
use crate::view::map::{self, MapStyle};
use crate::world::{Ecotope, Point, Stamp, World};
use crate::{Error, Progress, Result};

/// No variation grows higher than this.
const HIGHEST_M: f32 = 6000.0;
/// Bolder than a gallery's, because the surroundings stay the same.
pub const USUAL_STRENGTH: f32 = 0.6;
/// Along a side of the first picture of each variation.
pub const DRAFT_SAMPLES: usize = 129;

/// The part of a world that is varied.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Site {
    /// All of its land.
    World,
    /// The connected patch of paint that holds this place.
    Region(Point),
    /// The stamp with this id.
    Stamp(u32),
}

/// Twelve worlds, from close to bold, that differ from `world` only at the site. `strength` is from 0 to 1.
pub fn variations(
    world: &World,
    site: Site,
    breeder: &mut Breeder,
    strength: f32,
    seed: u64,
) -> Result<Vec<World>> {
    site.check(world)?;
    let mut children = |parent: &Programme| -> Result<Vec<Programme>> {
        // It keeps its look, and its sea if it has one, so that it still suits its surroundings.
        let wishes = Wishes { sea: (!parent.has_sea()).then_some(0.0), ..Wishes::default() };
        let steering = Steering { strength, hold: Hold::Look, wishes, ..Steering::default() };
        let parents = vec![parent.clone()];
        let next = breeder.next(&Population::new(parents.clone())?, &parents, &steering, seed);
        next.programmes().iter().map(|child| parent.with_root(child.root().clone())).collect()
    };
    match site {
        Site::Region(at) => {
            let region = world.region(at).ok_or_else(|| {
                Error::invalid(format!(
                    "[{}, {}] is off the map. Choose a place on it",
                    at[0], at[1]
                ))
            })?;
            let varied = |(place, child)| {
                let mut world = world.clone();
                world.edit_region(at, |region| {
                    vary_ecotope(&mut region.ecotope, child, place, strength, seed)
                })?;
                Ok(world)
            };
            children(&region.ecotope.programme)?.into_iter().enumerate().map(varied).collect()
        }
        Site::Stamp(id) => {
            let stamp = stamp(world, id)?;
            let parent = programme(stamp)?;
            let varied = |child| {
                let mut world = world.clone();
                // The look is written out, since other operators would suggest another.
                let programme = Some(Programme::with_look(&child, parent.look()));
                world.update(Stamp { programme, ..stamp.clone() }).map(|()| world)
            };
            children(parent)?.into_iter().map(varied).collect()
        }
        Site::World => {
            let (mut pinned, boldest) = (world.clone(), boldest_ecotope(world));
            pinned.pin_anchors();
            let varied = |(place, child): (usize, Programme)| {
                let mut world = pinned.clone();
                for (index, entry) in world.legend.iter_mut().enumerate() {
                    let key = Key::new(seed).named("vary").at(place as i64, index as i64);
                    if index != boldest
                        && key.unit() < f64::from(strength) + place as f64 / GALLERY_SIZE as f64
                    {
                        entry.roll = 1 + key.bits() as u32 % 9999;
                    }
                }
                vary_ecotope(&mut world.legend[boldest].ecotope, child, place, strength, seed);
                world
            };
            let children = children(&world.legend[boldest].ecotope.programme)?;
            Ok(children.into_iter().enumerate().map(varied).collect())
        }
    }
}

/// Gives an ecotope the programme of the `place`th variation, and another height and age:
/// among the same surroundings, another shape alone is hard to see.
fn vary_ecotope(ecotope: &mut Ecotope, child: Programme, place: usize, strength: f32, seed: u64) {
    let key = Key::new(seed).named("vary").with(place as u64);
    let stray = |name: &str| {
        (2.0 * key.named(name).unit() as f32 - 1.0)
            * strength.sqrt()
            * (0.4 + place as f32 / GALLERY_SIZE as f32)
    };
    let [low_m, high_m] = ecotope.elevation_m;
    if high_m > 0.0 {
        let base_m = low_m.max(0.0);
        ecotope.elevation_m[1] = (base_m + (high_m - base_m) * libm::expf(0.7 * stray("height")))
            .ceil()
            .min(high_m.max(HIGHEST_M));
    }
    ecotope.erosion =
        (100.0 * ecotope.erosion * libm::expf(stray("age"))).round().min(100.0) / 100.0;
    let look = ecotope.look();
    ecotope.programme = child;
    // Other operators would suggest another.
    if ecotope.look() != look {
        ecotope.set_look(look);
    }
}

fn stamp(world: &World, id: u32) -> Result<&Stamp> {
    world
        .stamps
        .iter()
        .find(|stamp| stamp.id == id)
        .ok_or_else(|| Error::invalid(format!("this world has no stamp {id}")))
}

fn programme(stamp: &Stamp) -> Result<&Programme> {
    stamp.programme.as_ref().ok_or_else(|| {
        Error::invalid("a height map has no programme to breed. Choose another stamp")
    })
}

/// The legend index of the ecotope that has the most relief above the sea, over all its paint.
fn boldest_ecotope(world: &World) -> usize {
    let bulk = |index: usize| {
        let [low_m, high_m] =
            world.legend[index].ecotope.elevation_m.map(|height_m| height_m.max(0.0));
        (1.0 + high_m - low_m)
            * world.sketch.cells().iter().filter(|&&cell| usize::from(cell) == index).count() as f32
    };
    (0..world.legend.len()).max_by(|&a, &b| bulk(a).total_cmp(&bulk(b))).unwrap_or(0)
}

impl Site {
    /// Says why there is nothing here to breed, if there is not.
    pub fn check(self, world: &World) -> Result<()> {
        world.needs_second_edition()?;
        match self {
            Self::Stamp(id) => programme(stamp(world, id)?).map(drop),
            _ if world.survey.is_some() => Err(Error::invalid(
                "real terrain has no programme to breed. Put a stamp on it, and breed that",
            )),
            _ => Ok(()),
        }
    }

    /// A square of `samples` a side that shows it with some of its surroundings.
    pub fn window(self, world: &World, samples: usize) -> Window {
        let whole = Bounds::of(&[[0.0; 2], world.size_m]);
        let cell_m = Xy::from(world.cell_m());
        let bounds = match self {
            Self::World => None,
            Self::Stamp(id) => stamp(world, id)
                .ok()
                .map(|stamp| Bounds::around(stamp.centre.into(), 0.55 * stamp.width_m)),
            Self::Region(at) => {
                let middles: Vec<Xy> = world
                    .region_cells(at)
                    .iter()
                    .map(|cell| (Xy::from(cell.map(|index| index as f64)) + 0.5) * cell_m)
                    .collect();
                (!middles.is_empty()).then(|| Bounds::of(&middles).grown(cell_m.max_element()))
            }
        };
        window_round(bounds.unwrap_or(whole), world, samples)
    }
}

/// The map of a variation. A `planner` that has planned the world it came from lends what has not changed.
pub fn picture(
    variation: &World,
    planner: &Planner,
    window: &Window,
    quality: Quality,
    progress: &Progress,
) -> Result<Raster<[u8; 4]>> {
    Ok(map::render(
        &planner.clone().plan(variation, quality, progress)?,
        window,
        &MapStyle::default(),
    ))
}

/// A square that shows a box with some of its surroundings, and keeps on the map where it can.
pub(crate) fn window_round(Bounds { min, max }: Bounds, world: &World, samples: usize) -> Window {
    let size_m = Xy::from(world.size_m);
    let side_m = (1.25 * (max - min).max_element()).min(size_m.max_element());
    let room = size_m - side_m;
    let corner =
        (0.5 * (min + max - side_m)).clamp((0.5 * room).min(Xy::ZERO), room.max(0.5 * room));
    Window::square(corner.x, corner.y, side_m, samples)
}
