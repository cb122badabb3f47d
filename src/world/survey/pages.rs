//! The heights of a survey that is too large to embed: square pages in a file beside the world,
//! read when they are first needed and forgotten when others are needed more.
//!
//! The file is a signature, the packed pages row by row, and then where each starts and the last ends.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use serde::{Deserialize, Serialize};
use tempfile::TempPath;

use super::{Survey, packed};
use crate::grid::Raster;
use crate::support::atomic::Staged;
use crate::support::recent::Recent;
use crate::world::limits::within;
use crate::{Error, Result};

pub(super) const SIGNATURE: &[u8; 16] = b"Landrace pages 1";
pub(super) const EXTENSION: &str = ".pages";
/// Posts along a side of a page.
pub(super) const PAGE_SIDE: usize = 256;
/// 96 MiB: the four rows of pages that a band of a 16K export reaches, and half as much again.
const MAX_PAGES_HELD: usize = 384;

/// What a world file says of its pages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Reference {
    pub file: String,
    #[serde(deserialize_with = "crate::world::array::one")]
    pub size: [usize; 2],
    /// The lowest and highest post, which the overview has averaged away.
    #[serde(deserialize_with = "crate::world::array::one")]
    pub range_m: [f32; 2],
    pub bytes: u64,
    pub crc32: u32,
}

/// A file of pages, once [`open`](Self::open) has found it.
pub(crate) struct Pages {
    pub(super) reference: Reference,
    store: OnceLock<Store>,
    cache: Recent<usize, Arc<Raster>>,
    /// Set when a page can no longer be read.
    has_failed: AtomicBool,
}

