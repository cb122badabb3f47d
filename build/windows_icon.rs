//! The icon that Windows shows for the program's file.

#[path = "../src/app/icon.rs"]
mod icon;

use std::io;
use std::path::Path;

const SIDES: [u32; 5] = [16, 32, 48, 64, 256];

/// Does nothing for other systems, or if there is no resource compiler.
pub(crate) fn embed(folder: &Path) -> io::Result<()> {
    if std::env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return Ok(());
    }
    std::fs::write(folder.join("landrace.ico"), ico())?;
    let script = folder.join("landrace.rc");
    std::fs::write(&script, "1 ICON \"landrace.ico\"\n")?;
    embed_resource::compile_for(script, ["landrace"], embed_resource::NONE)
        .manifest_optional()
        .map_err(io::Error::other)
}

/// A directory, and then a bitmap for each size.
fn ico() -> Vec<u8> {
    let bitmaps = SIDES.map(bitmap);
    let mut file = vec![0, 0, 1, 0, SIDES.len() as u8, 0];
    let mut offset = file.len() + 16 * SIDES.len();
    for (side, bitmap) in SIDES.iter().zip(&bitmaps) {
        // A side of 256 is written as 0.
        file.extend([*side as u8, *side as u8, 0, 0, 1, 0, 32, 0]);
        file.extend([bitmap.len() as u32, offset as u32].map(u32::to_le_bytes).as_flattened());
        offset += bitmap.len();
    }
    [file, bitmaps.concat()].concat()
}

/// A BITMAPINFOHEADER, the pixels from the bottom row up, and an empty mask that counts toward the height.
fn bitmap(side: u32) -> Vec<u8> {
    const ONE_PLANE_OF_32_BITS: u32 = 1 | 32 << 16;
    let header = [40, side, 2 * side, ONE_PLANE_OF_32_BITS, 0, 0, 0, 0, 0, 0];
    let mut bytes = header.map(u32::to_le_bytes).concat();
    for row in icon::pixels(side as usize).chunks(side as usize).rev() {
        bytes.extend(row.iter().flat_map(|&[red, green, blue, alpha]| [blue, green, red, alpha]));
    }
    bytes.resize(bytes.len() + (4 * side.div_ceil(32) * side) as usize, 0);
    bytes
}
