//! Files that appear whole or not at all.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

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
    flushing: Option<JoinHandle<std::io::Result<()>>>,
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
        Ok(Self { temporary, destination, flushing: None })
    }

    pub(crate) fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    /// Starts moving what has been written to the disk, so that a large file leaves little to wait for at the end.
    pub(crate) fn flush_behind(&mut self) -> std::io::Result<()> {
        if self.flushing.as_ref().is_none_or(JoinHandle::is_finished) {
            self.finish_flushing()?;
            let file = self.temporary.as_file().try_clone()?;
            // With no thread to spare, the commit does it all.
            self.flushing = std::thread::Builder::new().spawn(move || file.sync_data()).ok();
        }
        Ok(())
    }

    /// The system reports a failed flush only once, so none may go unheard.
    fn finish_flushing(&mut self) -> std::io::Result<()> {
        self.flushing
            .take()
            .map_or(Ok(()), |thread| thread.join().expect("flushing does not panic"))
    }

    /// Flushes to the disk and moves the file into place.
    pub(crate) fn commit(mut self) -> Result<()> {
        let flushed = self.finish_flushing();
        let failed = Error::writing(&self.destination);
        flushed.and_then(|()| self.temporary.as_file().sync_all()).map_err(&failed)?;
        self.temporary.persist(&self.destination).map_err(|error| failed(error.error))?;
        Ok(())
    }
}
