//! The figures that `calibrate` prints.

use spectra_calibration::{Findings, Model};

use crate::commands::models::describe_test;
use crate::summary::Summary;

pub fn describe(model: &Model) -> Summary {
    let validation = model.validation();
    let cross = validation.cross_validation;
    let mut summary = Summary::default();
    summary
        .add("target", "target", model.target())
        .add("method", "method", model.method())
        .add("steps", "steps", model.plan().steps().to_string())
        .add("samples", "samples", validation.samples.len())
        .hidden(
            "skipped_samples",
            validation.skipped.iter().map(|sample| sample.name.as_str()).collect::<Vec<_>>(),
        )
        .add("folds", "folds", validation.samples.iter().map(|sample| sample.fold + 1).max())
        .add("components", "components", model.components())
        .add("rmsec", "RMSEC", validation.calibration.rmse)
        .hidden("rmsecv", validation.rmsecv.as_slice())
        .add("rmsecv_chosen", "RMSECV", cross.rmse)
        .add("rmsecv_pct", "RMSECV, % of the mean", cross.relative_rmse_pct)
        .add("r2_cv", "R², cross-validated", cross.r_squared)
        .add("bias_cv", "bias, cross-validated", cross.bias)
        .hidden("t2_limit", model.limits().t2)
        .hidden("q_limit", model.limits().q)
        .add(
            "training_outliers",
            "training outliers",
            validation.samples.iter().filter(|sample| sample.outlier).count(),
        );
    summary
}

pub fn describe_findings(findings: &Findings) -> Summary {
    let mut summary = describe(&findings.model);
    if let Some(line) = findings.band.as_ref().and_then(|band| band.line) {
        summary
            .add("slope", "slope", line.slope.value)
            .add("intercept", "intercept", line.intercept.value)
            .add("linear_range", "linear range", [line.range.0, line.range.1]);
    }
    if let Some(sensitivity) = findings.sensitivity {
        summary.add("sensitivity", "sensitivity", sensitivity);
        summary.add("selectivity", "mean selectivity", findings.selectivity);
    }
    if let Some(limits) = findings.detection_limits {
        summary.add("lod", "limit of detection", limits.detection);
        summary.add("loq", "limit of quantitation", limits.quantitation);
    }
    describe_test(&mut summary, findings.tested.as_ref());
    if findings.trials.len() > 1 {
        let best = findings.trials[findings.best].calibration.to_string();
        summary
            .add("settings", "best of the search", best)
            .table("search", findings.search_table());
    }
    summary
}
