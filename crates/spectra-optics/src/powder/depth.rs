//! How deep a reflectance measurement looks, from measurements at several thicknesses.

#[cfg(not(feature = "std"))]
use num_traits::Float;
use spectra_core::Error as Core;

use crate::error::finite;
use crate::{Error, Length, PerLength};

/// The thickness at which an absorbance y = a·exp(−b·x) + c comes within 5 % of its level c:
/// ln(|a|/(0.05·c))/b, or 0 if it starts that close.
///
/// Source: Cairós's eq. 28 and Table 10; the thesis states the rule only in words. a is negative
/// over a bright backing.
///
/// ```
/// use spectra_optics::{PerLength, information_depth};
///
/// let depth = information_depth(0.029, PerLength::per_mm(0.733), 0.036)?;
/// assert!((depth.as_mm() - 3.8).abs() < 0.05);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless a is finite, b > 0 and c > 0.
pub fn information_depth(amplitude: f64, rate: PerLength, level: f64) -> Result<Length, Error> {
    let rate = rate.as_per_mm();
    let levels_off = "above 0, for the absorbance to level off";
    Core::check_setting("the amplitude", amplitude, true, "finite")?;
    Core::check_setting("the rate per mm", rate, rate > 0.0, levels_off)?;
    Core::check_positive("the absorbance of a thick sample", level)?;
    finite((amplitude.abs() / (0.05 * level)).ln().max(0.0) / rate).map(Length::mm)
}

/// The curve y = a·exp(−b·x) + c through absorbances at several thicknesses, and its depth.
#[cfg(feature = "std")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InformationDepth {
    /// The [`information_depth`].
    pub depth: Length,
    /// Whether the depth lies past the thickest sample, so that the level was never measured.
    pub extrapolated: bool,
    /// a.
    pub amplitude: crate::Estimate,
    /// b.
    pub rate: crate::Estimate<PerLength>,
    /// c.
    pub level: crate::Estimate,
    /// How the fit ended.
    pub summary: crate::Summary,
}

#[cfg(feature = "std")]
impl InformationDepth {
    /// Fits the curve by least squares.
    ///
    /// ```
    /// use spectra_optics::{InformationDepth, Length};
    ///
    /// let thicknesses = [1.0, 3.0, 5.0, 10.0, 15.0].map(Length::mm);
    /// let found = InformationDepth::fit(&thicknesses, &[0.190, 0.128, 0.107, 0.099, 0.098])?;
    /// assert!((found.depth.as_mm() - 6.2).abs() < 0.1 && !found.extrapolated);
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Fit`] for fewer than 3 thicknesses, lists of two lengths, or absorbances that are
    /// constant or not finite; [`Error::Core`] for a negative thickness, or as [`information_depth`].
    pub fn fit(thicknesses: &[Length], absorbances: &[f64]) -> Result<Self, Error> {
        let x: alloc::vec::Vec<f64> = thicknesses.iter().map(|x| x.as_mm()).collect();
        x.iter().try_for_each(|&x| crate::error::check_not_negative("a thickness in mm", x))?;
        let found = spectra_fit::Decay::fit(&x, absorbances)?;
        let rate = found.rate.in_unit(PerLength::per_mm);
        let depth = information_depth(found.amplitude.value, rate.value, found.offset.value)?;
        Ok(Self {
            depth,
            extrapolated: thicknesses.iter().all(|&thickness| thickness < depth),
            amplitude: found.amplitude,
            rate,
            level: found.offset,
            summary: found.summary,
        })
    }
}
