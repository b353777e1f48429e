//! Cross-validation of steps and regression together.

use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::parallel;
use spectra_multivariate::ByComponents;

use crate::method::{Method, Regression};
use crate::training::Training;
use crate::{Error, Plan, Progress};

/// The learned steps and the regression of some training rows.
pub(crate) struct Fitted {
    pub plan: Plan,
    pub regression: Regression,
}

/// The fit to all samples, and each sample's results from a fit that never saw its fold.
pub(crate) fn cross_validate(
    training: &Training<'_>,
    method: &Method,
    folds: &[usize],
    progress: Progress<'_>,
) -> Result<(Fitted, ByComponents), Error> {
    if training.remaining_steps.steps().is_empty()
        && let Some(found) = method.cross_validate_at_once(training, folds, progress)
    {
        let (regression, held_out) = found?;
        let plan = training.remaining_steps.plan(training.axis())?;
        return Ok((Fitted { plan, regression }, held_out));
    }

    let whole = fit(training, method, &(0..folds.len()).collect::<Vec<_>>())?;
    let (count, done) = (folds.iter().max().map_or(0, |last| last + 1), AtomicUsize::new(1));
    let parts = parallel::map(0..count, |fold| {
        let (held_out, kept): (Vec<usize>, Vec<usize>) =
            (0..folds.len()).partition(|&row| folds[row] == fold);
        let fitted = fit(training, method, &kept).map_err(|error| match error {
            Error::Regression(cause) => spectra_multivariate::Error::Fold(cause.into()).into(),
            error => error,
        })?;
        let found =
            fitted.regression.by_components(training.through(&fitted.plan, &held_out)?.view())?;
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, count + 1);
        Ok((held_out, found))
    });
    Ok((whole, ByComponents::gather(&parts.into_iter().collect::<Result<Vec<_>, Error>>()?)))
}

fn fit(training: &Training<'_>, method: &Method, rows: &[usize]) -> Result<Fitted, Error> {
    let plan = training.learn_steps(rows)?;
    let amounts = training.amounts.view().select_rows(rows)?;
    let regression = method.fit(training.through(&plan, rows)?.view(), amounts.view())?;
    Ok(Fitted { plan, regression })
}
