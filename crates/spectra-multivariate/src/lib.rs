//! Matrix methods for spectra. Every method takes samples × channels, and works in `f64`.
//!
//! | To | Use | You get |
//! |---|---|---|
//! | See the main kinds of variation | [`Pca`]; with [`CrossProducts`], beyond memory | [`PcaModel`] |
//! | Predict amounts from reference values | [`Pls`], [`Pcr`] | [`LatentModel`] |
//! | Judge whether a spectrum is like the training set | either model's [`Subspace`] | T², Q, leverage, limits |
//! | Predict where the response is not linear | [`Svr`] | [`SvrModel`] |
//! | Find amounts from pure spectra or standards | [`Cls`], [`nnls()`] | [`ClsModel`], [`Unmixed`] |
//! | Find both amounts and pure spectra | [`Mcr`], [`suggest_components`] | [`Resolved`] |
//! | Remove noise by what spectra have in common | [`LowRank`] | [`LowRankEstimate`] |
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
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `threads` | Large problems on rayon's pool, with the same results |
//! | `serde` | Saving and loading settings and fitted models |

mod block;
mod cls;
mod error;
mod kennard_stone;
mod latent;
mod linalg;
mod low_rank;
mod mcr;
mod nnls;
mod svr;

pub use cls::{Cls, ClsModel, Unmixed};
pub use error::Error;
pub use kennard_stone::kennard_stone;
pub use latent::*;
pub use low_rank::{FrankWolfe, LowRank, LowRankEstimate};
pub use mcr::{
    Concern, Mcr, Normalisation, Resolved, Start, Suggestion, suggest_components, unimodal,
};
pub use nnls::nnls;
pub use spectra_core::prelude::*;
pub use spectra_core::{Distances, Limits, Projection, Stop};
pub use svr::{Svr, SvrModel};

// Shared by the workspace's crates, and outside the promise of compatibility.
#[doc(hidden)]
pub mod distributions;
