use std::fmt;

use crate::{Affected, BatchWarning};

/// Something about a result that its user should know. `Display` says it in words, which may change.
///
/// ```
/// use spectra_calibration::{Calibration, CalibrationWarning, Study};
///
/// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?;
/// let findings = Study::of(Calibration::pls()).test_on(&meat).run(&meat, "fat_pct")?;
/// let leaks = |warning| matches!(warning, &CalibrationWarning::TestedOnTraining(_));
/// assert!(findings.warnings.iter().any(leaks));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum CalibrationWarning {
    /// Some spectra that were predicted are bad, or did not converge.
    Batch(BatchWarning),
    /// Training samples were left out, for a bad spectrum or a missing value.
    Skipped(Affected),
    /// An iterative step or a peak fit stopped at its limit in training.
    #[non_exhaustive]
    UnconvergedTraining {
        /// For how many spectra.
        count: usize,
    },
    /// Identical spectra are in different folds; see [`Folds::duplicates_together`](crate::Folds::duplicates_together).
    #[non_exhaustive]
    SplitDuplicates {
        /// How many have a twin in an earlier row.
        count: usize,
    },
    /// The model has the most components that it was allowed, so more may be better.
    StillImproving,
    /// A point of a search has no model.
    #[non_exhaustive]
    FailedTrial {
        /// Its settings.
        calibration: String,
        /// Its error.
        cause: String,
    },
    /// Spectra of the test set are also in the training set.
    TestedOnTraining(Affected),
    /// Spectra of the test set have no reference value, and so count for nothing.
    NoTestReference(Affected),
    /// A band's response is straight over no range of the standards.
    #[non_exhaustive]
    NoLinearRange {
        /// Why not.
        cause: String,
    },
    /// Some standards lie above the range where the band's response is straight.
    #[non_exhaustive]
    BeyondLinearRange {
        /// The top of that range, in the unit of the target.
        top: f64,
    },
    /// Some pairs of recipe and method could not be compared.
    UnusablePairs(Affected),
    /// Some spectra have a prediction, but noisy copies of them do not.
    TooNoisy(Affected),
    /// The samples of two instruments have different names, so they were paired in order.
    PairedInOrder,
    /// After a transfer, the instruments disagree by over twice the model's RMSECV.
    InstrumentsDisagree,
}

impl fmt::Display for CalibrationWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Batch(warning) => warning.fmt(f),
            Self::Skipped(which) => which.tell(f, "spectra were left out"),
            Self::UnconvergedTraining { count } => {
                write!(f, "a step or a peak fit did not converge for {count} training spectra")
            }
            Self::SplitDuplicates { count } => write!(
                f,
                "{count} spectra have an identical twin in another fold, which flatters the RMSECV"
            ),
            Self::StillImproving => {
                f.write_str("the error is still falling at the last component that was tried")
            }
            Self::FailedTrial { calibration, cause } => {
                write!(f, "{calibration} cannot be fitted: {cause}")
            }
            Self::TestedOnTraining(which) => which
                .tell(f, "spectra for testing are also training spectra, which flatters the RMSEP"),
            Self::NoTestReference(which) => {
                which.tell(f, "spectra for testing have no reference value")
            }
            Self::NoLinearRange { cause } => write!(f, "there is no linear range: {cause}"),
            Self::BeyondLinearRange { top } => {
                write!(f, "the response is straight only up to {top}")
            }
            Self::UnusablePairs(which) => which.tell(f, "pairs cannot be used"),
            Self::TooNoisy(which) => {
                which.tell(f, "spectra are too noisy to have a standard deviation")
            }
            Self::PairedInOrder => f.write_str(
                "the two sets name their samples differently, so they were paired in order",
            ),
            Self::InstrumentsDisagree => f.write_str(
                "the instruments still disagree by over twice the model's own error; \
                 are the samples the same, and in the same order?",
            ),
        }
    }
}
