//! The folder that an export goes to.
//!
//! Files are made in a hidden folder inside it and moved out only when all are done, so a failed
//! export never mixes its files with an older one's. A tiled export leaves a receipt there for each
//! finished part, by which a later run, or another machine, knows not to make it again.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::atomic;
use crate::{Error, Result};

const WORK_FOLDER: &str = ".landrace";
const RECEIPT: &str = "done";
pub(super) const MANIFEST: &str = "manifest.json";

pub(super) struct Folder {
    root: PathBuf,
    work: PathBuf,
    resumable: bool,
    /// With nothing to replace, finished tiles can be shown at once.
    is_fresh: bool,
}

impl Folder {
    /// Prepares `root` for `files`. Runs with the same `fingerprint` resume one another.
    pub(super) fn open(root: &Path, files: &[String], fingerprint: Option<u64>) -> Result<Self> {
        if root.exists() && !root.is_dir() {
            return Err(Error::invalid(format!(
                "{} is a file. Give a folder to export into",
                root.display()
            )));
        }
        if let Some(blocked) = files.iter().map(|name| root.join(name)).find(|path| path.is_dir()) {
            return Err(Error::invalid(format!(
                "{} is a folder, and the export needs that name. Move it, or export elsewhere",
                blocked.display()
            )));
        }
        let name = fingerprint
            .map_or_else(|| format!("run-{}", std::process::id()), |bits| format!("{bits:016x}"));
        let work = root.join(WORK_FOLDER).join(name);
        fs::create_dir_all(&work).map_err(Error::writing(root))?;
        let is_fresh = !files.iter().any(|name| root.join(name).exists());
        Ok(Self { root: root.into(), work, resumable: fingerprint.is_some(), is_fresh })
    }

    /// Where a file is to be made.
    pub(super) fn staged(&self, name: &str) -> PathBuf {
        self.work.join(name)
    }

    pub(super) fn all_staged(&self, names: &[String]) -> Vec<PathBuf> {
        names.iter().map(|name| self.staged(name)).collect()
    }

    /// Calls `make` to stage `files`, unless an earlier run made them; in that case it returns true.
    pub(super) fn part(
        &self,
        name: &str,
        files: &[String],
        make: impl FnOnce() -> Result<()>,
    ) -> Result<bool> {
        let receipt = self.work.join(name).with_extension(RECEIPT);
        if self.resumable
            && fs::read_to_string(&receipt).is_ok_and(|text| Some(text) == self.describe(files))
        {
            return Ok(true);
        }
        make().map_err(|error| self.by_final_name(error))?;
        if self.resumable {
            atomic::write(&receipt, self.describe(files).unwrap_or_default().as_bytes())?;
            if self.is_fresh {
                self.publish(files)?;
            }
        }
        Ok(false)
    }

    /// Each file's length and time, which change if anything else writes to it.
    fn describe(&self, files: &[String]) -> Option<String> {
        let line = |name: &String| {
            let metadata = fs::metadata(self.staged(name))
                .or_else(|_| fs::metadata(self.root.join(name)))
                .ok()?;
            let age = metadata.modified().ok()?.duration_since(std::time::UNIX_EPOCH).ok()?;
            Some(format!("{name} {} {}\n", metadata.len(), age.as_nanos()))
        };
        files.iter().map(line).collect()
    }

    /// The user never chose the hidden folder, so messages leave it out.
    fn by_final_name(&self, mut error: Error) -> Error {
        if let Error::Io { path, .. } = &mut error
            && let Ok(name) = path.strip_prefix(&self.work)
        {
            *path = self.root.join(name);
        }
        error
    }

    /// Moves those of `files` that are still staged into place.
    pub(super) fn publish(&self, files: &[String]) -> Result<()> {
        for name in files.iter().filter(|name| self.staged(name).exists()) {
            let destination = self.root.join(name);
            fs::rename(self.staged(name), &destination).map_err(Error::writing(&destination))?;
        }
        Ok(())
    }

    /// After a complete export, clears what other and killed runs left. It is only clutter, so errors are passed over.
    pub(super) fn sweep(&self) {
        let entries = |folder: &Path| {
            fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
        };
        for other in entries(&self.root.join(WORK_FOLDER)).filter(|path| *path != self.work) {
            let _ = fs::remove_dir_all(other);
        }
        for leftover in entries(&self.work)
            .filter(|path| path.extension().is_none_or(|ending| ending != RECEIPT))
        {
            let _ = fs::remove_file(leftover);
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if !self.resumable {
            let _ = fs::remove_dir_all(&self.work)
                .and_then(|()| fs::remove_dir(self.root.join(WORK_FOLDER)));
        }
    }
}
