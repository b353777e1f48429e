//! Cross-validation of steps and regression together.

use spectra_multivariate::Pca;

use crate::regression::{AnyRegression, Estimator, Scored};
use crate::steps::{Denoised, Denoiser, Training};
use crate::validation::EachFold;
use crate::{
    ByComponents, CoreError, Error, LatentModel, LowRank, MatrixView, Plan, Progress,
    RegressionError, Scaling, SpectraView, Task, TrainingData,
};

/// A regression with the settings that a calibration has for it.
pub(crate) struct Method<'a> {
    pub regression: &'a dyn AnyRegression,
    pub components: Option<usize>,
    pub max_components: usize,
    pub scaling: Scaling,
    /// It judges the outliers of a regression that has no scores.
    pub guard: Pca,
}

impl Method<'_> {
    /// `amounts` is samples × reference columns, the target first.
    pub fn fit(
        &self,
        spectra: SpectraView<'_>,
        amounts: MatrixView<'_>,
    ) -> Result<Box<dyn Scored>, Error> {
        let fit = |data: &TrainingData<'_>| self.regression.fit_scored(data, &self.guard);
        let fitted = self.with_data(spectra, amounts, fit)?;
        fitted.check(&spectra.axis().into())?;
        Ok(fitted)
    }

    /// Cross-validates faster than fold by fold, if the regression can.
    pub fn shortcut(
        &self,
        spectra: SpectraView<'_>,
        amounts: MatrixView<'_>,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Result<Option<(LatentModel, ByComponents)>, Error> {
        let shortcut = |data: &TrainingData<'_>| self.regression.shortcut(data, folds, progress);
        let Some((model, held_out)) = self.with_data(spectra, amounts, shortcut)? else {
            return Ok(None);
        };
        model.check(&spectra.axis().into())?;
        CoreError::check_length("the cross-validated targets", 1, held_out.predictions.len())?;
        let components = held_out.q.columns();
        CoreError::check_positive("the cross-validated components", components as f64)?;
        for table in [&held_out.predictions[0], &held_out.leverage, &held_out.q] {
            CoreError::check_length("the cross-validated samples", folds.len(), table.rows())?;
            CoreError::check_length("the cross-validated components", components, table.columns())?;
        }
        Ok(Some((model, held_out)))
    }

    /// Results for each number of components that there is to choose from, which for most
    /// regressions is one.
    pub fn by_components(
        &self,
        fitted: &(dyn Scored + 'static),
        spectra: SpectraView<'_>,
    ) -> Result<ByComponents, Error> {
        if let Some(model) = fitted.linear().filter(|_| self.regression.has_components()) {
            return Ok(model.by_components(spectra)?);
        }
        let mut all = ByComponents::zeros(spectra.len(), 1, 1);
        let mut scratch = Vec::new();
        for (row, spectrum) in spectra.matrix().iter_rows().enumerate() {
            Task::checkpoint()?;
            let found = (fitted as &dyn Estimator).estimate_bare(spectrum, &mut scratch)?;
            all.predictions[0][(row, 0)] = found.value;
            all.t2[(row, 0)] = found.t2;
            all.q[(row, 0)] = found.q;
            all.leverage[(row, 0)] = fitted.leverage(found.t2);
        }
        Ok(all)
    }

    /// The regression behind column `index` of [`by_components`](Self::by_components).
    pub fn chosen(&self, fitted: Box<dyn Scored>, index: usize) -> Result<Box<dyn Scored>, Error> {
        match fitted.linear().filter(|_| self.regression.has_components()) {
            Some(model) => Ok(Box::new(model.truncated(index + 1)?)),
            None => Ok(fitted),
        }
    }

    fn with_data<R>(
        &self,
        spectra: SpectraView<'_>,
        amounts: MatrixView<'_>,
        work: impl FnOnce(&TrainingData<'_>) -> R,
    ) -> R {
        let Self { components, max_components, scaling, .. } = *self;
        let target = &Vec::from_iter(amounts.column(0));
        work(&TrainingData { spectra, amounts, target, components, max_components, scaling })
    }
}

/// All that is fitted anew in each fold.
pub(super) struct Refit<'a> {
    pub training: &'a Training<'a>,
    pub low_rank: Option<&'a LowRank>,
    /// Whether a batch shares one low-rank estimate.
    pub together: bool,
    pub method: Method<'a>,
}

