use std::path::{Path, PathBuf};

/// A model file of format version 1, for fat in the Tecator data. It is never written again: every
/// later release must read it as it is.
pub const STORED_MODEL: &[u8] = include_bytes!("../stored/fat-v1.model");

/// That model as an exported block of format version 1, under the same rule.
pub const STORED_BLOCK: &[u8] = include_bytes!("../stored/fat-v1.bin");

/// The folder of small stored models and blocks of every kind, under the same rule. The example
/// `store_samples` of spectra-calibration adds to it.
pub fn stored_samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("stored/kinds")
}

/// A file of the reference data, which does not ship with the repository.
///
/// # Panics
/// If `SPECTRA_REFERENCE_DATA` does not name its folder. Mark such tests
/// `#[ignore = "needs SPECTRA_REFERENCE_DATA"]`.
pub fn reference_data(file: &str) -> PathBuf {
    let folder = std::env::var_os("SPECTRA_REFERENCE_DATA").expect(
        "set SPECTRA_REFERENCE_DATA to the folder of reference data; see docs/validation.md",
    );
    Path::new(&folder).join(file)
}

/// A file in the repository's `docs/data` folder.
pub fn shipped_data(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/data").join(file)
}

/// What a script prints when it is run with the pinned Python peers.
///
/// # Panics
/// If `SPECTRA_PYTHON` does not name an interpreter that has them, or if the script fails.
pub fn python(arguments: &[&Path]) -> String {
    let interpreter = std::env::var_os("SPECTRA_PYTHON")
        .expect("set SPECTRA_PYTHON to a Python with the peers; see docs/validation.md");
    let output = std::process::Command::new(interpreter)
        .arg("-B")
        .args(arguments)
        .output()
        .expect("Python starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}
