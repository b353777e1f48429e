use std::fmt;

use spectra_core::{Error, vector};

use crate::{Axis, SpectrumView};

/// One number that is read from a spectrum: a height or an area. Positions are in axis units.
/// Subtract the baseline with a step first.
///
/// ```
/// use spectra_calibration::{Axis, Band, Spectrum};
///
/// let spectrum = Spectrum::new(Axis::channels(5)?, [0.0, 1.0, 4.0, 1.0, 0.0])?;
/// assert_eq!(Band::Height(2.2).read(&spectrum)?, 4.0);
/// assert_eq!(Band::Area(4.0, 0.0).read(&spectrum)?, 6.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Band {
    /// The value of the point nearest to this position.
    Height(f64),
    /// The trapezoid area between two positions, in value × axis unit.
    Area(f64, f64),
}

impl Band {
    /// The band's size in one spectrum.
    ///
    /// # Errors
    /// If the band is outside the axis, an area has fewer than 2 points, or a value is not finite.
    pub fn read<'a>(self, spectrum: impl Into<SpectrumView<'a>>) -> Result<f64, Error> {
        let spectrum = spectrum.into();
        Error::check_finite("the spectrum", spectrum.values())?;
        Ok(vector::dot(&self.weights(&spectrum.axis().into())?, spectrum.values()))
    }

    /// What a spectrum's dot product is taken with.
    pub(crate) fn weights(self, axis: &Axis) -> Result<Vec<f64>, Error> {
        let mut weights = vec![0.0; axis.len()];
        match self {
            Self::Height(position) => weights[axis.view().nearest(position)?] = 1.0,
            Self::Area(from, to) => {
                let points = axis.view().range(from, to)?;
                Error::check_setting(
                    "the number of points in the band",
                    points.len() as f64,
                    points.len() > 1,
                    "at least 2",
                )?;
                let widths = axis.view().slice(points.clone())?.trapezoid_widths();
                weights[points].iter_mut().zip(widths).for_each(|(weight, width)| *weight = width);
            }
        }
        Ok(weights)
    }
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Height(position) => write!(f, "height at {position}"),
            Self::Area(from, to) => write!(f, "area from {from} to {to}"),
        }
    }
}
