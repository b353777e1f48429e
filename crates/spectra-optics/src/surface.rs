//! What happens at one flat surface.

use core::f64::consts::{FRAC_PI_2, TAU};

use num_complex::Complex64;
#[cfg(not(feature = "std"))]
use num_traits::Float;
use spectra_core::Error as Core;

use crate::error::{check_index, check_not_negative, finite};
use crate::{Angle, Error, Length};

/// The share of light that a flat surface reflects, for each polarisation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fresnel {
    /// With the electric field across the plane of incidence.
    pub s: f64,
    /// With the electric field in the plane of incidence.
    pub p: f64,
}

impl Fresnel {
    /// For light that goes from a transparent medium of index n₁ into one of index n₂ = n + iκ.
    /// A material that absorbs k per length has κ = k·λ/4π.
    ///
    /// With m = n₂/n₁ and w = √(m² − sin²θ): s = |(cos θ − w)/(cos θ + w)|² and
    /// p = |(m²·cos θ − w)/(m²·cos θ + w)|². At θ = 0 both are ((n₂ − n₁)/(n₂ + n₁))², Cairós's eq. 23.
    ///
    /// ```
    /// use spectra_optics::{Angle, Complex64, Fresnel};
    ///
    /// let glass = Fresnel::new(1.0, 1.5, Angle::degrees(0.0))?;
    /// assert!((glass.unpolarised() - 0.04).abs() < 1e-15);
    /// // An absorbing sample on an ATR crystal attenuates the total reflection.
    /// assert!(Fresnel::new(2.42, Complex64::new(1.45, 0.1), Angle::degrees(45.0))?.s < 0.8);
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] unless 1 ≤ n₁ ≤ 10, n > 0, κ ≥ 0 and 0° ≤ θ ≤ 90°.
    pub fn new(from: f64, into: impl Into<Complex64>, incidence: Angle) -> Result<Self, Error> {
        let into = into.into();
        check_index("the first index", from)?;
        Core::check_positive("the real part of the second index", into.re)?;
        check_not_negative("the imaginary part of the second index", into.im)?;
        let found = Self::at_cosine(into / from, checked(incidence)?.cos());
        finite(found.unpolarised()).map(|_| found)
    }

    /// The mean of the two.
    pub fn unpolarised(self) -> f64 {
        (self.s + self.p) / 2.0
    }

    fn at_cosine(ratio: Complex64, cosine: f64) -> Self {
        let square = ratio * ratio;
        let w = (square - 1.0 + cosine * cosine).sqrt();
        let share = |u: Complex64| (u - w).norm_sqr() / (u + w).norm_sqr();
        Self { s: share(cosine.into()), p: share(square * cosine) }
    }
}

fn checked(incidence: Angle) -> Result<f64, Core> {
    let holds = (0.0..=FRAC_PI_2).contains(&incidence.as_radians());
    Core::check_setting("the angle in degrees", incidence.as_degrees(), holds, "from 0 to 90")?;
    Ok(incidence.as_radians())
}

/// A = (1 + 3·∫R·µ² dµ)/(1 − 2·∫R·µ dµ) for diffuse light that meets a surface from inside, where
/// `ratio` is the outer index over the inner.
pub(crate) fn boundary_factor(ratio: f64) -> f64 {
    const STEPS: usize = 256;
    // Below the critical cosine R = 1. Above it R falls as a square root, which µ = µc + (1 − µc)·u²
    // smooths out for Simpson's rule. Both integrands vanish at u = 0.
    let critical = (1.0 - ratio * ratio).max(0.0).sqrt();
    let mut first = critical.powi(2) / 2.0;
    let mut second = critical.powi(3) / 3.0;
    for step in 1..=STEPS {
        let u = step as f64 / STEPS as f64;
        let cosine = critical + (1.0 - critical) * u * u;
        let simpson = if step == STEPS { 1.0 } else { [2.0, 4.0][step % 2] } / (3 * STEPS) as f64;
        let reflected = Fresnel::at_cosine(ratio.into(), cosine).unpolarised();
        let term = simpson * 2.0 * (1.0 - critical) * u * reflected * cosine;
        first += term;
        second += term * cosine;
    }
    (1.0 + 3.0 * second) / (1.0 - 2.0 * first)
}

/// The depth at which the evanescent field of attenuated total reflection falls to 1/e:
/// λ/(2π·n₁·√(sin²θ − (n₂/n₁)²)), with λ the wavelength in vacuum and n₁ the crystal's index.
///
/// Source: Keles's eq. 1, which has the ratio of the indices upside down.
///
/// ```
/// use spectra_optics::{Angle, Length, atr_depth};
///
/// let depth = atr_depth(Length::um(5.7), 2.42, 1.45, Angle::degrees(45.0))?;
/// assert!((depth.as_um() - 0.99835).abs() < 5e-6);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless λ > 0, each index is from 1 to 10, and θ is past the critical angle.
pub fn atr_depth(
    wavelength: Length,
    crystal_index: f64,
    sample_index: f64,
    incidence: Angle,
) -> Result<Length, Error> {
    Core::check_positive("the wavelength in µm", wavelength.as_um())?;
    check_index("the crystal's index", crystal_index)?;
    check_index("the sample's index", sample_index)?;
    let along = crystal_index * checked(incidence)?.sin();
    let rule = "below the crystal's index times sin θ, for the reflection to be total";
    Core::check_setting("the sample's index", sample_index, sample_index < along, rule)?;
    let decay = TAU * ((along - sample_index) * (along + sample_index)).sqrt();
    finite(wavelength.as_mm() / decay).map(Length::mm)
}

/// Rayleigh's limit of resolution, r = 0.61·λ/NA: Keles's eq. 9. Two objects are wholly resolved
/// at 2r.
///
/// ```
/// use spectra_optics::{Length, rayleigh_limit};
///
/// assert!((rayleigh_limit(Length::um(6.0), 0.61)?.as_um() - 6.0).abs() < 1e-12);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless both are above 0.
pub fn rayleigh_limit(wavelength: Length, numerical_aperture: f64) -> Result<Length, Error> {
    Core::check_positive("the wavelength in µm", wavelength.as_um())?;
    Core::check_positive("the numerical aperture", numerical_aperture)?;
    finite(0.61 * wavelength.as_mm() / numerical_aperture).map(Length::mm)
}
