//! The types that every spectra crate speaks, and the kernels that desk and instrument share.
//!
//! | You hold | Borrow it as | Or own it as |
//! |---|---|---|
//! | Channel positions | [`AxisView`] | [`Axis`] |
//! | One spectrum | [`SpectrumView`] | [`Spectrum`] |
//! | Many spectra on one axis | [`SpectraView`] | [`Spectra`], with names and reference [`Column`]s |
//! | A spectrum in each pixel | [`CubeView`] | [`Cube`] |
//! | A number in each pixel | [`MatrixView`] | [`Map`], with a [`Mask`] to choose pixels |
//! | Any table of numbers | [`MatrixView`] | [`Matrix`] |
//!
//! Values are `f32` or `f64` ([`Real`]), and one spectrum is always contiguous in memory.
//! [`Projection`] and [`Predictor`] compute scores, T², Q and predictions from borrowed
//! coefficients. A [`Control`] gives progress and cancelling to long work in every crate.
//!
//! ```
//! use spectra_core::{AxisUnit, AxisView, SpectraView};
//!
//! let axis = AxisView::new(&[1700.0, 1650.0, 1600.0], AxisUnit::Wavenumber)?;
//! let spectra = SpectraView::new(axis, &[0.1_f32, 0.9, 0.2, 0.1, 0.7, 0.3])?;
//! assert_eq!(spectra.len(), 2);
//! assert_eq!(axis.range(1590.0, 1660.0)?, 1..3);
//! # Ok::<(), spectra_core::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | none | Views and kernels: `no_std`, no heap |
//! | `alloc` | The owned types |
//! | `std` (default) | AVX2, AVX-512 or NEON, chosen at run time; [`Control`] |
//! | `threads` | Batches on rayon's pool, in every spectra crate |
//! | `serde` | Saving and loading, with the constructors' checks |
//! | `nalgebra`, `ndarray` | Their arrays and views, in through `MatrixCow` and out through [`MatrixView`], with no copy where the layout allows |
//!
//! # Compatibility
//!
//! These rules hold for every spectra crate.
//!
//! - Items that this documentation does not show are shared among the crates, and may change in
//!   any release. The crates therefore require exactly the same version of each other.
//! - Enums, error variants and results marked `#[non_exhaustive]` may gain variants and fields.
//!   The wording of messages may change.
//! - Model files and exported blocks carry a format version, and every later release reads them.
//! - What the `serde` feature writes has no version. Later releases read it in formats that name
//!   their fields, such as JSON, but may add fields, which breaks formats that go by position.
//!
//! The package is named `spectra-types`; the library is `spectra_core`.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod axis_summary;
mod axis_view;
mod coefficient;
#[cfg(feature = "std")]
mod control;
mod error;
mod grid;
mod matrix_view;
mod noise;
mod prediction;
mod projection;
mod real;
mod room;
mod stop;
mod task;
mod units;
mod views;

pub use axis_summary::AxisSummary;
pub use axis_view::{AxisView, Direction};
pub use coefficient::Coefficient;
#[cfg(feature = "std")]
pub use control::{Advance, Control};
pub use error::Error;
pub use grid::{Grid, PixelSize};
pub use matrix_view::MatrixView;
pub use noise::noise_sd;
pub use prediction::{Interval, Prediction, Predictor};
pub use projection::{Distances, Limits, Projection};
pub use real::Real;
pub use stop::Stop;
pub use task::Task;
pub use units::{AxisUnit, Quantity};
pub use views::{CubeView, SpectraView, SpectrumView};

#[cfg(feature = "alloc")]
mod owned;
#[cfg(feature = "alloc")]
pub use owned::*;

#[cfg(any(feature = "nalgebra", feature = "ndarray"))]
mod interop;
#[cfg(all(feature = "alloc", any(feature = "nalgebra", feature = "ndarray")))]
pub use interop::MatrixCow;

/// The data types, which every other spectra crate but the two for firmware re-exports.
pub mod prelude {
    #[cfg(feature = "std")]
    pub use crate::{Advance, Control};
    #[cfg(feature = "alloc")]
    pub use crate::{
        Affected, Axis, BatchWarning, ChunkError, ChunkSink, ChunkSource, Column, ColumnError,
        Cube, Map, Mask, Matrix, Outline, Spectra, Spectrum, Trouble,
    };
    pub use crate::{
        AxisUnit, AxisView, CubeView, Error as CoreError, Grid, MatrixView, PixelSize, Progress,
        Quantity, Real, SpectraView, SpectrumView, Task,
    };
}

// Shared by the workspace's crates, and outside the promise of compatibility.
#[doc(hidden)]
pub mod mixing;
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod simd;
#[doc(hidden)]
pub mod vector;
#[doc(hidden)]
pub use noise::{SD_PER_MEDIAN_DEVIATION, median, sample_sd};

/// Told `(done, total)` as long work advances, perhaps from several threads at once.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);
