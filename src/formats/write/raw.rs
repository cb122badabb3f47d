//! Bare samples with no header.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use super::{Encoder, Layout};

pub(super) struct RawEncoder {
    row_bytes: usize,
    bytes_left: u64,
    south_first: bool,
}

impl RawEncoder {
    pub(super) fn new(layout: &Layout, south_first: bool) -> Self {
        let row_bytes = layout.row_bytes();
        Self { row_bytes, bytes_left: row_bytes as u64 * layout.size[1] as u64, south_first }
    }
}

impl Encoder for RawEncoder {
    fn band(&mut self, file: &mut File, pixels: &[u8]) -> io::Result<()> {
        self.bytes_left -= pixels.len() as u64;
        if !self.south_first {
            return file.write_all(pixels);
        }
        // Bands arrive from the north, so the file fills from its end.
        file.seek(SeekFrom::Start(self.bytes_left))?;
        pixels.rchunks(self.row_bytes).try_for_each(|row| file.write_all(row))
    }
}
