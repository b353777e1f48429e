//! From a preprocessed spectrum to a value with its T² and Q.

use std::any::Any;
use std::fmt::Debug;

use serde::{Deserialize, Serialize};
use spectra_core::{Interval, Predictor};
use spectra_multivariate::Subspace;

use super::FittedRegression;
use crate::{Axis, CoreError, LatentModel, Limits, Prediction};

/// The part of a model that follows the steps.
pub(crate) trait Estimator: Any + Debug + Send + Sync {
    /// `scratch` has room for the components and a spectrum.
    fn estimate(
        &self,
        spectrum: &[f64],
        interval: Interval,
        limits: Limits,
        scratch: &mut [f64],
    ) -> Result<Prediction, CoreError>;

    /// The number of scores behind T².
    fn components(&self) -> usize;

    /// Refuses an axis that it was not fitted on, as far as it can tell.
    fn check(&self, axis: &Axis) -> Result<(), CoreError>;

    fn equals(&self, other: &dyn Any) -> bool;

    fn is_differentiable(&self) -> bool {
        true
    }

    /// Whether each estimate is itself an iterative fit.
    fn fits_each_spectrum(&self) -> bool {
        false
    }
}

/// An estimator whose T² and Q are measured in a subspace, which also gives their limits.
pub(crate) trait Scored: Estimator {
    fn subspace(&self) -> &Subspace;
}

impl dyn Estimator {
    pub fn downcast_ref<E: Estimator>(&self) -> Option<&E> {
        (self as &dyn Any).downcast_ref()
    }

    /// What the regression's own `fit` returned, if that is an `F`.
    pub fn fitted<F: FittedRegression>(&self) -> Option<&F> {
        let any: &dyn Any = self;
        any.downcast_ref().or_else(|| any.downcast_ref::<Guarded<F>>().map(|it| &it.model))
    }

    pub fn scratch_len(&self, channels: usize) -> usize {
        self.components() + channels
    }

    /// The value and the distances, before there is an interval or a limit.
    pub fn estimate_bare(
        &self,
        spectrum: &[f64],
        scratch: &mut Vec<f64>,
    ) -> Result<Prediction, CoreError> {
        scratch.resize(self.scratch_len(spectrum.len()), 0.0);
        self.estimate(spectrum, Interval::new(0.0, 0.0), Limits::new(0.0, 0.0), scratch)
    }
}

impl dyn Scored {
    pub fn linear(&self) -> Option<&LatentModel> {
        (self as &dyn Any).downcast_ref()
    }

    /// Only a linear model has one.
    pub fn leverage(&self, t2: f64) -> f64 {
        self.linear().map_or(0.0, |_| self.subspace().leverage(t2))
    }
}

impl FittedRegression for LatentModel {
    const DIFFERENTIABLE: bool = true;

    fn predict(&self, spectrum: &[f64]) -> Result<f64, CoreError> {
        Ok((self as &dyn Estimator).estimate_bare(spectrum, &mut Vec::new())?.value)
    }
}

impl Estimator for LatentModel {
    fn estimate(
        &self,
        spectrum: &[f64],
        interval: Interval,
        limits: Limits,
        scratch: &mut [f64],
    ) -> Result<Prediction, CoreError> {
        let projection = self.subspace().projection()?;
        let coefficients = self.score_coefficients().as_slice();
        Predictor::new(projection, coefficients, self.offsets()[0], interval, limits)?
            .predict(spectrum, scratch)
    }

    fn components(&self) -> usize {
        self.subspace().components()
    }

    fn check(&self, axis: &Axis) -> Result<(), CoreError> {
        CoreError::check_length("the regression's targets", 1, self.offsets().len())?;
        CoreError::check_length("the regression", axis.len(), self.subspace().channels())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl Scored for LatentModel {
    fn subspace(&self) -> &Subspace {
        LatentModel::subspace(self)
    }
}

/// A regression that has no scores, with the PCA that judges its outliers.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Guarded<F> {
    pub model: F,
    pub guard: Subspace,
}

impl<F: FittedRegression> Estimator for Guarded<F> {
    fn estimate(
        &self,
        spectrum: &[f64],
        interval: Interval,
        limits: Limits,
        scratch: &mut [f64],
    ) -> Result<Prediction, CoreError> {
        let (scores, residual) = scratch.split_at_mut(self.guard.components());
        let distances = self.guard.projection()?.project(spectrum, scores, residual)?;
        let value = self.model.predict(spectrum)?;
        CoreError::check_finite("the regression's result", &[value])?;
        Prediction::new(value, interval.half_width(distances.t2), distances, limits)
    }

    fn components(&self) -> usize {
        self.guard.components()
    }

    fn check(&self, axis: &Axis) -> Result<(), CoreError> {
        CoreError::check_length("the regression", axis.len(), self.guard.channels())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn is_differentiable(&self) -> bool {
        F::DIFFERENTIABLE
    }
}

impl<F: FittedRegression> Scored for Guarded<F> {
    fn subspace(&self) -> &Subspace {
        &self.guard
    }
}
