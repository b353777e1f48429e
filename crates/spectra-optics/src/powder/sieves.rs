//! A material's absorption spectrum, from the spectra of its sieve fractions.

use alloc::string::ToString;
use alloc::vec::Vec;

use spectra_core::vector;

use super::AbsorptionFit;
use crate::error::check_fraction;
use crate::warning::affected_among;
use crate::{Error, Length, Matrix, OpticsWarning, PerSample, Quantity, Spectra};

/// Makes an [`AbsorptionFit`] at each channel, as `spectra powder --fit` does.
///
/// ```
/// use spectra_optics::{Axis, Column, Matrix, SieveFit, Spectra};
///
/// let reflectance = Matrix::from_rows([[0.478, 0.01], [0.290, 0.01], [0.165, 0.01]])?;
/// let sieved = Spectra::new(Axis::channels(2)?, reflectance)?
///     .with_column(Column::numbers("size", [63.0, 188.0, 450.0]))?;
/// let found = SieveFit::new(1.55, "size").fit(sieved)?;
/// assert!((found.absorption_per_cm.matrix()[(0, 0)] - 4.5).abs() < 0.1);
/// assert_eq!((found.bad_channels, found.warnings.len()), (1, 1));
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct SieveFit {
    index: f64,
    size_um: PerSample,
    standard_reflectance: f64,
}

/// What a [`SieveFit`] finds. A channel that cannot be fitted, or whose fit does not converge, is NaN.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AbsorptionSpectrum {
    /// k, as one spectrum that is named `absorption_per_cm`.
    pub absorption_per_cm: Spectra,
    /// The absolute reflectance that was fitted.
    pub reflectance: Spectra,
    /// The standard deviation of each channel's residuals in R∞. It takes two fractions or more.
    pub residual_sd: Vec<Option<f64>>,
    /// The number of channels that are NaN.
    pub bad_channels: usize,
    /// Why they are.
    pub warnings: Vec<OpticsWarning>,
}

impl SieveFit {
    /// For a material of this refractive index, in fractions of these particle sizes.
    pub fn new(index: f64, size_um: impl Into<PerSample>) -> Self {
        Self { index, size_um: size_um.into(), standard_reflectance: 1.0 }
    }

    /// The absolute reflectance of the standard that the spectra were recorded against (default 1).
    pub fn standard_reflectance(self, standard_reflectance: f64) -> Self {
        Self { standard_reflectance, ..self }
    }

    /// Fits spectra of reflectance, as a fraction unless they say that it is in per cent.
    ///
    /// # Errors
    /// [`Error::WrongQuantity`]; [`Error::Column`]; [`Error::NoChannelFitted`]; [`Error::Core`] for a
    /// standard outside 0 to 1, or as [`AbsorptionFit::spectrum`].
    pub fn fit(&self, spectra: Spectra) -> Result<AbsorptionSpectrum, Error> {
        let reflectance = self.absolute(spectra)?;
        let axis = reflectance.axis();
        let sizes: Vec<_> =
            self.size_um.values(&reflectance)?.into_iter().map(Length::um).collect();
        let converged = |fit: Result<AbsorptionFit, Error>| match fit {
            Ok(fit) if fit.summary.stop.is_converged() => Ok(fit),
            Ok(fit) => Err(fit.summary.stop.to_string()),
            Err(error) => Err(error.to_string()),
        };
        let fits = AbsorptionFit::spectrum(self.index, &sizes, &reflectance)?;
        let fits: Vec<_> = fits.into_iter().map(converged).collect();

        let position = |channel: usize| axis.values()[channel].to_string();
        let bad = affected_among(fits.len(), position, |channel| fits[channel].clone().err());
        let (bad_channels, warning) = match bad {
            Some((affected, cause)) if affected.count == affected.total => {
                return Err(Error::NoChannelFitted { position: axis.values()[0], cause });
            }
            Some((affected, cause)) => {
                (affected.count, Some(OpticsWarning::BadChannels { affected, cause }))
            }
            None => (0, None),
        };
        let k = Matrix::from_fn(1, fits.len(), |_, channel| match &fits[channel] {
            Ok(fit) => fit.absorption.value.as_per_cm(),
            Err(_) => f64::NAN,
        });
        Ok(AbsorptionSpectrum {
            absorption_per_cm: Spectra::new(axis.clone(), k)?.with_names(["absorption_per_cm"])?,
            residual_sd: fits.iter().map(|fit| fit.as_ref().ok()?.summary.residual_sd()).collect(),
            reflectance,
            bad_channels,
            warnings: Vec::from_iter(warning),
        })
    }

    fn absolute(&self, mut spectra: Spectra) -> Result<Spectra, Error> {
        check_fraction("the standard's reflectance", self.standard_reflectance)?;
        let factor = match spectra.quantity() {
            Quantity::Reflectance | Quantity::Unknown => self.standard_reflectance,
            Quantity::PercentReflectance => self.standard_reflectance / 100.0,
            found => return Err(Error::WrongQuantity { expected: Quantity::Reflectance, found }),
        };
        vector::scale(spectra.values_mut(), factor);
        Ok(spectra.with_quantity(Quantity::Reflectance))
    }
}

impl AbsorptionSpectrum {
    /// The largest [`residual_sd`](Self::residual_sd). Well above the noise, the theory does not
    /// describe these powders.
    pub fn largest_residual_sd(&self) -> Option<f64> {
        self.residual_sd.iter().flatten().copied().filter(|sd| sd.is_finite()).reduce(f64::max)
    }
}
