//! Kubelka-Munk theory.

#[cfg(not(feature = "std"))]
use num_traits::Float;
use spectra_core::Error as Core;
use spectra_preprocess::{SpectrumError, kernels};

use crate::error::{check_not_negative, finite};
use crate::{Error, PerLength};

/// The Kubelka-Munk function (1 − R∞)²/(2·R∞) = K/S, of the absolute reflectance of an opaque
/// sample: Cairós's eq. 14. The step `KubelkaMunk` applies it to spectra.
///
/// ```
/// assert_eq!(spectra_optics::remission(0.5)?, 0.25);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless 0 < R∞ ≤ 1.
pub fn remission(r_infinite: f64) -> Result<f64, Error> {
    let mut values = [r_infinite];
    match kernels::kubelka_munk(&mut values, 1.0) {
        Ok(()) => Ok(values[0]),
        Err(SpectrumError::OutOfRange { value, rule, .. }) => {
            Err(Core::setting("the reflectance", value, rule).into())
        }
        Err(_) => Err(Core::Overflow.into()),
    }
}

/// The inverse of [`remission`]: R∞ = 1/(1 + f + √(f·(f + 2))), for f = K/S.
///
/// ```
/// assert_eq!(spectra_optics::reflectance_from_remission(0.25)?, 0.5);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless f ≥ 0.
pub fn reflectance_from_remission(ratio: f64) -> Result<f64, Error> {
    check_not_negative("the ratio K/S", ratio)?;
    Ok(opaque_reflectance(ratio, 1.0))
}

/// √(K·(K + 2S)): the rate at which light dies away with depth.
pub(super) fn attenuation(k: f64, s: f64) -> f64 {
    k.sqrt() * (k + 2.0 * s).sqrt()
}

/// R∞, from anything in proportion to K and S.
pub(super) fn opaque_reflectance(k: f64, s: f64) -> f64 {
    if s == 0.0 { 0.0 } else { s / (s + k + attenuation(k, s)) }
}

/// Kubelka and Munk's K and S: the shares of light that a very thin layer absorbs and sends back,
/// divided by its thickness (Cairós's eq. 26).
///
/// The S in Cairós's Tables 5 and 6 is half of this one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coefficients {
    pub(super) k: f64,
    pub(super) s: f64,
}

impl Coefficients {
    /// From K and S.
    ///
    /// # Errors
    /// [`Error::Core`] unless both are 0 or above.
    pub fn new(absorption: PerLength, scattering: PerLength) -> Result<Self, Error> {
        let k = absorption.as_per_mm();
        let s = scattering.as_per_mm();
        check_not_negative("K per mm", k)?;
        check_not_negative("S per mm", s)?;
        finite(4.0 * (k + s)).map(|_| Self { k, s })
    }

    /// K.
    pub fn absorption(self) -> PerLength {
        PerLength::per_mm(self.k)
    }

    /// S.
    pub fn scattering(self) -> PerLength {
        PerLength::per_mm(self.s)
    }

    /// The reflectance of an opaque sample, as [`reflectance_from_remission`] gives it; 0 if S is 0.
    pub fn r_infinite(self) -> f64 {
        opaque_reflectance(self.k, self.s)
    }
}
