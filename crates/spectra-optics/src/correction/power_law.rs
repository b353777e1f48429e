use alloc::vec::Vec;

use spectra_core::Error as Core;
use spectra_fit::FirstOrder;

use crate::error::finite;
use crate::{Error, Estimate, Length, PerLength};

/// Scattering against wavelength: µs′ = a·(λ/1 µm)ᵇ, Abrahamsson's eq. 4.
///
/// ```
/// use spectra_optics::{Length, PerLength, PowerLaw};
///
/// let law = PowerLaw::fit(&[810.0, 1000.0].map(Length::nm), &[50.0, 45.0].map(PerLength::per_mm))?;
/// assert!((law.exponent.value + 0.5).abs() < 1e-9);
/// assert!((law.at(Length::nm(1440.0))?.as_per_mm() - 37.5).abs() < 1e-9);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PowerLaw {
    /// a, which is µs′ at 1 µm.
    pub at_one_micrometre: Estimate<PerLength>,
    /// b. The paper's tablets have −0.25 to −0.5.
    pub exponent: Estimate,
}

impl PowerLaw {
    /// Fits a line to ln µs′ against ln λ, which suits errors in proportion to µs′.
    ///
    /// # Errors
    /// [`Error::Fit`] for fewer than 2 different wavelengths; [`Error::Core`] for lists of two
    /// lengths, or a value that is not above 0.
    pub fn fit(wavelengths: &[Length], scattering: &[PerLength]) -> Result<Self, Error> {
        Core::check_length("a µs′ for each wavelength", wavelengths.len(), scattering.len())?;
        for (wavelength, value) in wavelengths.iter().zip(scattering) {
            Core::check_positive("a wavelength in nm", wavelength.as_nm())?;
            Core::check_positive("µs′ per mm", value.as_per_mm())?;
        }
        // A first-order decay in −ln λ is this law, with b as its rate.
        let x: Vec<f64> = wavelengths.iter().map(|wavelength| -wavelength.as_um().ln()).collect();
        let y: Vec<f64> = scattering.iter().map(|value| value.as_per_mm()).collect();
        let line = FirstOrder::fit(&x, &y)?;
        let a = finite(line.intercept.value.exp())?;
        let standard_error = line.intercept.standard_error.map(|e| PerLength::per_mm(a * e));
        Ok(Self {
            at_one_micrometre: Estimate::new(PerLength::per_mm(a), standard_error),
            exponent: line.rate,
        })
    }

    /// µs′ at a wavelength.
    ///
    /// # Errors
    /// [`Error::Core`] unless the wavelength is above 0.
    pub fn at(&self, wavelength: Length) -> Result<PerLength, Error> {
        Core::check_positive("the wavelength in nm", wavelength.as_nm())?;
        let factor = wavelength.as_um().powf(self.exponent.value);
        finite(self.at_one_micrometre.value.as_per_mm() * factor).map(PerLength::per_mm)
    }
}
