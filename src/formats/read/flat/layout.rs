//! Where bare samples lie in a file, and reading them from there.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::formats::read::source::Stored;
use crate::formats::read::{MAX_SIDE, Part, SampleType, Source, cell_count, damaged, reserved};
use crate::grid::Raster;
use crate::{Error, Result};

/// Where the first band's samples lie in a file.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub size: [usize; 2],
    pub sample: SampleType,
    pub big_endian: bool,
    pub header_bytes: u64,
    /// From one sample to the next, and from one row to the next.
    pub column_bytes: usize,
    pub row_bytes: u64,
}

impl Layout {
    pub(super) fn packed(size: [usize; 2], sample: SampleType, big_endian: bool) -> Self {
        let row_bytes = size[0] as u64 * sample.bytes() as u64;
        Self { size, sample, big_endian, header_bytes: 0, column_bytes: sample.bytes(), row_bytes }
    }

    fn span_bytes(&self, columns: usize) -> usize {
        (columns - 1) * self.column_bytes + self.sample.bytes()
    }

    pub(super) fn open(self, path: &Path) -> Result<Source> {
        let [columns, rows] = self.size;
        if !self.size.iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            return Err(damaged(format_args!(
                "it claims {columns} x {rows} cells, and a side is 1 to {MAX_SIDE}"
            )));
        }
        let file = File::open(path).map_err(Error::reading(path))?;
        let length = file.metadata().map_err(Error::reading(path))?.len();
        let last_row =
            self.row_bytes.saturating_mul(rows as u64 - 1).saturating_add(self.header_bytes);
        let needed = last_row.saturating_add(self.span_bytes(columns) as u64);
        if length < needed {
            return Err(damaged(format_args!(
                "{columns} x {rows} cells need {needed} bytes, and it has {length}"
            )));
        }
        Ok(Source::stored(self.size, Flat { layout: self, file: Mutex::new(file) }))
    }
}

struct Flat {
    layout: Layout,
    file: Mutex<File>,
}

impl Stored for Flat {
    fn read(&self, part: Part) -> Result<Raster> {
        let Layout { sample, big_endian, header_bytes, column_bytes, row_bytes, .. } = self.layout;
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut cells = reserved(cell_count(part.size)?)?;
        let mut line = vec![0; self.layout.span_bytes(part.size[0])];
        for row in part.span(1) {
            let start =
                header_bytes + row as u64 * row_bytes + (part.first[0] * column_bytes) as u64;
            file.seek(SeekFrom::Start(start))
                .and_then(|_| file.read_exact(&mut line))
                .map_err(damaged)?;
            sample.decode(&line, column_bytes, big_endian, &mut cells);
        }
        Ok(Raster::from_cells(part.size, cells))
    }
}
