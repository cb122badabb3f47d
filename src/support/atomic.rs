//! Files that appear whole or not at all.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

/// Replaces `path` with `bytes`; on any failure the old file stays as it was.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut staged = Staged::new(path)?;
    staged.file().write_all(bytes).map_err(Error::writing(path))?;
    staged.commit()
}

/// A file being written beside its destination. Dropping it uncommitted removes it.
pub(crate) struct Staged {
    temporary: NamedTempFile,
    destination: PathBuf,
}

impl Staged {
    /// Starts a replacement for `path`, creating its folder if need be.
    pub(crate) fn new(path: &Path) -> Result<Self> {
        // Write through a link rather than replace it.
        let destination = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let old = std::fs::metadata(&destination).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(Error::invalid(format!(
                "cannot write {}: it is a folder or a device. Give the name of a file",
                path.display()
            )));
        }
        let folder =
            destination.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder).map_err(Error::writing(path))?;
        // Opened as any new file is, so that it gets ordinary permissions and not private ones.
        let temporary = tempfile::Builder::new()
            .prefix(".landrace-")
            .suffix(".part")
            .make_in(folder, |name| File::create_new(name))
            .map_err(Error::writing(path))?;
        if let Some(old) = old {
            temporary.as_file().set_permissions(old.permissions()).map_err(Error::writing(path))?;
        }
        Ok(Self { temporary, destination })
    }

    pub(crate) fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    /// Flushes to the disk and moves the file into place.
    pub(crate) fn commit(self) -> Result<()> {
        let failed = Error::writing(&self.destination);
        self.temporary.as_file().sync_all().map_err(&failed)?;
        self.temporary.persist(&self.destination).map_err(|error| failed(error.error))?;
        Ok(())
    }
}
