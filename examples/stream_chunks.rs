//! Streams terrain chunks around a moving player, as a game would. It needs no window and no GPU:
//!
//!     cargo run --release --no-default-features --example stream_chunks [ECOTOPE.toml]

use std::collections::BTreeMap;
use std::time::Instant;

use landrace::grid::{Raster, Window};
use landrace::layers::EndlessLand;
use landrace::world::Ecotope;

const CHUNK_CELLS: usize = 128;
const SPACING_M: f64 = 2.0;
const CHUNK_M: f64 = CHUNK_CELLS as f64 * SPACING_M;
/// Chunks kept on each side of the player's own.
const REACH: i64 = 3;
const STEP_M: [f64; 2] = [190.0, -70.0];
const STEPS: u32 = 100;

/// A column and a row of chunks.
type Chunk = [i64; 2];

/// Chunks are crops of one lattice, so the row that two of them share is the same to the last bit.
fn window_of(chunk: Chunk) -> Window {
    let lattice = Window::new([0.0, 0.0], SPACING_M, [0, 0]);
    lattice.crop(chunk.map(|index| index * CHUNK_CELLS as i64), [CHUNK_CELLS + 1; 2])
}

fn main() -> landrace::Result<()> {
    let ecotope = match std::env::args_os().nth(1) {
        Some(path) => Ecotope::load(path)?,
        None => Ecotope::built_in("mountains").expect("mountains are built in"),
    };
    let land = EndlessLand::new(&ecotope, 0);
    let mut loaded: BTreeMap<Chunk, Raster> = BTreeMap::new();
    let (start, mut made) = (Instant::now(), 0);

    for step in 0..=STEPS {
        let player_m = STEP_M.map(|metres| metres * f64::from(step));
        let here = player_m.map(|metres| (metres / CHUNK_M).floor() as i64);
        loaded.retain(|chunk, _| (0..2).all(|axis| (chunk[axis] - here[axis]).abs() <= REACH));
        for row in here[1] - REACH..=here[1] + REACH {
            for column in here[0] - REACH..=here[0] + REACH {
                loaded.entry([column, row]).or_insert_with_key(|&chunk| {
                    made += 1;
                    land.heights(&window_of(chunk))
                });
            }
        }

        let (own, east) = (&loaded[&here], &loaded[&[here[0] + 1, here[1]]]);
        assert!(
            (0..=CHUNK_CELLS).all(|row| own[[CHUNK_CELLS, row]] == east[[0, row]]),
            "a seam shows"
        );
        if step % 20 == 0 {
            let underfoot =
                own[player_m.map(|metres| (metres.rem_euclid(CHUNK_M) / SPACING_M) as usize)];
            println!(
                "at {:6.0}, {:6.0}: ground at {underfoot:6.1} m, {} chunks held",
                player_m[0],
                player_m[1],
                loaded.len()
            );
        }
    }
    println!("{made} chunks of {} in {:.2?}", ecotope.name, start.elapsed());
    Ok(())
}
