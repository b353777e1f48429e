//! Writing results. Each file appears whole or not at all.

use std::path::{Path, PathBuf};

use spectra_core::{Column, Cube, Grid, Map, Spectra};

use crate::failure::Failure;
use crate::report::map_png;

/// An extension that names no format is the user's slip, not the data's.
pub fn written(result: Result<(), spectra_io::Error>) -> Result<(), Failure> {
    result.map_err(|error| match error {
        spectra_io::Error::Unsupported { .. } => Failure::usage(error),
        error => error.into(),
    })
}

/// Writes spectra, as a cube if they came as one.
pub fn write_spectra(path: &Path, spectra: Spectra, grid: Option<Grid>) -> Result<(), Failure> {
    written(match grid {
        Some(grid) => spectra_io::write_cube(path, &Cube::on(grid, spectra)?),
        None => spectra_io::write(path, &spectra),
    })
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

/// The `sample` column that tables of results begin with.
pub fn sample_column(spectra: &Spectra) -> Column {
    Column::text("sample", spectra.names())
}

/// A folder of results.
pub struct Folder(PathBuf);

impl Folder {
    pub fn create(path: &Path) -> Result<Self, Failure> {
        std::fs::create_dir_all(path).map_err(|error| {
            Failure::from(error).about(format!("cannot create the folder {}", path.display()))
        })?;
        Ok(Self(path.into()))
    }

    pub fn table(&self, name: &str, columns: &[Column]) -> Result<(), Failure> {
        write_table(&self.file(name, "csv"), columns)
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
