//! Tests of the matrix methods, through the public interface.

mod axis;
mod cls;
mod control;
mod kennard_stone;
mod low_rank;
mod mcr;
mod pca;
mod regression;
mod subspace;
mod svr;
mod warnings;

use std::collections::BTreeMap;

use spectra_core::Spectra;

fn meat() -> Spectra {
    spectra_io::read(spectra_testkit::shipped_data("tecator.csv")).unwrap()
}

/// A result of scikit-learn or SciPy; see oracle/generate.py.
fn expected(name: &str) -> Vec<f64> {
    let mut all: BTreeMap<String, Vec<f64>> =
        serde_json::from_str(include_str!("../oracle/expected.json")).unwrap();
    all.remove(name).unwrap()
}
