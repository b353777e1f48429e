use std::path::Path;

use spectra_core::{Axis, ChunkSource, Column, Cube, Map, Matrix, Outline, Spectra};

use crate::target::Target;
use crate::text::Lines;
use crate::{EnviOptions, Error, SpectraWriter, TableWriter, npy};

/// Writes spectra in the format that the extension names. Numbers read back exactly.
///
/// `.csv`, and `.tsv` or `.txt` with tabs, have one sample a row: `sample`, the reference
/// columns, then a column for each channel under its axis value. `.npy` is samples × channels,
/// and keeps the values alone. `.hdr` is an ENVI image one pixel wide, which keeps the axis too.
/// `.jdx`, `.dx` and `.jcamp` are JCAMP-DX with a block for each spectrum, and keep everything.
///
/// # Errors
/// [`Error::Unsupported`] for another extension; [`Error::Io`], which leaves an older file as it
/// was.
pub fn write(path: impl AsRef<Path>, spectra: &Spectra) -> Result<(), Error> {
    write_whole(path.as_ref(), spectra.outline(), spectra)
}

/// Writes a cube in the format that the extension names.
///
/// `.hdr`, `.raw`, `.img`, `.dat`, `.bsq`, `.bil` and `.bip` are ENVI: see [`EnviOptions`].
/// `.npy` is rows × columns × channels. Text and JCAMP-DX are as for [`write()`], row by row; pixels
/// with no names of their own are named `r0c0`, `r0c1`, …, so that the file reads back as a cube.
///
/// # Errors
/// As [`write()`].
pub fn write_cube(path: impl AsRef<Path>, cube: &Cube) -> Result<(), Error> {
    write_whole(path.as_ref(), cube.outline(), cube.unfold())
}

fn write_whole(path: &Path, outline: Outline, spectra: &Spectra) -> Result<(), Error> {
    let mut writer = SpectraWriter::create(path, outline)?;
    writer.write(spectra)?;
    writer.finish()
}

/// Writes a map as rows × columns, in the format that the extension names. Text has no header.
///
/// ```
/// use spectra_io::{Map, Matrix};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("water.npy");
/// let map = Map::new(Matrix::from_rows([[0.1, 0.2], [0.3, 0.4]])?);
/// spectra_io::write_map(&path, &map)?;
/// assert_eq!(spectra_io::read_map(&path)?, map);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`write()`].
pub fn write_map(path: impl AsRef<Path>, map: &Map) -> Result<(), Error> {
    let path = path.as_ref();
    let values = map.matrix();
    match Target::of(path)? {
        Target::Text(delimiter) => {
            let mut lines = Lines::create(path, delimiter)?;
            lines.grid(values)?;
            lines.finish()
        }
        Target::Npy => npy::write(path, &[values.rows(), values.columns()], values.as_slice()),
        Target::Envi => {
            let band = Spectra::new(Axis::channels(1)?, Matrix::new(values.as_slice().into(), 1)?)?;
            EnviOptions::new().write(path, &Cube::on(map.grid(), band)?)
        }
        Target::Jcamp => Err(Error::unsupported(path, "JCAMP-DX holds spectra, not a map")),
    }
}

/// Writes columns under their names, as `.csv`, `.tsv` or `.txt`. A missing value is an empty cell.
///
/// ```
/// use spectra_io::Column;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("hplc.csv");
/// let table = [Column::text("tablet", ["T1", "T2"]), Column::numbers("assay", [98.5, 101.5])];
/// spectra_io::write_table(&path, &table)?;
/// assert_eq!(spectra_io::read_table(&path)?, table);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`write()`], and [`Error::Core`] if the columns differ in length.
pub fn write_table(path: impl AsRef<Path>, columns: &[Column]) -> Result<(), Error> {
    let mut writer = TableWriter::create(path)?;
    writer.write(columns)?;
    writer.finish()
}
