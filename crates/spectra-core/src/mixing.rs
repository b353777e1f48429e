//! The arithmetic of a mixture of two phases, for the desk and the instrument alike.

use num_traits::Float;

use crate::{Coefficient, Distances, Error, Real, vector};

/// The least-squares share w in spectrum ≈ first + w·difference, with T² = (2w − 1)², which is 1 at
/// either phase, and Q. What is left over goes to `residual`.
pub fn unmix<C: Coefficient>(
    first: &[C],
    difference: &[C],
    spectrum: &[C::Value],
    residual: &mut [C::Value],
) -> Result<(C::Value, Distances<C::Value>), Error> {
    for len in [difference.len(), spectrum.len(), residual.len()] {
        Error::check_length("the spectrum", first.len(), len)?;
    }
    let one = C::Value::of(1.0);
    residual.copy_from_slice(spectrum);
    vector::add_scaled(residual, -one, first);
    let share = vector::dot_stored(residual, difference) / vector::squares_stored(difference);
    vector::add_scaled(residual, -share, difference);
    let distances = Distances::new((share + share - one).powi(2), vector::dot(residual, residual));
    if (distances.t2 + distances.q).is_finite() {
        Ok((share, distances))
    } else {
        Err(Error::Overflow)
    }
}

/// The second phase's per cent, from its share of the signal and the ratio of the two intensities.
pub fn percent<T: Real>(share: T, intensity_ratio: T) -> Result<T, Error> {
    Ok(T::of(100.0) * share / denominator(share, intensity_ratio)?)
}

/// It is refused at and beyond the pole, where no mixture gives this share.
pub fn denominator<T: Real>(share: T, intensity_ratio: T) -> Result<T, Error> {
    let denominator = share + intensity_ratio * (T::one() - share);
    let rule = "near enough to 0 to 1 that some mixture of the two phases gives it";
    Error::check_setting(
        "the amorphous share of the signal",
        share.widen(),
        denominator > T::of(1e-9),
        rule,
    )?;
    Ok(denominator)
}
