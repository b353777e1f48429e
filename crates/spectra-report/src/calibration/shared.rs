//! What several pages of calibrations show.

use spectra_calibration::{Model, SpectrumError, TestResult};
use spectra_core::{Distances, Prediction};

use crate::spectra::t2_against_q;
use crate::{Error, Page};

pub(super) fn describe_model(page: &mut Page, model: &Model) {
    page.figure("target", model.target())
        .figure("method", model.method())
        .figure("steps", model.plan().steps());
}

pub(super) fn describe_test(page: &mut Page, tested: &TestResult) {
    page.figure("test samples", tested.accuracy.samples)
        .number("RMSEP", tested.accuracy.rmse)
        .number("R², test", tested.accuracy.r_squared)
        .number("bias, test", tested.accuracy.bias)
        .number("within their interval, %", 100.0 * tested.coverage);
}

/// The T² and Q of each spectrum that has a prediction.
pub(super) fn distances(found: &[Result<Prediction, SpectrumError>]) -> Vec<Distances> {
    found.iter().flatten().map(|found| Distances::new(found.t2, found.q)).collect()
}

/// T² against Q for the training set and for `others`, under these two names.
pub(super) fn outlier_chart(
    page: &mut Page,
    model: &Model,
    [own_name, other_name]: [&str; 2],
    others: &[Result<Prediction, SpectrumError>],
) -> Result<(), Error> {
    let samples = model.validation().samples.iter();
    let own = samples.map(|sample| Distances::new(sample.t2, sample.q)).collect();
    t2_against_q(page, model.limits(), &[(own_name, own), (other_name, distances(others))])
}
