use spectra_core::{Error as CoreError, sample_sd, vector};

use crate::{Error, Model, Propagation, Spectra, SpectrumView};

/// The smallest amounts that can be told from a blank, and measured. All are in the unit of the target.
///
/// They are multiples of the standard deviation s of a blank's result, as in Currie, Pure Appl. Chem.
/// 67 (1995) 1699, and count from the blanks' mean. Ma et al. use the same 10·s. They take s as
/// known, so use ten blanks or more.
///
/// ```
/// let limits = spectra_calibration::DetectionLimits::from_blanks(&[-0.1, 0.0, 0.1])?;
/// assert!((limits.quantitation - 1.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DetectionLimits {
    /// s
    pub blank_sd: f64,
    /// 1.645·s: a blank's result is above this 5 % of the time.
    pub decision: f64,
    /// 3.29·s: the result of a sample with this amount is above the decision level 95 % of the time.
    pub detection: f64,
    /// 10·s: the amount that is measured to 10 %.
    pub quantitation: f64,
}

impl DetectionLimits {
    pub(super) fn of(blank_sd: f64) -> Result<Self, Error> {
        CoreError::check_finite("the limit of quantitation", &[10.0 * blank_sd])?;
        Ok(Self {
            blank_sd,
            decision: 1.645 * blank_sd,
            detection: 3.29 * blank_sd,
            quantitation: 10.0 * blank_sd,
        })
    }

    /// From the amounts that were found in blanks.
    ///
    /// # Errors
    /// [`Error::Core`] for fewer than 2, or one that is not finite.
    pub fn from_blanks(found: &[f64]) -> Result<Self, Error> {
        CoreError::check_setting(
            "the number of blanks",
            found.len() as f64,
            found.len() > 1,
            "at least 2",
        )?;
        CoreError::check_finite("the blanks' results", found)?;
        Self::of(sample_sd(found))
    }
}

impl Model {
    /// The limits from the scatter of measured blanks; see [`DetectionLimits`].
    ///
    /// # Errors
    /// As [`predict_set`](Self::predict_set) and [`DetectionLimits::from_blanks`]; [`Error::Sample`] for a bad blank.
    pub fn detection_limits_from_blanks(&self, blanks: &Spectra) -> Result<DetectionLimits, Error> {
        DetectionLimits::from_blanks(&self.values_of(blanks)?)
    }

    /// The limits without blanks, from the noise in a raw spectrum like a blank's: s² = σ²·(1 + h₀) + h₀·σᵧ².
    ///
    /// σ is that spectrum's [`uncertainty`](Self::uncertainty), and σᵧ is `reference_sd`, the error
    /// of the reference method. h₀ = 1/n + ȳ²/Σ(y − ȳ)² is the least leverage that a blank can
    /// have, which allows for the error of the calibration itself. Source: Allegrini and Olivieri,
    /// Anal. Chem. 86 (2014) 7858, the lower end of their range. Unlike there, σ allows for the steps.
    ///
    /// ```
    /// use spectra_calibration::{Calibration, Propagation};
    ///
    /// # let standards = spectra_testkit::mixtures::Mixtures::simulate(40, 200, 3, 0.01, 1).spectra;
    /// let model = Calibration::pls().fit(&standards, "c1")?;
    /// let limits = model.detection_limits_from_noise(standards.spectrum(0)?, &Propagation::new().noise_sd(0.01), 0.0)?;
    /// assert!(limits.detection < 0.03);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`uncertainty`](Self::uncertainty); [`Error::Core`] for a negative `reference_sd`.
    pub fn detection_limits_from_noise<'a>(
        &self,
        like_a_blank: impl Into<SpectrumView<'a>>,
        propagation: &Propagation,
        reference_sd: f64,
    ) -> Result<DetectionLimits, Error> {
        CoreError::check_setting(
            "the reference method's error",
            reference_sd,
            reference_sd >= 0.0,
            "0 or more",
        )?;
        let reference: Vec<f64> =
            self.validation.samples.iter().map(|sample| sample.reference).collect();
        let mean = vector::mean(&reference);
        let leverage =
            1.0 / reference.len() as f64 + mean * mean / vector::squares_about(&reference, mean);
        let noise = self.uncertainty(like_a_blank, propagation)?.sd;
        DetectionLimits::of(
            (noise * noise * (1.0 + leverage) + leverage * reference_sd * reference_sd).sqrt(),
        )
    }
}
