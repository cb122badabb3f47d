//! Good sites for new towns, and the links that would join them.

use super::Landscape;
use crate::grid::Raster;
use crate::grid::plane::{Point, Segment, distance, line};
use crate::grid::sample::smoothstep;
use crate::grid::sheet::{broadly_blurred, lattice};
use crate::grid::slope::slopes;
use crate::world::{Link, Town, World};
use crate::{Error, Result};

/// A place with less of its surroundings fit to build on is no site.
const MIN_ROOM: f32 = 0.3;
/// Towns with more water than this between them are not linked.
const WIDEST_STRAIT_M: f64 = 500.0;

impl Landscape {
    /// Its world with up to `count` more towns on the best sites, and links that join every town that land can.
    ///
    /// A good site has gentle, dry ground round it, a shore or a river near by, fertile land, and no close
    /// neighbour. With a count of 0 it only adds the links. It fails if there is room for no town at all.
    pub fn with_suggested_towns(&self, count: usize) -> Result<World> {
        let mut world = self.world().clone();
        let window = lattice(world.size_m, 256);
        let (cell_m, width) = (window.spacing(), window.size()[0]);
        let place = |cell: usize| [window.x(cell % width), window.y(cell / width)];
        let (heights_m, water_m) = (self.nature.heights(&window), self.nature.water(&window));
        let slopes = slopes(&heights_m, cell_m);
        let fitness = Raster::from_fn(window.size(), |column, row| {
            let cell = [column, row];
            if water_m[cell] > heights_m[cell] + 0.5 {
                0.0
            } else {
                smoothstep(0.28, 0.07, slopes[cell])
            }
        });
        let around = |cells: &Raster, reach_m: f64| {
            broadly_blurred(cells, (reach_m / cell_m).max(0.6) as f32)
        };
        let deep = Raster::from_fn(window.size(), |column, row| {
            f32::from(water_m[[column, row]] > heights_m[[column, row]] + 0.5)
        });
        let square = around(&fitness, 45.0);
        let room = around(&fitness, 160.0);
        let farmland = around(&fitness, 600.0);
        let water = around(&deep, 130.0);
        let moisture = self.habitat.moisture(&window);
        let merit = |cell: usize| {
            let [square, room, farmland, water, moisture] =
                [&square, &room, &farmland, &water, &moisture].map(|field| field.cells()[cell]);
            f64::from(
                square
                    * (room
                        + 0.5 * farmland
                        + 1.1 * smoothstep(0.0, 0.16, water)
                        + 0.4 * moisture.min(0.5)),
            )
        };
        let is_inland = |at: Point| {
            (0..2).all(|axis| {
                at[axis].min(world.size_m[axis] - at[axis]) > (0.08 * world.size_m[axis]).min(400.0)
            })
        };
        let sites: Vec<usize> = (0..fitness.cells().len())
            .filter(|&cell| {
                fitness.cells()[cell] > 0.6
                    && room.cells()[cell] > MIN_ROOM
                    && is_inland(place(cell))
            })
            .collect();
        // Towns spread over the good land, as far apart as it has room for.
        let apart_m =
            cell_m * (sites.len() as f64 / (world.towns.len() + count).max(1) as f64).sqrt();
        let largest_m =
            (0.25 * world.size_m[0].min(world.size_m[1])).min(0.8 * apart_m).clamp(300.0, 1300.0);
        for rank in 0..count {
            let nearest_m = |at: Point| {
                world
                    .towns
                    .iter()
                    .map(|town| distance(town.centre, at) - 0.5 * town.diameter_m)
                    .fold(f64::MAX, f64::min)
            };
            let is_clear = |at: Point| {
                world.factories.iter().all(|it| distance(it.centre, at) > it.length_m + 150.0)
                    && world.airfields.iter().all(|it| line::distance(&it.runway, at) > 400.0)
            };
            let free = sites
                .iter()
                .map(|&cell| (cell, nearest_m(place(cell))))
                .filter(|&(cell, gap_m)| gap_m > 350.0 && is_clear(place(cell)));
            let Some((cell, _)) = free
                .max_by_key(|&(cell, gap_m)| (merit(cell) * (gap_m / apart_m).min(1.0)).to_bits())
            else {
                break;
            };
            let mut town = Town::new(world.unused_town_name(), place(cell).map(f64::round));
            // Sizes fall with rank, as real towns' do.
            town.diameter_m =
                (largest_m / (1.0 + world.towns.len().max(rank) as f64).sqrt().sqrt() / 50.0)
                    .round()
                    .max(6.0)
                    * 50.0;
            town.style =
                if self.habitat.climate.at(town.centre) < 0.25 { "loam" } else { "village" }.into();
            world.add(town)?;
        }
        if count > 0 && world.towns.len() == self.world().towns.len() {
            return Err(Error::invalid(
                "there is no gentle, dry ground with room for another town. Paint some grassland, or flatten a place",
            ));
        }
        self.link_towns(&mut world)?;
        Ok(world)
    }

    /// Completes a minimum spanning tree over the links and roads that there are, by Kruskal's algorithm.
    fn link_towns(&self, world: &mut World) -> Result<()> {
        let towns = world.towns.clone();
        let is_named = |town: &&Town| {
            world.town_named(&town.name).is_some_and(|named| named.id == town.id)
                && !town.name.trim().is_empty()
        };
        let towns: Vec<&Town> = towns.iter().filter(is_named).collect();
        let cost_m = |[a, b]: [&Town; 2]| {
            let is_end = |name: &String, town: &Town| {
                world.town_named(name).is_some_and(|named| named.id == town.id)
            };
            let is_linked = world.links.iter().any(|link| {
                [a, b].iter().all(|town| link.towns.iter().any(|name| is_end(name, town)))
            });
            let is_on_one_road = world.roads.iter().any(|road| {
                [a, b]
                    .iter()
                    .all(|town| line::distance(&road.points, town.centre) < 0.25 * town.diameter_m)
            });
            let line = Segment(a.centre.into(), b.centre.into());
            let heights_m: Vec<f64> =
                line.samples(50.0).map(|at| self.planned_height_at(at.into()).into()).collect();
            let climb_m: f64 =
                heights_m.windows(2).map(|pair| (pair[1].max(0.0) - pair[0].max(0.0)).abs()).sum();
            let sea_m = 50.0 * heights_m.iter().filter(|&&height_m| height_m < 0.0).count() as f64;
            if is_linked || is_on_one_road {
                Some(0.0)
            } else {
                (sea_m < WIDEST_STRAIT_M.max(0.4 * line.length()))
                    .then(|| line.length() + 6.0 * climb_m + 5.0 * sea_m)
            }
        };
        let pairs = (0..towns.len()).flat_map(|a| (0..a).map(move |b| [b, a]));
        let mut pairs: Vec<(f64, [usize; 2])> = pairs
            .filter_map(|pair| Some((cost_m(pair.map(|index| towns[index]))?, pair)))
            .collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut groups: Vec<usize> = (0..towns.len()).collect();
        for (cost_m, [a, b]) in pairs {
            let [kept, joined] = [groups[a], groups[b]];
            if kept != joined && cost_m > 0.0 {
                world.add(Link::new(&towns[a].name, &towns[b].name))?;
            }
            groups.iter_mut().filter(|group| **group == joined).for_each(|group| *group = kept);
        }
        Ok(())
    }
}
