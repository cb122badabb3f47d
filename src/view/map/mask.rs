//! An export's masks, as the map shows them.

use crate::grid::{Raster, Window};
use crate::layers::{Field, Landscape};
use crate::{Error, Result};

/// One of the maps that an export can hold, to be drawn in place of the land.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mask {
    /// The unlit ground.
    Colour,
    /// The ground's normals.
    Normal,
    /// The depth of the water.
    Depth,
    /// A by-product of the layers.
    Field(Field),
    /// The share of the material with this index in [`Landscape::ground_materials`].
    Material(usize),
}

impl Mask {
    /// Every mask of a landscape, with its name.
    pub fn all(landscape: &Landscape) -> Vec<(String, Self)> {
        let fields = [
            ("slope", Field::Slope),
            ("aspect", Field::Aspect),
            ("flow", Field::Flow),
            ("wear", Field::Wear),
            ("deposit", Field::Deposit),
            ("moisture", Field::Moisture),
            ("relative-elevation", Field::RelativeElevation),
            ("ecotope", Field::Ecotope),
            ("mask_roads", Field::Roads),
            ("mask_water", Field::Water),
            ("mask_buildings", Field::Buildings),
            ("mask_forest", Field::Forest),
        ];
        let plain = [("colour", Self::Colour), ("normal", Self::Normal), ("depth", Self::Depth)];
        let named = plain
            .into_iter()
            .chain(fields.map(|(name, field)| (name, Self::Field(field))))
            .map(|(name, mask)| (name.into(), mask));
        let materials = landscape
            .ground_materials()
            .into_iter()
            .enumerate()
            .map(|(index, it)| (format!("weight_{}", it.name), Self::Material(index)));
        let species = landscape.species().iter().enumerate().map(|(index, it)| {
            (format!("species_{}", it.name), Self::Field(Field::Species(index)))
        });
        named.chain(materials).chain(species).collect()
    }

    /// The one of these that is called `name`.
    pub fn named(name: &str, landscape: &Landscape) -> Result<Self> {
        let all = Self::all(landscape);
        all.iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name.trim()))
            .map(|(_, mask)| *mask)
            .ok_or_else(|| {
                let names: Vec<&str> = all.iter().map(|(known, _)| known.as_str()).collect();
                Error::invalid(format!(
                    "this world has no mask `{name}`. It has {}",
                    names.join(", ")
                ))
            })
    }

    /// From black for none to white for much. The scale is the same in every window.
    pub(super) fn picture(self, landscape: &Landscape, window: &Window) -> Raster<[u8; 4]> {
        let level = |share: f32| (255.0 * share + 0.5) as u8;
        let grey = |share: f32| [level(share), level(share), level(share), 255];
        let saturating = |metres: f32, half_m: f32| metres / (metres.abs() + half_m);
        let surface = || landscape.surface(window);
        match self {
            Self::Colour => super::albedo(landscape, window, &surface(), false),
            Self::Normal => surface().facets.map(|facet| {
                let [east, south] = facet.rise();
                let normal = glam::Vec3::new(-east, south, 1.0).normalize() * 0.5 + 0.5;
                [level(normal.x), level(normal.y), level(normal.z), 255]
            }),
            Self::Depth => {
                let surface = surface();
                Raster::from_fn(window.size(), |x, y| {
                    grey(saturating(
                        (surface.water_m[[x, y]] - surface.heights_m[[x, y]]).max(0.0),
                        4.0,
                    ))
                })
            }
            Self::Material(index) => {
                let weights =
                    landscape.materials(window, &surface()).weights.into_iter().nth(index);
                weights
                    .unwrap_or_else(|| Raster::filled(window.size(), 0.0))
                    .map(|&share| grey(share))
            }
            Self::Field(field) => landscape.field(field, window).map(|&value| {
                grey(match field {
                    Field::Slope => value / 60.0,
                    Field::Aspect => value / 360.0,
                    Field::Wear => saturating(value, 15.0),
                    Field::Deposit => saturating(value, 1.0),
                    Field::RelativeElevation => 0.5 + 0.5 * saturating(value, 12.0),
                    Field::Ecotope => 0.15 + 0.8 * (0.618 * value).fract(),
                    Field::Species(_) => value.sqrt(),
                    Field::Flow
                    | Field::Moisture
                    | Field::Roads
                    | Field::Water
                    | Field::Buildings
                    | Field::Forest => value,
                })
            }),
        }
    }
}
