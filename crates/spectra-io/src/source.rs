//! What every format's reader works with: the file's name, the options, and the way to choose a
//! part, check a size, warn and fail.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use spectra_core::{Matrix, Quantity, Task};

use crate::dataset::Parts;
use crate::{Error, Place, ReadOptions, Warning, limits, paths};

/// A damaged file may have something wrong on every line.
const MOST_WARNINGS: usize = 100;

/// The most that is read without looking whether the work is cancelled.
const BYTES_AT_ONCE: usize = 16 << 20;

/// A file's content. It is kept in a matrix for the sake of its huge pages: filling small ones
/// takes nearly as long as parsing.
pub(crate) struct Bytes {
    words: Matrix,
    len: usize,
}

impl std::ops::Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &bytemuck::cast_slice(self.words.as_slice())[..self.len]
    }
}

pub(crate) struct Source<'a> {
    pub path: &'a Path,
    pub options: &'a ReadOptions,
    parts: OnceLock<Parts>,
    warnings: Arc<Mutex<Vec<Warning>>>,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, options: &'a ReadOptions) -> Self {
        Self { path, options, parts: OnceLock::new(), warnings: Arc::default() }
    }

    /// Another file of the same dataset, whose warnings join this one's.
    pub fn sibling(&self, path: &'a Path) -> Self {
        Self { warnings: Arc::clone(&self.warnings), ..Self::new(path, self.options) }
    }

    /// The same file, read in another way. Its warnings join this one's.
    pub fn with_options(&self, options: &'a ReadOptions) -> Self {
        Self { options, ..self.sibling(self.path) }
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> String {
        paths::stem(self.path)
    }

    /// The open file and its length. Readers go back to the start, which a pipe cannot.
    pub fn open(&self) -> Result<(File, u64), Error> {
        let facts = std::fs::metadata(self.path).map_err(Error::reading(self.path))?;
        if !facts.is_file() {
            return Err(Error::unsupported(self.path, "this is a folder or a device, not a file"));
        }
        Ok((File::open(self.path).map_err(Error::reading(self.path))?, facts.len()))
    }

    /// The whole file, unless it is longer than `limit`.
    pub fn bytes(&self, what: &'static str, limit: u64) -> Result<Bytes, Error> {
        let (mut file, len) = self.open()?;
        self.check_limit(what, len, limit.min(isize::MAX as u64 / 2))?;
        let len = len as usize;
        let mut words = Matrix::try_zeros("the file", 1, len.div_ceil(size_of::<f64>()))?;
        let bytes = &mut bytemuck::cast_slice_mut(words.as_mut_slice())[..len];
        for run in bytes.chunks_mut(BYTES_AT_ONCE) {
            Task::checkpoint()?;
            file.read_exact(run).map_err(Error::reading(self.path))?;
        }
        Ok(Bytes { words, len })
    }

    /// The whole of a binary file.
    pub fn binary(&self) -> Result<Bytes, Error> {
        self.bytes("bytes", limits::BINARY_BYTES)
    }

    /// Up to `len` bytes from the start.
    pub fn head(&self, len: u64) -> Result<Vec<u8>, Error> {
        let mut head = Vec::new();
        self.open()?.0.take(len).read_to_end(&mut head).map_err(Error::reading(self.path))?;
        Ok(head)
    }

    pub fn check_limit(&self, what: &'static str, size: u64, limit: u64) -> Result<(), Error> {
        if size <= limit {
            return Ok(());
        }
        Err(Error::TooLarge { path: self.path.into(), what, size, limit })
    }

    /// The number of values in an array of this shape, if it is within the limit.
    pub fn count_values(&self, shape: &[usize]) -> Result<usize, Error> {
        let count = shape.iter().fold(1_u64, |count, &len| count.saturating_mul(len as u64));
        let addressable = isize::MAX as u64 / size_of::<f64>() as u64;
        self.check_limit("values", count, limits::VALUES.min(addressable))?;
        if count == 0 {
            return Err(self.invalid(Place::File, format!("the shape {shape:?} holds no values")));
        }
        Ok(count as usize)
    }

    /// As [`count_values`](Self::count_values), for values that are about to be allocated.
    pub fn make_room(&self, shape: &[usize]) -> Result<usize, Error> {
        let count = self.count_values(shape)?;
        spectra_core::Error::check_memory("the file's values", count * size_of::<f64>())?;
        Ok(count)
    }

    /// Lists the file's parts, the main one first, and gives the index of the one to read.
    pub fn choose_part(&self, names: Vec<String>) -> Result<usize, Error> {
        self.choose_by_quantity(names, |_| Quantity::Unknown)
    }

    /// As [`choose_part`](Self::choose_part). If no part is named, the first that `holds` the
    /// quantity that is asked for is read.
    pub fn choose_by_quantity(
        &self,
        names: Vec<String>,
        holds: impl Fn(usize) -> Quantity,
    ) -> Result<usize, Error> {
        let Some(part) = &self.options.part else {
            let wanted = self.options.quantity.filter(|&wanted| wanted != Quantity::Unknown);
            let chosen = wanted.and_then(|wanted| (0..names.len()).find(|&i| holds(i) == wanted));
            return Ok(self
                .parts
                .get_or_init(|| Parts { names, chosen: chosen.unwrap_or(0) })
                .chosen);
        };
        // "a" will do for "a (Absorbance)".
        let has_key = |name: &String| {
            name.split(" (").next().is_some_and(|key| key.eq_ignore_ascii_case(part))
        };
        let found = (names.iter().position(|name| name == part))
            .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(part)))
            .or_else(|| names.iter().position(has_key));
        match found {
            Some(chosen) => Ok(self.parts.get_or_init(|| Parts { names, chosen }).chosen),
            None => Err(Error::NoSuchPart {
                path: self.path.into(),
                part: part.clone(),
                available: names,
            }),
        }
    }

    pub fn warn(&self, place: Place, message: impl Into<String>) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        let warning = Warning { place, message: message.into() };
        match warnings.len() {
            _ if warnings.contains(&warning) => {}
            ..MOST_WARNINGS => warnings.push(warning),
            MOST_WARNINGS => {
                warnings.push(Warning {
                    place: Place::File,
                    message: "there are more warnings".into(),
                });
            }
            _ => {}
        }
    }

    /// Passes on a warning about another file.
    pub fn warn_about(&self, path: &Path, warning: &Warning) {
        self.warn(Place::File, format!("{}: {warning}", paths::file_name(path)));
    }

    /// Warns of stored values that are not finite, if there are any.
    pub fn warn_of_gaps(&self, values: &[f64]) {
        let gaps = values.iter().filter(|value| !value.is_finite()).count();
        if gaps > 0 {
            self.warn(Place::File, format!("{gaps} of the stored values are NaN or infinite"));
        }
    }

    pub fn warnings(&self) -> Vec<Warning> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn invalid(&self, place: Place, problem: impl Into<String>) -> Error {
        Error::Invalid { path: self.path.into(), place, problem: problem.into() }
    }

    pub fn ambiguous(&self, place: Place, cause: impl Into<String>, option: &'static str) -> Error {
        Error::Ambiguous { path: self.path.into(), place, cause: cause.into(), option }
    }

    pub fn wrong_shape(&self, expected: &'static str, found: String) -> Error {
        Error::WrongShape { path: self.path.into(), expected, found }
    }

    /// Gives up the parts that the reader listed, or the one part of a file that has no others.
    pub fn take_parts(&mut self) -> Result<Parts, Error> {
        if let Some(parts) = self.parts.take() {
            return Ok(parts);
        }
        let names = vec![String::from("spectra")];
        Ok(Parts { chosen: self.choose_part(names.clone())?, names })
    }
}
