//! Which maps an export has.

use super::block::Block;
use super::layers::Layer;
use super::maps::{Content, Map, SPLAT_LAYERS};
use super::text::slug;
use super::{ExportOptions, ExtraMap, Target};
use crate::formats::write::{Container, Pixel};
use crate::grid::Window;
use crate::layers::{Field, Landscape};

/// Samples along the overview from which the range of an open-ended map is taken.
const OVERVIEW_SAMPLES: usize = 513;

pub(super) struct Catalogue<'a> {
    pub landscape: &'a Landscape,
    pub options: &'a ExportOptions,
    pub layers: &'a [Layer],
}

impl Catalogue<'_> {
    /// The heights, and for the plain build the water.
    pub(super) fn terrain(&self) -> Vec<Map> {
        let height = |container: Container, pixel: Pixel| {
            let levels = (pixel == Pixel::Grey16).then(|| height_levels(self.landscape));
            Map { stem: "height".into(), content: Content::Height, container, pixel, levels }
        };
        match self.options.target {
            Target::Plain | Target::Gis => {
                let container = Container::Tiff { compressed: self.options.target == Target::Gis };
                vec![
                    height(container, Pixel::Float),
                    self.image("water", Content::WaterLevel, Pixel::Float),
                ]
            }
            Target::Unreal => vec![height(Container::Png, Pixel::Grey16)],
            Target::Unity => vec![height(Container::Raw { south_first: true }, Pixel::Grey16)],
            Target::Godot => vec![height(Container::Exr, Pixel::Float)],
            Target::Gltf => Vec::new(),
        }
    }

    /// The target's own surface maps, and those asked for.
    pub(super) fn surface(&self) -> Vec<Map> {
        let mut extras = self.options.maps.clone();
        let mut maps = Vec::new();
        extras.extend(self.options.target.own_maps());
        if self.options.target == Target::Godot {
            maps.push(Map {
                container: Container::Exr,
                ..self.image("control", Content::Control, Pixel::Float)
            });
        }
        if self.options.target == Target::Unity {
            let firsts = (0..self.layers.len()).step_by(SPLAT_LAYERS).enumerate();
            maps.extend(firsts.map(|(index, first)| {
                self.image(&format!("splat{index}"), Content::Splat(first), Pixel::Rgba8)
            }));
        }
        extras.sort();
        extras.dedup();
        maps.extend(extras.into_iter().flat_map(|extra| self.extra(extra)));
        maps
    }

    fn extra(&self, extra: ExtraMap) -> Vec<Map> {
        let image = |content: Content, pixel: Pixel| vec![self.image(extra.name(), content, pixel)];
        let field = |field: Field, range: Option<[f32; 2]>| {
            vec![self.measure(extra.name(), Content::Field(field), range)]
        };
        let share = |stem: String, content: Content| Map {
            levels: Some([0.0, 1.0]),
            ..self.image(&stem, content, Pixel::Grey8)
        };
        match extra {
            // Terrain3D reads roughness from the alpha.
            ExtraMap::Colour if self.options.target == Target::Godot => {
                image(Content::Colour, Pixel::Rgba8)
            }
            ExtraMap::Colour => image(Content::Colour, Pixel::Rgb8),
            ExtraMap::Normal => image(
                Content::Normal { green_north: self.options.target != Target::Unreal },
                Pixel::Rgb8,
            ),
            ExtraMap::Ecotope => image(Content::Field(Field::Ecotope), Pixel::Grey8),
            ExtraMap::Slope => field(Field::Slope, Some([0.0, 90.0])),
            ExtraMap::Aspect => field(Field::Aspect, Some([0.0, 360.0])),
            ExtraMap::Flow => field(Field::Flow, Some([0.0, 1.0])),
            ExtraMap::Moisture => field(Field::Moisture, Some([0.0, 1.0])),
            ExtraMap::RelativeElevation => field(Field::RelativeElevation, None),
            ExtraMap::Wear => field(Field::Wear, None),
            ExtraMap::Deposit => field(Field::Deposit, None),
            ExtraMap::Depth => vec![self.measure(extra.name(), Content::WaterDepth, None)],
            ExtraMap::Species => (self.landscape.species().iter().enumerate())
                .map(|(index, kind)| {
                    share(
                        format!("species{index}_{}", slug(&kind.name)),
                        Content::Field(Field::Species(index)),
                    )
                })
                .collect(),
            ExtraMap::Materials => (self.layers.iter().enumerate())
                .map(|(index, layer)| {
                    share(format!("weight_{}", slug(layer.name)), Content::Weight(index))
                })
                .collect(),
            ExtraMap::Masks => [
                ("roads", Field::Roads),
                ("water", Field::Water),
                ("buildings", Field::Buildings),
                ("forest", Field::Forest),
            ]
            .map(|(name, field)| share(format!("mask_{name}"), Content::Field(field)))
            .into(),
        }
    }

    fn image(&self, stem: &str, content: Content, pixel: Pixel) -> Map {
        let container = if self.options.target.is_geographic() {
            Container::Tiff { compressed: true }
        } else {
            Container::Png
        };
        Map { stem: stem.into(), content, container, pixel, levels: None }
    }

    /// A quantity: floats for GIS, and for engines 16-bit levels over `range` or over the world's own.
    fn measure(&self, stem: &str, content: Content, range: Option<[f32; 2]>) -> Map {
        if self.options.target.is_geographic() {
            return self.image(stem, content, Pixel::Float);
        }
        let range = range.unwrap_or_else(|| {
            let overview = Window::spanning(self.landscape.world().size_m, OVERVIEW_SAMPLES);
            let [low, high] =
                Block::new(self.landscape, self.layers, overview).numbers(content).range();
            [low.floor().min(0.0), high.ceil().max(1.0)]
        });
        Map { levels: Some(range), ..self.image(stem, content, Pixel::Grey16) }
    }
}

/// The heights of levels 0 and 65535: whole metres, so that they are easy to type.
pub(super) fn height_levels(landscape: &Landscape) -> [f32; 2] {
    let [low, high] = landscape.height_range_m();
    [low.floor(), high.ceil().max(low.floor() + 1.0)]
}
