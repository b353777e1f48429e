//! How much of a result's error is due to the noise in its spectrum.

mod closed_form;
mod measurements;
mod propagation;

pub use measurements::Measurements;
pub use propagation::Propagation;
use spectra_core::{Error as CoreError, vector};

use crate::{Error, Model, SpectrumView};

/// The standard deviation that spectral noise gives one result, in the unit of the target.
///
/// It leaves out sampling, preparation and the errors of the model itself, which the prediction
/// interval covers. sd² = end_points² + interior².
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Uncertainty {
    /// From the noise in all points.
    pub sd: f64,
    /// From the points that fix a `line` step, or else from the first and the last point that are used.
    pub end_points: f64,
    /// From all other points.
    pub interior: f64,
    /// The noise that was assumed: its root mean square over the raw channels, in their unit.
    pub noise_sd: f64,
    /// How it was worked out.
    pub technique: Technique,
}

/// How noise is carried through a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// Eqs. 8-11 of Pazesh et al., for recipe A with PCA, an even axis and equal noise in all channels.
    ClosedForm,
    /// sd² = Σ (∂ŷ/∂zᵢ)²·sᵢ², with the slopes by central differences. It suits a model that makes no choices.
    Gradient,
    /// The scatter over seeded noisy copies of the spectrum. It suits any model, and is itself
    /// uncertain by 1/√(2·repeats).
    MonteCarlo,
}

impl Model {
    /// Carries independent noise in each channel of a raw spectrum through the steps and the
    /// regression, by the first [`Technique`] that suits the model.
    ///
    /// ```
    /// use spectra_calibration::{Propagation, Recipe, Technique, TwoPhase};
    ///
    /// # let standards = spectra_testkit::lactose::Lactose::default().standards(3, 1);
    /// let model = TwoPhase::pca().recipe(Recipe::A, 319.0, 491.0).fit(&standards, "amorphous_pct")?;
    /// let blank = model.uncertainty(standards.spectrum(0)?, &Propagation::new().noise_sd(0.45))?;
    /// assert_eq!(blank.technique, Technique::ClosedForm);
    /// assert!(blank.end_points > blank.interior);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`predict`](Self::predict), for the spectrum or a noisy copy of it; [`Error::Core`] for a
    /// bad noise level, or if the closed form is asked for where it does not hold.
    pub fn uncertainty<'a>(
        &self,
        spectrum: impl Into<SpectrumView<'a>>,
        propagation: &Propagation,
    ) -> Result<Uncertainty, Error> {
        let spectrum = spectrum.into();
        self.predict(spectrum)?;
        let values = spectrum.values();
        let sds = propagation.sds(self, values)?;
        let exact = closed_form::variances(self, spectrum, &sds);
        let technique = propagation.technique.unwrap_or(match exact {
            Some(_) => Technique::ClosedForm,
            None if self.is_differentiable() => Technique::Gradient,
            None => Technique::MonteCarlo,
        });

        let ends = self.plan().end_points();
        let [of_ends, of_interior] = match technique {
            Technique::ClosedForm => exact.ok_or(CoreError::Unsuitable("the closed form needs recipe A with PCA, an even axis and equal noise in all channels"))?,
            Technique::Gradient => propagation::by_gradient(self, values, &sds, &ends)?,
            Technique::MonteCarlo => propagation.by_monte_carlo(self, values, &sds, &ends)?,
        };
        CoreError::check_finite("the propagated variance", &[of_ends + of_interior])?;
        let noise_sd = vector::norm(&sds) / (sds.len() as f64).sqrt();
        Ok(Uncertainty {
            sd: (of_ends + of_interior).sqrt(),
            end_points: of_ends.sqrt(),
            interior: of_interior.sqrt(),
            noise_sd,
            technique,
        })
    }
}
