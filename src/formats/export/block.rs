//! The pixels of one block of an export's maps.

use std::cell::OnceCell;

use super::layers::Layer;
use super::maps::{Content, Map, SPLAT_LAYERS};
use crate::formats::write::{Pixel, float_bytes, level_bytes, rgb_bytes};
use crate::grid::seams::Fade;
use crate::grid::sheet::{add_product, combine};
use crate::grid::{Raster, Window};
use crate::layers::{Field, Landscape, Surface};
use crate::view::map::albedo;

/// The alpha that leaves the roughness of Terrain3D's textures as it is.
const NEUTRAL_ROUGHNESS: u8 = 128;
/// Wrapped ground differs across a seam only in its banks and roads, which fade within this many samples.
const SEAM_SAMPLES: f64 = 3.0;

/// One window of a landscape, which works out what several maps share only once.
pub(super) struct Block<'a> {
    landscape: &'a Landscape,
    layers: &'a [Layer],
    window: Window,
    surface: OnceCell<Surface>,
    weights: OnceCell<Vec<Vec<u8>>>,
    /// Where the land wraps: the same block beyond each seam that is near.
    copies: Vec<Self>,
}

impl<'a> Block<'a> {
    pub(super) fn new(landscape: &'a Landscape, layers: &'a [Layer], window: Window) -> Self {
        let plain = |window: Window| Self {
            landscape,
            layers,
            window,
            surface: OnceCell::new(),
            weights: OnceCell::new(),
            copies: Vec::new(),
        };
        let copies =
            landscape.seams().into_iter().flat_map(|seams| seams.copies(&window, Fade::Broad));
        Self { copies: copies.map(|(copy, _)| plain(copy)).collect(), ..plain(window) }
    }

    fn surface(&self) -> &Surface {
        self.surface.get_or_init(|| self.landscape.surface(&self.window))
    }

    /// The blocks that make up this one, each with its shares; none unless the land wraps.
    fn parts(&self, fade: Fade) -> impl Iterator<Item = (&Self, Raster)> {
        let copies = self
            .landscape
            .seams()
            .into_iter()
            .flat_map(move |seams| seams.copies(&self.window, fade));
        copies.filter_map(|(window, shares)| {
            Some((self.copies.iter().find(|copy| copy.window == window)?, shares))
        })
    }

    /// Some planes of values, faded across any seams.
    fn joined(&self, fade: Fade, planes: impl Fn(&Self) -> Vec<Raster>) -> Vec<Raster> {
        let mut sums: Option<Vec<Raster>> = None;
        for (part, shares) in self.parts(fade) {
            let planes = planes(part);
            let sums =
                sums.get_or_insert_with(|| vec![Raster::filled(shares.size(), 0.0); planes.len()]);
            sums.iter_mut().zip(&planes).for_each(|(sum, plane)| add_product(sum, plane, &shares));
        }
        sums.unwrap_or_else(|| planes(self))
    }

    /// Values that cannot be averaged, from whichever side of a seam has the larger share.
    fn picked(&self, fade: Fade, values: impl Fn(&Self) -> Raster) -> Raster {
        let mut best: Option<Raster<(f32, f32)>> = None;
        for (part, shares) in self.parts(fade) {
            let best = best.get_or_insert_with(|| Raster::filled(shares.size(), (0.0, 0.0)));
            for ((best, &share), value) in
                best.cells_mut().iter_mut().zip(shares.cells()).zip(values(part).into_cells())
            {
                *best = if share > best.0 { (share, value) } else { *best };
            }
        }
        best.map_or_else(|| values(self), |best| best.map(|&(_, value)| value))
    }

    fn at_seam(&self) -> Fade {
        Fade::Within(SEAM_SAMPLES * self.window.spacing())
    }

    fn weights(&self) -> &[Vec<u8>] {
        let shares = |block: &Self| {
            let mut materials = block.landscape.materials(&block.window, block.surface()).weights;
            let sum = |layer: &Layer| {
                let mut sum = std::mem::take(&mut materials[layer.materials[0]]);
                layer.materials[1..]
                    .iter()
                    .for_each(|&other| combine(&mut sum, &materials[other], |a, b| a + b));
                sum
            };
            block.layers.iter().map(sum).collect()
        };
        self.weights.get_or_init(|| totalling_255(&self.joined(Fade::Winding, shares)))
    }

