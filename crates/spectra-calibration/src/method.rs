//! The regressions that a calibration can use, before and after fitting.

use serde::{Deserialize, Serialize};
use spectra_core::{Error as CoreError, Interval, MatrixView, Predictor};
use spectra_multivariate::{ByComponents, Pcr, Pls};

use crate::training::Training;
use crate::{Axis, Error, LatentModel, Limits, Prediction, Progress, SpectraView, SpectrumError};

#[derive(Clone, Debug)]
pub(crate) enum Method {
    Pls(Pls),
    Pcr(Pcr),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Regression {
    Pls(LatentModel),
    Pcr(LatentModel),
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
        })
    }

    /// Cross-validates faster than fold by fold, if the method can. No step may be left to run.
    pub fn cross_validate_at_once(
        &self,
        training: &Training<'_>,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Option<Result<(Regression, ByComponents), Error>> {
        let Self::Pls(pls) = self else { return None };
        let found =
            pls.cross_validate(training.spectra.matrix(), &training.amounts, folds, progress);
        Some(found.map(|(model, held_out)| (Regression::Pls(model), held_out)).map_err(Error::from))
    }
}

impl Regression {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Pls(_) => "pls",
            Self::Pcr(_) => "pcr",
        }
    }

    pub fn latent(&self) -> &LatentModel {
        match self {
            Self::Pls(model) | Self::Pcr(model) => model,
        }
    }

    /// Results for each number of components that there is to choose from.
    pub fn by_components(&self, spectra: SpectraView<'_>) -> Result<ByComponents, Error> {
        Ok(self.latent().by_components(spectra)?)
    }

    pub fn truncated(self, components: usize) -> Result<Self, Error> {
        Ok(match self {
            Self::Pls(model) => Self::Pls(model.truncated(components)?),
            Self::Pcr(model) => Self::Pcr(model.truncated(components)?),
        })
    }

    /// Refuses a stored regression that does not fit the axis of its steps.
    pub fn check(&self, axis: &Axis) -> Result<(), CoreError> {
        CoreError::check_length("the regression", axis.len(), self.latent().subspace().channels())
    }

    pub fn scratch_len(&self) -> usize {
        self.latent().components() + self.latent().subspace().channels()
    }

    pub fn predict(
        &self,
        spectrum: &[f64],
        interval: Interval,
        limits: Limits,
        scratch: &mut [f64],
    ) -> Result<Prediction, SpectrumError> {
        let model = self.latent();
        let coefficients = model.score_coefficients().as_slice();
        let predictor = Predictor::new(
            model.subspace().projection()?,
            coefficients,
            model.offsets()[0],
            interval,
            limits,
        )?;
        Ok(predictor.predict(spectrum, scratch)?)
    }
}
