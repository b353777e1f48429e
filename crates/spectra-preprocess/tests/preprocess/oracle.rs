//! Against SciPy, NumPy, pybaselines and PyWavelets; see oracle/generate.py.

use std::collections::BTreeMap;
use std::path::Path;

use spectra_preprocess::{Pipeline, Spectra};
use spectra_testkit::{largest_difference, python, reference_data, shipped_data};

/// Differences are relative to the size of the input, or of the result if that is in another unit.
fn compare(spectra: &Spectra, expected: &str) {
    let expected: BTreeMap<String, Vec<Vec<f64>>> = serde_json::from_str(expected).unwrap();
    assert!(expected.len() >= 18);
    let largest =
        |values: &[f64]| values.iter().fold(0.0_f64, |largest, value| largest.max(value.abs()));
    for (text, results) in expected {
        let found = text.parse::<Pipeline>().unwrap().fit_apply(spectra).unwrap().spectra;
        let own_unit = ["deriv", "snv", "area"].iter().any(|word| text.contains(word));
        // Two ways to solve a system with a condition number near 16λ/p differ by more than rounding.
        let tolerance = if text.contains("lambda=1e5") { 1e-8 } else { 1e-10 };
        assert_eq!(results.len(), spectra.len());
        for (row, expected) in results.iter().enumerate() {
            let scale = largest(if own_unit { expected } else { spectra.matrix().row(row) });
            let difference = largest_difference(found.matrix().row(row), expected) / scale;
            assert!(difference < tolerance, "{text}, spectrum {row}: {difference:e}");
        }
    }
}

#[test]
fn steps_agree_with_the_peers_on_a_near_infrared_spectrum() {
    let meat = spectra_io::read(shipped_data("tecator.csv")).unwrap();
    compare(&meat.select([0]).unwrap(), include_str!("../oracle/expected.json"));
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA and SPECTRA_PYTHON"]
fn steps_agree_with_the_peers_on_raman_spectra() {
    let path = reference_data("mixtures/paracetamol_dispersions_raman_30mgml.csv");
    let generator = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracle/generate.py");
    let wells = spectra_io::read(&path).unwrap();
    compare(&wells.select((0..wells.len()).step_by(8)).unwrap(), &python(&[&generator, &path]));
}
