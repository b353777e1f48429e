//! The regressions that a calibration can use, before and after fitting.

use serde::{Deserialize, Serialize};
use spectra_core::{Error as CoreError, Interval, MatrixView, Predictor};
use spectra_multivariate::{ByComponents, Pca, Pcr, Pls, Subspace, Svr, SvrModel};

use crate::training::Training;
use crate::{Axis, Band, Error, LatentModel, Limits, Phases, Prediction, Progress, SpectraView};

#[derive(Clone, Debug)]
pub(crate) enum Method {
    Pls(Pls),
    Pcr(Pcr),
    Cls,
    Band(Band),
    /// With the PCA that judges outliers.
    Svr(Svr, Pca),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Regression {
    Pls(LatentModel),
    Pcr(LatentModel),
    Cls(LatentModel),
    Band(LatentModel),
    Svr { model: SvrModel, guard: Subspace },
    TwoPhase(Box<Phases>),
}

impl Method {
    /// `amounts` is samples × reference columns, the target first.
    pub fn fit(
        &self,
        spectra: SpectraView<'_>,
        amounts: MatrixView<'_>,
    ) -> Result<Regression, Error> {
        Ok(match self {
            Self::Pls(pls) => Regression::Pls(pls.fit(spectra, amounts)?),
            Self::Pcr(pcr) => Regression::Pcr(pcr.fit(spectra, amounts)?),
            Self::Cls => Regression::Cls(LatentModel::classical(spectra.matrix(), amounts)?),
            Self::Band(band) => Regression::Band(LatentModel::along(
                spectra.matrix(),
                &band.weights(spectra.axis())?,
                amounts,
            )?),
            Self::Svr(svr, pca) => Regression::Svr {
                model: svr.fit(spectra, amounts.as_slice())?,
                guard: pca.fit(spectra)?.subspace().clone(),
            },
        })
    }

    /// Cross-validates faster than fold by fold, if the method can. Nothing may be left to run before it.
    pub fn cross_validate_at_once(
        &self,
        training: &Training<'_>,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Option<Result<(Regression, ByComponents), Error>> {
        let Self::Pls(pls) = self else { return None };
        let found = pls.cross_validate_with_progress(
            training.spectra.matrix(),
            &training.amounts,
            folds,
            progress,
        );
        Some(found.map(|found| (Regression::Pls(found.model), found.held_out)).map_err(Error::from))
    }
}

impl Regression {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Pls(_) => "pls",
            Self::Pcr(_) => "pcr",
            Self::Cls(_) => "cls",
            Self::Band(_) => "band",
            Self::Svr { .. } => "svr",
            Self::TwoPhase(phases) => phases.name(),
        }
    }

    pub fn linear(&self) -> Option<&LatentModel> {
        match self {
            Self::Pls(model) | Self::Pcr(model) | Self::Cls(model) | Self::Band(model) => {
                Some(model)
            }
            Self::Svr { .. } | Self::TwoPhase(_) => None,
        }
    }

    pub fn phases(&self) -> Option<&Phases> {
        let Self::TwoPhase(phases) = self else { return None };
        Some(phases)
    }

    /// What T² and Q are measured in, for all but a two-phase model.
    pub fn subspace(&self) -> Result<&Subspace, CoreError> {
        match self {
            Self::Svr { guard, .. } => Ok(guard),
            _ => self
                .linear()
                .map(LatentModel::subspace)
                .ok_or(CoreError::Unsuitable("a two-phase model has no scores")),
        }
    }

    pub fn components(&self) -> usize {
        self.subspace().map_or(1, Subspace::components)
    }

    /// Results for each number of components that there is to choose from, which for most methods is one.
    pub fn by_components(&self, spectra: SpectraView<'_>) -> Result<ByComponents, Error> {
        if let Self::Pls(model) | Self::Pcr(model) = self {
            return Ok(model.by_components(spectra)?);
        }
        let (subspace, mut scratch) =
            (self.subspace()?, vec![0.0; self.scratch_len(spectra.axis().len())]);
        let mut all = ByComponents::zeros(spectra.len(), 1, 1);
        for (row, spectrum) in spectra.matrix().iter_rows().enumerate() {
            let found = self.predict(
                spectrum,
                Interval::new(0.0, 0.0),
                Limits::new(0.0, 0.0),
                &mut scratch,
            )?;
            (all.predictions[0][(row, 0)], all.t2[(row, 0)], all.q[(row, 0)]) =
                (found.value, found.t2, found.q);
            all.leverage[(row, 0)] = self.linear().map_or(0.0, |_| subspace.leverage(found.t2));
        }
        Ok(all)
    }

    /// The regression behind column `index` of [`by_components`](Self::by_components).
    pub fn chosen(self, index: usize) -> Result<Self, Error> {
        Ok(match self {
            Self::Pls(model) => Self::Pls(model.truncated(index + 1)?),
            Self::Pcr(model) => Self::Pcr(model.truncated(index + 1)?),
            only => only,
        })
    }

    /// Refuses a stored regression that does not fit the axis of its steps.
    pub fn check(&self, axis: &Axis) -> Result<(), CoreError> {
        match self {
            Self::TwoPhase(phases) => phases.check(axis),
            _ => CoreError::check_length("the regression", axis.len(), self.subspace()?.channels()),
        }
    }

    pub fn scratch_len(&self, channels: usize) -> usize {
        self.components() + channels
    }

    pub fn predict(
        &self,
        spectrum: &[f64],
        interval: Interval,
        limits: Limits,
        scratch: &mut [f64],
    ) -> Result<Prediction, CoreError> {
        match self {
            Self::Pls(model) | Self::Pcr(model) | Self::Cls(model) | Self::Band(model) => {
                let coefficients = model.score_coefficients().as_slice();
                Predictor::new(
                    model.subspace().projection()?,
                    coefficients,
                    model.offsets()[0],
                    interval,
                    limits,
                )?
                .predict(spectrum, scratch)
            }
            Self::Svr { model, guard } => {
                let (scores, residual) = scratch.split_at_mut(guard.components());
                let distances = guard.projection()?.project(spectrum, scores, residual)?;
                Prediction::new(
                    model.predict_one(spectrum)?,
                    interval.half_width(distances.t2),
                    distances,
                    limits,
                )
            }
            Self::TwoPhase(phases) => {
                let reading = phases.read(spectrum, &mut scratch[..spectrum.len()])?;
                let mut found = Prediction::new(
                    phases.curve().percent(reading.response)?,
                    interval.half_width(0.0),
                    reading.distances,
                    limits,
                )?;
                found.converged = reading.converged;
                Ok(found)
            }
        }
    }
}
