use serde::{Deserialize, Serialize};
use spectra_core::{Distances, Error as CoreError, mixing, vector};
use spectra_fit::{FittedPeak, PeakFit};

use crate::{Axis, Error, MixingCurve, Model, PeakMeasure, Spectrum, SpectrumView};

/// The scalar that is read from a preprocessed spectrum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Response {
    /// The dot product with the first loading of the pure standards.
    Pca(Vec<f64>),
    /// The least-squares share of the amorphous spectrum.
    Cls,
    /// The dot product with these weights.
    Band(Vec<f64>),
    Peaks {
        fit: PeakFit,
        measure: PeakMeasure,
    },
}

/// What a two-phase model has learned; see [`Model::phases`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Phases {
    pub(super) crystalline: Spectrum,
    /// The amorphous spectrum minus the crystalline one.
    pub(super) difference: Vec<f64>,
    pub(super) response: Response,
    pub(super) curve: MixingCurve,
}

/// A preprocessed spectrum beside the mixture of the two phases that is nearest to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Synthesis {
    /// The spectrum after the steps.
    pub measured: Spectrum,
    /// y꜀ + w·(yₐ − y꜀), with the least-squares share w.
    pub synthesised: Spectrum,
    /// Measured minus synthesised. Bands in it mean that two phases do not describe the sample.
    pub residual: Spectrum,
}

/// One spectrum's response, and whether its peak fit converged.
pub(crate) struct Reading {
    pub response: f64,
    pub converged: bool,
    pub distances: Distances,
}

/// The amorphous share of the signal is offset + slope·w + weights·residual, where w and the
/// residual are those of the least-squares fit by first + w·difference.
pub(crate) struct Shares<'a> {
    pub first: &'a [f64],
    pub difference: &'a [f64],
    pub weights: Vec<f64>,
    pub offset: f64,
    pub slope: f64,
    pub intensity_ratio: f64,
}

/// The fitted peaks, and whether the fit converged.
pub(super) fn fit_peaks(
    fit: &PeakFit,
    spectrum: SpectrumView<'_>,
) -> Result<(Vec<FittedPeak>, bool), CoreError> {
    match fit.fit(spectrum) {
        Ok(found) => Ok((found.peaks().to_vec(), found.summary().stop.is_converged())),
        Err(spectra_fit::Error::Core(error)) => Err(error),
        Err(_) => Err(CoreError::Unsuitable(
            "the model's peaks cannot be fitted to this spectrum; is it constant?",
        )),
    }
}

impl Phases {
    /// The mean preprocessed spectrum at 0 %.
    pub fn crystalline(&self) -> Spectrum {
        self.mixed(0.0)
    }

    /// The mean preprocessed spectrum at 100 %.
    pub fn amorphous(&self) -> Spectrum {
        self.mixed(1.0)
    }

    /// The curve from the response to the amorphous content, with the intensity ratio C.
    pub fn curve(&self) -> MixingCurve {
        self.curve
    }

    /// The peaks that are fitted and what is read from them, if that is the route.
    pub fn peaks(&self) -> Option<(&PeakFit, &PeakMeasure)> {
        let Response::Peaks { fit, measure } = &self.response else { return None };
        Some((fit, measure))
    }

    pub(crate) fn name(&self) -> &'static str {
        match self.response {
            Response::Pca(_) => "two-phase pca",
            Response::Cls => "two-phase cls",
            Response::Band(_) => "two-phase band",
            Response::Peaks { .. } => "two-phase peaks",
        }
    }

    /// The loading of the PCA route.
    pub(crate) fn loading(&self) -> Option<&[f64]> {
        let Response::Pca(loading) = &self.response else { return None };
        Some(loading)
    }

    pub(crate) fn check(&self, axis: &Axis) -> Result<(), CoreError> {
        axis.view().check_same(self.crystalline.axis().view())?;
        if let Response::Pca(weights) | Response::Band(weights) = &self.response {
            CoreError::check_length("the response's weights", axis.len(), weights.len())?;
        }
        CoreError::check_length("the difference of the phases", axis.len(), self.difference.len())
    }

    fn mixed(&self, share: f64) -> Spectrum {
        let mut mixed = self.crystalline.clone();
        vector::add_scaled(mixed.values_mut(), share, &self.difference);
        mixed
    }

    /// The amorphous spectrum's least-squares share, T² and Q. What is left goes to `residual`.
    fn unmix(&self, spectrum: &[f64], residual: &mut [f64]) -> Result<(f64, Distances), CoreError> {
        mixing::unmix(self.crystalline.values(), &self.difference, spectrum, residual)
    }

    /// The model in terms that keep their digits in `f32`, unless it fits peaks.
    pub(crate) fn as_shares(&self) -> Option<Shares<'_>> {
        let (first, difference) = (self.crystalline.values(), &self.difference[..]);
        let (weights, at_first, at_second) = match &self.response {
            Response::Cls => (&[][..], 0.0, 1.0),
            Response::Pca(weights) | Response::Band(weights) => (
                &weights[..],
                vector::dot(weights, first),
                vector::dot(weights, self.amorphous().values()),
            ),
            Response::Peaks { .. } => return None,
        };
        let contrast = self.curve.response(100.0) - self.curve.response(0.0);
        Some(Shares {
            first,
            difference,
            weights: weights.iter().map(|weight| weight / contrast).collect(),
            offset: self.curve.share(at_first),
            slope: (at_second - at_first) / contrast,
            intensity_ratio: self.curve.intensity_ratio(),
        })
    }

    /// `scratch` is as long as the spectrum. T² is 0 halfway between the phases, and 1 at either.
    pub(crate) fn read(&self, spectrum: &[f64], scratch: &mut [f64]) -> Result<Reading, CoreError> {
        let (share, distances) = self.unmix(spectrum, scratch)?;
        let (response, converged) = match &self.response {
            Response::Cls => (share, true),
            Response::Pca(weights) | Response::Band(weights) => {
                (vector::dot(weights, spectrum), true)
            }
            Response::Peaks { fit, measure } => {
                let (peaks, converged) =
                    fit_peaks(fit, SpectrumView::new(self.crystalline.axis(), spectrum)?)?;
                (measure.of(&peaks)?, converged)
            }
        };
        if response.is_finite() {
            Ok(Reading { response, converged, distances })
        } else {
            Err(CoreError::Overflow)
        }
    }
}

impl Model {
    /// For a two-phase model: the pure spectra, the intensity ratio and the route.
    pub fn phases(&self) -> Option<&Phases> {
        self.regression.phases()
    }

    /// For a two-phase model: the mixture of the pure spectra that is nearest to a raw spectrum, and
    /// what is left over. This is eq. 5 of Pazesh et al., at the content that makes their eq. 6 least.
    /// [`TwoPhase`](crate::TwoPhase) has an example.
    ///
    /// # Errors
    /// As [`predict`](Self::predict); [`Error::Core`] for another kind of model.
    pub fn synthesise<'a>(
        &self,
        spectrum: impl Into<SpectrumView<'a>>,
    ) -> Result<Synthesis, Error> {
        let phases = self
            .phases()
            .ok_or(CoreError::Unsuitable("only a two-phase model can synthesise a spectrum"))?;
        let (measured, _) = self.plan.apply_spectrum(spectrum)?;
        let mut residual = measured.clone();
        let (share, _) = phases.unmix(measured.values(), residual.values_mut())?;
        Ok(Synthesis { synthesised: phases.mixed(share), measured, residual })
    }
}
