use std::fmt;

use crate::{Concern, Stop};

/// A reason to doubt the result of a [`Resolver`](crate::Resolver), or of
/// [`LowRank::denoise`](crate::LowRank::denoise).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum MixtureWarning {
    /// The lack of fit stopped falling before it had settled. A [ridge](crate::Mcr::ridge) may help.
    #[non_exhaustive]
    Stalled {
        /// The number that were taken.
        iterations: usize,
    },
    /// The resolution ran out of iterations.
    #[non_exhaustive]
    IterationLimit {
        /// The number that were taken.
        iterations: usize,
    },
    /// Something is wrong with the components that were resolved.
    Components(Concern),
    /// Spectra had to be non-negative, but over 5 % of the data's sum of squares lies below 0.
    NegativeData,
    /// The low-rank estimate ended short of the optimum, for this reason.
    NotOptimum(Stop),
    /// What was removed is over 20 times the roughness from one channel to the next. With too few
    /// spectra, bands that they do not share pass for noise.
    RemovedSignal,
}

impl fmt::Display for MixtureWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stalled { iterations } => write!(
                f,
                "the fit stalled after {iterations} iterations, and the best one is given"
            ),
            Self::IterationLimit { iterations } => {
                write!(f, "the fit did not converge in {iterations} iterations")
            }
            Self::Components(concern @ Concern::NotUnimodal) => concern.fmt(f),
            Self::Components(concern) => write!(f, "{concern}; try fewer components"),
            Self::NegativeData => f.write_str("much of the data is negative"),
            Self::NotOptimum(stop) => write!(f, "the estimate is not the optimum: {stop}"),
            Self::RemovedSignal => {
                f.write_str("what was removed is much smoother than noise, and may be signal")
            }
        }
    }
}
