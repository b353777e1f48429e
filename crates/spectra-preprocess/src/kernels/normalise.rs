use core::ops::Range;

use spectra_core::{Coefficient, Error, vector};

use super::reciprocal;
use crate::{Real, SpectrumError};

/// Divides by the size of the area, which is the dot product with `widths`.
///
/// # Errors
/// [`SpectrumError::Degenerate`] if the area is 0; a wrong length.
pub fn unit_area<T: Real>(
    values: &mut [T],
    widths: &[impl Coefficient<Value = T>],
) -> Result<(), SpectrumError> {
    Error::check_length("the spectrum", widths.len(), values.len())?;
    let area = vector::dot_stored(values, widths);
    let factor = reciprocal(
        "area",
        "area",
        area,
        vector::norm(values) * vector::squares_stored(widths).sqrt(),
    )?;
    vector::scale(values, factor.abs());
    Ok(())
}

/// Divides by the Euclidean length.
///
/// # Errors
/// [`SpectrumError::Degenerate`] if all values are 0.
pub fn unit_length<T: Real>(values: &mut [T]) -> Result<(), SpectrumError> {
    vector::scale(values, reciprocal("unit-length", "length", vector::norm(values), T::zero())?);
    Ok(())
}

/// Divides by the greatest value among `points`.
///
/// # Errors
/// [`SpectrumError::OutOfRange`] unless that is above 0; [`SpectrumError::Core`] if there is no such point.
pub fn unit_peak<T: Real>(values: &mut [T], points: Range<usize>) -> Result<(), SpectrumError> {
    let outside = Error::index("point", points.end, values.len());
    let candidates = points.clone().zip(values.get(points).unwrap_or_default().iter().copied());
    let (index, peak) =
        candidates.reduce(|best, next| if next.1 > best.1 { next } else { best }).ok_or(outside)?;
    if peak <= T::zero() {
        return Err(SpectrumError::OutOfRange {
            step: "peak",
            index,
            value: peak.widen(),
            rule: "above 0, as it is the peak to divide by",
        });
    }
    vector::scale(values, reciprocal("peak", "peak", peak, T::zero())?);
    Ok(())
}

/// −log₁₀(value/`full_scale`), in place, where `full_scale` is 1 for a fraction and 100 for per cent.
///
/// # Errors
/// [`SpectrumError::OutOfRange`] for a value that is not above 0, or is over twice full scale.
pub fn absorbance<T: Real>(values: &mut [T], full_scale: T) -> Result<(), SpectrumError> {
    for (index, value) in values.iter_mut().enumerate() {
        let rule = match *value / full_scale {
            fraction if fraction <= T::zero() => "above 0 to have an absorbance",
            fraction if fraction > T::of(2.0) && full_scale == T::one() => {
                "a fraction of at most 2; are these per cent?"
            }
            fraction if fraction > T::of(2.0) => "at most 200 per cent",
            fraction => {
                *value = T::zero() - fraction.log10();
                continue;
            }
        };
        return Err(SpectrumError::OutOfRange {
            step: "convert",
            index,
            value: value.widen(),
            rule,
        });
    }
    Ok(())
}
