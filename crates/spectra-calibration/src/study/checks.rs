//! The warnings that a model and its test deserve.

use crate::model::batch_warnings;
use crate::validation::found_among;
use crate::{Affected, CalibrationWarning, Searched, Spectra, TestResult, Validation};

pub(super) fn of_training(validation: &Validation) -> Vec<CalibrationWarning> {
    let Validation { samples, skipped, unconverged, split_duplicates, .. } = validation;
    let reasons = skipped.iter().map(|sample| (sample.name.clone(), Some(sample.reason.clone())));
    let warnings = [
        Affected::among(samples.len() + skipped.len(), reasons).map(CalibrationWarning::Skipped),
        (*unconverged > 0)
            .then_some(CalibrationWarning::UnconvergedTraining { count: *unconverged }),
        (*split_duplicates > 0)
            .then_some(CalibrationWarning::SplitDuplicates { count: *split_duplicates }),
    ];
    warnings.into_iter().flatten().collect()
}

pub(super) fn of_search(searched: &Searched) -> Vec<CalibrationWarning> {
    let failures = searched.trials.iter().filter_map(|trial| {
        let cause = trial.accuracy.as_ref().err()?.to_string();
        Some(CalibrationWarning::FailedTrial { calibration: trial.calibration.to_string(), cause })
    });
    let ran_out = searched.trials[searched.best].calibration.ran_out_of_components(&searched.model);
    ran_out.then_some(CalibrationWarning::StillImproving).into_iter().chain(failures).collect()
}

pub(super) fn of_test(
    training: &Spectra,
    test: &Spectra,
    tested: &TestResult,
) -> Vec<CalibrationWarning> {
    let affected = |rows: Vec<usize>| {
        Affected::among(test.len(), rows.into_iter().map(|row| (test.name(row), None)))
    };
    let seen = affected(found_among(test.matrix(), training.matrix()));
    let unknown =
        affected((0..test.len()).filter(|&row| tested.reference[row].is_none()).collect());
    let mut warnings = Vec::from_iter(seen.map(CalibrationWarning::TestedOnTraining));
    warnings.extend(batch_warnings(test, &tested.predictions));
    warnings.extend(unknown.map(CalibrationWarning::NoTestReference));
    warnings
}
