use spectra_core::Error as Core;
use spectra_preprocess::SpectrumError;

/// Why there is no model, or no prediction. Points and steps count from 0.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are something else, such as a desk model that has not been exported.
    #[error("the bytes are not an exported model")]
    NotAModel,
    /// The block ends too soon.
    #[error("the model is cut off after {bytes} bytes")]
    #[non_exhaustive]
    CutOff {
        /// The number of bytes given.
        bytes: usize,
    },
    /// A later release exported it.
    #[error("the model has format version {found}, which is newer than this firmware")]
    #[non_exhaustive]
    Newer {
        /// Its version.
        found: u32,
    },
    /// The block was changed after it was exported.
    #[error("the model's checksum is wrong")]
    Checksum,
    /// The checksum is right, but the contents do not make a model.
    #[error("the model is damaged")]
    Damaged,
    /// The spectrum has another number of points than the model.
    #[error("the spectrum has {found} points, but the model needs {expected}")]
    #[non_exhaustive]
    Length {
        /// The model's channels.
        expected: usize,
        /// The spectrum's.
        found: usize,
    },
    /// The scratch is shorter than [`scratch_len`](crate::Model::scratch_len).
    #[error("the scratch holds {found} values, but the model needs {expected}")]
    #[non_exhaustive]
    Scratch {
        /// The least that will do.
        expected: usize,
        /// Its length.
        found: usize,
    },
    /// A value is NaN or infinite.
    #[error("point {index} of the spectrum is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// The first such point.
        index: usize,
    },
    /// A step would divide by 0, as for a constant or empty spectrum.
    #[error("step {step} cannot normalise the spectrum; is it constant or empty?")]
    #[non_exhaustive]
    Degenerate {
        /// Which step.
        step: usize,
    },
    /// A value lies outside what a step is defined for, such as a transmittance of 0.
    #[error("step {step} is not defined for the value at its point {index}")]
    #[non_exhaustive]
    OutOfRange {
        /// Which step.
        step: usize,
        /// The first such point of its input.
        index: usize,
    },
    /// Finite values gave a result too large for an `f32`.
    #[error("the values are too large: the result overflows")]
    Overflow,
    /// No mixture of a two-phase model's phases gives anything like this spectrum.
    #[error("the spectrum lies far beyond both pure phases")]
    BeyondPhases,
    /// The known spectrum did not give its known result.
    #[error("the self-test gave a wrong result")]
    SelfTest,
}

impl Error {
    pub(crate) fn in_step(step: usize, cause: &SpectrumError) -> Self {
        match *cause {
            SpectrumError::Degenerate { .. } => Self::Degenerate { step },
            SpectrumError::OutOfRange { index, .. } => Self::OutOfRange { step, index },
            SpectrumError::Core(ref cause) => Self::in_kernel(cause),
            _ => Self::Damaged,
        }
    }

    /// The spectrum has passed its checks by now, so any other fault is the model's.
    pub(crate) fn in_kernel(cause: &Core) -> Self {
        if matches!(cause, Core::Overflow | Core::NotFinite { .. }) {
            Self::Overflow
        } else {
            Self::Damaged
        }
    }
}
