//! The colours of each kind of scenery, as sRGB from 0 to 1.

use crate::programme::Scenery;

pub(super) type Colour = [f32; 3];

pub(super) struct Palette {
    /// Gentle ground at five even steps from the lowest to the highest.
    pub ground: [Colour; 5],
    pub rock: Colour,
    /// The rise over run at which half the ground is bare rock.
    pub rock_slope: f32,
    /// Above 1 where there is no snow.
    pub snow_height: f32,
    /// How strongly beds of rock show as stripes.
    pub strata: f32,
}

const fn rgb(hex: u32) -> Colour {
    [
        (hex >> 16) as f32 / 255.0,
        (hex >> 8 & 255) as f32 / 255.0,
        (hex & 255) as f32 / 255.0,
    ]
}

pub(super) const SHALLOWS: Colour = rgb(0x5FBDB8);
pub(super) const DEEPS: Colour = rgb(0x17456B);
pub(super) const BEACH: Colour = rgb(0xE3D5A8);
pub(super) const SNOW: Colour = rgb(0xF4F6FA);
pub(super) const SUNLIGHT: Colour = [0.66, 0.62, 0.52];
pub(super) const SKYLIGHT: Colour = [0.47, 0.51, 0.61];

pub(super) fn of(scenery: Scenery) -> Palette {
    let (ground, rock, rock_slope, snow_height, strata) = match scenery {
        Scenery::Hills => (
            [0x4F7D45, 0x6C9450, 0x93A85F, 0xB8B476, 0xCDBF94],
            0x968670,
            0.95,
            2.0,
            0.0,
        ),
        Scenery::Alpine => (
            [0x5C8A4A, 0x4A7447, 0x83925C, 0x9C9480, 0xA9A49C],
            0x8D857C,
            1.25,
            0.76,
            0.02,
        ),
        Scenery::Canyon => (
            [0x8E8A5A, 0xC08A5C, 0xD19F6C, 0xD9B684, 0xD5C49A],
            0xB5613F,
            0.7,
            2.0,
            0.13,
        ),
        Scenery::Dunes => (
            [0xBF9566, 0xDAA868, 0xE8BA78, 0xF0C887, 0xF5D69C],
            0xD3975A,
            0.8,
            2.0,
            0.0,
        ),
        Scenery::Karst => (
            [0x93B063, 0x5C9150, 0x3F7A48, 0x45804A, 0x6A9A58],
            0x9A9A88,
            1.9,
            2.0,
            0.04,
        ),
        Scenery::Volcanic => (
            [0x66854B, 0x75794E, 0x6E6055, 0x7D5E52, 0xA07D68],
            0x5C5250,
            1.2,
            2.0,
            0.03,
        ),
        Scenery::Lunar => (
            [0x6B6A70, 0x858388, 0xA09D9B, 0xB9B5AE, 0xD6D1C6],
            0xB0ABA4,
            0.9,
            2.0,
            0.0,
        ),
        Scenery::Alien => (
            [0x3F6F7A, 0x6A6C94, 0xA5789A, 0xD9998C, 0xF0CFA0],
            0x62507A,
            1.1,
            2.0,
            0.08,
        ),
        Scenery::Islands => (
            [0x7FA85A, 0x4C8547, 0x457745, 0x7D8B58, 0xA59C84],
            0x857B6C,
            1.35,
            2.0,
            0.02,
        ),
    };
    Palette {
        ground: ground.map(rgb),
        rock: rgb(rock),
        rock_slope,
        snow_height,
        strata,
    }
}
