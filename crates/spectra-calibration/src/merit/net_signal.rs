use spectra_core::{Error as CoreError, vector};

use crate::{Error, Model, SpectrumView};

/// The part of a preprocessed spectrum that belongs to the analyte alone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NetSignal {
    /// 1/‖b‖, with b the regression coefficients: the net signal for each unit of the target.
    pub sensitivity: f64,
    /// The sensitivity times the predicted amount, in the unit of the preprocessed spectra.
    pub signal: f64,
    /// The size of that signal over the length of the whole preprocessed spectrum. It has no unit.
    pub selectivity: f64,
}

impl Model {
    /// The net analyte signal of a raw spectrum, with the sensitivity and the selectivity.
    ///
    /// Source: Lorber, Faber and Kowalski, Anal. Chem. 69 (1997) 1620. With centring, the signal of
    /// the mean amount is added back, so that a blank has none.
    ///
    /// ```
    /// # let standards = spectra_testkit::mixtures::Mixtures::simulate(40, 200, 3, 0.01, 1).spectra;
    /// let model = spectra_calibration::Calibration::pls().fit(&standards, "c1")?;
    /// let net = model.net_signal(standards.spectrum(0)?)?;
    /// assert!(net.sensitivity > 0.0 && net.selectivity < 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`predict`](Self::predict); [`Error::Core`] if the model is not [`linear`](Self::linear),
    /// or the preprocessed spectrum is all zeros.
    pub fn net_signal<'a>(
        &self,
        spectrum: impl Into<SpectrumView<'a>>,
    ) -> Result<NetSignal, Error> {
        let spectrum = spectrum.into();
        let linear = self
            .linear()
            .ok_or(CoreError::Unsuitable("only a linear model has a net analyte signal"))?;
        let value = self.predict(spectrum)?.value;
        let length = vector::norm(self.plan().apply_spectrum(spectrum)?.0.values());
        let size = vector::norm(linear.coefficients().row(0));
        CoreError::check_positive("the length of the preprocessed spectrum", length)?;
        CoreError::check_positive("the length of the regression coefficients", size)?;
        Ok(NetSignal {
            sensitivity: 1.0 / size,
            signal: value / size,
            selectivity: (value / size).abs() / length,
        })
    }
}
