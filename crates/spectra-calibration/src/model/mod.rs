//! A fitted model, and what can be done with it.

mod outcomes;
mod over_chunks;
mod predict;
mod test_set;

pub(crate) use outcomes::{batch_warnings, verdict_columns};
pub use over_chunks::Predictions;
pub use predict::Scratch;
use spectra_core::Interval;
pub use test_set::TestResult;

use crate::provenance::Provenance;
use crate::regression::Learned;
use crate::steps::{Denoiser, Intake};
use crate::{Axis, FittedRegression, LatentModel, Limits, LowRank, Plan, Spectra, Validation};

/// A calibration that is ready to use: the axis, the steps, the regression, and what its
/// validation found. [`Calibration::fit`](crate::Calibration::fit) makes one. Threads can share it.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub(crate) target: String,
    pub(crate) provenance: Provenance,
    pub(crate) intake: Intake,
    pub(crate) denoiser: Option<Denoiser>,
    pub(crate) regression: Learned,
    pub(crate) confidence: f64,
    pub(crate) interval: Interval,
    pub(crate) outlier_confidence: f64,
    pub(crate) limits: Limits,
    pub(crate) validation: Validation,
    /// A raw training spectrum, for a device's self-test. `None` is a NaN that the steps never read.
    pub(crate) example: Vec<Option<f64>>,
}

impl Model {
    /// The name of the column that it predicts.
    pub fn target(&self) -> &str {
        &self.target
    }

    /// The regression's short name, such as "pls".
    pub fn method(&self) -> &'static str {
        self.regression.name
    }

    /// The axis that spectra must be on.
    pub fn axis(&self) -> &Axis {
        self.plan().input_axis()
    }

    /// The steps, with what they have learned.
    pub fn plan(&self) -> &Plan {
        &self.intake.plan
    }

    /// The number of scores behind T².
    pub fn components(&self) -> usize {
        self.regression.estimator.components()
    }

    /// The coefficients and loadings, on the plan's output axis, if the regression is linear.
    pub fn linear(&self) -> Option<&LatentModel> {
        self.fitted()
    }

    /// What [`Regression::fit`](crate::Regression::fit) gave for all samples, if that is an `F`.
    ///
    /// ```
    /// use spectra_calibration::{Calibration, Svr};
    /// use spectra_multivariate::SvrModel;
    ///
    /// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?.select(0..50)?;
    /// let model = Calibration::svr(Svr::rbf().cost(30.0)).fit(&meat, "fat_pct")?;
    /// assert_eq!(model.fitted::<SvrModel>().map(SvrModel::cost), Some(30.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fitted<F: FittedRegression>(&self) -> Option<&F> {
        self.regression.estimator.fitted()
    }

    /// The confidence of its intervals, such as 0.95.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }

    /// The T² and Q past which a sample is an outlier.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// The confidence of each of the [`limits`](Self::limits), such as 0.99.
    pub fn outlier_confidence(&self) -> f64 {
        self.outlier_confidence
    }

    /// The settings of its low-rank estimate, if it makes one.
    pub fn low_rank(&self) -> Option<&LowRank> {
        self.denoiser.as_ref().map(|denoiser| &denoiser.settings)
    }

    /// For a model with a low-rank estimate: whether the spectra of one batch are estimated
    /// together, which makes each prediction depend on the others. Otherwise it does nothing.
    #[must_use]
    pub fn estimating_together(mut self, together: bool) -> Self {
        if let Some(denoiser) = &mut self.denoiser {
            denoiser.together = together;
        }
        self
    }

    /// Keeps, as the example, the spectrum of `raw` that is most ordinary among the first few.
    pub(crate) fn with_example_from(mut self, raw: &Spectra) -> Self {
        const TRIED: usize = 8;
        let rows = raw.matrix().iter_rows();
        let mut scratch = Scratch::default();
        let distance = |values| {
            // Such a model is never exported, and is slow to ask.
            if self.fits_each_spectrum() {
                return Some((0.0, values));
            }
            let found = self.predict_values(values, &mut scratch).ok()?;
            Some((found.t2 / self.limits.t2 + found.q / self.limits.q, values))
        };
        let best = rows.filter_map(distance).take(TRIED).min_by(|a, b| a.0.total_cmp(&b.0));
        let values = best.map_or(&[][..], |best| best.1);
        self.example = values.iter().map(|&value| value.is_finite().then_some(value)).collect();
        self
    }

    /// Whether each prediction is itself an iterative fit, and so is slow and not quite smooth.
    pub(crate) fn fits_each_spectrum(&self) -> bool {
        self.denoiser.is_some() || self.regression.estimator.fits_each_spectrum()
    }

    /// Whether a small change in a raw spectrum always makes a proportionate change in the result.
    pub(crate) fn is_differentiable(&self) -> bool {
        self.plan().steps().is_differentiable()
            && self.regression.estimator.is_differentiable()
            && !self.fits_each_spectrum()
    }

    /// RMSEC, RMSECV, and how each training sample fared.
    pub fn validation(&self) -> &Validation {
        &self.validation
    }
}
