use core::fmt;

/// Why iterative work ended. Each method says what its tolerance measures.
///
/// ```
/// use spectra_core::Stop;
///
/// assert!(Stop::ExactFit.is_converged() && !Stop::IterationLimit.is_converged());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Stop {
    /// The tolerance was met.
    Converged,
    /// A least-squares model meets the data to rounding.
    ExactFit,
    /// The iterations ran out while the result was still improving.
    IterationLimit,
    /// The steps stopped helping before the tolerance was met. In a least-squares fit the
    /// derivatives may be wrong or not finite, or the model undefined or not smooth nearby.
    Stalled,
}

impl Stop {
    /// Whether the result is an optimum. It may be a local one.
    pub fn is_converged(self) -> bool {
        matches!(self, Self::Converged | Self::ExactFit)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Converged => "converged",
            Self::ExactFit => "exact fit",
            Self::IterationLimit => "iteration limit",
            Self::Stalled => "stalled",
        })
    }
}
