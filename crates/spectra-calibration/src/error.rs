use spectra_core::{ColumnError, Quantity};

use crate::{Spectra, SpectrumError, Task};

/// Why a model cannot be fitted, loaded or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Another axis, a wrong length or setting, a lack of memory, or work that was cancelled.
    #[error(transparent)]
    Core(#[from] spectra_core::Error),
    /// A reference column is absent, or lacks a value.
    #[error(transparent)]
    Column(#[from] ColumnError),
    /// The steps cannot be planned.
    #[error(transparent)]
    Preprocess(#[from] spectra_preprocess::Error),
    /// The regression cannot be fitted.
    #[error(transparent)]
    Regression(#[from] spectra_multivariate::Error),
    /// Peaks or a curve cannot be fitted.
    #[error(transparent)]
    Fit(#[from] spectra_fit::Error),
    /// The standards do not suit the method.
    #[error("{0}")]
    Standards(&'static str),
    /// The one spectrum that was given has no result.
    #[error(transparent)]
    Spectrum(#[from] SpectrumError),
    /// A spectrum of a set that must be complete has no result.
    #[error("sample \"{sample}\": {cause}")]
    #[non_exhaustive]
    Sample {
        /// Its name.
        sample: String,
        /// What is wrong with it.
        cause: Box<SpectrumError>,
    },
    /// The samples do not fall into two folds or more.
    #[error("cross-validation needs at least 2 folds, but the samples form {found}")]
    #[non_exhaustive]
    TooFewFolds {
        /// How many they form.
        found: usize,
    },
    /// The spectra measure something other than the training spectra did.
    #[error("the model was trained on {expected}, but the spectra hold {found}")]
    #[non_exhaustive]
    WrongQuantity {
        /// What the training spectra held.
        expected: Quantity,
        /// What these hold.
        found: Quantity,
    },
    /// Firmware cannot run a part of this model.
    #[error("{what} cannot be exported, because firmware cannot run it")]
    #[non_exhaustive]
    NotExportable {
        /// The step or the method.
        what: String,
    },
    /// The bytes are not a model that this version can read.
    #[error(transparent)]
    ModelFile(#[from] ModelFileError),
    /// A model file cannot be opened or written.
    #[cfg(feature = "files")]
    #[error(transparent)]
    File(#[from] spectra_io::Error),
    /// A part of this model is your own code, which a reader of the file would not have.
    #[error("{what} cannot be saved, because it is not one of this library's")]
    #[non_exhaustive]
    NotSavable {
        /// The step or the method.
        what: String,
    },
    /// A study's model cannot be tested.
    #[error("the test set: {0}")]
    TestSet(Box<Self>),
    /// A study's blanks give no limits.
    #[error("the blanks: {0}")]
    Blanks(Box<Self>),
    /// A linear range was asked of a regression that does not read one band.
    #[error("only a line on one band has a linear range")]
    NoBand,
    /// A comparison was given a setting that it works out for itself.
    #[error(
        "a comparison chooses the recipe and fits the intensity ratio, so neither can be given"
    )]
    FixedInComparison,
}

impl Error {
    pub(crate) fn in_sample(
        spectra: &Spectra,
        row: usize,
        cause: impl Into<SpectrumError>,
    ) -> Self {
        Self::Sample { sample: spectra.name(row), cause: Box::new(cause.into()) }
    }
}

/// Cancelled work may fail in any step, spectrum or fold, or seem to succeed. Callers get one error.
pub(crate) fn unless_cancelled<T>(result: Result<T, Error>) -> Result<T, Error> {
    Task::checkpoint()?;
    result
}

/// What is wrong with a stored model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelFileError {
    /// It is some other kind of file.
    #[error("this is not a spectra model file")]
    NotAModel,
    /// It ends too soon.
    #[error("the model file is cut off after {bytes} bytes")]
    #[non_exhaustive]
    CutOff {
        /// Its length.
        bytes: usize,
    },
    /// A later release wrote it.
    #[error(
        "the model file has format version {found}, but this release reads up to {supported}; upgrade spectra"
    )]
    #[non_exhaustive]
    Newer {
        /// The file's version.
        found: u32,
        /// The latest that this release knows.
        supported: u32,
    },
    /// It was changed after it was written.
    #[error("the model file is damaged or was edited: its checksum is {found}, not {expected}")]
    #[non_exhaustive]
    Checksum {
        /// The checksum that the file states.
        expected: u32,
        /// That of its contents.
        found: u32,
    },
    /// Its contents do not make a model.
    #[error("the model file is damaged: {0}")]
    Damaged(String),
    /// It was fitted with a corrected step that this release does not have.
    #[error(
        "the model needs revision {revision} of the step {step}, as in release {release}; upgrade spectra"
    )]
    #[non_exhaustive]
    StepRevision {
        /// The step's name.
        step: &'static str,
        /// The revision of its arithmetic.
        revision: u32,
        /// The release that fitted the model.
        release: String,
    },
}

impl ModelFileError {
    pub(crate) fn damaged(problem: impl ToString) -> Self {
        Self::Damaged(problem.to_string())
    }
}
