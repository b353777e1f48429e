//! The crate's integration tests.

mod chunks;
mod envi;
mod folders;
#[cfg(all(feature = "opus", feature = "sp", feature = "spa", feature = "spc", feature = "wdf"))]
mod instruments;
#[cfg(feature = "jcamp")]
mod jcamp;
#[cfg(feature = "mat")]
mod mat;
mod npy;
mod properties;
mod reference;
mod text_columns;
mod text_rows;
mod writing;
mod writing_chunks;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::path::PathBuf;

use spectra_io::{Axis, AxisUnit, Cube, Dataset, Error, Matrix, ReadOptions, Spectra};

/// A folder that goes away with the test.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

fn open_with(options: ReadOptions, bytes: impl AsRef<[u8]>) -> Result<Dataset, Error> {
    options.open(Folder::new().file("file", bytes))
}

fn open(bytes: impl AsRef<[u8]>) -> Result<Dataset, Error> {
    open_with(ReadOptions::new(), bytes)
}

fn values(file: &Dataset) -> &[f64] {
    file.spectra().matrix().as_slice()
}

/// The (x, y) of a 2 × 3 map scanned by rows, by columns, serpentine, and with falling y.
fn scans() -> [[(f64, f64); 6]; 4] {
    let orders = [[0, 1, 2, 3, 4, 5], [0, 3, 1, 4, 2, 5], [0, 1, 2, 5, 4, 3], [3, 4, 5, 0, 1, 2]];
    orders.map(|order| order.map(|pixel: i32| (f64::from(pixel % 3 * 2), f64::from(pixel / 3 * 5))))
}

/// Sets each aligned 32-bit field to extreme values in turn. The reader must not panic, and must
/// refuse some of the files.
fn spoil_each_field(bytes: &[u8]) {
    let folder = Folder::new();
    let mut refused = 0;
    for at in (0..bytes.len() - 3).step_by(2) {
        for value in [0, 1, i32::MAX, -1] {
            let mut spoilt = bytes.to_vec();
            spoilt[at..at + 4].copy_from_slice(&value.to_le_bytes());
            refused += usize::from(spectra_io::read(folder.file("file", spoilt)).is_err());
        }
    }
    assert!(refused > 0);
}

/// 2 rows × 3 columns × 11 bands, where each value is 100·row + 20·column + band.
fn cube() -> Cube {
    let values = Matrix::from_fn(6, 11, |i, band| (100 * (i / 3) + 20 * (i % 3) + band) as f64);
    let axis = Axis::evenly_spaced(1700.0, 1695.0, 11, AxisUnit::RamanShift).unwrap();
    Cube::new(Spectra::new(axis, values).unwrap(), 2, 3).unwrap()
}

#[track_caller]
fn assert_says(message: impl ToString, words: &str) {
    let message = message.to_string();
    assert!(message.contains(words), "{message:?} does not say {words:?}");
}
