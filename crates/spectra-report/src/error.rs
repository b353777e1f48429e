use spectra_core::{ColumnError, Error as CoreError};

/// Why a chart, a picture or a page could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The results do not belong to the data that came with them, or the like.
    #[error(transparent)]
    Core(#[from] CoreError),
    /// A column is missing, or holds the wrong kind of value.
    #[error(transparent)]
    Column(#[from] ColumnError),
    /// A map has no rows or no columns.
    #[error("the map has no pixels to draw")]
    EmptyMap,
    /// The SVG or the PNG could not be encoded.
    #[error("cannot draw: {reason}")]
    #[non_exhaustive]
    Drawing {
        /// What the encoder said.
        reason: String,
    },
    /// The page could not be saved.
    #[cfg(feature = "files")]
    #[error(transparent)]
    File(#[from] spectra_io::Error),
    /// A calibration refused what the page asked of it.
    #[cfg(feature = "calibration")]
    #[error(transparent)]
    Calibration(#[from] spectra_calibration::Error),
    /// A method for images refused what the page asked of it.
    #[cfg(feature = "imaging")]
    #[error(transparent)]
    Imaging(#[from] spectra_imaging::Error),
    /// The spectra or the results of a job could not be read.
    #[cfg(feature = "imaging")]
    #[error(transparent)]
    Job(Box<spectra_imaging::JobError>),
    /// A matrix method refused what the page asked of it.
    #[cfg(feature = "multivariate")]
    #[error(transparent)]
    Multivariate(#[from] spectra_multivariate::Error),
    /// An optical model refused what the page asked of it.
    #[cfg(feature = "optics")]
    #[error(transparent)]
    Optics(#[from] spectra_optics::Error),
}

#[cfg(feature = "imaging")]
impl From<spectra_imaging::JobError> for Error {
    fn from(error: spectra_imaging::JobError) -> Self {
        Self::Job(Box::new(error))
    }
}

impl Error {
    pub(crate) fn drawing(reason: impl ToString) -> Self {
        Self::Drawing { reason: reason.to_string() }
    }
}
