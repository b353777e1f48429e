//! Files are written under a temporary name beside their place, and renamed once complete.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use spectra_core::Task;
use tempfile::{NamedTempFile, TempPath};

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
/// [`Error::Io`], also if the older file is read-only; [`Error::Core`] if the work is cancelled.
pub fn write_atomically(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
    write_with(path.as_ref(), |file| file.write_all(bytes))
}

/// Runs `job`, and holds back every file that this crate writes for it, on this thread, until it
/// has succeeded. If it fails or is cancelled, no new file is left and older ones are untouched.
///
/// The job cannot read back what it has written. A call within another joins the outer one.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let results = folder.path().join("results");
/// let outcome = spectra_io::write_together(|| {
///     spectra_io::create_folder(&results)?;
///     spectra_io::write_atomically(results.join("first.txt"), b"done")?;
///     spectra_io::read("no-such-file.csv")
/// });
/// assert!(outcome.is_err() && !results.exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// That of `job`; [`Error::Core`] if the work is cancelled; [`Error::Io`] if a file cannot be
/// renamed, in which case those before it are in their places.
pub fn write_together<R, E: From<Error>>(job: impl FnOnce() -> Result<R, E>) -> Result<R, E> {
    /// Discards whatever is still held, even if the job panics.
    struct Discard;

    impl Drop for Discard {
        fn drop(&mut self) {
            let Some(Held { files, folders }) = HELD.take() else { return };
            drop(files);
            // A folder that someone else has put a file in is not ours to remove.
            folders.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
        }
    }

    if HELD.with_borrow(Option::is_some) {
        return job();
    }
    HELD.set(Some(Held::default()));
    let _discard = Discard;
    let result = job()?;
    Task::checkpoint().map_err(Error::from)?;
    HELD.take().unwrap_or_default().files.into_iter().try_for_each(Complete::rename)?;
    Ok(result)
}

/// Creates a folder, and any above it that are missing. Within [`write_together`], they go again
/// if the job fails.
///
/// # Errors
/// [`Error::Io`].
pub fn create_folder(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let missing: Vec<&Path> = path.ancestors().take_while(|folder| !folder.exists()).collect();
    fs::create_dir_all(path).map_err(Error::writing(path))?;
    HELD.with_borrow_mut(|held| {
        if let Some(held) = held {
            held.folders.extend(missing.into_iter().rev().map(PathBuf::from));
        }
    });
    Ok(())
}

/// What a call of [`write_together`] has made so far.
#[derive(Default)]
struct Held {
    files: Vec<Complete>,
    folders: Vec<PathBuf>,
}

thread_local! {
    static HELD: RefCell<Option<Held>> = const { RefCell::new(None) };
}

struct Complete {
    temporary: TempPath,
    target: PathBuf,
}

impl Complete {
    fn rename(self) -> Result<(), Error> {
        let renamed = self.temporary.persist(&self.target);
        renamed.map_err(|failure| Error::writing(&self.target)(failure.error))
    }
}

pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut Staged) -> io::Result<()>,
) -> Result<(), Error> {
    let mut file = Staged::create(path)?;
    file.fill(fill)?;
    file.commit()
}

/// A file that is being written, and is not yet in its place. Dropping it removes it.
#[derive(Debug)]
pub(crate) struct Staged {
    file: File,
    /// `None` for a device or a pipe, which a rename would replace with a file.
    temporary: Option<TempPath>,
    target: PathBuf,
    /// The path as the caller gave it, for messages.
    path: PathBuf,
}

impl Staged {
    pub fn create(path: &Path) -> Result<Self, Error> {
        Task::checkpoint()?;
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let is_device = fs::metadata(path).is_ok_and(|facts| !facts.is_file() && !facts.is_dir());
        let opened = if is_device {
            File::options().write(true).open(path).map(|device| (device, None))
        } else {
            let parts = temporary_beside(&target).map(NamedTempFile::into_parts);
            parts.map(|(file, temporary)| (file, Some(temporary)))
        };
        let (file, temporary) = opened.map_err(Error::writing(path))?;
        Ok(Self { file, temporary, target, path: path.into() })
    }

    /// Runs some writes, and names the file in their error.
    pub fn fill(&mut self, writes: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<(), Error> {
        writes(self).map_err(Error::writing(&self.path))
    }

    pub fn commit(self) -> Result<(), Error> {
        Task::checkpoint()?;
        let Self { file, temporary, target, .. } = self;
        drop(file);
        let Some(temporary) = temporary else { return Ok(()) };
        let complete = Complete { temporary, target };
        HELD.with_borrow_mut(|held| match held {
            Some(held) => {
                held.files.push(complete);
                Ok(())
            }
            None => complete.rename(),
        })
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        /// The most that is written without looking whether the work is cancelled.
        const AT_ONCE: usize = 8 << 20;
        Task::checkpoint().map_err(io::Error::other)?;
        self.file.write(&bytes[..bytes.len().min(AT_ONCE)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl io::Seek for Staged {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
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
