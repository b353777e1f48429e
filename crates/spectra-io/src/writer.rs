//! Files that are written a chunk at a time.

use std::io::Write;
use std::path::{Path, PathBuf};

use spectra_core::{ChunkError, ChunkSink, Column, Error as Core, Grid, Outline, Spectra};

use crate::atomic::Staged;
use crate::binary::{Array, Storage};
use crate::envi::EnviFiles;
use crate::target::Target;
use crate::text::Lines;
use crate::{EnviOptions, Error, grid, npy};

/// Writes a cube or a set in chunks, so that it need not fit in memory.
///
/// The file is the same as [`write_cube`](crate::write_cube) or [`write`](crate::write()) would
/// make of the whole, and appears only with [`finish`](Self::finish). Dropping the writer before
/// that leaves nothing. The metadata and the reference columns' names are the first chunk's.
/// JCAMP-DX is the one format that is held in memory until the end.
///
/// ```
/// use spectra_io::{Axis, Grid, Matrix, Outline, Quantity, Spectra, SpectraWriter};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("scan.hdr");
/// let axis = Axis::channels(4)?;
/// let outline = Outline::cube(axis.clone(), Quantity::Intensity, Grid::new(3, 5));
/// let mut writer = SpectraWriter::create(&path, outline)?;
/// for line in 0..3 {
///     writer.write(&Spectra::new(axis.clone(), Matrix::from_fn(5, 4, |_, _| f64::from(line)))?)?;
/// }
/// writer.finish()?;
/// assert_eq!(spectra_io::read_cube(&path)?.pixel(2, 0)?.values(), [2.0; 4]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct SpectraWriter {
    path: PathBuf,
    outline: Outline,
    written: usize,
    files: Files,
}

#[derive(Debug)]
enum Files {
    Text(Lines),
    Npy(Staged, Array),
    Envi(Box<EnviFiles>),
    Jcamp(Vec<Spectra>),
}

impl SpectraWriter {
    /// Begins a file for the spectra that `outline` describes, in the format that the extension names.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for another extension; [`Error::Io`]; [`Error::Core`] for JCAMP-DX
    /// that would not fit in memory.
    pub fn create(path: impl AsRef<Path>, outline: Outline) -> Result<Self, Error> {
        let path = path.as_ref();
        let files = match Target::of(path)? {
            Target::Text(delimiter) => Files::Text(Lines::create(path, delimiter)?),
            Target::Npy => {
                let shape = shape_of(&outline);
                let header = match outline.grid {
                    Some(_) => npy::header(&shape),
                    None => npy::header(&[shape[0], shape[2]]),
                };
                let mut file = Staged::create(path)?;
                file.fill(|file| file.write_all(&header))?;
                let offset = header.len() as u64;
                Files::Npy(
                    file,
                    Array { storage: Storage::default(), offset, shape, nesting: [0, 1, 2] },
                )
            }
            Target::Envi => return EnviOptions::new().create(path, outline),
            Target::Jcamp => {
                let values = outline.spectra.saturating_mul(outline.axis.len());
                let bytes = values.saturating_mul(2 * size_of::<f64>());
                Core::check_memory("a JCAMP-DX file, which is not written in chunks,", bytes)?;
                Files::Jcamp(Vec::new())
            }
        };
        Ok(Self { path: path.into(), outline, written: 0, files })
    }

    /// Adds the next spectra. Of a cube, they are any run of pixels, row by row.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis, other reference columns, more spectra than the outline
    /// has, or work that is cancelled; [`Error::Unsupported`] for a value that the file's number
    /// type cannot hold; [`Error::Io`].
    pub fn write(&mut self, chunk: &Spectra) -> Result<(), Error> {
        self.outline.axis.view().check_same(chunk.axis().view())?;
        let first = self.written;
        let end = first + chunk.len();
        if end > self.outline.spectra {
            Core::check_length("the spectra of the file", self.outline.spectra, end)?;
        }
        let names = || names_of(chunk, first, self.outline.grid);
        match &mut self.files {
            Files::Text(lines) => lines.spectra(chunk, &names())?,
            Files::Npy(file, array) => {
                file.fill(|file| array.write_pixels(file, first, chunk.matrix().as_slice()))?;
            }
            Files::Envi(files) => files.write(first, chunk)?,
            Files::Jcamp(chunks) => chunks.push(chunk.clone().with_names(names())?),
        }
        self.written = end;
        Ok(())
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// [`Error::Core`] if spectra are missing, or the work is cancelled; [`Error::Io`].
    pub fn finish(self) -> Result<(), Error> {
        Core::check_length("the spectra of the file", self.outline.spectra, self.written)?;
        match self.files {
            Files::Text(lines) => lines.finish(),
            Files::Npy(file, _) => file.commit(),
            Files::Envi(files) => files.finish(&self.outline),
            Files::Jcamp(chunks) => write_jcamp(&self.path, chunks, &self.outline),
        }
    }
}

impl ChunkSink for SpectraWriter {
    fn write_chunk(&mut self, chunk: &Spectra) -> Result<(), ChunkError> {
        Ok(self.write(chunk)?)
    }
}

impl EnviOptions {
    /// Begins an image that is written in chunks. A set becomes an image one pixel wide.
    ///
    /// # Errors
    /// As [`write`](Self::write).
    pub fn create(&self, path: impl AsRef<Path>, outline: Outline) -> Result<SpectraWriter, Error> {
        let files =
            Files::Envi(Box::new(EnviFiles::create(self, path.as_ref(), shape_of(&outline))?));
        Ok(SpectraWriter { path: path.as_ref().into(), outline, written: 0, files })
    }

