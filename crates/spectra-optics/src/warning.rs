use alloc::string::String;
use core::fmt;

use spectra_core::{Affected, BatchWarning, Spectra};

use crate::{Doubts, Length};

/// Something to know of the results for a whole set. Each speaks of all the cases of one kind, and
/// gives the particulars of the first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OpticsWarning {
    /// Curves or tablets have no result, or their fits did not converge.
    Batch(BatchWarning),
    /// The fits of curves have doubts.
    #[non_exhaustive]
    DoubtfulFit {
        /// Which curves.
        affected: Affected,
        /// The doubts of the first.
        doubts: Doubts,
    },
    /// Tablets failed the check against their time-resolved µa.
    #[non_exhaustive]
    Disagrees {
        /// Which tablets.
        affected: Affected,
        /// Where the first is furthest off.
        wavelength: Length,
        /// Its corrected over its time-resolved µa there, less 1.
        residual: f64,
    },
    /// Tablets have no time-resolved µa that could check them.
    #[non_exhaustive]
    Unchecked {
        /// Which tablets.
        affected: Affected,
    },
    /// Tablets have channels that are brighter than no absorption allows.
    #[non_exhaustive]
    TooBright {
        /// Which tablets.
        affected: Affected,
        /// How many such channels the first has.
        channels: usize,
    },
    /// Diffusion theory does not hold for tablets, at some channel.
    #[non_exhaustive]
    DoubtfulCorrection {
        /// Which tablets.
        affected: Affected,
        /// The doubts of the first.
        doubts: Doubts,
    },
    /// Rows of a table of time-resolved values cannot be used.
    #[non_exhaustive]
    RowsLeftOut {
        /// Which rows, by the name of their sample.
        affected: Affected,
        /// The wavelength of the first, in nm.
        wavelength_nm: f64,
        /// What is wrong with it.
        cause: String,
    },
    /// Channels of an absorption spectrum have no result.
    #[non_exhaustive]
    BadChannels {
        /// Which channels, by their position on the axis.
        affected: Affected,
        /// What is wrong with the first.
        cause: String,
    },
}

/// The spectra for which `case` has something to say, and what it says of the first.
pub(crate) fn affected_in<T>(
    set: &Spectra,
    case: impl Fn(usize) -> Option<T>,
) -> Option<(Affected, T)> {
    affected_among(set.len(), |row| set.name(row), case)
}

pub(crate) fn affected_among<T>(
    total: usize,
    name: impl Fn(usize) -> String,
    case: impl Fn(usize) -> Option<T>,
) -> Option<(Affected, T)> {
    let names = (0..total).filter(|&at| case(at).is_some()).map(|at| (name(at), None));
    Affected::among(total, names).zip((0..total).find_map(&case))
}

impl OpticsWarning {
    /// The warning about the spectra of a set whose outcome is an error.
    pub(crate) fn about_failures<T>(
        set: &Spectra,
        outcomes: &[Result<T, crate::Error>],
    ) -> Option<Self> {
        let failures = (outcomes.iter().enumerate())
            .filter_map(|(row, outcome)| outcome.as_ref().err().map(|why| (set.name(row), why)));
        BatchWarning::about_failures(set.len(), failures).map(Self::Batch)
    }
}

impl fmt::Display for OpticsWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Batch(warning) => warning.fmt(f),
            Self::DoubtfulFit { affected, doubts } => {
                affected.tell(f, "spectra have a doubtful fit")?;
                write!(f, ": {doubts}")
            }
            Self::Disagrees { affected, wavelength, residual } => {
                affected.tell(f, "spectra disagree with their time-resolved µa")?;
                write!(f, ", by {:+.0} % at {:.0} nm", 100.0 * residual, wavelength.as_nm())
            }
            Self::Unchecked { affected } => {
                affected.tell(f, "spectra have no time-resolved µa to be checked against")
            }
            Self::TooBright { affected, channels } => {
                let bright = "spectra are in places brighter than no absorption allows, and get µa = 0 there";
                affected.tell(f, bright)?;
                write!(f, ", in {channels} channels")
            }
            Self::DoubtfulCorrection { affected, doubts } => {
                affected.tell(f, "spectra are doubtful")?;
                write!(f, ": {doubts}")
            }
            Self::RowsLeftOut { affected: Affected { count, first, .. }, wavelength_nm, cause } => {
                write!(f, "{count} time-resolved rows are left out; ")?;
                write!(f, "the first is \"{first}\" at {wavelength_nm} nm: {cause}")
            }
            Self::BadChannels { affected: Affected { count, total, first, .. }, cause } => {
                write!(f, "{count} of {total} channels have no result; ")?;
                write!(f, "the first is at {first}: {cause}")
            }
        }
    }
}
