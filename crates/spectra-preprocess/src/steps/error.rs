use alloc::boxed::Box;
use alloc::string::String;

use crate::{Quantity, SpectrumError};

/// Why steps cannot be read, planned or run on a set.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The spectra as a whole are wrong: another axis, or a wrong length.
    #[error(transparent)]
    Core(#[from] spectra_core::Error),
    /// A reference column is absent, or lacks a value.
    #[error(transparent)]
    Column(#[from] spectra_core::ColumnError),
    /// The one spectrum that was given has no result.
    #[error(transparent)]
    Spectrum(#[from] SpectrumError),
    /// A spectrum of a set that must be complete is bad.
    #[error("sample \"{sample}\": {cause}")]
    #[non_exhaustive]
    Sample {
        /// Its name.
        sample: String,
        /// What is wrong with it.
        cause: Box<SpectrumError>,
    },
    /// An iterative step stopped at its limit, in a call that has no other way to say so.
    #[error("an iterative step did not converge")]
    NotConverged,
    /// A step's settings are wrong, or do not fit the axis that reaches it.
    #[error("{step}: {cause}")]
    #[non_exhaustive]
    Step {
        /// The step's name.
        step: &'static str,
        /// What is wrong.
        cause: spectra_core::Error,
    },
    /// A step's reference spectrum is on another axis, or fails in an earlier step.
    #[error("{step}: its reference spectrum cannot be used: {cause}")]
    #[non_exhaustive]
    Reference {
        /// The step's name.
        step: &'static str,
        /// What is wrong.
        cause: SpectrumError,
    },
    /// A step learns from data that it was not given.
    #[error("{step} needs {needs}")]
    #[non_exhaustive]
    NeedsTraining {
        /// The step's name.
        step: &'static str,
        /// What it needs.
        needs: &'static str,
    },
    /// A conversion was asked to start from a quantity that the spectra do not hold.
    #[error("{step} converts from {expected}, but the spectra hold {found}")]
    #[non_exhaustive]
    WrongQuantity {
        /// The step's name.
        step: &'static str,
        /// What it converts from.
        expected: Quantity,
        /// What the spectra hold.
        found: Quantity,
    },
    /// The text of a pipeline cannot be read.
    #[error("cannot read the step \"{step}\": {problem}")]
    #[non_exhaustive]
    Syntax {
        /// The text of the step.
        step: String,
        /// What is wrong with it.
        problem: String,
    },
}

impl Error {
    pub(crate) fn needs_spectra(step: &'static str) -> Self {
        Self::NeedsTraining {
            step,
            needs: "training spectra: use Pipeline::fit, or give it a reference",
        }
    }
}
