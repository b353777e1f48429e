//! What is said about the predictions of a batch.

use crate::{
    BatchWarning, CalibrationWarning, Column, Prediction, Real, Spectra, SpectrumError, Trouble,
};

/// One spectrum's prediction, or why it has none.
pub(crate) type Outcome = Result<Prediction, SpectrumError>;

/// The warnings about those of `spectra` that are bad or did not converge.
pub(crate) fn batch_warnings<T: Real>(
    spectra: &Spectra<T>,
    found: &[Outcome],
) -> impl Iterator<Item = CalibrationWarning> + use<T> {
    let rows = || found.iter().enumerate();
    let bad = rows().filter_map(|(row, found)| found.err().map(|cause| (spectra.name(row), cause)));
    let unconverged = rows()
        .filter(|(_, found)| found.is_ok_and(|found| !found.converged))
        .map(|(row, _)| spectra.name(row));
    let warnings = [
        BatchWarning::about_failures(found.len(), bad),
        BatchWarning::about(Trouble::Unconverged, found.len(), unconverged),
    ];
    warnings.into_iter().flatten().map(CalibrationWarning::Batch)
}

/// The columns that follow a predicted value. A bad spectrum counts as an outlier, so that a
/// script that reads only the verdict still rejects it.
pub(crate) fn verdict_columns(found: &[Outcome]) -> Vec<Column> {
    let column = |name: &str, value: fn(Prediction) -> f64| {
        Column::numbers(name, found.iter().map(|found| found.ok().map(value)))
    };
    let is_rejected = |found: &Outcome| found.map_or(true, |found| found.outlier).to_string();
    let status = |found: &Outcome| match found {
        Ok(found) if found.converged => "ok".into(),
        Ok(_) => "unconverged".into(),
        Err(cause) => cause.to_string(),
    };
    vec![
        column("lower", |found| found.lower),
        column("upper", |found| found.upper),
        column("t2", |found| found.t2),
        column("q", |found| found.q),
        Column::text("outlier", found.iter().map(is_rejected)),
        Column::text("status", found.iter().map(status)),
    ]
}
