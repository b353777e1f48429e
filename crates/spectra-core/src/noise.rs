use num_traits::Float;

use crate::{Error, Real, vector};

/// The standard deviation of white noise in one spectrum, in the unit of its values.
///
/// σ = 1.4826·median|yᵢ₋₁ − 2yᵢ + yᵢ₊₁| / √6. Second differences remove the smooth signal, and
/// the median ignores sharp bands and spikes. Noise that neighbours share, after smoothing or
/// zero-filling, is underestimated: use replicates there. `scratch` is as long as `values`.
///
/// ```
/// let sloping = [0.0, 1.1, 2.0, 3.1, 4.0, 5.1];
/// let sd: f64 = spectra_core::noise_sd(&sloping, &mut [0.0; 6])?;
/// assert!((sd - 1.4826 * 0.2 / 6.0_f64.sqrt()).abs() < 1e-5);
/// # Ok::<(), spectra_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::Setting`] for fewer than 3 points; [`Error::Length`] for a short scratch;
/// [`Error::NotFinite`]; [`Error::Overflow`].
pub fn noise_sd<T: Real>(values: &[T], scratch: &mut [T]) -> Result<T, Error> {
    let len = values.len();
    Error::check_setting("the number of points", len as f64, len >= 3, "at least 3")?;
    Error::check_length("the scratch", len, scratch.len().min(len))?;
    Error::check_finite("the spectrum", values)?;
    let differences = &mut scratch[..len - 2];
    for (difference, y) in differences.iter_mut().zip(values.windows(3)) {
        *difference = ((y[0] - y[1]) + (y[2] - y[1])).abs();
    }
    let sd = median(differences) * T::of(SD_PER_MEDIAN_DEVIATION) / T::of(6.0).sqrt();
    if sd.is_finite() { Ok(sd) } else { Err(Error::Overflow) }
}

/// A normal distribution's standard deviation over its median absolute deviation.
#[doc(hidden)]
pub const SD_PER_MEDIAN_DEVIATION: f64 = 1.482_602_218_505_602;

/// The median, which reorders `values`; NaN if there are none.
#[doc(hidden)]
pub fn median<T: Real>(values: &mut [T]) -> T {
    let len = values.len();
    if len == 0 {
        return T::nan();
    }
    let (below, &mut upper, _) =
        values.select_nth_unstable_by(len / 2, |a, b| a.widen().total_cmp(&b.widen()));
    if len % 2 == 1 {
        return upper;
    }
    let lower = below.iter().copied().fold(T::neg_infinity(), T::max);
    lower + (upper - lower) / T::of(2.0)
}

/// The standard deviation of two values or more, with n − 1.
#[doc(hidden)]
pub fn sample_sd(values: &[f64]) -> f64 {
    let squares = vector::mean_and_squares(values).1;
    Float::sqrt(squares / (values.len() as f64 - 1.0))
}
