use std::fmt;

use spectra_core::{Affected, BatchWarning};

/// Something that the user of a job's results should know.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum JobWarning {
    /// Some spectra are bad, did not converge or keep their spikes.
    Batch(BatchWarning),
    /// Two sets only number their channels, one from 0 and the other from 1.
    #[non_exhaustive]
    PairedInOrder {
        /// The first number of the second set.
        first: f64,
    },
    /// Some peaks may be standing in for a background, or for a neighbour that is not in the list.
    #[non_exhaustive]
    PeaksAtLimit {
        /// How many peaks, in all spectra together, stopped on a limit.
        count: usize,
        /// How many were fitted.
        total: usize,
    },
    /// Heavy tails may be standing in for a level; see `FittedSpectrum::baseline_is_sunken`.
    SunkenBaseline(Affected),
    /// Peaks were fitted on no baseline, although the mean spectrum nowhere comes near 0.
    UnfittedBackground,
}

impl fmt::Display for JobWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Batch(warning) => warning.fmt(f),
            Self::PairedInOrder { first } => {
                write!(f, "its channels are numbered from {first}, and are paired in order")
            }
            Self::PeaksAtLimit { count, total } => {
                write!(f, "{count} of {total} peaks have a centre or width that stopped on a limit")
            }
            Self::SunkenBaseline(which) => which.tell(
                f,
                "spectra have a baseline far below the data, which may inflate heights and areas",
            ),
            Self::UnfittedBackground => f.write_str(
                "the spectra seem to stand on a background, which the peaks will take up",
            ),
        }
    }
}
