//! What people mean by the colours that they draw maps in.

/// The built-in ecotope that a colour stands for, by its hue, saturation and value.
pub(super) fn of(colour: [u8; 3]) -> &'static str {
    let [red, green, blue] = colour.map(|level| f32::from(level) / 255.0);
    let value = red.max(green).max(blue);
    let chroma = value - red.min(green).min(blue);
    let sixths = match value {
        max if max == red => (green - blue) / chroma,
        max if max == green => 2.0 + (blue - red) / chroma,
        _ => 4.0 + (red - green) / chroma,
    };
    let (hue_degrees, saturation) = ((60.0 * sixths + 360.0) % 360.0, chroma / value);
    match hue_degrees {
        _ if value < 0.18 => "volcanic",
        // Rock and snow.
        _ if saturation < 0.1 => "mountains",
        170.0..265.0 if saturation < 0.2 && value < 0.7 => "mountains",
        170.0..265.0 => "ocean",
        68.0..170.0 if value < 0.5 => "hills",
        68.0..170.0 => "grassland",
        // Olive, and then the yellows.
        42.0..68.0 if value < 0.7 => "hills",
        42.0..68.0 => "beach",
        // The browns, from dark to pale.
        8.0..42.0 if value < 0.42 => "mountains",
        8.0..42.0 if value < 0.8 => "hills",
        8.0..42.0 => "desert",
        265.0..330.0 => "wetland",
        _ if saturation < 0.6 && value < 0.8 => "hills",
        _ => "volcanic",
    }
}

/// Whether a colour is that of a pen's outline.
pub(super) fn is_ink(colour: [u8; 3]) -> bool {
    colour.iter().all(|&level| level < 46)
}

/// Whether a colour is that of bare paper.
pub(super) fn is_paper(colour: [u8; 3]) -> bool {
    colour.iter().all(|&level| level > 235)
}