    pub(super) fn pixels(&self, map: &Map) -> Vec<u8> {
        let encode = |values: &Raster| match (map.pixel, map.levels) {
            (Pixel::Grey16, Some(levels)) => level_bytes(values.cells(), levels),
            (Pixel::Grey8, Some(_)) => {
                values.cells().iter().map(|share| (share * 255.0 + 0.5) as u8).collect()
            }
            (Pixel::Grey8, None) => values.cells().iter().map(|&index| index as u8).collect(),
            _ => float_bytes(values.cells(), map.nodata()),
        };
        let cells = 0..self.window.size().iter().product();
        match map.content {
            Content::Height if self.copies.is_empty() => encode(&self.surface().heights_m),
            Content::Height | Content::WaterLevel | Content::WaterDepth | Content::Field(_) => {
                encode(&self.numbers(map.content))
            }
            Content::Colour if map.pixel == Pixel::Rgb8 => rgb_bytes(self.colours().cells()),
            Content::Colour => self
                .colours()
                .map(|&[r, g, b, _]| [r, g, b, NEUTRAL_ROUGHNESS])
                .into_cells()
                .into_flattened(),
            Content::Normal { green_north } => self.normal_pixels(green_north),
            Content::Control => cells
                .flat_map(|cell: usize| {
                    control(self.weights().iter().map(|layer| layer[cell])).to_le_bytes()
                })
                .collect(),
            Content::Weight(index) => self.weights()[index].clone(),
            Content::Splat(first) => {
                let mut pixels = vec![[0; SPLAT_LAYERS]; cells.len()];
                for (channel, layer) in
                    self.weights()[first..].iter().take(SPLAT_LAYERS).enumerate()
                {
                    pixels
                        .iter_mut()
                        .zip(layer)
                        .for_each(|(pixel, &weight)| pixel[channel] = weight);
                }
                pixels.into_flattened()
            }
        }
    }

    /// The values of a map that holds one number.
    pub(super) fn numbers(&self, content: Content) -> Raster {
        let own = |block: &Self| match content {
            Content::Field(field) => block.landscape.field(field, &block.window),
            Content::Height => block.surface().heights_m.clone(),
            Content::WaterLevel => block.surface().water_m.clone(),
            _ => {
                let mut depths_m = block.surface().water_m.clone();
                // `max` passes over the NaN of dry ground.
                combine(&mut depths_m, &block.surface().heights_m, |water_m, ground_m| {
                    (water_m - ground_m).max(0.0)
                });
                depths_m
            }
        };
        let joined = |fade: Fade| self.joined(fade, |block| vec![own(block)]).remove(0);
        match content {
            Content::Field(Field::Ecotope) => self.picked(Fade::Winding, own),
            Content::WaterLevel | Content::Field(Field::Aspect | Field::Water) => {
                self.picked(self.at_seam(), own)
            }
            Content::Height
            | Content::WaterDepth
            | Content::Field(Field::Slope | Field::Roads | Field::Buildings) => {
                joined(self.at_seam())
            }
            _ => joined(Fade::Winding),
        }
    }

    fn colours(&self) -> Raster<[u8; 4]> {
        let own = |block: &Self| albedo(block.landscape, &block.window, block.surface(), false);
        let Some(seams) = self.landscape.seams() else { return own(self) };
        seams.picture(&self.window, |window| {
            own(self.copies.iter().find(|copy| copy.window == *window).unwrap_or(self))
        })
    }

    fn normal_pixels(&self, green_north: bool) -> Vec<u8> {
        let wider = Self::new(self.landscape, self.layers, self.window.grown(1));
        let heights = wider
            .joined(self.at_seam(), |block| vec![block.landscape.heights(&block.window)])
            .remove(0);
        let pixels = Raster::from_fn(self.window.size(), |column, row| {
            let [east, up, south] = normal(&heights, [column + 1, row + 1], self.window.spacing());
            [east, if green_north { -south } else { south }, up]
                .map(|part| (part * 127.5 + 128.0) as u8)
        });
        pixels.into_cells().into_flattened()
    }
}

/// One sample of Terrain3D's control map: the two layers that weigh most, and the share of the second.
fn control(weights: impl Iterator<Item = u8>) -> u32 {
    let (mut base, mut overlay) = ((0, 0), (0, 0));
    for layer in weights.map(u32::from).zip(0_u32..) {
        if layer.0 > base.0 {
            (base, overlay) = (layer, base);
        } else if layer.0 > overlay.0 {
            overlay = layer;
        }
    }
    let overlay_id = if overlay.0 == 0 { base.1 } else { overlay.1 };
    base.1 << 27 | overlay_id << 22 | (255 * overlay.0 / (base.0 + overlay.0).max(1)) << 14
}

/// The unit normal (east, up, south) at a sample that is not on the raster's edge.
pub(super) fn normal(heights: &Raster, [column, row]: [usize; 2], spacing_m: f64) -> [f32; 3] {
    let east = heights[[column - 1, row]] - heights[[column + 1, row]];
    let south = heights[[column, row - 1]] - heights[[column, row + 1]];
    glam::Vec3::new(east, 2.0 * spacing_m as f32, south).normalize().into()
}

/// Rounds the running total and not each share, so that the levels always add up.
fn totalling_255(shares: &[Raster]) -> Vec<Vec<u8>> {
    let mut totals = vec![0.0f32; shares.first().map_or(0, |first| first.cells().len())];
    shares.iter().for_each(|layer| {
        totals.iter_mut().zip(layer.cells()).for_each(|(total, share)| *total += share.max(0.0))
    });
    let mut running = vec![0.0f32; totals.len()];
    let layer_levels = |layer: &Raster| {
        let cells = running.iter_mut().zip(&totals).zip(layer.cells());
        cells
            .map(|((sum, total), share)| {
                let level = |sum: f32| (255.0 * (sum / total) + 0.5) as u8;
                let before = level(*sum);
                *sum += share.max(0.0);
                level(*sum) - before
            })
            .collect()
    };
    shares.iter().map(layer_levels).collect()
}
