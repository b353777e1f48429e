use crate::{Error, MatrixView, linalg, low_rank};

/// The signal ends clearly if its last singular value is this many times the next.
const CLEAR_FALL: f64 = 1.5;
/// Otherwise, components count down to this share of the first singular value.
const MAJOR: f64 = 0.02;

/// What [`suggest_components`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The number of components to try first.
    pub components: usize,
    /// How many singular values stand above the noise, as [`LowRank`](crate::LowRank) judges it.
    pub above_noise: usize,
    /// All singular values of the uncentred data, from the largest down. Those under 10⁻⁷ of the
    /// first are rounding.
    pub singular_values: Vec<f64>,
}

/// Suggests a number of components for [`Mcr`](crate::Mcr), from the singular values.
///
/// It is the number above the noise, if the last of those is at least 1.5 times the next. Measured
/// spectra often have no such fall, because bands shift and baselines vary. It is then the number
/// above both the noise and 2 % of the first, which is a rule of thumb: try its neighbours too.
///
/// ```
/// use spectra_multivariate::{Matrix, suggest_components};
///
/// let data = Matrix::from_fn(20, 30, |i, j| (i + j) as f64);
/// assert_eq!(suggest_components(&data)?.components, 2);
/// # Ok::<(), spectra_multivariate::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotFinite`]; [`Error::NoVariation`] if all values are 0; [`Error::Core`] for an overflow.
pub fn suggest_components<'a>(spectra: impl Into<MatrixView<'a>>) -> Result<Suggestion, Error> {
    let spectra = spectra.into();
    let (gram, norm) = linalg::unit_gram(spectra)?;
    let squares = linalg::symmetric_eigen(gram.view(), 0)?.values;
    let shares: Vec<f64> = squares.iter().map(|square| square.max(0.0).sqrt()).collect();
    let above_noise = low_rank::rank_above_noise(&shares, spectra);
    let components = match shares.split_at(above_noise) {
        ([.., last], [next, ..]) if *last >= CLEAR_FALL * next => above_noise,
        (signal, _) => signal.iter().filter(|&&share| share >= MAJOR * shares[0]).count().max(1),
    };
    let singular_values = shares.iter().map(|share| share * norm).collect();
    Ok(Suggestion { components, above_noise, singular_values })
}
