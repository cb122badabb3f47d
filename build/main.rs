//! The build script. It makes the periodic tiles, which would otherwise cost every process a third of a second,
//! and the icon of the Windows program.

mod fluvial;
#[path = "../src/eval/tiles/fourier.rs"]
mod fourier;
mod noise;
#[path = "../src/eval/tiles/sizes.rs"]
mod sizes;
#[cfg(feature = "app")]
mod windows_icon;

#[allow(dead_code, reason = "the library uses the rest")]
#[path = "../src/grid"]
mod grid {
    mod key;
    mod raster;
    pub(crate) mod sample;
    pub(crate) mod search;

    pub(crate) use key::Key;
    pub(crate) use raster::Raster;
}

use std::path::PathBuf;

use rayon::prelude::*;

use grid::Key;
use sizes::{NOISE_CELLS_PER_CYCLE, NOISE_TILES, PERIODS};

fn main() -> std::io::Result<()> {
    // Cargo compiles and runs this again whenever one of its modules changes.
    println!("cargo::rerun-if-changed=build/main.rs");
    let tile = |(index, &period): (usize, &usize)| -> Vec<u8> {
        let key = Key::new(0).named("tile").with(index as u64);
        let heights = match index < NOISE_TILES {
            true => noise::band_noise(period, NOISE_CELLS_PER_CYCLE, key),
            false => fluvial::mountains(period, key),
        };
        heights.cells().iter().flat_map(|height| height.to_le_bytes()).collect()
    };
    let tiles: Vec<_> = PERIODS.par_iter().enumerate().with_max_len(1).map(tile).collect();
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets it"));
    #[cfg(feature = "app")]
    windows_icon::embed(&folder)?;
    std::fs::write(folder.join("tiles.f32"), tiles.concat())
}
