use std::process::Command;

use own_methods::{Opening, Ridge};
use spectra_calibration::{Axis, Calibration, Pipeline, RegressionContract, Spectrum};
use spectra_preprocess::StepContract;

#[test]
fn the_baseline_keeps_the_contract() {
    StepContract::of(Opening { half_width: 31.0 }).check().unwrap();
}

#[test]
fn the_regression_keeps_the_contract() {
    RegressionContract::of(Calibration::with(Ridge { penalty: 1e-4 })).check().unwrap();
}

#[test]
fn the_baseline_leaves_a_narrow_band_and_removes_a_wide_step() {
    let values = [1.0, 1.0, 4.0, 1.0, 1.0, 3.0, 3.0, 3.0];
    let spectrum = Spectrum::new(Axis::channels(8).unwrap(), values).unwrap();
    let found = Pipeline::new().then(Opening { half_width: 1.0 }).apply(&spectrum).unwrap();
    assert_eq!(found.values(), [0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn the_program_reports_a_model_that_predicts_fat() {
    let report = concat!(env!("CARGO_TARGET_TMPDIR"), "/fat.html");
    let output = Command::new(env!("CARGO_BIN_EXE_own-methods")).arg(report).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let printed = String::from_utf8(output.stdout).unwrap();
    let rmsep = printed.lines().find_map(|line| line.strip_prefix("RMSEP ")).unwrap();
    assert!(rmsep.parse::<f64>().unwrap() < 4.0, "{printed}");

    let page = std::fs::read_to_string(report).unwrap();
    for part in ["ridge with penalty", "opening(half-width=60)", "Predicted against reference"] {
        assert!(page.contains(part), "{part}");
    }
}
