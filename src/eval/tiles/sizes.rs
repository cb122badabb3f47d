//! The sizes of the tiles, which the build script and the evaluators share.

/// Cells of a noise tile across its central wavelength; with fewer, the spline's lattice would show.
pub(crate) const NOISE_CELLS_PER_CYCLE: f64 = 8.0;

pub(crate) const NOISE_TILES: usize = 6;
/// Noise tiles, then fluvial ones. The periods differ so that no two octaves repeat together.
pub(crate) const PERIODS: [usize; NOISE_TILES + 2] = [512, 486, 500, 450, 480, 405, 512, 432];
