use std::path::Path;

use spectra_core::{Axis, Column, Cube, Map, Matrix, Spectra};

#[cfg(feature = "jcamp")]
use crate::jcamp::write as write_jcamp;
use crate::paths::extension;
use crate::{EnviOptions, Error, envi, grid, npy, text};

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
    let (path, matrix) = (path.as_ref(), spectra.matrix());
    match Target::of(path)? {
        Target::Text(delimiter) => text::write_spectra(path, delimiter, spectra, &spectra.names()),
        Target::Npy => npy::write(path, &[matrix.rows(), matrix.columns()], matrix.as_slice()),
        Target::Envi => EnviOptions::new().write_pixels(path, spectra, [spectra.len(), 1], None),
        Target::Jcamp => write_jcamp(path, spectra, &spectra.names()),
    }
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
    let (path, pixels) = (path.as_ref(), cube.unfold());
    match Target::of(path)? {
        Target::Text(delimiter) => text::write_spectra(path, delimiter, pixels, &pixel_names(cube)),
        Target::Npy => {
            let shape = [cube.rows(), cube.columns(), cube.axis().len()];
            npy::write(path, &shape, pixels.matrix().as_slice())
        }
        Target::Envi => EnviOptions::new().write(path, cube),
        Target::Jcamp => write_jcamp(path, pixels, &pixel_names(cube)),
    }
}

#[cfg(not(feature = "jcamp"))]
fn write_jcamp(path: &Path, _: &Spectra, _: &[String]) -> Result<(), Error> {
    Err(crate::Format::Jcamp.left_out(path))
}

fn pixel_names(cube: &Cube) -> Vec<String> {
    let names = cube.unfold().names();
    if !grid::is_numbered(cube.unfold()) {
        return names;
    }
    (0..names.len()).map(|i| format!("r{}c{}", i / cube.columns(), i % cube.columns())).collect()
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
    let (path, values) = (path.as_ref(), map.matrix());
    match Target::of(path)? {
        Target::Text(delimiter) => text::write_grid(path, delimiter, values),
        Target::Npy => npy::write(path, &[values.rows(), values.columns()], values.as_slice()),
        Target::Envi => {
            let band = Spectra::new(Axis::channels(1)?, Matrix::new(values.as_slice().into(), 1)?)?;
            let grid = [values.rows(), values.columns()];
            EnviOptions::new().write_pixels(path, &band, grid, map.pixel_size())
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
    let path = path.as_ref();
    match Target::of(path) {
        Ok(Target::Text(delimiter)) => text::write_table(path, delimiter, columns),
        _ => Err(Error::unsupported(path, "a table is written as .csv, .tsv or .txt")),
    }
}

enum Target {
    Text(u8),
    Npy,
    Envi,
    Jcamp,
}

impl Target {
    fn of(path: &Path) -> Result<Self, Error> {
        match extension(path).as_str() {
            "csv" => Ok(Self::Text(b',')),
            "tsv" | "txt" => Ok(Self::Text(b'\t')),
            "npy" => Ok(Self::Npy),
            "jdx" | "dx" | "jcamp" => Ok(Self::Jcamp),
            name if name == "hdr" || envi::DATA_EXTENSIONS.contains(&name) => Ok(Self::Envi),
            _ => {
                let problem =
                    "the extension chooses the format: use .csv, .tsv, .txt, .jdx, .npy or .hdr";
                Err(Error::unsupported(path, problem))
            }
        }
    }
}
