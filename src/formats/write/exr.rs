//! OpenEXR scan lines: one float repeated as R, G and B, which is the form that Terrain3D asks for.
//!
//! The `exr` crate pulls pixels from its caller, and an export pushes one band to several files.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use super::{Encoder, Layout, deflate};
use crate::support::parallel::par_map;

const MAGIC_AND_VERSION: [u8; 8] = [0x76, 0x2F, 0x31, 0x01, 2, 0, 0, 0];
const CHANNELS: [u8; 3] = *b"BGR";
const FLOAT_SAMPLES: i32 = 2;
const ZIP_COMPRESSION: u8 = 3;
const BLOCK_ROWS: usize = 16;

pub(super) struct ExrEncoder {
    row_bytes: usize,
    table_at: u64,
    offsets: Vec<u64>,
}

impl ExrEncoder {
    pub(super) fn start(file: &mut File, layout: &Layout) -> io::Result<Self> {
        let header = header(layout.size);
        file.write_all(&header)?;
        file.write_all(&vec![0; size_of::<u64>() * layout.size[1].div_ceil(BLOCK_ROWS)])?;
        Ok(Self {
            row_bytes: layout.row_bytes(),
            table_at: header.len() as u64,
            offsets: Vec::new(),
        })
    }
}

impl Encoder for ExrEncoder {
    fn band(&mut self, file: &mut File, pixels: &[u8]) -> io::Result<()> {
        let row_bytes = self.row_bytes;
        let blocks: Vec<_> =
            par_map(pixels.chunks(BLOCK_ROWS * row_bytes), |rows| block(rows, row_bytes));
        for block in blocks {
            let first_row = self.offsets.len() * BLOCK_ROWS;
            self.offsets.push(file.stream_position()?);
            file.write_all(&integers(&[first_row as i32, block.len() as i32]))?;
            file.write_all(&block)?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, file: &mut File) -> io::Result<()> {
        file.seek(SeekFrom::Start(self.table_at))?;
        file.write_all(
            &self.offsets.iter().flat_map(|offset| offset.to_le_bytes()).collect::<Vec<_>>(),
        )
    }
}

fn integers(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn header([width, height]: [usize; 2]) -> Vec<u8> {
    let channel = |name: u8| [vec![name, 0], integers(&[FLOAT_SAMPLES, 0, 1, 1])].concat();
    let channels: Vec<u8> = CHANNELS.into_iter().flat_map(channel).chain([0]).collect();
    let extent = integers(&[0, 0, width as i32 - 1, height as i32 - 1]);
    let one = 1f32.to_le_bytes();
    let attributes: [(&str, &str, &[u8]); 8] = [
        ("channels", "chlist", &channels),
        ("compression", "compression", &[ZIP_COMPRESSION]),
        ("dataWindow", "box2i", &extent),
        ("displayWindow", "box2i", &extent),
        ("lineOrder", "lineOrder", &[0]),
        ("pixelAspectRatio", "float", &one),
        ("screenWindowCenter", "v2f", &[0; 8]),
        ("screenWindowWidth", "float", &one),
    ];
    let mut header = MAGIC_AND_VERSION.to_vec();
    for (name, kind, value) in attributes {
        header.extend(
            [name.as_bytes(), &[0], kind.as_bytes(), &[0], &integers(&[value.len() as i32]), value]
                .concat(),
        );
    }
    header.push(0);
    header
}

/// EXR's ZIP: even bytes, then odd bytes, as differences, deflated; or the plain bytes if those are fewer.
fn block(rows: &[u8], row_bytes: usize) -> Vec<u8> {
    let plain =
        rows.chunks(row_bytes).flat_map(|row| [row; CHANNELS.len()]).collect::<Vec<_>>().concat();
    let pairs = plain.as_chunks::<2>().0;
    let split: Vec<u8> =
        pairs.iter().map(|pair| pair[0]).chain(pairs.iter().map(|pair| pair[1])).collect();
    let steps = split[1..]
        .iter()
        .zip(&split)
        .map(|(byte, before)| byte.wrapping_sub(*before).wrapping_add(128));
    let packed = deflate(&std::iter::once(split[0]).chain(steps).collect::<Vec<_>>());
    if packed.len() < plain.len() { packed } else { plain }
}
