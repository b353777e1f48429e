//! Cross-validation of steps and regression together.

use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::parallel;
use spectra_multivariate::{ByComponents, LowRank};

use crate::denoiser::{Denoised, Denoiser};
use crate::method::{Method, Regression};
use crate::training::Training;
use crate::{Error, Plan, Progress, SpectraView};

/// All that is fitted anew in each fold.
pub(crate) struct Refit<'a> {
    pub training: &'a Training<'a>,
    /// With whether a batch is estimated together.
    pub low_rank: Option<(LowRank, bool)>,
    pub method: Method,
}

/// What some training rows give.
pub(crate) struct Fitted {
    pub plan: Plan,
    pub denoiser: Option<Denoiser>,
    pub regression: Regression,
}

impl Refit<'_> {
    /// The fit to all samples, and each sample's results from a fit that never saw its fold.
    pub fn cross_validate(
        &self,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Result<(Fitted, ByComponents), Error> {
        let training = self.training;
        if training.remaining_steps.steps().is_empty()
            && self.low_rank.is_none()
            && let Some(found) = self.method.cross_validate_at_once(training, folds, progress)
        {
            let (regression, held_out) = found?;
            let plan = training.remaining_steps.plan(training.axis())?;
            return Ok((Fitted { plan, denoiser: None, regression }, held_out));
        }

        let whole = self.fit(&(0..folds.len()).collect::<Vec<_>>())?;
        let (count, done) = (folds.iter().max().map_or(0, |last| last + 1), AtomicUsize::new(1));
        let parts = parallel::map(0..count, |fold| {
            let (held_out, kept): (Vec<usize>, Vec<usize>) =
                (0..folds.len()).partition(|&row| folds[row] == fold);
            let fitted = self.fit(&kept).map_err(|error| match error {
                Error::Regression(cause) => spectra_multivariate::Error::Fold(cause.into()).into(),
                error => error,
            })?;
            let spectra = training.through(&fitted.plan, &held_out)?;
            let denoised = fitted
                .denoiser
                .as_ref()
                .map(|denoiser| denoiser.apply(spectra.matrix()))
                .transpose()?;
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, count + 1);
            Ok((held_out, fitted.judge(spectra.view(), denoised)?))
        });
        Ok((whole, ByComponents::gather(&parts.into_iter().collect::<Result<Vec<_>, Error>>()?)))
    }

    fn fit(&self, rows: &[usize]) -> Result<Fitted, Error> {
        let plan = self.training.learn_steps(rows)?;
        let (spectra, amounts) =
            (self.training.through(&plan, rows)?, self.training.amounts.view().select_rows(rows)?);
        let denoiser = self.low_rank.clone().map(|(settings, together)| Denoiser {
            settings,
            together,
            training: spectra.matrix().cast(),
        });
        let denoised = denoiser.as_ref().map(Denoiser::own).transpose()?;
        let regression =
            self.method.fit(seen(spectra.view(), denoised.as_ref())?, amounts.view())?;
        Ok(Fitted { plan, denoiser, regression })
    }
}

/// What the regression sees. No model may rest on an estimate that has not converged.
fn seen<'a>(
    spectra: SpectraView<'a>,
    denoised: Option<&'a Denoised>,
) -> Result<SpectraView<'a>, spectra_core::Error> {
    match denoised {
        None => Ok(spectra),
        Some(denoised) if denoised.converged => {
            SpectraView::new(spectra.axis(), denoised.values.as_slice())
        }
        Some(_) => Err(spectra_core::Error::Unsuitable(
            "the low-rank estimate did not converge; allow it more iterations",
        )),
    }
}

impl Fitted {
    /// The results for its own training set.
    pub fn own(&self, training: &Training<'_>) -> Result<ByComponents, Error> {
        self.judge(
            training.all_through(&self.plan)?.view(),
            self.denoiser.as_ref().map(Denoiser::own).transpose()?,
        )
    }

    fn judge(
        &self,
        spectra: SpectraView<'_>,
        denoised: Option<Denoised>,
    ) -> Result<ByComponents, Error> {
        let mut found = self.regression.by_components(seen(spectra, denoised.as_ref())?)?;
        for (q, removed) in
            found.q.iter_rows_mut().zip(denoised.iter().flat_map(|denoised| &denoised.removed))
        {
            q.iter_mut().for_each(|q| *q += removed);
        }
        Ok(found)
    }
}
