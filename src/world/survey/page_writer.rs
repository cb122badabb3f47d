//! Writing a survey's pages, a row of them at a time.

use std::io::Write;
use std::path::Path;

use flate2::CrcWriter;
use tempfile::NamedTempFile;

use super::pages::{EXTENSION, PAGE_SIDE, Pages, Reference, SIGNATURE};
use super::{check_heights, packed};
use crate::grid::Raster;
use crate::support::parallel::par_map;
use crate::{Error, Result};

impl Pages {
    /// Pages of `size` posts, in a scratch file in `folder` until their world is saved.
    ///
    /// `band` is asked for the heights of each run of rows, from north to south.
    pub(crate) fn write(
        name: &str,
        size: [usize; 2],
        folder: &Path,
        mut band: impl FnMut(std::ops::Range<usize>) -> Result<Raster>,
    ) -> Result<Self> {
        const LONGEST_NAME: usize = 40;
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let failed = Error::writing(folder);
        std::fs::create_dir_all(folder).map_err(&failed)?;
        let scratch = NamedTempFile::with_prefix_in(".landrace-", folder).map_err(&failed)?;
        let mut file = CrcWriter::new(scratch);
        file.write_all(SIGNATURE).map_err(&failed)?;
        let (mut end, mut starts) = (SIGNATURE.len() as u64, Vec::new());
        let mut range_m = [f32::MAX, f32::MIN];
        for top in (0..size[1]).step_by(PAGE_SIDE) {
            let heights_m = band(top..size[1].min(top + PAGE_SIDE))?;
            check_heights(&heights_m)?;
            let [low_m, high_m] = heights_m.range();
            range_m = [range_m[0].min(low_m.floor()), range_m[1].max(high_m.ceil())];
            let pack = |left: usize| {
                packed::pack_heights(
                    &heights_m.crop([left, 0], [PAGE_SIDE.min(size[0] - left), heights_m.height()]),
                )
            };
            for page in par_map((0..size[0]).step_by(PAGE_SIDE), pack) {
                file.write_all(&page).map_err(&failed)?;
                starts.extend(end.to_le_bytes());
                end += page.len() as u64;
            }
        }
        starts.extend(end.to_le_bytes());
        file.write_all(&starts).map_err(&failed)?;

        // The checksum in the name keeps a new import from overwriting the pages of an older world.
        let crc32 = file.crc().sum();
        let stem: String = name
            .chars()
            .take(LONGEST_NAME)
            .map(|c| if c.is_alphanumeric() { c } else { '-' })
            .collect();
        let file_name = format!("{stem}-{crc32:08x}{EXTENSION}");
        let pages = Self::referred_to(Reference {
            file: file_name,
            size,
            range_m,
            bytes: end + starts.len() as u64,
            crc32,
        })?;
        let scratch = file.into_inner().into_temp_path();
        pages.adopt(scratch.to_path_buf(), Some(scratch))?;
        Ok(pages)
    }
}
