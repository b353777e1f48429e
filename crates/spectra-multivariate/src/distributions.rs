//! The quantiles behind intervals and outlier limits, for methods of your own.
//!
//! ```
//! use spectra_multivariate::distributions::{box_limit, f_quantile, two_sided_t};
//!
//! assert!((two_sided_t(0.95, 10.0)? - 2.228).abs() < 1e-3);
//! assert!((f_quantile(0.95, 3.0, 20.0)? - 3.098).abs() < 1e-3);
//! assert!(box_limit(&[1.0, 2.0, 3.0, 2.0], 0.99)? > 3.0);
//! # Ok::<(), spectra_multivariate::CoreError>(())
//! ```

use spectra_core::Error;
use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

/// Refuses a probability that is not strictly between 0 and 1.
///
/// # Errors
/// [`Error::Setting`].
pub fn check_confidence(confidence: f64) -> Result<(), Error> {
    Error::check_setting(
        "the confidence",
        confidence,
        confidence > 0.0 && confidence < 1.0,
        "between 0 and 1",
    )
}

fn quantile<D: ContinuousCDF<f64, f64>, E>(
    distribution: Result<D, E>,
    freedom: f64,
    probability: f64,
) -> Result<f64, Error> {
    check_confidence(probability)?;
    let refused = Error::setting("the degrees of freedom", freedom, "above 0");
    Ok(distribution.map_err(|_| refused)?.inverse_cdf(probability))
}

/// The t that |Student's t| stays under with probability `confidence`.
///
/// # Errors
/// As [`f_quantile`].
pub fn two_sided_t(confidence: f64, freedom: f64) -> Result<f64, Error> {
    f_quantile(confidence, 1.0, freedom).map(f64::sqrt)
}

/// The value that Fisher's F stays under with `probability`, for these degrees of freedom.
///
/// # Errors
/// [`Error::Setting`] unless the probability is between 0 and 1, and the degrees are above 0.
pub fn f_quantile(probability: f64, numerator: f64, denominator: f64) -> Result<f64, Error> {
    quantile(FisherSnedecor::new(numerator, denominator), numerator.min(denominator), probability)
}

/// The limit of a sum of squares such as Q, from a sample of its values: the quantile of the g·χ²ₕ
/// with the same mean and variance (Box, Ann. Math. Statist. 25 (1954) 290).
///
/// # Errors
/// As [`check_confidence`]; [`Error::Overflow`] unless the variance is finite.
pub fn box_limit(sample: &[f64], confidence: f64) -> Result<f64, Error> {
    check_confidence(confidence)?;
    let mean = spectra_core::vector::mean(sample);
    let variance =
        spectra_core::vector::squares_about(sample, mean) / (sample.len().max(2) - 1) as f64;
    if !variance.is_finite() {
        return Err(Error::Overflow);
    }
    if mean <= 0.0 {
        return Ok(0.0);
    }
    // Below one degree of freedom a few wild values rule the variance, and the quantile collapses.
    let freedom = (2.0 * mean * (mean / variance)).clamp(1.0, 1e5);
    Ok(mean / freedom * quantile(ChiSquared::new(freedom), freedom, confidence)?)
}
