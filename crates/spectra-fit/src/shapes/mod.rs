//! Line shapes.
//!
//! Inside the crate a line is five numbers: its true height and centre, a width that is close to
//! its FWHM, a form and a skew. These are far less correlated than the textbook parameters, so
//! fits need fewer steps, and bounds mean what they say.

mod line;
mod measures;
pub(crate) mod profiles;
mod voigt;

use std::fmt;

pub(crate) use profiles::{
    Gaussian, Lorentzian, Pearson4, Pearson7, Profile, PseudoVoigt, with_profile,
};
pub(crate) use voigt::Voigt;

/// The numbers that describe one line.
pub(crate) const SLOTS: usize = 5;

/// A family of line shapes. [`Line`]'s constructors give the formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Shape {
    /// Short tails, as in glasses and solids.
    Gaussian,
    /// Long tails, as in gases and liquids.
    Lorentzian,
    /// A weighted sum of a Gaussian and a Lorentzian of one width.
    PseudoVoigt,
    /// The convolution of a Gaussian with a Lorentzian.
    Voigt,
    /// A Lorentzian raised to a power M, which is fitted from 0.6 to 100.
    Pearson7,
    /// Pearson VII with an asymmetry ν, which is fitted from −4M to 4M.
    Pearson4,
}

impl Shape {
    /// Every shape, from the simplest.
    pub const ALL: &[Self] = &[
        Self::Gaussian,
        Self::Lorentzian,
        Self::PseudoVoigt,
        Self::Voigt,
        Self::Pearson7,
        Self::Pearson4,
    ];

    /// The name in lower case, such as `pseudo-voigt` or `pearson4`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gaussian => "gaussian",
            Self::Lorentzian => "lorentzian",
            Self::PseudoVoigt => "pseudo-voigt",
            Self::Voigt => "voigt",
            Self::Pearson7 => "pearson7",
            Self::Pearson4 => "pearson4",
        }
    }

    /// (usual start, least, most) of the form and of the skew.
    pub(crate) fn extras(self) -> [(f64, f64, f64); 2] {
        const UNUSED: (f64, f64, f64) = (0.0, 0.0, 0.0);
        // The form is 1/M. The area is infinite from M = ½ down.
        const POWER: (f64, f64, f64) = (0.5, 0.01, 1.0 / 0.6);
        match self {
            Self::Gaussian | Self::Lorentzian => [UNUSED, UNUSED],
            Self::PseudoVoigt | Self::Voigt => [(0.5, 0.0, 1.0), UNUSED],
            Self::Pearson7 => [POWER, UNUSED],
            Self::Pearson4 => [POWER, (0.0, -2.0, 2.0)],
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// One peak as a curve. Positions and widths are in the unit of the axis.
///
/// Whatever parameters it is made from, it reports its true centre, height, FWHM and area.
///
/// ```
/// let line = spectra_fit::Line::pearson4(1.0, 0.0, 20.0, 1.7, 0.6)?;
/// assert!((line.centre() + 2.4872123045).abs() < 1e-9);
/// assert!((line.height() - 1.0540814900).abs() < 1e-9);
/// assert!((line.area() - 27.0953796632).abs() < 1e-9);
/// assert!((line.at(0.0) - 1.0).abs() < 1e-12);
/// # Ok::<(), spectra_fit::Error>(())
/// ```
///
/// # Errors
/// Each constructor gives [`Error::Core`](crate::Error::Core) for a value that is not finite or is outside its range.
/// Widths must be above 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub(crate) shape: Shape,
    pub(crate) height: f64,
    pub(crate) centre: f64,
    pub(crate) width: f64,
    pub(crate) form: f64,
    pub(crate) skew: f64,
}
