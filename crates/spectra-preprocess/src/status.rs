//! How it went with one spectrum.

/// Why a step gives no result for one spectrum.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SpectrumError {
    /// A wrong length or axis, or a value that is not finite.
    #[error(transparent)]
    Core(#[from] spectra_core::Error),
    /// The step would divide by 0, or by nothing but rounding error.
    #[error(
        "{step} cannot divide by the spectrum's {divisor}, which is {value:e}; is the spectrum constant or empty?"
    )]
    #[non_exhaustive]
    Degenerate {
        /// The step's name.
        step: &'static str,
        /// What it divides by.
        divisor: &'static str,
        /// Its value.
        value: f64,
    },
    /// A value lies outside what the step is defined for.
    #[error("{step}: point {index} is {value}, but must be {rule}")]
    #[non_exhaustive]
    OutOfRange {
        /// The step's name.
        step: &'static str,
        /// The first such point, counted from 0 in the step's input.
        index: usize,
        /// Its value.
        value: f64,
        /// What it must be.
        rule: &'static str,
    },
}

impl SpectrumError {
    /// [`Degenerate`](Self::Degenerate), for a step of your own.
    pub const fn degenerate(step: &'static str, divisor: &'static str, value: f64) -> Self {
        Self::Degenerate { step, divisor, value }
    }

    /// [`OutOfRange`](Self::OutOfRange), for a step of your own.
    pub const fn out_of_range(
        step: &'static str,
        index: usize,
        value: f64,
        rule: &'static str,
    ) -> Self {
        Self::OutOfRange { step, index, value, rule }
    }
}

/// What a user should know about a result. The default is that there is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Remarks {
    /// An iterative step stopped at its limit. The result is its last estimate.
    pub unconverged: bool,
    /// The number of spike points that were replaced.
    pub repaired: usize,
    /// The number of spike points that were found but left as they were.
    pub unrepaired: usize,
}

impl Remarks {
    /// The remarks on two steps as one.
    #[cfg(feature = "alloc")]
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            unconverged: self.unconverged || other.unconverged,
            repaired: self.repaired + other.repaired,
            unrepaired: self.unrepaired + other.unrepaired,
        }
    }
}
