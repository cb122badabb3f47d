//! The program's icon. The build script uses this file too, for the icon of the Windows program.

/// Two peaks on a rounded amber tile: sRGB and alpha, `side` pixels a side, top row first.
pub(super) fn pixels(side: usize) -> Vec<[u8; 4]> {
    const AMBER: [f32; 3] = [244.0, 183.0, 79.0];
    const ROCK: f32 = 30.0;
    // It is drawn on a square of 64.
    let sharpness = side as f32 / 64.0;
    let pixel = |index: usize| {
        let [x, y] = [index % side, index / side].map(|at| (at as f32 + 0.5) / sharpness);
        let corner = [x, y].map(|at| ((at - 32.0).abs() - 18.0).max(0.0));
        let skyline = (14.0 + 1.7 * (x - 25.0).abs()).min(26.0 + 1.7 * (x - 43.0).abs());
        let peak = (0.5 + sharpness * ((y - skyline) / 2.0).min(50.0 - y)).clamp(0.0, 1.0);
        let [red, green, blue] = AMBER.map(|level| (level + (ROCK - level) * peak) as u8);
        [red, green, blue, ((0.5 + sharpness * (13.0 - corner[0].hypot(corner[1]))) * 255.0) as u8]
    };
    (0..side * side).map(pixel).collect()
}
