use std::any::{Any, TypeId};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use spectra_core::{Distances, Error as CoreError, Interval, mixing, vector};
use spectra_fit::{FittedPeak, PeakFit};

use crate::regression::{Estimator, Learned, Storage};
use crate::{Axis, Limits, MixingCurve, PeakMeasure, Prediction, Spectrum, SpectrumView};

/// The scalar that is read from a preprocessed spectrum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Response {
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

/// What a two-phase model has learned; see [`Model::phases`](crate::Model::phases).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Phases {
    pub(crate) crystalline: Spectrum,
    /// The amorphous spectrum minus the crystalline one.
    pub(crate) difference: Vec<f64>,
    pub(crate) response: Response,
    pub(crate) curve: MixingCurve,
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
pub(crate) fn fit_peaks(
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

    /// As a model holds it.
    pub(super) fn learned(self) -> Learned {
        let name = match self.response {
            Response::Pca(_) => "two-phase pca",
            Response::Cls => "two-phase cls",
            Response::Band(_) => "two-phase band",
            Response::Peaks { .. } => "two-phase peaks",
        };
        Learned { name, origin: TypeId::of::<Self>(), estimator: Arc::new(self) }
    }

    pub(crate) fn storage() -> Storage {
        Storage {
            key: "two_phase",
            origin: TypeId::of::<Self>(),
            write: Storage::write_as::<Self>,
            read: |json| serde_json::from_str(json.get()).map(Self::learned),
        }
    }

    /// The loading of the PCA route.
    pub(crate) fn loading(&self) -> Option<&[f64]> {
        let Response::Pca(loading) = &self.response else { return None };
        Some(loading)
    }

    pub(crate) fn mixed(&self, share: f64) -> Spectrum {
        let mut mixed = self.crystalline.clone();
        vector::add_scaled(mixed.values_mut(), share, &self.difference);
        mixed
    }

    /// The amorphous spectrum's least-squares share, T² and Q. What is left goes to `residual`.
    pub(crate) fn unmix(
        &self,
        spectrum: &[f64],
        residual: &mut [f64],
    ) -> Result<(f64, Distances), CoreError> {
        mixing::unmix(self.crystalline.values(), &self.difference, spectrum, residual)
    }

    /// The model in terms that keep their digits in `f32`, unless it fits peaks.
    pub(crate) fn as_shares(&self) -> Option<Shares<'_>> {
        let first = self.crystalline.values();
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
            difference: &self.difference,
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

impl Estimator for Phases {
    fn estimate(
        &self,
        spectrum: &[f64],
        interval: Interval,
        limits: Limits,
        scratch: &mut [f64],
    ) -> Result<Prediction, CoreError> {
        let reading = self.read(spectrum, &mut scratch[..spectrum.len()])?;
        let percent = self.curve.percent(reading.response)?;
        let mut found =
            Prediction::new(percent, interval.half_width(0.0), reading.distances, limits)?;
        found.converged = reading.converged;
        Ok(found)
    }

    fn components(&self) -> usize {
        1
    }

    fn check(&self, axis: &Axis) -> Result<(), CoreError> {
        axis.view().check_same(self.crystalline.axis().view())?;
        if let Response::Pca(weights) | Response::Band(weights) = &self.response {
            CoreError::check_length("the response's weights", axis.len(), weights.len())?;
        }
        CoreError::check_length("the difference of the phases", axis.len(), self.difference.len())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn fits_each_spectrum(&self) -> bool {
        self.peaks().is_some()
    }
}
