//! Colours: as files spell them, and in Ottosson's Oklab, where equal steps look equal.

use std::fmt;

use glam::{Mat3, Vec3};
use serde::de::{self, value::SeqAccessDeserializer};
use serde::{Deserialize, Serialize};

/// From linear sRGB to the cones' responses, and from the cube roots of those to Oklab; a row for each output.
const TO_CONES: [[f32; 3]; 3] = [
    [0.412_221_5, 0.536_332_5, 0.051_446],
    [0.211_903_5, 0.680_699_5, 0.107_397],
    [0.088_302_5, 0.281_718_8, 0.629_978_7],
];
const TO_LAB: [[f32; 3]; 3] = [
    [0.210_454_3, 0.793_617_8, -0.004_072],
    [1.977_998_5, -2.428_592_2, 0.450_593_7],
    [0.025_904, 0.782_771_8, -0.808_675_8],
];

fn matrix(rows: [[f32; 3]; 3]) -> Mat3 {
    Mat3::from_cols_array_2d(&rows).transpose()
}

/// Both from 0 to 1.
pub(crate) fn linear_from_srgb(level: f32) -> f32 {
    if level <= 0.04045 { level / 12.92 } else { libm::powf((level + 0.055) / 1.055, 2.4) }
}

/// Lightness from 0 to 1, then green to red and blue to yellow, each within about 0.3 of 0.
pub(crate) fn oklab(srgb: [u8; 3]) -> Vec3 {
    let linear = Vec3::from(srgb.map(|level| linear_from_srgb(f32::from(level) / 255.0)));
    matrix(TO_LAB) * (matrix(TO_CONES) * linear).map(libm::cbrtf)
}

/// The inverse of [`oklab`], held within what a screen can show.
pub(crate) fn srgb(lab: Vec3) -> [u8; 3] {
    let roots = matrix(TO_LAB).inverse() * lab;
    let linear = matrix(TO_CONES).inverse() * (roots * roots * roots);
    linear.to_array().map(srgb_from_linear)
}

/// The level that stands for an amount of light, from 0 to 1.
pub(crate) fn srgb_from_linear(light: f32) -> u8 {
    let share = if light < 0.003_131 {
        12.92 * light
    } else {
        1.055 * libm::powf(light, 1.0 / 2.4) - 0.055
    };
    (255.0 * share + 0.5) as u8
}

/// A colour from a number such as `0x6A9A4B`.
pub(crate) const fn rgb(hex: u32) -> [u8; 3] {
    let [_, red, green, blue] = hex.to_be_bytes();
    [red, green, blue]
}

/// Six hexadecimal digits, with no `#`.
pub(crate) fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("{red:02x}{green:02x}{blue:02x}")
}

/// A colour from six hexadecimal digits, with or without a `#`.
pub(crate) fn colour_of_hex(text: &str) -> Option<[u8; 3]> {
    let digits = text.trim().trim_start_matches('#');
    let is_hex = digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    u32::from_str_radix(digits, 16).ok().filter(|_| is_hex).map(rgb)
}

/// Written `"#rrggbb"`; also read as `[red, green, blue]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(pub [u8; 3]);

impl Serialize for Colour {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("#{}", hex(self.0)))
    }
}

impl<'de> Deserialize<'de> for Colour {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Colour;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a colour such as \"#6a9a4b\" or [106, 154, 75]")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Colour, E> {
                let colour = colour_of_hex(text).map(Colour);
                colour.ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, channels: A) -> Result<Colour, A::Error> {
                let channels = Vec::<u8>::deserialize(SeqAccessDeserializer::new(channels))?;
                let count = channels.len();
                channels.try_into().map(Colour).map_err(|_| de::Error::invalid_length(count, &self))
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn oklab_gives_the_published_values_and_goes_back() {
        assert!(oklab([255; 3]).distance(Vec3::X) < 1e-3);
        assert!(oklab([255, 0, 0]).distance(Vec3::new(0.628, 0.2249, 0.1258)) < 1e-3);
        for colour in (0..0x100_0000).step_by(40_507).map(rgb) {
            assert_eq!(srgb(oklab(colour)), colour);
        }
    }
}
