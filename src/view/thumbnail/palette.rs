//! The colours of each kind of scenery, as sRGB from 0 to 1.

use crate::programme::Scenery;

pub(in crate::view) type Colour = [f32; 3];

pub(in crate::view) struct Palette {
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
    [(hex >> 16) as f32 / 255.0, (hex >> 8 & 255) as f32 / 255.0, (hex & 255) as f32 / 255.0]
}

pub(super) const SHALLOWS: Colour = rgb(0x5FBDB8);
pub(super) const DEEPS: Colour = rgb(0x17456B);
pub(in crate::view) const BEACH: Colour = rgb(0xE3D5A8);
pub(in crate::view) const SNOW: Colour = rgb(0xF4F6FA);
pub(super) const SUNLIGHT: Colour = [0.6, 0.56, 0.46];
pub(super) const SKYLIGHT: Colour = [0.54, 0.57, 0.67];

pub(in crate::view) fn of(scenery: Scenery) -> Palette {
    #[rustfmt::skip]
    let (ground, rock, rock_slope, snow_height, strata) = match scenery {
        Scenery::Hills =>    ([0x5A7F52, 0x77955A, 0x9BA868, 0xBDB47F, 0xD0C29C], 0x968670, 0.95, 2.0, 0.0),
        Scenery::Alpine =>   ([0x72935A, 0x587B52, 0x8E9668, 0xA39B88, 0xADA8A0], 0x938B82, 1.35, 0.68, 0.02),
        Scenery::Canyon =>   ([0x8E8A5A, 0xB88A60, 0xC99B6E, 0xD1B084, 0xCEBE98], 0xAE6848, 0.75, 2.0, 0.13),
        Scenery::Dunes =>    ([0xB08E68, 0xC89E68, 0xD6AC74, 0xDFB980, 0xE6C692], 0xCB9660, 0.8, 2.0, 0.0),
        Scenery::Karst =>    ([0xA3B270, 0x6F9659, 0x4F7C50, 0x547F50, 0x7A9A60], 0xA09E8C, 1.7, 2.0, 0.04),
        Scenery::Volcanic => ([0x76905A, 0x8A8660, 0x867468, 0x96705F, 0xB58E74], 0x756864, 1.2, 2.0, 0.03),
        Scenery::Lunar =>    ([0x6B6A70, 0x858388, 0xA09D9B, 0xB9B5AE, 0xD6D1C6], 0xB0ABA4, 0.9, 2.0, 0.0),
        Scenery::Alien =>    ([0x4A7880, 0x6E7492, 0x9C8094, 0xC89C90, 0xE4CBA8], 0x70647E, 1.2, 2.0, 0.08),
        Scenery::Islands =>  ([0x8CAB66, 0x5B8A52, 0x527B50, 0x7D8B58, 0xA59C84], 0x857B6C, 1.35, 2.0, 0.02),
    };
    Palette { ground: ground.map(rgb), rock: rgb(rock), rock_slope, snow_height, strata }
}