struct Store {
    path: PathBuf,
    /// Kept open, so that moving or replacing the file does a loaded world no harm.
    file: Mutex<File>,
    starts: Vec<u64>,
    /// The copies that are known to be whole, by the times that they were last changed.
    copies: Mutex<BTreeMap<PathBuf, std::time::SystemTime>>,
    _scratch: Option<TempPath>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pages {
    /// The most posts along a side.
    pub(crate) const MAX_SIDE: usize = 32_769;

    pub(super) fn referred_to(reference: Reference) -> Result<Self> {
        let Reference { file, size, range_m, .. } = &reference;
        // Saving writes a file of this name, so it may lead nowhere else.
        if file.contains(['/', '\\', ':']) || !file.ends_with(EXTENSION) {
            return Err(Error::invalid(format!(
                "the survey's `file` must be a name that ends in {EXTENSION}, with no folder. Keep that file beside the world"
            )));
        }
        for side in size {
            within("size", *side, 2..=Self::MAX_SIDE)?;
        }
        for height_m in range_m {
            within("range_m", *height_m, -Survey::MAX_HEIGHT_M..=Survey::MAX_HEIGHT_M)?;
        }
        Ok(Self {
            reference,
            store: OnceLock::new(),
            cache: Recent::new(MAX_PAGES_HELD),
            has_failed: AtomicBool::new(false),
        })
    }

    pub(crate) fn size(&self) -> [usize; 2] {
        self.reference.size
    }

    pub(crate) fn range_m(&self) -> [f32; 2] {
        self.reference.range_m
    }

    pub(crate) fn file_name(&self) -> &str {
        &self.reference.file
    }

    fn counts(&self) -> [usize; 2] {
        self.size().map(|side| side.div_ceil(PAGE_SIDE))
    }

    /// Finds the file in a world's folder, and checks every byte of it.
    pub(crate) fn open(&self, folder: &Path) -> Result<()> {
        let path = folder.join(self.file_name());
        if !path.is_file() {
            return Err(Error::invalid(format!(
                "its survey's heights are in {}, which is missing. Put that file beside the world, or import the elevation again",
                path.display()
            )));
        }
        if !self.is_at(&path).map_err(Error::reading(&path))? {
            return Err(changed(&path));
        }
        self.adopt(path, None)
    }

    /// Takes a file that is known to be the right one. A `scratch` file is removed with the last world that uses it.
    pub(super) fn adopt(&self, path: PathBuf, scratch: Option<TempPath>) -> Result<()> {
        let mut file = File::open(&path).map_err(Error::reading(&path))?;
        let mut table = vec![0; 8 * (self.counts()[0] * self.counts()[1] + 1)];
        let end =
            self.reference.bytes.checked_sub(table.len() as u64).ok_or_else(|| changed(&path))?;
        let read = file.seek(SeekFrom::Start(end)).and_then(|_| file.read_exact(&mut table));
        read.map_err(Error::reading(&path))?;
        let starts: Vec<u64> =
            table.as_chunks().0.iter().map(|bytes| u64::from_le_bytes(*bytes)).collect();
        let is_page = |span: &[u64]| {
            span[1]
                .checked_sub(span[0])
                .is_some_and(|length| length <= 8 * (PAGE_SIDE * PAGE_SIDE) as u64)
        };
        if starts[0] != SIGNATURE.len() as u64
            || starts.last() != Some(&end)
            || !starts.windows(2).all(is_page)
        {
            return Err(changed(&path));
        }
        self.store.get_or_init(|| Store {
            path,
            file: Mutex::new(file),
            starts,
            copies: Mutex::default(),
            _scratch: scratch,
        });
        Ok(())
    }

    /// Whether the file has the length and the checksum that the world gives.
    fn is_at(&self, path: &Path) -> io::Result<bool> {
        let mut file = File::open(path)?;
        Ok(file.metadata()?.len() == self.reference.bytes
            && copy_summed(&mut file, &mut io::sink())? == self.reference.crc32)
    }

    /// Fails if the file was never found, or a page of it could not be read.
    pub(crate) fn check(&self) -> Result<()> {
        self.store().map(drop)
    }

    fn store(&self) -> Result<&Store> {
        match self.store.get() {
            Some(store) if !self.has_failed.load(Ordering::Relaxed) => Ok(store),
            Some(store) => Err(changed(&store.path)),
            None => Err(Error::invalid(format!(
                "the survey's heights are in {}. Load its world from a file beside that",
                self.file_name()
            ))),
        }
    }

    /// Puts the file in a world's folder, unless it is there already.
    pub(crate) fn save_in(&self, folder: &Path) -> Result<()> {
        let (store, path) = (self.store()?, folder.join(self.file_name()));
        let last_changed = || std::fs::metadata(&path).and_then(|file| file.modified()).ok();
        if last_changed().is_some_and(|time| locked(&store.copies).get(&path) == Some(&time)) {
            return Ok(());
        }
        if !self.is_at(&path).unwrap_or(false) {
            let mut staged = Staged::new(&path)?;
            let mut file = locked(&store.file);
            let copied = file.rewind().and_then(|()| copy_summed(&mut *file, staged.file()));
            if copied.map_err(Error::writing(&path))? != self.reference.crc32 {
                return Err(changed(&store.path));
            }
            staged.commit()?;
        }
        locked(&store.copies).extend(last_changed().map(|time| (path.clone(), time)));
        Ok(())
    }

    /// The posts at these columns and rows; `None` if the file has changed under us, which [`check`](Self::check) then reports.
    pub(super) fn gather(&self, columns: &[usize], rows: &[usize]) -> Option<Raster> {
        let same_page = |a: &usize, b: &usize| a / PAGE_SIDE == b / PAGE_SIDE;
        let (mut posts, mut top) = (Raster::filled([columns.len(), rows.len()], 0.0), 0);
        for rows in rows.chunk_by(same_page) {
            let mut left = 0;
            for columns in columns.chunk_by(same_page) {
                let page = self.page([columns[0], rows[0]].map(|post| post / PAGE_SIDE))?;
                for (index, row) in rows.iter().enumerate() {
                    let (line, out) =
                        (page.row(row % PAGE_SIDE), &mut posts.row_mut(top + index)[left..]);
                    out.iter_mut()
                        .zip(columns)
                        .for_each(|(out, column)| *out = line[column % PAGE_SIDE]);
                }
                left += columns.len();
            }
            top += rows.len();
        }
        Some(posts)
    }

    fn page(&self, place: [usize; 2]) -> Option<Arc<Raster>> {
        let index = place[1] * self.counts()[0] + place[0];
        let read = || Some(self.cache.get_or_insert(index, Arc::new(self.read(index, place)?)));
        let page = self.cache.get(index).or_else(read);
        self.has_failed.fetch_or(page.is_none(), Ordering::Relaxed);
        page
    }

    fn read(&self, index: usize, place: [usize; 2]) -> Option<Raster> {
        let store = self.store.get()?;
        let mut bytes = vec![0; (store.starts[index + 1] - store.starts[index]) as usize];
        {
            let mut file = locked(&store.file);
            file.seek(SeekFrom::Start(store.starts[index]))
                .and_then(|_| file.read_exact(&mut bytes))
                .ok()?;
        }
        let size = [0, 1].map(|axis| (self.size()[axis] - place[axis] * PAGE_SIDE).min(PAGE_SIDE));
        packed::unpack_heights(size, &bytes).ok()
    }
}

/// Copies all that is left, and gives its CRC-32.
fn copy_summed(from: &mut impl Read, to: &mut impl io::Write) -> io::Result<u32> {
    const BUFFER_BYTES: usize = 1 << 20;
    let mut summed = io::BufReader::with_capacity(BUFFER_BYTES, flate2::CrcReader::new(from));
    io::copy(&mut summed, to)?;
    Ok(summed.get_ref().crc().sum())
}

fn changed(path: &Path) -> Error {
    Error::invalid(format!(
        "{}, which holds the survey's heights, has changed since the import. Restore it, or import the elevation again",
        path.display()
    ))
}

impl PartialEq for Pages {
    fn eq(&self, other: &Self) -> bool {
        self.reference == other.reference
    }
}

impl std::fmt::Debug for Pages {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.reference.fmt(f)
    }
}
