//! Writing results. Each file appears whole or not at all.

use std::path::{Path, PathBuf};

use spectra_core::{ChunkSink, Column, Cube, Grid, Map, Outline, Spectra};
use spectra_imaging::JobError;
use spectra_io::{SpectraWriter, TableWriter};
use spectra_report::map_png;

use crate::failure::Failure;

type Rows = Result<Vec<Column>, JobError>;

pub fn written<R>(result: Result<R, spectra_io::Error>) -> Result<R, Failure> {
    result.map_err(refusal)
}

/// An extension that names no format is the user's slip, not the data's.
fn refusal(error: spectra_io::Error) -> Failure {
    match error {
        spectra_io::Error::Unsupported { .. } => Failure::usage(error),
        error => error.into(),
    }
}

/// Writes the spectra that `fill` gives in chunks, as a cube if the outline is that of one.
pub fn write_chunks<R>(
    path: &Path,
    outline: Outline,
    fill: impl FnOnce(&mut dyn ChunkSink) -> Result<R, JobError>,
) -> Result<R, Failure> {
    let mut writer = written(SpectraWriter::create(path, outline))?;
    let result = fill(&mut writer).map_err(|error| match error {
        JobError::Sink(cause) => match cause.downcast::<spectra_io::Error>() {
            Ok(error) => refusal(*error),
            Err(cause) => Failure::data(cause),
        },
        error => error.into(),
    })?;
    written(writer.finish())?;
    Ok(result)
}

/// Writes spectra, as a cube if they came as one.
pub fn write_spectra(path: &Path, spectra: Spectra, grid: Option<Grid>) -> Result<(), Failure> {
    written(match grid {
        Some(grid) => spectra_io::write_cube(path, &Cube::on(grid, spectra)?),
        None => spectra_io::write(path, &spectra),
    })
}

/// Writes a table that comes in runs of rows.
pub fn write_rows(path: &Path, runs: impl Iterator<Item = Rows>) -> Result<(), Failure> {
    let mut writer = written(TableWriter::create(path))?;
    for run in runs {
        written(writer.write(&run?))?;
    }
    written(writer.finish())
}

pub fn write_table(path: &Path, columns: &[Column]) -> Result<(), Failure> {
    written(spectra_io::write_table(path, columns))
}

/// Writes a map's numbers or, to a `.png`, its picture.
pub fn write_map(path: &Path, map: &Map) -> Result<(), Failure> {
    if has_extension(path, "png") {
        return written(spectra_io::write_atomically(path, &map_png(map)?));
    }
    spectra_io::write_map(path, map).map_err(|error| match error {
        spectra_io::Error::Unsupported { .. } => {
            Failure::usage("a map is written as .npy, .csv, .hdr or .png").about(path.display())
        }
        error => error.into(),
    })
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// A folder of results.
pub struct Folder(PathBuf);

impl Folder {
    pub fn create(path: &Path) -> Result<Self, Failure> {
        spectra_io::create_folder(path)?;
        Ok(Self(path.into()))
    }

    pub fn table(&self, name: &str, columns: &[Column]) -> Result<(), Failure> {
        write_table(&self.file(name, "csv"), columns)
    }

    pub fn rows(&self, name: &str, runs: impl Iterator<Item = Rows>) -> Result<(), Failure> {
        write_rows(&self.file(name, "csv"), runs)
    }

    pub fn maps(
        &self,
        maps: impl Iterator<Item = Result<(String, Map), JobError>>,
    ) -> Result<(), Failure> {
        for map in maps {
            let (name, map) = map?;
            self.map(&name, &map)?;
        }
        Ok(())
    }

    pub fn spectra(&self, name: &str, spectra: &Spectra) -> Result<(), Failure> {
        written(spectra_io::write(self.file(name, "csv"), spectra))
    }

    /// Writes the numbers and a picture.
    pub fn map(&self, name: &str, map: &Map) -> Result<(), Failure> {
        ["npy", "png"].iter().try_for_each(|extension| write_map(&self.file(name, extension), map))
    }

    /// A name may come from a data file, so it must not lead out of the folder.
    fn file(&self, name: &str, extension: &str) -> PathBuf {
        let plain = name.replace(|c: char| !(c.is_alphanumeric() || c == '-'), "_");
        self.0.join(format!("{plain}.{extension}"))
    }
}
