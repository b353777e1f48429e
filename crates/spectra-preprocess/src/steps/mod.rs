//! The steps: their settings, their text, and how each is planned.

// What the steps share.
mod arguments;
mod checks;
mod erased;
mod error;
mod least_squares;
mod list;
mod operation;
mod preprocessor;
mod reference;
mod sliding;
mod span;
mod step;
mod wavelet_family;
#[cfg(feature = "wavelets")]
mod wavelet_transform;

// The steps themselves.
mod convert;
mod crop;
mod despike;
mod envelope;
mod kubelka_munk;
mod line;
mod normalise;
mod norris;
mod osc;
mod penalised;
mod polynomial;
mod removal;
mod resample;
mod savitzky_golay;
mod scatter;
mod snv;
mod transfer;
mod wavelet;

pub use arguments::Settings;
pub(crate) use arguments::{Arguments, Named, Parse};
pub use erased::CustomStep;
pub use error::Error;
pub use list::*;
pub use operation::Operation;
pub(crate) use operation::{Rows, Status};
pub use preprocessor::{Effect, Preprocessor, TrainingSet};
pub use reference::Reference;
pub use scatter::EmscCoefficients;
pub use wavelet_family::Wavelet;

/// What nearly every step's file needs.
mod prelude {
    pub(super) use alloc::string::String;
    pub(super) use alloc::vec::Vec;

    pub(super) use spectra_core::{Error, Matrix, MatrixView, vector};

    pub(super) use super::checks::{check_count, check_points, check_room};
    pub(super) use super::operation::copy_converted;
    pub(super) use super::span::Span;
    pub(super) use super::{
        Arguments, Effect, Operation, Parse, Preprocessor, Reference, Settings, TrainingSet,
    };
    pub(super) use crate::kernels::{self, Kind};
    pub(super) use crate::{Axis, Real};
}
