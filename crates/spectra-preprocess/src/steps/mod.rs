//! The steps: their settings, their text, and how each is planned.

mod arguments;
mod error;
mod kubelka_munk;
mod least_squares;
mod method;
mod operation;
mod reference;
mod sliding;
mod span;
mod step;
#[cfg(feature = "wavelets")]
mod wavelet_transform;

pub(crate) use arguments::{Arguments, Named, Settings};
pub use error::Error;
pub(crate) use method::Training;
pub(crate) use operation::{Operation, Rows, Status};
pub use reference::Reference;
pub use step::Step;

mod convert;
mod crop;
mod despike;
mod envelope;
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
mod wavelet_family;

pub use convert::{Convert, ConvertAxis};
pub use crop::Crop;
pub use despike::Despike;
pub use envelope::{RubberBand, Snip};
pub use kubelka_munk::KubelkaMunk;
pub use line::Line;
pub use normalise::{Area, UnitLength, UnitPeak};
pub use norris::Norris;
pub use osc::Osc;
pub use penalised::{AirPls, ArPls, AsLs, Whittaker};
pub use polynomial::{FlatLine, IterativePolynomial};
pub use removal::{Background, Detrend};
pub use resample::Resample;
pub use savitzky_golay::SavitzkyGolay;
pub use scatter::{Emsc, EmscCoefficients, Msc};
pub use snv::Snv;
pub use transfer::Transfer;
pub use wavelet::WaveletFilter;
pub use wavelet_family::Wavelet;

/// What nearly every step's file needs.
mod prelude {
    pub(super) use alloc::string::String;
    pub(super) use alloc::vec::Vec;

    pub(super) use spectra_core::{Error, Matrix, MatrixView, vector};

    pub(super) use super::method::{Effect, Method, check_count, check_points, copy_converted};
    pub(super) use super::span::Span;
    pub(super) use super::{Arguments, Operation, Reference, Settings, Training};
    pub(super) use crate::kernels::{self, Kind};
    pub(super) use crate::{Axis, Real};
}