    /// Writes the header and the data; `path` names either. Beside `cube.hdr` the data is
    /// `cube.raw`, or replaces the data file that an older header had. Neither file is put in
    /// its place until both are complete.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for `I8`, which ENVI lacks, or a value that the type cannot hold;
    /// [`Error::Io`].
    pub fn write(&self, path: impl AsRef<Path>, cube: &spectra_core::Cube) -> Result<(), Error> {
        let mut writer = self.create(path, spectra_core::ChunkSource::outline(cube))?;
        writer.write(cube.unfold())?;
        writer.finish()
    }
}

fn shape_of(outline: &Outline) -> [usize; 3] {
    let grid = outline.grid.unwrap_or(Grid::new(outline.spectra, 1));
    [grid.rows(), grid.columns(), outline.axis.len()]
}

/// Pixels that are only numbered are named by their place, so that the file reads back as a cube.
fn names_of(chunk: &Spectra, first: usize, image: Option<Grid>) -> Vec<String> {
    let rows = first..first + chunk.len();
    let is_unnamed = || (0..chunk.len()).all(|row| chunk.name(row) == (row + 1).to_string());
    match image {
        Some(image) if grid::is_numbered_up_to(chunk, image.pixels()) => {
            rows.map(|i| format!("r{}c{}", i / image.columns(), i % image.columns())).collect()
        }
        None if first > 0 && is_unnamed() => rows.map(|row| (row + 1).to_string()).collect(),
        _ => chunk.names(),
    }
}

#[cfg(feature = "jcamp")]
fn write_jcamp(path: &Path, mut chunks: Vec<Spectra>, outline: &Outline) -> Result<(), Error> {
    if chunks.is_empty() {
        let none = spectra_core::Matrix::zeros(0, outline.axis.len());
        chunks.push(Spectra::new(outline.axis.clone(), none)?);
    }
    let all = crate::stack::stack(&crate::source::Source::new(path, &Default::default()), chunks)?;
    let all = all.with_quantity(outline.quantity);
    crate::jcamp::write(path, &all, &all.names())
}

#[cfg(not(feature = "jcamp"))]
fn write_jcamp(path: &Path, _: Vec<Spectra>, _: &Outline) -> Result<(), Error> {
    Err(crate::Format::Jcamp.left_out(path))
}

/// Writes a table a few rows at a time, as [`write_table`](crate::write_table) writes it whole.
/// The file appears only with [`finish`](Self::finish).
///
/// ```
/// use spectra_io::{Column, TableWriter};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("assay.csv");
/// let mut writer = TableWriter::create(&path)?;
/// writer.write(&[Column::numbers("assay", [98.5, 99.0])])?;
/// writer.write(&[Column::numbers("assay", [101.5])])?;
/// writer.finish()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "assay\n98.5\n99\n101.5\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct TableWriter(Lines);

impl TableWriter {
    /// Begins a `.csv`, `.tsv` or `.txt` file.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for another extension; [`Error::Io`].
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        match Target::of(path) {
            Ok(Target::Text(delimiter)) => Ok(Self(Lines::create(path, delimiter)?)),
            _ => Err(Error::unsupported(path, "a table is written as .csv, .tsv or .txt")),
        }
    }

    /// Adds the next rows. The first call gives the headings.
    ///
    /// # Errors
    /// [`Error::Core`] if the columns differ in length, or in number from the first call's, or the
    /// work is cancelled; [`Error::Io`].
    pub fn write(&mut self, columns: &[Column]) -> Result<(), Error> {
        self.0.table(columns)
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// [`Error::Io`]; [`Error::Core`] if the work is cancelled.
    pub fn finish(self) -> Result<(), Error> {
        self.0.finish()
    }
}
