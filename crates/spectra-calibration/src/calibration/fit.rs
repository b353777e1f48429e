//! Fitting a calibration: the choice of components, the interval and the limits.

use std::sync::Arc;

use spectra_core::{Interval, vector};
use spectra_multivariate::distributions::{check_confidence, two_sided_t};

use super::refit::Refit;
use crate::error::unless_cancelled;
use crate::provenance::Provenance;
use crate::regression::{Learned, Scored};
use crate::steps::{Intake, Training, widened};
use crate::validation::split_duplicates;
use crate::{
    Accuracy, ByComponents, Calibration, Error, Model, Progress, Spectra, TrainingSample,
    Validation,
};

impl Calibration {
    /// Fits the column `target`, and cross-validates.
    ///
    /// The interval is ŷ ± t·s·√(1 + h), with the sample's leverage h and Student's t for
    /// n − A − 1 degrees of freedom (ASTM E1655). Unlike there, s comes from the cross-validated
    /// errors e, as s² = mean(e²/(1 + h)), and the limit of Q from the cross-validated Q: a model's
    /// residuals on its own training set are too small when channels outnumber samples.
    ///
    /// # Errors
    /// [`Error::Column`] for a missing column or value; [`Error::Sample`] for a spectrum with NaN,
    /// or one that a step refuses; [`Error::Preprocess`]; [`Error::TooFewFolds`];
    /// [`Error::Regression`], as when a fold's training rows support fewer components than were asked for.
    pub fn fit(&self, spectra: &Spectra, target: &str) -> Result<Model, Error> {
        self.fit_with_progress(spectra, target, &|_, _| ())
    }

    /// As [`fit`](Self::fit), for spectra in `f32`. Models are fitted in `f64`, on an exact copy.
    ///
    /// ```
    /// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?.cast::<f32>();
    /// let model = spectra_calibration::Calibration::pls().fit_f32(&meat, "fat_pct")?;
    /// assert!(model.test(&meat)?.accuracy.rmse < 3.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`fit`](Self::fit); [`Error::Core`] if there is no room for the copy.
    pub fn fit_f32(&self, spectra: &Spectra<f32>, target: &str) -> Result<Model, Error> {
        self.fit(&*widened(spectra)?, target)
    }

    /// As [`fit`](Self::fit), telling `progress` how many fits are done.
    ///
    /// # Errors
    /// As [`fit`](Self::fit).
    pub fn fit_with_progress(
        &self,
        spectra: &Spectra,
        target: &str,
        progress: Progress<'_>,
    ) -> Result<Model, Error> {
        unless_cancelled(self.validated(spectra, target, progress))
    }

    fn validated(
        &self,
        spectra: &Spectra,
        target: &str,
        progress: Progress<'_>,
    ) -> Result<Model, Error> {
        check_confidence(self.confidence)?;
        check_confidence(self.outlier_confidence)?;
        let target = spectra.column(target)?.name();
        let columns = self.columns(spectra, target);
        let training = Training::new(spectra, &self.steps, &columns, self.skip_unusable)?;
        let folds = self.folds.assign(&training.spectra)?;
        let reference = training.target();

        let refit = Refit {
            training: &training,
            low_rank: self.low_rank.as_ref(),
            together: self.together,
            method: self.method(reference.len())?,
        };
        let (fitted, held_out) = refit.cross_validate(&folds, progress)?;
        let own = refit.judge_own(&fitted)?;

        let candidates = held_out.q.columns().min(own.q.columns());
        let calibration = accuracies(&own, candidates, &reference)?;
        let cross_validation = accuracies(&held_out, candidates, &reference)?;
        let rmsecv = rmse_of(&cross_validation);
        let chosen = match self.components {
            Some(_) => candidates - 1,
            None => self.choice.pick(&rmsecv, reference.len())? - 1,
        };

        let regression = refit.method.chosen(fitted.regression, chosen)?;
        let held_out_q = Vec::from_iter(held_out.q.view().column(chosen));
        let limits = regression.subspace().limits_from_q(&held_out_q, self.outlier_confidence)?;
        let variance = standardised_variance(&held_out, chosen, &reference);
        let interval = interval(&*regression, variance, self.confidence)?;

        let sample = |row: usize| {
            let distances = own.distances(row, chosen);
            TrainingSample {
                name: training.spectra.name(row),
                reference: reference[row],
                fitted: own.predictions[0][(row, chosen)],
                cross_validated: held_out.predictions[0][(row, chosen)],
                fold: folds[row],
                t2: distances.t2,
                q: distances.q,
                outlier: limits.exceeded_by(distances),
            }
        };
        let validation = Validation {
            rmsecv,
            rmsec: rmse_of(&calibration),
            calibration: calibration[chosen],
            cross_validation: cross_validation[chosen],
            samples: (0..reference.len()).map(sample).collect(),
            skipped: training.skipped.clone(),
            split_duplicates: split_duplicates(training.spectra.matrix(), &folds),
            unconverged: training.unconverged,
        };
        let plan = training.whole_plan(&fitted.plan)?;
        let model = Model {
            target: target.into(),
            provenance: Provenance::of(&plan),
            intake: Intake { quantity: spectra.quantity(), plan },
            denoiser: fitted.denoiser,
            regression: Learned {
                name: self.regression.name(),
                origin: self.regression.origin(),
                estimator: Arc::<dyn Scored>::from(regression),
            },
            confidence: self.confidence,
            interval,
            outlier_confidence: self.outlier_confidence,
            limits,
            validation,
            example: Vec::new(),
        };
        Ok(model.with_example_from(spectra))
    }
}

/// The accuracy with each of the first `candidates` numbers of components.
fn accuracies(
    found: &ByComponents,
    candidates: usize,
    reference: &[f64],
) -> Result<Vec<Accuracy>, Error> {
    let predicted = |index| Vec::from_iter(found.predictions[0].view().column(index));
    (0..candidates).map(|index| Ok(Accuracy::of(&predicted(index), reference)?)).collect()
}

fn rmse_of(curve: &[Accuracy]) -> Vec<f64> {
    curve.iter().map(|accuracy| accuracy.rmse).collect()
}

/// s² = mean(e²/(1 + h))
fn standardised_variance(held_out: &ByComponents, chosen: usize, reference: &[f64]) -> f64 {
    let standardised = |row: usize| {
        let error = held_out.predictions[0][(row, chosen)] - reference[row];
        error.powi(2) / (1.0 + held_out.leverage[(row, chosen)])
    };
    vector::mean(&Vec::from_iter((0..reference.len()).map(standardised)))
}

/// t²·s²·(1 + h), which is a straight line in T².
fn interval(
    regression: &(dyn Scored + 'static),
    variance: f64,
    confidence: f64,
) -> Result<Interval, Error> {
    let subspace = regression.subspace();
    let freedom = subspace.samples().saturating_sub(subspace.components() + 1).max(1);
    let scale = two_sided_t(confidence, freedom as f64)?.powi(2) * variance;
    let at_centre = regression.leverage(0.0);
    Ok(Interval::new(scale * (1.0 + at_centre), scale * (regression.leverage(1.0) - at_centre)))
}
