//! The land of one programme or ecotope, with no world around it.

use glam::Vec3A;

use crate::grid::noise::mottle;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::slope::{rise, steepness};
use crate::grid::{Key, Raster, Window};
use crate::layers::splat::{BEACH, GroundSample, Palette, colour, foliage_shift};
use crate::layers::{EndlessLand, Plant, Surface};
use crate::programme::Look;
use crate::view::lighting::pixel;
use crate::world::{Ecotope, PlantForm, Point, Species};

/// At most one tree stands in each square of this side.
const TREE_SPACING_M: f64 = 8.0;

pub(super) struct Endless {
    land: EndlessLand,
    pub frame_m: f64,
    pub elevation_m: [f32; 2],
    look: Look,
}

impl Endless {
    pub(super) fn new(ecotope: &Ecotope) -> Self {
        let look = ecotope.look();
        Self {
            land: EndlessLand::new(ecotope, 0),
            frame_m: ecotope.frame_m,
            elevation_m: ecotope.elevation_m,
            look: Look { bare_slope: ecotope.bare_slope_at_scale(&look), ..look },
        }
    }

    pub(super) fn has_trees(&self) -> bool {
        self.look.tree_cover > 0.0
    }

    pub(super) fn foliage_shift(&self) -> Vec3A {
        foliage_shift(&self.look)
    }

    pub(super) fn heights(&self, window: &Window) -> Raster {
        self.land.heights(window)
    }

    /// The lowest dry ground, and the height above that.
    fn dry_m(&self) -> [f32; 2] {
        let [low_m, high_m] = self.elevation_m.map(|height_m| height_m.max(0.0));
        [low_m, (high_m - low_m).max(1.0)]
    }

    fn palette(&self, window: &Window) -> Palette {
        Palette::new(self.look, self.dry_m()[1], window.spacing() as f32)
    }

    fn site(&self, window: &Window, heights_m: &Raster, cell: [usize; 2]) -> GroundSample {
        let at = [window.x(cell[0]), window.y(cell[1])];
        let shown = |size_m: f64| {
            smoothstep(1.0, 3.0, (size_m / window.spacing()) as f32) * mottle(at, size_m)
        };
        let [low_m, relief_m] = self.dry_m();
        GroundSample {
            rise: (heights_m[cell] - low_m) / relief_m,
            slope: steepness(rise(heights_m, window.spacing(), cell)),
            blotch: 2.0 * shown(310.0) + 1.2 * shown(83.0),
            speckle: 1.6 * shown(19.0) + shown(5.0),
            ..GroundSample::default()
        }
    }

    pub(super) fn colours(
        &self,
        window: &Window,
        surface: &Surface,
        canopy: bool,
    ) -> Raster<[u8; 4]> {
        let palette = self.palette(window);
        let beach_m = (0.012 * self.dry_m()[1]).min(4.0);
        Raster::from_fn(window.size(), |column, row| {
            let site = self.site(window, &surface.heights_m, [column, row]);
            let ground = match canopy {
                true => palette.colour_with_woods(&site),
                false => {
                    palette.colour(&GroundSample { canopy: palette.woodedness(&site), ..site })
                }
            };
            pixel(
                &colour(BEACH).lerp(
                    ground,
                    smoothstep(0.2 * beach_m, beach_m, surface.heights_m[[column, row]]),
                ),
            )
        })
    }

    /// Trees that give the land its scale: conifers above, broadleaves below.
    pub(super) fn trees(
        &self,
        min: Point,
        width_m: f64,
        surface: impl Fn(&Window) -> Surface,
    ) -> Vec<Plant> {
        let count = (width_m / TREE_SPACING_M) as usize;
        let window = Window::new(min, TREE_SPACING_M, [count; 2]).grown(2);
        let heights_m = surface(&window).heights_m;
        let all = Species::built_ins();
        let [broadleaf, conifer] = [PlantForm::Broadleaf, PlantForm::Conifer]
            .map(|form| all.iter().position(|species| species.form == form).unwrap_or(0));
        let (palette, mut trees) = (self.palette(&window), Vec::new());
        for (column, row) in (0..count * count).map(|index| (2 + index % count, 2 + index / count))
        {
            let (site, at) =
                (self.site(&window, &heights_m, [column, row]), [window.x(column), window.y(row)]);
            let key = Key::new(0).at(at[0] as i64, at[1] as i64);
            let chance = |name: &str| key.named(name).unit();
            if chance("grows") as f32
                >= 0.8 * palette.woodedness(&site) * smoothstep(1.5, 5.0, heights_m[[column, row]])
            {
                continue;
            }
            let species =
                if site.rise > 0.1 + 0.35 * chance("kind") as f32 { conifer } else { broadleaf };
            let [young_m, grown_m] = all[species].height_m;
            let (across, down) = (chance("across"), chance("down"));
            trees.push(Plant {
                x_m: at[0] + across * TREE_SPACING_M,
                y_m: at[1] + down * TREE_SPACING_M,
                z_m: heights_m.bicubic(column as f64 + across, row as f64 + down),
                species: species as u16,
                height_m: lerp(young_m, grown_m, 0.7 * chance("age") as f32),
                turn_radians: chance("turn") as f32 * std::f32::consts::TAU,
            });
        }
        trees
    }
}
