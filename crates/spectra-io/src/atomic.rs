//! Files are written under a temporary name beside their place, and renamed once complete.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// Writes `bytes` to exactly `path`, wholly or not at all.
///
/// An older file stays as it was until the new one is complete, and passes on its permissions.
/// A symbolic link is followed. The call does not wait for the disk, so it is no guard against a
/// power cut.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("report.txt");
/// spectra_io::write_atomically(&path, b"passed")?;
/// assert_eq!(std::fs::read(&path)?, b"passed");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`Error::Io`], also if the older file is read-only.
pub fn write_atomically(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
    write_with(path.as_ref(), |file| file.write_all(bytes))
}

pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<(), Error> {
    // A rename would put a file in the place of a device or a pipe.
    if fs::metadata(path).is_ok_and(|facts| !facts.is_file() && !facts.is_dir()) {
        let device = File::options().write(true).open(path);
        return device.and_then(|mut device| fill(&mut device)).map_err(Error::writing(path));
    }
    Staged::new(path, fill)?.commit()
}

/// A complete file that is not yet in its place. Dropping it removes it.
pub(crate) struct Staged {
    file: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    pub fn new(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<Self, Error> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let mut file = temporary_beside(&target).map_err(Error::writing(path))?;
        fill(file.as_file_mut()).map_err(Error::writing(path))?;
        Ok(Self { file, target })
    }

    pub fn commit(self) -> Result<(), Error> {
        let renamed = self.file.persist(&self.target);
        renamed.map(drop).map_err(|failure| Error::writing(&self.target)(failure.error))
    }
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let older = fs::metadata(target).ok();
    match &older {
        Some(older) if older.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(older) if older.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Opened here, so that it gets the permissions of any new file and not a secret's.
    let file = tempfile::Builder::new()
        .prefix(".spectra-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
    if let Some(older) = older {
        file.as_file().set_permissions(older.permissions())?;
    }
    Ok(file)
}
