use spectra_core::{BatchWarning, ChunkError, ColumnError, Error as Core, Task};

use super::SpectrumStatus;

/// Why a [`Driver`](crate::Driver) cannot run a job. Rows and sources count from 0.
///
/// Work that is cancelled, or too large for memory, gives [`Core`](Self::Core), whichever
/// library noticed it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// A wrong size, axis or setting, or work that is cancelled or too large.
    #[error(transparent)]
    Core(#[from] Core),
    /// A reference column cannot be used.
    #[error(transparent)]
    Column(#[from] ColumnError),
    /// The steps do not suit the spectra.
    #[error(transparent)]
    Steps(spectra_preprocess::Error),
    /// A peak fit cannot start.
    #[error(transparent)]
    Fit(spectra_fit::Error),
    /// A map cannot be made.
    #[error(transparent)]
    Imaging(crate::Error),
    /// A matrix method cannot run.
    #[cfg(feature = "multivariate")]
    #[error(transparent)]
    Multivariate(spectra_multivariate::Error),
    /// Another method that runs as a job, such as a calibration, refused the spectra. Downcast its
    /// error to match on it.
    #[error(transparent)]
    Method(ChunkError),
    /// The source cannot be read.
    #[error(transparent)]
    Source(ChunkError),
    /// The sink cannot take a chunk.
    #[error(transparent)]
    Sink(ChunkError),
    /// The file for results that do not fit in the budget cannot be used.
    #[error("cannot keep the results in a temporary file: {0}")]
    Spill(#[source] std::io::Error),
    /// Something needs all the spectra at once, but they are over the budget.
    #[error(
        "{what} needs all the spectra at once, which take {} MiB, but the budget is {} MiB",
        .bytes.div_ceil(1 << 20),
        .budget_bytes >> 20
    )]
    #[non_exhaustive]
    MustHold {
        /// The job, or the name of the step that learns.
        what: &'static str,
        /// What the spectra take.
        bytes: usize,
        /// What the driver may hold.
        budget_bytes: usize,
    },
    /// One of several sources is on another axis than the first.
    #[error("source {index}: {cause}")]
    #[non_exhaustive]
    Mismatch {
        /// Which source.
        index: usize,
        /// How the axes differ.
        cause: Box<Core>,
    },
    /// The job makes a map, but the spectra form no image.
    #[error("the spectra lie on no grid of pixels, so they are not a cube")]
    NotACube,
    /// Every spectrum is bad, or there are none.
    #[error("there is no usable spectrum{}", .why.as_ref().map_or(String::new(), |why| format!(": {why}")))]
    #[non_exhaustive]
    NoUsableSpectrum {
        /// The first trouble that was met.
        why: Option<Box<BatchWarning>>,
    },
    /// A spectrum that the job cannot do without is bad.
    #[error("\"{name}\": {status}")]
    #[non_exhaustive]
    BadSpectrum {
        /// Its name.
        name: String,
        /// What is wrong with it.
        status: SpectrumStatus,
    },
    /// No sound spectrum has the name that was asked for.
    #[error("no usable sample is named \"{name}\"; the first is \"{first}\"")]
    #[non_exhaustive]
    NoSuchSample {
        /// The name asked for.
        name: String,
        /// The name of the first spectrum, which shows what names look like.
        first: String,
    },
    /// A known component adds nothing to those before it.
    #[error("the {what} \"{name}\" is empty, or a mixture of the earlier ones and any baseline")]
    #[non_exhaustive]
    Dependent {
        /// "pure spectrum" or "column of amounts".
        what: &'static str,
        /// The component's name.
        name: String,
    },
}

impl JobError {
    /// A source or a sink may wrap a cancelling in an error of its own.
    pub(crate) fn of_chunks(cause: ChunkError, variant: fn(ChunkError) -> Self) -> Self {
        match (Task::checkpoint(), cause.downcast::<Core>()) {
            (Err(cancelled), _) => Self::Core(cancelled),
            (_, Ok(core)) => Self::Core(*core),
            (_, Err(other)) => variant(other),
        }
    }
}

fn is_about_resources(error: &Core) -> bool {
    matches!(error, Core::Cancelled | Core::TooLarge { .. })
}

impl From<spectra_preprocess::Error> for JobError {
    fn from(error: spectra_preprocess::Error) -> Self {
        match error {
            spectra_preprocess::Error::Core(core) if is_about_resources(&core) => Self::Core(core),
            error => Self::Steps(error),
        }
    }
}

impl From<spectra_fit::Error> for JobError {
    fn from(error: spectra_fit::Error) -> Self {
        match error {
            spectra_fit::Error::Core(core) if is_about_resources(&core) => Self::Core(core),
            error => Self::Fit(error),
        }
    }
}

impl From<crate::Error> for JobError {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::Core(core) if is_about_resources(&core) => Self::Core(core),
            error => Self::Imaging(error),
        }
    }
}

#[cfg(feature = "multivariate")]
impl From<spectra_multivariate::Error> for JobError {
    fn from(error: spectra_multivariate::Error) -> Self {
        match error {
            spectra_multivariate::Error::Core(core) if is_about_resources(&core) => {
                Self::Core(core)
            }
            error => Self::Multivariate(error),
        }
    }
}
