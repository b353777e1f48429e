//! Matrix methods for spectra. Every method takes samples × channels, and works in `f64`.
//! Give `f32` spectra as they are where a method is generic, and through [`widen()`] elsewhere.
//!
//! | To | Use | You get |
//! |---|---|---|
//! | See the main kinds of variation | [`Pca`]; with [`CrossProducts`], beyond memory | [`PcaModel`] |
//! | Predict amounts from reference values | [`Pls`], [`Pcr`] | [`LatentModel`] |
//! | Judge whether a spectrum is like the training set | either model's [`Subspace`] | T², Q, leverage, limits |
//! | Predict where the response is not linear | [`Svr`] | [`SvrModel`] |
//! | Find amounts from pure spectra or standards | [`Cls`], [`nnls()`] | [`ClsModel`], [`Unmixed`] |
//! | Find both amounts and pure spectra | [`Mcr`], [`suggest_components`] | [`Resolved`] |
//! | Do that for named spectra, with defaults and warnings | [`Resolver`] | [`Resolution`] |
//! | Remove noise by what spectra have in common | [`LowRank`] | [`LowRankEstimate`], [`Denoised`] |
//! | Choose training samples that cover a set | [`kennard_stone`] | row numbers |
//!
//! ```
//! use spectra_multivariate::{Matrix, MatrixView, Pls};
//!
//! let x = Matrix::from_rows([[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [2.0, 1.0]])?;
//! let model = Pls::new(2).fit(&x, MatrixView::from_column(&[3.0, 5.0, 8.0, 11.0]))?;
//! let found = model.predict(MatrixView::from_row(&[2.0, 2.0]))?;
//! assert!((found[(0, 0)] - 16.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `spectra-calibration` adds preprocessing, validation, intervals and model files.
//!
//! # The axis
//!
//! A model that is made from [`Spectra`], a [`Cube`] or a [`SpectraView`] keeps their axis, and
//! refuses spectra on another with [`CoreError::AxisMismatch`]. If either side is a bare table or
//! slice, such as [`Spectra::matrix`] gives, only the number of channels is checked.
//!
//! ```
//! use spectra_multivariate::{Axis, AxisUnit, Cls, Matrix, Spectra};
//!
//! let values = Matrix::from_rows([[1.0, 2.0, 0.0], [0.0, 1.0, 3.0]])?;
//! let rising = Spectra::new(Axis::new([1.0, 2.0, 3.0], AxisUnit::Nanometre)?, values.clone())?;
//! let falling = Spectra::new(Axis::new([3.0, 2.0, 1.0], AxisUnit::Nanometre)?, values)?;
//! let model = Cls::new().with_pure(&rising)?;
//! assert!(model.unmix(&falling).is_err());
//! assert!(model.unmix(falling.matrix()).is_ok());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The `serde` feature saves the axis of a [`ClsModel`] and of an [`Mcr`]. It leaves out that of
//! PCA, PLS, PCR and SVR, because a calibration's model file holds it once for all its parts.
//!
//! # Long work
//!
//! Under a [`Control`], every method reports its progress, stops with [`CoreError::Cancelled`], and
//! refuses with [`CoreError::TooLarge`] to make a table that memory cannot hold. One eigenvalue or
//! singular value decomposition runs to its end, which takes seconds where both the samples and
//! the channels number in the thousands.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `threads` | Large problems on rayon's pool, with the same results |
//! | `serde` | Saving and loading settings and fitted models |

mod block;
mod cls;
pub mod distributions;
mod error;
mod kennard_stone;
mod kept_axis;
mod latent;
mod linalg;
mod low_rank;
mod mcr;
mod names;
mod nnls;
mod svr;
mod warning;
mod widen;

pub use cls::{Cls, ClsModel, Unmixed};
pub use error::Error;
pub use kennard_stone::kennard_stone;
pub use latent::*;
pub use low_rank::{Denoised, FrankWolfe, LowRank, LowRankEstimate};
pub use mcr::{
    Concern, Mcr, Normalisation, Resolution, Resolved, Resolver, Start, Suggestion,
    suggest_components, unimodal,
};
pub use names::component_names;
pub use nnls::nnls;
pub use spectra_core::prelude::*;
pub use spectra_core::{Distances, Limits, Projection, Stop};
pub use svr::{Svr, SvrModel};
pub use warning::MixtureWarning;
pub use widen::{Widened, widen};
