use crate::{Real, SpectrumError};

/// (1 − R)²/(2R) in place, with R = value/`white`, where `white` is what a perfect reflector reads.
///
/// # Errors
/// [`SpectrumError::OutOfRange`] unless 0 < R ≤ 1.
pub fn kubelka_munk<T: Real>(values: &mut [T], white: T) -> Result<(), SpectrumError> {
    let two = T::of(2.0);
    for (index, value) in values.iter_mut().enumerate() {
        let rule = match *value / white {
            r if r > two => "a fraction of at most 1; are these per cent?",
            r if r > T::one() => "no brighter than a perfect reflector; is the standard darker?",
            r if r >= T::min_positive_value() => {
                *value = (T::one() - r).powi(2) / (two * r);
                continue;
            }
            _ => "above 0",
        };
        let value = value.widen();
        return Err(SpectrumError::OutOfRange { step: "kubelka-munk", index, value, rule });
    }
    Ok(())
}