/// What some training rows give.
pub(super) struct Fitted {
    pub plan: Plan,
    pub denoiser: Option<Denoiser>,
    pub regression: Box<dyn Scored>,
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
            && let Some((regression, held_out)) = self.method.shortcut(
                training.spectra.view(),
                training.amounts.view(),
                folds,
                progress,
            )?
        {
            let plan = training.remaining_steps.plan(training.axis())?;
            return Ok((
                Fitted { plan, denoiser: None, regression: Box::new(regression) },
                held_out,
            ));
        }

        let (whole, parts) = EachFold { folds, progress }.run(
            |all| self.fit(all),
            |kept, held_out| self.judge_held_out(&self.fit(kept).map_err(in_fold)?, held_out),
        )?;
        Ok((whole, ByComponents::gather(&parts)))
    }

    /// The results of the fit to all samples, for those same samples.
    pub fn judge_own(&self, fitted: &Fitted) -> Result<ByComponents, Error> {
        let spectra = self.training.all_through(&fitted.plan)?;
        let denoised = fitted.denoiser.as_ref().map(Denoiser::own).transpose()?;
        self.judge(fitted, spectra.view(), denoised)
    }

    fn fit(&self, rows: &[usize]) -> Result<Fitted, Error> {
        let plan = self.training.learn_steps(rows)?;
        let spectra = self.training.through(&plan, rows)?;
        let amounts = self.training.amounts.view().select_rows(rows)?;
        let denoiser = self.low_rank.map(|settings| Denoiser {
            settings: settings.clone(),
            together: self.together,
            training: spectra.matrix().cast(),
        });
        let denoised = denoiser.as_ref().map(Denoiser::own).transpose()?;
        let regression =
            self.method.fit(seen(spectra.view(), denoised.as_ref())?, amounts.view())?;
        Ok(Fitted { plan, denoiser, regression })
    }

    fn judge_held_out(&self, fitted: &Fitted, rows: &[usize]) -> Result<ByComponents, Error> {
        let spectra = self.training.through(&fitted.plan, rows)?;
        let denoised = fitted.denoiser.as_ref().map(|denoiser| denoiser.apply(spectra.matrix()));
        self.judge(fitted, spectra.view(), denoised.transpose()?)
    }

    fn judge(
        &self,
        fitted: &Fitted,
        spectra: SpectraView<'_>,
        denoised: Option<Denoised>,
    ) -> Result<ByComponents, Error> {
        let spectra = seen(spectra, denoised.as_ref())?;
        let mut found = self.method.by_components(&*fitted.regression, spectra)?;
        let removed = denoised.iter().flat_map(|denoised| &denoised.removed);
        for (q, removed) in found.q.iter_rows_mut().zip(removed) {
            q.iter_mut().for_each(|q| *q += removed);
        }
        Ok(found)
    }
}

fn in_fold(error: Error) -> Error {
    match error {
        Error::Regression(RegressionError::Core(CoreError::TooLarge { .. })) => error,
        Error::Regression(cause) => RegressionError::Fold(cause.into()).into(),
        error => error,
    }
}

/// What the regression sees. No model may rest on an estimate that has not converged.
fn seen<'a>(
    spectra: SpectraView<'a>,
    denoised: Option<&'a Denoised>,
) -> Result<SpectraView<'a>, CoreError> {
    match denoised {
        None => Ok(spectra),
        Some(denoised) if denoised.converged => {
            SpectraView::new(spectra.axis(), denoised.values.as_slice())
        }
        Some(_) => Err(CoreError::Unsuitable(
            "the low-rank estimate did not converge; allow it more iterations",
        )),
    }
}
