//! What the targets share. A target fails by a panic, by taking too long, or by using too much memory.

use std::path::PathBuf;

use spectra_io::{Axis, AxisUnit, Column, Dataset, Matrix, ReadOptions, Spectra};

/// A path in a folder of this process's own.
pub fn scratch(name: &str) -> PathBuf {
    let folder = std::env::temp_dir().join(format!("spectra-fuzz-{}", std::process::id()));
    if !folder.exists() {
        std::fs::create_dir(&folder).expect("a scratch folder");
    }
    folder.join(name)
}

/// Writes a file into the scratch folder.
pub fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = scratch(name);
    std::fs::write(&path, bytes).expect("a scratch file");
    path
}

/// Reads a file, and the last part that it lists.
pub fn read(bytes: &[u8]) -> Option<Dataset> {
    let path = file("input", bytes);
    let dataset = ReadOptions::new().open(&path).map_err(|error| error.to_string()).ok()?;
    assert!(!dataset.spectra().is_empty());
    if let [_, .., last] = dataset.parts() {
        let _ = ReadOptions::new().part(last).open(&path);
    }
    Some(dataset)
}

/// As [`read`], for inputs with this signature only, so that no time goes to other formats.
pub fn read_signed(signature: &[u8], bytes: &[u8]) {
    if bytes.starts_with(signature) {
        read(bytes);
    }
}

/// Checks that a small set of finite values is written, and reads back with the same numbers.
pub fn check_round_trip(spectra: &Spectra, name: &str) {
    let values = spectra.matrix().as_slice();
    if values.len() <= 1000 && values.iter().all(|value| value.is_finite()) {
        spectra_io::write(scratch(name), spectra).expect("a written file");
        let back = spectra_io::read(scratch(name)).expect("a readable file");
        assert_eq!(
            (back.axis().values(), back.matrix()),
            (spectra.axis().values(), spectra.matrix())
        );
    }
}

/// Eight simulated spectra of 24 points from 1100 nm on, with a reference column "assay".
pub fn tablets() -> Spectra {
    let axis = Axis::evenly_spaced(1100.0, 1146.0, 24, AxisUnit::Nanometre).expect("an axis");
    let value = |i: usize, j: usize| {
        0.4 + 0.02 * i as f64 * (j as f64 / 4.0).sin()
            + 0.01 * ((i * i + 3) as f64 * j as f64).cos()
    };
    let assay = Column::numbers("assay", (0..8).map(|i| f64::from(i * 100) / 7.0));
    Spectra::new(axis, Matrix::from_fn(8, 24, value))
        .and_then(|set| set.with_column(assay))
        .expect("a set")
}
