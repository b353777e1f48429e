//! What the commands that use a saved model share.

use std::path::Path;

use spectra_calibration::{Error, Model, TestResult};

use crate::failure::Failure;
use crate::summary::Summary;

pub fn load(path: &Path) -> Result<Model, Failure> {
    Model::load(path).map_err(|error| match error {
        Error::ModelFile(_) => Failure::from(error).about(path.display()),
        error => error.into(),
    })
}

/// With no test, the keys are null.
pub fn describe_test(summary: &mut Summary, tested: Option<&TestResult>) {
    let accuracy = tested.map(|tested| tested.accuracy);
    summary
        .add("test_samples", "test samples", accuracy.map(|accuracy| accuracy.samples))
        .add("rmsep", "RMSEP", accuracy.map(|accuracy| accuracy.rmse))
        .add(
            "rmsep_pct",
            "RMSEP, % of the mean",
            accuracy.and_then(|accuracy| accuracy.relative_rmse_pct),
        )
        .add("r2", "R², test", accuracy.and_then(|accuracy| accuracy.r_squared))
        .add("bias", "bias, test", accuracy.map(|accuracy| accuracy.bias))
        .add(
            "coverage_pct",
            "within their interval, %",
            tested.map(|tested| 100.0 * tested.coverage),
        )
        .add("test_outliers", "test outliers", tested.map(|tested| tested.outliers));
}
