use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::{AxisView, Error, Real, SpectrumView};

/// One number that is read from a spectrum: a height or an area. Positions are in axis units.
/// Subtract the baseline with a step first.
///
/// ```
/// use spectra_core::{Axis, Band, Spectrum};
///
/// let spectrum = Spectrum::new(Axis::channels(5)?, [0.0, 1.0, 4.0, 1.0, 0.0])?;
/// assert_eq!(Band::Height(2.2).read(&spectrum)?, 4.0);
/// assert_eq!(Band::Area(4.0, 0.0).read(&spectrum)?, 6.0);
/// # Ok::<(), spectra_core::Error>(())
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
    pub fn read<'a, T: Real>(self, spectrum: impl Into<SpectrumView<'a, T>>) -> Result<f64, Error> {
        let spectrum = spectrum.into();
        Error::check_finite("the spectrum", spectrum.values())?;
        Ok(self.reader(spectrum.axis())?(spectrum.values()))
    }

    /// Reads the band from spectra that the caller knows to be on `axis`.
    #[doc(hidden)]
    pub fn reader<T: Real>(
        self,
        axis: AxisView<'_>,
    ) -> Result<impl Fn(&[T]) -> f64 + Sync + use<T>, Error> {
        let (points, weights) = self.points(axis)?;
        Ok(move |values: &[T]| {
            values[points.clone()].iter().zip(&weights).map(|(y, w)| y.widen() * w).sum()
        })
    }

    /// What a spectrum's dot product is taken with.
    #[doc(hidden)]
    pub fn weights(self, axis: AxisView<'_>) -> Result<Vec<f64>, Error> {
        let (points, weights) = self.points(axis)?;
        let mut all = alloc::vec![0.0; axis.len()];
        all[points].copy_from_slice(&weights);
        Ok(all)
    }

    fn points(self, axis: AxisView<'_>) -> Result<(Range<usize>, Vec<f64>), Error> {
        match self {
            Self::Height(position) => axis.nearest(position).map(|at| (at..at + 1, [1.0].into())),
            Self::Area(from, to) => {
                let points = axis.range(from, to)?;
                let name = "the number of points in the band";
                let len = points.len();
                Error::check_setting(name, len as f64, len > 1, "at least 2")?;
                Ok((points.clone(), axis.slice(points)?.trapezoid_widths().collect()))
            }
        }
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
