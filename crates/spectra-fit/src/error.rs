/// Why a fit cannot start. Positions count from 0.
///
/// A fit that starts but does not converge is not an error: its [`Stop`](crate::Stop) says so.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value, length, axis or setting breaks its rule.
    #[error(transparent)]
    Core(#[from] spectra_core::Error),
    /// A parameter's start and bounds do not agree.
    #[error("parameter {index} starts at {start}, but must be finite and from {lower} to {upper}")]
    #[non_exhaustive]
    Start {
        /// Which parameter.
        index: usize,
        /// Its start.
        start: f64,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
    },
    /// There are fewer observations than unknowns.
    #[error("the fit needs at least {needed} points, but has {found}")]
    #[non_exhaustive]
    TooFewPoints {
        /// The observations that count.
        found: usize,
        /// How many are needed.
        needed: usize,
    },
    /// Every value is the same, as in a dead or saturated pixel.
    #[error("every value of {what} is {value}, so there is nothing to fit")]
    #[non_exhaustive]
    Constant {
        /// Which values.
        what: &'static str,
        /// The value.
        value: f64,
    },
    /// A logarithm is needed of a value that has none.
    #[error("amount {index} is {value}, but must be above 0 to have a logarithm")]
    #[non_exhaustive]
    NotPositive {
        /// Which value.
        index: usize,
        /// The value.
        value: f64,
    },
    /// A given peak cannot be fitted as described.
    #[error("the peak at {centre} {problem}")]
    #[non_exhaustive]
    Peak {
        /// Where it was said to be.
        centre: f64,
        /// What is wrong.
        problem: &'static str,
    },
    /// Detection found nothing.
    #[error("no peak rises and falls by delta = {delta:.3e}; lower delta, or give the centres")]
    #[non_exhaustive]
    NoPeaks {
        /// The threshold that was used.
        delta: f64,
    },
    /// No threshold gives the number of peaks that was asked for.
    #[error("no delta finds {count} peaks in spectrum {spectrum}: it has only {maxima} maxima")]
    #[non_exhaustive]
    NoDelta {
        /// Which of the chosen spectra.
        spectrum: usize,
        /// The maxima that it has, however small.
        maxima: usize,
        /// The number asked for.
        count: usize,
    },
    /// A set is empty, or each of its spectra is constant or holds a value that is not finite.
    #[error("none of the {spectra} spectra can be used: each must be finite and not constant")]
    #[non_exhaustive]
    NoUsableSpectrum {
        /// How many there are.
        spectra: usize,
    },
}
